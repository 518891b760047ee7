/** @file
 * The one-call layer: say what you want, and the library chooses how.
 */
#ifndef KERRTAIL_RUN_H
#define KERRTAIL_RUN_H

#include <kerrtail/grid.h>
#include <kerrtail/result.h>
#include <kerrtail/source.h>
#include <kerrtail/spectroscopy.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The most output times of one call. */
#define KT_MAX_OUTPUT_TIMES 10000000

/** The most radii of one call. */
#define KT_MAX_RADII 100000

/** The most frequencies of one call. */
#define KT_MAX_FREQUENCIES 10000000

/** The least M |omega| of kt_run_scatter(). */
#define KT_MIN_SCATTER_OMEGA 1e-6

/** The largest M |omega| of kt_run_scatter(). */
#define KT_MAX_SCATTER_OMEGA 30.0

/** The highest l of kt_run_scatter(). */
#define KT_MAX_SCATTER_L 40

/** The highest order of kt_run_set_derivative(). */
#define KT_MAX_DERIVATIVE 4

/** A call that is estimated to take more CPU seconds than this, about a year, is refused. */
#define KT_MAX_SECONDS 3e7

/** A physical case and its options. Every numerical option starts as KT_AUTO. */
typedef struct kt_run kt_run;

/** Where the data lie. */
typedef enum kt_initial_slice {
  /** On T = 0. */
  KT_INITIAL_SLICE_HYPERBOLOIDAL = 0,
  /** On t = t0, in a harmonic of theta and phi, with the rate in t/M. */
  KT_INITIAL_SLICE_BOYER_LINDQUIST = 1
} kt_initial_slice;

/** Hears, after each step that the calling thread takes or waits for, how many evolutions have
 * begun (`pass`, from 1), and the estimated `fraction` of the whole call that is done. That never
 * falls, and ends at 1. Returns 0, or any other value to stop the run, which first writes its
 * checkpoint.
 */
typedef int (*kt_progress_callback)(int pass, double fraction, void *user);

/** Hears what the evolutions that are about to start will cost: CPU `seconds` over all threads, as
 * a rule within a factor 3, and `bytes` of memory. Changing `parameter`, which is named as by
 * kt_error_parameter(), as `advice` says would cut that most. Each refinement is heard of in turn.
 * The strings are static. Returns 0, or any other value to stop the run. */
typedef int (*kt_forecast_callback)(double seconds, double bytes, const char *parameter,
                                    const char *advice, void *user);

/** Makes a run on the black hole (`mass`, `spin`) with azimuthal number `m`. */
KT_API kt_status kt_run_create(double mass, double spin, int m, kt_run **run);

/** Releases a run. */
KT_API void kt_run_free(kt_run *run);

/** Returns R of the event horizon. */
KT_API double kt_run_horizon(const kt_run *run);

/** Gives R of a place such as "r=20", "rstar=20", "horizon" or "scri", for the `radii` of a
 * measurement. */
KT_API kt_status kt_run_place(const kt_run *run, const char *place, double *R);

/** Gives a new reference to the run's background, for the caller to free. */
KT_API kt_status kt_run_background(const kt_run *run, kt_background **background);

/** Sets the spin weight s, from -2 to 2 (default 0). The field is then Psi = r Delta^s psi of
 * Teukolsky's equation, with l from max(|m|, |s|) on, and both parities mix. Densities, constants
 * and sources need s = 0, but a point mass has s = -2. */
KT_API kt_status kt_run_set_spin_weight(kt_run *run, int s);

/** Starts from the paper's data of `type` 1 to 8 in the mode `lprime`. */
KT_API kt_status kt_run_set_paper_data(kt_run *run, int type, int lprime);

/** Starts from a copy of `data`. */
KT_API kt_status kt_run_set_data(kt_run *run, const kt_data *data);

/** Elements: sets the slice of the data (default T = 0). Boyer-Lindquist data must end short of
 * scri. A Gaussian in r is faded out toward the horizon, as the setting "fade" says, and other data
 * must be below the tolerance (1e-8 unless it is set) there. They take no source.
 * Output is still in T, from T = 0 on, and the setting "t0" is their time. */
