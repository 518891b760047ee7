/* Archives on disk. */
#include "storage/archive.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The header is the magic, the version, the kind and the payload's size. */
enum { HEADER_BYTES = 32, TRAILER_BYTES = 8, LONGEST_PATH = 4000 };

static const char MAGIC[] = "KERRTAIL";

static kt_status io_error(const char *action, const char *path, int code) {
  char reason[128] = "unknown error";
  strerror_r(code, reason, sizeof reason);
  return KT_FAIL(KT_ERROR_IO, "cannot %s checkpoint %.300s: %s", action, path, reason);
}

static bool write_all(int file, const unsigned char *bytes, size_t size) {
  while (size > 0) {
    ssize_t written = write(file, bytes, size);
    if (written < 0 && errno != EINTR)
      return false;
    bytes += KT_MAX(written, 0);
    size -= (size_t)KT_MAX(written, 0);
  }
  return true;
}

/* Renaming onto a device or a directory would destroy it. */
static kt_status open_temporary(const char *path, char temporary[LONGEST_PATH + 32], int *file) {
  KT_CHECK_INT("the length of the path", strlen(path), 1, LONGEST_PATH);
  struct stat existing;
  if (stat(path, &existing) == 0 && !S_ISREG(existing.st_mode))
    return KT_FAIL(KT_ERROR_IO,
                   "cannot write checkpoint %.300s: it exists and is not a regular file", path);
  for (int attempt = 0; attempt < 1000; attempt++) {
    kt_format(temporary, LONGEST_PATH + 32, "%s.%ld-%d.tmp", path, (long)getpid(), attempt);
    *file = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (*file >= 0 || errno != EEXIST)
      break;
  }
  return *file >= 0 ? KT_OK : io_error("write", path, errno);
}

kt_status kt_archive_check_writable(const char *path) {
  char temporary[LONGEST_PATH + 32];
  int file = -1;
  KT_TRY(open_temporary(path, temporary, &file));
  close(file);
  unlink(temporary);
  return KT_OK;
}

/* Makes the rename durable. Some file systems cannot, which leaves the old file at worst. */
static void sync_directory(char *path) {
  char *slash = strrchr(path, '/');
  if (slash)
    slash[1] = '\0';
  int directory = open(slash ? path : ".", O_RDONLY | O_CLOEXEC);
  if (directory >= 0) {
    fsync(directory);
    close(directory);
  }
}

static kt_status replace_file(const char *path, const kt_archive *frame,
                              const kt_archive *payload) {
  char temporary[LONGEST_PATH + 32];
  int file = -1;
  KT_TRY(open_temporary(path, temporary, &file));
  bool whole = write_all(file, frame->bytes, HEADER_BYTES) &&
               write_all(file, payload->bytes, payload->size) &&
               write_all(file, frame->bytes + HEADER_BYTES, TRAILER_BYTES) && fsync(file) == 0;
  int code = whole ? 0 : errno;
  if (close(file) != 0 && code == 0)
    code = errno;
  if (code == 0 && rename(temporary, path) != 0)
    code = errno;
  if (code != 0) {
    unlink(temporary);
    return io_error("write", path, code);
  }
  sync_directory(temporary);
  return KT_OK;
}

kt_status kt_archive_save(const kt_archive *payload, kt_file_kind kind, const char *path) {
  if (payload->failed)
    return KT_ERROR_MEMORY;
  unsigned char bytes[HEADER_BYTES + TRAILER_BYTES];
  kt_archive frame = {.bytes = bytes, .size = sizeof MAGIC - 1, .capacity = sizeof bytes};
  memcpy(bytes, MAGIC, frame.size);
  kt_put_int(&frame, KT_FORMAT_VERSION);
  kt_put_int(&frame, kind);
  kt_put_int(&frame, (long long)payload->size);
  kt_put_int(&frame,
             kt_checksum(kt_checksum(0, bytes, HEADER_BYTES), payload->bytes, payload->size));
  return replace_file(path, &frame, payload);
}

static kt_status read_file(FILE *file, const char *path, kt_archive *archive) {
  struct stat facts;
  if (fstat(fileno(file), &facts) != 0)
    return io_error("read", path, errno);
  if (!S_ISREG(facts.st_mode))
    return KT_FAIL(KT_ERROR_IO, "cannot read checkpoint %.300s: it is not a regular file", path);
  char magic[sizeof MAGIC - 1];
  if (memcmp(magic, MAGIC, fread(magic, 1, sizeof magic, file)) != 0)
    return KT_FAIL(KT_ERROR_FORMAT, "%.300s is not a kerrtail checkpoint", path);
  KT_TRY(KT_NEW(archive->bytes, (size_t)facts.st_size));
  rewind(file);
  archive->size = fread(archive->bytes, 1, (size_t)facts.st_size, file);
  return ferror(file) ? io_error("read", path, errno) : KT_OK;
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
  archive->position = HEADER_BYTES;
  archive->size -= TRAILER_BYTES;
  return KT_OK;
}

kt_status kt_archive_load(const char *path, kt_file_kind kind, kt_archive *archive) {
  FILE *file = fopen(path, "rbe");
  if (!file)
    return io_error("read", path, errno);
  kt_status status = read_file(file, path, archive);
  fclose(file);
  return status == KT_OK ? verify(path, kind, archive) : status;
}
