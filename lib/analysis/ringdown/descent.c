/* GSL is given the reduced problem of kt_projection, so its size does not depend on the number of
 * samples. Its unknowns x change the frequencies by U^-1 x, with U the first Jacobian: in a clean
 * signal the frequencies are known to anything from one digit to fifteen, and GSL's scaling by
 * columns would take dozens of iterations to get past that. */
#include "analysis/ringdown/descent.h"

#include "analysis/ringdown/aliases.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <math.h>

enum { MOST_ITERATIONS = 40, MOST_REFUSALS = 6 };

/* A step that gains less than this in chi^2, times the squared number of terms, is the last. A few
 * terms are thus found to a small part of their error. Dozens would creep on for ever. */
static const double SMALLEST_GAIN = 0.02;

/* GSL's first damping, relative to the squared Jacobian. */
static const double GSL_DAMPING = 1e-3;

/* On the diagonal of a Jacobian of order 1. GSL aborts on one that is zero. */
static const double REGULAR = 1e-12;

/* Its factorisations in one iteration, in cubes of the unknowns. */
static const double GSL_COST = 4;

/* What GSL allocates, with a margin: so many bytes, and so many matrices of the Jacobian's size. */
enum { GSL_BYTES = 1 << 16, GSL_MATRICES = 5 };

typedef struct {
  kt_projection *fit;
  kt_terms start;
  kt_triangle scale;
  double unit; /* Of the residuals. */
  int refusals;
} descent;

static kt_terms terms_at(const descent *self, const gsl_vector *x) {
  kt_terms terms = self->start;
  double complex change[KT_MOST_TERMS];
  for (size_t j = 0; j < terms.count; j++)
    change[j] = self->unit * (gsl_vector_get(x, 2 * j) + I * gsl_vector_get(x, 2 * j + 1));
  kt_triangle_solve(&self->scale, terms.count, change);
  for (size_t j = 0; j < terms.count; j++)
    terms.omega[j] += change[j];
  return terms;
}

static void project(descent *self, const kt_terms *terms) {
  for (size_t j = 0; j < terms->count; j++)
    if (terms->omega[j] != self->fit->terms.omega[j]) {
      kt_project(self->fit, &self->fit->segment, terms, (kt_extras){0});
      return;
    }
}

static int residuals(const gsl_vector *x, void *user, gsl_vector *f) {
  descent *self = user;
  if (self->refusals++ > MOST_REFUSALS)
    return GSL_ENOPROG;
  kt_terms terms = terms_at(self, x);
  project(self, &terms);
  const kt_triangle *change = &self->fit->change;
  bool finite = isfinite(self->fit->misfit + change->rest);
  for (size_t j = 0; j < terms.count; j++) {
    double complex side = finite ? kt_triangle_row(change, j)[terms.count] / self->unit : 0;
    gsl_vector_set(f, 2 * j, creal(side));
    gsl_vector_set(f, 2 * j + 1, cimag(side));
  }
  /* No step is taken that raises the norm above its first value, which is 1. */
  gsl_vector_set(f, 2 * terms.count, finite ? sqrt(change->rest) / self->unit : 2);
  return GSL_SUCCESS;
}

/* GSL asks for it only where it has just had the residuals, and has accepted them. */
static int jacobian(const gsl_vector *x, void *user, gsl_matrix *J) {
  descent *self = user;
  size_t count = x->size / 2;
  self->refusals = 0;
  gsl_matrix_set_zero(J);
  for (size_t i = 0; i < count; i++) {
    double complex row[KT_MOST_TERMS];
    for (size_t j = 0; j < count; j++)
      row[j] = -kt_triangle_row(&self->fit->change, i)[j];
    kt_triangle_solve_left(&self->scale, count, row);
    row[i] += I * REGULAR;
    for (size_t j = i; j < count; j++) {
      if (!isfinite(kt_norm(row[j])))
        return GSL_EBADFUNC;
      gsl_matrix_set(J, 2 * i, 2 * j, creal(row[j]));
      gsl_matrix_set(J, 2 * i, 2 * j + 1, -cimag(row[j]));
      gsl_matrix_set(J, 2 * i + 1, 2 * j, cimag(row[j]));
      gsl_matrix_set(J, 2 * i + 1, 2 * j + 1, creal(row[j]));
    }
  }
  return GSL_SUCCESS;
}

