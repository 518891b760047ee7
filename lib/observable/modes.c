#include "observable/modes.h"

#include "evolution/recorder.h"
#include "evolution/samples.h"
#include "plan/rounding.h"
#include "plan/scales.h"

#include <string.h>

static size_t row_bytes(const kt_pass *pass) {
  return pass->problem->sets * pass->problem->radius_count * (size_t)pass->plan.modes.reported *
         sizeof(kt_mode_sample);
}

static kt_status record(const kt_recorder *self, size_t time) {
  const kt_pass *pass = self->pass;
  for (size_t set = 0; set < pass->problem->sets; set++) {
    const kt_state *state = self->stepper->shown[set];
    for (size_t r = 0; r < pass->problem->radius_count; r++) {
      kt_state_sample(state, &self->probes[r], self->sample);
      for (int k = 0; k < pass->plan.modes.reported; k++)
        kt_keep_mode(state, self->sample, k, kt_pass_mode(pass, time, set, r, k));
    }
    kt_keep_burst_sizes(pass, state, time, time + 1, set);
  }
  return KT_OK;
}

/* psi_4 is half the second derivative of the strain. */
static kt_status record_strain(const kt_recorder *self, size_t time) {
  const kt_pass *pass = self->pass;
  const kt_state *state = self->stepper->layout;
  const kt_scalar factor = kt_scalar_of(
      state->precision, big_times(2, big_square(pass->problem->equation->background->M)));
  kt_radiation_integrals(self->radiation, state, self->sample);
  for (size_t row = 0; row < 2 * state->components; row++)
    self->sample[row] =
        kt_scalar_kernels_for(state->precision)->multiply(&factor, &self->sample[row]);
  for (size_t r = 0; r < pass->problem->radius_count; r++)
    for (int k = 0; k < pass->plan.modes.reported; k++)
      kt_keep_mode(state, self->sample, k, kt_pass_mode(pass, time, 0, r, k));
  kt_keep_burst_sizes(pass, state, time, time + 1, 0);
  return KT_OK;
}

static kt_reading read_mode(const kt_pass *pass, size_t time, size_t set, size_t radius, int mode) {
  const kt_mode_sample *sample = kt_pass_mode(pass, time, set, radius, mode);
  return (kt_reading){kt_sample_value(sample), kt_sample_rate(sample)};
}

static double *row_peak(const kt_pass *pass, const kt_error_norm *norm, size_t radius, int l) {
  return &norm->row_peaks[(size_t)l * pass->problem->radius_count + radius];
}

static void raise_norm(kt_error_norm *norm, const kt_pass *pass) {
  for (size_t time = 0; time < pass->time_count; time++)
    for (int k = 0; k < pass->plan.modes.reported; k++) {
      norm->peaks[k] = fmax(norm->peaks[k], kt_pass_mode(pass, time, 0, 0, k)->slice_size);
      for (size_t r = 0; norm->row_peaks && r < pass->problem->radius_count; r++) {
        double *peak = row_peak(pass, norm, r, kt_range_l(&pass->plan.modes, k));
        *peak = fmax(*peak, cabs(kt_sample_value(kt_pass_mode(pass, time, 0, r, k))));
      }
    }
}

/* While a moving point is outside the hole, it is the peak. If no row is late enough to have one,
 * it is a small part of the waves that are to come. */
static double size_of_point(const kt_pass *pass, const kt_error_norm *norm, size_t time,
                            size_t radius, int l) {
  const kt_action *source = &pass->problem->drives->action;
  double mass = pass->problem->equation->background->mass, T = pass->times[time] / mass;
  if (T >= source->end && T >= source->burst)
    return 0;
  return fmax(*row_peak(pass, norm, radius, l),
              pass->times[pass->time_count - 1] / mass < source->rise
                  ? KT_UNRISEN * pass->problem->profile.size
                  : 0);
}

static void add_limbs(double sum[KT_LIMBS], const double more[KT_LIMBS]) {
  kt_big_to_limbs(big_add(kt_big_from_limbs(sum, KT_LIMBS), kt_big_from_limbs(more, KT_LIMBS)), sum,
                  KT_LIMBS);
}

static kt_mode_sample whole_field(const kt_pair *pair, size_t time, size_t radius, int l) {
  int mode = kt_range_mode(&pair->result.plan.modes, l);
  kt_mode_sample sum = *kt_pass_mode(&pair->result, time, 0, radius, mode);
  if (pair->other_branch) {
    const kt_mode_sample *more = kt_pass_mode(&pair->other_branch->result, time, 0, radius, mode);
    add_limbs(sum.re, more->re);
    add_limbs(sum.im, more->im);
    sum.rate_re += more->rate_re;
    sum.rate_im += more->rate_im;
  }
  return sum;
}

