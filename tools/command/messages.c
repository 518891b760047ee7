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

/* Where a flag has another name than the library's parameter. */
static const char *const ALIASES[][2] = {{"R", "at"},
                                         {"radius_count", "at"},
                                         {"T", "times or --until"},
                                         {"time_count", "times"},
                                         {"omega_count", "omega"},
                                         {"l_count", "l"},
                                         {"m_count", "m"},
                                         {"n_count", "n"},
                                         {"type", "data"},
                                         {"labels", "qnm"},
                                         {"start", "from"},
                                         {"end", "until"},
                                         {"seconds", "checkpoint-every"},
                                         {"checkpoint", "resume"},
                                         {"spin_weight", "spin-weight"},
                                         {"switch_on", "switch-on"},
                                         {"steps_per_octave", "steps-per-octave"}};

bool is_at_fault(const char *parameter) { return strcmp(kt_error_parameter(), parameter) == 0; }

const char *flag_for(const char *parameter) {
  for (size_t i = 0; i < LENGTH(ALIASES); i++)
    if (strcmp(parameter, ALIASES[i][0]) == 0)
      return ALIASES[i][1];
  for (int i = 0; i < FLAGS; i++)
    if (strcmp(parameter, FLAG_TABLE[i].name) == 0)
      return FLAG_TABLE[i].name;
  return NULL;
}

void fail_library(kt_status status) {
  bool usage =
      status == KT_ERROR_ARGUMENT || status == KT_ERROR_MISMATCH || status == KT_ERROR_UNAVAILABLE;
  const char *name = usage ? flag_for(kt_error_parameter()) : NULL;
  if (name)
    fail(EXIT_USAGE, "--%s: %s", name, kt_error_message());
  fail(usage ? EXIT_USAGE : EXIT_FAILURE, "%s", kt_error_message());
}

void check(kt_status status) {
  if (status != KT_OK)
    fail_library(status);
}

void check_value(flag which, kt_status status) {
  if (status != KT_OK && is_at_fault("columns"))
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
