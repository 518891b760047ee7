/* Files inside the library. */
#ifndef KT_STORAGE_FILE_H
#define KT_STORAGE_FILE_H

#include "support/memory.h"

#include <kerrtail/file.h>

/* Fails with "cannot ACTION PATH", and the meaning of the errno `code`. */
kt_status kt_io_error(const char *action, const char *path, int code);

/* open(), again after an interruption. No child inherits the descriptor. */
int kt_open(const char *path, int flags);

/* Whether kt_file_create() would write to it directly. */
bool kt_file_is_stream(const char *path);

kt_status kt_file_write(kt_file *file, const void *bytes, size_t size);

#endif
