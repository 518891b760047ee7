#include "verify/compare.h"

#include "plan/rounding.h"
#include "plan/scales.h"
#include "plan/source.h"

#include <math.h>

/* The result is normally far better than its difference from the check. The first factor covers one
 * that is barely better, and the second two noises that happen to agree. */
static const double SAFETY = 2, NOISY_SAFETY = 8;

/* Of the data's squared size: a place with a smaller density has yet to be reached. */
static const double UNREACHED = 1e-4;

/* Of the size that a mode will rise to. */
static const double UNRISEN = 1e-3;

static kt_miss miss_of(const kt_error_norm *norm, double difference, double size, double noise) {
  size = fmax(size, norm->floor / norm->tolerance);
  double safety = noise > norm->tolerance * size ? NOISY_SAFETY : SAFETY;
  if (difference == 0)
    return (kt_miss){.l = -1, .R = NAN};
  return (kt_miss){
      .error = safety * fabs(difference) / size, .noise = noise / size, .l = -1, .R = NAN};
}

static void keep_worse(kt_miss *worst, kt_miss other) {
  if (!(other.error <= worst->error) && !isnan(worst->error))
    *worst = other;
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
  for (int k = 0; k < modes->reported && own->slice_size > 0; k++)
    if ((kt_range_l(modes, k) - l) % kt_coupled_spacing(pass->problem->equation->s) == 0)
      field = fmax(field, kt_pass_mode(pass, time, 0, radius, k)->slice_size);
  /* A source that has yet to rise counts with the field that it will make. */
  if (pass->problem->drives->action.has_forces && field > 0)
    field = fmax(field, UNRISEN * pass->problem->profile.size);
  double risen = field > 0 ? field * kt_scale_risen(pass->problem, l) : 0;
  return fmax(size, fmax(fmin(risen, norm->peaks[kt_range_mode(modes, l)]), UNRISEN * risen));
}

static double noise_of(const kt_pair *pair, int l, double R, double T) {
  return fmax(kt_rounding_noise(pair->result.problem, &pair->result.plan, l, R, T),
              kt_rounding_noise(pair->result.problem, &pair->check.plan, l, R, T));
}

/* Both passes damp the ringing after its planned end, so their difference would not show it. */
static double unfollowed_ringing(const kt_pass *pass, int l, double T) {
  const kt_target *target = &pass->plan.target;
  return T >= target->ringing_end ? kt_scale_ringing_left(pass->problem, target->burst, l, T) : 0;
}

kt_miss kt_compare_mode(const kt_pair *pair, const kt_error_norm *norm, size_t time, size_t radius,
                        int l) {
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
  double size = local_size(pass, norm, time, radius, l);
  kt_miss miss = miss_of(norm, hypot(re, im), size, noise_of(pair, l, R, T));
  size = fmax(size, norm->floor / norm->tolerance);
  miss.ringing = size > 0 ? unfollowed_ringing(pass, l, T) / size : 0;
  miss.data_noise = problem->profile.noise * problem->profile.size / size *
                    pow(10, kt_derivative_loss(problem) +
                                kt_rounding_in_thin_elements(problem, pass->plan.target.until));
  miss.error = miss.ringing > miss.error ? miss.ringing : miss.error;
  miss.l = l;
  miss.R = R;
  return miss;
}

static double density_size(const kt_pass *pass) {
  const kt_problem *problem = pass->problem;
  double mass = problem->equation->background->mass, size = 0;
  for (size_t i = 0; i < pass->time_count * problem->radius_count; i++) {
    const kt_density_sample *at = &pass->record->rows.densities[i];
    size = fmax(size, fmax(fabs(at->density[KT_ENERGY]), mass * fabs(at->flux[KT_ENERGY])));
  }
  bool in_burst = pass->times[0] / mass < kt_plan_burst_end(problem, &pass->plan.target);
  return in_burst ? fmax(size, UNREACHED * pow(problem->profile.size, 2) / mass) : size;
}

static double energy_size(const kt_pass *pass) {
  const kt_problem *problem = pass->problem;
  double size =
      pow(UNRISEN * problem->profile.size, 2) * UNREACHED / problem->equation->background->mass;
  for (size_t time = 0; time < pass->time_count; time++) {
    const kt_budget *at = kt_pass_budget(pass, time, KT_ENERGY);
    size = fmax(fmax(size, fmax(fabs(at->held), fabs(*kt_pass_work(pass, time, KT_ENERGY)))),
                fmax(fabs(at->through_horizon), fabs(at->through_scri)));
  }
  return size;
}

/* Until the burst is over, little or nothing may have arrived. */
static double radiated_size(const kt_pass *pass) {
  const kt_problem *problem = pass->problem;
  size_t last = pass->time_count - 1;
  double mass = problem->equation->background->mass,
         size = kt_pass_budget(pass, last, KT_ENERGY)->through_scri;
  return pass->times[last] / mass < pass->plan.target.burst
             ? fmax(size, UNREACHED * pow(problem->profile.size, 2) *
                              pow(mass, -2 * problem->equation->s - 1))
             : size;
}

void kt_norm_include(kt_error_norm *norm, const kt_pass *pass) {
  if (pass->problem->observed == KT_OBSERVE_BALANCE && pass->problem->drives->action.has_forces)
    norm->energy = energy_size(pass);
  if (kt_problem_is_radiation(pass->problem))
    norm->energy = radiated_size(pass);
  if (pass->problem->observed == KT_OBSERVE_DENSITIES)
    norm->density = fmax(norm->density, density_size(pass));
  for (size_t time = 0; time < pass->time_count && pass->problem->observed == KT_OBSERVE_MODES;
       time++)
    for (int k = 0; k < pass->plan.modes.reported; k++)
      norm->peaks[k] = fmax(norm->peaks[k], kt_pass_mode(pass, time, 0, 0, k)->slice_size);
}

