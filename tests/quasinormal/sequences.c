/* Quasinormal modes: their values, and their labels along the spin. */
#include "harness.h"
#include "quasinormal/sequence.h"

static double complex frequency(double spin, int s, int l, int m, int n) {
  kt_background *hole;
  double re, im, error;
  OK(kt_background_create(1, spin, &hole));
  OK(kt_qnm_frequency(hole, s, l, m, n, &re, &im, &error));
  WITHIN(error, 1e-17, KT_QNM_TOLERANCE);
  kt_background_free(hole);
  return re + I * im;
}

static double complex cell(const kt_result *table, size_t row, const char *re, const char *im) {
  return kt_result_value(table, row, re) + I * kt_result_value(table, row, im);
}

TEST(published_frequencies) {
  enum { S, A, L, M, N, RE, IM, GOOD_TO };
  double row[GOOD_TO + 1];
  int count = 0;
  for (; read_numbers(TEST_DATA "/quasinormal.csv", count, row, LENGTH(row)); count++)
    for (int sign = -1; sign <= 1; sign += 2)
      CLOSE(frequency(sign * row[A], sign * (int)row[S], (int)row[L], sign * (int)row[M],
                      (int)row[N]),
            row[RE] + I * row[IM], row[GOOD_TO]);
  ck_assert_int_gt(count, 20);
}

TESTS(without_spin_the_overtones_are_in_order_and_none_is_skipped, 3) {
  for (int l = _i; l <= 12; l++) {
    double complex last = conj(frequency(0, _i, l, 0, 0));
    for (int n = 0; n <= 7; n++) {
      double complex omega = frequency(0, _i, l, l, n);
      WITHIN(cimag(last - omega), 0.17, 0.27);
      last = omega;
    }
  }
}

enum { OVERTONES = 8 };

/* The largest move of any overtone, over its distance to the next. A swap makes it 1 or more, and
 * two that are one make it infinite. */
static double largest_move(const double complex *from, const double complex *to) {
  double largest = 0;
  for (int n = 0; n < OVERTONES; n++)
    for (int k = 0; k < OVERTONES; k++)
      if (k != n)
        largest = fmax(largest, cabs(to[n] - from[n]) / cabs(from[k] - from[n]));
  return largest;
}

/* The steps shrink until no overtone could have become another, which a jump never lets them. */
static void expect_continuous(int s, int l, int m) {
  kt_sequence *sequences[OVERTONES];
  double complex now[OVERTONES], next[OVERTONES];
  for (int n = 0; n < OVERTONES; n++) {
    OK(kt_sequence_create(s, l, m, n, &sequences[n]));
    now[n] = frequency(0, s, l, m, n);
  }
  for (double x = 0, step = 0.05; x < atanh(0.9999);) {
    for (int n = 0; n < OVERTONES; n++) {
      kt_quasinormal mode;
      OK(kt_sequence_mode(sequences[n], tanh(x + step), &mode));
      ck_assert_msg(mode.error <= KT_QNM_TOLERANCE, "s = %d, l = %d, m = %d, n = %d", s, l, m, n);
      next[n] = mode.omega;
    }
    bool small = largest_move(now, next) < 0.25;
    if (small) {
      memcpy(now, next, sizeof now);
      x += step;
    }
    step = small ? fmin(2 * step, thorough() ? 0.02 : 0.2) : step / 4;
    ck_assert_msg(step > 1e-6, "s = %d, l = %d, m = %d jumps at a = %g", s, l, m, tanh(x));
  }
  for (int n = 0; n < OVERTONES; n++)
    kt_sequence_free(sequences[n]);
}

/* Each case is one l and m, up to l = 4. */
TESTS(no_mode_is_skipped_doubled_or_swapped, CASES(25, 2, 1)) {
  int index = thorough() ? _i : (const int[]){8, 3}[_i], l = (int)sqrt(index);
  for (int s = thorough() ? 0 : l < 2 ? l : 2; s <= l && s <= 2; s++)
    expect_continuous(-s, l, index - l * (l + 1));
}

/* It passes the next overtone closely near a = 0.9. */
TEST(the_fifth_overtone_of_l_and_m_2_alone_stays_damped) {
  for (int n = 0; n <= 7; n++)
    ck_assert((cimag(frequency(0.9999, -2, 2, 2, n)) < -0.05) == (n == 5));
}

/* On its way it loops past the imaginary axis, and within 1e-4 of another mode. */
TEST(a_narrow_miss_is_no_meeting) { WITHIN(creal(frequency(0.95, -1, 1, 0, 7)), 1e-3, 0.1); }