/* Each of two branches may have half of the error. They may cancel for an instant. */
static double size_of_branches(const kt_pair *pair, size_t time, size_t radius, int mode) {
  return (cabs(kt_sample_value(kt_pass_mode(&pair->result, time, 0, radius, mode))) +
          cabs(kt_sample_value(kt_pass_mode(&pair->other_branch->result, time, 0, radius, mode)))) /
         2;
}

/* The size of the oscillation, not of the instant, so that a zero crossing asks for nothing
 * impossible. In the burst, a place that the pulse has not reached takes the mode's largest value
 * on the slice. A mode that has not risen takes the size that it reaches within the call, up to
 * what the spin is sure to give it, and no less than a small part of that. */
static double local_size(const kt_pass *pass, const kt_error_norm *norm, size_t time, size_t radius,
                         int l) {
  const kt_mode_range *modes = &pass->plan.modes;
  const kt_mode_sample *own = kt_pass_mode(pass, time, 0, radius, kt_range_mode(modes, l));
  double size = fmax(fmax(cabs(kt_sample_value(own)), cabs(kt_sample_rate(own))), own->slice_size),
         field = 0;
  if (norm->row_peaks)
    return fmax(size, size_of_point(pass, norm, time, radius, l));
  for (int k = 0; k < modes->reported && own->slice_size > 0; k++)
    if ((kt_range_l(modes, k) - l) % kt_coupled_spacing(pass->problem->equation->s) == 0)
      field = fmax(field, kt_pass_mode(pass, time, 0, radius, k)->slice_size);
  /* A source that has yet to rise counts with the field that it will make, and data that have yet
   * to enter with their own. */
  if (pass->problem->drives->action.has_forces && field > 0)
    field = fmax(field, KT_UNRISEN * pass->problem->profile.size);
  if (pass->problem->drives->action.duration > 0 && field > 0)
    field = fmax(field, pass->problem->profile.size);
  double risen = field > 0 ? field * kt_scale_risen(pass->problem, l) : 0;
  return fmax(size, fmax(fmin(risen, norm->peaks[kt_range_mode(modes, l)]), KT_UNRISEN * risen));
}

/* Both passes damp the ringing after its planned end, so their difference would not show it. */
static double unfollowed_ringing(const kt_pass *pass, int l, double T) {
  const kt_target *target = &pass->plan.target;
  const kt_action *source = &pass->problem->drives->action;
  /* The steps follow all that a moving point can excite. */
  return T >= target->ringing_end && !(source->moves && T < source->end)
             ? kt_scale_ringing_left(pass->problem, target->burst, l, T)
             : 0;
}

static kt_miss compare_mode(const kt_pair *pair, const kt_error_norm *norm, size_t time,
                            size_t radius, int l) {
  const kt_pass *pass = &pair->result;
  const kt_problem *problem = pass->problem;
  int mode = kt_range_mode(&pass->plan.modes, l);
  const kt_mode_sample *a = kt_pass_mode(pass, time, 0, radius, mode),
                       *b = kt_pass_mode(&pair->check, time, 0, radius, mode);
  double re = 0, im = 0, R = problem->radii[radius],
         T = pass->times[time] / problem->equation->background->mass;
  for (int i = 0; i < KT_LIMBS; i++) {
    re += a->re[i] - b->re[i];
    im += a->im[i] - b->im[i];
  }
  double size = pair->other_branch ? size_of_branches(pair, time, radius, mode)
                                   : local_size(pass, norm, time, radius, l);
  kt_miss miss = kt_miss_of(norm, hypot(re, im), size, kt_pair_noise(pair, l, R, T));
  size = fmax(size, norm->floor / norm->tolerance);
  miss.ringing = size > 0 ? unfollowed_ringing(pass, l, T) / size : 0;
  miss.data_noise = problem->profile.noise * problem->profile.size / size *
                    pow(10, kt_derivative_loss(problem) +
                                kt_rounding_in_thin_elements(problem, pass->plan.target.until));
  miss.data_noise += pass->plan.mesh.noise / size;
  miss.error = miss.ringing > miss.error ? miss.ringing : miss.error;
  miss.size = size;
  miss.l = l;
  miss.R = R;
  return miss;
}

