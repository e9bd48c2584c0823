# The constants, structs and functions of multipoles.h.

# Begin generated code: `make header` rewrites it.
const OK = 0
const EXACT = 100
const MAX_ORDER = 16
const MAX_MASSES = 16
const MAX_IMAGES = 80
const LAW_LINEAR = 0
const LAW_QUADRATIC = 1
const LAW_SQUARE_ROOT = 2
const LAW_LOGARITHMIC = 3
const LAW_TABLE = 4
const ERROR_NULL_POINTER = -1
const ERROR_BAD_LENGTH = -2
const ERROR_BAD_ORDER = -3
const ERROR_BAD_RHO = -4
const ERROR_BAD_GAMMA = -5
const ERROR_BAD_TOLERANCE = -6
const ERROR_BAD_SEPARATION = -7
const ERROR_BAD_MASS_RATIO = -8
const ERROR_BAD_MASS_COUNT = -9
const ERROR_BAD_MASS = -10
const ERROR_BAD_POSITION = -11
const ERROR_BAD_CONVERGENCE = -12
const ERROR_BAD_SHEAR = -13
const ERROR_BAD_SOURCE = -14
const ERROR_SMALL_CAPACITY = -15
const ERROR_BAD_LAW = -16
const ERROR_BAD_COEFFICIENTS = -17
const ERROR_BAD_MOMENTS = -18
const ERROR_BAD_U = -19
const ERROR_BAD_OPTIONS = -20
const ERROR_BAD_THREADS = -21
const ERROR_BAD_BANDS = -22
const ERROR_BAD_DEGREE = -23
const ERROR_BAD_STEP = -24
const ERROR_BAD_JACOBIAN = -25
const ERROR_BAD_PHI = -26
const ERROR_OVERLAP = -27
const ERROR_BAD_ARGC = -28
const ERROR_BAD_SHAPE = -29
const ERROR_BAD_SOURCE_COUNT = -30
const ERROR_MOVING_LENS = -31
const ERROR_NO_MEMORY = -32
const ERROR_BAD_ABSOLUTE_TOLERANCE = -33
const ERROR_BAD_ALLOW_NEGATIVE = -34
const ERROR_INTERNAL = -99
const FLAG_INEXACT = 101
const FLAG_SINGULAR = 102
const FLAG_UNSOLVED = 103
const FLAG_BAD_POINT = 104

struct Options
    size::Int64
    law::Int32
    n_threads::Int32
    n_bands::Int64
    n_coefficients::Int64
    coefficients::Ptr{Float64}
    absolute_tolerance::Float64
    allow_negative::Int64
end

struct Point
    z::ComplexF64
    zeta::ComplexF64
    z_tangent::ComplexF64
    zeta_tangent::ComplexF64
    phi::Float64
    jacobian::Float64
    curve::Int64
end

const NAMES = (:version, :status_message, :simd_level, :mu, :quadrupole, :hexadecapole, :totals,
    :totals_moments, :taylor, :lens_new, :lens_new_binary, :lens_new_moving, :lens_new_binary_moving,
    :lens_free, :images, :w, :gamma_from_u, :moments, :expand, :magnify, :binary, :single, :magnify_extended,
    :centroid, :gradient_size, :gradient, :map_new, :map_magnify, :map_free, :caustics, :cusps, :j_curves,
    :phi_lines, :boundary_lines, :extrema, :saddles, :outlines, :caustic_distance)

c_version() =
    ccall(ENTRY[:version], Cstring, ())

c_status_message(status) =
    ccall(ENTRY[:status_message], Cstring, (Int32,), status)

c_simd_level() =
    ccall(ENTRY[:simd_level], Cstring, ())

c_mu(order, n_images, w, mu) =
    ccall(ENTRY[:mu], Int32, (Int32, Int64, Ptr{ComplexF64}, Ptr{Float64}), order, n_images, w, mu)

c_quadrupole(n_images, w, rho, gamma, a) =
    ccall(ENTRY[:quadrupole], Int32, (Int64, Ptr{ComplexF64}, Float64, Float64, Ptr{Float64}), n_images, w,
          rho, gamma, a)

c_hexadecapole(n_images, w, rho, gamma, a) =
    ccall(ENTRY[:hexadecapole], Int32, (Int64, Ptr{ComplexF64}, Float64, Float64, Ptr{Float64}), n_images, w,
          rho, gamma, a)

