/* Where the result goes. A file is replaced only by a whole new one. */
#include "command.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
  FILE *stream;
  char *target, *temporary; /* NULL for a device or a pipe, which is written in place. */
} destination;

static _Noreturn void fail_to_write(const char *path, int code) {
  fail(EXIT_FAILURE, "cannot write %s: %s", path, strerror(code));
}

bool is_hdf5_name(const char *path) {
  const char *suffix = path ? strrchr(path, '.') : NULL;
  return suffix && (strcmp(suffix, ".h5") == 0 || strcmp(suffix, ".hdf5") == 0);
}

static bool is_special(const char *path, struct stat *facts) {
  facts->st_mode = 0;
  return stat(path, facts) == 0 && !S_ISREG(facts->st_mode);
}

static destination open_destination(const char *path) {
  struct stat facts;
  destination to = {0};
  if (is_special(path, &facts)) {
    to.stream = fopen(path, "w");
  } else if (facts.st_mode == 0 || access(path, W_OK) == 0) {
    /* A symbolic link stays one. */
    char *resolved = realpath(path, NULL);
    size_t size = strlen(resolved ? resolved : path) + 32;
    to.target = allocate(size, 1);
    to.temporary = allocate(size, 1);
    snprintf(to.target, size, "%s", resolved ? resolved : path);
    snprintf(to.temporary, size, "%s.%ld.tmp", to.target, (long)getpid());
    free(resolved);
    to.stream = fopen(to.temporary, "w");
    if (to.stream && facts.st_mode != 0)
      fchmod(fileno(to.stream), facts.st_mode & 0777);
  }
  if (!to.stream)
    fail_to_write(path, errno);
  return to;
}

void check_output(const char *path) {
#ifndef HAVE_HDF5
  if (is_hdf5_name(path))
    fail(EXIT_USAGE,
         "--output: %s needs HDF5, which this build lacks; write a .csv file, or build with "
         "-Dhdf5=enabled",
         path);
#endif
  struct stat facts;
  if (!path || (is_special(path, &facts) && !S_ISDIR(facts.st_mode)))
    return;
  destination to = open_destination(path);
  fclose(to.stream);
  if (to.temporary)
    unlink(to.temporary);
}

void write_output(const job *work, const kt_result *result, const char *warning) {
  const char *path = work->given->text[FLAG_OUTPUT];
  destination to = path ? open_destination(path) : (destination){.stream = stdout};
  bool whole = true, for_reading = !path && isatty(STDOUT_FILENO) && work->given->what != EVOLVE;
  errno = 0;
  if (for_reading)
    write_aligned(to.stream, work, result);
#ifdef HAVE_HDF5
  else if (is_hdf5_name(path))
    whole = write_hdf5(to.stream, work, result, warning);
#endif
  else
    write_csv(to.stream, work, result, warning);
  whole = whole && fflush(to.stream) == 0 && !ferror(to.stream) &&
          (!to.temporary || fsync(fileno(to.stream)) == 0);
  whole =
      whole && fclose(to.stream) == 0 && (!to.temporary || rename(to.temporary, to.target) == 0);
  if (whole)
    return;
  int code = errno ? errno : EIO;
  if (to.temporary)
    unlink(to.temporary);
  fail_to_write(path ? path : "standard output", code);
}
