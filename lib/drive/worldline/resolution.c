#include "drive/worldline/resolution.h"

#include "background/rays.h"

/* Beyond the ringing, the spectrum of a mode loses a digit over this frequency, which is about the
 * surface gravity. Beyond its fundamental, that of an orbit loses one over so many harmonics. */
static const double FREQUENCY_PER_DIGIT = 0.1, HARMONICS_PER_DIGIT = 1.2;

/* The filter of a tail ends within this part of the time before it is read. */
static const double LATE_PART = 1.0 / 3;

/* At the edge of the band an element takes so many radians for each degree, and keeps no digits. */
static const double EDGE_PHASE = 1.4;

/* The digits that the elements keep beyond those of the waves: measured for a plunge, and for an
 * orbit, whose radiation is a small remainder of its near field. */
static const double MORE_IN_A_PLUNGE = 1, MORE_IN_ORBIT = 5;

static bool plunges(const kt_moving_source *source) {
  return isfinite(source->passage->track.line->horizon_T);
}

static double ringing_of(const kt_moving_source *source, int l) {
  return kt_background_ringing(source->equation->background, l, source->equation->m);
}

kt_low_pass kt_moving_filter(const kt_moving_source *source, int l, double digits) {
  /* The spectrum of a Gaussian, on the frequency of the motion. */
  double switched = 2 * sqrt(M_LN10 * digits) / source->passage->point.on.width,
         of_hole = 1.5 * ringing_of(source, l) + FREQUENCY_PER_DIGIT * digits,
         of_motion = source->whole.frequency * (2 * l + HARMONICS_PER_DIGIT * digits);
  return kt_low_pass_make(
      fmax(plunges(source) ? of_hole : fmin(of_hole, of_motion),
           1.5 * (switched + fmin(l * source->whole.frequency, ringing_of(source, l)))),
      digits);
}

kt_low_pass kt_moving_late_filter(const kt_moving_source *source, int l, double digits,
                                  double from) {
  const kt_moving_point *point = &source->passage->point;
  kt_low_pass whole = kt_moving_filter(source, l, digits);
  double reach = fmin(point->last - point->first, LATE_PART * (from - point->last));
  return kt_low_pass_make(whole.band * whole.reach / fmax(reach, whole.reach), digits);
}

typedef struct {
  const kt_moving_source *source;
  double band;
  double phase, edge_phase; /* That an element can take. */
  double ratio;             /* Of its width to its distance from the horizon or scri. */
} rules;

/* The phase of a wave of unit frequency between two radii, at the rate in R that a polynomial
 * feels: an ingoing one turns fastest at the outer end, and an outgoing one at the inner. */
static double phase_of(const kt_hole *hole, int way, double inner, double outer) {
  double r = way == KT_INGOING ? outer : inner, w = hypot(1, r),
         tortoise = way == KT_INGOING ? 0 : (r * r + hole->a * hole->a) / kt_delta(hole, r);
  return fabs(2 * tortoise - kt_advance_slope(r)) * w * (w + 1) * (kt_R_of(outer) - kt_R_of(inner));
}

static double widening_for(const rules *self, int way, double omega, double inner, double outer) {
  return fmin(self->phase / omega, self->edge_phase / self->band) /
         phase_of(&self->source->passage->track.line->hole, way, inner, outer);
}

/* Within the path there are only ingoing waves, and beyond it only outgoing ones. On it, the
 * element must hold the wave that a force anywhere in it sends to an observer. */
static double widening(const void *context, double low, double high) {
  const rules *self = context;
  const kt_moving_source *source = self->source;
  const kt_hole *hole = &source->passage->track.line->hole;
  double horizon = kt_R_of(hole->r_plus), inner = kt_r_of(low), outer = kt_r_of(high);
  if (high == 1)
    return inner > source->whole.high ? INFINITY : 0;
  if (low - horizon < KT_THINNEST) {
    double widest =
        plunges(source) ? source->first_element : (hole->r_plus + source->whole.low) / 2;
    return (widest - hole->r_plus) / (outer - hole->r_plus);
  }
  double inward = widening_for(self, KT_INGOING, self->band / 2, inner, outer),
         outward = widening_for(self, KT_OUTGOING,
                                self->band * (inner > source->whole.high ? 0.5 : 1), inner, outer);
  if (outer < source->whole.low)
    return fmin(inward, (low - horizon) / (high - low) * 2);
  if (inner > source->whole.high)
    return fmin(outward, (low - horizon) / (high - low));
  return fmin(fmin(inward, outward), self->ratio * fmin(low - horizon, 1 - high) / (high - low));
}

/* A radius that is wanted must not share an element with the point. */
static void set_apart(const kt_moving_source *source, kt_view view, kt_mesh_request *request) {
  double low = kt_R_of(source->near_rows.low), high = kt_R_of(source->near_rows.high), inside = 0,
         outside = 1;
  if (!view.follows || !(low <= high))
    return;
  for (const double *R = view.radii; R < view.radii + view.radius_count; R++) {
    inside = *R < low ? fmax(inside, *R) : inside;
    outside = *R > high ? fmin(outside, *R) : outside;
  }
  double *next = request->breaks;
  if (inside > 0)
    *next++ = (fmax(inside, kt_big_double(source->equation->background->R_plus)) + low) / 2;
  if (outside < 1)
    *next = (outside + high) / 2;
}

kt_status kt_moving_mesh(const kt_moving_source *source, kt_mesh_request request, kt_view view,
                         kt_mesh *mesh) {
  int degree = request.degree - 2;
  double band = mesh->filter.band, rows = source->near_rows.frequency,
         /* The waves of a slow motion are faint beside those that a jump would send. */
      faintness = rows > 0 && view.follows ? 4 * log10(fmax(band / (2 * rows), 1)) : 0,
         digits = request.digits + faintness + (plunges(source) ? MORE_IN_A_PLUNGE : MORE_IN_ORBIT),
         gain = pow(10, digits / degree);
  rules own = {source, band, kt_phase_for(degree, digits), EDGE_PHASE * degree,
               /* That of the Bernstein ellipse through the singularity. */
               4 / (gain + 1 / gain - 2)};
  /* By the quadrupole formula, at the edge of the band and the largest r. The nodes average it. */
  mesh->noise = DBL_EPSILON *
                pow(band * band * source->whole.high / source->equation->background->mass,
                    -source->equation->s) /
                (degree * degree);
  set_apart(source, view, &request);
  request.top_frequency = request.source_frequency = request.pieces = 0;
  request.steady = (kt_steady_wave){widening, &own};
  kt_status status = kt_mesh_build(source->equation->background, &(kt_profile){0}, &request, mesh);
  KT_REQUIRE(status != KT_ERROR_ARGUMENT,
             "the path from r = %.6g to %.6g M takes more than %d elements; switch it on later, or "
             "ask for earlier times",
             source->whole.low, source->whole.high, KT_MAX_ELEMENTS);
  return status;
}
