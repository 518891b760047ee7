#include "run/case.h"

#include "storage/fingerprint.h"

static kt_status check_source(const kt_run *run, kt_call call) {
  const kt_source_outline *outline = &run->outline;
  KT_REQUIRE(isfinite(outline->end) ||
                 (call != KT_CALL_TAIL && call != KT_CALL_FLUX_TAIL && call != KT_CALL_RINGDOWN),
             "%s never ends, so it leaves no tail or ringdown; measure its waveform or its flux",
             outline->is_particle ? "orbit is a source that" : "the source");
  KT_REQUIRE(!outline->is_particle ||
                 (run->method == KT_METHOD_ELEMENTS && !run->options.fixed.cells),
             "orbit needs a joint between elements at its radius; leave the method and the cells "
             "to the library");
  return KT_OK;
}

kt_status kt_case_prepare(kt_run *run, kt_call call) {
  if (call == KT_CALL_TABLES) {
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
    KT_TRY(kt_data_add(run->data, run->given));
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
}
