/* The rules here are a first guess: a second resolution verifies. */
#include "plan/waveform.h"

#include "plan/branches.h"
#include "plan/cost.h"
#include "plan/rounding.h"
#include "plan/scales.h"
#include "plan/source.h"

#include <kerrtail/stepper.h>
#include <math.h>

/* A budget is of second order in most errors of the field. */
static const double BALANCE_DIGITS = 0.8;

/* Beyond the digits: a high order pays while there are waves. */
enum { EXTRA_STAGES = 4 };

/* Even smooth data stir the hole's neighbourhood up to this frequency. */
static const double STIRRED_FREQUENCY = 3;

/* In a rotating frame the modes that matter turn by no more than this in a step. The others have
 * faded, or show their error in the check. */
static const double PHASE_IN_FRAME = 4.5;

/* What the elements miss of a pulse are spurious waves: short ones that linger, and that the spin
 * mixes into all modes. In a window that does not follow the pulses, they start too large by this
 * part of the digits, and then lose so many digits for each M. They do so with steps of about the
 * last many M, times stages over nodes: shorter ones follow them, and longer ones are too few. */
static const double SPURIOUS_PART = 0.57, SPURIOUS_FADING = 0.13, DAMPING_STEP = 2.8;

/* Sums over modes feel only the largest. Modes farther than this are left to refinement. */
static double modes_from_data(const kt_problem *problem) {
  enum { FARTHEST = 4 };
  return !problem->demands.sums_modes ? fmin(kt_scale_farthest(problem), FARTHEST) : 0;
}

/* The digits by which spurious waves must be below the others, for the faintest mode's sake. */
static double spurious_margin(const kt_problem *problem) {
  return KT_MARGIN + kt_scale_coupling_range() * modes_from_data(problem);
}

static double top_frequency(const kt_problem *problem) {
  /* The modes that the spin mixes in ring faster. */
  int l = kt_scale_live_l(problem);
  return kt_background_ringing(problem->equation->background, l + (kt_scale_spin(problem) > 0),
                               problem->equation->m);
}

kt_status kt_plan_burst(const kt_problem *problem, double tolerance, double *burst) {
  *burst = ceil(problem->drives->action.burst);
  if (*burst > 0)
    return KT_OK;
  kt_mesh *mesh;
  KT_TRY(KT_NEW(mesh, 1));
  /* Any fair mesh will do to time the pulses. */
  kt_mesh_request request = {.inner_edge = kt_problem_inner_edge(problem),
                             .finest = KT_NEAR_HORIZON / KT_HORIZON_GRADING,
                             .digits =
                                 fmin(KT_MARGIN - log10(tolerance), DBL_DIG - KT_FEWEST_DIGITS),
                             .data_degree = KT_ROUGH_DEGREE,
                             .degree = KT_ROUGH_DEGREE};
  kt_status status =
      kt_mesh_build(problem->equation->background, &problem->profile, &request, mesh);
  *burst =
      kt_plan_source_delay(problem) + ceil(fmax(mesh->gone[KT_OUTGOING], mesh->gone[KT_INGOING]));
  kt_dealloc(mesh);
  return status;
}

/* A packet leaves little behind, but its spurious waves do not cancel. */
double kt_plan_spurious_end(const kt_problem *problem, double burst, double digits) {
  double cancelled = KT_STRIDE;
  for (size_t i = 0; i < problem->profile.count; i++)
    cancelled = fmin(cancelled, kt_term_cancellation(problem->profile.terms[i].term));
  return burst + (SPURIOUS_PART * digits + spurious_margin(problem) + cancelled) / SPURIOUS_FADING;
}

static bool is_tail(const kt_problem *problem, const kt_target *target) {
  return target->from >= target->ringing_end && !kt_problem_is_driven_for_ever(problem);
}

bool kt_plan_meets_spurious(const kt_problem *problem, const kt_target *target) {
  return target->pulse_level == 0 && !is_tail(problem, target) &&
         target->from < 2 * kt_plan_spurious_end(problem, target->burst, target->digits);
}

