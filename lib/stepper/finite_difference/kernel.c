/* The paper's scheme on vectors along R. Compiled for each precision and instruction set. */
#include "stepper/finite_difference/kernel.h"

#include "number/arithmetic.h"

enum { PSI, PI, RHO };

/* One vector of points in a view. */
typedef struct {
  double *values;
  size_t plane;
} cursor;

KT_INLINE cursor cursor_at(kt_fd_view view, ptrdiff_t point) {
  return (cursor){view.values + (point - view.origin), view.plane};
}

KT_INLINE cursor row_at(cursor at, size_t row) {
  return (cursor){at.values + row * KT_WORDS * at.plane, at.plane};
}

/* Only plain doubles are limited by their loads. */
KT_INLINE num get(cursor at, int offset) {
  return KT_WORDS == 1 ? num_of(vec_load_near(at.values, offset))
                       : num_load(at.values + offset, at.plane);
}

KT_INLINE void put(cursor at, num value) { num_store(at.values, at.plane, num_tidy(value)); }

/* The column of the edge tables for a point in an edge group. */
KT_INLINE ptrdiff_t edge_column(const kt_fd_scheme *scheme, ptrdiff_t point) {
  return point < KT_MAX_LANES ? point : point - scheme->outer_edge + KT_MAX_LANES;
}

static __attribute__((noinline)) num edge_slope(const kt_fd_edges *edges, ptrdiff_t column,
                                                cursor u) {
  num sum = num_zero();
  for (int j = -KT_FD_REACH; j <= KT_FD_REACH; j++)
    sum = num_mac_vec(sum, vec_load(edges->slope[j + KT_FD_REACH] + column),
                      num_load(u.values + j, u.plane));
  return sum;
}

/* The fourth-order derivative, times 12 spacings. */
KT_INLINE num slope(const kt_fd_scheme *scheme, bool edge, ptrdiff_t column, cursor u) {
  if (edge)
    return edge_slope(&scheme->edges, column, u);
  return num_mac_exact(num_sub(get(u, -2), get(u, 2)), vec_splat(8),
                       num_sub(get(u, 1), get(u, -1)));
}

/* The sixth difference of Kreiss and Oliger. */
KT_INLINE num sixth(cursor u) {
  num sum = num_mac_vec(num_add(get(u, -3), get(u, 3)), vec_splat(-20), get(u, 0));
  sum = num_mac_vec(sum, vec_splat(-6), num_add(get(u, -2), get(u, 2)));
  return num_mac_vec(sum, vec_splat(15), num_add(get(u, -1), get(u, 1)));
}

/* One component of one stage. Pi is Psi_T, and Rho is Psi_R. */
typedef struct {
  cursor u[KT_FIELDS], v[KT_FIELDS], out[KT_FIELDS], partner[KT_FIELDS]; /* At the first point. */
  const double *radial, *inverse, *source, *below;
  double *force;
  double laplacian, turn;
  ptrdiff_t first;
} row_job;

KT_INLINE cursor shifted(cursor at, ptrdiff_t offset) {
  return (cursor){at.values + offset, at.plane};
}

