/* The calls that report a resolved evolution as it is: modes, densities and balances. */
#include "run/converge.h"
#include "support/environment.h"

#include <math.h>

#include <string.h>

static kt_status tabulate_modes(const kt_run *run, const kt_converged *converged,
                                kt_result **table) {
  static const char *const columns[] = {KT_MODE_COLUMNS, "error", NULL};
  const kt_pass *pass = &converged->pass;
  size_t rows = pass->time_count * pass->radius_count * (size_t)pass->reported;
  KT_TRY(kt_result_create(columns, rows, false, table));
  kt_result *self = *table;
  if (pass->precision != KT_PRECISION_DOUBLE &&
      (run->options.precision || converged->tolerance < 1e-15)) {
    self->digits = (int)ceil(-log10(kt_precision_epsilon(pass->precision))) + 2;
    KT_TRY(KT_NEW(self->wide, rows));
  }
  for (size_t time = 0; time < pass->time_count; time++)
    for (size_t radius = 0; radius < pass->radius_count; radius++)
      for (int mode = 0; mode < pass->reported; mode++) {
        double row[7];
        kt_record_mode_row(run, pass, converged->result, time, radius, mode, row);
        row[6] = kt_converged_mode_error(converged, time, radius, mode);
        if (self->wide)
          memcpy(self->wide[self->rows],
                 kt_record_mode(converged->result, pass, time, 0, radius, mode),
                 sizeof *self->wide);
        kt_result_add_row(self, row);
      }
  return KT_OK;
}

static kt_status tabulate_densities(const kt_converged *converged, kt_result **table) {
  static const char *const columns[] = {
      "T", "R", "energy_density", "angmom_density", "energy_flux", "angmom_flux", NULL};
  const kt_pass *pass = &converged->pass;
  KT_TRY(kt_result_create(columns, pass->time_count * pass->radius_count, false, table));
  for (size_t i = 0; i < pass->time_count * pass->radius_count; i++) {
    double row[2 + KT_DENSITY_WIDTH] = {pass->times[i / pass->radius_count],
                                        pass->radii[i % pass->radius_count]};
    memcpy(row + 2, converged->result->rows + i * KT_DENSITY_WIDTH, KT_DENSITY_WIDTH * sizeof *row);
    kt_result_add_row(*table, row);
  }
  return KT_OK;
}

static kt_status tabulate_balance(const kt_converged *converged, kt_result **table) {
  static const char *const columns[] = {
      "T",      "energy",         "energy_horizon", "energy_scri",  "delta_energy",
      "angmom", "angmom_horizon", "angmom_scri",    "delta_angmom", NULL};
  KT_TRY(kt_result_create(columns, converged->pass.time_count, false, table));
  for (size_t i = 0; i < converged->pass.time_count; i++) {
    double row[1 + KT_BALANCE_WIDTH] = {converged->pass.times[i]};
    memcpy(row + 1, converged->result->rows + i * KT_BALANCE_WIDTH, KT_BALANCE_WIDTH * sizeof *row);
    kt_result_add_row(*table, row);
  }
  return KT_OK;
}

/* A fixed mode set is reported whole. Otherwise a waveform has the mode above the data's too, and
 * at least the three lowest. */
static kt_status highest_reported(const kt_run *run, kt_pass *pass, int *l) {
  KT_TRY(kt_pass_choose_modes(run, 0, 0, pass));
  *l = pass->wish.l;
  if (pass->kind == KT_RECORD_MODES && (run->options.modes || run->method == KT_METHOD_FD))
    *l = kt_pass_l(pass, pass->modes - 1);
  else if (pass->kind == KT_RECORD_MODES)
    *l = KT_MAX(*l + 2, pass->l_min + 4);
  return KT_OK;
}

static kt_status call(kt_run *run, kt_call which, kt_pass pass, kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  KT_TRY(kt_run_check_times(run, pass.times, pass.time_count));
  KT_TRY(kt_run_begin(run, which,
                      (kt_outputs){.radii = pass.radii, .radius_count = pass.radius_count}));
  pass.data = &run->data;
  pass.sets = 1;
  int l = 0;
  kt_status status = highest_reported(run, &pass, &l);
  kt_converged converged;
  kt_result *table = NULL;
  KT_THEN(status,
          kt_converge(run, &pass, l, which == KT_CALL_BALANCE ? 1e-12 : 1e-8, false, &converged));
  KT_THEN(status, which == KT_CALL_EVOLVE    ? tabulate_modes(run, &converged, &table)
                  : which == KT_CALL_DENSITY ? tabulate_densities(&converged, &table)
                                             : tabulate_balance(&converged, &table));
  KT_THEN(status, kt_converged_finish(run, &converged, table));
  return kt_run_end(run, table, status, result);
}

kt_status kt_run_evolve(kt_run *run, const double *times, size_t time_count, const double *radii,
                        size_t radius_count, kt_result **result) {
  kt_pass pass = {.kind = KT_RECORD_MODES,
                  .times = times,
                  .time_count = time_count,
                  .radii = radii,
                  .radius_count = radius_count};
  return call(run, KT_CALL_EVOLVE, pass, result);
}

kt_status kt_run_density(kt_run *run, const double *times, size_t time_count, const double *radii,
                         size_t radius_count, kt_result **result) {
  kt_pass pass = {.kind = KT_RECORD_DENSITIES,
                  .times = times,
                  .time_count = time_count,
                  .radii = radii,
                  .radius_count = radius_count};
  return call(run, KT_CALL_DENSITY, pass, result);
}

kt_status kt_run_balance(kt_run *run, const double *times, size_t time_count, kt_result **result) {
  return call(run, KT_CALL_BALANCE,
              (kt_pass){.kind = KT_RECORD_BALANCE, .times = times, .time_count = time_count},
              result);
}
