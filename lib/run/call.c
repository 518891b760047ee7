/* What every call of the one-call layer does before and after its evolutions. */
#include "run/run.h"

#include "flux/radiation.h"
#include "run/refusals.h"

#include <kerrtail/modes.h>
#include <math.h>
#include <string.h>

static kt_status choose_method(kt_run *run) {
  const kt_run_options *options = &run->options;
  run->method = options->method                                     ? options->method
                : options->fixed.cells || options->fixed.sigma >= 0 ? KT_METHOD_FD
                                                                    : KT_METHOD_ELEMENTS;
  const char *foreign = options->floor != 0         ? "floor"
                        : options->derivative       ? "derivative"
                        : options->tolerance != 0   ? "tolerance"
                        : options->fixed.nodes      ? "nodes"
                        : options->fixed.stages     ? "stages"
                        : options->fixed.per_octave ? "steps per octave"
                                                    : NULL;
  KT_REQUIRE_OF(foreign, run->method != KT_METHOD_FD || !foreign,
                "%s is an option of method elements, but the method is fd", foreign);
  KT_REQUIRE_OF("dissipation", run->method == KT_METHOD_FD || options->fixed.sigma < 0,
                "dissipation is an option of method fd, but the method is elements");
  return KT_OK;
}

static kt_status check_outputs(const kt_run *run, kt_call call, kt_outputs outputs) {
  if (call != KT_CALL_BALANCE && kt_call_has_case(call)) {
    KT_REQUIRE_OF("radii", outputs.radii, "radii must not be NULL");
    KT_CHECK_INT_AS("radius_count", "the number of radii", outputs.radius_count, 1, KT_MAX_RADII);
  }
  double edge;
  KT_TRY(kt_background_inner_edge(run->background, KT_AUTO, &edge));
  for (size_t i = 0; i < outputs.radius_count; i++) {
    double R = kt_big_double(kt_background_radius(run->background, outputs.radii[i]));
    KT_TRY(kt_check_radius(run->background, "R", fabs(R - edge) < 5e-16 ? edge : R, edge));
    if (call == KT_CALL_FLUX_TAIL)
      KT_TRY(kt_check_radiation(run->equation.s, R));
  }
  if (call == KT_CALL_BALANCE)
    KT_TRY(kt_check_radiation(run->equation.s, KT_SCRI));
  KT_REQUIRE_OF("l", outputs.l || outputs.l_count == 0, "l must not be NULL");
  KT_CHECK_INT_AS("l_count", "the number of l", outputs.l_count, 0, KT_MAX_MODES);
  for (size_t i = 0; i < outputs.l_count; i++) {
    kt_data_modes excited = kt_data_modes_of(run->drives.terms);
    int l = outputs.l[i];
    KT_CHECK_INT("l", l, kt_lowest_l(run->equation.s, run->equation.m), KT_MAX_L);
    KT_REQUIRE_OF("l", run->equation.s != 0 || (l % 2 ? excited.odd : excited.even),
                  "l = %d must be %s, like lprime = %d: the other parity stays zero", l,
                  l % 2 ? "even" : "odd", excited.l_min);
  }
  return KT_OK;
}

static kt_feature feature_of(kt_call call) {
  const kt_rule endless = {
      KT_TRAIT_ENDLESS,
      "a source that never ends leaves no tail or ringdown; measure its waveform or its flux"};
  switch (call) {
  case KT_CALL_DENSITY:
    return (kt_feature){"densities", .scalar_only = true};
  case KT_CALL_CONSTANTS:
    return (kt_feature){"the Newman-Penrose and Aretakis constants", .scalar_only = true};
  case KT_CALL_TAIL:
  case KT_CALL_FLUX_TAIL:
    return (kt_feature){"a tail", .excludes = {endless}};
  case KT_CALL_RINGDOWN:
    return (kt_feature){"a ringdown", .excludes = {endless}};
  case KT_CALL_TABLES:
    return (kt_feature){
        "the tables",
        .excludes = {{KT_TRAIT_FORCES, "they are those of the paper's data alone, with no source"},
                     {KT_TRAIT_LATER_SLICE, "their data lie on T = 0; measure each tail"}}};
  case KT_CALL_SCATTER:
    return (kt_feature){"a spectrum",
                        .excludes = {{KT_TRAIT_FORCES, "it is that of free waves, with no source"}},
                        .needs_elements = "it solves one frequency at a time"};
  case KT_CALL_ORBIT_FLUX:
    return (kt_feature){"a steady flux", "orbit",
                        .needs = {KT_TRAIT_PERIODIC, "an orbit as the source of the run"},
                        .excludes = {{KT_TRAIT_DATA, "the run must have an orbit, and no data"}}};
  default:
    return (kt_feature){0};
  }
}

