/* libFuzzer target for the reader of data files and series. */
#include <kerrtail/kerrtail.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Whatever is wrong with a file, the reader must blame the file. */
static void expect_verdict(kt_status status) {
  if (status != KT_OK && status != KT_ERROR_FORMAT)
    abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  static FILE *file;
  file = file ? file : tmpfile();
  if (!file || ftruncate(fileno(file), 0) != 0 ||
      pwrite(fileno(file), bytes, size, 0) != (ssize_t)size)
    abort();
  char path[32];
  snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
  kt_data *data;
  kt_signal *signal;
  expect_verdict(kt_data_create_from_file(0, path, &data));
  expect_verdict(kt_signal_create_from_file(path, &signal));
  kt_data_free(data);
  kt_signal_free(signal);
  return 0;
}
