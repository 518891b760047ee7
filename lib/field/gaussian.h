/* Gaussians in r or r*, and the packets made of them. The terms have been placed. */
#ifndef KT_FIELD_GAUSSIAN_H
#define KT_FIELD_GAUSSIAN_H

#include "field/term.h"

/* A Gaussian ends this many widths from its centre, at 1e-70 of its peak: below every precision. */
enum { KT_GAUSSIAN_REACH = 18 };

/* r/M of the centre. */
big kt_gaussian_centre(const kt_term *term);

/* The slope in r of its variable. */
big kt_gaussian_stretching(const kt_term *term, big r);

/* k in exp(i k (variable - centre) / M). */
double kt_gaussian_wavenumber(const kt_term *term);

/* psi and its rate, without the amplitude. */
void kt_gaussian_value(const kt_term *term, big R, bool rough, cbig value[2]);

#endif
