/* Streams that wait for a descriptor which does not block. Those of stdio lose what it refuses. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for fopencookie. */
#endif
#include "command.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
  int descriptor;
  const volatile sig_atomic_t *stop;
} destination;

static bool waits(const destination *to) {
  return errno == EAGAIN && poll(&(struct pollfd){to->descriptor, POLLOUT, 0}, 1, -1) >= 0;
}

/* An interruption is a failure: the only signals that are caught are those that end the command. */
static ssize_t write_all(void *cookie, const char *bytes, size_t size) {
  const destination *to = cookie;
  size_t done = 0;
  while (done < size && !(to->stop && *to->stop)) {
    ssize_t written = write(to->descriptor, bytes + done, size - done);
    if (written < 0 && !waits(to))
      break;
    done += written > 0 ? (size_t)written : 0;
  }
  return (ssize_t)done;
}

static int release(void *cookie) {
  free(cookie);
  return 0;
}

FILE *open_stream(int descriptor, const volatile sig_atomic_t *stop) {
  destination *to = malloc(sizeof *to);
  if (!to)
    return NULL;
  *to = (destination){descriptor, stop};
  FILE *stream =
      fopencookie(to, "w", (cookie_io_functions_t){.write = write_all, .close = release});
  if (!stream)
    free(to);
  return stream;
}

FILE *messages(void) {
  static FILE *stream;
  if (!stream && (stream = open_stream(STDERR_FILENO, NULL)))
    setvbuf(stream, NULL, _IONBF, 0);
  return stream ? stream : stderr;
}
