! Every routine of the Fortran module, then the reference rows.
program wrapper
  use multipoles
  implicit none
  integer, parameter :: dp = kind(1d0)
  real(dp), parameter :: series(3) = [6.08605972_dp, 6.17629262_dp, 6.18172648_dp], exact = 6.18223286_dp
  real(dp), parameter :: x(1) = 0.5_dp, y(1) = 0, rho = 0.01_dp

  call routines()
  call maps()
  call binary_rows('tests/data/binary.csv', 995)
  call binary_rows('tests/data/reported.csv', 11)
  call multiple_rows()

contains

  subroutine check(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    print '(2a)', 'failed: ', what
    error stop 1
  end subroutine

  subroutine near(found, expected, tolerance, what)
    real(dp), intent(in) :: found(:), expected(:), tolerance
    character(*), intent(in) :: what
    call check(all(abs(found / expected - 1) <= tolerance), what)
  end subroutine

  subroutine maps()
    type(multipoles_lens) :: lens
    type(multipoles_map) :: map
    real(dp) :: a(300)
    integer :: stat
    lens = multipoles_lens_new_binary(1.7_dp, 0.2_dp)
    call lens%map(0.1_dp, map)
    call lens%map(rho, map, tolerance=1e-5_dp)
    call map%magnify(spread(x(1), 1, size(a)), spread(y(1), 1, size(a)), a)
    call near(a, spread(exact, 1, size(a)), 1e-5_dp, 'a map')
    call map%magnify(x, y, a, stat)
    call check(stat == MULTIPOLES_ERROR_BAD_SHAPE, 'the shapes for a map')
    call map%free()
    call map%free()
    call map%magnify(x, y, a(:1), stat)
    call check(stat == MULTIPOLES_ERROR_NULL_POINTER, 'a freed map')
  end subroutine

  subroutine routines()
    type(multipoles_lens) :: lens, single, unset, many(2)
    type(multipoles_point), allocatable :: points(:)
    complex(dp), allocatable :: z(:)
    complex(dp) :: w(2:6, 5), taylor(2, 5), centroid(2, 1)
    real(dp) :: a(3), mu(0:2, 5), moments(2), bands(2, 1), error(1), da(10, 1)
    integer :: stat, outcome(3)

    call check(multipoles_version() /= '', 'version')
    call check(len(multipoles_simd_level()) >= 4, 'simd_level')
    ! Copies outlive their originals.
    many = multipoles_lens_new_binary(1.7_dp, 0.2_dp)
    lens = many(2)
    many = multipoles_lens_new([1.0_dp], [(0.0_dp, 0.0_dp)])
    single = many(1)

    call lens%images(x(1), y(1), z)
    call lens%w(z, w)
    call multipoles_hexadecapole(w, rho, 0.0_dp, a)
    call near(a, series, 1e-9_dp, 'hexadecapole')
    call multipoles_quadrupole(w(2:4, :), rho, 0.0_dp, a(1:3:2))
    call near(a(1:3:2), series(:2), 1e-9_dp, 'quadrupole, on strided arrays')
    call multipoles_mu(w, mu)
    call near([sum(abs(mu(0, :)))], series(:1), 1e-9_dp, 'mu')
    call multipoles_taylor(w(2:2, :), taylor)
    call near(aimag(conjg(taylor(1, :)) * taylor(2, :)), mu(0, :), 1e-12_dp, 'taylor')
    call multipoles_moments(MULTIPOLES_LAW_LINEAR, [0.0_dp], moments)
    call multipoles_totals([5], w, rho, a(1:1))
    call multipoles_totals([5], w, rho, a(2:2), moments=moments)
    call lens%expand(4, x, y, rho, a(3:3))
    call near(a, spread(series(3), 1, 3), 1e-9_dp, 'totals and expand')
    call multipoles_gamma_from_u(0.5_dp, a(1))
    call near(a(1:1), [0.4_dp], 1e-15_dp, 'gamma_from_u')

    outcome = -1
    call lens%magnify([x, x], [y, y], rho, a(:2), tolerance=1e-7_dp, outcome=outcome(1:3:2))
    call multipoles_binary(1.7_dp, 0.2_dp, x(1), y(1), rho, a(3), tolerance=1e-7_dp)
    call near(a, spread(exact, 1, 3), 1e-7_dp, 'magnify and binary')
    call check(all(outcome == [MULTIPOLES_EXACT, -1, MULTIPOLES_EXACT]), 'outcome')
    call lens%magnify_extended(x, y, rho, MULTIPOLES_LAW_LINEAR, reshape([0.5_dp, 0.0_dp], [1, 2]), bands, &
                               tolerance=1e-7_dp, threads=2, error=error, centroid=centroid)
    call near(bands(2, :), [exact], 1e-7_dp, 'magnify_extended')
    call check(bands(1, 1) < exact .and. error(1) < 1e-7_dp .and. abs(aimag(centroid(2, 1))) < 1e-7_dp, 'bands')
    a(1) = 4 * bands(1, 1) - 3 * exact
    call lens%magnify_extended(x, y, rho, MULTIPOLES_LAW_LINEAR, reshape([2.0_dp], [1, 1]), bands(:1, :), &
                               tolerance=1e-8_dp, error=error, absolute_tolerance=1e-2_dp, allow_negative=.true.)
    call check(abs(bands(1, 1) - a(1)) < 1e-2_dp .and. error(1) > 1e-8_dp, 'the later options')
    call lens%magnify(x(:0), y(:0), rho, a(:0), outcome=outcome(:0))

    call single%centroid([1.0_dp], y, 0.0_dp, a(:1), centroid(1, :))
    call single%gradient([1.0_dp], y, 0.0_dp, a(:1), da)
    call single%caustic_distance([3.0_dp], [4.0_dp], a(:1))
    call near([real(centroid(1, 1)), da(1, 1), a(1)], [4 / 3.0_dp, -8 / 5**1.5_dp, 5.0_dp], 1e-14_dp, 'single lens')

    call multipoles_single(0.0_dp, 0.1_dp, a(1), tolerance=1e-8_dp)
    call near(a(:1), [sqrt(401.0_dp)], 1e-8_dp, 'single')
    many(1) = multipoles_lens_new_binary_moving([1.7_dp, -1.7_dp], 0.2_dp)
    many(2) = multipoles_lens_new_moving([1.0_dp, 0.2_dp] / 1.2_dp, &
                                         reshape(cmplx([-1, 5, 1, -5] * 1.7_dp / 6, 0, dp), [2, 2]))
    do stat = 1, 2
      call many(stat)%magnify([x, -x], [y, y], rho, a(:2), tolerance=1e-7_dp)
      call near(a(:2), [exact, exact], 1e-7_dp, 'moving lenses')
    end do

    call lens%cusps(points)
    call check(size(points) == 6, 'cusps')
    call lens%extrema(points)
    call near(points%jacobian, [1.0_dp, 1.0_dp], 1e-14_dp, 'extrema')
    call lens%saddles(points)
    call check(size(points) == 3, 'saddles')
    call lens%caustics(points, step=0.1_dp)
    call check(maxval(points%curve) == 0, 'caustics')
    call lens%j_curves(-100.0_dp, points)
    call check(maxval(points%curve) == 1, 'j_curves')
    call lens%phi_lines(1.0_dp, points)
    call check(maxval(points%curve) == 3, 'phi_lines')
    call lens%outlines(0.5_dp, 0.0_dp, 0.01_dp, points)
    call check(maxval(points%curve) == 4 .and. all(abs(abs(points%zeta - 0.5_dp) - 0.01_dp) < 1e-12_dp), 'outlines')
    call lens%phi_lines(1.0_dp, points, 1e-3_dp)
    call check(size(points) > 70000 .and. maxval(points%curve) == 3, 'more points than the first room')
    call lens%boundary_lines(points)
    call check(maxval(points%curve) == 5, 'boundary_lines')

    call lens%magnify(x, y, -rho, a(:1), stat=stat)
    call check(stat == MULTIPOLES_ERROR_BAD_RHO, 'a bad rho')
    call check(index(multipoles_status_message(stat), 'rho') > 0, 'its message')
    call lens%magnify(x, y, rho, a, stat=stat)
    call check(stat == MULTIPOLES_ERROR_BAD_SHAPE, 'a bad shape')
    call lens%gradient(x, y, rho, a(:1), da, stat=stat)
    call check(stat == MULTIPOLES_ERROR_BAD_SHAPE, 'a gradient of the wrong size')
    call unset%magnify(x, y, rho, a(:1), stat=stat)
    call check(stat == MULTIPOLES_ERROR_BAD_MASS_COUNT, 'a lens never made')
  end subroutine

  ! `row` is x, y, rho, images, point, uniform, gamma1.
  subroutine check_row(lens, row)
    type(multipoles_lens), intent(in) :: lens
    real(dp), intent(in) :: row(7)
    complex(dp), allocatable :: z(:)
    real(dp) :: a(3)
    call lens%images(row(1), row(2), z)
    call lens%expand(0, row(1:1), row(2:2), 0.0_dp, a(1:1))
    call lens%magnify(row(1:1), row(2:2), row(3), a(2:2))
    call lens%magnify(row(1:1), row(2:2), row(3), a(3:3), gamma=1.0_dp)
    call near([real(size(z), dp), a], row(4:), 1e-4_dp, 'a reference row')
  end subroutine

  subroutine binary_rows(path, rows)
    character(*), intent(in) :: path
    integer, intent(in) :: rows
    real(dp) :: s, q, row(7)
    integer :: unit, i
    open (newunit=unit, file=path, action='read')
    read (unit, *)
    do i = 1, rows
      read (unit, *) s, q, row
      call check_row(multipoles_lens_new_binary(s, q), row)
    end do
    close (unit)
  end subroutine

  subroutine multiple_rows()
    character(1000) :: line
    real(dp) :: bodies(3, 5), shear(2), row(7)
    integer :: unit, i, k, n
    open (newunit=unit, file='tests/data/multiple.csv', action='read')
    read (unit, *)
    do i = 1, 200
      read (unit, '(a)') line
      n = (count([(line(k:k) == ' ', k=1, len_trim(line))]) + 1) / 3
      read (line, *) bodies(:, :n), shear, row
      call check_row(multipoles_lens_new(bodies(1, :n), cmplx(bodies(2, :n), bodies(3, :n), dp), &
                                         shear=cmplx(shear(1), shear(2), dp)), row)
    end do
    close (unit)
  end subroutine
end program
