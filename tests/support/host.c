/* Life inside another program: its threads, its forks, its locale and its floating-point state. */
#include "harness.h"

#include <fcntl.h>
#include <fenv.h>
#include <float.h>
#include <locale.h>
#include <mpfr.h>
#include <pthread.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
  const setup *shared;
  kt_state *state;
  kt_status status;
} task;

static void *evolve_own_state(void *argument) {
  task *self = argument;
  kt_stepper *stepper = NULL;
  self->status =
      kt_state_create(self->shared->grid, self->shared->modes, KT_PRECISION_DD, &self->state);
  self->status |= kt_state_set_data(self->state, self->shared->data);
  self->status |= kt_stepper_create(self->shared->op, self->state, &stepper);
  self->status |= kt_stepper_set_threads(stepper, 2);
  self->status |= kt_stepper_advance(stepper, 1);
  kt_stepper_free(stepper);
  return NULL;
}

TESTS(threads_share_immutable_handles, 2) {
  setup it = make((recipe){.spin = 0.5,
                           .m = 1,
                           .lprime = 1,
                           .type = 6,
                           .l_max = 3,
                           .cells = _i ? 200 : 0,
                           .precision = KT_PRECISION_DD});
  task tasks[3] = {{.shared = &it}, {.shared = &it}, {.shared = &it}};
  pthread_t threads[3];
  for (int i = 0; i < 3; i++)
    ck_assert_int_eq(pthread_create(&threads[i], NULL, evolve_own_state, &tasks[i]), 0);
  OK(kt_stepper_advance(it.stepper, 1));
  for (int i = 0; i < 3; i++) {
    pthread_join(threads[i], NULL);
    ck_assert(tasks[i].status == KT_OK && identical(it.state, tasks[i].state));
    kt_state_free(tasks[i].state);
  }
  release(&it);
}

typedef struct {
  pthread_t caller;
  double fraction;
  int calls, stop_at;
} watcher;

static int watch(int pass, double fraction, void *user) {
  watcher *self = user;
  ck_assert(pthread_equal(self->caller, pthread_self()) && pass >= 1);
  WITHIN(fraction, self->fraction, 1);
  self->fraction = fraction;
  return ++self->calls == self->stop_at;
}

static kt_status measure(int which, int threads, watcher *seen, kt_result **result) {
  kt_run *run = paper_run(0.5, 0, 4, 0);
  const double times[] = {1, 90, 2000}, scri = KT_SCRI;
  OK(kt_run_set_threads(run, threads));
  OK(kt_run_set_tolerance(run, 1e-2));
  OK(kt_run_set_progress(run, watch, seen));
  OK(kt_run_set_checkpoint(run, threads > 1 ? scratch_path("run") : NULL, 1e-3));
  if (seen->calls > 0)
    OK(kt_run_resume(run, scratch_path("run")));
  kt_status status = which ? kt_run_tables(run, 30, 4, result)
                           : kt_run_evolve_modes(run, times, 3, &(int){0}, 1, &scri, 1, result);
  kt_run_free(run);
  return status;
}

TESTS(passes_side_by_side_change_no_bit_and_report_to_the_caller, UNLESS_SANITIZED(4, 3)) {
  watcher serial = {pthread_self(), 0, 0, 0}, parallel = {pthread_self(), 0, 0, 1};
  kt_result *a, *b;
  OK(measure(_i % 2, 1, &serial, &a));
  /* The other threads may finish everything before the caller has taken a step. */
  if (measure(_i % 2, _i < 2 ? 2 : 9, &parallel, &b) == KT_STOPPED)
    OK(measure(_i % 2, 3, &parallel, &b));
  ck_assert(serial.fraction == 1 && serial.calls > 10);
  expect_same_table(a, b);
  kt_result_free(a);
  kt_result_free(b);
}

TESTS(a_threaded_stepper_works_after_fork, 2) {
  recipe wish = {.spin = 0.5, .type = 6, .l_max = 2, .cells = _i ? 200 : 0};
  setup it = make(wish), serial = make(wish);
  OK(kt_stepper_advance(serial.stepper, 2));
  OK(kt_stepper_set_threads(it.stepper, 2));
  OK(kt_stepper_advance(it.stepper, 1));
#ifdef __SANITIZE_ADDRESS__
  /* A thread that is still starting can hold the lock of gcc 12's sanitizing allocator, which,
     unlike libc's, would stay locked in the child. */
  sleep(1);
#endif
  pid_t child = fork();
  bool same = kt_stepper_advance(it.stepper, 2) == KT_OK && identical(it.state, serial.state);
  release(&it);
  release(&serial);
  if (child == 0)
    _exit(!same);
  int status = -1;
  ck_assert(same && waitpid(child, &status, 0) == child && status == 0);
}

