/* The rules here are a first guess: a second resolution verifies. docs/planning.md gives the
 * reasons. */
#include "radial/plan.h"

#include "background/coefficients.h"
#include "background/scattering.h"
#include "mesh/fit.h"
#include "plan/waveform.h"
#include "radial/waves.h"

#include <kerrtail/run.h>

/* Of the largest and smallest frequency of a band. */
static const double BAND_RATIO = 2;

/* In digits: of the check beyond the tolerance, of the precision beyond that, and the strides. */
static const double CHECK_MARGIN = 1, SPARE_DIGITS = 14, SHORTEST_STRIDE = 2, LONGEST_STRIDE = 6;
enum { MOST_ATTEMPTS = 4 };

/* Only the values at the ends of elements count. Where both solutions are resolved, those have the
 * order of this many times the degree. */
static const double NODES_PER_DIGIT = 0.8, NODES = 5, NODES_PER_L = 0.1, END_GAIN = 1.3;

/* The result has the mesh of its check and so many more nodes, so that their errors cannot be
 * alike. */
enum { RESULT_NODES = 2 };

/* Of an element: the wave is tested this far from each end. */
static const double NEAR_END = 0.1;

/* The element at scri is this wide for each unit of omega, over the digits squared; and likewise
 * that at an extremal horizon for omega - m Omega_H, down to what R can tell apart. */
static const double FINEST = 3, FINEST_AT_HORIZON = 0.3, THINNEST = 1e-14;

/* The kink stays within r = 10, which is behind any barrier that reaches further out. */
static const double FARTHEST_KINK = 0.905;

/* Outgoing and ingoing light have the same speed in R between these radii, at any spin. */
static const double BALANCED_FROM = 0.6, BALANCED_TO = 0.8;

/* The usual spectrum: its frequencies in the superradiant band, which cluster toward the peak at
 * its end, and in all, and how far it goes beyond the mode's ringing. */
enum { IN_SUPERRADIANCE = 50, USUAL_COUNT = 200, USUAL_DIGITS = 5 };
static const double BEYOND_RINGING = 0.3;

bool kt_band_reaches(double first, double omega) {
  return omega / first <= BAND_RATIO && omega / first >= 1 / BAND_RATIO;
}

kt_scatter_attempt kt_plan_first_scatter(const kt_choices *fixed, double tolerance) {
  double digits = CHECK_MARGIN - log10(tolerance);
  return (kt_scatter_attempt){digits,
                              kt_plan_precision(fixed, KT_PRECISION_DD, digits + SPARE_DIGITS), 1};
}

/* Noise and a poor resolution look alike, and a second attempt is rare, so it has more of both. */
bool kt_plan_next_scatter(const kt_choices *fixed, double shortfall, kt_scatter_attempt *attempt) {
  attempt->digits += fmin(fmax(log10(shortfall) + 1, SHORTEST_STRIDE), LONGEST_STRIDE);
  attempt->precision = kt_plan_precision(fixed, KT_MIN(attempt->precision + 1, KT_PRECISION_QD), 0);
  return ++attempt->number <= MOST_ATTEMPTS;
}

/* Each step of 2 in l beyond the cutoff enters the eigenvalue squared, as its coupling over its
 * gap. */
static kt_mode_range modes_for(const kt_problem *problem, double highest, double digits,
                               bool is_check) {
  double c = fabs(kt_big_double(problem->equation->background->a)) * highest, effect = 1 + c * c;
  int l = problem->l, top = l, step = kt_coupled_spacing(problem->equation->s),
      lowest = kt_lowest_l(problem->equation->s, problem->equation->m);
  while (c > 0 && effect > pow(10, -digits)) {
    top += 2;
    double gap = (top - l) * (top + l + 1.0),
           coupling = c * c / 4 + 2 * pow(c * problem->equation->s, 2) / gap +
                      (top == l + 2 ? c * abs(problem->equation->s) : 0);
    effect *= pow(fmin(coupling / gap, 1), 2);
  }
  kt_mode_range modes = {.parity = problem->equation->s != 0 ? KT_PARITY_BOTH : (kt_parity)(l % 2),
                         .l_min = lowest + (l - lowest) % step,
                         .l_step = step};
  modes.reported = kt_range_mode(&modes, l) + 1;
  modes.count = problem->fixed.modes ? problem->fixed.modes
                                     : kt_range_mode(&modes, top) + 1 + (!is_check && c > 0);
  return modes;
}

/* Each frequency has the slow solution on both sides of its barrier's top. Between there and where
 * light is balanced, the solution that it has is the fast one. */
typedef struct {
  const kt_operator *op;
  const kt_band *band;
  double horizon;
  double phase, end_phase; /* That an element can take, within it and at its ends. */
  double eigenvalues[2];   /* At the ends of the band. */
  double tops[KT_MOST_IN_BAND];
} steady_waves;

static double widening_for_band(const void *context, double low, double high) {
  const steady_waves *self = context;
  const kt_band *band = self->band;
  double widening = INFINITY, width = high - low;
  for (int end = 0; end < 2; end++) {
    kt_rough_terms terms =
        kt_operator_rough_terms(self->op, low + (end ? 1 - NEAR_END : NEAR_END) * width);
    for (size_t i = 0; i < band->count; i++) {
      kt_wavenumbers own =
          kt_wavenumbers_of(&terms, band->omega[i], self->eigenvalues[2 * i >= band->count]);
      bool fast = low > self->horizon && high > fmin(self->tops[i], BALANCED_FROM) &&
                  low < fmax(self->tops[i], BALANCED_TO);
      /* The outgoing solution is singular at the horizon. */
      double both = self->end_phase / own.fast;
      widening = fmin(
          widening,
          (fast ? fmin(both, low - self->horizon) : fmax(both, self->phase / own.slow)) / width);
    }
  }
  return widening;
}