KT_API kt_status kt_run_set_initial_slice(kt_run *run, kt_initial_slice slice);

/** Sets t0 of Boyer-Lindquist data. KT_AUTO is about the earliest that has T = 0 in their past, and
 * an earlier one is refused. */
KT_API kt_status kt_run_set_t0(kt_run *run, double t0);

/** Sets the source, or none with NULL. The run then needs no data. Tails and ringdowns need a
 * source that ends. The evolutions of a call take turns if the source has a callback. */
KT_API kt_status kt_run_set_source(kt_run *run, const kt_source *source);

/** Sets the source to the kt_source_create_particle() of a worldline on the run's hole. */
KT_API kt_status kt_run_set_worldline(kt_run *run, const kt_worldline *worldline);

/** Elements: makes waveforms and tails those of the derivative of psi of this order (default 0) in
 * r, along ingoing light rays. Slices stay those of psi. Other measurements refuse it. */
KT_API kt_status kt_run_set_derivative(kt_run *run, int order);

/** With a `strain` of 1, waveforms of spin weight -2 at scri are the modes of r (h_+ - i h_x). That
 * is twice the second integral of r psi_4 in time, with no drift. Other measurements refuse it. */
KT_API kt_status kt_run_set_strain(kt_run *run, int strain);

/** Makes the waveforms and steady fluxes of a point those of each of these m, side by side, with a
 * last column m. An `m_count` of 0 goes back to the run's own m. */
KT_API kt_status kt_run_set_m_list(kt_run *run, const int *m, size_t m_count);

/** As kt_run_set_m_list(), with every m. A waveform has those of its modes l, by default the lowest
 * three. A flux has as many as its tolerance needs, and then their totals, in rows whose m is NaN
 * and has the text "all". */
KT_API kt_status kt_run_set_all_m(kt_run *run);

/** Sets the engine. KT_METHOD_AUTO means elements, unless cells or a dissipation are set. */
KT_API kt_status kt_run_set_method(kt_run *run, kt_method method);

/** Sets the working precision. */
KT_API kt_status kt_run_set_precision(kt_run *run, kt_precision precision);

/** Elements: sets the error allowed, relative to each mode's local size, from 1e-24 to 0.1. The
 * default is 1e-8 for waveforms and densities, 1e-10 for ringdowns and spectra, and 1e-12 for
 * balances and constants. The evolutions of a point on a worldline have 1e-6, which while it is
 * outside the hole is relative to each mode's peak. */
KT_API kt_status kt_run_set_tolerance(kt_run *run, double tolerance);

/** Elements: sets an absolute error that is always accepted, however small the value, in every
 * column of a waveform, density, balance or spectrum, and in the signals of a ringdown. The default
 * is 0. */
KT_API kt_status kt_run_set_floor(kt_run *run, double absolute_error);

/** Sets the number of cells (default 2048), or of elements once KT_METHOD_ELEMENTS is set. */
KT_API kt_status kt_run_set_cells(kt_run *run, int cells);

/** Evolves and reports exactly this many modes. Error estimates then omit the cutoff in l, but the
 * uncertainties of a ringdown include it. */
KT_API kt_status kt_run_set_modes(kt_run *run, int modes);

/** Elements: sets the number of nodes in each. */
KT_API kt_status kt_run_set_nodes(kt_run *run, int nodes);

/** As kt_stepper_set_step(). */
KT_API kt_status kt_run_set_step(kt_run *run, double step);

/** As kt_stepper_set_stages(). */
KT_API kt_status kt_run_set_stages(kt_run *run, int stages);

/** As kt_stepper_set_steps_per_octave(), but 0 is KT_AUTO. */
KT_API kt_status kt_run_set_steps_per_octave(kt_run *run, int steps);

/** As kt_stepper_set_dissipation(). Here 0 means none, not KT_AUTO. */
KT_API kt_status kt_run_set_dissipation(kt_run *run, double sigma);

