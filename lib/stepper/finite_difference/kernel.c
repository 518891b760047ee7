/* The paper's scheme on vectors along R. Compiled for each precision and instruction set. */
#include "stepper/finite_difference/kernel.h"

#include "number/arithmetic.h"

enum { PSI, PI, RHO };

/* One vector of points of one field and component. The others lie so many doubles further on. */
typedef struct {
  double *values;
  size_t plane, component, field;
} cursor;

KT_INLINE cursor in_state(const kt_fd_scheme *scheme, kt_fd_view view, ptrdiff_t point) {
  size_t component = KT_WORDS * view.plane;
  return (cursor){view.values + point, view.plane, component,
                  scheme->modes * scheme->parts * component};
}

KT_INLINE cursor in_ring(double *ring, size_t slot) {
  enum { PLANE = KT_FD_RING_PLANE, FIELD = KT_WORDS * PLANE };
  return (cursor){ring + (slot + 1) * KT_FD_GROUP, PLANE, (size_t)KT_FIELDS * FIELD, FIELD};
}

KT_INLINE cursor moved(cursor at, size_t doubles) {
  at.values += doubles;
  return at;
}

KT_INLINE cursor field_of(cursor at, size_t field) { return moved(at, field * at.field); }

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
                                                const double *u, size_t plane) {
  num sum = num_zero();
  for (int j = -KT_FD_REACH; j <= KT_FD_REACH; j++)
    sum =
        num_mac_vec(sum, vec_load(edges->slope[j + KT_FD_REACH] + column), num_load(u + j, plane));
  return sum;
}

/* The fourth-order derivative, times 12 spacings. */
KT_INLINE num slope(const kt_fd_scheme *scheme, bool edge, ptrdiff_t column, cursor u) {
  if (edge)
    return edge_slope(&scheme->edges, column, u.values, u.plane);
  return num_mac_exact(num_sub(get(u, -2), get(u, 2)), vec_splat(8),
                       num_sub(get(u, 1), get(u, -1)));
}

/* The sixth difference of Kreiss and Oliger. */
KT_INLINE num sixth(cursor u) {
  num sum = num_mac_vec(num_add(get(u, -3), get(u, 3)), vec_splat(-20), get(u, 0));
  sum = num_mac_vec(sum, vec_splat(-6), num_add(get(u, -2), get(u, 2)));
  return num_mac_vec(sum, vec_splat(15), num_add(get(u, -1), get(u, 1)));
}

/* One stage at one vector of points: out = u + tau L v. Pi is Psi_T, and Rho is Psi_R. */
typedef struct {
  const kt_fd_scheme *scheme;
  const kt_fd_stage *stage;
  cursor u, v, out; /* At the first component. */
  ptrdiff_t point;
  double *forces; /* Two packs for each component. */
  bool with_slope;
} site;

/* What all components of a site share. */
typedef struct {
  const double *radial;
  num tau, tau_slope, tau_sigma;
  ptrdiff_t column; /* Of the edge tables. */
} coefficients;

/* Everything for one component but the inverse of A. Returns what that is to act on. */
KT_INLINE num sweep(const site *at, const coefficients *shared, size_t row, bool edge,
                    bool complex_field) {
  const kt_fd_scheme *scheme = at->scheme;
  const double *c = shared->radial;
  cursor u = moved(at->u, row * at->u.component), out = moved(at->out, row * at->out.component);
  cursor psi = moved(at->v, row * at->v.component), pi = field_of(psi, PI),
         rho = field_of(psi, RHO);
  num potential = num_mac_vec(pack_load(c, KT_ONE),
                              vec_splat(-scheme->laplacian[complex_field ? row / 2 : row]),
                              pack_load(c, KT_WEIGHT));
  num force = num_mul(potential, get(psi, 0));
  num new_psi = num_mac(num_mac(get(u, 0), shared->tau, get(pi, 0)), shared->tau_sigma, sixth(psi));
  num pi_R = slope(scheme, edge, shared->column, pi);
  num new_pi = num_mac(get(field_of(u, PI), 0), shared->tau_sigma, sixth(pi));
  force = num_mac(num_mac(force, pack_load(c, KT_T), get(pi, 0)), pack_load(c, KT_TR), pi_R);
  force = num_mac(num_mac(force, pack_load(c, KT_R), get(rho, 0)), pack_load(c, KT_RR),
                  slope(scheme, edge, shared->column, rho));
  if (complex_field) {
    cursor partner = moved(at->v, (row ^ 1) * at->v.component);
    num turning = num_mul(pack_load(c, KT_ONE_IM), get(partner, 0));
    turning = num_mac(turning, pack_load(c, KT_T_IM), get(field_of(partner, PI), 0));
    turning = num_mac(turning, pack_load(c, KT_R_IM), get(field_of(partner, RHO), 0));
    force = num_mac_exact(force, vec_splat(row % 2 ? 1 : -1), turning);
  }
  if (at->with_slope)
    put(field_of(out, RHO), num_mac(num_mac(get(field_of(u, RHO), 0), shared->tau_slope, pi_R),
                                    shared->tau_sigma, sixth(rho)));
  put(out, new_psi);
  num_store(field_of(out, PI).values, out.plane, new_pi);
  return force;
}

