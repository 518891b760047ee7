#include "spectral/operator.h"

#include "background/coefficients.h"
#include "background/rays.h"
#include "spectral/gaunt.h"
#include "support/environment.h"

#include <math.h>
#include <string.h>

static kt_status fill_coupling(kt_operator *op, const kt_gaunt *gaunt) {
  const kt_modes *modes = op->modes;
  int stride = kt_modes_stride(modes);
  /* cos(theta) is sqrt(4 pi / 3) Y_1^0. */
  big scale =
      big_mul3(kt_big(-4 * modes->s), op->background->a, big_sqrt(big_div(kt_big_pi(), kt_big(3))));
  KT_TRY(KT_NEW(op->Y, 2 * (size_t)modes->count));
  op->X = op->Y + modes->count;
  for (int k = 0; k < modes->count; k++)
    for (int d = 0; d <= kt_modes_band(modes) && k + d * stride < modes->count; d++) {
      kt_harmonic own = {modes->s, kt_modes_l(modes, k), modes->m};
      int other = kt_modes_l(modes, k + d * stride);
      KT_TRY(kt_gaunt_big(gaunt, (kt_harmonic){.l = 2}, own, other, &op->Y[k].of[d]));
      if (big_is_zero(scale))
        continue;
      KT_TRY(kt_gaunt_big(gaunt, (kt_harmonic){.l = 1}, own, other, &op->X[k].of[d]));
      op->X[k].of[d] = big_mul(scale, op->X[k].of[d]);
    }
  return KT_OK;
}

static kt_status create(const kt_background *background, kt_frame frame, const kt_modes *modes,
                        const kt_gaunt *gaunt, const kt_series *series, kt_operator **op) {
  int l_max = KT_MAX(2, kt_modes_l(modes, modes->count - 1));
  big terms[KT_TERMS];
  if (gaunt && kt_gaunt_big(gaunt, (kt_harmonic){.l = l_max}, (kt_harmonic){0}, 0, terms) != KT_OK)
    return KT_FAIL_OF("gaunt", KT_ERROR_MISMATCH,
                      "the Gaunt table must reach l = %d for this mode set: %s", l_max,
                      kt_error_message());
  kt_operator *self;
  KT_TRY(KT_NEW(self, 1));
  self->background = kt_retain(background);
  self->modes = kt_retain(modes);
  self->series = kt_retain(series);
  kt_operator_terms(self, kt_big(1), terms);
  self->oblateness = big_div(terms[KT_BETA], terms[KT_WEIGHT]);
  self->frame = frame;
  kt_gaunt *table = kt_retain(gaunt);
  kt_status status = table ? KT_OK : kt_gaunt_create(l_max, &table);
  KT_THEN(status, fill_coupling(self, table));
  kt_gaunt_free(table);
  if (status == KT_OK)
    *op = self;
  else
    kt_operator_free(self);
  return status;
}

kt_status kt_operator_create(const kt_background *background, const kt_modes *modes,
                             const kt_gaunt *gaunt, const kt_series *series, kt_operator **op) {
  KT_ENTER();
  KT_OUTPUT(op);
  KT_NOT_NULL(background);
  KT_NOT_NULL(modes);
  return create(background, (kt_frame){0}, modes, gaunt, series, op);
}

kt_status kt_operator_make(const kt_equation *equation, kt_parity parity, int l_max,
                           kt_operator **op) {
  kt_modes *modes;
  KT_TRY(kt_modes_make(equation->s, equation->m, parity, l_max, &modes));
  kt_status status = create(equation->background, equation->frame, modes, NULL, NULL, op);
  kt_modes_free(modes);
  return status;
}

void kt_operator_free(kt_operator *op) {
  if (!kt_release(op))
    return;
  kt_background_free(op->background);
  kt_modes_free(op->modes);
  kt_series_free(op->series);
  kt_dealloc(op->Y);
  kt_dealloc(op);
}

kt_status kt_operator_background(const kt_operator *op, kt_background **background) {
  KT_OUTPUT(background);
  KT_NOT_NULL(op);
  *background = kt_retain(op->background);
  return KT_OK;
}

