#include "plan/ringdown.h"

#include "analysis/ringdown/segment.h"

#include "plan/branches.h"
#include "plan/waveform.h"

#include <math.h>
#include <stdlib.h>

/* In M after the burst: a window starts once the spurious waves have faded, and its lead-in while
 * the overtones are still there, or twice as late on a uniform grid. */
enum { DELAY = 30, LEAD_IN_DELAY = 8 };

/* The length in M, but at least a damping time, up to a limit. A later end teaches a fit the strong
 * tail of l = 0 or 1. */
enum { LENGTH = 110, LOW_L_LENGTH = 190, LONGEST_DAMPING_TIME = 2000 };

/* From this m / (l + 1/2) on, the slowest modes are the signal, and their many overtones outweigh
 * the fundamental for a damping time. */
static const double COROTATING = 0.6;

/* Samples are at most 1 M apart, and two to a cycle of a mode this far above those that are fitted
 * or excited. */
enum { NEIGHBOURS = 10, FEWEST_SPACINGS = 2 * KT_FEWEST_SAMPLES, MOST_SPACINGS = 100000 };

/* A spacing has so many bits, which keeps its multiples exact. */
enum { SPACING_BITS = 4 };

/* Equal steps are not worth taking all the way to a window that is this many lengths away. */
enum { FARTHEST_ON_STEPS = 3 };

/* The steps of a rotating frame still fix the counter-rotating fundamental, which is at most this
 * times l + 1/2, if it turns by no more than the second in each. */
static const double COUNTER_ROTATING = 0.17, LONGEST_PHASE = 9;

static double shortened(double spacing) {
  double grain = exp2(logb(spacing) + 1 - SPACING_BITS);
  return grain * floor(spacing / grain);
}

static double widest_spacing(const kt_problem *problem) {
  double fastest =
             kt_background_ringing(problem->equation->background,
                                   kt_problem_top_l(problem) + NEIGHBOURS, problem->equation->m),
         spacing = fmin(M_PI / fastest, 1);
  return problem->equation->background->mass * shortened(spacing);
}

/* For a window of this length and such a lead-in, in M. The tail is kept from being an alias of the
 * long ringing. */
static double spacing_in_frame(const kt_problem *problem, double length, double lead) {
  double omega = fabs(kt_horizon_frequency(problem->equation)),
         spacing =
             fmin(fmin(length / (KT_FEWEST_SAMPLES + 2), (length + lead) / (FEWEST_SPACINGS + 2)),
                  LONGEST_PHASE / (omega + COUNTER_ROTATING * (kt_problem_top_l(problem) + 0.5)));
  spacing = shortened(spacing);
  while (omega * spacing > M_PI && fabs(remainder(omega * spacing, 2 * M_PI)) < M_PI / 4)
    spacing = shortened(spacing * (1 - DBL_EPSILON));
  return spacing;
}

/* Of the hole's slowest mode. An extremal hole has none to wait for. */
static double damping_time(const kt_problem *problem) {
  double damping = kt_problem_damping(problem);
  return damping > 0 ? fmin(1 / damping, LONGEST_DAMPING_TIME) : 0;
}

static double usual_delay(const kt_problem *problem) {
  bool corotates = abs(problem->equation->m) >= COROTATING * (problem->lowest_l + 0.5);
  return fmax(DELAY, corotates ? damping_time(problem) : 0);
}

static double usual_length(const kt_problem *problem) {
  return fmax(problem->lowest_l <= 1 ? LOW_L_LENGTH : LENGTH, damping_time(problem));
}

static bool is_whole(double number) { return fabs(number - rint(number)) < 1e-9; }

/* The steps up to the end. A few more are taken if the start is then on one of them. */
static double steps_to_end(const kt_ringdown_window *window, double widest) {
  double fewest = ceil(window->end / widest - 1e-9);
  for (int more = 0; more < fewest / 4; more++)
    if (is_whole((fewest + more) * window->start / window->end))
      return fewest + more;
  return fewest;
}

