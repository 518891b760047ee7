/* Data belong to no black hole until they are used on one. */
#include "background/rays.h"
#include "field/data.h"
#include "field/gaussian.h"

#include <kerrtail/grid.h>

static kt_status place_in_tortoise(kt_term *term) {
  const kt_background *background = term->place.background;
  double r, reach = KT_GAUSSIAN_REACH * term->width;
  KT_TRY(kt_blame("centre", kt_background_from_tortoise(background, term->centre, &r)));
  KT_REQUIRE((term->centre + reach) / background->mass <= KT_MAX_T,
             "the data reach rstar = %s, and must end by %g M", KT_NUMBER(term->centre + reach),
             KT_MAX_T);
  term->place.centre =
      kt_r_of_tortoise(background, big_div(kt_big_parameter(term->centre), background->M));
  for (int side = -1; side <= 1; side += 2)
    *(side < 0 ? &term->R_min : &term->R_max) = kt_R_outside(
        background, fmax(kt_outside_where(kt_tortoise, background,
                                          (term->centre + side * reach) / background->mass),
                         KT_NEAREST_OUTSIDE));
  return KT_OK;
}

static kt_status place_term(kt_term *term, kt_placement place) {
  const kt_background *background = place.background;
  double mass = background->mass, horizon = mass * kt_big_double(background->r_plus);
  term->place = place;
  if (term->in_tortoise)
    return place_in_tortoise(term);
  if (!kt_term_is_in_r(term))
    return KT_OK;
  KT_REQUIRE_OF("centre", term->type != KT_TYPE_GAUSSIAN || term->centre > horizon,
                "centre r = %s must lie outside the horizon, r = %s", KT_NUMBER(term->centre),
                KT_NUMBER(horizon));
  KT_REQUIRE(term->r_max / mass <= KT_MAX_T, "the data reach r = %s, and must end by %g M",
             KT_NUMBER(term->r_max), KT_MAX_T);
  if (term->r_min > 0)
    KT_TRY(kt_background_compactify(background, term->r_min, &term->R_min));
  return kt_background_compactify(background, term->r_max, &term->R_max);
}

kt_status kt_data_place(const kt_data *data, kt_placement place, kt_data **placed) {
  KT_TRY(kt_data_copy(data, placed));
  for (kt_term *term = (*placed)->terms; term < (*placed)->terms + data->count; term++)
    if (!term->place.background)
      KT_TRY(place_term(term, place));
  return KT_OK;
}
