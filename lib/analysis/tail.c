/* A tail is T^-n (1 + (a + b ln T) / T + ...), so its power index is extrapolated with the same
 * terms, on three windows of an octave each. A slower term that has yet to take over shows as a
 * change between the windows that grows, long before the index itself leaves its plateau. */
#include "analysis/tail.h"

#include "analysis/creep.h"
#include "analysis/least_squares.h"
#include "analysis/origin.h"
#include "support/environment.h"

#include <math.h>

enum { WINDOWS = 3, MOST_TERMS = 4 };

static const double SETTLED_BAND = 2 * KT_LARGEST_UNCERTAINTY;

/* A factor (ln T)^k has sqrt(k creep) left to go, which is allowed for up to this k. */
static const double MOST_LOGARITHMS = 4;

/* Two resolutions share some of their error, which is then up to this many times their difference.
 */
static const double SHARED_ERROR = 4;

/* Times their uncertainty: the windows would have seen any faster creep. */
static const double MOST_CREEP = 5;

typedef struct {
  double limit, error; /* For T to infinity; the error is that of the scatter. */
  double omitted;      /* About the size of the terms of the next order. */
} extrapolation;

/* What is extrapolated: the two parts of d ln(signal) / d ln(T), and of ln(signal T^exponent). */
typedef enum { INDEX, TURNING, SIZE, PHASE } reading;

static double read_at(const kt_signal *signal, reading what, double exponent, size_t i) {
  switch (what) {
  case INDEX:
    return kt_signal_index_at(signal, i);
  case TURNING:
    return kt_signal_turning_at(signal, i);
  case SIZE:
    return log(cabs(signal->value[i])) + exponent * log(signal->T[i]);
  default:
    return carg(signal->value[i] / signal->value[signal->count - 1]);
  }
}

/* From end/2 to end, for the window with this number. */
static kt_status extrapolate(const kt_signal *signal, int window, size_t terms, reading what,
                             double exponent, extrapolation *out) {
  double end = signal->T[signal->count - 1] * pow(2, -0.25 * window);
  size_t count, first = kt_signal_window(signal, end / 2, end, &count);
  KT_REQUIRE_OF("signal", count >= KT_SAMPLES_PER_OCTAVE,
                "the signal has %zu samples from T = %.6g to %.6g, and needs at least %d", count,
                end / 2, end, KT_SAMPLES_PER_OCTAVE);
  kt_least_squares fit;
  KT_TRY(kt_least_squares_init(&fit, count, terms));
  for (size_t i = 0; i < count; i++) {
    double T = signal->T[first + i], x = end / T, basis[MOST_TERMS] = {x * log(x), x * x, x, 1};
    for (size_t j = 0; j < terms; j++)
      fit.matrix[i * terms + j] = basis[MOST_TERMS - terms + j];
    fit.values[i] = read_at(signal, what, exponent, first + i);
  }
  kt_least_squares_factor(&fit);
  double scatter = kt_least_squares_solve(&fit) / sqrt(fmin((double)(count - terms), 16));
  double corrections = 0, second_order = terms == MOST_TERMS ? fabs(fit.solution[1]) : 0;
  for (size_t j = 0; j + 1 < terms; j++)
    corrections += fabs(fit.solution[j]);
  *out = (extrapolation){fit.solution[terms - 1], 3 * scatter / fabs(fit.matrix[terms * terms - 1]),
                         0.2 * (corrections * corrections + second_order)};
  kt_least_squares_free(&fit);
  return KT_OK;
}

/* The extrapolations with one number of terms. */
typedef struct {
  size_t terms;
  double limit, scatter;
  double drift, split; /* Between the windows, and between the resolutions. */
  bool converges;      /* The windows approach a limit, as far as the errors let one tell. */
} model;

static double uncertainty_of(const model *fit) {
  return fit->drift + fit->split + fit->scatter + 1e-12;
}

