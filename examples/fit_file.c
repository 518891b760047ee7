/* The ringdown in the mode l = m = 2 of a merger's strain, and the hole that it shows.
 *
 *   fit_file FILE [COLUMNS] */
#include "require.h"

#include <math.h>

int main(int argc, char **argv) {
  kt_signal *strain;
  kt_result *terms, *hole;
  if (argc < 2) {
    fputs("usage: fit_file FILE [COLUMNS]\n", stderr);
    return 2;
  }
  require(kt_signal_create_from_columns(argv[1], argc > 2 ? argv[2] : NULL, &strain));
  if (*kt_signal_notice(strain))
    fprintf(stderr, "%s\n", kt_signal_notice(strain));

  require(kt_signal_ringdown(strain, NULL, NAN, NAN, &terms)); /* The window is chosen. */
  printf("from T = %g:\n", kt_result_setting_value(terms, "start"));
  for (size_t row = 0; row < kt_result_rows(terms); row++)
    printf("omega = %.5f %+.5f i, within %.0e\n", kt_result_value(terms, row, "omega_re"),
           kt_result_value(terms, row, "omega_im"), kt_result_value(terms, row, "uncertainty"));

  require(kt_signal_remnant(strain, NULL, -2, 2, 2, NAN, NAN, &hole)); /* s, l, m */
  printf("M = %.4f, a/M = %.4f, %s\n", kt_result_value(hole, 0, "mass"),
         kt_result_value(hole, 0, "chi"), kt_result_text(hole, 0, "status"));
  kt_result_free(hole);
  kt_result_free(terms);
  kt_signal_free(strain);
  return 0;
}
