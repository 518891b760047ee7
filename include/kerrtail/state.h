/** @file
 * The field on one slice: Psi, Psi_T and Psi_R of every mode at every point.
 */
#ifndef KERRTAIL_STATE_H
#define KERRTAIL_STATE_H

#include <kerrtail/grid.h>
#include <kerrtail/modes.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The field at one time. For m = 0 and spin weight 0 it is real, and an imaginary part is refused.
 */
typedef struct kt_state kt_state;

/** One of the three variables. */
typedef enum kt_field {
  KT_FIELD_PSI = 0,   /**< Psi = r Phi, or with a spin weight r Delta^s psi. */
  KT_FIELD_PSI_T = 1, /**< Its derivative in T. */
  KT_FIELD_PSI_R = 2  /**< Its derivative in R. */
} kt_field;

/** Makes a state that is zero, at T = 0. */
KT_API kt_status kt_state_create(const kt_grid *grid, const kt_modes *modes, kt_precision precision,
                                 kt_state **state);

/** Makes an independent copy of a state. */
KT_API kt_status kt_state_create_copy(const kt_state *source, kt_state **state);

/** Releases a state. */
KT_API void kt_state_free(kt_state *state);

/** Gives a new reference to the state's grid, for the caller to free. */
KT_API kt_status kt_state_grid(const kt_state *state, kt_grid **grid);

/** Gives a new reference to the state's mode set, for the caller to free. */
KT_API kt_status kt_state_modes(const kt_state *state, kt_modes **modes);

/** Returns the working precision. */
KT_API kt_precision kt_state_precision(const kt_state *state);

/** Returns T. */
KT_API double kt_state_time(const kt_state *state);

/** Sets T >= 0, and leaves the field as it is. */
KT_API kt_status kt_state_set_time(kt_state *state, double T);

/** Replaces the field by `data`, and leaves T as it is. Refuses a bump that the grid does not
 * resolve, and a mode that the state lacks. */
KT_API kt_status kt_state_set_data(kt_state *state, const kt_data *data);

/** Sets Psi_R to the grid's derivative of Psi. A stepper does so itself before it starts. */
KT_API kt_status kt_state_constrain(kt_state *state);

/** Reads one mode at all `count` = kt_grid_points() points. `im` may be NULL. */
KT_API kt_status kt_state_read(const kt_state *state, kt_field field, int l, double *re, double *im,
                               size_t count);

/** As kt_state_read(), with KT_LIMBS doubles for each of the `count` points. */
KT_API kt_status kt_state_read_limbs(const kt_state *state, kt_field field, int l, double *re,
                                     double *im, size_t count);

/** Writes one mode at all `count` = kt_grid_points() points. A NULL `im` is zero. */
KT_API kt_status kt_state_write(kt_state *state, kt_field field, int l, const double *re,
                                const double *im, size_t count);

/** As kt_state_write(), with KT_LIMBS doubles for each of the `count` points. */
KT_API kt_status kt_state_write_limbs(kt_state *state, kt_field field, int l, const double *re,
                                      const double *im, size_t count);

/** Interpolates one mode to any R of the grid's range. `im` may be NULL. */
KT_API kt_status kt_state_value(const kt_state *state, kt_field field, int l, double R, double *re,
                                double *im);

/** As kt_state_value(), as wide numbers. */
KT_API kt_status kt_state_value_limbs(const kt_state *state, kt_field field, int l, double R,
                                      double re[KT_LIMBS], double im[KT_LIMBS]);

/** Gives the local power index d ln|psi| / d ln T, from Psi_T. It is NaN where psi is zero. */
KT_API kt_status kt_state_power_index(const kt_state *state, int l, double R, double *index);

/** Sums the modes to Psi at (R, theta, varphi), with 0 <= theta <= pi. `im` may be NULL. */
KT_API kt_status kt_state_psi(const kt_state *state, double R, double theta, double varphi,
                              double *re, double *im);

/** As kt_state_psi(), for Phi = Psi / r of spin weight 0. */
KT_API kt_status kt_state_phi(const kt_state *state, double R, double theta, double varphi,
                              double *re, double *im);

/** As kt_state_psi(), for Teukolsky's psi = Psi / (r Delta^s). Refuses the places where that is
 * infinite: scri for s < 0, and the horizon for s > 0. */
KT_API kt_status kt_state_teukolsky(const kt_state *state, double R, double theta, double varphi,
                                    double *re, double *im);

/** Returns the number of doubles in the state as one vector. */
KT_API size_t kt_state_size(const kt_state *state);

/** Writes the state as one vector of `count` = kt_state_size() doubles, for an ODE integrator.
 * The order is field, mode, real then imaginary part (none for a real field), point. */
KT_API kt_status kt_state_pack(const kt_state *state, double *vector, size_t count);

/** The inverse of kt_state_pack(). */
KT_API kt_status kt_state_unpack(kt_state *state, const double *vector, size_t count);

#ifdef __cplusplus
}
#endif

#endif
