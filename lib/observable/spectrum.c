/* Amplification and greybody factors. */
#include "background/scattering.h"
#include "number/variant.h"
#include "verify/bands.h"

#include <float.h>

/* The usual spectrum: its frequencies in the superradiant band, which cluster toward the peak at
 * its end, and in all, and how far it goes beyond the mode's ringing. */
enum { IN_SUPERRADIANCE = 50, USUAL_COUNT = 200, USUAL_DIGITS = 5 };
static const double BEYOND_RINGING = 0.3;

enum { OMEGA, L, AMPLIFICATION, GREYBODY, ERROR, COLUMNS };

typedef struct {
  kt_bands bands;
  const kt_request *request;
  int lowest_l;
  const double *omega;
  const int *l;
  size_t omega_count, l_count;
  double usual[2 * USUAL_COUNT];
  kt_spectral_line *lines, **unknown; /* [omega][l]; and those to be solved for. */
} measurement;

static kt_status check_request(const measurement *self) {
  const kt_request *request = self->request;
  double mass = request->equation->background->mass;
  KT_REQUIRE_OF("omega", self->omega || self->omega_count == 0, "omega must not be NULL");
  KT_CHECK_INT_AS("omega_count", "the number of frequencies", self->omega_count, 0,
                  KT_MAX_FREQUENCIES);
  KT_CHECK_INT("m", request->equation->m, -KT_MAX_SCATTER_L, KT_MAX_SCATTER_L);
  for (size_t i = 0; i < self->l_count; i++)
    KT_CHECK_INT("l", self->l[i], kt_lowest_l(request->equation->s, request->equation->m),
                 KT_MAX_SCATTER_L);
  for (size_t i = 0; i < self->omega_count; i++) {
    double size = fabs(self->omega[i]) * mass;
    KT_REQUIRE_OF("omega",
                  size >= KT_MIN_SCATTER_OMEGA * (1 - 4 * DBL_EPSILON) &&
                      size <= KT_MAX_SCATTER_OMEGA * (1 + 4 * DBL_EPSILON),
                  "omega = %s must be from %.6g to %.6g in size, with either sign",
                  KT_NUMBER(self->omega[i]), KT_MIN_SCATTER_OMEGA / mass,
                  KT_MAX_SCATTER_OMEGA / mass);
  }
  KT_REQUIRE_OF("cells", request->options.fixed.cells != 1,
                "cells = 1 must be at least 2 for a spectrum");
  return KT_OK;
}

/* To a few digits, so that a table reads well. */
static double rounded(double omega) {
  double scale = pow(10, USUAL_DIGITS - ceil(log10(omega)));
  return rint(omega * scale) / scale;
}

static size_t usual_frequencies(const kt_equation *equation, int l, double omega[2 * USUAL_COUNT]) {
  double limit = kt_big_double(kt_superradiant_limit(equation->background, equation->m)),
         band = fabs(limit),
         top = kt_background_ringing(equation->background, l, equation->m) + BEYOND_RINGING;
  int inside = band / IN_SUPERRADIANCE > KT_MIN_SCATTER_OMEGA ? IN_SUPERRADIANCE : 0;
  for (int i = 1; i <= USUAL_COUNT; i++)
    omega[i - 1] =
        i == inside
            ? band
            : rounded(i < inside ? band * (1 - pow(1 - (double)i / inside, 2))
                                 : band + (top - band) * (i - inside) / (USUAL_COUNT - inside));
  if (limit >= 0)
    return USUAL_COUNT;
  /* Against the hole's rotation, the band is at negative frequencies. */
  for (int i = 0; i < USUAL_COUNT / 2; i++) {
    double low = omega[i];
    omega[i] = -omega[USUAL_COUNT - 1 - i];
    omega[USUAL_COUNT - 1 - i] = -low;
  }
  for (int i = 0; i < USUAL_COUNT; i++)
    omega[USUAL_COUNT + i] = rounded(top * (i + 1) / USUAL_COUNT);
  return 2 * (size_t)USUAL_COUNT;
}

static void choose_frequencies(measurement *self) {
  const kt_request *request = self->request;
  int l = 0;
  for (size_t i = 0; i < self->l_count; i++)
    l = KT_MAX(l, self->l[i]);
  self->omega = self->usual;
  self->omega_count = usual_frequencies(request->equation, l, self->usual);
  for (size_t i = 0; i < self->omega_count; i++)
    self->usual[i] /= request->equation->background->mass;
}

/* Within rounding of m Omega_H a frequency stands for that, where nothing crosses the horizon. */
static kt_status choose_lines(measurement *self) {
  enum { ROUNDINGS = 4 };
  const kt_background *background = self->request->equation->background;
  double limit = kt_big_double(kt_superradiant_limit(background, self->request->equation->m));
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
  return kt_bands_open(&self->bands, self->request, self->unknown, unknown);
}

