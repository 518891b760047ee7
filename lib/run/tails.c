/* The calls that report decay exponents. */
#include "run/decay.h"
#include "support/environment.h"

#include <math.h>
#include <stdlib.h>

enum { TYPES = 8, LPRIMES = 6, LS = 5, REGIONS = 2 };

static kt_status tabulate(kt_run *run, kt_decay decay, double until, kt_result **table) {
  static const char *const mode_columns[] = {"l", "R", KT_TAIL_COLUMNS, NULL},
                           *const flux_columns[] = {"quantity", "R", KT_TAIL_COLUMNS, NULL};
  bool modes = decay.observed == KT_OBSERVE_MODES;
  size_t radii = decay.outputs.radius_count, rows = decay.outputs.l_count * radii;
  KT_TRY(kt_result_create(modes ? mode_columns : flux_columns, rows, true, table));
  KT_TRY(KT_NEW(decay.tails, rows));
  kt_status status = kt_decay_measure(run, &decay, 1, until, modes, *table);
  for (size_t i = 0; i < rows && status == KT_OK; i++) {
    int l = decay.outputs.l[i / radii];
    kt_result_add_tail(*table, (double[]){l, decay.outputs.radii[i % radii]}, 2, &decay.tails[i]);
    if (!modes)
      kt_result_label(*table, 0, l == KT_ENERGY ? "energy" : "angmom");
  }
  kt_dealloc(decay.tails);
  return status;
}

kt_status kt_run_tail(kt_run *run, double until, const int *l, size_t l_count, const double *radii,
                      size_t radius_count, kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  kt_outputs outputs = {radii, radius_count, l, l_count};
  KT_TRY(kt_run_begin(run, KT_CALL_TAIL, outputs));
  /* Without spin the modes do not mix, and the lowest is that of the data. */
  kt_data_modes excited = kt_data_modes_of(run->data);
  int lowest = run->background->spin == 0
                   ? excited.l_min
                   : abs(run->m) + !(run->m % 2 ? excited.odd : excited.even);
  if (l_count == 0)
    outputs = (kt_outputs){radii, radius_count, &lowest, 1};
  kt_result *table = NULL;
  kt_status status =
      tabulate(run, (kt_decay){KT_OBSERVE_MODES, &run->data, 1, outputs, NULL}, until, &table);
  return kt_run_end(run, table, status, result);
}

kt_status kt_run_flux_tail(kt_run *run, double until, const double *radii, size_t radius_count,
                           kt_result **result) {
  static const int quantities[] = {KT_ENERGY, KT_ANGMOM};
  KT_ENTER();
  KT_OUTPUT(result);
  KT_TRY(kt_run_begin(run, KT_CALL_FLUX_TAIL,
                      (kt_outputs){.radii = radii, .radius_count = radius_count}));
  kt_outputs outputs = {radii, radius_count, quantities, run->m == 0 ? 1 : 2};
  kt_result *table = NULL;
  kt_status status =
      tabulate(run, (kt_decay){KT_OBSERVE_DENSITIES, &run->data, 1, outputs, NULL}, until, &table);
  return kt_run_end(run, table, status, result);
}

/* All types and l' of one parity, which share their factorisations. Both are counted from |m|. */
typedef struct {
  size_t l_count;
  int l[LS];
  double radii[REGIONS];
  kt_data *data[TYPES * LPRIMES / 2];
  kt_tail tails[TYPES * LPRIMES / 2 * (LS + 1) / 2 * REGIONS];
} half_table;

static kt_status prepare_half(const kt_run *run, int first_type, size_t types, int parity,
                              half_table *half, kt_decay *decay) {
  int base = abs(run->m) + parity;
  size_t sets = types * LPRIMES / 2;
  for (int l = base; l < abs(run->m) + LS; l += 2)
    half->l[half->l_count++] = l;
  kt_status status = KT_OK;
  for (size_t set = 0; set < sets; set++)
    KT_THEN(status, kt_data_create(first_type + (int)set / (LPRIMES / 2),
                                   base + 2 * ((int)set % (LPRIMES / 2)), &half->data[set]));
  half->radii[0] = kt_decay_reference_radius(run);
  half->radii[1] = KT_SCRI;
  *decay = (kt_decay){KT_OBSERVE_MODES,
                      half->data,
                      sets,
                      {half->radii, REGIONS, half->l, half->l_count},
                      half->tails};
  return status;
}

static kt_status tabulate_tables(kt_run *run, double until, int type, kt_result **table) {
  static const char *const columns[] = {"type", "lprime", "l", "region", KT_TAIL_COLUMNS, NULL};
  int first_type = type == KT_AUTO ? 1 : type;
  size_t types = type == KT_AUTO ? TYPES : 1;
  half_table *halves;
  KT_TRY(kt_result_create(columns, types * LPRIMES / 2 * LS * REGIONS, true, table));
  KT_TRY(KT_NEW(halves, 2));
  kt_decay decays[2];
  kt_status status = KT_OK;
  for (int parity = 0; parity < 2; parity++)
    KT_THEN(status, prepare_half(run, first_type, types, parity, &halves[parity], &decays[parity]));
  KT_THEN(status, kt_decay_measure(run, decays, 2, until, false, *table));
  for (size_t set = 0; set < 2 * KT_LENGTH(halves->data); set++)
    kt_data_free(halves[set % 2].data[set / 2]);
  for (int i = 0; i < (int)types * LPRIMES && status == KT_OK; i++) {
    const half_table *half = &halves[i % 2];
    int own_type = first_type + i / LPRIMES, lprime = abs(run->m) + i % LPRIMES;
    for (size_t j = 0; j < half->l_count * REGIONS; j++) {
      int l = half->l[j / REGIONS];
      kt_result_add_tail(*table, (double[]){own_type, lprime, l, NAN}, 4,
                         &half->tails[(size_t)(i / 2) * half->l_count * REGIONS + j]);
      kt_result_label(*table, 3, j % REGIONS ? "scri" : "finite");
    }
  }
  if (status == KT_OK)
    kt_result_add_text(*table, "data", type == KT_AUTO ? "all" : KT_NUMBER(type));
  kt_dealloc(halves);
  return status;
}

kt_status kt_run_tables(kt_run *run, double until, int type, kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  if (type != KT_AUTO)
    KT_CHECK_INT("data type", type, 1, TYPES);
  KT_TRY(kt_run_begin(run, KT_CALL_TABLES, (kt_outputs){0}));
  kt_result *table = NULL;
  kt_status status = tabulate_tables(run, until, type, &table);
  return kt_run_end(run, table, status, result);
}
