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

enum { VECTORS = KT_FD_GROUP / KT_LANES };

/* Short loops are unrolled where the body is small too. */
#if KT_WORDS == 1 && KT_LANES >= 4
#define UNROLL_IF_SMALL _Pragma("GCC unroll 2")
#else
#define UNROLL_IF_SMALL _Pragma("GCC unroll 1")
#endif

/* One stage at one group of points: out = u + tau L v. Pi is Psi_T, and Rho is Psi_R. */
typedef struct {
  const kt_fd_scheme *scheme;
  const kt_fd_stage *stage;
  cursor u, v, out; /* At the first component. */
  ptrdiff_t point;
  double *forces; /* Two packs for each component and vector. */
} site;

/* The kinds of site, for which the compiler makes separate code. */
typedef struct {
  bool complex_field;
  bool with_rho; /* Rho is evolved, as the paper has it. */
  bool inside;   /* No stencil is one-sided. */
  bool plain;    /* A is solved for, and there is no source. */
  bool wide;     /* There is a spin weight: the band is 2, and X is not zero. */
} variety;

typedef struct {
  num tau, tau_slope, tau_sigma, per_12_spacings;
  const double *radial;
} factors;

KT_INLINE bool is_edge(const kt_fd_scheme *scheme, ptrdiff_t point) {
  return point < KT_FD_GROUP || point >= scheme->outer_edge;
}

/* Away from the edges the derivative commutes with the dissipation, so Rho stays the derivative of
 * Psi at every stage, and need not be evolved. Its own derivative comes from the stencil applied
 * twice. Differences from the centre keep the rounding of that as small as Rho's was. */
typedef struct {
  num second, sixth;
} even_differences;

KT_INLINE even_differences differences_of(cursor u) {
  num centre = get(u, 0);
  num one = num_add(num_sub(get(u, -1), centre), num_sub(get(u, 1), centre)),
      two = num_add(num_sub(get(u, -2), centre), num_sub(get(u, 2), centre)),
      three = num_add(num_sub(get(u, -3), centre), num_sub(get(u, 3), centre)),
      four = num_add(num_sub(get(u, -4), centre), num_sub(get(u, 4), centre));
  return (even_differences){
      num_mac_exact(four, vec_splat(16), num_mac_exact(num_sub(one, three), vec_splat(4), two)),
      num_mac_vec(num_mac_vec(three, vec_splat(-6), two), vec_splat(15), one)};
}

/* X Psi_T of one mode, in the real part that `pi` is at. */
KT_INLINE num mixed_rate(const kt_fd_scheme *scheme, size_t mode, cursor pi) {
  const kt_scalar *X = scheme->X[mode];
  num sum = num_mul(num_splat(X[1].words), get(pi, 0));
  if (mode > 0)
    sum = num_mac(sum, num_splat(X[0].words), num_load(pi.values - 2 * pi.component, pi.plane));
  if (mode + 1 < scheme->modes)
    sum = num_mac(sum, num_splat(X[2].words), num_load(pi.values + 2 * pi.component, pi.plane));
  return sum;
}

