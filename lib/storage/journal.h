/* What a run has computed so far. Its checkpoint is this, and resuming replays it. */
#ifndef KT_STORAGE_JOURNAL_H
#define KT_STORAGE_JOURNAL_H

#include "storage/record.h"

/* What identifies a call. A resumed journal serves only a call that agrees in all of it. */
typedef struct {
  double call, mass, spin, m;
  double data, outputs; /* Checksums. */
  double method, precision, tolerance, cells, modes, nodes, step, stages, per_octave, dissipation,
      slices;
  double spin_weight; /* Stored apart, and only if it is not 0. */
} kt_case;

typedef struct {
  kt_case identity;
  char *note;
  kt_record *records;
  bool resumed; /* Read from a file, and not yet used up. */
  bool redone;  /* Some of the work in that file has been of no use. */
} kt_journal;

/* Appends a record with no times done. */
kt_status kt_journal_add(kt_journal *journal, const kt_record_key *key, size_t row_bytes,
                         size_t count, size_t slice_count, kt_record **record);
kt_record *kt_journal_find(const kt_journal *journal, const kt_record_key *key);
void kt_journal_remove(kt_journal *journal, kt_record *record);

/* Drops the records, and keeps the note. */
void kt_journal_clear(kt_journal *journal);

/* Starts a call. Records of another call are dropped, unless they come from a file. */
kt_status kt_journal_open(kt_journal *journal, const kt_case *identity);

/* Ends a call that has all its results. */
void kt_journal_close(kt_journal *journal);

kt_status kt_journal_save(const kt_journal *journal, const char *path);

/* A failure leaves the journal as it was. */
kt_status kt_journal_load(kt_journal *journal, const char *path);

#endif