/* With a spin weight each mode couples to the next, which is half a step. */
static double one_guard(const kt_problem *problem) {
  return kt_coupled_spacing(problem->equation->s) / 2.0;
}

/* Each further mode gains what the spin couples, there and back. Without the burst's short waves it
 * gains a digit more, as each mode of a point does in a flux. */
static double guards_for(const kt_problem *problem, const kt_target *target) {
  double per_mode =
      KT_COUPLING_DIGITS + (target->pulse_level == 0 || kt_problem_sums_point(problem));
  /* In a plunge the energy of a mode is up to a fifth of that of the one before. */
  if (kt_problem_sums_point(problem) && problem->drives->action.moves)
    per_mode = 2 * log10(5);
  per_mode += is_tail(problem, target) ? 2 * log10(target->from / target->burst) : 0;
  /* A moving point feeds each mode itself, so that the coupling enters only once. */
  if (!kt_problem_sums_point(problem))
    per_mode -=
        (problem->drives->action.moves ? 2 : 4) * log10(fmax(kt_scale_spin(problem), DBL_EPSILON));
  if (problem->branch == KT_BRANCH_COROTATING)
    per_mode = kt_branch_coupling_digits(problem);
  return one_guard(problem) *
         rint((target->digits - kt_derivative_loss(problem)) / per_mode / one_guard(problem));
}

/* What the highest mode loses to the noise of the others, and to its own decay by the time T. A
 * steady wave loses a digit for each l, since the noise of a step passes the barrier more easily.
 */
static double fading_loss(const kt_problem *problem, const kt_target *target, double T) {
  if (problem->demands.integrates)
    return 0;
  double loss =
      KT_COUPLING_DIGITS * modes_from_data(problem) +
      (kt_problem_is_driven_for_ever(problem) ? kt_scale_live_l(problem) + 2
                                              : kt_scale_decay(problem, target->burst, T));
  if (problem->floor > 0)
    loss = fmin(
        loss,
        fmax(log10(problem->profile.size / problem->floor) + KT_MARGIN - target->clear_digits, 0));
  return loss;
}

/* The energy of the ringing fades twice as fast as its field. */
static double ringing_end(const kt_problem *problem, double burst, double digits) {
  double delay = kt_plan_source_delay(problem);
  if (problem->demands.integrates || kt_problem_is_driven_for_ever(problem))
    return burst + (digits + KT_COUPLING_DIGITS * modes_from_data(problem)) * M_LN10 /
                       kt_scale_damping(problem) / (1 + problem->demands.integrates);
  return fmax(kt_scale_ringing_end(problem, burst, digits),
              delay + KT_LATE_AFTER_BURSTS * (burst - delay));
}

kt_target kt_plan_first_target(const kt_problem *problem, double tolerance, double burst,
                               double from, double until) {
  double digits = -log10(tolerance);
  bool balance = problem->demands.integrates;
  kt_target target = {.waveform = true,
                      .from = balance ? 0 : from,
                      .until = until,
                      .burst = burst,
                      .ringing_end = ringing_end(problem, burst, digits + KT_MARGIN)};
  /* No field falls more slowly than 1/T. */
  if (problem->floor > 0 && problem->demands.scri_order == 0 && problem->derivative == 0 &&
      !problem->drives->action.has_forces)
    digits = fmin(digits, log10(problem->profile.size / problem->floor / fmax(from / burst, 1)));
  digits += kt_derivative_loss(problem);
  target.clear_digits = fmax(digits, 0) + KT_MARGIN + kt_rounding_in_thin_elements(problem, until) +
                        kt_rounding_near_extremal(problem, until) +
                        kt_plan_projection_digits(problem) / 2;
  /* Truncation need not be far below the noise of a precision that the caller has fixed. */
  if (problem->fixed.precision)
    digits = fmin(digits, kt_precision_digits(problem->fixed.precision) -
                              kt_rounding_loss(kt_plan_stages(0)) -
                              fading_loss(problem, &target, target.from) / 2 - KT_MARGIN - 1);
  target.digits = fmax((balance ? BALANCE_DIGITS : 1) * digits + KT_MARGIN / 2, KT_FEWEST_DIGITS);
  target.spurious = rint(
      fmax(kt_plan_spurious_end(problem, burst, target.digits) - target.from, 0) * SPURIOUS_FADING);
  target.pulse_level = kt_problem_is_driven_for_ever(problem) ||
                       (problem->drives->action.moves && !is_tail(problem, &target)) ||
                       target.from < burst + KT_DAMPING_TIME || kt_plan_must_follow(&target);
  target.guards = guards_for(problem, &target);
  return target;
}

