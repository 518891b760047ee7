#include "harness.h"

#include <ftw.h>
#include <stdint.h>
#include <unistd.h>

void expect_status(kt_status found, kt_status expected, const char *words, const char *call,
                   const char *file, int line) {
  if (found != expected || (words && !strstr(kt_error_message(), words)))
    ck_abort_msg("%s:%d: %s gave %s, \"%s\"; expected %s, \"%s\"", file, line, call,
                 kt_status_name(found), kt_error_message(), kt_status_name(expected),
                 words ? words : "");
}

void expect_within(double value, double low, double high, const char *what, const char *file,
                   int line) {
  if (!(value >= low && value <= high))
    ck_abort_msg("%s:%d: %s = %.12g is outside %g to %g", file, line, what, value, low, high);
}

bool thorough(void) { return getenv("KERRTAIL_FULL") != NULL; }
bool emulated(void) { return getenv("KERRTAIL_EMULATED") != NULL; }

static uint64_t generator;

void seed(int index) { generator = 12345 + 977 * (uint64_t)index; }

double uniform(double low, double high) {
  for (int i = 0; i < 2; i++)
    generator = generator * 6364136223846793005U + 1442695040888963407U;
  return low + (high - low) * ldexp((double)(generator >> 11), -53);
}

static char directory[256];

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place) {
  (void)facts, (void)kind, (void)place;
  return remove(path);
}

static void remove_directory(void) { nftw(directory, remove_entry, 8, FTW_DEPTH | FTW_PHYS); }

const char *scratch_path(const char *name) {
  static char paths[4][320];
  static unsigned next;
  if (!directory[0]) {
    const char *parent = getenv("TMPDIR");
    snprintf(directory, sizeof directory, "%s/kerrtail-XXXXXX", parent ? parent : "/tmp");
    ck_assert_ptr_nonnull(mkdtemp(directory));
    atexit(remove_directory);
  }
  char *path = paths[next++ % 4];
  snprintf(path, sizeof paths[0], "%s/%s", directory, name);
  return path;
}

setup make(recipe wish) {
  setup it = {0};
  kt_series *series = NULL;
  OK(kt_background_create(wish.mass != 0 ? wish.mass : 1, wish.spin, &it.background));
  it.horizon = kt_background_horizon(it.background);
  int l_max = wish.l_max ? wish.l_max : 8;
  if (wish.s != 0)
    OK(kt_modes_create_spin_weighted(wish.s, wish.m, l_max, &it.modes));
  else
    OK(kt_modes_create(wish.m, wish.both_parities ? KT_PARITY_BOTH : (kt_parity)(wish.lprime % 2),
                       l_max, &it.modes));
  if (wish.series != 0) {
    double bound;
    OK(kt_background_series_bound(it.background, KT_AUTO, &bound));
    OK(kt_series_create(bound, wish.series, &series));
  }
  OK(kt_operator_create(it.background, it.modes, NULL, series, &it.op));
  kt_series_free(series);
  OK(kt_data_create(wish.type ? wish.type : 2, wish.lprime, &it.data));
  const kt_data *data = wish.data ? wish.data : it.data;
  if (wish.cells)
    OK(kt_grid_create_uniform(it.background, wish.cells, KT_AUTO, &it.grid));
  else
    OK(kt_grid_create_for_waveform(it.background, data, wish.until != 0 ? wish.until : 20,
                                   wish.tolerance != 0 ? wish.tolerance : 1e-2, &it.grid));
  OK(kt_state_create(it.grid, it.modes, wish.precision ? wish.precision : KT_PRECISION_DOUBLE,
                     &it.state));
  OK(kt_state_set_data(it.state, data));
  OK(kt_stepper_create(it.op, it.state, &it.stepper));
  return it;
}

/* In the order of making, the reverse of the obvious one: handles keep what they need. */
void release(setup *it) {
  kt_background_free(it->background);
  kt_modes_free(it->modes);
  kt_operator_free(it->op);
  kt_data_free(it->data);
  kt_grid_free(it->grid);
  kt_state_free(it->state);
  kt_stepper_free(it->stepper);
}

double complex value_at(const kt_state *state, int l, double R) {
  double re, im;
  OK(kt_state_value(state, KT_FIELD_PSI, l, R, &re, &im));
  return re + I * im;
}

