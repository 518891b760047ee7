#include "background/coefficients.h"

#include "support/environment.h"

#include <math.h>

/* A polynomial in R whose coefficients, lowest first, are plain + a^2 * spinning. */
typedef struct {
  int degree;
  double plain[8], spinning[8];
} polynomial;

static big evaluate(const polynomial *terms, big R, big a_squared) {
  big sum = BIG_ZERO;
  for (int i = terms->degree; i >= 0; i--)
    sum = big_mac(big_plus(terms->plain[i], big_times(terms->spinning[i], a_squared)), sum, R);
  return sum;
}

/* Delta (1 - R^2)^2, as a product over the horizons so that it vanishes there without cancelling.
 */
static big scaled_delta(const kt_background *background, big R, big omega) {
  big twice = big_times(2, R);
  return big_mul(big_sub(twice, big_mul(background->r_plus, omega)),
                 big_sub(twice, big_mul(background->r_minus, omega)));
}

/* (4/3) sqrt(pi/5), which turns Y_2^0 into cos^2(theta) - 1/3. */
static big quadrupole_factor(void) {
  static const double limbs[] = {0x1.0e902a2c6a9fcp+0,    0x1.2d3925584c624p-54,
                                 -0x1.9574c32bc9d8ap-110, -0x1.e74de8207b8b6p-165,
                                 -0x1.40b7e81bdc5c1p-219, 0x1.e40c7520bc163p-277};
  return kt_big_from_limbs(limbs, (int)KT_LENGTH(limbs));
}

/* Appendix A with every factor of 1 - R^2 taken out, so that nothing cancels near scri. */
void kt_appendix_a(const kt_background *background, big R, big a[KT_COEFFICIENTS]) {
  static const polynomial TR = {6, {2, 12, -12, -20, 6, 8, 0}, {-3, 0, 8, 0, -7, 0, 2}};
  static const polynomial T = {7, {2, 2, 20, 84, 54, 22, 16, 0}, {-3, -3, -20, -20, 9, 9, 6, 6}};
  static const polynomial radial = {7, {-2, 0, -14, 12, 10, 4, 6, 0}, {0, 3, 0, -7, 0, 1, 0, 2}};
  static const polynomial TT = {6, {1, 14, 52, 23, -24, -16, 0}, {0, -9, -9, 12, 12, -4, -4}};
  big spin = background->a, spin2 = big_square(spin);
  big p = big_plus(1, R), w = big_plus(1, big_square(R)), omega = big_mul(big_minus(1, R), p);
  big p_omega = big_mul(p, omega), twice = big_times(2, R);

  a[KT_A_DELTA] = big_mul3(p, w, w);
  a[KT_A_RR] = big_times(0.25, big_mul3(p_omega, omega, scaled_delta(background, R, omega)));
  a[KT_A_TR] = big_mul3(twice, p, evaluate(&TR, R, spin2));
  a[KT_A_TPHI] = big_mul3(big_mul3(spin, twice, p), w, big_minus(-2, big_times(4, omega)));
  a[KT_A_RPHI] = big_mul3(big_mul(spin, w), p_omega, omega);
  a[KT_A_T] = big_neg(big_div(big_mul(omega, evaluate(&T, R, spin2)), w));
  a[KT_A_R] = big_neg(
      big_div(big_mul(p_omega, big_mac(spin2, R, evaluate(&radial, R, spin2))), big_mul(twice, w)));
  big falling = big_div(big_mul(omega, a[KT_A_DELTA]), R);
  a[KT_A_PHI] = big_neg(big_mul(spin, falling));
  a[KT_A_0] = big_mul(falling, big_plus(-1, big_div(big_mul(spin2, omega), twice)));
  big oblate = big_mul(spin2, a[KT_A_DELTA]);
  a[KT_A_TT0] = big_mac(big_div(oblate, kt_big(3)), big_times(4, R), evaluate(&TT, R, spin2));
  a[KT_A_TT2] = big_mul(quadrupole_factor(), oblate);
}

void kt_add_spin_weight(int s, big R, big a[KT_COEFFICIENTS]) {
  static const polynomial T = {4, {-1, -9, 3, 11, 4}, {0}};
  big p = big_plus(1, R), w = big_plus(1, big_square(R)), q = big_plus(-2, big_square(p)),
      s_w = big_times(s, w), s_p_w = big_mul(s_w, p);
  a[KT_A_T] = big_mac(a[KT_A_T], big_times(2, s_w), evaluate(&T, R, BIG_ZERO));
  a[KT_A_R] = big_sub(a[KT_A_R], big_mul3(s_p_w, big_mul(big_minus(1, R), p), q));
  a[KT_A_0] = big_mac(a[KT_A_0], big_mul(s_p_w, w), big_plus(s - 1, big_div(q, R)));
}

