/** @file
 * All of libkerrtail, but for the optional quad.h.
 *
 * Every header keeps to these rules:
 * - A function that can fail returns a kt_status, and kt_error_message() says why. Refused input
 *   leaves every handle as it was.
 * - The handle comes first and outputs come last. An array is followed by its length.
 * - What a `create` function gives, the caller frees. A failed one gives NULL. Freeing NULL does
 *   nothing. A handle keeps alive what it needs, so handles can be freed in any order.
 * - A getter that returns its value gives NaN, 0 or NULL for a NULL handle.
 * - Immutable handles can be shared between threads; any other belongs to one thread at a time.
 *   Callbacks run on the calling thread.
 * - Times, frequencies, the spin and r are in the units of the mass. R is dimensionless.
 */
#ifndef KERRTAIL_KERRTAIL_H
#define KERRTAIL_KERRTAIL_H

#include <kerrtail/background.h>
#include <kerrtail/checkpoint.h>
#include <kerrtail/data.h>
#include <kerrtail/file.h>
#include <kerrtail/flux.h>
#include <kerrtail/gaunt.h>
#include <kerrtail/grid.h>
#include <kerrtail/modes.h>
#include <kerrtail/operator.h>
#include <kerrtail/output.h>
#include <kerrtail/precision.h>
#include <kerrtail/qnm.h>
#include <kerrtail/result.h>
#include <kerrtail/ringdown.h>
#include <kerrtail/run.h>
#include <kerrtail/series.h>
#include <kerrtail/signal.h>
#include <kerrtail/source.h>
#include <kerrtail/spectroscopy.h>
#include <kerrtail/state.h>
#include <kerrtail/status.h>
#include <kerrtail/stepper.h>
#include <kerrtail/tail.h>
#include <kerrtail/worldline.h>

#endif