kt_status kt_operator_modes(const kt_operator *op, kt_modes **modes) {
  KT_OUTPUT(modes);
  KT_NOT_NULL(op);
  *modes = kt_retain(op->modes);
  return KT_OK;
}

/* Equation (8) with d/dvarphi = i m. */
static void collect_terms(const kt_operator *op, const big a[KT_COEFFICIENTS],
                          big terms[KT_TERMS]) {
  big m = kt_big(op->modes->m);
  terms[KT_RR] = a[KT_A_RR];
  terms[KT_TR] = a[KT_A_TR];
  terms[KT_T] = a[KT_A_T];
  terms[KT_R] = a[KT_A_R];
  terms[KT_ONE] = a[KT_A_0];
  terms[KT_WEIGHT] = a[KT_A_DELTA];
  terms[KT_R_IM] = big_mul(m, a[KT_A_RPHI]);
  terms[KT_T_IM] = big_mul(m, a[KT_A_TPHI]);
  terms[KT_ONE_IM] = big_mul(m, a[KT_A_PHI]);
  terms[KT_ALPHA] = a[KT_A_TT0];
  terms[KT_BETA] = a[KT_A_TT2];
}

static void terms_in_T(const kt_operator *op, big R, big terms[KT_TERMS]) {
  big a[KT_COEFFICIENTS];
  kt_appendix_a(op->background, R, a);
  if (op->modes->s != 0)
    kt_add_spin_weight(op->modes->s, R, a);
  collect_terms(op, a, terms);
}

/* For the time T + g(R). */
static void tilt(kt_slopes g, big terms[KT_TERMS]) {
  big RR_g = big_mul(terms[KT_RR], g.first);
  terms[KT_ALPHA] = big_sub(terms[KT_ALPHA], big_mul(big_add(RR_g, terms[KT_TR]), g.first));
  terms[KT_TR] = big_add(terms[KT_TR], big_times(2, RR_g));
  terms[KT_T] = big_mac(big_mac(terms[KT_T], terms[KT_RR], g.second), terms[KT_R], g.first);
  terms[KT_T_IM] = big_mac(terms[KT_T_IM], terms[KT_R_IM], g.first);
}

void kt_operator_terms_in_t(const kt_operator *op, big R, big terms[KT_TERMS]) {
  terms_in_T(op, R, terms);
  tilt(kt_slopes_of_t(op->background, R), terms);
}

/* In a bend the slope of g is a part of that of t - T, which runs evenly in R between 0 and 1. */
void kt_operator_terms(const kt_operator *op, big R, big terms[KT_TERMS]) {
  const big *bends = op->frame.bends;
  terms_in_T(op, R, terms);
  if (!big_less(bends[0], R) || !big_less(R, bends[3]))
    return;
  kt_slopes g = kt_slopes_of_t(op->background, R);
  bool inner = big_less(R, bends[1]);
  if (inner || big_less(bends[2], R)) {
    big none = bends[inner ? 0 : 3], rate = big_over(1, big_sub(bends[inner ? 1 : 2], none)),
        part = big_mul(rate, big_sub(R, none));
    g = (kt_slopes){big_mul(part, g.first), big_mac(big_mul(part, g.second), rate, g.first)};
  }
  tilt(g, terms);
}

static void evaluate_terms(const void *op, big R, big *values) { kt_operator_terms(op, R, values); }

void kt_operator_expand(const kt_operator *op, big R, int order, kt_taylor_series terms[KT_TERMS]) {
  kt_taylor_expand(evaluate_terms, op, KT_TERMS, R, order, terms);
}

/* The angular matrix on the chain that starts at the mode `first`. Returns its size. */
static size_t fill_chain(const kt_operator *op, cbig s, size_t first, kt_band_row *rows) {
  cbig of_Y = cbig_scale(op->oblateness, kt_cbig_mul(s, s)), of_X = {s.im, big_neg(s.re)};
  size_t n = 0;
  for (int k = (int)first; k < op->modes->count; k += kt_modes_stride(op->modes), n++) {
    for (int d = 0; d <= kt_modes_band(op->modes); d++)
      rows[n].of[d] = cbig_add(cbig_scale(op->Y[k].of[d], of_Y), cbig_scale(op->X[k].of[d], of_X));
    rows[n].of[0].re = big_plus(kt_modes_laplacian(op->modes, k), rows[n].of[0].re);
  }
  return n;
}

