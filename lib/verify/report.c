#include "verify/report.h"

#include <float.h>

/* The static branch is in the rows of the co-rotating one. */
static bool has_rows(const kt_verified_window *window) { return window->kind != KT_WINDOW_STATIC; }

/* With no l given, they have all. */
static void add_slices_of(const kt_pair *pair, kt_outputs outputs, kt_result *slices) {
  const kt_pass *pass = &pair->result;
  const kt_mode_range *modes = &pass->plan.modes;
  const kt_slice_sample *all = pass->record->slices;
  size_t count = outputs.l_count ? outputs.l_count : (size_t)modes->reported;
  for (size_t time = 0; time < pass->time_count; time++)
    for (int r = 0; r < pass->slicing.radii && kt_pass_has_slice(pass, time);
         r++, all += modes->reported)
      for (size_t i = 0; i < count; i++) {
        int l = outputs.l_count ? outputs.l[i] : kt_range_l(modes, (int)i);
        const kt_slice_sample *sample = &all[kt_range_mode(modes, l)];
        kt_slice_sample more =
            pair->other_branch
                ? pair->other_branch->result.record->slices[sample - pass->record->slices]
                : (kt_slice_sample){0};
        kt_result_add_row(slices, (double[]){pass->times[time], kt_pass_slice_radius(pass, r), l,
                                             sample->re + more.re, sample->im + more.im});
      }
}

static kt_status add_slices(const kt_convergence *self, kt_result *table) {
  static const char *const columns[] = {"T", "R", "l", "re", "im", NULL};
  size_t capacity = 0;
  for (size_t i = 0; i < self->window_count; i++)
    capacity += self->windows[i].pair.result.record->slice_count;
  /* A mode may be asked for more than once. */
  size_t reported = (size_t)self->windows[0].pair.result.plan.modes.reported;
  capacity = capacity / reported * KT_MAX(reported, self->outputs.l_count);
  kt_result *slices = NULL;
  if (capacity > 0)
    KT_TRY(kt_result_add_part(table, "slices", columns, capacity, false, &slices));
  for (size_t i = 0; i < self->window_count && slices; i++)
    if (has_rows(&self->windows[i]))
      add_slices_of(&self->windows[i].pair, self->fit.wanted ? (kt_outputs){0} : self->outputs,
                    slices);
  return KT_OK;
}

static void print_place(const kt_convergence *self, kt_miss miss, char *text, size_t size) {
  char mode[32] = "", radius[64] = "";
  if (miss.l >= 0)
    kt_format(mode, sizeof mode, "l = %d, ", miss.l);
  if (!isnan(miss.R))
    kt_format(radius, sizeof radius, "R = %.6g%s, ", miss.R,
              miss.R == KT_SCRI                                                     ? " (scri)"
              : miss.R == kt_background_horizon(self->problem.equation->background) ? " (horizon)"
                                                                                    : "");
  kt_format(text, size, "%s%sT = %s", mode, radius,
            KT_NUMBER(miss.T + kt_problem_epoch(&self->problem)));
}

kt_status kt_report_finish(const kt_convergence *self, kt_result *table) {
  static const char *const names[KT_WINDOWS] = {"plan_burst", "plan_ringing", "plan_corotating",
                                                "plan_static", "plan_tail"};
  const kt_verified_window *end = self->windows + self->window_count, *worst = self->windows;
  kt_request_describe(self->request, &end[-1].pair.result, table);
  KT_TRY(add_slices(self, table));
  if (self->problem.method == KT_METHOD_FD)
    return KT_OK;
  double tolerance = self->request->options.tolerance,
         mass = self->problem.equation->background->mass;
  char estimate[32], text[KT_MESSAGE_SIZE], place[KT_MESSAGE_SIZE];
  for (const kt_verified_window *each = self->windows; each < end; each++) {
    worst = each->worst.error <= worst->worst.error ? worst : each;
    kt_plan_print(&self->problem, &each->pair.result.plan, text, sizeof text);
    kt_result_add_text(table, names[each->kind], text);
  }
  double least = kt_convergence_least_error(self),
         error = least > worst->worst.error ? least : worst->worst.error;
  /* Totals are kept as doubles, in which two passes may well agree. */
  kt_format(estimate, sizeof estimate, "%.2g",
            self->problem.demands.integrates && error < DBL_EPSILON ? DBL_EPSILON : error);
  const kt_action *action = &self->problem.drives->action;
  kt_result_add_number(table, "burst_end",
                       action->moves && isinf(action->end)
                           ? INFINITY
                           : mass * (worst->pair.result.plan.target.burst + action->epoch));
  kt_result_add_number(table, "tolerance", tolerance);
  if (self->floor > 0)
    kt_result_add_number(table, "floor", self->floor);
  kt_result_add_text(table, "error_estimate", estimate);
  if (error <= tolerance)
    return KT_OK;
  bool by_samples =
      self->least_error > 0 && (worst->cause == KT_CAUSE_NONE || worst->cause >= KT_CAUSE_KINK);
  print_place(self, worst->worst, place, sizeof place);
  kt_cause_print(by_samples ? KT_CAUSE_SAMPLES : worst->cause, &self->problem,
                 &worst->pair.result.plan, &worst->refinement, text, sizeof text);
  return KT_FAIL(
      KT_ERROR_ACCURACY,
      "the estimated error, %s, exceeds the tolerance %s and is worst at %s. The cause is %s",
      estimate, KT_NUMBER(tolerance), place, text);
}

kt_status kt_report_times(const kt_convergence *self, kt_rows rows, kt_result **table) {
  size_t count = self->time_count * rows.per_time;
  KT_TRY(kt_result_create(rows.columns, count, rows.with_text, table));
  (*table)->digits = self->problem.demands.sums_modes ? 0 : kt_request_digits(self->request);
  if ((*table)->digits > 0)
    KT_TRY(kt_result_make_wide(*table, "re", count));
  for (const kt_verified_window *each = self->windows; each < self->windows + self->window_count;
       each++)
    for (size_t time = 0; has_rows(each) && time < each->pair.result.time_count; time++)
      rows.add(self, &each->pair, time, *table);
  kt_status status = kt_report_finish(self, *table);
  kt_outputs asked = self->request->outputs;
  kt_drives_describe_radii(self->problem.drives, asked.radii, asked.radius_count, *table);
  return status;
}