TESTS(the_hardest_corners_are_verified, CASES(3 * 25, 5, 1)) {
  int m = thorough() ? _i % 25 - 12 : (const int[]){6, -12, 1, 9, 12}[_i];
  for (int n = thorough() ? 0 : 7; n <= 7; n++)
    ck_assert(creal(frequency(0.9999, -(_i % 3), 12, m, n)) > 0);
}

TEST(a_label_without_a_single_meaning_says_so) {
  kt_result *table;
  FAILS(kt_qnm_table(1, (double[]){0, 0.5}, 2, -2, &(int){2}, 1, &(int){2}, 1, (int[]){7, 8, 9}, 3,
                     &table),
        KT_ERROR_ACCURACY,
        "2 of 6 modes are not settled; l = 2, m = 2, n = 8, spin = 0: this label");
  for (size_t row = 0; row < 6; row++) {
    ck_assert(isnan(kt_result_value(table, row, "omega_im")) == (row / 2 == 1));
    ck_assert(!strstr(kt_result_text(table, row, "message"), "imaginary axis") == (row / 2 != 1));
  }
  kt_result_free(table);
}

TEST(a_row_depends_neither_on_the_others_nor_on_the_unit) {
  kt_result *table;
  OK(kt_qnm_table(4, (double[]){3.96, -2, 1}, 3, 1, (int[]){1, 2}, 2, (int[]){2, -1}, 2, &(int){3},
                  1, &table));
  ck_assert_uint_eq(kt_result_rows(table), 9);
  for (size_t row = 0; row < 9; row++)
    ck_assert(4 * cell(table, row, "omega_re", "omega_im") ==
              frequency(kt_result_value(table, row, "spin") / 4, 1, row < 3 ? 1 : 2,
                        row / 3 == 1 ? 2 : -1, 3));
  kt_result_free(table);
}

static double complex harmonic_at(const kt_result *parts, int s, int m, double theta) {
  double complex sum = 0;
  for (size_t row = 0; row < kt_result_rows(parts); row++)
    if (kt_result_value(parts, row, "spherical_l") <= 14)
      sum += cell(parts, row, "re", "im") *
             spin_harmonic(s, (int)kt_result_value(parts, row, "spherical_l"), m, theta);
  return sum;
}

TESTS(the_harmonic_and_its_constant_solve_teukolskys_angular_equation, 5) {
  const int s = _i - 2, m = 1;
  const double a = 0.8, theta = 1.1, h = 1e-3;
  kt_result *table;
  OK(kt_qnm_table(1, &a, 1, s, &(int){3}, 1, &m, 1, &(int){1}, 1, &table));
  const kt_result *parts = kt_result_part(table, "harmonics");
  double complex c = a * cell(table, 0, "omega_re", "omega_im"),
                 S = harmonic_at(parts, s, m, theta), above = harmonic_at(parts, s, m, theta + h),
                 below = harmonic_at(parts, s, m, theta - h);
  double x = cos(theta), norm = 0;
  CLOSE((above - 2 * S + below) / (h * h) + (above - below) / (2 * h * tan(theta)) +
            S * (c * x * (c * x - 2 * s) + s - pow((m + s * x) / sin(theta), 2) +
                 cell(table, 0, "separation_re", "separation_im")),
        0, 2e-5);
  for (size_t row = 0; row < kt_result_rows(parts); row++) {
    norm += pow(cabs(cell(parts, row, "re", "im")), 2);
    if (kt_result_value(parts, row, "spherical_l") == 3)
      CLOSE(cell(parts, row, "re", "im"), 1, 0.1);
  }
  CLOSE(norm, 1, 1e-14);
  kt_result_free(table);
}

TEST(what_is_no_mode_is_refused) {
  kt_result *table;
  const int two = 2, zero = 0;
  REFUSED(kt_qnm_table(2, &(double){2}, 1, 0, &two, 1, &two, 1, &zero, 1, &table), "1.99998");
  REFUSED(kt_qnm_table(1, &(double){0}, 1, -2, &(int){1}, 1, NULL, 0, &zero, 1, &table), "l = 1");
  REFUSED(kt_qnm_table(1, &(double){0}, 1, 0, &two, 1, (int[]){2, 3}, 2, &zero, 1, &table), "3");
  REFUSED(kt_qnm_table(1, &(double){0}, 1, 0, &two, 1, &two, 1, &(int){13}, 1, &table), "0 to 12");
}