/* Everything for one component and vector but the inverse of A. Returns what that is to act on. */
KT_INLINE num sweep(const site *at, variety kind, factors by, size_t row, size_t vector) {
  const kt_fd_scheme *scheme = at->scheme;
  const size_t shift = vector * KT_LANES;
  const double *c =
      by.radial + vector * (kind.complex_field ? KT_ONE_IM + 1 : KT_WEIGHT + 1) * PACK;
  const bool edge = !kind.inside && is_edge(scheme, at->point);
  const ptrdiff_t column = edge ? edge_column(scheme, at->point + (ptrdiff_t)shift) : -1;
  cursor u = moved(at->u, row * at->u.component + shift),
         out = moved(at->out, row * at->out.component + shift);
  cursor psi = moved(at->v, row * at->v.component + shift), pi = field_of(psi, PI),
         rho = field_of(psi, RHO);
  cursor partner = moved(at->v, (row ^ kind.complex_field) * at->v.component + shift);
  if (edge)
    by.tau_sigma = num_mac_vec(num_zero(), vec_load(scheme->edges.damped + column), by.tau_sigma);
  num potential = num_mac_vec(pack_load(c, KT_ONE),
                              vec_splat(scheme->eigenvalue[kind.complex_field ? row / 2 : row]),
                              pack_load(c, KT_WEIGHT));
  num pi_R = slope(scheme, edge, column, pi), damping, radial, turning = num_zero();
  num force = num_mac(num_mul(potential, get(psi, 0)), pack_load(c, KT_T), get(pi, 0));
  num new_pi = num_mac(get(field_of(u, PI), 0), by.tau_sigma, sixth(pi));
  force = num_mac(force, pack_load(c, KT_TR), pi_R);
  if (kind.with_rho) {
    damping = sixth(psi);
    radial = num_mac(num_mul(pack_load(c, KT_R), get(rho, 0)), pack_load(c, KT_RR),
                     slope(scheme, edge, column, rho));
    force = num_add(force, radial);
    turning = kind.complex_field ? get(field_of(partner, RHO), 0) : turning;
    put(field_of(out, RHO),
        num_mac(num_mac(get(field_of(u, RHO), 0), by.tau_slope, pi_R), by.tau_sigma, sixth(rho)));
  } else {
    even_differences of_psi = differences_of(psi);
    damping = of_psi.sixth;
    radial = num_mac(num_mul(pack_load(c, KT_R), slope(scheme, false, -1, psi)),
                     pack_load(c, KT_RR), of_psi.second);
    force = num_mac(force, by.per_12_spacings, radial);
    turning = kind.complex_field ? num_mul(by.per_12_spacings, slope(scheme, false, -1, partner))
                                 : turning;
  }
  if (kind.complex_field) {
    turning =
        num_mac(num_mul(pack_load(c, KT_R_IM), turning), pack_load(c, KT_ONE_IM), get(partner, 0));
    turning = num_mac(turning, pack_load(c, KT_T_IM), get(field_of(partner, PI), 0));
    if (kind.wide)
      turning = num_mac(turning, pack_load(c, KT_WEIGHT),
                        mixed_rate(scheme, row / 2, field_of(partner, PI)));
    force = num_mac_exact(force, vec_splat(row % 2 ? 1 : -1), turning);
  }
  put(out, num_mac(num_mac(get(u, 0), by.tau, get(pi, 0)), by.tau_sigma, damping));
  num_store(field_of(out, PI).values, out.plane, new_pi);
  return force;
}

KT_INLINE const double *inverse_at(const kt_fd_scheme *scheme, ptrdiff_t point, size_t entries) {
  return scheme->inverse + (size_t)point / KT_LANES * scheme->modes * entries * PACK;
}

/* Replaces each force of a chain by (1 - x + x^2 - ...) times it, by Horner's rule. */
static void sum_series(const kt_fd_scheme *scheme, ptrdiff_t point, size_t chain, double *forces) {
  size_t components = scheme->modes * scheme->parts, step = scheme->stride * scheme->parts;
  double *given = forces + components * PACK;
  memcpy(given, forces, components * PACK * sizeof *given);
  for (int term = 1; term < scheme->series_terms; term++) {
    num below = num_zero(), far_below = below;
    for (size_t row = chain; row < components; row += step) {
      const kt_scalar *Y = scheme->Y[row / scheme->parts] + KT_MAX_BAND;
      num own = pack_load(forces, row),
          mixed = num_mac(num_mul(num_splat(Y[-1].words), below), num_splat(Y[0].words), own);
      for (size_t d = 1; d <= scheme->band && row + d * step < components; d++)
        mixed = num_mac(mixed, num_splat(Y[d].words), pack_load(forces, row + d * step));
      if (scheme->band == 2)
        mixed = num_mac(mixed, num_splat(Y[-2].words), far_below);
      pack_store(forces, row,
                 num_tidy(num_mac(
                     pack_load(given, row),
                     pack_load(inverse_at(scheme, point, scheme->band + 1), KT_FD_NEAR), mixed)));
      far_below = below;
      below = own;
    }
  }
}

/* A couples the components in chains, of one real part each. Each is eliminated
 * forward as it is swept, and then substituted back. */
