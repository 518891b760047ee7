/* A slower term may enter at so high a power of the spin that no run sees it bend the index. Its
 * coefficient is analytic in the spin, so a term that a faster hole has is there at any spin but 0.
 */
#include "verify/small_spin.h"

/* In M. From the first on, such terms were seen to show by themselves. */
static const double SMALL_SPIN = 0.3, MODERATE_SPIN = 0.5;

enum { HORIZON, FINITE, SCRI };

static bool is_in_doubt(const kt_search *search) {
  const kt_problem *problem = &search->asked;
  double spin = fabs(kt_big_double(problem->equation->background->a));
  size_t count = problem->sets * search->outputs.l_count * search->outputs.radius_count;
  for (size_t i = 0; i < count && spin > 0 && spin < SMALL_SPIN; i++)
    if (search->tails[i].verdict == KT_VERDICT_SETTLED)
      return true;
  return false;
}

/* It has the same drives, which all lie outside its smaller horizon, and none of the caller's
 * numerical options. */
kt_status kt_twin_open(kt_twin *twin, const kt_search *search) {
  kt_problem problem = search->asked;
  const kt_background *own = problem.equation->background;
  if (!is_in_doubt(search))
    return KT_OK;
  KT_TRY(
      kt_background_create(own->mass, copysign(MODERATE_SPIN * own->mass, own->spin), &twin->hole));
  twin->equation = (kt_equation){twin->hole, problem.equation->s, .m = problem.equation->m};
  twin->radii[HORIZON] = kt_background_horizon(twin->hole);
  twin->radii[FINITE] = kt_reference_radius(&twin->equation);
  twin->radii[SCRI] = KT_SCRI;
  /* Fluxes at finite radii have no common exponent. */
  size_t first = problem.demands.sums_modes ? SCRI : HORIZON;
  kt_outputs outputs = search->outputs;
  problem.equation = &twin->equation;
  problem.method = KT_METHOD_ELEMENTS;
  problem.fixed = (kt_choices){.sigma = -1};
  problem.radii = outputs.radii = twin->radii + first;
  problem.radius_count = outputs.radius_count = KT_TWIN_RADII - first;
  return kt_search_open(&twin->search, problem, search->meter, outputs, KT_AUTO);
}

void kt_twin_close(kt_twin *twin) {
  kt_search_close(&twin->search);
  kt_background_free(twin->hole);
}

void kt_twin_withhold(const kt_twin *twin, kt_search *search) {
  bool false_sets[KT_MOST_SETS] = {false};
  const kt_background *background = search->asked.equation->background;
  const kt_search *faster = &twin->search;
  size_t radii = search->outputs.radius_count;
  for (size_t i = 0; i < search->asked.sets * search->outputs.l_count * radii; i++) {
    big R = kt_background_radius(background, search->outputs.radii[i % radii]);
    size_t place = big_equal(R, background->R_plus) ? HORIZON
                   : big_less(R, kt_big(1))         ? FINITE
                                                    : SCRI;
    size_t places = faster->outputs.radius_count, first = KT_TWIN_RADII - places;
    if (place < first)
      continue;
    const kt_tail *other = &faster->tails[i / radii * places + place - first];
    kt_tail *tail = &search->tails[i];
    if (tail->verdict != KT_VERDICT_SETTLED)
      continue;
    if (other->uncertainty < KT_DISTINCT && tail->exponent > other->exponent + KT_DISTINCT) {
      KT_WITHHOLD(tail, KT_VERDICT_DRIFTING,
                  "a false plateau: at |a| = %g M this falls as T^-%.2f, and a small spin "
                  "only delays that term; run longer",
                  MODERATE_SPIN, other->exponent);
      false_sets[i / radii / search->outputs.l_count] = true;
    } else if (other->verdict == KT_VERDICT_DRIFTING && other->takeover > 0) {
      KT_WITHHOLD(tail, KT_VERDICT_DRIFTING,
                  "perhaps a false plateau: at |a| = %g M a slower term grows, and a small spin "
                  "only delays that",
                  MODERATE_SPIN);
    }
  }
  kt_search_reopen(search, false_sets);
}
