/* The handle and its options. */
#include "run/run.h"

#include "background/rays.h"
#include "stepper/stepper.h"
#include "support/environment.h"

#include <math.h>

_Static_assert(KT_MAX_DERIVATIVE <= KT_MOST_RAY_ORDER, "the rays give too few derivatives");

kt_status kt_run_create(double mass, double spin, int m, kt_run **run) {
  KT_OUTPUT(run);
  KT_CHECK_INT("m", m, -KT_MAX_L, KT_MAX_L);
  kt_run *self;
  KT_TRY(KT_NEW(self, 1));
  self->data_kind = &kt_initial_data;
  self->options.fixed.sigma = -1;
  self->runner.threads = 1;
  kt_status status = kt_background_create(mass, spin, &self->background);
  self->equation = (kt_equation){self->background, .m = m};
  if (status == KT_OK)
    *run = self;
  else
    kt_run_free(self);
  return status;
}

void kt_run_free(kt_run *run) {
  if (!run)
    return;
  kt_background_free(run->background);
  kt_data_free(run->data);
  kt_source_free(run->source);
  kt_dealloc(run->options.m.values);
  kt_journal_clear(&run->runner.journal);
  kt_dealloc(run->runner.journal.note);
  kt_dealloc(run->runner.checkpoint_path);
  kt_dealloc(run);
}

double kt_run_horizon(const kt_run *run) {
  return run ? kt_background_horizon(run->background) : NAN;
}

kt_status kt_run_place(const kt_run *run, const char *place, double *R) {
  KT_NOT_NULL(run);
  return kt_background_place(run->background, place, R);
}

kt_status kt_run_background(const kt_run *run, kt_background **background) {
  KT_OUTPUT(background);
  KT_NOT_NULL(run);
  *background = kt_retain(run->background);
  return KT_OK;
}

kt_status kt_run_check_idle(const kt_run *run) {
  KT_NOT_NULL(run);
  KT_REQUIRE(!run->busy,
             "a run cannot be used from its own callback; return nonzero to stop it first");
  return KT_OK;
}

kt_status kt_run_set_spin_weight(kt_run *run, int s) {
  KT_TRY(kt_run_check_idle(run));
  KT_TRY(kt_check_spin_weight(s));
  run->equation = (kt_equation){run->background, s, .m = run->equation.m};
  return KT_OK;
}

kt_status kt_run_set_data(kt_run *run, const kt_data *data) {
  KT_TRY(kt_run_check_idle(run));
  KT_NOT_NULL(data);
  KT_TRY(
      kt_check_lowest_l("lprime", kt_data_modes_of(data).l_min, run->equation.s, run->equation.m));
  KT_ENTER();
  kt_data *copy = NULL;
  kt_status status = kt_data_place(data, (kt_placement){.background = run->background}, &copy);
  kt_data_free(status == KT_OK ? run->data : copy);
  KT_TRY(status);
  run->data = copy;
  return KT_OK;
}

kt_status kt_run_set_paper_data(kt_run *run, int type, int lprime) {
  kt_data *data;
  KT_TRY(kt_data_create(type, lprime, &data));
  kt_status status = kt_run_set_data(run, data);
  kt_data_free(data);
  return status;
}

kt_status kt_run_set_source(kt_run *run, const kt_source *source) {
  KT_ENTER();
  KT_TRY(kt_run_check_idle(run));
  kt_drives trial = {.equation = &run->equation};
  kt_status status = source ? kt_drives_add(&trial, source->kind, source) : KT_OK;
  kt_drives_free(&trial);
  KT_TRY(status);
  kt_source *old = run->source;
  run->source = kt_retain(source);
  kt_source_free(old);
  return KT_OK;
}

kt_status kt_run_set_worldline(kt_run *run, const kt_worldline *worldline) {
  kt_source *source;
  KT_TRY(kt_source_create_particle(worldline, &source));
  kt_status status = kt_run_set_source(run, source);
  kt_source_free(source);
  return status;
}

/* Checks an option that may also be KT_AUTO. */
static kt_status check_count(const kt_run *run, const char *name, int value, int low, int high) {
  KT_TRY(kt_run_check_idle(run));
  if (value != KT_AUTO)
    KT_CHECK_INT(name, value, low, high);
  return KT_OK;
}

