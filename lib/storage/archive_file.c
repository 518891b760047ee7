/* Archives on disk. */
#include "storage/archive.h"
#include "storage/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The header is the magic, the version, the kind and the payload's size. */
enum { HEADER_BYTES = 32, TRAILER_BYTES = 8 };

static const char MAGIC[] = "KERRTAIL";

/* A checkpoint is written again and again, and must be there to be read. */
static kt_status refuse_stream(const char *path) {
  if (kt_file_is_stream(path))
    return KT_FAIL(KT_ERROR_IO, "cannot write checkpoint %.300s: it is not a regular file", path);
  return KT_OK;
}

kt_status kt_archive_check_writable(const char *path) {
  KT_TRY(refuse_stream(path));
  return kt_file_check(path);
}

static kt_status replace_file(const char *path, const kt_archive *frame,
                              const kt_archive *payload) {
  kt_file *file;
  KT_TRY(refuse_stream(path));
  KT_TRY(kt_file_create(path, &file));
  kt_status status = kt_file_write(file, frame->bytes, HEADER_BYTES);
  KT_THEN(status, kt_file_write(file, payload->bytes, payload->size));
  KT_THEN(status, kt_file_write(file, frame->bytes + HEADER_BYTES, TRAILER_BYTES));
  KT_THEN(status, kt_file_commit(file));
  kt_file_free(file);
  return status;
}

kt_status kt_archive_save(const kt_archive *payload, kt_file_kind kind, const char *path) {
  if (payload->failed)
    return KT_ERROR_MEMORY;
  unsigned char bytes[HEADER_BYTES + TRAILER_BYTES];
  kt_archive frame = {.bytes = bytes, .size = sizeof MAGIC - 1, .capacity = sizeof bytes};
  memcpy(bytes, MAGIC, frame.size);
  kt_put_int(&frame, KT_MAX(payload->version, 1));
  kt_put_int(&frame, kind);
  kt_put_int(&frame, (long long)payload->size);
  kt_put_int(&frame,
             kt_checksum(kt_checksum(0, bytes, HEADER_BYTES), payload->bytes, payload->size));
  return replace_file(path, &frame, payload);
}

static kt_status read_file(FILE *file, const char *path, kt_archive *archive) {
  struct stat facts;
  if (fstat(fileno(file), &facts) != 0)
    return kt_io_error("read checkpoint", path, errno);
  if (!S_ISREG(facts.st_mode))
    return KT_FAIL(KT_ERROR_IO, "cannot read checkpoint %.300s: it is not a regular file", path);
  char magic[sizeof MAGIC - 1];
  if (memcmp(magic, MAGIC, fread(magic, 1, sizeof magic, file)) != 0)
    return KT_FAIL(KT_ERROR_FORMAT, "%.300s is not a kerrtail checkpoint", path);
  KT_TRY(KT_NEW(archive->bytes, (size_t)facts.st_size));
  rewind(file);
  archive->size = fread(archive->bytes, 1, (size_t)facts.st_size, file);
  return ferror(file) ? kt_io_error("read checkpoint", path, errno) : KT_OK;
}

static kt_status verify(const char *path, kt_file_kind kind, kt_archive *archive) {
  if (archive->size < HEADER_BYTES + TRAILER_BYTES)
    return KT_FAIL(KT_ERROR_FORMAT, "checkpoint %.300s is truncated: it has only %zu bytes", path,
                   archive->size);
  archive->position = sizeof MAGIC - 1;
  long long version = kt_get_int(archive, LLONG_MIN, LLONG_MAX),
            found = kt_get_int(archive, LLONG_MIN, LLONG_MAX);
  unsigned long long expected = (unsigned long long)kt_get_int(archive, LLONG_MIN, LLONG_MAX),
                     held = archive->size - HEADER_BYTES - TRAILER_BYTES;
  if (version > KT_FORMAT_VERSION)
    return KT_FAIL(KT_ERROR_FORMAT,
                   "checkpoint %.300s has format version %lld, newer than the %d that this release "
                   "reads; upgrade libkerrtail",
                   path, version, KT_FORMAT_VERSION);
  if (held < expected)
    return KT_FAIL(KT_ERROR_FORMAT, "checkpoint %.300s is truncated: it holds %llu of %llu bytes",
                   path, held, expected);
  archive->position = archive->size - TRAILER_BYTES;
  uint32_t checksum = kt_checksum(0, archive->bytes, archive->position);
  if (kt_get_int(archive, LLONG_MIN, LLONG_MAX) != checksum || held != expected || version < 1)
    return KT_FAIL(KT_ERROR_FORMAT,
                   "checkpoint %.300s has been altered: its checksum does not match", path);
  if (found != kind)
    return KT_FAIL(KT_ERROR_FORMAT, "checkpoint %.300s is not that of a %s", path,
                   kind == KT_FILE_RUN ? "run; try kt_checkpoint_load()"
                                       : "stepper; try kt_run_resume()");
  archive->version = (int)version;
  archive->position = HEADER_BYTES;
  archive->size -= TRAILER_BYTES;
  return KT_OK;
}

kt_status kt_archive_load(const char *path, kt_file_kind kind, kt_archive *archive) {
  /* A named pipe would wait for a writer. */
  int descriptor = kt_open(path, O_RDONLY | O_NONBLOCK);
  FILE *file = descriptor >= 0 ? fdopen(descriptor, "rb") : NULL;
  if (!file) {
    kt_status failure = kt_io_error("read checkpoint", path, errno);
    if (descriptor >= 0)
      close(descriptor);
    return failure;
  }
  kt_status status = read_file(file, path, archive);
  fclose(file);
  return status == KT_OK ? verify(path, kind, archive) : status;
}
