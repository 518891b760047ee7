/* The call that reports amplification and greybody factors. */
#include "verify/spectrum.h"
#include "background/scattering.h"
#include "number/variant.h"
#include "radial/plan.h"
#include "support/environment.h"

#include <float.h>

static const double TOLERANCE = 1e-10;

enum { OMEGA, L, AMPLIFICATION, GREYBODY, ERROR, COLUMNS };

typedef struct {
  kt_run *run;
  const double *omega;
  const int *l;
  size_t omega_count, l_count;
  double tolerance, usual[KT_MOST_USUAL_FREQUENCIES];
  kt_spectral_line *lines, **unknown; /* [omega][l]; and those to be solved for. */
} measurement;

static kt_status check_request(const measurement *self) {
  const kt_run *run = self->run;
  double mass = run->background->mass;
  KT_REQUIRE_OF("omega", self->omega || self->omega_count == 0, "omega must not be NULL");
  KT_CHECK_INT_AS("omega_count", "the number of frequencies", self->omega_count, 0,
                  KT_MAX_FREQUENCIES);
  KT_REQUIRE_OF("l", self->l || self->l_count == 0, "l must not be NULL");
  KT_CHECK_INT_AS("l_count", "the number of l", self->l_count, 0, KT_MAX_MODES);
  KT_CHECK_INT("m", run->equation.m, -KT_MAX_SCATTER_L, KT_MAX_SCATTER_L);
  for (size_t i = 0; i < self->l_count; i++)
    KT_CHECK_INT("l", self->l[i], kt_lowest_l(run->equation.s, run->equation.m), KT_MAX_SCATTER_L);
  for (size_t i = 0; i < self->omega_count; i++) {
    double size = fabs(self->omega[i]) * mass;
    KT_REQUIRE_OF("omega",
                  size >= KT_MIN_SCATTER_OMEGA * (1 - 4 * DBL_EPSILON) &&
                      size <= KT_MAX_SCATTER_OMEGA * (1 + 4 * DBL_EPSILON),
                  "omega = %s must be from %.6g to %.6g in size, with either sign",
                  KT_NUMBER(self->omega[i]), KT_MIN_SCATTER_OMEGA / mass,
                  KT_MAX_SCATTER_OMEGA / mass);
  }
  KT_REQUIRE_OF("cells", run->options.fixed.cells != 1,
                "cells = 1 must be at least 2 for a spectrum");
  return KT_OK;
}

static void choose_frequencies(measurement *self) {
  const kt_run *run = self->run;
  kt_problem problem = {.equation = &run->equation};
  for (size_t i = 0; i < self->l_count; i++)
    problem.l = KT_MAX(problem.l, self->l[i]);
  self->omega = self->usual;
  self->omega_count = kt_plan_usual_frequencies(&problem, self->usual);
  for (size_t i = 0; i < self->omega_count; i++)
    self->usual[i] /= run->background->mass;
}

/* Within rounding of m Omega_H a frequency stands for that, where nothing crosses the horizon. */
static kt_status measure(measurement *self) {
  enum { ROUNDINGS = 4 };
  const kt_background *background = self->run->background;
  double limit = kt_big_double(kt_superradiant_limit(background, self->run->equation.m));
  size_t count = self->omega_count * self->l_count, unknown = 0;
  KT_TRY(KT_NEW(self->lines, count));
  KT_TRY(KT_NEW(self->unknown, count));
  for (size_t i = 0; i < count; i++) {
    kt_spectral_line *line = &self->lines[i];
    line->l = self->l[i % self->l_count];
    line->omega = big_mul(kt_big_parameter(self->omega[i / self->l_count]), background->M);
    if (fabs(kt_big_double(line->omega) - limit) > ROUNDINGS * DBL_EPSILON * fabs(limit))
      self->unknown[unknown++] = line;
  }
  return kt_spectrum_measure(self->run, self->tolerance, self->unknown, unknown);
}

static bool is_tiny(const kt_spectral_line *line) {
  return !big_is_zero(line->amplification) && fabs(kt_big_double(line->amplification)) < DBL_MIN;
}

