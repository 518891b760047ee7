/* One quasinormal mode as a caller asks for it. */
#ifndef KT_SPECTROSCOPY_MODE_H
#define KT_SPECTROSCOPY_MODE_H

#include "background/background.h"
#include "quasinormal/sequence.h"

#include <kerrtail/qnm.h>

typedef struct {
  int s, l, m, n;
} kt_mode_label;

kt_status kt_check_mode_field(int s, int m);
kt_status kt_check_mode_label(kt_mode_label label);

/* Refuses a hole too close to extremality, and gives a / M. */
kt_status kt_check_mode_spin(const kt_background *background, double *a);

/* False, with the reason, unless the mode is verified. */
bool kt_mode_is_verified(const kt_quasinormal *mode, char message[KT_MESSAGE_SIZE]);

/* For M = 1. One that is not verified gives KT_ERROR_ACCURACY. */
kt_status kt_find_mode(kt_mode_label label, double a, kt_quasinormal *mode);

#endif
