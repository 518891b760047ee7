#include "analysis/ringdown/report.h"

#include "analysis/ringdown/noise.h"

#include <math.h>
#include <stdlib.h>

/* A settled fit may leave out this share of the signal, if it is white noise. */
static const double MOST_NOISE = 0.5;

/* Terms are ordered by their size when this part of the window has passed. */
static const double STRENGTH_AT = 1.0 / 3;

static kt_ringdown_term term_of(const kt_segment *segment, const kt_estimate *estimate,
                                size_t channel, double start) {
  double back = (start - segment->origin) / segment->unit;
  double complex amplitude = estimate->amplitudes[channel].value,
                 factor = cexp(log(segment->sizes[channel]) - I * estimate->omega * back);
  double error =
      estimate->amplitudes[channel].error + cabs(amplitude) * expm1(estimate->error * fabs(back));
  double shown = fmax(back, 0), later = shown + STRENGTH_AT * (kt_segment_length(segment) - shown);
  return (kt_ringdown_term){
      .omega = estimate->omega / segment->unit,
      .amplitude = amplitude * factor,
      .omega_error = (estimate->blended ? estimate->resolution : estimate->error) / segment->unit,
      .amplitude_error = error * cabs(factor),
      .resolution = estimate->resolution / segment->unit,
      .strength = log(cabs(amplitude)) + cimag(estimate->omega) * later};
}

static int strongest_first(const void *a, const void *b) {
  double x = ((const kt_ringdown_term *)a)->strength, y = ((const kt_ringdown_term *)b)->strength;
  return (x < y) - (x > y);
}

/* Sums of squares over the samples, without their weights. */
typedef struct {
  double count, signal, residuals, unexplained;
  double left_out, of_kind[KT_TERM_KINDS]; /* Of the terms that are not listed. */
} powers;

/* Over all the samples, even if the fit has seen only some. */
static powers powers_of(const kt_findings *findings, size_t channel, size_t count) {
  const kt_projection *fit = findings->fit;
  const kt_segment *segment = kt_segment_whole(&fit->segment);
  powers sums = {.count = (double)count};
  for (size_t i = segment->count - count; i < segment->count; i++) {
    double complex parts[KT_TERM_KINDS] = {0}, left_out = 0,
                   residual = segment->values[i * segment->channels + channel];
    for (size_t j = 0; j < fit->terms.count; j++) {
      double complex term = kt_projection_term(fit, j, channel, segment->t[i]);
      residual -= term;
      parts[findings->kinds[j]] += findings->kinds[j] > KT_TERM_INCLUDED ? term : 0;
    }
    for (kt_term_kind kind = 0; kind < KT_TERM_KINDS; kind++) {
      left_out += parts[kind];
      sums.of_kind[kind] += kt_norm(parts[kind]);
    }
    sums.signal += kt_norm(segment->values[i * segment->channels + channel]);
    sums.residuals += kt_norm(residual);
    sums.left_out += kt_norm(left_out);
    sums.unexplained += kt_norm(left_out + residual);
  }
  return sums;
}

static void explain_left_out(const powers *sums, kt_ringdown *report) {
  static const struct {
    kt_verdict verdict;
    const char *reason;
  } causes[KT_TERM_KINDS] = {
      [KT_TERM_MONOTONIC] = {KT_VERDICT_DRIFTING,
                             "does not oscillate for half a cycle, like a tail or an offset"},
      [KT_TERM_UNSTEADY] = {KT_VERDICT_DRIFTING, "has no frequencies that hold still; start after "
                                                 "the burst, or make the window longer"},
      [KT_TERM_UNCONFIRMED] =
          {KT_VERDICT_UNRESOLVED,
           "differs between the two resolutions; use more cells, nodes or modes"},
      [KT_TERM_SLIPPING] = {KT_VERDICT_UNRESOLVED,
                            "may have gained or lost cycles in a gap; fit one side of it"},
      [KT_TERM_SAMPLING] = {KT_VERDICT_UNRESOLVED,
                            "oscillates as fast as the samples can show; sample more often"}};
  kt_term_kind kind = KT_TERM_UNSTEADY;
  for (kt_term_kind other = KT_TERM_MONOTONIC; other < KT_TERM_KINDS; other++)
    kind = sums->of_kind[other] > sums->of_kind[kind] ? other : kind;
  report->verdict = causes[kind].verdict;
  if (report->count == 0)
    kt_format(report->message, KT_MESSAGE_SIZE, "no term is listed: the signal %s",
              causes[kind].reason);
  else
    kt_format(report->message, KT_MESSAGE_SIZE,
              "the terms leave %.0f%% of the signal unexplained: that part %s",
              100 * report->unexplained, causes[kind].reason);
}

