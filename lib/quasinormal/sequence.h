/* One quasinormal mode as a function of the spin. Its label n is that at a = 0, where the modes of
 * one l are in order of damping. Frequencies and the spin are in units of M. */
#ifndef KT_QUASINORMAL_SEQUENCE_H
#define KT_QUASINORMAL_SEQUENCE_H

#include "quasinormal/root.h"

typedef struct kt_sequence kt_sequence;

typedef enum {
  KT_MODE_FOUND,
  KT_MODE_ON_AXIS,   /* At this spin it is on the imaginary axis, or has gone through it. */
  KT_MODE_AMBIGUOUS, /* It has met another mode, and either may go on with its label. */
  KT_MODE_LOST       /* Rounding has kept it from being followed. */
} kt_mode_fate;

typedef struct {
  kt_mode_fate fate;
  double complex omega; /* The numbers are NaN unless it is found. */
  double error;
  double spin;    /* Where one that is ambiguous or lost was last seen, */
  bool near_axis; /* and whether that was beside the imaginary axis. */
  kt_spheroidal harmonic;
} kt_quasinormal;

kt_status kt_sequence_create(int s, int l, int m, int n, kt_sequence **sequence);
void kt_sequence_free(kt_sequence *sequence);

/* Verified. The result does not depend on which spins were asked for before. */
kt_status kt_sequence_mode(kt_sequence *sequence, double a, kt_quasinormal *mode);

/* Interpolated: far quicker, and within KT_ROUGH_MODE of the damping. NaN unless it is found. */
kt_status kt_sequence_frequency(kt_sequence *sequence, double a, double complex *omega);
#define KT_ROUGH_MODE 3e-5

#endif
