#include "verify/rows.h"

#include <math.h>
#include <string.h>

void kt_rows_scale(const kt_background *background, int power, const double limbs[KT_LIMBS],
                   double scaled[KT_LIMBS]) {
  memcpy(scaled, limbs, KT_LIMBS * sizeof *limbs);
  if (power != 0)
    kt_big_to_limbs(kt_background_in_units(background, power, kt_big_from_limbs(limbs, KT_LIMBS)),
                    scaled, KT_LIMBS);
}

void kt_rows_add_mode(const kt_pass *pass, size_t time, size_t radius, int l, double error,
                      kt_result *table) {
  const kt_mode_sample *sample =
      kt_pass_mode(pass, time, 0, radius, kt_range_mode(&pass->plan.modes, l));
  double complex psi = kt_sample_value(sample);
  double T = pass->times[time], index = psi == 0 ? NAN
                                                 : T / pass->problem->equation->background->mass *
                                                       creal(kt_sample_rate(sample) / psi);
  double re[KT_LIMBS], im[KT_LIMBS];
  kt_rows_scale(pass->problem->equation->background, -pass->problem->derivative, sample->re, re);
  kt_rows_scale(pass->problem->equation->background, -pass->problem->derivative, sample->im, im);
  kt_result_add_row(table,
                    (double[]){T, pass->problem->radii[radius], l, re[0], im[0], index, error});
  kt_result_widen_row_by_limbs(table, re, im);
}

kt_status kt_rows_open_history(kt_result *table, kt_outputs outputs, size_t time_count,
                               kt_result **history) {
  static const char *const columns[] = {KT_MODE_COLUMNS, NULL};
  return kt_result_add_part(table, "history", columns,
                            time_count * outputs.radius_count * outputs.l_count, false, history);
}

void kt_rows_add_history(const kt_pass *pass, kt_outputs outputs, double start,
                         kt_result *history) {
  for (size_t time = 0; time < pass->time_count; time++)
    for (size_t radius = 0; radius < outputs.radius_count && pass->times[time] >= start; radius++)
      for (size_t i = 0; i < outputs.l_count; i++)
        kt_rows_add_mode(pass, time, radius, outputs.l[i], NAN, history);
}

kt_status kt_rows_open_slices(kt_result *table, size_t capacity, kt_result **slices) {
  static const char *const columns[] = {"T", "R", "l", "re", "im", NULL};
  return kt_result_add_part(table, "slices", columns, capacity, false, slices);
}

void kt_rows_add_slices(const kt_pass *pass, kt_outputs outputs, kt_result *slices) {
  const kt_mode_range *modes = &pass->plan.modes;
  const kt_slice_sample *all = pass->record->slices;
  size_t count = outputs.l_count ? outputs.l_count : (size_t)modes->reported;
  for (size_t time = 0; time < pass->time_count; time++)
    for (int r = 0; r < pass->slicing.radii && kt_pass_has_slice(pass, time);
         r++, all += modes->reported)
      for (size_t i = 0; i < count; i++) {
        int l = outputs.l_count ? outputs.l[i] : kt_range_l(modes, (int)i);
        const kt_slice_sample *sample = &all[kt_range_mode(modes, l)];
        kt_result_add_row(slices, (double[]){pass->times[time], kt_pass_slice_radius(pass, r), l,
                                             sample->re, sample->im});
      }
}
