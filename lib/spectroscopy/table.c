/* Tables of quasinormal modes. */
#include "spectroscopy/mode.h"
#include "support/environment.h"
#include "table/result.h"

#include <float.h>

enum { MOST_ROWS = 1000000 };

/* Smaller parts of a harmonic are left out. */
static const double LEAST_PART = DBL_EPSILON;

typedef struct {
  double mass, *a;
  const double *spins;
  size_t spin_count, label_count, parts_capacity;
  kt_mode_label *labels;
  kt_result *table, *parts;
  size_t misses;
  char first_miss[KT_ERROR_SIZE];
} tabulation;

static kt_status check_spins(tabulation *self) {
  KT_TRY(KT_NEW(self->a, self->spin_count));
  for (size_t i = 0; i < self->spin_count; i++) {
    kt_background *hole;
    KT_TRY(kt_background_create(self->mass, self->spins[i], &hole));
    kt_status status = kt_check_mode_spin(hole, &self->a[i]);
    kt_background_free(hole);
    KT_TRY(status);
  }
  return KT_OK;
}

typedef struct {
  const int *values;
  size_t count;
} list;

/* Each l and each m must be in some row. */
static kt_status check_lists(int s, list l, list m, list n) {
  int highest_l = l.values[0], least_m = m.count > 0 ? m.values[0] : 0;
  for (size_t i = 0; i < l.count; i++)
    highest_l = KT_MAX(highest_l, l.values[i]);
  for (size_t i = 0; i < m.count; i++) {
    KT_TRY(kt_check_mode_label((kt_mode_label){s, highest_l, m.values[i], 0}));
    least_m = abs(m.values[i]) < abs(least_m) ? m.values[i] : least_m;
  }
  for (size_t i = 0; i < l.count; i++)
    KT_TRY(kt_check_mode_label((kt_mode_label){s, l.values[i], least_m, 0}));
  for (size_t i = 0; i < n.count; i++)
    KT_CHECK_INT("n", n.values[i], 0, KT_MAX_OVERTONE);
  return KT_OK;
}

static kt_status list_labels(tabulation *self, int s, list l, list m, list n) {
  size_t most = kt_product(kt_product(l.count, n.count), m.count ? m.count : 2 * KT_MAX_QNM_L + 1);
  KT_TRY(KT_NEW(self->labels, most));
  for (const int *own = l.values; own < l.values + l.count; own++)
    for (size_t j = 0; j < (m.count ? m.count : 2 * (size_t)*own + 1); j++) {
      int azimuthal = m.count ? m.values[j] : (int)j - *own;
      for (size_t k = 0; k < n.count && abs(azimuthal) <= *own; k++)
        self->labels[self->label_count++] = (kt_mode_label){s, *own, azimuthal, n.values[k]};
    }
  KT_REQUIRE_OF("spin", kt_product(self->label_count, self->spin_count) <= MOST_ROWS,
                "%zu modes at %zu spins are more than the limit of %d rows", self->label_count,
                self->spin_count, MOST_ROWS);
  return KT_OK;
}

static kt_status add_parts(tabulation *self, kt_mode_label label, double spin,
                           const kt_spheroidal *harmonic) {
  int lowest = kt_lowest_l(label.s, label.m);
  double complex own = harmonic->parts[label.l - lowest], turn = conj(own) / cabs(own);
  KT_TRY(kt_result_reserve(self->parts, (size_t)harmonic->count, &self->parts_capacity));
  for (int k = 0; k < harmonic->count; k++) {
    double complex part = lowest + k == label.l ? cabs(own) : turn * harmonic->parts[k];
    if (cabs(part) > LEAST_PART)
      kt_result_add_row(self->parts, (double[]){label.l, label.m, label.n, spin, lowest + k,
                                                creal(part), cimag(part)});
  }
  return KT_OK;
}

