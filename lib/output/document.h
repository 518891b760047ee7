/* A result on its way to a file, as the writer of each format sees it. */
#ifndef KT_OUTPUT_DOCUMENT_H
#define KT_OUTPUT_DOCUMENT_H

#include "table/result.h"

#include <kerrtail/output.h>

typedef struct {
  const char *name, *text;
  double number; /* NaN unless the text is one. */
} kt_entry;

typedef struct {
  const kt_result *table;
  const char *measurement;
  kt_entry *entries; /* The settings, the caller's notes, and any warning. */
  size_t entry_count;
  const char *places; /* The note "at", or NULL. */
  char *notes;        /* Holds the texts of those. */
  kt_write_callback write;
  void *user;
} kt_document;

/* It is to be closed after a failure too. */
kt_status kt_document_open(const kt_result *table, const char *notes, kt_write_callback write,
                           void *user, kt_document *document);
void kt_document_close(kt_document *document);

/* The error for a callback that has refused. */
kt_status kt_document_refused(void);

#endif
