/* The layout of a pass's record. */
#include "evolution/pass.h"

enum { MOST_SLICES = 32 };

size_t kt_pass_row_bytes(const kt_pass *pass) {
  const kt_problem *problem = pass->problem;
  if (problem->observed == KT_OBSERVE_BALANCE)
    return problem->drives->action.has_forces ? sizeof(kt_balance_sample)
                                              : KT_QUANTITIES * sizeof(kt_budget);
  return problem->sets * problem->radius_count *
         (problem->observed == KT_OBSERVE_MODES
              ? (size_t)pass->plan.modes.reported * sizeof(kt_mode_sample)
              : sizeof(kt_density_sample));
}

/* Slices are taken at every so many times, counted back from the last. */
size_t kt_pass_slices_before(const kt_pass *pass, size_t time) {
  if (!pass->slicing.radii)
    return 0;
  size_t last = pass->slicing.all_times - 1, spacing = last / MOST_SLICES + 1,
         first = pass->slicing.earlier_times + spacing - 1 - last % spacing;
  return (first + time) / spacing - first / spacing;
}

bool kt_pass_has_slice(const kt_pass *pass, size_t time) {
  return kt_pass_slices_before(pass, time + 1) > kt_pass_slices_before(pass, time);
}

size_t kt_pass_slice_size(const kt_pass *pass) {
  return (size_t)pass->slicing.radii * (size_t)pass->plan.modes.reported;
}

double kt_pass_slice_radius(const kt_pass *pass, int index) {
  double horizon = kt_big_double(pass->problem->equation->background->R_plus);
  return 1 - (1 - horizon) * (1 - (double)index / (pass->slicing.radii - 1));
}

kt_status kt_pass_signal(const kt_pass *pass, size_t set, size_t radius, int mode,
                         kt_signal **signal) {
  size_t count = pass->time_count;
  bool of_modes = pass->problem->observed == KT_OBSERVE_MODES;
  double *re, mass = pass->problem->equation->background->mass;
  KT_TRY(KT_NEW(re, 4 * count));
  double *im = re + count, *rate_re = im + count, *rate_im = rate_re + count;
  for (size_t i = 0; i < count && !of_modes; i++)
    re[i] = kt_pass_density(pass, i, radius)->flux[mode];
  for (size_t i = 0; i < count && of_modes; i++) {
    const kt_mode_sample *sample = kt_pass_mode(pass, i, set, radius, mode);
    re[i] = sample->re[0];
    im[i] = sample->im[0];
    rate_re[i] = sample->rate_re / mass;
    rate_im[i] = sample->rate_im / mass;
  }
  kt_status status = kt_signal_create(pass->times, re, im, count, signal);
  if (of_modes)
    KT_THEN(status, kt_signal_set_derivative(*signal, rate_re, rate_im, count));
  kt_dealloc(re);
  return status;
}
