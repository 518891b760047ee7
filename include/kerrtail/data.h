/** @file
 * Initial data: the paper's eight types, Gaussians, the caller's own, and sums of them.
 */
#ifndef KERRTAIL_DATA_H
#define KERRTAIL_DATA_H

#include <kerrtail/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Psi and Psi_T on a slice, as functions of R, for one or more l. Independent of any grid. */
typedef struct kt_data kt_data;

/** Which way a Gaussian moves. */
typedef enum kt_direction {
  KT_DIRECTION_STATIC = 0,  /**< Its derivative in time is zero. */
  KT_DIRECTION_INGOING = 1, /**< It is constant along ingoing radial light rays. */
  KT_DIRECTION_OUTGOING = 2 /**< It is constant along outgoing ones. */
} kt_direction;

/** Gives one mode of the data at R: the real and imaginary parts of psi, and of its derivative
 * in T/M. Both arrays start as zero. Returns 0, or any other value to fail. */
typedef int (*kt_data_callback)(double R, double psi[2], double psi_T[2], void *user);

/** Makes the paper's data of `type` 1 to 8 in the mode l = `lprime`. Odd types set the derivative
 * of psi in T/M and even types set psi. */
KT_API kt_status kt_data_create(int type, int lprime, kt_data **data);

/** Makes the static Gaussian psi = exp(-(x - r)^2 / (2 width^2)) of the Boyer-Lindquist radius x,
 * in the mode `lprime`. `r` and `width` are in the units of the mass. */
KT_API kt_status kt_data_create_gaussian(int lprime, double r, double width, kt_data **data);

/** As kt_data_create_gaussian(), but x is the r* of kt_background_to_tortoise(), and the centre and
 * the width are in that. */
KT_API kt_status kt_data_create_tortoise_gaussian(int lprime, double rstar, double width,
                                                  kt_data **data);

/** Makes data in the mode `lprime` that `callback` gives from `R_min` to `R_max` and that vanish
 * elsewhere. `user` must outlive the data, and every sum or run that they are given to. */
KT_API kt_status kt_data_create_from_callback(int lprime, double R_min, double R_max,
                                              kt_data_callback callback, void *user,
                                              kt_data **data);

/** Makes data in the mode `lprime` from `count` >= 2 samples at increasing `R`, which are copied.
 * A NULL array of values is zero; psi_T is the derivative in T/M. The data vanish outside the
 * samples. Between them they follow a spline of degree up to 9, which smooths away any scatter,
 * such as that of rounded values. */
KT_API kt_status kt_data_create_from_arrays(int lprime, const double *R, const double *psi_re,
                                            const double *psi_im, const double *psi_T_re,
                                            const double *psi_T_im, size_t count, kt_data **data);

/** As kt_data_create_from_arrays(), from a text file of up to KT_MAX_TEXT_BYTES. Its header names
 * the columns: "r" (in the units of the mass) or "R", "psi", and optionally "psi_im", "psi_T" and
 * "psi_T_im". What is broken or ambiguous gives KT_ERROR_FORMAT, with the line and the cause. */
KT_API kt_status kt_data_create_from_file(int lprime, const char *path, kt_data **data);

/** As kt_data_create_from_file(), which has NULL `columns`. Others give the radius, psi and
 * optionally psi_im, psi_T and psi_T_im in that order, each by its number from 1 or its name. An
 * item may also say what it is: "R=1,psi=4,psi_T=rate". */
KT_API kt_status kt_data_create_from_columns(int lprime, const char *path, const char *columns,
                                             kt_data **data);

/** As kt_signal_notice(), for data from a file. */
KT_API const char *kt_data_notice(const kt_data *data);

/** Releases data. */
KT_API void kt_data_free(kt_data *data);

/** Gives the centre and width of the bump. Not for sums, or data without one. */
KT_API kt_status kt_data_bump(const kt_data *data, double *centre, double *width);

/** Moves the bump of types 1, 2 (default 0.7, 0.1) and 5 to 8 (default 0.9, 0.4). Not for sums. */
KT_API kt_status kt_data_set_bump(kt_data *data, double centre, double width);

/** Makes a Gaussian a packet: psi gains the factor exp(i k (x - r)), where k is that of a wave
 * exp(-i frequency T) at the centre, outgoing or else ingoing. For m = 0 it is the real part. The
 * frequency may be 0. Not for sums. */
KT_API kt_status kt_data_set_packet(kt_data *data, kt_direction direction, double frequency);

/** Sets the complex factor of the data (default 1). Not for sums. */
KT_API kt_status kt_data_set_amplitude(kt_data *data, double re, double im);

/** Adds a copy of `term` to `data`, which becomes a sum. */
KT_API kt_status kt_data_add(kt_data *data, const kt_data *term);

#ifdef __cplusplus
}
#endif

#endif
