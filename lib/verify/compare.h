/* The error of a pass: its difference from its check, relative to what the tolerance is. */
#ifndef KT_VERIFY_COMPARE_H
#define KT_VERIFY_COMPARE_H

#include "evolution/pass.h"
#include "plan/refine.h"

typedef struct {
  double tolerance;
  double floor; /* An absolute error that is always accepted. */
  const int *l; /* The modes that count. */
  size_t l_count;
  double density; /* The largest energy density or flux, or what the data will bring. */
  /* With a source or a spin weight: the largest entry of a budget, or what is to come. */
  double energy;
  double peaks[KT_MAX_MODES]; /* The largest value of each mode on the slices of the burst. */
} kt_error_norm;

/* Raises those two to what a pass has. */
void kt_norm_include(kt_error_norm *norm, const kt_pass *pass);

kt_miss kt_compare_mode(const kt_pair *pair, const kt_error_norm *norm, size_t time, size_t radius,
                        int l);
kt_miss kt_compare_worst(const kt_pair *pair, const kt_error_norm *norm, size_t first_time);

#endif
