/* Where the result goes. */
#include "command.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void check_output(const char *path) {
  put_off_signals();
  kt_status status = path ? kt_output_check(path) : KT_OK;
  pass_on_signals();
  if (status == KT_ERROR_UNAVAILABLE)
    fail(EXIT_USAGE, "--output: %s: %s", path, kt_error_message());
  check(status);
}

static bool is_for_reading(const job *work) {
  return !work->given->text[FLAG_OUTPUT] && isatty(STDOUT_FILENO) &&
         (work->given->what != EVOLVE || work->given->text[FLAG_ESTIMATE]);
}

/* The flags that say what was measured, unless the settings do. */
static char *notes_of(const arguments *given, const kt_result *result) {
  size_t size = 1, length = 0;
  for (flag which = FLAG_DATA_FILE; which <= FLAG_OF; which++)
    if (given->text[which])
      size += strlen(FLAG_TABLE[which].name) + strlen(given->text[which]) + strlen(" = \n");
  char *notes = allocate(size, 1);
  for (flag which = FLAG_DATA_FILE; which <= FLAG_OF; which++) {
    const char *name = FLAG_TABLE[which].name, *text = given->text[which];
    bool is_noted = which == FLAG_AT ? uses_flag(given->what, which)
                                     : which == FLAG_DATA_FILE || which == FLAG_TRAJECTORY ||
                                           which >= FLAG_TIMES;
    if (text && is_noted && !kt_result_setting(result, name))
      length += (size_t)snprintf(notes + length, size - length, "%s = %.*s\n", name,
                                 (int)strcspn(text, "\r\n"), text);
  }
  return notes;
}

typedef struct {
  FILE *stream;
  int code; /* An errno, once a write has failed. */
} destination;

static int write_bytes(const char *bytes, size_t count, void *user) {
  destination *to = user;
  errno = 0;
  if (fwrite(bytes, 1, count, to->stream) != count)
    to->code = errno ? errno : EIO;
  return to->code;
}

/* Closes the stream, and returns 0 or an errno. A failure of the library's own is in `status`. */
static int write_stream(FILE *stream, const job *work, const kt_result *result, kt_status *status) {
  destination to = {stream, 0};
  kt_output_format format = kt_output_format_of(work->given->text[FLAG_OUTPUT]);
  const kt_result *scan = work->given->text[FLAG_SCAN] ? kt_result_part(result, "scan") : NULL,
                  *rows = scan && format == KT_OUTPUT_CSV ? scan : result;
  errno = 0;
  if (is_for_reading(work) && work->given->text[FLAG_ESTIMATE])
    write_estimate(stream, work, rows);
  else if (is_for_reading(work))
    write_aligned(stream, work, rows);
  else
    *status = kt_result_stream(rows, format, notes_of(work->given, result), write_bytes, &to);
  if (to.code == 0 && (fflush(stream) != 0 || ferror(stream)))
    to.code = errno ? errno : EIO;
  return fclose(stream) != 0 && to.code == 0 ? errno : to.code;
}

/* Only a regular file has a temporary one to remove. Any other may block. */
static bool is_regular(const char *path) {
  struct stat facts;
  return path && (stat(path, &facts) != 0 || S_ISREG(facts.st_mode));
}

/* A signal that came too late to stop the run lets the result be written first. */
void write_output(const job *work, const kt_result *result) {
  const char *path = work->given->text[FLAG_OUTPUT];
  kt_file *file = NULL;
  int late_signal = caught_signal;
  caught_signal = 0;
  pass_on_signals();
  if (!is_for_reading(work))
    warn_of_empty_fits(work, result);
  if (is_regular(path))
    put_off_signals();
  if (path)
    check(kt_file_create(path, &file));
  FILE *stream = open_stream(path ? kt_file_descriptor(file) : STDOUT_FILENO, &caught_signal);
  kt_status status = KT_OK;
  int code = stream ? write_stream(stream, work, result, &status) : errno;
  if (path && code == 0 && status == KT_OK)
    status = kt_file_commit(file);
  kt_file_free(file);
  caught_signal = caught_signal ? caught_signal : status == KT_OK && code == 0 ? late_signal : 0;
  pass_on_signals();
  if (code != 0)
    fail(EXIT_FAILURE, "cannot write %s: %s", path ? path : "standard output", strerror(code));
  check(status);
}
