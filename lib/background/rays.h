/* Radial light rays, and how the slices T = constant lie among those of constant t. For M = 1. */
#ifndef KT_BACKGROUND_RAYS_H
#define KT_BACKGROUND_RAYS_H

#include "background/background.h"

/* dr/dT or dr/dt of the principal null rays at r, on the slice T = 0 or on one of constant t. */
big kt_ray_speed(const kt_background *background, bool boyer_lindquist, bool outgoing, big r);

#endif
