/* Each arc is found by Picard's iteration on Chebyshev points, and is as long as keeps all digits
 * of a double. */
#include "worldline/geodesic.h"

#include "background/rays.h"

#include <float.h>
#include <kerrtail/grid.h>
#include <string.h>

enum { VARIABLES = KT_GEODESIC_VARIABLES, NODES = KT_ARC_NODES, DEGREE = NODES - 1 };
enum { MOST_ITERATIONS = 40, MOST_ARCS = 100000, MOST_ARCS_TO_SETTLE = 20000 };

/* In radians. Below pi, the azimuth of an arc cannot be mistaken by a turn. */
static const double LONGEST_ARC = 2;

/* Toward the past horizon Delta loses its digits. */
static const double NEAREST_IN_THE_PAST = 1e-3;

/* No barrier turns back a geodesic with E >= 1 that is on its way out beyond this r. */
static const double BEYOND_BARRIERS = 12;

static double carter_K(const kt_hole *hole, double E, double L, double Q) {
  return Q + (L - hole->a * E) * (L - hole->a * E);
}

/* The terms of order 1 are taken out, since they cancel for E = 1. */
double kt_radial_potential(const kt_hole *hole, double E, double L, double Q, double r) {
  double a = hole->a, u = 1 / r, binding = (1 - E) * (1 + E);
  return -binding + u * (2 + u * (-a * a * binding - L * L - Q +
                                  u * (2 * carter_K(hole, E, L, Q) - u * a * a * Q)));
}

static double half_slope_of_potential(const kt_hole *hole, const kt_geodesic *own, double u) {
  double a = hole->a, E = own->E, L = own->L, Q = own->Q;
  return 1 + u * (-a * a * (1 - E) * (1 + E) - L * L - Q +
                  u * (3 * carter_K(hole, E, L, Q) - 2 * u * a * a * Q));
}

kt_geodesic kt_geodesic_from(const kt_hole *hole, double E, double L, double Q, double r,
                             const double n[3], const double n_rate[3]) {
  double outside = r - hole->r_plus;
  kt_geodesic own = {E, L, Q, .T = -kt_t_minus_T(hole->background, outside)};
  own.y[KT_INVERSE_R] = 1 / r;
  own.y[KT_INVERSE_R_RATE] = sqrt(fmax(kt_radial_potential(hole, E, L, Q, r), 0));
  memcpy(own.y + KT_N, n, 3 * sizeof *n);
  memcpy(own.y + KT_N_RATE, n_rate, 3 * sizeof *n);
  own.y[KT_TURN] = kt_varphi_minus_phi(hole->background, outside);
  return own;
}

kt_geodesic kt_geodesic_through(const kt_hole *hole, const kt_moment *event, double T) {
  double a = hole->a, r = event->r, z = event->cosine, s = event->sine,
         sigma = r * r + a * a * z * z, r_rate = sigma * event->r_rate / event->tau_rate,
         polar = creal(event->K),
         E = (kt_delta(hole, r) * event->N - r_rate - a * s * cimag(event->K)) / sigma,
         around = a * E * s - cimag(event->K);
  return (kt_geodesic){
      E, s * around, polar * polar + z * z * (a * a * (1 - E) * (1 + E) + around * around), .T = T,
      .y = {1 / r, -r_rate / (r * r), s, 0, z, polar * z, around, -polar * s, event->varphi}};
}

/* In T. */
static void find_rates(const kt_arcs *arcs, const double y[VARIABLES], double rates[VARIABLES]) {
  const kt_hole *hole = &arcs->hole;
  const kt_geodesic *own = &arcs->start;
  const double *n = y + KT_N, *speed = y + KT_N_RATE;
  double a = hole->a, E = own->E, L = own->L, r = 1 / y[KT_INVERSE_R],
         r_rate = -y[KT_INVERSE_R_RATE] * r * r, P = E * (r * r + a * a) - a * L,
         N = r_rate <= 0 ? (r * r + carter_K(hole, E, L, own->Q)) / (P - r_rate)
                         : (P + r_rate) / kt_delta(hole, r),
         per_T = 1 / (a * (L - a * E * (1 - n[2] * n[2])) + (r * r + a * a) * N -
                      kt_advance_slope(r) * r_rate),
         pull = -a * a * (1 - E) * (1 + E) * n[2],
         inward = speed[0] * speed[0] + speed[1] * speed[1] + speed[2] * speed[2] + pull * n[2];
  rates[KT_INVERSE_R] = per_T * y[KT_INVERSE_R_RATE];
  rates[KT_INVERSE_R_RATE] =
      own->keeps_r ? 0 : per_T * half_slope_of_potential(hole, own, y[KT_INVERSE_R]);
  for (int i = 0; i < 3; i++) {
    rates[KT_N + i] = per_T * speed[i];
    rates[KT_N_RATE + i] = per_T * ((i == 2 ? pull : 0) - inward * n[i]);
  }
  rates[KT_TURN] = per_T * a * (N - E);
}

