/* What all fits mean by significant, negligible and known. docs/measured.md has the trials. */
#ifndef KT_ANALYSIS_THRESHOLDS_H
#define KT_ANALYSIS_THRESHOLDS_H

/* Standard deviations of a complex number. Noise alone passes this once in 1e5 times, with a margin
 * for the estimate of the noise. */
#define KT_DEVIATIONS 3.5

/* The same chance, as a gain in the logarithm of the likelihood. */
#define KT_EVIDENCE 11.0

/* Two fits of one signal differ by up to so many deviations for no other reason. */
#define KT_EXPLAINED 1.5

/* A share of a signal that a settled fit may leave out. */
#define KT_NEGLIGIBLE 0.05

/* A term that only follows smooth errors lowers the residuals by about this factor too. */
#define KT_SMOOTH_GAIN 1.3

/* In linewidths: a frequency is fixed within the first, sharp within the second, and told from its
 * neighbours within the third. */
#define KT_FIXED 2e-3
#define KT_SHARP 0.01
#define KT_APART 0.45

/* Of an exponent: a smaller difference is not a different power law. */
#define KT_DISTINCT 0.3

/* A few leading terms need so many samples, and a power law so many in an octave. */
enum { KT_ENOUGH_SAMPLES = 300, KT_SAMPLES_PER_OCTAVE = 8 };

#endif
