#include "stepper/finite_difference/scheme.h"

#include "background/coefficients.h"
#include "stepper/finite_difference/engine.h"

#include <math.h>

kt_fd_steps kt_fd_steps_for(const kt_state *layout, double sigma) {
  enum { SAMPLES = 32 };
  const kt_grid *grid = layout->grid;
  double fastest = 0, angular = 0, spacing = kt_big_double(grid->spacing);
  for (int i = 0; i <= SAMPLES; i++) {
    kt_speeds at =
        kt_speeds_at(grid->background, grid->radii[0] + (1 - grid->radii[0]) * i / SAMPLES);
    fastest = fmax(fastest, fmax(at.outgoing, -at.ingoing));
    angular = fmax(angular,
                   at.angular * sqrt(kt_modes_laplacian(layout->modes, layout->modes->count - 1)));
  }
  /* RK4 is stable within 2.6 of the origin; the centred stencil's top wavenumber is 1.372 / dR. */
  double limit = 2.6 / hypot(1.372 * fastest / spacing + angular, sigma / spacing);
  /* A Courant number of 0.82, in quarters of a spacing: the paper's 10 dR at a = 0.5. */
  return (kt_fd_steps){fmin(floor(4 * 0.82 / fastest) / 4 * spacing, 0.8 * limit), limit};
}

static void fill_edges(ptrdiff_t last, kt_fd_scheme *scheme) {
  static const double stencils[3][5] = {
      {-25, 48, -36, 16, -3}, {-3, -10, 18, -6, 1}, {1, -8, 0, 8, -1}};
  for (ptrdiff_t column = 0; column < KT_FD_EDGE_POINTS; column++) {
    ptrdiff_t point = column < KT_MAX_LANES ? column : column - KT_MAX_LANES + scheme->outer_edge;
    ptrdiff_t depth = KT_MIN(point, last - point), inward = point < last - point ? 1 : -1,
              behind = KT_MIN(depth, 2);
    for (ptrdiff_t j = 0; j < 5 && depth >= 0; j++)
      scheme->edges.slope[KT_FD_REACH + inward * (j - behind)][column] =
          (double)inward * stencils[behind][j];
    scheme->edges.damped[column] = depth >= 3;
  }
}

typedef struct {
  big of[KT_MAX_BAND + 1];
} factor_row;

/* Row k of A = L D L^T, from the rows one and two below it in its chain. */
static factor_row factor_next(const kt_operator *op, const big terms[KT_TERMS], int k,
                              const factor_row below[2]) {
  big near = big_mul(terms[KT_BETA], kt_operator_Y(op, k, -1)),
      pivot = big_mac(terms[KT_ALPHA], terms[KT_BETA], kt_operator_Y(op, k, 0));
  factor_row row = {0};
  if (kt_modes_band(op->modes) == 2) {
    big far = big_mul(terms[KT_BETA], kt_operator_Y(op, k, -2));
    row.of[KT_FD_FAR] = big_neg(big_mul(far, below[1].of[KT_FD_PIVOT]));
    near = big_mac(near, far, below[0].of[KT_FD_NEAR]);
    pivot = big_mac(pivot, row.of[KT_FD_FAR], far);
  }
  row.of[KT_FD_NEAR] = big_neg(big_mul(near, below[0].of[KT_FD_PIVOT]));
  row.of[KT_FD_PIVOT] = big_over(1, big_mac(pivot, row.of[KT_FD_NEAR], near));
  return row;
}

static void fill_point(const kt_operator *op, const kt_state *layout, size_t point, size_t lanes,
                       kt_fd_scheme *scheme) {
  big terms[KT_TERMS], spacings = big_times(12, layout->grid->spacing);
  size_t pack = layout->words * lanes, vector = point / lanes, lane = point % lanes,
         entries = scheme->band + 1;
  kt_operator_terms(op, kt_grid_radius(layout->grid, point), terms);
  terms[KT_RR] = big_div(terms[KT_RR], spacings);
  terms[KT_TR] = big_div(terms[KT_TR], spacings);
  for (size_t t = 0; t < scheme->terms; t++)
    kt_store(layout->precision, terms[t],
             scheme->radial + (vector * scheme->terms + t) * pack + lane, lanes);
  for (size_t chain = 0; chain < scheme->stride; chain++) {
    factor_row below[2] = {0};
    for (size_t k = chain; k < scheme->modes; k += scheme->stride) {
      factor_row row = {0};
      if (scheme->series_terms) {
        row.of[KT_FD_PIVOT] = big_over(1, terms[KT_ALPHA]);
        row.of[KT_FD_NEAR] = big_neg(big_mul(terms[KT_BETA], row.of[KT_FD_PIVOT]));
      } else {
        row = factor_next(op, terms, (int)k, below);
      }
      for (size_t i = 0; i < entries; i++)
        kt_store(layout->precision, row.of[i],
                 scheme->inverse + ((vector * scheme->modes + k) * entries + i) * pack + lane,
                 lanes);
      below[1] = below[0];
      below[0] = row;
    }
  }
}

kt_status kt_fd_scheme_build(const kt_operator *op, const kt_state *layout, size_t lanes,
                             kt_fd_scheme *scheme) {
  const kt_grid *grid = layout->grid;
  double epsilon = kt_precision_epsilon(layout->precision);
  if (op->series)
    KT_TRY(kt_operator_series_terms(op, grid->radii[0], epsilon, &scheme->series_terms));
  if (op->series && op->series->error <= epsilon)
    scheme->series_terms = 0;
  scheme->modes = (size_t)op->modes->count;
  scheme->parts = (size_t)kt_modes_parts(op->modes);
  scheme->stride = (size_t)kt_modes_stride(op->modes);
  scheme->band = (size_t)kt_modes_band(op->modes);
  scheme->points = (ptrdiff_t)((grid->points + KT_MAX_LANES - 1) / KT_MAX_LANES * KT_MAX_LANES);
  scheme->outer_edge = (ptrdiff_t)((grid->points - 3) / KT_MAX_LANES * KT_MAX_LANES);
  scheme->terms = scheme->parts == 1 ? KT_WEIGHT + 1 : KT_ONE_IM + 1;
  scheme->per_12_spacings =
      kt_scalar_of(layout->precision, big_over(1, big_times(12, grid->spacing)));
  for (int k = 0; k < op->modes->count; k++) {
    scheme->eigenvalue[k] = -kt_modes_laplacian(op->modes, k);
    for (int side = -KT_MAX_BAND; side <= KT_MAX_BAND; side++)
      scheme->Y[k][KT_MAX_BAND + side] =
          kt_scalar_of(layout->precision, kt_operator_Y(op, k, side));
    for (int side = -1; side <= 1; side++)
      scheme->X[k][1 + side] = kt_scalar_of(layout->precision, kt_operator_X(op, k, side));
  }
  fill_edges(grid->cells, scheme);
  size_t plane_doubles = (size_t)scheme->points * layout->words;
  KT_TRY(KT_NEW(scheme->radial, kt_product(plane_doubles, scheme->terms)));
  KT_TRY(KT_NEW(scheme->inverse, kt_product(plane_doubles, (scheme->band + 1) * scheme->modes)));
  for (size_t point = 0; point < grid->points; point++)
    fill_point(op, layout, point, lanes, scheme);
  return KT_OK;
}
