/* What was read from a caller's table. It stays with the samples, for the settings of a result. */
#ifndef KT_SUPPORT_PROVENANCE_H
#define KT_SUPPORT_PROVENANCE_H

#include "support/error.h"

typedef struct {
  size_t rows;                   /* 0 if the samples came from no table. */
  char columns[KT_MESSAGE_SIZE]; /* As in "T: 2 (time), re: 3 (data)". */
  char notice[KT_MESSAGE_SIZE];  /* What was left out or assumed. */
} kt_provenance;

/* Adds a clause to the notice. */
#define KT_NOTE(provenance, ...)                                                                   \
  (kt_append((provenance)->notice, KT_MESSAGE_SIZE, "%s", (provenance)->notice[0] ? "; " : ""),    \
   kt_append((provenance)->notice, KT_MESSAGE_SIZE, __VA_ARGS__))

#endif
