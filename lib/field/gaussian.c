#include "field/gaussian.h"

#include "background/rays.h"

static big in_masses(const kt_term *term, double length) {
  return big_div(kt_big_parameter(length), term->place.background->M);
}

big kt_gaussian_centre(const kt_term *term) {
  return term->in_tortoise ? term->place.centre : in_masses(term, term->centre);
}

big kt_gaussian_stretching(const kt_term *term, big r) {
  return term->in_tortoise ? big_over(1, kt_ray_speed(term->place.background, true, true, r))
                           : kt_big(1);
}

/* r or r*. */
static big variable_at(const kt_term *term, big r, bool rough) {
  const kt_background *background = term->place.background;
  if (!term->in_tortoise)
    return r;
  return rough ? kt_big(kt_tortoise(background, kt_big_double(big_sub(r, background->r_plus))))
               : kt_offsets_at(background, r).tortoise;
}

/* Static data are mostly an ingoing wave on T = 0, so they take its wavenumber. */
static big speed_at(const kt_term *term, big r) {
  big speed = kt_ray_speed(term->place.background, term->place.boyer_lindquist,
                           term->direction == KT_DIRECTION_OUTGOING, r);
  return term->in_tortoise ? big_mul(speed, kt_gaussian_stretching(term, r)) : speed;
}

/* A wave exp(-i omega T) that moves at this speed. */
static big wavenumber_of(const kt_term *term) {
  if (term->frequency == 0)
    return BIG_ZERO;
  return big_div(big_mul(kt_big_parameter(term->frequency), term->place.background->M),
                 speed_at(term, kt_gaussian_centre(term)));
}

double kt_gaussian_wavenumber(const kt_term *term) { return kt_big_double(wavenumber_of(term)); }

/* exp(exponent + i phase). The second limb of each keeps a rough value good to a double. */
static cbig wave(big exponent, big phase, bool rough) {
  if (!rough)
    return cbig_scale(kt_big_exp(exponent), kt_cbig_phase(phase));
  double re[2], im[2];
  kt_big_to_limbs(exponent, re, 2);
  kt_big_to_limbs(phase, im, 2);
  double size = exp(re[0]) * (1 + re[1]), cosine = cos(im[0]), sine = sin(im[0]);
  return (cbig){kt_big(size * (cosine - im[1] * sine)), kt_big(size * (sine + im[1] * cosine))};
}

void kt_gaussian_value(const kt_term *term, big R, bool rough, cbig value[2]) {
  value[0] = value[1] = cbig_real(BIG_ZERO);
  if (!big_less(R, kt_big(1)) ||
      (term->in_tortoise && !big_less(term->place.background->R_plus, R)))
    return;
  big r = kt_decompactify(R), width = in_masses(term, term->width), k = wavenumber_of(term),
      offset = big_sub(variable_at(term, r, rough), in_masses(term, term->centre)),
      widths = big_div(offset, width);
  if (fabs(kt_big_double(widths)) > KT_GAUSSIAN_REACH)
    return;
  value[0] = wave(big_times(-0.5, big_square(widths)), big_mul(k, offset), rough);
  if (term->direction != KT_DIRECTION_STATIC) {
    cbig slope = kt_cbig_mul((cbig){big_neg(big_div(widths, width)), k}, value[0]);
    value[1] = cbig_scale(big_neg(speed_at(term, r)), slope);
  }
  if (term->place.real)
    value[0].im = value[1].im = BIG_ZERO;
}
