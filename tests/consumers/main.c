/* Valid as C and as C++. */
#include <kerrtail/kerrtail.h>
#include <stdio.h>

int main(void) {
  const double T = 6, R = KT_SCRI;
  kt_run *run = NULL;
  kt_result *result = NULL;
  if (kt_version_number() / 10000 != KT_VERSION_MAJOR || kt_run_create(1, 0.5, 0, &run) ||
      kt_run_set_paper_data(run, 4, 2) || kt_run_set_tolerance(run, 1e-5) ||
      kt_run_set_threads(run, 2) || kt_run_evolve(run, &T, 1, &R, 1, &result))
    return 1;
  printf("psi = %.5f\n", kt_result_value(result, 1, "re"));
  kt_result_free(result);
  kt_run_free(run);
  return 0;
}
