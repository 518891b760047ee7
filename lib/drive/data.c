/* Initial data on T = 0. */
#include "drive/drive.h"

static kt_status declare(kt_drive *drive) {
  const kt_given_data *given = drive->given;
  KT_REQUIRE_OF("t0", given->t0 == KT_AUTO,
                "t0 = %s is the time of Boyer-Lindquist data, but the slice is T = 0",
                KT_NUMBER(given->t0));
  drive->feature = (kt_feature){"initial data", "data", .traits = given->data ? KT_TRAIT_DATA : 0};
  return KT_OK;
}

/* The spin weight may have been set after the data. */
static kt_status prepare(kt_drive *drive) {
  const kt_data *data = ((const kt_given_data *)drive->given)->data;
  const kt_equation *equation = drive->all->equation;
  kt_data *terms = drive->all->terms;
  if (!data)
    return KT_OK;
  drive->all->action.has_data = true;
  KT_TRY(kt_check_lowest_l("lprime", kt_data_modes_of(data).l_min, equation->s, equation->m));
  KT_TRY(kt_data_add(terms, data));
  for (size_t i = 0; i < terms->count; i++)
    terms->terms[i].place.real = kt_is_real(equation->s, equation->m);
  return KT_OK;
}

static kt_status fill(const kt_drive *drive, const kt_start *start, kt_state *state,
                      kt_forcing *forcing) {
  (void)drive, (void)forcing;
  return kt_state_set_data(state, start->terms);
}

static void describe_gaussian(const kt_term *term, kt_result *table) {
  static const char *const directions[] = {"static", "ingoing", "outgoing"};
  char centre[KT_MESSAGE_SIZE];
  kt_format(centre, sizeof centre, "%s=%s", term->in_tortoise ? "rstar" : "r",
            KT_NUMBER(term->centre));
  kt_result_add_text(table, "centre", centre);
  kt_result_add_number(table, "width", term->width);
  kt_result_add_text(table, "direction", directions[term->direction]);
  kt_result_add_number(table, "frequency", term->frequency);
}

static void describe(const kt_drive *drive, kt_result *table) {
  const kt_data *data = ((const kt_given_data *)drive->given)->data;
  if (!data)
    return;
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

const kt_drive_kind kt_initial_data = {
    .declare = declare, .prepare = prepare, .fill = fill, .describe = describe};
