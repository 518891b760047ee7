/* A filter in time: sin(band t) / (pi t) under a Gaussian. It keeps the frequencies up to half its
 * band, removes those from one and a half times on, and keeps every moment of a signal. */
#ifndef KT_SOURCE_LOW_PASS_H
#define KT_SOURCE_LOW_PASS_H

typedef struct {
  double band;  /* 0 if there is no filter. */
  double width; /* Of the Gaussian. */
  double reach; /* The time beyond which it is taken for zero. */
} kt_low_pass;

/* One that does so to these digits. */
kt_low_pass kt_low_pass_make(double band, double digits);

static inline double kt_low_pass_top(const kt_low_pass *filter) { return 1.5 * filter->band; }

/* Its kernel at t, and the first two derivatives. */
void kt_low_pass_at(const kt_low_pass *filter, double t, double values[3]);

#endif
