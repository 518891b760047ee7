/* Marches from the inner edge to scri, taking each element as wide as the geometry, the data and
 * the pulses that will cross it allow. */
#include "mesh/mesh.h"

#include "background/coefficients.h"
#include "background/rays.h"
#include "mesh/fit.h"

#include <math.h>

#include <string.h>

/* The scale of the potential in R. Even smooth data stir all that lies so near the horizon. */
static const double WIDEST = 0.11;

/* The search for a width starts from so many times the last. Each cut is to between these parts,
 * and none goes below the last part of what the geometry allows. */
static const double MOST_GROWTH = 4, DEEPEST_CUT = 0.7, LIGHTEST_CUT = 0.94, NARROWEST = 1e-5;

/* Smooth data can look kinked at their edges, but not in an element this small a part of them. */
static const double KINK_WIDTH = 0.02;

/* Speeds are the equator's, and light is slower at the poles. */
static const double POLAR_DELAY = 1.15;

/* An interval of the data, and the highest frequency that it sends each way. */
typedef struct {
  double low, high, frequency[KT_WAYS];
} pulse;

typedef struct {
  const kt_background *background;
  const kt_profile *profile;
  const kt_mesh_request *request;
  double horizon;
  double sharp_from; /* Inside this no outgoing pulse is sharp. */
  double low, high;  /* Where the data matter. */
  double farthest;   /* From where a pulse may come that the geometry alone would not carry. */
  pulse *pulses;
  int pulse_count;
  bool following; /* The pulses are known, and are to be carried. */
} planner;

static void extent_of(const planner *self, const kt_term_profile *term, double *low, double *high) {
  kt_profile_extent(term, pow(10, -self->request->digits - KT_MARGIN), low, high);
}

/* Near scri the ingoing speed goes as (1 - R)^2, whose mean inverse is that at this middle. */
static void speeds_in(const planner *self, double low, double high, double speed[KT_WAYS]) {
  low = fmax(low, self->horizon);
  kt_speeds at =
      kt_speeds_at(self->background, high < 1 ? 1 - sqrt((1 - low) * (1 - high)) : (low + 1) / 2);
  speed[KT_OUTGOING] = fmax(at.outgoing, 1e-300);
  speed[KT_INGOING] = fmax(-at.ingoing, 1e-300);
}

/* Widths halve toward scri, and toward a horizon that is close to the inner one. */
static double geometric_width(const planner *self, double low) {
  double finest = self->request->finest,
         from_singularity = low - kt_big_double(self->background->R_minus);
  double at_horizon = self->request->finest_at_horizon;
  double width = fmin(
      WIDEST, fmax(from_singularity, at_horizon > 0 ? at_horizon : finest / KT_HORIZON_GRADING));
  double start = self->request->breaks[0];
  if (start > 0 && low >= start)
    width = fmin(width, low - self->horizon);
  return fmin(width, 1 - low <= finest ? 1 - low : (1 - low) / 2);
}

/* The next end of a support, where the data need not be smooth. */
static double next_break(const planner *self, double low) {
  double next = 1, start = low + 1e-9 * (1 - low);
  for (int i = KT_MOST_BREAKS; i-- > 0;)
    next = self->request->breaks[i] > low ? self->request->breaks[i] : next;
  for (size_t i = 0; i < self->profile->count; i++) {
    const kt_term *term = self->profile->terms[i].term;
    const double ends[] = {term->R_min, term->R_max};
    for (int j = 0; j < 2; j++)
      if (ends[j] > start && ends[j] < next - KT_THINNEST)
        next = ends[j];
  }
  return next;
}

/* At most `width`. */
static double width_for_pulses(const planner *self, double low, double width) {
  double frequency[KT_WAYS] = {0, 0}, speed[KT_WAYS];
  double phase = kt_phase_for(self->request->degree, self->request->digits), widest = width;
  for (const pulse *from = self->pulses; from < self->pulses + self->pulse_count; from++) {
    if (low >= from->low)
      frequency[KT_OUTGOING] = fmax(frequency[KT_OUTGOING], from->frequency[KT_OUTGOING]);
    if (low < from->high)
      frequency[KT_INGOING] = fmax(frequency[KT_INGOING], from->frequency[KT_INGOING]);
  }
  for (int guess = 0; guess < 3; guess++) {
    speeds_in(self, low, low + width, speed);
    double allowed = widest;
    for (int way = 0; way < KT_WAYS; way++)
      if (frequency[way] > 0)
        allowed =
            fmin(allowed, phase * speed[way] / fmin(frequency[way], self->request->top_frequency));
    /* Near the horizon the outgoing speed is in proportion to the width, and none would do. */
    width = fmax(allowed, fmin(widest, fmax(self->sharp_from - low, 0) / 2));
    if (width == widest)
      break;
  }
  return width;
}

