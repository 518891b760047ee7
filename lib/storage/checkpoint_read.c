/* The layout is in docs/formats.md. Values go through the public constructors, which check them,
 * and nothing large is made before the file is known to hold its contents. */
#include "storage/checkpoint.h"
#include "support/environment.h"

#include <math.h>

enum { SUM_WORDS = KT_QUANTITIES * KT_LIMBS };

static kt_status get_operator(kt_archive *archive, kt_operator **op) {
  double mass = kt_get_real(archive), spin = kt_get_real(archive);
  int m = (int)kt_get_int(archive, -KT_MAX_L, KT_MAX_L);
  int kind = (int)kt_get_int(archive, KT_PARITY_EVEN,
                             archive->version >= KT_VERSION_WITH_SPIN_WEIGHT ? KT_SPIN_WEIGHTED
                                                                             : KT_PARITY_BOTH);
  int s = kind == KT_SPIN_WEIGHTED
              ? (int)kt_get_int(archive, -KT_MAX_SPIN_WEIGHT, KT_MAX_SPIN_WEIGHT)
              : 0;
  int l_max = (int)kt_get_int(archive, 0, KT_MAX_L);
  double bound = kt_get_real(archive), tolerance = kt_get_real(archive);
  kt_background *background = NULL;
  kt_modes *modes = NULL;
  kt_series *series = NULL;
  kt_status status = kt_archive_check(archive);
  KT_THEN(status, kt_background_create(mass, spin, &background));
  KT_THEN(status, kt_modes_make(s, m, (kt_parity)KT_MIN(kind, KT_PARITY_BOTH), l_max, &modes));
  if (tolerance != 0)
    KT_THEN(status, kt_series_create(bound, tolerance, &series));
  KT_THEN(status, kt_operator_create(background, modes, NULL, series, op));
  kt_series_free(series);
  kt_modes_free(modes);
  kt_background_free(background);
  return status;
}

static kt_status get_schedule(kt_archive *archive, bool elements, kt_schedule *schedule) {
  schedule->stages = (int)kt_get_int(archive, elements ? 2 : 0, elements ? KT_MAX_STAGES : 0);
  schedule->per_octave = (int)kt_get_int(archive, 0, elements ? KT_MOST_PER_OCTAVE : 0);
  schedule->first = kt_get_real(archive);
  for (int i = 0; i < KT_STEP_LIMITS; i++) {
    schedule->limits[i].step = kt_get_real(archive);
    schedule->limits[i].until = kt_get_real(archive);
  }
  archive->failed |= schedule->stages % 2 != 0;
  KT_TRY(kt_archive_check(archive));
  return kt_check_real("step", schedule->first, 1e-20, 2 * KT_MAX_T);
}

static kt_status get_grid(kt_archive *archive, const kt_operator *op, kt_grid **grid) {
  bool elements = kt_get_int(archive, KT_METHOD_FD, KT_METHOD_ELEMENTS) == KT_METHOD_ELEMENTS;
  size_t cells = kt_get_count(archive, 2 * (size_t)KT_FIELDS * (size_t)op->modes->count);
  if (!elements) {
    double inner_edge = kt_get_real(archive);
    KT_TRY(kt_archive_check(archive));
    return kt_grid_create_uniform(op->background, (int)KT_MIN(cells, KT_MAX_CELLS + 1), inner_edge,
                                  grid);
  }
  int nodes = (int)kt_get_int(archive, KT_MIN_NODES, KT_MAX_NODES);
  double *edges;
  KT_TRY(KT_NEW(edges, cells + 1));
  kt_get_reals(archive, edges, cells + 1);
  kt_status status = kt_archive_check(archive);
  KT_THEN(status, kt_grid_create_elements(op->background, edges, cells + 1, nodes, grid));
  kt_dealloc(edges);
  KT_TRY(status);
  (*grid)->reach = kt_get_real(archive);
  KT_TRY(kt_check_real("reach", (*grid)->reach, 0, 2 * KT_MAX_T));
  return get_schedule(archive, true, &(*grid)->default_steps);
}

static kt_status get_state(kt_archive *archive, big earliest, kt_state *state) {
  state->time = kt_get_big(archive);
  for (size_t plane = 0; plane < kt_state_rows(state) * state->words; plane++)
    kt_get_reals(archive, kt_state_row(state, 0) + plane * state->plane, state->grid->points);
  KT_TRY(kt_check_real("T", kt_big_double(state->time), kt_big_double(earliest), 4 * KT_MAX_T));
  return kt_check_finite("the norm of the field", kt_state_norm(state));
}

