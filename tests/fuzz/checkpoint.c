/* libFuzzer target for both checkpoint readers. The file's frame is mended, unless the input's size
 * is odd, so that mutations reach past the checksum. */
#include <kerrtail/kerrtail.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { HEADER = 32, TRAILER = 8, LARGEST = 1 << 16 };

static void put_word(uint8_t *bytes, uint64_t value) {
  for (int i = 0; i < 8; i++)
    bytes[i] = (uint8_t)(value >> 8 * i);
}

static int stop(int pass, double fraction, void *user) {
  (void)pass, (void)fraction, (void)user;
  return 1;
}

static void read_as_stepper(const char *path) {
  kt_checkpoint *checkpoint;
  kt_stepper *stepper;
  if (kt_checkpoint_load(path, &checkpoint) != KT_OK)
    return;
  kt_checkpoint_stepper(checkpoint, &stepper);
  kt_stepper_step(stepper);
  kt_stepper_free(stepper);
  kt_checkpoint_free(checkpoint);
}

/* The case is that of data/version1/run-balance.ckpt. */
static void read_as_run(const char *path) {
  kt_run *run;
  kt_result *result = NULL;
  kt_run_create(1, 0.5, 1, &run);
  kt_run_set_paper_data(run, 4, 1);
  kt_run_set_cells(run, 16);
  kt_run_set_modes(run, 2);
  kt_run_set_progress(run, stop, NULL);
  if (kt_run_resume(run, path) == KT_OK)
    kt_run_balance(run, (double[]){1, 2, 30}, 3, &result);
  kt_result_free(result);
  kt_run_free(run);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static uint8_t bytes[LARGEST];
  static FILE *file;
  if (size > LARGEST)
    return 0;
  memcpy(bytes, data, size);
  if (size >= HEADER + TRAILER && size % 2 == 0) {
    put_word(bytes + HEADER - 8, size - HEADER - TRAILER);
    put_word(bytes + size - TRAILER, crc32_z(0, bytes, size - TRAILER));
  }
  file = file ? file : tmpfile();
  if (!file || ftruncate(fileno(file), 0) != 0 ||
      pwrite(fileno(file), bytes, size, 0) != (ssize_t)size)
    abort();
  char path[32];
  snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
  read_as_stepper(path);
  read_as_run(path);
  return 0;
}
