#include "observable/ringing.h"

#include "verify/report.h"

#include <math.h>
#include <string.h>

/* In M: about how long the phase of a mode is followed. */
static const double PHASE_TIME = 50;

/* The caller's radii are fitted so many at a time, each time with the probes. Samples that
 * skip whole cycles come with some derivatives. */
enum { DERIVATIVES = 2, RADII_PER_FIT = KT_MOST_CHANNELS - KT_PROBES - DERIVATIVES };

typedef struct {
  kt_ringing *ringing;
  const kt_ringing_rows *rows;
  kt_ringdown *fits; /* RADII_PER_FIT of them. */
  kt_keyed_tables tables;
} tabulation;

/* At the ends of equal steps the field is a sum of exponentials, up to rounding. What the mesh and
 * the steps get wrong is in their frequencies and amplitudes, where the check shows it. */
static bool is_exact(const kt_pass *pass) {
  return pass->plan.target.step > 0 && pass->plan.target.until <= pass->plan.target.ringing_end &&
         pass->plan.precision != KT_PRECISION_DOUBLE;
}

typedef struct {
  size_t radius;
  int l;
} channel;

/* The overtones of a fast hole crowd together, for all l at once. Their radial shapes are alike
 * too, and it takes the mode below to tell whose is whose. */
static size_t choose_channels(const kt_ringing *self, int l, size_t first, size_t wanted,
                              channel channels[KT_MOST_CHANNELS]) {
  const kt_pass *pass = &self->convergence.windows[0].pair.result;
  const kt_equation *equation = pass->problem->equation;
  size_t count = 0, probes = self->outputs.radius_count;
  for (; count < wanted; count++)
    channels[count] = (channel){first + count, l};
  for (size_t probe = probes; probe < probes + KT_PROBES; probe++) {
    bool is_new = true;
    for (size_t i = first; i < first + wanted; i++)
      is_new &= self->radii[i] != self->radii[probe];
    if (is_new)
      channels[count++] = (channel){probe, l};
  }
  int below = l - kt_coupled_spacing(equation->s);
  bool helps = below >= pass->plan.modes.l_min && equation->background->spin != 0 && is_exact(pass);
  for (size_t probe = probes;
       helps && probe < probes + KT_PROBES && count < KT_MOST_CHANNELS - DERIVATIVES; probe++)
    channels[count++] = (channel){probe, below};
  return count;
}

static bool is_in_data(const kt_data *data, int l) {
  for (size_t i = 0; i < data->count; i++)
    if (data->terms[i].l == l)
      return true;
  return false;
}

/* No number is claimed to be better than the signals are verified to be. */
static void limit_claims(const kt_ringing *self, kt_ringdown_term *term) {
  double tolerance = self->convergence.request->options.tolerance;
  term->omega_error =
      fmax(term->omega_error,
           tolerance / (PHASE_TIME * self->convergence.problem.equation->background->mass));
  term->amplitude_error = fmax(term->amplitude_error, tolerance * cabs(term->amplitude));
  term->resolution = fmax(term->resolution, term->omega_error);
}

static void explain(const kt_ringing *self, int l, kt_ringdown *fit) {
  const kt_problem *problem = &self->convergence.problem;
  if (problem->equation->background->spin == 0 && problem->drives->action.point == 0 &&
      !is_in_data(problem->drives->terms, l))
    kt_format(fit->message, KT_MESSAGE_SIZE,
              "the data never excite l = %d, since modes do not mix without spin; set lprime = %d",
              l, l);
  else if (fit->verdict == KT_VERDICT_DRIFTING && kt_problem_damping(problem) == 0)
    kt_format(fit->message, KT_MESSAGE_SIZE,
              "the terms leave %.0f%% of the signal unexplained: for |a| = M and m != 0 the field "
              "oscillates for ever with a power law, which is no mode; measure its tail",
              100 * fit->unexplained);
  for (int i = 0; i < fit->count; i++)
    limit_claims(self, &fit->terms[i]);
}

static kt_status derivative_of(const kt_signal *signal, kt_signal **derivative) {
  KT_TRY(kt_signal_create(signal->T, signal->T, NULL, signal->count, derivative));
  memcpy((*derivative)->value, signal->rate, signal->count * sizeof *signal->rate);
  return KT_OK;
}

static kt_status add_radii(tabulation *all, int l, size_t first, size_t wanted) {
  kt_ringing *self = all->ringing;
  const kt_pair *pair = &self->convergence.windows[0].pair;
  channel channels[KT_MOST_CHANNELS];
  kt_signal *signals[KT_MOST_CHANNELS] = {0}, *checks[KT_MOST_CHANNELS] = {0};
  kt_ringdown_request request = {.count = choose_channels(self, l, first, wanted, channels),
                                 .wanted = wanted,
                                 .start = self->window.start,
                                 .end = self->window.end,
                                 .lead_in = self->window.lead_in,
                                 .exact = is_exact(&pair->result),
                                 .evolved = true};
  kt_status status = KT_OK;
  for (size_t i = 0; i < request.count; i++) {
    int mode = kt_range_mode(&pair->result.plan.modes, channels[i].l);
    KT_THEN(status, kt_pass_signal(&pair->result, 0, channels[i].radius, mode, &signals[i]));
    KT_THEN(status, kt_pass_signal(&pair->check, 0, channels[i].radius, mode, &checks[i]));
  }
  size_t derivatives = self->window.rotation != 0 ? KT_MIN(request.count, DERIVATIVES) : 0;
  for (; request.derivatives < derivatives; request.count++, request.derivatives++) {
    KT_THEN(status, derivative_of(signals[request.derivatives], &signals[request.count]));
    KT_THEN(status, derivative_of(checks[request.derivatives], &checks[request.count]));
  }
  for (size_t i = 0; i < request.count; i++) {
    request.signals[i] = signals[i];
    request.checks[i] = checks[i];
  }
  if (all->rows->needs_fit)
    KT_THEN(status, kt_ringdown_fit(&request, all->fits));
  for (size_t i = 0; i < wanted && status == KT_OK; i++) {
    kt_ringdown *fit = all->rows->needs_fit ? &all->fits[i] : NULL;
    kt_keyed_tables tables = {all->tables.main, all->tables.part,
                              (double[]){l, self->radii[first + i]}, 2};
    if (fit)
      explain(self, l, fit);
    status = all->rows->add(
        self, l, &(kt_scan_request){signals[i], checks[i], request.start, .end = request.end}, fit,
        &tables);
  }
  for (size_t i = 0; i < request.count; i++) {
    kt_signal_free(signals[i]);
    kt_signal_free(checks[i]);
  }
  return status;
}

