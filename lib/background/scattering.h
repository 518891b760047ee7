/* Waves exp(-i omega t + i m phi) of one real frequency, for M = 1. */
#ifndef KT_BACKGROUND_SCATTERING_H
#define KT_BACKGROUND_SCATTERING_H

#include "background/background.h"

/* m Omega_H, where superradiance ends. */
big kt_superradiant_limit(const kt_background *background, int m);

/* Larger where the wave's barrier is higher, whatever its l. */
double kt_barrier_height(const kt_background *background, int m, double omega, double R);

/* Psi of a spheroidal mode whose slope in R jumps by 1 at R. */
typedef struct {
  big R;
  cbig on_horizon, at_kink, at_scri;
} kt_green_values;

/* E_out / E_in - 1, from that of a spin weight s <= 0. It is the same for -s. */
big kt_amplification(const kt_background *background, int s, int m, big omega,
                     const kt_green_values *green);

/* dE/dt of what leaves, in Gaussian units. */
typedef struct {
  big at_scri, into_horizon;
} kt_wave_powers;

/* Of one harmonic of a scalar field. */
kt_wave_powers kt_scalar_powers(const kt_background *background, int m, big omega,
                                const kt_green_values *field);

#endif
