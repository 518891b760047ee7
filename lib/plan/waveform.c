/* The rules here only aim. The one-call layer verifies what they give against a second resolution.
 */
#include "plan/waveform.h"

#include <math.h>

enum { DIGITS_PER_LEVEL = 2 };

/* The phase of an oscillation over which a polynomial of this degree keeps the digits. */
static double phase_for(int degree, double digits) {
  return 4 * pow(tgamma(degree + 1) * pow(10, -digits), 1.0 / degree);
}

static kt_schedule schedule_for(const kt_problem *problem, const kt_plan *plan) {
  const kt_aim *aim = &plan->aim;
  const kt_mesh *mesh = &plan->mesh;
  int l = kt_problem_top_l(problem);
  kt_schedule schedule = {.stages = kt_plan_stages(plan->precision, 0.8 * aim->digits + 4),
                          .per_octave = (int)aim->digits + 2 + l / 2};
  double phase = phase_for(schedule.stages, aim->digits);
  double damping = kt_background_damping(problem->background, problem->m);
  double ring_step = phase / kt_background_ringing(problem->background, l, problem->m);
  double ring_end =
      plan->aim.burst + (2.3 * aim->digits + 5.0 * (l + 2)) / fmax(damping, 1 / KT_MAX_T);
  schedule.first = aim->from < ring_end ? ring_step : INFINITY;
  schedule.limits[0].step = schedule.first;
  schedule.limits[0].until = aim->from < ring_end ? ring_end : 0;
  if (aim->from > 4 * plan->aim.burst) {
    /* What the steps do not resolve has died by then, in the field and in the scheme. */
    schedule.per_octave += (int)aim->digits;
    schedule.first = fmin(schedule.first, aim->from / (aim->from < ring_end ? 32 : 512));
    return schedule;
  }
  for (int way = 0; way < 2; way++) {
    schedule.limits[1 + way].step =
        mesh->crossing[way] * phase / phase_for(plan->nodes - 1, aim->digits) * 1.2;
    schedule.limits[1 + way].until = way == 0 ? mesh->gone[0] : mesh->gone[0] + mesh->gone[1];
    schedule.first = fmin(schedule.first, schedule.limits[1 + way].step);
  }
  return schedule;
}

static kt_status choose_mesh(const kt_problem *problem, kt_plan *plan) {
  double digits = plan->aim.digits + 2;
  /* The test cannot see past 14 digits; beyond them it is made at a lower degree. */
  kt_mesh_request request = {kt_problem_inner_edge(problem), plan->aim.until, pow(10, -digits),
                             (int)((plan->nodes - 1) * fmin(1, pow(14 / digits, 1.1))), false};
  kt_mesh *mesh = &plan->mesh;
  KT_TRY(kt_mesh_build(problem->background, problem->data[0], &request, mesh));
  request.follow = plan->aim.from <= 4 * fmax(mesh->gone[0], mesh->gone[1]);
  if (request.follow)
    KT_TRY(kt_mesh_build(problem->background, problem->data[0], &request, mesh));
  plan->aim.burst = fmax(mesh->gone[0], mesh->gone[1]);
  return KT_OK;
}

kt_precision kt_plan_waveform_precision(const kt_problem *problem, const kt_aim *aim) {
  double T = fmax(aim->until, 1), decay = problem->observed == KT_OBSERVE_MODES
                                              ? fmin(0.042 * T, (problem->l + 2) * log10(T) + 2)
                                              : 0;
  return kt_plan_precision(problem, KT_PRECISION_DD, 1.3 * aim->digits + decay + 6);
}

kt_status kt_plan_waveform(const kt_problem *problem, kt_aim aim, int level, kt_precision precision,
                           bool is_check, kt_plan *plan) {
  double spin = fabs(problem->background->spin / problem->background->mass);
  /* Quadratic quantities feel the cutoff at second order. */
  double guards =
      aim.digits * (0.15 + 0.3 * spin) * (problem->observed == KT_OBSERVE_BALANCE ? 0.6 : 1) + 1;
  aim.digits += DIGITS_PER_LEVEL * level;
  double nodes = 1.3 * aim.digits + 7 + kt_problem_top_l(problem) / 2.0;
  *plan = (kt_plan){.method = KT_METHOD_ELEMENTS,
                    .precision = precision,
                    .is_check = is_check,
                    .aim = aim,
                    .nodes = (int)fmin(ceil(nodes), KT_MAX_NODES)};
  KT_TRY(kt_plan_modes(problem, (int)ceil(guards) + level, &plan->modes));
  KT_TRY(choose_mesh(problem, plan));
  plan->schedule = schedule_for(problem, plan);
  return kt_plan_obey(problem, plan);
}

/* A fit starts after the burst and the first overtones. The strong tail of a low l calls for an
 * earlier start, and for a later end, from which the fit learns the tail's shape. */
enum { EARLIEST_DELAY = 8, DELAY_PER_L = 14, LONGEST_DELAY = 30, LENGTH = 130, LOW_L_LENGTH = 170 };

kt_status kt_plan_ringdown_start(const kt_problem *problem, int l, double *start) {
  kt_mesh *mesh;
  KT_TRY(KT_NEW(mesh, 1));
  kt_problem outside = *problem;
  outside.radius_count = 0;
  kt_status status = kt_plan_rough_mesh(&outside, 100, mesh);
  *start = ceil(fmax(mesh->gone[0], mesh->gone[1]) +
                fmin(EARLIEST_DELAY + DELAY_PER_L * l, LONGEST_DELAY));
  kt_dealloc(mesh);
  return status;
}

double kt_plan_ringdown_length(int l) { return l < 2 ? LOW_L_LENGTH : LENGTH; }
