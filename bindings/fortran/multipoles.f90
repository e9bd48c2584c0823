! multipoles for Fortran 2008. Compile this file with your program, and link with -lmultipoles.
! multipoles.h documents the ranges and the accuracy of every call.
!
! Every routine takes an optional `stat`, which receives the status. Without it, as with ALLOCATE,
! any status but 0 prints its message and stops the program. A flag does not stop it where
! `outcome` is present to show the flagged sources.
!
! Every routine is RECURSIVE, which keeps its variables its own under -fno-automatic and in threads.
module multipoles
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none
  private

  public :: multipoles_version, multipoles_simd_level, multipoles_status_message
  public :: multipoles_mu, multipoles_quadrupole, multipoles_hexadecapole, multipoles_totals, multipoles_taylor
  public :: multipoles_gamma_from_u, multipoles_moments, multipoles_single, multipoles_binary
  public :: multipoles_lens_new, multipoles_lens_new_binary
  public :: multipoles_lens_new_moving, multipoles_lens_new_binary_moving

  integer, parameter :: dp = c_double, i8 = c_int64_t

  ! Begin generated code: `make header` rewrites it.
  integer, parameter, public :: MULTIPOLES_OK = 0
  integer, parameter, public :: MULTIPOLES_EXACT = 100
  integer, parameter, public :: MULTIPOLES_MAX_ORDER = 16
  integer, parameter, public :: MULTIPOLES_MAX_MASSES = 16
  integer, parameter, public :: MULTIPOLES_MAX_IMAGES = 80
  integer, parameter, public :: MULTIPOLES_LAW_LINEAR = 0
  integer, parameter, public :: MULTIPOLES_LAW_QUADRATIC = 1
  integer, parameter, public :: MULTIPOLES_LAW_SQUARE_ROOT = 2
  integer, parameter, public :: MULTIPOLES_LAW_LOGARITHMIC = 3
  integer, parameter, public :: MULTIPOLES_LAW_TABLE = 4
  integer, parameter, public :: MULTIPOLES_ERROR_NULL_POINTER = -1
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_LENGTH = -2
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_ORDER = -3
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_RHO = -4
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_GAMMA = -5
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_TOLERANCE = -6
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_SEPARATION = -7
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_MASS_RATIO = -8
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_MASS_COUNT = -9
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_MASS = -10
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_POSITION = -11
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_CONVERGENCE = -12
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_SHEAR = -13
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_SOURCE = -14
  integer, parameter, public :: MULTIPOLES_ERROR_SMALL_CAPACITY = -15
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_LAW = -16
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_COEFFICIENTS = -17
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_MOMENTS = -18
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_U = -19
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_OPTIONS = -20
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_THREADS = -21
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_BANDS = -22
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_DEGREE = -23
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_STEP = -24
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_JACOBIAN = -25
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_PHI = -26
  integer, parameter, public :: MULTIPOLES_ERROR_OVERLAP = -27
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_ARGC = -28
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_SHAPE = -29
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_SOURCE_COUNT = -30
  integer, parameter, public :: MULTIPOLES_ERROR_MOVING_LENS = -31
  integer, parameter, public :: MULTIPOLES_ERROR_NO_MEMORY = -32
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_ABSOLUTE_TOLERANCE = -33
  integer, parameter, public :: MULTIPOLES_ERROR_BAD_ALLOW_NEGATIVE = -34
  integer, parameter, public :: MULTIPOLES_ERROR_INTERNAL = -99
  integer, parameter, public :: MULTIPOLES_FLAG_INEXACT = 101
  integer, parameter, public :: MULTIPOLES_FLAG_SINGULAR = 102
  integer, parameter, public :: MULTIPOLES_FLAG_UNSOLVED = 103
  integer, parameter, public :: MULTIPOLES_FLAG_BAD_POINT = 104

  type, bind(c) :: multipoles_options
    integer(c_int64_t) :: size
    integer(c_int32_t) :: law
    integer(c_int32_t) :: n_threads
    integer(c_int64_t) :: n_bands
    integer(c_int64_t) :: n_coefficients
    type(c_ptr) :: coefficients
    real(c_double) :: absolute_tolerance
    integer(c_int64_t) :: allow_negative
  end type

  type, bind(c), public :: multipoles_point
    complex(c_double_complex) :: z
    complex(c_double_complex) :: zeta
    complex(c_double_complex) :: z_tangent
    complex(c_double_complex) :: zeta_tangent
    real(c_double) :: phi
    real(c_double) :: jacobian
    integer(c_int64_t) :: curve
  end type

  interface
    pure type(c_ptr) function c_version() bind(c,name="multipoles_version")
      import
    end function
    pure type(c_ptr) function c_status_message(status) bind(c,name="multipoles_status_message")
      import
      integer(c_int32_t), value :: status
    end function
    pure type(c_ptr) function c_simd_level() bind(c,name="multipoles_simd_level")
      import
    end function
    integer(c_int32_t) function c_mu(order, n_images, w, mu) bind(c,name="multipoles_mu")
      import
      integer(c_int32_t), value :: order
      integer(c_int64_t), value :: n_images
      complex(c_double_complex), intent(in) :: w(*)
      real(c_double), intent(inout) :: mu(*)
    end function
    integer(c_int32_t) function c_quadrupole(n_images, w, rho, gamma, a) &
        bind(c,name="multipoles_quadrupole")
      import
      integer(c_int64_t), value :: n_images
      complex(c_double_complex), intent(in) :: w(*)
      real(c_double), value :: rho
      real(c_double), value :: gamma
      real(c_double), intent(inout) :: a(*)
    end function
    integer(c_int32_t) function c_hexadecapole(n_images, w, rho, gamma, a) &
        bind(c,name="multipoles_hexadecapole")
      import
      integer(c_int64_t), value :: n_images
      complex(c_double_complex), intent(in) :: w(*)
      real(c_double), value :: rho
      real(c_double), value :: gamma
      real(c_double), intent(inout) :: a(*)
    end function
    integer(c_int32_t) function c_totals(order, n, n_images, w, rho, gamma, a) &
        bind(c,name="multipoles_totals")
      import
      integer(c_int32_t), value :: order
      integer(c_int64_t), value :: n
      integer(c_int64_t), intent(in) :: n_images(*)
      complex(c_double_complex), intent(in) :: w(*)
      real(c_double), value :: rho
      real(c_double), value :: gamma
      real(c_double), intent(inout) :: a(*)
    end function
    integer(c_int32_t) function c_totals_moments(order, n, n_images, w, rho, moments, a) &
        bind(c,name="multipoles_totals_moments")
      import
      integer(c_int32_t), value :: order
      integer(c_int64_t), value :: n
      integer(c_int64_t), intent(in) :: n_images(*)
      complex(c_double_complex), intent(in) :: w(*)
      real(c_double), value :: rho
      real(c_double), intent(in) :: moments(*)
      real(c_double), intent(inout) :: a(*)
    end function
    integer(c_int32_t) function c_taylor(degree, n_images, w, a) bind(c,name="multipoles_taylor")
      import
      integer(c_int32_t), value :: degree
      integer(c_int64_t), value :: n_images
      complex(c_double_complex), intent(in) :: w(*)
      complex(c_double_complex), intent(inout) :: a(*)
    end function
    integer(c_int32_t) function c_lens_new(n_masses, mass, position, convergence, shear_re, shear_im, lens) &
        bind(c,name="multipoles_lens_new")
      import
      integer(c_int64_t), value :: n_masses
      real(c_double), intent(in) :: mass(*)
      complex(c_double_complex), intent(in) :: position(*)
      real(c_double), value :: convergence
      real(c_double), value :: shear_re
      real(c_double), value :: shear_im
      type(c_ptr), intent(inout) :: lens
    end function
    integer(c_int32_t) function c_lens_new_binary(s, q, lens) bind(c,name="multipoles_lens_new_binary")
      import
      real(c_double), value :: s
      real(c_double), value :: q
      type(c_ptr), intent(inout) :: lens
    end function
    integer(c_int32_t) function c_lens_new_moving(n, n_masses, mass, position, convergence, shear_re, &
        shear_im, lens) bind(c,name="multipoles_lens_new_moving")
      import
      integer(c_int64_t), value :: n
      integer(c_int64_t), value :: n_masses
      real(c_double), intent(in) :: mass(*)
      complex(c_double_complex), intent(in) :: position(*)
      real(c_double), value :: convergence
      real(c_double), value :: shear_re
      real(c_double), value :: shear_im
      type(c_ptr), intent(inout) :: lens
    end function
    integer(c_int32_t) function c_lens_new_binary_moving(n, s, q, lens) &
        bind(c,name="multipoles_lens_new_binary_moving")
      import
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: s(*)
      real(c_double), value :: q
      type(c_ptr), intent(inout) :: lens
    end function
    subroutine c_lens_free(lens) bind(c,name="multipoles_lens_free")
      import
      type(c_ptr), value :: lens
    end subroutine
    integer(c_int32_t) function c_images(lens, x, y, capacity, z, n_images) bind(c,name="multipoles_images")
      import
      type(c_ptr), value :: lens
      real(c_double), value :: x
      real(c_double), value :: y
      integer(c_int64_t), value :: capacity
      complex(c_double_complex), intent(inout) :: z(*)
      integer(c_int64_t), intent(inout) :: n_images
    end function
    integer(c_int32_t) function c_w(lens, order, n_images, z, w) bind(c,name="multipoles_w")
      import
      type(c_ptr), value :: lens
      integer(c_int32_t), value :: order
      integer(c_int64_t), value :: n_images
      complex(c_double_complex), intent(in) :: z(*)
      complex(c_double_complex), intent(inout) :: w(*)
    end function
    integer(c_int32_t) function c_gamma_from_u(u, gamma) bind(c,name="multipoles_gamma_from_u")
      import
      real(c_double), value :: u
      real(c_double), intent(inout) :: gamma
    end function
    integer(c_int32_t) function c_moments(law, n_coefficients, coefficients, order, moments) &
        bind(c,name="multipoles_moments")
      import
      integer(c_int32_t), value :: law
      integer(c_int64_t), value :: n_coefficients
      real(c_double), intent(in) :: coefficients(*)
      integer(c_int32_t), value :: order
      real(c_double), intent(inout) :: moments(*)
    end function
    integer(c_int32_t) function c_expand(lens, order, n, x, y, rho, gamma, a) &
        bind(c,name="multipoles_expand")
      import
      type(c_ptr), value :: lens
      integer(c_int32_t), value :: order
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(in) :: y(*)
      real(c_double), value :: rho
      real(c_double), value :: gamma
      real(c_double), intent(inout) :: a(*)
    end function
    integer(c_int32_t) function c_magnify(lens, n, x, y, rho, gamma, tolerance, a, outcome) &
        bind(c,name="multipoles_magnify")
      import
      type(c_ptr), value :: lens
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(in) :: y(*)
      real(c_double), value :: rho
      real(c_double), value :: gamma
      real(c_double), value :: tolerance
      real(c_double), intent(inout) :: a(*)
      type(c_ptr), value :: outcome
    end function
    integer(c_int32_t) function c_binary(s, q, x, y, rho, gamma, tolerance, a) &
        bind(c,name="multipoles_binary")
      import
      real(c_double), value :: s
      real(c_double), value :: q
      real(c_double), value :: x
      real(c_double), value :: y
      real(c_double), value :: rho
      real(c_double), value :: gamma
      real(c_double), value :: tolerance
      real(c_double), intent(inout) :: a
    end function
    integer(c_int32_t) function c_single(u, rho, gamma, tolerance, a) bind(c,name="multipoles_single")
      import
      real(c_double), value :: u
      real(c_double), value :: rho
      real(c_double), value :: gamma
      real(c_double), value :: tolerance
      real(c_double), intent(inout) :: a
    end function
    integer(c_int32_t) function c_magnify_extended(lens, n, x, y, rho, tolerance, options, a, error, &
        centroid, outcome) bind(c,name="multipoles_magnify_extended")
      import
      type(c_ptr), value :: lens
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(in) :: y(*)
      real(c_double), value :: rho
      real(c_double), value :: tolerance
      type(multipoles_options), intent(in) :: options
      real(c_double), intent(inout) :: a(*)
      type(c_ptr), value :: error
      type(c_ptr), value :: centroid
      type(c_ptr), value :: outcome
    end function
    integer(c_int32_t) function c_centroid(lens, n, x, y, rho, gamma, tolerance, a, centroid, outcome) &
        bind(c,name="multipoles_centroid")
      import
      type(c_ptr), value :: lens
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(in) :: y(*)
      real(c_double), value :: rho
      real(c_double), value :: gamma
      real(c_double), value :: tolerance
      real(c_double), intent(inout) :: a(*)
      complex(c_double_complex), intent(inout) :: centroid(*)
      type(c_ptr), value :: outcome
    end function
    integer(c_int32_t) function c_gradient_size(lens, size) bind(c,name="multipoles_gradient_size")
      import
      type(c_ptr), value :: lens
      integer(c_int64_t), intent(inout) :: size
    end function
    integer(c_int32_t) function c_gradient(lens, n, x, y, rho, gamma, tolerance, a, da, outcome) &
        bind(c,name="multipoles_gradient")
      import
      type(c_ptr), value :: lens
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(in) :: y(*)
      real(c_double), value :: rho
      real(c_double), value :: gamma
      real(c_double), value :: tolerance
      real(c_double), intent(inout) :: a(*)
      real(c_double), intent(inout) :: da(*)
      type(c_ptr), value :: outcome
    end function
    integer(c_int32_t) function c_map_new(lens, rho, gamma, tolerance, map) &
        bind(c,name="multipoles_map_new")
      import
      type(c_ptr), value :: lens
      real(c_double), value :: rho
      real(c_double), value :: gamma
      real(c_double), value :: tolerance
      type(c_ptr), intent(inout) :: map
    end function
    integer(c_int32_t) function c_map_magnify(map, n, x, y, a) bind(c,name="multipoles_map_magnify")
      import
      type(c_ptr), value :: map
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(in) :: y(*)
      real(c_double), intent(inout) :: a(*)
    end function
    subroutine c_map_free(map) bind(c,name="multipoles_map_free")
      import
      type(c_ptr), value :: map
    end subroutine
    integer(c_int32_t) function c_caustics(lens, step, capacity, points, n_points) &
        bind(c,name="multipoles_caustics")
      import
      type(c_ptr), value :: lens
      real(c_double), value :: step
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: points
      integer(c_int64_t), intent(inout) :: n_points
    end function
    integer(c_int32_t) function c_cusps(lens, capacity, points, n_points) bind(c,name="multipoles_cusps")
      import
      type(c_ptr), value :: lens
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: points
      integer(c_int64_t), intent(inout) :: n_points
    end function
    integer(c_int32_t) function c_j_curves(lens, jacobian, step, capacity, points, n_points) &
        bind(c,name="multipoles_j_curves")
      import
      type(c_ptr), value :: lens
      real(c_double), value :: jacobian
      real(c_double), value :: step
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: points
      integer(c_int64_t), intent(inout) :: n_points
    end function
    integer(c_int32_t) function c_phi_lines(lens, phi, step, capacity, points, n_points) &
        bind(c,name="multipoles_phi_lines")
      import
      type(c_ptr), value :: lens
      real(c_double), value :: phi
      real(c_double), value :: step
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: points
      integer(c_int64_t), intent(inout) :: n_points
    end function
    integer(c_int32_t) function c_boundary_lines(lens, step, capacity, points, n_points) &
        bind(c,name="multipoles_boundary_lines")
      import
      type(c_ptr), value :: lens
      real(c_double), value :: step
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: points
      integer(c_int64_t), intent(inout) :: n_points
    end function
    integer(c_int32_t) function c_extrema(lens, capacity, points, n_points) &
        bind(c,name="multipoles_extrema")
      import
      type(c_ptr), value :: lens
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: points
      integer(c_int64_t), intent(inout) :: n_points
    end function
    integer(c_int32_t) function c_saddles(lens, capacity, points, n_points) &
        bind(c,name="multipoles_saddles")
      import
      type(c_ptr), value :: lens
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: points
      integer(c_int64_t), intent(inout) :: n_points
    end function
    integer(c_int32_t) function c_outlines(lens, x, y, rho, step, capacity, points, n_points) &
        bind(c,name="multipoles_outlines")
      import
      type(c_ptr), value :: lens
      real(c_double), value :: x
      real(c_double), value :: y
      real(c_double), value :: rho
      real(c_double), value :: step
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: points
      integer(c_int64_t), intent(inout) :: n_points
    end function
    integer(c_int32_t) function c_caustic_distance(lens, n, x, y, distance) &
        bind(c,name="multipoles_caustic_distance")
      import
      type(c_ptr), value :: lens
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(in) :: y(*)
      real(c_double), intent(inout) :: distance(*)
    end function
  end interface
  ! End generated code.

  interface
    pure integer(c_size_t) function c_strlen(string) bind(c, name="strlen")
      import
      type(c_ptr), value :: string
    end function
  end interface

  ! A lens is a plain value that holds its parameters and no handle. So it can be assigned, put in
  ! arrays, returned and shared between threads under any compiler, and it is never freed. Each call
  ! makes the library's lens anew: give it all your sources at once.
  type, public :: multipoles_lens
    private
    integer :: n_masses = 0  ! -1 for a lens made from s and q
    real(dp) :: s = 0, q = 0, convergence = 0
    real(dp) :: mass(MULTIPOLES_MAX_MASSES) = 0
    complex(dp) :: position(MULTIPOLES_MAX_MASSES) = 0, shear = 0
    ! Only for a lens that moves.
    real(dp), allocatable :: separations(:)
    complex(dp), allocatable :: positions(:, :)
  contains
    procedure :: images, expand, magnify, magnify_extended, gradient, gradient_size
    procedure :: w => lens_w, centroid => lens_centroid, map => lens_map
    procedure :: caustics, cusps, j_curves, phi_lines, boundary_lines, outlines, extrema, saddles, caustic_distance
  end type

  ! A map remembers, so it holds a handle. Like a pointer, its copies are the same map: free only one of
  ! them, and use it from one thread at a time.
  type, public :: multipoles_map
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: magnify => map_magnify, free => map_free
  end type

