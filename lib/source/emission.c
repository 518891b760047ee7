#include "source/emission.h"

#include "number/complex_vectors.h"

#include <string.h>

void kt_emitter_make(const kt_moving_point *point, const kt_grid *grid, const kt_modes *modes,
                     kt_emitter *emitter) {
  emitter->point = *point;
  emitter->grid = grid;
  emitter->modes = modes;
  emitter->hole = kt_hole_of(grid->background);
  emitter->nodes = (size_t)grid->basis.count - 2;
  emitter->columns = kt_padded_columns(2 * (size_t)modes->count);
  kt_raised_harmonics_make(modes->s, modes->m, &emitter->harmonics);
  for (size_t i = 0; i < emitter->nodes; i++) {
    big node = grid->basis.nodes[i + 1];
    /* The basis has the two ends as well. */
    emitter->node[i] = kt_big_double(node);
    emitter->scale[i] = kt_big_double(big_div(
        big_mul3(grid->basis.scale[i + 1], node, big_plus(-1, node)), grid->gauss_weights[i + 1]));
  }
}

kt_element_span kt_element_span_of(const kt_grid *grid, int element) {
  return (kt_element_span){kt_big_double(big_minus(1, grid->edges[element])),
                           kt_big_double(kt_grid_width(grid, element))};
}

/* The first three Taylor coefficients, times x + distance. */
static void times_line(const double from[KT_ORDERS], double distance, double to[KT_ORDERS]) {
  for (int k = KT_ORDERS; k-- > 0;)
    to[k] = from[k] * distance + (k > 0 ? from[k - 1] : 0);
}

/* Each Lagrange polynomial over its Gauss weight, and its derivatives in R. */
static void find_shapes(const kt_emitter *self, kt_element_span element, double r, double *shapes) {
  double w = sqrt(1 + r * r), h = element.width,
         x = (element.inner - (1 + 1 / (w + r)) / (1 + w)) / h,
         left[KT_MAX_NODES][KT_ORDERS] = {{1}}, right[KT_ORDERS] = {1};
  size_t n = self->nodes;
  for (size_t i = 1; i < n; i++)
    times_line(left[i - 1], x - self->node[i - 1], left[i]);
  for (size_t i = n; i-- > 0;) {
    const double *own = left[i];
    double scale = self->scale[i] / h;
    shapes[i] = scale * own[0] * right[0];
    shapes[n + i] = scale / h * (own[1] * right[0] + own[0] * right[1]);
    shapes[2 * n + i] =
        2 * scale / (h * h) * (own[2] * right[0] + own[1] * right[1] + own[0] * right[2]);
    times_line(right, x - self->node[i], right);
  }
}

static double mass_at(const kt_moving_point *point, const kt_moment *event, double T) {
  double t = kt_moment_t(&point->track->line->hole, event, T);
  return erfc((point->on.centre - t) / point->on.width) / 2;
}

/* From the factors of d/dv and D on Delta^-s f, to those of d/dT and d/dR on f. */
typedef struct {
  double power[KT_ORDERS]; /* Delta^-s, and its derivatives. */
  double R1, R2, H1, H2;   /* The derivatives in r of R, and of v - T. */
} change_of_variables;

static change_of_variables change_at(const kt_emitter *self, double r) {
  double w = sqrt(1 + r * r), delta = kt_delta(&self->hole, r), R1 = 1 / (w * (w + 1)),
         R2 = -r * (2 * w + 1) * R1 * R1 / w;
  change_of_variables change = {
      {1}, R1, R2, kt_advance_slope(r), 1 / (w * w * w) + 4 * (R1 + r * R2)};
  if (self->modes->s != 0)
    memcpy(change.power,
           (double[]){delta * delta, 4 * delta * (r - 1), 8 * (r - 1) * (r - 1) + 4 * delta},
           sizeof change.power);
  return change;
}

static void change_variables(const change_of_variables *to, double complex c[KT_STRENGTHS]) {
  const double *g = to->power;
  double complex plain = c[KT_T0_R0] * g[0] + c[KT_T0_R1] * g[1] + c[KT_T0_R2] * g[2],
                 v = c[KT_T1_R0] * g[0] + c[KT_T1_R1] * g[1], vv = c[KT_T2_R0] * g[0],
                 D = c[KT_T0_R1] * g[0] + 2 * c[KT_T0_R2] * g[1], vD = c[KT_T1_R1] * g[0],
                 DD = c[KT_T0_R2] * g[0];
  c[KT_T0_R0] = plain;
  c[KT_T1_R0] = v - D * to->H1 - DD * to->H2;
  c[KT_T2_R0] = vv + (DD * to->H1 - vD) * to->H1;
  c[KT_T0_R1] = D * to->R1 + DD * to->R2;
  c[KT_T1_R1] = (vD - 2 * DD * to->H1) * to->R1;
  c[KT_T0_R2] = DD * (to->R1 * to->R1);
}

