/* Running a stepper: its sequence of steps, and the side steps to the times that a caller asks for.
 */
#include "stepper/stepper.h"
#include "support/environment.h"

#include <float.h>
#include <math.h>

/* Of the squared norm. Without a source the exact scalar field never grows by anything like this. A
 * spin weight may gain r^(2 |s|) on its way, which takes this factor again for each unit of s. */
static const double RUNAWAY = 1e16;

kt_status kt_stepper_check_idle(const kt_stepper *stepper) {
  KT_NOT_NULL(stepper);
  KT_REQUIRE(
      !stepper->running,
      "a stepper cannot be run or changed from its own callback; return nonzero to stop it first");
  return KT_OK;
}

static void notify(kt_stepper *stepper, kt_event event) {
  for (kt_hook *hook = stepper->hooks; hook; hook = hook->next)
    hook->notify(hook, event);
}

static void show(kt_stepper *stepper, kt_state *const *states) {
  for (int i = 0; i < stepper->options.states; i++) {
    kt_state_assign(stepper->shown[i], states[i]);
    stepper->seen[i] = stepper->shown[i]->revision;
  }
  stepper->lagging = false;
}

void kt_stepper_catch_up(kt_stepper *stepper) {
  if (stepper->lagging)
    show(stepper, stepper->anchor);
}

static bool was_written(const kt_stepper *stepper) {
  for (int i = 0; i < stepper->options.states; i++)
    if (stepper->seen[i] != stepper->shown[i]->revision)
      return true;
  return !stepper->started;
}

void kt_stepper_rebase(kt_stepper *stepper) {
  for (int i = 0; i < stepper->options.states; i++) {
    kt_state_assign(stepper->anchor[i], stepper->shown[i]);
    stepper->start_norms[i] = fmax(stepper->start_norms[i], kt_state_norm(stepper->shown[i]));
  }
  stepper->step.serial++;
  notify(stepper, KT_EVENT_REBASE);
}

kt_status kt_stepper_synchronise(kt_stepper *stepper) {
  kt_stepper_catch_up(stepper);
  if (!was_written(stepper))
    return KT_OK;
  for (int i = 1; i < stepper->options.states; i++)
    if (kt_state_time(stepper->shown[i]) != kt_state_time(stepper->layout))
      return KT_FAIL(KT_ERROR_MISMATCH,
                     "the states of one stepper must share their time, but have T = %s and %s",
                     KT_NUMBER(kt_state_time(stepper->layout)),
                     KT_NUMBER(kt_state_time(stepper->shown[i])));
  stepper->origin = stepper->layout->time;
  for (int i = 0; i < stepper->options.states; i++) {
    KT_TRY(kt_state_constrain(stepper->shown[i]));
    stepper->shown[i]->time = stepper->origin;
    stepper->seen[i] = stepper->shown[i]->revision;
    stepper->start_norms[i] = 0;
  }
  kt_stepper_rebase(stepper);
  stepper->started = true;
  return KT_OK;
}

/* With a source, the step grows only at the caller's word. */
static int doublings(const kt_stepper *stepper, double elapsed) {
  bool sourced = stepper->options.sourced || stepper->awaits_source;
  return !sourced || stepper->growth_given ? kt_schedule_doublings(&stepper->schedule, elapsed) : 0;
}

static big scheduled(const kt_stepper *stepper, double elapsed) {
  return kt_big_ldexp(kt_big_parameter(stepper->schedule.first), doublings(stepper, elapsed));
}

static double elapsed_at(const kt_stepper *stepper, big time) {
  return kt_big_double(big_sub(time, stepper->origin));
}

static big next_step(const kt_stepper *stepper) {
  return scheduled(stepper, elapsed_at(stepper, stepper->anchor[0]->time));
}

big kt_stepper_step_end(const kt_stepper *stepper) {
  return big_add(stepper->anchor[0]->time, next_step(stepper));
}

void kt_stepper_trace(kt_stepper *stepper, int state, const kt_probe *probe, kt_trace *trace) {
  kt_step taken = stepper->step;
  taken.from = stepper->next;
  taken.to = stepper->anchor;
  stepper->method->trace(stepper->engine, &taken, state, probe, trace);
}

double kt_stepper_step_size(const kt_stepper *stepper) {
  KT_ENTER();
  if (!stepper)
    return NAN;
  big step = was_written(stepper) ? scheduled(stepper, 0) : next_step(stepper);
  return kt_big_double(big_mul(step, stepper->op->background->M));
}

/* Computes `next` at the time `end`, within the step of `size` from the anchors. */
static kt_status compute(kt_stepper *stepper, big size, big part, big end) {
  stepper->step.size = size;
  stepper->step.part = part;
  stepper->step.forcing.spares_scri = stepper->hooks && stepper->op->modes->s != 0;
  double runaway = pow(RUNAWAY, 1 + abs(stepper->op->modes->s));
  KT_TRY(stepper->method->step(stepper->engine, &stepper->step));
  for (int i = 0; i < stepper->options.states; i++) {
    double norm = stepper->norms[i];
    stepper->next[i]->time = end;
    if (stepper->options.sourced)
      stepper->start_norms[i] = fmax(stepper->start_norms[i], isfinite(norm) ? norm : 0);
    if (!isfinite(norm) || norm > runaway * fmax(stepper->start_norms[i], DBL_MIN))
      return KT_FAIL(
          KT_ERROR_DIVERGED,
          "the field blew up at T = %s; use a smaller step, more dissipation or a finer grid",
          KT_NUMBER(kt_state_time(stepper->next[i])));
  }
  return KT_OK;
}

