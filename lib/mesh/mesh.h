/* Places element edges for given data, and times the pulses that the data send across them. */
#ifndef KT_MESH_MESH_H
#define KT_MESH_MESH_H

#include "background/background.h"
#include "field/schedule.h"
#include "mesh/accuracy.h"
#include "mesh/profile.h"
#include "source/low_pass.h"

#include <float.h>

enum { KT_OUTGOING, KT_INGOING, KT_WAYS };
enum { KT_MOST_BREAKS = 4 };

/* At extremal spin the horizon is a singularity too, and is graded this much further than scri. */
enum { KT_HORIZON_GRADING = 20 };

/* In R: within this of the horizon, outgoing light is too slow for a pulse to leave it sharp. */
#define KT_NEAR_HORIZON 0.02

/* The edges of a narrower element could not be told apart. */
#define KT_THINNEST (32 * DBL_EPSILON)

/* Data that are known only as waves, each way, of up to some frequency between two radii. */
typedef struct {
  double low, high, frequency;
} kt_waves;

/* What a steady wave asks of the mesh. */
typedef struct {
  /* By this factor an element could be wider. NULL if there is no such wave. */
  double (*widening)(const void *context, double low, double high);
  const void *context;
} kt_steady_wave;

/* Times and frequencies are in units of M. */
typedef struct {
  double inner_edge;
  double finest;            /* The widest that the element at scri may be. */
  double finest_at_horizon; /* Of an extremal hole. 0: KT_HORIZON_GRADING times less. */
  double digits;            /* Of the data in each element, */
  int data_degree;          /* by a polynomial of this degree. */

  /* The elements, of this degree, carry the data's pulses up to this frequency wherever they go. */
  int degree;
  double top_frequency;
  bool faint_pulses; /* Also those that show in a waveform, but carry no energy to speak of. */
  /* Unless 0, they carry waves that take the data's own extent in this many elements too. */
  int pieces;
  double source_frequency; /* The highest that a source sends each way, or 0. */
  kt_waves waves;          /* Beside the profile's, unless their frequency is 0. */
  /* Increasing radii that must be edges, or 0. From the first on, waves are as long in r* beside
   * the horizon as elsewhere. */
  double breaks[KT_MOST_BREAKS];
  double step_phase; /* Of a pulse, in one step. */
  kt_steady_wave steady;
} kt_mesh_request;

typedef struct {
  int count; /* Of elements. */
  double edges[KT_MAX_ELEMENTS + 1];
  double digits, breaks[KT_MOST_BREAKS]; /* Of the request. */
  double gone[KT_WAYS];                  /* When the last pulse has left the grid. */
  kt_step_limit steps[KT_WAYS];          /* What the pulses allow. */
  double kink;                           /* A radius at which the data are not smooth, or 0. */
  double kink_size;                      /* Relative to their peak, at most. */
  double frequency_in_t; /* The highest that they would send from a slice of constant t. */
  kt_low_pass filter;    /* Of a moving point. The elements hold its band. */
  double noise;          /* What the rounding of that point sends to scri. */
} kt_mesh;

kt_status kt_mesh_build(const kt_background *background, const kt_profile *profile,
                        const kt_mesh_request *request, kt_mesh *mesh);

/* Spreads `count` elements with the same relative density, and keeps the breaks if it can. */
kt_status kt_mesh_resample(kt_mesh *mesh, int count);

#endif