/* Adds `weight` times those of an event. `into` says which strength each goes to, or -1. */
static void add_strengths(const kt_emitter *self, const kt_moment *event, double T, double weight,
                          const int into[KT_STRENGTHS], double *strengths) {
  const kt_modes *modes = self->modes;
  int lowest = kt_lowest_l(modes->s, modes->m);
  double Y[KT_RAISED][KT_MOST_RUNGS], angle = modes->m * event->varphi;
  for (int raised = 0; raised < KT_RAISED; raised++)
    kt_raised_harmonics_at(&self->harmonics, raised, event->cosine, event->sine,
                           kt_modes_l(modes, modes->count - 1) - lowest + 1, Y[raised]);
  kt_coupling own = kt_coupling_at(modes->s, self->hole.a, event);
  change_of_variables change = change_at(self, event->r);
  double complex b = I * self->hole.a * event->sine,
                 front = weight * mass_at(&self->point, event, T) * (cos(angle) - I * sin(angle));
  for (int k = 0; k < modes->count; k++) {
    int rung = kt_modes_l(modes, k) - lowest;
    double Y0 = Y[0][rung], Y1 = Y[1][rung], Y2 = Y[2][rung];
    double complex c[KT_STRENGTHS] = {[KT_T0_R0] = own.twice * Y2 + own.once * Y1,
                                      [KT_T1_R0] = -b * (2 * Y1 * own.twice + Y0 * own.once),
                                      [KT_T2_R0] = b * b * Y0 * own.twice,
                                      [KT_T0_R1] = own.once_D * Y1 + own.D * Y0,
                                      [KT_T1_R1] = -b * Y0 * own.once_D,
                                      [KT_T0_R2] = own.DD * Y0};
    change_variables(&change, c);
    for (int i = 0; i < KT_STRENGTHS; i++)
      if (into[i] >= 0) {
        double *sum = strengths + (size_t)into[i] * self->columns + 2 * (size_t)k;
        double complex term = front * c[i];
        sum[0] += creal(term);
        sum[1] += cimag(term);
      }
  }
}

static kt_moment begin_emission(const kt_emitter *self, kt_element_span element, double T,
                                kt_emission out) {
  kt_moment event = kt_track_event(self->point.track, T);
  find_shapes(self, element, event.r, out.shapes);
  memset(out.strengths, 0, KT_STRENGTHS * self->columns * sizeof *out.strengths);
  return event;
}

void kt_emit(const kt_emitter *emitter, kt_element_span element, double T, double weight,
             kt_emission out) {
  static const int same[] = {KT_T0_R0, KT_T1_R0, KT_T2_R0, KT_T0_R1, KT_T1_R1, KT_T0_R2};
  kt_moment event = begin_emission(emitter, element, T, out);
  add_strengths(emitter, &event, T, weight, same, out.strengths);
}

/* dR/dT */
static double speed_of(const kt_emitter *self, const kt_moment *event) {
  return change_at(self, event->r).R1 * event->r_rate;
}

/* With the speed V, and g_ik for the strength of order i in T and k in R, that is
 *   [(g_01 - d(g_02 / V)/dT) f + (g_11 - g_02 / V) f_T + g_02 f_R] / |V|. */
void kt_emit_at_edge(const kt_emitter *emitter, kt_element_span element, double T, double weight,
                     kt_emission out) {
  /* The central difference of the eighth order, on a spacing in M that leaves it 12 digits. */
  static const double DIFFERENCE[] = {4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280}, SPACING = 1.0 / 64;
  kt_moment event = begin_emission(emitter, element, T, out);
  double speed = speed_of(emitter, &event);
  weight /= fabs(speed);
  add_strengths(emitter, &event, T, weight, (int[]){-1, -1, -1, KT_T0_R0, KT_T1_R0, KT_T0_R1},
                out.strengths);
  add_strengths(emitter, &event, T, -weight / speed, (int[]){-1, -1, -1, -1, -1, KT_T1_R0},
                out.strengths);
  for (int i = 0; i < (int)KT_LENGTH(DIFFERENCE); i++)
    for (int side = -1; side <= 1; side += 2) {
      double near = T + side * (i + 1) * SPACING;
      event = kt_track_event(emitter->point.track, near);
      add_strengths(emitter, &event, near,
                    -weight * side * DIFFERENCE[i] / SPACING / speed_of(emitter, &event),
                    (int[]){-1, -1, -1, -1, -1, KT_T0_R0}, out.strengths);
    }
}
