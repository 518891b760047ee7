/* The strain of a mass that falls into a spinning hole, around the time that it arrives. It is
 * written to strain.csv.
 *
 *   plunge [SPIN FILE]
 *
 * The file has the columns t, r and phi. Without one the mass falls from rest far away. */
#include "require.h"

#include <math.h>

enum { TIMES = 121, BEFORE = 30 };

int main(int argc, char **argv) {
  const double scri = KT_SCRI, equator = acos(0);
  const int l = 2;
  kt_run *run;
  kt_background *hole;
  kt_worldline *path;
  kt_result *strain;
  require(kt_run_create(1, argc == 3 ? strtod(argv[1], NULL) : 0.7, 2, &run)); /* M, a, m */
  require(kt_run_background(run, &hole));
  require(argc == 3 ? kt_worldline_create_from_file(hole, argv[2], &path)
                    : kt_worldline_create_geodesic(hole, 10, 1, 2, 0, equator, &path));
  require(kt_run_set_spin_weight(run, -2));
  require(kt_run_set_worldline(run, path));
  require(kt_run_set_strain(run, 1));
  require(kt_run_set_tolerance(run, 1e-3));

  double times[TIMES], arrival = round(kt_worldline_value(path, KT_WORLDLINE_HORIZON_T));
  for (int i = 0; i < TIMES; i++)
    times[i] = arrival - BEFORE + i;
  require(kt_run_evolve_modes(run, times, TIMES, &l, 1, &scri, 1, &strain));
  require(kt_result_write(strain, "strain.csv"));
  for (size_t row = 0; row < TIMES; row += 10)
    printf("T = %4g: |r h_22| = %.3f\n", times[row],
           hypot(kt_result_value(strain, row, "re"), kt_result_value(strain, row, "im")));

  kt_result_free(strain);
  kt_worldline_free(path);
  kt_background_free(hole);
  kt_run_free(run);
  return 0;
}
