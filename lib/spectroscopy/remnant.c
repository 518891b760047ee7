/* Free frequencies give the hole best from a clean signal, since they absorb whatever else it
 * holds. Tied overtones reach further back into a noisy one. The sharper of the two is reported,
 * and the other must agree with it. */
#include "spectroscopy/remnant.h"

#include "spectroscopy/inversion.h"

/* A settled hole is known to this in chi, and to this part of its mass. */
static const double KNOWN = 2 * KT_NEGLIGIBLE;

static double looseness(kt_remnant hole) {
  return fmax(hole.mass_error / hole.mass, hole.chi_error);
}

static void add_row(const kt_scan_request *request, kt_tied_fit fit, const kt_keyed_tables *tables,
                    kt_result *table) {
  kt_remnant hole = fit.hole;
  kt_result_add_keyed_row(
      table, tables->keys, tables->key_count,
      (double[]){hole.mass, hole.mass_error, hole.chi, hole.chi_error, hole.mass * hole.chi,
                 (hole.mass + hole.mass_error) * hole.chi_error + fabs(hole.chi) * hole.mass_error,
                 fit.start + request->signal->epoch, fit.overtones >= 0 ? fit.overtones : NAN,
                 fit.mismatch, NAN, NAN});
}

static kt_verdict judge_errors(kt_remnant hole, char *message) {
  *message = '\0';
  if (looseness(hole) <= KNOWN)
    return KT_VERDICT_SETTLED;
  kt_format(message, KT_MESSAGE_SIZE,
            isnan(looseness(hole))
                ? "no fit with a further overtone or a later start confirms it"
                : "noise or what is no mode leaves the hole poorly known; supply a cleaner signal");
  return isnan(looseness(hole)) ? KT_VERDICT_UNRESOLVED : KT_VERDICT_NOISE;
}

static kt_verdict judge(const kt_ringdown *fit, const kt_inversion *free, int l, kt_remnant hole,
                        bool agree, char *message) {
  if (free->omega == 0 || (free->is_guess && isnan(hole.mass))) {
    kt_format(message, KT_MESSAGE_SIZE, "%s",
              *fit->message ? fit->message : "no frequency holds still");
    return KT_MIN(fit->verdict, KT_VERDICT_DRIFTING);
  }
  if (isnan(hole.mass))
    kt_format(message, KT_MESSAGE_SIZE,
              "no hole with |a| < M has the dominant term, %.6g%+.6gi, as its fundamental for l = "
              "%d; check l, m and the spin weight",
              creal(free->omega), cimag(free->omega), l);
  else if (free->stray)
    kt_format(message, KT_MESSAGE_SIZE,
              "the strong term %.6g%+.6gi is no mode of this hole; check l, m and the spin weight, "
              "or start later",
              creal(free->stray->omega), cimag(free->stray->omega));
  else if (free->rivals > 0)
    kt_format(message, KT_MESSAGE_SIZE,
              "%d holes have this ringing, and the uncertainties hold them all; supply another m",
              free->rivals + 1);
  else if (!agree)
    kt_format(message, KT_MESSAGE_SIZE,
              "the overtones and the free frequencies give different holes, and the uncertainties "
              "hold both; start later");
  else
    return judge_errors(hole, message);
  return KT_VERDICT_UNRESOLVED;
}

kt_status kt_add_remnant(const kt_scan_request *request, const kt_ringdown *fit,
                         kt_catalogue *catalogue, int l, const kt_keyed_tables *tables) {
  kt_inversion free = {.hole = KT_NO_REMNANT};
  kt_tied_fits tied = {0};
  char message[KT_MESSAGE_SIZE];
  KT_TRY(kt_invert(catalogue, l, fit, &free));
  if (!isnan(free.hole.mass))
    KT_TRY(kt_fit_overtones(catalogue, (kt_mode_name){true, l, .mirror = free.mirror}, request,
                            free.hole, &tied));
  kt_tied_fit best = {free.is_guess ? KT_NO_REMNANT : free.hole, fit->start,
                      kt_mismatch_of(fit->unexplained), -1};
  /* A lone term has had nothing to absorb an overtone that is just below the noise. */
  double to_beat =
      fit->count == 1 && fit->unlisted.omega == 0 ? INFINITY : fmin(looseness(best.hole), INFINITY);
  for (const kt_tied_fit *own = tied.each; own < tied.each + tied.count; own++) {
    add_row(request, *own, tables, tables->part);
    kt_verdict verdict = judge_errors(own->hole, message);
    kt_result_judge_row(tables->part, verdict, message);
    /* One hole's overtones cannot rule out another. */
    if (looseness(own->hole) < to_beat && free.rivals == 0) {
      best = *own;
      to_beat = looseness(best.hole);
    }
  }
  bool agree = free.is_guess || kt_remnants_agree(best.hole, free.hole);
  best.hole = agree ? best.hole : kt_remnant_covering(best.hole, free.hole);
  add_row(request, best, tables, tables->main);
  kt_verdict verdict = judge(fit, &free, l, best.hole, agree, message);
  kt_result_judge_row(tables->main, verdict, message);
  return KT_OK;
}
