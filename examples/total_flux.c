/* What a mass on an equatorial orbit radiates, summed over every l and m.
 *
 *   total_flux [SPIN P E] */
#include "require.h"

int main(int argc, char **argv) {
  double given[] = {0.9, 9.999558431332, 0}; /* The Black Hole Perturbation Toolkit has this one. */
  kt_run *run;
  kt_background *hole;
  kt_worldline *orbit;
  kt_result *flux;
  for (int i = 1; i < argc && i <= 3; i++)
    given[i - 1] = strtod(argv[i], NULL);
  require(kt_run_create(1, given[0], 0, &run));
  require(kt_run_background(run, &hole));
  require(kt_worldline_create_orbit(hole, given[1], given[2], 1, &orbit));
  require(kt_run_set_spin_weight(run, -2));
  require(kt_run_set_worldline(run, orbit));
  require(kt_run_set_all_m(run));
  require(kt_run_orbit_flux(run, &flux));

  const char *const places[] = {"scri", "horizon"};
  for (int i = 0; i < 2; i++) {
    size_t total;
    require(kt_result_row(flux, KT_ANY, KT_ANY, places[i], &total));
    printf("%-7s dE/dt = %14.7e, dJ/dt = %14.7e\n", places[i],
           kt_result_value(flux, total, "power"), kt_result_value(flux, total, "torque"));
  }
  kt_result_free(flux);
  kt_worldline_free(orbit);
  kt_background_free(hole);
  kt_run_free(run);
  return 0;
}
