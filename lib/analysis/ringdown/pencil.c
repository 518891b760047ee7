/* The real and imaginary parts are fitted as two real channels, since GSL's SVD is real. Poles then
 * come in conjugate pairs, and the amplitudes tell which of a pair is there. */
#include "analysis/ringdown/pencil.h"

#include "analysis/least_squares.h"
#include "analysis/ringdown/eigenvalues.h"

#include <gsl/gsl_linalg.h>
#include <math.h>

typedef struct {
  size_t count, columns;
  double complex *samples; /* Over exp(scale - decay i), which levels them. */
  double scale, decay;
  double *hankel, *V, *singular;
} pencil;

static double largest(const double complex *samples, size_t count) {
  double size = 0;
  for (size_t i = 0; i < count; i++)
    size = fmax(size, cabs(samples[i]));
  return size;
}

/* Errors are relative to the local size, so a level signal weights them evenly. */
static bool level(pencil *self) {
  size_t quarter = self->count / 4;
  double all = largest(self->samples, self->count), early = largest(self->samples, quarter);
  double late = largest(self->samples + self->count - quarter, quarter);
  if (!(all > 1e-290))
    return false;
  self->scale = log(all);
  self->decay = fmin(fmax(log(early / late), 0), 30) / (double)(self->count - quarter);
  for (size_t i = 0; i < self->count; i++)
    self->samples[i] = self->samples[i] / all * exp(self->decay * (double)i);
  return true;
}

/* Leaves the right singular vectors in V, and gives the number that stand above the noise. */
static kt_status decompose(pencil *self, size_t *rank) {
  size_t n = self->columns, shifts = self->count - n + 1, rows = 2 * shifts;
  KT_TRY(KT_NEW(self->hankel, (rows + 2 * n + 2) * n));
  self->V = self->hankel + rows * n;
  self->singular = self->V + n * n;
  for (size_t i = 0; i < shifts; i++)
    for (size_t j = 0; j < n; j++) {
      /* GSL aborts if its SVD does not converge, which exact degeneracy can cause. This dither is
       * at the level of rounding. */
      double dither = 1e-16 * sin((double)((i * n + j) * (i * n + j)));
      self->hankel[i * n + j] = creal(self->samples[i + j]) + dither;
      self->hankel[(shifts + i) * n + j] = cimag(self->samples[i + j]);
    }
  gsl_matrix_view A = gsl_matrix_view_array(self->hankel, rows, n),
                  V = gsl_matrix_view_array(self->V, n, n);
  gsl_matrix_view X = gsl_matrix_view_array(self->singular + 2 * n, n, n);
  gsl_vector_view S = gsl_vector_view_array(self->singular, n),
                  work = gsl_vector_view_array(self->singular + n, n);
  gsl_linalg_SV_decomp_mod(&A.matrix, &X.matrix, &V.matrix, &S.vector, &work.vector);
  double floor = fmax(4e-15 * self->singular[0], 8 * self->singular[2 * n / 3]);
  for (*rank = 0; *rank < KT_MIN(n / 2, KT_MOST_EXPONENTIALS) && self->singular[*rank] > floor;)
    ++*rank;
  return KT_OK;
}

/* The eigenvalues of the matrix that shifts the signal's subspace by one sample. */
static kt_status find_poles(const pencil *self, size_t rank, double complex *poles) {
  size_t n = self->columns;
  double shift[KT_MOST_EXPONENTIALS * KT_MOST_EXPONENTIALS];
  kt_least_squares fit;
  KT_TRY(kt_least_squares_init(&fit, n - 1, rank));
  for (size_t i = 0; i < (n - 1) * rank; i++)
    fit.matrix[i] = self->V[i / rank * n + i % rank];
  kt_least_squares_factor(&fit);
  bool finite = true;
  for (size_t j = 0; j < rank; j++) {
    for (size_t i = 0; i + 1 < n; i++)
      fit.values[i] = self->V[(i + 1) * n + j];
    kt_least_squares_solve(&fit);
    for (size_t i = 0; i < rank; i++) {
      shift[i * rank + j] = fit.solution[i];
      finite &= fabs(fit.solution[i]) < 1e50;
    }
  }
  kt_least_squares_free(&fit);
  return finite ? kt_eigenvalues(shift, rank, poles) : KT_OK;
}

/* The amplitudes at the first sample. A growing term is scaled to 1 at the last, not to overflow.
 */
static kt_status find_amplitudes(const pencil *self, size_t rank, const double complex *rates,
                                 double complex *amplitudes) {
  kt_least_squares fit;
  KT_TRY(kt_least_squares_init(&fit, 2 * self->count, 2 * rank));
  for (size_t j = 0; j < rank; j++)
    amplitudes[j] = creal(rates[j]) > 0 ? cexp(-rates[j] * (double)(self->count - 1)) : 1;
  for (size_t i = 0; i < self->count; i++) {
    double *re = fit.matrix + 4 * i * rank, *im = re + 2 * rank;
    for (size_t j = 0; j < rank; j++) {
      double complex term =
          cexp(rates[j] * ((double)i - (creal(rates[j]) > 0 ? (double)(self->count - 1) : 0)));
      re[2 * j] = im[2 * j + 1] = creal(term);
      im[2 * j] = cimag(term);
      re[2 * j + 1] = -cimag(term);
    }
    fit.values[2 * i] = creal(self->samples[i]);
    fit.values[2 * i + 1] = cimag(self->samples[i]);
  }
  kt_least_squares_factor(&fit);
  kt_least_squares_solve(&fit);
  for (size_t j = 0; j < rank; j++)
    amplitudes[j] *= fit.solution[2 * j] + I * fit.solution[2 * j + 1];
  kt_least_squares_free(&fit);
  return KT_OK;
}

static kt_status fit_terms(pencil *self, const kt_signal *signal, kt_pencil_window window,
                           kt_exponentials *terms) {
  KT_TRY(KT_NEW(self->samples, self->count));
  for (size_t i = 0; i < self->count; i++)
    self->samples[i] = signal->value[window.first + i * window.stride];
  size_t rank = 0;
  if (level(self))
    KT_TRY(decompose(self, &rank));
  rank -= rank > 8 ? window.fewer : 0;
  if (rank == 0)
    return KT_OK;
  double complex rates[KT_MOST_EXPONENTIALS] = {0};
  KT_TRY(find_poles(self, rank, rates));
  for (size_t j = 0; j < rank; j++)
    if (rates[j] != 0)
      rates[terms->count++] = clog(rates[j]);
  if (terms->count > 0)
    KT_TRY(find_amplitudes(self, terms->count, rates, terms->amplitude));
  terms->size = exp(self->scale);
  double start = signal->T[window.first];
  double spacing = (signal->T[window.first + (self->count - 1) * window.stride] - start) /
                   (double)(self->count - 1);
  for (size_t j = 0; j < terms->count; j++) {
    terms->omega[j] = I * (rates[j] - self->decay) / spacing;
    terms->amplitude[j] *= cexp(self->scale + I * terms->omega[j] * (start - window.origin));
  }
  return KT_OK;
}

kt_status kt_pencil_fit(const kt_signal *signal, kt_pencil_window window, kt_exponentials *terms) {
  pencil self = {.count = (window.count - 1) / window.stride + 1};
  self.columns = 2 * self.count / 5;
  terms->count = 0;
  kt_status status = fit_terms(&self, signal, window, terms);
  kt_dealloc(self.samples);
  kt_dealloc(self.hankel);
  return status;
}
