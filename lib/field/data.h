/* Initial data inside the library: a list of terms, each in one mode. */
#ifndef KT_FIELD_DATA_H
#define KT_FIELD_DATA_H

#include "field/term.h"

struct kt_data {
  size_t count;
  kt_term *terms;
};

/* Makes data with no terms, to be added to. */
kt_status kt_data_create_empty(kt_data **data);
kt_status kt_data_copy(const kt_data *data, kt_data **copy);

/* As kt_data_create_from_arrays(), but the radii may be r >= 0 in the caller's units. */
kt_status kt_data_create_sampled(int lprime, bool in_r,
                                 const double *const columns[KT_SAMPLE_COLUMNS], size_t count,
                                 kt_data **data);

/* A copy whose terms all have their place, and their support in R. A term that has a place keeps
 * it. The caller frees the copy, after a failure too. */
kt_status kt_data_place(const kt_data *data, kt_placement place, kt_data **placed);

/* The range of l among the terms, and whether any is even or odd. */
typedef struct {
  int l_min, l_max;
  bool even, odd;
} kt_data_modes;

kt_data_modes kt_data_modes_of(const kt_data *data);

#endif
