/* A fit sees one signal. These checks use the other modes and radii, and the black hole's own time
 * scales. They only ever withhold `settled`; no exponent comes from them. */
#include "verify/verdict.h"

#include "analysis/complex_power.h"
#include "plan/branches.h"
#include "plan/rounding.h"

#include <math.h>

/* The solves of elements magnify rounding by about this much. */
static const double ELEMENT_NOISE = 1e3;

/* Noise this far below a signal can part two extrapolated indices, and this far below can pass for
 * a drift or an oscillation. */
static const double NOISE_PARTS = 1e7, NOISE_MIMICS = 1e3;

static double size_at(const kt_pair *pair, size_t time, size_t set, size_t radius, int mode) {
  const kt_pass *pass = &pair->result;
  double size = cabs(pass->meter->read(pass, time, set, radius, mode).value);
  return pass->problem->demands.sums_modes ? sqrt(size) : size;
}

static double peak_of(const kt_pair *pair, size_t set, size_t radius, int mode) {
  double peak = 0;
  for (size_t time = 0; time < pair->result.time_count; time++)
    peak = fmax(peak, size_at(pair, time, set, radius, mode));
  return peak;
}

static double last_time(const kt_pair *pair) {
  return pair->result.times[pair->result.time_count - 1] /
         pair->result.problem->equation->background->mass;
}

/* r/M, or 0 at scri. */
static double distance_of(const kt_pair *pair, size_t radius) {
  double R = pair->result.problem->radii[radius];
  return R < 1 ? kt_r_of(R) : 0;
}

bool kt_pair_is_zero(const kt_pair *pair, size_t set, size_t radius, int mode) {
  return peak_of(pair, set, radius, mode) == 0;
}

/* When the true ringing is below `fraction` of the signal. */
static double quiet_time(const kt_pair *pair, size_t set, size_t radius, int mode,
                         double fraction) {
  const kt_background *background = pair->result.problem->equation->background;
  double peak = peak_of(pair, set, radius, mode),
         damping = kt_problem_damping(pair->result.problem), quiet = INFINITY;
  for (size_t time = pair->result.time_count; time-- > 0;) {
    double elapsed = pair->result.times[time] / background->mass - pair->result.plan.target.burst;
    if (peak * exp(-damping * elapsed) > fraction * size_at(pair, time, set, radius, mode))
      break;
    quiet = pair->result.times[time];
  }
  return quiet;
}

double kt_pair_resolved_time(const kt_pair *pair, size_t radius, int mode) {
  const kt_pass *pass = &pair->result;
  double start = quiet_time(pair, 0, radius, mode, 1e-4);
  for (size_t time = 0; time < pass->time_count && pass->times[time] < 2 * start; time++) {
    /* Leftover ringing shows most in the rate. */
    double complex rate = kt_sample_rate(kt_pass_mode(pass, time, 0, radius, mode)),
                   other = kt_sample_rate(kt_pass_mode(&pair->check, time, 0, radius, mode));
    if (pass->times[time] >= start && cabs(rate - other) > 1e-3 * cabs(rate))
      start = time + 1 < pass->time_count ? pass->times[time + 1] : INFINITY;
  }
  return start;
}

static double noise_of(const kt_pair *pair, size_t set, size_t radius, int mode) {
  const kt_pass *pass = &pair->result;
  double noise = 0;
  for (size_t time = 0; time < pass->time_count; time++) {
    kt_precision precision = kt_plan_precision_at(
        &pass->plan, pass->times[time] / pass->problem->equation->background->mass);
    noise = fmax(noise, kt_precision_epsilon(precision) * size_at(pair, time, set, radius, mode));
  }
  noise *= pass->problem->method == KT_METHOD_FD ? 1 : ELEMENT_NOISE;
  bool flux = pair->result.problem->demands.sums_modes;
  double r = distance_of(pair, radius), T = last_time(pair);
  if (r > 0)
    noise *=
        pow(fmin(r / T, 1),
            kt_rounding_falloff(pass->problem, kt_range_l(&pass->plan.modes, flux ? 0 : mode)));
  return flux ? noise / T * size_at(pair, pair->result.time_count - 1, set, radius, mode) : noise;
}

