/* The shifted solves of the element engine. Compiled for each precision and instruction set. */
#include "stepper/elements/dense_algebra.h"

#include <stdint.h>

/* An element with inner value u and outer slope d has the outer value A u + B d + p and the inner
 * slope C u + D d + q. The sweep adds RHO, the inner slope for each unit of u once all elements
 * further out are solved, and IOTA = 1 / (1 - B RHO'), where RHO' is that of the next element. */
enum { BOUNDARY_A, BOUNDARY_B, BOUNDARY_C, BOUNDARY_D, BOUNDARY_RHO, BOUNDARY_IOTA };
enum { VALUE, SLOPE }; /* The unknowns hold p and q before the sweep, and u and d after it. */

static double *boundary_at(const kt_element_system *system, double *boundaries, size_t entries,
                           size_t pole, size_t group, size_t element) {
  return boundaries +
         (((pole * system->groups + group) * system->blocks * KT_LANES + element) * entries) *
             CPACK;
}

/* Moves a number between a block, whose lanes are elements, and the boundaries, whose lanes are
 * harmonics. */
static void exchange(const kt_element_system *system, double *boundaries, size_t entries,
                     size_t entry, size_t pole, size_t harmonic, size_t block, double *cpack,
                     bool to_boundaries) {
  for (size_t lane = 0; lane < KT_LANES; lane++) {
    double *boundary = boundary_at(system, boundaries, entries, pole, harmonic / KT_LANES,
                                   block * KT_LANES + lane) +
                       entry * CPACK + harmonic % KT_LANES;
    if (to_boundaries)
      kt_copy_number(2 * (size_t)KT_WORDS, cpack + lane, KT_LANES, boundary, KT_LANES);
    else
      kt_copy_number(2 * (size_t)KT_WORDS, boundary, KT_LANES, cpack + lane, KT_LANES);
  }
}

static double *unknowns_of(const kt_element_system *system, size_t state) {
  return system->unknowns +
         state * kt_element_boundary_count(system, KT_LANES) * KT_BOUNDARY_UNKNOWNS * CPACK;
}

static size_t problem_of(const kt_element_system *system, size_t block, size_t pole,
                         size_t harmonic) {
  return (block * system->poles + pole) * system->modes + harmonic;
}

static double *factors_of(const kt_element_system *system, size_t problem) {
  return system->factors + problem * kt_element_factor_size(system) * CPACK;
}

static unsigned char *pivots_of(const kt_element_system *system, size_t problem) {
  return system->pivots + problem * system->nodes * KT_LANES;
}

static num extra(const kt_element_system *system, size_t block, size_t which) {
  return pack_load(kt_element_terms(system, block), system->nodes * KT_TERMS + which);
}

static cnum term_pair(const double *terms, size_t re, size_t im) {
  return (cnum){pack_load(terms, re), pack_load(terms, im)};
}

static cnum inner_slope(const kt_element_system *system, size_t block, const double *x) {
  return cnum_scale(extra(system, block, KT_BLOCK_SCALE),
                    dot_real(system->derivatives, x, system->nodes));
}

/* s^2 ALPHA - s C - B without its angular part, and the two rows that join the neighbours. */
static void radial_matrix(const kt_element_system *system, size_t block, cnum s, double *a) {
  size_t n = system->nodes;
  for (size_t i = 0; i < n; i++) {
    const double *terms = kt_element_terms(system, block) + i * KT_TERMS * PACK;
    cnum first =
        cnum_neg(cnum_mac_real(term_pair(terms, KT_R, KT_R_IM), pack_load(terms, KT_TR), s));
    cnum rate =
        cnum_mac_real(cnum_neg(term_pair(terms, KT_T, KT_T_IM)), pack_load(terms, KT_ALPHA), s);
    cnum zeroth = cnum_mac(cnum_neg(term_pair(terms, KT_ONE, KT_ONE_IM)), s, rate);
    if (i == 0)
      zeroth.re = num_add(zeroth.re, extra(system, block, KT_BLOCK_INNER_JOIN));
    if (i == n - 1)
      first.re = num_add(first.re, extra(system, block, KT_BLOCK_OUTER_JOIN));
    for (size_t j = 0; j < n; j++) {
      cnum derivative = cnum_splat(&system->derivatives[i * n + j]);
      cnum entry = cnum_mac_real(i == j ? zeroth : cnum_zero(), derivative.re, first);
      entry.re = num_mac(entry.re, num_neg(pack_load(terms, KT_RR)), derivative.im);
      cpack_store(a, i * n + j, entry);
    }
  }
}

