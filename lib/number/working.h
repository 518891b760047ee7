/* Working numbers in memory. Each is a few 64-bit words, `plane` doubles apart. */
#ifndef KT_NUMBER_WORKING_H
#define KT_NUMBER_WORKING_H

#include "number/big.h"

/* The widest vector, in numbers. Layouts that every kernel must read are padded to it. */
enum { KT_MAX_LANES = 8 };

/* One working number with its words side by side, in any precision. */
typedef struct {
  double words[KT_LIMBS];
} kt_scalar;

kt_status kt_check_precision(kt_precision precision);
size_t kt_words(kt_precision precision);

void kt_store(kt_precision precision, big value, double *words, size_t plane);
big kt_load(kt_precision precision, const double *words, size_t plane);

/* The same for plain doubles, without the cost of MPFR. */
void kt_store_double(kt_precision precision, double value, double *words, size_t plane);
double kt_load_double(kt_precision precision, const double *words, size_t plane);

kt_scalar kt_scalar_of(kt_precision precision, big value);

static inline void kt_copy_number(size_t words, const double *from, size_t from_plane, double *to,
                                  size_t to_plane) {
  for (size_t w = 0; w < words; w++)
    to[w * to_plane] = from[w * from_plane];
}

#endif
