/* What is to be evolved, and the plan of one evolution of it. Times are in units of M. */
#ifndef KT_PLAN_PLAN_H
#define KT_PLAN_PLAN_H

#include "drive/drive.h"
#include "field/grid.h"
#include "mesh/mesh.h"
#include "spectral/operator.h"

#include <kerrtail/modes.h>

/* Raise it with any change to the plans of elements, so that no checkpoint mixes two kinds. */
enum { KT_PLANNER_EDITION = 7 };

/* What the recorded numbers ask of a plan. */
typedef struct {
  bool adds;       /* Those of two evolutions add up to that of their sum. */
  bool sums_modes; /* They are of second order in the field, and summed over all modes. */
  bool integrates; /* They are integrals from T = 0. */
  int scri_order;  /* They take so many derivatives in R at scri. */
} kt_demands;

/* What the caller has fixed. Zero leaves it to the planner. */
typedef struct {
  kt_precision precision;
  int cells, modes, nodes, stages, per_octave;
  double step;  /* In the caller's units. */
  double sigma; /* Negative if not fixed. */
} kt_choices;

/* Near |a| = M the late field comes from two branch points in frequency. Long steps follow one, and
 * damp the other. */
typedef enum {
  KT_BRANCH_ALL,
  KT_BRANCH_STATIC,    /* The ordinary tail, at zero frequency. */
  KT_BRANCH_COROTATING /* What turns with the horizon. */
} kt_branch;

/* All that a planner knows of the physics and of the output. */
typedef struct {
  const kt_equation *equation;
  kt_data *const *data; /* Evolved together. */
  size_t sets;
  const kt_drives *drives; /* Whose terms those are. */
  kt_demands demands;
  kt_branch branch;
  int derivative;  /* Of the modes, along ingoing rays. Records hold it for M = 1. */
  int lowest_l, l; /* The lowest and highest modes that are wanted, or 0. */
  const double *radii;
  size_t radius_count;
  int slices; /* So many even radii are sampled besides, or 0. */
  kt_method method;
  kt_choices fixed;
  double floor;       /* An error of the modes that is always accepted, or 0. */
  kt_profile profile; /* Of the data, for elements. */
} kt_problem;

typedef struct {
  kt_parity parity;
  int l_min, l_step;
  int count;
  int reported; /* The lowest so many reach the data and all that is wanted. */
} kt_mode_range;

static inline int kt_range_l(const kt_mode_range *range, int mode) {
  return range->l_min + range->l_step * mode;
}
static inline int kt_range_mode(const kt_mode_range *range, int l) {
  return (l - range->l_min) / range->l_step;
}

/* What elements are planned for. With the problem, it decides the plan. */
typedef struct {
  bool waveform;       /* Or only an exponent. */
  double from, until;  /* The times that are wanted. */
  double burst;        /* By then the data's pulses have left the grid, */
  double ringing_end;  /* and by then the ringing no longer matters. */
  double digits;       /* Of the truncation in space and time. */
  double clear_digits; /* Above the rounding noise. */
  double spurious;     /* The digits of spurious waves that more nodes must make up for. */
  double guards;       /* Steps of 2 in l above the modes that are reported. */
  int pulse_level;     /* 0 damps the data's pulses, 1 follows them, and more refines their way. */
  double step;         /* If not 0, the length of all steps while the ringing lasts, */
  int stages;          /* their stages, */
  double rotation;     /* and the frequency of their frame. */
} kt_target;

typedef struct {
  kt_method method;
  kt_precision precision;
  kt_mode_range modes;
  bool is_check; /* A second resolution, which does not follow what the caller has fixed. */
  int cells;

  /* Finite differences. A step of 0 and a negative sigma are the engine's own. */
  double step, sigma;

  /* Elements. */
  kt_target target;
  int nodes;
  kt_mesh mesh;
  kt_schedule schedule;
  double rotation; /* The frequency of the frame that the steps are taken in. */
  double origin;   /* When the steps start. Before that the field is zero, or is not wanted. */
  double narrow_from[KT_PRECISION_QD]; /* When each lower precision takes over; 0 if it does not. */
  double needed_digits, kept_digits;   /* Working digits at the start: asked for, and had. */
} kt_plan;

