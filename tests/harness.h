/* What the Check suites share. */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include <check.h>
#include <complex.h>
#include <kerrtail/kerrtail.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

void expect_status(kt_status found, kt_status expected, const char *words, const char *call,
                   const char *file, int line);
#define OK(call) expect_status(call, KT_OK, NULL, #call, __FILE__, __LINE__)
/* The call must fail with this status, and its message must hold these words. */
#define FAILS(call, status, words) expect_status(call, status, words, #call, __FILE__, __LINE__)
#define REFUSED(call, words) FAILS(call, KT_ERROR_ARGUMENT, words)

void expect_within(double value, double low, double high, const char *what, const char *file,
                   int line);
#define WITHIN(value, low, high) expect_within(value, low, high, #value, __FILE__, __LINE__)
#define AT_MOST(value, bound) WITHIN(value, -INFINITY, bound)
#define CLOSE(value, expected, tolerance)                                                          \
  expect_within(cabs((double complex)((value) - (expected)) + 0 * I), 0, tolerance,                \
                "|" #value " - " #expected "|", __FILE__, __LINE__)

/* Registers a test that runs `count` times, with the index in _i. */
void register_test(const char *file, const TTest *test, int count);
#define TESTS(name, count)                                                                         \
  static void name##_body(int _i);                                                                 \
  __attribute__((constructor)) static void name##_register(void) {                                 \
    static const TTest test = {#name, name##_body, __FILE__, __LINE__};                            \
    register_test(__FILE__, &test, count);                                                         \
  }                                                                                                \
  static void name##_body(__attribute__((unused)) int _i)
#define TEST(name) TESTS(name, 1)

/* True under `tools/test --full`, which runs some tests at the paper's resolution. */
bool thorough(void);

/* True under qemu, which is forty times slower. */
bool emulated(void);

/* Sanitizers slow a long evolution threefold, and see the same code in a smaller one. */
#ifdef KT_SANITIZED
#define UNLESS_SANITIZED(usual, smaller) (smaller)
#else
#define UNLESS_SANITIZED(usual, smaller) (usual)
#endif

/* How many of its cases a slow test takes. */
#define CASES(all, quick, sanitized) (thorough() ? (all) : UNLESS_SANITIZED(quick, sanitized))

/* Seeded by the index of the test. */
void seed(int index);
double uniform(double low, double high);

/* A path in a fresh directory, which is removed when the test ends. */
const char *scratch_path(const char *name);

/* Zero fields take a default: mass 1, type 2, modes up to l = 8, double, and elements to T = 20. */
typedef struct {
  double mass, spin;
  int s, m, lprime, type, l_max;
  bool both_parities;
  int cells; /* Nonzero: finite differences. */
  double until, tolerance, series;
  kt_precision precision;
  const kt_data *data;
} recipe;

typedef struct {
  kt_background *background;
  kt_modes *modes;
  kt_operator *op;
  kt_data *data;
  kt_grid *grid;
  kt_state *state;
  kt_stepper *stepper;
  double horizon;
} setup;

setup make(recipe wish);
void release(setup *it);

double complex value_at(const kt_state *state, int l, double R);

/* The largest difference of psi over all modes and points, relative to the largest value of a. */
double distance(const kt_state *a, const kt_state *b);
bool identical(const kt_state *a, const kt_state *b);

/* A spin-weighted harmonic at varphi = 0, by Goldberg's sum with (-1)^m. Good for l up to 12. */
double spin_harmonic(int s, int l, int m, double theta);

/* A row of data/waveforms.csv or teukolsky_waveforms.csv. R is 0 for the horizon. */
typedef struct {
  int s, m, type, lprime, l;
  double R, T;
  double complex psi;
} reference_row;

/* The rows of one case up to T = `until`, in order of time. */
int read_waveforms(int s, int m, int type, int lprime, double until, reference_row rows[64]);

/* The numbers of one row of a file, counted from below its header. False past the last. */
bool read_numbers(const char *path, int row, double *numbers, int count);

void expect_same_table(const kt_result *a, const kt_result *b);

kt_run *paper_run(double spin, int m, int type, int lprime);

#endif