static kt_status make_stepper(kt_archive *archive, const kt_operator *op, const kt_grid *grid,
                              kt_precision precision, kt_stepper **stepper) {
  size_t words = 2 * (size_t)KT_FIELDS * (size_t)(op->modes->count * kt_modes_parts(op->modes)) *
                 kt_words(precision) * grid->points;
  size_t count = kt_get_count(archive, words);
  KT_TRY(kt_archive_check(archive));
  KT_CHECK_INT_AS("state", "the number of states", count, 1, KT_MAX_STATES);
  kt_state *states[KT_MAX_STATES] = {NULL};
  kt_status status = KT_OK;
  for (size_t i = 0; i < count; i++)
    KT_THEN(status, kt_state_create(grid, op->modes, precision, &states[i]));
  KT_THEN(status, kt_stepper_create_many(op, states, (int)count, stepper));
  for (size_t i = 0; i < count; i++)
    kt_state_free(states[i]);
  return status;
}

static kt_status get_progress(kt_archive *archive, kt_stepper *stepper) {
  kt_engine_options options = stepper->options;
  KT_TRY(get_schedule(archive, stepper->layout->grid->edges != NULL, &stepper->schedule));
  options.stages = stepper->schedule.stages;
  KT_TRY(kt_stepper_configure(stepper, options));
  stepper->step.sigma = kt_get_real(archive);
  stepper->step_given = kt_get_int(archive, 0, 1);
  stepper->growth_given = kt_get_int(archive, 0, 1);
  stepper->awaits_source = kt_get_int(archive, 0, 1);
  stepper->origin = kt_get_big(archive);
  KT_TRY(kt_check_real("dissipation", stepper->step.sigma, 0, 1));
  KT_TRY(kt_check_real("the first T", kt_big_double(stepper->origin), 0, 4 * KT_MAX_T));
  for (int i = 0; i < options.states; i++) {
    stepper->start_norms[i] = kt_get_real(archive);
    KT_TRY(get_state(archive, stepper->origin, stepper->anchor[i]));
    KT_TRY(get_state(archive, stepper->anchor[i]->time, stepper->shown[i]));
    stepper->seen[i] = stepper->shown[i]->revision;
  }
  stepper->started = true;
  stepper->step.serial++;
  return kt_archive_check(archive);
}

static void get_sums(kt_archive *archive, kt_scalar sums[KT_QUANTITIES]) {
  for (int q = 0; q < KT_QUANTITIES; q++)
    kt_get_reals(archive, sums[q].words, KT_LIMBS);
}

static void get_flux(kt_archive *archive, kt_flux *flux) {
  get_sums(archive, flux->kept);
  get_sums(archive, flux->side);
}

static kt_status get_budgets(kt_archive *archive, kt_checkpoint *self) {
  kt_stepper *stepper = self->stepper;
  size_t count = kt_get_count(archive, 2 + 2 * SUM_WORDS);
  KT_TRY(KT_NEW(self->fluxes, count));
  for (size_t i = 0; i < count; i++, self->flux_count++) {
    const kt_state *state = stepper->shown[kt_get_int(archive, 0, stepper->options.states - 1)];
    KT_TRY(kt_flux_attach(stepper, state, kt_get_real(archive), &self->fluxes[i]));
    get_flux(archive, self->fluxes[i]);
  }
  count = kt_get_count(archive, 3 + 5 * SUM_WORDS);
  KT_TRY(KT_NEW(self->balances, count));
  for (size_t i = 0; i < count; i++, self->balance_count++) {
    const kt_state *state = stepper->shown[kt_get_int(archive, 0, stepper->options.states - 1)];
    double R1 = kt_get_real(archive), R2 = kt_get_real(archive);
    KT_TRY(kt_balance_attach(stepper, state, R1, R2, &self->balances[i]));
    get_flux(archive, self->balances[i]->inner);
    get_flux(archive, self->balances[i]->outer);
    get_sums(archive, self->balances[i]->initial);
  }
  return KT_OK;
}

