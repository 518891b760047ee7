/* The tail of a Gaussian shell in l = 1, given by a callback. */
#include "require.h"

#include <math.h>

static int shell(double R, double psi[2], double psi_T[2], void *centre) {
  double r = 2 * R / (1 - R * R);
  psi[0] = 0;
  psi_T[0] = exp(-pow(r - *(double *)centre, 2));
  return 0;
}

int main(void) {
  double centre = 10, scri = KT_SCRI;
  kt_data *data;
  kt_run *run;
  kt_result *tail;
  /* Outside this range of R the shell is below 1e-17, and is taken as zero. */
  require(kt_data_create_from_callback(1, 0.75, 0.95, shell, &centre, &data));
  require(kt_run_create(1, 0.9, 0, &run));
  require(kt_run_set_data(run, data));
  require(kt_run_tail(run, 1e4, NULL, 0, &scri, 1, &tail));
  printf("at scri: T^-%.4f, %s\n", kt_result_value(tail, 0, "exponent"),
         kt_result_text(tail, 0, "status"));
  kt_result_free(tail);
  kt_run_free(run);
  kt_data_free(data);
  return 0;
}