static void factor_block(const kt_element_system *system, size_t block, size_t pole,
                         double *scratch) {
  size_t n = system->nodes, last = system->modes - 1;
  double *radial = factors_of(system, problem_of(system, block, pole, last));
  radial_matrix(system, block, cnum_splat(&system->shifts[pole]), radial);
  for (size_t k = 0; k <= last; k++) {
    size_t problem = problem_of(system, block, pole, k);
    double *a = factors_of(system, problem);
    if (k < last)
      memcpy(a, radial, n * n * CPACK * sizeof *a);
    cnum eigenvalue = cnum_splat(&system->eigenvalues[pole * system->modes + k]);
    for (size_t i = 0; i < n; i++)
      cpack_store(
          a, i * n + i,
          cnum_mac_real(cpack_load(a, i * n + i),
                        pack_load(kt_element_terms(system, block), i * KT_TERMS + KT_WEIGHT),
                        eigenvalue));
    lu_factor(a, n, pivots_of(system, problem));
    for (size_t side = VALUE; side <= SLOPE; side++) {
      double *response = a + (n + side) * n * CPACK;
      memset(response, 0, n * CPACK * sizeof *response);
      pack_store(response, side == VALUE ? 0 : 2 * (n - 1), num_of(vec_splat(1)));
      lu_solve(a, n, pivots_of(system, problem), response, a);
      cpack_store(scratch, 0, inner_slope(system, block, response));
      exchange(system, system->boundaries, KT_BOUNDARY_ENTRIES, BOUNDARY_A + side, pole, k, block,
               response + (n - 1) * CPACK, true);
      exchange(system, system->boundaries, KT_BOUNDARY_ENTRIES, BOUNDARY_C + side, pole, k, block,
               scratch, true);
    }
  }
}

/* Leaves IOTA A in place of A, and RHO' in the place of RHO. */
static void factor_boundaries(const kt_element_system *system, size_t pole) {
  cnum one = {num_of(vec_splat(1)), num_zero()};
  for (size_t group = 0; group < system->groups; group++) {
    cnum rho = cnum_zero();
    for (size_t e = system->elements; e-- > 0;) {
      double *boundary =
          boundary_at(system, system->boundaries, KT_BOUNDARY_ENTRIES, pole, group, e);
      cpack_store(boundary, BOUNDARY_RHO, rho);
      cpack_store(boundary, BOUNDARY_IOTA,
                  cnum_inverse(cnum_mac(one, cnum_neg(cpack_load(boundary, BOUNDARY_B)), rho)));
      cpack_store(boundary, BOUNDARY_A,
                  cnum_mul(cpack_load(boundary, BOUNDARY_IOTA), cpack_load(boundary, BOUNDARY_A)));
      rho = cnum_tidy(cnum_mac(cpack_load(boundary, BOUNDARY_C), cpack_load(boundary, BOUNDARY_D),
                               cnum_mul(rho, cpack_load(boundary, BOUNDARY_A))));
    }
  }
}

