/* The equation at one frequency, for any spin weight and complex omega. */
#ifndef KT_RADIAL_SOLVER_H
#define KT_RADIAL_SOLVER_H

#include "background/scattering.h"
#include "radial/plan.h"

/* The Green function of the band's mode at each of its frequencies, regular at the horizon and at
 * scri. With a source it is the harmonic of its field. Its poles are the quasinormal modes. A check
 * has the same kinks at another resolution. It shows where they lose digits, as they do once
 * -Im(omega) is above about |Re(omega)|. Values too small for the working numbers are NaN. */
kt_status kt_radial_solve(const kt_band *band, bool is_check, kt_isa isa, kt_green_values *values);

/* Adds the settings of the band's mesh to a result. */
kt_status kt_radial_describe(const kt_band *band, kt_result *table);

#endif