static kt_status fit_model(const kt_signal *signal, const kt_signal *check, size_t terms,
                           reading what, double exponent, model *fit) {
  extrapolation own[WINDOWS], other[WINDOWS];
  double doubt = 1e-9;
  for (int w = 0; w < WINDOWS; w++) {
    KT_TRY(extrapolate(signal, w, terms, what, exponent, &own[w]));
    KT_TRY(extrapolate(check ? check : signal, w, terms, what, exponent, &other[w]));
    /* A growing term also leaves residuals, so only what differs between resolutions excuses
     * growth. */
    doubt += check ? fabs(own[w].limit - other[w].limit) : own[w].error;
  }
  double late = fabs(own[0].limit - own[1].limit), early = fabs(own[1].limit - own[2].limit);
  /* The omitted terms can make the limits turn, which is not growth. */
  doubt += 0.25 * own[0].omitted;
  /* An error that falls as 1/T is 5.3 times its last change. That change may vanish by chance, and
   * without the logarithm two such errors partly cancel in it. */
  *fit = (model){terms,
                 own[0].limit,
                 own[0].error,
                 fmax((terms == MOST_TERMS ? 6 : 9) * late, early) + own[0].omitted,
                 fabs(own[0].limit - other[0].limit),
                 late <= 0.92 * early + doubt};
  return KT_OK;
}

/* More terms follow a clean signal further, but magnify scatter and leftover ringing. Terms are
 * dropped only while the result is too uncertain to settle. A model converges only if all those
 * with more terms, which see a growing one sooner, do too. */
static kt_status fit_best_model(const kt_signal *signal, const kt_signal *check, model *best) {
  KT_TRY(fit_model(signal, check, MOST_TERMS, INDEX, 0, best));
  bool converges = best->converges;
  for (size_t terms = MOST_TERMS - 1; terms > 1; terms--) {
    model fit;
    KT_TRY(fit_model(signal, check, terms, INDEX, 0, &fit));
    fit.converges = converges = converges && fit.converges;

    if (uncertainty_of(best) > KT_LARGEST_UNCERTAINTY &&
        uncertainty_of(&fit) < uncertainty_of(best))
      *best = fit;
  }
  return KT_OK;
}

/* The windows are too close together to tell how slowly their changes shrink. `creeps` is whether
 * that alone would withhold the exponent. */
static kt_status allow_for_creep(const kt_signal *signal, const kt_signal *check, model *fit,
                                 bool *creeps) {
  double creep = 0, uncertainty = uncertainty_of(fit);
  if (uncertainty <= SETTLED_BAND)
    KT_TRY(kt_creep(signal, check, &creep));
  creep = fabs(creep) < MOST_CREEP * uncertainty ? fabs(creep) : 0;
  /* A logarithm that creeps for longer than this has less than the largest uncertainty left. */
  double ahead = fmin(creep / KT_LARGEST_UNCERTAINTY, sqrt(MOST_LOGARITHMS * creep));
  fit->drift += ahead;
  *creeps = ahead > uncertainty && uncertainty_of(fit) > KT_LARGEST_UNCERTAINTY;
  return KT_OK;
}

/* The shape of the samples that the windows cover. */
typedef struct {
  double size;    /* The largest of the last few samples. */
  double turning; /* The total change of phase. */
  bool ragged;    /* The sign changes as if at random, and the size does not fall. */
  bool plunging;  /* It oscillates, and falls faster than rounding noise or any tail does. */
} late_shape;

static late_shape shape_of(const kt_signal *signal) {
  double end = signal->T[signal->count - 1], early = 0;
  size_t count, first = kt_signal_window(signal, end / 3, end, &count), flips = 0;
  late_shape shape = {0};
  for (size_t i = first + 1; i < signal->count; i++) {
    double turn =
        signal->value[i - 1] == 0 ? 0 : fabs(carg(signal->value[i] / signal->value[i - 1]));
    shape.turning += turn;
    flips += turn > M_PI / 2;
    double *largest = signal->T[i] > 0.8 * end ? &shape.size : &early;
    *largest = fmax(*largest, cabs(signal->value[i]));
  }
  shape.ragged = 3 * flips > count && early < 10 * shape.size;
  shape.plunging = shape.turning > 1 && early > 1e12 * shape.size;
  return shape;
}

