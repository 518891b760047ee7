/** @file
 * Status codes, error messages and the version.
 */
#ifndef KERRTAIL_STATUS_H
#define KERRTAIL_STATUS_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Marks a function that the library exports. */
#if defined(__GNUC__)
#define KT_API __attribute__((visibility("default")))
#else
#define KT_API
#endif

#define KT_VERSION_MAJOR 1 /**< Major version of these headers. */
#define KT_VERSION_MINOR 2 /**< Minor version of these headers. */
#define KT_VERSION_PATCH 0 /**< Patch version of these headers. */

/** Leaves a number to the library, where a function says that it may. */
#define KT_AUTO 0

/** The outcome of a call. These numbers never change. */
typedef enum kt_status {
  KT_OK = 0,                /**< Success. */
  KT_ERROR_ARGUMENT = 1,    /**< An argument is NULL, not finite or out of range. */
  KT_ERROR_MISMATCH = 2,    /**< Handles, or a handle and a file, do not belong together. */
  KT_ERROR_MEMORY = 3,      /**< There is not enough memory. */
  KT_ERROR_UNAVAILABLE = 4, /**< This build, machine or engine lacks the feature. */
  KT_ERROR_CALLBACK = 5,    /**< A callback failed or gave a number that is not finite. */
  KT_ERROR_DIVERGED = 6,    /**< The evolution blew up. The state holds the last good step. */
  KT_ERROR_IO = 7,          /**< A file could not be read or written. */
  KT_ERROR_FORMAT = 8,      /**< A file is truncated, altered, too new or of another kind. */
  KT_ERROR_ACCURACY = 9,    /**< The tolerance was missed. The result is returned all the same. */
  KT_STOPPED = 10           /**< A callback asked to stop. The work can be continued. */
} kt_status;

/** Returns the name of a status, such as "KT_ERROR_MEMORY". The string is static. */
KT_API const char *kt_status_name(kt_status status);

/** Explains the calling thread's latest status other than KT_OK: the value at fault and what is
 * allowed. The string holds until the thread next calls the library. */
KT_API const char *kt_error_message(void);

/** Names the argument or option that is at fault in that error, such as "spin_weight", "R" or
 * "tolerance", for a program that maps errors to its own inputs. An option has the name of its
 * setter. It is "" if no single one is at fault, and holds as long as the message does. */
KT_API const char *kt_error_parameter(void);

/** Returns the version of the library in use, such as "1.0.0". The string is static. */
KT_API const char *kt_version(void);

/** Returns the version of the library in use, as 10000 major + 100 minor + patch. */
KT_API int kt_version_number(void);

#ifdef __cplusplus
}
#endif

#endif