static double compare(const kt_state *a, const kt_state *b, kt_field field) {
  kt_grid *grid;
  kt_modes *modes;
  OK(kt_state_grid(a, &grid));
  OK(kt_state_modes(a, &modes));
  size_t points = kt_grid_points(grid), half = points * KT_LIMBS;
  double *x = calloc(4 * half, sizeof *x), *y = x + 2 * half, largest = 0, worst = 0;
  for (int k = 0; k < kt_modes_count(modes); k++) {
    OK(kt_state_read_limbs(a, field, kt_modes_l(modes, k), x, x + half, points));
    OK(kt_state_read_limbs(b, field, kt_modes_l(modes, k), y, y + half, points));
    for (size_t i = 0; i < 2 * half; i += KT_LIMBS) {
      double difference = 0;
      for (size_t j = i; j < i + KT_LIMBS; j++)
        difference += x[j] - y[j];
      largest = fmax(largest, fabs(x[i]));
      worst = isnan(difference) ? INFINITY : fmax(worst, fabs(difference));
    }
  }
  free(x);
  kt_modes_free(modes);
  kt_grid_free(grid);
  return worst == 0 ? 0 : worst / largest;
}

double distance(const kt_state *a, const kt_state *b) { return compare(a, b, KT_FIELD_PSI); }

bool identical(const kt_state *a, const kt_state *b) {
  return kt_state_time(a) == kt_state_time(b) && distance(a, b) == 0 &&
         compare(a, b, KT_FIELD_PSI_T) == 0 && compare(a, b, KT_FIELD_PSI_R) == 0;
}

static double factorial(int n) { return tgamma(n + 1); }

static double binomial(int n, int k) {
  return k < 0 || k > n ? 0 : factorial(n) / factorial(k) / factorial(n - k);
}

double spin_harmonic(int s, int l, int m, double theta) {
  if (l < abs(s) || l < abs(m))
    return 0;
  double sum = 0;
  for (int r = 0; r <= l - s; r++)
    if (r + s - m >= 0 && r + s - m <= l + s)
      sum += ((l - r - s + m) % 2 ? -1 : 1) * binomial(l - s, r) * binomial(l + s, r + s - m) *
             pow(cos(theta / 2), 2 * r + s - m) * pow(sin(theta / 2), 2 * l - 2 * r - s + m);
  return sum * sqrt(factorial(l + m) * factorial(l - m) * (2 * l + 1) / (4 * M_PI) /
                    factorial(l + s) / factorial(l - s));
}

static int by_time(const void *a, const void *b) {
  double x = ((const reference_row *)a)->T, y = ((const reference_row *)b)->T;
  return (x > y) - (x < y);
}

int read_waveforms(int s, int m, int type, int lprime, double until, reference_row rows[64]) {
  FILE *file = fopen(s ? TEST_DATA "/teukolsky_waveforms.csv" : TEST_DATA "/waveforms.csv", "r");
  ck_assert_ptr_nonnull(file);
  int count = 0;
  for (char line[256]; fgets(line, sizeof line, file);) {
    double cells[9];
    char *cell = strtok(line, ",");
    if (s != 0 && strtol(cell, NULL, 10) != s)
      continue;
    cell = s != 0 ? strtok(NULL, ",") : cell;
    for (int i = 0; i < 9; i++, cell = strtok(NULL, ","))
      cells[i] = strcmp(cell, "scri") == 0 ? 1 : strtod(cell, NULL);
    if (cells[1] == m && cells[2] == type && cells[3] == lprime && cells[6] <= until)
      rows[count++] = (reference_row){
          s, m, type, lprime, (int)cells[4], cells[5], cells[6], cells[7] + I * cells[8]};
  }
  fclose(file);
  ck_assert_int_gt(count, 0);
  qsort(rows, (size_t)count, sizeof *rows, by_time);
  return count;
}

bool read_numbers(const char *path, int row, double *numbers, int count) {
  FILE *file = fopen(path, "r");
  char line[1024], *next = line;
  bool found = true;
  ck_assert_ptr_nonnull(file);
  for (int i = -1; i <= row; i++)
    found &= fgets(line, sizeof line, file) != NULL;
  for (int i = 0; i < count && found; i++)
    numbers[i] = strtod(next + (i > 0), &next);
  fclose(file);
  return found;
}

void expect_same_table(const kt_result *a, const kt_result *b) {
  ck_assert_uint_eq(kt_result_rows(a), kt_result_rows(b));
  for (size_t row = 0; row < kt_result_rows(a); row++)
    for (int c = 0; kt_result_column_name(a, c); c++) {
      char x[256], y[256];
      OK(kt_result_format(a, row, kt_result_column_name(a, c), x, sizeof x));
      OK(kt_result_format(b, row, kt_result_column_name(a, c), y, sizeof y));
      ck_assert_str_eq(x, y);
    }
}

kt_run *paper_run(double spin, int m, int type, int lprime) {
  kt_run *run;
  OK(kt_run_create(1, spin, m, &run));
  OK(kt_run_set_paper_data(run, type, lprime));
  return run;
}
