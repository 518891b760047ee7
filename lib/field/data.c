#include "field/data.h"

#include "background/background.h"
#include "support/environment.h"

#include <float.h>
#include <kerrtail/grid.h>
#include <kerrtail/modes.h>
#include <math.h>

static kt_status create(const kt_term *terms, size_t count, kt_data **data) {
  kt_data *self;
  KT_TRY(KT_NEW(self, 1));
  kt_status status = kt_data_add(self, &(kt_data){count, (kt_term *)terms});
  if (status == KT_OK)
    *data = self;
  else
    kt_data_free(self);
  return status;
}

kt_status kt_data_copy(const kt_data *data, kt_data **copy) {
  return create(data->terms, data->count, copy);
}

bool kt_term_has_bump(const kt_term *term) {
  return term->type != 0 && term->type != 3 && term->type != 4;
}

double kt_term_bump_spacing(const kt_term *term) {
  double deviation =
      sqrt(pow(term->width, 3) / 32); /* Of the Gaussian that a narrow one resembles. */
  return fmin(1.5 * deviation, term->width / 6);
}

static void place_bump(kt_term *term, double centre, double width) {
  term->centre = centre;
  term->width = width;
  term->R_min = fmax(centre - width / 2, 0);
  term->R_max = fmin(centre + width / 2, 1);
}

kt_status kt_data_create(int type, int lprime, kt_data **data) {
  KT_ENTER();
  KT_OUTPUT(data);
  KT_CHECK_INT("data type", type, 1, 8);
  KT_CHECK_INT("lprime", lprime, 0, KT_MAX_L);
  kt_term term = {.type = type, .l = lprime, .amplitude = {1, 0}, .R_max = 1};
  if (kt_term_has_bump(&term))
    place_bump(&term, type <= 2 ? 0.7 : 0.9, type <= 2 ? 0.1 : 0.4);
  return create(&term, 1, data);
}

static kt_status own_term(int lprime, double R_min, double R_max, kt_term *term) {
  KT_CHECK_INT("lprime", lprime, 0, KT_MAX_L);
  KT_REQUIRE(R_min >= 0 && R_min < R_max && R_max <= 1 + 2 * DBL_EPSILON,
             "data from R = %s to %s must cover an interval within 0 to 1", KT_NUMBER(R_min),
             KT_NUMBER(R_max));
  *term = (kt_term){.l = lprime, .amplitude = {1, 0}, .R_min = R_min, .R_max = fmin(R_max, 1)};
  return KT_OK;
}

kt_status kt_data_create_from_callback(int lprime, double R_min, double R_max,
                                       kt_data_callback callback, void *user, kt_data **data) {
  KT_ENTER();
  KT_OUTPUT(data);
  KT_NOT_NULL(callback);
  kt_term term;
  KT_TRY(own_term(lprime, R_min, R_max, &term));
  term.callback = callback;
  term.user = user;
  return create(&term, 1, data);
}

kt_status kt_data_create_from_arrays(int lprime, const double *R, const double *psi_re,
                                     const double *psi_im, const double *psi_T_re,
                                     const double *psi_T_im, size_t count, kt_data **data) {
  KT_ENTER();
  KT_OUTPUT(data);
  KT_NOT_NULL(R);
  KT_CHECK_INT("count", count, 2, KT_MAX_CELLS + 1);
  KT_TRY(kt_check_increasing("R", R, count));
  const double *columns[KT_SAMPLE_COLUMNS] = {R, psi_re, psi_im, psi_T_re, psi_T_im};
  const char *names[KT_SAMPLE_COLUMNS] = {"R", "psi_re", "psi_im", "psi_T_re", "psi_T_im"};
  for (int c = 0; c < KT_SAMPLE_COLUMNS; c++)
    KT_TRY(kt_check_all_finite(names[c], columns[c], count));
  kt_term term;
  KT_TRY(own_term(lprime, R[0], R[count - 1], &term));
  KT_TRY(kt_samples_create(columns, count, &term.samples));
  kt_status status = create(&term, 1, data);
  kt_samples_free(term.samples);
  return status;
}

void kt_data_free(kt_data *data) {
  if (!data)
    return;
  for (size_t i = 0; i < data->count; i++)
    kt_samples_free(data->terms[i].samples);
  kt_dealloc(data->terms);
  kt_dealloc(data);
}

static kt_status check_single(const kt_data *data) {
  KT_NOT_NULL(data);
  KT_REQUIRE(data->count == 1, "the data are a sum of %zu terms; adjust each term before adding it",
             data->count);
  return KT_OK;
}

static kt_status check_bump(const kt_data *data) {
  KT_TRY(check_single(data));
  KT_REQUIRE(kt_term_has_bump(data->terms),
             "data of type %d have no bump to centre or widen; types 1, 2 and 5 to 8 have one",
             data->terms->type);
  return KT_OK;
}

kt_status kt_data_bump(const kt_data *data, double *centre, double *width) {
  KT_TRY(check_bump(data));
  KT_NOT_NULL(centre);
  KT_NOT_NULL(width);
  *centre = data->terms->centre;
  *width = data->terms->width;
  return KT_OK;
}