kt_status kt_run_set_initial_slice(kt_run *run, kt_initial_slice slice) {
  KT_TRY(check_count(run, "slice", (int)slice, KT_INITIAL_SLICE_HYPERBOLOIDAL,
                     KT_INITIAL_SLICE_BOYER_LINDQUIST));
  run->data_kind =
      slice == KT_INITIAL_SLICE_BOYER_LINDQUIST ? &kt_boyer_lindquist_data : &kt_initial_data;
  return KT_OK;
}

kt_status kt_run_set_t0(kt_run *run, double t0) {
  KT_ENTER();
  KT_TRY(kt_run_check_idle(run));
  KT_TRY(kt_background_time(run->background, "t0", t0, &(big){0}));
  run->t0 = t0;
  return KT_OK;
}

kt_status kt_run_set_derivative(kt_run *run, int order) {
  KT_TRY(check_count(run, "derivative", order, 0, KT_MAX_DERIVATIVE));
  run->options.derivative = order;
  return KT_OK;
}

kt_status kt_run_set_strain(kt_run *run, int strain) {
  KT_TRY(check_count(run, "strain", strain, 0, 1));
  run->options.strain = strain;
  return KT_OK;
}

kt_status kt_run_set_m_list(kt_run *run, const int *m, size_t m_count) {
  KT_TRY(kt_run_check_idle(run));
  KT_REQUIRE_OF("m", m || m_count == 0, "m must not be NULL");
  KT_CHECK_INT_AS("m_count", "the number of m", m_count, 0, 2 * KT_MAX_L + 1);
  for (size_t i = 0; i < m_count; i++) {
    KT_CHECK_INT("m", m[i], -KT_MAX_L, KT_MAX_L);
    for (size_t j = 0; j < i; j++)
      KT_REQUIRE_OF("m", m[j] != m[i], "m = %d is given twice; a list names each once", m[i]);
  }
  int *values;
  KT_TRY(KT_NEW(values, m_count + 1));
  for (size_t i = 0; i < m_count; i++)
    values[i] = m[i];
  kt_dealloc(run->options.m.values);
  run->options.m = (kt_m_list){false, m_count, values};
  return KT_OK;
}

kt_status kt_run_set_all_m(kt_run *run) {
  KT_TRY(kt_run_check_idle(run));
  run->options.m.all = true;
  run->options.m.count = 0;
  return KT_OK;
}

kt_status kt_run_set_method(kt_run *run, kt_method method) {
  KT_TRY(check_count(run, "method", (int)method, KT_METHOD_AUTO, KT_METHOD_ELEMENTS));
  run->options.method = method;
  return KT_OK;
}

kt_status kt_run_set_precision(kt_run *run, kt_precision precision) {
  KT_TRY(kt_run_check_idle(run));
  if (precision != KT_PRECISION_AUTO)
    KT_TRY(kt_check_precision(precision));
  run->options.fixed.precision = precision;
  return KT_OK;
}

kt_status kt_run_set_tolerance(kt_run *run, double tolerance) {
  KT_ENTER();
  KT_TRY(kt_run_check_idle(run));
  if (tolerance != KT_AUTO)
    KT_TRY(kt_check_real("tolerance", tolerance, 1e-24, KT_MAX_TOLERANCE));
  run->options.tolerance = tolerance;
  return KT_OK;
}

kt_status kt_run_set_floor(kt_run *run, double absolute_error) {
  KT_ENTER();
  KT_TRY(kt_run_check_idle(run));
  KT_TRY(kt_check_real("floor", absolute_error, 0, 1e100));
  run->options.floor = absolute_error;
  return KT_OK;
}

kt_status kt_run_set_cells(kt_run *run, int cells) {
  KT_TRY(kt_run_check_idle(run));
  bool elements = run->options.method == KT_METHOD_ELEMENTS;
  KT_TRY(check_count(run, "cells", cells, elements ? 1 : KT_MIN_CELLS,
                     elements ? KT_MAX_ELEMENTS : KT_MAX_CELLS));
  run->options.fixed.cells = cells;
  return KT_OK;
}

kt_status kt_run_set_modes(kt_run *run, int modes) {
  KT_TRY(check_count(run, "modes", modes, 1, KT_MAX_MODES));
  run->options.fixed.modes = modes;
  return KT_OK;
}

kt_status kt_run_set_nodes(kt_run *run, int nodes) {
  KT_TRY(check_count(run, "nodes", nodes, KT_MIN_NODES, KT_MAX_NODES));
  run->options.fixed.nodes = nodes;
  return KT_OK;
}