KT_INLINE const double *inverse_at(const kt_fd_scheme *scheme, ptrdiff_t point) {
  return scheme->inverse + (size_t)point / KT_LANES * scheme->modes * 2 * PACK;
}

/* Replaces each force of a chain by (1 - x + x^2 - ...) times it, by Horner's rule. */
static void sum_series(const kt_fd_scheme *scheme, ptrdiff_t point, size_t chain, double *forces) {
  size_t components = scheme->modes * scheme->parts, step = scheme->stride * scheme->parts;
  double *given = forces + components * PACK;
  memcpy(given, forces, components * PACK * sizeof *given);
  for (int term = 1; term < scheme->series_terms; term++) {
    num below = num_zero();
    for (size_t row = chain; row < components; row += step) {
      const kt_scalar *Y = scheme->coupling[row / scheme->parts];
      num own = pack_load(forces, row),
          mixed = num_mac(num_mul(num_splat(Y[0].words), below), num_splat(Y[1].words), own);
      if (row + step < components)
        mixed = num_mac(mixed, num_splat(Y[2].words), pack_load(forces, row + step));
      pack_store(
          forces, row,
          num_tidy(num_mac(pack_load(given, row), pack_load(inverse_at(scheme, point), 0), mixed)));
      below = own;
    }
  }
}

/* A couples the components in chains, of one parity and one real part each. Each is eliminated
 * forward as it is swept, and then substituted back. `plain` says that A is solved for, and that
 * there is no source. */
KT_INLINE void run_site(const site *at, bool edge, bool complex_field, bool plain) {
  const kt_fd_scheme *scheme = at->scheme;
  const kt_fd_stage *stage = at->stage;
  const size_t parts = complex_field ? 2 : 1, components = scheme->modes * parts,
               step = scheme->stride * parts;
  const double *inverse = inverse_at(scheme, at->point), *source = plain ? NULL : stage->source;
  const bool solve = plain || scheme->series_terms == 0;
  coefficients shared = {scheme->radial + (size_t)at->point / KT_LANES * scheme->terms * PACK,
                         num_splat(stage->tau.words), num_splat(stage->tau_slope.words),
                         num_splat(stage->tau_sigma.words),
                         edge ? edge_column(scheme, at->point) : -1};
  if (edge)
    shared.tau_sigma =
        num_mac_vec(num_zero(), vec_load(scheme->edges.damped + shared.column), shared.tau_sigma);
  for (size_t chain = 0; chain < step && chain < components; chain++) {
    num carried = num_zero();
    size_t row = chain;
    for (; row < components; row += step) {
      num force = sweep(at, &shared, row, edge, complex_field);
      if (source)
        force = num_add(force, num_of(vec_load(source + row * stage->source_plane + at->point)));
      carried = solve && row > chain ? num_mac(force, pack_load(inverse, row / parts * 2), carried)
                                     : force;
      pack_store(at->forces, row, carried);
    }
    if (!solve)
      sum_series(scheme, at->point, chain, at->forces);
    for (size_t above = row; above > chain; above -= step) {
      row = above - step;
      num x = num_mul(pack_load(inverse, row / parts * 2 + 1), pack_load(at->forces, row));
      carried = solve && above < components
                    ? num_mac(x, pack_load(inverse, above / parts * 2), carried)
                    : x;
      cursor pi = field_of(moved(at->out, row * at->out.component), PI);
      put(pi, num_mac(get(pi, 0), shared.tau, carried));
    }
  }
}

KT_INLINE bool is_edge(const kt_fd_scheme *scheme, ptrdiff_t point) {
  return point < KT_FD_GROUP || point >= scheme->outer_edge;
}

KT_INLINE void run_group(site at, bool edge, bool complex_field, bool plain) {
  for (int i = 0; i < KT_FD_GROUP; i += KT_LANES, at.point += KT_LANES) {
    run_site(&at, edge, complex_field, plain);
    at.u.values += KT_LANES;
    at.v.values += KT_LANES;
    at.out.values += KT_LANES;
  }
}

static __attribute__((noinline)) void run_any_group(const site *at) {
  run_group(*at, is_edge(at->scheme, at->point), at->scheme->parts == 2, false);
}

/* Only the fast precisions gain from copies with their arguments fixed. */
KT_INLINE void run_stage_of(const site *at) {
  const kt_fd_scheme *scheme = at->scheme;
  if (KT_WORDS > 2 || is_edge(scheme, at->point) || scheme->series_terms || at->stage->source)
    run_any_group(
        &(site){scheme, at->stage, at->u, at->v, at->out, at->point, at->forces, at->with_slope});
  else if (scheme->parts == 2)
    run_group(*at, false, true, true);
  else
    run_group(*at, false, false, true);
}