static void solve_boundaries(const kt_element_system *system, size_t state, size_t pole) {
  for (size_t group = 0; group < system->groups; group++) {
    const double *boundaries =
        boundary_at(system, system->boundaries, KT_BOUNDARY_ENTRIES, pole, group, 0);
    double *unknowns =
        boundary_at(system, unknowns_of(system, state), KT_BOUNDARY_UNKNOWNS, pole, group, 0);
    /* Inward: each element's outer value and slope, were its inner value zero. */
    cnum slope = cnum_zero(), value = cnum_zero();
    for (size_t e = system->elements; e-- > 0;) {
      const double *boundary = boundaries + e * KT_BOUNDARY_ENTRIES * CPACK;
      double *unknown = unknowns + e * KT_BOUNDARY_UNKNOWNS * CPACK;
      cnum own_slope = cpack_load(unknown, SLOPE);
      cpack_store(
          unknown, VALUE,
          cnum_mul(cpack_load(boundary, BOUNDARY_IOTA),
                   cnum_mac(cpack_load(unknown, VALUE), cpack_load(boundary, BOUNDARY_B), slope)));
      cpack_store(unknown, SLOPE, slope);
      slope = cnum_mac(slope, cpack_load(boundary, BOUNDARY_RHO), cpack_load(unknown, VALUE));
      slope = cnum_tidy(cnum_mac(own_slope, cpack_load(boundary, BOUNDARY_D), slope));
    }
    for (size_t e = 0; e < system->elements; e++) {
      const double *boundary = boundaries + e * KT_BOUNDARY_ENTRIES * CPACK;
      double *unknown = unknowns + e * KT_BOUNDARY_UNKNOWNS * CPACK;
      cnum outer =
          cnum_tidy(cnum_mac(cpack_load(unknown, VALUE), cpack_load(boundary, BOUNDARY_A), value));
      cpack_store(unknown, SLOPE,
                  cnum_mac(cpack_load(unknown, SLOPE), cpack_load(boundary, BOUNDARY_RHO), outer));
      cpack_copy(unknown, VALUE, value);
      value = outer;
    }
  }
}

static size_t lanes_in_use(const kt_element_system *system, size_t block) {
  return KT_MIN(KT_LANES, system->elements - block * KT_LANES);
}

static size_t first_point(const kt_element_system *system, size_t block, size_t lane) {
  return (block * KT_LANES + lane) * (system->nodes - 1);
}

/* Reads one mode of one field into a complex pack for each node. */
static void gather(const kt_element_system *system, const kt_state *state, kt_field field,
                   size_t mode, size_t block, double *packs) {
  memset(packs, 0, system->nodes * CPACK * sizeof *packs);
  for (size_t part = 0; part < system->parts; part++) {
    const double *row = kt_state_row(state, kt_state_row_of(state, field, (int)mode) + part);
    for (size_t lane = 0; lane < lanes_in_use(system, block); lane++)
      for (size_t i = 0; i < system->nodes; i++)
        kt_copy_number(KT_WORDS, row + first_point(system, block, lane) + i, state->plane,
                       packs + i * CPACK + part * PACK + lane, KT_LANES);
  }
}

/* A point between two elements belongs to the outer one. */
static void scatter(const kt_element_system *system, kt_state *state, kt_field field, size_t mode,
                    size_t block, const double *packs) {
  for (size_t part = 0; part < system->parts; part++) {
    double *row = kt_state_row(state, kt_state_row_of(state, field, (int)mode) + part);
    for (size_t lane = 0; lane < lanes_in_use(system, block); lane++) {
      size_t count = system->nodes - (block * KT_LANES + lane + 1 < system->elements);
      for (size_t i = 0; i < count; i++)
        kt_copy_number(KT_WORDS, packs + i * CPACK + part * PACK + lane, KT_LANES,
                       row + first_point(system, block, lane) + i, state->plane);
    }
  }
}

/* B psi. At a boundary it is instead this element's share of any kink there, which the step mends:
 * one left by rounding would otherwise never decay. */
