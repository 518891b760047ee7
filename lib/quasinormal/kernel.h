/* Leaver's recurrence at several frequencies at once, in two doubles a number. */
#ifndef KT_QUASINORMAL_KERNEL_H
#define KT_QUASINORMAL_KERNEL_H

/* No vector is wider. */
enum { KT_RECURRENCES = 8 };

typedef struct {
  double re[KT_RECURRENCES], im[KT_RECURRENCES];
} kt_lanes;

/* alpha_n = (n + 1) (n + c0), and gamma_n = n^2 + gamma[1] n + gamma[0]. Their sum with beta_n is
 * linear. */
typedef struct {
  kt_lanes c0, gamma[2], sum[2];
  kt_lanes rise;  /* In: a_{n+1} - a_n at the last term, where a_n = 1. */
  kt_lanes first; /* Out: a_{-1} times the product of the gammas, over 2 to the `exponent`. */
  int exponent[KT_RECURRENCES];
} kt_recurrences;

typedef struct {
  /* At least the first `count`, from n = `terms` down. */
  void (*run_back)(kt_recurrences *recurrences, int count, int terms);
} kt_leaver_kernels;

#endif
