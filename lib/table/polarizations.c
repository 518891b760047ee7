/* The strain that an observer sees, from its modes. */
#include "support/environment.h"
#include "table/result.h"

#include <kerrtail/modes.h>
#include <math.h>

typedef struct {
  const kt_result *table;
  size_t count;           /* Of the modes, which are the rows of each time. */
  double complex *weight; /* Of each. */
} modes;

static int whole_number(const modes *self, size_t row, const char *name) {
  return (int)(kt_result_column_index(self->table, name) < self->table->columns
                   ? kt_result_value(self->table, row, name)
                   : kt_result_setting_value(self->table, name));
}

static kt_status harmonic(int l, int m, double theta, double *value) {
  kt_modes *set = NULL;
  double all[KT_MAX_MODES];
  kt_status status = kt_modes_create_spin_weighted(-2, m, l, &set);
  KT_THEN(status, kt_modes_harmonics(set, theta, all, (size_t)kt_modes_count(set)));
  *value = status == KT_OK ? all[kt_modes_index(set, l)] : NAN;
  kt_modes_free(set);
  return status;
}

/* A mode or a radius that was asked for twice counts once. */
static kt_status weigh(modes *self, double theta, double phi) {
  for (size_t i = 0; i < self->count; i++) {
    int l = whole_number(self, i, "l"), m = whole_number(self, i, "m");
    bool is_new = true, has_mirror = false;
    for (size_t j = 0; j < self->count; j++) {
      is_new &= j >= i || whole_number(self, j, "l") != l || whole_number(self, j, "m") != m;
      has_mirror |= whole_number(self, j, "m") == -m;
    }
    KT_REQUIRE_OF("result", has_mirror,
                  "an observer sees both signs of m, and m = %d is missing; use kt_run_set_all_m()",
                  -m);
    double value;
    KT_TRY(harmonic(l, m, theta, &value));
    self->weight[i] = is_new * value * cexp(I * m * phi);
  }
  return KT_OK;
}

static void add_times(const modes *self, kt_result *waves) {
  for (size_t first = 0; first < self->table->rows; first += self->count) {
    double complex strain = 0;
    for (size_t i = 0; i < self->count; i++)
      strain += self->weight[i] * (kt_result_value(self->table, first + i, "re") +
                                   I * kt_result_value(self->table, first + i, "im"));
    kt_result_add_row(
        waves, (double[]){kt_result_value(self->table, first, "T"), creal(strain), -cimag(strain)});
  }
}

kt_status kt_result_polarizations(const kt_result *result, double theta, double phi,
                                  kt_result **waves) {
  static const char *const columns[] = {"T", "plus", "cross", NULL};
  KT_ENTER();
  KT_OUTPUT(waves);
  KT_NOT_NULL(result);
  KT_TRY(kt_check_real("theta", theta, 0, M_PI));
  KT_TRY(kt_check_finite("phi", phi));
  KT_REQUIRE_OF("result",
                kt_result_setting(result, "strain") && !result->whole &&
                    kt_result_column_index(result, "re") < result->columns,
                "polarizations need the rows of a waveform with kt_run_set_strain()");
  modes self = {result, 1, NULL};
  while (self.count < result->rows &&
         kt_result_value(result, self.count, "T") == kt_result_value(result, 0, "T"))
    self.count++;
  kt_result *table = NULL;
  kt_status status = KT_NEW(self.weight, self.count);
  KT_THEN(status, weigh(&self, theta, phi));
  KT_THEN(status, kt_result_create(columns, result->rows / self.count, false, &table));
  if (status == KT_OK) {
    add_times(&self, table);
    kt_result_inherit(table, result);
    table->measurement = "polarizations";
    kt_result_add_number(table, "theta", theta);
    kt_result_add_number(table, "phi", phi);
    *waves = table;
  } else {
    kt_result_free(table);
  }
  kt_dealloc(self.weight);
  return status;
}
