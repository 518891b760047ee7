#include "plan/cost.h"

#include <kerrtail/stepper.h>
#include <math.h>

/* On the nominal core, with AVX2: one operation of each engine in double, the set-up of one point,
 * one entry of the spheroidal harmonics, and one mode in a row. */
static const double ELEMENT_SECONDS = 8e-10, UNIFORM_SECONDS = 6e-9, POINT_SECONDS = 5e-5,
                    HARMONIC_SECONDS = 3e-5, ROW_SECONDS = 1e-5;

/* From here on it is the modes that make a run long, or the elements for narrow pulses. */
enum { HIGH_L = 16, MANY_ELEMENTS = 100 };

/* A thread's part of a step must outweigh the wait for the others, and the passing of its edges
 * between cores. That takes so many unknowns in double on a uniform grid, or so many elements. */
enum { UNKNOWNS_PER_THREAD = 5000, ELEMENTS_PER_THREAD = 4 };

double kt_precision_cost(kt_precision precision) {
  static const double costs[] = {NAN, 1, 4, 14, 40, 500};
  return costs[precision];
}

/* Counts an element as one point. */
static double unknowns_of(const kt_problem *problem, const kt_plan *plan) {
  return (double)problem->sets * plan->cells * plan->modes.count *
         (kt_is_real(problem->equation->s, problem->equation->m) ? 1 : 2);
}

int kt_plan_useful_threads(const kt_problem *problem, const kt_plan *plan) {
  double threads =
      plan->method == KT_METHOD_FD
          ? kt_precision_cost(plan->precision) * unknowns_of(problem, plan) / UNKNOWNS_PER_THREAD
          : (double)problem->sets * plan->cells / ELEMENTS_PER_THREAD;
  return (int)fmin(fmax(threads, 1), KT_MAX_THREADS);
}

/* Each node of each pole takes a row of an element's factors, and one of the harmonics each way. */
static double step_cost(const kt_problem *problem, const kt_plan *plan) {
  return ELEMENT_SECONDS * unknowns_of(problem, plan) * plan->nodes * plan->schedule.stages *
         (plan->nodes + 2 * plan->modes.count);
}

/* Each new size of step takes its harmonics and its factors, which all sets share. */
static double factors_cost(const kt_problem *problem, const kt_plan *plan, kt_precision precision) {
  double modes = plan->modes.count, nodes = plan->nodes;
  return plan->schedule.stages *
         (HARMONIC_SECONDS * modes * modes +
          ELEMENT_SECONDS * kt_precision_cost(precision) * unknowns_of(problem, plan) /
              (double)problem->sets * nodes * nodes * (nodes / 3 + 4));
}

static int doublings_at(const kt_plan *plan, double T) {
  return T > plan->origin ? kt_schedule_doublings(&plan->schedule, T - plan->origin) : -1;
}

double kt_plan_cost(const kt_problem *problem, const kt_plan *plan, double from, double to) {
  if (plan->method == KT_METHOD_FD)
    return UNIFORM_SECONDS * kt_precision_cost(plan->precision) * unknowns_of(problem, plan) *
           plan->cells * (to - from);
  double cost = from == 0 && to > 0 ? POINT_SECONDS * plan->cells * plan->nodes : 0;
  while (from < to) {
    double end = to;
    for (kt_precision lower = KT_PRECISION_DD; lower < KT_PRECISION_QD; lower++)
      end = plan->narrow_from[lower] > from ? fmin(end, plan->narrow_from[lower]) : end;
    kt_precision precision = kt_plan_precision_at(plan, from);
    cost +=
        kt_precision_cost(precision) * step_cost(problem, plan) * kt_plan_steps(plan, from, end) +
        factors_cost(problem, plan, precision) *
            (doublings_at(plan, end) - doublings_at(plan, from));
    from = end;
  }
  return cost;
}

double kt_plan_rows_cost(const kt_problem *problem, const kt_plan *plan, size_t times) {
  return ROW_SECONDS * (double)(times * problem->sets) *
         (1 + (double)problem->radius_count * plan->modes.reported);
}

double kt_plan_bytes(const kt_problem *problem, const kt_plan *plan) {
  enum { STATE_ROWS = 3 * KT_FIELDS };
  double own =
      plan->method == KT_METHOD_FD
          ? STATE_ROWS
          : plan->nodes * (STATE_ROWS + plan->schedule.stages *
                                            (1 + (plan->nodes + 2.0) / (double)problem->sets));
  return own * unknowns_of(problem, plan) * (double)(kt_words(plan->precision) * sizeof(double));
}

static bool has_packet(const kt_problem *problem) {
  for (size_t i = 0; i < problem->data[0]->count; i++)
    if (problem->data[0]->terms[i].frequency != 0)
      return true;
  return false;
}

kt_advice kt_plan_advice(const kt_problem *problem, const kt_plan *plan, double until) {
  int l = kt_problem_top_l(problem), l_min = plan->modes.l_min;
  if (plan->method == KT_METHOD_FD)
    return (kt_advice){"cells", "use fewer cells, whose square it goes with, or method elements"};
  if (l >= HIGH_L)
    return 2 * l_min > l ? (kt_advice){"m", "ask for a lower m"}
           : l > kt_problem_excited(problem).l_max + 2
               ? (kt_advice){"l", "ask for lower modes"}
               : (kt_advice){"lprime", "put the data in a lower mode"};
  if (plan->cells > MANY_ELEMENTS && problem->drives->action.has_data)
    return has_packet(problem) ? (kt_advice){"frequency", "lower the frequency of the packet"}
                               : (kt_advice){"width", "widen the data, or bring them nearer"};
  /* Steps that keep their size take as long for the last half as for the first. */
  if (3 * kt_plan_cost(problem, plan, until / 2, until) > kt_plan_cost(problem, plan, 0, until))
    return (kt_advice){"T", "ask for earlier times"};
  return plan->target.waveform ? (kt_advice){"tolerance", "widen the tolerance, or set a floor"}
                               : (kt_advice){"l", "ask for lower modes"};
}
