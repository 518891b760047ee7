#include "drive/boyer_lindquist/support.h"

#include "background/rays.h"
#include "mesh/mesh.h"

/* Data end with a jump, which the way back to T = 0 turns into a slower tail. So they end this far
 * below the tolerance, or below the usual one, or where their own rounding is as large. */
static const double BELOW_TOLERANCE = 1e-10, USUAL_TOLERANCE = 1e-12, OWN_ROUNDING = 1e-16;

/* They fade this part of the way from the horizon to where they reach the root of the tolerance.
 * That may change them by so many tolerances. */
static const double FADE_AT = 0.05, MOST_CHANGE = 10;

/* Off the axis, light gains less than this on the principal rays. */
static const double LEAD = 1;

typedef double (*rising)(const kt_background *background, double outside);

static double advanced_time(const kt_background *background, double outside) {
  return kt_t_minus_T(background, outside) + kt_tortoise(background, outside);
}

static double minus_retarded_time(const kt_background *background, double outside) {
  return kt_tortoise(background, outside) - kt_t_minus_T(background, outside);
}

/* The distance from the horizon at which the function has this value. */
static double invert(rising function, const kt_background *background, double value) {
  enum { HALVINGS = 60, LOWEST_LOG = -700, HIGHEST_LOG = 30 };
  double low = LOWEST_LOG, high = HIGHEST_LOG;
  for (int i = 0; i < HALVINGS; i++)
    *(function(background, exp((low + high) / 2)) < value ? &low : &high) = (low + high) / 2;
  return exp(high);
}

static kt_status check_gaussian(const kt_term *term, double tolerance) {
  const kt_background *background = term->place.background;
  double distance = term->centre - background->mass * kt_big_double(background->r_plus),
         widest = distance / sqrt(-2 * log(tolerance)), unit = pow(10, floor(log10(widest)) - 2);
  KT_REQUIRE_OF(
      "width", term->width <= widest,
      "width = %s is too wide for a Boyer-Lindquist slice: on the horizon the Gaussian is "
      "%.2g, above the tolerance %s; "
      "a width of %.3g would do",
      KT_NUMBER(term->width), exp(-pow(distance / term->width, 2) / 2), KT_NUMBER(tolerance),
      unit * floor(widest / unit));
  return KT_OK;
}

static kt_status fade(const kt_term_profile *profile, double tolerance, double level,
                      kt_term *term) {
  const kt_background *background = term->place.background;
  KT_REQUIRE_OF("slice",
                term->type == KT_TYPE_GAUSSIAN || profile->size[0] <= tolerance * profile->peak,
                "slice boyer-lindquist needs data that end outside the horizon, but there they are "
                "%.2g of their peak, above the tolerance %s",
                profile->size[0] / profile->peak, KT_NUMBER(tolerance));
  size_t risen = 1;
  while (risen + 1 < profile->count && profile->size[risen] < sqrt(tolerance) * profile->peak)
    risen++;
  term->place.fades = true;
  term->place.fade =
      kt_tortoise(background, FADE_AT * kt_outside_of(background, kt_big(profile->R[risen])));
  for (size_t i = 1; i < profile->count; i++) {
    double lost = erfc(kt_tortoise(background, kt_outside_of(background, kt_big(profile->R[i]))) -
                       term->place.fade) /
                  2;
    KT_REQUIRE_OF("slice", lost * profile->size[i] <= MOST_CHANGE * tolerance * profile->peak,
                  "slice boyer-lindquist needs data that end outside the horizon, but at r = %.6g "
                  "they are still %.2g of their peak, above the tolerance %s",
                  background->mass * kt_r_of(profile->R[i]), profile->size[i] / profile->peak,
                  KT_NUMBER(tolerance));
  }
  double depth =
      sqrt(log(MOST_CHANGE * fmax(profile->size[0], profile->size[1]) / (level * profile->peak)));
  term->R_min = kt_R_outside(background, invert(kt_tortoise, background, term->place.fade - depth));
  return KT_OK;
}

static kt_status end_term(const kt_term_profile *profile, double tolerance, kt_term *term) {
  double level = term->type == KT_TYPE_OWN ? OWN_ROUNDING
                                           : BELOW_TOLERANCE * fmin(tolerance, USUAL_TOLERANCE),
         horizon = kt_big_double(term->place.background->R_plus);
  KT_REQUIRE_OF("slice", profile->peak > 0,
                "slice boyer-lindquist needs data with a support, but those of l = %d are zero",
                term->l);
  bool reaches_horizon = term->R_min <= horizon;
  kt_profile_extent(profile, level, &term->R_min, &term->R_max);
  return !reaches_horizon || term->R_min > profile->R[0] ? KT_OK
                                                         : fade(profile, tolerance, level, term);
}

static kt_status end_terms(const kt_background *background, double tolerance, kt_data *data) {
  for (kt_term *term = data->terms; term < data->terms + data->count; term++) {
    KT_REQUIRE_OF("slice", term->R_max < 1,
                  "slice boyer-lindquist needs data of bounded support, but these reach scri");
    if (term->type == KT_TYPE_GAUSSIAN)
      KT_TRY(check_gaussian(term, tolerance));
    term->place.boyer_lindquist = true;
  }
  kt_profile profile;
  kt_status status = kt_profile_measure(&data, 1, kt_big_double(background->R_plus), &profile);
  for (size_t i = 0; i < data->count; i++)
    KT_THEN(status, end_term(&profile.terms[i], tolerance, &data->terms[i]));
  kt_profile_free(&profile);
  return status;
}

/* t - T has one minimum, near r = 3. */
static double longest_way_back(const kt_background *background, const kt_t_slice *slice) {
  enum { SAMPLES = 64 };
  double least = INFINITY;
  for (int i = 0; i <= SAMPLES; i++)
    least = fmin(least, kt_t_minus_T(background, slice->support.low *
                                                     pow(slice->support.high / slice->support.low,
                                                         (double)i / SAMPLES)));
  return kt_big_double(slice->t0) - least;
}

kt_status kt_t_slice_place(const kt_background *background, double tolerance, double t0,
                           kt_data *data, kt_t_slice *slice) {
  KT_TRY(end_terms(background, tolerance, data));
  kt_r_interval support = {INFINITY, 0};
  for (const kt_term *term = data->terms; term < data->terms + data->count; term++)
    support = (kt_r_interval){fmin(support.low, kt_outside_of(background, kt_big(term->R_min))),
                              fmax(support.high, kt_outside_of(background, kt_big(term->R_max)))};
  KT_REQUIRE_OF("slice", support.low > 0,
                "slice boyer-lindquist needs data that end outside the horizon, but "
                "these end within rounding of it");
  double earliest =
      ceil(fmax(kt_t_minus_T(background, support.low), kt_t_minus_T(background, support.high)));
  if (t0 != KT_AUTO)
    KT_TRY(kt_check_real("t0", t0, earliest * background->mass, KT_MAX_T * background->mass));
  *slice = (kt_t_slice){.t0 = t0 != KT_AUTO ? big_div(kt_big_parameter(t0), background->M)
                                            : kt_big(earliest),
                        .support = support};
  double last_out = kt_big_double(slice->t0) - kt_tortoise(background, support.low) + LEAD,
         last_in = kt_big_double(slice->t0) + kt_tortoise(background, support.high) + LEAD;
  slice->past = (kt_r_interval){invert(minus_retarded_time, background, -last_out),
                                invert(advanced_time, background, last_in)};
  slice->duration = ceil(longest_way_back(background, slice) + LEAD);
  slice->burst = fmax(last_out, last_in) + LEAD;
  return KT_OK;
}
