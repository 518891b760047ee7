/* Completes a request from its run: its drives, its tolerance and its times. */
#ifndef KT_RUN_PREPARE_H
#define KT_RUN_PREPARE_H

#include "run/observable.h"

/* A request, with all that it points to. It must not move once its drives are declared. */
typedef struct {
  kt_request request;
  kt_equation equation;
  kt_drives drives;
  kt_given_data given;
  double *times; /* The caller's less the epoch, or NULL. */
} kt_prepared;

/* `request` has the arguments alone. The caller frees what is prepared, after a failure too. */
kt_status kt_declare(const kt_run *run, bool with_data, kt_request request, int m,
                     kt_prepared *prepared);

/* Refuses what cannot be measured, and readies the drives. */
kt_status kt_prepare(const kt_observable *observable, kt_prepared *prepared);

void kt_prepared_free(kt_prepared *prepared);

#endif
