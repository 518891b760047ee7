/* The rows of a record: writing them from an evolution, and reading them back. */
#include "run/pass.h"

#include <math.h>

size_t kt_recorder_width(const kt_pass *pass) {
  if (pass->kind == KT_RECORD_BALANCE)
    return KT_BALANCE_WIDTH;
  return pass->sets * pass->radius_count *
         (pass->kind == KT_RECORD_MODES ? (size_t)pass->reported * KT_MODE_WIDTH
                                        : KT_DENSITY_WIDTH);
}

/* Slices are taken at every so many times, counted back from the last. */
static size_t slice_spacing(const kt_pass *pass) {
  return (pass->time_count - 1) / KT_MOST_SLICES + 1;
}

static size_t slice_count(const kt_pass *pass) {
  return (pass->time_count - 1) / slice_spacing(pass) + 1;
}

static size_t slice_time(const kt_pass *pass, size_t slice) {
  return pass->time_count - 1 - (slice_count(pass) - 1 - slice) * slice_spacing(pass);
}

static size_t slice_radii(const kt_run *run, const kt_pass *pass) {
  return pass->wish.waveform ? (size_t)run->options.slices : 0;
}

static double slice_radius(const kt_run *run, size_t index) {
  double horizon = kt_run_horizon(run);
  return 1 - (1 - horizon) * (1 - (double)index / (run->options.slices - 1));
}

size_t kt_recorder_slice_size(const kt_run *run, const kt_pass *pass) {
  return slice_count(pass) * slice_radii(run, pass) * (size_t)pass->reported * 2;
}

kt_status kt_recorder_prepare(kt_recorder *recorder) {
  const kt_pass *pass = recorder->pass;
  const kt_state *layout = recorder->stepper->layout;
  size_t count = pass->radius_count + slice_radii(recorder->run, pass);
  KT_TRY(KT_NEW(recorder->probes, count));
  for (size_t i = 0; i < count; i++) {
    big radius;
    KT_TRY(kt_grid_locate(layout->grid, "R",
                          i < pass->radius_count
                              ? pass->radii[i]
                              : slice_radius(recorder->run, i - pass->radius_count),
                          &radius));
    kt_grid_probe(layout->grid, radius, layout->precision, &recorder->probes[i]);
  }
  return KT_NEW(recorder->sample, kt_state_rows(layout));
}

void kt_recorder_free(kt_recorder *recorder) {
  kt_balance_free(recorder->balance);
  kt_stepper_free(recorder->stepper);
  kt_dealloc(recorder->probes);
  kt_dealloc(recorder->sample);
  *recorder = (kt_recorder){.run = recorder->run, .pass = recorder->pass};
}

static double largest_on_slice(const kt_state *state, int mode) {
  double largest = 0;
  for (size_t part = 0; part < (size_t)kt_modes_parts(state->modes); part++)
    for (size_t i = 0; i < state->grid->points; i++)
      largest = fmax(largest,
                     fabs(kt_load_double(
                         state->precision,
                         kt_state_row(state, kt_state_row_of(state, KT_FIELD_PSI, mode) + part) + i,
                         state->plane)));
  return largest;
}

static void record_modes(const kt_recorder *self, const kt_state *state, bool in_burst,
                         double *out) {
  for (size_t r = 0; r < self->pass->radius_count; r++) {
    kt_state_sample(state, &self->probes[r], self->sample);
    for (int k = 0; k < self->pass->reported; k++, out += KT_MODE_WIDTH) {
      for (size_t part = 0; part < (size_t)kt_modes_parts(state->modes); part++) {
        const kt_scalar *psi = &self->sample[kt_state_row_of(state, KT_FIELD_PSI, k) + part];
        kt_big_to_limbs(kt_load(state->precision, psi->words, 1), out + part * KT_LIMBS, KT_LIMBS);
        out[KT_MODE_RATE + part] =
            kt_load_double(state->precision, psi[state->components].words, 1);
      }
      if (in_burst)
        out[KT_MODE_SLICE_SIZE] =
            r == 0 ? largest_on_slice(state, k)
                   : out[KT_MODE_SLICE_SIZE - self->pass->reported * KT_MODE_WIDTH];
    }
  }
}

static kt_status record_densities(const kt_recorder *self, double *out) {
  const kt_stepper *stepper = self->stepper;
  for (size_t r = 0; r < self->pass->radius_count; r++, out += KT_DENSITY_WIDTH)
    for (int q = 0; q < KT_QUANTITIES; q++) {
      KT_TRY(kt_operator_density(stepper->op, stepper->layout, (kt_quantity)q, self->pass->radii[r],
                                 out + q));
      KT_TRY(kt_operator_flux(stepper->op, stepper->layout, (kt_quantity)q, self->pass->radii[r],
                              out + KT_QUANTITIES + q));
    }
  return KT_OK;
}

