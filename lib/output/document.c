#include "output/document.h"

#include <math.h>
#include <string.h>

static void add_entry(kt_document *self, const char *name, const char *text) {
  bool is_places = strcmp(name, "at") == 0;
  self->entries[self->entry_count++] = (kt_entry){name, text, is_places ? NAN : kt_number_in(text)};
  self->places = is_places ? text : self->places;
}

static bool is_taken(const kt_document *self, const char *name) {
  static const char *const reserved[] = {"format_version", "subcommand", "warning"};
  bool taken = false;
  for (size_t i = 0; i < KT_LENGTH(reserved); i++)
    taken |= strcmp(name, reserved[i]) == 0;
  for (size_t i = 0; i < self->entry_count; i++)
    taken |= strcmp(name, self->entries[i].name) == 0;
  return taken;
}

static kt_status add_note(kt_document *self, char *line) {
  line += strspn(line, " ");
  char *end = line + strcspn(line, " ="), *sign = end + strspn(end, " ");
  KT_REQUIRE_OF("notes", end > line && *sign == '=',
                "the note \"%.64s\" must be \"name = value\", with no blank in the name", line);
  *end = '\0';
  KT_REQUIRE_OF("notes", !is_taken(self, line),
                "the note \"%.64s\" must have a name that the file does not have already", line);
  add_entry(self, line, sign + 1 + (sign[1] == ' '));
  return KT_OK;
}

kt_status kt_document_open(const kt_result *table, const char *notes, kt_write_callback write,
                           void *user, kt_document *document) {
  const kt_result *whole = kt_result_whole(table);
  *document = (kt_document){table, whole->measurement, .write = write, .user = user};
  KT_TRY(kt_copy_text(notes ? notes : "", &document->notes));
  size_t lines = 1;
  for (const char *letter = document->notes; *letter; letter++)
    lines += *letter == '\n' || *letter == '\r';
  KT_TRY(KT_NEW(document->entries, whole->setting_count + lines + 1));
  for (size_t i = 0; i < whole->setting_count; i++)
    add_entry(document, whole->settings[i].name, whole->settings[i].value);
  char *rest;
  for (char *line = strtok_r(document->notes, "\r\n", &rest); line;
       line = strtok_r(NULL, "\r\n", &rest))
    KT_TRY(add_note(document, line));
  if (whole->warning[0])
    add_entry(document, "warning", whole->warning);
  return KT_OK;
}

void kt_document_close(kt_document *document) {
  kt_dealloc(document->entries);
  kt_dealloc(document->notes);
}

kt_status kt_document_refused(void) {
  return KT_FAIL_OF("write", KT_ERROR_CALLBACK, "the callback that writes the result failed");
}
