#include "analysis/least_squares.h"

#include <gsl/gsl_cblas.h>
#include <gsl/gsl_linalg.h>

kt_status kt_least_squares_init(kt_least_squares *problem, size_t rows, size_t columns) {
  *problem = (kt_least_squares){.rows = rows, .columns = columns};
  KT_TRY(KT_NEW(problem->matrix, kt_product(rows + 2, columns + 2)));
  problem->values = problem->matrix + rows * columns;
  problem->residuals = problem->values + rows;
  problem->solution = problem->residuals + rows;
  problem->tau = problem->solution + columns;
  return KT_OK;
}

void kt_least_squares_free(kt_least_squares *problem) { kt_dealloc(problem->matrix); }

void kt_least_squares_factor(kt_least_squares *problem) {
  gsl_matrix_view matrix = gsl_matrix_view_array(problem->matrix, problem->rows, problem->columns);
  gsl_vector_view tau = gsl_vector_view_array(problem->tau, problem->columns);
  gsl_linalg_QR_decomp(&matrix.matrix, &tau.vector);
}

double kt_least_squares_solve(kt_least_squares *problem) {
  gsl_matrix_view matrix = gsl_matrix_view_array(problem->matrix, problem->rows, problem->columns);
  gsl_vector_view tau = gsl_vector_view_array(problem->tau, problem->columns);
  gsl_vector_view values = gsl_vector_view_array(problem->values, problem->rows);
  gsl_vector_view solution = gsl_vector_view_array(problem->solution, problem->columns);
  gsl_vector_view residuals = gsl_vector_view_array(problem->residuals, problem->rows);
  gsl_linalg_QR_lssolve(&matrix.matrix, &tau.vector, &values.vector, &solution.vector,
                        &residuals.vector);
  /* Upstream's GSL leaves it to its user to link a CBLAS, and gold and lld drop one that is not
   * called directly. */
  return cblas_dnrm2((int)problem->rows, problem->residuals, 1);
}