static void run_stage(const kt_fd_scheme *scheme, const kt_fd_stage *stage, kt_fd_view v,
                      kt_fd_view out, ptrdiff_t first, ptrdiff_t end, double *work) {
  for (ptrdiff_t point = first; point < end; point += KT_FD_GROUP) {
    cursor target = in_state(scheme, out, point);
    run_any_group(
        &(site){scheme, stage, target, in_state(scheme, v, point), target, point, work, true});
  }
}

/* Copies Psi and Psi_T of one group, sets Psi_R from Psi, and adds up the squares of the first two.
 */
KT_INLINE vec finish(const kt_fd_scheme *scheme, cursor v, cursor out, ptrdiff_t first,
                     vec squares) {
  const num scale = num_splat(scheme->per_12_spacings.words);
  const bool edge = is_edge(scheme, first);
  const size_t components = scheme->modes * scheme->parts;
  for (size_t i = 0; i < KT_FD_GROUP; i += KT_LANES)
    for (size_t row = 0; row < components; row++) {
      cursor from = moved(v, row * v.component + i), to = moved(out, row * out.component + i);
      num psi = get(from, 0), pi = get(field_of(from, PI), 0);
      put(field_of(to, RHO),
          num_mul(scale, slope(scheme, edge, edge ? edge_column(scheme, first + (ptrdiff_t)i) : -1,
                               from)));
      num_store(to.values, to.plane, psi);
      num_store(field_of(to, PI).values, to.plane, pi);
      squares += vec_mac(num_lead(psi), num_lead(psi), num_lead(pi) * num_lead(pi));
    }
  return squares;
}

/* Repeats a slot at an end of a ring beyond the other end, so that stencils need not wrap around.
 */
KT_INLINE void mirror(double *ring, size_t slot, size_t planes, size_t stride) {
  if (slot != 0 && slot != KT_FD_RING_SLOTS - 1)
    return;
  const double *from = in_ring(ring, slot).values;
  double *to = slot == 0 ? in_ring(ring, KT_FD_RING_SLOTS).values : ring;
  for (size_t plane = 0; plane < planes; plane += stride)
    for (size_t i = 0; i < (size_t)KT_WORDS * KT_FD_RING_PLANE; i += KT_FD_RING_PLANE)
      for (size_t lane = 0; lane < KT_FD_GROUP; lane += KT_LANES)
        vec_store(to + plane * KT_FD_RING_PLANE + i + lane,
                  vec_load(from + plane * KT_FD_RING_PLANE + i + lane));
}

/* Edge stencils multiply the points beyond the grid by zero, so those must not be stale. */
static void clear(double *ring, size_t slot, size_t planes) {
  for (size_t plane = 0; plane < planes; plane++)
    memset(in_ring(ring, slot).values + plane * KT_FD_RING_PLANE, 0, KT_FD_GROUP * sizeof(double));
}

/* Each stage trails the one before by two groups, so that it never waits for the latest results. */
static double advance(const kt_fd_scheme *scheme, const kt_fd_stage stages[KT_FD_STAGES],
                      kt_fd_view u, kt_fd_view out, ptrdiff_t first, ptrdiff_t end, double *work) {
  enum { LAG = 2 * KT_FD_GROUP, HALO = KT_FD_STAGES * KT_FD_GROUP };
  const size_t planes = KT_FIELDS * scheme->modes * scheme->parts * KT_WORDS,
               ring_size = planes * KT_FD_RING_PLANE;
  double *forces = work + KT_FD_STAGES * ring_size;
  vec squares = vec_splat(0);
  for (ptrdiff_t lead = first - HALO; lead < end + (ptrdiff_t)KT_FD_STAGES * LAG;
       lead += KT_FD_GROUP)
    for (ptrdiff_t s = KT_FD_STAGES; s >= 0; s--) {
      ptrdiff_t point = lead - s * LAG, halo = HALO - s * KT_FD_GROUP;
      if (point < first - halo || point >= end + halo)
        continue;
      size_t slot = (size_t)(point + HALO) / KT_FD_GROUP % KT_FD_RING_SLOTS;
      double *ring = work + (size_t)s * ring_size;
      if (s == KT_FD_STAGES) {
        squares = finish(scheme, in_ring(ring - ring_size, slot), in_state(scheme, out, point),
                         point, squares);
        continue;
      }
      if (point < 0 || point >= scheme->points) {
        clear(ring, slot, planes);
      } else {
        cursor start = in_state(scheme, u, point);
        if (s == 0 || KT_WORDS > 1)
          run_stage_of(&(site){scheme, stages + s, start,
                               s == 0 ? start : in_ring(ring - ring_size, slot),
                               in_ring(ring, slot), point, forces, s < KT_FD_STAGES - 1});
        else
          run_stage_of(&(site){scheme, stages + s, start, in_ring(ring - ring_size, slot),
                               in_ring(ring, slot), point, forces, s < KT_FD_STAGES - 1});
      }
      /* Of the last stage only Psi is differentiated. */
      mirror(ring, slot, planes, s < KT_FD_STAGES - 1 ? KT_WORDS : KT_FIELDS * KT_WORDS);
    }
  return vec_total(squares);
}

const kt_fd_kernels KT_VARIANT(fd_kernels) = {KT_LANES, run_stage, advance};
