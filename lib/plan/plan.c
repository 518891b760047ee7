/* The rules that all kinds of plan share. */
#include "plan/plan.h"

#include <kerrtail/stepper.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The paper's resolution, and its modes, of which half lie above those of its data. */
enum { PAPER_CELLS = 2048, PAPER_MODES = 8 };

/* A coarser check than this might not hold the data. */
enum { FEWEST_CELLS_TO_COARSEN = 256 };

/* Fewer gain nothing, and a double has no digits for more. */
enum { FEWEST_STAGES = 6 };

bool kt_choices_fix_resolution(const kt_choices *fixed) {
  return fixed->nodes || fixed->cells || fixed->stages || fixed->per_octave || fixed->step != 0;
}

kt_data_modes kt_problem_excited(const kt_problem *problem) {
  kt_data_modes all = kt_data_modes_of(problem->data[0]);
  for (size_t i = 1; i < problem->sets; i++) {
    kt_data_modes own = kt_data_modes_of(problem->data[i]);
    all = (kt_data_modes){KT_MIN(all.l_min, own.l_min), KT_MAX(all.l_max, own.l_max),
                          all.even || own.even, all.odd || own.odd};
  }
  return all;
}

int kt_problem_top_l(const kt_problem *problem) {
  return KT_MAX(problem->l, kt_problem_excited(problem).l_max);
}

kt_status kt_plan_modes(const kt_problem *problem, double guards, kt_mode_range *modes) {
  kt_data_modes excited = kt_problem_excited(problem);
  bool both = problem->equation->s != 0 || (excited.even && excited.odd);
  int top = kt_problem_top_l(problem), parities = both ? 2 : 1;
  modes->parity = both ? KT_PARITY_BOTH : excited.odd ? KT_PARITY_ODD : KT_PARITY_EVEN;
  modes->l_step = both ? 1 : 2;
  modes->l_min = kt_lowest_l(problem->equation->s, problem->equation->m) +
                 (!both && abs(problem->equation->m) % 2 != excited.odd);
  modes->reported = kt_range_mode(modes, top) + 1;
  if (problem->fixed.modes)
    modes->count = problem->fixed.modes;
  else if (problem->method == KT_METHOD_FD)
    modes->count = KT_MAX(KT_MAX(PAPER_MODES * parities, modes->reported),
                          kt_range_mode(modes, excited.l_max) + 1 + PAPER_MODES / 2 * parities);
  else
    modes->count = KT_MIN(modes->reported + (problem->equation->background->spin != 0 ||
                                                     kt_problem_sums_point(problem)
                                                 ? (int)ceil(guards * parities)
                                                 : 0),
                          KT_MAX(KT_MAX_MODES, modes->reported));
  KT_REQUIRE_OF("modes", modes->count >= modes->reported,
                "modes = %d reaches only l = %d; l or lprime = %d needs at least %d", modes->count,
                kt_range_l(modes, modes->count - 1), top, modes->reported);
  return KT_OK;
}

double kt_problem_inner_edge(const kt_problem *problem) {
  double edge = kt_big_double(problem->equation->background->R_plus);
  for (size_t i = 0; i < problem->radius_count; i++)
    edge = fmin(edge, problem->radii[i]);
  return edge;
}

kt_status kt_problem_profile(kt_problem *problem) {
  kt_profile_free(&problem->profile);
  if (problem->method == KT_METHOD_FD)
    return KT_OK;
  return kt_profile_measure(problem->data, problem->sets, kt_problem_inner_edge(problem),
                            &problem->profile);
}

double kt_precision_digits(kt_precision precision) {
  return -log10(kt_precision_epsilon(precision));
}

kt_precision kt_plan_precision(const kt_choices *fixed, kt_precision least, double digits) {
  if (fixed->precision)
    return fixed->precision;
  while (least < KT_PRECISION_QD && kt_precision_digits(least) < digits)
    least++;
  return least;
}

kt_precision kt_plan_precision_at(const kt_plan *plan, double T) {
  for (kt_precision lower = KT_PRECISION_DD; lower < KT_PRECISION_QD; lower++)
    if (plan->narrow_from[lower] > 0 && T >= plan->narrow_from[lower])
      return lower;
  return plan->precision;
}

int kt_plan_stages(double wanted) {
  return (int)fmin(fmax(2 * ceil(wanted / 2), FEWEST_STAGES), KT_MAX_STAGES);
}