static double settling_time(const kt_signal *signal, double exponent) {
  size_t i = signal->count;
  while (i > 0 && fabs(kt_signal_index_at(signal, i - 1) + exponent) <= SETTLED_BAND)
    i--;
  return i < signal->count ? signal->T[i] : NAN;
}

static void blame_resolution(const kt_signal *signal, double size, kt_tail *tail) {
  if (size < 1e7 * signal->noise)
    KT_WITHHOLD(tail, KT_VERDICT_NOISE, KT_NOISE_IS_NEAR);
  else
    KT_WITHHOLD(tail, KT_VERDICT_UNRESOLVED, "two resolutions disagree; use more cells or nodes");
}

/* How many samples back from the end the two first differ, or 0. An oscillation is compared with
 * its envelope. Earlier samples count only if their times are the same. */
static size_t last_disagreement(const kt_signal *signal, const kt_signal *check, late_shape shape) {
  double end = signal->T[signal->count - 1], envelope = shape.turning > 1 ? shape.size : 0;
  for (size_t back = 1; check && back <= KT_MIN(signal->count, check->count); back++) {
    size_t i = signal->count - back, j = check->count - back;
    if (back > 1 && (signal->T[i] != check->T[j] || signal->T[i] < end / 3))
      break;
    envelope = fmax(envelope, cabs(signal->value[i]));
    if (cabs(signal->value[i] - check->value[j]) > KT_NEGLIGIBLE * envelope)
      return back;
  }
  return 0;
}

static bool is_copy(const kt_signal *signal, const kt_signal *check) {
  for (size_t i = 0; i < signal->count && signal->count == check->count; i++)
    if (signal->value[i] != check->value[i])
      return false;
  return signal->count == check->count;
}

/* The exponent's error moves the amplitude by ln T, unless a whole one takes its place. */
static kt_status measure_amplitude(const kt_signal *signal, const kt_signal *check, size_t terms,
                                   bool whole, kt_tail *tail) {
  double complex last = signal->value[signal->count - 1],
                 other = check ? check->value[check->count - 1] : last;
  double nearest = rint(tail->exponent);
  whole = whole && fabs(tail->exponent - nearest) <= tail->uncertainty &&
          tail->uncertainty < KT_DISTINCT;
  model size, phase;
  KT_TRY(fit_model(signal, check, terms, SIZE, whole ? nearest : tail->exponent, &size));
  KT_TRY(fit_model(signal, check, terms, PHASE, 0, &phase));
  tail->amplitude = exp(size.limit) * last / cabs(last) * cexp(I * phase.limit);
  double apart = hypot(size.split, phase.split + fabs(carg(other / last))),
         lever = whole ? 0 : fabs(log(signal->T[signal->count - 1])) + 1;
  tail->amplitude_uncertainty =
      exp(size.limit) * expm1(uncertainty_of(&size) + uncertainty_of(&phase) +
                              SHARED_ERROR * apart + lever * tail->uncertainty);
  return KT_OK;
}

/* A slower term that is out of phase with the tail bends the index only by its square, but turns
 * the phase at once. Gives when it takes over, or 0. */
static kt_status find_takeover(const kt_signal *signal, const kt_signal *check, double *takeover) {
  model turning;
  KT_TRY(fit_model(signal, check, MOST_TERMS, TURNING, 0, &turning));
  double last = fabs(kt_signal_turning_at(signal, signal->count - 1));
  *takeover = turning.converges || !(last > 0) ? 0 : signal->T[signal->count - 1] / last;
  return KT_OK;
}

