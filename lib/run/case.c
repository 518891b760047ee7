#include "run/case.h"

#include "background/rays.h"
#include "flux/constants.h"
#include "storage/fingerprint.h"

#include <string.h>

/* What counts as zero on the horizon, for all measurements alike unless the caller sets a
 * tolerance. */
static const double BOUND_TOLERANCE = 1e-8;

static kt_status put_on_t_slice(kt_run *run) {
  const kt_run_options *options = &run->options;
  KT_REQUIRE_OF(
      "slice", !run->source,
      "slice boyer-lindquist takes no source; measure the two apart, and add their fields");
  KT_REQUIRE_OF(
      "slice", run->method == KT_METHOD_ELEMENTS,
      "slice boyer-lindquist needs method elements, since on T = 0 its data pile up at the "
      "horizon; the method is fd");
  return kt_plan_t_slice(run->background,
                         options->tolerance != 0 ? options->tolerance : BOUND_TOLERANCE,
                         options->t0, run->data, &run->t_slice);
}

static kt_status check_source(const kt_run *run, kt_call call) {
  const kt_source_outline *outline = &run->outline;
  KT_REQUIRE_OF(outline->is_particle ? "orbit" : "source",
                isfinite(outline->end) ||
                    (call != KT_CALL_TAIL && call != KT_CALL_FLUX_TAIL && call != KT_CALL_RINGDOWN),
                "%s never ends, so it leaves no tail or ringdown; measure its waveform or its flux",
                outline->is_particle ? "orbit is a source that" : "the source");
  KT_REQUIRE_OF("orbit",
                !outline->is_particle ||
                    (run->method == KT_METHOD_ELEMENTS && !run->options.fixed.cells),
                "orbit needs an element boundary at its radius; leave the method and the cells "
                "to the library");
  return KT_OK;
}

/* The spin weight may have been set after the data. */
static kt_status add_given_data(kt_run *run) {
  KT_TRY(kt_check_lowest_l("lprime", kt_data_modes_of(run->given).l_min, run->equation.s,
                           run->equation.m));
  KT_TRY(kt_data_add(run->data, run->given));
  for (size_t i = 0; i < run->data->count; i++)
    run->data->terms[i].place.real = kt_is_real(run->equation.s, run->equation.m);
  return KT_OK;
}

static kt_status check_spin_weight(const kt_run *run, kt_call call) {
  const char *feature =
      run->options.slice ? "slice boyer-lindquist"
      : run->source ? (run->outline.is_particle ? "the orbit of a charge" : "a density of charge")
      : call == KT_CALL_DENSITY   ? "densities"
      : call == KT_CALL_CONSTANTS ? KT_CONSTANTS_FEATURE
                                  : NULL;
  return feature ? kt_check_scalar(run->equation.s, feature) : KT_OK;
}

kt_status kt_case_prepare(kt_run *run, kt_call call) {
  KT_REQUIRE_OF("t0", run->options.slice || run->options.t0 == KT_AUTO,
                "t0 = %s is the time of Boyer-Lindquist data, but the slice is T = 0",
                KT_NUMBER(run->options.t0));
  KT_TRY(check_spin_weight(run, call));
  if (call == KT_CALL_SCATTER) {
    KT_REQUIRE_OF("method", run->method == KT_METHOD_ELEMENTS,
                  "a spectrum needs method elements, but the method is fd");
    KT_REQUIRE(!run->source, "a spectrum is that of free waves, but the run has a source");
    return KT_OK;
  }
  if (call == KT_CALL_TABLES) {
    KT_REQUIRE_OF(
        "slice", !run->options.slice,
        "slice boyer-lindquist is not for the tables, whose data lie on T = 0; measure each tail");
    KT_REQUIRE(!run->source,
               "the tables are those of the paper's data alone, but the run has a source");
    return KT_OK;
  }
  KT_REQUIRE(run->given || run->source,
             "the run has no initial data; call kt_run_set_paper_data(), kt_run_set_data() or "
             "kt_run_set_source()");
  kt_data_free(run->data);
  KT_TRY(kt_data_create_empty(&run->data));
  if (run->given)
    KT_TRY(add_given_data(run));
  if (run->options.slice)
    return put_on_t_slice(run);
  if (!run->source)
    return KT_OK;
  KT_TRY(check_source(run, call));
  return run->source->kind->sketch(&run->outline, run->data);
}