kt_status kt_run_set_step(kt_run *run, double step) {
  KT_ENTER();
  KT_TRY(kt_run_check_idle(run));
  if (step != KT_AUTO)
    KT_TRY(kt_check_step(run->background, step));
  run->options.fixed.step = step;
  return KT_OK;
}

kt_status kt_run_set_stages(kt_run *run, int stages) {
  KT_TRY(kt_run_check_idle(run));
  if (stages != KT_AUTO)
    KT_TRY(kt_check_stages(stages));
  run->options.fixed.stages = stages;
  return KT_OK;
}

kt_status kt_run_set_steps_per_octave(kt_run *run, int steps) {
  KT_TRY(check_count(run, "steps per octave", steps, 1, KT_MOST_PER_OCTAVE));
  run->options.fixed.per_octave = steps;
  return KT_OK;
}

kt_status kt_run_set_dissipation(kt_run *run, double sigma) {
  KT_ENTER();
  KT_TRY(kt_run_check_idle(run));
  KT_TRY(kt_check_real("dissipation", sigma, 0, 1));
  run->options.fixed.sigma = sigma;
  return KT_OK;
}

kt_status kt_run_set_threads(kt_run *run, int threads) {
  KT_TRY(kt_run_check_idle(run));
  if (threads != KT_AUTO)
    KT_CHECK_INT("threads", threads, 1, KT_MAX_THREADS);
  run->runner.threads = threads == KT_AUTO ? kt_allowed_cores() : threads;
  run->runner.may_have_fewer = threads == KT_AUTO;
  return KT_OK;
}

kt_status kt_run_set_isa(kt_run *run, kt_isa cap) {
  KT_TRY(check_count(run, "isa", (int)cap, KT_ISA_AUTO, KT_ISA_AVX512));
  run->runner.isa = cap;
  return KT_OK;
}

kt_status kt_run_set_slices(kt_run *run, int radii) {
  KT_TRY(check_count(run, "slice radii", radii, 2, KT_MAX_RADII));
  run->options.slices = radii;
  return KT_OK;
}

kt_status kt_run_set_progress(kt_run *run, kt_progress_callback progress, void *user) {
  KT_TRY(kt_run_check_idle(run));
  run->runner.progress = progress;
  run->runner.progress_user = user;
  return KT_OK;
}

kt_status kt_run_set_forecast(kt_run *run, kt_forecast_callback forecast, void *user) {
  KT_TRY(kt_run_check_idle(run));
  run->runner.forecast = forecast;
  run->runner.forecast_user = user;
  return KT_OK;
}

kt_status kt_run_set_dry(kt_run *run, int dry) {
  KT_TRY(check_count(run, "dry", dry, 0, 1));
  run->runner.dry = dry;
  return KT_OK;
}

kt_status kt_run_set_checkpoint(kt_run *run, const char *path, double seconds) {
  KT_ENTER();
  KT_TRY(kt_run_check_idle(run));
  KT_TRY(kt_blame("seconds", kt_check_real("seconds between checkpoints", seconds, 0, 1e9)));
  if (path) {
    KT_TRY(kt_archive_check_writable(path));
    KT_TRY(kt_copy_text(path, &run->runner.checkpoint_path));
  } else {
    kt_dealloc(run->runner.checkpoint_path);
    run->runner.checkpoint_path = NULL;
  }
  run->runner.checkpoint_seconds = seconds;
  return KT_OK;
}

kt_status kt_run_resume(kt_run *run, const char *path) {
  KT_ENTER();
  KT_TRY(kt_run_check_idle(run));
  KT_NOT_NULL(path);
  return kt_journal_load(&run->runner.journal, path);
}

kt_status kt_run_set_note(kt_run *run, const char *note) {
  KT_NOT_NULL(run);
  KT_NOT_NULL(note);
  return kt_copy_text(note, &run->runner.journal.note);
}

const char *kt_run_note(const kt_run *run) {
  return !run ? NULL : run->runner.journal.note ? run->runner.journal.note : "";
}

const char *kt_run_notice(const kt_run *run) {
  return !run          ? NULL
         : run->notice ? run->notice
         : run->runner.journal.redone
             ? "work in the checkpoint is being redone, since it was planned for "
               "other times or by another release"
             : "";
}
