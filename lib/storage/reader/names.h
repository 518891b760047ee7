/* What other codes call the columns of a series. */
#ifndef KT_STORAGE_READER_NAMES_H
#define KT_STORAGE_READER_NAMES_H

#include "storage/reader/cells.h"

#include <stdint.h>

typedef enum {
  KT_MEANS_UNKNOWN,
  KT_MEANS_TIME,
  KT_MEANS_MAYBE_TIME, /* Such as u, which may be a field too. */
  KT_MEANS_REAL,
  KT_MEANS_IMAGINARY,
  KT_MEANS_COUNTER,
  KT_MEANS_ERROR,
  KT_MEANS_LABEL /* A mode, a place or a grid. */
} kt_meaning;

typedef struct {
  kt_meaning meaning;
  uint64_t stem; /* Of a part: a hash of the name without "re" or "im". */
  bool is_glued; /* The part's name is no word of its own, as in "Reh", and so may be chance. */
} kt_name;

kt_name kt_name_read(kt_excerpt name);

/* Without a unit such as "/M" or " [ms]". */
kt_excerpt kt_name_without_unit(kt_excerpt name);

/* Moves `word` on to the next run of letters and digits in `text`. It starts out as {0}. */
bool kt_next_word(kt_excerpt text, kt_excerpt *word);

#endif
