/* The one place that refuses a pair of features, from what each declares. */
#ifndef KT_RUN_REFUSALS_H
#define KT_RUN_REFUSALS_H

#include "plan/plan.h"

kt_status kt_check_features(const kt_feature *observable, const kt_drives *drives, kt_method method,
                            const kt_choices *fixed);

#endif
