/* What a drive or an observable declares of itself. run/refusals.c finds from that alone what
 * cannot go together. */
#ifndef KT_DRIVE_FEATURE_H
#define KT_DRIVE_FEATURE_H

#include <stdbool.h>

/* Of a drive. */
typedef enum {
  KT_TRAIT_DATA = 1,        /* It starts with a field, */
  KT_TRAIT_LATER_SLICE = 2, /* which is not given on T = 0. */
  KT_TRAIT_FORCES = 4,      /* It is a term of the equation, */
  KT_TRAIT_ENDLESS = 8,     /* which never ends, */
  KT_TRAIT_PERIODIC = 16,   /* and is left with the frequencies of an orbit, */
  KT_TRAIT_ETERNAL = 32,    /* or has had them always. */
  KT_TRAIT_EVERY_M = 64,    /* It is a point, */
  KT_TRAIT_WORLDLINE = 128  /* near which no field converges. */
} kt_trait;

typedef struct {
  kt_trait trait;
  const char *reason; /* For the caller, with what to do instead. */
} kt_rule;

typedef struct {
  const char *name;      /* In a message. */
  const char *parameter; /* That its refusals blame. If NULL, they blame the other feature's. */
  unsigned traits;
  kt_rule needs, excludes[2]; /* Of the run's drives. */
  bool scalar_only;
  const char *needs_elements;  /* Why, or NULL. */
  const char *needs_own_cells; /* Why the caller cannot fix their number, or NULL. */
} kt_feature;

#endif
