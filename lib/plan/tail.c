/* The rules here are a first guess: the verdicts verify. */
#include "plan/tail.h"

#include "plan/branches.h"
#include "plan/rounding.h"
#include "plan/scales.h"
#include "plan/source.h"

#include <math.h>

/* A run lasts so many times the longest scale of its problem, since the fit is a series in their
 * ratio. Unless the precision forbids it, it lasts the second time, and a further attempt is longer
 * by the ratio of the two. */
static const double SHORTEST = 1000, USUAL = 1e5, LONGEST = KT_MAX_T;

/* A complex exponent is fitted over several octaves, after a wait of so many M. */
static const double COMPLEX_SCALE = 30;

/* So many times after a slower term has taken over, the other is below the uncertainty. */
static const double AFTER_TAKEOVER = 30;

/* In M for each cell of a uniform grid. */
static const double UNIFORM_REACH = 0.3;

/* The verdicts look back over this factor in T. */
enum { SPAN = 4 };

/* An exponent needs few digits of the field, but many to spare above the rounding noise. */
enum { DIGITS = 6, SPARE_DIGITS = 10 };

/* From this power of T on, the ripple between the steps could pass for a creep of the index. */
enum { STEEP = 8 };

/* A tail that needs more digits is fainter than was thought, and its further stages lose as many
 * again. */
static double spare_digits(const kt_tail_attempt *attempt) {
  return SPARE_DIGITS + 2 * (attempt->digits - DIGITS);
}

/* The power of T by which the noise gains on the signal. */
static double steepest(const kt_problem *problem, int l) {
  return problem->branch == KT_BRANCH_COROTATING
             ? fmax(kt_branch_power(problem), kt_rounding_in_throat(problem))
             : kt_steepest_at_scri(problem->equation->s, l);
}

/* At finite R the noise weighs about a digit more for each l. */
static double working_digits(const kt_problem *problem, const kt_tail_attempt *attempt) {
  double until = attempt->until;
  int l = kt_problem_top_l(problem) + problem->derivative;
  return steepest(problem, l) * log10(until) + l + spare_digits(attempt) +
         kt_rounding_in_thin_elements(problem, until);
}

/* About the inverse of that, for the best precision that is allowed. */
double kt_plan_tail_reach(const kt_problem *problem) {
  int l = kt_problem_top_l(problem) + problem->derivative;
  double digits =
      kt_precision_digits(problem->fixed.precision ? problem->fixed.precision : KT_PRECISION_QD);
  return fmin(pow(10, (digits - (SPARE_DIGITS - 1) - l) / steepest(problem, l)), LONGEST);
}

/* To one digit. */
static double round_time(double T) {
  double unit = pow(10, floor(log10(fmax(T, 1))));
  return unit * rint(T / unit);
}

static double first_until(const kt_problem *problem) {
  if (problem->method == KT_METHOD_FD)
    return ceil(UNIFORM_REACH * fmax(kt_uniform_cells(problem), SHORTEST));
  const kt_background *background = problem->equation->background;
  double gravity = background->mass * kt_background_surface_gravity(background),
         scale = fmax(1, problem->drives->action.duration + kt_plan_source_delay(problem));
  if (gravity > 0)
    scale = fmax(scale, fmax(1 / kt_problem_damping(problem), 1 / gravity));
  for (size_t i = 0; i < problem->radius_count; i++)
    if (problem->radii[i] < 1)
      scale = fmax(scale, 1 / (1 - problem->radii[i]));
  for (size_t i = 0; i < problem->radius_count && problem->branch == KT_BRANCH_COROTATING; i++)
    scale = fmax(scale, fmax(COMPLEX_SCALE, kt_branch_throat_time(problem, i)));
  return fmin(round_time(fmax(fmin(USUAL, kt_plan_tail_reach(problem)), SHORTEST * scale)),
              LONGEST);
}

static kt_precision precision_for(const kt_problem *problem, const kt_tail_attempt *attempt) {
  return kt_plan_precision(&problem->fixed, KT_PRECISION_DD, working_digits(problem, attempt));
}

kt_tail_attempt kt_plan_first_tail(const kt_problem *problem, double until) {
  kt_tail_attempt attempt = {until != KT_AUTO ? until : first_until(problem), .digits = DIGITS};
  attempt.precision = precision_for(problem, &attempt);
  return attempt;
}

bool kt_plan_next_tail(const kt_problem *problem, bool free_until, kt_tail_complaints complaints,
                       kt_tail_attempt *attempt) {
  const kt_choices *fixed = &problem->fixed;
  kt_tail_attempt last = *attempt;
  if (problem->method == KT_METHOD_FD)
    return false;
  if (complaints.noise && !fixed->precision &&
      (attempt->precision < KT_PRECISION_QD || !attempt->noisy)) {
    attempt->precision = KT_MIN(attempt->precision + 1, KT_PRECISION_QD);
    attempt->noisy = true;
  } else if (complaints.noise && free_until && attempt->direction <= 0 &&
             attempt->until >= 2 * SHORTEST) {
    attempt->until /= 2;
    attempt->direction = -1;
  }
  if (complaints.unresolved && attempt->digits < DIGITS + 2 * KT_STRIDE && !fixed->nodes &&
      !fixed->cells) {
    attempt->digits += KT_STRIDE;
    attempt->precision = KT_MAX(attempt->precision, precision_for(problem, attempt));
  }
  if (complaints.too_short && free_until && attempt->direction >= 0) {
    /* A long stride beyond the reach of the precision could pass over the times that settle. */
    double clean = fmax(kt_plan_tail_reach(problem), SPAN * attempt->until);
    attempt->direction = 1;
    double wanted =
        fmax(USUAL / SHORTEST * attempt->until, round_time(AFTER_TAKEOVER * complaints.takeover));
    attempt->until = fmin(fmin(wanted, clean), LONGEST);
    attempt->precision = KT_MAX(attempt->precision, precision_for(problem, attempt));
  }
  return attempt->until != last.until || attempt->digits != last.digits ||
         attempt->precision != last.precision || attempt->noisy != last.noisy;
}