static void apply_B(const kt_element_system *system, size_t block, size_t mode, const double *psi,
                    double *out) {
  size_t n = system->nodes;
  for (size_t i = 0; i < n; i++) {
    const double *terms = kt_element_terms(system, block) + i * KT_TERMS * PACK;
    cnum re = dot_pair(system->derivatives + i * n, psi, n);
    cnum im =
        system->parts == 2 ? dot_pair(system->derivatives + i * n, psi + PACK, n) : cnum_zero();
    cnum first = term_pair(terms, KT_R, KT_R_IM), zeroth = term_pair(terms, KT_ONE, KT_ONE_IM);
    zeroth.re =
        num_mac_vec(zeroth.re, vec_splat(-system->laplacian[mode]), pack_load(terms, KT_WEIGHT));
    if (i == 0)
      first.re = num_mac(first.re, extra(system, block, KT_BLOCK_INNER_JOIN),
                         extra(system, block, KT_BLOCK_SCALE));
    if (i == n - 1)
      first.re = num_sub(first.re, extra(system, block, KT_BLOCK_OUTER_JOIN));
    if (system->parts == 1) {
      num sum = num_mac(num_mul(pack_load(terms, KT_RR), re.im), first.re, re.re);
      cpack_store(out, i, (cnum){num_mac(sum, zeroth.re, pack_load(psi, 2 * i)), num_zero()});
      continue;
    }
    cnum sum = cnum_scale(pack_load(terms, KT_RR), (cnum){re.im, im.im});
    sum = cnum_mac(sum, first, (cnum){re.re, im.re});
    cpack_store(out, i, cnum_mac(sum, zeroth, cpack_load(psi, i)));
  }
}

static void apply_A(const kt_element_system *system, size_t block, size_t mode,
                    const double *all_modes, double *out) {
  size_t n = system->nodes, width = 2 * system->band + 1;
  for (size_t i = 0; i < n; i++) {
    const double *terms = kt_element_terms(system, block) + i * KT_TERMS * PACK;
    cnum mixed = cnum_zero();
    for (size_t j = 0; j < width; j++) {
      size_t other =
          mode + (j - system->band) * system->stride; /* Wraps around below the first mode. */
      if (other < system->modes)
        mixed = cnum_mac_real(mixed, num_splat(system->coupling[width * mode + j].words),
                              cpack_load(all_modes, other * n + i));
    }
    cpack_store(out, i,
                cnum_mac_real(cnum_scale(pack_load(terms, KT_BETA), mixed),
                              pack_load(terms, KT_ALPHA), cpack_load(all_modes, mode * n + i)));
  }
}

/* Reads the forces on one mode at one node into a complex pack for each stage. False if there are
 * none. An element's inner boundary takes the drop in the slope, as a kink for the step to make. */
static bool gather_forces(const kt_element_system *system, size_t block, size_t mode, size_t node,
                          double *packs) {
  const kt_forces *forces = &system->forces;
  bool any = false;
  for (size_t lane = 0; mode < forces->modes && lane < lanes_in_use(system, block); lane++) {
    size_t point = first_point(system, block, lane) + node, element = block * KT_LANES + lane;
    bool inner = node == 0 && element > 0,
         outer = node + 1 == system->nodes && element + 1 < system->elements;
    if (inner ? point != forces->boundary : outer || point < forces->first || point >= forces->end)
      continue;
    if (!any)
      memset(packs, 0, system->stages * CPACK * sizeof *packs);
    any = true;
    for (size_t i = 0; i < system->stages * system->parts; i++) {
      size_t stage = i / system->parts, part = i % system->parts, row = mode * system->parts + part;
      kt_copy_number(KT_WORDS,
                     inner ? forces->drops[stage * forces->components + row].words
                           : kt_forces_row(forces, stage, row) + point,
                     inner ? 1 : forces->plane, packs + stage * CPACK + part * PACK + lane,
                     KT_LANES);
    }
  }
  return any;
}

/* Row or column `index` of the harmonics, times the values of all modes of that chain, at each
 * node. */