static bool overlaps(const kt_term_profile *term, double low, double high) {
  return term->peak > 0 && high > term->term->R_min && low < term->term->R_max;
}

/* However little it matters, a bump must have the points that kt_state_set_data() asks for. Those
 * in the middle of an element are pi / 2 times their mean spacing apart. */
static double widening_for_bump(const planner *self, const kt_term *term, double low, double high) {
  kt_hump hump = kt_term_hump(term);
  if (hump.R < low || hump.R > high)
    return INFINITY;
  return hump.spacing * (self->request->degree - 2) / (M_PI / 2) / (high - low);
}

static double widening_for_waves(const planner *self, double low, double high) {
  const kt_mesh_request *request = self->request;
  if (request->steady.widening)
    return request->steady.widening(request->steady.context, low, high);
  if (request->waves.frequency == 0 || low < request->waves.low || low >= request->waves.high)
    return INFINITY;
  double speed[KT_WAYS];
  speeds_in(self, low, high, speed);
  return kt_phase_for(request->data_degree, request->digits) *
         fmin(speed[KT_OUTGOING], speed[KT_INGOING]) / (request->waves.frequency * (high - low));
}

/* Fills in `fits`, one for each term, and gives the least widening. */
static kt_status fit_data(const planner *self, double low, double high, kt_fit *fits,
                          double *widening) {
  *widening = widening_for_waves(self, low, high);
  for (size_t i = 0; i < self->profile->count && *widening >= 1; i++) {
    const kt_term_profile *term = &self->profile->terms[i];
    fits[i] = (kt_fit){.widening = INFINITY};
    if (overlaps(term, low, high))
      KT_TRY(kt_fit_term(term, self->request->data_degree, self->request->digits, low, high,
                         &fits[i]));
    *widening =
        fmin(*widening, fmin(fits[i].widening, widening_for_bump(self, term->term, low, high)));
  }
  return KT_OK;
}

/* The number of fewest decimals within `reach` of R, so that a message claims no more than is
 * known. */
static double roundest_near(double R, double reach) {
  double scale = 1;
  while (fabs(rint(R * scale) / scale - R) > reach)
    scale *= 10;
  return rint(R * scale) / scale;
}

/* dR/dt of light. */
static double speed_in_t(const planner *self, double low, double high) {
  big R = kt_big((low + high) / 2);
  return kt_big_double(big_mul(kt_compactified_slope(R),
                               kt_ray_speed(self->background, true, true, kt_decompactify(R))));
}

static void note_kink(kt_mesh *mesh, double R, double size) {
  mesh->kink = size >= mesh->kink_size ? R : mesh->kink;
  mesh->kink_size = fmax(mesh->kink_size, size);
}

/* Notes what an element's data send out. No mesh could follow the pulse of a kink. */
static kt_status add_pulse(planner *self, double low, double high, const kt_fit *fits,
                           kt_mesh *mesh) {
  pulse found = {low, high, {0, 0}};
  double speed[KT_WAYS], from, to;
  speeds_in(self, low, high, speed);
  for (size_t i = 0; i < self->profile->count; i++) {
    const kt_term_profile *term = &self->profile->terms[i];
    if (fits[i].wavenumber == 0)
      continue;
    extent_of(self, term, &from, &to);
    if (!term->term->type && fits[i].kinked && high - low < KINK_WIDTH * fmin(to - from, 1 - low)) {
      note_kink(mesh, roundest_near((low + high) / 2, high - low), 1);
      continue;
    }
    bool on_t_slice = term->term->place.boyer_lindquist;
    double in_t = on_t_slice ? fits[i].wavenumber * speed_in_t(self, low, high) : 0;
    mesh->frequency_in_t = fmax(mesh->frequency_in_t, in_t);
    if (term->term->role == KT_ROLE_SHAPE)
      continue;
    bool sends = self->request->top_frequency > 0;
    if (sends && !on_t_slice)
      KT_TRY(kt_fit_sends_out(self->background, term, self->request->digits,
                              self->request->faint_pulses, low, high, &sends));
    for (int way = sends ? KT_OUTGOING : KT_INGOING; way < KT_WAYS; way++)
      found.frequency[way] =
          fmax(found.frequency[way], on_t_slice ? in_t : fits[i].wavenumber * speed[way]);
    if (fits[i].widening * (high - low) < geometric_width(self, low))
      self->farthest = fmax(self->farthest, fmin(high, to));
  }
  if (high == 1)
    found.frequency[KT_INGOING] = 0;
  if (found.frequency[KT_INGOING] > 0 || found.frequency[KT_OUTGOING] > 0)
    self->pulses[self->pulse_count++] = found;
  return KT_OK;
}

