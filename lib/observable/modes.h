/* The modes of the field, which several observables record and report. */
#ifndef KT_OBSERVABLE_MODES_H
#define KT_OBSERVABLE_MODES_H

#include "verify/convergence.h"

#define KT_MODE_COLUMNS "T", "R", "l", "re", "im", "lpi"

/* The second records r (h_+ - i h_x) at scri. */
extern const kt_meter kt_mode_meter, kt_strain_meter;

/* A fixed mode set is reported whole. Otherwise a waveform reaches 2 above the data's l, and has
 * at least the three lowest. The outputs then point to `l`. */
kt_status kt_choose_usual_modes(kt_problem *problem, int l[KT_MAX_MODES], kt_outputs *outputs);

/* Of one row; NaN if there is no check. */
double kt_mode_error(const kt_convergence *self, const kt_pair *pair, size_t time, size_t radius,
                     int l);

/* Appends a row whose "re" and "im", at `first`, are a sample times this power of the mass. */
void kt_add_sample(const kt_pass *pass, const kt_mode_sample *sample, int power, double *row,
                   size_t first, kt_result *table);

/* Appends KT_MODE_COLUMNS, and `error` if the table has a column for it. */
void kt_add_mode(const kt_pair *pair, size_t time, size_t radius, int l, double error,
                 kt_result *table);

/* Makes the part "history", with a pass's rows from the time `start`. */
kt_status kt_add_history(const kt_pair *pair, kt_outputs outputs, double start, kt_result *table);

#endif
