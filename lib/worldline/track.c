#include "worldline/track.h"

#include "background/rays.h"
#include "support/environment.h"

#include <float.h>
#include <kerrtail/grid.h>

kt_track kt_track_begin(const kt_worldline *line) {
  return (kt_track){line, kt_arcs_begin(&line->hole, &line->past, -1),
                    kt_arcs_begin(&line->hole, &line->future, 1)};
}

void kt_track_free(kt_track *track) {
  kt_arcs_free(&track->past);
  kt_arcs_free(&track->future);
}

kt_status kt_track_cover(kt_track *track, double T) {
  return kt_arcs_cover(T < track->line->past.T ? &track->past : &track->future, T);
}

kt_moment kt_track_event(const kt_track *track, double T) {
  const kt_worldline *line = track->line;
  return T < line->past.T      ? kt_arcs_event(&track->past, T)
         : T >= line->future.T ? kt_arcs_event(&track->future, T)
                               : kt_trajectory_event(&line->hole, &line->samples, T);
}

static double t_at(const kt_track *track, double T) {
  kt_moment event = kt_track_event(track, T);
  return kt_moment_t(&track->line->hole, &event, T);
}

/* T grows with t. */
kt_status kt_track_find(kt_track *track, double t, double *T) {
  kt_arcs *past = &track->past, *future = &track->future;
  while (!past->ended && t_at(track, past->reached) > t)
    KT_TRY(kt_arcs_cover(past, past->reached - fmax(1, (past->start.T - past->reached) / 8)));
  while (!future->ended && t_at(track, future->reached) < t)
    KT_TRY(
        kt_arcs_cover(future, future->reached + fmax(1, (future->reached - future->start.T) / 8)));
  double low = past->reached, high = future->reached;
  while (high - low > DBL_EPSILON * fmax(fmax(fabs(low), fabs(high)), 1))
    *(t_at(track, (low + high) / 2) < t ? &low : &high) = (low + high) / 2;
  *T = low;
  return KT_OK;
}

/* Near the horizon r has lost the digits that varphi - phi needs, but t has them. */
static double phi_of(const kt_hole *hole, const kt_moment *event, double T, double t) {
  double shift = kt_height(event->r) + T - t, inside = event->r - hole->r_minus;
  return event->varphi - (event->r > hole->r_plus + inside / 2
                              ? kt_varphi_minus_phi(hole->background, event->r - hole->r_plus)
                              : hole->a * (shift - 2 * log(inside / 2)) / (2 * hole->r_plus));
}

static kt_status place_at(kt_track *track, double given, double place[3]) {
  const kt_hole *hole = &track->line->hole;
  double mass = hole->background->mass, t = given / mass, T = 0;
  KT_TRY(kt_check_real("t", given, -KT_MAX_T * mass, KT_MAX_T * mass));
  KT_TRY(kt_blame("t", kt_track_find(track, t, &T)));
  double first = track->past.ended ? t_at(track, track->past.reached) : -INFINITY;
  KT_REQUIRE_OF("t", t >= first, "t = %s must be at least %.6g, when the geodesic leaves the hole",
                KT_NUMBER(given), mass * first);
  kt_moment event = kt_track_event(track, T);
  place[0] = mass * fmax(event.r, hole->r_plus);
  place[1] = atan2(event.sine, event.cosine);
  place[2] = phi_of(hole, &event, T, t);
  return KT_OK;
}

kt_status kt_worldline_position(const kt_worldline *worldline, const double *t, double *r,
                                double *theta, double *phi, size_t count) {
  KT_ENTER();
  KT_NOT_NULL(worldline);
  KT_NOT_NULL(t);
  KT_CHECK_INT("count", count, 0, KT_MOST_SAMPLES);
  kt_track track = kt_track_begin(worldline);
  double *const outputs[] = {r, theta, phi}, place[3];
  kt_status status = KT_OK;
  for (size_t i = 0; i < count && status == KT_OK; i++) {
    status = place_at(&track, t[i], place);
    for (int k = 0; k < 3 && status == KT_OK; k++)
      if (outputs[k])
        outputs[k][i] = place[k];
  }
  kt_track_free(&track);
  return status;
}
