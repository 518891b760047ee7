/* Marches from the inner edge to scri, taking each element as wide as the geometry, the data and
 * the pulses that will cross it allow. */
#include "plan/mesh.h"

#include "background/coefficients.h"

#include <math.h>
#include <string.h>

enum { OUTGOING, INGOING, SCAN = 2048 };

static const double WIDEST = 0.11, SHRINK = 0.87;

/* An element that the data made narrow, and how long each pulse from it takes to cross it. */
typedef struct {
  double low, high, crossing[2];
} feature;

typedef struct {
  const kt_background *background;
  const kt_data *data;
  const kt_mesh_request *request;
  double horizon, finest;
  double *sizes;    /* The largest value of each term. */
  double low, high; /* Where the data matter. */
  feature *features;
  int feature_count;
} planner;

static kt_status rough_values(const kt_term *term, big R, double values[4]) {
  cbig value[2];
  KT_TRY(kt_term_value(term, R, KT_VALUE_ROUGH, value));
  for (size_t f = 0; f < 2; f++) {
    values[2 * f] = kt_big_double(value[f].re);
    values[2 * f + 1] = kt_big_double(value[f].im);
  }
  return KT_OK;
}

/* Finds the size of a term, and the stretch on which it is not negligible. */
static kt_status survey(planner *self, size_t index) {
  const kt_term *term = &self->data->terms[index];
  double low = fmax(term->R_min, self->request->inner_edge), step = (term->R_max - low) / SCAN,
         sizes[SCAN + 1];
  KT_REQUIRE(step > 0, "the data end at R = %s, but must reach the grid, which starts at R = %s",
             KT_NUMBER(term->R_max), KT_NUMBER(low));
  for (int i = 0; i <= SCAN; i++) {
    double v[4];
    KT_TRY(rough_values(term, kt_big(low + i * step), v));
    sizes[i] = fabs(v[0]) + fabs(v[1]) + fabs(v[2]) + fabs(v[3]);
    self->sizes[index] = fmax(self->sizes[index], sizes[i]);
  }
  for (int i = 0; i <= SCAN; i++)
    if (sizes[i] > 1e-3 * self->request->tolerance * self->sizes[index]) {
      self->low = fmin(self->low, low + i * step);
      self->high = fmax(self->high, low + i * step);
    }
  return KT_OK;
}

/* The size of the last two Chebyshev coefficients of a term on an element. */
static kt_status chebyshev_tail(const kt_term *term, int degree, double low, double high,
                                double *tail) {
  double sums[2][4] = {{0}};
  for (int i = 0; i <= degree; i++) {
    double angle = M_PI * (i + 0.5) / (degree + 1), v[4];
    KT_TRY(rough_values(term, big_plus(low, kt_big((high - low) * (1 + cos(angle)) / 2)), v));
    for (int order = 0; order < 2; order++)
      for (int c = 0; c < 4; c++)
        sums[order][c] += v[c] * cos((degree - order) * angle) * 2 / (degree + 1);
  }
  *tail = 0;
  for (int c = 0; c < 4; c++)
    *tail = fmax(*tail, hypot(sums[0][c], sums[1][c]));
  return KT_OK;
}

static kt_status resolves(const planner *self, double low, double high, bool *resolved) {
  *resolved = true;
  for (size_t i = 0; i < self->data->count && *resolved; i++) {
    const kt_term *term = &self->data->terms[i];
    if (high <= term->R_min || low >= term->R_max)
      continue;
    /* Finer elements would only chase the kinks of the interpolation between samples. */
    if (term->samples &&
        (high - low) * (double)term->samples->count < 4 * (term->R_max - term->R_min))
      continue;
    double tail;
    KT_TRY(chebyshev_tail(term, self->request->degree, low, high, &tail));
    /* A narrow bump could hide between the points of that test. */
    bool hidden = kt_term_has_bump(term) && low < term->centre && term->centre < high &&
                  high - low > self->request->degree * kt_term_bump_scale(term) / 2;
    /* The test is in doubles, and the caller's own data are given a rounded R too. */
    double floor = term->type ? 1e-14 : 1e-13;
    *resolved = !hidden && tail <= fmax(self->request->tolerance, floor) * self->sizes[i];
  }
  return KT_OK;
}

static void speeds(const planner *self, double R, double speed[2]) {
  kt_speeds at = kt_speeds_at(self->background, R);
  speed[OUTGOING] = fmax(at.outgoing, 1e-300);
  speed[INGOING] = fmax(-at.ingoing, 1e-300);
}

/* Widths halve toward scri, and toward a horizon that is close to the inner one. */
static double geometric_width(const planner *self, double low) {
  double from_singularity = fmax(low, self->horizon) - kt_big_double(self->background->R_minus);
  double width = fmin(WIDEST, fmax(from_singularity, self->finest / 3));
  return fmin(width, 1 - low <= self->finest ? 1 - low : (1 - low) / 2);
}

static bool carries_pulses(const planner *self, double low, double high) {
  if (self->feature_count == 0)
    return true;
  double speed[2];
  speeds(self, (low + high) / 2, speed);
  for (int i = 0; i < self->feature_count; i++) {
    const feature *source = &self->features[i];
    if ((low >= source->low && high - low > 1.01 * source->crossing[OUTGOING] * speed[OUTGOING]) ||
        (high <= source->high && high - low > 1.01 * source->crossing[INGOING] * speed[INGOING]))
      return false;
  }
  return true;
}