/* Off the real axis the values change their order. Over a stride of a Im(omega) this long, one
 * moves by far less than the distance to the next. */
static const double STRIDE = 0.05;

/* Turns the place of a value among those at Re(omega) into its place at omega. */
static kt_status follow_value(const kt_operator *op, cbig omega, size_t first, kt_band_row *rows,
                              int *place) {
  size_t count = (size_t)op->modes->count;
  int strides = (int)ceil(fabs(kt_big_double(big_mul(op->background->a, omega.im))) / STRIDE);
  cbig *values, last = cbig_real(BIG_ZERO);
  if (strides == 0)
    return KT_OK;
  KT_TRY(KT_NEW(values, count * (count + 1)));
  kt_status status = KT_OK;
  for (int i = 0; i <= strides && status == KT_OK; i++) {
    int n = (int)fill_chain(op, (cbig){big_times((double)i / strides, omega.im), big_neg(omega.re)},
                            first, rows);
    status = kt_eigen_banded(n, kt_modes_band(op->modes), rows, values, values + count);
    for (int j = 0; j < n && i > 0; j++)
      if (kt_cbig_abs(cbig_sub(values[j], last)) < kt_cbig_abs(cbig_sub(values[*place], last)))
        *place = j;
    last = values[*place];
  }
  kt_dealloc(values);
  return status;
}

kt_status kt_operator_eigenvalue(const kt_operator *op, double digits, cbig omega, int l,
                                 const big *source, cbig *value, cbig *share) {
  int mode = kt_modes_index(op->modes, l), stride = kt_modes_stride(op->modes),
      place = mode / stride;
  size_t first = (size_t)(mode % stride);
  kt_band_row *rows;
  cbig *vector = NULL;
  KT_TRY(KT_NEW(rows, (size_t)op->modes->count));
  kt_status status = follow_value(op, omega, first, rows, &place);
  size_t n = fill_chain(op, (cbig){omega.im, big_neg(omega.re)}, first, rows);
  KT_THEN(status, KT_NEW(vector, n));
  KT_THEN(status,
          kt_eigen_value((int)n, kt_modes_band(op->modes), rows, place, digits, value, vector));
  if (source)
    *share = cbig_real(BIG_ZERO);
  for (size_t i = 0; i < n && source && status == KT_OK; i++)
    *share = cbig_add(*share, cbig_scale(source[first + i * (size_t)stride], vector[i]));
  kt_dealloc(vector);
  kt_dealloc(rows);
  return status;
}

kt_status kt_operator_separate(const kt_operator *op, cbig s, cbig *values, cbig *vectors) {
  size_t count = (size_t)op->modes->count, stride = (size_t)kt_modes_stride(op->modes);
  cbig *chain_values = NULL;
  kt_band_row *rows;
  KT_TRY(KT_NEW(rows, count));
  kt_status status = KT_NEW(chain_values, count * (count + 1));
  memset(vectors, 0, count * count * sizeof *vectors);
  for (size_t first = 0; first < stride && first < count && status == KT_OK; first++) {
    cbig *chain_vectors = chain_values + count;
    size_t n = fill_chain(op, s, first, rows);
    status = kt_eigen_banded((int)n, kt_modes_band(op->modes), rows, chain_values, chain_vectors);
    for (size_t j = 0; j < n; j++) {
      values[first + j * stride] = chain_values[j];
      for (size_t i = 0; i < n; i++)
        vectors[(first + j * stride) * count + first + i * stride] = chain_vectors[j * n + i];
    }
  }
  kt_dealloc(chain_values);
  kt_dealloc(rows);
  return status;
}