static kt_miss compare(const kt_pair *pair, const kt_error_norm *norm, size_t time) {
  kt_miss worst = {.error = -1};
  for (size_t radius = 0; radius < pair->result.problem->radius_count; radius++)
    for (size_t i = 0; i < norm->l_count; i++)
      kt_keep_worse(&worst, compare_mode(pair, norm, time, radius, norm->l[i]));
  return worst;
}

const kt_meter kt_mode_meter = {.rows = KT_ROWS_MODES,
                                .demands.adds = true,
                                .traced = true,
                                .row_bytes = row_bytes,
                                .record = record,
                                .raise_norm = raise_norm,
                                .compare = compare,
                                .read = read_mode};

const kt_meter kt_strain_meter = {.rows = KT_ROWS_MODES,
                                  .demands.scri_order = 2,
                                  .radiates = true,
                                  .row_bytes = row_bytes,
                                  .record = record_strain,
                                  .raise_norm = raise_norm,
                                  .compare = compare,
                                  .read = read_mode};

kt_status kt_choose_usual_modes(kt_problem *problem, int l[KT_MAX_MODES], kt_outputs *outputs) {
  kt_mode_range modes;
  KT_TRY(kt_plan_modes(problem, 0, &modes));
  problem->lowest_l = modes.l_min;
  problem->l = problem->fixed.modes || problem->method == KT_METHOD_FD
                   ? kt_range_l(&modes, modes.count - 1)
                   : KT_MAX(kt_problem_top_l(problem) + 2,
                            modes.l_min + 2 * kt_coupled_spacing(problem->equation->s));
  int count = KT_MIN(kt_range_mode(&modes, problem->l) + 1, KT_MAX_MODES);
  for (int k = 0; k < count; k++)
    l[k] = kt_range_l(&modes, k);
  outputs->l = l;
  outputs->l_count = (size_t)count;
  return KT_OK;
}

double kt_mode_error(const kt_convergence *self, const kt_pair *pair, size_t time, size_t radius,
                     int l) {
  if (!pair->check.record)
    return NAN;
  double error = fmax(compare_mode(pair, &self->norm, time, radius, l).error,
                      kt_convergence_least_error(self));
  return pair->other_branch
             ? fmax(error, compare_mode(pair->other_branch, &self->norm, time, radius, l).error)
             : error;
}

static void scale(const kt_background *background, int power, const double limbs[KT_LIMBS],
                  double scaled[KT_LIMBS]) {
  memcpy(scaled, limbs, KT_LIMBS * sizeof *limbs);
  if (power != 0)
    kt_big_to_limbs(kt_background_in_units(background, power, kt_big_from_limbs(limbs, KT_LIMBS)),
                    scaled, KT_LIMBS);
}

void kt_add_sample(const kt_pass *pass, const kt_mode_sample *sample, int power, double *row,
                   size_t first, kt_result *table) {
  double re[KT_LIMBS], im[KT_LIMBS];
  scale(pass->problem->equation->background, power, sample->re, re);
  scale(pass->problem->equation->background, power, sample->im, im);
  row[first] = re[0];
  row[first + 1] = im[0];
  kt_result_add_row(table, row);
  kt_result_widen_row_by_limbs(table, re, im);
}

void kt_add_mode(const kt_pair *pair, size_t time, size_t radius, int l, double error,
                 kt_result *table) {
  const kt_pass *pass = &pair->result;
  const kt_mode_sample whole = whole_field(pair, time, radius, l), *sample = &whole;
  double complex psi = kt_sample_value(sample);
  double T = kt_pass_caller_time(pass, time),
         index = psi == 0 ? NAN
                          : T / pass->problem->equation->background->mass *
                                creal(kt_sample_rate(sample) / psi);
  kt_add_sample(pass, sample, -pass->problem->derivative,
                (double[]){T, pass->problem->radii[radius], l, 0, 0, index, error}, 3, table);
}

kt_status kt_add_history(const kt_pair *pair, kt_outputs outputs, double start, kt_result *table) {
  const kt_pass *pass = &pair->result;
  static const char *const columns[] = {KT_MODE_COLUMNS, NULL};
  kt_result *history;
  KT_TRY(kt_result_add_part(table, "history", columns,
                            pass->time_count * outputs.radius_count * outputs.l_count, false,
                            &history));
  for (size_t time = 0; time < pass->time_count; time++)
    for (size_t radius = 0; radius < outputs.radius_count && pass->times[time] >= start; radius++)
      for (size_t i = 0; i < outputs.l_count; i++)
        kt_add_mode(pair, time, radius, outputs.l[i], NAN, history);
  return KT_OK;
}
