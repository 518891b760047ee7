/* The decay exponents of the paper's type 2 data, on the horizon and at null infinity. */
#include <kerrtail/kerrtail.h>
#include <stdio.h>

int main(void) {
  kt_run *run;
  kt_result *tail = NULL;
  kt_status status = kt_run_create(1, 0.5, 0, &run); /* M, a, m */
  double radii[] = {kt_run_horizon(run), KT_SCRI};
  if (status == KT_OK)
    status = kt_run_set_paper_data(run, 2, 2); /* type, l' */
  if (status == KT_OK)
    status = kt_run_tail(run, KT_AUTO, NULL, 0, radii, 2, &tail);
  if (status != KT_OK)
    fprintf(stderr, "%s\n", kt_error_message());
  for (size_t row = 0; row < kt_result_rows(tail); row++)
    printf("R = %.4f: T^-%.5f, %s\n", kt_result_value(tail, row, "R"),
           kt_result_value(tail, row, "exponent"), kt_result_text(tail, row, "status"));
  kt_result_free(tail);
  kt_run_free(run);
  return status;
}