static kt_status choose_samples(const kt_problem *problem, double widest,
                                kt_ringdown_window *window) {
  double length = window->end - window->lead_in, spacings = ceil(length / widest - 1e-9);
  KT_REQUIRE_OF("end", spacings <= MOST_SPACINGS,
                "the window from T = %s to %s needs %.3g samples, and the limit is %d",
                KT_NUMBER(window->start + kt_problem_epoch(problem)),
                KT_NUMBER(window->end + kt_problem_epoch(problem)), spacings, MOST_SPACINGS);
  const kt_choices *fixed = &problem->fixed;
  window->on_steps = problem->method == KT_METHOD_ELEMENTS && !problem->drives->action.has_forces &&
                     fixed->step == 0 && !fixed->per_octave && spacings >= FEWEST_SPACINGS &&
                     window->start <= FARTHEST_ON_STEPS * length;
  /* Other steps leave spurious waves that are no sum of exponentials. */
  if (problem->method == KT_METHOD_ELEMENTS && !window->on_steps) {
    window->lead_in = window->start;
    length = window->end - window->start;
  }
  spacings = fmax(ceil(length / widest - 1e-9), FEWEST_SPACINGS);
  window->spacing =
      window->on_steps ? window->end / steps_to_end(window, widest) : length / spacings;
  window->spacings = (size_t)floor(length / window->spacing + 1e-9);
  return KT_OK;
}

/* The times that are chosen are multiples of the spacing. */
static kt_status choose_window(const kt_problem *problem, double burst, double spacing,
                               double start, double end, kt_ringdown_window *window) {
  double mass = problem->equation->background->mass;
  double lead_in = start;
  if (start == KT_AUTO) {
    start = spacing * ceil(mass * (burst + usual_delay(problem)) / spacing);
    /* A moving point must have gone. */
    double earliest = problem->drives->action.moves ? mass * burst : 0;
    start = end != KT_AUTO ? fmin(start, (earliest + fmax(end, earliest)) / 2) : start;
    lead_in =
        fmin(start, mass * (burst + LEAD_IN_DELAY * (problem->method == KT_METHOD_FD ? 2 : 1)));
  }
  if (end == KT_AUTO)
    end = spacing * ceil((start + mass * usual_length(problem)) / spacing);
  KT_REQUIRE_OF("end", end > start, "end = %s must be later than start = %s",
                KT_NUMBER(end + kt_problem_epoch(problem)),
                KT_NUMBER(start + kt_problem_epoch(problem)));
  *window = (kt_ringdown_window){.start = start, .end = end, .lead_in = lead_in};
  return choose_samples(problem, spacing, window);
}

kt_status kt_plan_ringdown_window(const kt_problem *problem, double start, double end,
                                  kt_ringdown_window *window) {
  double mass = problem->equation->background->mass, usual = widest_spacing(problem), burst;
  KT_TRY(kt_plan_burst(problem, pow(10, -KT_FEWEST_DIGITS), &burst));
  KT_TRY(choose_window(problem, burst, usual, start, end, window));
  if (!window->on_steps || !kt_branch_is_long_lived(problem) || kt_problem_damping(problem) == 0)
    return KT_OK;
  kt_ringdown_window turning;
  double wider = mass * spacing_in_frame(problem, (window->end - window->start) / mass,
                                         (window->start - window->lead_in) / mass);
  if (wider <= M_SQRT2 * usual)
    return KT_OK;
  KT_TRY(choose_window(problem, burst, wider, start, end, &turning));
  turning.rotation = kt_horizon_frequency(problem->equation);
  if (turning.on_steps)
    *window = turning;
  return KT_OK;
}

void kt_plan_probes(double horizon, double radii[KT_PROBES]) {
  /* Of the way from the horizon to scri. */
  static const double parts[KT_PROBES] = {0, 0.2, 0.3, 0.45, 0.6, 1};
  for (int i = 0; i < KT_PROBES; i++)
    radii[i] = i + 1 < KT_PROBES ? horizon + (1 - horizon) * parts[i] : KT_SCRI;
}

void kt_plan_check_cutoff(const kt_problem *problem, kt_mode_range *modes) {
  enum { GUARDS = 3 }; /* Beyond those that are reported, in each parity. */
  int parities = 2 / modes->l_step;
  if (problem->equation->background->spin != 0 &&
      (problem->fixed.modes || problem->method == KT_METHOD_FD))
    modes->count =
        KT_MIN(KT_MAX(modes->count + parities, modes->reported + GUARDS * parities), KT_MAX_MODES);
}
