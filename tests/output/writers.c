/* Results as CSV and HDF5. */
#include "run/runs.h"

#include <pthread.h>
#include <unistd.h>

typedef struct {
  char text[1 << 18];
  size_t size;
} contents;

static int collect(const char *bytes, size_t count, void *user) {
  contents *all = user;
  if (all->size + count >= sizeof all->text)
    return 1;
  memcpy(all->text + all->size, bytes, count);
  all->text[all->size += count] = '\0';
  return 0;
}

static const char *csv_of(const kt_result *result, const char *notes) {
  static contents all;
  all.size = 0;
  OK(kt_result_stream(result, KT_OUTPUT_CSV, notes, collect, &all));
  return all.text;
}

static const char *file_text(const char *name) {
  static char text[1 << 16];
  FILE *file = fopen(scratch_path(name), "r");
  text[fread(text, 1, sizeof text - 1, file)] = '\0';
  fclose(file);
  return text;
}

static kt_result *waveform(const double *radii, size_t count) {
  return evolve(RUN(.spin = 0.5, .type = 4, .cells = 16, .modes = 2), LIST(0, 1), -1, radii, count);
}

#define HOLDS(text, words) ck_assert_msg(strstr(text, words), "no \"%s\" in %.3000s", words, text)

TEST(csv_has_the_settings_and_names_its_radii) {
  kt_run *run = RUN(.spin = 0.5, .type = 4, .cells = 16, .modes = 2);
  double R;
  OK(kt_run_place(run, "r=20", &R));
  kt_result *wave = evolve(run, LIST(0, 1), -1, LIST(HORIZON, 0.6, R, KT_SCRI));
  OK(kt_result_write(wave, scratch_path("wave.csv")));
  const char *text = file_text("wave.csv");
  ck_assert_str_eq(text, csv_of(wave, NULL));
  HOLDS(text, " evolve\n# version = ");
  HOLDS(text, "# spin = 0.5\n");
  HOLDS(text, "\nT,R,l,re,im,lpi\n0,horizon,0,");
  for (const char **start = (const char *[]){"\n1,0.6,2,", "\n1,r=20,0,", "\n1,scri,2,", NULL};
       *start; start++)
    HOLDS(text, *start);
  kt_result_free(wave);
}

TEST(notes_join_the_settings_and_may_name_one_radius_twice) {
  kt_result *wave = waveform(LIST(KT_SCRI, KT_SCRI));
  const char *text = csv_of(wave, "job=a b\r\nat = 1, scri\n");
  HOLDS(text, "# job = a b\n# at = 1, scri\nT,");
  HOLDS(text, "\n1,1,2,");
  HOLDS(text, "\n1,scri,0,");
  static const char *const bad[][2] = {{"a job", "name = value"},
                                       {"spin = 2", "\"spin\""},
                                       {"a = 1\na = 2", "already"},
                                       {"at = skri", "skri"}};
  for (int i = 0; i < LENGTH(bad); i++)
    REFUSED(kt_result_stream(wave, KT_OUTPUT_CSV, bad[i][0], collect, NULL), bad[i][1]);
  kt_result_free(wave);
}

TEST(a_missed_tolerance_stays_with_the_result) {
  kt_run *run = RUN(.type = 4, .modes = 1);
  kt_result *wave, *rows;
  OK(kt_run_set_nodes(run, 6));
  FAILS(kt_run_evolve(run, LIST(8), LIST(KT_SCRI), &wave), KT_ERROR_ACCURACY, "tolerance");
  ck_assert_str_eq(kt_result_warning(wave), kt_error_message());
  OK(kt_result_select(wave, 0, 0, "scri", &rows));
  HOLDS(csv_of(rows, NULL), "\n# warning = ");
  HOLDS(csv_of(rows, NULL), kt_result_warning(wave));
  kt_result_free(rows);
  kt_result_free(wave);
  kt_run_free(run);
}

TEST(a_part_is_written_with_the_settings_of_its_result) {
  kt_result *fits = tail(RUN(.type = 4, .cells = 32, .modes = 1), 20, 0, LIST(KT_SCRI));
  HOLDS(csv_of(fits, NULL), "\n0,scri,");
  const char *text = csv_of(kt_result_part(fits, "history"), NULL);
  HOLDS(text, "# cells = 32\n");
  HOLDS(text, "\n20,scri,0,");
  kt_result_free(fits);
}

TEST(failures_to_write_are_reported) {
  static contents full = {.size = sizeof full.text};
  kt_result *wave = waveform(LIST(KT_SCRI));
  FAILS(kt_result_write(wave, "/dev/full"), KT_ERROR_IO, "No space");
  FAILS(kt_result_write(wave, scratch_path("missing/wave.csv")), KT_ERROR_IO, "No such");
  FAILS(kt_output_check(scratch_path("missing/wave.csv")), KT_ERROR_IO, "No such");
  FAILS(kt_result_stream(wave, KT_OUTPUT_CSV, NULL, collect, &full), KT_ERROR_CALLBACK, "callback");
  kt_result_free(wave);
}

#ifdef WITH_HDF5
static contents images[2];

static void *write_image(void *image) {
  kt_result *wave = waveform(LIST(KT_SCRI));
  OK(kt_result_stream(wave, KT_OUTPUT_HDF5, "job = 1", collect, image));
  kt_result_free(wave);
  return NULL;
}

TEST(threads_write_equal_hdf5_files) {
  pthread_t other;
  OK(kt_output_check(scratch_path("wave.h5")));
  ck_assert_int_eq(pthread_create(&other, NULL, write_image, images), 0);
  write_image(images + 1);
  pthread_join(other, NULL);
  ck_assert_mem_eq(images[0].text, "\211HDF", 4);
  ck_assert(memcmp(images[0].text, images[1].text, sizeof images->text) == 0);
  ck_assert_int_ne(access(scratch_path("wave.h5"), F_OK), 0);
}
#else
TEST(hdf5_is_refused_by_name_and_leaves_no_file) {
  kt_result *wave = waveform(LIST(KT_SCRI));
  FAILS(kt_output_check(scratch_path("wave.h5")), KT_ERROR_UNAVAILABLE, "lacks HDF5");
  FAILS(kt_result_write(wave, scratch_path("wave.hdf5")), KT_ERROR_UNAVAILABLE, "lacks HDF5");
  ck_assert_int_ne(access(scratch_path("wave.hdf5"), F_OK), 0);
  kt_result_free(wave);
}
#endif