static kt_status plan_elements(const kt_problem *problem, const kt_tail_attempt *attempt,
                               bool is_check, kt_plan *plan) {
  int l = kt_problem_top_l(problem), s = problem->equation->s;
  double digits = attempt->digits - is_check * KT_MARGIN + kt_derivative_loss(problem),
         until = attempt->until;
  /* Each decade of T multiplies the effect of an error in the graded elements. */
  double nodes = digits + KT_MARGIN + log10(fmax(until, SHORTEST)) + l / 2.0;
  bool turns = problem->branch == KT_BRANCH_COROTATING;
  double rate = turns ? kt_branch_turning(problem) : kt_steepest_at_scri(s, l);
  bool steep = s < 0 || rate > STEEP;
  *plan = (kt_plan){
      .method = KT_METHOD_ELEMENTS,
      .precision = attempt->precision,
      .is_check = is_check,
      .rotation = kt_problem_rotation(problem),
      .target = {.digits = digits,
                 .until = until,
                 .clear_digits = attempt->noisy
                                     ? INFINITY
                                     : spare_digits(attempt) + kt_derivative_loss(problem)},
      .nodes = (int)fmin(ceil(nodes), KT_MAX_NODES),
      /* The check has other steps. Those of a damping time damp the ringing as nature does. */
      .schedule = {.stages = kt_plan_stages(
                       attempt->precision == KT_PRECISION_DOUBLE ? 0 : digits + steep * KT_MARGIN),
                   .per_octave = KT_MAX(KT_STEPS_PER_OCTAVE, (int)ceil(rate)) + 2 * is_check,
                   .first = fmin(KT_DAMPING_TIME, kt_plan_first_late_step(until))}};
  /* The check has one mode beyond those reported, and the result the next that couples to it. */
  double guards = turns ? (attempt->digits - KT_MARGIN) / kt_branch_coupling_digits(problem) : 1;
  KT_TRY(kt_plan_modes(problem, guards + !is_check * kt_coupled_spacing(s) / 2.0, &plan->modes));
  /* An exponent does not depend on the details of the data. But the tail of a packet is a small
   * remainder of them, so further attempts raise these digits too. */
  kt_mesh_request request = {.inner_edge = kt_problem_inner_edge(problem),
                             .finest = kt_branch_finest_at_scri(problem, 2 * until),
                             .finest_at_horizon = kt_branch_finest_at_horizon(problem, 2 * until),
                             .digits = attempt->digits - KT_MARGIN,
                             .data_degree = KT_ROUGH_DEGREE,
                             .degree = plan->nodes - 1,
                             .top_frequency = fabs(plan->rotation)};
  KT_TRY(kt_plan_mesh(problem, request, plan));
  double mass = problem->equation->background->mass,
         least = SPAN * problem->drives->action.duration;
  KT_REQUIRE_OF("until", until >= least, "until = %s must be at least %s for data on this slice",
                KT_NUMBER(until * mass), KT_NUMBER(least * mass));
  plan->target.burst = problem->drives->action.burst > 0
                           ? problem->drives->action.burst
                           : kt_plan_source_delay(problem) +
                                 fmax(plan->mesh.gone[KT_OUTGOING], plan->mesh.gone[KT_INGOING]);
  /* The tail depends on a source's integral over time, which may vanish or nearly so. An error in
   * it would be a slower tail, so it must be as far below as the noise is. */
  kt_plan_follow_source(problem, 2 * plan->schedule.stages - 1, digits + SPARE_DIGITS - KT_MARGIN,
                        plan);
  KT_TRY(kt_plan_obey(&problem->fixed, mass, plan));
  kt_rounding_plan_narrowing(
      problem, working_digits(problem, attempt) - spare_digits(attempt) + plan->target.clear_digits,
      plan->target.clear_digits, plan);
  return KT_OK;
}

kt_status kt_plan_tail(const kt_problem *problem, const kt_tail_attempt *attempt, bool is_check,
                       kt_plan *plan) {
  KT_TRY(problem->method == KT_METHOD_FD ? kt_plan_uniform(problem, is_check, plan)
                                         : plan_elements(problem, attempt, is_check, plan));
  /* A cutoff that the caller chose must be confirmed too. */
  kt_mode_range *modes = &plan->modes;
  if (is_check && problem->fixed.modes && modes->count <= modes->reported + 1)
    modes->count += 2 / modes->l_step;
  return KT_OK;
}
