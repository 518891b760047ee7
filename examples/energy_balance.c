/* Where the energy of the burst goes. */
#include "require.h"

int main(void) {
  const double times[] = {0, 2, 4, 6, 8, 10};
  kt_run *run;
  kt_result *budget;
  require(kt_run_create(1, 0.5, 1, &run));
  require(kt_run_set_paper_data(run, 2, 4));
  require(kt_run_set_tolerance(run, 1e-8));
  require(kt_run_balance(run, times, 6, &budget));
  puts(" T   outside   horizon      scri   delta");
  for (size_t row = 0; row < kt_result_rows(budget); row++)
    printf("%2g %9.5f %9.5f %9.5f %7.0e\n", times[row], kt_result_value(budget, row, "energy"),
           kt_result_value(budget, row, "energy_horizon"),
           kt_result_value(budget, row, "energy_scri"),
           kt_result_value(budget, row, "delta_energy"));
  kt_result_free(budget);
  kt_run_free(run);
  return 0;
}
