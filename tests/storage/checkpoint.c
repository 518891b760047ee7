#include "harness.h"

#include <signal.h>
#include <sys/resource.h>

typedef struct {
  kt_checkpoint *file;
  kt_stepper *stepper;
  kt_state *state;
  kt_flux *flux;
  kt_balance *balance;
} loaded;

static loaded load(const char *path) {
  loaded it;
  OK(kt_checkpoint_load(path, &it.file));
  OK(kt_checkpoint_stepper(it.file, &it.stepper));
  OK(kt_checkpoint_state(it.file, 0, &it.state));
  OK(kt_checkpoint_flux(it.file, 0, &it.flux));
  OK(kt_checkpoint_balance(it.file, 0, &it.balance));
  kt_checkpoint_free(it.file);
  return it;
}

static void unload(loaded *it) {
  kt_stepper_free(it->stepper);
  kt_state_free(it->state);
  kt_flux_free(it->flux);
  kt_balance_free(it->balance);
}

/* Small enough to keep as a fixture: index / 2 picks the precision, and odd indices have cells. */
static loaded start(int index) {
  setup it = make((recipe){
      .mass = 2, .spin = 1.2, .m = index / 2 % 2, .lprime = 1, .type = 4, .l_max = 3, .cells = 16});
  loaded evolution = {0};
  kt_grid *grid = NULL;
  if (index % 2 == 0)
    OK(kt_grid_create_elements(it.background, (double[]){it.horizon, 0.8, 0.95, 1}, 4, 7, &grid));
  OK(kt_state_create(grid ? grid : it.grid, it.modes, (kt_precision)(index / 2 + 1),
                     &evolution.state));
  OK(kt_state_set_data(evolution.state, it.data));
  OK(kt_stepper_create(it.op, evolution.state, &evolution.stepper));
  if (grid)
    OK(kt_stepper_set_steps_per_octave(evolution.stepper, 2));
  OK(kt_balance_create(evolution.stepper, evolution.state, it.horizon, KT_SCRI,
                       &evolution.balance));
  OK(kt_flux_create(evolution.stepper, evolution.state, 0.9, &evolution.flux));
  OK(kt_stepper_advance(evolution.stepper, 1.3));
  kt_grid_free(grid);
  release(&it);
  return evolution;
}

/* With a tolerance of 0, bit for bit. */
static void expect_same_future(loaded *a, loaded *b, double tolerance) {
  for (int T = 0; T < 2; T++) {
    double x[KT_LIMBS], y[KT_LIMBS];
    AT_MOST(distance(a->state, b->state), tolerance);
    ck_assert(tolerance > 0 || identical(a->state, b->state));
    OK(kt_flux_integral_limbs(a->flux, KT_ENERGY, x));
    OK(kt_flux_integral_limbs(b->flux, KT_ENERGY, y));
    CLOSE(x[0] - y[0] + (x[1] - y[1]) + (x[2] - y[2]) + (x[3] - y[3]), 0, tolerance);
    OK(kt_balance_value(a->balance, KT_ENERGY, KT_BALANCE_DELTA, x));
    OK(kt_balance_value(b->balance, KT_ENERGY, KT_BALANCE_DELTA, y));
    CLOSE(x[0], y[0], tolerance > 0 ? tolerance + 1e-15 : 0);
    OK(kt_stepper_advance(a->stepper, 3));
    OK(kt_stepper_advance(b->stepper, 3));
  }
  unload(a);
  unload(b);
}

TESTS(a_loaded_evolution_continues_bit_for_bit, 10) {
  int index = kt_precision_available((kt_precision)(_i / 2 + 1)) ? _i : _i % 2;
  loaded original = start(index);
  OK(kt_checkpoint_save(original.stepper, scratch_path("saved")));
  loaded copy = load(scratch_path("saved"));
  expect_same_future(&original, &copy, 0);
}

/* The files were written on x86-64 with AVX2; other kernels round differently. */
TESTS(version_1_files_still_load, 10) {
  char path[512];
  kt_precision precision = (kt_precision)(_i / 2 + 1);
  snprintf(path, sizeof path, TEST_DATA "/version1/stepper-%s-%s.ckpt", _i % 2 ? "fd" : "elements",
           kt_precision_name(precision));
  if (!kt_precision_available(precision)) {
    FAILS(kt_checkpoint_load(path, &(kt_checkpoint *){NULL}), KT_ERROR_UNAVAILABLE, "quad");
    return;
  }
  loaded fresh = start(_i);

  loaded old = load(path);
  expect_same_future(&fresh, &old, 1e9 * kt_precision_epsilon(precision));
}

