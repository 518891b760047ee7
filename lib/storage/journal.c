#include "storage/journal.h"

#include <kerrtail/run.h>
#include <string.h>

/* Keys, cases and samples are structs of doubles alone, and are stored as such. */
#define REALS(type) (sizeof(type) / sizeof(double))

enum { SETTINGS_REALS = 11, CASE_REALS = offsetof(kt_case, spin_weight) / sizeof(double) };

static void free_record(kt_record *record) {
  kt_dealloc(record->times);
  kt_dealloc(record->rows.bytes);
  kt_dealloc(record->slices);
  kt_archive_free(&record->stepper);
  kt_dealloc(record);
}

kt_status kt_journal_add(kt_journal *journal, const kt_record_key *key, size_t row_bytes,
                         size_t count, size_t slice_count, kt_record **record) {
  kt_record *self, **link = &journal->records;
  KT_TRY(KT_NEW(self, 1));
  *self =
      (kt_record){.key = *key, .row_bytes = row_bytes, .count = count, .slice_count = slice_count};
  if (KT_NEW(self->rows.bytes, kt_product(row_bytes, count)) != KT_OK ||
      KT_NEW(self->times, count) != KT_OK || KT_NEW(self->slices, slice_count) != KT_OK) {
    free_record(self);
    return KT_ERROR_MEMORY;
  }
  while (*link)
    link = &(*link)->next;
  *record = *link = self;
  return KT_OK;
}

/* `reported` follows from the rest, wherever it matters to the rows. */
static bool same_key(const kt_record_key *a, const kt_record_key *b) {
  return a->observed == b->observed && a->data == b->data && a->radii == b->radii &&
         a->modes == b->modes && a->precision == b->precision && a->is_check == b->is_check &&
         a->digits == b->digits && a->from == b->from && a->until == b->until &&
         a->edition == b->edition && a->slice_times == b->slice_times;
}

