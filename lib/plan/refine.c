#include "plan/refine.h"

#include "plan/cost.h"
#include "plan/scales.h"
#include "plan/waveform.h"

#include <math.h>

enum { MOST_ATTEMPTS = 8 };

/* An attempt is slow if it gains less than this part of the digits that it added. */
static const double SLOW = 0.35;

/* The estimate of the noise is rough. An error is taken for noise within the first factor of it,
 * which is also the luck of another attempt, and may be noise within the second. */
static const double SURELY_NOISE = 3, PERHAPS_NOISE = 1e4;

/* In seconds. */
static const double CHEAP = 1;

bool kt_plan_is_cheap(const kt_problem *problem, const kt_plan *check) {
  return kt_plan_cost(problem, check, 0, check->target.until) < CHEAP;
}

static bool narrows(const kt_plan *plan) {
  return kt_plan_precision_at(plan, INFINITY) < plan->precision;
}

static bool can_widen(const kt_problem *problem, const kt_plan *check) {
  return !problem->fixed.precision && (check->precision < KT_PRECISION_QD || narrows(check));
}

static bool has_own_data(const kt_problem *problem) {
  return problem->profile.noise > 0 || problem->profile.uncertainty > 0;
}

static kt_cause blame(const kt_problem *problem, const kt_plan *check, kt_miss miss,
                      const kt_refinement *history) {
  if (miss.error <= SURELY_NOISE * miss.noise)
    return KT_CAUSE_PRECISION;
  if (kt_choices_fix_resolution(&problem->fixed))
    return KT_CAUSE_FIXED;
  /* A jump is blamed only for what one of its size could do to the field. */
  if (history->kink != 0 &&
      miss.error * miss.size <= PERHAPS_NOISE * history->kink_size * problem->profile.size)
    return KT_CAUSE_KINK;
  if (miss.error <= PERHAPS_NOISE * miss.noise && !can_widen(problem, check))
    return KT_CAUSE_PRECISION;
  return miss.error <= PERHAPS_NOISE * miss.data_noise ? KT_CAUSE_DATA_NOISE : KT_CAUSE_SLOW;
}

/* Enough for the noise to fall `digits` below what it is. */
static void widen(const kt_plan *check, double digits, kt_target *target) {
  target->clear_digits += digits + fmax(check->kept_digits - check->needed_digits, 0);
}

/* After an attempt that gained little. False if nothing else is worth trying. */
static bool change_course(const kt_problem *problem, const kt_plan *check, kt_miss miss,
                          double shortfall, double gained, kt_refinement *history,
                          kt_target *next) {
  kt_cause cause = blame(problem, check, miss, history);
  /* Smooth data converge, so there a double is suspect whatever its noise is thought to be. */
  bool suspect =
      cause == KT_CAUSE_SLOW && !has_own_data(problem) && check->precision == KT_PRECISION_DOUBLE;
  if (can_widen(problem, check) && !history->widened &&
      (miss.error <= PERHAPS_NOISE * miss.noise || narrows(check) || suspect)) {
    history->widened = true;
    widen(check, shortfall + KT_MARGIN, next);
    return true;
  }
  if (cause == KT_CAUSE_PRECISION || cause == KT_CAUSE_FIXED ||
      (cause == KT_CAUSE_DATA_NOISE && next->pulse_level > 0))
    return false;
  /* Each halving of the elements gains a kink a digit at best. The paper's data are smooth, and
   * converge in the end. */
  *next = check->target;
  next->pulse_level++;
  history->slow_attempts++;
  bool cheap = cause != KT_CAUSE_KINK && kt_plan_is_cheap(problem, check);
  return cheap || shortfall <= 2 * fmax(gained, history->slow_attempts == 1) ||
         (!has_own_data(problem) && history->slow_attempts <= 2);
}