static kt_moment event_of(const kt_arcs *arcs, const double y[VARIABLES], double azimuth) {
  double rates[VARIABLES], r = 1 / y[KT_INVERSE_R];
  find_rates(arcs, y, rates);
  return kt_moment_at(&arcs->hole, (kt_place){r, {y[KT_N], y[KT_N + 1], y[KT_N + 2]}, y[KT_TURN]},
                      (kt_place){-r * r * rates[KT_INVERSE_R],
                                 {rates[KT_N], rates[KT_N + 1], rates[KT_N + 2]},
                                 rates[KT_TURN]},
                      azimuth);
}

/* On [0, 1]. */
static double node_at(int i) { return pow(sin(M_PI / 2 * i / DEGREE), 2); }

/* The weights of the nodes in the integral up to each, and in the last two coefficients. */
typedef struct {
  double integral[NODES][NODES], last[2][NODES];
} rule;

static double in_coefficient(int k, int j) {
  return cos(M_PI * (k * j % (2 * DEGREE)) / DEGREE) / DEGREE * (j % DEGREE ? 2 : 1) *
         (k % DEGREE ? 1 : 0.5);
}

/* Of sin(k angle), from 0 to the node i. */
static double sine_integral(int k, int i) {
  return k ? (1 - cos(M_PI * (k * i % (2 * DEGREE)) / DEGREE)) / k : 0;
}

static void make_rule(rule *self) {
  memset(self, 0, sizeof *self);
  for (int k = 0; k < NODES; k++) {
    double weights[NODES];
    for (int j = 0; j < NODES; j++)
      weights[j] = in_coefficient(k, j);
    for (int i = 0; i < NODES; i++) {
      double integral = (sine_integral(k + 1, i) - sine_integral(k - 1, i)) / 4;
      for (int j = 0; j < NODES; j++)
        self->integral[i][j] += integral * weights[j];
    }
    if (k >= DEGREE - 1)
      memcpy(self->last[DEGREE - k], weights, sizeof weights);
  }
}

static double weighted(const double weights[NODES], double rates[NODES][VARIABLES], int variable) {
  double sum = 0;
  for (int j = 0; j < NODES; j++)
    sum += weights[j] * rates[j][variable];
  return sum;
}

/* What the error of a variable is relative to. */
static double scale_of(const double y[VARIABLES], int variable) {
  const double *speed = y + KT_N_RATE;
  double around = hypot(hypot(speed[0], speed[1]), speed[2]), u = y[KT_INVERSE_R];
  return variable == KT_INVERSE_R        ? u
         : variable == KT_INVERSE_R_RATE ? sqrt(u) + fabs(y[variable]) + u * around
         : variable < KT_N_RATE          ? 1
         : variable < KT_TURN            ? 1 + around
                                         : 1 + fabs(y[variable]);
}

/* From its first node. False if it is too long. */
static bool solve_arc(const kt_arcs *arcs, const rule *weights, kt_arc *arc) {
  double rates[NODES][VARIABLES], scales[VARIABLES], change = INFINITY, truncation = 0;
  for (int v = 0; v < VARIABLES; v++)
    scales[v] = scale_of(arc->y[0], v);
  for (int i = 1; i < NODES; i++)
    memcpy(arc->y[i], arc->y[0], sizeof arc->y[0]);
  for (int pass = 0; pass < MOST_ITERATIONS && !(change <= 2 * DBL_EPSILON); pass++) {
    for (int i = 0; i < NODES; i++)
      find_rates(arcs, arc->y[i], rates[i]);
    change = 0;
    for (int i = 1; i < NODES; i++)
      for (int v = 0; v < VARIABLES; v++) {
        double next = arc->y[0][v] + arc->length * weighted(weights->integral[i], rates, v);
        change += fabs(next - arc->y[i][v]) / scales[v] / NODES;
        arc->y[i][v] = next;
      }
  }
  for (int v = 0; v < VARIABLES; v++)
    for (int k = 0; k < 2; k++)
      truncation += fabs(arc->length * weighted(weights->last[k], rates, v)) / scales[v];
  /* Integration divides a coefficient by its degree. */
  return change + truncation / DEGREE <= 8 * DBL_EPSILON;
}

