/* The hole from the free frequencies of a ringdown. */
#ifndef KT_SPECTROSCOPY_INVERSION_H
#define KT_SPECTROSCOPY_INVERSION_H

#include "spectroscopy/catalogue.h"
#include "spectroscopy/hole.h"

typedef struct {
  kt_remnant hole;               /* KT_NO_REMNANT if none has that frequency. */
  bool mirror;                   /* The dominant term is one. */
  bool is_guess;                 /* It does not hold still, so the errors may be too small. */
  double complex omega;          /* Its frequency, or 0 if nothing oscillates. */
  int rivals;                    /* Other holes that fit as well. The errors hold them too. */
  const kt_ringdown_term *stray; /* A strong term that is no mode of the hole, or NULL. */
} kt_inversion;

/* Takes the dominant term of a fit for the fundamental of l. */
kt_status kt_invert(kt_catalogue *catalogue, int l, const kt_ringdown *fit, kt_inversion *found);

#endif