static double top_of_barrier(const kt_problem *problem, double horizon, double omega) {
  double top = FARTHEST_KINK, highest = 0;
  for (int i = 0; i < -2 * log2(THINNEST); i++) {
    double distance = (FARTHEST_KINK - horizon) * exp2(-0.5 * i),
           height = kt_barrier_height(problem->equation->background, problem->equation->m, omega,
                                      horizon + distance);
    top = height > highest ? horizon + distance : top;
    highest = fmax(highest, height);
  }
  return top;
}

static kt_status choose_mesh(const kt_problem *problem, const kt_operator *op, const kt_band *band,
                             double digits, kt_plan *plan) {
  steady_waves waves = {.op = op,
                        .band = band,
                        .horizon = kt_big_double(problem->equation->background->R_plus),
                        .phase = kt_phase_for(plan->nodes - 2, digits),
                        .end_phase = kt_phase_for((int)(END_GAIN * (plan->nodes - 2)), digits)};
  const double ends[] = {band->omega[0], band->omega[band->count - 1]};
  for (size_t i = 0; i < KT_LENGTH(ends); i++) {
    cbig eigenvalue;
    KT_TRY(kt_operator_eigenvalue(op, 1, kt_big(ends[i]), problem->l, &eigenvalue));
    waves.eigenvalues[i] = kt_big_double(eigenvalue.re);
  }
  for (size_t i = 0; i < band->count; i++)
    waves.tops[i] = top_of_barrier(problem, waves.horizon, band->omega[i]);
  kt_mesh_request request = {
      .inner_edge = waves.horizon,
      .finest = FINEST * fmin(fmin(fabs(ends[0]), fabs(ends[1])), 1) / (digits * digits),
      .steady = {widening_for_band, &waves,
                 fmax(FINEST_AT_HORIZON * fmin(band->nearest, 1) / (digits * digits), THINNEST)}};
  return kt_mesh_build(problem->equation->background, &(kt_profile){0}, &request, &plan->mesh);
}

kt_status kt_plan_scatter(const kt_problem *problem, const kt_band *band,
                          kt_scatter_attempt attempt, bool is_check, kt_plan *plan,
                          kt_operator **op) {
  double digits = attempt.digits;
  *plan = (kt_plan){
      .method = KT_METHOD_ELEMENTS,
      .precision = attempt.precision,
      .is_check = is_check,
      .target.digits = digits,
      .modes = modes_for(problem, fmax(fabs(band->omega[0]), fabs(band->omega[band->count - 1])),
                         digits + (is_check ? 0 : KT_RESULT_DIGITS), is_check),
      .nodes = (int)fmin(ceil(NODES_PER_DIGIT * digits + NODES_PER_L * problem->l + NODES),
                         KT_MAX_NODES - RESULT_NODES)};
  const kt_mode_range *range = &plan->modes;
  KT_REQUIRE_OF("modes", range->count >= range->reported,
                "modes = %d reaches only l = %d; l = %d needs at least %d", range->count,
                kt_range_l(range, range->count - 1), problem->l, range->reported);
  KT_TRY(
      kt_operator_make(problem->equation, range->parity, kt_range_l(range, range->count - 1), op));
  KT_TRY(choose_mesh(problem, *op, band, digits, plan));
  plan->nodes += is_check ? 0 : RESULT_NODES;
  return kt_plan_obey(problem, plan);
}

/* Under the barrier neither solution has a node, which would cost the ratios their digits. */
int kt_plan_kink(const kt_problem *problem, const kt_plan *plan, double omega) {
  double top = top_of_barrier(problem, plan->mesh.edges[0], omega);
  int element = 1;
  while (element + 1 < plan->cells && plan->mesh.edges[element] < top)
    element++;
  return element;
}

/* To a few digits, so that a table reads well. */
static double rounded(double omega) {
  double scale = pow(10, USUAL_DIGITS - ceil(log10(omega)));
  return rint(omega * scale) / scale;
}

size_t kt_plan_usual_frequencies(const kt_problem *problem,
                                 double omega[KT_MOST_USUAL_FREQUENCIES]) {
  double limit = kt_big_double(
             kt_superradiant_limit(problem->equation->background, problem->equation->m)),
         band = fabs(limit),
         top = kt_background_ringing(problem->equation->background, problem->l,
                                     problem->equation->m) +
               BEYOND_RINGING;
  int inside = band / IN_SUPERRADIANCE > KT_MIN_SCATTER_OMEGA ? IN_SUPERRADIANCE : 0;
  for (int i = 1; i <= USUAL_COUNT; i++)
    omega[i - 1] =
        i == inside
            ? band
            : rounded(i < inside ? band * (1 - pow(1 - (double)i / inside, 2))
                                 : band + (top - band) * (i - inside) / (USUAL_COUNT - inside));
  if (limit >= 0)
    return USUAL_COUNT;
  /* Against the hole's rotation, the band is at negative frequencies. */
  for (int i = 0; i < USUAL_COUNT / 2; i++) {
    double low = omega[i];
    omega[i] = -omega[USUAL_COUNT - 1 - i];
    omega[USUAL_COUNT - 1 - i] = -low;
  }
  for (int i = 0; i < USUAL_COUNT; i++)
    omega[USUAL_COUNT + i] = rounded(top * (i + 1) / USUAL_COUNT);
  return KT_MOST_USUAL_FREQUENCIES;
}