static const kt_estimate *first_blend(const kt_findings *findings) {
  for (size_t j = 0; j < findings->fit->terms.count; j++)
    if (findings->kinds[j] == KT_TERM_LISTED && findings->estimates[j].blended)
      return &findings->estimates[j];
  return NULL;
}

static void judge(const kt_findings *findings, const powers *sums, kt_ringdown *report) {
  const kt_projection *fit = findings->fit;
  const kt_estimate *blend = first_blend(findings);
  double unit = fit->segment.unit, noise = sqrt(sums->residuals / sums->signal);
  report->verdict = KT_VERDICT_NOISE;
  if (sums->signal == 0) {
    kt_format(report->message, KT_MESSAGE_SIZE, "the signal is zero");
  } else if (fit->terms.count == 0) {
    kt_format(report->message, KT_MESSAGE_SIZE,
              "no term stands out of the noise; start earlier, or supply cleaner samples");
  } else if (report->count == 0 || sqrt(sums->left_out / sums->signal) > KT_NEGLIGIBLE) {
    explain_left_out(sums, report);
  } else if (blend) {
    report->verdict = KT_VERDICT_UNRESOLVED;
    kt_format(report->message, KT_MESSAGE_SIZE,
              "the samples cannot tell one term from two within %.2g of omega = %.6g%+.6gi, and "
              "its uncertainty covers both; supply a longer or cleaner signal",
              blend->resolution / unit, creal(blend->omega) / unit, cimag(blend->omega) / unit);
  } else if (noise > (kt_noise_measure(fit).order > 0 ? KT_NEGLIGIBLE : MOST_NOISE)) {
    kt_format(report->message, KT_MESSAGE_SIZE,
              "the terms leave %.0f%% of the signal unexplained: that part is like noise, and "
              "may hide weaker terms",
              100 * report->unexplained);
  } else {
    report->verdict = KT_VERDICT_SETTLED;
  }
}

void kt_report(const kt_findings *findings, const kt_ringdown_request *request, size_t channel,
               kt_ringdown *report) {
  const kt_segment *segment = &findings->fit->segment;
  size_t reported;
  kt_signal_window(request->signals[0], request->start, request->end, &reported);
  powers sums = powers_of(findings, channel, reported);
  double whole = sums.signal > 0 ? sums.signal : INFINITY;
  *report =
      (kt_ringdown){.start = request->start,
                    .end = request->end,
                    .real = segment->real,
                    .unexplained = sqrt(sums.unexplained / whole),
                    .unsteady = sqrt(fmin(sums.of_kind[KT_TERM_UNSTEADY], sums.left_out) / whole),
                    .noise = segment->sizes[channel] * sqrt(sums.residuals / sums.count)};
  for (size_t j = 0; j < findings->fit->terms.count && sums.signal > 0; j++) {
    kt_ringdown_term term = term_of(segment, &findings->estimates[j], channel, request->start);
    if (findings->kinds[j] == KT_TERM_LISTED)
      report->terms[report->count++] = term;
    else if (findings->kinds[j] > KT_TERM_MONOTONIC &&
             !kt_segment_is_mirror(segment, findings->estimates[j].omega) &&
             (report->unlisted.omega == 0 || term.strength > report->unlisted.strength))
      report->unlisted = term;
  }
  qsort(report->terms, (size_t)report->count, sizeof *report->terms, strongest_first);
  judge(findings, &sums, report);
}