static kt_status next_edge(const planner *self, double low, double last_width, kt_fit *fits,
                           double *high) {
  double gap = next_break(self, low) - low, width = geometric_width(self, low),
         narrowest = NARROWEST * width, widening = 0;
  width = fmin(width, MOST_GROWTH * last_width);
  width = self->following ? width_for_pulses(self, low, width) : width;
  for (;; width *= fmin(fmax(LIGHTEST_CUT * widening, DEEPEST_CUT), LIGHTEST_CUT)) {
    width = width >= gap ? gap : DEEPEST_CUT * gap < width ? gap / 2 : width;
    *high = width == gap ? next_break(self, low) : low + width;
    KT_TRY(fit_data(self, low, *high, fits, &widening));
    if (widening >= 1 || width <= fmax(narrowest, KT_THINNEST))
      return KT_OK;
  }
}

static kt_status march(planner *self, kt_fit *fits, kt_mesh *mesh) {
  double width = WIDEST;
  mesh->edges[0] = self->request->inner_edge;
  for (mesh->count = 0; mesh->edges[mesh->count] < 1; mesh->count++) {
    double low = fmax(mesh->edges[mesh->count], self->horizon),
           *high = &mesh->edges[mesh->count + 1];
    KT_REQUIRE(mesh->count < KT_MAX_ELEMENTS,
               "the data are too rough near R = %s for the limit of %d elements", KT_NUMBER(low),
               KT_MAX_ELEMENTS);
    KT_TRY(next_edge(self, low, width, fits, high));
    /* An element that a break cut short says nothing of the next. */
    width = *high == next_break(self, low) ? WIDEST : *high - low;
    if (!self->following)
      KT_TRY(add_pulse(self, low, *high, fits, mesh));
  }
  return KT_OK;
}

/* Finds where the data lie, and any jump at an end of their range. */
static void locate(planner *self, kt_mesh *mesh) {
  for (size_t i = 0; i < self->profile->count; i++) {
    const kt_term_profile *term = &self->profile->terms[i];
    double low, high, jump = pow(10, -self->request->digits) * term->peak;
    extent_of(self, term, &low, &high);
    self->low = fmin(self->low, low);
    self->high = fmax(self->high, high);
    if (term->term->R_max < 1)
      self->farthest = fmax(self->farthest, high);
    /* A source may end at an element boundary as sharply as it likes. */
    if (term->term->role == KT_ROLE_SHAPE)
      continue;
    if (term->term->R_min > self->horizon && term->size[0] > jump)
      note_kink(mesh, term->term->R_min, term->size[0] / term->peak);
    if (term->term->R_max < 1 && term->size[term->count - 1] > jump)
      note_kink(mesh, term->term->R_max, term->size[term->count - 1] / term->peak);
  }
}

/* Pulses that no test of single elements finds, such as those of a kink at the end of a range. */
static void add_pieces(planner *self) {
  double low = fmax(self->low, self->horizon), high = fmax(self->farthest, low + KT_NEAR_HORIZON),
         speed[KT_WAYS];
  high = fmin(high, 1);
  double wavenumber = kt_phase_for(self->request->degree, self->request->digits) *
                      self->request->pieces / (high - low);
  speeds_in(self, low, high, speed);
  self->pulses[self->pulse_count++] =
      (pulse){low, high, {wavenumber * speed[KT_OUTGOING], wavenumber * speed[KT_INGOING]}};
}

/* What a source sends out depends on how fast it changes, and not on its shape. */
static void add_source(planner *self) {
  double frequency = self->request->source_frequency;
  pulse found = {1, 0, {frequency, frequency}};
  for (const kt_term_profile *term = self->profile->terms;
       term < self->profile->terms + self->profile->count; term++) {
    double low, high;
    extent_of(self, term, &low, &high);
    found.low = term->term->role == KT_ROLE_SHAPE ? fmin(found.low, low) : found.low;
    found.high = term->term->role == KT_ROLE_SHAPE ? fmax(found.high, high) : found.high;
  }
  if (found.low <= found.high)
    self->pulses[self->pulse_count++] = found;
}

static void add_waves(planner *self) {
  kt_waves waves = self->request->waves;
  self->low = waves.low;
  self->high = self->farthest = waves.high;
  self->pulses[self->pulse_count++] =
      (pulse){waves.low, waves.high, {waves.frequency, waves.frequency}};
}

/* How long light takes between two radii, given the time that it needs for each element. */
static double travel(const kt_mesh *mesh, const double *crossings, double low, double high) {
  double time = 0;
  for (int e = 0; e < mesh->count; e++) {
    double from = mesh->edges[e], to = mesh->edges[e + 1];
    time += crossings[e] * fmax(fmin(to, high) - fmax(from, low), 0) / (to - from);
  }
  return POLAR_DELAY * time;
}

/* The limit that the sharpest pulse sets, held until it has eased to what each of the others allows
 * when that one leaves. */