KT_INLINE void run_site(const site *at, variety kind) {
  const kt_fd_scheme *scheme = at->scheme;
  const kt_fd_stage *stage = at->stage;
  const size_t parts = kind.complex_field ? 2 : 1, components = scheme->modes * parts,
               step = scheme->stride * parts;
  const size_t entries = kind.wide ? 3 : 2;
  const size_t pivots = entries * scheme->modes, spacing = 2 * components; /* For each vector. */
  const double *inverse = inverse_at(scheme, at->point, entries),
               *source = kind.plain ? NULL : stage->source;
  const bool solve = kind.plain || scheme->series_terms == 0;
  const factors by = {num_splat(stage->tau.words), num_splat(stage->tau_slope.words),
                      num_splat(stage->tau_sigma.words), num_splat(scheme->per_12_spacings.words),
                      scheme->radial + (size_t)at->point / KT_LANES * scheme->terms * PACK};
  for (size_t chain = 0; chain < step && chain < components; chain++) {
    num carried[VECTORS];
    size_t row = chain;
    UNROLL_IF_SMALL for (size_t i = 0; i < VECTORS; i++) carried[i] = num_zero();
    for (; row < components; row += step)
      UNROLL_IF_SMALL for (size_t i = 0; i < VECTORS; i++) {
        num force = sweep(at, kind, by, row, i);
        if (source)
          force = num_add(force, num_of(vec_load(source + row * stage->source_plane + at->point +
                                                 i * KT_LANES)));
        const double *own = inverse + (i * pivots + row / parts * entries) * PACK;
        if (kind.wide && solve && row >= 2 * step)
          force = num_mac(force, pack_load(own, KT_FD_FAR),
                          pack_load(at->forces, i * spacing + row - 2 * step));
        carried[i] = solve ? num_mac(force, pack_load(own, KT_FD_NEAR), carried[i]) : force;
        pack_store(at->forces, i * spacing + row, carried[i]);
      }
    for (size_t i = 0; i < VECTORS && !solve; i++)
      sum_series(scheme, at->point + (ptrdiff_t)(i * KT_LANES), chain,
                 at->forces + i * spacing * PACK);
    /* The top of a chain has nothing above it: any multiplier will do for that zero. */
    UNROLL_IF_SMALL for (size_t i = 0; i < VECTORS; i++) carried[i] = num_zero();
    const double *above = inverse + chain / parts * entries * PACK;
    while (row > chain) {
      row -= step;
      const double *own = inverse + row / parts * entries * PACK;
      UNROLL_IF_SMALL for (size_t i = 0; i < VECTORS; i++) {
        num x = num_mul(pack_load(own, i * pivots + KT_FD_PIVOT),
                        pack_load(at->forces, i * spacing + row));
        if (kind.wide && solve && row + 2 * step < components)
          x = num_mac(x, pack_load(own, i * pivots + 2 * entries + KT_FD_FAR),
                      pack_load(at->forces, i * spacing + row + 2 * step));
        carried[i] = solve ? num_mac(x, pack_load(above, i * pivots + KT_FD_NEAR), carried[i]) : x;
        if (kind.wide)
          pack_store(at->forces, i * spacing + row, carried[i]);
        cursor pi = field_of(moved(at->out, row * at->out.component + i * KT_LANES), PI);
        put(pi, num_mac(get(pi, 0), by.tau, carried[i]));
      }
      above = own;
    }
  }
}

static __attribute__((noinline)) void run_any_site(site at, bool with_rho) {
  run_site(&at, (variety){at.scheme->parts == 2, with_rho, !with_rho, false, at.scheme->band == 2});
}

/* Apart, so that the scalar field's loop stays small. */
static __attribute__((noinline)) void run_wide_site(site at) {
  run_site(&at, (variety){true, false, true, true, true});
}

/* Only the fast precisions gain from copies with their variety fixed. */
KT_INLINE void run_interior_site(const site *at) {
  const kt_fd_scheme *scheme = at->scheme;
  if (KT_WORDS > 2 || scheme->series_terms || at->stage->source)
    run_any_site(*at, false);
  else if (scheme->band == 2)
    run_wide_site(*at);
  else if (scheme->parts == 2)
    run_site(at, (variety){true, false, true, true, false});
  else
    run_site(at, (variety){false, false, true, true, false});
}

static __attribute__((noinline)) void run_outer_site(site at) {
  if (KT_WORDS > 1 || is_edge(at.scheme, at.point) || at.scheme->series_terms || at.stage->source ||
      at.scheme->band == 2)
    run_any_site(at, true);
  else if (at.scheme->parts == 2)
    run_site(&at, (variety){true, true, true, true, false});
  else
    run_site(&at, (variety){false, true, true, true, false});
}

