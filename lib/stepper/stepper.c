/* Making and configuring a stepper. */
#include "stepper/stepper.h"

#include "number/variant.h"
#include "stepper/finite_difference/engine.h"
#include "support/environment.h"

#include <math.h>
#include <string.h>

static const double DEFAULT_SIGMA = 0.02;

kt_status kt_check_operator_fits(const kt_operator *op, const kt_state *state) {
  KT_NOT_NULL(op);
  KT_NOT_NULL(state);
  KT_TRY(kt_check_same_background(op->background, state->grid->background));
  return kt_check_same_modes(op->modes, state->modes);
}

kt_status kt_check_step(const kt_background *background, double step) {
  return kt_check_real("step", step, fmax(1e-12 * background->mass, DBL_MIN),
                       fmin(KT_MAX_T * background->mass, DBL_MAX));
}

kt_status kt_check_stages(int stages) {
  KT_REQUIRE_OF("stages", stages >= 2 && stages <= KT_MAX_STAGES && stages % 2 == 0,
                "stages = %d must be an even number from 2 to %d", stages, KT_MAX_STAGES);
  return KT_OK;
}

static bool is_explicit(const kt_stepper *stepper) {
  return stepper->method == &kt_finite_difference_engine;
}

static kt_status check_engine(const kt_stepper *stepper, const kt_engine *method,
                              const char *feature) {
  KT_TRY(kt_stepper_check_idle(stepper));
  if (stepper->method != method)
    return KT_FAIL_OF("stepper", KT_ERROR_UNAVAILABLE, "%s belongs to the %s engine only", feature,
                      is_explicit(stepper) ? "element" : "finite-difference");
  return KT_OK;
}

kt_status kt_stepper_configure(kt_stepper *stepper, kt_engine_options options) {
  const kt_engine_options *old = &stepper->options;
  if (stepper->engine && old->states == options.states && old->threads == options.threads &&
      old->stages == options.stages && old->isa == options.isa && old->sourced == options.sourced &&
      old->rotation == options.rotation)
    return KT_OK;
  void *engine = NULL;
  kt_pool *pool = NULL;
  kt_status status = stepper->method->create(stepper->op, stepper->layout, &options, &engine);
  KT_THEN(status, kt_pool_create(options.threads, options.may_have_fewer, &pool));
  if (status != KT_OK) {
    stepper->method->destroy(engine);
    return status;
  }
  stepper->method->destroy(stepper->engine);
  kt_pool_free(stepper->step.pool);
  stepper->engine = engine;
  stepper->step.pool = pool;
  stepper->options = options;
  return KT_OK;
}

static kt_status take_states(kt_stepper *stepper, kt_state *const *states, int count,
                             kt_engine_options options) {
  const kt_state *like = stepper->layout;
  int first = options.states;
  options.states += count;
  kt_status status =
      kt_check_memory((3.0 * options.states + 1) *
                      kt_state_bytes(like->grid->points, like->modes, like->precision));
  for (int i = first; i < options.states; i++) {
    KT_THEN(status, kt_state_create(like->grid, like->modes, like->precision, &stepper->anchor[i]));
    KT_THEN(status, kt_state_create(like->grid, like->modes, like->precision, &stepper->next[i]));
  }
  KT_THEN(status, kt_stepper_configure(stepper, options));
  for (int i = first; i < options.states; i++) {
    if (status == KT_OK) {
      stepper->shown[i] = kt_retain(states[i - first]);
      stepper->started = false;
    } else {
      kt_state_free(stepper->anchor[i]);
      kt_state_free(stepper->next[i]);
      stepper->anchor[i] = stepper->next[i] = NULL;
    }
  }
  return status;
}

kt_status kt_stepper_create_many(const kt_operator *op, kt_state *const *states, int count,
                                 kt_stepper **stepper) {
  kt_stepper *self;
  KT_TRY(KT_NEW(self, 1));
  self->op = kt_retain(op);
  self->layout = states[0];
  self->method =
      states[0]->grid->method == KT_METHOD_FD ? &kt_finite_difference_engine : &kt_element_engine;
  self->schedule = states[0]->grid->default_steps;
  self->step = (kt_step){
      .from = self->anchor, .to = self->next, .norms = self->norms, .sigma = DEFAULT_SIGMA};
  if (is_explicit(self))
    self->schedule.first = kt_fd_steps_for(states[0], DEFAULT_SIGMA).usual;
  kt_engine_options options = {.threads = 1,
                               .stages = self->schedule.stages,
                               .isa = kt_variant_isa(states[0]->precision, KT_ISA_AUTO)};
  kt_status status = take_states(self, states, count, options);
  if (status == KT_OK)
    *stepper = self;
  else
    kt_stepper_free(self);
  return status;
}

kt_status kt_stepper_create(const kt_operator *op, kt_state *state, kt_stepper **stepper) {
  KT_ENTER();
  KT_OUTPUT(stepper);
  KT_TRY(kt_check_operator_fits(op, state));
  return kt_stepper_create_many(op, &state, 1, stepper);
}