static void turn(const kt_element_system *system, size_t pole, size_t index, bool to_harmonics,
                 const double *values, double *out, size_t out_step) {
  size_t K = system->modes, n = system->nodes, first = index % system->stride,
         count = (K - first + system->stride - 1) / system->stride;
  const kt_complex_scalar *matrix = system->harmonics + pole * K * K;
  combine(out, out_step, NULL, matrix + (to_harmonics ? index * K + first : first * K + index),
          system->stride * (to_harmonics ? 1 : K),
          (cpack_table){values + first * n * CPACK, system->stride * n, 1}, count, n);
}

static void solve_harmonic(const kt_element_system *system, size_t state, size_t block, size_t pole,
                           size_t k, const double *right_side, double *x) {
  size_t n = system->nodes, problem = problem_of(system, block, pole, k);
  turn(system, pole, k, true, right_side, x, 1);
  /* At an inner boundary the first entry is a share of the kink, and belongs with the slope. */
  num joined = extra(system, block, KT_BLOCK_INNER_JOIN);
  cnum kink = cnum_scale(joined, cpack_load(x, 0));
  cpack_store(x, 0, cnum_scale(num_sub(num_of(vec_splat(1)), joined), cpack_load(x, 0)));
  bool last = problem + 1 == system->blocks * system->poles * system->modes;
  lu_solve(factors_of(system, problem), n, pivots_of(system, problem), x,
           factors_of(system, problem + !last));
  cpack_store(x, n, cnum_add(kink, inner_slope(system, block, x)));
  exchange(system, unknowns_of(system, state), KT_BOUNDARY_UNKNOWNS, VALUE, pole, k, block,
           x + (n - 1) * CPACK, true);
  exchange(system, unknowns_of(system, state), KT_BOUNDARY_UNKNOWNS, SLOPE, pole, k, block,
           x + n * CPACK, true);
  double *solution = kt_element_solution(system, state, block, k);
  for (size_t i = 0; i < n; i++)
    cpack_copy(solution, i * system->poles + pole, cpack_load(x, i));
}

static void solve_block(const kt_element_system *system, size_t state, const kt_state *from,
                        size_t block, double *scratch) {
  size_t n = system->nodes, K = system->modes, mode_size = n * CPACK;
  double *B_psi = scratch, *A_pi = B_psi + K * mode_size, *work = A_pi + K * mode_size,
         *x = work + K * mode_size, *forces = B_psi + (4 * K + 2) * mode_size;
  uint64_t forced[KT_MAX_MODES] = {0}; /* A bit for each node. */
  for (size_t i = 0; i < system->forces.modes * n; i++)
    forced[i / n] |=
        (uint64_t)gather_forces(system, block, i / n, i % n, forces + i * system->stages * CPACK)
        << i % n;
  for (size_t k = 0; k < K; k++) {
    gather(system, from, KT_FIELD_PSI, k, block, x);
    apply_B(system, block, k, x, B_psi + k * mode_size);
    gather(system, from, KT_FIELD_PSI_T, k, block, work + k * mode_size);
  }
  for (size_t k = 0; k < K; k++)
    apply_A(system, block, k, work, A_pi + k * mode_size);
  for (size_t pole = 0; pole < system->poles; pole++) {
    combine(work, 1, B_psi, &system->shifts[pole], 1, (cpack_table){A_pi, 1, 1}, 1, K * n);
    for (size_t i = 0; i < system->forces.modes * n; i++)
      if (forced[i / n] >> i % n & 1)
        combine(work + i * CPACK, 1, work + i * CPACK,
                system->source_weights + pole * system->stages, 1,
                (cpack_table){forces + i * system->stages * CPACK, 1, 1}, system->stages, 1);
    for (size_t k = 0; k < K; k++)
      solve_harmonic(system, state, block, pole, k, work, x);
  }
}