kt_record *kt_journal_find(const kt_journal *journal, const kt_record_key *key) {
  kt_record *record = journal->records;
  while (record && !same_key(&record->key, key))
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

static kt_status check_same_case(const kt_case *own, const kt_case *saved) {
  const struct {
    const char *name;
    double own, saved;
    bool coded; /* The number would mean nothing to the caller. */
  } facts[] = {{"measurement", own->call, saved->call, true},
               {"mass", own->mass, saved->mass, false},
               {"spin", own->spin, saved->spin, false},
               {"m", own->m, saved->m, false},
               {"spin weight", own->spin_weight, saved->spin_weight, false},
               {"initial data or source", own->data, saved->data, true},
               {"radii, modes or floor, or its derivative", own->outputs, saved->outputs, true},
               {"method", own->method, saved->method, true},
               {"precision", own->precision, saved->precision, true},
               {"tolerance", own->tolerance, saved->tolerance, false},
               {"cells", own->cells, saved->cells, false},
               {"modes", own->modes, saved->modes, false},
               {"nodes", own->nodes, saved->nodes, false},
               {"step", own->step, saved->step, false},
               {"stages", own->stages, saved->stages, false},
               {"steps per octave", own->per_octave, saved->per_octave, false},
               {"dissipation", own->dissipation, saved->dissipation, false},
               {"slices", own->slices, saved->slices, false}};
  for (size_t i = 0; i < KT_LENGTH(facts); i++) {
    if (facts[i].own == facts[i].saved)
      continue;
    if (facts[i].coded)
      return KT_FAIL_OF("checkpoint", KT_ERROR_MISMATCH,
                        "the checkpoint differs from this run in its %s", facts[i].name);
    return KT_FAIL_OF(facts[i].name, KT_ERROR_MISMATCH, "%s = %s differs from the checkpoint's %s",
                      facts[i].name, KT_NUMBER(facts[i].own), KT_NUMBER(facts[i].saved));
  }
  return KT_OK;
}

kt_status kt_journal_open(kt_journal *journal, const kt_case *identity) {
  kt_status status = check_same_case(identity, &journal->identity);
  if (status != KT_OK && journal->resumed)
    return status;
  if (status != KT_OK)
    kt_journal_clear(journal);
  journal->identity = *identity;
  journal->redone = false;
  for (kt_record *record = journal->records, *next; record; record = next) {
    next = record->next;
    /* Release 1.0 planned elements in a way that is gone. */
    if (record->key.digits != 0 && record->key.edition < KT_FIRST_EDITION_KEY) {
      kt_journal_remove(journal, record);
      journal->redone = true;
    }
  }
  return KT_OK;
}

void kt_journal_close(kt_journal *journal) {
  for (const kt_record *record = journal->records; record; record = record->next)
    journal->redone |= record->from_file;
  kt_journal_clear(journal);
}

static void put_record(const kt_record *record, kt_archive *archive) {
  const kt_settings *own = &record->settings;
  const double settings[SETTINGS_REALS] = {
      own->precision, own->modes,      own->cells,       own->nodes, own->inner_edge, own->step,
      own->stages,    own->per_octave, own->dissipation, own->isa,   own->burst};
  size_t width = record->row_bytes / sizeof(double),
         slice_reals = record->slice_count * REALS(kt_slice_sample);
  kt_put_reals(archive, &record->key, REALS(kt_record_key));
  kt_put_int(archive, (long long)width);
  kt_put_int(archive, (long long)record->done);
  kt_put_int(archive, (long long)slice_reals);
  kt_put_reals(archive, settings, SETTINGS_REALS);
  kt_put_reals(archive, record->times, record->done);
  kt_put_reals(archive, record->rows.bytes, record->done * width);
  kt_put_reals(archive, record->slices, slice_reals);
  archive->version = KT_MAX(archive->version, record->stepper.version);
  kt_put_bytes(archive, record->stepper.bytes, record->stepper.size);
}

kt_status kt_journal_save(const kt_journal *journal, const char *path) {
  kt_archive archive = {0};
  long long count = 0;
  for (const kt_record *record = journal->records; record; record = record->next)
    count += kt_record_has_started(record);
  kt_put_bytes(&archive, journal->note, journal->note ? strlen(journal->note) : 0);
  kt_put_reals(&archive, &journal->identity, CASE_REALS);
  kt_put_int(&archive, count);
  for (const kt_record *record = journal->records; record; record = record->next)
    if (kt_record_has_started(record))
      put_record(record, &archive);
  if (journal->identity.spin_weight != 0) {
    archive.version = KT_VERSION_WITH_SPIN_WEIGHT;
    kt_put_real(&archive, journal->identity.spin_weight);
  }
  kt_status status = kt_archive_save(&archive, KT_FILE_RUN, path);
  kt_archive_free(&archive);
  return status;
}

static int get_whole(kt_archive *archive, int low, int high) {
  double value = kt_get_real(archive);
  archive->failed |= value < low || value > high;
  return archive->failed ? low : (int)value;
}

static void get_settings(kt_archive *archive, kt_settings *settings) {
  settings->precision = (kt_precision)get_whole(archive, KT_PRECISION_DOUBLE, KT_PRECISION_QUAD);
  settings->modes = get_whole(archive, 1, KT_MAX_MODES);
  settings->cells = get_whole(archive, 1, KT_MAX_CELLS);
  settings->nodes = get_whole(archive, 0, KT_MAX_NODES);
  settings->inner_edge = kt_get_real(archive);
  settings->step = kt_get_real(archive);
  settings->stages = get_whole(archive, 0, KT_MAX_STAGES);
  settings->per_octave = get_whole(archive, 0, KT_MOST_PER_OCTAVE);
  settings->dissipation = kt_get_real(archive);
  settings->isa = (kt_isa)get_whole(archive, KT_ISA_BASELINE, KT_ISA_AVX512);
  settings->burst = kt_get_real(archive);
}

static kt_status get_record(kt_archive *archive, kt_journal *journal) {
  kt_record_key key;
  kt_get_reals(archive, &key, REALS(kt_record_key));
  size_t width = (size_t)kt_get_int(archive, 1, 1LL << 40), done = kt_get_count(archive, width + 1),
         slices = kt_get_count(archive, 1) / REALS(kt_slice_sample), size;
  KT_TRY(kt_archive_check(archive));
  kt_record *record;
  KT_TRY(kt_journal_add(journal, &key, width * sizeof(double), done, slices, &record));
  record->done = done;
  record->from_file = true;
  get_settings(archive, &record->settings);
  kt_get_reals(archive, record->times, done);
  kt_get_reals(archive, record->rows.bytes, done * width);
  kt_get_reals(archive, record->slices, slices * REALS(kt_slice_sample));
  const void *bytes = kt_get_bytes(archive, &size);
  KT_TRY(KT_NEW(record->stepper.bytes, size));
  memcpy(record->stepper.bytes, bytes, size);
  record->stepper.version = archive->version;
  record->stepper.size = record->stepper.capacity = size;
  KT_TRY(kt_archive_check(archive));
  return kt_check_increasing("times", record->times, done);
}

static kt_status get_journal(kt_archive *archive, kt_journal *journal) {
  size_t size;
  const void *note = kt_get_bytes(archive, &size);
  KT_TRY(KT_NEW(journal->note, size + 1));
  memcpy(journal->note, note, size);
  kt_get_reals(archive, &journal->identity, CASE_REALS);
  for (size_t count = kt_get_count(archive, REALS(kt_record_key) + SETTINGS_REALS); count > 0;
       count--)
    KT_TRY(get_record(archive, journal));
  if (archive->version >= KT_VERSION_WITH_SPIN_WEIGHT && kt_archive_words_left(archive) > 0)
    journal->identity.spin_weight = get_whole(archive, -KT_MAX_SPIN_WEIGHT, KT_MAX_SPIN_WEIGHT);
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