kt_status kt_stepper_create_narrower(const kt_stepper *stepper, kt_precision precision,
                                     kt_stepper **narrower) {
  int count = stepper->options.states;
  kt_state *states[KT_MAX_STATES] = {NULL};
  kt_status status = kt_state_create_narrower(stepper->anchor[0], precision, &states[0]);
  for (int i = 1; i < count; i++)
    KT_THEN(status, kt_state_create_narrower(stepper->anchor[i], precision, &states[i]));
  KT_THEN(status, kt_stepper_create_many(stepper->op, states, count, narrower));
  for (int i = 0; i < count; i++)
    kt_state_free(states[i]);
  KT_TRY(status);
  kt_stepper *self = *narrower;
  self->schedule = stepper->schedule;
  self->growth_given = stepper->growth_given;
  self->step.forcing = stepper->step.forcing;
  self->origin = stepper->origin;
  self->started = true;
  for (int i = 0; i < count; i++) {
    self->seen[i] = self->shown[i]->revision;
    self->start_norms[i] = stepper->start_norms[i];
  }
  kt_stepper_rebase(self);
  return kt_stepper_configure(self, stepper->options);
}

void kt_stepper_free(kt_stepper *stepper) {
  if (!kt_release(stepper))
    return;
  kt_pool_free(stepper->step.pool);
  stepper->method->destroy(stepper->engine);
  for (int i = 0; i < stepper->options.states; i++) {
    kt_state_free(stepper->shown[i]);
    kt_state_free(stepper->anchor[i]);
    kt_state_free(stepper->next[i]);
  }
  kt_operator_free(stepper->op);
  kt_dealloc(stepper->observers);
  kt_dealloc(stepper);
}

kt_status kt_stepper_add_state(kt_stepper *stepper, kt_state *state) {
  KT_ENTER();
  KT_TRY(kt_stepper_check_idle(stepper));
  KT_NOT_NULL(state);
  KT_TRY(kt_check_same_layout(stepper->layout, state));
  KT_CHECK_INT_AS("state", "the number of states", stepper->options.states + 1, 1, KT_MAX_STATES);
  for (int i = 0; i < stepper->options.states; i++)
    KT_REQUIRE(stepper->shown[i] != state,
               "the stepper already evolves this state; add a copy instead");
  return take_states(stepper, &state, 1, stepper->options);
}

kt_status kt_stepper_find_state(const kt_stepper *stepper, const kt_state *state, int *index) {
  KT_NOT_NULL(state);
  for (*index = 0; *index < stepper->options.states; ++*index)
    if (stepper->shown[*index] == state)
      return KT_OK;
  return KT_FAIL(KT_ERROR_MISMATCH, "the state is not one that this stepper evolves");
}

static kt_status check_stable(const kt_stepper *stepper, double step, double sigma) {
  double mass = stepper->op->background->mass,
         limit = kt_fd_steps_for(stepper->layout, sigma).limit;
  KT_REQUIRE_OF("step", step <= limit,
                "step = %s is unstable on this grid with dissipation %s; it must be at most %.4g",
                KT_NUMBER(step * mass), KT_NUMBER(sigma), 0.999 * limit * mass);
  return KT_OK;
}

kt_status kt_stepper_set_step(kt_stepper *stepper, double step) {
  KT_ENTER();
  KT_TRY(kt_stepper_check_idle(stepper));
  double mass = stepper->op->background->mass;
  KT_TRY(kt_check_step(stepper->op->background, step));
  if (is_explicit(stepper))
    KT_TRY(check_stable(stepper, step / mass, stepper->step.sigma));
  stepper->schedule.first = step / mass;
  stepper->step_given = true;
  kt_stepper_rebase(stepper);
  return KT_OK;
}

kt_status kt_stepper_set_dissipation(kt_stepper *stepper, double sigma) {
  KT_ENTER();
  KT_TRY(check_engine(stepper, &kt_finite_difference_engine, "dissipation"));
  KT_TRY(kt_check_real("dissipation", sigma, 0, 1));
  if (stepper->step_given)
    KT_TRY(check_stable(stepper, stepper->schedule.first, sigma));
  else
    stepper->schedule.first = kt_fd_steps_for(stepper->layout, sigma).usual;
  stepper->step.sigma = sigma;
  kt_stepper_rebase(stepper);
  return KT_OK;
}

kt_status kt_stepper_set_stages(kt_stepper *stepper, int stages) {
  KT_ENTER();
  KT_TRY(check_engine(stepper, &kt_element_engine, "the number of stages"));
  KT_TRY(kt_check_stages(stages));
  kt_engine_options options = stepper->options;
  options.stages = stages;
  KT_TRY(kt_stepper_configure(stepper, options));
  stepper->schedule.stages = stages;
  kt_stepper_rebase(stepper);
  return KT_OK;
}

