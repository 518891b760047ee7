/* The samples that a ringdown is fitted to, and the terms that are fitted. */
#ifndef KT_ANALYSIS_RINGDOWN_SEGMENT_H
#define KT_ANALYSIS_RINGDOWN_SEGMENT_H

#include "analysis/signal.h"

enum { KT_FEWEST_SAMPLES = 48, KT_MOST_CHANNELS = 16, KT_MOST_TERMS = 64 };

/* Channels are signals at the same times that hold the same frequencies. Times and values are
 * scaled by powers of two, which rounds nothing. */
typedef struct kt_segment {
  size_t count, channels;
  size_t derivatives;     /* The last so many channels are those in time of the first. */
  double *t;              /* (T - origin) / unit. The last is from 1 to 2. */
  double complex *values; /* [sample][channel], each channel over its size. */
  double *weights;        /* Inversely as the noise, and 1 at the first sample. */
  double origin, unit, sizes[KT_MOST_CHANNELS];
  double stated_noise;            /* The caller's, in the last samples. */
  const struct kt_segment *whole; /* What it was thinned from, or NULL. */
  double *budget;    /* The multiplications that its fits may still take; NULL for any number. */
  bool leading_only; /* Its fits leave out more than noise. */
  bool real;
  bool evolved; /* A run made it: the times are even, nothing grows, and the errors fade too. */
  bool exact;   /* The times are, and the values have no noise but their rounding. */
} kt_segment;

/* The frequencies of the terms exp(-i omega t). A real signal has each with its mirror, -conj. */
typedef struct {
  size_t count;
  double complex omega[KT_MOST_TERMS];
} kt_terms;

kt_status kt_check_sample_count(size_t count, double start, double end);

/* Copies the samples from T = start to end, with even weights. Free it after a failure too. */
kt_status kt_segment_init(kt_segment *segment, const kt_signal *const *signals, size_t channels,
                          double start, double end);
void kt_segment_free(kt_segment *segment);

/* Gives `other` the origin, units and weights of `segment`, so that their fits can be compared. */
void kt_segment_align(const kt_segment *segment, kt_segment *other);

/* The times as the caller has them, which show gaps, rounding and the Nyquist frequency. */
static inline const kt_segment *kt_segment_whole(const kt_segment *segment) {
  return segment->whole ? segment->whole : segment;
}

/* A view of `count` samples from `first`, which owns nothing. */
kt_segment kt_segment_part(const kt_segment *segment, size_t first, size_t count);

static inline double kt_segment_length(const kt_segment *segment) {
  return segment->t[segment->count - 1] - segment->t[0];
}

/* The width of a term's spectral line, from its damping and from the length of the segment. */
double kt_segment_linewidth(const kt_segment *segment, double complex omega);

bool kt_segment_oscillates(const kt_segment *segment, double complex omega);

static inline void kt_segment_spend(const kt_segment *segment, double multiplications) {
  if (segment->budget)
    *segment->budget -= multiplications;
}

static inline bool kt_segment_is_spent(const kt_segment *segment) {
  return segment->budget && *segment->budget < 0;
}

/* Whether a real signal has the term only as the conjugate of one with Re omega > 0. */
static inline bool kt_segment_is_mirror(const kt_segment *segment, double complex omega) {
  return segment->real && creal(omega) * kt_segment_length(segment) < -1;
}

/* The most terms that leave enough samples to measure the noise. */
size_t kt_segment_most_terms(const kt_segment *segment);

/* About the least noise of a sample, without its weight: the rounding of its value and phase. */
double kt_segment_rounding(const kt_segment *segment, size_t sample);

/* The longest part whose times are even, give or take their rounding. */
kt_segment kt_segment_even_part(const kt_segment *segment);

/* If the samples come in clusters, the distance between those around the widest gap. Otherwise 0.
 */
double kt_segment_leap(const kt_segment *segment);

/* How far the times may be off by rounding, as far as their spacing shows it. */
double kt_segment_jitter(const kt_segment *segment);

static inline double kt_norm(double complex z) { return creal(z) * creal(z) + cimag(z) * cimag(z); }

/* With its mirror, if the signal is real. False if the samples allow no more. */
bool kt_terms_add(kt_terms *terms, const kt_segment *segment, double complex omega);

/* The term nearest to omega, other than `except`; terms->count if there is none. */
size_t kt_terms_nearest(const kt_terms *terms, double complex omega, size_t except);

#endif
