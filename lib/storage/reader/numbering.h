/* Headers that number their columns: "1:time", "[1] = time", "column 1 = time" or "time:0". */
#ifndef KT_STORAGE_READER_NUMBERING_H
#define KT_STORAGE_READER_NUMBERING_H

#include "storage/reader/cells.h"

/* Stores each name on the line at its number, if that is less than `capacity`. Returns one more
 * than the highest of those numbers, or 0 if it has none. */
size_t kt_numbering_read(kt_excerpt line, kt_excerpt *names, size_t capacity);

#endif
