#include "run/converge.h"

#include <math.h>

enum { MOST_ROUNDS = 7, DIGITS_PER_ROUND = 2 };

/* The finer of two resolutions is reported, and is normally far better than their difference. The
 * factor covers one that is barely better, with an error of the same sign. */
static double relative(double difference, double size) {
  return difference == 0 ? 0 : 2 * fabs(difference) / size;
}

/* The local size is that of the oscillation, not of the instant, so that a zero crossing asks for
 * nothing impossible. While the burst is on the grid it is the mode's largest value on the slice.
 */
double kt_converged_mode_error(const kt_converged *converged, size_t time, size_t radius,
                               int mode) {
  if (!converged->check)
    return NAN;
  const double *a = kt_record_mode(converged->result, &converged->pass, time, 0, radius, mode);
  const double *b = kt_record_mode(converged->check, &converged->pass, time, 0, radius, mode);
  double difference[2] = {0, 0};
  for (int i = 0; i < 2 * KT_LIMBS; i++)
    difference[i / KT_LIMBS] += a[i] - b[i];
  double size =
      fmax(hypot(a[KT_MODE_RE], a[KT_MODE_IM]), hypot(a[KT_MODE_RATE], a[KT_MODE_RATE + 1]));
  return relative(hypot(difference[0], difference[1]), fmax(size, a[KT_MODE_SLICE_SIZE]));
}

/* Densities and fluxes are measured against the largest energy density or flux that is reported. */
static double density_error(const kt_converged *converged, double mass) {
  const kt_record *a = converged->result, *b = converged->check;
  double error = 0, size = 0;
  for (size_t i = 0; i < a->count * a->width; i += KT_DENSITY_WIDTH)
    size = fmax(size, fmax(fabs(a->rows[i]), mass * fabs(a->rows[i + KT_QUANTITIES])));
  const double units[KT_DENSITY_WIDTH] = {1, mass, 1 / mass, 1};
  for (size_t i = 0; i < a->count * a->width; i++)
    error = fmax(error, relative(a->rows[i] - b->rows[i], size * units[i % KT_DENSITY_WIDTH]));
  return error;
}

static double balance_error(const kt_converged *converged, double mass) {
  const double *a = converged->result->rows, *b = converged->check->rows;
  double error = 0, energy = fabs(a[0] + a[1] + a[2]);
  for (size_t i = 0; i < converged->result->count * KT_BALANCE_WIDTH; i++)
    error = fmax(
        error, i % 4 == 3 ? fabs(a[i])
                          : relative(a[i] - b[i], energy * (i % KT_BALANCE_WIDTH < 4 ? 1 : mass)));
  return error;
}

static double error_of(const kt_converged *converged, double mass) {
  const kt_pass *pass = &converged->pass;
  if (pass->kind != KT_RECORD_MODES)
    return pass->kind == KT_RECORD_BALANCE ? balance_error(converged, mass)
                                           : density_error(converged, mass);
  double error = 0;
  for (size_t time = 0; time < pass->time_count; time++)
    for (size_t radius = 0; radius < pass->radius_count; radius++)
      for (int mode = KT_MAX(kt_pass_mode(pass, pass->lowest_checked), 0); mode < pass->reported;
           mode++)
        error = fmax(error, kt_converged_mode_error(converged, time, radius, mode));
  return error;
}

/* Each level has more digits than the last, and at least one more mode. */
static kt_status run_at(kt_run *run, int l, double first_digits, int level, bool checking,
                        kt_pass *pass, const kt_record **record) {
  double spin = fabs(run->background->spin / run->background->mass);
  /* Quadratic quantities feel the cutoff at second order. */
  double guard =
      first_digits * (0.15 + 0.3 * spin) * (pass->kind == KT_RECORD_BALANCE ? 0.6 : 1) + 1;
  KT_TRY(kt_pass_choose_modes(run, l, (int)ceil(guard) + level, pass));

  pass->wish.digits = first_digits + DIGITS_PER_ROUND * level;
  pass->checking = checking;
  return kt_pass_run(run, pass, record);
}

/* The digits wanted, those lost to the decay of the field, and those lost in the solves. */
static double working_digits(const kt_pass *pass, int l, double digits) {
  double T = fmax(pass->wish.until, 1),
         decay = pass->kind == KT_RECORD_MODES ? fmin(0.042 * T, (l + 2) * log10(T) + 2) : 0;
  return 1.3 * digits + decay + 6;
}

kt_status kt_converge(kt_run *run, const kt_pass *pass, int l, double default_tolerance,
                      bool always_check, kt_converged *out) {
  double mass = run->background->mass;
  *out = (kt_converged){.pass = *pass,
                        .tolerance = run->options.tolerance != 0 ? run->options.tolerance
                                                                 : default_tolerance,
                        .error = NAN};
  out->pass.wish = (kt_resolution){.waveform = true,
                                   .from = pass->times[0] / mass,
                                   .until = pass->times[pass->time_count - 1] / mass};
  if (pass->kind == KT_RECORD_BALANCE)
    out->pass.wish.from = 0;
  double digits = 1 - log10(out->tolerance);
  out->pass.precision = kt_pass_precision(run, working_digits(&out->pass, l, digits));
  if (run->method == KT_METHOD_FD) {
    KT_TRY(run_at(run, l, 0, 0, false, &out->pass, &out->result));
    return always_check ? run_at(run, l, 0, 0, true, &out->pass, &out->check) : KT_OK;
  }
  for (int round = 0, stalls = 0; round < MOST_ROUNDS; round++) {
    double previous = out->error;
    KT_TRY(run_at(run, l, digits, round, true, &out->pass, &out->check));
    KT_TRY(run_at(run, l, digits, round + 1, false, &out->pass, &out->result));
    out->error = error_of(out, mass);
    if (out->error <= out->tolerance || round == MOST_ROUNDS - 1)
      break;
    /* If more resolution does not help, the limit is rounding, the data or the caller's options. */
    bool stalled = out->error > 0.5 * previous;
    if (stalled && ++stalls == 2)
      break;
    if (stalled && !run->options.precision && out->pass.precision < KT_PRECISION_QD)
      out->pass.precision++;
  }
  return KT_OK;
}

kt_status kt_converged_finish(const kt_run *run, const kt_converged *converged, kt_result *table) {
  kt_run_describe(run, run->data, converged->result, table);
  KT_TRY(kt_record_add_slices(run, &converged->pass, converged->result, table));
  if (run->method == KT_METHOD_FD)
    return KT_OK;
  char estimate[32];
  kt_format(estimate, sizeof estimate, "%.2g", converged->error);
  kt_result_add_number(table, "tolerance", converged->tolerance);
  kt_result_add_text(table, "error_estimate", estimate);
  if (converged->error <= converged->tolerance)
    return KT_OK;
  return KT_FAIL(KT_ERROR_ACCURACY,
                 "the estimated error, %s, exceeds the tolerance %s in precision %s; leave more "
                 "options to the library, "
                 "use smoother data, or ask for fewer modes, earlier times or a wider tolerance",
                 estimate, KT_NUMBER(converged->tolerance),
                 kt_precision_name(converged->pass.precision));
}