TESTS(the_floating_point_state_is_left_alone_and_changes_nothing, 2) {
  recipe wish = {
      .spin = 0.3, .lprime = 2, .l_max = 4, .cells = _i ? 200 : 0, .precision = KT_PRECISION_DD};
  setup usual = make(wish);
  OK(kt_stepper_advance(usual.stepper, 1));
  fesetround(FE_UPWARD);
  mpfr_set_emin(-20);
  setup rounded = make(wish);
  feclearexcept(FE_ALL_EXCEPT);
  feraiseexcept(FE_DIVBYZERO);
  kt_status status = kt_stepper_advance(rounded.stepper, 1);
  int flags = fetestexcept(FE_ALL_EXCEPT), rounding = fegetround();
  fesetround(FE_TONEAREST);
  volatile double smallest = DBL_MIN;
  ck_assert(status == KT_OK && flags == FE_DIVBYZERO && rounding == FE_UPWARD && smallest / 4 > 0);
  ck_assert(identical(usual.state, rounded.state) && mpfr_get_emin() == -20);
  release(&usual);
  release(&rounded);
}

/* The build compiles a locale with a decimal comma into LOCPATH. */
#ifdef COMMA_LOCALE
TEST(the_locale_changes_nothing) {
  ck_assert_ptr_nonnull(setlocale(LC_NUMERIC, COMMA_LOCALE));
  ck_assert_str_eq(localeconv()->decimal_point, ",");
  double limbs[KT_LIMBS];
  char text[32];
  OK(kt_limbs_from_decimal("1.5", limbs));
  OK(kt_limbs_to_decimal(limbs, 3, text, sizeof text));
  ck_assert_str_eq(text, "1.50e+00");
  REFUSED(kt_limbs_from_decimal("1,5", limbs), "comma");
  REFUSED(kt_background_create(1, 1.5, &(kt_background *){NULL}), "spin = 1.5");
  kt_run *run = paper_run(0.5, 0, 4, 0);
  kt_result *result;
  OK(kt_run_place(run, "r=1.875", limbs));
  ck_assert(limbs[0] == 0.6);
  OK(kt_run_set_cells(run, 16));
  OK(kt_run_evolve(run, &(double){0.25}, 1, &(double){1}, 1, &result));
  OK(kt_result_format(result, 0, "T", text, sizeof text));
  ck_assert(strcmp(text, "0.25") == 0 && strcmp(kt_result_setting(result, "spin"), "0.5") == 0);
  ck_assert_str_eq(localeconv()->decimal_point, ",");
  kt_result_free(result);
  kt_run_free(run);
}
#endif

static void ignore_alarm(int number) { (void)number; }

/* Opens its end of the pipe late, and pauses within the text. */
static void serve_pipe(const char *path, bool writes) {
  char byte;
  usleep(30000);
  int descriptor = open(path, writes ? O_WRONLY : O_RDONLY);
  for (int row = 0; writes && row < 3; row++) {
    usleep(10000);
    dprintf(descriptor, "%d 1\n", row);
  }
  _exit(writes ? 0 : (int)read(descriptor, &byte, 1));
}

TESTS(a_signal_does_not_break_the_wait_for_a_pipe, 2) {
  const char *path = scratch_path("pipe");
  ck_assert_int_eq(mkfifo(path, 0600), 0);
  pid_t child = fork();
  if (child == 0)
    serve_pipe(path, _i);
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = ignore_alarm}, NULL);
  setitimer(ITIMER_REAL, &(struct itimerval){{0, 2000}, {0, 2000}}, NULL);
  kt_signal *series = NULL;
  kt_file *file = NULL;
  kt_status status = _i ? kt_signal_create_from_file(path, &series) : kt_file_create(path, &file);
  setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
  if (status != KT_OK)
    kill(child, SIGKILL);
  OK(status);
  ck_assert(_i ? kt_signal_count(series) == 3 : kt_file_descriptor(file) >= 0);
  kt_signal_free(series);
  kt_file_free(file);
  waitpid(child, NULL, 0);
}
