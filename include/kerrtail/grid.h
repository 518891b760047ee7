/** @file
 * Radial grids. The kind of grid selects the engine.
 */
#ifndef KERRTAIL_GRID_H
#define KERRTAIL_GRID_H

#include <kerrtail/background.h>
#include <kerrtail/data.h>

#ifdef __cplusplus
extern "C" {
#endif

#define KT_MIN_CELLS 16       /**< The fewest cells of a uniform grid. */
#define KT_MAX_CELLS 16777216 /**< The most cells of a uniform grid. */
#define KT_MAX_ELEMENTS 4096  /**< The most elements of a grid. */
#define KT_MIN_NODES 6        /**< The fewest nodes of an element. */
#define KT_MAX_NODES 64       /**< The most nodes of an element. */
#define KT_MAX_T 1e12         /**< The latest time, in units of M. */

/** Points from an inner edge to scri. Immutable: threads may share it. */
typedef struct kt_grid kt_grid;

/** An engine. */
typedef enum kt_method {
  KT_METHOD_AUTO = 0,    /**< Chosen by a kt_run. */
  KT_METHOD_FD = 1,      /**< The paper's finite differences and RK4. */
  KT_METHOD_ELEMENTS = 2 /**< Spectral elements and implicit Radau steps. */
} kt_method;

/** Makes a uniform grid, for finite differences. `inner_edge` lies between the horizons; KT_AUTO
 * puts it just inside the event horizon, at the paper's 0.58 for a = M/2. */
KT_API kt_status kt_grid_create_uniform(const kt_background *background, int cells,
                                        double inner_edge, kt_grid **grid);

/** Makes elements of `nodes` nodes between `count` increasing `edges`. The last edge is 1, and
 * the first element holds the event horizon, inside it or at its inner end. */
KT_API kt_status kt_grid_create_elements(const kt_background *background, const double *edges,
                                         size_t count, int nodes, kt_grid **grid);

/** Chooses elements, and default steps, that resolve the waveform of `data` up to T = `until`.
 * It is made for `tolerance` (1e-24 to 0.1) but does not verify it; kt_run_evolve() does. */
KT_API kt_status kt_grid_create_for_waveform(const kt_background *background, const kt_data *data,
                                             double until, double tolerance, kt_grid **grid);

/** Chooses elements, and default steps, for the tail of `data` up to T = `until`. The burst and
 * the ringing are damped, not resolved: only the late field is meaningful. */
KT_API kt_status kt_grid_create_for_tail(const kt_background *background, const kt_data *data,
                                         double until, kt_grid **grid);

/** Releases a grid. */
KT_API void kt_grid_free(kt_grid *grid);

/** Gives a new reference to the grid's background, for the caller to free. */
KT_API kt_status kt_grid_background(const kt_grid *grid, kt_background **background);

/** Returns the engine that evolves states on this grid. */
KT_API kt_method kt_grid_method(const kt_grid *grid);

/** Returns the number of cells or elements. */
KT_API int kt_grid_cells(const kt_grid *grid);

/** Returns the number of points. */
KT_API size_t kt_grid_points(const kt_grid *grid);

/** Writes R of every point, in increasing order. `count` is kt_grid_points(). */
KT_API kt_status kt_grid_radii(const kt_grid *grid, double *R, size_t count);

#ifdef __cplusplus
}
#endif

#endif
