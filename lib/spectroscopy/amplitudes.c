/* With the frequencies given, an amplitude is wrong by noise, and by what the list leaves out. That
 * part changes with the start: an overtone's fades, and any other's turns or grows. */
#include "spectroscopy/amplitudes.h"

#include "analysis/ringdown/noise.h"
#include "spectroscopy/mode.h"

enum { MOST_SAMPLES = 4000 };

/* The starts cover so many damping times of the slowest mode, with so many in that of the fastest.
 */
enum { SPAN = 6, STARTS_PER_DAMPING = 4 };

/* An amplitude holds still if it is known to this part of itself. */
static const double STILL = 2 * KT_NEGLIGIBLE;

/* The first overtone that is left out fades faster than the last by about so many times the
 * fundamental's damping. Two fits share some of their error, and two resolutions too. */
static const double OVERTONE_SPACING = 2, SHARED = 1.5, CHECK_SHIFTS = 4;

static kt_status check_label(const int label[3], int s, int m) {
  KT_TRY(kt_check_mode_label((kt_mode_label){s, label[0], m, label[1]}));
  KT_CHECK_INT("mirror", label[2], 0, 1);
  return KT_OK;
}

kt_status kt_mode_list_make(const kt_background *hole, int s, int m, const int *labels,
                            size_t count, kt_mode_list *list) {
  double a;
  KT_TRY(kt_check_mode_spin(hole, &a));
  KT_CHECK_INT_AS("labels", "the number of modes", count, 1, KT_MAX_FITTED_MODES);
  KT_NOT_NULL(labels);
  for (list->count = 0; list->count < count; list->count++, labels += 3) {
    kt_quasinormal mode;
    KT_TRY(kt_blame("labels", check_label(labels, s, m)));
    kt_status status =
        kt_find_mode((kt_mode_label){s, labels[0], labels[2] ? -m : m, labels[1]}, a, &mode);
    KT_TRY(status == KT_ERROR_ACCURACY ? kt_blame("labels", KT_ERROR_ARGUMENT) : status);
    list->names[list->count] =
        (kt_mode_name){true, labels[0], labels[1], labels[2],
                       (labels[2] ? -conj(mode.omega) : mode.omega) / hole->mass};
  }
  return KT_OK;
}

static kt_status check_distinct(const kt_mode_list *modes, bool real) {
  for (const kt_mode_name *own = modes->names; own < modes->names + modes->count; own++)
    for (const kt_mode_name *other = modes->names; other < own; other++) {
      KT_REQUIRE_OF("labels", own->omega != other->omega, "the mode l = %d, n = %d is listed twice",
                    own->l, own->n);
      KT_REQUIRE_OF("labels",
                    !real ||
                        cabs(own->omega + conj(other->omega)) > KT_QNM_TOLERANCE * cabs(own->omega),
                    "in a real signal the mode l = %d, n = %d is its own mirror; list it once",
                    own->l, own->n);
    }
  return KT_OK;
}

/* One mode in the fit from one start. Sizes are those at that start. */
typedef struct {
  double complex value;
  double noise, drift;
  bool is_noisy; /* Noise explains the drift. */
} amplitude;

typedef struct {
  const kt_scan_request *request;
  const kt_mode_list *modes;
  double complex omega[KT_MAX_FITTED_MODES];
  double slowest, fastest; /* Dampings. */
  kt_scan scan;
  double mismatches[KT_MOST_STARTS];
  bool white[KT_MOST_STARTS]; /* The fit leaves only white noise. */
  amplitude found[KT_MOST_STARTS][KT_MAX_FITTED_MODES];
} fitting;

static double uncertainty_of(const amplitude *own) {
  return KT_DEVIATIONS * own->noise + own->drift;
}

static double complex read_amplitude(const kt_scan *scan, size_t start, size_t mode) {
  return scan->segment.sizes[0] *
         kt_projection_term(scan->fit, mode, 0, scan->segment.t[scan->starts[start]]);
}

static void fit_from(fitting *self, size_t start) {
  kt_scan *scan = &self->scan;
  const kt_projection *fit = scan->fit;
  amplitude *found = self->found[start];
  kt_scan_fit(scan, start, false, self->omega, self->modes->count);
  self->mismatches[start] = kt_scan_mismatch(scan);
  kt_noise noise = kt_noise_measure(fit);
  self->white[start] = noise.order == 0;
  for (size_t j = 0; j < self->modes->count; j++)
    found[j] = (amplitude){read_amplitude(scan, start, j),
                           .noise = scan->segment.sizes[0] * kt_noise_at(&noise, fit, j) *
                                    kt_projection_peak_deviation(fit, j)};
  if (self->request->check)
    kt_scan_fit(scan, start, true, self->omega, self->modes->count);
  for (size_t j = 0; j < self->modes->count && self->request->check; j++)
    found[j].drift = CHECK_SHIFTS * cabs(read_amplitude(scan, start, j) - found[j].value);
}

/* The factor that takes an amplitude from one start to another. */
static double complex carry(const fitting *self, size_t mode, size_t from, size_t to) {
  return cexp(-I * self->omega[mode] *
              (kt_scan_time(&self->scan, to) - kt_scan_time(&self->scan, from)));
}

