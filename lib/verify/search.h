/* Repeats an evolution with more time, digits or nodes, until its decay exponents settle. */
#ifndef KT_VERIFY_SEARCH_H
#define KT_VERIFY_SEARCH_H

#include "plan/tail.h"
#include "run/request.h"
#include "verify/verdict.h"

enum { KT_MOST_SETS = 64, KT_MOST_TAIL_TIMES = 1024 };

/* The data sets are evolved together, and each is read in the same channels at the same radii. */
typedef struct {
  kt_problem asked;
  const kt_meter *meter;
  kt_outputs outputs; /* For a sum over modes, `l` lists the quantities. */
  kt_tail *tails;     /* [set][l][radius] */
  kt_pair pair;       /* The latest attempt, */
  double *sizes;      /* and its last value of each of those signals. */
  bool over;

  kt_problem problem; /* With the sets that are still open, and the reference as a last radius. */
  kt_data *data[KT_MOST_SETS];
  bool open[KT_MOST_SETS], too_short[KT_MOST_SETS];
  size_t channels;
  kt_kept_fit *fits; /* [set][radius][channel] */
  double *radii, times[KT_MOST_TAIL_TIMES];
  kt_tail_attempt attempt;
  int attempts;
  bool free_until;
  kt_tail_complaints complaints;
} kt_search;

/* It starts as zero, and runs up to `until` or KT_AUTO. The caller closes it, after a failure too.
 */
kt_status kt_search_open(kt_search *self, kt_problem asked, const kt_meter *meter,
                         kt_outputs outputs, double until);
void kt_search_close(kt_search *self);

/* As those of an observable, for a search that is not over. */
kt_status kt_search_plan(kt_search *self, kt_jobs *jobs);
kt_status kt_search_compare(kt_search *self);
void kt_search_refine(kt_search *self);

/* Lets a search that is over run longer, if it can, for these sets. They are on false plateaus. */
void kt_search_reopen(kt_search *self, const bool sets[KT_MOST_SETS]);

/* The radius that stands for all finite R: the first to reach their common exponent. */
double kt_reference_radius(const kt_equation *equation);

#endif
