#include "plan/branches.h"

#include <math.h>

/* Where a branch has no structure that shrinks with time, it is still not analytic. Elements this
 * thin resolve it to any tolerance. */
static const double MILD_GRADING = 0.004;

/* Below this times m^2, the eigenvalue (l + 1/2)^2 leaves a mode no barrier at the horizon. */
static const double CRITICAL = 1.83;

/* A drive that lasts keeps the steps short, and they then grow to so small a part of the time. */
static const double SLOWED_BY_FORCES = 6;

bool kt_branch_is_long_lived(const kt_problem *problem) {
  return kt_equation_damping(problem->equation) < KT_DAMPING_BETWEEN_BRANCHES / 2 &&
         !problem->drives->action.moves && !kt_problem_is_driven_for_ever(problem);
}

/* The lowest harmonic falls most slowly, and all modes of its chain have a part of it. */
double kt_branch_power(const kt_problem *problem) {
  int s = problem->equation->s, m = problem->equation->m, l = kt_lowest_l(s, m);
  kt_data_modes excited = kt_problem_excited(problem);
  l += s == 0 && (l % 2 ? excited.even : excited.odd);
  return 1 + 2 * sqrt(fmax(pow(l + 0.5, 2) - CRITICAL * m * m, 0));
}

double kt_branch_turning(const kt_problem *problem) {
  return hypot(kt_branch_power(problem) + abs(problem->equation->s) + problem->derivative,
               2 * problem->equation->m);
}

/* The coupling goes as the square of a omega, there and back, but the guards lie at higher l too.
 */
double kt_branch_coupling_digits(const kt_problem *problem) {
  return fmax(2 * KT_MARGIN - 2 * log10(fabs(kt_problem_rotation(problem))), KT_MARGIN);
}

double kt_branch_finest_at_scri(const kt_problem *problem, double until) {
  return fmax(1 / fmax(until, 1), problem->branch == KT_BRANCH_COROTATING ? MILD_GRADING : 0);
}

double kt_branch_finest_at_horizon(const kt_problem *problem, double until) {
  return fmax(1 / fmax(until, 1) / KT_HORIZON_GRADING,
              problem->branch == KT_BRANCH_STATIC ? MILD_GRADING : 0);
}

double kt_branch_throat_time(const kt_problem *problem, size_t radius) {
  const kt_background *hole = problem->equation->background;
  double depth = fabs(
      kt_big_double(big_sub(kt_background_radius(hole, problem->radii[radius]), hole->R_plus)));
  return depth > 0 ? 1 / depth : 0;
}

double kt_branch_ringing(const kt_problem *problem) {
  enum { OVERTONES = 2 };
  return kt_surface_gravity(kt_big_double(problem->equation->background->a)) *
         (kt_branch_power(problem) / 2 + OVERTONES);
}

/* A step h of s stages damps the other branch by about 1.4 s / (omega h), and at least so many
 * steps are as long as the first. That branch may be the larger by as many digits again. */
double kt_branch_separation_time(const kt_problem *problem, double digits) {
  enum { STEPS = 32 };
  int stages = kt_plan_stages(digits + KT_MARGIN);
  double step =
      1.4 * stages * pow(10, 2 * digits / STEPS) / fabs(kt_horizon_frequency(problem->equation));
  if (step * kt_branch_ringing(problem) > kt_phase_for(stages, digits - KT_MARGIN))
    return INFINITY;
  return step / kt_plan_first_late_step(1) *
         (problem->drives->action.has_forces ? SLOWED_BY_FORCES : 1);
}
