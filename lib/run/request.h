/* One call of a run, as its observable sees it. */
#ifndef KT_RUN_REQUEST_H
#define KT_RUN_REQUEST_H

#include "evolution/batch.h"
#include "evolution/meter.h"

#define KT_MAX_TOLERANCE 0.1

typedef struct {
  bool all;
  size_t count;
  int *values; /* The run's. */
} kt_m_list;

/* Or else there is the equation's one. */
static inline bool kt_has_several(const kt_m_list *list) { return list->all || list->count > 0; }

/* The caller's choices. Zero is KT_AUTO. */
typedef struct {
  kt_method method;
  kt_choices fixed;
  double tolerance, floor;
  int derivative, slices;
  bool strain;
  kt_m_list m;
  bool usual_tolerance; /* The caller has set none. */
} kt_options;

/* What a call reports on. Arrays may be empty. */
typedef struct {
  const double *radii;
  size_t radius_count;
  const int *l;
  size_t l_count;
} kt_outputs;

typedef struct {
  /* The arguments. Those that a call does not have are zero. Once it is prepared, its times count
   * from the epoch of the drives. */
  kt_outputs outputs;
  const double *times, *omega;
  size_t time_count, omega_count;
  double start, until;
  int type;
  const int *labels;
  size_t label_count;

  const double *caller_times;

  /* From the run. */
  const kt_run *run;
  const struct kt_observable *each; /* What is measured for each of several m. */
  const kt_equation *equation;
  const kt_drives *drives;
  const kt_runner *runner;
  kt_options options; /* With the method and the tolerance settled. */
  int lowest_l;       /* Of the modes that do not stay zero. */
} kt_request;

/* Its drives, as a planner sees them when this is recorded. */
kt_problem kt_request_problem(const kt_request *request, const kt_meter *meter, kt_outputs outputs);

/* Its outputs, with the lowest mode if it names none. */
kt_outputs kt_request_outputs(const kt_request *request);

/* How many digits a table shows of its wide numbers; 0 if a double has enough. */
int kt_request_digits(const kt_request *request);

/* Adds the version and the equation to the settings of a result. */
void kt_request_describe_equation(const kt_request *request, kt_result *table);

/* Adds those, the drives, and what a pass ran with. */
void kt_request_describe(const kt_request *request, const kt_pass *pass, kt_result *table);

#endif
