/* The handle. */
#include "drive/drive.h"

#include "support/environment.h"

static kt_status check_modes(const int *l, size_t l_count) {
  KT_NOT_NULL(l);
  KT_CHECK_INT_AS("l_count", "the number of l", l_count, 1, KT_MAX_MODES);
  for (size_t i = 0; i < l_count; i++) {
    KT_CHECK_INT("l", l[i], 0, KT_MAX_L);
    for (size_t j = 0; j < i; j++)
      KT_REQUIRE_OF("l", l[j] != l[i], "l = %d is given twice; a source names each mode once",
                    l[i]);
  }
  return KT_OK;
}

kt_status kt_source_create(const int *l, size_t l_count, double r_min, double r_max, double start,
                           double end, double time_scale, kt_charge_callback charge, void *user,
                           kt_source **source) {
  KT_ENTER();
  KT_OUTPUT(source);
  KT_NOT_NULL(charge);
  KT_TRY(check_modes(l, l_count));
  KT_REQUIRE_OF(r_min >= 0 && isfinite(r_min) ? "r_max" : "r_min",
                r_min >= 0 && r_min < r_max && isfinite(r_max),
                "a source from r = %s to %s must cover a finite interval, from r = 0 on",
                KT_NUMBER(r_min), KT_NUMBER(r_max));
  KT_REQUIRE_OF(start >= 0 && isfinite(start) ? "end" : "start",
                start >= 0 && isfinite(start) && isfinite(end) && (end > start || end == KT_AUTO),
                "a source from T = %s to %s must start at 0 or later, and end after that or never",
                KT_NUMBER(start), KT_NUMBER(end));
  KT_REQUIRE_OF("time_scale", time_scale > 0 && isfinite(time_scale),
                "time_scale = %s must be finite and greater than 0", KT_NUMBER(time_scale));
  kt_source *self;
  KT_TRY(KT_NEW(self, 1));
  self->kind = &kt_charges;
  self->r_min = r_min;
  self->r_max = r_max;
  self->start = start;
  self->end = end == KT_AUTO ? INFINITY : end;
  self->time_scale = time_scale;
  self->charge = charge;
  self->user = user;
  for (; self->l_count < l_count; self->l_count++)
    self->l[self->l_count] = l[self->l_count];
  *source = self;
  return KT_OK;
}

kt_status kt_source_create_orbit(double r, kt_source **source) {
  KT_ENTER();
  KT_OUTPUT(source);
  KT_REQUIRE_OF("orbit", r > 0 && isfinite(r), "orbit r = %s must be finite and greater than 0",
                KT_NUMBER(r));
  KT_TRY(KT_NEW(*source, 1));
  (*source)->kind = &kt_orbit;
  (*source)->r_min = (*source)->r_max = r;
  return KT_OK;
}

void kt_source_free(kt_source *source) {
  if (kt_release(source))
    kt_dealloc(source);
}