kt_status kt_data_set_bump(kt_data *data, double centre, double width) {
  KT_ENTER();
  KT_TRY(check_bump(data));
  kt_term *term = data->terms;
  KT_TRY(kt_check_radius(NULL, "bump centre", centre, 0));
  KT_TRY(kt_check_real("bump width", width, 1e-6, 2));
  KT_REQUIRE(term->type > 2 || centre + width / 2 <= 1 + DBL_EPSILON,
             "bump centre = %s and width = %s pass scri; types 1 and 2 need centre + width/2 <= 1",
             KT_NUMBER(centre), KT_NUMBER(width));
  place_bump(term, centre, width);
  return KT_OK;
}

kt_status kt_data_set_amplitude(kt_data *data, double re, double im) {
  KT_ENTER();
  KT_TRY(check_single(data));
  KT_TRY(kt_check_real("amplitude", re, -1e100, 1e100));
  KT_TRY(kt_check_real("imaginary amplitude", im, -1e100, 1e100));
  data->terms->amplitude[0] = re;
  data->terms->amplitude[1] = im;
  return KT_OK;
}

kt_status kt_data_add(kt_data *data, const kt_data *term) {
  KT_NOT_NULL(data);
  KT_NOT_NULL(term);
  size_t added = term->count;
  kt_term *terms = kt_grow(data->terms, data->count, data->count + added, sizeof *terms);
  if (!terms)
    return KT_ERROR_MEMORY;
  data->terms = terms;
  for (size_t i = 0; i < added; i++) {
    terms[data->count + i] = term->terms[i];
    kt_retain(term->terms[i].samples);
  }
  data->count += added;
  return KT_OK;
}

kt_data_modes kt_data_modes_of(const kt_data *data) {
  kt_data_modes modes = {KT_MAX_L, 0, false, false};
  for (size_t i = 0; i < data->count; i++) {
    int l = data->terms[i].l;
    modes.l_min = KT_MIN(modes.l_min, l);
    modes.l_max = KT_MAX(modes.l_max, l);
    *(l % 2 ? &modes.odd : &modes.even) = true;
  }
  return modes;
}

/* The paper's bump. Its exponent, 4/w - 1/(w/2 + y) - 1/(w/2 - y), is written as one fraction. */
static big bump(const kt_term *term, big R, bool rough) {
  big width = rough ? kt_big(term->width) : kt_big_parameter(term->width);
  big y2 = big_square(big_sub(R, rough ? kt_big(term->centre) : kt_big_parameter(term->centre)));
  big room = big_sub(big_square(big_times(0.5, width)), y2);
  if (!big_less(BIG_ZERO, room))
    return BIG_ZERO;
  big exponent = big_div(big_times(-4, y2), big_mul(width, room));
  double estimate = kt_big_double(exponent);
  return estimate < -600 ? BIG_ZERO : rough ? kt_big(exp(estimate)) : kt_big_exp(exponent);
}

static big paper_profile(const kt_term *term, big R, bool rough) {
  if (!kt_term_has_bump(term))
    return kt_big(1);
  big shape = bump(term, R, rough), x = big_minus(1, R);
  if (big_is_zero(shape) || big_is_zero(x))
    return BIG_ZERO;
  if (term->type <= 2)
    return big_div(big_mul3(kt_big(2), R, shape), big_mul(x, big_plus(1, R)));
  return big_mul(term->type <= 6 ? x : big_square(x), shape);
}

static kt_status own_profile(const kt_term *term, double R, kt_value_kind kind, double value[4]) {
  if (R < term->R_min - DBL_EPSILON || R > term->R_max + DBL_EPSILON)
    return KT_OK;
  if (term->samples) {
    if (kind != KT_VALUE_AS_GIVEN || !kt_samples_find(term->samples, R, value))
      kt_spline_value(&term->samples->spline, R, value);
    return KT_OK;
  }
  int code = term->callback(fmin(fmax(R, term->R_min), term->R_max), value, value + 2, term->user);
  if (code != 0)
    return KT_FAIL(KT_ERROR_CALLBACK, "the data callback returned %d at R = %s; 0 means success",
                   code, KT_NUMBER(R));
  for (int i = 0; i < 4; i++)
    if (!isfinite(value[i]))
      return KT_FAIL(KT_ERROR_CALLBACK,
                     "the data callback gave %s at R = %s; values must be finite",
                     KT_NUMBER(value[i]), KT_NUMBER(R));
  return KT_OK;
}

kt_status kt_term_value(const kt_term *term, big R, kt_value_kind kind, cbig value[2]) {
  double own[4] = {0};
  if (term->type == 0)
    KT_TRY(own_profile(term, kt_big_double(R), kind, own));
  value[0] = (cbig){kt_big(own[0]), kt_big(own[1])};
  value[1] = (cbig){kt_big(own[2]), kt_big(own[3])};
  if (term->type != 0)
    value[term->type % 2].re = paper_profile(term, R, kind == KT_VALUE_ROUGH);
  if (term->amplitude[0] != 1 || term->amplitude[1] != 0) {
    cbig amplitude = {kt_big_parameter(term->amplitude[0]), kt_big_parameter(term->amplitude[1])};
    value[0] = kt_cbig_mul(amplitude, value[0]);
    value[1] = kt_cbig_mul(amplitude, value[1]);
  }
  return KT_OK;
}
