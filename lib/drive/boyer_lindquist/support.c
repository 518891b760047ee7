#include "drive/boyer_lindquist/support.h"

#include "background/rays.h"
#include "mesh/mesh.h"

/* Data end with a jump, which is a tail of its own. So they end this far below the tolerance, or
 * below a fine one, or where their own rounding is as large. */
static const double BELOW_TOLERANCE = 1e-10, FINE_TOLERANCE = 1e-12, OWN_ROUNDING = 1e-16;

/* They fade this part of the way from the horizon to where they reach the root of the tolerance.
 * That may change them by so many tolerances. */
static const double FADE_AT = 0.05, MOST_CHANGE = 10;

/* In r from the horizon. Data that fade there end where R still has a few digits of that distance.
 */
static const double DEEPEST_FADE = 1e-9;

/* Off the axis, light gains less than this on the principal rays. */
static const double LEAD = 1;

static double advanced_time(const kt_background *background, double outside) {
  return kt_t_minus_T(background, outside) + kt_tortoise(background, outside);
}

static double minus_retarded_time(const kt_background *background, double outside) {
  return kt_tortoise(background, outside) - kt_t_minus_T(background, outside);
}

/* Where data fade, as r*. */
static double fade_of(const kt_term_profile *profile, double tolerance) {
  const kt_background *background = profile->term->place.background;
  if (profile->term->in_tortoise)
    return kt_tortoise(background, DEEPEST_FADE);
  size_t risen = 1;
  while (risen + 1 < profile->count && profile->size[risen] < sqrt(tolerance) * profile->peak)
    risen++;
  return kt_tortoise(background, FADE_AT * kt_outside_of(background, kt_big(profile->R[risen])));
}

/* Only a Gaussian in r may lose more to the fade than the tolerance. */
static kt_status check_fade(const kt_term_profile *profile, double tolerance, double fade) {
  const kt_background *background = profile->term->place.background;
  KT_REQUIRE_OF("slice",
                profile->term->in_tortoise || profile->size[0] <= tolerance * profile->peak,
                "slice boyer-lindquist needs data that end outside the horizon, but there they are "
                "%.2g of their peak, above the tolerance %s",
                profile->size[0] / profile->peak, KT_NUMBER(tolerance));
  for (size_t i = 1; i < profile->count; i++) {
    double rstar = kt_tortoise(background, kt_outside_of(background, kt_big(profile->R[i]))),
           size = profile->size[i] / profile->peak;
    bool kept = erfc(rstar - fade) / 2 * size <= MOST_CHANGE * tolerance;
    KT_REQUIRE_OF(
        "width", kept || !profile->term->in_tortoise,
        "width = %s leaves the Gaussian at %.2g of its peak at rstar = %.4g, and it must be "
        "below the tolerance %s inside rstar = %.4g, where R no longer tells it from the horizon",
        KT_NUMBER(profile->term->width), size, background->mass * rstar, KT_NUMBER(tolerance),
        background->mass * fade);
    KT_REQUIRE_OF("slice", kept,
                  "slice boyer-lindquist needs data that end outside the horizon, but at r = %.6g "
                  "they are still %.2g of their peak, above the tolerance %s",
                  background->mass * kt_r_of(profile->R[i]), size, KT_NUMBER(tolerance));
  }
  return KT_OK;
}

typedef struct {
  double tolerance;
  double of_gaussians; /* They fade as if the tolerance were this, or their size on the horizon. */
} ending;

static kt_status fade(const kt_term_profile *profile, ending rule, double level, kt_term *term) {
  const kt_background *background = term->place.background;
  bool any_size = term->type == KT_TYPE_GAUSSIAN && !term->in_tortoise;
  double on_horizon = exp(
      -pow((term->centre - background->mass * kt_big_double(background->r_plus)) / term->width, 2) /
      2);
  term->place.fades = true;
  term->place.fade =
      fade_of(profile, any_size ? fmax(rule.of_gaussians, on_horizon) : rule.tolerance);
  if (!any_size)
    KT_TRY(check_fade(profile, rule.tolerance, term->place.fade));
  double depth =
      sqrt(log(MOST_CHANGE * fmax(profile->size[0], profile->size[1]) / (level * profile->peak)));
  term->R_min =
      kt_R_outside(background, kt_outside_where(kt_tortoise, background, term->place.fade - depth));
  return KT_OK;
}

