#include "plan/scales.h"

#include "plan/branches.h"

#include <math.h>
#include <stdlib.h>

/* Times a^2: the entry of cos^2(theta) between modes of high l. */
static const double STRONGEST_COUPLING = 0.25;

double kt_scale_coupling_range(void) { return KT_COUPLING_DIGITS + log10(STRONGEST_COUPLING); }

double kt_scale_spin(const kt_problem *problem) {
  return fabs(kt_big_double(problem->equation->background->a));
}

int kt_scale_live_l(const kt_problem *problem) {
  return kt_scale_spin(problem) == 0 && problem->drives->action.point == 0
             ? kt_problem_excited(problem).l_max
             : kt_problem_top_l(problem);
}

double kt_scale_steps(const kt_problem *problem, int apart) {
  return (apart - apart % kt_coupled_spacing(problem->equation->s)) / 2.0;
}

double kt_scale_distance(const kt_problem *problem, int l) {
  const kt_action *source = &problem->drives->action;
  double nearest =
      source->moves || (source->point > 0 && (l + problem->equation->m) % 2 == 0) ? 0 : KT_MAX_L;
  for (size_t set = 0; set < problem->sets; set++)
    for (size_t i = 0; i < problem->data[set]->count; i++) {
      int apart = abs(problem->data[set]->terms[i].l - l);
      if (apart % kt_coupled_spacing(problem->equation->s) == 0)
        nearest = fmin(nearest, kt_scale_steps(problem, apart));
    }
  return nearest;
}

double kt_scale_farthest(const kt_problem *problem) {
  double farthest = 0;
  for (int l = problem->lowest_l; l <= problem->l && kt_scale_spin(problem) > 0; l++) {
    double distance = kt_scale_distance(problem, l);
    farthest = distance < KT_MAX_L ? fmax(farthest, distance) : farthest;
  }
  return farthest;
}

static double coupled(const kt_problem *problem, double coupling, int l) {
  return pow(coupling * pow(kt_scale_spin(problem), 2), kt_scale_distance(problem, l));
}

double kt_scale_risen(const kt_problem *problem, int l) {
  return coupled(problem, pow(10, -KT_COUPLING_DIGITS), l);
}

int kt_scale_scri_power(const kt_problem *problem) {
  if (problem->branch == KT_BRANCH_COROTATING)
    return (int)ceil(kt_branch_power(problem));
  return kt_steepest_at_scri(problem->equation->s, kt_scale_live_l(problem)) + problem->derivative;
}

int kt_scale_power(const kt_problem *problem) {
  bool finite = false;
  for (size_t i = 0; i < problem->radius_count; i++)
    finite |= problem->radii[i] < 1;
  /* For s > 0 the horizon may have one power more than the other finite radii. */
  int inside = kt_scale_live_l(problem) + kt_problem_excited(problem).l_max + 3 +
               (problem->equation->s > 0) + problem->derivative;
  if (problem->branch == KT_BRANCH_COROTATING)
    inside = kt_scale_scri_power(problem) + KT_MAX(problem->equation->s, 0);
  return finite ? inside : kt_scale_scri_power(problem);
}

double kt_scale_decay(const kt_problem *problem, double burst, double T) {
  double decades = log10(fmax(T, 1)), lost = fmin(fmax(T - burst, 0) / KT_DAMPING_TIME / M_LN10,
                                                  kt_scale_scri_power(problem) * decades);
  if (problem->branch != KT_BRANCH_STATIC && kt_branch_is_long_lived(problem))
    lost = fmin(lost, kt_branch_power(problem) * decades +
                          kt_equation_damping(problem->equation) * T / M_LN10);
  return lost;
}

double kt_scale_damping(const kt_problem *problem) {
  return fmax(kt_problem_damping(problem), 1 / KT_MAX_T);
}

double kt_scale_ringing_end(const kt_problem *problem, double burst, double digits) {
  double end = burst + 1, rate = kt_scale_damping(problem) / M_LN10;
  double margin = kt_scale_farthest(problem) * kt_scale_coupling_range() / 2;
  for (int guess = 0; guess < 6; guess++)
    end = burst + (digits + margin + kt_scale_power(problem) * log10(end)) / rate;
  if (problem->floor > 0)
    end = fmin(end,
               burst + fmax(log10(problem->profile.size / problem->floor) + KT_MARGIN, 0) / rate);
  return end;
}

double kt_scale_ringing_left(const kt_problem *problem, double burst, int l, double T) {
  return problem->profile.size * coupled(problem, STRONGEST_COUPLING, l) *
         exp(-kt_scale_damping(problem) * fmax(T - burst, 0));
}