static void record_slice(const kt_recorder *self, double *out) {
  const kt_state *state = self->stepper->layout;
  for (size_t r = 0; r < slice_radii(self->run, self->pass); r++) {
    kt_state_sample(state, &self->probes[self->pass->radius_count + r], self->sample);
    for (int k = 0; k < self->pass->reported; k++, out += 2)
      for (size_t part = 0; part < (size_t)kt_modes_parts(state->modes); part++)
        out[part] =
            kt_load_double(state->precision,
                           self->sample[kt_state_row_of(state, KT_FIELD_PSI, k) + part].words, 1);
  }
}

kt_status kt_recorder_record(const kt_recorder *recorder, kt_record *record) {
  const kt_pass *pass = recorder->pass;
  double *row = record->rows + record->done * record->width;
  if ((pass->time_count - 1 - record->done) % slice_spacing(pass) == 0)
    record_slice(recorder, record->slices + record->done / slice_spacing(pass) *
                                                (record->slice_size / slice_count(pass)));
  if (pass->kind == KT_RECORD_DENSITIES)
    return record_densities(recorder, row);
  for (int i = 0; pass->kind == KT_RECORD_BALANCE && i < KT_BALANCE_WIDTH; i++)
    KT_TRY(kt_balance_value(recorder->balance, (kt_quantity)(i / 4),
                            (kt_balance_term)(KT_BALANCE_CURRENT + i % 4), row + i));
  bool in_burst = pass->wish.waveform &&
                  kt_big_double(recorder->stepper->layout->time) < record->used[KT_USED_BURST];
  for (size_t set = 0; pass->kind == KT_RECORD_MODES && set < pass->sets; set++)
    record_modes(recorder, recorder->stepper->shown[set], in_burst,
                 row + set * (record->width / pass->sets));
  return KT_OK;
}

kt_status kt_record_add_slices(const kt_run *run, const kt_pass *pass, const kt_record *record,
                               kt_result *table) {
  static const char *const columns[] = {"T", "R", "l", "re", "im", NULL};
  if (record->slice_size == 0)
    return KT_OK;
  kt_result *part;
  KT_TRY(kt_result_add_part(table, "slices", columns, record->slice_size / 2, &part));
  const double *values = record->slices;
  for (size_t slice = 0; slice < slice_count(pass); slice++)
    for (size_t r = 0; r < slice_radii(run, pass); r++)
      for (int k = 0; k < pass->reported; k++, values += 2)
        kt_result_add_row(part,
                          (double[]){pass->times[slice_time(pass, slice)], slice_radius(run, r),
                                     kt_pass_l(pass, k), values[0], values[1]});
  return KT_OK;
}

void kt_record_mode_row(const kt_run *run, const kt_pass *pass, const kt_record *record,
                        size_t time, size_t radius, int mode, double row[6]) {
  const double *cell = kt_record_mode(record, pass, time, 0, radius, mode);
  double complex psi = cell[KT_MODE_RE] + I * cell[KT_MODE_IM],
                 rate = cell[KT_MODE_RATE] + I * cell[KT_MODE_RATE + 1];
  row[0] = pass->times[time];
  row[1] = pass->radii[radius];
  row[2] = kt_pass_l(pass, mode);
  row[3] = creal(psi);
  row[4] = cimag(psi);
  row[5] = psi == 0 ? NAN : row[0] / run->background->mass * creal(rate / psi);
}

kt_status kt_record_add_history(const kt_run *run, const kt_pass *pass, const kt_record *record,
                                kt_outputs outputs, double start, kt_result *table) {
  static const char *const columns[] = {KT_MODE_COLUMNS, NULL};
  kt_result *part;
  KT_TRY(kt_result_add_part(table, "history", columns,
                            pass->time_count * outputs.radius_count * outputs.l_count, &part));
  for (size_t time = 0; time < pass->time_count; time++)
    for (size_t i = 0; i < outputs.radius_count * outputs.l_count && pass->times[time] >= start;
         i++) {
      double row[6];
      kt_record_mode_row(run, pass, record, time, i / outputs.l_count,
                         kt_pass_mode(pass, outputs.l[i % outputs.l_count]), row);
      kt_result_add_row(part, row);
    }
  return KT_OK;
}

kt_status kt_record_signal(const kt_run *run, const kt_pass *pass, const kt_record *record,
                           size_t set, size_t radius, int mode, kt_signal **signal) {
  size_t count = pass->time_count;
  double *columns;
  KT_TRY(KT_NEW(columns, 4 * count));
  for (size_t i = 0; i < count; i++) {
    if (pass->kind == KT_RECORD_DENSITIES) {
      columns[i] =
          record
              ->rows[i * record->width + radius * KT_DENSITY_WIDTH + KT_QUANTITIES + (size_t)mode];
      continue;
    }
    const double *cell = kt_record_mode(record, pass, i, set, radius, mode);
    for (size_t part = 0; part < 2; part++) {
      columns[part * count + i] = cell[part * KT_LIMBS];
      columns[(2 + part) * count + i] = cell[KT_MODE_RATE + part] / run->background->mass;
    }
  }
  kt_status status = kt_signal_create(pass->times, columns, columns + count, count, signal);
  if (pass->kind == KT_RECORD_MODES)
    KT_THEN(status,
            kt_signal_set_derivative(*signal, columns + 2 * count, columns + 3 * count, count));
  kt_dealloc(columns);
  return status;
}
