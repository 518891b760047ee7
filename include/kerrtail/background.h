/** @file
 * The Kerr black hole in the coordinates (T, R, theta, varphi).
 */
#ifndef KERRTAIL_BACKGROUND_H
#define KERRTAIL_BACKGROUND_H

#include <kerrtail/precision.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The radius R of future null infinity. */
#define KT_SCRI 1.0

/** A Kerr black hole. Immutable: threads may share it. */
typedef struct kt_background kt_background;

/** The coefficients of the paper's Appendix A, for the equation in T/M with spin a/M. */
typedef enum kt_coefficient {
  KT_A_RR = 0,    /**< Of the second derivative in R. */
  KT_A_TR = 1,    /**< Of the derivative in T and R. */
  KT_A_TPHI = 2,  /**< Of the derivative in T and varphi. */
  KT_A_RPHI = 3,  /**< Of the derivative in R and varphi. */
  KT_A_T = 4,     /**< Of the derivative in T. */
  KT_A_R = 5,     /**< Of the derivative in R. */
  KT_A_PHI = 6,   /**< Of the derivative in varphi. */
  KT_A_0 = 7,     /**< Of the field itself. */
  KT_A_DELTA = 8, /**< Of the Laplacian on the sphere. */
  KT_A_TT0 = 9,   /**< The spherical part of the denominator. */
  KT_A_TT2 = 10   /**< The factor of Y_2^0 in the denominator. */
} kt_coefficient;

/** Makes a black hole of `mass` M > 0 and `spin` a, with -M <= a <= M. */
KT_API kt_status kt_background_create(double mass, double spin, kt_background **background);

/** Releases a background. */
KT_API void kt_background_free(kt_background *background);

/** Returns M. */
KT_API double kt_background_mass(const kt_background *background);

/** Returns a, in the units of M. */
KT_API double kt_background_spin(const kt_background *background);

/** Returns R of the event horizon. Given back as a radius, it means the horizon exactly. */
KT_API double kt_background_horizon(const kt_background *background);

/** Returns R of the inner horizon. */
KT_API double kt_background_inner_horizon(const kt_background *background);

/** Returns the angular velocity of the event horizon, a / (2 M r_+). */
KT_API double kt_background_angular_velocity(const kt_background *background);

/** Returns the surface gravity of the event horizon, (r_+ - r_-) / (4 M r_+). */
KT_API double kt_background_surface_gravity(const kt_background *background);

/** Gives R of the Boyer-Lindquist radius `r`, which is in the units of the mass. Given back as a
 * radius, R of a short decimal such as r = 20 means that place exactly, in every precision. */
KT_API kt_status kt_background_compactify(const kt_background *background, double r, double *R);

/** Gives R of a place as the command takes it: "horizon", "scri", a Boyer-Lindquist radius such as
 * "r=20", a tortoise coordinate such as "rstar=20", or R itself. */
KT_API kt_status kt_background_place(const kt_background *background, const char *place, double *R);

/** Gives the tortoise coordinate of a Boyer-Lindquist radius outside the horizon: r* = r + 2 M (r_+
 * ln((r - r_+) / 2M) - r_- ln((r - r_-) / 2M)) / (r_+ - r_-), or its limit at |a| = M. */
KT_API kt_status kt_background_to_tortoise(const kt_background *background, double r,
                                           double *rstar);

/** Gives the r of a tortoise coordinate. It must lie at least 1e-12 M outside the horizon. */
KT_API kt_status kt_background_from_tortoise(const kt_background *background, double rstar,
                                             double *r);

/** Maps (T, R), with 0 < R < 1, to ingoing Kerr (tau, r). The angles are the same in both. */
KT_API kt_status kt_background_to_ingoing(const kt_background *background, double T, double R,
                                          double *tau, double *r);

/** Maps ingoing Kerr (tau, r), with r > 0, to (T, R). */
KT_API kt_status kt_background_from_ingoing(const kt_background *background, double tau, double r,
                                            double *T, double *R);

/** Maps (T, R, varphi) to Boyer-Lindquist (t, r, phi), which do not exist on a horizon. */
KT_API kt_status kt_background_to_boyer_lindquist(const kt_background *background, double T,
                                                  double R, double varphi, double *t, double *r,
                                                  double *phi);

/** Maps Boyer-Lindquist (t, r, phi), with r > 0 and off the horizons, to (T, R, varphi). */
KT_API kt_status kt_background_from_boyer_lindquist(const kt_background *background, double t,
                                                    double r, double phi, double *T, double *R,
                                                    double *varphi);

/** Evaluates a coefficient at 0 < R <= 1. */
KT_API kt_status kt_background_coefficient(const kt_background *background, kt_coefficient which,
                                           double R, double *value);

/** As kt_background_coefficient(), as a wide number. */
KT_API kt_status kt_background_coefficient_limbs(const kt_background *background,
                                                 kt_coefficient which, double R,
                                                 double value[KT_LIMBS]);

/** Gives the radial characteristic speeds dR/dT at R, on the equator, where they are largest.
 * R lies from the inner horizon to scri. Outside the horizon `ingoing` is negative. */
KT_API kt_status kt_background_speeds(const kt_background *background, double R, double *ingoing,
                                      double *outgoing);

/** Gives the largest |x| = |a_TT2 Y_2^0 / a_TT0| from `inner_edge` to scri: the bound for
 * kt_series_create(). With KT_AUTO the edge is that of the default uniform grid. */
KT_API kt_status kt_background_series_bound(const kt_background *background, double inner_edge,
                                            double *bound);

#ifdef __cplusplus
}
#endif

#endif
