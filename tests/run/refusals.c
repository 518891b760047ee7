/* Every observable with every drive: the pair works, or is refused by name. */
#include "runs.h"

enum {
  WAVEFORM,
  DENSITY,
  BALANCE,
  CONSTANTS,
  TAIL,
  FLUX_TAIL,
  RINGDOWN,
  STEADY_FLUX,
  SPECTRUM,
  TABLES,
  AMPLITUDES,
  REMNANT,
  OBSERVABLES
};
enum { DATA, T_SLICE, CHARGE, ORBIT, PLUNGE, STEADY_ORBIT, DRIVES };

static kt_status measure(kt_run *run, int observable, kt_result **rows) {
  switch (observable) {
  case WAVEFORM:
    return kt_run_evolve(run, LIST(30), LIST(KT_SCRI), rows);
  case DENSITY:
    return kt_run_density(run, LIST(30), LIST(KT_SCRI), rows);
  case BALANCE:
    return kt_run_balance(run, LIST(30), rows);
  case CONSTANTS:
    return kt_run_constants(run, LIST(30), NULL, 0, rows);
  case TAIL:
    return kt_run_tail(run, 1000, NULL, 0, LIST(KT_SCRI), rows);
  case FLUX_TAIL:
    return kt_run_flux_tail(run, 100, LIST(KT_SCRI), rows);
  case RINGDOWN:
    return kt_run_ringdown(run, KT_AUTO, 70, NULL, 0, LIST(KT_SCRI), rows);
  case STEADY_FLUX:
    return kt_run_orbit_flux(run, rows);
  case SPECTRUM:
    return kt_run_scatter(run, LIST(0.3), NULL, 0, rows);
  case AMPLITUDES:
    return kt_run_amplitudes(run, (int[]){1, 0, 0}, 1, KT_AUTO, 70, NULL, 0, LIST(KT_SCRI), rows);
  case REMNANT:
    return kt_run_remnant(run, KT_AUTO, 70, NULL, 0, LIST(KT_SCRI), rows);
  default:
    return kt_run_tables(run, 1, 4, rows);
  }
}

static int charge(double T, int l, const double *r, double *re, double *im, size_t count,
                  void *user) {
  (void)l, (void)user;
  for (size_t i = 0; i < count; i++)
    re[i] = im[i] = exp(-pow(r[i] - 8, 2) - pow((T - 10) / 2.5, 2));
  return 0;
}

static kt_source *on_worldline(int drive) {
  kt_background *hole;
  kt_worldline *line;
  OK(kt_background_create(1, 0, &hole));
  OK(drive == PLUNGE ? kt_worldline_create_geodesic(hole, 6, 1, 2, 0, M_PI / 2, &line)
                     : kt_worldline_create_orbit(hole, 9, 0.1, 1, &line));
  kt_background_free(hole);
  return particle(line, -20, drive == PLUNGE ? 8 : 0);
}

static kt_run *driven_by(int drive, run_recipe wish) {
  wish.m = 1;
  wish.on_t_slice = drive == T_SLICE;
  if (drive >= PLUNGE)
    wish.source = on_worldline(drive);
  else if (drive == CHARGE)
    OK(kt_source_create(&(int){1}, 1, 3, 13, 0, 20, 2, charge, NULL, &wish.source));
  else if (drive == ORBIT)
    OK(kt_source_create_orbit(7, &wish.source));
  else
    wish.data = gaussian(1, 9, 1, KT_DIRECTION_INGOING, 0);
  return make_run(wish);
}

static const char *const NAMES[DRIVES] = {
    "initial data",          "slice boyer-lindquist",  "a density of charge",
    "the orbit of a charge", "a point on a worldline", "an orbit that has always been there"};

TESTS(each_observable_with_each_drive, OBSERVABLES *DRIVES) {
  /* For each drive: + works, - is refused by its name, and o for want of an orbit. */
  static const char expected[OBSERVABLES][DRIVES + 1] = {"++++++", "++++--", "+++++-", "++++--",
                                                         "+++-+-", "+++-+-", "+++-+-", "--o+o+",
                                                         "++----", "+-----", "+++-+-", "+++-+-"};
  int observable = _i / DRIVES, drive = _i % DRIVES;
  kt_run *run =
      driven_by(drive, (run_recipe){.tolerance = 0.01, .modes = observable == FLUX_TAIL ? 1 : 0});
  kt_result *rows;
  if (expected[observable][drive] == '+') {
    OK(measure(run, observable, &rows));
    ck_assert_uint_gt(kt_result_rows(rows), 0);
  } else {
    REFUSED(measure(run, observable, &rows),
            expected[observable][drive] == '-' ? NAMES[drive] : "needs an orbit");
    ck_assert_str_ne(kt_error_parameter(), "");
  }
  kt_result_free(rows);
  kt_run_free(run);
}

TESTS(each_drive_with_a_spin_weight_and_with_finite_differences, 2 * DRIVES) {
  int drive = _i / 2;
  if (_i % 2 == 0 && drive >= ORBIT) {
    kt_run *run = driven_by(drive, (run_recipe){0});
    OK(kt_run_set_spin_weight(run, -1));
    REFUSED(measure(run, WAVEFORM, &(kt_result *){NULL}), "needs spin weight -2 for a mass, or 0");
    kt_run_free(run);
    return;
  }
  kt_run *run = driven_by(drive, _i % 2 ? (run_recipe){.cells = 256, .modes = 3}
                                        : (run_recipe){.s = -1, .tolerance = 0.01});
  kt_result *rows;
  if (drive == DATA || drive == (_i % 2 ? CHARGE : T_SLICE)) {
    OK(measure(run, WAVEFORM, &rows));
    ck_assert(psi_in(rows, 0) != 0);
  } else {
    REFUSED(measure(run, WAVEFORM, &rows), NAMES[drive]);
    ck_assert_str_eq(kt_error_parameter(), _i % 2 == 0       ? "spin_weight"
                                           : drive == PLUNGE ? "geodesic"
                                           : drive >= ORBIT  ? "orbit"
                                                             : "slice");
  }
  kt_result_free(rows);
  kt_run_free(run);
}
