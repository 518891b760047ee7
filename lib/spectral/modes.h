/* The mode set inside the library. */
#ifndef KT_SPECTRAL_MODES_H
#define KT_SPECTRAL_MODES_H

#include "support/memory.h"

#include <kerrtail/modes.h>
#include <stdlib.h>

struct kt_modes {
  kt_references references;
  int s, m, l_min, count;
  kt_parity parity;
};

static inline int kt_lowest_l(int s, int m) { return KT_MAX(abs(s), abs(m)); }

/* How far apart in l the modes are that the hole's spin couples. */
static inline int kt_coupled_spacing(int s) { return s == 0 ? 2 : 1; }

/* True if real data stay real. */
static inline bool kt_is_real(int s, int m) { return s == 0 && m == 0; }

/* As kt_modes_create(), for any spin weight. The parity is KT_PARITY_BOTH unless that is 0. */
kt_status kt_modes_make(int s, int m, kt_parity parity, int l_max, kt_modes **modes);

/* The coupled modes form chains, in which they are so far apart in the set. */
static inline int kt_modes_stride(const kt_modes *modes) {
  return modes->parity == KT_PARITY_BOTH ? kt_coupled_spacing(modes->s) : 1;
}

/* How far apart in a chain l and l + 2 are. */
static inline int kt_modes_band(const kt_modes *modes) { return modes->s == 0 ? 1 : 2; }

/* The real numbers in one value of a mode. */
static inline int kt_modes_parts(const kt_modes *modes) {
  return kt_is_real(modes->s, modes->m) ? 1 : 2;
}

static inline double kt_modes_laplacian(const kt_modes *modes, int index) {
  double l = kt_modes_l(modes, index);
  return l * (l + 1);
}

/* The index of l, or an error that calls it `name`. */
kt_status kt_modes_find(const kt_modes *modes, const char *name, int l, int *index);

kt_status kt_check_spin_weight(int s);

/* Refuses an l, called `name`, below kt_lowest_l(). */
kt_status kt_check_lowest_l(const char *name, int l, int s, int m);

/* Refuses any other spin weight than 0 for a `feature` of the scalar field. */
kt_status kt_check_scalar(int s, const char *feature);

kt_status kt_check_same_modes(const kt_modes *a, const kt_modes *b);

#endif
