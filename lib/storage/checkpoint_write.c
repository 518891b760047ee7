/* The layout is in docs/formats.md. */
#include "storage/checkpoint.h"
#include "support/environment.h"

static void put_operator(const kt_operator *op, kt_archive *archive) {
  kt_put_real(archive, op->background->mass);
  kt_put_real(archive, op->background->spin);
  kt_put_int(archive, op->modes->m);
  kt_put_int(archive, op->modes->s != 0 ? KT_SPIN_WEIGHTED : (int)op->modes->parity);
  if (op->modes->s != 0) {
    archive->version = KT_VERSION_WITH_SPIN_WEIGHT;
    kt_put_int(archive, op->modes->s);
  }
  kt_put_int(archive, kt_modes_l(op->modes, op->modes->count - 1));
  kt_put_real(archive, op->series ? op->series->bound : 0);
  kt_put_real(archive, op->series ? op->series->tolerance : 0);
}

static void put_schedule(const kt_schedule *schedule, kt_archive *archive) {
  kt_put_int(archive, schedule->stages);
  kt_put_int(archive, schedule->per_octave);
  kt_put_real(archive, schedule->first);
  for (int i = 0; i < KT_STEP_LIMITS; i++) {
    kt_put_real(archive, schedule->limits[i].step);
    kt_put_real(archive, schedule->limits[i].until);
  }
}

static void put_grid(const kt_grid *grid, kt_archive *archive) {
  kt_put_int(archive, grid->method);
  kt_put_int(archive, grid->cells);
  if (!grid->edges) {
    kt_put_real(archive, grid->radii[0]);
    return;
  }
  kt_put_int(archive, grid->basis.count);
  for (int e = 0; e <= grid->cells; e++)
    kt_put_real(archive, kt_big_double(grid->edges[e]));
  kt_put_real(archive, grid->reach);
  put_schedule(&grid->default_steps, archive);
}

static void put_state(const kt_state *state, kt_archive *archive) {
  kt_put_big(archive, state->time);
  for (size_t plane = 0; plane < kt_state_rows(state) * state->words; plane++)
    kt_put_reals(archive, kt_state_row(state, 0) + plane * state->plane, state->grid->points);
}

static void put_sums(const kt_scalar sums[KT_QUANTITIES], kt_archive *archive) {
  for (int q = 0; q < KT_QUANTITIES; q++)
    kt_put_reals(archive, sums[q].words, KT_LIMBS);
}

static void put_flux(const kt_flux *flux, kt_archive *archive) {
  put_sums(flux->kept, archive);
  put_sums(flux->side, archive);
}

/* The balance whose inner side this is, or NULL. */
static const kt_balance *balance_at(kt_hook *hook) {
  const kt_balance *balance = kt_flux_of(hook)->balance;
  return balance && hook == &balance->inner->hook ? balance : NULL;
}

static void put_budgets(const kt_stepper *stepper, kt_archive *archive) {
  long long fluxes = 0, sides = 0;
  for (kt_hook *hook = stepper->hooks; hook; hook = hook->next)
    ++*(kt_flux_of(hook)->balance ? &sides : &fluxes);
  kt_put_int(archive, fluxes);
  for (kt_hook *hook = stepper->hooks; hook; hook = hook->next) {
    const kt_flux *flux = kt_flux_of(hook);
    if (flux->balance)
      continue;
    kt_put_int(archive, flux->state);
    kt_put_real(archive, flux->R);
    put_flux(flux, archive);
  }
  kt_put_int(archive, sides / 2);
  for (kt_hook *hook = stepper->hooks; hook; hook = hook->next) {
    const kt_balance *balance = balance_at(hook);
    if (!balance)
      continue;
    kt_put_int(archive, balance->inner->state);
    kt_put_real(archive, balance->inner->R);
    kt_put_real(archive, balance->outer->R);
    put_flux(balance->inner, archive);
    put_flux(balance->outer, archive);
    put_sums(balance->initial, archive);
  }
}

static kt_status put_work(const kt_stepper *stepper, kt_archive *archive) {
  long long index = 0;
  for (kt_hook *hook = stepper->hooks; hook; index += balance_at(hook) != NULL, hook = hook->next) {
    const kt_work *work = balance_at(hook) ? balance_at(hook)->work : NULL;
    if (!work)
      continue;
    if (work->lost)
      return KT_FAIL(
          KT_ERROR_CALLBACK,
          "the source failed when a balance asked for it, so that budget cannot be saved");
    archive->version = KT_VERSION_WITH_WORK;
    kt_put_int(archive, index);
    put_sums(work->kept, archive);
    put_sums(work->side, archive);
  }
  return KT_OK;
}

kt_status kt_checkpoint_encode(kt_stepper *stepper, kt_archive *archive) {
  KT_TRY(kt_stepper_synchronise(stepper));
  put_operator(stepper->op, archive);
  kt_put_int(archive, stepper->layout->precision);
  put_grid(stepper->layout->grid, archive);
  kt_put_int(archive, stepper->options.states);
  put_schedule(&stepper->schedule, archive);
  kt_put_real(archive, stepper->step.sigma);
  kt_put_int(archive, stepper->step_given);
  kt_put_int(archive, stepper->growth_given);
  kt_put_int(archive, stepper->options.sourced || stepper->awaits_source);
  kt_put_big(archive, stepper->origin);
  for (int i = 0; i < stepper->options.states; i++) {
    kt_put_real(archive, stepper->start_norms[i]);
    put_state(stepper->anchor[i], archive);
    put_state(stepper->shown[i], archive);
  }
  put_budgets(stepper, archive);
  KT_TRY(put_work(stepper, archive));
  return archive->failed ? KT_ERROR_MEMORY : KT_OK;
}

kt_status kt_checkpoint_save(kt_stepper *stepper, const char *path) {
  KT_ENTER();
  KT_NOT_NULL(stepper);
  KT_NOT_NULL(path);
  kt_archive archive = {0};
  kt_status status = kt_checkpoint_encode(stepper, &archive);
  KT_THEN(status, kt_archive_save(&archive, KT_FILE_STEPPER, path));
  kt_archive_free(&archive);
  return status;
}