static kt_step_limit limit_for(const planner *self, const kt_mesh *mesh, const double *crossings,
                               int way) {
  kt_step_limit limit = {INFINITY, 0};
  const pulse *end = self->pulses + self->pulse_count;
  for (const pulse *each = self->pulses; each < end; each++)
    limit.step = fmin(limit.step, self->request->step_phase / each->frequency[way]);
  for (const pulse *each = self->pulses; each < end; each++) {
    if (each->frequency[way] == 0)
      continue;
    double step = self->request->step_phase / each->frequency[way];
    double gone = way == KT_OUTGOING ? travel(mesh, crossings, fmax(each->low, self->sharp_from), 1)
                                     : travel(mesh, crossings, 0, fmin(each->high, self->high));
    limit.until = fmax(limit.until, gone + step - KT_LIMIT_EASING * (step - limit.step));
  }
  return limit;
}

static kt_status time_pulses(const planner *self, kt_mesh *mesh) {
  double *crossings[KT_WAYS], speed[KT_WAYS];
  KT_TRY(KT_NEW(crossings[0], KT_WAYS * (size_t)mesh->count));
  crossings[1] = crossings[0] + mesh->count;
  for (int e = 0; e < mesh->count; e++) {
    speeds_in(self, mesh->edges[e], mesh->edges[e + 1], speed);
    for (int way = 0; way < KT_WAYS; way++)
      crossings[way][e] = (mesh->edges[e + 1] - mesh->edges[e]) / speed[way];
  }
  /* The last of a pulse is given 1 M. */
  mesh->gone[KT_OUTGOING] =
      1 + travel(mesh, crossings[KT_OUTGOING], fmax(self->low, self->sharp_from), 1);
  mesh->gone[KT_INGOING] =
      1 + travel(mesh, crossings[KT_INGOING], 0, fmax(self->farthest, self->horizon + WIDEST));
  for (int way = 0; way < KT_WAYS; way++)
    mesh->steps[way] = limit_for(self, mesh, crossings[way], way);
  kt_dealloc(crossings[0]);
  return KT_OK;
}

static kt_status build(planner *self, kt_fit *fits, kt_mesh *mesh) {
  mesh->digits = self->request->digits;
  mesh->kink = mesh->kink_size = mesh->frequency_in_t = 0;
  memcpy(mesh->breaks, self->request->breaks, sizeof mesh->breaks);
  self->sharp_from =
      fmin(self->horizon + KT_NEAR_HORIZON, mesh->breaks[0] > 0 ? mesh->breaks[0] : 1);
  locate(self, mesh);
  if (self->request->waves.frequency > 0)
    add_waves(self);
  KT_TRY(march(self, fits, mesh));
  if (self->request->pieces > 0)
    add_pieces(self);
  if (self->request->source_frequency > 0)
    add_source(self);
  self->following = self->request->top_frequency > 0 && self->pulse_count > 0;
  if (self->following)
    KT_TRY(march(self, fits, mesh));
  return time_pulses(self, mesh);
}

kt_status kt_mesh_build(const kt_background *background, const kt_profile *profile,
                        const kt_mesh_request *request, kt_mesh *mesh) {
  planner self = {.background = background,
                  .profile = profile,
                  .request = request,
                  .horizon = kt_big_double(background->R_plus),
                  .low = 1};
  kt_fit *fits = NULL;
  /* One for each element, and those of the pieces, of a source and of the waves. */
  kt_status status = KT_NEW(self.pulses, KT_MAX_ELEMENTS + 3);
  KT_THEN(status, KT_NEW(fits, profile->count + 1));
  KT_THEN(status, build(&self, fits, mesh));
  kt_dealloc(fits);
  kt_dealloc(self.pulses);
  return status;
}

static void keep_breaks(kt_mesh *mesh) {
  for (int i = 0, e = 1; i < KT_MOST_BREAKS && mesh->breaks[i] > 0 && e < mesh->count; i++, e++) {
    while (e + 1 < mesh->count && mesh->edges[e] + mesh->edges[e + 1] < 2 * mesh->breaks[i])
      e++;
    mesh->edges[e] = mesh->breaks[i];
  }
}

kt_status kt_mesh_resample(kt_mesh *mesh, int count) {
  KT_CHECK_INT("cells", count, 1, KT_MAX_ELEMENTS);
  double *old;
  KT_TRY(KT_NEW(old, (size_t)mesh->count + 1));
  memcpy(old, mesh->edges, ((size_t)mesh->count + 1) * sizeof *old);
  for (int e = 1; e < count; e++) {
    double position = (double)e * mesh->count / count;
    int i = (int)position;
    mesh->edges[e] = old[i] + (position - i) * (old[i + 1] - old[i]);
  }
  mesh->edges[count] = 1;
  mesh->count = count;
  keep_breaks(mesh);
  kt_dealloc(old);
  return KT_OK;
}
