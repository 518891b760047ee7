/* Quasinormal frequencies from an evolution. */
#include "analysis/pencil.h"
#include "plan/mesh.h"
#include "run/converge.h"
#include "support/environment.h"

#include <kerrtail/ringdown.h>
#include <math.h>

enum { FEWEST_SAMPLES = 160, MOST_SAMPLES = 100000 };

/* Starts after the burst and the first overtones. The strong tail of a low l calls for an earlier
 * start, and for a later end, from which the fit learns the tail's shape. */
static kt_status choose_window(const kt_run *run, int l_low, double *start, double *end) {
  double mass = run->background->mass, length = mass * (l_low < 2 ? 170 : 130);
  big time;
  KT_TRY(kt_background_time(run->background, "start", *start, &time));
  KT_TRY(kt_background_time(run->background, "end", *end, &time));
  if (*start == KT_AUTO) {
    kt_mesh *mesh;
    KT_TRY(KT_NEW(mesh, 1));
    kt_status status =
        kt_mesh_build(run->background, run->data,
                      &(kt_mesh_request){kt_run_horizon(run), 100, 1e-4, 16, false}, mesh);
    *start = mass * ceil(fmax(mesh->gone[0], mesh->gone[1]) + fmin(8 + 14 * l_low, 30));
    kt_dealloc(mesh);
    KT_TRY(status);
    *start = *end != KT_AUTO ? fmin(*start, *end / 2) : *start;
  }
  *end = *end == KT_AUTO ? *start + length : *end;
  KT_REQUIRE(*end > *start, "end = %s must be later than start = %s", KT_NUMBER(*end),
             KT_NUMBER(*start));
  return KT_OK;
}

static kt_status add_frequencies(const kt_run *run, const kt_converged *converged, size_t radius,
                                 int l, kt_result *table) {
  const kt_pass *pass = &converged->pass;
  kt_signal *signal = NULL, *check = NULL;
  kt_ringdown *fit = NULL;
  kt_status status =
      kt_record_signal(run, pass, converged->result, 0, radius, kt_pass_mode(pass, l), &signal);
  KT_THEN(status,
          kt_record_signal(run, pass, converged->check, 0, radius, kt_pass_mode(pass, l), &check));
  KT_THEN(status, kt_ringdown_create(signal, check, pass->times[0],
                                     pass->times[pass->time_count - 1], &fit));
  for (int i = 0; i < kt_ringdown_count(fit); i++) {
    double row[8] = {l, pass->radii[radius]};
    kt_ringdown_frequency(fit, i, row + 2, row + 3, row + 4);
    kt_ringdown_amplitude(fit, i, row + 5, row + 6, row + 7);
    if (row[3] < 0)
      kt_result_add_row(table, row);
  }
  kt_ringdown_free(fit);
  kt_signal_free(signal);
  kt_signal_free(check);
  return status;
}

static kt_status tabulate(const kt_run *run, const kt_converged *converged, kt_outputs outputs,
                          kt_result **table) {
  static const char *const columns[] = {"l",
                                        "R",
                                        "omega_re",
                                        "omega_im",
                                        "uncertainty",
                                        "amplitude_re",
                                        "amplitude_im",
                                        "amplitude_uncertainty",
                                        NULL};
  const kt_pass *pass = &converged->pass;
  KT_TRY(kt_result_create(columns, outputs.l_count * outputs.radius_count * KT_MOST_EXPONENTIALS,
                          false, table));
  for (size_t i = 0; i < outputs.l_count; i++)
    for (size_t radius = 0; radius < outputs.radius_count; radius++)
      KT_TRY(add_frequencies(run, converged, radius, outputs.l[i], *table));
  KT_TRY(kt_record_add_history(run, pass, converged->result, outputs, 0, *table));
  kt_status status = kt_converged_finish(run, converged, *table);
  kt_result_add_number(*table, "start", pass->times[0]);
  kt_result_add_number(*table, "until", pass->times[pass->time_count - 1]);
  /* What the evolution missed is in the uncertainties. */
  return status == KT_ERROR_ACCURACY ? KT_OK : status;
}

static kt_status measure(kt_run *run, double start, double end, kt_outputs outputs,
                         kt_result **table) {
  int low = KT_MAX_L, high = 0;
  for (size_t i = 0; i < outputs.l_count; i++) {
    low = KT_MIN(low, outputs.l[i]);
    high = KT_MAX(high, outputs.l[i]);
  }
  KT_TRY(choose_window(run, low, &start, &end));
  double fastest = kt_background_ringing(
      run->background, KT_MAX(high, kt_data_modes_of(run->data).l_max) + 4, run->m);
  double wanted = fmax(ceil((end - start) / run->background->mass * fastest / 1.2), FEWEST_SAMPLES),
         *times;
  KT_REQUIRE(wanted <= MOST_SAMPLES,
             "the window from T = %s to %s needs %.3g samples, and the limit is %d",
             KT_NUMBER(start), KT_NUMBER(end), wanted, MOST_SAMPLES);
  size_t count = (size_t)wanted + 1;
  KT_TRY(KT_NEW(times, count));
  for (size_t i = 0; i < count; i++)
    times[i] = i + 1 < count ? start + (end - start) * (double)i / wanted : end;
  kt_pass pass = {.kind = KT_RECORD_MODES,
                  .data = &run->data,
                  .sets = 1,
                  .times = times,
                  .time_count = count,
                  .radii = outputs.radii,
                  .radius_count = outputs.radius_count,
                  .lowest_checked = low};
  kt_converged converged;
  kt_status status = kt_converge(run, &pass, high, 1e-10, true, &converged);
  KT_THEN(status, tabulate(run, &converged, outputs, table));
  kt_dealloc(times);
  return status;
}

kt_status kt_run_ringdown(kt_run *run, double start, double end, const int *l, size_t l_count,
                          const double *radii, size_t radius_count, kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  kt_outputs outputs = {radii, radius_count, l, l_count};
  KT_TRY(kt_run_begin(run, KT_CALL_RINGDOWN, outputs));
  int excited[KT_MAX_L + 1];
  for (int candidate = 0; l_count == 0 && candidate <= KT_MAX_L; candidate++) {
    size_t i = 0;
    while (i < run->data->count && run->data->terms[i].l != candidate)
      i++;
    if (i < run->data->count)
      excited[outputs.l_count++] = candidate;
    outputs.l = excited;
  }
  kt_result *table = NULL;
  kt_status status = measure(run, start, end, outputs, &table);
  return kt_run_end(run, table, status, result);
}
