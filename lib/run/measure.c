/* A request's way from the options of a run to the rows. */
#include "run/estimate.h"
#include "run/refusals.h"
#include "run/run.h"
#include "support/environment.h"

/* Without spin the modes do not mix, and the lowest is that of the data. */
static int lowest_l(const kt_drives *drives) {
  const kt_equation *equation = drives->equation;
  kt_data_modes excited = kt_data_modes_of(drives->terms);
  bool skipped = equation->s == 0 && !(equation->m % 2 ? excited.odd : excited.even);
  return equation->background->spin == 0 ? excited.l_min
                                         : kt_lowest_l(equation->s, equation->m) + skipped;
}

static kt_status prepare(const kt_run *run, const kt_observable *observable,
                         const kt_given_data *given, kt_drives *drives, kt_request *request) {
  kt_options *options = &request->options;
  if (!options->method)
    options->method =
        options->fixed.cells || options->fixed.sigma >= 0 ? KT_METHOD_FD : KT_METHOD_ELEMENTS;
  KT_TRY(kt_drives_add(drives, run->data_kind, given));
  if (run->source)
    KT_TRY(kt_drives_add(drives, run->source->kind, run->source));
  KT_TRY(kt_check_request(observable, request));
  options->usual_tolerance = options->tolerance == 0;
  if (options->usual_tolerance)
    options->tolerance = observable->tolerance;
  if (!(observable->takes & KT_TAKES_DRIVES))
    return KT_OK;
  KT_REQUIRE(run->data || run->source,
             "the run has no initial data; call kt_run_set_paper_data(), kt_run_set_data() or "
             "kt_run_set_source()");
  KT_TRY(kt_drives_prepare(drives));
  request->lowest_l = lowest_l(drives);
  return kt_check_modes_asked(request);
}

static kt_status open_journal(kt_run *run, kt_call call, const kt_request *request) {
  const kt_options *options = &request->options;
  kt_outputs outputs = request->outputs;
  uint32_t data = 0, wanted = kt_checksum_reals(0, outputs.radii, outputs.radius_count);
  if (request->drives->terms)
    KT_TRY(kt_drives_fingerprint(request->drives, &data));
  for (size_t i = 0; i < outputs.l_count; i++)
    wanted = kt_checksum_reals(wanted, &(double){outputs.l[i]}, 1);
  if (options->floor != 0)
    wanted = kt_checksum_reals(wanted, &options->floor, 1);
  if (options->derivative)
    wanted = kt_checksum_reals(wanted, (double[]){options->derivative, 0}, 2);
  const kt_case identity = {call,
                            run->background->mass,
                            run->background->spin,
                            run->equation.m,
                            data,
                            wanted,
                            options->method,
                            options->fixed.precision,
                            run->options.tolerance,
                            options->fixed.cells,
                            options->fixed.modes,
                            options->fixed.nodes,
                            options->fixed.step,
                            options->fixed.stages,
                            options->fixed.per_octave,
                            options->fixed.sigma,
                            options->slices,
                            run->equation.s};
  return kt_journal_open(&run->runner.journal, &identity);
}

static kt_status converge(kt_runner *runner, const kt_observable *observable, void *state) {
  kt_jobs jobs = {0};
  kt_status status = observable->plan(state, &jobs);
  KT_THEN(status, kt_check_affordable(&jobs));
  while (status == KT_OK && jobs.count > 0) {
    status = kt_batch_run(runner, &jobs);
    KT_THEN(status, observable->compare(state));
    KT_THEN(status, observable->refine(state));
    jobs.count = 0;
    KT_THEN(status, observable->plan(state, &jobs));
  }
  kt_dealloc(jobs.each);
  return status;
}

static kt_status estimate(const kt_request *request, const kt_observable *observable, void *state,
                          kt_result **table) {
  kt_jobs jobs = {0};
  kt_status status = observable->plan(state, &jobs);
  KT_THEN(status, kt_estimate_table(request->runner, &jobs, table));
  kt_dealloc(jobs.each);
  if (status == KT_OK)
    kt_request_describe_equation(request, *table);
  return status;
}

/* A check keeps a cutoff that the caller has fixed, so it cannot show what that leaves out. */
static void note_cutoff(const kt_request *request, kt_result *table) {
  if (table && request->options.fixed.modes && kt_result_setting(table, "error_estimate"))
    kt_result_add_text(table, "error_estimate_omits", "the cutoff in l, since modes is fixed");
}

static kt_status measure(kt_run *run, const kt_observable *observable, const kt_request *request,
                         kt_result **table) {
  void *state = kt_alloc(1, observable->size);
  if (!state)
    return KT_ERROR_MEMORY;
  kt_status status = observable->open(state, request);
  if (run->runner.dry) {
    KT_THEN(status, estimate(request, observable, state, table));
  } else {
    KT_THEN(status, open_journal(run, observable->call, request));
    KT_THEN(status, converge(&run->runner, observable, state));
    KT_THEN(status, observable->tabulate(state, table));
    note_cutoff(request, *table);
  }
  if (observable->close)
    observable->close(state);
  kt_dealloc(state);
  return status;
}

static void finish(kt_runner *runner, kt_status status) {
  if (runner->progress && runner->passes > 0 && runner->fraction < 1) {
    kt_error kept = kt_latest_error(); /* The callback may call the library. */
    runner->progress(runner->passes, 1, runner->progress_user);
    kt_restore_error(&kept, status);
  }
  kt_journal_close(&runner->journal);
}

kt_status kt_run_measure(kt_run *run, const kt_observable *observable, kt_request request,
                         kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  KT_TRY(kt_run_check_idle(run));
  const kt_equation equation = run->equation;
  const kt_given_data given = {observable->takes & KT_TAKES_DRIVES ? run->data : NULL, run->t0,
                               run->options.tolerance};
  kt_drives drives = {.equation = &equation};
  kt_result *table = NULL;
  request.equation = &equation;
  request.drives = &drives;
  request.runner = &run->runner;
  request.options = run->options;
  run->busy = true;
  run->notice = NULL;
  run->runner.passes = 0;
  run->runner.fraction = run->runner.next_save = 0;
  kt_status status = prepare(run, observable, &given, &drives, &request);
  KT_THEN(status, measure(run, observable, &request, &table));
  kt_drives_free(&drives);
  if (table && (status == KT_OK || status == KT_ERROR_ACCURACY)) {
    if (!run->runner.dry)
      finish(&run->runner, status);
    run->notice = table->notice;
    *result = table;
  } else {
    kt_result_free(table);
  }
  run->busy = false;
  return status;
}
