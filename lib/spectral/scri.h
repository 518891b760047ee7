/* The time integral of a field with s < 0 at scri, from the field there at one time. */
#ifndef KT_SPECTRAL_SCRI_H
#define KT_SPECTRAL_SCRI_H

#include "spectral/operator.h"

/* What the integral and its slope in R are made of. The integral itself needs the first three. */
enum {
  KT_SCRI_PSI,
  KT_SCRI_PSI_T,
  KT_SCRI_PSI_R,
  KT_SCRI_INTEGRAL,
  KT_SCRI_PSI_TR,
  KT_SCRI_PSI_RR,
  KT_SCRI_INPUTS
};

enum { KT_SCRI_WINDOW = 2 * KT_MAX_BAND + 1 };

/* For one mode: the weights of each input in the modes around it. */
typedef struct {
  cbig value[KT_SCRI_INTEGRAL][KT_SCRI_WINDOW], slope[KT_SCRI_INPUTS][KT_SCRI_WINDOW];
} kt_scri_rule;

/* One rule for each mode, for M = 1. */
void kt_operator_scri_rules(const kt_operator *op, kt_scri_rule *rules);

#endif
