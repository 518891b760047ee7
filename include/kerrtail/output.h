/** @file
 * Writing a result as the command does.
 */
#ifndef KERRTAIL_OUTPUT_H
#define KERRTAIL_OUTPUT_H

#include <kerrtail/result.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The form of a written result. */
typedef enum kt_output_format {
  KT_OUTPUT_CSV = 0, /**< The settings as comments, and the rows. Parts are left out. */
  KT_OUTPUT_HDF5 = 1 /**< The settings, the rows and every part. */
} kt_output_format;

/** Takes the next `count` bytes of a file. Returns 0, or any other value to fail. */
typedef int (*kt_write_callback)(const char *bytes, size_t count, void *user);

/** Writes a result or one of its parts to `path`, in the format of kt_output_format_of(). An old
 * file is replaced only by a whole new one, as file.h says. "/dev/stdout" is standard output. */
KT_API kt_status kt_result_write(const kt_result *result, const char *path);

/** As kt_result_write(), but hands the bytes to `write`. `notes` is NULL, or has further settings,
 * each on a line as "name = value". One named "at" lists the places that CSV shows for R. */
KT_API kt_status kt_result_stream(const kt_result *result, kt_output_format format,
                                  const char *notes, kt_write_callback write, void *user);

/** Returns HDF5 for a path that ends in .h5 or .hdf5, and CSV for any other. */
KT_API kt_output_format kt_output_format_of(const char *path);

/** Fails as kt_result_write() would, and leaves nothing behind. Call it before a long run. Without
 * HDF5 in this build, a path in that format gives KT_ERROR_UNAVAILABLE. */
KT_API kt_status kt_output_check(const char *path);

#ifdef __cplusplus
}
#endif

#endif
