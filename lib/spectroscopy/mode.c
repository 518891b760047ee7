#include "spectroscopy/mode.h"

#include "support/environment.h"

kt_status kt_check_mode_field(int s, int m) {
  KT_TRY(kt_check_spin_weight(s));
  KT_CHECK_INT("m", m, -KT_MAX_QNM_L, KT_MAX_QNM_L);
  return KT_OK;
}

kt_status kt_check_mode_label(kt_mode_label label) {
  KT_TRY(kt_check_mode_field(label.s, label.m));
  KT_CHECK_INT("l", label.l, 0, KT_MAX_QNM_L);
  KT_TRY(kt_check_lowest_l("l", label.l, label.s, label.m));
  KT_CHECK_INT("n", label.n, 0, KT_MAX_OVERTONE);
  return KT_OK;
}

kt_status kt_check_mode_spin(const kt_background *background, double *a) {
  *a = kt_big_double(background->a);
  KT_REQUIRE_OF("spin", fabs(*a) <= KT_MAX_QNM_SPIN,
                "spin = %s is outside the range of quasinormal modes, -%.6g to %.6g; at |a| = M "
                "the co-rotating ones merge into a tail",
                KT_NUMBER(background->spin), KT_MAX_QNM_SPIN * background->mass,
                KT_MAX_QNM_SPIN * background->mass);
  return KT_OK;
}

bool kt_mode_is_verified(const kt_quasinormal *mode, char message[KT_MESSAGE_SIZE]) {
  *message = '\0';
  if (mode->fate == KT_MODE_AMBIGUOUS)
    kt_format(message, KT_MESSAGE_SIZE,
              "this label has no single meaning: at a/M = %.7g the mode meets another%s",
              mode->spin + 0.0, mode->near_axis ? " on the imaginary axis" : "");
  else if (mode->fate == KT_MODE_ON_AXIS)
    kt_format(message, KT_MESSAGE_SIZE,
              "at this spin the mode is on the imaginary axis or has left through it");
  else if (mode->fate == KT_MODE_LOST)
    kt_format(message, KT_MESSAGE_SIZE,
              "rounding hides the mode beyond a/M = %.7g; ask for a lower l or n",
              mode->spin + 0.0);
  else if (mode->error > KT_QNM_TOLERANCE)
    kt_format(message, KT_MESSAGE_SIZE, "rounding leaves an error of %.1e in M omega", mode->error);
  return !*message;
}

kt_status kt_find_mode(kt_mode_label label, double a, kt_quasinormal *mode) {
  kt_sequence *sequence;
  kt_status status = kt_sequence_create(label.s, label.l, label.m, label.n, &sequence);
  KT_THEN(status, kt_sequence_mode(sequence, a, mode));
  kt_sequence_free(sequence);
  KT_TRY(status);
  char message[KT_MESSAGE_SIZE];
  return kt_mode_is_verified(mode, message)
             ? KT_OK
             : KT_FAIL_OF("n", KT_ERROR_ACCURACY, "l = %d, m = %d, n = %d: %s", label.l, label.m,
                          label.n, message);
}

kt_status kt_qnm_frequency(const kt_background *background, int s, int l, int m, int n, double *re,
                           double *im, double *error) {
  KT_ENTER();
  KT_NOT_NULL(background);
  KT_NOT_NULL(re);
  KT_NOT_NULL(im);
  KT_NOT_NULL(error);
  const kt_mode_label label = {s, l, m, n};
  double a;
  KT_TRY(kt_check_mode_label(label));
  KT_TRY(kt_check_mode_spin(background, &a));
  kt_quasinormal mode = {0};
  kt_status status = kt_find_mode(label, a, &mode);
  if (status == KT_OK || status == KT_ERROR_ACCURACY) {
    *re = creal(mode.omega) / background->mass;
    *im = cimag(mode.omega) / background->mass;
    *error = mode.error / background->mass;
  }
  return status;
}
