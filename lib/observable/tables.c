/* The paper's tables: the exponents of each of its data, in five modes. */
#include "observable/modes.h"
#include "verify/decay.h"

enum { TYPES = 8, LPRIMES = 6, LS = 5, REGIONS = 2 };

/* Cases of one parity that reach the same l share their factorisations. Those with the highest l',
 * which is above every l that is measured, need more modes and digits than the rest, and go apart.
 * Both are counted from the lowest l. */
enum { EVEN, ODD, HIGHEST, GROUPS, MOST_SETS = TYPES * LPRIMES / 2 };

typedef struct {
  kt_decay decay; /* With a search for each group. */
  int first_type, types, lowest_l;
  double radii[REGIONS];
  int l[GROUPS][LS];
  kt_data *data[GROUPS][MOST_SETS];
  size_t sets[GROUPS];
} tables;

static int group_of(int lprime) { return lprime >= LS ? HIGHEST : lprime % 2; }

static kt_status open_state(void *state, const kt_request *request) {
  tables *self = state;
  const kt_equation *equation = request->equation;
  if (request->type != KT_AUTO)
    KT_CHECK_INT_AS("type", "data type", request->type, 1, TYPES);
  self->first_type = request->type == KT_AUTO ? 1 : request->type;
  self->types = request->type == KT_AUTO ? TYPES : 1;
  self->lowest_l = kt_lowest_l(equation->s, equation->m);
  self->radii[0] = kt_reference_radius(equation);
  self->radii[1] = KT_SCRI;
  for (int i = 0; i < self->types * LPRIMES; i++) {
    int g = group_of(i % LPRIMES);
    KT_TRY(kt_data_create(self->first_type + i / LPRIMES, self->lowest_l + i % LPRIMES,
                          &self->data[g][self->sets[g]++]));
  }
  for (int g = 0; g < GROUPS; g++) {
    kt_outputs outputs = {self->radii, REGIONS, self->l[g], 0};
    for (int l = 0; l < LS; l++)
      if (equation->s != 0 || l % 2 == (g != EVEN))
        self->l[g][outputs.l_count++] = self->lowest_l + l;
    KT_TRY(kt_decay_add(state, request, &kt_mode_meter, self->data[g], self->sets[g], outputs));
  }
  return KT_OK;
}

static kt_status tabulate(void *state, kt_result **table) {
  static const char *const columns[] = {"type", "lprime", "l", "region", KT_TAIL_COLUMNS, NULL};
  const tables *self = state;
  size_t next[GROUPS] = {0};
  KT_TRY(kt_result_create(columns, (size_t)self->types * LPRIMES * LS * REGIONS, true, table));
  for (int i = 0; i < self->types * LPRIMES; i++) {
    int g = group_of(i % LPRIMES), type = self->first_type + i / LPRIMES,
        lprime = self->lowest_l + i % LPRIMES;
    const kt_search *search = &self->decay.searches[g];
    for (size_t j = 0; j < search->outputs.l_count * REGIONS; j++) {
      int l = self->l[g][j / REGIONS];
      kt_result_add_tail(*table, (double[]){type, lprime, l, NAN}, 4, &search->tails[next[g]++]);
      kt_result_label(*table, 3, j % REGIONS ? "scri" : "finite");
    }
  }
  kt_decay_describe(state, *table);
  kt_result_add_text(*table, "data", self->types > 1 ? "all" : KT_NUMBER(self->first_type));
  return KT_OK;
}

static void close_state(void *state) {
  tables *self = state;
  kt_decay_close(state);
  for (int g = 0; g < GROUPS; g++)
    for (size_t set = 0; set < self->sets[g]; set++)
      kt_data_free(self->data[g][set]);
}

static const kt_observable observable = {
    .call = KT_CALL_TABLES,
    .feature = {"the tables",
                .excludes = {{KT_TRAIT_FORCES,
                              "they are those of the paper's data alone, with no source"},
                             {KT_TRAIT_LATER_SLICE, "their data lie on T = 0; measure each tail"}}},
    .size = sizeof(tables),
    .open = open_state,
    .tabulate = tabulate,
    .close = close_state,
    KT_BY_DECAY};

kt_status kt_run_tables(kt_run *run, double until, int type, kt_result **result) {
  return kt_run_measure(run, &observable, (kt_request){.until = until, .type = type}, result);
}
