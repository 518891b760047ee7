/* Allocation and reference counts. */
#ifndef KT_SUPPORT_MEMORY_H
#define KT_SUPPORT_MEMORY_H

#include "support/error.h"

#include <stdatomic.h>
#include <stdbool.h>

#define KT_MIN(a, b) ((a) < (b) ? (a) : (b))
#define KT_MAX(a, b) ((a) > (b) ? (a) : (b))
#define KT_LENGTH(array) (sizeof(array) / sizeof *(array))

/* a * b, or SIZE_MAX if that overflows, which no allocation satisfies. */
size_t kt_product(size_t a, size_t b);

/* Refuses a total that the machine cannot hold, before an overcommitting kernel grants it. */
kt_status kt_check_memory(double bytes);

/* Zeroed memory on a cache line. NULL, with the message set, if there is none. */
void *kt_alloc(size_t count, size_t size) __attribute__((malloc));
void kt_dealloc(void *memory);

/* Points `pointer` at `count` zeroed items and evaluates to a status. */
#define KT_NEW(pointer, count)                                                                     \
  (((pointer) = kt_alloc(count, sizeof *(pointer))) ? KT_OK : KT_ERROR_MEMORY)

/* A longer copy of an array, which is then freed. NULL leaves the array as it was. */
void *kt_grow(void *array, size_t count, size_t new_count, size_t size);

/* Replaces *copy, which is NULL or owned, by a copy of the text. */
kt_status kt_copy_text(const char *text, char **copy);

/* The first member of a counted handle: its owners beyond the first, so that zero is a new one. */
typedef atomic_int kt_references;

/* Adds an owner, which does not count as changing the handle. Passes NULL through. */
void *kt_retain(const void *handle);

/* Drops an owner. True if it was the last, and the handle is to be destroyed. */
bool kt_release(void *handle);

#endif
