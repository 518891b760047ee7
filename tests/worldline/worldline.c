/* Worldlines against closed forms, an independent solver, and each other. */
#include "harness.h"

static kt_background *hole_of(double mass, double spin) {
  kt_background *hole;
  OK(kt_background_create(mass, spin, &hole));
  return hole;
}

typedef struct {
  double r, theta, phi;
} place;

static place place_at(const kt_worldline *line, double t) {
  place at;
  OK(kt_worldline_position(line, &t, &at.r, &at.theta, &at.phi, 1));
  return at;
}

TESTS(an_orbit_has_the_reference_constants_and_frequencies, 5) {
  enum { A, P, E, X, ENERGY = 5, OMEGA_PHI = 8, COLUMNS = 11 };
  double known[COLUMNS];
  ck_assert(read_numbers(TEST_DATA "/bound_flux.csv", _i, known, COLUMNS));
  kt_background *hole = hole_of(2, 2 * known[A]);
  kt_worldline *line;
  OK(kt_worldline_create_orbit(hole, 2 * known[P], known[E], known[X], &line));
  for (int i = 0; i < 3; i++) {
    CLOSE(kt_worldline_value(line, KT_WORLDLINE_ENERGY + i) / (1 << i), known[ENERGY + i], 1e-13);
    CLOSE(2 * kt_worldline_value(line, KT_WORLDLINE_OMEGA_PHI - i), known[OMEGA_PHI + i], 1e-14);
  }
  /* The integration knows nothing of those frequencies. */
  double period = 4 * M_PI / known[OMEGA_PHI + 2];
  for (int turns = -3; turns <= 3 && known[X] == 1; turns += 3) {
    place at = place_at(line, turns * period);
    CLOSE(at.r, 2 * known[P] / (1 + known[E]), 1e-11);
    CLOSE(at.phi, turns * period * known[OMEGA_PHI] / 2, 1e-11);
  }
  CLOSE(cos(place_at(line, 0).theta), sqrt(1 - known[X] * known[X]), 1e-14);
  ck_assert(isnan(kt_worldline_value(line, KT_WORLDLINE_HORIZON_T)));
  kt_worldline_free(line);
  kt_background_free(hole);
}

TESTS(without_spin_an_orbit_keeps_its_plane, 3) {
  double x = (const double[]){0.6, 0, -1e-3}[_i], omega = pow(10, -1.5);
  kt_background *hole = hole_of(1, 0);
  kt_worldline *line;
  OK(kt_worldline_create_circle(hole, 10, x, &line));
  for (int t = -300; t < 300; t += 47) {
    place at = place_at(line, t);
    CLOSE(cos(at.theta), sqrt(1 - x * x) * cos(omega * t), 1e-12);
    CLOSE(sin(at.theta) * cexp(I * at.phi),
          fabs(x) * cos(omega * t) + I * copysign(1, x) * sin(omega * t), 1e-12);
  }
  kt_worldline_free(line);
  kt_background_free(hole);
}

static double time_of_radial_fall(double r) {
  double y = sqrt(r / 2);
  return -4 * y * (y * y / 3 + 1) + 2 * log((y + 1) / (y - 1));
}

TEST(a_radial_fall_has_its_closed_form) {
  kt_background *hole = hole_of(1, 0);
  kt_worldline *line;
  OK(kt_worldline_create_tilted_geodesic(hole, 1000, 1, 0, 0, &line));
  for (int i = 0; i < 9; i++) {
    double r = 2 + pow(10, 4 - i);
    CLOSE(place_at(line, time_of_radial_fall(r) - time_of_radial_fall(1000)).r / r, 1, 1e-10);
  }
  kt_worldline_free(line);
  kt_background_free(hole);
}

TEST(the_separatrix_has_its_closed_forms) {
  kt_background *still = hole_of(1, 0), *fast = hole_of(1, 0.9);
  double p;
  OK(kt_background_separatrix(still, 0.4, 0.3, &p));
  CLOSE(p, 6.8, 1e-12);
  OK(kt_background_separatrix(fast, 0, 1, &p));
  CLOSE(p, 2.320883041761887, 1e-11);
  OK(kt_background_separatrix(fast, 0, -1, &p));
  CLOSE(p, 8.717352279606489, 1e-11);
  kt_background_free(still);
  kt_background_free(fast);
}

