/* What spin weights -1 and -2 radiate through scri. */
#include "runs.h"

enum { SAMPLES = 3200 };
static const double STEP = 0.125;

/* From the first sample to each, at sixth order, for a signal that vanishes at both ends. */
static void integrate(const double complex *values, double complex *integrals) {
  static const double weights[] = {11, -93, 802, 802, -93, 11};
  integrals[0] = 0;
  for (int i = 1; i < SAMPLES; i++) {
    integrals[i] = integrals[i - 1];
    for (int j = 0; j < 6; j++)
      integrals[i] +=
          i + j >= 3 && i + j - 3 < SAMPLES ? STEP / 1440 * weights[j] * values[i + j - 3] : 0;
  }
}

TESTS(the_totals_are_those_of_the_waveform_integrated_from_the_start, thorough() ? 2 : 1) {
  static double complex waves[3][SAMPLES]; /* A mode, and its integrals. */
  static double times[SAMPLES];
  const int s = -1 - _i, m = _i ? 2 : -1;
  const double tolerance = thorough() ? 1e-8 : UNLESS_SANITIZED(1e-6, 1e-3);
  run_recipe wish = {.spin = 0.6,
                     .s = s,
                     .m = m,
                     .data = gaussian(-s, 14, 2, KT_DIRECTION_INGOING, 0.5),
                     .modes = 3,
                     .tolerance = tolerance};
  for (int i = 0; i < SAMPLES; i++)
    times[i] = STEP * i;
  kt_result *rows = evolve(make_run(wish), times, SAMPLES, -1, LIST(KT_SCRI));
  double energy = 0, angmom = 0;
  for (size_t mode = 0; mode < 3; mode++) {
    for (size_t i = 0; i < SAMPLES; i++)
      waves[0][i] = psi_in(rows, 3 * i + mode);
    integrate(waves[0], waves[1]);
    integrate(waves[1], waves[2]);
    for (int i = 0; i < SAMPLES; i++) {
      energy += STEP * pow(cabs(waves[_i][i]), 2) / (2 * M_PI * -s);
      angmom += STEP * creal(conj(waves[_i][i]) * -I * m * waves[_i + 1][i]) / (2 * M_PI * -s);
    }
  }
  kt_result_free(rows);
  wish.data = gaussian(-s, 14, 2, KT_DIRECTION_INGOING, 0.5);
  rows = balance(make_run(wish), LIST(STEP * SAMPLES));
  ck_assert_ptr_null(kt_result_column_name(rows, 3));
  CLOSE(kt_result_value(rows, 0, "energy_scri") / energy, 1, fmax(tolerance, 1e-7));
  CLOSE(kt_result_value(rows, 0, "angmom_scri") / angmom, 1, fmax(tolerance, 1e-6));
  kt_result_free(rows);
}

static setup radiating(int s, int cells, double until, kt_flux **flux) {
  setup it = make((recipe){.spin = 0.9,
                           .s = s,
                           .m = 2,
                           .lprime = 2,
                           .type = 4,
                           .l_max = 4,
                           .cells = cells,
                           .until = until,
                           .tolerance = 1e-6,
                           .precision = cells ? KT_PRECISION_DOUBLE : KT_PRECISION_DD});
  OK(kt_flux_create(it.stepper, it.state, KT_SCRI, flux));
  return it;
}

TESTS(finite_differences_converge_to_the_elements, UNLESS_SANITIZED(2, 1)) {
  double totals[3][2];
  for (int i = 0; i < 3; i++) {
    kt_flux *flux;
    setup it = radiating(_i - 2, 128 * i, 10, &flux);
    OK(kt_stepper_advance(it.stepper, 10));
    for (kt_quantity q = KT_ENERGY; q <= KT_ANGMOM; q++)
      OK(kt_flux_integral(flux, q, &totals[i][q]));
    kt_flux_free(flux);
    release(&it);
  }
  for (kt_quantity q = KT_ENERGY; q <= KT_ANGMOM; q++) {
    double coarse = fabs(totals[1][q] / totals[0][q] - 1),
           fine = fabs(totals[2][q] / totals[0][q] - 1);
    AT_MOST(fine, 1e-6);
    /* The strain takes a second derivative at the edge. */
    WITHIN(log2(coarse / fine), _i == 0 && q == KT_ANGMOM ? 2.8 : 3.8, INFINITY);
  }
}

TESTS(the_totals_scale_with_the_mass, 2) {
  int s = _i - 2;
  kt_result *rows[2];
  for (int i = 0; i < 2; i++)
    rows[i] = balance(RUN(1 + 2 * i, 0.5 + i, s, 1, 4, -s, .tolerance = 1e-6), LIST(5 + 10 * i));
  CLOSE(kt_result_value(rows[1], 0, "energy_scri") / kt_result_value(rows[0], 0, "energy_scri") /
            pow(3, -2 * s - 1),
        1, 1e-6);
  CLOSE(kt_result_value(rows[1], 0, "angmom_scri") / kt_result_value(rows[0], 0, "angmom_scri") /
            pow(3, -2 * s),
        1, 1e-6);
  kt_result_free(rows[0]);
  kt_result_free(rows[1]);
}

TESTS(the_energy_flux_decays_as_the_square_of_the_wave, thorough() ? 2 : 1) {
  kt_run *run = RUN(.spin = UNLESS_SANITIZED(0.5, 0), .s = -1 - _i, .type = 1, .lprime = 1 + _i);
  kt_result *rows;
  OK(kt_run_flux_tail(run, KT_AUTO, LIST(KT_SCRI), &rows));
  expect_exponents(rows, LIST(8 + 2 * _i), 0.01);
  kt_run_free(run);
}
