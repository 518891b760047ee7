/** @file
 * The path of a point mass or charge around a black hole, in Boyer-Lindquist coordinates.
 *
 * Lengths and times are in the units of the hole's mass. E, L and Q are for unit rest mass.
 */
#ifndef KERRTAIL_WORLDLINE_H
#define KERRTAIL_WORLDLINE_H

#include <kerrtail/background.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A worldline on one black hole. Immutable: threads may share it. */
typedef struct kt_worldline kt_worldline;

/** What kt_worldline_value() gives. */
typedef enum kt_worldline_quantity {
  KT_WORLDLINE_ENERGY = 0,      /**< E. Of samples: that of the geodesic that they go on as. */
  KT_WORLDLINE_ANGMOM = 1,      /**< L, likewise. */
  KT_WORLDLINE_CARTER = 2,      /**< Q, likewise. */
  KT_WORLDLINE_OMEGA_R = 3,     /**< The frequency in t of an orbit's radial motion. */
  KT_WORLDLINE_OMEGA_THETA = 4, /**< That of its polar motion. */
  KT_WORLDLINE_OMEGA_PHI = 5,   /**< The mean of its dphi/dt. */
  KT_WORLDLINE_HORIZON_T = 6,   /**< The T, not t, at which it crosses the horizon. */
  KT_WORLDLINE_ACCURACY = 7     /**< The finest tolerance that its samples allow in l = 2. */
} kt_worldline_quantity;

/** Makes the stable bound geodesic with r = p / (1 + e cos chi), |cos theta| <= sqrt(1 - x^2), and
 * L of the sign of x. At t = 0 it is at periastron, at its smallest theta and at phi = 0. */
KT_API kt_status kt_worldline_create_orbit(const kt_background *background, double p, double e,
                                           double x, kt_worldline **worldline);

/** As kt_worldline_create_orbit() with e = 0, but down to the light ring, stable or not. */
KT_API kt_status kt_worldline_create_circle(const kt_background *background, double r, double x,
                                            kt_worldline **worldline);

/** Makes the geodesic that passes `r` inward at t = 0 and phi = 0, where `theta` does not fall. An
 * equatorial one has Q = 0 and theta = pi / 2. It may plunge, scatter or stay bound. */
KT_API kt_status kt_worldline_create_geodesic(const kt_background *background, double r, double E,
                                              double L, double Q, double theta,
                                              kt_worldline **worldline);

/** As kt_worldline_create_geodesic(), with the Q for which `theta` is a turning point. */
KT_API kt_status kt_worldline_create_tilted_geodesic(const kt_background *background, double r,
                                                     double E, double L, double theta,
                                                     kt_worldline **worldline);

/** Makes the worldline through `count` samples at increasing `t`. It need not be a geodesic, but
 * goes on as one beyond its ends, and near the horizon. A NULL `theta` means the equator. A `phi`
 * that wraps at 2 pi is unwrapped. */
KT_API kt_status kt_worldline_create_from_arrays(const kt_background *background, const double *t,
                                                 const double *r, const double *phi,
                                                 const double *theta, size_t count,
                                                 kt_worldline **worldline);

/** As kt_worldline_create_from_arrays(), from a table whose header names the columns t, r, phi and
 * perhaps theta. */
KT_API kt_status kt_worldline_create_from_file(const kt_background *background, const char *path,
                                               kt_worldline **worldline);

/** As kt_worldline_create_from_file(), which has NULL `columns`. Others choose them as in
 * kt_signal_create_from_columns(). */
KT_API kt_status kt_worldline_create_from_columns(const kt_background *background, const char *path,
                                                  const char *columns, kt_worldline **worldline);

/** Releases a worldline. */
KT_API void kt_worldline_free(kt_worldline *worldline);

/** Returns a quantity, or NaN if this worldline has none. */
KT_API double kt_worldline_value(const kt_worldline *worldline, kt_worldline_quantity quantity);

/** Gives the position at `count` times `t`. Any of the three outputs may be NULL. */
KT_API kt_status kt_worldline_position(const kt_worldline *worldline, const double *t, double *r,
                                       double *theta, double *phi, size_t count);

/** Returns what was left out or assumed in reading its file, or "". The worldline owns the string.
 */
KT_API const char *kt_worldline_notice(const kt_worldline *worldline);

/** Gives the p below which no orbit of this `e` and `x` is stable. */
KT_API kt_status kt_background_separatrix(const kt_background *background, double e, double x,
                                          double *p);

#ifdef __cplusplus
}
#endif

#endif
