/** @file
 * Time evolution, by either engine.
 */
#ifndef KERRTAIL_STEPPER_H
#define KERRTAIL_STEPPER_H

#include <kerrtail/operator.h>
#include <kerrtail/state.h>

#ifdef __cplusplus
extern "C" {
#endif

#define KT_MAX_THREADS 256 /**< The most threads of a stepper. */
#define KT_MAX_STATES 1024 /**< The most states of a stepper. */
#define KT_MAX_STAGES 24   /**< The most Radau stages. */

/** Evolves one or more states in place.
 *
 * A stepper keeps to its own sequence of steps and reaches a time between two of them on the side,
 * so results do not depend on where the caller pauses. Writing to a state starts a new evolution
 * from what the states then hold. */
typedef struct kt_stepper kt_stepper;

/** Looks at the first state after a step. Returns 0, or any other value to stop. */
typedef int (*kt_observer_callback)(const kt_state *state, void *user);

/** Hears the time after a step, while the states may lag behind. Returns 0, or any other value to
 * stop. */
typedef int (*kt_monitor_callback)(double T, void *user);

/** Gives the mode `l` of S in A psi_TT = B psi + C psi_T + S, the equation in T/M, at `count`
 * radii. `re` and `im` start as zero. The element engine may ask for times up to one step past the
 * target. Returns 0, or any other value to fail. */
typedef int (*kt_source_callback)(double T, int l, const double *R, double *re, double *im,
                                  size_t count, void *user);

/** Makes a stepper for `state`, with the engine of the state's grid. */
KT_API kt_status kt_stepper_create(const kt_operator *op, kt_state *state, kt_stepper **stepper);

/** Releases a stepper. */
KT_API void kt_stepper_free(kt_stepper *stepper);

/** Evolves a further state on the same steps and factorisations. It has the grid, modes, precision
 * and time of the first. */
KT_API kt_status kt_stepper_add_state(kt_stepper *stepper, kt_state *state);

/** Sets the step in T: the only one for finite differences, which refuse an unstable one, and the
 * first for elements. */
KT_API kt_status kt_stepper_set_step(kt_stepper *stepper, double step);

/** Returns the size of the next full step. */
KT_API double kt_stepper_step_size(const kt_stepper *stepper);

/** Finite differences: sets the Kreiss-Oliger strength sigma, from 0 to 1 (default 0.02). */
KT_API kt_status kt_stepper_set_dissipation(kt_stepper *stepper, double sigma);

/** Elements: sets the number of Radau stages, an even number from 2 to KT_MAX_STAGES. */
KT_API kt_status kt_stepper_set_stages(kt_stepper *stepper, int stages);

/** Elements: doubles the step whenever that leaves `steps` for each doubling of the elapsed time,
 * in place of the grid's own schedule. With 0 the step never grows. */
KT_API kt_status kt_stepper_set_steps_per_octave(kt_stepper *stepper, int steps);

/** Sets the number of threads (default 1). Results do not depend on it. */
KT_API kt_status kt_stepper_set_threads(kt_stepper *stepper, int threads);

/** Returns how many threads this process should use: the least of its affinity mask, its cgroup's
 * quota, OMP_NUM_THREADS and KT_MAX_THREADS. */
KT_API int kt_allowed_cores(void);

/** Uses no kernels wider than `cap`. */
KT_API kt_status kt_stepper_set_isa(kt_stepper *stepper, kt_isa cap);

/** Returns the family of kernels in use. */
KT_API kt_isa kt_stepper_isa(const kt_stepper *stepper);

/** Sets the source of all states, or none with NULL. With a source the step of the element engine
 * grows only if kt_stepper_set_steps_per_octave() says so. */
KT_API kt_status kt_stepper_set_source(kt_stepper *stepper, kt_source_callback source, void *user);

/** Calls `observer` after every step, and at the target of an advance. */
KT_API kt_status kt_stepper_add_observer(kt_stepper *stepper, kt_observer_callback observer,
                                         void *user);

/** Removes an observer that was added with the same `user`. */
KT_API kt_status kt_stepper_remove_observer(kt_stepper *stepper, kt_observer_callback observer,
                                            void *user);

/** Sets the monitor, or none with NULL. Unlike an observer, it costs no copy of the states. */
KT_API kt_status kt_stepper_set_monitor(kt_stepper *stepper, kt_monitor_callback monitor,
                                        void *user);

/** Advances to the end of the next step. */
KT_API kt_status kt_stepper_step(kt_stepper *stepper);

/** Advances to exactly `T`. On KT_STOPPED or a failure, the states hold the last good step. */
KT_API kt_status kt_stepper_advance(kt_stepper *stepper, double T);

/** Finite differences: writes the derivative in T of `state`, with dissipation and source, into
 * `rate`. They are two different states, of the stepper's grid, modes and precision. */
KT_API kt_status kt_stepper_rhs(kt_stepper *stepper, const kt_state *state, kt_state *rate);

#ifdef __cplusplus
}
#endif

#endif
