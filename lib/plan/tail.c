/* The rules here are a first guess: the verdicts verify. docs/planning.md gives the reasons. */
#include "plan/tail.h"

#include "plan/rounding.h"
#include "plan/scales.h"
#include "plan/source.h"

#include <math.h>

/* The length of a run, in M. */
static const double SHORTEST = 1000, USUAL = 1e5, LONGEST = 1e11;
static const double SURFACE_GRAVITY_TIMES = 200, SURFACE_GRAVITY_TIMES_ROTATING = 3000;
static const double LIGHT_CROSSINGS = 1000; /* Of the distance to the farthest finite radius. */
static const double SOURCE_TIMES =
    300; /* Of the end of a source, or of data on a slice of constant t. */
static const double FEWEST_DURATIONS = 4; /* Such data have no field before their duration. */
static const double UNIFORM_REACH = 0.3, SHORTEST_UNIFORM = 300; /* The first for each cell. */

/* Near the limit of the precision a high mode takes the short stride, since the long one could pass
 * over the times at which it settles. */
enum { LONG_STRIDE = 100, SHORT_STRIDE = 4, LOWEST_HIGH_MODE = 6 };

/* An exponent needs few digits of the field, but many to spare above the rounding noise. */
enum { DIGITS = 6, MORE_DIGITS = 4, MOST_DIGITS = DIGITS + 2 * MORE_DIGITS, SPARE_DIGITS = 10 };

enum { STEPS_PER_OCTAVE = 8, MODES_PER_STEP = 4, FEWEST_STEPS = 64 };

/* In M. Steps this long still damp the ringing as nature does, and save a third of those in the
 * widest precision. The scalar field starts at 1 M, since its grids also serve callers' sources. */
static const double SPIN_WEIGHT_STEP = 8;

/* The check has fewer digits, one coupled mode less, and other steps. */
enum { CHECK_DIGITS = -2, CHECK_GUARDS = 1, CHECK_STEPS = 2 };

/* Every further decade of T multiplies the effect of an error in the graded elements. */
static const double EXTRA_NODES = 2, NODES_PER_DECADE = 0.9;

/* For s < 0 the ripple between the steps would otherwise pass for a creep of the power index. */
enum { STEEP_STAGES = 2 };

/* Diagonalising the stages costs about half a digit for each. */
enum { MOST_STAGES_IN_DOUBLE = 6 };

/* An exponent does not depend on the details of the data, and the pulses are not followed. The
 * tail of a packet is a small remainder of them, so further attempts raise these digits too. */
enum { DATA_DIGITS = 4, DATA_DEGREE = 16 };

/* The tail depends on a source's integral over time, which may vanish or nearly so. An error in it
 * would be a slower tail, so the steps take it to so many more digits. */
enum { SOURCE_DIGITS = 8 };

/* The element at scri is at most this wide, over the last time. */
static const double FINEST = 0.4;

/* At finite R the noise weighs about a digit more for each l. */
static double working_digits(const kt_problem *problem, double until) {
  int l = kt_problem_top_l(problem) + problem->derivative;
  return kt_steepest_at_scri(problem->equation->s, l) * log10(until) + l + SPARE_DIGITS +
         kt_rounding_in_thin_elements(problem, until);
}

/* About the inverse of that, for the best precision that is allowed. */
static double longest_clean(const kt_problem *problem) {
  int l = kt_problem_top_l(problem) + problem->derivative;
  double digits =
      kt_precision_digits(problem->fixed.precision ? problem->fixed.precision : KT_PRECISION_QD);
  return fmin(
      pow(10, (digits - (SPARE_DIGITS - 1) - l) / kt_steepest_at_scri(problem->equation->s, l)),
      LONGEST);
}

static double first_until(const kt_problem *problem) {
  if (problem->method == KT_METHOD_FD)
    return fmax(ceil(UNIFORM_REACH * kt_uniform_cells(problem)), SHORTEST_UNIFORM);
  double gravity = problem->equation->background->mass *
                   kt_background_surface_gravity(problem->equation->background),
         until = fmax(fmin(USUAL, longest_clean(problem)), SHORTEST);
  if (gravity > 0)
    until = fmax(until, (problem->equation->m != 0 ? SURFACE_GRAVITY_TIMES_ROTATING
                                                   : SURFACE_GRAVITY_TIMES) /
                            gravity);
  for (size_t i = 0; i < problem->radius_count; i++)
    if (problem->radii[i] < 1)
      until = fmax(until, LIGHT_CROSSINGS / (1 - problem->radii[i]));
  until = fmax(until,
               SOURCE_TIMES * (problem->drives->action.duration + kt_plan_source_delay(problem)));
  double unit = pow(10, floor(log10(until)));
  return fmin(unit * rint(until / unit), LONGEST);
}

static kt_precision precision_for(const kt_problem *problem, double until) {
  return kt_plan_precision(&problem->fixed, KT_PRECISION_DD, working_digits(problem, until));
}

kt_tail_attempt kt_plan_first_tail(const kt_problem *problem, double until) {
  until = until != KT_AUTO ? until : first_until(problem);
  return (kt_tail_attempt){
      .until = until, .digits = DIGITS, .precision = precision_for(problem, until)};
}