c_totals(order, n, n_images, w, rho, gamma, a) =
    ccall(ENTRY[:totals], Int32, (Int32, Int64, Ptr{Int64}, Ptr{ComplexF64}, Float64, Float64, Ptr{Float64}),
          order, n, n_images, w, rho, gamma, a)

c_totals_moments(order, n, n_images, w, rho, moments, a) =
    ccall(ENTRY[:totals_moments], Int32, (Int32, Int64, Ptr{Int64}, Ptr{ComplexF64}, Float64, Ptr{Float64},
          Ptr{Float64}), order, n, n_images, w, rho, moments, a)

c_taylor(degree, n_images, w, a) =
    ccall(ENTRY[:taylor], Int32, (Int32, Int64, Ptr{ComplexF64}, Ptr{ComplexF64}), degree, n_images, w, a)

c_lens_new(n_masses, mass, position, convergence, shear_re, shear_im, lens) =
    ccall(ENTRY[:lens_new], Int32, (Int64, Ptr{Float64}, Ptr{ComplexF64}, Float64, Float64, Float64,
          Ref{Ptr{Cvoid}}), n_masses, mass, position, convergence, shear_re, shear_im, lens)

c_lens_new_binary(s, q, lens) =
    ccall(ENTRY[:lens_new_binary], Int32, (Float64, Float64, Ref{Ptr{Cvoid}}), s, q, lens)

c_lens_new_moving(n, n_masses, mass, position, convergence, shear_re, shear_im, lens) =
    ccall(ENTRY[:lens_new_moving], Int32, (Int64, Int64, Ptr{Float64}, Ptr{ComplexF64}, Float64, Float64,
          Float64, Ref{Ptr{Cvoid}}), n, n_masses, mass, position, convergence, shear_re, shear_im, lens)

c_lens_new_binary_moving(n, s, q, lens) =
    ccall(ENTRY[:lens_new_binary_moving], Int32, (Int64, Ptr{Float64}, Float64, Ref{Ptr{Cvoid}}), n, s, q,
          lens)

c_lens_free(lens) =
    ccall(ENTRY[:lens_free], Cvoid, (Ptr{Cvoid},), lens)

c_images(lens, x, y, capacity, z, n_images) =
    ccall(ENTRY[:images], Int32, (Ptr{Cvoid}, Float64, Float64, Int64, Ptr{ComplexF64}, Ref{Int64}), lens, x,
          y, capacity, z, n_images)

c_w(lens, order, n_images, z, w) =
    ccall(ENTRY[:w], Int32, (Ptr{Cvoid}, Int32, Int64, Ptr{ComplexF64}, Ptr{ComplexF64}), lens, order,
          n_images, z, w)

c_gamma_from_u(u, gamma) =
    ccall(ENTRY[:gamma_from_u], Int32, (Float64, Ref{Float64}), u, gamma)

c_moments(law, n_coefficients, coefficients, order, moments) =
    ccall(ENTRY[:moments], Int32, (Int32, Int64, Ptr{Float64}, Int32, Ptr{Float64}), law, n_coefficients,
          coefficients, order, moments)

c_expand(lens, order, n, x, y, rho, gamma, a) =
    ccall(ENTRY[:expand], Int32, (Ptr{Cvoid}, Int32, Int64, Ptr{Float64}, Ptr{Float64}, Float64, Float64,
          Ptr{Float64}), lens, order, n, x, y, rho, gamma, a)

c_magnify(lens, n, x, y, rho, gamma, tolerance, a, outcome) =
    ccall(ENTRY[:magnify], Int32, (Ptr{Cvoid}, Int64, Ptr{Float64}, Ptr{Float64}, Float64, Float64, Float64,
          Ptr{Float64}, Ptr{Int32}), lens, n, x, y, rho, gamma, tolerance, a, outcome)

c_binary(s, q, x, y, rho, gamma, tolerance, a) =
    ccall(ENTRY[:binary], Int32, (Float64, Float64, Float64, Float64, Float64, Float64, Float64,
          Ref{Float64}), s, q, x, y, rho, gamma, tolerance, a)

c_single(u, rho, gamma, tolerance, a) =
    ccall(ENTRY[:single], Int32, (Float64, Float64, Float64, Float64, Ref{Float64}), u, rho, gamma, tolerance,
          a)