static kt_status end_term(const kt_term_profile *profile, ending rule, kt_term *term) {
  double level = term->type == KT_TYPE_OWN ? OWN_ROUNDING
                                           : BELOW_TOLERANCE * fmin(rule.tolerance, FINE_TOLERANCE),
         horizon = kt_big_double(term->place.background->R_plus);
  KT_REQUIRE_OF("slice", profile->peak > 0,
                "slice boyer-lindquist needs data with a support, but those of l = %d are zero",
                term->l);
  bool reaches_horizon = term->R_min <= horizon || term->in_tortoise;
  kt_profile_extent(profile, level, &term->R_min, &term->R_max);
  return !reaches_horizon || term->R_min > profile->R[0] ? KT_OK : fade(profile, rule, level, term);
}

static kt_status place(const kt_background *background, ending rule, kt_data *data,
                       kt_t_slice *slice) {
  for (kt_term *term = data->terms; term < data->terms + data->count; term++) {
    KT_REQUIRE_OF("slice", term->R_max < 1,
                  "slice boyer-lindquist needs data of bounded support, but these reach scri");
    term->place.boyer_lindquist = true;
  }
  kt_profile profile;
  kt_status status = kt_profile_measure(&data, 1, kt_big_double(background->R_plus), &profile);
  for (size_t i = 0; i < data->count; i++)
    KT_THEN(status, end_term(&profile.terms[i], rule, &data->terms[i]));
  kt_profile_free(&profile);
  KT_TRY(status);
  kt_r_interval support = {INFINITY, 0};
  for (const kt_term *term = data->terms; term < data->terms + data->count; term++)
    support = (kt_r_interval){fmin(support.low, kt_outside_of(background, kt_big(term->R_min))),
                              fmax(support.high, kt_outside_of(background, kt_big(term->R_max)))};
  KT_REQUIRE_OF("slice", support.low > 0,
                "slice boyer-lindquist needs data that end outside the horizon, but "
                "these end within rounding of it");
  slice->support = support;
  return KT_OK;
}

kt_status kt_t_slice_place(const kt_background *background, double tolerance, kt_data *data,
                           kt_t_slice *slice) {
  return place(background, (ending){tolerance, KT_T_SLICE_TOLERANCE}, data, slice);
}

kt_status kt_t_slice_place_by_tolerance(const kt_background *background, double tolerance,
                                        kt_data *data, kt_t_slice *slice) {
  return place(background, (ending){tolerance, tolerance}, data, slice);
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

double kt_t_slice_earliest(const kt_background *background, kt_r_interval support) {
  return ceil(fmax(kt_t_minus_T(background, support.low), kt_t_minus_T(background, support.high)));
}

void kt_t_slice_time(const kt_background *background, big t0, kt_t_slice *slice) {
  slice->t0 = t0;
  slice->duration = ceil(longest_way_back(background, slice) + LEAD);
  slice->burst = kt_t_slice_burst(background, slice->support, kt_big_double(t0));
}

/* For s > 0, what leaves the neighbourhood of the horizon grows as (r^2 / Delta)^s. */
kt_r_interval kt_t_slice_extent(const kt_profile *profile, int s, double digits) {
  const kt_background *background = profile->terms->term->place.background;
  double low = 1, high = 0, a = kt_big_double(background->a);
  for (const kt_term_profile *own = profile->terms; own < profile->terms + profile->count; own++)
    for (size_t i = 0; i < own->count; i++) {
      double r = kt_r_of(own->R[i]), redshift = fmax(1 - 2 / r + a * a / (r * r), DBL_EPSILON);
      if (own->size[i] > pow(10, -digits - KT_MARGIN) * pow(redshift, KT_MAX(s, 0)) * own->peak) {
        low = fmin(low, own->R[i - (i > 0)]);
        high = fmax(high, own->R[i + (i + 1 < own->count)]);
      }
    }
  return (kt_r_interval){kt_outside_of(background, kt_big(low)),
                         kt_outside_of(background, kt_big(high))};
}

static double last_outgoing(const kt_background *background, kt_r_interval interval, double t0) {
  return t0 - kt_tortoise(background, interval.low) + LEAD;
}

static double last_ingoing(const kt_background *background, kt_r_interval interval, double t0) {
  return t0 + kt_tortoise(background, interval.high) + LEAD;
}

kt_r_interval kt_t_slice_past(const kt_background *background, kt_r_interval interval, double t0) {
  return (kt_r_interval){
      kt_outside_where(minus_retarded_time, background, -last_outgoing(background, interval, t0)),
      kt_outside_where(advanced_time, background, last_ingoing(background, interval, t0))};
}

double kt_t_slice_burst(const kt_background *background, kt_r_interval interval, double t0) {
  return fmax(last_outgoing(background, interval, t0), last_ingoing(background, interval, t0)) +
         LEAD;
}
