#include "source/low_pass.h"

#include <math.h>

/* What the ends cut off is not filtered, and so must be this many digits smaller. */
static const double CUT_MARGIN = 3;

/* At so many widths a Gaussian has fallen by the digits. */
static double widths_for(double digits) { return sqrt(2 * M_LN10 * digits); }

kt_low_pass kt_low_pass_make(double band, double digits) {
  double width = widths_for(digits) / (band / 2);
  return (kt_low_pass){band, width, widths_for(digits + CUT_MARGIN) * width};
}

/* sin(x) / x, and its derivatives. Near 0 their closed forms cancel. */
static void find_sinc(double x, double values[3]) {
  enum { TERMS = 9 };
  if (fabs(x) > 1) {
    double inverse = 1 / x;
    values[0] = sin(x) * inverse;
    values[1] = (cos(x) - values[0]) * inverse;
    values[2] = -values[0] - 2 * values[1] * inverse;
    return;
  }
  double term = -1.0 / 6;
  values[0] = 1;
  values[1] = values[2] = 0;
  for (int n = 2; n <= 2 * TERMS; n += 2) {
    values[0] += term * x * x;
    values[1] += term * x * n;
    values[2] += term * n * (n - 1);
    term *= -x * x / ((n + 2) * (n + 3));
  }
}

void kt_low_pass_at(const kt_low_pass *filter, double t, double values[3]) {
  double band = filter->band, steepness = 1 / (filter->width * filter->width), u = steepness * t,
         sinc[3], bell = band / M_PI * exp(-t * u / 2);
  find_sinc(band * t, sinc);
  values[0] = bell * sinc[0];
  values[1] = bell * (band * sinc[1] - u * sinc[0]);
  values[2] = bell * (band * (band * sinc[2] - 2 * u * sinc[1]) + (u * u - steepness) * sinc[0]);
}
