/* The rules here are a first guess: a second resolution verifies. */
#include "radial/plan.h"

#include "background/coefficients.h"
#include "background/scattering.h"

#include "radial/waves.h"

/* The precision has so many digits beyond those of the check: s = -2 and thin elements lose them.
 */
static const double SPARE_DIGITS = 14;

enum { MOST_ATTEMPTS = 4 };

/* Of an element: the wave is tested this far from each end. */
static const double NEAR_END = 0.1;

/* The element at scri is this wide for each unit of omega, over the digits squared. That at an
 * extremal horizon goes likewise with omega - m Omega_H. */
static const double FINEST = 3;

/* The kink stays within r = 10, which is behind any barrier that reaches further out. */
static const double FARTHEST_KINK = 0.905;

/* Outgoing and ingoing light have the same speed in R between these radii, at any spin. */
static const double BALANCED_FROM = 0.6, BALANCED_TO = 0.8;

static double complex rough(cbig z) { return kt_big_double(z.re) + I * kt_big_double(z.im); }

/* A band spans an octave. */
bool kt_band_reaches(double complex first, double complex omega) {
  return creal(omega / first) >= 1 / 2.0 && cabs(omega / first) <= 2.0;
}

kt_radial_attempt kt_first_radial_attempt(const kt_choices *fixed, double tolerance) {
  double digits = KT_MARGIN - log10(tolerance);
  return (kt_radial_attempt){digits,
                             kt_plan_precision(fixed, KT_PRECISION_DD, digits + SPARE_DIGITS), 1};
}

/* Noise and a poor resolution look alike, and a second attempt is rare, so it has more of both. */
bool kt_next_radial_attempt(const kt_choices *fixed, double shortfall, kt_radial_attempt *attempt) {
  attempt->digits += fmin(log10(shortfall), KT_STRIDE) + KT_MARGIN;
  attempt->precision = kt_plan_precision(fixed, KT_MIN(attempt->precision + 1, KT_PRECISION_QD), 0);
  return ++attempt->number <= MOST_ATTEMPTS;
}

/* Each step of 2 in l beyond the cutoff enters the eigenvalue squared, as its coupling over its
 * gap. It enters the share of a source once. */
static kt_mode_range modes_for(const kt_band *band, double digits, bool is_check) {
  const kt_equation *equation = band->equation;
  double highest = fmax(kt_cbig_abs(band->omega[0]), kt_cbig_abs(band->omega[band->count - 1]));
  double c = fabs(kt_big_double(equation->background->a)) * highest, effect = 1 + c * c;
  int l = band->l, top = l, step = kt_coupled_spacing(equation->s),
      lowest = kt_lowest_l(equation->s, equation->m);
  while (c > 0 && effect > pow(10, -digits)) {
    top += 2;
    double gap = (top - l) * (top + l + 1.0), coupling = c * c / 4 +
                                                         2 * pow(c * equation->s, 2) / gap +
                                                         (top == l + 2 ? c * abs(equation->s) : 0);
    effect *= pow(fmin(coupling / gap, 1), 2);
  }
  kt_mode_range modes = {.parity = equation->s != 0 ? KT_PARITY_BOTH : (kt_parity)(l % 2),
                         .l_min = lowest + (l - lowest) % step,
                         .l_step = step};
  modes.reported = kt_range_mode(&modes, l) + 1;
  modes.count = band->fixed->modes ? band->fixed->modes
                                   : kt_range_mode(&modes, top) + 1 + (!is_check && c > 0);
  return modes;
}

/* Each frequency has the slow solution on both sides of its barrier's top. Between there and where
 * light is balanced, the solution that it has is the fast one. */