static kt_status tabulate(const measurement *self, kt_result **result) {
  static const char *const names[COLUMNS + 1] = {"omega", "l", "amplification", "greybody",
                                                 "error"};
  size_t count = self->omega_count * self->l_count, tiny = 0;
  KT_TRY(kt_result_create(names, count, false, result));
  kt_result *table = *result;
  table->digits = kt_run_shown_digits(self->run, self->tolerance);
  for (size_t i = 0; i < count; i++)
    tiny += is_tiny(&self->lines[i]);
  if (tiny > 0 || table->digits > 0)
    KT_TRY(kt_result_make_wide(table, "amplification", count));
  for (size_t i = 0; i < count; i++) {
    const kt_spectral_line *line = &self->lines[i];
    double Z = kt_big_double(line->amplification),
           least = table->digits > 0 || big_is_zero(line->amplification) ? 0 : DBL_EPSILON;
    kt_result_add_row(table, (double[]){self->omega[i / self->l_count], line->l, Z, 0 - Z,
                                        fmax(line->error, least)});
    if (is_tiny(line) || table->digits > 0)
      kt_result_widen_row(table, line->amplification, big_neg(line->amplification));
  }
  if (tiny > 0)
    self->run->notice = "some factors are below 2e-308, where a double loses its digits or is 0; "
                        "as text they have them all";

  return KT_OK;
}

static const char *cause_of(const kt_run *run, const kt_spectral_line *line) {
  const kt_choices *fixed = &run->options.fixed;
  return fixed->precision || fixed->nodes || fixed->cells
             ? "the precision or the mesh that you fixed; leave that to the library"
         : isinf(line->error) ? "a wave too faint for the working numbers; ask for a lower l"
                              : "a frequency too near m Omega_H of a nearly extremal hole; move "
                                "away from it, or widen the tolerance";
}

static kt_status describe(const measurement *self, kt_result *table) {
  const kt_run *run = self->run;
  const kt_spectral_line *worst = NULL;
  kt_precision precision =
      kt_plan_first_scatter(
          &(kt_problem){.method = KT_METHOD_ELEMENTS, .fixed = run->options.fixed}, self->tolerance)
          .precision;
  double largest = 0, tiny = 0;
  for (size_t i = 0; i < table->rows; i++) {
    const kt_spectral_line *line = &self->lines[i];
    tiny += is_tiny(line);
    precision = KT_MAX(precision, line->precision);
    largest = fmax(largest, table->values[i * COLUMNS + ERROR]);
    if (!kt_line_meets(line, self->tolerance, run->options.floor) &&
        (!worst || line->error > worst->error))
      worst = line;
  }
  char estimate[32];
  kt_format(estimate, sizeof estimate, "%.2g", largest);
  kt_run_describe_hole(run, table);
  kt_result_add_number(
      table, "superradiant_limit",
      kt_big_double(
          big_div(kt_superradiant_limit(run->background, run->equation.m), run->background->M)) +
          0.0);
  kt_result_add_text(table, "precision", kt_precision_name(precision));
  kt_result_add_number(table, "threads", run->options.threads);
  kt_result_add_text(table, "isa", kt_isa_name(kt_variant_isa(precision, run->options.isa)));
  kt_result_add_number(table, "tolerance", self->tolerance);
  if (run->options.floor > 0)
    kt_result_add_number(table, "floor", run->options.floor);
  kt_result_add_text(table, "error_estimate", estimate);
  if (tiny > 0)
    kt_result_add_number(table, "rows_below_doubles", tiny);
  if (!worst)
    return KT_OK;
  return KT_FAIL(KT_ERROR_ACCURACY,
                 "the estimated error, %.2g, exceeds the tolerance %s and is worst at l = %d, "
                 "omega = %s. The cause is %s",
                 worst->error, KT_NUMBER(self->tolerance), worst->l,
                 KT_NUMBER(self->omega[(size_t)(worst - self->lines) / self->l_count]),
                 cause_of(run, worst));
}

kt_status kt_run_scatter(kt_run *run, const double *omega, size_t omega_count, const int *l,
                         size_t l_count, kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  KT_TRY(kt_run_check_idle(run));
  measurement self = {
      run,     omega,
      l,       omega_count,
      l_count, .tolerance = run->options.tolerance != 0 ? run->options.tolerance : TOLERANCE};
  KT_TRY(check_request(&self));
  KT_TRY(kt_run_begin(run, KT_CALL_SCATTER, (kt_outputs){0}));
  int lowest = kt_lowest_l(run->equation.s, run->equation.m);
  self.l = l_count > 0 ? l : &lowest;
  self.l_count = KT_MAX(l_count, 1);
  if (omega_count == 0)
    choose_frequencies(&self);
  kt_result *table = NULL;
  kt_status status = measure(&self);
  KT_THEN(status, tabulate(&self, &table));
  KT_THEN(status, describe(&self, table));
  kt_dealloc(self.unknown);
  kt_dealloc(self.lines);
  return kt_run_end(run, table, status, result);
}