c_magnify_extended(lens, n, x, y, rho, tolerance, options, a, error, centroid, outcome) =
    ccall(ENTRY[:magnify_extended], Int32, (Ptr{Cvoid}, Int64, Ptr{Float64}, Ptr{Float64}, Float64, Float64,
          Ref{Options}, Ptr{Float64}, Ptr{Float64}, Ptr{ComplexF64}, Ptr{Int32}), lens, n, x, y, rho,
          tolerance, options, a, error, centroid, outcome)

c_centroid(lens, n, x, y, rho, gamma, tolerance, a, centroid, outcome) =
    ccall(ENTRY[:centroid], Int32, (Ptr{Cvoid}, Int64, Ptr{Float64}, Ptr{Float64}, Float64, Float64, Float64,
          Ptr{Float64}, Ptr{ComplexF64}, Ptr{Int32}), lens, n, x, y, rho, gamma, tolerance, a, centroid,
          outcome)

c_gradient_size(lens, size) =
    ccall(ENTRY[:gradient_size], Int32, (Ptr{Cvoid}, Ref{Int64}), lens, size)

c_gradient(lens, n, x, y, rho, gamma, tolerance, a, da, outcome) =
    ccall(ENTRY[:gradient], Int32, (Ptr{Cvoid}, Int64, Ptr{Float64}, Ptr{Float64}, Float64, Float64, Float64,
          Ptr{Float64}, Ptr{Float64}, Ptr{Int32}), lens, n, x, y, rho, gamma, tolerance, a, da, outcome)

c_map_new(lens, rho, gamma, tolerance, map) =
    ccall(ENTRY[:map_new], Int32, (Ptr{Cvoid}, Float64, Float64, Float64, Ref{Ptr{Cvoid}}), lens, rho, gamma,
          tolerance, map)

c_map_magnify(map, n, x, y, a) =
    ccall(ENTRY[:map_magnify], Int32, (Ptr{Cvoid}, Int64, Ptr{Float64}, Ptr{Float64}, Ptr{Float64}), map, n,
          x, y, a)

c_map_free(map) =
    ccall(ENTRY[:map_free], Cvoid, (Ptr{Cvoid},), map)

c_caustics(lens, step, capacity, points, n_points) =
    ccall(ENTRY[:caustics], Int32, (Ptr{Cvoid}, Float64, Int64, Ptr{Point}, Ref{Int64}), lens, step, capacity,
          points, n_points)

c_cusps(lens, capacity, points, n_points) =
    ccall(ENTRY[:cusps], Int32, (Ptr{Cvoid}, Int64, Ptr{Point}, Ref{Int64}), lens, capacity, points, n_points)

c_j_curves(lens, jacobian, step, capacity, points, n_points) =
    ccall(ENTRY[:j_curves], Int32, (Ptr{Cvoid}, Float64, Float64, Int64, Ptr{Point}, Ref{Int64}), lens,
          jacobian, step, capacity, points, n_points)

c_phi_lines(lens, phi, step, capacity, points, n_points) =
    ccall(ENTRY[:phi_lines], Int32, (Ptr{Cvoid}, Float64, Float64, Int64, Ptr{Point}, Ref{Int64}), lens, phi,
          step, capacity, points, n_points)

c_boundary_lines(lens, step, capacity, points, n_points) =
    ccall(ENTRY[:boundary_lines], Int32, (Ptr{Cvoid}, Float64, Int64, Ptr{Point}, Ref{Int64}), lens, step,
          capacity, points, n_points)

c_extrema(lens, capacity, points, n_points) =
    ccall(ENTRY[:extrema], Int32, (Ptr{Cvoid}, Int64, Ptr{Point}, Ref{Int64}), lens, capacity, points,
          n_points)

c_saddles(lens, capacity, points, n_points) =
    ccall(ENTRY[:saddles], Int32, (Ptr{Cvoid}, Int64, Ptr{Point}, Ref{Int64}), lens, capacity, points,
          n_points)

c_outlines(lens, x, y, rho, step, capacity, points, n_points) =
    ccall(ENTRY[:outlines], Int32, (Ptr{Cvoid}, Float64, Float64, Float64, Float64, Int64, Ptr{Point},
          Ref{Int64}), lens, x, y, rho, step, capacity, points, n_points)

c_caustic_distance(lens, n, x, y, distance) =
    ccall(ENTRY[:caustic_distance], Int32, (Ptr{Cvoid}, Int64, Ptr{Float64}, Ptr{Float64}, Ptr{Float64}),
          lens, n, x, y, distance)
# End generated code.