kt_status kt_plan_obey(const kt_choices *fixed, double mass, kt_plan *plan) {
  static const kt_choices none;
  fixed = plan->is_check ? &none : fixed;
  kt_schedule *schedule = &plan->schedule;
  if (fixed->cells)
    KT_TRY(kt_mesh_resample(&plan->mesh, fixed->cells));
  plan->cells = plan->mesh.count;
  plan->nodes = fixed->nodes ? fixed->nodes : plan->nodes;
  schedule->stages = fixed->stages ? fixed->stages : schedule->stages;
  schedule->first = fixed->step != 0 ? fixed->step / mass : schedule->first;
  if (fixed->per_octave) {
    schedule->per_octave = fixed->per_octave;
    memset(schedule->limits, 0, sizeof schedule->limits);
  }
  return KT_OK;
}

int kt_uniform_cells(const kt_problem *problem) {
  return problem->fixed.cells ? problem->fixed.cells : PAPER_CELLS;
}

kt_status kt_plan_uniform(const kt_problem *problem, bool is_check, kt_plan *plan) {
  int cells = kt_uniform_cells(problem);
  if (is_check)
    cells = cells >= FEWEST_CELLS_TO_COARSEN ? cells / 4 * 3 : cells / 2 * 3;
  *plan = (kt_plan){.method = KT_METHOD_FD,
                    .precision = kt_plan_precision(&problem->fixed, KT_PRECISION_DOUBLE, 0),
                    .is_check = is_check,
                    .cells = cells,
                    .step = is_check ? 0 : problem->fixed.step,
                    .sigma = problem->fixed.sigma};
  return kt_plan_modes(problem, 0, &plan->modes);
}

kt_status kt_plan_mesh(const kt_problem *problem, kt_mesh_request request, kt_plan *plan) {
  const kt_target *target = &plan->target;
  double horizon = kt_big_double(problem->equation->background->R_plus);
  /* A tail is read long after the drives. */
  kt_view view = {
      target->pulse_level > 0, target->pulse_level,
      /* The higher modes of a sum need fewer digits. */
      kt_problem_top_l(problem) + (problem->demands.sums_modes ? (int)target->guards : 0),
      problem->demands.integrates, target->waveform ? target->from : INFINITY, problem->radii,
      problem->radius_count, problem->slices ? horizon + (1 - horizon) / (problem->slices - 1) : 0};
  KT_TRY(kt_drives_mesh(problem->drives, &problem->profile, request, view, &plan->mesh,
                        &plan->origin));
  /* Equal steps keep their ends. */
  if (target->step > 0)
    plan->origin = target->step * floor(plan->origin / target->step);
  return KT_OK;
}

kt_status kt_plan_grid(const kt_plan *plan, const kt_background *background, kt_grid **grid) {
  if (plan->method == KT_METHOD_FD)
    return kt_grid_create_uniform(background, plan->cells, KT_AUTO, grid);
  KT_TRY(kt_grid_create_elements(background, plan->mesh.edges, (size_t)plan->cells + 1, plan->nodes,
                                 grid));
  (*grid)->default_steps = plan->schedule;
  (*grid)->reach = fmax(plan->target.until, 1);
  return KT_OK;
}

double kt_plan_steps(const kt_plan *plan, double from, double to) {
  return kt_schedule_steps(&plan->schedule, fmax(from - plan->origin, 0), to - plan->origin);
}

void kt_plan_print(const kt_problem *problem, const kt_plan *plan, char *text, size_t size) {
  double mass = problem->equation->background->mass, epoch = problem->drives->action.epoch;
  kt_format(text, size, "to T = %.6g; %s", (plan->target.until + epoch) * mass,
            kt_precision_name(plan->precision));
  for (kt_precision lower = KT_PRECISION_TD; lower >= KT_PRECISION_DD; lower--)
    if (plan->narrow_from[lower] > 0)
      kt_format(text + strlen(text), size - strlen(text), " then %s from %.3g",
                kt_precision_name(lower), (plan->narrow_from[lower] + epoch) * mass);
  kt_format(text + strlen(text), size - strlen(text),
            "; %d modes; %d elements of %d nodes; %d stages; %.0f steps from %.3g",
            plan->modes.count, plan->cells, plan->nodes, plan->schedule.stages,
            ceil(kt_plan_steps(plan, 0, plan->target.until)), plan->schedule.first * mass);
  if (plan->rotation != 0)
    kt_append(text, size, "; rotating at %.6g", plan->rotation / mass);
  if (plan->mesh.filter.band > 0)
    kt_append(text, size, "; band %.3g", plan->mesh.filter.band / mass);
}