/* A faint mode has the noise of the whole field. More nodes and stages would only add to that. */
static bool is_near_noise(const kt_pair *pair, size_t set, size_t radius, int mode, double factor) {
  const kt_pass *pass = &pair->result;
  const kt_problem *problem = pass->problem;
  return problem->method == KT_METHOD_ELEMENTS && !problem->demands.sums_modes &&
         size_at(pair, pass->time_count - 1, set, radius, mode) <
             factor * kt_rounding_noise(problem, &pass->plan, kt_range_l(&pass->plan.modes, mode),
                                        problem->radii[radius], last_time(pair));
}

/* When the modes between the branches have fallen out of a fit, and the ordinary tail with them. */
static double complex_power_start(const kt_pass *pass) {
  enum { BURSTS = 4, E_FOLDS = 10 };
  return pass->problem->equation->background->mass *
         (BURSTS * pass->plan.target.burst + E_FOLDS / kt_problem_damping(pass->problem));
}

static kt_status fit_power(const kt_pair *pair, kt_signal *signal, kt_signal *check,
                           kt_tail *tail) {
  if (pair->result.problem->branch != KT_BRANCH_COROTATING)
    return kt_tail_fit(signal, check, true, tail);
  kt_pass_remove_rotation(&pair->result, signal);
  kt_pass_remove_rotation(&pair->check, check);
  return kt_complex_power_fit(signal, check, complex_power_start(&pair->result), tail);
}

static kt_status fit(const kt_pair *pair, size_t set, size_t radius, int mode, kt_tail *tail) {
  kt_signal *signal = NULL, *check = NULL;
  kt_status status = kt_pass_signal(&pair->result, set, radius, mode, &signal);
  KT_THEN(status, kt_pass_signal(&pair->check, set, radius, mode, &check));
  KT_THEN(status, kt_signal_set_noise(signal, noise_of(pair, set, radius, mode)));
  KT_THEN(status, fit_power(pair, signal, check, tail));
  if (status == KT_OK && tail->verdict != KT_VERDICT_SETTLED && tail->verdict != KT_VERDICT_NOISE &&
      is_near_noise(pair, set, radius, mode,
                    tail->verdict == KT_VERDICT_UNRESOLVED ? NOISE_PARTS : NOISE_MIMICS))
    KT_WITHHOLD(tail, KT_VERDICT_NOISE, KT_NOISE_IS_NEAR);
  kt_signal_free(signal);
  kt_signal_free(check);
  return status;
}

static void check_time_scales(const kt_pair *pair, size_t set, size_t radius, int mode,
                              kt_tail *tail) {
  const kt_background *background = pair->result.problem->equation->background;
  double T = last_time(pair), mass = background->mass,
         epoch = kt_problem_epoch(pair->result.problem),
         gravity = mass * kt_background_surface_gravity(background);
  double needed = fmax(10 * fmax(distance_of(pair, radius), pair->result.plan.target.burst),
                       gravity > 0 ? 20 / gravity : 0);
  if (pair->result.problem->branch == KT_BRANCH_COROTATING)
    needed = fmax(needed, 100 * kt_branch_throat_time(pair->result.problem, radius));
  /* A fit looks back to T / 3, and takes the silence before a burst for noise. */
  bool sees_burst = T < 3 * pair->result.plan.target.burst;
  if (peak_of(pair, set, radius, mode) == 0)
    return;
  if (tail->verdict == KT_VERDICT_NOISE ? sees_burst
                                        : isinf(quiet_time(pair, set, radius, mode, 1))) {
    kt_tail_void(tail);
    KT_WITHHOLD(tail, KT_VERDICT_RINGING, "the ringing has not died by T = %.6g; run longer",
                T * mass + epoch);
  } else if (tail->verdict == KT_VERDICT_SETTLED && T < needed) {
    KT_WITHHOLD(tail, KT_VERDICT_DRIFTING,
                "at this radius and spin the final tail starts after T = %.3g; run longer",
                needed * mass + epoch);
  } else if (pair->result.problem->method == KT_METHOD_ELEMENTS &&
             tail->verdict == KT_VERDICT_SETTLED) {
    double quiet = quiet_time(pair, set, radius, mode, 1);
    tail->settling_time = tail->settling_time < quiet ? quiet : tail->settling_time;
  }
}

static kt_status best_fit(const kt_evidence *evidence, size_t radius, int mode, kt_tail *tail) {
  kt_kept_fit *kept = &evidence->fits[radius * evidence->modes + (size_t)mode];
  if (kept->attempt < evidence->attempt) {
    KT_TRY(fit(evidence->pair, evidence->set, radius, mode, tail));
    check_time_scales(evidence->pair, evidence->set, radius, mode, tail);
    if (kept->tail.verdict != KT_VERDICT_SETTLED || tail->verdict != KT_VERDICT_NOISE)
      kept->tail = *tail;
    kept->attempt = evidence->attempt;
  }
  *tail = kept->tail;
  return KT_OK;
}

