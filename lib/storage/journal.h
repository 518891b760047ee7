/* What a run has computed so far. Its checkpoint is this, and resuming replays it. */
#ifndef KT_STORAGE_JOURNAL_H
#define KT_STORAGE_JOURNAL_H

#include "storage/archive.h"

/* What identifies a call. A resumed journal serves only a call that agrees in all of these. */
enum {
  KT_CASE_CALL,
  KT_CASE_MASS,
  KT_CASE_SPIN,
  KT_CASE_M,
  KT_CASE_DATA,
  KT_CASE_OUTPUTS,
  KT_CASE_METHOD,
  KT_CASE_PRECISION,
  KT_CASE_TOLERANCE,
  KT_CASE_CELLS,
  KT_CASE_MODES,
  KT_CASE_NODES,
  KT_CASE_STEP,
  KT_CASE_STAGES,
  KT_CASE_PER_OCTAVE,
  KT_CASE_DISSIPATION,
  KT_CASE_SLICES,
  KT_CASE_SIZE
};

/* The settings that a pass ran with. */
enum {
  KT_USED_PRECISION,
  KT_USED_MODES,
  KT_USED_CELLS,
  KT_USED_NODES,
  KT_USED_INNER_EDGE,
  KT_USED_STEP,
  KT_USED_STAGES,
  KT_USED_PER_OCTAVE,
  KT_USED_DISSIPATION,
  KT_USED_ISA,
  KT_USED_BURST,
  KT_USED_SIZE
};

enum { KT_KEY_SIZE = 12 };

/* One evolution and its outputs. */
typedef struct kt_record {
  struct kt_record *next;
  double key[KT_KEY_SIZE], used[KT_USED_SIZE];
  size_t width, count, done; /* Numbers for each time; times wanted; times reached. */
  double *times, *rows;
  size_t slice_size;
  double *slices;
  kt_archive stepper; /* Empty unless the evolution may be continued. */
} kt_record;

typedef struct {
  double identity[KT_CASE_SIZE];
  char *note;
  kt_record *records;
  bool resumed; /* Read from a file, and not yet used up. */
} kt_journal;

/* Appends a record with no times done. */
kt_status kt_journal_add(kt_journal *journal, const double key[KT_KEY_SIZE], size_t width,
                         size_t count, size_t slice_size, kt_record **record);
kt_record *kt_journal_find(const kt_journal *journal, const double key[KT_KEY_SIZE]);
void kt_journal_remove(kt_journal *journal, kt_record *record);

/* Drops the records, and keeps the note. */
void kt_journal_clear(kt_journal *journal);

/* Starts a call. Records of another call are dropped, unless they come from a file. */
kt_status kt_journal_open(kt_journal *journal, const double identity[KT_CASE_SIZE]);

kt_status kt_journal_save(const kt_journal *journal, const char *path);

/* A failure leaves the journal as it was. */
kt_status kt_journal_load(kt_journal *journal, const char *path);

#endif