static bool is_tiny(const kt_spectral_line *line) {
  return !big_is_zero(line->amplification) && fabs(kt_big_double(line->amplification)) < DBL_MIN;
}

static kt_status add_rows(const measurement *self, kt_result **result) {
  static const char *const names[COLUMNS + 1] = {"omega", "l", "amplification", "greybody",
                                                 "error"};
  size_t count = self->omega_count * self->l_count, tiny = 0;
  KT_TRY(kt_result_create(names, count, false, result));
  kt_result *table = *result;
  table->digits = kt_request_digits(self->request);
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
    table->notice = "some factors are below 2e-308, where a double loses its digits or is 0; "
                    "as text they have them all";
  return KT_OK;
}

static const char *cause_of(const kt_request *request, const kt_spectral_line *line) {
  const kt_choices *fixed = &request->options.fixed;
  return fixed->precision || fixed->nodes || fixed->cells
             ? "the precision or the mesh that you fixed; leave that to the library"
         : isinf(line->error) ? "a wave too faint for the working numbers; ask for a lower l"
                              : "a frequency too near m Omega_H of a nearly extremal hole; move "
                                "away from it, or widen the tolerance";
}

static kt_status describe(const measurement *self, kt_result *table) {
  const kt_request *request = self->request;
  const kt_spectral_line *worst = NULL;
  kt_precision precision =
      kt_first_radial_attempt(&request->options.fixed, request->options.tolerance).precision;
  double largest = 0, tiny = 0;
  for (size_t i = 0; i < table->rows; i++) {
    const kt_spectral_line *line = &self->lines[i];
    tiny += is_tiny(line);
    precision = KT_MAX(precision, line->precision);
    largest = fmax(largest, table->values[i * COLUMNS + ERROR]);
    if (!kt_line_meets(line, &request->options) && (!worst || line->error > worst->error))
      worst = line;
  }
  char estimate[32];
  kt_format(estimate, sizeof estimate, "%.2g", largest);
  kt_request_describe_equation(request, table);
  const kt_background *background = request->equation->background;
  big limit = big_div(kt_superradiant_limit(background, request->equation->m), background->M);
  kt_result_add_number(table, "superradiant_limit", kt_big_double(limit) + 0.0);
  kt_result_add_text(table, "precision", kt_precision_name(precision));
  kt_result_add_number(table, "threads", request->runner->threads);
  kt_result_add_text(table, "isa", kt_isa_name(kt_variant_isa(precision, request->runner->isa)));
  kt_result_add_number(table, "tolerance", request->options.tolerance);
  if (request->options.floor > 0)
    kt_result_add_number(table, "floor", request->options.floor);
  kt_result_add_text(table, "error_estimate", estimate);
  if (tiny > 0)
    kt_result_add_number(table, "rows_below_doubles", tiny);
  if (!worst)
    return KT_OK;
  return KT_FAIL(KT_ERROR_ACCURACY,
                 "the estimated error, %.2g, exceeds the tolerance %s and is worst at l = %d, "
                 "omega = %s. The cause is %s",
                 worst->error, KT_NUMBER(request->options.tolerance), worst->l,
                 KT_NUMBER(self->omega[(size_t)(worst - self->lines) / self->l_count]),
                 cause_of(request, worst));
}

static kt_status open_state(void *state, const kt_request *request) {
  measurement *self = state;
  self->request = request;
  self->lowest_l = kt_lowest_l(request->equation->s, request->equation->m);
  self->omega = request->omega;
  self->omega_count = request->omega_count;
  self->l = request->outputs.l_count > 0 ? request->outputs.l : &self->lowest_l;
  self->l_count = KT_MAX(request->outputs.l_count, 1);
  KT_TRY(check_request(self));
  if (self->omega_count == 0)
    choose_frequencies(self);
  return choose_lines(self);
}

static kt_status tabulate(void *state, kt_result **table) {
  KT_TRY(add_rows(state, table));
  return describe(state, *table);
}

static void close_state(void *state) {
  measurement *self = state;
  kt_bands_close(state);
  kt_dealloc(self->unknown);
  kt_dealloc(self->lines);
}

static const kt_observable observable = {
    .call = KT_CALL_SCATTER,
    .feature = {"a spectrum",
                .excludes = {{KT_TRAIT_FORCES, "it is that of free waves, with no source"}},
                .needs_elements = "it solves one frequency at a time"},
    .tolerance = 1e-10,
    .size = sizeof(measurement),
    .open = open_state,
    .tabulate = tabulate,
    .close = close_state,
    KT_BY_BANDS};

kt_status kt_run_scatter(kt_run *run, const double *omega, size_t omega_count, const int *l,
                         size_t l_count, kt_result **result) {
  return kt_run_measure(
      run, &observable,
      (kt_request){{.l = l, .l_count = l_count}, .omega = omega, .omega_count = omega_count},
      result);
}