static kt_status add_row(tabulation *self, kt_mode_label label, kt_sequence *sequence, size_t i) {
  kt_quasinormal mode;
  char message[KT_MESSAGE_SIZE];
  KT_TRY(kt_sequence_mode(sequence, self->a[i], &mode));
  bool verified = kt_mode_is_verified(&mode, message);
  double complex A = mode.harmonic.E - label.s * (label.s + 1);
  kt_result_add_row(self->table,
                    (double[]){label.l, label.m, label.n, creal(mode.omega) / self->mass,
                               cimag(mode.omega) / self->mass, mode.error / self->mass, creal(A),
                               cimag(A), self->spins[i], NAN, NAN});
  kt_result_judge_row(self->table, verified ? KT_VERDICT_SETTLED : KT_VERDICT_UNRESOLVED, message);
  if (!verified && self->misses++ == 0)
    kt_format(self->first_miss, sizeof self->first_miss, "l = %d, m = %d, n = %d, spin = %s: %s",
              label.l, label.m, label.n, KT_NUMBER(self->spins[i]), message);
  return mode.fate == KT_MODE_FOUND ? add_parts(self, label, self->spins[i], &mode.harmonic)
                                    : KT_OK;
}

static kt_status add_rows(tabulation *self, kt_mode_label label) {
  kt_sequence *sequence;
  kt_status status = kt_sequence_create(label.s, label.l, label.m, label.n, &sequence);
  for (size_t i = 0; i < self->spin_count; i++)
    KT_THEN(status, add_row(self, label, sequence, i));
  kt_sequence_free(sequence);
  return status;
}

static kt_status tabulate(tabulation *self, int s) {
  static const char *const columns[] = {"l",
                                        "m",
                                        "n",
                                        "omega_re",
                                        "omega_im",
                                        "error",
                                        "separation_re",
                                        "separation_im",
                                        "spin",
                                        "status",
                                        "message",
                                        NULL};
  static const char *const parts[] = {"l", "m", "n", "spin", "spherical_l", "re", "im", NULL};
  KT_TRY(kt_result_create(columns, self->label_count * self->spin_count, true, &self->table));
  KT_TRY(kt_result_add_part(self->table, "harmonics", parts, 0, false, &self->parts));
  kt_result_add_text(self->table, "version", kt_version());
  kt_result_add_number(self->table, "mass", self->mass);
  kt_result_add_number(self->table, "spin_weight", s);
  kt_result_add_number(self->table, "tolerance", KT_QNM_TOLERANCE);
  for (size_t i = 0; i < self->label_count; i++)
    KT_TRY(add_rows(self, self->labels[i]));
  return KT_OK;
}

kt_status kt_qnm_table(double mass, const double *spins, size_t spin_count, int s, const int *l,
                       size_t l_count, const int *m, size_t m_count, const int *n, size_t n_count,
                       kt_result **result) {
  KT_ENTER();
  KT_OUTPUT(result);
  KT_CHECK_INT("spin_count", spin_count, 1, MOST_ROWS);
  KT_CHECK_INT("l_count", l_count, 1, KT_MAX_L);
  KT_CHECK_INT("m_count", m_count, 0, KT_MAX_L);
  KT_CHECK_INT("n_count", n_count, 1, KT_MAX_L);
  KT_NOT_NULL(spins);
  KT_NOT_NULL(l);
  KT_NOT_NULL(n);
  if (m_count > 0)
    KT_NOT_NULL(m);
  const list lists[] = {{l, l_count}, {m, m_count}, {n, n_count}};
  tabulation self = {.mass = mass, .spins = spins, .spin_count = spin_count};
  kt_status status = check_spins(&self);
  KT_THEN(status, check_lists(s, lists[0], lists[1], lists[2]));
  KT_THEN(status, list_labels(&self, s, lists[0], lists[1], lists[2]));
  KT_THEN(status, tabulate(&self, s));
  kt_dealloc(self.a);
  kt_dealloc(self.labels);
  if (status != KT_OK) {
    kt_result_free(self.table);
    return status;
  }
  if (self.misses > 0)
    status = KT_FAIL(KT_ERROR_ACCURACY, "%zu of %zu modes are not settled; %s", self.misses,
                     self.table->rows, self.first_miss);
  kt_result_stamp(self.table, "qnm", status);
  *result = self.table;
  return status;
}