static kt_miss compare_densities(const kt_pair *pair, const kt_error_norm *norm, size_t time,
                                 size_t radius) {
  const kt_problem *problem = pair->result.problem;
  const kt_density_sample *a = kt_pass_density(&pair->result, time, radius),
                          *b = kt_pass_density(&pair->check, time, radius);
  double mass = problem->equation->background->mass, R = problem->radii[radius],
         T = pair->result.times[time] / mass;
  /* An error of the field enters once, times the field. */
  double field = sqrt(norm->density * mass);
  double noise = field > 0 ? noise_of(pair, kt_scale_live_l(problem), KT_SCRI, T) / field : 0;
  kt_miss worst = {.l = -1};
  for (int q = 0; q < KT_QUANTITIES; q++) {
    double unit = norm->density * (q == KT_ANGMOM ? mass : 1);
    if (problem->own_fluxes)
      unit = fabs(a->flux[q]) * mass;
    else
      keep_worse(&worst, miss_of(norm, a->density[q] - b->density[q], unit, noise * unit));
    keep_worse(&worst, miss_of(norm, a->flux[q] - b->flux[q], unit / mass, noise * unit / mass));
  }
  worst.R = R;
  return worst;
}

static kt_miss compare_budgets(const kt_pair *pair, const kt_error_norm *norm, size_t time) {
  const kt_problem *problem = pair->result.problem;
  const kt_budget *first = kt_pass_budget(&pair->result, 0, KT_ENERGY);
  double energy = fabs(first->held + first->through_horizon + first->through_scri);
  double noise = energy > 0 ? noise_of(pair, kt_problem_excited(problem).l_max, KT_SCRI, 0) /
                                  problem->profile.size
                            : 0;
  kt_miss worst = {.l = -1, .R = NAN};
  for (int q = 0; q < KT_QUANTITIES; q++) {
    const kt_budget *a = kt_pass_budget(&pair->result, time, q),
                    *b = kt_pass_budget(&pair->check, time, q);
    double unit = energy * (q == KT_ANGMOM ? problem->equation->background->mass : 1);
    double apart = fmax(fmax(fabs(a->held - b->held), fabs(a->through_scri - b->through_scri)),
                        fabs(a->through_horizon - b->through_horizon));
    keep_worse(&worst, miss_of(norm, apart, unit, noise * unit));
    /* The defect is relative to the quantity's own start, which for J may be far below M E. */
    const kt_budget *own = kt_pass_budget(&pair->result, 0, q);
    double start = fabs(own->held + own->through_horizon + own->through_scri);
    start = start > 1e-12 * unit ? start : unit;
    keep_worse(&worst, miss_of(norm, a->delta * start / SAFETY, start, noise * unit));
  }
  return worst;
}

/* Relative to the norm, for budgets that do not start with the whole. What a particle's own
 * field holds grows with the modes, so only the closing of the budget checks it. */
static kt_miss compare_growing_budgets(const kt_pair *pair, const kt_error_norm *norm,
                                       size_t time) {
  const kt_problem *problem = pair->result.problem;
  double noise = norm->energy > 0 ? noise_of(pair, kt_problem_excited(problem).l_max, KT_SCRI, 0) /
                                        problem->profile.size
                                  : 0;
  kt_miss worst = {.l = -1, .R = NAN};
  for (int q = 0; q < KT_QUANTITIES; q++) {
    const kt_budget *a = kt_pass_budget(&pair->result, time, q),
                    *b = kt_pass_budget(&pair->check, time, q);
    double unit = norm->energy * (q == KT_ANGMOM ? problem->equation->background->mass : 1),
           work = problem->drives->action.has_forces
                      ? *kt_pass_work(&pair->result, time, q) - *kt_pass_work(&pair->check, time, q)
                      : 0,
           own = problem->drives->action.point == 0;
    const double apart[] = {a->through_scri - b->through_scri,
                            a->through_horizon - b->through_horizon, a->delta / SAFETY,
                            own * (a->held - b->held), own * work};
    for (size_t i = 0; i < KT_LENGTH(apart); i++)
      keep_worse(&worst, miss_of(norm, apart[i], unit, noise * unit));
  }
  return worst;
}

static kt_miss compare_at(const kt_pair *pair, const kt_error_norm *norm, size_t time) {
  const kt_problem *problem = pair->result.problem;
  if (problem->observed == KT_OBSERVE_BALANCE)
    return (problem->drives->action.has_forces || problem->equation->s != 0
                ? compare_growing_budgets
                : compare_budgets)(pair, norm, time);
  kt_miss worst = {.error = -1};
  for (size_t radius = 0; radius < problem->radius_count; radius++) {
    if (problem->observed == KT_OBSERVE_DENSITIES)
      keep_worse(&worst, compare_densities(pair, norm, time, radius));
    for (size_t i = 0; problem->observed == KT_OBSERVE_MODES && i < norm->l_count; i++)
      keep_worse(&worst, kt_compare_mode(pair, norm, time, radius, norm->l[i]));
  }
  return worst;
}

kt_miss kt_compare_worst(const kt_pair *pair, const kt_error_norm *norm, size_t first_time) {
  kt_miss worst = {.error = -1};
  for (size_t time = first_time; time < pair->result.time_count; time++) {
    kt_miss own = compare_at(pair, norm, time);
    own.T = pair->result.times[time];
    keep_worse(&worst, own);
  }
  return worst;
}
