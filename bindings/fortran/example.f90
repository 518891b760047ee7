! A tail from the one-call layer, and a few steps composed from handles.
program example
  use kerrtail
  implicit none
  type(c_ptr) :: run, tail, background, modes, op, grid, data, state, stepper
  real(c_double) :: radii(2), psi
  integer(c_size_t) :: row

  call require(kt_run_create(1.0_c_double, 0.5_c_double, 0, run))
  call require(kt_run_set_paper_data(run, 1, 0))
  call require(kt_run_place(run, "horizon" // c_null_char, radii(1)))
  radii(2) = KT_SCRI
  call require(kt_run_tail(run, 1.0e4_c_double, l_count=0_c_size_t, radii=radii, &
                           radius_count=size(radii, kind=c_size_t), result=tail))
  do row = 0, kt_result_rows(tail) - 1
    print '(a, f6.4, a, f6.4, 2a)', "R = ", radii(row + 1), ": exponent ", &
      kt_result_value(tail, row, "exponent" // c_null_char), ", ", &
      kt_string(kt_result_text(tail, row, "status" // c_null_char))
  end do
  call require(kt_result_row(tail, KT_ANY, KT_ANY, "scri" // c_null_char, row))
  print '(a, i0, a, es7.1)', "scri is row ", row, ", to T = ", &
    kt_result_setting_value(tail, "until" // c_null_char)
  call kt_result_free(tail)
  call kt_run_free(run)

  call require(kt_background_create(1.0_c_double, 0.5_c_double, background))
  call require(kt_modes_create(0, KT_PARITY_EVEN, 6, modes))
  call require(kt_operator_create(background, modes, c_null_ptr, c_null_ptr, op))
  call require(kt_grid_create_uniform(background, 256, real(KT_AUTO, c_double), grid))
  call require(kt_data_create(4, 2, data))
  call require(kt_state_create(grid, modes, KT_PRECISION_DD, state))
  call require(kt_state_set_data(state, data))
  call require(kt_stepper_create(op, state, stepper))
  call require(kt_stepper_advance(stepper, 6.0_c_double))
  call require(kt_state_value(state, KT_FIELD_PSI, 2, KT_SCRI, psi))
  print '(a, f10.7, a)', "T = 6: psi_2 =", psi, " at scri"
  call kt_stepper_free(stepper)
  call kt_state_free(state)
  call kt_data_free(data)
  call kt_grid_free(grid)
  call kt_operator_free(op)
  call kt_modes_free(modes)
  call kt_background_free(background)

contains

  subroutine require(status)
    integer(c_int), intent(in) :: status
    if (status /= KT_OK) error stop kt_string(kt_error_message())
  end subroutine
end program