/* True if the caller has fixed any of the mesh and the steps. */
bool kt_choices_fix_resolution(const kt_choices *fixed);

static inline bool kt_problem_is_driven_for_ever(const kt_problem *problem) {
  return isinf(problem->drives->action.end);
}

/* The modes that are far from both branches fade at least so fast, at any spin. */
#define KT_DAMPING_BETWEEN_BRANCHES 0.04

/* Of the ringing that an evolution must follow or wait for. */
static inline double kt_problem_damping(const kt_problem *problem) {
  return problem->branch == KT_BRANCH_ALL ? kt_equation_damping(problem->equation)
                                          : KT_DAMPING_BETWEEN_BRANCHES;
}

/* The frequency of its branch. */
static inline double kt_problem_rotation(const kt_problem *problem) {
  return problem->branch == KT_BRANCH_COROTATING ? kt_horizon_frequency(problem->equation) : 0;
}

/* Between the times of passes, which are in the caller's units, and the caller's own. */
static inline double kt_problem_epoch(const kt_problem *problem) {
  return problem->drives->action.epoch * problem->equation->background->mass;
}

/* A point source adds to a sum over modes with each of them. */
static inline bool kt_problem_sums_point(const kt_problem *problem) {
  return problem->drives->action.point > 0 && problem->demands.sums_modes;
}

/* The modes that cover the problem, and `guards` more steps of 2 in l where the spin mixes them. */
kt_status kt_plan_modes(const kt_problem *problem, double guards, kt_mode_range *modes);

kt_data_modes kt_problem_excited(const kt_problem *problem);

/* The highest mode that is wanted or excited. */
int kt_problem_top_l(const kt_problem *problem);

/* The horizon, or a radius inside it that is wanted. */
double kt_problem_inner_edge(const kt_problem *problem);

/* Measures its profile anew, if the method needs one. The caller frees that, after a failure too.
 */
kt_status kt_problem_profile(kt_problem *problem);

/* The caller's choice, or the lowest from `least` to qd that has this many digits. */
kt_precision kt_plan_precision(const kt_choices *fixed, kt_precision least, double digits);
double kt_precision_digits(kt_precision precision);

/* What a plan works in at the time T. */
kt_precision kt_plan_precision_at(const kt_plan *plan, double T);

/* A step of T / n follows a power law: no fewer than this to an octave. */
enum { KT_STEPS_PER_OCTAVE = 8 };

/* Steps no longer than this leave a tail a few octaves to form in before the time T. */
static inline double kt_plan_first_late_step(double T) {
  enum { FEWEST_STEPS = 48 };
  return T / FEWEST_STEPS;
}

/* An even number, at least `wanted` if that is allowed. */
int kt_plan_stages(double wanted);

/* The last step of planning elements: what the caller has fixed takes the planner's place. */
kt_status kt_plan_obey(const kt_choices *fixed, double mass, kt_plan *plan);

int kt_uniform_cells(const kt_problem *problem);
kt_status kt_plan_uniform(const kt_problem *problem, bool is_check, kt_plan *plan);

/* The plan's grid. Elements carry the plan's steps as their default. */
kt_status kt_plan_grid(const kt_plan *plan, const kt_background *background, kt_grid **grid);

/* The mesh for the problem's drives and the plan's target, and the origin of its steps. */
kt_status kt_plan_mesh(const kt_problem *problem, kt_mesh_request request, kt_plan *plan);

/* About how many steps elements take between two times. */
double kt_plan_steps(const kt_plan *plan, double from, double to);

/* Setting up another engine costs about so many steps. */
enum { KT_SET_UP_STEPS = 12 };

/* A plan of elements in one line, with times in the caller's units. */
void kt_plan_print(const kt_problem *problem, const kt_plan *plan, char *text, size_t size);

#endif
