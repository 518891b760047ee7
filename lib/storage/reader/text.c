#include "storage/reader/text.h"

#include "storage/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

enum { FIRST_CAPACITY = 1 << 16, BYTE_ORDER_MARK = 0xfeff, END_OF_FILE_MARK = 0x1a };

/* So many bytes at the start tell the encoding. */
enum { TELLING_BYTES = 256 };

typedef struct {
  unsigned char *bytes;
  size_t size;
  size_t width; /* Of a code unit, in bytes. */
  bool big_endian;
} encoded;

static kt_status fill(int descriptor, const char *path, size_t capacity, encoded *self) {
  while (self->size < capacity) {
    ssize_t count = read(descriptor, self->bytes + self->size, capacity - self->size);
    if (count == 0)
      break;
    if (count < 0 && errno != EINTR)
      return kt_io_error("read", path, errno);
    self->size += (size_t)KT_MAX(count, 0);
  }
  return KT_OK;
}

/* Leaves a byte for a terminator. */
static kt_status read_all(int descriptor, const char *path, encoded *self) {
  for (size_t capacity = FIRST_CAPACITY;;
       capacity = KT_MIN(4 * capacity, (size_t)KT_MAX_TEXT_BYTES + 1)) {
    unsigned char *bytes = kt_grow(self->bytes, self->size, capacity, 1);
    if (!bytes)
      return KT_ERROR_MEMORY;
    self->bytes = bytes;
    KT_TRY(fill(descriptor, path, capacity, self));
    if (self->size < capacity)
      return KT_OK;
    if (self->size > KT_MAX_TEXT_BYTES)
      return KT_FAIL(KT_ERROR_FORMAT, "%.300s is larger than the limit of %d bytes", path,
                     KT_MAX_TEXT_BYTES);
  }
}

/* Digits are ASCII, so the wide encodings show in where the zeros are, with a mark or without. */
static void find_encoding(encoded *self) {
  size_t zeros[4] = {0}, count = KT_MIN(self->size, TELLING_BYTES);
  for (size_t i = 0; i < count; i++)
    zeros[i % 4] += self->bytes[i] == 0;
  size_t even = zeros[0] + zeros[2], odd = zeros[1] + zeros[3];
  bool marked = count >= 2 && self->bytes[0] + self->bytes[1] == 0xff + 0xfe;
  self->width = 8 * KT_MIN(zeros[1], zeros[2]) > count ? 4
                : marked || 4 * (even + odd) > count   ? 2
                                                       : 1;
  self->big_endian = marked ? self->bytes[0] == 0xfe : even > odd;
}

/* A byte that starts no sequence of UTF-8 is one of a code page. */
static uint32_t next_character(const encoded *self, size_t *position) {
  const unsigned char *at = self->bytes + *position;
  uint32_t code = 0;
  for (size_t i = 0; i < self->width; i++)
    code = code << 8 | at[self->big_endian ? i : self->width - 1 - i];
  *position += self->width;
  size_t more = self->width > 1 || code < 0xc2 || code >= 0xf0 ? 0 : code < 0xe0 ? 1 : 2;
  uint32_t sequence = code & (0x3fU >> more);
  for (size_t i = 1; i <= more; i++) {
    if (*position + i > self->size || at[i] >> 6 != 2)
      return code;
    sequence = sequence << 6 | (at[i] & 0x3fU);
  }
  *position += more;
  return more ? sequence : code;
}

static char plain(uint32_t code) {
  if (code == 0x2212 || (code >= 0x2010 && code <= 0x2013))
    return '-';
  if (code == 0xa0 || code == 0x202f || code == 0x3000 || (code >= 0x2000 && code <= 0x200b) ||
      code == BYTE_ORDER_MARK || code == END_OF_FILE_MARK || code == '\f')
    return ' ';
  if (code >= 0x201c && code <= 0x201e)
    return '"';
  return (char)(code == '\r'                                                   ? '\n'
                : code == '\n' || code == '\t' || (code >= ' ' && code <= '~') ? code
                                                                               : '?');
}

/* In place, since no character grows. */
static kt_status decode(encoded *self, const char *path) {
  size_t length = 0, line = 1;
  find_encoding(self);
  uint32_t previous = 0;
  for (size_t position = 0; position + self->width <= self->size;) {
    uint32_t code = next_character(self, &position);
    if (code == 0)
      return KT_FAIL(KT_ERROR_FORMAT,
                     "%.300s, line %zu: it holds a NUL, so this is not a text file", path, line);
    if (code != '\n' || previous != '\r')
      line += (self->bytes[length++] = (unsigned char)plain(code)) == '\n';
    previous = code;
  }
  self->bytes[length] = '\0';
  if (self->size % self->width != 0)
    return KT_FAIL(KT_ERROR_FORMAT, "%.300s, line %zu: the file ends within a character", path,
                   line);
  return KT_OK;
}

kt_status kt_text_load(const char *path, char **text) {
  *text = NULL;
  int descriptor = kt_open(path, O_RDONLY);
  if (descriptor < 0)
    return kt_io_error("read", path, errno);
  encoded self = {0};
  kt_status status = read_all(descriptor, path, &self);
  close(descriptor);
  KT_THEN(status, decode(&self, path));
  *text = (char *)self.bytes;
  return status;
}