static kt_status add_all(tabulation *all) {
  kt_outputs outputs = all->ringing->outputs;
  KT_TRY(KT_NEW(all->fits, RADII_PER_FIT));
  for (const int *l = outputs.l; l < outputs.l + outputs.l_count; l++)
    for (size_t first = 0; first < outputs.radius_count; first += RADII_PER_FIT)
      KT_TRY(add_radii(all, *l, first, KT_MIN(outputs.radius_count - first, RADII_PER_FIT)));
  return KT_OK;
}

kt_status kt_ringing_tabulate(kt_ringing *self, const kt_ringing_rows *rows, kt_result **table) {
  const kt_equation *equation = self->convergence.problem.equation;
  size_t signals = self->outputs.l_count * self->outputs.radius_count;
  KT_TRY(kt_catalogue_create(equation->s, equation->m, &self->catalogue));
  KT_TRY(kt_result_create(rows->columns, signals * rows->rows, true, table));
  tabulation all = {self, rows, .tables.main = *table};
  KT_TRY(kt_result_add_part(*table, rows->part, rows->part_columns, signals * rows->part_rows, true,
                            &all.tables.part));
  kt_status status = add_all(&all);
  kt_dealloc(all.fits);
  KT_TRY(status);
  KT_TRY(kt_add_history(&self->convergence.windows[0].pair, self->outputs,
                        self->times[self->convergence.fit.lead], *table));
  status = kt_report_finish(&self->convergence, *table);
  double epoch = kt_problem_epoch(&self->convergence.problem);
  kt_result_add_number(*table, "start", self->window.start + epoch);
  kt_result_add_number(*table, "until", self->window.end + epoch);
  kt_result_add_number(*table, "fitted_from", self->times[0] + epoch);
  /* What the evolution missed is in the uncertainties. */
  return status == KT_ERROR_ACCURACY ? KT_OK : status;
}

static kt_status choose_times(kt_ringing *self, double start, double end) {
  kt_convergence *waveform = &self->convergence;
  kt_problem *problem = &waveform->problem;
  const kt_ringdown_window *window = &self->window;
  big time;
  KT_TRY(kt_background_time(problem->equation->background, "start", start, &time));
  KT_TRY(kt_background_time(problem->equation->background, "end", end, &time));
  /* The start comes from the data, for finite differences too. */
  if (problem->method == KT_METHOD_FD)
    KT_TRY(kt_profile_measure(problem->data, 1, kt_problem_inner_edge(problem), &problem->profile));
  KT_TRY(kt_plan_ringdown_window(problem, start, end, &self->window));
  KT_TRY(KT_NEW(self->times, window->spacings + 1));
  waveform->times = self->times;
  waveform->time_count = window->spacings + 1;
  waveform->fit = (kt_waveform_fit){
      .wanted = true,
      .rotation = window->rotation,
      .step = window->on_steps ? window->spacing / problem->equation->background->mass : 0};
  for (size_t i = 0; i <= window->spacings; i++) {
    double T = window->end - (double)(window->spacings - i) * window->spacing;
    self->times[i] = fabs(T - window->start) < 1e-9 * window->spacing ? window->start : T;
    waveform->fit.lead += self->times[i] < window->start;
  }
  return KT_OK;
}

kt_status kt_ringing_open(void *state, const kt_request *request) {
  kt_ringing *self = state;
  self->outputs = request->outputs;
  for (int l = 0; request->outputs.l_count == 0 && l <= KT_MAX_L; l++) {
    if (is_in_data(request->drives->terms, l))
      self->excited[self->outputs.l_count++] = l;
    self->outputs.l = self->excited;
  }
  kt_outputs sampled = self->outputs;
  KT_TRY(KT_NEW(self->radii, sampled.radius_count + KT_PROBES));
  memcpy(self->radii, sampled.radii, sampled.radius_count * sizeof *self->radii);
  kt_plan_probes(kt_background_horizon(request->equation->background),
                 self->radii + sampled.radius_count);
  /* A point that has not gone would cross the probes. */
  for (size_t i = 0;
       i < KT_PROBES && isfinite(request->drives->wanted.first) && request->drives->action.moves;
       i++)
    self->radii[sampled.radius_count + i] = self->radii[0];
  sampled.radii = self->radii;
  sampled.radius_count += KT_PROBES;
  KT_TRY(kt_convergence_open(state, request, &kt_mode_meter, sampled));
  return choose_times(self, request->start, request->until);
}

void kt_ringing_close(void *state) {
  kt_ringing *self = state;
  kt_convergence_close(state);
  kt_dealloc(self->radii);
  kt_dealloc(self->times);
  kt_catalogue_free(self->catalogue);
}
