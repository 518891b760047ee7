/* States to and from the caller's arrays, where Psi_T is the derivative in T, not in T/M. */
#include "field/state.h"
#include "support/environment.h"

#include <string.h>

static bool is_scaled(const kt_state *state, size_t row) {
  return row / state->components == KT_FIELD_PSI_T && state->grid->background->mass != 1;
}

static void read_row(const kt_state *state, size_t row, int limbs, double *to) {
  const double *from = kt_state_row(state, row);
  bool scaled = is_scaled(state, row);
  for (size_t i = 0; i < state->grid->points; i++) {
    if (limbs == 1 && !scaled) {
      to[i] = kt_load_double(state->precision, from + i, state->plane);
      continue;
    }
    big value = kt_load(state->precision, from + i, state->plane);
    kt_big_to_limbs(scaled ? big_div(value, state->grid->background->M) : value,
                    to + i * (size_t)limbs, limbs);
  }
}

static void write_row(kt_state *state, size_t row, int limbs, const double *from) {
  double *to = kt_state_row(state, row);
  bool scaled = is_scaled(state, row);
  for (size_t i = 0; i < state->grid->points; i++) {
    if (!from || (limbs == 1 && !scaled)) {
      kt_store_double(state->precision, from ? from[i] : 0, to + i, state->plane);
      continue;
    }
    big value = kt_big_from_limbs(from + i * (size_t)limbs, limbs);
    kt_store(state->precision, scaled ? big_mul(value, state->grid->background->M) : value, to + i,
             state->plane);
  }
  state->revision++;
}

static kt_status find_mode(const kt_state *state, kt_field field, int l, const double *re,
                           size_t count, size_t *row) {
  KT_NOT_NULL(state);
  KT_NOT_NULL(re);
  KT_TRY(kt_check_count(count, state->grid->points));
  return kt_state_find_row(state, field, l, row);
}

static kt_status read_mode(const kt_state *state, kt_field field, int l, double *re, double *im,
                           size_t count, int limbs) {
  KT_ENTER();
  size_t row;
  KT_TRY(find_mode(state, field, l, re, count, &row));
  read_row(state, row, limbs, re);
  if (im && kt_modes_parts(state->modes) == 2)
    read_row(state, row + 1, limbs, im);
  else if (im)
    memset(im, 0, count * (size_t)limbs * sizeof *im);
  return KT_OK;
}

static kt_status write_mode(kt_state *state, kt_field field, int l, const double *re,
                            const double *im, size_t count, int limbs) {
  KT_ENTER();
  size_t row;
  KT_TRY(find_mode(state, field, l, re, count, &row));
  count *= (size_t)limbs;
  KT_TRY(kt_check_all_finite("re", re, count));
  KT_TRY(kt_check_all_finite("im", im, count));
  for (size_t i = 0; im && kt_modes_parts(state->modes) == 1 && i < count; i++)
    KT_REQUIRE_OF(
        "im", im[i] == 0,
        "im[%zu] = %s must be 0: for m = 0 the field is real; evolve an imaginary part as a "
        "second state",
        i, KT_NUMBER(im[i]));
  write_row(state, row, limbs, re);
  if (kt_modes_parts(state->modes) == 2)
    write_row(state, row + 1, limbs, im);
  return KT_OK;
}

kt_status kt_state_read(const kt_state *state, kt_field field, int l, double *re, double *im,
                        size_t count) {
  return read_mode(state, field, l, re, im, count, 1);
}

kt_status kt_state_read_limbs(const kt_state *state, kt_field field, int l, double *re, double *im,
                              size_t count) {
  return read_mode(state, field, l, re, im, count, KT_LIMBS);
}

kt_status kt_state_write(kt_state *state, kt_field field, int l, const double *re, const double *im,
                         size_t count) {
  return write_mode(state, field, l, re, im, count, 1);
}

kt_status kt_state_write_limbs(kt_state *state, kt_field field, int l, const double *re,
                               const double *im, size_t count) {
  return write_mode(state, field, l, re, im, count, KT_LIMBS);
}

size_t kt_state_size(const kt_state *state) {
  return state ? kt_state_rows(state) * state->grid->points : 0;
}

kt_status kt_state_pack(const kt_state *state, double *vector, size_t count) {
  KT_ENTER();
  KT_NOT_NULL(state);
  KT_NOT_NULL(vector);
  KT_TRY(kt_check_count(count, kt_state_size(state)));
  for (size_t row = 0; row < kt_state_rows(state); row++)
    read_row(state, row, 1, vector + row * state->grid->points);
  return KT_OK;
}

kt_status kt_state_unpack(kt_state *state, const double *vector, size_t count) {
  KT_ENTER();
  KT_NOT_NULL(state);
  KT_NOT_NULL(vector);
  KT_TRY(kt_check_count(count, kt_state_size(state)));
  KT_TRY(kt_check_all_finite("vector", vector, count));
  for (size_t row = 0; row < kt_state_rows(state); row++)
    write_row(state, row, 1, vector + row * state->grid->points);
  return KT_OK;
}