/* Everything but the inverse of A, whose forward elimination is left in `force`. */
KT_INLINE void sweep_row(const kt_fd_scheme *scheme, const kt_fd_stage *stage, const row_job *given,
                         ptrdiff_t from, ptrdiff_t to, bool edge, bool complex_field,
                         bool with_slope) {
  const row_job job = *given;
  const size_t terms = complex_field ? KT_ONE_IM + 1 : KT_WEIGHT + 1;
  const num tau = num_splat(stage->tau.words), tau_slope = num_splat(stage->tau_slope.words);
  num tau_sigma = num_splat(stage->tau_sigma.words);
  for (ptrdiff_t i = from - job.first; i < to - job.first; i += KT_LANES) {
    size_t vector = (size_t)i / KT_LANES;
    const double *c = job.radial + vector * terms * PACK;
    ptrdiff_t column = edge ? edge_column(scheme, job.first + i) : -1;
    if (edge)
      tau_sigma = num_mac_vec(num_zero(), vec_load(scheme->edges.damped + column),
                              num_splat(stage->tau_sigma.words));
    cursor psi = shifted(job.v[PSI], i), pi = shifted(job.v[PI], i), rho = shifted(job.v[RHO], i);
    num potential =
        num_mac_vec(pack_load(c, KT_ONE), vec_splat(-job.laplacian), pack_load(c, KT_WEIGHT));
    num force = num_mul(potential, get(psi, 0));
    num new_psi =
        num_mac(num_mac(get(shifted(job.u[PSI], i), 0), tau, get(pi, 0)), tau_sigma, sixth(psi));
    num pi_R = slope(scheme, edge, column, pi);
    num new_pi = num_mac(get(shifted(job.u[PI], i), 0), tau_sigma, sixth(pi));
    force = num_mac(num_mac(force, pack_load(c, KT_T), get(pi, 0)), pack_load(c, KT_TR), pi_R);
    force = num_mac(num_mac(force, pack_load(c, KT_R), get(rho, 0)), pack_load(c, KT_RR),
                    slope(scheme, edge, column, rho));
    if (with_slope)
      put(shifted(job.out[RHO], i),
          num_mac(num_mac(get(shifted(job.u[RHO], i), 0), tau_slope, pi_R), tau_sigma, sixth(rho)));
    put(shifted(job.out[PSI], i), new_psi);
    num_store(job.out[PI].values + i, job.out[PI].plane, new_pi);
    if (complex_field) {
      num turning = num_mul(pack_load(c, KT_ONE_IM), get(shifted(job.partner[PSI], i), 0));
      turning = num_mac(turning, pack_load(c, KT_T_IM), get(shifted(job.partner[PI], i), 0));
      turning = num_mac(turning, pack_load(c, KT_R_IM), get(shifted(job.partner[RHO], i), 0));
      force = num_mac_exact(force, vec_splat(job.turn), turning);
    }
    if (job.source)
      force = num_add(force, num_of(vec_load(job.source + i)));
    if (job.below)
      force = num_mac(force, pack_load(job.inverse, 2 * vector), pack_load(job.below, vector));
    pack_store(job.force, vector, force);
  }
}

static __attribute__((noinline)) void sweep_general(const kt_fd_scheme *scheme,
                                                    const kt_fd_stage *stage, const row_job *job,
                                                    ptrdiff_t from, ptrdiff_t to, bool edge,
                                                    bool with_slope) {
  sweep_row(scheme, stage, job, from, to, edge, scheme->parts == 2, with_slope);
}

static __attribute__((noinline)) void sweep_interior(const kt_fd_scheme *scheme,
                                                     const kt_fd_stage *stage, const row_job *job,
                                                     ptrdiff_t from, ptrdiff_t to,
                                                     bool with_slope) {
  /* Only the fast precisions gain from copies with these arguments fixed. */
  if (KT_WORDS > 2)
    sweep_general(scheme, stage, job, from, to, false, with_slope);
  else if (scheme->parts == 2)
    sweep_row(scheme, stage, job, from, to, false, true, with_slope);
  else if (with_slope)
    sweep_row(scheme, stage, job, from, to, false, false, true);
  else
    sweep_row(scheme, stage, job, from, to, false, false, false);
}

static const double *inverse_at(const kt_fd_scheme *scheme, size_t mode, ptrdiff_t point) {
  return scheme->inverse + (mode * (size_t)scheme->points + (size_t)point) / KT_LANES * 2 * PACK;
}

/* Back-substitution for one component, and its share of Psi_T. */
static void substitute(const double *own, const double *next, double *force, const double *above,
                       num tau, cursor pi, size_t vectors) {
  for (size_t i = 0; i < vectors; i++, pi.values += KT_LANES) {
    num x = num_mul(pack_load(own, 2 * i + 1), pack_load(force, i));
    if (above)
      x = num_mac(x, pack_load(next, 2 * i), pack_load(above, i));
    pack_store(force, i, x);
    put(pi, num_mac(get(pi, 0), tau, x));
  }
}

/* Replaces each force by (1 - x + x^2 - ...) times it, by Horner's rule. */
static void sum_series(const kt_fd_scheme *scheme, ptrdiff_t first, size_t vectors,
                       double *forces) {
  size_t components = scheme->modes * scheme->parts, step = scheme->stride * scheme->parts;
  double *sums = forces + components * vectors * PACK;
  memcpy(sums, forces, components * vectors * PACK * sizeof *sums);
  for (size_t i = 0; i < vectors; i++)
    for (size_t chain = 0; chain < step; chain++)
      for (int term = 1; term < scheme->series_terms; term++) {
        num below = num_zero();
        for (size_t row = chain; row < components; row += step) {
          const kt_scalar *Y = scheme->coupling[row / scheme->parts];
          num own = pack_load(sums, row * vectors + i),
              mixed = num_mac(num_mul(num_splat(Y[0].words), below), num_splat(Y[1].words), own);
          if (row + step < components)
            mixed =
                num_mac(mixed, num_splat(Y[2].words), pack_load(sums, (row + step) * vectors + i));
          pack_store(sums, row * vectors + i,
                     num_tidy(num_mac(pack_load(forces, row * vectors + i),
                                      pack_load(inverse_at(scheme, 0, first), 2 * i), mixed)));
          below = own;
        }
      }
  memcpy(forces, sums, components * vectors * PACK * sizeof *sums);
}

