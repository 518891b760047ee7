#include "runs.h"

kt_run *make_run(run_recipe wish) {
  kt_run *run;
  OK(kt_run_create(wish.mass != 0 ? wish.mass : 1, wish.spin, wish.m, &run));
  OK(kt_run_set_spin_weight(run, wish.s));
  if (wish.type)
    OK(kt_run_set_paper_data(run, wish.type, wish.lprime));
  if (wish.data)
    OK(kt_run_set_data(run, wish.data));
  OK(kt_run_set_source(run, wish.source));
  OK(kt_run_set_initial_slice(run, (kt_initial_slice)wish.on_t_slice));
  OK(kt_run_set_t0(run, wish.t0));
  OK(kt_run_set_tolerance(run, wish.tolerance));
  OK(kt_run_set_precision(run, wish.precision));
  OK(kt_run_set_cells(run, wish.cells));
  OK(kt_run_set_modes(run, wish.modes));
  OK(kt_run_set_stages(run, wish.stages));
  OK(kt_run_set_derivative(run, wish.derivative));
  OK(kt_run_set_threads(run, wish.threads ? wish.threads : 1));
  kt_data_free(wish.data);
  kt_source_free(wish.source);
  return run;
}

kt_data *gaussian(int l, double r, double width, kt_direction direction, double frequency) {
  kt_data *data;
  OK(kt_data_create_gaussian(l, r, width, &data));
  OK(kt_data_set_packet(data, direction, frequency));
  return data;
}

double compactified(double r) { return r / (1 + hypot(1, r)); }

enum { MOST_RADII = 32 };

static const double *place(const kt_run *run, const double *radii, size_t count,
                           double placed[MOST_RADII]) {
  ck_assert_uint_le(count, MOST_RADII);
  for (size_t i = 0; i < count; i++)
    placed[i] = radii[i] == HORIZON ? kt_run_horizon(run) : radii[i];
  return placed;
}

kt_result *evolve(kt_run *run, const double *times, size_t time_count, int l, const double *radii,
                  size_t radius_count) {
  kt_result *result;
  OK(kt_run_evolve_modes(run, times, time_count, &l, l >= 0,
                         place(run, radii, radius_count, (double[MOST_RADII]){0}), radius_count,
                         &result));
  kt_run_free(run);
  return result;
}

kt_result *tail(kt_run *run, double until, int l, const double *radii, size_t radius_count) {
  kt_result *result;
  OK(kt_run_tail(run, until, &l, l >= 0, place(run, radii, radius_count, (double[MOST_RADII]){0}),
                 radius_count, &result));
  kt_run_free(run);
  return result;
}

kt_result *balance(kt_run *run, const double *times, size_t time_count) {
  kt_result *result;
  OK(kt_run_balance(run, times, time_count, &result));
  kt_run_free(run);
  return result;
}

double complex psi_in(const kt_result *result, size_t row) {
  return kt_result_value(result, row, "re") + I * kt_result_value(result, row, "im");
}

void miss_frequencies(kt_run *run, const double complex *omega, int count, double *misses) {
  kt_result *result;
  const double radii[] = {KT_SCRI, kt_run_horizon(run)};
  double nearest[2];
  OK(kt_run_ringdown(run, KT_AUTO, KT_AUTO, NULL, 0, radii, 2, &result));
  for (int n = 0; n < count; n++) {
    nearest[0] = nearest[1] = INFINITY;
    for (size_t row = 0; row < kt_result_rows(result); row++) {
      double *own = &nearest[kt_result_value(result, row, "R") < KT_SCRI];
      *own = fmin(*own, cabs(kt_result_value(result, row, "omega_re") +
                             I * kt_result_value(result, row, "omega_im") - omega[n]));
    }
    misses[n] = fmax(nearest[0], nearest[1]);
  }
  kt_result_free(result);
  kt_run_free(run);
}

void expect_exponents(kt_result *result, const double *exponents, size_t count, double tolerance) {
  ck_assert_uint_eq(kt_result_rows(result), count);
  for (size_t row = 0; row < count; row++) {
    double uncertainty = kt_result_value(result, row, "uncertainty");
    ck_assert_msg(kt_result_value(result, row, "status") == KT_VERDICT_SETTLED, "row %zu: %s", row,
                  kt_result_text(result, row, "message"));
    CLOSE(kt_result_value(result, row, "exponent"), exponents[row], fmin(tolerance, uncertainty));
    AT_MOST(uncertainty, 0.01);
  }
  kt_result_free(result);
}

