/* Places by name. */
#include "harness.h"

static double R_of(const char *place) {
  kt_run *run;
  double R;
  OK(kt_run_create(2, 0, 0, &run));
  OK(kt_run_place(run, place, &R));
  kt_run_free(run);
  return R;
}

static double r_of(const char *place) { return 4 * R_of(place) / (1 - pow(R_of(place), 2)); }

TEST(each_kind_of_name_is_in_the_units_of_the_mass) {
  CLOSE(r_of("horizon"), 4, 1e-14);
  CLOSE(r_of("r=20"), 20, 1e-13);
  CLOSE(r_of("r = 2.5e1 "), 25, 1e-13);
  double r = r_of("rstar=-7.5");
  CLOSE(r + 4 * log(r / 4 - 1), -7.5, 1e-12);
  ck_assert(R_of("scri") == 1 && R_of("0.9") == 0.9 && R_of("R=0.9") == 0.9);
}

static const char *const BAD[][2] = {
    {"", "horizon or scri"}, {"skri", "\"skri\""},    {"r=", "r=NUMBER"},
    {"r=20M", "r=NUMBER"},   {"r=nan", "finite"},     {"r=1,5", "decimal point"},
    {"r=-2", "r = -2"},      {"rstar=-1e9", "rstar"}, {"radius=3", "\"radius=3\""}};

TESTS(a_bad_name_is_refused_and_changes_nothing, LENGTH(BAD)) {
  kt_run *run = paper_run(0.5, 0, 1, 0);
  double R = 7;
  REFUSED(kt_run_place(run, BAD[_i][0], &R), BAD[_i][1]);
  ck_assert(R == 7 && strcmp(kt_error_parameter(), "place") == 0);
  kt_run_free(run);
}