/* Over the mode's own damping time. Beyond that its noise has grown too much to tell. */
static void measure_drift(fitting *self, size_t start, size_t mode) {
  enum { FEWEST_LATER = 2 };
  amplitude *own = &self->found[start][mode];
  double shift = 0, elapsed = 0;
  size_t later = start + 1;
  own->is_noisy = true;
  for (; later < self->scan.count &&
         (later <= start + FEWEST_LATER || elapsed < -1 / cimag(self->omega[mode]));
       later++) {
    const amplitude *other = &self->found[later][mode];
    double complex back = carry(self, mode, later, start);
    double apart = cabs(back * other->value - own->value);
    shift = fmax(shift, apart);
    own->is_noisy &= apart <= KT_DEVIATIONS * cabs(back) * other->noise;
    elapsed = kt_scan_time(&self->scan, later) - kt_scan_time(&self->scan, start);
  }
  own->drift += later > start + FEWEST_LATER
                    ? SHARED * shift / -expm1(-OVERTONE_SPACING * self->slowest * elapsed)
                    : INFINITY;
}

/* A drift can stall for a while. The sharpest of the later values then shows what is left. */
static void heed_later_starts(fitting *self, size_t mode) {
  for (size_t start = self->scan.count - 1, sharpest = start; start-- > 0;) {
    amplitude *own = &self->found[start][mode];
    const amplitude *other = &self->found[sharpest][mode];
    double complex back = carry(self, mode, sharpest, start);
    double apart = cabs(back * other->value - own->value),
           doubt = cabs(back) * uncertainty_of(other);
    if (!(doubt < fmax(uncertainty_of(own), apart)))
      sharpest = start;
    else
      own->drift = fmax(own->drift, apart + doubt - KT_DEVIATIONS * own->noise);
  }
}

/* That at which the amplitudes together are known to the most digits. */
static size_t best_start(const fitting *self) {
  size_t best = 0;
  double most = -INFINITY;
  for (size_t start = 0; start < self->scan.count && self->request->free_start; start++) {
    double digits = 0;
    for (const amplitude *own = self->found[start]; own < self->found[start] + self->modes->count;
         own++)
      digits += log1p(cabs(own->value) / uncertainty_of(own));
    if (digits > most) {
      most = digits;
      best = start;
    }
  }
  return best;
}

static void judge_row(const fitting *self, size_t start, const amplitude *own, kt_result *table) {
  char message[KT_MESSAGE_SIZE] = "";
  double share = uncertainty_of(own) / cabs(own->value);
  bool white = own->is_noisy && self->white[start];
  if (own->value == 0)
    kt_format(message, sizeof message, "the signal is zero");
  else if (isinf(share))
    kt_format(message, sizeof message, "no later starts confirm it; make the window longer");
  else if (!(share <= STILL))
    kt_format(
        message, sizeof message,
        white
            ? "noise leaves it uncertain by %.2g of its size; start earlier, or fit fewer modes"
            : "it does not hold still as the start moves, and is uncertain by at least %.2g of its "
              "size; start later, or list the modes that are missing",
        share);
  kt_result_judge_row(table,
                      !*message                  ? KT_VERDICT_SETTLED
                      : isinf(share)             ? KT_VERDICT_UNRESOLVED
                      : white || own->value == 0 ? KT_VERDICT_NOISE
                                                 : KT_VERDICT_DRIFTING,
                      message);
}

/* `origin` is the time that the amplitudes are carried to. */
static void add_rows(const fitting *self, size_t start, double origin,
                     const kt_keyed_tables *tables, kt_result *table) {
  double time = kt_scan_time(&self->scan, start);
  for (size_t j = 0; j < self->modes->count; j++) {
    const kt_mode_name *name = &self->modes->names[j];
    const amplitude *own = &self->found[start][j];
    double complex factor = cexp(-I * name->omega * (origin - time)), value = factor * own->value;
    kt_result_add_keyed_row(
        table, tables->keys, tables->key_count,
        (double[]){name->l, name->n, name->mirror, creal(name->omega), cimag(name->omega),
                   creal(value), cimag(value), cabs(factor) * uncertainty_of(own),
                   (start == 0 ? self->request->start : time) + self->request->signal->epoch,
                   self->mismatches[start], NAN, NAN});
    judge_row(self, start, own, table);
  }
}

static kt_status fit_and_add(fitting *self, const kt_keyed_tables *tables) {
  kt_scan *scan = &self->scan;
  size_t count = self->modes->count;
  self->slowest = INFINITY;
  for (size_t j = 0; j < count; j++) {
    self->omega[j] = self->modes->names[j].omega;
    self->slowest = fmin(self->slowest, -cimag(self->omega[j]));
    self->fastest = fmax(self->fastest, -cimag(self->omega[j]));
  }
  KT_TRY(kt_scan_open(scan, self->request, MOST_SAMPLES, count,
                      1 / (STARTS_PER_DAMPING * self->fastest), SPAN / self->slowest));
  KT_TRY(check_distinct(self->modes, scan->segment.real));
  for (size_t start = 0; start < scan->count; start++)
    fit_from(self, start);
  for (size_t i = 0; i < scan->count * count; i++)
    measure_drift(self, i / count, i % count);
  for (size_t j = 0; j < count; j++)
    heed_later_starts(self, j);
  size_t best = best_start(self);
  double origin = best == 0 ? self->request->start : kt_scan_time(scan, best);
  add_rows(self, best, origin, tables, tables->main);
  for (size_t start = 0; start < scan->count; start++)
    add_rows(self, start, origin, tables, tables->part);
  return KT_OK;
}

kt_status kt_add_amplitudes(const kt_scan_request *request, const kt_mode_list *modes,
                            const kt_keyed_tables *tables) {
  fitting *self;
  KT_TRY(KT_NEW(self, 1));
  self->request = request;
  self->modes = modes;
  kt_status status = fit_and_add(self, tables);
  kt_scan_close(&self->scan);
  kt_dealloc(self);
  return status;
}