void expect_same_modes(kt_result *a, kt_result *b, double tolerance) {
  ck_assert_uint_eq(kt_result_rows(a), kt_result_rows(b));
  for (size_t row = 0; row < kt_result_rows(a); row++)
    CLOSE(psi_in(a, row), psi_in(b, row), tolerance * cabs(psi_in(b, row)));
  kt_result_free(a);
  kt_result_free(b);
}

int stop_past(int pass, double fraction, void *user) {
  (void)pass;
  return fraction > *(double *)user;
}

kt_source *particle(kt_worldline *line, double t0, double width) {
  kt_source *source;
  OK(width > 0 ? kt_source_create_switched_particle(line, t0, width, &source)
               : kt_source_create_particle(line, &source));
  kt_worldline_free(line);
  return source;
}

static kt_status worldline_for(int which, const kt_background *hole, kt_worldline **line) {
  double t[40], r[40], phi[40];
  for (int i = 0; i < LENGTH(t); i++) {
    t[i] = i - 20;
    r[i] = 10;
    phi[i] = 0.03 * t[i];
  }
  return which == ORBIT_WAVE   ? kt_worldline_create_orbit(hole, 20, 0.01, 0.99, line)
         : which == ORBIT_FLUX ? kt_worldline_create_circle(hole, 100, 1, line)
         : which == SCATTERED
             ? kt_worldline_create_geodesic(hole, 12, 1, 4.5, 0, M_PI_2, line)
             : kt_worldline_create_from_arrays(hole, t, r, phi, NULL, LENGTH(t), line);
}

kt_status call_with_point(int which) {
  kt_run *run = NULL;
  kt_background *hole = NULL;
  kt_worldline *line = NULL;
  kt_source *point = NULL;
  kt_result *result = NULL;
  const double T = -15, R = KT_SCRI;
  const int l = 2;
  double r, theta, phi;
  bool is_steady = which == ORBIT_WAVE || which == ORBIT_FLUX;
  kt_status status = kt_run_create(1, 0, 2, &run);
#define THEN(call) (status = status == KT_OK ? (call) : status)
  THEN(kt_run_set_spin_weight(run, -2));
  THEN(kt_run_set_tolerance(run, 0.1));
  THEN(kt_run_background(run, &hole));
  THEN(worldline_for(which, hole, &line));
  THEN(kt_worldline_position(line, &T, &r, &theta, &phi, 1));
  THEN(is_steady ? kt_source_create_particle(line, &point)
                 : kt_source_create_switched_particle(line, 0, 3, &point));
  THEN(kt_run_set_source(run, point));
  THEN(kt_run_set_strain(run, which == SAMPLED));
  THEN(which == ORBIT_FLUX  ? kt_run_set_all_m(run)
       : which == SEVERAL_M ? kt_run_set_m_list(run, (int[]){1, 2}, 2)
                            : KT_OK);
  THEN(which == ORBIT_FLUX ? kt_run_orbit_flux(run, &result)
                           : kt_run_evolve_modes(run, &T, 1, &l, 1, &R, 1, &result));
#undef THEN
  kt_result_free(result);
  kt_source_free(point);
  kt_worldline_free(line);
  kt_background_free(hole);
  kt_run_free(run);
  return status == KT_ERROR_ACCURACY ? KT_OK : status;
}

kt_status call_with_modes(int which) {
  double T[60], re[60];
  kt_background *hole = NULL;
  kt_signal *signal = NULL;
  kt_result *table = NULL;
  for (int i = 0; i < LENGTH(T); i++)
    re[i] = cos(0.53 * (T[i] = i)) * exp(-0.081 * i) + 1e-3 * sin(i * i);
  kt_status status = kt_background_create(1, 0.7, &hole);
  status = status ? status : kt_signal_create(T, re, NULL, LENGTH(T), &signal);

  if (status == KT_OK)
    status =
        which == MODE_TABLE ? kt_qnm_table(1, (double[]){0.99, -0.5}, 2, 1, &(int){1}, 1, NULL, 0,
                                           &(int){1}, 1, &table)
        : which == NAMES_OF_TERMS
            ? kt_signal_named_ringdown(signal, NULL, hole, -2, 2, 0, 60, &table)
        : which == AMPLITUDES_OF_MODES
            ? kt_signal_amplitudes(signal, signal, hole, -2, 2, (int[]){2, 0, 0}, 1, 0, 60, &table)
            : kt_signal_remnant(signal, signal, -2, 2, 2, 0, 60, &table);
  kt_result_free(table);
  kt_signal_free(signal);
  kt_background_free(hole);
  return status;
}