static void write_file(const char *path, const unsigned char *bytes, size_t size) {
  FILE *file = fopen(path, "wb");
  ck_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

TEST(damaged_files_are_refused_with_their_cause) {
  static unsigned char bytes[1 << 14];
  FILE *file = fopen(TEST_DATA "/version1/stepper-fd-double.ckpt", "rb");
  ck_assert_ptr_nonnull(file);
  size_t size = fread(bytes, 1, sizeof bytes, file);
  fclose(file);
  const char *path = scratch_path("damaged");
  kt_checkpoint *checkpoint;
  for (size_t i = 0; i < size; i += i < 64 ? 1 : 37) {
    write_file(path, bytes, i);
    FAILS(kt_checkpoint_load(path, &checkpoint), KT_ERROR_FORMAT, "truncated");
    bytes[i] ^= 2;
    write_file(path, bytes, size);
    FAILS(kt_checkpoint_load(path, &checkpoint), KT_ERROR_FORMAT,
          i < 8               ? "not a kerrtail"
          : i < 16            ? "newer"
          : i < 24 || i >= 32 ? "altered"
                              : NULL);
    bytes[i] ^= 2;
  }
  FAILS(kt_checkpoint_load(scratch_path("missing"), &checkpoint), KT_ERROR_IO, "missing");
  kt_run *run = paper_run(0, 0, 1, 0);
  FAILS(kt_run_resume(run, TEST_DATA "/version1/stepper-fd-double.ckpt"), KT_ERROR_FORMAT,
        "not that of a run");
  kt_run_free(run);
}

TEST(a_full_disk_leaves_the_last_good_file) {
  loaded original = start(1), later = start(1);
  const char *path = scratch_path("saved");
  OK(kt_checkpoint_save(original.stepper, path));
  OK(kt_stepper_advance(later.stepper, 2));
  struct rlimit usual, full;
  getrlimit(RLIMIT_FSIZE, &usual);
  full = (struct rlimit){1000, usual.rlim_max};
  signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &full);
  kt_status status = kt_checkpoint_save(later.stepper, path);
  setrlimit(RLIMIT_FSIZE, &usual);
  FAILS(status, KT_ERROR_IO, "cannot write");
  unload(&later);
  later = load(path);
  expect_same_future(&original, &later, 0);
}

static int gentle_source(double T, int l, const double *R, double *re, double *im, size_t count,
                         void *user) {
  (void)l, (void)user;
  for (size_t i = 0; i < count; i++) {
    re[i] = sin(T) * R[i];
    im[i] = 0;
  }
  return 0;
}

TESTS(a_source_must_be_given_again, 2) {
  loaded original = start(_i);
  OK(kt_stepper_set_source(original.stepper, gentle_source, NULL));
  OK(kt_stepper_advance(original.stepper, 2.1));
  OK(kt_checkpoint_save(original.stepper, scratch_path("saved")));
  loaded copy = load(scratch_path("saved"));
  REFUSED(kt_stepper_step(copy.stepper), "had a source");
  OK(kt_stepper_set_source(copy.stepper, gentle_source, NULL));
  expect_same_future(&original, &copy, 0);
}

static int stop_now_and_then(int pass, double fraction, void *user) {
  ck_assert(pass >= 1 && fraction > 0 && fraction <= 1);
  return --*(int *)user == 0;
}

static kt_status measure(int index, const char *resume, int *steps, kt_result **result) {
  kt_run *run = paper_run(0.5, index / 2 == 1, 4, 1);
  OK(index % 2 ? kt_run_set_cells(run, 32) : kt_run_set_tolerance(run, 0.1));
  OK(kt_run_set_modes(run, 2));
  OK(kt_run_set_slices(run, 3));
  OK(kt_run_set_progress(run, stop_now_and_then, steps));
  OK(kt_run_set_checkpoint(run, scratch_path("run"), KT_AUTO));
  if (resume)
    OK(kt_run_resume(run, resume));
  const double times[] = {0, 1.5, 4, 9}, radii[] = {0.7, KT_SCRI};
  kt_status status = index < 2   ? kt_run_evolve(run, times, 4, radii, 2, result)
                     : index < 4 ? kt_run_balance(run, times, 4, result)
                                 : kt_run_tail(run, 9, NULL, 0, radii, 2, result);
  kt_run_free(run);
  return status;
}

TESTS(a_run_resumed_again_and_again_gives_the_same_rows, emulated() ? 2 : 6) {
  kt_result *whole, *pieced;
  int steps = 0, stops = 0;
  OK(measure(_i, NULL, &steps, &whole));
  int batch = 1 - steps / 5;
  kt_status status = KT_STOPPED;
  for (; status == KT_STOPPED; stops++) {
    steps = batch;
    status = measure(_i, stops ? scratch_path("run") : NULL, &steps, &pieced);
  }
  OK(status);
  WITHIN(stops, 4, 7);
  expect_same_table(whole, pieced);
  expect_same_table(kt_result_part(whole, "slices"), kt_result_part(pieced, "slices"));
  kt_result_free(whole);
  kt_result_free(pieced);
  FAILS(measure((_i + 2) % 6, scratch_path("run"), &steps, &pieced), KT_ERROR_MISMATCH, "differs");
}
