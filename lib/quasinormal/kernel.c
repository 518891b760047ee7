/* Compiled for each instruction set. Toward a = 1 the recurrence loses up to 17 digits. */
#include "quasinormal/kernel.h"

#include "number/arithmetic.h"

/* A term gains less than 2^64. */
enum { RESCALE_EVERY = 8 };

typedef struct {
  num re, im;
} cnum;

KT_INLINE cnum load(const kt_lanes *lanes, int first) {
  return (cnum){num_of(vec_load(lanes->re + first)), num_of(vec_load(lanes->im + first))};
}

KT_INLINE cnum linear(cnum constant, double n, cnum slope) {
  return (cnum){num_mac_vec(constant.re, vec_splat(n), slope.re),
                num_mac_vec(constant.im, vec_splat(n), slope.im)};
}

KT_INLINE cnum mac(cnum sum, cnum a, cnum b) {
  num_mac_twice(&sum.re, a.re, b.re, &sum.im, a.re, b.im);
  num_mac_twice(&sum.re, num_neg(a.im), b.im, &sum.im, a.im, b.re);
  return (cnum){num_tidy(sum.re), num_tidy(sum.im)};
}

KT_INLINE cnum scale(cnum a, double power_of_two) {
  return (cnum){num_mac_exact(num_zero(), vec_splat(power_of_two), a.re),
                num_mac_exact(num_zero(), vec_splat(power_of_two), a.im)};
}

KT_INLINE double size_of(cnum a) {
  return fabs(vec_total(num_lead(a.re))) + fabs(vec_total(num_lead(a.im)));
}

static void run_lanes(kt_recurrences *all, int first, int terms) {
  const cnum zero = {num_zero(), num_zero()};
  cnum factor = {num_of(vec_splat(1)), num_zero()}, rise = load(&all->rise, first);
  int exponent = 0;
  for (int i = terms; i >= 0; i--) {
    double n = i;
    cnum alpha = linear((cnum){num_of(vec_splat(n * (n + 1))), num_zero()}, n + 1,
                        load(&all->c0, first)),
         gamma = linear(load(&all->gamma[0], first), n, load(&all->gamma[1], first)),
         sum = linear(load(&all->sum[0], first), n, load(&all->sum[1], first));
    gamma.re = num_add(gamma.re, num_of(vec_splat(n * n)));
    rise = mac(mac(zero, sum, factor), alpha, rise);
    factor = mac((cnum){num_neg(rise.re), num_neg(rise.im)}, gamma, factor);
    if (i % RESCALE_EVERY == 0) {
      int size;
      frexp(size_of(factor) + size_of(rise), &size);
      factor = scale(factor, ldexp(1, -size));
      rise = scale(rise, ldexp(1, -size));
      exponent += size;
    }
  }
  vec_store(all->first.re + first, num_lead(factor.re));
  vec_store(all->first.im + first, num_lead(factor.im));
  for (int lane = 0; lane < KT_LANES; lane++)
    all->exponent[first + lane] = exponent;
}

static void run_back(kt_recurrences *recurrences, int count, int terms) {
  for (int first = 0; first < count; first += KT_LANES)
    run_lanes(recurrences, first, terms);
}

const kt_leaver_kernels KT_VARIANT(leaver_kernels) = {run_back};