/* c_TR, c_Tphi and c_TT are Appendix A's coefficients over (1 + R)^3 (1 + R^2). */
kt_appendix_b_terms kt_appendix_b(const kt_background *background, big R,
                                  const big a[KT_COEFFICIENTS]) {
  big p = big_plus(1, R), w = big_plus(1, big_square(R));
  big scale = big_over(1, big_mul3(big_square(p), p, w));
  return (kt_appendix_b_terms){
      .G1 = big_div(p, R),
      .G2 = big_neg(big_div(w, big_square(R))),
      .c_TR = big_mul(scale, a[KT_A_TR]),
      .c_Tphi = big_mul(scale, a[KT_A_TPHI]),
      .c_Rphi = background->a,
      .c_RR = big_div(scaled_delta(background, R, big_mul(big_minus(1, R), p)), big_times(2, w)),
      .c_TT_over_A = big_times(-2, scale)};
}

/* Y_2^0 at the poles. On the equator it is minus half of this. */
static double polar_Y20(void) { return sqrt(5 / (4 * M_PI)); }

kt_speeds kt_speeds_at(const kt_background *background, double R) {
  big a[KT_COEFFICIENTS];
  kt_appendix_a(background, kt_big(R), a);
  double A = kt_big_double(a[KT_A_TT0]) - 0.5 * polar_Y20() * kt_big_double(a[KT_A_TT2]);
  double RR = kt_big_double(a[KT_A_RR]), TR = kt_big_double(a[KT_A_TR]);
  /* The roots of A v^2 + a_TR v - a_RR, the smaller one from their product. */
  double large = -(TR + copysign(sqrt(TR * TR + 4 * A * RR), TR)) / (2 * A),
         small = -RR / (A * large);
  return (kt_speeds){fmin(large, small), fmax(large, small),
                     sqrt(kt_big_double(a[KT_A_DELTA]) / A)};
}

kt_status kt_background_coefficient_limbs(const kt_background *background, kt_coefficient which,
                                          double R, double value[KT_LIMBS]) {
  KT_ENTER();
  KT_NOT_NULL(background);
  KT_NOT_NULL(value);
  KT_CHECK_INT("coefficient", (int)which, 0, KT_A_TT2);
  big radius = kt_background_radius(background, R), a[KT_COEFFICIENTS];
  KT_REQUIRE_OF("R", R > 0 && kt_big_double(radius) <= 1,
                "R = %s must be greater than 0 and at most 1", KT_NUMBER(R));
  kt_appendix_a(background, radius, a);
  kt_big_to_limbs(a[which], value, KT_LIMBS);
  return KT_OK;
}

kt_status kt_background_coefficient(const kt_background *background, kt_coefficient which, double R,
                                    double *value) {
  KT_NOT_NULL(value);
  double limbs[KT_LIMBS];
  KT_TRY(kt_background_coefficient_limbs(background, which, R, limbs));
  *value = limbs[0];
  return KT_OK;
}

kt_status kt_background_speeds(const kt_background *background, double R, double *ingoing,
                               double *outgoing) {
  KT_ENTER();
  KT_NOT_NULL(background);
  KT_NOT_NULL(ingoing);
  KT_NOT_NULL(outgoing);
  R = kt_big_double(kt_background_radius(background, R));
  KT_TRY(kt_check_radius(background, "R", R, fmax(kt_big_double(background->R_minus), 1e-100)));
  kt_speeds speeds = kt_speeds_at(background, R);
  *ingoing = speeds.ingoing;
  *outgoing = speeds.outgoing;
  return KT_OK;
}

kt_status kt_background_series_bound(const kt_background *background, double inner_edge,
                                     double *bound) {
  KT_ENTER();
  KT_NOT_NULL(background);
  KT_NOT_NULL(bound);
  KT_TRY(kt_background_inner_edge(background, inner_edge, &inner_edge));
  enum { SAMPLES = 64 };
  double largest = 0;
  for (int i = 0; i <= SAMPLES; i++) {
    big a[KT_COEFFICIENTS];
    kt_appendix_a(background, kt_big(inner_edge + (1 - inner_edge) * i / SAMPLES), a);
    largest = fmax(largest, kt_big_double(big_div(a[KT_A_TT2], a[KT_A_TT0])));
  }
  *bound = largest * polar_Y20();
  return KT_OK;
}
