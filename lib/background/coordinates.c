/* The maps of the paper's equations (3) to (6), applied to r/M and T/M. */
#include "background/rays.h"
#include "support/environment.h"

#include <float.h>
#include <kerrtail/grid.h>
#include <math.h>

/* tau - t and varphi - phi at r. */
static kt_status shifts(const kt_background *background, double r, double *time, double *angle) {
  double outer = kt_big_double(background->r_plus), inner = kt_big_double(background->r_minus);
  double x = r / background->mass, gap = outer - inner;
  KT_REQUIRE_OF("r", fabs(x - outer) > 2e-15 && fabs(x - inner) > 2e-15 * inner,
                "r = %s is on a horizon; Boyer-Lindquist coordinates exist only off the horizons",
                KT_NUMBER(r));
  double ratio = -gap / (x - inner);
  /* The integral of 1/Delta, in a form that holds up to |a| = M. */
  double integral =
      gap == 0 ? -1 / (x - inner) : (ratio > -1 ? log1p(ratio) : log(-1 - ratio)) / gap;
  *time = 2 * background->mass * (log(fabs(x - inner) / 2) + outer * integral);
  *angle = kt_big_double(background->a) * integral;
  return KT_OK;
}

kt_status kt_background_compactify(const kt_background *background, double r, double *R) {
  KT_ENTER();
  KT_NOT_NULL(background);
  KT_NOT_NULL(R);
  KT_REQUIRE_OF("r", r > 0 && r / background->mass <= KT_MAX_T,
                "r = %s must be greater than 0 and at most %g M", KT_NUMBER(r), KT_MAX_T);
  *R = kt_big_double(kt_compactify(big_div(kt_big_parameter(r), background->M)));
  return KT_OK;
}

kt_status kt_background_to_tortoise(const kt_background *background, double r, double *rstar) {
  KT_ENTER();
  KT_NOT_NULL(background);
  KT_NOT_NULL(rstar);
  KT_TRY(kt_check_finite("r", r));
  big own = big_div(kt_big_parameter(r), background->M);
  KT_REQUIRE_OF("r", big_less(background->r_plus, own),
                "r = %s must lie outside the horizon, r = %s", KT_NUMBER(r),
                KT_NUMBER(background->mass * kt_big_double(background->r_plus)));
  *rstar = kt_big_double(big_mul(background->M, kt_offsets_at(background, own).tortoise));
  return KT_OK;
}

kt_status kt_background_from_tortoise(const kt_background *background, double rstar, double *r) {
  KT_ENTER();
  KT_NOT_NULL(background);
  KT_NOT_NULL(r);
  KT_TRY(kt_check_real("rstar", rstar,
                       background->mass * ceil(kt_tortoise(background, KT_NEAREST_OUTSIDE)),
                       fmin(background->mass * KT_MAX_T, DBL_MAX)));
  *r = kt_big_double(
      big_mul(background->M,
              kt_r_of_tortoise(background, big_div(kt_big_parameter(rstar), background->M))));
  return KT_OK;
}

kt_status kt_background_to_ingoing(const kt_background *background, double T, double R, double *tau,
                                   double *r) {
  KT_ENTER();
  KT_NOT_NULL(background);
  KT_NOT_NULL(tau);
  KT_NOT_NULL(r);
  KT_TRY(kt_check_finite("T", T));
  KT_REQUIRE_OF("R", R > 0 && R < 1, "R = %s must lie strictly between 0 and 1", KT_NUMBER(R));
  double x = kt_r_of(R);
  *r = background->mass * x;
  *tau = T + background->mass * kt_height(x);
  return KT_OK;
}

kt_status kt_background_from_ingoing(const kt_background *background, double tau, double r,
                                     double *T, double *R) {
  KT_ENTER();
  KT_NOT_NULL(background);
  KT_NOT_NULL(T);
  KT_NOT_NULL(R);
  KT_TRY(kt_check_finite("tau", tau));
  double x = r / background->mass;
  KT_REQUIRE_OF("r", x > 0 && isfinite(x), "r = %s must be finite and greater than 0",
                KT_NUMBER(r));
  *R = kt_R_of(x);
  *T = tau - background->mass * kt_height(x);
  return KT_OK;
}

kt_status kt_background_to_boyer_lindquist(const kt_background *background, double T, double R,
                                           double varphi, double *t, double *r, double *phi) {
  KT_ENTER();
  KT_NOT_NULL(t);
  KT_NOT_NULL(r);
  KT_NOT_NULL(phi);
  KT_TRY(kt_check_finite("varphi", varphi));
  double tau, radius, time, angle;
  KT_TRY(kt_background_to_ingoing(background, T, R, &tau, &radius));
  KT_TRY(shifts(background, radius, &time, &angle));
  *t = tau - time;
  *r = radius;
  *phi = varphi - angle;
  return KT_OK;
}

kt_status kt_background_from_boyer_lindquist(const kt_background *background, double t, double r,
                                             double phi, double *T, double *R, double *varphi) {
  KT_ENTER();
  KT_NOT_NULL(T);
  KT_NOT_NULL(R);
  KT_NOT_NULL(varphi);
  KT_TRY(kt_check_finite("t", t));
  KT_TRY(kt_check_finite("phi", phi));
  double unshifted, radius, time, angle;
  KT_TRY(kt_background_from_ingoing(background, t, r, &unshifted, &radius));
  KT_TRY(shifts(background, r, &time, &angle));
  *T = unshifted + time;
  *R = radius;
  *varphi = phi + angle;
  return KT_OK;
}
