/* The calls that report decay exponents. */
#include "support/environment.h"
#include "verify/small_spin.h"

#include <math.h>

enum { TYPES = 8, LPRIMES = 6, LS = 5, REGIONS = 2 };

static kt_status tabulate(kt_run *run, kt_decay decay, double until, kt_result **table) {
  static const char *const mode_columns[] = {"l", "R", KT_TAIL_COLUMNS, NULL},
                           *const flux_columns[] = {"quantity", "R", KT_TAIL_COLUMNS, NULL};
  bool modes = decay.observed == KT_OBSERVE_MODES;
  size_t radii = decay.outputs.radius_count, rows = decay.outputs.l_count * radii;
  KT_TRY(kt_result_create(modes ? mode_columns : flux_columns, rows, true, table));
  KT_TRY(KT_NEW(decay.tails, rows));
  kt_status status = kt_decay_measure(run, &decay, 1, until, modes, *table);
  KT_THEN(status, kt_decay_check_small_spin(run, &decay, 1));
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
  int lowest = kt_run_lowest_l(run);
  if (l_count == 0)
    outputs = (kt_outputs){radii, radius_count, &lowest, 1};
  kt_result *table = NULL;
  kt_status status = tabulate(
      run, (kt_decay){KT_OBSERVE_MODES, &run->drives.terms, 1, outputs, NULL, NULL}, until, &table);
  return kt_run_end(run, table, status, result);
}

kt_status kt_run_flux_tail(kt_run *run, double until, const double *radii, size_t radius_count,
                           kt_result **result) {
  static const int quantities[] = {KT_ENERGY, KT_ANGMOM};
  KT_ENTER();
  KT_OUTPUT(result);
  KT_TRY(kt_run_begin(run, KT_CALL_FLUX_TAIL,
                      (kt_outputs){.radii = radii, .radius_count = radius_count}));
  kt_outputs outputs = {radii, radius_count, quantities, run->equation.m == 0 ? 1 : 2};
  kt_result *table = NULL;
  kt_status status =
      tabulate(run, (kt_decay){KT_OBSERVE_DENSITIES, &run->drives.terms, 1, outputs, NULL, NULL},
               until, &table);
  return kt_run_end(run, table, status, result);
}

/* Cases of one parity that reach the same l share their factorisations. Those with the highest l',
 * which is above every l that is measured, need more modes and digits than the rest, and go apart.
 * Both are counted from the lowest l. */
enum { EVEN, ODD, HIGHEST, GROUPS, MOST_SETS = TYPES * LPRIMES / 2 };

typedef struct {
  int l[LS];
  kt_data *data[MOST_SETS];
  kt_tail tails[MOST_SETS * LS * REGIONS];
} group;

typedef struct {
  int first_type, types;
  double radii[REGIONS];
  group groups[GROUPS];
  kt_decay decays[GROUPS];
} all_cases;

static int group_of(int lprime) { return lprime >= LS ? HIGHEST : lprime % 2; }

static kt_status prepare_cases(const kt_run *run, all_cases *cases) {
  cases->radii[0] = kt_decay_reference_radius(run->background, run->equation.s);
  cases->radii[1] = KT_SCRI;
  for (int g = 0; g < GROUPS; g++) {
    group *own = &cases->groups[g];
    size_t count = 0;
    for (int l = 0; l < LS; l++)
      if (run->equation.s != 0 || l % 2 == (g != EVEN))
        own->l[count++] = kt_lowest_l(run->equation.s, run->equation.m) + l;
    cases->decays[g] = (kt_decay){
        KT_OBSERVE_MODES, own->data, 0, {cases->radii, REGIONS, own->l, count}, own->tails, NULL};
  }
  for (int i = 0; i < cases->types * LPRIMES; i++) {
    int g = group_of(i % LPRIMES);
    KT_TRY(kt_data_create(cases->first_type + i / LPRIMES,
                          kt_lowest_l(run->equation.s, run->equation.m) + i % LPRIMES,
                          &cases->groups[g].data[cases->decays[g].sets++]));
  }
  return KT_OK;
}

static void add_cases(const kt_run *run, const all_cases *cases, kt_result *table) {
  size_t next[GROUPS] = {0};
  for (int i = 0; i < cases->types * LPRIMES; i++) {
    int g = group_of(i % LPRIMES), type = cases->first_type + i / LPRIMES,
        lprime = kt_lowest_l(run->equation.s, run->equation.m) + i % LPRIMES;
    const kt_decay *decay = &cases->decays[g];
    for (size_t j = 0; j < decay->outputs.l_count * REGIONS; j++) {
      int l = decay->outputs.l[j / REGIONS];
      kt_result_add_tail(table, (double[]){type, lprime, l, NAN}, 4, &decay->tails[next[g]++]);
      kt_result_label(table, 3, j % REGIONS ? "scri" : "finite");
    }
  }
}

static kt_status tabulate_tables(kt_run *run, double until, int type, kt_result **table) {
  static const char *const columns[] = {"type", "lprime", "l", "region", KT_TAIL_COLUMNS, NULL};
  int types = type == KT_AUTO ? TYPES : 1;
  all_cases *cases;
  KT_TRY(kt_result_create(columns, (size_t)types * LPRIMES * LS * REGIONS, true, table));
  KT_TRY(KT_NEW(cases, 1));
  cases->first_type = type == KT_AUTO ? 1 : type;
  cases->types = types;
  kt_status status = prepare_cases(run, cases);
  KT_THEN(status, kt_decay_measure(run, cases->decays, GROUPS, until, false, *table));
  KT_THEN(status, kt_decay_check_small_spin(run, cases->decays, GROUPS));
  if (status == KT_OK) {
    add_cases(run, cases, *table);
    kt_result_add_text(*table, "data", type == KT_AUTO ? "all" : KT_NUMBER(type));
  }
  for (int g = 0; g < GROUPS; g++)
    for (size_t set = 0; set < cases->decays[g].sets; set++)
      kt_data_free(cases->groups[g].data[set]);
  kt_dealloc(cases);
  return status;
}

kt_status kt_run_tables(kt_run *run, double until, int type, kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  if (type != KT_AUTO)
    KT_CHECK_INT_AS("type", "data type", type, 1, TYPES);
  KT_TRY(kt_run_begin(run, KT_CALL_TABLES, (kt_outputs){0}));
  kt_result *table = NULL;
  kt_status status = tabulate_tables(run, until, type, &table);
  return kt_run_end(run, table, status, result);
}
