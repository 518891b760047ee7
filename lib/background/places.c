/* Places by name. */
#include "background/background.h"
#include "support/environment.h"

#include <string.h>

/* What follows "NAME=", or NULL. */
static const char *value_of(const char *place, const char *name) {
  if (strncmp(place, name, strlen(name)) != 0)
    return NULL;
  const char *sign = place + strlen(name) + strspn(place + strlen(name), " ");
  return *sign == '=' ? sign + 1 : NULL;
}

kt_status kt_background_place(const kt_background *background, const char *place, double *R) {
  KT_ENTER();
  KT_NOT_NULL(background);
  KT_NOT_NULL(place);
  KT_NOT_NULL(R);
  if (strcmp(place, "horizon") == 0 || strcmp(place, "scri") == 0) {
    *R = *place == 'h' ? kt_background_horizon(background) : KT_SCRI;
    return KT_OK;
  }
  const char *r = value_of(place, "r"), *rstar = value_of(place, "rstar"),
             *compactified = value_of(place, "R");
  double value = kt_number_in(r ? r : rstar ? rstar : compactified ? compactified : place);
  KT_REQUIRE_OF("place", isfinite(value),
                "\"%.100s\" is not a finite number, horizon or scri, or r=NUMBER or rstar=NUMBER%s",
                place, strchr(place, ',') ? "; give one place, with a decimal point" : "");
  if (rstar)
    KT_TRY(kt_blame("place", kt_background_from_tortoise(background, value, &value)));
  if (r || rstar)
    return kt_blame("place", kt_background_compactify(background, value, R));
  *R = value;
  return KT_OK;
}
