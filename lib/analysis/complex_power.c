/* Such a tail comes with others that fall as fast and turn at other rates, so its power index never
 * settles. But in ln T they are all damped oscillations, which the fit of a ringdown tells apart.
 * The strongest at the end is reported, if other windows and the check find it too. */
#include "analysis/complex_power.h"

#include "analysis/ringdown/noise.h"
#include "analysis/ringdown/search.h"

#include <math.h>

/* A window covers at most and at least these factors in T. Each ends at half the time of the last.
 */
static const double WIDEST = 1024, NARROWEST = 12;
enum { WINDOWS = 3 };

/* The omitted terms fall at least as 1 / T, so what is left of them is below the last shift. Two
 * resolutions share some of their error. */
static const double SHIFTS = 2, SHARED_ERROR = 4;

typedef struct {
  double complex n, size; /* The size is that at the last time of the signal. */
} power;

typedef struct {
  size_t count;
  power terms[KT_MOST_TERMS]; /* The strongest at the end of its window comes first. */
  double deviation;           /* Of its exponent. */
  double left;                /* The residuals, relative to the signal. */
} sum;

static void read_fit(const kt_projection *fit, double last, sum *found) {
  const kt_segment *segment = &fit->segment;
  double end = kt_segment_length(segment), strongest = 0, signal = 0;
  kt_noise noise = kt_noise_measure(fit);
  for (size_t i = 0; i < segment->count; i++)
    signal += kt_norm(segment->weights[i] * segment->values[i]);
  *found = (sum){fit->terms.count, {{NAN, NAN}}, .left = sqrt(fit->misfit / signal)};
  for (size_t j = 0; j < fit->terms.count; j++) {
    power own = {I * fit->terms.omega[j] / segment->unit,
                 segment->sizes[0] *
                     kt_projection_term(fit, j, 0, (last - segment->origin) / segment->unit)};
    double size = cabs(kt_projection_term(fit, j, 0, end));
    /* A real signal has each term with its conjugate. */
    bool leads = size > strongest && !kt_segment_is_mirror(segment, fit->terms.omega[j]);
    found->terms[j] = leads ? found->terms[0] : own;
    if (leads) {
      strongest = size;
      found->terms[0] = own;
      found->deviation =
          kt_noise_at(&noise, fit, j) * kt_projection_omega_deviation(fit, j) / segment->unit;
    }
  }
}

/* The times of `logarithmic` are ln T. */
static kt_status fit_window(const kt_signal *logarithmic, double from, double to, sum *found) {
  kt_segment segment;
  kt_projection *fit = NULL;
  kt_status status = kt_segment_init(&segment, &logarithmic, 1, from, to);
  if (status == KT_OK) {
    segment.evolved = true;
    /* The signal may grow, and its errors are relative to it. */
    double slope = log(cabs(segment.values[segment.count - 1] / segment.values[0])) /
                   kt_segment_length(&segment);
    for (size_t i = 0; i < segment.count && isfinite(slope); i++)
      segment.weights[i] = exp(-slope * segment.t[i]);
  }
  KT_THEN(status, kt_projection_create(&segment, &fit));
  KT_THEN(status, kt_search(fit, &segment));
  if (status == KT_OK)
    read_fit(fit, logarithmic->T[logarithmic->count - 1], found);
  kt_projection_free(fit);
  kt_segment_free(&segment);
  return status;
}

/* With its exponent to a small part of `gain`, and about its size. */
static bool is_also_in(const sum *other, power term, double gain) {
  for (const power *each = other->terms; each < other->terms + other->count; each++)
    if (SHARED_ERROR * cabs(each->n - term.n) < fmin(gain, 1) &&
        cabs(each->size / term.size - 1) < KT_DISTINCT)
      return true;
  return false;
}

/* The windows of the signal, and then the last of the check. */
typedef struct {
  sum fits[WINDOWS + 1];
} fitting;

/* A weaker term that falls more slowly, and is the same in the next window and in the check. Gives
 * the factor in T after which it takes over, or 0. */
static double find_slower_term(const fitting *self, double uncertainty) {
  const sum *own = self->fits;
  double soonest = 0;
  for (const power *term = own->terms + 1; term < own->terms + own->count; term++) {
    double gain = creal(own->terms->n - term->n);
    if (gain > uncertainty + KT_LARGEST_UNCERTAINTY && is_also_in(&self->fits[1], *term, gain) &&
        is_also_in(&self->fits[WINDOWS], *term, gain))
      soonest = fmin(soonest > 0 ? soonest : INFINITY,
                     pow(cabs(own->terms->size / term->size), 1 / gain));
  }
  return soonest;
}

