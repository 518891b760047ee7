/* The mode set inside the library. */
#ifndef KT_SPECTRAL_MODES_H
#define KT_SPECTRAL_MODES_H

#include "support/memory.h"

#include <kerrtail/modes.h>

struct kt_modes {
  kt_references references;
  int m, l_min, count;
  kt_parity parity;
};

/* How far apart in the set the coupled modes l and l + 2 are. */
static inline int kt_modes_stride(const kt_modes *modes) {
  return modes->parity == KT_PARITY_BOTH ? 2 : 1;
}

/* The real numbers in one value of a mode. */
static inline int kt_modes_parts(const kt_modes *modes) { return modes->m == 0 ? 1 : 2; }

static inline double kt_modes_laplacian(const kt_modes *modes, int index) {
  double l = kt_modes_l(modes, index);
  return l * (l + 1);
}

/* The index of l, or an error that calls it `name`. */
kt_status kt_modes_find(const kt_modes *modes, const char *name, int l, int *index);

kt_status kt_check_same_modes(const kt_modes *a, const kt_modes *b);

#endif