kt_status kt_operator_series_terms(const kt_operator *op, double inner_edge, double tolerance,
                                   int *terms) {
  double bound, error;
  KT_TRY(kt_background_series_bound(op->background, inner_edge, &bound));
  KT_REQUIRE_OF(
      "inner_edge", bound <= 0.9,
      "inner edge R = %s is too deep: |x| reaches %.3g there, and the series allows 0 to 0.9",
      KT_NUMBER(inner_edge), bound);
  if (!op->series)
    return kt_series_length(bound, tolerance, terms, &error);
  if (bound > op->series->bound * (1 + 1e-9))
    return KT_FAIL_OF("series", KT_ERROR_MISMATCH,
                      "the series has bound = %s, but |x| reaches %s from R = %s to scri",
                      KT_NUMBER(op->series->bound), KT_NUMBER(bound), KT_NUMBER(inner_edge));
  *terms = op->series->terms;
  return KT_OK;
}

static big entry_of(const kt_operator *op, const kt_coupling_row *rows, int k, int side) {
  int row = k + KT_MIN(side, 0) * kt_modes_stride(op->modes);
  return row >= 0 ? rows[row].of[abs(side)] : BIG_ZERO;
}

big kt_operator_Y(const kt_operator *op, int k, int side) { return entry_of(op, op->Y, k, side); }

big kt_operator_X(const kt_operator *op, int k, int side) { return entry_of(op, op->X, k, side); }

/* Replaces a column, of one number for each mode, by Y times it. */
static void couple(const kt_operator *op, big *column) {
  int stride = kt_modes_stride(op->modes), band = kt_modes_band(op->modes);
  big replaced[2] = {BIG_ZERO, BIG_ZERO}; /* No coupled mode is further below. */
  for (int k = 0; k < op->modes->count; k++) {
    big sum = BIG_ZERO;
    for (int side = -band; side <= band; side++) {
      int other = k + side * stride;
      if (other >= 0 && other < op->modes->count)
        sum = big_mac(sum, kt_operator_Y(op, k, side),
                      side < 0 ? replaced[other % 2] : column[other]);
    }
    replaced[k % 2] = column[k];
    column[k] = sum;
  }
}

/* With x = BETA Y / ALPHA, writes ALPHA (1 + x), or the series for its inverse, by Horner. */
static kt_status write_matrix(const kt_operator *op, double R, bool inverse, double *matrix,
                              size_t count) {
  KT_NOT_NULL(op);
  KT_NOT_NULL(matrix);
  size_t size = (size_t)op->modes->count;
  KT_TRY(kt_check_count(count, size * size));
  big radius = kt_background_radius(op->background, R), terms[KT_TERMS], *column;
  R = kt_big_double(radius);
  KT_TRY(kt_check_radius(op->background, "R", R,
                         fmax(kt_big_double(op->background->R_minus), 1e-100)));
  int length = 2;
  if (inverse)
    KT_TRY(kt_operator_series_terms(op, fmin(R, kt_big_double(op->background->R_plus)), 1e-18,
                                    &length));
  kt_operator_terms(op, radius, terms);
  big ratio = big_times(inverse ? -1 : 1, big_div(terms[KT_BETA], terms[KT_ALPHA]));
  big scale = inverse ? big_over(1, terms[KT_ALPHA]) : terms[KT_ALPHA];
  KT_TRY(KT_NEW(column, size));
  for (size_t j = 0; j < size; j++) {
    memset(column, 0, size * sizeof *column);
    for (int n = 0; n < length; n++) {
      couple(op, column);
      for (size_t k = 0; k < size; k++)
        column[k] = big_mac(k == j ? scale : BIG_ZERO, ratio, column[k]);
    }
    for (size_t k = 0; k < size; k++)
      matrix[k * size + j] = kt_big_double(column[k]);
  }
  kt_dealloc(column);
  return KT_OK;
}

kt_status kt_operator_matrix(const kt_operator *op, double R, double *matrix, size_t count) {
  KT_ENTER();
  return write_matrix(op, R, false, matrix, count);
}

kt_status kt_operator_inverse(const kt_operator *op, double R, double *matrix, size_t count) {
  KT_ENTER();
  return write_matrix(op, R, true, matrix, count);
}
