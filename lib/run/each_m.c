#include "run/each_m.h"

#include "run/prepare.h"
#include "run/refusals.h"

#include <string.h>

/* Unless the caller names the modes, all m means those of the lowest so many l. */
enum { USUAL_L_COUNT = 3 };

typedef struct {
  kt_prepared prepared;
  int l[KT_MAX_MODES];
  void *state;
  kt_result *table;
} part;

typedef struct {
  const kt_request *request;
  size_t count;
  part *parts;
} each_m;

/* Keeps those of the modes that this m has, and that do not stay zero. */
static void keep_modes(kt_outputs asked, part *own) {
  const kt_equation *equation = &own->prepared.equation;
  kt_outputs *outputs = &own->prepared.request.outputs;
  kt_data_modes excited = kt_data_modes_of(own->prepared.drives.terms);
  outputs->l = own->l;
  outputs->l_count = 0;
  for (const int *l = asked.l; l < asked.l + asked.l_count; l++)
    if (*l >= abs(equation->m) && (equation->s != 0 || (*l % 2 ? excited.odd : excited.even)))
      own->l[outputs->l_count++] = *l;
}

static kt_status open_part(each_m *self, int m, kt_outputs asked) {
  const kt_request *whole = self->request;
  const kt_observable *each = whole->each;
  part *own = &self->parts[self->count++];
  KT_TRY(kt_declare(whole->run, true,
                    (kt_request){asked, whole->caller_times, .time_count = whole->time_count}, m,
                    &own->prepared));
  KT_TRY(kt_prepare(each, &own->prepared));
  keep_modes(asked, own);
  if (asked.l_count > 0 && own->prepared.request.outputs.l_count == 0) {
    KT_REQUIRE_OF("m", whole->options.m.all, "m = %d has none of the modes l that are asked for",
                  m);
    kt_prepared_free(&own->prepared);
    self->count--;
    return KT_OK;
  }
  KT_TRY(kt_check_modes_asked(&own->prepared.request));
  own->state = kt_alloc(1, each->size);
  return own->state ? each->open(own->state, &own->prepared.request) : KT_ERROR_MEMORY;
}

static kt_status open_state(void *state, const kt_request *request) {
  each_m *self = state;
  const kt_m_list *list = &request->options.m;
  kt_outputs asked = request->outputs;
  int usual[USUAL_L_COUNT], highest = 0;
  for (int i = 0; i < USUAL_L_COUNT; i++)
    usual[i] = abs(request->equation->s) + i;
  if (list->all && asked.l_count == 0)
    asked = (kt_outputs){asked.radii, asked.radius_count, usual, USUAL_L_COUNT};
  for (size_t i = 0; i < asked.l_count; i++) {
    KT_CHECK_INT("l", asked.l[i], abs(request->equation->s), KT_MAX_L);
    highest = KT_MAX(highest, asked.l[i]);
  }
  size_t count = list->all ? 2 * (size_t)highest + 1 : list->count;
  self->request = request;
  KT_TRY(KT_NEW(self->parts, count));
  for (size_t i = 0; i < count; i++)
    KT_TRY(open_part(self, list->all ? (int)i - highest : list->values[i], asked));
  return KT_OK;
}

static void close_state(void *state) {
  each_m *self = state;
  for (part *own = self->parts; own < self->parts + self->count; own++) {
    if (own->state && self->request->each->close)
      self->request->each->close(own->state);
    kt_dealloc(own->state);
    kt_result_free(own->table);
    kt_prepared_free(&own->prepared);
  }
  kt_dealloc(self->parts);
}

static kt_status plan(void *state, kt_jobs *jobs) {
  each_m *self = state;
  for (size_t i = 0; i < self->count; i++)
    KT_TRY(self->request->each->plan(self->parts[i].state, jobs));
  return KT_OK;
}

static kt_status compare(void *state) {
  each_m *self = state;
  for (size_t i = 0; i < self->count; i++)
    KT_TRY(self->request->each->compare(self->parts[i].state));
  return KT_OK;
}

static kt_status refine(void *state) {
  each_m *self = state;
  for (size_t i = 0; i < self->count; i++)
    KT_TRY(self->request->each->refine(self->parts[i].state));
  return KT_OK;
}

static double worst_error(const kt_result *table) {
  double worst = 0;
  for (size_t row = 0; row < table->rows; row++)
    worst = fmax(worst, kt_result_value(table, row, "error"));
  return worst;
}

/* The rows of each time stay together. The settings are those of the m with the largest error. */
static kt_status join(const each_m *self, const part *worst, kt_result **table) {
  size_t rows = 0, times = self->request->time_count;
  for (size_t i = 0; i < self->count; i++)
    rows += self->parts[i].table->rows;
  KT_TRY(kt_result_create_like(worst->table, "m", rows, table));
  for (size_t time = 0; time < times; time++)
    for (const part *own = self->parts; own < self->parts + self->count; own++)
      for (size_t each = own->table->rows / times, i = 0; i < each; i++)
        kt_result_copy_row(*table, own->table, time * each + i, own->prepared.equation.m);
  return KT_OK;
}

static kt_status tabulate(void *state, kt_result **table) {
  each_m *self = state;
  const part *worst = self->parts;
  kt_status missed = KT_OK;
  kt_error error = {0};
  double largest = -1;
  for (part *own = self->parts; own < self->parts + self->count; own++) {
    kt_status status = self->request->each->tabulate(own->state, &own->table);
    KT_TRY(status == KT_ERROR_ACCURACY ? KT_OK : status);
    double own_error = worst_error(own->table);
    if (status == KT_ERROR_ACCURACY && (missed == KT_OK || own_error > largest)) {
      missed = KT_FAIL(status, "for m = %d %s", own->prepared.equation.m, kt_error_message());
      error = kt_latest_error();
    }
    worst = own_error > largest ? own : worst;
    largest = fmax(largest, own_error);
  }
  KT_TRY(join(self, worst, table));
  return missed == KT_OK ? KT_OK : kt_restore_error(&error, missed);
}

const kt_observable kt_each_m_observable = {.size = sizeof(each_m),
                                            .open = open_state,
                                            .plan = plan,
                                            .compare = compare,
                                            .refine = refine,
                                            .tabulate = tabulate,
                                            .close = close_state};