/* Sets the numbers, and the verdict that they alone lead to. */
static kt_status measure(const kt_signal *signal, const kt_signal *check, double size, bool whole,
                         kt_tail *tail) {
  model fit;
  bool creeps;
  KT_TRY(fit_best_model(signal, check, &fit));
  KT_TRY(allow_for_creep(signal, check, &fit, &creeps));
  double end = signal->T[signal->count - 1], last = kt_signal_index_at(signal, signal->count - 1);
  /* Too far from a power law to extrapolate, the last index is the better guess. */
  bool extrapolated = uncertainty_of(&fit) < 1;
  kt_tail_void(tail);
  tail->exponent = extrapolated ? -fit.limit : -last;
  tail->exponent_im = isnan(tail->exponent) ? NAN : 0;
  tail->uncertainty = uncertainty_of(&fit) + fabs(tail->exponent + fit.limit);
  if (extrapolated)
    KT_TRY(measure_amplitude(signal, check, fit.terms, whole, tail));
  KT_TRY(find_takeover(signal, check, &tail->takeover));

  bool on_its_way = !(fabs(last - fit.limit) <= KT_DISTINCT / 2) || !fit.converges;
  bool too_uncertain = !(tail->uncertainty <= KT_LARGEST_UNCERTAINTY);
  if (creeps)
    KT_WITHHOLD(tail, KT_VERDICT_DRIFTING,
                "the power index, %.4f at T = %.6g, creeps as with a logarithm or a fractional "
                "power of T; run longer, or divide by that factor",
                last, end + signal->epoch);
  else if (too_uncertain && !(fit.split < 0.05 * fit.drift))
    blame_resolution(signal, size, tail);
  else if (too_uncertain && fit.scatter > fit.drift && !check)
    KT_WITHHOLD(tail, KT_VERDICT_NOISE,
                "the power index scatters; supply the derivative, or cleaner samples");
  else if (on_its_way || too_uncertain)
    KT_WITHHOLD(tail, KT_VERDICT_DRIFTING,
                "the power index, %.4f at T = %.6g, is not yet closing in on a limit; run longer",
                last, end + signal->epoch);
  else if (tail->takeover > 0)
    KT_WITHHOLD(tail, KT_VERDICT_DRIFTING,
                "a false plateau: the phase turns ever faster, as a slower term grows that takes "
                "over around T = %.1g; run longer",
                tail->takeover + signal->epoch);
  else if (!check || is_copy(signal, check))
    KT_WITHHOLD(tail, KT_VERDICT_UNRESOLVED,
                "nothing confirms it; supply a second run at another resolution");
  else {
    tail->verdict = KT_VERDICT_SETTLED;
    tail->settling_time = settling_time(signal, tail->exponent);
    *tail->message = '\0';
  }
  return KT_OK;
}

void kt_tail_void(kt_tail *tail) {
  tail->exponent = tail->exponent_im = tail->uncertainty = tail->amplitude_uncertainty = NAN;
  tail->amplitude = __builtin_complex((double)NAN, (double)NAN);
  tail->takeover = 0;
}

kt_status kt_tail_fit(const kt_signal *signal, const kt_signal *check, bool whole, kt_tail *tail) {
  *tail = (kt_tail){0};
  double end = signal->T[signal->count - 1];
  KT_REQUIRE_OF("signal", end > 0, "the signal ends at T = %s, which must be greater than 0",
                KT_NUMBER(end));
  if (check && fabs(check->T[check->count - 1] - end) > 1e-9 * end)
    return KT_FAIL_OF("check", KT_ERROR_MISMATCH,
                      "the check ends at T = %s, and must end with the signal at T = %s",
                      KT_NUMBER(check->T[check->count - 1]), KT_NUMBER(end));
  late_shape shape = shape_of(signal);
  KT_TRY(measure(signal, check, shape.size, whole, tail));
  /* Errors and noise grow with time. A disagreement that has gone away was unresolved ringing. */
  size_t back = last_disagreement(signal, check, shape);
  bool fading = shape.plunging || (back > 0 && signal->T[signal->count - back] < 0.7 * end);
  if (shape.size == 0)
    KT_WITHHOLD(tail, KT_VERDICT_NOISE, "the signal is zero; choose a mode that the data excite");
  else if (shape.size < 10 * signal->noise || shape.ragged)
    KT_WITHHOLD(tail, KT_VERDICT_NOISE,
                "the signal is lost in rounding noise; raise the precision or stop earlier");
  else if (back > 0 && !fading)
    blame_resolution(signal, shape.size, tail);
  else if (shape.turning > 1.5 * M_PI || fading)
    KT_WITHHOLD(tail, KT_VERDICT_RINGING, "the signal still oscillates after T = %.6g; run longer",
                end / 3 + signal->epoch);
  else if (shape.turning > 1)
    KT_WITHHOLD(tail, KT_VERDICT_DRIFTING,
                "the signal changes sign or phase after T = %.6g; run longer",
                end / 3 + signal->epoch);
  else
    return KT_OK;
  kt_tail_void(tail);
  return KT_OK;
}