static kt_status get_work(kt_archive *archive, kt_checkpoint *self) {
  for (long long index = -1;
       archive->version >= KT_VERSION_WITH_WORK && kt_archive_words_left(archive) > 0;) {
    index = kt_get_int(archive, index + 1, self->balance_count - 1);
    KT_TRY(kt_archive_check(archive));
    KT_TRY(kt_balance_attach_work(self->balances[index]));
    get_sums(archive, self->balances[index]->work->kept);
    get_sums(archive, self->balances[index]->work->side);
  }
  return KT_OK;
}

kt_status kt_checkpoint_decode(kt_archive *archive, const char *name, kt_checkpoint **checkpoint) {
  kt_checkpoint *self;
  KT_TRY(KT_NEW(self, 1));
  kt_operator *op = NULL;
  kt_grid *grid = NULL;
  kt_status status = get_operator(archive, &op);
  kt_precision precision =
      (kt_precision)kt_get_int(archive, KT_PRECISION_DOUBLE, KT_PRECISION_QUAD);
  KT_THEN(status, get_grid(archive, op, &grid));
  KT_THEN(status, make_stepper(archive, op, grid, precision, &self->stepper));
  KT_THEN(status, get_progress(archive, self->stepper));
  KT_THEN(status, get_budgets(archive, self));
  KT_THEN(status, get_work(archive, self));
  kt_grid_free(grid);
  kt_operator_free(op);
  status = kt_archive_conclude(archive, name, status);
  if (status == KT_OK)
    *checkpoint = self;
  else
    kt_checkpoint_free(self);
  return status;
}

kt_status kt_checkpoint_load(const char *path, kt_checkpoint **checkpoint) {
  KT_ENTER();
  KT_OUTPUT(checkpoint);
  KT_NOT_NULL(path);
  kt_archive archive = {0};
  kt_status status = kt_archive_load(path, KT_FILE_STEPPER, &archive);
  KT_THEN(status, kt_checkpoint_decode(&archive, path, checkpoint));
  kt_archive_free(&archive);
  return status;
}

void kt_checkpoint_free(kt_checkpoint *checkpoint) {
  if (!checkpoint)
    return;
  for (int i = 0; i < checkpoint->flux_count; i++)
    kt_flux_free(checkpoint->fluxes[i]);
  for (int i = 0; i < checkpoint->balance_count; i++)
    kt_balance_free(checkpoint->balances[i]);
  kt_stepper_free(checkpoint->stepper);
  kt_dealloc(checkpoint->fluxes);
  kt_dealloc(checkpoint->balances);
  kt_dealloc(checkpoint);
}

kt_status kt_checkpoint_operator(const kt_checkpoint *checkpoint, kt_operator **op) {
  KT_OUTPUT(op);
  KT_NOT_NULL(checkpoint);
  *op = kt_retain(checkpoint->stepper->op);
  return KT_OK;
}

kt_status kt_checkpoint_stepper(const kt_checkpoint *checkpoint, kt_stepper **stepper) {
  KT_OUTPUT(stepper);
  KT_NOT_NULL(checkpoint);
  *stepper = kt_retain(checkpoint->stepper);
  return KT_OK;
}

static kt_status check_index(int index, int count, const char *what) {
  KT_REQUIRE_OF("index", index >= 0 && index < count,
                "index = %d must be at least 0 and below the checkpoint's %d %s", index, count,
                what);
  return KT_OK;
}

kt_status kt_checkpoint_state(const kt_checkpoint *checkpoint, int index, kt_state **state) {
  KT_OUTPUT(state);
  KT_NOT_NULL(checkpoint);
  KT_TRY(check_index(index, checkpoint->stepper->options.states, "states"));
  *state = kt_retain(checkpoint->stepper->shown[index]);
  return KT_OK;
}

kt_status kt_checkpoint_flux(const kt_checkpoint *checkpoint, int index, kt_flux **flux) {
  KT_OUTPUT(flux);
  KT_NOT_NULL(checkpoint);
  KT_TRY(check_index(index, checkpoint->flux_count, "fluxes"));
  *flux = kt_retain(checkpoint->fluxes[index]);
  return KT_OK;
}

kt_status kt_checkpoint_balance(const kt_checkpoint *checkpoint, int index, kt_balance **balance) {
  KT_OUTPUT(balance);
  KT_NOT_NULL(checkpoint);
  KT_TRY(check_index(index, checkpoint->balance_count, "balances"));
  *balance = kt_retain(checkpoint->balances[index]);
  return KT_OK;
}
