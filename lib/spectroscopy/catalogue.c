#include "spectroscopy/catalogue.h"

#include <string.h>

kt_status kt_catalogue_create(int s, int m, kt_catalogue **catalogue) {
  KT_TRY(KT_NEW(*catalogue, 1));
  (*catalogue)->s = s;
  (*catalogue)->m = m;
  return KT_OK;
}

void kt_catalogue_free(kt_catalogue *catalogue) {
  for (int mirror = 0; catalogue && mirror < 2; mirror++)
    for (int l = 0; l <= KT_MAX_QNM_L; l++)
      for (int n = 0; n <= KT_MAX_OVERTONE; n++)
        kt_sequence_free(catalogue->sequences[mirror][l][n]);
  kt_dealloc(catalogue);
}

kt_status kt_catalogue_frequency(kt_catalogue *catalogue, kt_mode_name name, double a, bool exact,
                                 double complex *omega) {
  bool reversed = name.mirror && catalogue->m != 0;
  kt_sequence **own = &catalogue->sequences[reversed][name.l][name.n];
  if (!*own)
    KT_TRY(kt_sequence_create(catalogue->s, name.l, reversed ? -catalogue->m : catalogue->m, name.n,
                              own));
  kt_quasinormal mode;
  KT_TRY(exact ? kt_sequence_mode(*own, a, &mode) : kt_sequence_frequency(*own, a, &mode.omega));
  if (exact && !(mode.error <= KT_QNM_TOLERANCE))
    mode.omega = NAN;
  *omega = name.mirror ? -conj(mode.omega) : mode.omega;
  return KT_OK;
}

typedef struct {
  kt_catalogue *catalogue;
  double a, radius;
  double complex omega; /* With the sign that the modes in hand have. */
  int count;
  kt_mode_name found;
} search;

static bool corotates(const search *self, kt_mode_name name) {
  return self->a * self->catalogue->m * (name.mirror ? -1 : 1) > 0;
}

/* Overtones are ever more damped, but for those that co-rotate with a fast hole. These are at least
 * half a surface gravity apart. */
static kt_status search_overtones(search *self, kt_mode_name name) {
  double deepest = self->radius - cimag(self->omega), least = 0;
  for (; name.n <= KT_MAX_OVERTONE && least <= deepest && self->count < 2; name.n++) {
    KT_TRY(kt_catalogue_frequency(self->catalogue, name, self->a, false, &name.omega));
    least = corotates(self, name) ? (name.n + 1) * kt_surface_gravity(self->a) / 2
                                  : fmax(-cimag(name.omega), least);
    if (!(cabs(name.omega - self->omega) <= self->radius - KT_ROUGH_MODE * cimag(name.omega)))
      continue;
    KT_TRY(kt_catalogue_frequency(self->catalogue, name, self->a, true, &name.omega));
    if (cabs(name.omega - self->omega) <= self->radius + KT_QNM_TOLERANCE / 100) {
      self->count++;
      self->found = name;
    }
  }
  return KT_OK;
}

/* An overtone turns more slowly than its fundamental by less than its damping, unless it is drawn
 * to m times the horizon's angular velocity. */
static kt_status search_sense(search *self, bool mirror) {
  const kt_catalogue *catalogue = self->catalogue;
  kt_mode_name name = {true, kt_lowest_l(catalogue->s, catalogue->m), .mirror = mirror};
  double fastest = (mirror ? -1 : 1) * creal(self->omega) + self->radius;
  if (fastest <= 0)
    return KT_OK;
  fastest += self->radius - cimag(self->omega) +
             (corotates(self, name) ? fabs(self->a * catalogue->m) / 2 : 0);
  for (; name.l <= KT_MAX_QNM_L && self->count < 2; name.l++) {
    KT_TRY(kt_catalogue_frequency(self->catalogue, name, self->a, false, &name.omega));
    if (fabs(creal(name.omega)) > fastest)
      break;
    KT_TRY(search_overtones(self, name));
  }
  return KT_OK;
}

kt_status kt_catalogue_search(kt_catalogue *catalogue, double a, double complex omega,
                              double radius, bool real, int *count, kt_mode_name *name) {
  search self = {catalogue, a, radius, .omega = omega};
  KT_TRY(search_sense(&self, false));
  self.omega = real ? -conj(omega) : omega;
  /* For m = 0 or without spin, the mirrors in a real signal are the modes over again. */
  if (!real || a * catalogue->m != 0)
    KT_TRY(search_sense(&self, true));
  *count = self.count;
  *name = self.found;
  name->omega = real && name->mirror ? -conj(name->omega) : name->omega;
  return KT_OK;
}

kt_status kt_catalogue_name(kt_catalogue *catalogue, const kt_background *hole, kt_ringdown *fit) {
  double a = kt_big_double(hole->a);
  for (int i = 0; i < fit->count && fabs(a) <= KT_MAX_QNM_SPIN; i++) {
    kt_ringdown_term *term = &fit->terms[i];
    int count;
    KT_TRY(kt_catalogue_search(catalogue, a, hole->mass * term->omega,
                               hole->mass * term->omega_error, fit->real, &count, &term->name));
    term->name.known = count == 1;
    term->name.omega /= hole->mass;
  }
  return KT_OK;
}
