/* The quasinormal modes of one s and m, with their mirrors, each computed when it is first needed.
 * Frequencies and the spin are in units of M. */
#ifndef KT_SPECTROSCOPY_CATALOGUE_H
#define KT_SPECTROSCOPY_CATALOGUE_H

#include "analysis/ringdown/ringdown.h"
#include "spectroscopy/mode.h"

typedef struct {
  int s, m;
  kt_sequence *sequences[2][KT_MAX_QNM_L + 1][KT_MAX_OVERTONE + 1];
} kt_catalogue;

kt_status kt_catalogue_create(int s, int m, kt_catalogue **catalogue);
void kt_catalogue_free(kt_catalogue *catalogue);

/* NaN if there is none. Unless it is `exact`, it is as kt_sequence_frequency() gives it. */
kt_status kt_catalogue_frequency(kt_catalogue *catalogue, kt_mode_name name, double a, bool exact,
                                 double complex *omega);

/* Counts the modes within `radius` of omega, up to 2, and names one of them. A `real` signal shows
 * a mirror at minus its conjugate too. */
kt_status kt_catalogue_search(kt_catalogue *catalogue, double a, double complex omega,
                              double radius, bool real, int *count, kt_mode_name *name);

/* Names the terms of a fit, in the units of the hole. An extremal one has no names. */
kt_status kt_catalogue_name(kt_catalogue *catalogue, const kt_background *hole, kt_ringdown *fit);

#endif
