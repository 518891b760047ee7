/* Steps in a rotating frame. */
#include "harness.h"
#include "stepper/stepper.h"

static int push(double T, int l, const double *R, double *re, double *im, size_t count,
                void *user) {
  (void)user;
  for (size_t i = 0; i < count; i++) {
    re[i] = sin(T) * pow(1 - R[i], 2) / l;
    im[i] = T * R[i] * (1 - R[i]);
  }
  return 0;
}

static setup evolved(recipe wish, double rotation, double step, bool pushed, double T) {
  setup it = make(wish);
  kt_engine_options options = it.stepper->options;
  options.rotation = rotation;
  OK(kt_stepper_configure(it.stepper, options));
  OK(kt_stepper_set_stages(it.stepper, 8));
  OK(kt_stepper_set_steps_per_octave(it.stepper, 0));
  OK(kt_stepper_set_step(it.stepper, step));
  OK(kt_stepper_set_source(it.stepper, pushed ? push : NULL, NULL));
  OK(kt_stepper_advance(it.stepper, T));
  return it;
}

TESTS(short_steps_give_the_same_field_in_any_frame, 2) {
  recipe wish = {.spin = 0.9,
                 .s = -2 * _i,
                 .m = 2,
                 .lprime = 2,
                 .type = 4,
                 .l_max = 4,
                 .tolerance = 0.1,
                 .precision = KT_PRECISION_DD};
  setup fixed = evolved(wish, 0, 0.01, _i, 0.045), turning = evolved(wish, 3, 0.01, _i, 0.045);
  WITHIN(distance(fixed.state, turning.state), 1e-30, 1e-9);
  release(&fixed);
  release(&turning);
}

/* The mode is 0.9780 - 0.0110 i, which turns by five cycles in a step. */
TEST(long_steps_follow_only_what_turns_with_the_frame) {
  recipe wish = {
      .spin = 0.999, .m = 2, .lprime = 2, .type = 4, .l_max = 6, .until = 700, .tolerance = 0.01};
  setup turning = evolved(wish, 0.95, 32, false, 640), fixed = evolved(wish, 0, 32, false, 640);
  double complex before = value_at(turning.state, 2, KT_SCRI);
  /* The fixed frame keeps only the tail. */
  AT_MOST(cabs(value_at(fixed.state, 2, KT_SCRI) / before), 0.01);
  OK(kt_stepper_advance(turning.stepper, 641));
  CLOSE(I * clog(value_at(turning.state, 2, KT_SCRI) / before), 0.978023339 - 0.010979645 * I,
        1e-5);
  release(&fixed);
  release(&turning);
}
