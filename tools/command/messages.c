/* Failing, with the exit status and the flag that a message belongs to. */
#include "command.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void fail(int status, const char *format, ...) {
  va_list values;
  va_start(values, format);
  fputs("kerrtail: ", messages());
  vfprintf(messages(), format, values);
  fputc('\n', messages());
  va_end(values);
  exit(status);
}

/* The library's messages open with its own name for the value at fault. */
static const char *flag_behind(const char *message) {
  static const char *const aliases[][2] = {{"R ", "at"},
                                           {"T ", "times or --until"},
                                           {"steps per", "steps-per-octave"},
                                           {"bump centre", "centre"},
                                           {"bump width", "width"},
                                           {"start ", "from"},
                                           {"end ", "until"},
                                           {"the grid cannot", "cells"},
                                           {"the checkpoint", "resume"}};
  for (size_t i = 0; i < LENGTH(aliases); i++)
    if (strncmp(message, aliases[i][0], strlen(aliases[i][0])) == 0)
      return aliases[i][1];
  for (int i = 0; i < FLAGS; i++) {
    size_t length = strlen(FLAG_TABLE[i].name);
    if (strncmp(message, FLAG_TABLE[i].name, length) == 0 && message[length] == ' ')
      return FLAG_TABLE[i].name;
  }
  return NULL;
}

void fail_library(kt_status status) {
  bool usage =
      status == KT_ERROR_ARGUMENT || status == KT_ERROR_MISMATCH || status == KT_ERROR_UNAVAILABLE;
  const char *name = usage ? flag_behind(kt_error_message()) : NULL;
  if (name)
    fail(EXIT_USAGE, "--%s: %s", name, kt_error_message());
  fail(usage ? EXIT_USAGE : EXIT_FAILURE, "%s", kt_error_message());
}

void check(kt_status status) {
  if (status != KT_OK)
    fail_library(status);
}

void check_value(flag which, kt_status status) {
  if (status == KT_ERROR_ARGUMENT &&
      flag_behind(kt_error_message()) == FLAG_TABLE[FLAG_COLUMNS].name)
    which = FLAG_COLUMNS;
  if (status != KT_OK && status != KT_ERROR_MEMORY)
    fail(EXIT_USAGE, "--%s: %s", FLAG_TABLE[which].name, kt_error_message());
  check(status);
}

void show_notice(flag which, const char *notice) {
  if (*notice)
    fprintf(messages(), "kerrtail: --%s: %s\n", FLAG_TABLE[which].name, notice);
}

void exclude(const arguments *given, flag which, flag first, flag last) {
  for (flag other = first; other <= last; other++)
    if (other != which && given->text[other])
      fail(EXIT_USAGE, "--%s cannot be combined with --%s", FLAG_TABLE[which].name,
           FLAG_TABLE[other].name);
}

typedef union block {
  union block *next;
  max_align_t alignment;
} block;

static block *blocks;

static void free_blocks(void) {
  while (blocks) {
    block *first = blocks;
    blocks = first->next;
    free(first);
  }
}

void *allocate(size_t count, size_t size) {
  block *fresh = calloc(count + sizeof(block), size);
  if (!fresh)
    fail(EXIT_FAILURE, "out of memory for %zu values", count);
  if (!blocks)
    atexit(free_blocks);
  fresh->next = blocks;
  blocks = fresh;
  return fresh + 1;
}