static kt_status full_step(kt_stepper *stepper, big size, big end) {
  KT_TRY(compute(stepper, size, size, end));
  notify(stepper, KT_EVENT_FULL_STEP);
  for (int i = 0; i < stepper->options.states; i++) {
    kt_state *done = stepper->next[i];
    stepper->next[i] = stepper->anchor[i];
    stepper->anchor[i] = done;
  }
  stepper->step.serial++;
  stepper->lagging = true;
  return KT_OK;
}

static kt_status side_step(kt_stepper *stepper, big size, big end) {
  KT_TRY(compute(stepper, size, big_sub(end, stepper->anchor[0]->time), end));
  notify(stepper, KT_EVENT_SIDE_STEP);
  show(stepper, stepper->next);
  return KT_OK;
}

static kt_status report(kt_stepper *stepper) {
  bool stop = false;
  if (stepper->observer_count > 0)
    kt_stepper_catch_up(stepper);
  for (size_t i = 0; i < stepper->observer_count; i++)
    stop |= stepper->observers[i].callback(stepper->layout, stepper->observers[i].user) != 0;
  const kt_state *latest = stepper->lagging ? stepper->anchor[0] : stepper->layout;
  if (stepper->monitor)
    stop |= stepper->monitor(kt_state_time(latest), stepper->monitor_user) != 0;
  if (stop)
    return KT_FAIL(KT_STOPPED, "a callback stopped the evolution at T = %s",
                   KT_NUMBER(kt_state_time(latest)));
  return was_written(stepper) ? kt_stepper_synchronise(stepper) : KT_OK;
}

/* Decimal steps add up to a decimal target only to the rounding of `big`. */
static bool precedes(big early, big late) {
  return big_less(kt_big_ldexp(late, -266), big_sub(late, early));
}

static kt_status walk(kt_stepper *stepper, big target) {
  const big first = kt_big_parameter(stepper->schedule.first);
  while (precedes((stepper->lagging ? stepper->anchor[0] : stepper->layout)->time, target)) {
    big now = stepper->anchor[0]->time;
    big size = kt_big_ldexp(first, doublings(stepper, elapsed_at(stepper, now))),
        end = big_add(now, size);
    KT_TRY(precedes(target, end) ? side_step(stepper, size, target)
                                 : full_step(stepper, size, end));
    KT_TRY(report(stepper));
  }
  return KT_OK;
}

static kt_status prepare(kt_stepper *stepper) {
  KT_TRY(kt_stepper_check_idle(stepper));
  KT_REQUIRE(!stepper->awaits_source, "the saved evolution had a source; give it again with "
                                      "kt_stepper_set_source(), or NULL for none");
  return kt_stepper_synchronise(stepper);
}

static kt_status check_reach(const kt_stepper *stepper, big time) {
  double reach = stepper->layout->grid->reach, mass = stepper->op->background->mass;
  KT_REQUIRE_OF("T", elapsed_at(stepper, time) <= reach * (1 + 1e-12),
                "T = %s is beyond T = %s, the latest that this grid was made for",
                KT_NUMBER(kt_big_double(time) * mass),
                KT_NUMBER((kt_big_double(stepper->origin) + reach) * mass));
  return KT_OK;
}

static kt_status run(kt_stepper *stepper, big target) {
  stepper->running = true;
  kt_status status = walk(stepper, target);
  stepper->running = false;
  kt_stepper_catch_up(stepper);
  return status;
}

kt_status kt_stepper_step(kt_stepper *stepper) {
  KT_ENTER();
  KT_TRY(prepare(stepper));
  KT_TRY(check_reach(stepper, stepper->layout->time));
  return run(stepper, kt_stepper_step_end(stepper));
}

kt_status kt_stepper_advance(kt_stepper *stepper, double T) {
  KT_ENTER();
  KT_TRY(prepare(stepper));
  big target;
  KT_TRY(kt_background_time(stepper->op->background, "T", T, &target));
  double now = kt_state_time(stepper->layout);
  KT_REQUIRE_OF("T", T >= now * (1 - 4 * DBL_EPSILON),
                "T = %s is in the past; it must be at least the state's time, %s", KT_NUMBER(T),
                KT_NUMBER(now));
  KT_TRY(check_reach(stepper, target));
  return run(stepper, target);
}

kt_status kt_stepper_replay(kt_stepper *stepper) {
  KT_TRY(prepare(stepper));
  if (big_equal(stepper->anchor[0]->time, stepper->layout->time))
    return KT_OK;
  stepper->running = true;
  kt_status status = side_step(stepper, next_step(stepper), stepper->layout->time);
  stepper->running = false;
  return status;
}
