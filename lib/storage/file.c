#include "storage/file.h"

#include "storage/permissions.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The last is Linux's own limit. A temporary name needs space for its suffix. */
enum { LONGEST_PATH = 4000, LONGEST_TEMPORARY_NAME = 200, MOST_NAMES = 1000, MOST_LINKS = 40 };

/* Where a path leads. */
typedef struct {
  enum { NEW, REGULAR, SPECIAL, OWN_DESCRIPTOR } kind;
  char path[PATH_MAX]; /* Past all symbolic links, unless one is a descriptor. */
  struct stat facts;
  int descriptor;
} place;

struct kt_file {
  char name[LONGEST_PATH + 1]; /* The caller's. */
  place target;
  char temporary[PATH_MAX + 32]; /* Empty if there is none. */
  int descriptor;
};

kt_status kt_io_error(const char *action, const char *path, int code) {
  char buffer[128] = "unknown error";
  /* With _GNU_SOURCE it returns the text, and may leave the buffer alone. */
#if defined(__GLIBC__) && defined(_GNU_SOURCE)
  const char *reason = strerror_r(code, buffer, sizeof buffer);
#else
  const char *reason = buffer;
  strerror_r(code, buffer, sizeof buffer);
#endif
  return KT_FAIL(KT_ERROR_IO, "cannot %s %.300s: %s", action, path, reason);
}

/* With its last slash. */
static int directory_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (int)(slash - path) + 1 : 0;
}

static void directory_of(const char *path, char directory[PATH_MAX]) {
  kt_format(directory, PATH_MAX, "%.*s.", directory_length(path), path);
}

/* An entry of /proc/PID/fd looks like a link to a file, but stands for an open descriptor. */
static bool find_descriptor(place *at) {
  char directory[PATH_MAX], real[PATH_MAX], own[PATH_MAX] = "", *end;
  const char *name = at->path + directory_length(at->path);
  long number = strtol(name, &end, 10);
  if (end == name || *end || number < 0 || number > INT_MAX)
    return false;
  at->descriptor = (int)number;
  at->kind = OWN_DESCRIPTOR;
  directory_of(at->path, directory);
  if (strcmp(directory, "/dev/fd/.") == 0 || strcmp(directory, "/proc/self/fd/.") == 0)
    return true;
  if (!realpath(directory, real) || strncmp(real, "/proc/", strlen("/proc/")) != 0 ||
      strcmp(real + directory_length(real), "fd") != 0)
    return false;
  if (!realpath("/proc/self", own) || strncmp(real, own, strlen(own)) != 0 ||
      real[strlen(own)] != '/')
    at->kind = SPECIAL;
  return true;
}

/* Returns 0 or an errno. */
static int follow_link(char path[PATH_MAX]) {
  char text[PATH_MAX];
  ssize_t length = readlink(path, text, sizeof text);
  if (length <= 0)
    return length < 0 ? errno : ENOENT;
  int kept = text[0] == '/' ? 0 : directory_length(path);
  if (kept + length >= PATH_MAX)
    return ENAMETOOLONG;
  kt_format(path + kept, (size_t)(PATH_MAX - kept), "%.*s", (int)length, text);
  return 0;
}

/* Returns 0 or an errno. */
static int find_place(const char *path, place *at) {
  kt_format(at->path, PATH_MAX, "%s", path);
  for (int links = 0; !find_descriptor(at); links++) {
    at->kind = NEW;
    if (lstat(at->path, &at->facts) != 0)
      return errno == ENOENT ? 0 : errno;
    if (!S_ISLNK(at->facts.st_mode)) {
      at->kind = S_ISREG(at->facts.st_mode) ? REGULAR : SPECIAL;
      return S_ISDIR(at->facts.st_mode) ? EISDIR : 0;
    }
    int code = links < MOST_LINKS ? follow_link(at->path) : ELOOP;
    if (code != 0)
      return code;
  }
  return 0;
}

static bool is_stream(const place *at) { return at->kind == SPECIAL || at->kind == OWN_DESCRIPTOR; }

bool kt_file_is_stream(const char *path) {
  place at;
  return find_place(path, &at) == 0 && is_stream(&at);
}

static kt_status find_writable(const char *path, place *at) {
  KT_NOT_NULL(path);
  KT_CHECK_INT_AS("path", "the length of the path", strlen(path), 1, LONGEST_PATH);
  int code = find_place(path, at);
  if (code == 0 && at->kind == OWN_DESCRIPTOR) {
    int flags = fcntl(at->descriptor, F_GETFL);
    code = flags < 0 || (flags & O_ACCMODE) == O_RDONLY ? EBADF : 0;
  } else if (code == 0 && at->kind != NEW && access(at->path, W_OK) != 0) {
    code = errno;
  }
  if (code != 0)
    return kt_io_error("write", path, code);
  char directory[PATH_MAX];
  directory_of(at->path, directory);
  if (at->kind == REGULAR && !kt_may_replace(directory, &at->facts))
    return KT_FAIL(
        KT_ERROR_IO,
        "cannot replace %.300s: it is another user's, in a sticky folder; choose another "
        "name",
        path);
  return KT_OK;
}