/** Sets the number of threads (default 1), on which the evolutions of a call run side by side.
 * Results do not depend on it. KT_AUTO is kt_allowed_cores(), or as many as can be started; any
 * other number must be met. */
KT_API kt_status kt_run_set_threads(kt_run *run, int threads);

/** As kt_stepper_set_isa(). */
KT_API kt_status kt_run_set_isa(kt_run *run, kt_isa cap);

/** Gives results the part "slices" (T, R, l, re, im): the field at this many even radii from the
 * horizon to scri, at up to 32 of the output times. The default, 0, is none. */
KT_API kt_status kt_run_set_slices(kt_run *run, int radii);

/** Sets the progress callback, or none with NULL. */
KT_API kt_status kt_run_set_progress(kt_run *run, kt_progress_callback progress, void *user);

/** Sets the forecast callback, or none with NULL. */
KT_API kt_status kt_run_set_forecast(kt_run *run, kt_forecast_callback forecast, void *user);

/** With a `dry` of 1, each measurement only plans, and gives what the forecast callback would hear
 * first, as one row. Columns: seconds, bytes, parameter, advice. The default is 0. */
KT_API kt_status kt_run_set_dry(kt_run *run, int dry);

/** Saves the work to `path` every `seconds` (KT_AUTO: 10, or longer if saving is slow), when the
 * run is stopped and at the end of each pass. A NULL `path` turns that off. */
KT_API kt_status kt_run_set_checkpoint(kt_run *run, const char *path, double seconds);

/** Reads a checkpoint of a run, with its note. Calls then skip the work that it holds, and give the
 * bits of an uninterrupted run; they refuse a different case or different options. */
KT_API kt_status kt_run_resume(kt_run *run, const char *path);

/** Sets a text of the caller's that checkpoints carry. */
KT_API kt_status kt_run_set_note(kt_run *run, const char *note);

/** Returns the note, or "". The run owns the string. */
KT_API const char *kt_run_note(const kt_run *run);

/** Returns what the caller should know of the latest call although it went well, or "": that work
 * in a checkpoint had to be redone, or that a value is too small for a double. The string is
 * static. */
KT_API const char *kt_run_notice(const kt_run *run);

/** Computes the modes at increasing `times` and at `radii`. Columns: T, R, l, re, im, lpi, error
 * (relative to the local size; NaN for finite differences). */
KT_API kt_status kt_run_evolve(kt_run *run, const double *times, size_t time_count,
                               const double *radii, size_t radius_count, kt_result **result);

/** As kt_run_evolve(), but reports and verifies only the modes `l`, in that order. The highest mode
 * sets the price of a waveform. With an `l_count` of 0 the modes are those of kt_run_evolve(). */
KT_API kt_status kt_run_evolve_modes(kt_run *run, const double *times, size_t time_count,
                                     const int *l, size_t l_count, const double *radii,
                                     size_t radius_count, kt_result **result);

/** Computes densities and outward fluxes at increasing `times` and at `radii`. Columns: T, R,
 * energy_density, angmom_density, energy_flux, angmom_flux. */
KT_API kt_status kt_run_density(kt_run *run, const double *times, size_t time_count,
                                const double *radii, size_t radius_count, kt_result **result);

/** Keeps the budget between the horizon and scri at increasing `times`. Columns: T, energy,
 * energy_horizon, energy_scri, delta_energy, and the same four for angmom. A source adds
 * energy_work and angmom_work, and the deltas are then relative to the largest energy in the table.
 * Spin weights -1 and -2, and worldlines, have only T, energy_scri and angmom_scri, with errors
 * relative to the setting "energy_scale".
 */
KT_API kt_status kt_run_balance(kt_run *run, const double *times, size_t time_count,
                                kt_result **result);

/** Measures the mean of what an orbit radiates in the run's m, summed over l. Columns: R
 * (scri, and the horizon), power, torque, error (relative). They are dE/dt and dJ/dt in Gaussian
 * units, which is 1 / (8 pi) of the fluxes elsewhere, and are positive for what leaves. */