contains

  pure recursive integer function shape_status(agree)
    logical, intent(in) :: agree
    shape_status = merge(0, MULTIPOLES_ERROR_BAD_SHAPE, agree)
  end function

  ! A default integer may be wider. One that does not fit stays out of every range.
  pure recursive integer(c_int32_t) function narrow(n)
    integer, intent(in) :: n
    narrow = int(max(-2000000000, min(n, 2000000000)), c_int32_t)
  end function

  ! The strings below have explicit lengths: gfortran keeps a deferred one in a variable that threads
  ! share (GCC bug 113797).
  pure recursive integer function text_length(string)
    type(c_ptr), intent(in) :: string
    text_length = int(c_strlen(string))
  end function

  recursive subroutine copy_text(string, text)
    type(c_ptr), intent(in) :: string
    character(*), intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(string, letters, [len(text)])
    text = transfer(letters, text)
  end subroutine

  recursive function multipoles_version() result(version)
    character(text_length(c_version())) :: version
    call copy_text(c_version(), version)
  end function

  recursive function multipoles_simd_level() result(level)
    character(text_length(c_simd_level())) :: level
    call copy_text(c_simd_level(), level)
  end function

  recursive function multipoles_status_message(status) result(message)
    integer, intent(in) :: status
    character(text_length(c_status_message(narrow(status)))) :: message
    call copy_text(c_status_message(narrow(status)), message)
  end function

  recursive subroutine report(status, stat, flags_are_seen)
    integer, intent(in) :: status
    integer, intent(out), optional :: stat
    logical, intent(in), optional :: flags_are_seen
    if (present(stat)) stat = status
    if (present(stat) .or. status == 0) return
    if (present(flags_are_seen) .and. status > 0) then
      if (flags_are_seen) return
    end if
    write (error_unit, '(2a)') 'multipoles: ', multipoles_status_message(status)
    error stop 1
  end subroutine

  ! From w(2:order+2, n) to mu(0:order/2, n).
  recursive subroutine multipoles_mu(w, mu, stat)
    complex(dp), intent(in) :: w(:, :)
    real(dp), intent(inout) :: mu(:, :)
    integer, intent(out), optional :: stat
    integer :: status
    status = shape_status(all(shape(mu) == [(size(w, 1) + 1) / 2, size(w, 2)]))
    if (status == 0) status = c_mu(narrow(size(w, 1) - 1), size(w, 2, i8), w, mu)
    call report(status, stat)
  end subroutine

  ! From w(2:4, n) to [A0, A2].
  recursive subroutine multipoles_quadrupole(w, rho, gamma, a, stat)
    complex(dp), intent(in) :: w(:, :)
    real(dp), intent(in) :: rho, gamma
    real(dp), intent(inout) :: a(:)
    integer, intent(out), optional :: stat
    integer :: status
    status = shape_status(size(w, 1) == 3 .and. size(a) == 2)
    if (status == 0) status = c_quadrupole(size(w, 2, i8), w, rho, gamma, a)
    call report(status, stat)
  end subroutine

  ! From w(2:6, n) to [A0, A2, A4].
  recursive subroutine multipoles_hexadecapole(w, rho, gamma, a, stat)
    complex(dp), intent(in) :: w(:, :)
    real(dp), intent(in) :: rho, gamma
    real(dp), intent(inout) :: a(:)
    integer, intent(out), optional :: stat
    integer :: status
    status = shape_status(size(w, 1) == 5 .and. size(a) == 3)
    if (status == 0) status = c_hexadecapole(size(w, 2, i8), w, rho, gamma, a)
    call report(status, stat)
  end subroutine

  ! From w(2:order+2, sum(n_images)) to one total for each source. `moments` replaces `gamma`.
  recursive subroutine multipoles_totals(n_images, w, rho, a, gamma, moments, stat)
    integer, intent(in) :: n_images(:)
    complex(dp), intent(in) :: w(:, :)
    real(dp), intent(in) :: rho
    real(dp), intent(inout) :: a(:)
    real(dp), intent(in), optional :: gamma, moments(:)
    integer, intent(out), optional :: stat
    integer(i8), allocatable :: counts(:)
    integer :: status, order
    allocate (counts, source=int(n_images, i8))
    order = size(w, 1) - 1
    status = shape_status(size(a) == size(counts) .and. sum(counts) == size(w, 2))
    if (status == 0 .and. present(moments)) then
      status = shape_status(size(moments) == order / 2)
      if (status == 0) status = c_totals_moments(narrow(order), size(a, kind=i8), counts, w, rho, moments, a)
    else if (status == 0) then
      status = c_totals(narrow(order), size(a, kind=i8), counts, w, rho, given(gamma, 0.0_dp), a)
    end if
    call report(status, stat)
  end subroutine

  ! From w(2:degree+1, n) to a(degree * (degree + 3) / 2, n).
  recursive subroutine multipoles_taylor(w, a, stat)
    complex(dp), intent(in) :: w(:, :)
    complex(dp), intent(inout) :: a(:, :)
    integer, intent(out), optional :: stat
    integer :: status
    status = shape_status(all(shape(a, i8) == [size(w, 1, i8) * (size(w, 1) + 3) / 2, size(w, 2, i8)]))
    if (status == 0) status = c_taylor(narrow(size(w, 1)), size(w, 2, i8), w, a)
    call report(status, stat)
  end subroutine

  recursive subroutine multipoles_gamma_from_u(u, gamma, stat)
    real(dp), intent(in) :: u
    real(dp), intent(inout) :: gamma
    integer, intent(out), optional :: stat
    call report(int(c_gamma_from_u(u, gamma)), stat)
  end subroutine

  ! moments(k) receives the mean of (r/rho)**(2 k).
  recursive subroutine multipoles_moments(law, coefficients, moments, stat)
    integer, intent(in) :: law
    real(dp), intent(in) :: coefficients(:)
    real(dp), intent(inout) :: moments(:)
    integer, intent(out), optional :: stat
    call report(int(c_moments(narrow(law), size(coefficients, kind=i8), coefficients, narrow(2 * size(moments)), &
                              moments)), stat)
  end subroutine

  recursive subroutine multipoles_single(u, rho, a, gamma, tolerance, stat)
    real(dp), intent(in) :: u, rho
    real(dp), intent(inout) :: a
    real(dp), intent(in), optional :: gamma, tolerance
    integer, intent(out), optional :: stat
    call report(int(c_single(u, rho, given(gamma, 0.0_dp), given(tolerance, 1e-4_dp), a)), stat)
  end subroutine

  recursive subroutine multipoles_binary(s, q, x, y, rho, a, gamma, tolerance, stat)
    real(dp), intent(in) :: s, q, x, y, rho
    real(dp), intent(inout) :: a
    real(dp), intent(in), optional :: gamma, tolerance
    integer, intent(out), optional :: stat
    call report(int(c_binary(s, q, x, y, rho, given(gamma, 0.0_dp), given(tolerance, 1e-4_dp), a)), stat)
  end subroutine

  pure recursive real(dp) function given(value, default)
    real(dp), intent(in), optional :: value
    real(dp), intent(in) :: default
    given = default
    if (present(value)) given = value
  end function

  recursive function multipoles_lens_new(mass, position, convergence, shear, stat) result(lens)
    real(dp), intent(in) :: mass(:)
    complex(dp), intent(in) :: position(:)
    real(dp), intent(in), optional :: convergence
    complex(dp), intent(in), optional :: shear
    integer, intent(out), optional :: stat
    type(multipoles_lens) :: lens
    type(c_ptr) :: handle
    integer :: status
    if (size(mass) == size(position) .and. size(mass) <= MULTIPOLES_MAX_MASSES) then
      lens%n_masses = size(mass)
      lens%mass(:size(mass)) = mass
      lens%position(:size(mass)) = position
    end if
    lens%convergence = given(convergence, 0.0_dp)
    if (present(shear)) lens%shear = shear
    call open_lens(lens, size(mass) == size(position), handle, status)
    call close_lens(handle, status, stat)
  end function

  recursive function multipoles_lens_new_binary(s, q, stat) result(lens)
    real(dp), intent(in) :: s, q
    integer, intent(out), optional :: stat
    type(multipoles_lens) :: lens
    type(c_ptr) :: handle
    integer :: status
    lens%n_masses = -1
    lens%s = s
    lens%q = q
    call open_lens(lens, .true., handle, status)
    call close_lens(handle, status, stat)
  end function

  ! position(:, i) holds the masses' positions for source i.
  recursive function multipoles_lens_new_moving(mass, position, convergence, shear, stat) result(lens)
    real(dp), intent(in) :: mass(:)
    complex(dp), intent(in) :: position(:, :)
    real(dp), intent(in), optional :: convergence
    complex(dp), intent(in), optional :: shear
    integer, intent(out), optional :: stat
    type(multipoles_lens) :: lens
    integer :: status
    ! A still lens of these masses, all at one point, checks everything but the positions.
    lens = multipoles_lens_new(mass, spread((0.0_dp, 0.0_dp), 1, size(position, 1)), convergence, shear, status)
    if (status == 0) allocate (lens%positions, source=position)
    call report(status, stat)
  end function

  ! One signed separation for each source.
  recursive function multipoles_lens_new_binary_moving(s, q, stat) result(lens)
    real(dp), intent(in) :: s(:), q
    integer, intent(out), optional :: stat
    type(multipoles_lens) :: lens
    lens = multipoles_lens_new_binary(1.0_dp, q, stat)
    allocate (lens%separations, source=s)
  end function

  recursive subroutine open_lens(lens, shapes_agree, handle, status)
    class(multipoles_lens), intent(in) :: lens
    logical, intent(in) :: shapes_agree
    type(c_ptr), intent(out) :: handle
    integer, intent(out) :: status
    handle = c_null_ptr
    if (.not. shapes_agree) then
      status = MULTIPOLES_ERROR_BAD_SHAPE
    else if (allocated(lens%separations)) then
      status = c_lens_new_binary_moving(size(lens%separations, kind=i8), lens%separations, lens%q, handle)
    else if (allocated(lens%positions)) then
      status = c_lens_new_moving(size(lens%positions, 2, i8), int(lens%n_masses, i8), lens%mass, lens%positions, &
                                 lens%convergence, real(lens%shear), aimag(lens%shear), handle)
    else if (lens%n_masses < 0) then
      status = c_lens_new_binary(lens%s, lens%q, handle)
    else
      status = c_lens_new(int(lens%n_masses, i8), lens%mass, lens%position, lens%convergence, &
                          real(lens%shear), aimag(lens%shear), handle)
    end if
  end subroutine

  recursive subroutine close_lens(handle, status, stat, flags_are_seen)
    type(c_ptr), intent(in) :: handle
    integer, intent(in) :: status
    integer, intent(out), optional :: stat
    logical, intent(in), optional :: flags_are_seen
    call c_lens_free(handle)
    call report(status, stat, flags_are_seen)
  end subroutine

  ! Whether x, y, a and any outcome are all of one size.
  pure recursive logical function matched(x, y, n, outcome)
    real(dp), intent(in) :: x(:), y(:)
    integer, intent(in) :: n
    integer, intent(in), optional :: outcome(:)
    matched = size(x) == n .and. size(y) == n
    if (present(outcome)) matched = matched .and. size(outcome) == n
  end function

  ! Room for the outcomes, if they are wanted. The caller's array may be strided, or of a wider kind.
  recursive function room(outcome, codes) result(address)
    integer, intent(in), optional :: outcome(:)
    integer(c_int32_t), allocatable, target, intent(inout) :: codes(:)
    type(c_ptr) :: address
    address = c_null_ptr
    if (.not. present(outcome)) return
    allocate (codes(size(outcome) + 1))
    address = c_loc(codes)
  end function

  recursive subroutine deliver(handle, status, codes, outcome, stat)
    type(c_ptr), intent(in) :: handle
    integer, intent(in) :: status
    integer(c_int32_t), allocatable, intent(in) :: codes(:)
    integer, intent(inout), optional :: outcome(:)
    integer, intent(out), optional :: stat
    if (present(outcome) .and. status >= 0) outcome = codes(:size(outcome))
    call close_lens(handle, status, stat, present(outcome))
  end subroutine

  recursive subroutine images(lens, x, y, z, stat)
    class(multipoles_lens), intent(in) :: lens
    real(dp), intent(in) :: x, y
    complex(dp), allocatable, intent(out) :: z(:)
    integer, intent(out), optional :: stat
    complex(dp) :: found(MULTIPOLES_MAX_IMAGES)
    integer(i8) :: n
    type(c_ptr) :: handle
    integer :: status
    n = 0
    call open_lens(lens, .true., handle, status)
    if (status == 0) status = c_images(handle, x, y, size(found, kind=i8), found, n)
    allocate (z, source=found(:n))
    call close_lens(handle, status, stat)
  end subroutine

  ! Makes an empty map, and frees any that `map` held before.
  recursive subroutine lens_map(lens, rho, map, gamma, tolerance, stat)
    class(multipoles_lens), intent(in) :: lens
    real(dp), intent(in) :: rho
    type(multipoles_map), intent(inout) :: map
    real(dp), intent(in), optional :: gamma, tolerance
    integer, intent(out), optional :: stat
    type(c_ptr) :: handle
    integer :: status
    call map%free()
    call open_lens(lens, .true., handle, status)
    if (status == 0) status = c_map_new(handle, rho, given(gamma, 0.0_dp), given(tolerance, 1e-4_dp), map%handle)
    call close_lens(handle, status, stat)
  end subroutine

  recursive subroutine map_magnify(map, x, y, a, stat)
    class(multipoles_map), intent(inout) :: map
    real(dp), intent(in) :: x(:), y(:)
    real(dp), intent(inout) :: a(:)
    integer, intent(out), optional :: stat
    integer :: status
    status = shape_status(matched(x, y, size(a)))
    if (status == 0) status = c_map_magnify(map%handle, size(a, kind=i8), x, y, a)
    call report(status, stat)
  end subroutine

  ! Freeing it again is harmless.
  recursive subroutine map_free(map)
    class(multipoles_map), intent(inout) :: map
    call c_map_free(map%handle)
    map%handle = c_null_ptr
  end subroutine

  ! From z(n) to w(2:order+2, n).
  recursive subroutine lens_w(lens, z, w, stat)
    class(multipoles_lens), intent(in) :: lens
    complex(dp), intent(in) :: z(:)
    complex(dp), intent(inout) :: w(:, :)
    integer, intent(out), optional :: stat
    type(c_ptr) :: handle
    integer :: status
    call open_lens(lens, size(w, 2) == size(z), handle, status)
    if (status == 0) status = c_w(handle, narrow(size(w, 1) - 1), size(z, kind=i8), z, w)
    call close_lens(handle, status, stat)
  end subroutine

  recursive subroutine expand(lens, order, x, y, rho, a, gamma, stat)
    class(multipoles_lens), intent(in) :: lens
    integer, intent(in) :: order
    real(dp), intent(in) :: x(:), y(:), rho
    real(dp), intent(inout) :: a(:)
    real(dp), intent(in), optional :: gamma
    integer, intent(out), optional :: stat
    type(c_ptr) :: handle
    integer :: status
    call open_lens(lens, matched(x, y, size(a)), handle, status)
    if (status == 0) status = c_expand(handle, narrow(order), size(a, kind=i8), x, y, rho, given(gamma, 0.0_dp), a)
    call close_lens(handle, status, stat)
  end subroutine

  recursive subroutine magnify(lens, x, y, rho, a, gamma, tolerance, outcome, stat)
    class(multipoles_lens), intent(in) :: lens
    real(dp), intent(in) :: x(:), y(:), rho
    real(dp), intent(inout) :: a(:)
    real(dp), intent(in), optional :: gamma, tolerance
    integer, intent(inout), optional :: outcome(:)
    integer, intent(out), optional :: stat
    integer(c_int32_t), allocatable, target :: codes(:)
    type(c_ptr) :: handle
    integer :: status
    call open_lens(lens, matched(x, y, size(a), outcome), handle, status)
    if (status == 0) status = c_magnify(handle, size(a, kind=i8), x, y, rho, given(gamma, 0.0_dp), &
                                        given(tolerance, 1e-4_dp), a, room(outcome, codes))
    call deliver(handle, status, codes, outcome, stat)
  end subroutine

  ! coefficients(:, band) holds a band's coefficients; a(band, source) and centroid(band, source)
  ! receive its results.
  recursive subroutine magnify_extended(lens, x, y, rho, law, coefficients, a, tolerance, threads, error, centroid, &
                                        outcome, stat, absolute_tolerance, allow_negative)
    class(multipoles_lens), intent(in) :: lens
    real(dp), intent(in) :: x(:), y(:), rho, coefficients(:, :)
    integer, intent(in) :: law
    real(dp), intent(inout) :: a(:, :)
    real(dp), intent(in), optional :: tolerance, absolute_tolerance
    integer, intent(in), optional :: threads
    logical, intent(in), optional :: allow_negative
    real(dp), intent(inout), optional :: error(:)
    complex(dp), intent(inout), optional :: centroid(:, :)
    integer, intent(inout), optional :: outcome(:)
    integer, intent(out), optional :: stat
    integer(c_int32_t), allocatable, target :: codes(:)
    ! Each has a spare entry, since C_LOC needs one.
    real(dp), allocatable, target :: packed(:), errors(:)
    complex(dp), allocatable, target :: centroids(:)
    type(multipoles_options) :: options
    type(c_ptr) :: handle, error_address, centroid_address
    logical :: agree
    integer :: status

    allocate (packed, source=[reshape(coefficients, [size(coefficients)]), 0.0_dp])
    options = multipoles_options(c_sizeof(options), narrow(law), 1, size(coefficients, 2), size(coefficients, 1), &
                                 c_loc(packed), given(absolute_tolerance, 0.0_dp), 0)
    if (present(allow_negative)) options%allow_negative = merge(1, 0, allow_negative)
    if (present(threads)) options%n_threads = narrow(threads)
    agree = matched(x, y, size(a, 2), outcome) .and. size(a, 1) == size(coefficients, 2)
    allocate (errors(merge(size(x), 0, present(error)) + 1), centroids(merge(size(a), 0, present(centroid)) + 1))
    error_address = merge(c_loc(errors), c_null_ptr, present(error))
    centroid_address = merge(c_loc(centroids), c_null_ptr, present(centroid))
    if (present(error)) agree = agree .and. size(error) == size(x)
    if (present(centroid)) agree = agree .and. all(shape(centroid) == shape(a))

    call open_lens(lens, agree, handle, status)
    if (status == 0) status = c_magnify_extended(handle, size(x, kind=i8), x, y, rho, given(tolerance, 1e-4_dp), &
                                                 options, a, error_address, centroid_address, room(outcome, codes))
    if (present(error) .and. status >= 0) error = errors(:size(x))
    if (present(centroid) .and. status >= 0) centroid = reshape(centroids, shape(a))
    call deliver(handle, status, codes, outcome, stat)
  end subroutine

  recursive subroutine lens_centroid(lens, x, y, rho, a, centroid, gamma, tolerance, outcome, stat)
    class(multipoles_lens), intent(in) :: lens
    real(dp), intent(in) :: x(:), y(:), rho
    real(dp), intent(inout) :: a(:)
    complex(dp), intent(inout) :: centroid(:)
    real(dp), intent(in), optional :: gamma, tolerance
    integer, intent(inout), optional :: outcome(:)
    integer, intent(out), optional :: stat
    integer(c_int32_t), allocatable, target :: codes(:)
    type(c_ptr) :: handle
    integer :: status
    call open_lens(lens, matched(x, y, size(a), outcome) .and. size(centroid) == size(a), handle, status)
    if (status == 0) status = c_centroid(handle, size(a, kind=i8), x, y, rho, given(gamma, 0.0_dp), &
                                         given(tolerance, 1e-4_dp), a, centroid, room(outcome, codes))
    call deliver(handle, status, codes, outcome, stat)
  end subroutine

  ! 0 for a lens that is not valid.
  recursive integer function gradient_size(lens)
    class(multipoles_lens), intent(in) :: lens
    integer(i8) :: n
    type(c_ptr) :: handle
    integer :: status
    n = 0
    call open_lens(lens, .true., handle, status)
    if (status == 0) status = c_gradient_size(handle, n)
    call c_lens_free(handle)
    gradient_size = int(n)
  end function

  ! da(lens%gradient_size(), source) receives the derivatives.
  recursive subroutine gradient(lens, x, y, rho, a, da, gamma, tolerance, outcome, stat)
    class(multipoles_lens), intent(in) :: lens
    real(dp), intent(in) :: x(:), y(:), rho
    real(dp), intent(inout) :: a(:), da(:, :)
    real(dp), intent(in), optional :: gamma, tolerance
    integer, intent(inout), optional :: outcome(:)
    integer, intent(out), optional :: stat
    integer(c_int32_t), allocatable, target :: codes(:)
    type(c_ptr) :: handle
    integer :: status
    call open_lens(lens, matched(x, y, size(a), outcome), handle, status)
    if (status == 0) status = shape_status(all(shape(da) == [lens%gradient_size(), size(a)]))
    if (status == 0) status = c_gradient(handle, size(a, kind=i8), x, y, rho, given(gamma, 0.0_dp), &
                                         given(tolerance, 1e-4_dp), a, da, room(outcome, codes))
    call deliver(handle, status, codes, outcome, stat)
  end subroutine

  recursive subroutine caustic_distance(lens, x, y, distance, stat)
    class(multipoles_lens), intent(in) :: lens
    real(dp), intent(in) :: x(:), y(:)
    real(dp), intent(inout) :: distance(:)
    integer, intent(out), optional :: stat
    type(c_ptr) :: handle
    integer :: status
    call open_lens(lens, matched(x, y, size(distance)), handle, status)
    if (status == 0) status = c_caustic_distance(handle, size(x, kind=i8), x, y, distance)
    call close_lens(handle, status, stat)
  end subroutine

  ! Offers a geometry call room for all but the finest curves. Only those are traced again for their count.
  recursive subroutine find_points(lens, what, values, step, points, stat)
    class(multipoles_lens), intent(in) :: lens
    character(*), intent(in) :: what
    real(dp), intent(in) :: values(:)
    real(dp), intent(in), optional :: step
    type(multipoles_point), allocatable, intent(out) :: points(:)
    integer, intent(out), optional :: stat
    integer(i8), parameter :: usual = 32768
    type(multipoles_point), allocatable, target :: room(:)
    integer(i8) :: n
    type(c_ptr) :: handle
    integer :: status
    n = 0
    allocate (room(usual))
    call open_lens(lens, .true., handle, status)
    if (status == 0) status = fill(usual, c_loc(room))
    if (status == MULTIPOLES_ERROR_SMALL_CAPACITY) then
      status = fill(0_i8, c_null_ptr)
      deallocate (room)
      allocate (room(n))
      if (n > 0) status = fill(size(room, kind=i8), c_loc(room))
    end if
    allocate (points(n), source=room(:n))
    call close_lens(handle, status, stat)
  contains
    recursive integer function fill(capacity, address)
      integer(i8), intent(in) :: capacity
      type(c_ptr), intent(in) :: address
      select case (what)
      case ('caustics')
        fill = c_caustics(handle, given(step, 0.02_dp), capacity, address, n)
      case ('cusps')
        fill = c_cusps(handle, capacity, address, n)
      case ('j_curves')
        fill = c_j_curves(handle, values(1), given(step, 0.02_dp), capacity, address, n)
      case ('phi_lines')
        fill = c_phi_lines(handle, values(1), given(step, 0.05_dp), capacity, address, n)
      case ('boundary_lines')
        fill = c_boundary_lines(handle, given(step, 0.05_dp), capacity, address, n)
      case ('outlines')
        fill = c_outlines(handle, values(1), values(2), values(3), given(step, 0.02_dp), capacity, address, n)
      case ('extrema')
        fill = c_extrema(handle, capacity, address, n)
      case default
        fill = c_saddles(handle, capacity, address, n)
      end select
    end function
  end subroutine

  recursive subroutine caustics(lens, points, step, stat)
    class(multipoles_lens), intent(in) :: lens
    type(multipoles_point), allocatable, intent(out) :: points(:)
    real(dp), intent(in), optional :: step
    integer, intent(out), optional :: stat
    call find_points(lens, 'caustics', [real(dp) ::], step, points, stat)
  end subroutine

  recursive subroutine cusps(lens, points, stat)
    class(multipoles_lens), intent(in) :: lens
    type(multipoles_point), allocatable, intent(out) :: points(:)
    integer, intent(out), optional :: stat
    call find_points(lens, 'cusps', [real(dp) ::], points=points, stat=stat)
  end subroutine

  recursive subroutine j_curves(lens, jacobian, points, step, stat)
    class(multipoles_lens), intent(in) :: lens
    real(dp), intent(in) :: jacobian
    type(multipoles_point), allocatable, intent(out) :: points(:)
    real(dp), intent(in), optional :: step
    integer, intent(out), optional :: stat
    call find_points(lens, 'j_curves', [jacobian], step, points, stat)
  end subroutine

  recursive subroutine phi_lines(lens, phi, points, step, stat)
    class(multipoles_lens), intent(in) :: lens
    real(dp), intent(in) :: phi
    type(multipoles_point), allocatable, intent(out) :: points(:)
    real(dp), intent(in), optional :: step
    integer, intent(out), optional :: stat
    call find_points(lens, 'phi_lines', [phi], step, points, stat)
  end subroutine

  recursive subroutine boundary_lines(lens, points, step, stat)
    class(multipoles_lens), intent(in) :: lens
    type(multipoles_point), allocatable, intent(out) :: points(:)
    real(dp), intent(in), optional :: step
    integer, intent(out), optional :: stat
    call find_points(lens, 'boundary_lines', [real(dp) ::], step, points, stat)
  end subroutine

  recursive subroutine outlines(lens, x, y, rho, points, step, stat)
    class(multipoles_lens), intent(in) :: lens
    real(dp), intent(in) :: x, y, rho
    type(multipoles_point), allocatable, intent(out) :: points(:)
    real(dp), intent(in), optional :: step
    integer, intent(out), optional :: stat
    call find_points(lens, 'outlines', [x, y, rho], step, points, stat)
  end subroutine

  recursive subroutine extrema(lens, points, stat)
    class(multipoles_lens), intent(in) :: lens
    type(multipoles_point), allocatable, intent(out) :: points(:)
    integer, intent(out), optional :: stat
    call find_points(lens, 'extrema', [real(dp) ::], points=points, stat=stat)
  end subroutine

  recursive subroutine saddles(lens, points, stat)
    class(multipoles_lens), intent(in) :: lens
    type(multipoles_point), allocatable, intent(out) :: points(:)
    integer, intent(out), optional :: stat
    call find_points(lens, 'saddles', [real(dp) ::], points=points, stat=stat)
  end subroutine

end module
