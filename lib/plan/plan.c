/* The rules that all kinds of plan share. docs/planning.md gives the reasons. */
#include "plan/plan.h"

#include <kerrtail/stepper.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The paper's resolution, and the modes that it keeps above those of its data. */
enum { PAPER_CELLS = 2048, PAPER_MODES = 8, PAPER_GUARDS = 4 };

/* A coarser check than this might not hold the data. */
enum { FEWEST_CELLS_TO_COARSEN = 256 };

/* Diagonalising the stages costs about half a digit for each. */
enum { FEWEST_STAGES = 6, MOST_STAGES_IN_DOUBLE = 6 };

/* The late field depends on the data through integrals, which the nodes take to twice the digits
 * with which they interpolate. */
static const double ROUGH_TOLERANCE = 1e-4;
enum { ROUGH_DEGREE = 16 };

bool kt_choices_fix_resolution(const kt_choices *fixed) {
  return fixed->nodes || fixed->cells || fixed->stages || fixed->per_octave || fixed->step != 0;
}

static kt_data_modes excited_by(const kt_problem *problem) {
  kt_data_modes all = kt_data_modes_of(problem->data[0]);
  for (size_t i = 1; i < problem->sets; i++) {
    kt_data_modes own = kt_data_modes_of(problem->data[i]);
    all = (kt_data_modes){KT_MIN(all.l_min, own.l_min), KT_MAX(all.l_max, own.l_max),
                          all.even || own.even, all.odd || own.odd};
  }
  return all;
}

int kt_problem_top_l(const kt_problem *problem) {
  return KT_MAX(problem->l, excited_by(problem).l_max);
}

kt_status kt_plan_modes(const kt_problem *problem, int guards, kt_mode_range *modes) {
  kt_data_modes excited = excited_by(problem);
  bool both = excited.even && excited.odd;
  int top = kt_problem_top_l(problem), parities = both ? 2 : 1;
  modes->parity = both ? KT_PARITY_BOTH : excited.odd ? KT_PARITY_ODD : KT_PARITY_EVEN;
  modes->l_step = both ? 1 : 2;
  modes->l_min = abs(problem->m) + (!both && abs(problem->m) % 2 != excited.odd);
  modes->reported = kt_range_mode(modes, top) + 1;
  if (problem->fixed.modes)
    modes->count = problem->fixed.modes;
  else if (problem->method == KT_METHOD_FD)
    modes->count = KT_MAX(KT_MAX(PAPER_MODES * parities, modes->reported),
                          kt_range_mode(modes, excited.l_max) + 1 + PAPER_GUARDS * parities);
  else
    modes->count = modes->reported + (problem->background->spin != 0 ? guards * parities : 0);
  KT_REQUIRE(modes->count >= modes->reported,
             "modes = %d reaches only l = %d; l or lprime = %d needs at least %d", modes->count,
             kt_range_l(modes, modes->count - 1), top, modes->reported);
  return KT_OK;
}

double kt_problem_inner_edge(const kt_problem *problem) {
  double edge = kt_big_double(problem->background->R_plus);
  for (size_t i = 0; i < problem->radius_count; i++)
    edge = fmin(edge, problem->radii[i]);
  return edge;
}

kt_status kt_plan_rough_mesh(const kt_problem *problem, double until, kt_mesh *mesh) {
  kt_mesh_request request = {kt_problem_inner_edge(problem), until, ROUGH_TOLERANCE, ROUGH_DEGREE,
                             false};
  kt_data *sum = NULL;
  kt_status status = kt_data_copy(problem->data[0], &sum);
  for (size_t i = 1; i < problem->sets; i++)
    KT_THEN(status, kt_data_add(sum, problem->data[i]));
  KT_THEN(status, kt_mesh_build(problem->background, sum, &request, mesh));
  kt_data_free(sum);
  return status;
}

double kt_precision_digits(kt_precision precision) {
  return -log10(kt_precision_epsilon(precision));
}

kt_precision kt_plan_precision(const kt_problem *problem, kt_precision least, double digits) {
  if (problem->fixed.precision)
    return problem->fixed.precision;
  if (problem->method == KT_METHOD_FD)
    return KT_PRECISION_DOUBLE;
  while (least < KT_PRECISION_QD && kt_precision_digits(least) < digits)
    least++;
  return least;
}

int kt_plan_stages(kt_precision precision, double wanted) {
  return (int)fmin(fmax(2 * ceil(wanted / 2), FEWEST_STAGES),
                   precision == KT_PRECISION_DOUBLE ? MOST_STAGES_IN_DOUBLE : KT_MAX_STAGES);
}

kt_status kt_plan_obey(const kt_problem *problem, kt_plan *plan) {
  const kt_choices *fixed = plan->is_check ? &(kt_choices){0} : &problem->fixed;
  kt_schedule *schedule = &plan->schedule;
  if (fixed->cells)
    KT_TRY(kt_mesh_resample(&plan->mesh, fixed->cells));
  plan->cells = plan->mesh.count;
  plan->nodes = fixed->nodes ? fixed->nodes : plan->nodes;
  schedule->stages = fixed->stages ? fixed->stages : schedule->stages;
  schedule->first = fixed->step != 0 ? fixed->step / problem->background->mass : schedule->first;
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
                    .precision = kt_plan_precision(problem, KT_PRECISION_DOUBLE, 0),
                    .is_check = is_check,
                    .cells = cells,
                    .step = is_check ? 0 : problem->fixed.step,
                    .sigma = problem->fixed.sigma};
  return kt_plan_modes(problem, 0, &plan->modes);
}

kt_status kt_plan_grid(const kt_plan *plan, const kt_background *background, kt_grid **grid) {
  if (plan->method == KT_METHOD_FD)
    return kt_grid_create_uniform(background, plan->cells, KT_AUTO, grid);
  KT_TRY(kt_grid_create_elements(background, plan->mesh.edges, (size_t)plan->cells + 1, plan->nodes,
                                 grid));
  (*grid)->default_steps = plan->schedule;
  (*grid)->reach = fmax(plan->aim.until, 1);
  return KT_OK;
}

double kt_plan_cost(const kt_problem *problem, const kt_plan *plan, double from, double to) {
  /* The measured time of a product and sum, by precision. */
  static const double weights[] = {0, 1, 4, 14, 30, 500};
  double parts = problem->m == 0 ? 1 : 2, modes = plan->modes.count;
  double unknowns = (double)problem->sets * plan->cells * modes * parts;
  if (plan->method == KT_METHOD_FD)
    return weights[plan->precision] * unknowns * plan->cells * (to - from);
  /* Each node of each pole takes a row of an element's factors, and one of the harmonics each way.
   */
  return weights[plan->precision] * unknowns * plan->nodes * plan->schedule.stages *
         (plan->nodes + 2 * modes) * kt_schedule_steps(&plan->schedule, from, to);
}

void kt_plan_print(const kt_plan *plan, double mass, char *text, size_t size) {
  const char *precision = kt_precision_name(plan->precision);
  if (plan->method == KT_METHOD_FD)
    kt_format(text, size, "%s; %d modes; %d cells", precision, plan->modes.count, plan->cells);
  else
    kt_format(text, size, "%s; %d modes; %d elements of %d nodes; %d stages; steps from %.3g",
              precision, plan->modes.count, plan->cells, plan->nodes, plan->schedule.stages,
              plan->schedule.first * mass);
}
