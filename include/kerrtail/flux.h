/** @file
 * Energy and angular momentum: densities, slice integrals, fluxes and balances; and other
 * constants. These are the scalar field's. Spin weights -1 and -2 have the fluxes through scri, in
 * Gaussian and geometric units, and all else is refused for them.
 */
#ifndef KERRTAIL_FLUX_H
#define KERRTAIL_FLUX_H

#include <kerrtail/stepper.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The highest l of a Newman-Penrose or Aretakis constant. On a uniform grid it is 4. */
#define KT_MAX_CONSTANT_L 12

/** A conserved quantity. */
typedef enum kt_quantity {
  KT_ENERGY = 0, /**< E, the integral of -T^T_T. */
  KT_ANGMOM = 1  /**< J, the integral of +T^T_varphi. */
} kt_quantity;

/** The integral over part of the slice that a state holds. */
typedef struct kt_slice kt_slice;

/** The flux through one radius, integrated in time while a stepper runs. */
typedef struct kt_flux kt_flux;

/** The budget of a cylinder between two radii, kept while a stepper runs. */
typedef struct kt_balance kt_balance;

/** An entry in the budget of a balance. */
typedef enum kt_balance_term {
  KT_BALANCE_INITIAL = 0, /**< What the cylinder held when the balance was made. */
  KT_BALANCE_CURRENT = 1, /**< What it holds now. */
  KT_BALANCE_INNER = 2,   /**< What has left through the inner radius. */
  KT_BALANCE_OUTER = 3,   /**< What has left through the outer radius. */
  /** (current + inner + outer - initial) / initial. If the initial E is zero, the largest entry
   * takes its place; if the initial J is below 1e-12 M E, then M E does. Where the work is counted
   * it is subtracted too, and the largest entry of E, or M times that, is always the denominator.
   */
  KT_BALANCE_DELTA = 4,
  KT_BALANCE_WORK = 5 /**< What the source has put in, since kt_balance_count_work(). */
} kt_balance_term;

/** Gives the amount per unit of R at R, integrated over the sphere. */
KT_API kt_status kt_operator_density(const kt_operator *op, const kt_state *state,
                                     kt_quantity quantity, double R, double *value);

/** Gives the amount per unit of T that crosses R outward, integrated over the sphere. What falls
 * through the horizon counts as negative. */
KT_API kt_status kt_operator_flux(const kt_operator *op, const kt_state *state,
                                  kt_quantity quantity, double R, double *value);

/** Gives the Newman-Penrose constant of the mode `l`: the factor of r^-(l+1) in psi at scri, along
 * outgoing light rays, and the lower orders that keep it constant. `im` may be NULL. */
KT_API kt_status kt_operator_newman_penrose(const kt_operator *op, const kt_state *state, int l,
                                            double *re, double *im);

/** Gives the Aretakis constant of the mode `l`, for |a| = M and m = 0: the derivative of psi of
 * order l + 1 in r on the horizon, along ingoing light rays, and the lower orders that keep it
 * constant. */
KT_API kt_status kt_operator_aretakis(const kt_operator *op, const kt_state *state, int l,
                                      double *value);

/** Prepares integrals of `state` from `R1` to `R2` > `R1`. */
KT_API kt_status kt_slice_create(const kt_operator *op, const kt_state *state, double R1, double R2,
                                 kt_slice **slice);

/** Releases a slice. */
KT_API void kt_slice_free(kt_slice *slice);

/** Integrates what the state holds now. */
KT_API kt_status kt_slice_integral(kt_slice *slice, kt_quantity quantity, double *value);

/** As kt_slice_integral(), as a wide number. */
KT_API kt_status kt_slice_integral_limbs(kt_slice *slice, kt_quantity quantity,
                                         double value[KT_LIMBS]);

/** Starts to integrate the outward flux of `state`, one of the stepper's, through R, from the
 * state's present time. With a spin weight, a source must then vanish around scri. */
KT_API kt_status kt_flux_create(kt_stepper *stepper, const kt_state *state, double R,
                                kt_flux **flux);

/** Releases a flux. */
KT_API void kt_flux_free(kt_flux *flux);

/** Gives the present outward flux, as kt_operator_flux() does. */
KT_API kt_status kt_flux_rate(kt_flux *flux, kt_quantity quantity, double *value);

/** Gives the amount that has crossed outward since the flux was made. */
KT_API kt_status kt_flux_integral(const kt_flux *flux, kt_quantity quantity, double *value);

/** As kt_flux_integral(), as a wide number. */
KT_API kt_status kt_flux_integral_limbs(const kt_flux *flux, kt_quantity quantity,
                                        double value[KT_LIMBS]);

/** Opens the budget of `state`, one of the stepper's, between `R1` and `R2` > `R1`, from the
 * state's present time. The work of a source is in the budget only after kt_balance_count_work().
 */
KT_API kt_status kt_balance_create(kt_stepper *stepper, const kt_state *state, double R1, double R2,
                                   kt_balance **balance);

/** Releases a balance. */
KT_API void kt_balance_free(kt_balance *balance);

/** Counts the work of the stepper's source from now on. That asks the source for more values. */
KT_API kt_status kt_balance_count_work(kt_balance *balance);

/** Gives one entry of the budget, formed in working precision. */
KT_API kt_status kt_balance_value(kt_balance *balance, kt_quantity quantity, kt_balance_term term,
                                  double *value);

#ifdef __cplusplus
}
#endif

#endif