/* From then on the power index is that of the terms that fall as slowly as the first. */
static double settling_time(const kt_signal *signal, const sum *fit) {
  size_t i = signal->count;
  for (; i > 0; i--) {
    double complex value = 0, slope = 0;
    for (const power *term = fit->terms; term < fit->terms + fit->count; term++) {
      double complex own =
          term->size * cpow(signal->T[i - 1] / signal->T[signal->count - 1], -term->n);
      own *= fabs(creal(term->n - fit->terms->n)) < KT_DISTINCT &&
             cabs(term->size) > KT_SHARP * KT_SHARP * cabs(fit->terms->size);
      value += own;
      slope -= term->n * own;
    }
    if (!(fabs(kt_signal_index_at(signal, i - 1) - creal(slope / value)) <=
          2 * KT_LARGEST_UNCERTAINTY))
      break;
  }
  return i < signal->count ? signal->T[i] : NAN;
}

static void judge(const fitting *self, const kt_signal *signal, kt_tail *tail) {
  const sum *own = self->fits;
  power first = own->terms[0], checked = self->fits[WINDOWS].terms[0];
  double end = signal->T[signal->count - 1], drift = 0, resized = 0,
         split = cabs(checked.n - first.n);
  for (const sum *other = own + 1; other < own + WINDOWS; other++) {
    drift = fmax(drift, cabs(other->terms->n - first.n));
    resized = fmax(resized, cabs(other->terms->size / first.size - 1));
  }
  tail->exponent = creal(first.n);
  tail->exponent_im = cimag(first.n);
  tail->uncertainty = SHIFTS * drift + SHARED_ERROR * split + KT_DEVIATIONS * own->deviation;
  tail->amplitude = first.size * cpow(end, first.n);
  tail->amplitude_uncertainty =
      cabs(tail->amplitude) *
      expm1(SHIFTS * resized + SHARED_ERROR * cabs(checked.size / first.size - 1) +
            (fabs(log(end)) + 1) * tail->uncertainty);
  tail->takeover = end * find_slower_term(self, tail->uncertainty);
  bool known = tail->uncertainty <= KT_LARGEST_UNCERTAINTY && own->left < KT_SHARP;
  if (!known && !(cabs(checked.size / first.size - 1) < KT_NEGLIGIBLE &&
                  SHARED_ERROR * split < SHIFTS * drift))
    KT_WITHHOLD(tail, KT_VERDICT_UNRESOLVED, "two resolutions disagree; use more cells or nodes");
  else if (!known)
    KT_WITHHOLD(
        tail, KT_VERDICT_DRIFTING,
        "the complex exponent still changes by %.2g from one window to the next; run longer",
        drift);
  else if (tail->takeover > 0)
    KT_WITHHOLD(tail, KT_VERDICT_DRIFTING,
                "a false plateau: a slower term grows that takes over around T = %.1g; run longer",
                tail->takeover + signal->epoch);
  else
    *tail = (kt_tail){KT_VERDICT_SETTLED,
                      tail->exponent,
                      tail->exponent_im,
                      tail->uncertainty,
                      settling_time(signal, own),
                      tail->amplitude,
                      .amplitude_uncertainty = tail->amplitude_uncertainty};
  if (!(tail->uncertainty < 1))
    kt_tail_void(tail);
}

static kt_status fit_windows(fitting *self, const kt_signal *signal, const kt_signal *check,
                             double width) {
  double *u;
  KT_TRY(KT_NEW(u, signal->count));
  for (size_t i = 0; i < signal->count; i++)
    u[i] = log(signal->T[i]);
  kt_status status = KT_OK;
  for (int w = 0; w <= WINDOWS; w++) {
    double to = u[signal->count - 1] - w % WINDOWS * M_LN2;
    KT_THEN(status, fit_window(&(kt_signal){signal->count, u,
                                            .value = (w < WINDOWS ? signal : check)->value},
                               to - log(width), to, &self->fits[w]));
  }
  kt_dealloc(u);
  return status;
}

kt_status kt_complex_power_fit(const kt_signal *signal, const kt_signal *check, double earliest,
                               kt_tail *tail) {
  double end = signal->T[signal->count - 1], first = fmax(earliest, signal->T[0]),
         width = fmin(ldexp(end, 1 - WINDOWS) / first, WIDEST);
  *tail = (kt_tail){0};
  kt_tail_void(tail);
  if (signal->value[signal->count - 1] == 0) {
    KT_WITHHOLD(tail, KT_VERDICT_NOISE, "the signal is zero; choose a mode that the data excite");
    return KT_OK;
  }
  if (width < NARROWEST) {
    KT_WITHHOLD(tail, KT_VERDICT_RINGING,
                "a complex exponent shows only after the ringing, by T = %.2g; run longer",
                ldexp(1.1 * NARROWEST * first, WINDOWS - 1) + signal->epoch);
    return KT_OK;
  }
  fitting *self;
  KT_TRY(KT_NEW(self, 1));
  kt_status status = fit_windows(self, signal, check, width);
  if (status == KT_OK)
    judge(self, signal, tail);
  kt_dealloc(self);
  return status;
}
