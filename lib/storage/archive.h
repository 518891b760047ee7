/* The container of checkpoint files: 64-bit little-endian words, a header and a checksum. */
#ifndef KT_STORAGE_ARCHIVE_H
#define KT_STORAGE_ARCHIVE_H

#include "number/big.h"
#include "support/memory.h"

#include <stdint.h>

/* A file has the lowest version that holds it. The second adds the work of sources, and spin
 * weights. */
enum { KT_FORMAT_VERSION = 2, KT_VERSION_WITH_WORK = 2, KT_VERSION_WITH_SPIN_WEIGHT = 2 };

typedef enum { KT_FILE_STEPPER = 1, KT_FILE_RUN = 2 } kt_file_kind;

/* Bytes being written, or read from `position`. A failure sticks, and is checked at the end. */
typedef struct {
  unsigned char *bytes;
  size_t size, capacity, position;
  int version; /* That the contents need, if it is above the first. */
  bool failed;
} kt_archive;

void kt_archive_free(kt_archive *archive);

void kt_put_int(kt_archive *archive, long long value);
/* `values` is an array of doubles, or of structs that hold nothing else. */
void kt_put_reals(kt_archive *archive, const void *values, size_t count);
void kt_put_real(kt_archive *archive, double value);
void kt_put_big(kt_archive *archive, big value);
/* A length, and the bytes, padded to a word. */
void kt_put_bytes(kt_archive *archive, const void *bytes, size_t size);

/* Past the end, or outside the range given, these fail and give the lowest value or zero. */
long long kt_get_int(kt_archive *archive, long long low, long long high);
/* A count of items of `words` words each, all of which the archive must still hold. */
size_t kt_get_count(kt_archive *archive, size_t words);
void kt_get_reals(kt_archive *archive, void *values, size_t count);
double kt_get_real(kt_archive *archive);
big kt_get_big(kt_archive *archive);
const void *kt_get_bytes(kt_archive *archive, size_t *size);

static inline size_t kt_archive_words_left(const kt_archive *archive) {
  return (archive->size - archive->position) / 8;
}

/* KT_ERROR_FORMAT if a read has failed. */
kt_status kt_archive_check(const kt_archive *archive);

/* Turns the outcome of reading a whole archive into the caller's status. */
kt_status kt_archive_conclude(const kt_archive *archive, const char *path, kt_status status);

uint32_t kt_checksum(uint32_t start, const void *bytes, size_t size);
/* Independent of byte order. */
uint32_t kt_checksum_reals(uint32_t start, const double *values, size_t count);

/* Replaces the regular file `path` as a whole. */
kt_status kt_archive_save(const kt_archive *payload, kt_file_kind kind, const char *path);

/* Fails early if kt_archive_save() could not create its file. */
kt_status kt_archive_check_writable(const char *path);

/* Verifies a file and leaves `archive` at its payload. The caller frees it, after a failure too. */
kt_status kt_archive_load(const char *path, kt_file_kind kind, kt_archive *archive);

#endif
