/* A table of gravitational quasinormal modes, as CSV or, for a name that ends in .h5, as HDF5.
 *
 *   mode_table [FILE] */
#include "require.h"

int main(int argc, char **argv) {
  const double spins[] = {0, 0.5, 0.7, 0.9, 0.99};
  const int l[] = {2, 3}, n[] = {0, 1, 2};
  const char *path = argc > 1 ? argv[1] : "modes.csv";
  kt_result *table, *dominant;
  require(kt_output_check(path));
  require(kt_qnm_table(1, spins, 5, -2, l, 2, NULL, 0, n, 3, &table)); /* Every m. */
  require(kt_result_write(table, path));

  require(kt_result_select(table, 2, 2, NULL, &dominant));
  for (size_t row = 0; row < kt_result_rows(dominant); row++)
    printf("n = %g, a = %4.2f: M omega = %.10f %+.10f i\n", kt_result_value(dominant, row, "n"),
           kt_result_value(dominant, row, "spin"), kt_result_value(dominant, row, "omega_re"),
           kt_result_value(dominant, row, "omega_im"));
  kt_result_free(dominant);
  kt_result_free(table);
  return 0;
}