/* The Jacobian, with a row for each term that holds it back where the samples do not: the
 * first step must not take it for its neighbour. */
static void choose_scale(descent *self) {
  kt_projection *fit = self->fit;
  size_t count = fit->terms.count;
  kt_triangle_reset(&self->scale, count, 0, 0);
  for (size_t j = 0; j < count; j++) {
    double stride = KT_APART * kt_segment_linewidth(&fit->segment, fit->terms.omega[j]);
    kt_triangle_row(&self->scale, j)[j] = self->unit / (stride * sqrt(GSL_DAMPING));
    for (size_t i = 0; i < count; i++)
      fit->block[j * count + i] = kt_triangle_row(&fit->change, i)[j];
  }
  kt_triangle_absorb(&self->scale, fit->block, count);
}

static bool is_worth_it(const kt_projection *fit, double gain) {
  double terms = (double)fit->terms.count;
  return gain * (double)(fit->segment.count * fit->segment.channels) >
         SMALLEST_GAIN * terms * terms * fit->misfit;
}

static bool promises_gain(const kt_projection *fit) {
  return is_worth_it(fit, fit->misfit - fit->change.rest);
}

static void iterate(descent *self, gsl_multifit_nlinear_workspace *solver) {
  size_t unknowns = 2 * self->start.count;
  double zeros[2 * KT_MOST_TERMS] = {0};
  gsl_vector_view x = gsl_vector_view_array(zeros, unknowns);
  gsl_multifit_nlinear_fdf problem = {
      .f = residuals, .df = jacobian, .n = unknowns + 1, .p = unknowns, .params = self};
  bool going = gsl_multifit_nlinear_init(&x.vector, &problem, solver) == GSL_SUCCESS;
  for (int i = 0; going && i < MOST_ITERATIONS && !kt_segment_is_spent(&self->fit->segment); i++) {
    kt_segment_spend(&self->fit->segment, GSL_COST * pow((double)unknowns, 3));
    double before = self->fit->misfit;
    going = gsl_multifit_nlinear_iterate(solver) == GSL_SUCCESS && promises_gain(self->fit) &&
            is_worth_it(self->fit, before - self->fit->misfit);
  }
  kt_terms best = terms_at(self, gsl_multifit_nlinear_position(solver));
  project(self, &best);
}

static kt_status improve(kt_projection *fit) {
  descent self = {.fit = fit, .start = fit->terms};
  self.unit = sqrt(fit->misfit);
  size_t unknowns = 2 * self.start.count;
  KT_TRY(KT_NEW(self.scale.entries, self.start.count * self.start.count));
  choose_scale(&self);
  /* GSL aborts if it cannot allocate, so the library first makes sure that it could. */
  void *reserve = kt_alloc(GSL_BYTES + GSL_MATRICES * unknowns * unknowns * sizeof(double), 1);
  kt_status status = reserve ? KT_OK : KT_ERROR_MEMORY;
  kt_dealloc(reserve);
  if (status == KT_OK) {
    gsl_multifit_nlinear_parameters settings = gsl_multifit_nlinear_default_parameters();
    settings.scale = gsl_multifit_nlinear_scale_levenberg;
    settings.solver = gsl_multifit_nlinear_solver_qr; /* The others can abort. */
    gsl_multifit_nlinear_workspace *solver =
        gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &settings, unknowns + 1, unknowns);
    iterate(&self, solver);
    gsl_multifit_nlinear_free(solver);
  }
  kt_dealloc(self.scale.entries);
  return status;
}

kt_status kt_descend(kt_projection *fit, const kt_segment *segment, const kt_terms *start) {
  kt_project(fit, segment, start, (kt_extras){0});
  if (start->count > 0 && promises_gain(fit))
    KT_TRY(improve(fit));
  kt_resolve_aliases(fit);
  kt_projection_find_residuals(fit);
  return kt_segment_is_spent(segment) ? KT_STOPPED : KT_OK;
}