KT_API kt_status kt_run_orbit_flux(kt_run *run, kt_result **result);

/** Computes the constants of flux.h for the modes `l` (the lowest that is excited if `l_count` is
 * 0) at increasing `times`. Columns: T, constant ("newman-penrose", and "aretakis" where there is
 * one), l, re, im, error (relative to the constant or to the size of the data, whichever is
 * larger). */
KT_API kt_status kt_run_constants(kt_run *run, const double *times, size_t time_count, const int *l,
                                  size_t l_count, kt_result **result);

/** Measures the decay of the modes `l` (the lowest if `l_count` is 0) at `radii`, up to T = `until`
 * or KT_AUTO. Columns: l, R, exponent, uncertainty, status, amplitude, settling_time, message,
 * amplitude_re, amplitude_im, amplitude_uncertainty, exponent_im. The amplitude is the limit of psi
 * T^n, for the whole number n within the uncertainty of the exponent if there is one. The part
 * "history" (T, R, l, re, im, lpi) holds the resolved part of each signal.
 *
 * For |a| = M and m != 0 the signal is psi exp(i omega T), with the setting "rotation_frequency" as
 * omega, and n is exponent + i exponent_im. Otherwise exponent_im is 0. */
KT_API kt_status kt_run_tail(kt_run *run, double until, const int *l, size_t l_count,
                             const double *radii, size_t radius_count, kt_result **result);

/** As kt_run_tail() for the fluxes, with the column quantity ("energy", and "angmom" unless m = 0)
 * in place of l, and no history. Spin weights -1 and -2 have them at scri only. */
KT_API kt_status kt_run_flux_tail(kt_run *run, double until, const double *radii,
                                  size_t radius_count, kt_result **result);

/** Finds the frequencies in the modes `l` (those of the data if `l_count` is 0) at `radii`, from
 * T = `start` to `end`; either may be KT_AUTO. Columns: l, R, omega_re, omega_im, uncertainty,
 * amplitude_re, amplitude_im, amplitude_uncertainty, resolution, unexplained, status, message (see
 * ringdown.h), and the names of kt_signal_named_ringdown(). The part "fits" has a row for each l
 * and radius, even if it has no term: l, R, terms, noise, unexplained, status, message. The part
 * "history" holds the signals. */
KT_API kt_status kt_run_ringdown(kt_run *run, double start, double end, const int *l,
                                 size_t l_count, const double *radii, size_t radius_count,
                                 kt_result **result);

/** As kt_signal_amplitudes() for the signals of kt_run_ringdown(), with l and R as first columns.
 * The fit starts with the window, and the part "history" holds the signals. */
KT_API kt_status kt_run_amplitudes(kt_run *run, const int *labels, size_t label_count, double start,
                                   double end, const int *l, size_t l_count, const double *radii,
                                   size_t radius_count, kt_result **result);

/** As kt_signal_remnant(), likewise. The fit is not told the run's mass and spin. */
KT_API kt_status kt_run_remnant(kt_run *run, double start, double end, const int *l, size_t l_count,
                                const double *radii, size_t radius_count, kt_result **result);

/** Computes the paper's table for the data `type`, or all eight with KT_AUTO, for the six lowest l'
 * and the five lowest l, which start at max(|m|, |s|). The run's own data are not used. Columns:
 * type, lprime, l, region, and from the exponent on those of kt_run_tail(). */
KT_API kt_status kt_run_tables(kt_run *run, double until, int type, kt_result **result);

/** Scatters waves exp(-i omega T) off the hole, in the spheroidal modes `l` (the lowest if
 * `l_count` is 0). With an `omega_count` of 0 the frequencies show the superradiant band and the
 * rise to full absorption. Columns: omega, l, amplification (E_out / E_in - 1), greybody (its
 * negative), error (relative). The run's data are not used, and nothing is saved to a checkpoint.
 */
KT_API kt_status kt_run_scatter(kt_run *run, const double *omega, size_t omega_count, const int *l,
                                size_t l_count, kt_result **result);

#ifdef __cplusplus
}
#endif

#endif
