/* A request's way from the options of a run to the rows. */
#include "run/each_m.h"
#include "run/estimate.h"
#include "run/prepare.h"
#include "run/refusals.h"
#include "run/run.h"
#include "support/environment.h"

static const char *const SUBCOMMANDS[] = {
    [KT_CALL_EVOLVE] = "evolve",   [KT_CALL_DENSITY] = "density",
    [KT_CALL_BALANCE] = "balance", [KT_CALL_TAIL] = "tail",
    [KT_CALL_FLUX_TAIL] = "tail",  [KT_CALL_RINGDOWN] = "ringdown",
    [KT_CALL_TABLES] = "tables",   [KT_CALL_CONSTANTS] = "constants",
    [KT_CALL_ORBIT_FLUX] = "flux", [KT_CALL_SCATTER] = "scatter"};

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
  if (options->strain || kt_has_several(&options->m))
    wanted = kt_checksum_reals(wanted, (double[]){options->strain, options->m.all, 0}, 3);
  for (size_t i = 0; i < options->m.count; i++)
    wanted = kt_checksum_reals(wanted, &(double){options->m.values[i]}, 1);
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

static kt_status measure(kt_run *run, const kt_observable *observable, kt_request *request,
                         kt_result **table) {
  kt_call call = observable->call;
  if (kt_has_several(&request->options.m) && observable->takes & KT_TAKES_EACH_M) {
    request->each = observable;
    observable = &kt_each_m_observable;
  } else if (observable->takes & KT_TAKES_DRIVES) {
    KT_TRY(kt_check_modes_asked(request));
  }
  void *state = kt_alloc(1, observable->size);
  if (!state)
    return KT_ERROR_MEMORY;
  kt_status status = observable->open(state, request);
  if (run->runner.dry) {
    KT_THEN(status, estimate(request, observable, state, table));
  } else {
    KT_THEN(status, open_journal(run, call, request));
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

static const kt_observable *choose(const kt_observable *observable, const kt_request *request) {
  bool other = (kt_drives_traits(request->drives) & observable->instead.trait) ||
               (observable->instead.for_several_m && kt_has_several(&request->options.m));
  return other ? observable->instead.observable : observable;
}

kt_status kt_run_measure(kt_run *run, const kt_observable *observable, kt_request request,
                         kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  KT_TRY(kt_run_check_idle(run));
  kt_prepared prepared;
  kt_result *table = NULL;
  run->busy = true;
  run->notice = NULL;
  run->runner.passes = 0;
  run->runner.fraction = run->runner.next_save = 0;
  kt_status status =
      kt_declare(run, observable->takes & KT_TAKES_DRIVES, request, run->equation.m, &prepared);
  observable = choose(observable, &prepared.request);
  KT_THEN(status, kt_prepare(observable, &prepared));
  KT_THEN(status, measure(run, observable, &prepared.request, &table));
  kt_prepared_free(&prepared);
  if (table && (status == KT_OK || status == KT_ERROR_ACCURACY)) {
    kt_result_stamp(table, SUBCOMMANDS[observable->call], status);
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