static void run_stage(const kt_fd_scheme *scheme, const kt_fd_stage *stage, kt_fd_view u,
                      kt_fd_view v, kt_fd_view out, ptrdiff_t first, ptrdiff_t end, bool with_slope,
                      double *work) {
  size_t components = scheme->modes * scheme->parts, step = scheme->stride * scheme->parts;
  size_t vectors = (size_t)(end - first) / KT_LANES, row_size = vectors * PACK;
  ptrdiff_t inner = KT_MAX(first, KT_MAX_LANES), outer = KT_MIN(end, scheme->outer_edge);
  bool solve = scheme->series_terms == 0;
  row_job job = {.first = first,
                 .radial = scheme->radial + (size_t)first / KT_LANES * scheme->terms * PACK};
  for (size_t row = 0; row < components; row++) {
    for (size_t field = 0; field < KT_FIELDS; field++) {
      job.u[field] = row_at(cursor_at(u, first), field * components + row);
      job.v[field] = row_at(cursor_at(v, first), field * components + row);
      job.out[field] = row_at(cursor_at(out, first), field * components + row);
      job.partner[field] =
          row_at(cursor_at(v, first), field * components + (row ^ (scheme->parts - 1)));
    }
    size_t mode = scheme->parts == 2 ? row / 2 : row;
    job.inverse = inverse_at(scheme, mode, first);
    job.source = stage->source ? stage->source + row * stage->source_plane + first : NULL;
    job.force = work + row * row_size;
    job.below = solve && row >= step ? job.force - step * row_size : NULL;
    job.laplacian = scheme->laplacian[mode];
    job.turn = row % 2 ? 1 : -1;
    if (first < inner)
      sweep_general(scheme, stage, &job, first, inner, true, with_slope);
    sweep_interior(scheme, stage, &job, inner, outer, with_slope);
    if (outer < end)
      sweep_general(scheme, stage, &job, outer, end, true, with_slope);
  }
  if (!solve)
    sum_series(scheme, first, vectors, work);
  for (size_t row = components; row-- > 0;) {
    size_t mode = scheme->parts == 2 ? row / 2 : row;
    bool coupled = solve && row + step < components;
    substitute(inverse_at(scheme, mode, first),
               inverse_at(scheme, coupled ? mode + scheme->stride : mode, first),
               work + row * row_size, coupled ? work + (row + step) * row_size : NULL,
               num_splat(stage->tau.words), row_at(cursor_at(out, first), components + row),
               vectors);
  }
}

static double finish(const kt_fd_scheme *scheme, kt_fd_view v, kt_fd_view out, ptrdiff_t first,
                     ptrdiff_t end) {
  const size_t components = scheme->modes * scheme->parts;
  const ptrdiff_t outer_edge = scheme->outer_edge;
  num scale = num_splat(scheme->per_12_spacings.words);
  vec squares = vec_splat(0);
  for (size_t row = 0; row < components; row++)
    for (ptrdiff_t point = first; point < end; point += KT_LANES) {
      cursor from = cursor_at(v, point), to = cursor_at(out, point);
      bool edge = point < KT_MAX_LANES || point >= outer_edge;
      num psi = get(row_at(from, row), 0), pi = get(row_at(from, components + row), 0);
      put(row_at(to, 2 * components + row),
          num_mul(scale,
                  slope(scheme, edge, edge ? edge_column(scheme, point) : -1, row_at(from, row))));
      num_store(row_at(to, row).values, to.plane, psi);
      num_store(row_at(to, components + row).values, to.plane, pi);
      squares += vec_mac(num_lead(psi), num_lead(psi), num_lead(pi) * num_lead(pi));
    }
  return vec_total(squares);
}

const kt_fd_kernels KT_VARIANT(fd_kernels) = {KT_LANES, run_stage, finish};
