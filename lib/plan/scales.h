/* How large a mode is to be expected, and how fast it fades. These estimates guide plans, and set
 * what an error is compared with. No reported value comes from them. Times are in units of M. */
#ifndef KT_PLAN_SCALES_H
#define KT_PLAN_SCALES_H

#include "plan/plan.h"

/* In M: no fundamental mode takes less to fall by a factor e. It is about that of the light ring.
 */
#define KT_DAMPING_TIME 9.0

/* Each step of 2 in l from the data weakens a mode by a^2, and by at most so many digits more. */
#define KT_COUPLING_DIGITS 2.3

/* A field is in its final form after so many times its burst. */
enum { KT_LATE_AFTER_BURSTS = 16 };

/* |a| / M. */
double kt_scale_spin(const kt_problem *problem);

/* The highest mode that is wanted or excited, and is not zero for ever. */
int kt_scale_live_l(const kt_problem *problem);

/* A difference of l in steps of 2. With a spin weight, half steps count too. */
double kt_scale_steps(const kt_problem *problem, int apart);

/* In such steps: how far a mode is from the nearest that the data excite. */
double kt_scale_distance(const kt_problem *problem, int l);

/* The same for the farthest mode that is wanted, and is not zero for ever. */
double kt_scale_farthest(const kt_problem *problem);

/* The digits by which the coupling of one such step is uncertain. */
double kt_scale_coupling_range(void);

/* The part of the field that the spin puts at least into a mode once it has risen. */
double kt_scale_risen(const kt_problem *problem, int l);

/* Whatever the data, no mode up to l falls faster at scri, where the noise is. For s > 0 it falls
 * more slowly, but so does the noise. */
static inline int kt_steepest_at_scri(int s, int l) { return l + 2 - KT_MIN(s, 0); }

/* The steepest power of T at which a wanted mode can fall, at scri or at the radii wanted. */
int kt_scale_scri_power(const kt_problem *problem);
int kt_scale_power(const kt_problem *problem);

/* At most this many digits of the field's size are lost by the time T, at scri. */
double kt_scale_decay(const kt_problem *problem, double burst, double T);

/* The time from which the ringing is below the tail by this many digits. */
double kt_scale_ringing_end(const kt_problem *problem, double burst, double digits);

/* No more than this is left of the ringing of a mode at the time T. */
double kt_scale_ringing_left(const kt_problem *problem, double burst, int l, double T);

/* Of the ringing, in e-folds for each M. Never 0, so that it gives a finite time. */
double kt_scale_damping(const kt_problem *problem);

#endif