static void complete_block(const kt_element_system *system, size_t state, size_t block,
                           double *scratch) {
  size_t n = system->nodes, K = system->modes;
  double *ends = scratch + K * n * CPACK;
  for (size_t pole = 0; pole < system->poles; pole++) {
    for (size_t k = 0; k < K; k++) {
      const double *responses =
          factors_of(system, problem_of(system, block, pole, k)) + n * n * CPACK;
      const double *solution = kt_element_solution(system, state, block, k);
      for (size_t side = VALUE; side <= SLOPE; side++)
        exchange(system, unknowns_of(system, state), KT_BOUNDARY_UNKNOWNS, side, pole, k, block,
                 ends + side * CPACK, false);
      for (size_t i = 0; i < n; i++)
        dot(scratch + (k * n + i) * CPACK, solution + (i * system->poles + pole) * CPACK, ends,
            responses + i * CPACK, n, 2);
    }
    for (size_t k = 0; k < K; k++)
      turn(system, pole, k, false, scratch,
           kt_element_solution(system, state, block, k) + pole * CPACK, system->poles);
  }
}

/* Psi and Psi_T of one mode, from their values at the start of the step. */
static void advance_mode(const kt_element_system *system, const kt_element_output *output,
                         const double *z, double *psi, double *pi) {
  size_t n = system->nodes, poles = system->poles;
  for (size_t i = 0; i < n; i++)
    if (output->turns) {
      cpack_store(psi, i, cnum_mul(cnum_splat(&output->start[0]), cpack_load(psi, i)));
      cpack_store(pi, i, cnum_mul(cnum_splat(&output->start[1]), cpack_load(pi, i)));
    } else if (output->keeps_start)
      cpack_store(pi, i, cnum_scale(num_splat(output->start[1].re.words), cpack_load(pi, i)));
    else
      cpack_copy(pi, i, cnum_zero());
  if (system->parts == 2) {
    combine(psi, 1, psi, output->psi, 1, (cpack_table){z, 1, poles}, poles, n);
    combine(pi, 1, pi, output->psi_T, 1, (cpack_table){z, 1, poles}, poles, n);
    return;
  }
  for (size_t i = 0; i < n; i++) {
    cnum both = cnum_tidy(real_parts((cnum){pack_load(psi, 2 * i), pack_load(pi, 2 * i)},
                                     output->psi, output->psi_T, z + i * poles * CPACK, poles));
    pack_store(psi, 2 * i, both.re);
    pack_store(pi, 2 * i, both.im);
  }
}

static double emit_block(const kt_element_system *system, const kt_element_output *output,
                         size_t state, const kt_state *from, kt_state *to, size_t block,
                         double *scratch) {
  size_t n = system->nodes;
  double *psi = scratch, *pi = psi + n * CPACK, *rho = pi + n * CPACK;
  vec squares = vec_splat(0);
  for (size_t k = 0; k < system->modes; k++) {
    gather(system, from, KT_FIELD_PSI, k, block, psi);
    gather(system, from, KT_FIELD_PSI_T, k, block, pi);
    advance_mode(system, output, kt_element_solution(system, state, block, k), psi, pi);
    for (size_t i = 0; i < n; i++) {
      for (size_t part = 2 * i; part < 2 * i + system->parts; part++) {
        vec value = num_lead(pack_load(psi, part)), rate = num_lead(pack_load(pi, part));
        squares += value * value + rate * rate;
      }
    }
    for (size_t i = 0; i < n && output->with_slope; i++)
      cpack_store(rho, i,
                  cnum_scale(extra(system, block, KT_BLOCK_SCALE),
                             dot_real(system->derivatives + i * n, psi, n)));
    for (size_t field = 0; field < (output->with_slope ? KT_FIELDS : KT_FIELD_PSI_R); field++)
      scatter(system, to, (kt_field)field, k, block, scratch + field * n * CPACK);
  }
  return vec_total(squares);
}

const kt_element_kernels KT_VARIANT(element_kernels) = {
    KT_LANES,         factor_block,   factor_boundaries, solve_block,
    solve_boundaries, complete_block, emit_block};
