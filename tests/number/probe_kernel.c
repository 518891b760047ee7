#include "number/arithmetic.h"
#include "probe.h"

static void compute(const double *operands, double *results) {
  num a = pack_load(operands, 0), b = pack_load(operands, 1), c = pack_load(operands, 2), first = c,
      second = a;
  num_mac_twice(&first, a, b, &second, c, b);
  num all[PROBE_RESULTS] = {num_add(a, b), num_mul(a, b), num_mac(c, a, b),
                            first,         second,        num_mac_vec(c, vec_splat(15), b),
                            num_inverse(a)};
  for (size_t i = 0; i < PROBE_RESULTS; i++)
    pack_store(results, i, num_tidy(all[i]));
}

static void error_free(double a, double b, double out[4]) {
  vec all[4];
  all[0] = two_sum(vec_splat(a), vec_splat(b), &all[1]);
  all[2] = two_product(vec_splat(a), vec_splat(b), &all[3]);
  for (int i = 0; i < 4; i++)
    memcpy(&out[i], &all[i], sizeof(double));
}

const kt_probe_kernels KT_VARIANT(probe_kernels) = {KT_LANES, compute, error_free};
