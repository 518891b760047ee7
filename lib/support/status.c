#include <kerrtail/status.h>

#define TEXT(x) #x
#define DOTTED(major, minor, patch) TEXT(major) "." TEXT(minor) "." TEXT(patch)

const char *kt_status_name(kt_status status) {
  static const char *const names[] = {"KT_OK",
                                      "KT_ERROR_ARGUMENT",
                                      "KT_ERROR_MISMATCH",
                                      "KT_ERROR_MEMORY",
                                      "KT_ERROR_UNAVAILABLE",
                                      "KT_ERROR_CALLBACK",
                                      "KT_ERROR_DIVERGED",
                                      "KT_ERROR_IO",
                                      "KT_ERROR_FORMAT",
                                      "KT_ERROR_ACCURACY",
                                      "KT_STOPPED"};
  return (size_t)status < sizeof names / sizeof *names ? names[status] : "unknown status";
}

const char *kt_version(void) {
  return DOTTED(KT_VERSION_MAJOR, KT_VERSION_MINOR, KT_VERSION_PATCH);
}

int kt_version_number(void) {
  return 10000 * KT_VERSION_MAJOR + 100 * KT_VERSION_MINOR + KT_VERSION_PATCH;
}
