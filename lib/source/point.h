/* A source at one radius and one frequency. */
#ifndef KT_SOURCE_POINT_H
#define KT_SOURCE_POINT_H

#include "number/big.h"
#include "spectral/modes.h"

typedef struct kt_point_source {
  double R;
  big omega; /* It goes as exp(-i omega T), in units of M. */
  /* Gives by how much Psi_R drops there, going outward, in each mode. They share one phase. */
  void (*drops)(const struct kt_point_source *source, const kt_modes *modes,
                big drops[KT_MAX_MODES]);
  const void *context;
} kt_point_source;

#endif
