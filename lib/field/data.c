#include "field/data.h"

#include "field/gaussian.h"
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

kt_status kt_data_create_empty(kt_data **data) { return KT_NEW(*data, 1); }

kt_status kt_data_copy(const kt_data *data, kt_data **copy) {
  return create(data->terms, data->count, copy);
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
  KT_CHECK_INT_AS("type", "data type", type, 1, 8);
  KT_CHECK_INT("lprime", lprime, 0, KT_MAX_L);
  kt_term term = {.type = type, .l = lprime, .amplitude = {1, 0}, .R_max = 1};
  if (kt_term_has_bump(&term))
    place_bump(&term, type <= 2 ? 0.7 : 0.9, type <= 2 ? 0.1 : 0.4);
  return create(&term, 1, data);
}

/* Of the centre. R could not tell the points of a narrower Gaussian apart. */
static const double NARROWEST = 1e-6;

kt_status kt_data_create_tortoise_gaussian(int lprime, double rstar, double width, kt_data **data) {
  KT_ENTER();
  KT_OUTPUT(data);
  KT_CHECK_INT("lprime", lprime, 0, KT_MAX_L);
  KT_TRY(kt_blame("centre", kt_check_real("centre rstar", rstar, -1e300, 1e300)));
  KT_TRY(kt_check_real("width", width, fmax(NARROWEST * fabs(rstar), 1e-300), 1e300));
  kt_term term = {.type = KT_TYPE_GAUSSIAN,
                  .l = lprime,
                  .centre = rstar,
                  .width = width,
                  .in_tortoise = true,
                  .amplitude = {1, 0}};
  return create(&term, 1, data);
}

kt_status kt_data_create_gaussian(int lprime, double r, double width, kt_data **data) {
  KT_ENTER();
  KT_OUTPUT(data);
  KT_CHECK_INT("lprime", lprime, 0, KT_MAX_L);
  KT_TRY(kt_blame("centre", kt_check_real("centre r", r, 1e-300, 1e300)));
  KT_TRY(kt_check_real("width", width, NARROWEST * r, 1e300));
  kt_term term = {.type = KT_TYPE_GAUSSIAN,
                  .l = lprime,
                  .centre = r,
                  .width = width,
                  .amplitude = {1, 0},
                  .r_min = fmax(r - KT_GAUSSIAN_REACH * width, 0),
                  .r_max = r + KT_GAUSSIAN_REACH * width};
  return create(&term, 1, data);
}

static kt_status own_term(int lprime, double R_min, double R_max, kt_term *term) {
  KT_CHECK_INT("lprime", lprime, 0, KT_MAX_L);
  KT_REQUIRE_OF(R_min >= 0 && R_min < 1 ? "R_max" : "R_min",
                R_min >= 0 && R_min < R_max && R_max <= 1 + 2 * DBL_EPSILON,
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

kt_status kt_data_create_sampled(int lprime, bool in_r,
                                 const double *const columns[KT_SAMPLE_COLUMNS], size_t count,
                                 kt_data **data) {
  const double *radii = columns[0];
  KT_CHECK_INT("count", count, 2, KT_MAX_CELLS + 1);
  KT_TRY(kt_check_increasing("R", radii, count));
  const char *names[KT_SAMPLE_COLUMNS] = {"R", "psi_re", "psi_im", "psi_T_re", "psi_T_im"};
  for (int c = 0; c < KT_SAMPLE_COLUMNS; c++)
    KT_TRY(kt_check_all_finite(names[c], columns[c], count));
  kt_term term;
  KT_TRY(own_term(lprime, in_r ? 0 : radii[0], in_r ? 1 : radii[count - 1], &term));
  term.r_min = in_r ? radii[0] : 0;
  term.r_max = in_r ? radii[count - 1] : 0;
  KT_TRY(kt_samples_create(columns, count, &term.samples));
  kt_status status = create(&term, 1, data);
  kt_samples_free(term.samples);
  return status;
}

kt_status kt_data_create_from_arrays(int lprime, const double *R, const double *psi_re,
                                     const double *psi_im, const double *psi_T_re,
                                     const double *psi_T_im, size_t count, kt_data **data) {
  KT_ENTER();
  KT_OUTPUT(data);
  KT_NOT_NULL(R);
  return kt_data_create_sampled(
      lprime, false, (const double *[]){R, psi_re, psi_im, psi_T_re, psi_T_im}, count, data);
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
  KT_REQUIRE_OF("centre", data->terms->type != KT_TYPE_GAUSSIAN,
                "a Gaussian has no bump in R; its centre and width are given when it is made");
  KT_REQUIRE_OF("centre", kt_term_has_bump(data->terms),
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
  KT_TRY(kt_blame("width", kt_check_real("bump width", width, 1e-6, 2)));
  KT_REQUIRE_OF(
      "centre", term->type > 2 || centre + width / 2 <= 1 + DBL_EPSILON,
      "bump centre = %s and width = %s pass scri; types 1 and 2 need centre + width/2 <= 1",
      KT_NUMBER(centre), KT_NUMBER(width));
  place_bump(term, centre, width);
  return KT_OK;
}

kt_status kt_data_set_packet(kt_data *data, kt_direction direction, double frequency) {
  /* Radians in one width. No grid would hold more. */
  static const double MOST_PHASE = 1e4;
  KT_ENTER();
  KT_TRY(check_single(data));
  kt_term *term = data->terms;
  KT_REQUIRE_OF("direction", term->type == KT_TYPE_GAUSSIAN,
                "direction and frequency belong to a Gaussian, not to data of type %d", term->type);
  KT_CHECK_INT("direction", (int)direction, KT_DIRECTION_STATIC, KT_DIRECTION_OUTGOING);
  KT_TRY(
      kt_check_real("frequency", frequency, -MOST_PHASE / term->width, MOST_PHASE / term->width));
  term->direction = direction;
  term->frequency = frequency;
  return KT_OK;
}

kt_status kt_data_set_amplitude(kt_data *data, double re, double im) {
  KT_ENTER();
  KT_TRY(check_single(data));
  KT_TRY(kt_check_real("amplitude", re, -1e100, 1e100));
  KT_TRY(kt_blame("amplitude", kt_check_real("imaginary amplitude", im, -1e100, 1e100)));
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
