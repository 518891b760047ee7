/* Where the result goes. */
#include "command.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool is_hdf5_name(const char *path) {
  const char *suffix = path ? strrchr(path, '.') : NULL;
  return suffix && (strcmp(suffix, ".h5") == 0 || strcmp(suffix, ".hdf5") == 0);
}

void check_output(const char *path) {
#ifndef HAVE_HDF5
  if (is_hdf5_name(path))
    fail(EXIT_USAGE,
         "--output: %s needs HDF5, which this build lacks; write a .csv file, or build with "
         "-Dhdf5=enabled",
         path);
#endif
  put_off_signals();
  kt_status status = path ? kt_file_check(path) : KT_OK;
  pass_on_signals();
  check(status);
}

static bool is_for_reading(const job *work) {
  return !work->given->text[FLAG_OUTPUT] && isatty(STDOUT_FILENO) &&
         (work->given->what != EVOLVE || work->given->text[FLAG_ESTIMATE]);
}

/* Closes the stream, and returns 0 or an errno. */
static int write_stream(FILE *stream, const job *work, const kt_result *result,
                        const char *warning) {
  bool whole = true;
  errno = 0;
  if (is_for_reading(work) && work->given->text[FLAG_ESTIMATE])
    write_estimate(stream, work, result);
  else if (is_for_reading(work))
    write_aligned(stream, work, result);
#ifdef HAVE_HDF5
  else if (is_hdf5_name(work->given->text[FLAG_OUTPUT]))
    whole = write_hdf5(stream, work, result, warning);
#endif
  else
    write_csv(stream, work, result, warning);
  whole = whole && fflush(stream) == 0 && !ferror(stream);
  int code = whole ? 0 : errno ? errno : EIO;
  return fclose(stream) != 0 && whole ? errno : code;
}

/* Only a regular file has a temporary one to remove. Any other may block. */
static bool is_regular(const char *path) {
  struct stat facts;
  return path && (stat(path, &facts) != 0 || S_ISREG(facts.st_mode));
}

/* A signal that came too late to stop the run lets the result be written first. */
void write_output(const job *work, const kt_result *result, const char *warning) {
  const char *path = work->given->text[FLAG_OUTPUT];
  kt_file *file = NULL;
  int late_signal = caught_signal;
  caught_signal = 0;
  pass_on_signals();
  if (!is_for_reading(work))
    write_empty_fits(messages(), "kerrtail: ", work, result);
  if (is_regular(path))
    put_off_signals();
  if (path)
    check(kt_file_create(path, &file));
  FILE *stream = open_stream(path ? kt_file_descriptor(file) : STDOUT_FILENO, &caught_signal);
  int code = stream ? write_stream(stream, work, result, warning) : errno;
  kt_status status = path && code == 0 ? kt_file_commit(file) : KT_OK;
  kt_file_free(file);
  caught_signal = caught_signal ? caught_signal : status == KT_OK && code == 0 ? late_signal : 0;
  pass_on_signals();
  if (code != 0)
    fail(EXIT_FAILURE, "cannot write %s: %s", path ? path : "standard output", strerror(code));
  check(status);
}