static kt_status prepare_drives(kt_run *run, kt_call call) {
  kt_feature feature = feature_of(call);
  kt_drives_free(&run->drives);
  run->drives = (kt_drives){.equation = &run->equation};
  run->given_data = (kt_given_data){run->given, run->options.t0, run->options.tolerance};
  KT_TRY(kt_drives_add(&run->drives,
                       run->options.slice ? &kt_boyer_lindquist_data : &kt_initial_data,
                       &run->given_data));
  if (run->source)
    KT_TRY(kt_drives_add(&run->drives, run->source->kind, run->source));
  KT_TRY(kt_check_features(&feature, &run->drives, run->method, &run->options.fixed));
  if (!kt_call_has_case(call))
    return KT_OK;
  KT_REQUIRE(run->given || run->source,
             "the run has no initial data; call kt_run_set_paper_data(), kt_run_set_data() or "
             "kt_run_set_source()");
  return kt_drives_prepare(&run->drives);
}

kt_status kt_run_begin(kt_run *run, kt_call call, kt_outputs outputs) {
  KT_TRY(kt_run_check_idle(run));
  KT_REQUIRE_OF(
      "derivative", !run->options.derivative || call == KT_CALL_EVOLVE || call == KT_CALL_TAIL,
      "derivative = %d is for waveforms and tails of the field; other measurements need 0",
      run->options.derivative);
  KT_TRY(choose_method(run));
  run->busy = true; /* The case may call back. */
  kt_status status = prepare_drives(run, call);
  run->busy = false;
  KT_TRY(status);
  KT_TRY(check_outputs(run, call, outputs));
  uint32_t data = 0, wanted = kt_checksum_reals(0, outputs.radii, outputs.radius_count);
  if (kt_call_has_case(call))
    KT_TRY(kt_drives_fingerprint(&run->drives, &data));
  for (size_t i = 0; i < outputs.l_count; i++)
    wanted = kt_checksum_reals(wanted, &(double){outputs.l[i]}, 1);
  const kt_run_options *options = &run->options;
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
                            run->method,
                            options->fixed.precision,
                            options->tolerance,
                            options->fixed.cells,
                            options->fixed.modes,
                            options->fixed.nodes,
                            options->fixed.step,
                            options->fixed.stages,
                            options->fixed.per_octave,
                            options->fixed.sigma,
                            options->slices,
                            run->equation.s};
  KT_TRY(kt_journal_open(&run->journal, &identity));
  run->busy = true;
  run->notice = NULL;
  run->passes = 0;
  run->fraction = run->next_save = 0;
  return KT_OK;
}

kt_status kt_run_end(kt_run *run, kt_result *table, kt_status status, kt_result **result) {
  bool finished = status == KT_OK || status == KT_ERROR_ACCURACY;
  if (finished && run->progress && run->passes > 0 && run->fraction < 1) {
    kt_error kept = kt_latest_error(); /* The callback may call the library. */
    run->progress(run->passes, 1, run->progress_user);
    kt_restore_error(&kept, status);
  }
  run->busy = false;
  if (!finished) {
    kt_result_free(table);
    return status;
  }
  kt_journal_close(&run->journal);
  *result = table;
  return status;
}

