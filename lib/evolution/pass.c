/* The layout of a pass's record. */
#include "analysis/signal.h"
#include "evolution/meter.h"

enum { MOST_SLICES = 32 };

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

kt_status kt_pass_signal(const kt_pass *pass, size_t set, size_t radius, int channel,
                         kt_signal **signal) {
  size_t count = pass->time_count;
  double *re, mass = pass->problem->equation->background->mass;
  KT_TRY(KT_NEW(re, 4 * count));
  double *im = re + count, *rate_re = im + count, *rate_im = rate_re + count;
  for (size_t i = 0; i < count; i++) {
    kt_reading reading = pass->meter->read(pass, i, set, radius, channel);
    re[i] = creal(reading.value);
    im[i] = cimag(reading.value);
    rate_re[i] = creal(reading.rate) / mass;
    rate_im[i] = cimag(reading.rate) / mass;
  }
  kt_status status = kt_signal_create(pass->times, re, im, count, signal);
  if (status == KT_OK)
    (*signal)->epoch = kt_problem_epoch(pass->problem);
  if (!pass->problem->demands.sums_modes)
    KT_THEN(status, kt_signal_set_derivative(*signal, rate_re, rate_im, count));
  kt_dealloc(re);
  return status;
}

void kt_pass_remove_rotation(const kt_pass *pass, kt_signal *signal) {
  double omega = kt_problem_rotation(pass->problem),
         mass = pass->problem->equation->background->mass;
  for (size_t i = 0; i < signal->count && !pass->problem->demands.sums_modes; i++) {
    cbig exact = kt_cbig_phase(big_times(omega, kt_pass_time(pass, i)));
    double complex phase = kt_big_double(exact.re) + I * kt_big_double(exact.im);
    signal->rate[i] = phase * (signal->rate[i] + I * omega / mass * signal->value[i]);
    signal->value[i] *= phase;
  }
}
