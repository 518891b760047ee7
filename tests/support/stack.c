/* Calls on a thread with little stack. What they leave of a pattern shows how much they took. */
#include "run/runs.h"

#include <pthread.h>
#include <sys/mman.h>

enum { PROMISED = 48 << 10, STACK_BYTES = 4 << 20, PATTERN = 0xa5 };

enum {
  EVOLVE,
  DIFFERENCES,
  DERIVATIVE,
  TAIL,
  IMPULSE,
  CARRIED,
  CONSTANTS,
  RADIATION,
  ORBIT,
  RINGDOWN,
  REMNANT,
  SPECTRUM,
  FILES,
  CALLS
};

static kt_run *run_for(int which) {
  kt_run *run;
  kt_data *data;
  kt_source *orbit = NULL;
  OK(kt_run_create(1, 0.5, which == ORBIT, &run));
  OK(which == FILES ? kt_data_create_from_file(0, TEST_DATA "/columns/clean.csv", &data)
                    : kt_data_create_gaussian(which == RADIATION ? 2 : 0, 6, 0.5, &data));
  OK(which == ORBIT ? kt_source_create_orbit(6, &orbit) : kt_run_set_data(run, data));
  OK(kt_run_set_source(run, orbit));
  OK(kt_run_set_spin_weight(run, which == RADIATION || which == SPECTRUM ? -2 : 0));
  bool is_fd = which == DIFFERENCES || which == RINGDOWN || which == REMNANT;
  OK(kt_run_set_tolerance(run, is_fd ? KT_AUTO : 0.1));
  OK(kt_run_set_cells(run, is_fd ? 64 : KT_AUTO));
  OK(kt_run_set_precision(run, which <= DERIVATIVE ? KT_PRECISION_QD : KT_PRECISION_AUTO));
  OK(kt_run_set_modes(run, which == ORBIT || which == SPECTRUM ? KT_AUTO : 2));
  OK(kt_run_set_isa(run, which == DIFFERENCES && kt_isa_best(KT_ISA_AUTO) == KT_ISA_AVX512
                             ? KT_ISA_AVX2
                             : KT_ISA_AUTO));
  OK(kt_run_set_derivative(run, which == DERIVATIVE ? KT_MAX_DERIVATIVE : 0));
  OK(kt_run_set_initial_slice(run, which == CARRIED || which == IMPULSE));
  OK(kt_run_set_checkpoint(run, which == FILES ? scratch_path("run") : NULL, KT_AUTO));
  kt_source_free(orbit);
  kt_data_free(data);
  return run;
}

static void measure(int which) {
  kt_run *run = run_for(which);
  kt_result *result = NULL;
  const double T = 0.5, R = 0.9;
  kt_status status = which == TAIL || which == IMPULSE
                         ? kt_run_tail(run, 100, NULL, 0, &R, 1, &result)
                     : which == CONSTANTS ? kt_run_constants(run, &T, 1, NULL, 0, &result)
                     : which == RADIATION ? kt_run_balance(run, &T, 1, &result)
                     : which == ORBIT     ? kt_run_orbit_flux(run, &result)
                     : which == RINGDOWN  ? kt_run_ringdown(run, 10, 40, NULL, 0, &R, 1, &result)
                     : which == REMNANT   ? kt_run_remnant(run, 10, 60, NULL, 0, &R, 1, &result)
                     : which == SPECTRUM  ? kt_run_scatter(run, &T, 1, NULL, 0, &result)
                                          : kt_run_evolve(run, &T, 1, &R, 1, &result);
  OK(status == KT_ERROR_ACCURACY ? KT_OK : status);
  OK(which == FILES ? kt_run_resume(run, scratch_path("run")) : KT_OK);
  kt_result_free(result);
  kt_run_free(run);
}

static void fit_series(void) {
  kt_signal *signal;
  kt_ringdown *fit;
  static double T[400], re[400];
  double start = NAN, end = NAN;
  for (int i = 0; i < LENGTH(T); i++)
    re[i] = cos(T[i] = 0.3 * i) * exp(-0.02 * i) + 1e-4 / (i + 9);
  OK(kt_signal_create(T, re, NULL, LENGTH(T), &signal));
  OK(kt_ringdown_choose_window(signal, &start, &end));
  OK(kt_ringdown_create(signal, signal, start, end, &fit));
  kt_ringdown_free(fit);
  kt_signal_free(signal);
}

static void *call(void *which) {
  if (*(int *)which < CALLS)
    measure(*(int *)which);
  else if (*(int *)which < CALLS + POINT_CALLS)
    OK(call_with_point(*(int *)which - CALLS));
  else if (*(int *)which < CALLS + POINT_CALLS + MODE_CALLS)
    OK(call_with_modes(*(int *)which - CALLS - POINT_CALLS));
  else
    fit_series();
  return __builtin_frame_address(0);
}

TESTS(a_call_keeps_to_the_stack_that_is_promised, CALLS + POINT_CALLS + MODE_CALLS + 1) {
  unsigned char *stack =
      mmap(NULL, STACK_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  memset(stack, PATTERN, STACK_BYTES);
  pthread_attr_t attributes;
  pthread_t thread;
  void *top;
  pthread_attr_init(&attributes);
  pthread_attr_setstack(&attributes, stack, STACK_BYTES);
  ck_assert_int_eq(pthread_create(&thread, &attributes, call, &_i), 0);
  pthread_join(thread, &top);
  pthread_attr_destroy(&attributes);
#ifndef KT_SANITIZED
  const unsigned char *deepest = stack;
  while (*deepest == PATTERN)
    deepest++;
  WITHIN((double)((unsigned char *)top - deepest), 1000, PROMISED);
#endif
  munmap(stack, STACK_BYTES);
}
