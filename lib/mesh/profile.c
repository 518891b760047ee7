#include "mesh/profile.h"

#include "background/rays.h"

#include <float.h>
#include <math.h>

/* The paper's data have one hump. The caller's own may hold anything. */
enum { PAPER_POINTS = 257, OWN_POINTS = 2049 };

/* Scatter below this part of the peak is taken for rounding, which shrinks with the values. */
static const double ROUNDING = 1e-13;

kt_status kt_profile_value(const kt_term *term, big R, kt_data_point *point) {
  cbig value[2];
  KT_TRY(kt_term_value(term, R, KT_VALUE_ROUGH, value));
  *point = (kt_data_point){kt_big_double(value[0].re) + I * kt_big_double(value[0].im),
                           kt_big_double(value[1].re) + I * kt_big_double(value[1].im)};
  return KT_OK;
}

static kt_status scan_point(kt_term_profile *self) {
  KT_TRY(KT_NEW(self->R, 2));
  self->count = 1;
  self->size = self->R + 1;
  *self->R = self->term->R_min;
  *self->size = self->peak;
  return KT_OK;
}

/* A scan is even in the root of 1 - R, which sees far data better than R does, or in the r* of data
 * that are given in that. */
static double scan_coordinate(const kt_term *term, double R) {
  const kt_background *hole = term->place.background;
  return term->in_tortoise ? kt_tortoise(hole, kt_outside_of(hole, kt_big(R))) : sqrt(1 - R);
}

static double radius_at(const kt_term *term, double x) {
  const kt_background *hole = term->place.background;
  return term->in_tortoise ? kt_R_outside(hole, kt_outside_where(kt_tortoise, hole, x)) : 1 - x * x;
}

static kt_status scan(kt_term_profile *self, double inner_edge) {
  const kt_term *term = self->term;
  self->peak = term->least_peak;
  if (term->R_min == term->R_max && term->role != KT_ROLE_DATA)
    return scan_point(self);
  double low = fmax(term->R_min, inner_edge);
  KT_REQUIRE(term->R_max > low,
             "the data end at R = %s, but must reach the grid, which starts at R = %s",
             KT_NUMBER(term->R_max), KT_NUMBER(low));
  self->count = term->type ? PAPER_POINTS : OWN_POINTS;
  KT_TRY(KT_NEW(self->R, 3 * self->count));
  self->size = self->R + self->count;
  double *mixture = self->size + self->count;
  double from = scan_coordinate(term, low), to = scan_coordinate(term, term->R_max);
  for (size_t i = 0; i < self->count; i++) {
    kt_data_point at;
    double x = from + (to - from) * (double)i / (double)(self->count - 1);
    self->R[i] = fmin(fmax(radius_at(term, x), low), term->R_max);
    KT_TRY(kt_profile_value(term, kt_big(self->R[i]), &at));
    self->size[i] = kt_point_size(at);
    self->peak_psi = fmax(self->peak_psi, cabs(at.psi));
    self->peak = fmax(self->peak, self->size[i]);
    mixture[i] = creal(at.psi + at.psi_T) + cimag(at.psi + at.psi_T);
  }
  double noise = term->callback && self->peak > 0
                     ? kt_noise_of(self->R, mixture, self->count, self->peak) / self->peak
                     : 0;
  self->noise = noise > ROUNDING ? noise : 0;
  return KT_OK;
}

kt_status kt_profile_measure(kt_data *const *data, size_t sets, double inner_edge,
                             kt_profile *profile) {
  size_t count = 0;
  for (size_t set = 0; set < sets; set++)
    count += data[set]->count;
  *profile = (kt_profile){0};
  KT_TRY(KT_NEW(profile->terms, count));
  for (size_t set = 0; set < sets; set++)
    for (size_t i = 0; i < data[set]->count; i++) {
      kt_term_profile *own = &profile->terms[profile->count++];
      own->term = &data[set]->terms[i];
      KT_TRY(scan(own, inner_edge));
      profile->size = fmax(profile->size, own->peak);
    }
  for (const kt_term_profile *own = profile->terms; own < profile->terms + count; own++) {
    double weight = own->peak > 0 ? own->peak / profile->size : 0;
    if (own->term->samples && own->term->role == KT_ROLE_DATA)
      profile->uncertainty = fmax(profile->uncertainty, weight * own->term->samples->uncertainty);
    if (own->term->callback || (own->term->samples && own->term->role != KT_ROLE_DATA))
      profile->noise = fmax(profile->noise, weight * fmax(own->noise, DBL_EPSILON));
  }
  return KT_OK;
}

void kt_profile_free(kt_profile *profile) {
  for (size_t i = 0; i < profile->count; i++)
    kt_dealloc(profile->terms[i].R);
  kt_dealloc(profile->terms);
  *profile = (kt_profile){0};
}

void kt_profile_extent(const kt_term_profile *profile, double fraction, double *low, double *high) {
  *low = 1;
  *high = 0;
  for (size_t i = 0; i < profile->count; i++)
    if (profile->size[i] > fraction * profile->peak) {
      *low = fmin(*low, profile->R[i - (i > 0)]);
      *high = profile->R[i + (i + 1 < profile->count)];
    }
}

double kt_profile_largest(const kt_term_profile *profile, double low, double high) {
  size_t first = kt_count_below(profile->R, profile->count, low);
  double largest = 0;
  for (size_t i = first; i < profile->count && profile->R[i] <= high; i++)
    largest = fmax(largest, profile->size[i]);
  return largest;
}
