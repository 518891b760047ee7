#include "worldline/event.h"

#include "background/rays.h"

kt_hole kt_hole_of(const kt_background *background) {
  return (kt_hole){background, kt_big_double(background->a), kt_big_double(background->r_plus),
                   kt_big_double(background->r_minus)};
}

/* In ingoing coordinates the norm of the velocity is (|K|^2 - Delta N^2) / Sigma + 2 N u^r. */
kt_moment kt_moment_at(const kt_hole *hole, kt_place at, kt_place rate, double azimuth) {
  double a = hole->a, r = at.r, across = hypot(at.n[0], at.n[1]), length = hypot(across, at.n[2]),
         cosine = at.n[2] / length, sine = across / length,
         x = across > 0 ? at.n[0] / across : cos(azimuth),
         y = across > 0 ? at.n[1] / across : sin(azimuth), sigma = r * r + a * a * cosine * cosine;
  double polar = (cosine * (x * rate.n[0] + y * rate.n[1]) - sine * rate.n[2]) / length,
         around = (x * rate.n[1] - y * rate.n[0]) / length + sine * rate.turn,
         advance = 1 + kt_advance_slope(r) * rate.r;
  double N = advance - a * sine * around, K_re = sigma * polar,
         K_im = a * sine * advance - (r * r + a * a) * around,
         square = (kt_delta(hole, r) * N * N - K_re * K_re - K_im * K_im) / sigma - 2 * rate.r * N,
         tau_rate = square > 0 && N > 0 ? sqrt(square) : NAN;
  return (kt_moment){.r = r,
                     .cosine = cosine,
                     .sine = sine,
                     .varphi = at.turn + azimuth + remainder(atan2(y, x) - azimuth, 2 * M_PI),
                     .N = N / tau_rate,
                     .K = K_re / tau_rate + I * (K_im / tau_rate),
                     .r_rate = rate.r,
                     .tau_rate = tau_rate,
                     /* At rest it still falls, in Kepler's time. */
                     .frequency =
                         fmax(hypot(rate.r / r, hypot(polar, around)), 1 / (r * sqrt(r) + 1))};
}

double kt_moment_t(const kt_hole *hole, const kt_moment *event, double T) {
  return event->r > hole->r_plus ? T + kt_t_minus_T(hole->background, event->r - hole->r_plus)
                                 : INFINITY;
}
