/** @file
 * The truncated series 1/(1+x) = 1 - x + x^2 - ...
 */
#ifndef KERRTAIL_SERIES_H
#define KERRTAIL_SERIES_H

#include <kerrtail/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The series, cut at a tolerance. Immutable: threads may share it. */
typedef struct kt_series kt_series;

/** Makes the shortest series that errs by at most `tolerance` (1e-90 to 1) for all
 * |x| <= `bound` (0 to 0.9). See kt_background_series_bound(). */
KT_API kt_status kt_series_create(double bound, double tolerance, kt_series **series);

/** Releases a series. */
KT_API void kt_series_free(kt_series *series);

/** Returns the number of terms, the leading 1 included. */
KT_API int kt_series_terms(const kt_series *series);

/** Returns the largest error of the series, bound^terms / (1 - bound). */
KT_API double kt_series_error_bound(const kt_series *series);

#ifdef __cplusplus
}
#endif

#endif
