#include "storage/journal.h"

#include <kerrtail/run.h>
#include <string.h>

static void free_record(kt_record *record) {
  kt_dealloc(record->times);
  kt_dealloc(record->rows);
  kt_dealloc(record->slices);
  kt_archive_free(&record->stepper);
  kt_dealloc(record);
}

kt_status kt_journal_add(kt_journal *journal, const double key[KT_KEY_SIZE], size_t width,
                         size_t count, size_t slice_size, kt_record **record) {
  kt_record *self, **link = &journal->records;
  KT_TRY(KT_NEW(self, 1));
  *self = (kt_record){.width = width, .count = count, .slice_size = slice_size};
  memcpy(self->key, key, sizeof self->key);
  if (KT_NEW(self->rows, kt_product(width, count)) != KT_OK ||
      KT_NEW(self->times, count) != KT_OK || KT_NEW(self->slices, slice_size) != KT_OK) {
    free_record(self);
    return KT_ERROR_MEMORY;
  }
  while (*link)
    link = &(*link)->next;
  *record = *link = self;
  return KT_OK;
}

/* The first index at which they differ, or `count`. */
static size_t agreement(const double *a, const double *b, size_t count) {
  size_t i = 0;
  while (i < count && a[i] == b[i])
    i++;
  return i;
}

kt_record *kt_journal_find(const kt_journal *journal, const double key[KT_KEY_SIZE]) {
  kt_record *record = journal->records;
  while (record && agreement(record->key, key, KT_KEY_SIZE) < KT_KEY_SIZE)
    record = record->next;
  return record;
}

void kt_journal_remove(kt_journal *journal, kt_record *record) {
  kt_record **link = &journal->records;
  while (*link != record)
    link = &(*link)->next;
  *link = record->next;
  free_record(record);
}

void kt_journal_clear(kt_journal *journal) {
  while (journal->records)
    kt_journal_remove(journal, journal->records);
  journal->resumed = false;
}

kt_status kt_journal_open(kt_journal *journal, const double identity[KT_CASE_SIZE]) {
  static const char *const names[KT_CASE_SIZE] = {
      "measurement",    "mass",   "spin",      "m",         "initial data",
      "radii or modes", "method", "precision", "tolerance", "cells",
      "modes",          "nodes",  "step",      "stages",    "steps per octave",
      "dissipation",    "slices"};
  size_t i = agreement(journal->identity, identity, KT_CASE_SIZE);
  if (i < KT_CASE_SIZE && journal->resumed) {
    bool coded = i == KT_CASE_CALL || (i >= KT_CASE_DATA && i <= KT_CASE_PRECISION);
    if (coded)
      return KT_FAIL(KT_ERROR_MISMATCH, "the checkpoint differs from this run in its %s", names[i]);
    return KT_FAIL(KT_ERROR_MISMATCH, "%s = %s differs from the checkpoint's %s", names[i],
                   KT_NUMBER(identity[i]), KT_NUMBER(journal->identity[i]));
  }
  if (i < KT_CASE_SIZE)
    kt_journal_clear(journal);
  memcpy(journal->identity, identity, sizeof journal->identity);
  return KT_OK;
}

kt_status kt_journal_save(const kt_journal *journal, const char *path) {
  kt_archive archive = {0};
  long long count = 0;
  for (const kt_record *record = journal->records; record; record = record->next)
    count++;
  kt_put_bytes(&archive, journal->note, journal->note ? strlen(journal->note) : 0);
  kt_put_reals(&archive, journal->identity, KT_CASE_SIZE);
  kt_put_int(&archive, count);
  for (const kt_record *record = journal->records; record; record = record->next) {
    kt_put_reals(&archive, record->key, KT_KEY_SIZE);
    kt_put_int(&archive, (long long)record->width);
    kt_put_int(&archive, (long long)record->done);
    kt_put_int(&archive, (long long)record->slice_size);
    kt_put_reals(&archive, record->used, KT_USED_SIZE);
    kt_put_reals(&archive, record->times, record->done);
    kt_put_reals(&archive, record->rows, record->done * record->width);
    kt_put_reals(&archive, record->slices, record->slice_size);
    kt_put_bytes(&archive, record->stepper.bytes, record->stepper.size);
  }
  kt_status status = kt_archive_save(&archive, KT_FILE_RUN, path);
  kt_archive_free(&archive);
  return status;
}

static kt_status get_record(kt_archive *archive, kt_journal *journal) {
  double key[KT_KEY_SIZE];
  kt_get_reals(archive, key, KT_KEY_SIZE);
  size_t width = (size_t)kt_get_int(archive, 1, 1LL << 40), done = kt_get_count(archive, width + 1),
         slice_size = kt_get_count(archive, 1), size;
  KT_TRY(kt_archive_check(archive));
  kt_record *record;
  KT_TRY(kt_journal_add(journal, key, width, done, slice_size, &record));
  record->done = done;
  kt_get_reals(archive, record->used, KT_USED_SIZE);
  kt_get_reals(archive, record->times, done);
  kt_get_reals(archive, record->rows, done * width);
  kt_get_reals(archive, record->slices, slice_size);
  const void *bytes = kt_get_bytes(archive, &size);
  KT_TRY(KT_NEW(record->stepper.bytes, size));
  memcpy(record->stepper.bytes, bytes, size);
  record->stepper.size = record->stepper.capacity = size;
  KT_TRY(kt_check_all_finite("settings", record->used, KT_USED_SIZE));
  KT_TRY(kt_check_real("precision", record->used[KT_USED_PRECISION], KT_PRECISION_DOUBLE,
                       KT_PRECISION_QUAD));
  KT_TRY(kt_check_real("isa", record->used[KT_USED_ISA], KT_ISA_BASELINE, KT_ISA_AVX512));
  return kt_check_increasing("times", record->times, done);
}

static kt_status get_journal(kt_archive *archive, kt_journal *journal) {
  size_t size;
  const void *note = kt_get_bytes(archive, &size);
  KT_TRY(KT_NEW(journal->note, size + 1));
  memcpy(journal->note, note, size);
  kt_get_reals(archive, journal->identity, KT_CASE_SIZE);
  for (size_t count = kt_get_count(archive, KT_KEY_SIZE + KT_USED_SIZE); count > 0; count--)
    KT_TRY(get_record(archive, journal));
  return KT_OK;
}

kt_status kt_journal_load(kt_journal *journal, const char *path) {
  kt_archive archive = {0};
  kt_journal other = {.resumed = true};
  kt_status status = kt_archive_load(path, KT_FILE_RUN, &archive);
  KT_THEN(status, kt_archive_conclude(&archive, path, get_journal(&archive, &other)));
  if (status == KT_OK) {
    kt_journal fresh = other;
    other = *journal;
    *journal = fresh;
  }
  kt_journal_clear(&other);
  kt_dealloc(other.note);
  kt_archive_free(&archive);
  return status;
}
