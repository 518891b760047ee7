/* What to do about a window that missed its tolerance: what to raise, or why nothing would help. */
#ifndef KT_PLAN_REFINE_H
#define KT_PLAN_REFINE_H

#include "plan/plan.h"

/* The worst of a window's numbers. Errors are relative to what the tolerance is. */
typedef struct {
  double error;
  double size;       /* Of a mode: what they are relative to. */
  double noise;      /* What rounding is expected to contribute there. */
  double data_noise; /* And the rounding of the caller's data. */
  double ringing;    /* What may be left there of ringing that the steps do not follow. */
  int l;             /* -1 for a sum over modes. */
  double R, T;       /* R is NaN for an integral over R. */
} kt_miss;

typedef enum {
  KT_CAUSE_NONE,       /* Another attempt may succeed. */
  KT_CAUSE_PRECISION,  /* Rounding, in the caller's precision or in the widest. */
  KT_CAUSE_FIXED,      /* A mesh or steps of the caller's. */
  KT_CAUSE_KINK,       /* The data are not smooth at the kink of the history. */
  KT_CAUSE_DATA_NOISE, /* The data's own rounding. */
  KT_CAUSE_SAMPLES,    /* Too few samples, or too few digits in them. */
  KT_CAUSE_SLOW        /* More resolution gains too little. */
} kt_cause;

/* What the attempts at a window have shown so far. Starts as zero. */
typedef struct {
  int attempts, slow_attempts;
  double last_error, last_gain; /* The gain is in the digits of the target. */
  double kink, kink_size;       /* The largest that any of its meshes has found. */
  bool met_spurious;
  bool widened; /* The precision was raised on suspicion alone. */
} kt_refinement;

/* So cheap a check is refined however little there is to gain. */
bool kt_plan_is_cheap(const kt_problem *problem, const kt_plan *check);

/* Gives the target of the next check, which may be that of the last result, or else the cause. */
kt_cause kt_plan_refine(const kt_problem *problem, const kt_plan *check, const kt_plan *result,
                        kt_miss miss, double tolerance, kt_refinement *history, kt_target *next);

/* Says what the cause is, and what the caller can do. */
void kt_cause_print(kt_cause cause, const kt_problem *problem, const kt_plan *result,
                    const kt_refinement *history, char *text, size_t size);

#endif