kt_cause kt_plan_refine(const kt_problem *problem, const kt_plan *check, const kt_plan *result,
                        kt_miss miss, double tolerance, kt_refinement *history, kt_target *next) {
  double shortfall = log10(miss.error / tolerance),
         gained = log10(history->last_error / miss.error);
  /* Once finer elements have had to help, more digits alone will not. */
  bool slow = check->target.pulse_level > 1 ||
              (history->last_gain > 0 && !(gained >= SLOW * history->last_gain));
  *next = result->target;
  history->last_error = miss.error;
  history->last_gain = 0;
  if (check->mesh.kink_size > history->kink_size) {
    history->kink = check->mesh.kink;
    history->kink_size = check->mesh.kink_size;
  }
  if (++history->attempts == MOST_ATTEMPTS || !isfinite(shortfall))
    return blame(problem, check, miss, history);
  if (miss.ringing >= miss.error) {
    double damping = kt_problem_damping(problem);
    next->ringing_end = fmax(next->ringing_end, miss.T / problem->equation->background->mass) +
                        (shortfall + KT_MARGIN) * M_LN10 / damping;
    return KT_CAUSE_NONE;
  }
  if (miss.error <= SURELY_NOISE * miss.noise && can_widen(problem, check)) {
    *next = check->target;
    widen(check, log10(miss.noise / tolerance) + KT_MARGIN, next);
    return KT_CAUSE_NONE;
  }
  if (miss.error <= SURELY_NOISE * miss.noise &&
      fmin(miss.noise / sqrt(SURELY_NOISE * PERHAPS_NOISE), miss.error) > SURELY_NOISE * tolerance)
    return KT_CAUSE_PRECISION;
  /* Spurious waves show at the start of a window, and shorter steps would only damp them less. */
  if (kt_plan_meets_spurious(problem, &check->target) &&
      miss.T < M_SQRT2 * check->target.from * problem->equation->background->mass &&
      !kt_choices_fix_resolution(&problem->fixed)) {
    /* A miss by more than a margin also shows a signal that is smaller than was thought. */
    double digits = shortfall > KT_MARGIN ? fmin(rint(shortfall), KT_STRIDE) : 0;
    *next = kt_plan_finer_target(problem, check->target, digits);
    next->spurious += fmax(ceil(shortfall + KT_MARGIN / 2 - digits), 0);
    next->pulse_level = kt_plan_must_follow(next) || history->met_spurious;
    history->met_spurious = true;
    return KT_CAUSE_NONE;
  }
  if (slow && !change_course(problem, check, miss, shortfall, gained, history, next))
    return blame(problem, check, miss, history);
  double stride = fmin(shortfall + KT_MARGIN / 2, history->kink != 0 ? KT_MARGIN : KT_STRIDE);
  /* The last result serves as the check if it is likely to pass. */
  if (!slow && shortfall > KT_MARGIN && history->kink == 0)
    *next = kt_plan_finer_target(problem, check->target, ceil(2 * stride) / 2);
  /* Noise that may be as large as the tolerance would spoil that attempt. */
  double noisy = log10(miss.noise / tolerance) + KT_MARGIN;
  if (!slow && noisy > 0 && can_widen(problem, check))
    widen(check, noisy + KT_MARGIN, next);
  else if (!slow && narrows(check) && next->digits > result->target.digits)
    next->clear_digits += ceil(stride);
  history->last_gain = fmax(next->digits - check->target.digits, KT_MARGIN);
  return KT_CAUSE_NONE;
}

static const char *fixed_option(const kt_choices *fixed) {
  int count =
      !!fixed->nodes + !!fixed->cells + !!fixed->stages + !!fixed->per_octave + (fixed->step != 0);
  return count > 1           ? "mesh and steps"
         : fixed->nodes      ? "nodes"
         : fixed->cells      ? "cells"
         : fixed->stages     ? "stages"
         : fixed->per_octave ? "steps per octave"
                             : "step";
}

void kt_cause_print(kt_cause cause, const kt_problem *problem, const kt_plan *result,
                    const kt_refinement *history, char *text, size_t size) {
  if (cause == KT_CAUSE_PRECISION && problem->fixed.precision &&
      problem->fixed.precision != KT_PRECISION_QD)
    kt_format(text, size, "rounding in precision %s; leave the precision to the library",
              kt_precision_name(result->precision));
  else if (cause == KT_CAUSE_PRECISION)
    kt_format(
        text, size,
        "rounding, even in precision qd; set a floor, or ask for lower modes or earlier times");
  else if (cause == KT_CAUSE_FIXED)
    kt_format(text, size, "the %s that you fixed; leave that to the library",
              fixed_option(&problem->fixed));
  else if (cause == KT_CAUSE_KINK)
    kt_format(text, size,
              "a jump or kink in the data%s near R = %.6g; smooth it, or widen the tolerance",
              problem->drives->action.has_forces ? " or the source" : "", history->kink);
  else if (cause == KT_CAUSE_DATA_NOISE && problem->drives->action.moves)
    kt_format(text, size,
              "the rounding of the source, which is in doubles; switch it on more slowly, or widen "
              "the tolerance");
  else if (cause == KT_CAUSE_DATA_NOISE)
    kt_format(text, size,
              "the data's own rounding, %.1g of their size; set a floor, or widen the tolerance",
              problem->profile.noise);
  else if (cause == KT_CAUSE_SAMPLES)
    kt_format(text, size,
              "the samples, which fix the data only to %.2g of their size; give more samples or "
              "more digits, or a tolerance above that",
              problem->profile.uncertainty);
  else if (problem->drives->action.slow_cause)
    kt_format(text, size, "slow convergence, as %s, or widen the tolerance",
              problem->drives->action.slow_cause);
  else
    kt_format(text, size, "slow convergence%s; set a floor, or widen the tolerance",
              has_own_data(problem) ? ", as of data that are not smooth" : "");
}