/* Each step of Radau IIA with s stages errs by s! (s - 1)! / ((2s)! (2s - 1)!) times the phase to
 * the power 2s, at its end. */
static int stages_on_steps(const kt_problem *problem, const kt_target *target) {
  double phase = target->rotation != 0 ? PHASE_IN_FRAME : top_frequency(problem) * target->step,
         steps = target->until / target->step;
  int s = kt_plan_stages(0);
  while (s < KT_MAX_STAGES && steps * pow(phase, 2 * s) * tgamma(s + 1) * tgamma(s) >
                                  pow(10, -target->digits) * tgamma(2 * s + 1) * tgamma(2 * s))
    s += 2;
  return s;
}

kt_target kt_plan_target_on_steps(const kt_problem *problem, kt_target target, double step,
                                  double rotation) {
  target.step = step;
  target.rotation = rotation;
  /* On equal steps spurious waves are only further exponentials. */
  target.spurious = step > 0 ? fmin(target.spurious, KT_MARGIN) : target.spurious;
  target.stages = step > 0 ? stages_on_steps(problem, &target) : 0;
  return target;
}

kt_target kt_plan_finer_target(const kt_problem *problem, kt_target target, double more_digits) {
  target.digits += more_digits;
  /* A moving point may skip every second mode. */
  target.guards = fmax(target.guards + (problem->drives->action.moves ? 1 : one_guard(problem)),
                       guards_for(problem, &target));
  if (target.step > 0)
    target.stages = kt_plan_stages(KT_MAX(target.stages + 2, stages_on_steps(problem, &target)));
  return target;
}

/* Little of a wave is at its highest frequency, and what a step misses of it stays in that step. */
static double step_phase(const kt_target *target, int stages) {
  return kt_phase_for(stages, target->digits - KT_MARGIN);
}

/* Fewer stages lose fewer digits, and may let a narrower precision do, but take shorter steps. A
 * precision that cannot hold what is wanted takes the fewest. */
static int stages_in(const kt_problem *problem, const kt_plan *plan, kt_precision precision,
                     double wanted) {
  const kt_target *target = &plan->target;
  if (problem->fixed.stages && !plan->is_check)
    return problem->fixed.stages;
  if (target->step > 0)
    return target->stages;
  double digits = target->digits + kt_plan_barrier_digits(problem);
  int stages = kt_plan_stages(
      digits + (is_tail(problem, target) && !target->pulse_level ? 0 : EXTRA_STAGES));
  int fewest = KT_MIN(stages, kt_plan_stages(digits / 2 + 2));
  while (stages > fewest && wanted + kt_rounding_loss(stages) > kt_precision_digits(precision))
    stages -= 2;
  return stages;
}

/* The precision and stages that cost least for each radian. Gives the digits needed at the start.
 */
static double choose_arithmetic(const kt_problem *problem, kt_plan *plan) {
  double wanted =
             plan->target.clear_digits + fading_loss(problem, &plan->target, plan->target.until),
         least = INFINITY;
  for (kt_precision precision = KT_PRECISION_DOUBLE; precision <= KT_PRECISION_QUAD; precision++) {
    int stages = stages_in(problem, plan, precision, wanted);
    bool holds = wanted + kt_rounding_loss(stages) <= kt_precision_digits(precision);
    bool allowed = problem->fixed.precision
                       ? precision == problem->fixed.precision
                       : precision == KT_PRECISION_QD || (precision < KT_PRECISION_QD && holds);
    double cost =
        kt_precision_cost(precision) * stages /
        kt_phase_for(stages, plan->target.digits - KT_MARGIN + kt_plan_barrier_digits(problem));
    if (allowed && cost < least) {
      least = cost;
      plan->precision = precision;
      plan->schedule.stages = stages;
    }
  }
  return wanted + kt_rounding_loss(plan->schedule.stages);
}

