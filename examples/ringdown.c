/* The quasinormal frequencies that ring in the mode l = 2 of a Schwarzschild black hole. */
#include "require.h"

int main(void) {
  const double scri = KT_SCRI;
  kt_run *run;
  kt_result *found;
  require(kt_run_create(1, 0, 0, &run));
  require(kt_run_set_paper_data(run, 2, 2));
  require(kt_run_ringdown(run, KT_AUTO, KT_AUTO, NULL, 0, &scri, 1, &found));
  for (size_t row = 0; row < kt_result_rows(found); row++)
    printf("M omega = %.9f %+.9f i, within %.0e\n", kt_result_value(found, row, "omega_re"),
           kt_result_value(found, row, "omega_im"), kt_result_value(found, row, "uncertainty"));
  kt_result_free(found);
  kt_run_free(run);
  return 0;
}