static void run_stage(const kt_fd_scheme *scheme, const kt_fd_stage *stage, kt_fd_view v,
                      kt_fd_view out, ptrdiff_t first, ptrdiff_t end, double *work) {
  for (ptrdiff_t point = first; point < end; point += KT_FD_GROUP) {
    cursor target = in_state(scheme, out, point);
    run_outer_site((site){scheme, stage, target, in_state(scheme, v, point), target, point, work});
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
KT_INLINE void mirror(double *ring, size_t slot, size_t components, size_t fields) {
  if (slot != 0 && slot != KT_FD_RING_SLOTS - 1)
    return;
  cursor from = in_ring(ring, slot);
  double *to = slot == 0 ? in_ring(ring, KT_FD_RING_SLOTS).values : ring;
  for (size_t row = 0; row < components * from.component; row += from.component)
    for (size_t plane = row; plane < row + fields * from.field; plane += from.plane)
      UNROLL_IF_SMALL for (size_t lane = 0; lane < KT_FD_GROUP; lane += KT_LANES)
          vec_store(to + plane + lane, vec_load(from.values + plane + lane));
}

/* Edge stencils multiply the points beyond the grid by zero, so those must not be stale. */
static void clear(double *ring, size_t slot, size_t planes) {
  for (size_t plane = 0; plane < planes; plane++)
    memset(in_ring(ring, slot).values + plane * KT_FD_RING_PLANE, 0, KT_FD_GROUP * sizeof(double));
}

/* The edges part Rho from the derivative of Psi within two groups of them by the last stage. Each
 * stage before that evolves Rho one group further in, for the next one's stencils. */
KT_INLINE bool evolves_rho(const kt_fd_scheme *scheme, ptrdiff_t stage, ptrdiff_t point) {
  ptrdiff_t depth = (KT_FD_STAGES + 1 - stage) * KT_FD_GROUP;
  return point < depth || point >= scheme->outer_edge - depth;
}

/* A tile's step. Each stage trails the one before by two groups, so that it never waits for the
 * latest results, and is needed one group less far beyond the tile. */
enum { LAG = 2 * KT_FD_GROUP, HALO = KT_FD_STAGES * KT_FD_GROUP };

typedef struct {
  const kt_fd_scheme *scheme;
  const kt_fd_stage *stages;
  kt_fd_view u;
  double *rings, *forces;
  size_t components, ring_size;
} tile;

KT_INLINE size_t slot_of(ptrdiff_t point) {
  return (size_t)(point + HALO) / KT_FD_GROUP % KT_FD_RING_SLOTS;
}

KT_INLINE void run_interior(const tile *self, ptrdiff_t s, ptrdiff_t point) {
  double *ring = self->rings + (size_t)s * self->ring_size;
  size_t slot = slot_of(point);
  cursor start = in_state(self->scheme, self->u, point), target = in_ring(ring, slot);
  /* Apart, so that in double the rings' strides are constants. */
  if (s == 0 || KT_WORDS > 1)
    run_interior_site(&(site){self->scheme, self->stages + s, start,
                              s == 0 ? start : in_ring(ring - self->ring_size, slot), target, point,
                              self->forces});
  else
    run_interior_site(&(site){self->scheme, self->stages + s, start,
                              in_ring(ring - self->ring_size, slot), target, point, self->forces});
  mirror(ring, slot, self->components, 2);
}

static __attribute__((noinline)) void run_near_edge(const tile *self, ptrdiff_t s,
                                                    ptrdiff_t point) {
  double *ring = self->rings + (size_t)s * self->ring_size;
  size_t slot = slot_of(point);
  if (point < 0 || point >= self->scheme->points) {
    clear(ring, slot, KT_FIELDS * self->components * KT_WORDS);
  } else {
    cursor start = in_state(self->scheme, self->u, point);
    run_outer_site((site){self->scheme, self->stages + s, start,
                          s == 0 ? start : in_ring(ring - self->ring_size, slot),
                          in_ring(ring, slot), point, self->forces});
  }
  mirror(ring, slot, self->components, KT_FIELDS);
}

static double advance(const kt_fd_scheme *scheme, const kt_fd_stage stages[KT_FD_STAGES],
                      kt_fd_view u, kt_fd_view out, ptrdiff_t first, ptrdiff_t end, double *work) {
  const size_t components = scheme->modes * scheme->parts,
               ring_size = KT_FIELDS * components * KT_WORDS * KT_FD_RING_PLANE;
  const tile self = {scheme,     stages,   u, work, work + KT_FD_STAGES * ring_size,
                     components, ring_size};
  const ptrdiff_t trail = (ptrdiff_t)KT_FD_STAGES * LAG, outer_edge = scheme->outer_edge;
  vec squares = vec_splat(0);
  for (ptrdiff_t lead = first - HALO; lead < end + trail; lead += KT_FD_GROUP) {
    bool steady =
        lead - trail >= KT_MAX(first, LAG) && lead < KT_MIN(end, outer_edge - HALO - KT_FD_GROUP);
    if (lead - trail >= first)
      squares = finish(scheme, in_ring(self.forces - ring_size, slot_of(lead - trail)),
                       in_state(scheme, out, lead - trail), lead - trail, squares);
    for (ptrdiff_t s = KT_FD_STAGES - 1; s >= 0; s--) {
      ptrdiff_t point = lead - s * LAG, halo = HALO - s * KT_FD_GROUP;
      if (!steady && (point < first - halo || point >= end + halo))
        continue;
      if (!steady && evolves_rho(scheme, s, point))
        run_near_edge(&self, s, point);
      else
        run_interior(&self, s, point);
    }
  }
  return vec_total(squares);
}

const kt_fd_kernels KT_VARIANT(fd_kernels) = {KT_LANES, run_stage, advance};
