/** @file
 * Sources for a kt_run: the charge density rho in box Phi = -4 pi rho, and a point mass.
 */
#ifndef KERRTAIL_SOURCE_H
#define KERRTAIL_SOURCE_H

#include <kerrtail/worldline.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A source. Independent of any black hole, unless it has a worldline. Immutable: threads may share
 * it. */
typedef struct kt_source kt_source;

/** Gives the factor of Y_l^m(theta, varphi) in Sigma rho, with Sigma = r^2 + a^2 cos^2(theta), on
 * the slice T at `count` Boyer-Lindquist radii. `re` and `im` start as zero. Returns 0, or any
 * other value to fail. */
typedef int (*kt_charge_callback)(double T, int l, const double *r, double *re, double *im,
                                  size_t count, void *user);

/** Makes the source that `charge` gives in the modes `l`, from `r_min` >= 0 to `r_max` and from
 * T = `start` to `end`, and that vanishes elsewhere. With an `end` of KT_AUTO it never ends.
 * `time_scale` is the shortest time over which it changes, such as the width of a Gaussian or
 * 1/omega. `user` must outlive the source, and every run that it is given to. */
KT_API kt_status kt_source_create(const int *l, size_t l_count, double r_min, double r_max,
                                  double start, double end, double time_scale,
                                  kt_charge_callback charge, void *user, kt_source **source);

/** Makes a unit point charge on the circular equatorial geodesic at the Boyer-Lindquist radius `r`.
 * It is at phi = 0 when t = 0, and phi grows, so a negative spin makes it retrograde. It is
 * switched on smoothly from T = 0 to 500 M. It needs elements. For spin weight -2 it is instead the
 * kt_source_create_particle() of that circle. */
KT_API kt_status kt_source_create_orbit(double r, kt_source **source);

/** Makes a unit point mass (spin weight -2) or charge (0) on a worldline. A run's times may then be
 * negative. An orbit has always been there. On other worldlines the library switches the point on,
 * and the setting "false_burst_until" says how long that shows. */
KT_API kt_status kt_source_create_particle(const kt_worldline *worldline, kt_source **source);

/** As kt_source_create_particle(), times (1 + erf((t - t0) / width)) / 2, with Boyer-Lindquist t.
 */
KT_API kt_status kt_source_create_switched_particle(const kt_worldline *worldline, double t0,
                                                    double width, kt_source **source);

/** Releases a source. */
KT_API void kt_source_free(kt_source *source);

#ifdef __cplusplus
}
#endif

#endif