/* The clock of a run starts at the event, but the caller's may not. A shift matters if it moves the
 * last power index out of the settled band. */
static void suggest_origin(const kt_signal *signal, char *message, size_t size) {
  double origin, exponent, end = signal->T[signal->count - 1];
  if (kt_find_origin(signal, &origin, &exponent) &&
      fabs(exponent * origin) > SETTLED_BAND * (end - origin))
    kt_append(message, size,
              "; or if the event was at about T = %.*g as the drift suggests then give that as the "
              "origin of the clock (--origin)",
              3 + (int)fmax(0, log10(fabs(origin + signal->source.origin) / (end - origin)) + 1),
              origin + signal->source.origin);
}

kt_status kt_tail_create(const kt_signal *signal, const kt_signal *check, kt_tail **tail) {
  KT_ENTER();
  KT_OUTPUT(tail);
  KT_NOT_NULL(signal);
  kt_tail fit;
  kt_status status = kt_tail_fit(signal, check, false, &fit);
  if (status == KT_ERROR_ARGUMENT) {
    kt_error error = kt_latest_error();
    suggest_origin(signal, error.message, sizeof error.message);
    return kt_restore_error(&error, status);
  }
  KT_TRY(status);
  if (fit.verdict == KT_VERDICT_DRIFTING || fit.uncertainty > KT_LARGEST_UNCERTAINTY)
    suggest_origin(signal, fit.message, sizeof fit.message);
  KT_TRY(kt_signal_copy_sources(signal, check, &fit.sources));
  if (KT_NEW(*tail, 1) != KT_OK) {
    kt_dealloc(fit.sources);
    return KT_ERROR_MEMORY;
  }
  **tail = fit;
  return KT_OK;
}

void kt_tail_free(kt_tail *tail) {
  if (tail)
    kt_dealloc(tail->sources);
  kt_dealloc(tail);
}

const char *kt_verdict_name(kt_verdict verdict) {
  static const char *const names[] = {"unresolved", "noise", "ringing", "drifting", "settled"};
  return (unsigned)verdict <= KT_VERDICT_SETTLED ? names[verdict] : NULL;
}

double kt_tail_exponent(const kt_tail *tail) { return tail ? tail->exponent : NAN; }
double kt_tail_uncertainty(const kt_tail *tail) { return tail ? tail->uncertainty : NAN; }
double kt_tail_amplitude(const kt_tail *tail) { return tail ? cabs(tail->amplitude) : NAN; }
double kt_tail_amplitude_re(const kt_tail *tail) { return tail ? creal(tail->amplitude) : NAN; }
double kt_tail_amplitude_im(const kt_tail *tail) { return tail ? cimag(tail->amplitude) : NAN; }
double kt_tail_amplitude_uncertainty(const kt_tail *tail) {
  return tail ? tail->amplitude_uncertainty : NAN;
}
double kt_tail_settling_time(const kt_tail *tail) { return tail ? tail->settling_time : NAN; }
kt_verdict kt_tail_verdict(const kt_tail *tail) {
  return tail ? tail->verdict : KT_VERDICT_UNRESOLVED;
}
const char *kt_tail_message(const kt_tail *tail) { return tail ? tail->message : NULL; }