kt_status kt_stepper_set_steps_per_octave(kt_stepper *stepper, int steps) {
  KT_ENTER();
  KT_TRY(check_engine(stepper, &kt_element_engine, "a growing step"));
  KT_CHECK_INT("steps per octave", steps, 0, KT_MOST_PER_OCTAVE);
  stepper->schedule.per_octave = steps;
  memset(stepper->schedule.limits, 0, sizeof stepper->schedule.limits);
  stepper->growth_given = true;
  kt_stepper_rebase(stepper);
  return KT_OK;
}

kt_status kt_stepper_set_threads(kt_stepper *stepper, int threads) {
  KT_ENTER();
  KT_TRY(kt_stepper_check_idle(stepper));
  KT_CHECK_INT("threads", threads, 1, KT_MAX_THREADS);
  kt_engine_options options = stepper->options;
  options.threads = threads;
  return kt_stepper_configure(stepper, options);
}

kt_status kt_stepper_set_isa(kt_stepper *stepper, kt_isa cap) {
  KT_ENTER();
  KT_TRY(kt_stepper_check_idle(stepper));
  KT_CHECK_INT("isa", (int)cap, KT_ISA_AUTO, KT_ISA_AVX512);
  kt_engine_options options = stepper->options;
  options.isa = kt_variant_isa(stepper->layout->precision, cap);
  return kt_stepper_configure(stepper, options);
}

kt_isa kt_stepper_isa(const kt_stepper *stepper) {
  return stepper ? stepper->options.isa : KT_ISA_AUTO;
}

kt_status kt_stepper_set_forcing(kt_stepper *stepper, kt_forcing forcing) {
  kt_engine_options options = stepper->options;
  options.sourced = forcing.evaluate != NULL;
  KT_TRY(kt_stepper_configure(stepper, options));
  stepper->step.forcing = forcing;
  if (!stepper->awaits_source || !options.sourced)
    kt_stepper_rebase(stepper);
  stepper->awaits_source = false;
  return KT_OK;
}

kt_status kt_stepper_set_source(kt_stepper *stepper, kt_source_callback source, void *user) {
  KT_ENTER();
  KT_TRY(kt_stepper_check_idle(stepper));
  return kt_stepper_set_forcing(stepper, kt_forcing_of_callback(source, user));
}

kt_status kt_stepper_add_observer(kt_stepper *stepper, kt_observer_callback observer, void *user) {
  KT_TRY(kt_stepper_check_idle(stepper));
  KT_NOT_NULL(observer);
  size_t count = stepper->observer_count;
  kt_observer *observers = kt_grow(stepper->observers, count, count + 1, sizeof *observers);
  if (!observers)
    return KT_ERROR_MEMORY;
  observers[stepper->observer_count++] = (kt_observer){observer, user};
  stepper->observers = observers;
  return KT_OK;
}

kt_status kt_stepper_remove_observer(kt_stepper *stepper, kt_observer_callback observer,
                                     void *user) {
  KT_TRY(kt_stepper_check_idle(stepper));
  for (size_t i = 0; i < stepper->observer_count; i++) {
    kt_observer *entry = &stepper->observers[i];
    if (entry->callback == observer && entry->user == user) {
      memmove(entry, entry + 1, (--stepper->observer_count - i) * sizeof *entry);
      return KT_OK;
    }
  }
  return KT_FAIL_OF("observer", KT_ERROR_ARGUMENT,
                    "the stepper has no such observer with this user pointer");
}

kt_status kt_stepper_set_monitor(kt_stepper *stepper, kt_monitor_callback monitor, void *user) {
  KT_TRY(kt_stepper_check_idle(stepper));
  stepper->monitor = monitor;
  stepper->monitor_user = user;
  return KT_OK;
}

void kt_stepper_add_hook(kt_stepper *stepper, kt_hook *hook) {
  kt_hook **link = &stepper->hooks;
  while (*link)
    link = &(*link)->next;
  *link = hook;
}

void kt_stepper_remove_hook(kt_stepper *stepper, const kt_hook *hook) {
  for (kt_hook **link = &stepper->hooks; *link; link = &(*link)->next)
    if (*link == hook) {
      *link = hook->next;
      return;
    }
}

kt_status kt_stepper_rhs(kt_stepper *stepper, const kt_state *state, kt_state *rate) {
  KT_ENTER();
  KT_TRY(check_engine(stepper, &kt_finite_difference_engine, "the right-hand side"));
  KT_NOT_NULL(state);
  KT_NOT_NULL(rate);
  KT_REQUIRE(state != rate, "state and rate must be two different states");
  KT_TRY(kt_check_same_layout(stepper->layout, state));
  KT_TRY(kt_check_same_layout(stepper->layout, rate));
  stepper->running = true;
  kt_status status = kt_fd_rhs(stepper->engine, &stepper->step, state, rate);
  stepper->running = false;
  return status;
}
