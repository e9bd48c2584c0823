! The module from several OpenMP threads at once, strings included.
program threads
  use multipoles
  implicit none
  integer, parameter :: dp = kind(1d0)
  integer :: i, failures

  failures = 0
  !$omp parallel do num_threads(4) reduction(+:failures)
  do i = 1, 40000
    if (.not. works(mod(i, 2) == 0)) failures = failures + 1
  end do
  if (failures /= 0) error stop 1

contains

  recursive logical function works(even)
    logical, intent(in) :: even
    type(multipoles_lens) :: lens
    real(dp) :: a(1)
    integer :: outcome(1)
    lens = multipoles_lens_new_binary(1.7_dp, 0.2_dp)
    call lens%magnify([0.5_dp], [0.0_dp], 0.0_dp, a, outcome=outcome)
    works = abs(a(1) - 6.08605972_dp) < 1e-8_dp .and. outcome(1) == 0
    if (multipoles_version() == '') works = .false.
    if (verify(multipoles_simd_level(), 'abcdefghijklmnopqrstuvwxyz125') /= 0) works = .false.
    if (even) then
      if (multipoles_status_message(0) /= 'success') works = .false.
    else
      if (multipoles_status_message(MULTIPOLES_ERROR_BAD_RHO) /= 'rho must be from 0 to 1000') works = .false.
    end if
  end function
end program
