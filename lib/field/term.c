#include "field/term.h"

#include "background/rays.h"
#include "field/gaussian.h"

#include <float.h>
#include <math.h>

bool kt_term_has_bump(const kt_term *term) {
  return term->type != KT_TYPE_OWN && term->type != KT_TYPE_GAUSSIAN && term->type != 3 &&
         term->type != 4;
}

kt_hump kt_term_hump(const kt_term *term) {
  /* The widest spacing, in standard deviations of a Gaussian. */
  static const double DEVIATIONS = 1.5;
  if (term->type == KT_TYPE_GAUSSIAN) {
    double r = kt_big_double(kt_gaussian_centre(term)), R = kt_R_of(r);
    double spacing = fmin(DEVIATIONS * term->width / term->place.background->mass,
                          M_PI / fabs(kt_gaussian_wavenumber(term))) /
                     kt_big_double(kt_gaussian_stretching(term, kt_big(r)));
    return (kt_hump){R, spacing * R / (r * hypot(1, r))};
  }
  if (!kt_term_has_bump(term))
    return (kt_hump){0, INFINITY};
  double deviation = sqrt(pow(term->width, 3) / 32); /* Of the Gaussian that it resembles. */
  return (kt_hump){term->centre, fmin(DEVIATIONS * deviation, term->width / 6)};
}

double kt_term_cancellation(const kt_term *term) {
  return term->type == KT_TYPE_GAUSSIAN
             ? pow(kt_gaussian_wavenumber(term) * term->width / term->place.background->mass, 2) /
                   (2 * M_LN10)
             : 0;
}

/* The paper's bump. Its exponent, 4/w - 1/(w/2 + y) - 1/(w/2 - y), is written as one fraction. */
static big bump(const kt_term *term, big R, bool rough) {
  big width = rough ? kt_big(term->width) : kt_big_parameter(term->width);
  big y2 = big_square(big_sub(R, rough ? kt_big(term->centre) : kt_big_parameter(term->centre)));
  big depth = big_sub(big_square(big_times(0.5, width)), y2);
  if (!big_less(BIG_ZERO, depth))
    return BIG_ZERO;
  big exponent = big_div(big_times(-4, y2), big_mul(width, depth));
  double estimate = kt_big_double(exponent);
  return estimate < -600 ? BIG_ZERO : rough ? kt_big(exp(estimate)) : kt_big_exp(exponent);
}

static big paper_profile(const kt_term *term, big R, bool rough) {
  if (!kt_term_has_bump(term))
    return kt_big(1);
  big shape = bump(term, R, rough), x = big_minus(1, R);
  if (big_is_zero(shape) || big_is_zero(x))
    return BIG_ZERO;
  if (term->type <= 2)
    return big_div(big_mul3(kt_big(2), R, shape), big_mul(x, big_plus(1, R)));
  return big_mul(term->type <= 6 ? x : big_square(x), shape);
}

double kt_term_abscissa(const kt_term *term, big R) {
  if (!kt_term_is_in_r(term))
    return kt_big_double(R);
  double r = kt_big_double(big_mul(term->place.background->M, kt_decompactify(R)));
  return fmin(fmax(r, term->r_min), term->r_max);
}

static kt_status own_profile(const kt_term *term, big radius, kt_value_kind kind, double value[4]) {
  double R = kt_big_double(radius);
  if (R < term->R_min - DBL_EPSILON || R > term->R_max + DBL_EPSILON)
    return KT_OK;
  if (term->samples) {
    double x = kt_term_abscissa(term, radius);
    if (kind != KT_VALUE_AS_GIVEN || !kt_samples_find(term->samples, x, value))
      kt_spline_value(&term->samples->spline, x, value);
    return KT_OK;
  }
  int code = term->callback(fmin(fmax(R, term->R_min), term->R_max), value, value + 2, term->user);
  if (code != 0)
    return KT_FAIL(KT_ERROR_CALLBACK, "the data callback returned %d at R = %s; 0 means success",
                   code, KT_NUMBER(R));
  for (int i = 0; i < 4; i++)
    if (!isfinite(value[i]))
      return KT_FAIL(KT_ERROR_CALLBACK,
                     "the data callback gave %s at R = %s; values must be finite",
                     KT_NUMBER(value[i]), KT_NUMBER(R));
  return KT_OK;
}

kt_status kt_check_data_value(bool real, big R, const cbig value[2]) {
  for (int field = 0; field < 2; field++)
    KT_REQUIRE(!real || big_is_zero(value[field].im),
               "the data have the imaginary part %s at R = %s, which must be 0: for m = 0 the "
               "field is real; evolve that part as a second state",
               KT_NUMBER(kt_big_double(value[field].im)), KT_NUMBER(kt_big_double(R)));
  return KT_OK;
}

static big fading(const kt_term *term, big R, bool rough) {
  /* Beyond this in r*, a double has the digits of what is faded out, or of what is left. */
  static const double FLANK = 9;
  const kt_background *background = term->place.background;
  double outside = kt_outside_of(background, R);
  if (!(outside > 0))
    return BIG_ZERO;
  double past = kt_tortoise(background, outside) - term->place.fade;
  if (!rough && fabs(past) < FLANK)
    return big_times(
        0.5, kt_big_erfc(big_minus(term->place.fade,
                                   kt_offsets_at(background, kt_decompactify(R)).tortoise)));
  return past > 0 ? big_minus(1, kt_big(erfc(past) / 2)) : kt_big(erfc(-past) / 2);
}

kt_status kt_term_value(const kt_term *term, big R, kt_value_kind kind, cbig value[2]) {
  double own[4] = {0};
  if (term->type == KT_TYPE_OWN)
    KT_TRY(own_profile(term, R, kind, own));
  value[0] = (cbig){kt_big(own[0]), kt_big(own[1])};
  value[1] = (cbig){kt_big(own[2]), kt_big(own[3])};
  if (term->type == KT_TYPE_GAUSSIAN)
    kt_gaussian_value(term, R, kind == KT_VALUE_ROUGH, value);
  else if (term->type != KT_TYPE_OWN)
    value[term->type % 2].re = paper_profile(term, R, kind == KT_VALUE_ROUGH);
  if (term->place.fades) {
    big factor = big_less(R, kt_big(1)) ? fading(term, R, kind == KT_VALUE_ROUGH) : kt_big(1);
    value[0] = cbig_scale(factor, value[0]);
    value[1] = cbig_scale(factor, value[1]);
  }
  if (term->amplitude[0] != 1 || term->amplitude[1] != 0) {
    cbig amplitude = {kt_big_parameter(term->amplitude[0]), kt_big_parameter(term->amplitude[1])};
    value[0] = kt_cbig_mul(amplitude, value[0]);
    value[1] = kt_cbig_mul(amplitude, value[1]);
  }
  return KT_OK;
}
