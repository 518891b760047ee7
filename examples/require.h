/* The examples' error handling: say what went wrong, and stop. */
#ifndef EXAMPLES_REQUIRE_H
#define EXAMPLES_REQUIRE_H

#include <kerrtail/kerrtail.h>
#include <stdio.h>
#include <stdlib.h>

static inline void require(kt_status status) {
  if (status != KT_OK) {
    fprintf(stderr, "%s: %s\n", kt_status_name(status), kt_error_message());
    exit(EXIT_FAILURE);
  }
}

#endif
