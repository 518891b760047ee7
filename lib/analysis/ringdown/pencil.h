/* Sums of complex exponentials by the matrix pencil method of Hua and Sarkar. */
#ifndef KT_ANALYSIS_RINGDOWN_PENCIL_H
#define KT_ANALYSIS_RINGDOWN_PENCIL_H

#include "analysis/signal.h"

enum { KT_MOST_EXPONENTIALS = 48 };

/* The terms amplitude exp(-i omega (T - origin)). */
typedef struct {
  size_t count;
  double size; /* Of the largest sample. */
  double complex omega[KT_MOST_EXPONENTIALS], amplitude[KT_MOST_EXPONENTIALS];
} kt_exponentials;

/* Fits every `stride`-th of `count` even samples from `first`, with `fewer` terms than they carry.
 */
typedef struct {
  size_t first, count, stride, fewer;
  double origin;
} kt_pencil_window;

kt_status kt_pencil_fit(const kt_signal *signal, kt_pencil_window window, kt_exponentials *terms);

#endif
