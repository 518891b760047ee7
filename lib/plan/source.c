#include "plan/source.h"

#include "plan/scales.h"

#include <float.h>

/* The limits of a waveform's schedule, in the order of choose_steps(). */
enum { RINGING, OUTGOING, INGOING };

/* So many counts of steps are tried, for one that has the start on a step. */
enum { MOST_TRIES = 1000 };

/* What a step gets wrong has higher frequencies than the wave, and passes the barrier of each l
 * more easily. The wave itself reaches the horizon weakened by about this radius over r for each l,
 * of which a digit counts. */
static const double BARRIER_RADIUS = 1.5;

/* A second derivative of a polynomial of n nodes is up to n^4 times as large. */
static const double PROJECTION_DIGITS = 6;

static bool is_only_steady(const kt_action *source, const kt_target *target) {
  return isinf(source->end) && isfinite(source->steady_from) && !source->has_data &&
         target->from >= fmax(KT_LATE_AFTER_BURSTS / 2.0 * target->burst, target->ringing_end);
}

/* The n-th derivative of a Gaussian of width w is about (n / e)^(n/2) / w^n. */
static double frequency_while_changing(const kt_problem *problem, int degree) {
  const kt_action *source = &problem->drives->action;
  return fabs(kt_problem_rotation(problem)) + source->carrier +
         sqrt(degree / M_E) / source->time_scale;
}

double kt_plan_source_frequency(const kt_problem *problem, const kt_target *target, int degree) {
  const kt_action *source = &problem->drives->action;
  return !source->has_forces              ? 0
         : is_only_steady(source, target) ? source->carrier
                                          : frequency_while_changing(problem, degree);
}

double kt_plan_barrier_digits(const kt_problem *problem) {
  double r = fmax(problem->drives->action.point, BARRIER_RADIUS);
  return kt_problem_top_l(problem) * fmin(log10(r / BARRIER_RADIUS), 1);
}

double kt_plan_projection_digits(const kt_problem *problem) {
  return problem->drives->action.moves ? PROJECTION_DIGITS : 0;
}

double kt_plan_longest_scale(const kt_problem *problem, double until) {
  const kt_action *source = &problem->drives->action;
  return source->moves ? source->memory + fmax(until - source->end, 0) : until;
}

double kt_plan_source_delay(const kt_problem *problem) {
  const kt_action *source = &problem->drives->action;
  return isfinite(source->steady_from) ? source->steady_from : source->start;
}

double kt_plan_burst_end(const kt_problem *problem, const kt_target *target) {
  return isinf(problem->drives->action.steady_from) ? INFINITY : target->burst;
}

static void tighten(kt_step_limit *limit, kt_step_limit other) {
  if (other.until > 0)
    *limit = (kt_step_limit){limit->until > 0 ? fmin(limit->step, other.step) : other.step,
                             fmax(limit->until, other.until)};
}

/* A step of at most `allowed` that has the end on a step, and the start too if that costs little.
 * Both are counted from the plan's origin. */
static double step_between_switches(double start, double end, double allowed) {
  double last = isfinite(end) ? end : start, fewest = ceil(last / allowed);
  for (int more = 0; more < fmin(fewest + KT_SET_UP_STEPS, MOST_TRIES) && last > 0; more++) {
    double before = (fewest + more) * start / last;
    if (fabs(before - rint(before)) <= 16 * DBL_EPSILON * before)
      return last / (fewest + more);
  }
  return last > 0 ? last / fewest : allowed;
}

/* No ringing is left to follow but what the source itself makes. */
static void follow_for_ever(const kt_action *source, kt_step_limit changing, double steady_step,
                            bool quiet, kt_step_limit *limits) {
  tighten(&limits[OUTGOING], limits[INGOING]);
  if (quiet)
    limits[RINGING].step = changing.step;
  tighten(&limits[OUTGOING], isfinite(source->steady_from) ? changing : (kt_step_limit){0});
  limits[INGOING] = (kt_step_limit){
      isfinite(source->steady_from) ? fmin(steady_step, KT_MAX_T) : changing.step, KT_MAX_T};
}

/* The steps keep the digits of the forces up to the edge of the band, where those of its jumps
 * must cancel. Nothing rings while the band is below the ringing. */
static void follow_filtered(const kt_action *source, kt_plan *plan) {
  kt_schedule *schedule = &plan->schedule;
  kt_step_limit *limits = schedule->limits;
  const kt_low_pass *filter = &plan->mesh.filter;
  double step = kt_phase_for(schedule->stages, plan->target.digits - KT_MARGIN / 2) / filter->band;
  if (isinf(source->end))
    limits[RINGING].until = 0;
  schedule->first = limits[RINGING].until > 0 ? fmin(step, limits[RINGING].step) : step;
  limits[RINGING].until = fmax(limits[RINGING].until - plan->origin, 0);
  limits[OUTGOING] = (kt_step_limit){0};
  limits[INGOING] =
      (kt_step_limit){schedule->first, fmin(source->end + filter->reach - plan->origin, KT_MAX_T)};
}

void kt_plan_follow_source(const kt_problem *problem, int degree, double digits, kt_plan *plan) {
  const kt_action *source = &problem->drives->action;
  if (source->moves)
    follow_filtered(source, plan);
  if (!source->has_forces || source->moves)
    return;
  kt_schedule *schedule = &plan->schedule;
  kt_step_limit *limits = schedule->limits;
  bool only_steady = is_only_steady(source, &plan->target);
  double phase = kt_phase_for(degree, digits + kt_plan_barrier_digits(problem)),
         delay = kt_plan_source_delay(problem);
  kt_step_limit changing = {phase / frequency_while_changing(problem, degree),
                            plan->target.pulse_level > 0 && !only_steady ? plan->target.burst
                                                                         : delay};
  /* A source that starts and ends smoothly sends no pulses but those of its time scale. */
  bool abrupt = source->abruptness > pow(10, -digits),
       quiet = !abrupt && !source->has_data && plan->target.pulse_level > 0;
  for (int way = OUTGOING; way <= INGOING && plan->target.pulse_level > 0; way++)
    limits[way].until =
        quiet ? 0 : limits[way].until + (abrupt && limits[way].until > 0 ? delay : 0);
  if (only_steady)
    limits[RINGING].until = delay;
  if (isinf(source->end))
    follow_for_ever(source, changing, phase / source->carrier, quiet, limits);
  else
    tighten(&limits[INGOING], changing);
  double first = ldexp(changing.step, -(int)fmax(ceil(log2(changing.step / schedule->first)), 0));
  schedule->first = quiet ? fmin(changing.step, limits[RINGING].step) : first;
  plan->origin = source->has_data ? 0 : source->start;
  if (abrupt) {
    schedule->first = step_between_switches(source->start - plan->origin,
                                            source->end - plan->origin, schedule->first);
    tighten(&limits[isinf(source->end) ? OUTGOING : INGOING],
            (kt_step_limit){schedule->first, delay});
  }
  /* A schedule counts from its first step. */
  for (int i = 0; i < KT_STEP_LIMITS; i++)
    limits[i].until = limits[i].until > 0 ? fmax(limits[i].until - plan->origin, DBL_MIN) : 0;
}
