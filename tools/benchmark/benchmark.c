/* The cost of the finite-difference engine, in ns for each point, mode and step.
 *
 *   benchmark [PLAIN_DOUBLE PLAIN_LONG_DOUBLE PLAIN_FLOAT128]
 *
 * The arguments are builds of a plain implementation to compare with; docs/measured.md says what
 * they must print. Our figures are medians, and the plain ones are the best of three. */
#include <kerrtail/kerrtail.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { CELLS = 2048, MODES = 8, REPEATS = 5, TURNS = 7 };

typedef struct {
  kt_precision precision;
  kt_isa isa;
  int cells, threads;
  bool fluxes;
} variant;

static void require(kt_status status) {
  if (status != KT_OK) {
    fprintf(stderr, "benchmark: %s\n", kt_error_message());
    exit(EXIT_FAILURE);
  }
}

static double seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static int ascending(const void *a, const void *b) {
  double x = *(const double *)a, y = *(const double *)b;
  return (x > y) - (x < y);
}

static double median(double *values, size_t count) {
  qsort(values, count, sizeof *values, ascending);
  return values[count / 2];
}

/* The first batch only warms up, and sizes the others. */
static double time_steps(kt_stepper *stepper, const kt_state *state) {
  double each[REPEATS + 1], steps = 2;
  for (int i = 0; i <= REPEATS; i++) {
    double start = seconds_now();
    require(
        kt_stepper_advance(stepper, kt_state_time(state) + steps * kt_stepper_step_size(stepper)));
    each[i] = (seconds_now() - start) / steps;
    steps = ceil(0.08 / each[i]);
  }
  return median(each + 1, REPEATS);
}

static double cost(variant it) {
  kt_background *background;
  kt_modes *modes;
  kt_operator *op;
  kt_grid *grid;
  kt_data *data;
  kt_state *state;
  kt_stepper *stepper;
  kt_balance *balance = NULL;
  require(kt_background_create(1, 0.5, &background));
  require(kt_modes_create(0, KT_PARITY_EVEN, 2 * MODES - 2, &modes));
  require(kt_operator_create(background, modes, NULL, NULL, &op));
  require(kt_grid_create_uniform(background, it.cells, KT_AUTO, &grid));
  /* Type 4 fills the grid: software binary128 is quicker on zeros. */
  require(kt_data_create(it.precision == KT_PRECISION_QUAD ? 4 : 2, 2, &data));
  require(kt_state_create(grid, modes, it.precision, &state));
  require(kt_state_set_data(state, data));
  require(kt_stepper_create(op, state, &stepper));
  require(kt_stepper_set_isa(stepper, it.isa));
  require(kt_stepper_set_threads(stepper, it.threads));
  if (it.fluxes)
    require(
        kt_balance_create(stepper, state, kt_background_horizon(background), KT_SCRI, &balance));
  double seconds = time_steps(stepper, state);
  kt_balance_free(balance);
  kt_stepper_free(stepper);
  kt_state_free(state);
  kt_data_free(data);
  kt_grid_free(grid);
  kt_operator_free(op);
  kt_modes_free(modes);
  kt_background_free(background);
  return 1e9 * seconds / (it.cells + 1) / MODES;
}

static double plain_cost(const char *program, double until) {
  char command[4200], line[256];
  double best = INFINITY;
  snprintf(command, sizeof command, "'%s' 0.5 2 2 %d %g 0.02", program, CELLS, until);
  for (int i = 0; i < 3; i++) {
    FILE *output = popen(command, "r");
    while (output && fgets(line, sizeof line, output))
      if (strncmp(line, "ns per", 6) == 0 && strchr(line, ':'))
        best = fmin(best, strtod(strchr(line, ':') + 1, NULL));
    if (!output || pclose(output) != 0 || isinf(best)) {
      fprintf(stderr, "benchmark: %s gave no cost\n", program);
      exit(EXIT_FAILURE);
    }
  }
  return best;
}

static void compare_with_plain(char **programs) {
  double plain[] = {plain_cost(programs[0], 4), plain_cost(programs[1], 0.4),
                    plain_cost(programs[2], 0.04)};
  double own[] = {cost((variant){KT_PRECISION_DOUBLE, KT_ISA_AUTO, CELLS, 1, false}),
                  cost((variant){KT_PRECISION_DD, KT_ISA_AUTO, CELLS, 1, false})};
  printf("\nplain double %.1f, long double %.0f, __float128 %.0f; a plain run to T = 1000 takes "
         "%.0f s\n",
         plain[0], plain[1], plain[2],
         1e-9 * plain[1] * (CELLS + 1) * MODES * 1000 / (4.2 / CELLS));
  printf("double is %.1f times as fast as plain double\n", plain[0] / own[0]);
  printf("dd is %.1f times as fast as plain long double, and %.0f times plain __float128\n",
         plain[1] / own[1], plain[2] / own[1]);
}

/* In turns, so that a spell of other load does not fall on one of them alone. */
static void compare_variants(kt_precision precision) {
  const variant variants[] = {{precision, KT_ISA_AUTO, CELLS, 1, false},
                              {precision, KT_ISA_AUTO, CELLS, 2, false},
                              {precision, KT_ISA_AUTO, 10 * CELLS, 1, false},
                              {precision, KT_ISA_AUTO, CELLS, 1, true}};
  double ratios[3][TURNS];
  for (int turn = 0; turn < TURNS; turn++) {
    double usual = cost(variants[0]);
    for (int i = 0; i < 3; i++)
      ratios[i][turn] = cost(variants[i + 1]) / usual;
  }
  printf("%s: two threads are %.2f times as fast; ten times the cells cost %.2f times as much a "
         "point; two fluxes add %.1f%%\n",
         kt_precision_name(precision), 1 / median(ratios[0], TURNS), median(ratios[1], TURNS),
         100 * (median(ratios[2], TURNS) - 1));
}

int main(int argc, char **argv) {
  if (argc != 1 && argc != 4) {
    fputs("usage: benchmark [PLAIN_DOUBLE PLAIN_LONG_DOUBLE PLAIN_FLOAT128]\n", stderr);
    return 2;
  }
  printf("ns for each point, mode and step; %d cells, %d modes, m = 0\n", CELLS, MODES);
  for (kt_isa isa = KT_ISA_BASELINE; isa <= KT_ISA_AVX512; isa++) {
    if (kt_isa_best(isa) != isa)
      continue;
    printf("%-9s", kt_isa_name(isa));
    for (kt_precision precision = KT_PRECISION_DOUBLE; precision <= KT_PRECISION_QUAD; precision++)
      if (kt_precision_available(precision) &&
          (precision != KT_PRECISION_QUAD || isa == KT_ISA_BASELINE))
        printf("  %s %6.1f", kt_precision_name(precision),
               cost((variant){precision, isa, CELLS, 1, false}));
    putchar('\n');
  }
  putchar('\n');
  for (kt_precision precision = KT_PRECISION_DOUBLE; precision <= KT_PRECISION_DD; precision++) {
    compare_variants(precision);
  }
  if (argc == 4)
    compare_with_plain(argv + 1);
  return 0;
}
