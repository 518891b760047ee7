/* The mode is followed in artanh(a), in which it stays smooth up to a = 1. Two modes can pass each
 * other so closely that each seems to go on as the other. So the steps follow the other roots too:
 * none may come much closer within one step. */
#include "quasinormal/sequence.h"

#include <math.h>
#include <string.h>

/* In artanh(a). No root moves by more than the usual gap within the longest step. Two that need
 * less than the shortest are one, as far as doubles can tell. */
static const double LONGEST_STEP = 0.08, SHORTEST_STEP = 1e-12;

/* What a step aims at, and twice which it is taken again: the error of the extrapolation over the
 * gap, and the relative change in the sum over the other roots. */
static const double MISS = 2e-3, APPROACH = 0.45;

/* Of the roots along the way, over the gap. */
static const double ACCURACY = 1e-7;

/* A mode that can be followed no further has met what is this close. */
static const double MEETING = 1e-3;

/* The nodes of a polynomial that extrapolates, and of one that interpolates. */
enum { BEHIND = 4, AROUND = 6 };

typedef struct {
  double x;
  double complex omega, E, neighbours;
} node;

/* From a = 0 toward a = 1, or toward -1. */
typedef struct {
  size_t count, capacity;
  node *nodes;
  double step;
  bool ended;
  kt_root last;
} branch;

struct kt_sequence {
  kt_ladder ladder;
  branch branches[2];
};

static node node_of(const kt_root *root, double x) {
  return (node){x, root->omega, root->harmonic.E, root->neighbours};
}

static kt_status append(branch *self, node next) {
  if (self->count == self->capacity) {
    size_t capacity = 2 * self->capacity + 64;
    node *nodes = kt_grow(self->nodes, self->count, capacity, sizeof *nodes);
    if (!nodes)
      return KT_ERROR_MEMORY;
    self->nodes = nodes;
    self->capacity = capacity;
  }
  self->nodes[self->count++] = next;
  return KT_OK;
}

static bool is_near_axis(const kt_root *root) { return creal(root->omega) < MEETING; }

/* The fundamental starts from the top of the potential barrier, at the light ring. Each overtone
 * starts from the line through the two before it, which for the first are the fundamental and its
 * reflection in the real axis. That line bounces off the imaginary axis, where two roots can meet.
 */
static bool find_without_spin(int n, kt_root *root) {
  int s = root->ladder->s, l = root->l;
  double spacing = 1 / sqrt(27);
  double complex guess = spacing * (sqrt(l * (l + 1) + (1 - s * s) * 2.0 / 3) - I / 2), last = NAN;
  kt_spheroidal_start(root->ladder, l, &root->harmonic);
  for (int k = 0; k <= n; k++) {
    root->omega = guess;
    root->neighbours = 1 / (spacing * spacing);
    bool found = kt_root_find(root, ACCURACY);
    if (!(cabs(root->omega - guess) < spacing / 2) || !(found || is_near_axis(root)))
      return false;
    guess = 2 * root->omega - (k > 0 ? last : conj(root->omega));
    guess = fabs(creal(guess)) + I * cimag(guess);
    last = root->omega;
  }
  return !is_near_axis(root);
}

kt_status kt_sequence_create(int s, int l, int m, int n, kt_sequence **sequence) {
  KT_TRY(KT_NEW(*sequence, 1));
  kt_sequence *self = *sequence;
  kt_ladder_make(s, m, &self->ladder);
  kt_root *root = &self->branches[0].last;
  *root = (kt_root){&self->ladder, .l = l};
  bool found = find_without_spin(n, root);
  self->branches[1].last = *root;
  for (branch *each = self->branches; each < self->branches + 2; each++) {
    each->step = MISS / (1 + abs(m));
    each->ended = !found;
    if (found)
      KT_TRY(append(each, node_of(root, 0)));
  }
  return KT_OK;
}

void kt_sequence_free(kt_sequence *sequence) {
  for (int i = 0; sequence && i < 2; i++)
    kt_dealloc(sequence->branches[i].nodes);
  kt_dealloc(sequence);
}