/* The next end of a support, where the data need not be smooth. */
static double next_break(const planner *self, double low) {
  double next = 1, start = fmax(low, self->horizon) + 1e-9 * (1 - low);
  for (size_t i = 0; i < self->data->count; i++) {
    const double ends[] = {self->data->terms[i].R_min, self->data->terms[i].R_max};
    for (int j = 0; j < 2; j++)
      if (ends[j] > start && ends[j] < 1 - 1e-14)
        next = fmin(next, ends[j]);
  }
  return next;
}

static kt_status next_edge(const planner *self, double low, double *high, bool *by_data) {
  double stop = next_break(self, low), start = fmax(low, self->horizon);
  double width = fmin(geometric_width(self, start), stop - start), narrowest = 1e-5 * width;
  bool resolved = false;
  for (*by_data = false; width > narrowest && start + width * SHRINK > start + 1e-15;
       width *= SHRINK) {
    if (!carries_pulses(self, start, start + width))
      continue;
    KT_TRY(resolves(self, start, start + width, &resolved));
    if (resolved)
      break;
    *by_data = true;
  }
  /* Leaves no sliver before a break. */
  if (stop < 1 && width < stop - start && stop - start < 1.5 * width)
    width = (stop - start) / 2;
  *high = width >= stop - start ? stop : start + width;
  return KT_OK;
}

/* With `found`, also lists the elements that the data made narrow. */
static kt_status march(const planner *self, kt_mesh *mesh, feature *found, int *found_count) {
  mesh->edges[0] = self->request->inner_edge;
  for (mesh->count = 0; mesh->edges[mesh->count] < 1; mesh->count++) {
    double low = mesh->edges[mesh->count], high, speed[2];
    KT_REQUIRE(mesh->count < KT_MAX_ELEMENTS,
               "the data are too rough near R = %s for the limit of %d elements", KT_NUMBER(low),
               KT_MAX_ELEMENTS);
    bool by_data;
    KT_TRY(next_edge(self, low, &high, &by_data));
    mesh->edges[mesh->count + 1] = high;
    if (found && by_data) {
      low = fmax(low, self->horizon);
      speeds(self, (low + high) / 2, speed);
      found[(*found_count)++] =
          (feature){low, high, {(high - low) / speed[OUTGOING], (high - low) / speed[INGOING]}};
    }
  }
  return KT_OK;
}

/* Data that the geometric widths resolve make no sharper burst than those widths carry. */
static void time_pulses(const planner *self, kt_mesh *mesh) {
  double high = self->horizon + 0.1;
  mesh->crossing[OUTGOING] = mesh->crossing[INGOING] = 1.5;
  for (int i = 0; i < self->feature_count; i++) {
    high = fmax(high, fmin(self->features[i].high, self->high));
    for (int way = OUTGOING; way <= INGOING; way++)
      mesh->crossing[way] = fmin(mesh->crossing[way], self->features[i].crossing[way]);
  }
  /* Pulses cannot leave the horizon's neighbourhood sharp, so start a little outside it. */
  double low = fmax(self->low, self->horizon + 0.02);
  mesh->gone[OUTGOING] = mesh->gone[INGOING] = 0;
  for (int e = 0; e < mesh->count; e++) {
    double from = mesh->edges[e], to = mesh->edges[e + 1], speed[2];
    speeds(self, (fmax(from, self->horizon) + to) / 2, speed);
    mesh->gone[OUTGOING] += fmax(to - fmax(from, low), 0) / speed[OUTGOING];
    mesh->gone[INGOING] += fmax(fmin(to, high) - from, 0) / speed[INGOING];
  }
  mesh->gone[OUTGOING] = 1.15 * mesh->gone[OUTGOING] + 1;
  mesh->gone[INGOING] = 1.15 * mesh->gone[INGOING] + 1;
}

static kt_status plan(planner *self, kt_mesh *mesh) {
  KT_TRY(KT_NEW(self->sizes, self->data->count));
  KT_TRY(KT_NEW(self->features, KT_MAX_ELEMENTS));
  for (size_t i = 0; i < self->data->count; i++)
    KT_TRY(survey(self, i));
  int found = 0;
  KT_TRY(march(self, mesh, self->features, &found));
  self->feature_count = found;
  if (self->request->follow && found > 0)
    KT_TRY(march(self, mesh, NULL, NULL));
  time_pulses(self, mesh);
  return KT_OK;
}

kt_status kt_mesh_build(const kt_background *background, const kt_data *data,
                        const kt_mesh_request *request, kt_mesh *mesh) {
  planner self = {.background = background,
                  .data = data,
                  .request = request,
                  .horizon = kt_big_double(background->R_plus),
                  .finest = 0.05 / fmax(request->until, 1),
                  .low = 1};
  kt_status status = plan(&self, mesh);
  kt_dealloc(self.sizes);
  kt_dealloc(self.features);
  return status;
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
  kt_dealloc(old);
  return KT_OK;
}
