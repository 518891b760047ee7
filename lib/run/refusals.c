#include "run/refusals.h"

static kt_status check_with_drives(const kt_feature *own, const kt_drives *drives) {
  unsigned traits = 0;
  for (size_t i = 0; i < drives->count; i++) {
    const kt_feature *other = &drives->each[i].feature;
    traits |= other->traits;
    for (const kt_rule *rule = own->excludes; rule < own->excludes + KT_LENGTH(own->excludes);
         rule++)
      KT_REQUIRE_OF(own->parameter ? own->parameter : other->parameter,
                    !(other->traits & rule->trait), "%s cannot go with %s: %s", own->name,
                    other->name, rule->reason);
  }
  KT_REQUIRE_OF(own->parameter, (traits & own->needs.trait) == own->needs.trait, "%s needs %s",
                own->name, own->needs.reason);
  return KT_OK;
}

static kt_status check_feature(const kt_feature *own, const kt_drives *drives, kt_method method,
                               const kt_choices *fixed) {
  const char *parameter = own->parameter ? own->parameter : "method";
  if (own->scalar_only)
    KT_TRY(kt_check_scalar(drives->equation->s, own->name));
  KT_TRY(check_with_drives(own, drives));
  KT_REQUIRE_OF(
      parameter, !own->needs_own_cells || !fixed->cells,
      "%s cannot take cells = %d, since %s; leave the method and the cells to the library",
      own->name, fixed->cells, own->needs_own_cells);
  KT_REQUIRE_OF(parameter, !own->needs_elements || method == KT_METHOD_ELEMENTS,
                "%s needs method elements, since %s; the method is fd", own->name,
                own->needs_elements);
  return KT_OK;
}

kt_status kt_check_features(const kt_feature *observable, const kt_drives *drives, kt_method method,
                            const kt_choices *fixed) {
  KT_TRY(check_feature(observable, drives, method, fixed));
  for (size_t i = 0; i < drives->count; i++)
    KT_TRY(check_feature(&drives->each[i].feature, drives, method, fixed));
  return KT_OK;
}
