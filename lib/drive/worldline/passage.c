/* A mass that is switched on sends out a false burst. It comes twice: directly, and by way of the
 * hole. */
#include "drive/worldline/passage.h"

#include "background/rays.h"

/* In M. A switch of this width leaves the ringing below 1e-6 of its burst. */
static const double SILENT_WIDTH = 20;

/* In M. Narrower ones take too wide a band. */
static const double NARROWEST = 1;

/* In M: by then the hole has turned a burst around, and its ringing has lost six digits. */
static const double TURNING_TIME = 20, RINGING_TIME = 160;

/* The library's switch takes so many radians of the quickest motion. A narrower one needs a wider
 * band than that. */
static const double WIDTH_IN_RADIANS = 1;

/* It takes at most this part of a short worldline. */
static const double LONGEST_PART = 0.5;

/* In M, and in times the r at the first row: it starts no further out. */
static const double FARTHEST_START = 200, FARTHEST_RATIO = 2;

/* Of the way from the horizon to the r that a geodesic is given at. */
static const double CLEAR_PART = 0.25;

/* So many widths before its centre, the mass of the caller's switch is 1e-8. */
static const double FEWEST_WIDTHS = 4;

void kt_passage_begin(const kt_worldline *line, kt_passage *passage) {
  *passage = (kt_passage){.track = kt_track_begin(line), .point.track = &passage->track};
}

void kt_passage_free(kt_passage *passage) { kt_track_free(&passage->track); }

static double t_at(const kt_passage *self, double T) {
  kt_moment event = kt_track_event(&self->track, T);
  return kt_moment_t(&self->track.line->hole, &event, T);
}

static kt_status place_switch(kt_passage *self, kt_switch on) {
  const kt_hole *hole = &self->track.line->hole;
  double T, t = on.centre + FEWEST_WIDTHS * on.width;
  self->point.on = on;
  KT_TRY(kt_track_find(&self->track, on.centre - KT_SWITCH_WIDTHS * on.width, &self->point.first));
  KT_TRY(kt_track_find(&self->track, t, &T));
  double outside = fmax(kt_track_event(&self->track, T).r - hole->r_plus, 1);
  self->false_burst_end = ceil(t + fmax(kt_tortoise(hole->background, outside), 0) + TURNING_TIME +
                               RINGING_TIME * fmax(1 - pow(on.width / SILENT_WIDTH, 2), 0));
  return KT_OK;
}

/* That of the geodesic's start, if it has come out of the hole. */
static double first_t(const kt_passage *self) {
  return self->track.past.ended ? t_at(self, self->track.past.reached) : -INFINITY;
}

kt_status kt_passage_switch_on(kt_passage *passage, kt_switch on) {
  const kt_worldline *line = passage->track.line;
  double mass = line->hole.background->mass;
  KT_REQUIRE_OF("switch_on", on.width >= NARROWEST,
                "the width %s of the switch must be at least %g M", KT_NUMBER(mass * on.width),
                NARROWEST);
  KT_TRY(kt_blame("switch_on", place_switch(passage, on)));
  KT_REQUIRE_OF("switch_on", on.centre - FEWEST_WIDTHS * on.width >= first_t(passage),
                "the switch at t = %s must come %g widths after t = %.6g, when the geodesic leaves "
                "the hole",
                KT_NUMBER(mass * on.centre), FEWEST_WIDTHS, mass * first_t(passage));
  KT_REQUIRE_OF("switch_on", on.centre < line->horizon_T + TURNING_TIME,
                "the switch at t = %s must come before t = %.6g, when the mass has gone",
                KT_NUMBER(mass * on.centre), mass * (line->horizon_T + TURNING_TIME));
  return KT_OK;
}

/* To so few bits, the numbers of a switch print short. */
static double round_down(double value, double scale) {
  enum { BITS = 4 };
  double grain = exp2(logb(scale) - BITS);
  return grain * floor(value / grain);
}

/* On its way out of the hole a geodesic sends waves of ever higher frequencies. Returns the t from
 * which it is clear of that, as far as it has been followed. */
static double first_clear_t(const kt_passage *self) {
  const kt_track *track = &self->track;
  double T = track->past.reached, horizon = track->line->hole.r_plus;
  kt_moment event = kt_track_event(track, T);
  double clear = horizon + CLEAR_PART * (kt_track_event(track, track->line->past.T).r - horizon);
  if (!track->past.ended)
    return -INFINITY;
  while (event.r < clear)
    event = kt_track_event(track, T = fmin(T + kt_track_stride(&event), track->line->past.T));
  return t_at(self, T);
}

/* As early as can be, from the time t on. */
static kt_status switch_from(kt_passage *self, double t, double until, double width) {
  width = fmax(fmin(width, LONGEST_PART * (until - t) / (2 * KT_SWITCH_WIDTHS)), NARROWEST);
  width = round_down(width, width);
  return place_switch(self, (kt_switch){-round_down(-t - KT_SWITCH_WIDTHS * width, width), width});
}

kt_status kt_passage_choose_switch(kt_passage *passage, double first) {
  kt_track *track = &passage->track;
  const kt_worldline *line = track->line;
  first = fmin(first, line->past.T);
  KT_TRY(kt_track_cover(track, first));
  /* Its quickest motion is still to come, if it is falling. */
  passage->point.first = line->past.T;
  double r = kt_track_event(track, line->past.T).r;
  KT_TRY(kt_passage_end_at(passage, line->future.T + (line->samples.count ? 0 : r * sqrt(r))));
  double width = fmax(SILENT_WIDTH,
                      WIDTH_IN_RADIANS / kt_passage_extent(passage, -INFINITY, INFINITY).frequency);
  if (line->samples.count)
    return switch_from(passage, t_at(passage, line->past.T), line->future.T, width);
  width = round_down(width, width);
  first = fmax(first, track->past.reached);
  double farthest = fmax(FARTHEST_START, FARTHEST_RATIO * kt_track_event(track, first).r),
         centre = round_down(t_at(passage, first) - KT_SWITCH_WIDTHS * width, width);
  for (;; centre -= width) {
    KT_TRY(place_switch(passage, (kt_switch){centre, width}));
    /* Far enough to see where it has come from. */
    KT_TRY(kt_track_cover(track, passage->point.first - KT_SWITCH_WIDTHS * width));
    if (centre - KT_SWITCH_WIDTHS * width < first_clear_t(passage))
      return switch_from(passage, first_clear_t(passage), line->horizon_T, width);
    if (passage->false_burst_end < first ||
        kt_track_event(track, passage->point.first).r >= farthest)
      return KT_OK;
  }
}

kt_status kt_passage_end_at(kt_passage *passage, double T) {
  passage->point.last = fmax(fmin(T, passage->track.line->horizon_T), passage->point.first);
  return kt_track_cover(&passage->track, passage->point.last);
}

kt_extent kt_passage_extent(const kt_passage *passage, double from, double to) {
  kt_extent all = {INFINITY, 0, 0};
  to = fmin(to, passage->point.last);
  for (double T = fmax(from, passage->point.first); T <= to;) {
    kt_moment event = kt_track_event(&passage->track, T);
    all = (kt_extent){fmin(all.low, event.r), fmax(all.high, event.r),
                      fmax(all.frequency, event.frequency)};
    T = T < to ? fmin(T + kt_track_stride(&event), to) : INFINITY;
  }
  return all;
}
