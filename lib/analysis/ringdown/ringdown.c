/* A fit has as many terms as the samples carry, so overtones and the tail are absorbed, not
 * ignored. Only the terms that several different fits agree on are reported. */
#include <kerrtail/ringdown.h>

#include "analysis/ringdown/pencil.h"
#include "support/environment.h"

#include <math.h>
#include <stdlib.h>

enum { FEWEST_SAMPLES = 48, MOST_SAMPLES = 400, MOST_FITS = 5 };

/* Of omega, relative to its size. */
static const double LARGEST_UNCERTAINTY = 2e-3;

typedef struct {
  double complex omega, amplitude;
  double omega_error, amplitude_error, strength;
} term;

struct kt_ringdown {
  int count;
  term terms[KT_MOST_EXPONENTIALS];
};

static kt_status window_of(const kt_signal *signal, double start, double end,
                           kt_pencil_window *window) {
  size_t count, first = kt_signal_window(signal, start, end, &count);
  KT_REQUIRE(count >= FEWEST_SAMPLES,
             "the signal has %zu samples from T = %s to %s, and needs at least %d", count,
             KT_NUMBER(start), KT_NUMBER(end), FEWEST_SAMPLES);
  const double *T = signal->T + first;
  double spacing = (T[count - 1] - T[0]) / (double)(count - 1);
  for (size_t i = 1; i < count; i++)
    KT_REQUIRE(fabs(T[i] - T[0] - (double)i * spacing) <= 1e-6 * spacing,
               "the sample at T = %s is off the even spacing of %.6g that a ringdown fit needs",
               KT_NUMBER(T[i]), spacing);
  *window = (kt_pencil_window){first, count, (count - 1) / MOST_SAMPLES + 1, 0, start};
  return KT_OK;
}

static void compare(term *own, const kt_exponentials *other) {
  size_t nearest = 0;
  for (size_t j = 1; j < other->count; j++)
    if (cabs(other->omega[j] - own->omega) < cabs(other->omega[nearest] - own->omega))
      nearest = j;
  own->omega_error = other->count
                         ? fmax(own->omega_error, 3 * cabs(other->omega[nearest] - own->omega))
                         : INFINITY;
  own->amplitude_error = other->count ? fmax(own->amplitude_error,
                                             3 * cabs(other->amplitude[nearest] - own->amplitude))
                                      : INFINITY;
}

static int strongest_first(const void *a, const void *b) {
  double x = ((const term *)a)->strength, y = ((const term *)b)->strength;
  return (x < y) - (x > y);
}

static void select_terms(const kt_exponentials *fits, size_t fit_count, bool real, double length,
                         kt_ringdown *self) {
  for (size_t j = 0; j < fits[0].count; j++) {
    term found = {fits[0].omega[j], fits[0].amplitude[j], 1e-14 * cabs(fits[0].omega[j]), 0, 0};
    for (size_t other = 1; other < fit_count; other++)
      compare(&found, &fits[other]);
    found.strength = cabs(found.amplitude) * exp(cimag(found.omega) * length / 3);
    double frequency = real ? creal(found.omega) : fabs(creal(found.omega));
    if (frequency * length > M_PI && found.omega_error <= LARGEST_UNCERTAINTY * cabs(found.omega) &&
        found.amplitude_error < 0.5 * cabs(found.amplitude) &&
        cabs(found.amplitude) > 1e-12 * fits[0].size)
      self->terms[self->count++] = found;
  }
  qsort(self->terms, (size_t)self->count, sizeof *self->terms, strongest_first);
}

kt_status kt_ringdown_create(const kt_signal *signal, const kt_signal *check, double start,
                             double end, kt_ringdown **ringdown) {
  KT_ENTER();
  KT_OUTPUT(ringdown);
  KT_NOT_NULL(signal);
  KT_TRY(kt_check_finite("start", start));
  KT_TRY(kt_check_finite("end", end));
  KT_REQUIRE(end > start, "end = %s must be later than start = %s", KT_NUMBER(end),
             KT_NUMBER(start));
  kt_pencil_window windows[MOST_FITS];
  KT_TRY(window_of(signal, start, end, &windows[0]));
  if (check)
    KT_TRY(window_of(check, start, end, &windows[MOST_FITS - 1]));
  /* Start later; end earlier; use fewer terms, and another stride so that an alias moves. */
  size_t cut = windows[0].count / 8, fit_count = check ? MOST_FITS : MOST_FITS - 1;
  windows[1] = windows[2] = windows[3] = windows[0];
  windows[1].first += cut;
  windows[1].count = windows[2].count -= cut;
  windows[3].fewer = 1;
  windows[3].stride += windows[3].stride > 1;
  kt_exponentials fits[MOST_FITS];
  for (size_t i = 0; i < fit_count; i++)
    KT_TRY(kt_pencil_fit(i == MOST_FITS - 1 ? check : signal, windows[i], &fits[i]));
  bool real = true;
  for (size_t i = 0; i < signal->count; i++)
    real &= cimag(signal->value[i]) == 0;
  KT_TRY(KT_NEW(*ringdown, 1));
  const double *T = signal->T + windows[0].first;
  select_terms(fits, fit_count, real, T[windows[0].count - 1] - T[0], *ringdown);
  return KT_OK;
}

void kt_ringdown_free(kt_ringdown *ringdown) { kt_dealloc(ringdown); }

int kt_ringdown_count(const kt_ringdown *ringdown) { return ringdown ? ringdown->count : 0; }

static kt_status read_term(const kt_ringdown *ringdown, int index, bool frequency, double *re,
                           double *im, double *uncertainty) {
  KT_NOT_NULL(ringdown);
  KT_NOT_NULL(re);
  KT_NOT_NULL(im);
  KT_NOT_NULL(uncertainty);
  KT_CHECK_INT("index", index, 0, ringdown->count - 1);
  const term *found = &ringdown->terms[index];
  *re = creal(frequency ? found->omega : found->amplitude);
  *im = cimag(frequency ? found->omega : found->amplitude);
  *uncertainty = frequency ? found->omega_error : found->amplitude_error;
  return KT_OK;
}

kt_status kt_ringdown_frequency(const kt_ringdown *ringdown, int index, double *re, double *im,
                                double *uncertainty) {
  return read_term(ringdown, index, true, re, im, uncertainty);
}

kt_status kt_ringdown_amplitude(const kt_ringdown *ringdown, int index, double *re, double *im,
                                double *uncertainty) {
  return read_term(ringdown, index, false, re, im, uncertainty);
}
