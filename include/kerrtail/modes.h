/** @file
 * The set of spherical harmonics that a field is expanded in.
 */
#ifndef KERRTAIL_MODES_H
#define KERRTAIL_MODES_H

#include <kerrtail/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The largest l of a mode set or a Gaunt table. */
#define KT_MAX_L 1000

/** The most modes in a set. */
#define KT_MAX_MODES 256

/** The largest |s| of a spin weight. */
#define KT_MAX_SPIN_WEIGHT 2

/** The harmonics of one m and one spin weight, in order of l. Immutable: threads may share it. */
typedef struct kt_modes kt_modes;

/** Which l a set holds. In a scalar field, even and odd l evolve independently. */
typedef enum kt_parity {
  KT_PARITY_EVEN = 0, /**< Even l. */
  KT_PARITY_ODD = 1,  /**< Odd l. */
  KT_PARITY_BOTH = 2  /**< Every l. */
} kt_parity;

/** Makes the set of all l of the given parity with |m| <= l <= `l_max`. */
KT_API kt_status kt_modes_create(int m, kt_parity parity, int l_max, kt_modes **modes);

/** Makes the set of all l with max(|m|, |s|) <= l <= `l_max`, for the spin weight `s`. Its operator
 * is Teukolsky's, and its states hold Psi = r Delta^s psi, for psi in the Kinnersley tetrad. */
KT_API kt_status kt_modes_create_spin_weighted(int s, int m, int l_max, kt_modes **modes);

/** Releases a mode set. */
KT_API void kt_modes_free(kt_modes *modes);

/** Returns m. */
KT_API int kt_modes_m(const kt_modes *modes);

/** Returns the spin weight. */
KT_API int kt_modes_spin_weight(const kt_modes *modes);

/** Returns the number of modes. */
KT_API int kt_modes_count(const kt_modes *modes);

/** Returns the l at `index`, counted from 0; -1 if there is none. */
KT_API int kt_modes_l(const kt_modes *modes, int index);

/** Returns the index of `l`; -1 if the set does not hold it. */
KT_API int kt_modes_index(const kt_modes *modes, int l);

/** Gives the harmonic of each mode at `theta` and varphi = 0. `count` is the number of modes. */
KT_API kt_status kt_modes_harmonics(const kt_modes *modes, double theta, double *values,
                                    size_t count);

#ifdef __cplusplus
}
#endif

#endif
