#include "run/refusals.h"

static kt_status check_with_drives(const kt_feature *own, const kt_drives *drives) {
  unsigned traits = 0;
  for (size_t i = 0; i < drives->count; i++) {
    const kt_feature *other = &drives->each[i].feature;
    traits |= other->traits;
    for (const kt_rule *rule = own->excludes; rule < own->excludes + KT_LENGTH(own->excludes);
         rule++)
      KT_REQUIRE_OF(own->parameter ? own->parameter : other->parameter,
                    !(other->traits & rule->trait), "%s cannot go with %s: %s", own->name,
                    other->name, rule->reason);
  }
  KT_REQUIRE_OF(own->parameter, (traits & own->needs.trait) == own->needs.trait, "%s needs %s",
                own->name, own->needs.reason);
  return KT_OK;
}

static kt_status check_feature(const kt_feature *own, const kt_drives *drives,
                               const kt_options *options) {
  const char *parameter = own->parameter ? own->parameter : "method";
  if (own->scalar_only)
    KT_TRY(kt_check_scalar(drives->equation->s, own->name));
  KT_TRY(check_with_drives(own, drives));
  KT_REQUIRE_OF(
      parameter, !own->needs_own_cells || !options->fixed.cells,
      "%s cannot take cells = %d, since %s; leave the method and the cells to the library",
      own->name, options->fixed.cells, own->needs_own_cells);
  KT_REQUIRE_OF(parameter, !own->needs_elements || options->method == KT_METHOD_ELEMENTS,
                "%s needs method elements, since %s; the method is fd", own->name,
                own->needs_elements);
  return KT_OK;
}

static kt_status check_method(const kt_options *options) {
  const char *foreign = options->floor != 0         ? "floor"
                        : options->derivative       ? "derivative"
                        : options->tolerance != 0   ? "tolerance"
                        : options->fixed.nodes      ? "nodes"
                        : options->fixed.stages     ? "stages"
                        : options->fixed.per_octave ? "steps per octave"
                                                    : NULL;
  KT_REQUIRE_OF(foreign, options->method != KT_METHOD_FD || !foreign,
                "%s is an option of method elements, but the method is fd", foreign);
  KT_REQUIRE_OF("dissipation", options->method == KT_METHOD_FD || options->fixed.sigma < 0,
                "dissipation is an option of method fd, but the method is elements");
  return KT_OK;
}

static kt_status check_strain(const kt_observable *observable, const kt_request *request) {
  KT_REQUIRE_OF("strain", observable->takes & KT_TAKES_STRAIN,
                "the strain is for waveforms; other measurements are of psi_4");
  KT_REQUIRE_OF("strain", request->equation->s == -2,
                "the strain needs spin weight -2; the spin weight is %d", request->equation->s);
  KT_REQUIRE_OF("strain", !request->options.derivative, "the strain cannot go with derivative = %d",
                request->options.derivative);
  for (size_t i = 0; i < request->outputs.radius_count; i++)
    KT_REQUIRE_OF("R", request->outputs.radii[i] == KT_SCRI,
                  "R = %s must be 1 (scri) for the strain", KT_NUMBER(request->outputs.radii[i]));
  return KT_OK;
}

static kt_status check_several_m(const kt_observable *observable, const kt_drives *drives) {
  unsigned traits = kt_drives_traits(drives);
  KT_REQUIRE_OF("m", observable->takes & (KT_TAKES_M_LIST | KT_TAKES_EACH_M),
                "several m are for waveforms and steady fluxes; %s takes one",
                observable->feature.name);
  KT_REQUIRE_OF("m", traits & KT_TRAIT_EVERY_M && !(traits & KT_TRAIT_DATA),
                "several m need a point as the source, and no data; those have one m");
  return KT_OK;
}

/* A worldline has a past. */
static kt_status check_times(const kt_drives *drives, const double *times, size_t count) {
  const kt_background *background = drives->equation->background;
  KT_NOT_NULL(times);
  KT_CHECK_INT_AS("time_count", "the number of times", count, 1, KT_MAX_OUTPUT_TIMES);
  KT_TRY(kt_check_increasing("times", times, count));
  big time;
  if (kt_drives_traits(drives) & KT_TRAIT_WORLDLINE) {
    double most = KT_MAX_T * background->mass;
    KT_TRY(kt_check_real("T", times[0], -most, most));
    return kt_check_real("T", times[count - 1], -most, most);
  }
  KT_TRY(kt_background_time(background, "T", times[0], &time));
  return kt_background_time(background, "T", times[count - 1], &time);
}

static kt_status check_radii(const kt_background *background, kt_outputs outputs) {
  KT_REQUIRE_OF("radii", outputs.radii, "radii must not be NULL");
  KT_CHECK_INT_AS("radius_count", "the number of radii", outputs.radius_count, 1, KT_MAX_RADII);
  double edge;
  KT_TRY(kt_background_inner_edge(background, KT_AUTO, &edge));
  for (size_t i = 0; i < outputs.radius_count; i++) {
    double R = kt_big_double(kt_background_radius(background, outputs.radii[i]));
    KT_TRY(kt_check_radius(background, "R", fabs(R - edge) < 5e-16 ? edge : R, edge));
  }
  return KT_OK;
}

kt_status kt_check_request(const kt_observable *observable, const kt_request *request) {
  const kt_options *options = &request->options;
  const kt_drives *drives = request->drives;
  if (observable->takes & KT_TAKES_TIMES)
    KT_TRY(check_times(drives, request->times, request->time_count));
  KT_REQUIRE_OF(
      "derivative", !options->derivative || observable->takes & KT_TAKES_DERIVATIVE,
      "derivative = %d is for waveforms and tails of the field; other measurements need 0",
      options->derivative);
  KT_TRY(check_method(options));
  KT_TRY(check_feature(&observable->feature, drives, options));
  for (size_t i = 0; i < drives->count; i++)
    KT_TRY(check_feature(&drives->each[i].feature, drives, options));
  if (observable->takes & KT_TAKES_RADII)
    KT_TRY(check_radii(request->equation->background, request->outputs));
  if (options->strain)
    KT_TRY(check_strain(observable, request));
  if (kt_has_several(&options->m))
    KT_TRY(check_several_m(observable, drives));
  KT_REQUIRE_OF("l", request->outputs.l || request->outputs.l_count == 0, "l must not be NULL");
  KT_CHECK_INT_AS("l_count", "the number of l", request->outputs.l_count, 0, KT_MAX_MODES);
  return KT_OK;
}

kt_status kt_check_modes_asked(const kt_request *request) {
  const kt_equation *equation = request->equation;
  kt_data_modes excited = kt_data_modes_of(request->drives->terms);
  for (size_t i = 0; i < request->outputs.l_count; i++) {
    int l = request->outputs.l[i];
    KT_CHECK_INT("l", l, kt_lowest_l(equation->s, equation->m), KT_MAX_L);
    KT_REQUIRE_OF("l", equation->s != 0 || (l % 2 ? excited.odd : excited.even),
                  "l = %d must be %s, like lprime = %d: the other parity stays zero", l,
                  l % 2 ? "even" : "odd", excited.l_min);
  }
  return KT_OK;
}
