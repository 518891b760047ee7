/* The names of a table's columns. */
#ifndef KT_STORAGE_READER_HEADER_H
#define KT_STORAGE_READER_HEADER_H

#include "storage/reader/shape.h"

typedef struct {
  size_t line;     /* The last that it takes; 0 if there is no header. */
  kt_excerpt text; /* Of that line. */
  size_t count;
  kt_excerpt name[KT_MOST_CELLS]; /* One that starts at NULL is not given, rather than empty. */
} kt_header;

/* What a name suggests, which tells a header from a title. */
typedef enum { KT_NAME_UNKNOWN, KT_NAME_KEY, KT_NAME_VALUE, KT_NAME_OTHER } kt_name_kind;

typedef struct {
  kt_name_kind (*kind_of)(kt_excerpt name, const void *context);
  const void *context;
} kt_vocabulary;

/* Takes what is most like a header above the first row. `record` is for its own use. */
kt_status kt_header_find(const char *text, const kt_shape *shape, kt_vocabulary vocabulary,
                         kt_record *record, kt_header *header);

static inline kt_excerpt kt_header_name(const kt_header *header, size_t column) {
  return column < header->count ? header->name[column] : (kt_excerpt){0};
}

#endif
