#include "harness.h"

#include <kerrtail/quad.h>

TEST(binary128_crosses_as_limbs) {
  double limbs[KT_LIMBS];
  kt_quad third = (kt_quad)1 / 3;
  kt_quad_to_limbs(third, limbs);
  ck_assert(kt_quad_from_limbs(limbs) == third);
  OK(kt_limbs_from_decimal("0.33333333333333333333333333333333333333333333333333", limbs));
  ck_assert(kt_quad_from_limbs(limbs) == third);
}

TEST(binary128_is_there_or_says_so) {
  setup it = make((recipe){.cells = 64});
  kt_state *state;
  if (kt_precision_available(KT_PRECISION_QUAD))
    OK(kt_state_create(it.grid, it.modes, KT_PRECISION_QUAD, &state));
  else
    FAILS(kt_state_create(it.grid, it.modes, KT_PRECISION_QUAD, &state), KT_ERROR_UNAVAILABLE,
          "quad");
  kt_state_free(state);
  release(&it);
}
