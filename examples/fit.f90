! Fits a simulated planetary light curve, with orbital motion, by Levenberg-Marquardt, on analytic derivatives.
! gfortran multipoles.f90 fit.f90 -lmultipoles -lminpack
module planet
  use multipoles
  implicit none
  integer, parameter :: dp = kind(1d0), epochs = 1500, unknowns = 8
  character(5), parameter :: names(unknowns) = ['t0   ', 'u0   ', 'tE   ', 'alpha', 'rho  ', 's    ', 'q    ', &
                                                'ds/dt']
  real(dp), parameter :: gamma = 0.4_dp
  real(dp) :: t(epochs), observed(epochs), sigma(epochs)

contains

  ! The magnification at each epoch, and its derivatives in the unknowns.
  subroutine model(p, a, jacobian, stat)
    real(dp), intent(in) :: p(unknowns)
    real(dp), intent(out) :: a(epochs), jacobian(epochs, unknowns)
    integer, intent(out) :: stat
    type(multipoles_lens) :: lens
    complex(dp) :: heading, source(epochs), slope(epochs)
    real(dp), allocatable :: da(:, :)

    allocate (da(6, epochs))
    associate (t0 => p(1), u0 => p(2), tE => p(3), alpha => p(4))
      heading = -exp(cmplx(0, alpha, dp))
      source = cmplx((t - t0) / tE, u0, dp) * heading
      ! The separation changes at a steady rate, and the lens holds its value at every epoch.
      lens = multipoles_lens_new_binary_moving(p(6) + p(8) * t, p(7), stat)
      if (stat == 0) call lens%gradient(real(source), aimag(source), p(5), a, da, gamma, 1e-5_dp, stat=stat)
      if (stat /= 0) return
      ! The trajectory is the caller's: chain its derivatives to those in x and y.
      slope = cmplx(da(1, :), -da(2, :), dp)
      jacobian(:, 1) = -real(slope * heading) / tE
      jacobian(:, 2) = -aimag(slope * heading)
      jacobian(:, 3) = jacobian(:, 1) * (t - t0) / tE
      jacobian(:, 4) = -aimag(slope * source)
      jacobian(:, 5:7) = transpose(da([3, 5, 6], :))
      jacobian(:, 8) = da(5, :) * t
    end associate
  end subroutine

  ! What MINPACK calls: for the residuals when iflag is 1, and for their Jacobian when it is 2.
  subroutine residuals(m, n, p, fvec, fjac, ldfjac, iflag)
    integer, intent(in) :: m, n, ldfjac
    real(dp), intent(in) :: p(n)
    real(dp), intent(inout) :: fvec(m), fjac(ldfjac, n)
    integer, intent(inout) :: iflag
    real(dp), save :: a(epochs), jacobian(epochs, unknowns)
    integer :: stat

    call model(p, a, jacobian, stat)
    if (iflag == 1 .and. stat /= 0) then
      fvec = 1e6_dp  ! a step out of range: MINPACK will try a shorter one
    else if (iflag == 1) then
      fvec = (a - observed) / sigma
    else
      fjac(:m, :) = jacobian / spread(sigma, 2, n)
    end if
  end subroutine

  ! Normal deviates from the minimal standard generator, the same under every compiler.
  function noise() result(deviates)
    real(dp) :: deviates(epochs), state
    integer :: i, j
    state = 2017
    deviates = -6
    do i = 1, epochs
      do j = 1, 12
        state = mod(16807 * state, 2147483647.0_dp)
        deviates(i) = deviates(i) + state / 2147483647
      end do
    end do
  end function
end module

program fit
  use planet
  implicit none
  real(dp), parameter :: truth(unknowns) = [0.0_dp, 0.1_dp, 30.0_dp, 0.9_dp, 4e-3_dp, 1.12_dp, 3.9e-3_dp, 1e-3_dp]
  real(dp), parameter :: start(unknowns) = [0.03_dp, 0.102_dp, 29.0_dp, 0.905_dp, 6e-3_dp, 1.125_dp, 3.3e-3_dp, 0.0_dp]
  real(dp), save :: fvec(epochs), fjac(epochs, unknowns), work(5 * unknowns + epochs)
  real(dp) :: p(unknowns), chi2
  integer :: pivots(unknowns), info, i
  external :: lmder1

  t = [(-20 + 40 * real(i, dp) / epochs, i=1, epochs)]
  call model(truth, observed, fjac, info)
  if (info /= 0) error stop 'the simulation failed'
  sigma = 0.003_dp * observed
  observed = observed + sigma * noise()

  p = start
  call lmder1(residuals, epochs, unknowns, p, fvec, fjac, epochs, 1e-6_dp, info, pivots, work, size(work))
  chi2 = sum(fvec**2)

  print '(5x, 3a12)', 'start', 'fitted', 'true'
  print '(a5, 3f12.6)', (names(i), start(i), p(i), truth(i), i=1, unknowns)
  print '(a, f0.1, a, i0, a)', 'chi2 = ', chi2, ' for ', epochs, ' epochs'
  if (.not. (chi2 < 1.15_dp * epochs .and. abs(p(1)) < 0.01_dp .and. all(abs(p(2:7) / truth(2:7) - 1) < 0.01_dp) &
             .and. abs(p(8) / truth(8) - 1) < 0.1_dp)) then
    error stop 'the fit did not recover the planet'
  end if
end program
