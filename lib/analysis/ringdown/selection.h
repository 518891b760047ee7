/* Decides which terms of a fit are modes of the signal, and which only stand in for the rest. */
#ifndef KT_ANALYSIS_RINGDOWN_SELECTION_H
#define KT_ANALYSIS_RINGDOWN_SELECTION_H

#include "analysis/ringdown/uncertainty.h"

typedef enum {
  KT_TERM_LISTED,
  KT_TERM_INCLUDED,    /* In a listed term, as its mirror or as the other of a blend. */
  KT_TERM_MONOTONIC,   /* It does not oscillate. */
  KT_TERM_UNSTEADY,    /* Its error is too large for it to be told from others. */
  KT_TERM_UNCONFIRMED, /* The same, because of the second resolution. */
  KT_TERM_SLIPPING,    /* The same, because of a gap. */
  KT_TERM_SAMPLING,    /* It may be due to where the samples are. */
  KT_TERM_KINDS
} kt_term_kind;

/* Gives the kind of each term. Two that cannot be told apart become one estimate. */
void kt_select_terms(const kt_projection *fit, kt_estimate *estimates, kt_term_kind *kinds);

#endif
