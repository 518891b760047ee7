#include "run/prepare.h"

#include "run/refusals.h"
#include "run/run.h"

kt_status kt_declare(const kt_run *run, bool with_data, kt_request request, int m,
                     kt_prepared *prepared) {
  kt_options *options = &prepared->request.options;
  *prepared =
      (kt_prepared){request,
                    run->equation,
                    {.equation = &prepared->equation},
                    .given = {with_data ? run->data : NULL, run->t0, run->options.tolerance}};
  prepared->equation.m = m;
  prepared->request.equation = &prepared->equation;
  prepared->request.drives = &prepared->drives;
  prepared->request.runner = &run->runner;
  prepared->request.run = run;
  *options = run->options;
  if (!options->method)
    options->method =
        options->fixed.cells || options->fixed.sigma >= 0 ? KT_METHOD_FD : KT_METHOD_ELEMENTS;
  KT_TRY(kt_drives_add(&prepared->drives, run->data_kind, &prepared->given));
  return run->source ? kt_drives_add(&prepared->drives, run->source->kind, run->source) : KT_OK;
}

void kt_prepared_free(kt_prepared *prepared) {
  kt_drives_free(&prepared->drives);
  kt_dealloc(prepared->times);
}

/* Without spin the modes do not mix, and the lowest is that of the data. */
static int lowest_l(const kt_drives *drives) {
  const kt_equation *equation = drives->equation;
  kt_data_modes excited = kt_data_modes_of(drives->terms);
  bool skipped = equation->s == 0 && !(equation->m % 2 ? excited.odd : excited.even);
  return equation->background->spin == 0 ? excited.l_min
                                         : kt_lowest_l(equation->s, equation->m) + skipped;
}

static void settle_tolerance(const kt_observable *observable, kt_prepared *self) {
  kt_options *options = &self->request.options;
  const kt_drives *drives = &self->drives;
  options->usual_tolerance = options->tolerance == 0;
  if (!options->usual_tolerance)
    return;
  options->tolerance = observable->tolerance;
  for (size_t i = 0; i < drives->count && observable->tolerance > 0; i++)
    if (!(observable->takes & KT_TAKES_MEAN))
      options->tolerance = fmax(options->tolerance, drives->each[i].usual_tolerance);
}

static kt_wanted wanted_of(const kt_observable *observable, const kt_request *request) {
  const kt_outputs *outputs = &request->outputs;
  double mass = request->equation->background->mass;
  kt_wanted wanted = {request->start != KT_AUTO ? request->start / mass : INFINITY,
                      INFINITY,
                      outputs->radii,
                      outputs->radius_count,
                      request->options.slices > 0,
                      observable->takes & KT_TAKES_MEAN,
                      kt_lowest_l(request->equation->s, request->equation->m),
                      request->options.tolerance};
  if (observable->takes & KT_TAKES_TIMES) {
    wanted.l += outputs->l_count == 0 ? 2 : 0;
    wanted.first = request->times[0] / mass;
    wanted.last = request->times[request->time_count - 1] / mass;
  }
  for (size_t i = 0; i < outputs->l_count; i++)
    wanted.l = KT_MAX(wanted.l, KT_MIN(outputs->l[i], KT_MAX_L));
  return wanted;
}

static kt_status shift_limit(const char *name, double epoch, double *T) {
  KT_REQUIRE_OF(name, *T == KT_AUTO || *T > epoch,
                "%s = %s must be later than %.6g, when the source starts", name, KT_NUMBER(*T),
                epoch);
  *T -= *T != KT_AUTO ? epoch : 0;
  return KT_OK;
}

/* Plans count from the epoch of the drives. */
static kt_status shift_times(kt_prepared *self) {
  kt_request *request = &self->request;
  double epoch = self->drives.action.epoch * self->equation.background->mass;
  request->caller_times = request->times;
  if (epoch == 0)
    return KT_OK;
  KT_TRY(KT_NEW(self->times, request->time_count + 1));
  for (size_t i = 0; i < request->time_count; i++)
    self->times[i] = request->times[i] - epoch;
  request->times = self->times;
  KT_TRY(shift_limit("start", epoch, &request->start));
  return shift_limit("until", epoch, &request->until);
}

kt_status kt_prepare(const kt_observable *observable, kt_prepared *prepared) {
  kt_request *request = &prepared->request;
  KT_TRY(kt_check_request(observable, request));
  settle_tolerance(observable, prepared);
  if (!(observable->takes & KT_TAKES_DRIVES))
    return KT_OK;
  KT_REQUIRE(request->run->data || request->run->source,
             "the run has no initial data; call kt_run_set_paper_data(), kt_run_set_data() or "
             "kt_run_set_source()");
  prepared->drives.wanted = wanted_of(observable, request);
  KT_TRY(kt_drives_prepare(&prepared->drives));
  request->lowest_l = lowest_l(&prepared->drives);
  return shift_times(prepared);
}
