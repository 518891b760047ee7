/* Words in memory. */
#include "storage/archive.h"

#include <math.h>
#include <string.h>
#include <zlib.h>

/* Enough doubles to hold a `big` exactly. */
enum { BIG_LIMBS = 7 };

void kt_archive_free(kt_archive *archive) {
  kt_dealloc(archive->bytes);
  *archive = (kt_archive){0};
}

static unsigned char *append(kt_archive *archive, size_t size) {
  if (!archive->failed && size > archive->capacity - archive->size) {
    size_t capacity = kt_product(KT_MAX(archive->capacity, size), 2);
    unsigned char *bytes = kt_grow(archive->bytes, archive->size, capacity, 1);
    archive->failed = !bytes;
    archive->bytes = bytes ? bytes : archive->bytes;
    archive->capacity = bytes ? capacity : archive->capacity;
  }
  if (archive->failed || size == 0)
    return NULL;
  archive->size += size;
  return archive->bytes + archive->size - size;
}

static void encode(const void *word, unsigned char *bytes) {
  uint64_t bits;
  memcpy(&bits, word, 8);
  for (int i = 0; i < 8; i++)
    bytes[i] = (unsigned char)(bits >> 8 * i);
}

static void put_words(kt_archive *archive, const void *words, size_t count) {
  unsigned char *bytes = append(archive, 8 * count);
  for (size_t i = 0; bytes && i < count; i++)
    encode((const char *)words + 8 * i, bytes + 8 * i);
}

static void get_words(kt_archive *archive, void *words, size_t count) {
  archive->failed |= count > kt_archive_words_left(archive);
  for (size_t i = 0; i < count; i++) {
    uint64_t bits = 0;
    for (int j = 0; j < 8 && !archive->failed; j++)
      bits |= (uint64_t)archive->bytes[archive->position++] << 8 * j;
    memcpy((char *)words + 8 * i, &bits, 8);
  }
}

void kt_put_int(kt_archive *archive, long long value) { put_words(archive, &(int64_t){value}, 1); }
void kt_put_reals(kt_archive *archive, const void *values, size_t count) {
  put_words(archive, values, count);
}
void kt_put_real(kt_archive *archive, double value) { put_words(archive, &value, 1); }

void kt_put_big(kt_archive *archive, big value) {
  double limbs[BIG_LIMBS];
  kt_big_to_limbs(value, limbs, BIG_LIMBS);
  put_words(archive, limbs, BIG_LIMBS);
}

void kt_put_bytes(kt_archive *archive, const void *bytes, size_t size) {
  kt_put_int(archive, (long long)size);
  unsigned char *target = append(archive, (size + 7) / 8 * 8);
  if (target)
    memcpy(target, bytes, size);
}

long long kt_get_int(kt_archive *archive, long long low, long long high) {
  int64_t value;
  get_words(archive, &value, 1);
  archive->failed |= value < low || value > high;
  return archive->failed ? low : value;
}

size_t kt_get_count(kt_archive *archive, size_t words) {
  size_t count = (size_t)kt_get_int(archive, 0, (long long)kt_archive_words_left(archive));
  archive->failed |= kt_product(count, words) > kt_archive_words_left(archive);
  return archive->failed ? 0 : count;
}

void kt_get_reals(kt_archive *archive, void *values, size_t count) {
  get_words(archive, values, count);
}

double kt_get_real(kt_archive *archive) {
  double value;
  get_words(archive, &value, 1);
  archive->failed |= isnan(value) != 0;
  return archive->failed ? 0 : value;
}

big kt_get_big(kt_archive *archive) {
  double limbs[BIG_LIMBS];
  get_words(archive, limbs, BIG_LIMBS);
  archive->failed |= kt_check_all_finite("limbs", limbs, BIG_LIMBS) != KT_OK;
  return archive->failed ? BIG_ZERO : kt_big_from_limbs(limbs, BIG_LIMBS);
}

const void *kt_get_bytes(kt_archive *archive, size_t *size) {
  *size = (size_t)kt_get_int(archive, 0, 8 * ((long long)kt_archive_words_left(archive) - 1));
  const unsigned char *bytes = archive->bytes + archive->position;
  archive->position += (*size + 7) / 8 * 8;
  return bytes;
}

kt_status kt_archive_check(const kt_archive *archive) {
  if (archive->failed)
    return KT_FAIL(KT_ERROR_FORMAT, "a field before byte %zu is missing or out of range",
                   archive->position);
  return KT_OK;
}

kt_status kt_archive_conclude(const kt_archive *archive, const char *path, kt_status status) {
  KT_THEN(status, kt_archive_check(archive));
  if (status == KT_OK && archive->position != archive->size)
    status = KT_FAIL(KT_ERROR_FORMAT, "%zu bytes are left over", archive->size - archive->position);
  if (status == KT_OK || status == KT_ERROR_MEMORY || status == KT_ERROR_UNAVAILABLE)
    return status;
  return KT_FAIL(KT_ERROR_FORMAT, "checkpoint %.200s is inconsistent: %.250s", path,
                 kt_error_message());
}

uint32_t kt_checksum(uint32_t start, const void *bytes, size_t size) {
  return size ? (uint32_t)crc32_z(start, bytes, size) : start;
}

uint32_t kt_checksum_reals(uint32_t start, const double *values, size_t count) {
  for (size_t i = 0; i < count; i++) {
    unsigned char bytes[8];
    encode(&values[i], bytes);
    start = kt_checksum(start, bytes, sizeof bytes);
  }
  return start;
}
