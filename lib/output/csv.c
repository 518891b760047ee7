#include "output/csv.h"

#include "output/labels.h"

#include <string.h>

enum { BUFFER_SIZE = 1 << 16 };

typedef struct {
  const kt_document *document;
  kt_labels labels;
  char *buffer;
  size_t used;
  kt_status status; /* After a failure nothing more is written. */
} sheet;

static void flush(sheet *self) {
  if (self->status == KT_OK &&
      self->document->write(self->buffer, self->used, self->document->user))
    self->status = kt_document_refused();
  self->used = 0;
}

static void put_letter(sheet *self, char letter) {
  if (self->used == BUFFER_SIZE)
    flush(self);
  self->buffer[self->used++] = letter;
}

static void put_all(sheet *self, const char *const *texts) {
  for (; *texts; texts++)
    for (const char *letter = *texts; *letter; letter++)
      put_letter(self, *letter);
}
#define PUT(self, ...) put_all(self, (const char *[]){__VA_ARGS__, NULL})

/* A fit without terms has no row to hold its message. */
static void put_empty_fits(sheet *self) {
  const kt_result *fits = kt_result_part(self->document->table, "fits");
  for (size_t row = 0; row < kt_result_rows(fits); row++) {
    if (kt_result_value(fits, row, "terms") != 0)
      continue;
    kt_digits l, spare;
    PUT(self, "# warning = ");
    if (self->labels.hole) {
      l = kt_shortest(kt_result_value(fits, row, "l"));
      PUT(self, "l = ", l.text, ", R = ", kt_label_of(&self->labels, fits, row, &spare), ": ");
    }
    PUT(self, kt_result_text(fits, row, "message"), "\n");
  }
}

/* The columns of evolve are fixed, and its largest error is in the settings. */
static bool is_shown(const sheet *self, const char *column) {
  return strcmp(column, "error") != 0 || strcmp(self->document->measurement, "evolve") != 0;
}

static void put_header(sheet *self) {
  const kt_document *document = self->document;
  PUT(self, "# kerrtail ", kt_version(), " ", document->measurement, "\n");
  for (size_t i = 0; i < document->entry_count; i++)
    PUT(self, "# ", document->entries[i].name, " = ", document->entries[i].text, "\n");
  put_empty_fits(self);
  for (const char *const *name = document->table->names; *name; name++)
    if (is_shown(self, *name))
      PUT(self, name > document->table->names ? "," : "", *name);
  put_letter(self, '\n');
}

static void put_row(sheet *self, size_t row) {
  const kt_result *table = self->document->table;
  for (const char *const *name = table->names; *name; name++) {
    if (!is_shown(self, *name))
      continue;
    char cell[KT_MESSAGE_SIZE] = "";
    kt_digits spare;
    const char *text = cell;
    if (strcmp(*name, "R") == 0)
      text = kt_label_of(&self->labels, table, row, &spare);
    else
      KT_THEN(self->status, kt_result_format(table, row, *name, cell, sizeof cell));
    if (name > table->names)
      put_letter(self, ',');
    /* Messages lose their commas, so that no reader has to understand quotes. */
    for (; *text; text++)
      if (*text != ',')
        put_letter(self, *text);
  }
  put_letter(self, '\n');
}

kt_status kt_write_csv(const kt_document *document) {
  sheet self = {.document = document};
  self.status = kt_labels_open(document->table, document->places, &self.labels);
  KT_THEN(self.status, KT_NEW(self.buffer, BUFFER_SIZE));
  if (self.status == KT_OK)
    put_header(&self);
  for (size_t row = 0; row < document->table->rows && self.status == KT_OK; row++)
    put_row(&self, row);
  flush(&self);
  kt_dealloc(self.buffer);
  kt_labels_close(&self.labels);
  return self.status;
}