static kt_status choose_mesh(const kt_problem *problem, kt_plan *plan) {
  const kt_target *target = &plan->target;
  double digits = target->digits;
  if (target->pulse_level > 0 && !problem->demands.integrates)
    digits += spurious_margin(problem);
  /* Beside a point, each mode has both of its powers of r. */
  int power = kt_scale_live_l(problem) * (problem->drives->action.point > 0 ? 2 : 1);
  power += problem->branch == KT_BRANCH_COROTATING ? (int)kt_branch_turning(problem) : 0;
  /* The field is more accurate at the ends of the grid than within an element. */
  double more = target->pulse_level > 0 ? digits - target->digits : target->spurious;
  for (size_t i = 0; i < problem->radius_count; i++)
    if (problem->radii[i] > kt_background_horizon(problem->equation->background) &&
        problem->radii[i] < 1)
      more = fmax(more, KT_MARGIN);
  plan->nodes = kt_nodes_for(target->digits + more + kt_plan_projection_digits(problem), power);
  int degree = plan->nodes - 1;
  double longest = kt_plan_longest_scale(problem, target->until);
  kt_mesh_request request = {
      .inner_edge = kt_problem_inner_edge(problem),
      .finest = kt_branch_finest_at_scri(problem, longest),
      .finest_at_horizon = kt_branch_finest_at_horizon(problem, longest),
      .digits = digits,
      .data_degree = target->pulse_level > 0 ? degree : (int)(KT_SUPERCONVERGENCE * degree),
      .degree = degree,
      .top_frequency = target->pulse_level > 0    ? INFINITY
                       : is_tail(problem, target) ? fabs(kt_problem_rotation(problem))
                                                  : top_frequency(problem),
      .faint_pulses = target->pulse_level > 0 && !problem->demands.integrates,
      .pieces = target->pulse_level > 1 ? 2 << target->pulse_level : 0,
      .source_frequency = kt_plan_source_frequency(problem, target, degree),
      .step_phase = step_phase(target, plan->schedule.stages)};
  return kt_plan_mesh(problem, request, plan);
}

/* A polynomial follows T^-p over a step of T / n as it follows a wave of this phase. */
static int steps_per_octave(const kt_problem *problem, int stages, double digits) {
  double p = problem->branch == KT_BRANCH_COROTATING ? kt_branch_turning(problem)
                                                     : kt_scale_power(problem),
         rate = exp((lgamma_r(p + stages, &(int){0}) - lgamma_r(p, &(int){0})) / stages);
  return (int)ceil(fmax(rate / kt_phase_for(stages, digits), fmax(KT_STEPS_PER_OCTAVE, p / 2)));
}

/* Steps double, so only one of the first step and the ringing's can be just what is allowed. */
static void choose_first_step(kt_schedule *schedule, double allowed, double ringing, double until) {
  kt_schedule other = *schedule;
  schedule->first = allowed;
  other.first = ldexp(ringing, -(int)ceil(log2(ringing / allowed)));
  if (kt_schedule_steps(&other, 0, until) < kt_schedule_steps(schedule, 0, until))
    *schedule = other;
}

/* One limit that is as strict as both. */
static kt_step_limit merged(kt_step_limit a, kt_step_limit b) {
  if (a.until == 0)
    return b;
  kt_step_limit sharp = a.step < b.step ? a : b, mild = a.step < b.step ? b : a;
  sharp.until = fmax(sharp.until, mild.until - KT_LIMIT_EASING * (mild.step - sharp.step));
  return sharp;
}

/* A schedule has a limit for each way of the pulses. A further one joins that which it costs less.
 */
