/* How the tail of one Gaussian depends on the spin. Each case is also written to a file.
 *
 *   tail_sweep [SPIN...] */
#include "require.h"

static void measure(double spin, const kt_data *data) {
  kt_run *run;
  kt_result *tail;
  double radii[] = {0, KT_SCRI};
  size_t near, far;
  char path[64];
  require(kt_run_create(1, spin, 0, &run)); /* M, a, m */
  require(kt_run_set_data(run, data));
  require(kt_run_place(run, "r=20", &radii[0]));
  require(kt_run_tail(run, KT_AUTO, NULL, 0, radii, 2, &tail));

  require(kt_result_row(tail, KT_ANY, KT_ANY, "r=20", &near));
  require(kt_result_row(tail, KT_ANY, KT_ANY, "scri", &far));
  printf("a = %g, l = %g: %.3f at r = 20 (%s), %.3f at scri (%s), by T = %g\n", spin,
         kt_result_value(tail, far, "l"), kt_result_value(tail, near, "exponent"),
         kt_result_text(tail, near, "status"), kt_result_value(tail, far, "exponent"),
         kt_result_text(tail, far, "status"), kt_result_setting_value(tail, "until"));
  snprintf(path, sizeof path, "tail-%g.csv", spin);
  require(kt_result_write(tail, path));
  kt_result_free(tail);
  kt_run_free(run);
}

int main(int argc, char **argv) {
  kt_data *data;
  require(kt_data_create_gaussian(2, 10, 2, &data)); /* l', r, width */
  for (int i = 1; i < argc; i++)
    measure(strtod(argv[i], NULL), data);
  for (int i = 0; argc == 1 && i < 2; i++)
    measure(0.6 * i, data);
  kt_data_free(data);
  return 0;
}
