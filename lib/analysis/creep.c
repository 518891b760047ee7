/* ln |signal| is fitted by a parabola in u = ln T, and by ever more orders of the series in 1/T.
 * The curvature of a true tail dwindles from order to order, and that of a logarithm stays. Values
 * over several octaves show this through far more noise than the index of one octave does. */
#include "analysis/creep.h"

#include "analysis/least_squares.h"

#include <float.h>
#include <math.h>

/* The fits go back from the last time by these factors. The first is what must be free of ringing.
 */
static const double SPANS[] = {3, 8, 32, 256};

/* The terms u^logarithms / T^power, and how many of them each order has. */
static const struct {
  int power, logarithms;
} TERMS[] = {{0, 0}, {0, 1}, {1, 0}, {1, 1}, {2, 0}, {2, 1},
             {2, 2}, {3, 0}, {3, 1}, {3, 2}, {4, 0}, {4, 1}};
static const size_t ORDERS[] = {2, 3, 4, 7, 10, 12};

/* Higher orders leave more than this part of the curvature of T^-1/2. */
static const double LEAST_LEFT = 0.1;

typedef struct {
  double value, error;
} curvature;

static kt_status fit_curvature(const kt_signal *signal, double span, size_t terms, curvature *out) {
  double end = signal->T[signal->count - 1], last = cabs(signal->value[signal->count - 1]);
  size_t count, first = kt_signal_window(signal, end / span, end, &count), columns = terms + 1;
  *out = (curvature){NAN, INFINITY};
  if (count < columns + KT_SAMPLES_PER_OCTAVE)
    return KT_OK;
  kt_least_squares fit;
  KT_TRY(kt_least_squares_init(&fit, count, columns));
  for (size_t i = 0; i < count; i++) {
    double T = signal->T[first + i], u = log(T / end), x = signal->T[first] / T;
    for (size_t j = 0; j < terms; j++)
      fit.matrix[i * columns + j] = pow(x, TERMS[j].power) * pow(u, TERMS[j].logarithms);
    fit.matrix[i * columns + terms] = u * u / 2;
    fit.values[i] = log(cabs(signal->value[first + i]) / last);
  }
  double rounding = DBL_EPSILON * (1 + fabs(fit.values[0]));
  kt_least_squares_factor(&fit);
  double scatter = kt_least_squares_solve(&fit) / sqrt((double)(count - columns));
  *out = (curvature){fit.solution[terms], KT_DEVIATIONS * (scatter + rounding) /
                                              fabs(fit.matrix[columns * columns - 1])};
  kt_least_squares_free(&fit);
  return KT_OK;
}

typedef struct {
  curvature at[KT_LENGTH(SPANS)][KT_LENGTH(ORDERS)];
} ladder;

/* Two orders can agree because both leave out the same term, which a higher one then shows. A much
 * longer span may be no better at a higher order. */
static bool is_refuted(const ladder *fits, size_t span, size_t order) {
  double value = fits->at[span][order].value;
  for (size_t other = 0; other <= span + 1 && other < KT_LENGTH(SPANS); other++)
    for (size_t higher = order + 1; higher < KT_LENGTH(ORDERS); higher++)
      if ((fits->at[other][higher].value + copysign(fits->at[other][higher].error, value)) / value <
          LEAST_LEFT)
        return true;
  return false;
}

kt_status kt_creep(const kt_signal *signal, const kt_signal *check, double *creep) {
  ladder fits;
  for (size_t span = 0; span < KT_LENGTH(SPANS); span++)
    for (size_t order = 0; order < KT_LENGTH(ORDERS); order++) {
      curvature *own = &fits.at[span][order], other;
      KT_TRY(fit_curvature(signal, SPANS[span], ORDERS[order], own));
      if (!check)
        continue;
      KT_TRY(fit_curvature(check, SPANS[span], ORDERS[order], &other));
      own->error += fabs(own->value - other.value);
    }
  curvature best = {0, INFINITY};
  for (size_t span = 0; span < KT_LENGTH(SPANS); span++)
    for (size_t order = 1; order < KT_LENGTH(ORDERS); order++) {
      curvature own = fits.at[span][order];
      own.error += fabs(own.value - fits.at[span][order - 1].value);
      best = own.error < best.error && !is_refuted(&fits, span, order) ? own : best;
    }
  *creep = fabs(best.value) > best.error ? best.value : 0;
  return KT_OK;
}