static node polynomial(const node *nodes, size_t count, double x) {
  node sum = {.x = x};
  for (size_t i = 0; i < count; i++) {
    double weight = 1;
    for (size_t j = 0; j < count; j++)
      weight *= j == i ? 1 : (x - nodes[j].x) / (nodes[i].x - nodes[j].x);
    sum.omega += weight * nodes[i].omega;
    sum.E += weight * nodes[i].E;
  }
  return sum;
}

/* How much shorter the step should have been. */
static double excess_of(const kt_root *root, const kt_root *last, node guess, size_t order) {
  /* The eigenvalues of two harmonics are about l + 1 apart. */
  double miss = fmax(cabs(root->omega - guess.omega) / fmin(kt_root_gap(root), kt_root_gap(last)),
                     cabs(root->harmonic.E - guess.E) / (root->l + 1));
  return fmax(pow(miss / MISS, 1 / (double)order),
              cabs(root->neighbours - last->neighbours) * pow(kt_root_gap(last), 2) / APPROACH);
}

static kt_status take_step(branch *self, double sign) {
  size_t order = KT_MIN(self->count, BEHIND);
  node guess = polynomial(self->nodes + self->count - order, order,
                          self->nodes[self->count - 1].x + self->step);
  kt_root root = self->last;
  root.a = sign * tanh(guess.x);
  root.omega = guess.omega;
  root.harmonic.E = guess.E;
  double excess = kt_root_find(&root, ACCURACY) ? excess_of(&root, &self->last, guess, order) : NAN;
  if (excess < M_SQRT2) {
    KT_TRY(append(self, node_of(&root, guess.x)));
    self->last = root;
  }
  self->step = fmin(self->step / fmax(fmin(excess, 4), 0.5), LONGEST_STEP);
  self->ended = self->step < SHORTEST_STEP;
  return KT_OK;
}

/* Its frequency is NaN if the branch ends before a. */
static kt_status interpolate(kt_sequence *sequence, double a, node *guess) {
  branch *self = &sequence->branches[a < 0];
  double x = atanh(fabs(a));
  while (!self->ended && x > 0 &&
         (self->count < AROUND || self->nodes[self->count - AROUND / 2].x <= x))
    KT_TRY(take_step(self, a < 0 ? -1 : 1));
  size_t next = 0, count = KT_MIN(self->count, AROUND);
  while (next < self->count && self->nodes[next].x <= x)
    next++;
  if (next == self->count && (next == 0 || x > 0)) {
    *guess = (node){.omega = NAN};
    return KT_OK;
  }
  size_t first = KT_MIN(KT_MAX(next, AROUND / 2) - AROUND / 2, self->count - count);
  *guess = polynomial(self->nodes + first, count, x);
  guess->neighbours = self->nodes[next - 1].neighbours;
  return KT_OK;
}

kt_status kt_sequence_frequency(kt_sequence *sequence, double a, double complex *omega) {
  node guess;
  KT_TRY(interpolate(sequence, a, &guess));
  *omega = creal(guess.omega) > 0 ? guess.omega : NAN;
  return KT_OK;
}

static kt_mode_fate fate_at_end(const kt_root *last) {
  return (last->a == 0 && is_near_axis(last)) || kt_root_gap(last) < MEETING ? KT_MODE_AMBIGUOUS
                                                                             : KT_MODE_LOST;
}

kt_status kt_sequence_mode(kt_sequence *sequence, double a, kt_quasinormal *mode) {
  const double complex none = __builtin_complex((double)NAN, (double)NAN);
  const kt_root *last = &sequence->branches[a < 0].last;
  node guess;
  KT_TRY(interpolate(sequence, a, &guess));
  *mode = (kt_quasinormal){fate_at_end(last), none, NAN, last->a, is_near_axis(last), {.E = none}};
  if (isnan(creal(guess.omega)))
    return KT_OK;
  kt_root root = {last->ladder, last->l, a, guess.omega, .neighbours = guess.neighbours};
  kt_spheroidal_start(root.ladder, root.l, &root.harmonic);
  root.harmonic.E = guess.E;
  double error = kt_root_polish(&root);
  if (creal(root.omega) > error) {
    *mode = (kt_quasinormal){KT_MODE_FOUND, root.omega, error, .harmonic = root.harmonic};
  } else {
    mode->fate = isinf(error) ? KT_MODE_LOST : KT_MODE_ON_AXIS;
    mode->spin = a;
  }
  return KT_OK;
}