/* Each lower mode drives this one through one derivative in T for each unit of l between them. A
 * mode that decays faster than that is on a false plateau, however flat. */
static kt_status check_lower_modes(const kt_evidence *evidence, size_t radius, int mode,
                                   kt_tail *tail) {
  const kt_pass *pass = &evidence->pair->result;
  int l = kt_range_l(&pass->plan.modes, mode),
      step = kt_coupled_spacing(pass->problem->equation->s);
  for (int lower = l - step;
       lower >= pass->plan.modes.l_min && tail->verdict == KT_VERDICT_SETTLED &&
       pass->problem->equation->background->spin != 0;
       lower -= step) {
    kt_tail driver;
    KT_TRY(best_fit(evidence, radius, kt_range_mode(&pass->plan.modes, lower), &driver));
    if (!(driver.uncertainty < KT_DISTINCT))
      KT_WITHHOLD(tail, driver.verdict, "l = %d, which drives this mode, has no power law: %s",
                  lower, driver.message);
    else if (tail->exponent > driver.exponent + (l - lower) + 2 * KT_DISTINCT)
      KT_WITHHOLD(tail, KT_VERDICT_DRIFTING,
                  "a false plateau: l = %d falls as T^-%.2f and drives a slower term that has yet "
                  "to show; run longer",
                  lower, driver.exponent);
  }
  return KT_OK;
}

static kt_status judge_at_radius(const kt_evidence *evidence, size_t radius, int mode,
                                 kt_tail *tail) {
  KT_TRY(best_fit(evidence, radius, mode, tail));
  return !evidence->pair->result.problem->demands.sums_modes
             ? check_lower_modes(evidence, radius, mode, tail)
             : KT_OK;
}

/* Around an extremal horizon the tails are its own. */
static bool follows_reference(const kt_problem *problem, size_t radius) {
  double R = problem->radii[radius], reference = problem->radii[problem->radius_count - 1];
  return R < 1 &&
         (R > reference || (R < reference && problem->equation->s > 0 &&
                            kt_background_surface_gravity(problem->equation->background) > 0));
}

/* For s > 0 and a m = 0 the leading term of the tail vanishes on the horizon (Barack and Ori). With
 * a small a m, or just beside the horizon, that faster decay is a false plateau. */
static bool has_one_power_more(const kt_problem *problem, size_t radius) {
  const kt_background *background = problem->equation->background;
  return problem->equation->s > 0 && (background->spin == 0 || problem->equation->m == 0) &&
         big_equal(kt_background_radius(background, problem->radii[radius]), background->R_plus);
}

kt_status kt_evidence_judge(const kt_evidence *evidence, size_t radius, int mode, kt_tail *tail) {
  KT_TRY(judge_at_radius(evidence, radius, mode, tail));
  const kt_problem *problem = evidence->pair->result.problem;
  size_t reference = problem->radius_count - 1;
  if (problem->demands.sums_modes || !follows_reference(problem, radius) ||
      tail->verdict < KT_VERDICT_DRIFTING)
    return KT_OK;
  /* All finite radii end with one exponent, and those near the hole reach it first. */
  kt_tail inner;
  KT_TRY(judge_at_radius(evidence, reference, mode, &inner));
  if (tail->exponent > inner.exponent + has_one_power_more(problem, radius) + KT_DISTINCT &&
      inner.uncertainty < KT_DISTINCT)
    KT_WITHHOLD(tail, KT_VERDICT_DRIFTING,
                "splitting with radius: the exponent is %.2f here but %.2f near the hole, whose "
                "slower tail spreads %s; run longer",
                tail->exponent, inner.exponent,
                problem->radii[radius] > problem->radii[reference] ? "outward" : "inward");
  else if (tail->verdict == KT_VERDICT_SETTLED && inner.verdict != KT_VERDICT_SETTLED)
    KT_WITHHOLD(tail, inner.verdict, "near the hole, which settles first: %s", inner.message);
  else if (tail->verdict == KT_VERDICT_SETTLED && tail->exponent < inner.exponent - KT_DISTINCT)
    KT_WITHHOLD(tail, KT_VERDICT_DRIFTING,
                "the exponent is still that of scri, not the %.2f found near the hole; run longer",
                inner.exponent);
  return KT_OK;
}
