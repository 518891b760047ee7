#include "background/rays.h"

#include "number/polynomial.h"

/* Along T = constant, of the advanced time v = tau + r. */
static big advance_slope(big R) {
  big square = big_square(R);
  return big_plus(1, big_div(big_mul(R, big_minus(6, big_times(4, square))), big_plus(1, square)));
}

/* Ingoing rays keep v, and outgoing ones v - 2 r*, with dr* / dr = (r^2 + a^2) / Delta. */
big kt_ray_speed(const kt_background *background, bool boyer_lindquist, bool outgoing, big r) {
  big delta = kt_background_delta(background, r),
      area = big_mac(big_square(r), background->a, background->a);
  if (boyer_lindquist)
    return big_div(outgoing ? delta : big_neg(delta), area);
  if (!outgoing)
    return big_over(-1, advance_slope(kt_compactify(r)));
  return big_div(delta,
                 big_sub(big_times(2, area), big_mul(delta, advance_slope(kt_compactify(r)))));
}

/* As the maps of coordinates.c, to all digits. */
kt_offsets kt_offsets_at(const kt_background *background, big r) {
  big outside = big_sub(r, background->r_plus), inside = big_sub(r, background->r_minus),
      gap = big_sub(background->r_plus, background->r_minus),
      root = big_sqrt(big_plus(1, big_square(r)));
  big integral =
      big_is_zero(gap) ? big_over(-1, inside) : big_div(kt_big_log(big_div(outside, inside)), gap);
  big shift =
          big_times(2, big_mac(kt_big_log(big_times(0.5, inside)), background->r_plus, integral)),
      height = big_add(root, big_times(4, kt_big_log(big_times(0.5, big_plus(1, root)))));
  return (kt_offsets){big_sub(height, shift), big_mul(background->a, integral), big_add(r, shift)};
}

/* The slope of t - T in r is that of v, less that of r*. */
kt_slopes kt_slopes_of_t(const kt_background *background, big R) {
  big r = kt_decompactify(R), delta = kt_background_delta(background, r), square = big_square(R),
      sum = big_plus(1, square), r_R = big_over(1, kt_compactified_slope(R)),
      r_RR = big_div(big_mul3(big_times(2, R), big_plus(3, square), r_R),
                     big_mul(sum, big_minus(1, square))),
      tortoise_r = big_div(big_mac(big_square(r), background->a, background->a), delta),
      tortoise_rr = big_div(big_times(2, big_sub(r, big_mul(tortoise_r, big_plus(-1, r)))), delta),
      advance_R = big_div(big_minus(6, big_mul(square, big_plus(18, big_times(4, square)))),
                          big_square(sum)),
      in_r = big_sub(advance_slope(R), tortoise_r);
  return (kt_slopes){
      big_mul(in_r, r_R),
      big_mac(big_mul(in_r, r_RR), big_sub(advance_R, big_mul(tortoise_rr, r_R)), r_R)};
}

static double gap_of(const kt_background *background) {
  return kt_big_double(big_sub(background->r_plus, background->r_minus));
}

/* Of 1 / Delta, from infinity. */
static double integral_to(double gap, double outside) {
  return gap > 0 ? -log1p(gap / outside) / gap : -1 / outside;
}

static double ingoing_shift(const kt_background *background, double outside) {
  double gap = gap_of(background);
  return 2 *
         (log((outside + gap) / 2) + kt_big_double(background->r_plus) * integral_to(gap, outside));
}

double kt_varphi_minus_phi(const kt_background *background, double outside) {
  return kt_big_double(background->a) * integral_to(gap_of(background), outside);
}

double kt_tortoise(const kt_background *background, double outside) {
  return kt_big_double(background->r_plus) + outside + ingoing_shift(background, outside);
}

double kt_t_minus_T(const kt_background *background, double outside) {
  return kt_height(kt_big_double(background->r_plus) + outside) -
         ingoing_shift(background, outside);
}

double kt_outside_where(double (*function)(const kt_background *background, double outside),
                        const kt_background *background, double value) {
  enum { HALVINGS = 60, LOWEST_LOG = -700, HIGHEST_LOG = 30 };
  double low = LOWEST_LOG, high = HIGHEST_LOG;
  for (int i = 0; i < HALVINGS; i++)
    *(function(background, exp((low + high) / 2)) < value ? &low : &high) = (low + high) / 2;
  return exp(high);
}

/* Newton's iteration doubles the digits, of which the doubles give at least half. */
big kt_r_of_tortoise(const kt_background *background, big tortoise) {
  enum { ITERATIONS = 4 };
  big r = big_plus(kt_outside_where(kt_tortoise, background, kt_big_double(tortoise)),
                   background->r_plus);
  for (int i = 0; i < ITERATIONS; i++)
    r = big_mac(r, big_sub(tortoise, kt_offsets_at(background, r).tortoise),
                kt_ray_speed(background, true, true, r));
  return r;
}

double kt_outside_of(const kt_background *background, big R) {
  return kt_big_double(big_sub(kt_decompactify(R), background->r_plus));
}

double kt_R_outside(const kt_background *background, double outside) {
  return kt_big_double(kt_compactify(big_plus(outside, background->r_plus)));
}

big kt_compactified_slope(big R) {
  big square = big_square(R);
  return big_div(big_square(big_minus(1, square)), big_times(2, big_plus(1, square)));
}

enum { ALONG_R, ALONG_T };

/* d/dr along the ray has these factors of d/dR and d/dT. */
static void ray_direction(const void *context, big R, big *values) {
  (void)context;
  values[ALONG_R] = kt_compactified_slope(R);
  values[ALONG_T] = big_neg(advance_slope(R));
}

/* Each factor is a Taylor series about R, and loses an order whenever d/dr is applied. */
void kt_ray_derivative(big R, int order, kt_ray_factors factors) {
  enum { SIZE = KT_MOST_RAY_ORDER + 1 };
  kt_taylor_series direction[2];
  big c[SIZE][SIZE][SIZE] = {{{kt_big(1)}}};
  kt_taylor_expand(ray_direction, NULL, 2, R, order, direction);
  for (int done = 1; done <= order; done++)
    for (int j = done; j >= 0; j--)
      for (int k = done - j; k >= 0; k--) {
        big next[SIZE] = {BIG_ZERO};
        for (int p = 0; p <= order - done; p++) {
          big in_R = big_mac(j > 0 ? c[j - 1][k][p] : BIG_ZERO, kt_big(p + 1), c[j][k][p + 1]),
              in_T = k > 0 ? c[j][k - 1][p] : BIG_ZERO;
          for (int n = p; n <= order - done; n++)
            next[n] = big_mac(big_mac(next[n], direction[ALONG_R][n - p], in_R),
                              direction[ALONG_T][n - p], in_T);
        }
        for (int n = 0; n < SIZE; n++)
          c[j][k][n] = next[n];
      }
  for (int j = 0; j < SIZE; j++)
    for (int k = 0; k < SIZE; k++)
      factors[j][k] = c[j][k][0];
}