bool kt_plan_next_tail(const kt_problem *problem, bool free_until, kt_tail_complaints complaints,
                       kt_tail_attempt *attempt) {
  const kt_choices *fixed = &problem->fixed;
  kt_tail_attempt last = *attempt;
  if (problem->method == KT_METHOD_FD)
    return false;
  /* Noise and a poor resolution look much alike. */
  if ((complaints.noise || complaints.unresolved) && !fixed->precision &&
      (attempt->precision < KT_PRECISION_QD || !attempt->noisy)) {
    attempt->precision = KT_MIN(attempt->precision + 1, KT_PRECISION_QD);
    attempt->noisy = true;
  } else if (complaints.noise && free_until && attempt->direction <= 0 &&
             attempt->until >= 2 * SHORTEST) {
    attempt->until /= 2;
    attempt->direction = -1;
  }
  if (complaints.unresolved && attempt->digits < MOST_DIGITS && !fixed->nodes && !fixed->cells)
    attempt->digits += MORE_DIGITS;
  if (complaints.too_short && free_until && attempt->direction >= 0) {
    bool cautious = attempt->until >= longest_clean(problem) / 10 &&
                    kt_problem_top_l(problem) >= LOWEST_HIGH_MODE;
    attempt->direction = 1;
    attempt->until = fmin((cautious ? SHORT_STRIDE : LONG_STRIDE) * attempt->until, LONGEST);
    attempt->precision = KT_MAX(attempt->precision, precision_for(problem, attempt->until));
  }
  return attempt->until != last.until || attempt->digits != last.digits ||
         attempt->precision != last.precision || attempt->noisy != last.noisy;
}

static kt_status plan_elements(const kt_problem *problem, const kt_tail_attempt *attempt,
                               bool is_check, kt_plan *plan) {
  int l = kt_problem_top_l(problem);
  double digits = attempt->digits + (is_check ? CHECK_DIGITS : 0) + kt_derivative_loss(problem),
         until = attempt->until;
  double nodes = digits + EXTRA_NODES + NODES_PER_DECADE * log10(fmax(until, SHORTEST)) + l / 2.0;
  int stages = kt_plan_stages(
      digits + fmax((l - LOWEST_HIGH_MODE) / 2.0, problem->equation->s < 0 ? STEEP_STAGES : 0));
  *plan = (kt_plan){
      .method = KT_METHOD_ELEMENTS,
      .precision = attempt->precision,
      .is_check = is_check,
      .target = {.digits = digits,
                 .until = until,
                 .clear_digits =
                     attempt->noisy ? INFINITY : SPARE_DIGITS + kt_derivative_loss(problem)},
      .nodes = (int)fmin(ceil(nodes), KT_MAX_NODES),
      .schedule = {
          .stages = attempt->precision == KT_PRECISION_DOUBLE ? MOST_STAGES_IN_DOUBLE : stages,
          .per_octave = STEPS_PER_OCTAVE + l / MODES_PER_STEP + (is_check ? CHECK_STEPS : 0),
          .first = fmin(problem->equation->s == 0 ? 1 : SPIN_WEIGHT_STEP, until / FEWEST_STEPS)}};
  KT_TRY(kt_plan_modes(problem,
                       is_check ? CHECK_GUARDS
                                : CHECK_GUARDS + kt_coupled_spacing(problem->equation->s) / 2.0,
                       &plan->modes));
  kt_mesh_request request = {.inner_edge = kt_problem_inner_edge(problem),
                             .finest = FINEST / fmax(until, 1),
                             .digits = DATA_DIGITS + attempt->digits - DIGITS,
                             .data_degree = DATA_DEGREE,
                             .degree = plan->nodes - 1};
  KT_TRY(kt_plan_mesh(problem, request, true, plan));
  KT_REQUIRE_OF("until", until >= FEWEST_DURATIONS * plan->origin,
                "until = %s must be at least %s for data on this slice",
                KT_NUMBER(until * problem->equation->background->mass),
                KT_NUMBER(FEWEST_DURATIONS * plan->origin * problem->equation->background->mass));
  plan->target.burst = problem->drives->action.burst > 0
                           ? problem->drives->action.burst
                           : kt_plan_source_delay(problem) +
                                 fmax(plan->mesh.gone[KT_OUTGOING], plan->mesh.gone[KT_INGOING]);
  kt_plan_follow_source(problem, 2 * plan->schedule.stages - 1, digits + SOURCE_DIGITS, plan);
  KT_TRY(kt_plan_obey(&problem->fixed, problem->equation->background->mass, plan));
  kt_rounding_plan_narrowing(
      problem, working_digits(problem, until) - SPARE_DIGITS + plan->target.clear_digits,
      plan->target.clear_digits, plan);
  return KT_OK;
}

kt_status kt_plan_tail(const kt_problem *problem, const kt_tail_attempt *attempt, bool is_check,
                       kt_plan *plan) {
  KT_TRY(problem->method == KT_METHOD_FD ? kt_plan_uniform(problem, is_check, plan)
                                         : plan_elements(problem, attempt, is_check, plan));
  /* A cutoff that the caller chose must be confirmed too. */
  kt_mode_range *modes = &plan->modes;
  if (is_check && problem->fixed.modes && modes->count <= modes->reported + 1)
    modes->count += 2 / modes->l_step;
  return KT_OK;
}