TEST(what_cannot_be_is_refused_with_what_can) {
  kt_background *hole = hole_of(1, 0);
  kt_worldline *line;
  REFUSED(kt_worldline_create_orbit(hole, 6.9, 0.5, 1, &line), "separatrix, p = 7 ");
  REFUSED(kt_worldline_create_circle(hole, 2.9, 1, &line), "light ring, r = 3");
  REFUSED(kt_worldline_create_geodesic(hole, 10, 0.9, 5, 0, M_PI / 2, &line), "at least 1 ");
  REFUSED(kt_worldline_create_geodesic(hole, 10, -1, 0, 0, M_PI / 2, &line), "at least 0.894427");
  REFUSED(kt_worldline_create_geodesic(hole, 10, 1, 2, 1, M_PI / 4, &line), "at least 4 ");
  REFUSED(kt_worldline_create_tilted_geodesic(hole, 10, 1, 2, 0, &line), "0 on the axis");
  REFUSED(kt_worldline_create_geodesic(hole, 2, 1, 0, 0, M_PI / 2, &line), "horizon");
  /* From rest at r = 10, it left the hole a finite time ago. */
  OK(kt_worldline_create_geodesic(hole, 10, 0.8944271909, 0, 0, M_PI / 2, &line));
  CLOSE(place_at(line, -20).r, place_at(line, 20).r, 1e-6);
  REFUSED(kt_worldline_position(line, &(double){-200}, NULL, NULL, NULL, 1), "leaves the hole");
  kt_worldline_free(line);
  kt_background_free(hole);
}

enum { SAMPLES = 400 };

typedef struct {
  kt_background *hole;
  kt_worldline *geodesic;
  double t[SAMPLES], r[SAMPLES], theta[SAMPLES], phi[SAMPLES];
} sampled;

/* A plunge that winds, at uneven times. */
static void sample(double Q, sampled *self) {
  self->hole = hole_of(1, 0.7);
  OK(kt_worldline_create_geodesic(self->hole, 10, 1, Q > 0 ? 2.2 : 3.09, Q, M_PI / 2,
                                  &self->geodesic));
  for (int i = 0; i < SAMPLES; i++)
    self->t[i] = -60 + 0.4 * i + uniform(0, 0.2);
  OK(kt_worldline_position(self->geodesic, self->t, self->r, self->theta, self->phi, SAMPLES));
}

static void release_sampled(sampled *self) {
  kt_worldline_free(self->geodesic);
  kt_background_free(self->hole);
}

TESTS(samples_of_a_geodesic_are_that_geodesic_within_and_beyond_them, 4) {
  sampled it;
  kt_worldline *line;
  seed(_i);
  sample(_i % 2 * 3, &it);
  for (int i = 0; i < SAMPLES; i++)
    it.phi[i] = remainder(it.phi[i], 2 * M_PI);
  OK(kt_worldline_create_from_arrays(it.hole, it.t, it.r, it.phi, _i % 2 ? it.theta : NULL,
                                     _i < 2 ? SAMPLES : SAMPLES / 2, &line));
  AT_MOST(kt_worldline_value(line, KT_WORLDLINE_ACCURACY), 1e-6);
  for (int i = KT_WORLDLINE_ENERGY; i <= KT_WORLDLINE_CARTER; i++)
    CLOSE(kt_worldline_value(line, i), kt_worldline_value(it.geodesic, i), 1e-6);
  for (int t = -100; t < 150; t += 13) {
    place own = place_at(line, t), known = place_at(it.geodesic, t);
    CLOSE(own.r, known.r, 1e-7);
    CLOSE(own.theta, known.theta, 1e-7);
    CLOSE(own.phi, known.phi, 1e-6);
  }
  kt_worldline_free(line);
  release_sampled(&it);
}

TEST(a_bad_sample_is_named) {
  sampled it;
  kt_worldline *line;
  sample(0, &it);
  REFUSED(kt_worldline_create_from_arrays(it.hole, it.t, it.r, it.phi, NULL, 11, &line),
          "at least 12");
  it.r[SAMPLES - 1] = 1.7;
  REFUSED(kt_worldline_create_from_arrays(it.hole, it.t, it.r, it.phi, NULL, SAMPLES, &line),
          "sample 399: r = 1.7 is inside the horizon");
  for (int i = 50; i < SAMPLES; i++)
    it.phi[i] += 0.2 * (it.t[i] - it.t[50]);
  REFUSED(kt_worldline_create_from_arrays(it.hole, it.t, it.r, it.phi, NULL, 100, &line),
          "not slower than light");
  FILE *file = fopen(scratch_path("path"), "w");
  fputs("# an inspiral\n# t/M p_r r phi\n", file);
  for (int i = 0; i < 50; i++)
    fprintf(file, "%.17g 0.1 %.17g %.17g\n", it.t[i], i == 30 ? 1 : it.r[i], it.phi[i]);
  fclose(file);
  FAILS(kt_worldline_create_from_file(it.hole, scratch_path("path"), &line), KT_ERROR_FORMAT,
        "line 33: r = 1 is inside");
  release_sampled(&it);
}