int kt_open(const char *path, int flags) {
  int descriptor;
  do
    descriptor = open(path, flags | O_NOCTTY | O_CLOEXEC);
  while (descriptor < 0 && errno == EINTR);
  return descriptor;
}

/* Nobody else may read it until it has the old file's permissions. */
static int open_temporary(kt_file *self) {
  const place *at = &self->target;
  int descriptor = -1;
  for (int attempt = 0; attempt < MOST_NAMES; attempt++) {
    kt_format(self->temporary, sizeof self->temporary, "%.*s.%ld-%d.tmp",
              directory_length(at->path) + LONGEST_TEMPORARY_NAME, at->path, (long)getpid(),
              attempt);
    descriptor = open(self->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                      at->kind == REGULAR ? 0600 : 0666);
    if (descriptor >= 0 || (errno != EEXIST && errno != EINTR))
      break;
  }
  if (descriptor < 0)
    self->temporary[0] = '\0';
  return descriptor;
}

static kt_status open_file(kt_file *self, const char *path) {
  const place *at = &self->target;
  KT_TRY(find_writable(path, &self->target));
  kt_format(self->name, sizeof self->name, "%s", path);
  /* Opened anew, a descriptor would lose its position. */
  self->descriptor = at->kind == OWN_DESCRIPTOR ? fcntl(at->descriptor, F_DUPFD_CLOEXEC, 0)
                     : at->kind == SPECIAL      ? kt_open(at->path, O_WRONLY | O_APPEND)
                                                : open_temporary(self);
  if (self->descriptor < 0)
    return kt_io_error("write", path, errno);
  return at->kind == REGULAR ? kt_inherit_permissions(self->descriptor, at->path, &at->facts)
                             : KT_OK;
}

kt_status kt_file_create(const char *path, kt_file **file) {
  KT_OUTPUT(file);
  kt_file *self;
  KT_TRY(KT_NEW(self, 1));
  self->descriptor = -1;
  kt_status status = open_file(self, path);
  if (status == KT_OK)
    *file = self;
  else
    kt_file_free(self);
  return status;
}

kt_status kt_file_check(const char *path) {
  place at;
  KT_TRY(find_writable(path, &at));
  kt_file *file = NULL;
  kt_status status = is_stream(&at) ? KT_OK : kt_file_create(path, &file);
  kt_file_free(file);
  return status;
}

int kt_file_descriptor(const kt_file *file) { return file ? file->descriptor : -1; }

kt_status kt_file_write(kt_file *file, const void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    ssize_t written = write(file->descriptor, (const char *)bytes + done, size - done);
    if (written < 0 && errno == EAGAIN)
      poll(&(struct pollfd){file->descriptor, POLLOUT, 0}, 1, -1);
    else if (written < 0 && errno != EINTR)
      return kt_io_error("write", file->name, errno);
    done += (size_t)KT_MAX(written, 0);
  }
  return KT_OK;
}

/* Makes the rename durable. Some file systems cannot, which leaves the old file at worst. */
static void sync_directory(const char *path) {
  char name[PATH_MAX];
  directory_of(path, name);
  int directory = kt_open(name, O_RDONLY);
  if (directory >= 0) {
    fsync(directory);
    close(directory);
  }
}

/* It is complete, and may be all that there is of a long run. */
static kt_status keep_temporary(kt_file *file, int code) {
  char failure[KT_MESSAGE_SIZE];
  const char *name = file->temporary + directory_length(file->temporary);
  kt_io_error("replace", file->name + directory_length(file->name), code);
  kt_format(failure, sizeof failure, "%s", kt_error_message());
  kt_set_message("%s; the new contents are kept in %s", failure,
                 strlen(file->temporary) < KT_MESSAGE_SIZE - 32 ? file->temporary : name);
  file->temporary[0] = '\0';
  return KT_ERROR_IO;
}

kt_status kt_file_commit(kt_file *file) {
  KT_NOT_NULL(file);
  KT_REQUIRE(file->descriptor >= 0, "%.300s can be committed only once", file->name);
  bool replaces = file->temporary[0];
  int code;
  do
    code = replaces && fsync(file->descriptor) != 0 ? errno : 0;
  while (code == EINTR);
  if (close(file->descriptor) != 0 && code == 0 && errno != EINTR)
    code = errno;
  file->descriptor = -1;
  if (code != 0)
    return kt_io_error("write", file->name, code);
  if (replaces && rename(file->temporary, file->target.path) != 0)
    return keep_temporary(file, errno);
  file->temporary[0] = '\0';
  if (replaces)
    sync_directory(file->target.path);
  return KT_OK;
}

void kt_file_free(kt_file *file) {
  if (!file)
    return;
  if (file->descriptor >= 0)
    close(file->descriptor);
  if (file->temporary[0])
    unlink(file->temporary);
  kt_dealloc(file);
}
