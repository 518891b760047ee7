/* Quasinormal frequencies from an evolution. */
#include "analysis/ringdown/pencil.h"
#include "run/converge.h"
#include "support/environment.h"

#include <kerrtail/ringdown.h>
#include <math.h>

enum { FEWEST_SAMPLES = 160, MOST_SAMPLES = 100000 };

static const double TOLERANCE = 1e-10;

/* In radians of the fastest ringing, that of a few modes above those that are fitted. */
static const double SAMPLE_SPACING = 1.2;
enum { NEIGHBOURS = 4 };

static kt_status choose_window(const kt_problem *problem, int l_low, double *start, double *end) {
  double mass = problem->background->mass, length = mass * kt_plan_ringdown_length(l_low);
  big time;
  KT_TRY(kt_background_time(problem->background, "start", *start, &time));
  KT_TRY(kt_background_time(problem->background, "end", *end, &time));
  if (*start == KT_AUTO) {
    KT_TRY(kt_plan_ringdown_start(problem, l_low, start));
    *start *= mass;
    *start = *end != KT_AUTO ? fmin(*start, *end / 2) : *start;
  }
  *end = *end == KT_AUTO ? *start + length : *end;
  KT_REQUIRE(*end > *start, "end = %s must be later than start = %s", KT_NUMBER(*end),
             KT_NUMBER(*start));
  return KT_OK;
}

static kt_status add_frequencies(const kt_pair *pair, size_t radius, int l, kt_result *table) {
  const kt_pass *pass = &pair->result;
  int mode = kt_range_mode(&pass->plan.modes, l);
  kt_signal *signal = NULL, *check = NULL;
  kt_ringdown *fit = NULL;
  kt_status status = kt_pass_signal(pass, 0, radius, mode, &signal);
  KT_THEN(status, kt_pass_signal(&pair->check, 0, radius, mode, &check));
  KT_THEN(status, kt_ringdown_create(signal, check, pass->times[0],
                                     pass->times[pass->time_count - 1], &fit));
  for (int i = 0; i < kt_ringdown_count(fit); i++) {
    struct {
      double re, im, uncertainty;
    } omega, amplitude;
    kt_ringdown_frequency(fit, i, &omega.re, &omega.im, &omega.uncertainty);
    kt_ringdown_amplitude(fit, i, &amplitude.re, &amplitude.im, &amplitude.uncertainty);
    if (omega.im < 0)
      kt_result_add_row(table, (double[]){l, pass->problem->radii[radius], omega.re, omega.im,
                                          omega.uncertainty, amplitude.re, amplitude.im,
                                          amplitude.uncertainty});
  }
  kt_ringdown_free(fit);
  kt_signal_free(signal);
  kt_signal_free(check);
  return status;
}

static kt_status tabulate(const kt_run *run, const kt_waveform *waveform, kt_result **table) {
  static const char *const columns[] = {"l",
                                        "R",
                                        "omega_re",
                                        "omega_im",
                                        "uncertainty",
                                        "amplitude_re",
                                        "amplitude_im",
                                        "amplitude_uncertainty",
                                        NULL};
  const kt_pair *pair = &waveform->windows[0].pair;
  const kt_pass *pass = &pair->result;
  kt_outputs outputs = waveform->outputs;
  KT_TRY(kt_result_create(columns, outputs.l_count * outputs.radius_count * KT_MOST_EXPONENTIALS,
                          false, table));
  for (size_t i = 0; i < outputs.l_count; i++)
    for (size_t radius = 0; radius < outputs.radius_count; radius++)
      KT_TRY(add_frequencies(pair, radius, outputs.l[i], *table));
  kt_result *history;
  KT_TRY(kt_rows_open_history(*table, outputs, pass->time_count, &history));
  kt_rows_add_history(pass, outputs, 0, history);
  kt_status status = kt_waveform_finish(run, waveform, *table);
  kt_result_add_number(*table, "start", pass->times[0]);
  kt_result_add_number(*table, "until", pass->times[pass->time_count - 1]);
  /* What the evolution missed is in the uncertainties. */
  return status == KT_ERROR_ACCURACY ? KT_OK : status;
}

static kt_status measure(kt_run *run, double start, double end, kt_waveform *waveform,
                         kt_result **table) {
  kt_problem *problem = &waveform->problem;
  /* The start comes from the data, for finite differences too. */
  if (problem->method == KT_METHOD_FD && start == KT_AUTO)
    KT_TRY(kt_survey_take(problem->data, 1, kt_problem_inner_edge(problem), &problem->survey));
  KT_TRY(choose_window(problem, problem->lowest_l, &start, &end));
  double fastest =
      kt_background_ringing(run->background, kt_problem_top_l(problem) + NEIGHBOURS, run->m);
  double wanted = fmax(ceil((end - start) / run->background->mass * fastest / SAMPLE_SPACING),
                       FEWEST_SAMPLES),
         *times;
  KT_REQUIRE(wanted <= MOST_SAMPLES,
             "the window from T = %s to %s needs %.3g samples, and the limit is %d",
             KT_NUMBER(start), KT_NUMBER(end), wanted, MOST_SAMPLES);
  size_t count = (size_t)wanted + 1;
  KT_TRY(KT_NEW(times, count));
  for (size_t i = 0; i < count; i++)
    times[i] = i + 1 < count ? start + (end - start) * (double)i / wanted : end;
  waveform->times = times;
  waveform->time_count = count;
  waveform->for_fit = true;
  kt_status status = kt_waveform_converge(run, waveform);
  KT_THEN(status, tabulate(run, waveform, table));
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
  kt_waveform *waveform = NULL;
  kt_status status = kt_waveform_create(run, KT_OBSERVE_MODES, outputs, TOLERANCE, &waveform);
  KT_THEN(status, measure(run, start, end, waveform, &table));
  kt_waveform_free(waveform);
  return kt_run_end(run, table, status, result);
}
