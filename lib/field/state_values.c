/* The field at one point: interpolation in R, and the sum over modes. */
#include "field/state.h"
#include "spectral/harmonics.h"
#include "support/environment.h"

#include <math.h>

typedef struct {
  size_t first;
  big radius, weights[KT_MAX_NODES];
} point;

static kt_status locate(const kt_state *state, double R, point *at) {
  KT_NOT_NULL(state);
  KT_TRY(kt_grid_locate(state->grid, "R", R, &at->radius));
  at->first = kt_grid_weights(state->grid, at->radius, at->weights, NULL);
  return KT_OK;
}

static cbig interpolate(const kt_state *state, const point *at, size_t row) {
  big parts[2] = {BIG_ZERO, BIG_ZERO};
  for (int part = 0; part < kt_modes_parts(state->modes); part++) {
    const double *values = kt_state_row(state, row + (size_t)part) + at->first;
    for (int i = 0; i < state->grid->basis.count; i++)
      parts[part] =
          big_mac(parts[part], at->weights[i], kt_load(state->precision, values + i, state->plane));
  }
  return (cbig){parts[0], parts[1]};
}

static kt_status mode_value(const kt_state *state, kt_field field, int l, double R, double *re,
                            double *im, int limbs) {
  KT_ENTER();
  KT_NOT_NULL(re);
  point at;
  size_t row;
  KT_TRY(locate(state, R, &at));
  KT_TRY(kt_state_find_row(state, field, l, &row));
  cbig value = interpolate(state, &at, row);
  if (field == KT_FIELD_PSI_T)
    value = cbig_scale(big_over(1, state->grid->background->M), value);
  kt_big_to_limbs(value.re, re, limbs);
  if (im)
    kt_big_to_limbs(value.im, im, limbs);
  return KT_OK;
}

kt_status kt_state_value(const kt_state *state, kt_field field, int l, double R, double *re,
                         double *im) {
  return mode_value(state, field, l, R, re, im, 1);
}

kt_status kt_state_value_limbs(const kt_state *state, kt_field field, int l, double R,
                               double re[KT_LIMBS], double im[KT_LIMBS]) {
  return mode_value(state, field, l, R, re, im, KT_LIMBS);
}

kt_status kt_state_power_index(const kt_state *state, int l, double R, double *index) {
  KT_ENTER();
  KT_NOT_NULL(index);
  point at;
  size_t row;
  KT_TRY(locate(state, R, &at));
  KT_TRY(kt_state_find_row(state, KT_FIELD_PSI, l, &row));
  cbig ratio = kt_cbig_mul(interpolate(state, &at, row + state->components),
                           kt_cbig_inverse(interpolate(state, &at, row)));
  *index = kt_big_double(big_mul(state->time, ratio.re));
  return KT_OK;
}

/* 1 / (r Delta^s), in the caller's units. */
static kt_status unscaling(const kt_state *state, big R, big *factor) {
  const kt_background *background = state->grid->background;
  int s = state->modes->s;
  bool at_scri = big_equal(R, kt_big(1)),
       on_horizon = big_equal(R, background->R_plus) || big_equal(R, background->R_minus);
  KT_REQUIRE_OF(
      "R", !(s < 0 && at_scri) && !(s > 0 && on_horizon),
      "R = %s must not be %s, where psi of spin weight %d is infinite; Psi is finite there",
      KT_NUMBER(kt_big_double(R)), at_scri ? "scri" : "a horizon", s);
  *factor = BIG_ZERO;
  if (at_scri || (s < 0 && on_horizon))
    return KT_OK;
  big r = kt_decompactify(R), delta = kt_background_delta(background, r);
  *factor = kt_background_in_units(background, -1 - 2 * s, big_over(1, r));
  for (int i = 0; i < abs(s); i++)
    *factor = s < 0 ? big_mul(*factor, delta) : big_div(*factor, delta);
  return KT_OK;
}

static kt_status sum_modes(const kt_state *state, bool physical, double R, double theta,
                           double varphi, double *re, double *im) {
  KT_ENTER();
  KT_NOT_NULL(re);
  point at;
  KT_TRY(locate(state, R, &at));
  KT_TRY(kt_check_real("theta", theta, 0, M_PI));
  KT_TRY(kt_check_real("varphi", varphi, -1e15, 1e15));
  const kt_modes *modes = state->modes;
  big harmonics[KT_MAX_MODES];
  kt_harmonics(modes, theta, harmonics);
  cbig sum = cbig_real(BIG_ZERO);
  for (int k = 0; k < modes->count; k++)
    sum =
        cbig_add(sum, cbig_scale(harmonics[k],
                                 interpolate(state, &at, kt_state_row_of(state, KT_FIELD_PSI, k))));
  sum = kt_cbig_mul(sum, (cbig){kt_big(cos(modes->m * varphi)), kt_big(sin(modes->m * varphi))});
  big factor = kt_big(1);
  if (physical)
    KT_TRY(unscaling(state, at.radius, &factor));
  sum = cbig_scale(factor, sum);
  *re = kt_big_double(sum.re);
  if (im)
    *im = kt_big_double(sum.im);
  return KT_OK;
}

kt_status kt_state_psi(const kt_state *state, double R, double theta, double varphi, double *re,
                       double *im) {
  return sum_modes(state, false, R, theta, varphi, re, im);
}

kt_status kt_state_phi(const kt_state *state, double R, double theta, double varphi, double *re,
                       double *im) {
  KT_TRY(kt_check_scalar(kt_modes_spin_weight(state ? state->modes : NULL), "Phi = Psi / r"));
  return sum_modes(state, true, R, theta, varphi, re, im);
}

kt_status kt_state_teukolsky(const kt_state *state, double R, double theta, double varphi,
                             double *re, double *im) {
  return sum_modes(state, true, R, theta, varphi, re, im);
}
