#include "verify/decay.h"

kt_status kt_decay_add(kt_decay *self, const kt_request *request, const kt_meter *meter,
                       kt_data *const *data, size_t sets, kt_outputs outputs) {
  double mass = request->equation->background->mass;
  if (request->until != KT_AUTO)
    KT_TRY(kt_check_real("until", request->until, 1e-3 * mass, fmin(KT_MAX_T * mass, 1e308)));
  kt_problem problem = kt_request_problem(request, meter, outputs);
  problem.data = data;
  problem.sets = sets;
  self->request = request;
  return kt_search_open(&self->searches[self->count++], problem, meter, outputs, request->until);
}

void kt_decay_close(void *state) {
  kt_decay *self = state;
  for (size_t i = 0; i < self->count; i++) {
    kt_search_close(&self->searches[i]);
    kt_twin_close(&self->twins[i]);
  }
}

/* A search or its twin, or NULL if neither goes on. */
static kt_search *under_way(kt_decay *self, size_t index) {
  kt_twin *twin = &self->twins[index];
  kt_search *own = twin->hole && !twin->search.over ? &twin->search : &self->searches[index];
  return own->over ? NULL : own;
}

kt_status kt_decay_plan(void *state, kt_jobs *jobs) {
  kt_decay *self = state;
  jobs->final = self->request->options.method == KT_METHOD_FD;
  for (size_t i = 0; i < self->count; i++)
    if (under_way(self, i))
      KT_TRY(kt_search_plan(under_way(self, i), jobs));
  return KT_OK;
}

kt_status kt_decay_compare(void *state) {
  kt_decay *self = state;
  for (size_t i = 0; i < self->count; i++)
    if (under_way(self, i))
      KT_TRY(kt_search_compare(under_way(self, i)));
  return KT_OK;
}

kt_status kt_decay_refine(void *state) {
  kt_decay *self = state;
  for (size_t i = 0; i < self->count; i++) {
    kt_search *own = under_way(self, i);
    if (!own)
      continue;
    kt_search_refine(own);
    if (own->over && self->twins[i].hole)
      kt_twin_withhold(&self->twins[i], &self->searches[i]);
    else if (own->over)
      KT_TRY(kt_twin_open(&self->twins[i], own));
  }
  return KT_OK;
}

void kt_decay_describe(const kt_decay *self, kt_result *table) {
  const kt_search *longest = self->searches;
  for (size_t i = 1; i < self->count; i++)
    if (self->searches[i].attempt.until >= longest->attempt.until)
      longest = &self->searches[i];
  const kt_pass *pass = &longest->pair.result;
  kt_request_describe(self->request, pass, table);
  if (pass->problem->branch == KT_BRANCH_COROTATING)
    kt_result_add_number(table, "rotation_frequency",
                         kt_problem_rotation(pass->problem) /
                             pass->problem->equation->background->mass);
  kt_result_add_number(table, "until", kt_pass_caller_time(pass, pass->time_count - 1));
}
