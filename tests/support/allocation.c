/* Fails each of the library's allocations in turn. The linker sends them here. */
#include "run/runs.h"

#include <errno.h>

static _Thread_local long countdown, live;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names. */
int __real_posix_memalign(void **memory, size_t alignment, size_t size);

int __wrap_posix_memalign(void **memory, size_t alignment, size_t size) {
  if (countdown > 0 && --countdown == 0)
    return ENOMEM;
  live++;
  return __real_posix_memalign(memory, alignment, size);
}

void __real_free(void *memory);

void __wrap_free(void *memory) {
  live -= memory != NULL;
  __real_free(memory);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

#define THEN(call) (status = status == KT_OK ? (call) : status)

static int observe(const kt_state *state, void *user) { return state == user; }

static int source(double T, int l, const double *R, double *re, double *im, size_t count,
                  void *user) {
  (void)l, (void)R, (void)user;
  re[count - 1] = im[0] = T;
  return 0;
}

static kt_status compose(bool elements) {
  setup it = {0};
  kt_series *series = NULL;
  kt_state *copy = NULL;
  kt_flux *flux = NULL;
  kt_balance *balance = NULL;
  kt_checkpoint *checkpoint = NULL;
  double values[4];
  kt_status status = kt_background_create(1, 0.5, &it.background);
  THEN(kt_modes_create(1, KT_PARITY_BOTH, 2, &it.modes));
  THEN(kt_series_create(0.1, 1e-3, &series));
  THEN(kt_operator_create(it.background, it.modes, NULL, series, &it.op));
  THEN(kt_operator_inverse(it.op, 0.9, values, 4));
  THEN(kt_data_create_from_arrays(1, (double[]){0.5, 1}, (double[]){1, 2}, NULL, NULL, NULL, 2,
                                  &it.data));
  THEN(kt_data_add(it.data, it.data));
  THEN(elements ? kt_grid_create_elements(it.background, (double[]){0.59, 0.8, 1}, 3, 6, &it.grid)
                : kt_grid_create_uniform(it.background, 16, KT_AUTO, &it.grid));
  THEN(kt_state_create(it.grid, it.modes, KT_PRECISION_DOUBLE, &it.state));
  THEN(kt_state_set_data(it.state, it.data));
  THEN(kt_state_create_copy(it.state, &copy));
  THEN(kt_stepper_create(it.op, it.state, &it.stepper));
  THEN(elements ? kt_stepper_set_stages(it.stepper, 2) : KT_OK);
  THEN(kt_stepper_add_state(it.stepper, copy));
  THEN(kt_stepper_set_threads(it.stepper, 2));
  THEN(kt_stepper_set_source(it.stepper, source, NULL));
  THEN(kt_stepper_add_observer(it.stepper, observe, NULL));
  THEN(kt_flux_create(it.stepper, copy, 0.9, &flux));
  THEN(kt_balance_create(it.stepper, it.state, 0.7, 1, &balance));
  THEN(kt_stepper_step(it.stepper));
  THEN(kt_operator_flux(it.op, it.state, KT_ENERGY, 1, values));
  THEN(kt_checkpoint_save(it.stepper, scratch_path("saved")));
  THEN(kt_checkpoint_load(scratch_path("saved"), &checkpoint));
  /* Whatever failed, a stepper that was made still works. */
  if (it.stepper && status != KT_OK)
    OK(kt_stepper_step(it.stepper));
  kt_checkpoint_free(checkpoint);
  kt_balance_free(balance);
  kt_flux_free(flux);
  kt_state_free(copy);
  kt_series_free(series);
  release(&it);
  return status;
}

static kt_status use_result(const kt_result *result) {
  kt_result *rows = NULL;
  kt_signal *signal = NULL;
  kt_status status = kt_result_select(result, 0, 0, "scri", &rows);
  THEN(kt_result_write(rows, scratch_path("rows.csv")));
  THEN(kt_result_part(result, "history") ? kt_result_signal(result, 0, 0, "scri", &signal) : KT_OK);
  kt_signal_free(signal);
  kt_result_free(rows);
  return status;
}

static kt_status measure(int which) {
  kt_run *run = NULL;
  kt_result *result = NULL;
  const double T = 0.5, R = KT_SCRI;
  kt_status status = kt_run_create(1, 0, 0, &run);
  THEN(kt_run_set_paper_data(run, 4, 0));
  THEN(kt_run_set_method(run, which == 0 ? KT_METHOD_ELEMENTS : KT_METHOD_FD));
  THEN(kt_run_set_cells(run, which == 0 ? 3 : which == 5 ? 64 : 16));
  THEN(kt_run_set_tolerance(run, which == 0 ? 0.1 : KT_AUTO));
  THEN(kt_run_set_precision(run, which == 0 ? KT_PRECISION_DD : KT_PRECISION_DOUBLE));
  THEN(kt_run_set_modes(run, which == 5 ? 3 : 1));
  THEN(kt_run_set_slices(run, 2));
  THEN(kt_run_set_note(run, "note"));
  THEN(kt_run_set_checkpoint(run, which == 1 ? scratch_path("run") : NULL, KT_AUTO));
  THEN(which == 0   ? kt_run_evolve(run, &T, 1, &R, 1, &result)
       : which == 1 ? kt_run_balance(run, &T, 1, &result)
       : which == 2 ? kt_run_density(run, &T, 1, &R, 1, &result)
       : which == 3 ? kt_run_tail(run, T, NULL, 0, &R, 1, &result)
       : which == 4 ? kt_run_ringdown(run, KT_AUTO, 8, NULL, 0, &R, 1, &result)
                    : kt_run_tables(run, 0.01, 4, &result));
  THEN(which == 1 ? kt_run_resume(run, scratch_path("run")) : KT_OK);
  THEN(which == 0 || which == 3 ? use_result(result) : KT_OK);
  kt_result_free(result);
  kt_run_free(run);
  return status;
}

static int charge(double T, int l, const double *r, double *re, double *im, size_t count,
                  void *user) {
  (void)l, (void)r, (void)user;
  for (size_t i = 0; i < count; i++) {
    re[i] = T;
    im[i] = 0;
  }
  return 0;
}

enum { FROM_FILE, CARRIED, IMPULSE, CHARGES, ORBIT, CONSTANTS, RADIATION, SPECTRUM, PROBLEMS };

static kt_status pose(int which) {
  kt_run *run = NULL;
  kt_data *data = NULL;
  kt_source *driver = NULL;
  kt_result *result = NULL;
  const double T = 0.5, R = KT_SCRI;
  kt_status status = kt_run_create(1, 0, 0, &run);
  THEN(which == FROM_FILE ? kt_data_create_from_file(0, TEST_DATA "/columns/clean.csv", &data)
                          : kt_data_create_gaussian(which == RADIATION ? 2 : 0, 6, 0.5, &data));
  THEN(kt_run_set_data(run, data));
  THEN(kt_run_set_spin_weight(run, which == RADIATION ? -2 : 0));
  THEN(kt_run_set_tolerance(run, 0.1));
  THEN(kt_run_set_modes(run, 1));
  THEN(kt_run_set_derivative(run, which == FROM_FILE));
  THEN(kt_run_set_initial_slice(run, which == CARRIED || which == IMPULSE));
  THEN(which == CHARGES ? kt_source_create(&(int){0}, 1, 3, 4, 0, 1, 1, charge, NULL, &driver)
       : which == ORBIT ? kt_source_create_orbit(6, &driver)
                        : KT_OK);
  THEN(kt_run_set_source(run, driver));
  THEN(which == IMPULSE               ? kt_run_tail(run, 100, NULL, 0, &R, 1, &result)
       : which == SPECTRUM            ? kt_run_scatter(run, &T, 1, NULL, 0, &result)
       : which == CONSTANTS           ? kt_run_constants(run, &T, 1, NULL, 0, &result)
       : driver || which == RADIATION ? kt_run_balance(run, &T, 1, &result)
                                      : kt_run_evolve(run, &(double){0}, 1, &R, 1, &result));
  kt_result_free(result);
  kt_source_free(driver);
  kt_data_free(data);
  kt_run_free(run);
  return status;
}

/* Enough samples to be thinned. */
static kt_status fit_file(void) {
  kt_signal *signal = NULL;
  kt_ringdown *fit = NULL;
  kt_result *result = NULL;
  double start = NAN, end = NAN;
  kt_status status = kt_signal_create_from_columns(scratch_path("wave"), "t,2,3", &signal);
  THEN(kt_ringdown_choose_window(signal, &start, &end));
  THEN(kt_ringdown_create(signal, signal, start, end, &fit));
  THEN(kt_result_create_from_ringdown(fit, &result));
  kt_result_free(result);
  kt_ringdown_free(fit);
  kt_signal_free(signal);
  return status;
}

static void write_wave(void) {
  FILE *file = fopen(scratch_path("wave"), "w");
  fputs("t re im\n", file);
  for (int i = 0; i < 320; i++)
    fprintf(file, "%d %.3f %.3f\n", i, exp(-0.01 * i) * cos(i), exp(-0.01 * i) * sin(i));
  fclose(file);
}

static kt_status call_without_point(int which) {
  return which < 2              ? compose(which)
         : which < 8            ? measure(which - 2)
         : which < 8 + PROBLEMS ? pose(which - 8)
                                : fit_file();
}

/* Fails the allocation after the first `spared`. False if the call does not make that many. */
static bool fail_after(long spared, kt_status (*call)(int), int which) {
  countdown = spared + 1;
  live = 0;
  kt_status status = call(which);
  long leaked = live;
  bool failed = countdown == 0;
  countdown = 0;
  FAILS(status, failed ? KT_ERROR_MEMORY : KT_OK, failed ? "memory" : NULL);
  ck_assert_int_eq(leaked, 0);
  return failed;
}

TESTS(every_failure_is_reported_and_leaks_nothing, 9 + PROBLEMS) {
  long tried = 0;
  write_wave(); /* Check also frees memory of its own the first time that it gives a path. */
  /* The tables repeat the allocations of a tail many times over, a ringdown those of a fit, and the
   * rest those of an evolution. */
  int stride = _i >= 6 && _i != 8 + SPECTRUM ? CASES(1, 97, 199) : _i < 3 ? CASES(1, 5, 11) : 1;
  for (bool failed = true; failed; tried += stride)
    failed = fail_after(tried, call_without_point, _i);
  ck_assert_int_gt(tried, 30);
}

TESTS(so_is_every_failure_with_a_point, POINT_CALLS) {
  long tried = 0;
  /* Later allocations repeat for each step or harmonic. */
  for (bool failed = true; failed; tried += 1 + tried / CASES(200, 3, 1))
    failed = fail_after(tried, call_with_point, _i);
  ck_assert_int_gt(tried, 30);
}

TESTS(so_is_every_failure_with_quasinormal_modes, MODE_CALLS) {
  long tried = 0;
  for (bool failed = true; failed;
       tried += _i == REMNANT_OF_SIGNAL ? CASES(1, 13, 29) : UNLESS_SANITIZED(1, 3))
    failed = fail_after(tried, call_with_modes, _i);
  ck_assert_int_gt(tried, 20);
}
