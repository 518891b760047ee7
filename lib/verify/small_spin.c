/* A slower term may enter at so high a power of the spin that no run sees it bend the index. Its
 * coefficient is analytic in the spin, so a term that a faster hole has is there at any spin but 0.
 */
#include "verify/small_spin.h"

#include "verify/verdict.h"

/* In M. From the first on, such terms were seen to show by themselves. */
static const double SMALL_SPIN = 0.3, MODERATE_SPIN = 0.5;

enum { HORIZON, FINITE, SCRI, PLACES };

typedef struct {
  kt_background *hole;
  kt_equation equation;
  double radii[PLACES];
  size_t count;
  kt_decay decays[KT_MOST_DECAYS];
  const kt_decay *originals[KT_MOST_DECAYS];
} twin;

/* Data in the lowest mode alone give each mode its tail at the lowest order in the spin. */
static bool is_in_doubt(const kt_run *run, const kt_decay *decay) {
  size_t per_set = decay->outputs.l_count * decay->outputs.radius_count;
  int next_l = kt_lowest_l(run->equation.s, run->equation.m) + kt_coupled_spacing(run->equation.s);
  for (size_t i = 0; i < decay->sets * per_set; i++)
    if (decay->tails[i].verdict == KT_VERDICT_SETTLED &&
        kt_data_modes_of(decay->data[i / per_set]).l_max >= next_l)
      return true;
  return false;
}

static kt_status add_twin(const kt_decay *decay, twin *self) {
  kt_decay *own = &self->decays[self->count];
  self->originals[self->count++] = decay;
  /* Fluxes at finite radii have no common exponent. */
  size_t first = decay->observed == KT_OBSERVE_MODES ? HORIZON : SCRI;
  *own = (kt_decay){decay->observed,
                    decay->data,
                    decay->sets,
                    {self->radii + first, PLACES - first, decay->outputs.l, decay->outputs.l_count},
                    NULL,
                    &self->equation};
  return KT_NEW(own->tails, decay->sets * decay->outputs.l_count * PLACES);
}

static void withhold(const kt_run *run, const kt_decay *decay, const kt_decay *faster) {
  const kt_background *background = run->background;
  size_t radii = decay->outputs.radius_count;
  for (size_t i = 0; i < decay->sets * decay->outputs.l_count * radii; i++) {
    big R = kt_background_radius(background, decay->outputs.radii[i % radii]);
    size_t place = big_equal(R, background->R_plus) ? HORIZON
                   : big_less(R, kt_big(1))         ? FINITE
                                                    : SCRI;
    size_t places = faster->outputs.radius_count, first = PLACES - places;
    if (place < first)
      continue;
    const kt_tail *other = &faster->tails[i / radii * places + place - first];
    kt_tail *tail = &decay->tails[i];
    if (tail->verdict == KT_VERDICT_SETTLED && other->uncertainty < KT_DISTINCT &&
        tail->exponent > other->exponent + KT_DISTINCT)
      KT_WITHHOLD(tail, KT_VERDICT_DRIFTING,
                  "a false plateau: at |a| = %g M this falls as T^-%.2f, and a small spin "
                  "only delays that term; run longer",
                  MODERATE_SPIN, other->exponent);
  }
}

static kt_status compare(kt_run *run, const kt_decay *decays, size_t count, twin *self) {
  const kt_background *background = run->background;
  KT_TRY(kt_background_create(
      background->mass, copysign(MODERATE_SPIN * background->mass, background->spin), &self->hole));
  self->equation = (kt_equation){self->hole, run->equation.s, .m = run->equation.m};
  self->radii[HORIZON] = kt_background_horizon(self->hole);
  self->radii[FINITE] = kt_decay_reference_radius(self->hole, run->equation.s);
  self->radii[SCRI] = KT_SCRI;
  for (const kt_decay *decay = decays; decay < decays + count; decay++)
    if (is_in_doubt(run, decay))
      KT_TRY(add_twin(decay, self));
  if (self->count > 0)
    KT_TRY(kt_decay_measure(run, self->decays, self->count, KT_AUTO, false, NULL));
  for (size_t i = 0; i < self->count; i++)
    withhold(run, self->originals[i], &self->decays[i]);
  return KT_OK;
}

kt_status kt_decay_check_small_spin(kt_run *run, const kt_decay *decays, size_t count) {
  double spin = fabs(kt_big_double(run->background->a));

  if (spin == 0 || spin >= SMALL_SPIN || run->drives.action.bound_to_hole)
    return KT_OK;
  twin self = {0};
  kt_status status = compare(run, decays, count, &self);
  for (size_t i = 0; i < self.count; i++)
    kt_dealloc(self.decays[i].tails);
  kt_background_free(self.hole);
  return status;
}
