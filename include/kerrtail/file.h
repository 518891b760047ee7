/** @file
 * Writing a file so that a crash or a full disk loses nothing, as checkpoints and the command do.
 */
#ifndef KERRTAIL_FILE_H
#define KERRTAIL_FILE_H

#include <kerrtail/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The largest file of data or of a signal that the library reads: 256 MiB. */
#define KT_MAX_TEXT_BYTES 268435456

/** A file that is being written.
 *
 * A regular file is written beside its place, and replaces the old one only when it is committed.
 * It keeps the old permissions and access list, and symbolic links to it stay, even dangling ones.
 * A device, a pipe or an open descriptor such as /dev/stdout is written to directly, and is never
 * replaced. */
typedef struct kt_file kt_file;

/** Fails as kt_file_create() would, but opens no pipe and leaves nothing behind. Call it before a
 * long run. */
KT_API kt_status kt_file_check(const char *path);

/** Starts to write `path`. A named pipe waits for its reader. */
KT_API kt_status kt_file_create(const char *path, kt_file **file);

/** Returns the descriptor to write to, which the file owns; -1 for NULL or after a commit. For a
 * stream, give a dup() of it to fdopen(), and close that before the commit. One that stands for
 * an open descriptor shares its flags, so a write may give EAGAIN. */
KT_API int kt_file_descriptor(const kt_file *file);

/** Makes what was written durable, and puts it in its place. After a failure the old file stays. If
 * only the replacing failed, the new file stays too, and the message names it. */
KT_API kt_status kt_file_commit(kt_file *file);

/** Releases a file, and discards it unless it was committed. */
KT_API void kt_file_free(kt_file *file);

#ifdef __cplusplus
}
#endif

#endif
