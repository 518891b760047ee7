/* A check of tails on a hole that hardly spins: the same search on a faster one. */
#ifndef KT_VERIFY_SMALL_SPIN_H
#define KT_VERIFY_SMALL_SPIN_H

#include "verify/search.h"

enum { KT_TWIN_RADII = 3 };

/* Starts as zero. */
typedef struct {
  kt_background *hole; /* NULL unless the twin is needed. */
  kt_equation equation;
  double radii[KT_TWIN_RADII];
  kt_search search;
} kt_twin;

/* Opens the twin of a search that is over, if its exponents are in doubt. The caller closes it,
 * after a failure too. */
kt_status kt_twin_open(kt_twin *twin, const kt_search *search);
void kt_twin_close(kt_twin *twin);

/* Once the twin is over too: withholds `settled` where it shows a false plateau, and lets the
 * search go on past that. */
void kt_twin_withhold(const kt_twin *twin, kt_search *search);

#endif
