/* Radial light rays, and how the slices T = constant lie among those of constant t. For M = 1. */
#ifndef KT_BACKGROUND_RAYS_H
#define KT_BACKGROUND_RAYS_H

#include "background/background.h"

/* dr/dT or dr/dt of the principal null rays at r, on the slice T = 0 or on one of constant t. */
big kt_ray_speed(const kt_background *background, bool boyer_lindquist, bool outgoing, big r);

/* tau - T at r. */
static inline double kt_height(double r) {
  double root = hypot(1, r);
  return root + 4 * log((1 + root) / 2);
}

/* At an r outside the horizon. */
typedef struct {
  big time, angle; /* t - T, and varphi - phi. */
  big tortoise;    /* r*, which is r + tau - t. */
} kt_offsets;

kt_offsets kt_offsets_at(const kt_background *background, big r);

/* The first two derivatives in R of t - T. */
typedef struct {
  big first, second;
} kt_slopes;

kt_slopes kt_slopes_of_t(const kt_background *background, big R);

/* r*, t - T and varphi - phi in doubles, at the distance `outside` in r from the horizon. */
double kt_tortoise(const kt_background *background, double outside);
double kt_t_minus_T(const kt_background *background, double outside);
double kt_varphi_minus_phi(const kt_background *background, double outside);

/* The distance at which a rising function of it, such as r*, has this value. */
double kt_outside_where(double (*function)(const kt_background *background, double outside),
                        const kt_background *background, double value);

/* Nearer than this, R has too few digits of the distance to place anything there. */
#define KT_NEAREST_OUTSIDE 1e-12

/* To all digits, for an r* whose distance is not less. */
big kt_r_of_tortoise(const kt_background *background, big tortoise);

/* Between that distance and R. Near the horizon, r itself would have lost its digits. */
double kt_outside_of(const kt_background *background, big R);
double kt_R_outside(const kt_background *background, double outside);

/* dR/dr at R. */
big kt_compactified_slope(big R);

/* The derivative of this order in r, along an ingoing ray, is the sum of factors[j][k] times the
 * derivative of order j in R and k in T. */
enum { KT_MOST_RAY_ORDER = 4 };
typedef big kt_ray_factors[KT_MOST_RAY_ORDER + 1][KT_MOST_RAY_ORDER + 1];
void kt_ray_derivative(big R, int order, kt_ray_factors factors);

#endif
