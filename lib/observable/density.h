/* The densities and fluxes at given radii, which several observables record. */
#ifndef KT_OBSERVABLE_DENSITY_H
#define KT_OBSERVABLE_DENSITY_H

#include "evolution/meter.h"

extern const kt_meter kt_density_meter;

/* The noise of a density, relative to the norm. */
double kt_density_noise(const kt_pair *pair, const kt_error_norm *norm, size_t time);

#endif
