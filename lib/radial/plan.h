/* Plans for one spheroidal mode in a band of frequencies, which are M omega. */
#ifndef KT_RADIAL_PLAN_H
#define KT_RADIAL_PLAN_H

#include "plan/plan.h"
#include "source/point.h"

#include <complex.h>

/* Neighbouring frequencies share a plan, so that few pay for its set-up. */
enum { KT_MOST_IN_BAND = 128 };

/* True if a band that starts at one frequency may reach the other. */
bool kt_band_reaches(double complex first, double complex omega);

/* What a check is planned for. */
typedef struct {
  double digits;
  kt_precision precision;
  int number;
} kt_radial_attempt;

typedef struct {
  const kt_equation *equation;
  int l;
  size_t count;
  const cbig *omega; /* In order of size, and none is 0 or m Omega_H. */
  const kt_choices *fixed;
  kt_radial_attempt attempt;
  const kt_point_source *point; /* Or NULL, for a unit kink in each harmonic, wherever is best. */
} kt_band;

kt_radial_attempt kt_first_radial_attempt(const kt_choices *fixed, double tolerance);

/* After an error of `shortfall` times the tolerance. False if nothing is left to try. */
bool kt_next_radial_attempt(const kt_choices *fixed, double shortfall, kt_radial_attempt *attempt);

/* Also makes the operator on the plan's modes, which the caller frees, after a failure too. */
kt_status kt_plan_band(const kt_band *band, bool is_check, kt_plan *plan, kt_operator **op);

/* The element at whose inner end the kink is put. */
int kt_plan_kink(const kt_band *band, const kt_plan *plan, double omega);

#endif
