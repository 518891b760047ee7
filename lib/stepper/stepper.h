/* The stepper inside the library. Times are in units of M. */
#ifndef KT_STEPPER_STEPPER_H
#define KT_STEPPER_STEPPER_H

#include "stepper/engine.h"

typedef enum {
  KT_EVENT_FULL_STEP, /* The latest step is kept. */
  KT_EVENT_SIDE_STEP, /* It only leads to the time shown, and replaces any earlier side step. */
  KT_EVENT_REBASE     /* The sequence of steps starts anew from the time shown. */
} kt_event;

/* Lets the layers above follow the steps. The owner removes a hook before freeing it. */
typedef struct kt_hook {
  struct kt_hook *next;
  void (*notify)(struct kt_hook *hook, kt_event event);
} kt_hook;

typedef struct {
  kt_observer_callback callback;
  void *user;
} kt_observer;

/* The caller's states are `shown`. The evolution itself goes from `anchor` to `next`, which then
 * swap; a time between two steps is reached from `anchor` and shown, but not continued from. */
struct kt_stepper {
  kt_references references;
  kt_operator *op;
  const kt_engine *method;
  void *engine;
  kt_engine_options options;
  kt_schedule schedule;
  bool step_given, growth_given;
  bool awaits_source; /* Loaded from a file that had one. */

  kt_state *layout; /* The first state. */
  kt_state *shown[KT_MAX_STATES], *anchor[KT_MAX_STATES], *next[KT_MAX_STATES];
  unsigned long
      seen[KT_MAX_STATES]; /* The revision of each shown state when it was last in step. */
  double start_norms[KT_MAX_STATES], norms[KT_MAX_STATES];
  bool started; /* The anchors continue the shown states. */
  bool lagging; /* The anchors are ahead of the shown states. */
  bool running;
  big origin; /* When the caller last wrote to a state. */
  kt_step step;

  kt_hook *hooks;
  kt_observer *observers;
  size_t observer_count;
  kt_monitor_callback monitor;
  void *monitor_user;
};

/* For states that are known to fit the operator and each other. */
kt_status kt_stepper_create_many(const kt_operator *op, kt_state *const *states, int count,
                                 kt_stepper **stepper);

/* Rebuilds the engine. A failure changes nothing. */
kt_status kt_stepper_configure(kt_stepper *stepper, kt_engine_options options);

/* As kt_stepper_set_source(). */
kt_status kt_stepper_set_forcing(kt_stepper *stepper, kt_forcing forcing);

/* Refuses NULL, and a call from one of the stepper's own callbacks. */
kt_status kt_stepper_check_idle(const kt_stepper *stepper);

/* Makes the shown states current. */
void kt_stepper_catch_up(kt_stepper *stepper);

/* The same, and takes up what the caller has written to them. */
kt_status kt_stepper_synchronise(kt_stepper *stepper);

/* Continues from the shown states, as a change of the scheme requires. */
void kt_stepper_rebase(kt_stepper *stepper);

/* Repeats the side step to the time shown, if there is one, so that the hooks hear of it. */
kt_status kt_stepper_replay(kt_stepper *stepper);

/* When the step that is under way, or else the next, ends. */
big kt_stepper_step_end(const kt_stepper *stepper);

/* After a full step, and before the next side step: the field at one radius during that step. */
void kt_stepper_trace(kt_stepper *stepper, int state, const kt_probe *probe, kt_trace *trace);

/* The states at the start of that step. */
static inline const kt_state *kt_stepper_previous(const kt_stepper *stepper, int state) {
  return stepper->next[state];
}

/* At the end of a full step: a stepper that goes on from there with fewer limbs. The caller frees
 * it, after a failure too. */
kt_status kt_stepper_create_narrower(const kt_stepper *stepper, kt_precision precision,
                                     kt_stepper **narrower);

kt_status kt_stepper_find_state(const kt_stepper *stepper, const kt_state *state, int *index);
void kt_stepper_add_hook(kt_stepper *stepper, kt_hook *hook);
void kt_stepper_remove_hook(kt_stepper *stepper, const kt_hook *hook);

enum { KT_MOST_PER_OCTAVE = 1000000 };

kt_status kt_check_step(const kt_background *background, double step);
kt_status kt_check_stages(int stages);
kt_status kt_check_operator_fits(const kt_operator *op, const kt_state *state);

#endif