static kt_moment event_on(const kt_arcs *arcs, const kt_arc *arc, double T) {
  double x = (T - arc->T) / arc->length, y[VARIABLES] = {0}, total = 0;
  for (int i = 0; i < NODES; i++) {
    double apart = x - node_at(i);
    if (apart == 0)
      return event_of(arcs, arc->y[i], arc->azimuth);
    double weight = (i % 2 ? -1 : 1) * (i % DEGREE ? 1 : 0.5) / apart;
    total += weight;
    for (int v = 0; v < VARIABLES; v++)
      y[v] += weight * (arc->y[i][v] - arc->y[0][v]);
  }
  for (int v = 0; v < VARIABLES; v++)
    y[v] = arc->y[0][v] + y[v] / total;
  return event_of(arcs, y, arc->azimuth);
}

/* Ends the arcs where the last has come in to the horizon. */
static void look_for_end(kt_arcs *arcs) {
  const kt_arc *arc = &arcs->each[arcs->count - 1];
  double edge = arcs->hole.r_plus + (arcs->sense < 0 ? NEAREST_IN_THE_PAST : 0), before = arc->T;
  const double *last = arc->y[DEGREE];
  arcs->reached = arc->T + arc->length;
  arcs->ended = 1 / last[KT_INVERSE_R] <= edge && arcs->sense * last[KT_INVERSE_R_RATE] > 0;
  for (int i = 0; i < DBL_MANT_DIG && arcs->ended; i++) {
    double middle = (before + arcs->reached) / 2;
    *(event_on(arcs, arc, middle).r > edge ? &before : &arcs->reached) = middle;
  }
}

static kt_status add_arc(kt_arcs *arcs, const rule *weights) {
  if (!arcs->each || arcs->count == arcs->capacity) {
    size_t capacity = 2 * arcs->capacity + 16;
    kt_arc *longer = kt_grow(arcs->each, arcs->count, capacity, sizeof *longer);
    if (!longer)
      return KT_ERROR_MEMORY;
    arcs->each = longer;
    arcs->capacity = capacity;
  }
  kt_arc *arc = &arcs->each[arcs->count], *last = arcs->count ? arc - 1 : NULL;
  memcpy(arc->y[0], last ? last->y[DEGREE] : arcs->start.y, sizeof arc->y[0]);
  kt_moment start = event_of(arcs, arc->y[0], last ? last->azimuth : arcs->start.azimuth);
  double length =
      fmin(LONGEST_ARC / start.frequency, last ? M_SQRT2 * fabs(last->length) : INFINITY);
  arc->T = arcs->reached;
  arc->azimuth = start.varphi - arc->y[0][KT_TURN];
  do {
    /* Its end is then a double. */
    arc->length = (arc->T + arcs->sense * length) - arc->T;
    length /= 2;
    KT_REQUIRE(arcs->count < MOST_ARCS && arcs->sense * arc->length > 0,
               "the geodesic cannot be followed beyond T = %.6g M", arc->T);
  } while (!solve_arc(arcs, weights, arc));
  arcs->count++;
  look_for_end(arcs);
  return KT_OK;
}

kt_arcs kt_arcs_begin(const kt_hole *hole, const kt_geodesic *start, int sense) {
  return (kt_arcs){*hole, *start, sense, .reached = start->T};
}

void kt_arcs_free(kt_arcs *arcs) { kt_dealloc(arcs->each); }

static bool covers(const kt_arcs *arcs, double T) {
  return arcs->ended || arcs->sense * (T - arcs->reached) <= 0;
}

kt_status kt_arcs_cover(kt_arcs *arcs, double T) {
  rule weights;
  if (!covers(arcs, T))
    make_rule(&weights);
  while (!covers(arcs, T))
    KT_TRY(add_arc(arcs, &weights));
  return KT_OK;
}

/* A geodesic that has a periastron never plunges. */
kt_status kt_arcs_settle(kt_arcs *arcs) {
  rule weights;
  make_rule(&weights);
  for (bool free = arcs->start.keeps_r; !free && !arcs->ended;) {
    KT_TRY(add_arc(arcs, &weights));
    const kt_arc *arc = &arcs->each[arcs->count - 1];
    const double *last = arc->y[DEGREE];
    free = arcs->count == MOST_ARCS_TO_SETTLE || arcs->reached > KT_MAX_T ||
           (last[KT_INVERSE_R_RATE] <= 0 &&
            (arc->y[0][KT_INVERSE_R_RATE] >= 0 ||
             (arcs->start.E >= 1 && last[KT_INVERSE_R] < 1 / BEYOND_BARRIERS)));
  }
  return KT_OK;
}

kt_moment kt_arcs_event(const kt_arcs *arcs, double T) {
  size_t low = 0, high = arcs->count;
  while (high - low > 1) {
    size_t middle = (low + high) / 2;
    *(arcs->sense * (T - arcs->each[middle].T) >= 0 ? &low : &high) = middle;
  }
  return arcs->count ? event_on(arcs, &arcs->each[low], T)
                     : event_of(arcs, arcs->start.y, arcs->start.azimuth);
}
