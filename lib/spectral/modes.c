#include "spectral/modes.h"

static int spacing(kt_parity parity) { return parity == KT_PARITY_BOTH ? 1 : 2; }

static int last_l(const kt_modes *modes) { return kt_modes_l(modes, modes->count - 1); }

kt_status kt_modes_make(int s, int m, kt_parity parity, int l_max, kt_modes **modes) {
  KT_OUTPUT(modes);
  KT_TRY(kt_check_spin_weight(s));
  KT_CHECK_INT("m", m, -KT_MAX_L, KT_MAX_L);
  KT_CHECK_INT("parity", (int)parity, KT_PARITY_EVEN, KT_PARITY_BOTH);
  int l_min = kt_lowest_l(s, m) + (parity != KT_PARITY_BOTH && abs(m) % 2 != (int)parity);
  KT_CHECK_INT("l_max", l_max, l_min, KT_MIN(KT_MAX_L, l_min + spacing(parity) * KT_MAX_MODES - 1));
  kt_modes *self;
  KT_TRY(KT_NEW(self, 1));
  self->s = s;
  self->m = m;
  self->parity = parity;
  self->l_min = l_min;
  self->count = (l_max - l_min) / spacing(parity) + 1;
  *modes = self;
  return KT_OK;
}

kt_status kt_modes_create(int m, kt_parity parity, int l_max, kt_modes **modes) {
  return kt_modes_make(0, m, parity, l_max, modes);
}

kt_status kt_modes_create_spin_weighted(int s, int m, int l_max, kt_modes **modes) {
  return kt_modes_make(s, m, KT_PARITY_BOTH, l_max, modes);
}

void kt_modes_free(kt_modes *modes) {
  if (kt_release(modes))
    kt_dealloc(modes);
}

int kt_modes_m(const kt_modes *modes) { return modes ? modes->m : 0; }

int kt_modes_spin_weight(const kt_modes *modes) { return modes ? modes->s : 0; }

int kt_modes_count(const kt_modes *modes) { return modes ? modes->count : 0; }

int kt_modes_l(const kt_modes *modes, int index) {
  return modes && index >= 0 && index < modes->count ? modes->l_min + spacing(modes->parity) * index
                                                     : -1;
}

int kt_modes_index(const kt_modes *modes, int l) {
  if (!modes || l < modes->l_min)
    return -1;
  int index = (l - modes->l_min) / spacing(modes->parity);
  return kt_modes_l(modes, index) == l ? index : -1;
}

kt_status kt_modes_find(const kt_modes *modes, const char *name, int l, int *index) {
  *index = kt_modes_index(modes, l);
  KT_TRY(kt_check_lowest_l(name, l, modes->s, modes->m));
  KT_REQUIRE_OF(name, *index >= 0,
                "%s = %d is outside the mode set, which holds l = %d to %d in steps of %d", name, l,
                modes->l_min, last_l(modes), spacing(modes->parity));
  return KT_OK;
}

kt_status kt_check_spin_weight(int s) {
  KT_CHECK_INT("spin weight", s, -KT_MAX_SPIN_WEIGHT, KT_MAX_SPIN_WEIGHT);
  return KT_OK;
}

kt_status kt_check_lowest_l(const char *name, int l, int s, int m) {
  KT_REQUIRE_OF(name, l >= kt_lowest_l(s, m), "%s = %d must be at least %s = %d", name, l,
                abs(s) > abs(m) ? "|spin weight|" : "|m|", kt_lowest_l(s, m));
  return KT_OK;
}

kt_status kt_check_scalar(int s, const char *feature) {
  KT_REQUIRE_OF("spin_weight", s == 0,
                "spin weight = %d must be 0 for %s, which only the scalar field has here", s,
                feature);
  return KT_OK;
}

kt_status kt_check_same_modes(const kt_modes *a, const kt_modes *b) {
  if (a->s != b->s)
    return KT_FAIL(KT_ERROR_MISMATCH, "the handles have different spin weights: %d and %d", a->s,
                   b->s);
  if (a->m != b->m || a->parity != b->parity || a->count != b->count)
    return KT_FAIL(KT_ERROR_MISMATCH,
                   "the handles have different mode sets: m = %d with %d modes from l = %d to %d, "
                   "and m = %d with %d modes from l = %d to %d",
                   a->m, a->count, a->l_min, last_l(a), b->m, b->count, b->l_min, last_l(b));
  return KT_OK;
}
