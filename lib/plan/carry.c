/* docs/planning.md gives the reasons for the constants. */
#include "plan/carry.h"

#include "background/rays.h"
#include "mesh/fit.h"

/* Beyond those of the mesh that the data are carried to. Every node is read between the ends of an
 * element. */
static const double MORE_DIGITS = 1, NODES_PER_DIGIT = 1.3, EXTRA_NODES = 3;

/* Of R from the horizon's: edges are doubles. */
static const double NEAREST = 1e-13;

/* The highest frequency that the data send, for polynomials of this degree. */
static kt_status find_frequency(const kt_problem *problem, kt_mesh_request request, int degree,
                                double digits, kt_mesh *scratch, double *frequency) {
  request = (kt_mesh_request){.inner_edge = request.inner_edge,
                              .finest = 1,
                              .digits = digits,
                              .data_degree = degree,
                              .degree = degree,
                              .from_t_slice = request.from_t_slice};
  KT_TRY(kt_mesh_build(problem->equation->background, &problem->profile, &request, scratch));
  *frequency =
      hypot(scratch->frequency_in_t,
            kt_background_ringing(problem->equation->background, kt_problem_excited(problem).l_max,
                                  problem->equation->m));
  return KT_OK;
}

/* Each element spans that phase, and at most doubles the distance from the horizon. */
static kt_status place_edges(const kt_problem *problem, double phase_length, kt_carry_plan *carry) {
  const kt_background *background = problem->equation->background;
  kt_r_interval past = problem->t_slice->past;
  double outside = past.low;
  for (carry->cells = 0; outside < past.high; carry->cells++) {
    KT_REQUIRE_OF("slice", carry->cells < KT_MAX_ELEMENTS,
                  "slice boyer-lindquist needs more than the limit of %d elements for these data; "
                  "smooth them, or widen the tolerance",
                  KT_MAX_ELEMENTS);
    carry->edges[carry->cells] = outside - past.low;
    double speed =
        kt_big_double(kt_ray_speed(background, true, true, big_plus(outside, background->r_plus)));
    outside += fmin(outside, phase_length * speed);
  }
  for (int e = 0; e < carry->cells; e++)
    carry->edges[e] /= outside - past.low;
  carry->edges[carry->cells] = 1;
  carry->walls = (kt_r_interval){past.low, outside};
  return KT_OK;
}

static kt_status plan_carry(const kt_problem *problem, kt_mesh_request request, kt_plan *plan) {
  kt_carry_plan *carry = &plan->carry;
  double digits = request.digits + MORE_DIGITS, frequency;
  carry->nodes = (int)fmin(ceil(NODES_PER_DIGIT * digits + EXTRA_NODES), KT_MAX_NODES);
  KT_TRY(find_frequency(problem, request, carry->nodes - 1, digits, &plan->mesh, &frequency));
  carry->step = kt_phase_for(plan->schedule.stages, digits) / frequency;
  return place_edges(problem, kt_phase_for(carry->nodes - 1, digits) / frequency, carry);
}

kt_status kt_plan_mesh(const kt_problem *problem, kt_mesh_request request, bool late,
                       kt_plan *plan) {
  const kt_background *background = problem->equation->background;
  const kt_t_slice *slice = problem->t_slice;
  if (slice)
    request.from_t_slice = kt_R_outside(background, slice->support.low);
  if (slice && late)
    plan->origin = slice->duration;
  if (!slice || late)
    return kt_mesh_build(background, &problem->profile, &request, &plan->mesh);
  kt_waves *waves = &request.waves;
  *waves = (kt_waves){kt_R_outside(background, slice->past.low),
                      kt_R_outside(background, slice->past.high), 0};
  KT_REQUIRE_OF(
      "slice", waves->low - kt_big_double(background->R_plus) >= NEAREST,
      "slice boyer-lindquist cannot give the waveform of data from r = %.3g to %.3g at t0 = "
      "%.6g: on T = 0 their past comes within %.0e M of the horizon, "
      "and the limit is about %.0e; narrow them to about 100 M, or measure only their tail",
      background->mass * (kt_big_double(background->r_plus) + slice->support.low),
      background->mass * (kt_big_double(background->r_plus) + slice->support.high),
      kt_big_double(big_mul(slice->t0, background->M)), slice->past.low, 5 * NEAREST);
  KT_TRY(plan_carry(problem, request, plan));
  KT_TRY(find_frequency(problem, request, request.data_degree, request.digits, &plan->mesh,
                        &waves->frequency));
  double kink = plan->mesh.kink;
  request.from_t_slice = waves->low;
  KT_TRY(kt_mesh_build(background, &(kt_profile){0}, &request, &plan->mesh));
  plan->mesh.kink = kink;
  return KT_OK;
}
