#include "spectral/modes.h"

#include <stdlib.h>

static int spacing(kt_parity parity) { return parity == KT_PARITY_BOTH ? 1 : 2; }

static int last_l(const kt_modes *modes) { return kt_modes_l(modes, modes->count - 1); }

kt_status kt_modes_create(int m, kt_parity parity, int l_max, kt_modes **modes) {
  KT_OUTPUT(modes);
  KT_CHECK_INT("m", m, -KT_MAX_L, KT_MAX_L);
  KT_CHECK_INT("parity", (int)parity, KT_PARITY_EVEN, KT_PARITY_BOTH);
  int l_min = abs(m) + (parity != KT_PARITY_BOTH && abs(m) % 2 != (int)parity);
  KT_CHECK_INT("l_max", l_max, l_min, KT_MIN(KT_MAX_L, l_min + spacing(parity) * KT_MAX_MODES - 1));
  kt_modes *self;
  KT_TRY(KT_NEW(self, 1));
  self->m = m;
  self->parity = parity;
  self->l_min = l_min;
  self->count = (l_max - l_min) / spacing(parity) + 1;
  *modes = self;
  return KT_OK;
}

void kt_modes_free(kt_modes *modes) {
  if (kt_release(modes))
    kt_dealloc(modes);
}

int kt_modes_m(const kt_modes *modes) { return modes ? modes->m : 0; }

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
  KT_REQUIRE(l >= abs(modes->m), "%s = %d must be at least |m| = %d", name, l, abs(modes->m));
  KT_REQUIRE(*index >= 0,
             "%s = %d is outside the mode set, which holds l = %d to %d in steps of %d", name, l,
             modes->l_min, last_l(modes), spacing(modes->parity));
  return KT_OK;
}

kt_status kt_check_same_modes(const kt_modes *a, const kt_modes *b) {
  if (a->m != b->m || a->parity != b->parity || a->count != b->count)
    return KT_FAIL(KT_ERROR_MISMATCH,
                   "the handles have different mode sets: m = %d with %d modes from l = %d to %d, "
                   "and m = %d with %d modes from l = %d to %d",
                   a->m, a->count, a->l_min, last_l(a), b->m, b->count, b->l_min, last_l(b));
  return KT_OK;
}