typedef struct {
  const kt_operator *op;
  const kt_band *band;
  double horizon;
  double phase, end_phase;       /* That an element can take, within it and at its ends. */
  double complex eigenvalues[2]; /* At the ends of the band. */
  double complex omega[KT_MOST_IN_BAND];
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
          kt_wavenumbers_of(&terms, self->omega[i], self->eigenvalues[2 * i >= band->count]);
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

/* That of the source, or else the top of the barrier. */
static double kink_of(const kt_band *band, double horizon, double omega) {
  const kt_equation *equation = band->equation;
  if (band->point)
    return band->point->R;
  double top = FARTHEST_KINK, highest = 0;
  for (int i = 0; i < -2 * log2(KT_THINNEST); i++) {
    double distance = (FARTHEST_KINK - horizon) * exp2(-0.5 * i),
           height = kt_barrier_height(equation->background, equation->m, omega, horizon + distance);
    top = height > highest ? horizon + distance : top;
    highest = fmax(highest, height);
  }
  return top;
}

static kt_status choose_mesh(const kt_band *band, const kt_operator *op, kt_plan *plan) {
  const kt_equation *equation = band->equation;
  cbig limit = cbig_real(kt_superradiant_limit(equation->background, equation->m));
  double digits = plan->target.digits, lowest = 1, nearest = 1;
  steady_waves waves = {.op = op,
                        .band = band,
                        .horizon = kt_big_double(equation->background->R_plus),
                        .phase = kt_phase_for(plan->nodes - 2, digits),
                        .end_phase =
                            kt_phase_for((int)(KT_SUPERCONVERGENCE * (plan->nodes - 2)), digits)};
  for (size_t end = 0; end < 2; end++) {
    cbig eigenvalue;
    KT_TRY(kt_operator_eigenvalue(op, 1, band->omega[end * (band->count - 1)], band->l, NULL,
                                  &eigenvalue, NULL));
    waves.eigenvalues[end] = rough(eigenvalue);
  }
  for (size_t i = 0; i < band->count; i++) {
    waves.omega[i] = rough(band->omega[i]);
    waves.tops[i] = kink_of(band, waves.horizon, creal(waves.omega[i]));
    lowest = fmin(lowest, cabs(waves.omega[i]));
    nearest = fmin(nearest, kt_cbig_abs(cbig_sub(band->omega[i], limit)));
  }
  kt_mesh_request request = {
      .inner_edge = waves.horizon,
      .finest = FINEST * lowest / (digits * digits),
      .finest_at_horizon =
          fmax(FINEST / KT_HORIZON_GRADING * nearest / (digits * digits), KT_THINNEST),
      .breaks = {band->point ? band->point->R : 0},
      .steady = {widening_for_band, &waves}};
  return kt_mesh_build(equation->background, &(kt_profile){0}, &request, &plan->mesh);
}

kt_status kt_plan_band(const kt_band *band, bool is_check, kt_plan *plan, kt_operator **op) {
  const kt_equation *equation = band->equation;
  /* Below the real axis the unwanted solution grows inward from scri, and so does any error: by
   * about this part of the digits in truncation, and twice that in rounding. */
  double loss = 0;
  for (size_t i = 0; i < band->count; i++)
    loss = fmax(loss, -sin(carg(rough(band->omega[i]))));
  /* For s > 0 the unwanted one vanishes on the horizon, as a power of Delta, and so is hard to
   * tell. */
  double digits = (band->attempt.digits + KT_MARGIN * KT_MAX(equation->s, 0)) * (1 + loss);
  *plan = (kt_plan){
      .method = KT_METHOD_ELEMENTS,
      .precision = kt_plan_precision(band->fixed, band->attempt.precision,
                                     (1 + 2 * loss) * digits + SPARE_DIGITS),
      .is_check = is_check,
      .target.digits = digits,
      .modes =
          modes_for(band, (band->point ? 2 : 1) * (digits + (is_check ? 0 : KT_MARGIN)), is_check),
      /* Only the values at the ends of elements count. */
      .nodes = KT_MIN(kt_nodes_for(digits / KT_SUPERCONVERGENCE + KT_MARGIN, band->l / 2.0),
                      KT_MAX_NODES - 2)};
  const kt_mode_range *range = &plan->modes;
  KT_REQUIRE_OF("modes", range->count >= range->reported,
                "modes = %d reaches only l = %d; l = %d needs at least %d", range->count,
                kt_range_l(range, range->count - 1), band->l, range->reported);
  KT_TRY(kt_operator_make(equation, range->parity, kt_range_l(range, range->count - 1), op));
  KT_TRY(choose_mesh(band, *op, plan));
  /* The result has the mesh of its check and more nodes, so that their errors cannot be alike. */
  plan->nodes += is_check ? 0 : 2;
  return kt_plan_obey(band->fixed, equation->background->mass, plan);
}

/* Under the barrier neither solution has a node, which would cost the ratios their digits. */
int kt_plan_kink(const kt_band *band, const kt_plan *plan, double omega) {
  double top = kink_of(band, plan->mesh.edges[0], omega);
  int element = 1;
  while (element + 1 < plan->cells && plan->mesh.edges[element] < top)
    element++;
  return element;
}
