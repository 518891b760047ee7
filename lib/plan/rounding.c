#include "plan/rounding.h"

#include "plan/branches.h"
#include "plan/scales.h"
#include "plan/source.h"

#include <math.h>

/* At the ends of an element or a step. */
static const double LOSS_PER_DERIVATIVE = 1.7;

/* For s < 0 an ingoing wave grows on its way from the thinnest element, and so does noise: by so
 * many digits for each unit of s and each decade of r. */
static const double INGOING_GROWTH = 0.6;

/* Steps that follow the ringing carry noise to the hole from this r, where a tail is larger by a
 * power of it. */
static const double FARTHEST_HEARD = 3 * KT_DAMPING_TIME;

/* In elements thinner than KT_NEAR_HORIZON, such steps magnify noise by this power of the width,
 * and one more for each unit of |s|. That ends after so many decades. */
static const double THINNESS_POWER = 3.5, THIN_DECADES = 4;

double kt_rounding_loss(int stages) { return KT_LOSS_PER_STAGE * stages; }

double kt_derivative_loss(const kt_problem *problem) {
  return LOSS_PER_DERIVATIVE * problem->derivative;
}

static double width_at_horizon(const kt_problem *problem, double until) {
  const kt_background *background = problem->equation->background;
  return fmax(kt_big_double(big_sub(background->R_plus, background->R_minus)),
              kt_branch_finest_at_horizon(problem, until));
}

/* Measured in dd, up to T = 1e6. */
double kt_rounding_in_throat(const kt_problem *problem) {
  return 3 + 1.5 * KT_MAX(problem->equation->s, 0);
}

double kt_rounding_near_extremal(const kt_problem *problem, double until) {
  double decades = log10(KT_NEAR_HORIZON / width_at_horizon(problem, until));
  /* One power of it is the decay of the signal, which is counted apart. */
  if (problem->branch == KT_BRANCH_COROTATING)
    return (kt_rounding_in_throat(problem) - 1) * fmax(decades, 0);
  return (THINNESS_POWER + abs(problem->equation->s)) * fmin(fmax(decades, 0), THIN_DECADES);
}

/* The solve itself loses one power of the width. */
double kt_rounding_in_thin_elements(const kt_problem *problem, double until) {
  int scri_order = problem->demands.scri_order;
  until = kt_plan_longest_scale(problem, until);
  double thinnest = fmin(width_at_horizon(problem, until), scri_order > 0 ? 1 / fmax(until, 1) : 1);
  int order = problem->derivative + scri_order;
  return (order > 0 ? -(order + 1) * log10(thinnest) : 0) -
         INGOING_GROWTH * KT_MIN(problem->equation->s, 0) *
             log10(fmax(until / (2 * FARTHEST_HEARD), 1));
}

/* In the tail the modes fall apart as (a / T)^2, but a step mixes their noise as (a stages / h)^2.
 */
static double tail_digits(const kt_problem *problem, const kt_plan *plan, double T, double step) {
  double steps_in_l = kt_scale_spin(problem) == 0
                          ? 0
                          : kt_scale_steps(problem, kt_problem_top_l(problem) - plan->modes.l_min);
  bool finite = plan->target.waveform && kt_scale_power(problem) > kt_scale_scri_power(problem);
  return kt_scale_scri_power(problem) * log10(plan->target.until / T) +
         (finite ? (plan->modes.l_min + 2) * log10(FARTHEST_HEARD) : 0) +
         2 * steps_in_l * log10(fmax(plan->schedule.stages * T / step, 1));
}

void kt_rounding_plan_narrowing(const kt_problem *problem, double at_start, double without_decay,
                                kt_plan *plan) {
  const kt_schedule *schedule = &plan->schedule;
  double damping = kt_problem_damping(problem), faded = 0;
  double until = plan->target.until, from[KT_PRECISION_QD] = {0};
  plan->needed_digits = at_start;
  plan->kept_digits = kt_precision_digits(plan->precision);
  if (problem->fixed.precision || problem->demands.sums_modes ||
      problem->branch == KT_BRANCH_COROTATING || kt_problem_is_driven_for_ever(problem))
    return;
  for (double T = plan->target.burst; T < until;) {
    double step = ldexp(schedule->first, kt_schedule_doublings(schedule, T - plan->origin)),
           interval = fmax(step, T / KT_STEPS_PER_OCTAVE / 2);
    double needed =
        fmin(at_start, fmax(at_start - faded, without_decay + tail_digits(problem, plan, T, step)));
    /* A step too long to follow the ringing still damps it by a factor e. */
    faded += interval * fmin(damping, 1 / step) / M_LN10;
    T += interval;
    for (kt_precision precision = KT_PRECISION_DD; precision < plan->precision; precision++)
      from[precision] = kt_precision_digits(precision) < needed ? T : from[precision];
  }
  for (kt_precision precision = KT_PRECISION_DD; precision < plan->precision; precision++)
    if (from[precision] > 0 && kt_plan_steps(plan, from[precision], until) >= KT_SET_UP_STEPS) {
      plan->narrow_from[precision] = from[precision];
      plan->kept_digits = fmin(plan->kept_digits, at_start);
    }
}

int kt_rounding_falloff(const kt_problem *problem, int l) {
  return l + 1 + KT_MIN(problem->equation->s, 0);
}

double kt_rounding_noise(const kt_problem *problem, const kt_plan *plan, int l, double R,
                         double T) {
  double noise =
      problem->profile.size *
      pow(10,
          kt_rounding_loss(plan->schedule.stages) + kt_derivative_loss(problem) +
              kt_rounding_in_thin_elements(problem, plan->target.until) +
              kt_plan_projection_digits(problem) / 2 +
              (plan->target.waveform ? kt_rounding_near_extremal(problem, plan->target.until) : 0) -
              plan->kept_digits);
  /* Past the spin at which the mixing saturates, it is weaker by what the spin couples. */
  noise *= fmin(
      pow(10, KT_COUPLING_DIGITS * kt_scale_distance(problem, l)) * kt_scale_risen(problem, l), 1);
  double late = fmax(T - plan->target.burst, 1), r = kt_r_of(R);
  return R < 1 ? noise *
                     pow(fmin((r + 1 / kt_background_damping(problem->equation->background, 0, 0)) /
                                  late,
                              1),
                         kt_rounding_falloff(problem, l))
               : noise;
}