kt_status kt_case_fingerprint(const kt_run *run, uint32_t *checksum) {
  KT_TRY(kt_data_fingerprint(run->data, checksum));
  const kt_source_outline *outline = &run->outline;
  const double times[] = {outline->start, outline->end, outline->time_scale};
  if (run->source)
    *checksum = kt_checksum_reals(*checksum, times, KT_LENGTH(times));
  if (run->options.slice)
    *checksum = kt_checksum_reals(*checksum, &(double){kt_big_double(run->t_slice.t0)}, 1);
  return KT_OK;
}

static void describe_gaussian(const kt_term *term, kt_result *table) {
  static const char *const directions[] = {"static", "ingoing", "outgoing"};
  char centre[KT_MESSAGE_SIZE];
  kt_format(centre, sizeof centre, "r=%s", KT_NUMBER(term->centre));
  kt_result_add_text(table, "centre", centre);
  kt_result_add_number(table, "width", term->width);
  kt_result_add_text(table, "direction", directions[term->direction]);
  kt_result_add_number(table, "frequency", term->frequency);
}

static void describe_data(const kt_data *data, kt_result *table) {
  const kt_term *term = data->terms;
  kt_result_add_text(table, "data",
                     data->count > 1                  ? "sum"
                     : term->type == KT_TYPE_OWN      ? "own"
                     : term->type == KT_TYPE_GAUSSIAN ? "gaussian"
                                                      : KT_NUMBER(term->type));
  if (data->count > 1)
    return;
  kt_result_add_number(table, "lprime", term->l);
  if (kt_term_has_bump(term)) {
    kt_result_add_number(table, "centre", term->centre);
    kt_result_add_number(table, "width", term->width);
  }
  if (term->type == KT_TYPE_GAUSSIAN)
    describe_gaussian(term, table);
  if (term->samples)
    kt_result_add_provenance(table, &term->samples->provenance, false);
  kt_result_add_number(table, "amplitude", term->amplitude[0]);
  if (term->amplitude[1] != 0)
    kt_result_add_number(table, "amplitude_im", term->amplitude[1]);
}

static void describe_source(const kt_run *run, kt_result *table) {
  const kt_source *source = run->source;
  char text[KT_MESSAGE_SIZE];
  if (run->outline.is_particle) {
    kt_format(text, sizeof text, "r=%s", KT_NUMBER(source->r_min));
    kt_result_add_text(table, "orbit", text);
    kt_result_add_number(table, "steady_from", run->outline.steady_from * run->background->mass);
    return;
  }
  kt_format(text, sizeof text, "r from %s to %s; T from %s to %s; time scale %.3g",
            KT_NUMBER(source->r_min), KT_NUMBER(source->r_max), KT_NUMBER(source->start),
            KT_NUMBER(source->end), run->outline.time_scale * run->background->mass);
  kt_result_add_text(table, "source", text);
}

void kt_case_describe(const kt_run *run, kt_result *table) {
  if (run->given)
    describe_data(run->given, table);
  if (run->source)
    describe_source(run, table);
  if (run->options.slice) {
    kt_result_add_text(table, "slice", "boyer-lindquist");
    kt_result_add_number(table, "t0", kt_big_double(big_mul(run->t_slice.t0, run->background->M)));
  }
}

void kt_case_describe_radii(const kt_run *run, const double *radii, size_t count,
                            kt_result *table) {
  enum { MOST_RADII = 10 };
  const kt_background *background = run->background;
  char text[KT_MESSAGE_SIZE] = "";
  if (!run->options.slice || count == 0 || count > MOST_RADII)
    return;
  for (size_t i = 0; i < count; i++) {
    big R = kt_background_radius(background, radii[i]);
    double lag = big_less(background->R_plus, R) && big_less(R, kt_big(1))
                     ? kt_big_double(big_mul(background->M,
                                             kt_offsets_at(background, kt_decompactify(R)).time))
                     : NAN;
    kt_append(text, sizeof text, "%s%s", i > 0 ? "," : "", KT_NUMBER(lag));
  }
  kt_result_add_text(table, "t_minus_T", text);
}