/* Without spin the modes do not mix, and the lowest is that of the data. */
int kt_run_lowest_l(const kt_run *run) {
  kt_data_modes excited = kt_data_modes_of(run->drives.terms);
  bool skipped = run->equation.s == 0 && !(run->equation.m % 2 ? excited.odd : excited.even);
  return run->background->spin == 0 ? excited.l_min
                                    : kt_lowest_l(run->equation.s, run->equation.m) + skipped;
}

kt_problem kt_run_problem(const kt_run *run, kt_observable observed, kt_outputs outputs) {
  int l = 0, lowest = KT_MAX_L;
  for (size_t i = 0; observed == KT_OBSERVE_MODES && i < outputs.l_count; i++) {
    l = KT_MAX(l, outputs.l[i]);
    lowest = KT_MIN(lowest, outputs.l[i]);
  }
  int derivative = run->options.derivative;
  return (kt_problem){.equation = &run->equation,
                      .data = &run->drives.terms,
                      .sets = 1,
                      .drives = &run->drives,
                      .observed = observed,
                      .derivative = derivative,
                      .lowest_l = KT_MIN(lowest, l),
                      .l = l,
                      .radii = outputs.radii,
                      .radius_count = outputs.radius_count,
                      .method = run->method,
                      .fixed = run->options.fixed,
                      .floor = observed == KT_OBSERVE_MODES
                                   ? run->options.floor * pow(run->background->mass, derivative)
                                   : 0};
}

kt_status kt_run_check_times(const kt_run *run, const double *times, size_t count) {
  KT_NOT_NULL(run);
  KT_NOT_NULL(times);
  KT_CHECK_INT_AS("time_count", "the number of times", count, 1, KT_MAX_OUTPUT_TIMES);
  KT_TRY(kt_check_increasing("times", times, count));
  big time;
  KT_TRY(kt_background_time(run->background, "T", times[0], &time));
  return kt_background_time(run->background, "T", times[count - 1], &time);
}

int kt_run_shown_digits(const kt_run *run, double tolerance) {
  static const double FINEST_DOUBLE_TOLERANCE = 1e-15;
  kt_precision precision = run->options.fixed.precision          ? run->options.fixed.precision
                           : tolerance < FINEST_DOUBLE_TOLERANCE ? KT_PRECISION_DD
                                                                 : KT_PRECISION_DOUBLE;
  return precision == KT_PRECISION_DOUBLE ? 0 : (int)ceil(kt_precision_digits(precision)) + 2;
}

void kt_run_describe_hole(const kt_run *run, kt_result *table) {
  kt_result_add_text(table, "version", kt_version());
  kt_result_add_number(table, "mass", run->background->mass);
  kt_result_add_number(table, "spin", run->background->spin);
  kt_result_add_number(table, "m", run->equation.m);
  if (run->equation.s != 0)
    kt_result_add_number(table, "spin_weight", run->equation.s);
}

void kt_run_describe(const kt_run *run, bool with_case, const kt_settings *settings,
                     kt_result *table) {
  kt_run_describe_hole(run, table);
  if (with_case)
    kt_drives_describe(&run->drives, table);
  if (run->options.derivative)
    kt_result_add_number(table, "derivative", run->options.derivative);
  kt_result_add_number(table, "horizon", kt_run_horizon(run));
  kt_result_add_text(table, "method", run->method == KT_METHOD_FD ? "fd" : "elements");
  kt_result_add_text(table, "precision", kt_precision_name(settings->precision));
  kt_result_add_number(table, "modes", settings->modes);
  kt_result_add_number(table, "cells", settings->cells);
  kt_result_add_number(table, "inner_edge", settings->inner_edge);
  kt_result_add_number(table, "step", settings->step);
  if (run->method == KT_METHOD_FD) {
    kt_result_add_number(table, "dissipation", settings->dissipation);
  } else {
    kt_result_add_number(table, "nodes", settings->nodes);
    kt_result_add_number(table, "stages", settings->stages);
    kt_result_add_number(table, "steps_per_octave", settings->per_octave);
  }
  kt_result_add_number(table, "threads", run->options.threads);
  kt_result_add_text(table, "isa", kt_isa_name(settings->isa));
}