static void add_limit(kt_schedule *schedule, kt_step_limit limit, double until) {
  kt_schedule other;
  kt_step_limit *out = &schedule->limits[1], *in = out + 1;
  schedule->first = fmin(limit.step, fmin(out->step, in->step));
  other = *schedule;
  other.limits[2] = merged(*in, limit);
  *out = merged(*out, limit);
  if (kt_schedule_steps(&other, 0, until) < kt_schedule_steps(schedule, 0, until))
    *schedule = other;
}

/* They are long from the start, to damp the other branch. */
static void choose_steps_of_branch(const kt_problem *problem, double phase, kt_plan *plan) {
  kt_schedule *schedule = &plan->schedule;
  double longest =
      problem->branch == KT_BRANCH_COROTATING ? phase / kt_branch_ringing(problem) : INFINITY;
  schedule->first = fmin(kt_plan_first_late_step(plan->target.from), longest);
  schedule->limits[0] = (kt_step_limit){fmin(longest, KT_MAX_T), KT_MAX_T};
}

static void choose_steps(const kt_problem *problem, kt_plan *plan) {
  const kt_target *target = &plan->target;
  const kt_mesh *mesh = &plan->mesh;
  kt_schedule *schedule = &plan->schedule;
  kt_step_limit *ringing = &schedule->limits[0], *out = ringing + 1, *in = ringing + 2;
  double phase = step_phase(target, schedule->stages);
  schedule->per_octave = steps_per_octave(problem, schedule->stages, target->digits);
  *ringing = (kt_step_limit){phase / top_frequency(problem), target->ringing_end};
  if (target->step > 0) {
    schedule->first = ringing->step = target->step;
    return;
  }
  if (problem->branch != KT_BRANCH_ALL && target->pulse_level == 0) {
    choose_steps_of_branch(problem, phase, plan);
    return;
  }
  /* A tail does not follow the ringing, but must damp it as fast as nature does. */
  if (is_tail(problem, target))
    ringing->step = fmin(1 / kt_problem_damping(problem), kt_plan_first_late_step(target->from));
  if (target->pulse_level > 0) {
    *out = mesh->steps[KT_OUTGOING];
    *in = mesh->steps[KT_INGOING];
    in->until += in->until > 0 ? mesh->gone[KT_OUTGOING] : 0; /* Part of it is reflected. */
    in->step = fmin(in->step, ringing->step);
    add_limit(schedule, (kt_step_limit){phase / STIRRED_FREQUENCY, mesh->gone[KT_OUTGOING]},
              target->until);
  } else if (kt_plan_meets_spurious(problem, target)) {
    double halvings = rint(log2(ringing->step * plan->nodes / (DAMPING_STEP * schedule->stages)));
    *out = (kt_step_limit){ringing->step / exp2(fmax(halvings, 0)), target->from};
    schedule->first = out->step;
    return;
  }
  double allowed = INFINITY;
  for (const kt_step_limit *limit = ringing; limit <= in; limit++)
    allowed = limit->until > 0 ? fmin(allowed, limit->step) : allowed;
  choose_first_step(schedule, allowed, ringing->step, target->until);
}

kt_status kt_plan_waveform(const kt_problem *problem, kt_target target, bool is_check,
                           kt_plan *plan) {
  *plan = (kt_plan){.method = KT_METHOD_ELEMENTS,
                    .is_check = is_check,
                    .target = target,
                    .rotation = target.rotation + kt_problem_rotation(problem)};
  KT_TRY(kt_plan_modes(problem, target.guards, &plan->modes));
  double at_start = choose_arithmetic(problem, plan);
  KT_TRY(choose_mesh(problem, plan));
  choose_steps(problem, plan);
  kt_plan_follow_source(
      problem, (int)((target.pulse_level > 0 ? 1 : KT_SUPERCONVERGENCE) * plan->schedule.stages),
      target.digits, plan);
  KT_TRY(kt_plan_obey(&problem->fixed, problem->equation->background->mass, plan));
  kt_rounding_plan_narrowing(problem, at_start,
                             target.clear_digits + kt_rounding_loss(plan->schedule.stages), plan);
  return KT_OK;
}
