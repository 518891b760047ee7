/* The rules that all plans share. */
#include "harness.h"

#include "plan/cost.h"

TEST(an_evolution_takes_only_the_threads_it_has_work_for) {
  kt_plan plan = {
      .method = KT_METHOD_FD, .precision = KT_PRECISION_DOUBLE, .cells = 512, .modes.count = 8};
  const kt_problem problem = {.equation = &(kt_equation){0}, .sets = 1};
  ck_assert_int_eq(kt_plan_useful_threads(&problem, &plan), 1);
  plan.cells = 2048;
  WITHIN(kt_plan_useful_threads(&problem, &plan), 2, 4);
  plan.precision = KT_PRECISION_DD;
  WITHIN(kt_plan_useful_threads(&problem, &plan), 8, 16);
  plan.cells = 1 << 24;
  ck_assert_int_eq(kt_plan_useful_threads(&problem, &plan), KT_MAX_THREADS);
  plan.method = KT_METHOD_ELEMENTS;
  plan.cells = 3;
  ck_assert_int_eq(kt_plan_useful_threads(&problem, &plan), 1);
}
