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

@inline c_version() =
    @library version()::Cstring

@inline c_status_message(status) =
    @library status_message(status::Int32)::Cstring

@inline c_simd_level() =
    @library simd_level()::Cstring

@inline c_mu(order, n_images, w, mu) =
    @library mu(order::Int32, n_images::Int64, w::Ptr{ComplexF64}, mu::Ptr{Float64})::Int32

@inline c_quadrupole(n_images, w, rho, gamma, a) =
    @library quadrupole(n_images::Int64, w::Ptr{ComplexF64}, rho::Float64, gamma::Float64,
        a::Ptr{Float64})::Int32

@inline c_hexadecapole(n_images, w, rho, gamma, a) =
    @library hexadecapole(n_images::Int64, w::Ptr{ComplexF64}, rho::Float64, gamma::Float64,
        a::Ptr{Float64})::Int32

@inline c_totals(order, n, n_images, w, rho, gamma, a) =
    @library totals(order::Int32, n::Int64, n_images::Ptr{Int64}, w::Ptr{ComplexF64}, rho::Float64,
        gamma::Float64, a::Ptr{Float64})::Int32

@inline c_totals_moments(order, n, n_images, w, rho, moments, a) =
    @library totals_moments(order::Int32, n::Int64, n_images::Ptr{Int64}, w::Ptr{ComplexF64}, rho::Float64,
        moments::Ptr{Float64}, a::Ptr{Float64})::Int32

@inline c_taylor(degree, n_images, w, a) =
    @library taylor(degree::Int32, n_images::Int64, w::Ptr{ComplexF64}, a::Ptr{ComplexF64})::Int32

@inline c_lens_new(n_masses, mass, position, convergence, shear_re, shear_im, lens) =
    @library lens_new(n_masses::Int64, mass::Ptr{Float64}, position::Ptr{ComplexF64}, convergence::Float64,
        shear_re::Float64, shear_im::Float64, lens::Ref{Ptr{Cvoid}})::Int32

@inline c_lens_new_binary(s, q, lens) =
    @library lens_new_binary(s::Float64, q::Float64, lens::Ref{Ptr{Cvoid}})::Int32

@inline c_lens_new_moving(n, n_masses, mass, position, convergence, shear_re, shear_im, lens) =
    @library lens_new_moving(n::Int64, n_masses::Int64, mass::Ptr{Float64}, position::Ptr{ComplexF64},
        convergence::Float64, shear_re::Float64, shear_im::Float64, lens::Ref{Ptr{Cvoid}})::Int32

@inline c_lens_new_binary_moving(n, s, q, lens) =
    @library lens_new_binary_moving(n::Int64, s::Ptr{Float64}, q::Float64, lens::Ref{Ptr{Cvoid}})::Int32

@inline c_lens_free(lens) =
    @library lens_free(lens::Ptr{Cvoid})::Cvoid

@inline c_images(lens, x, y, capacity, z, n_images) =
    @library images(lens::Ptr{Cvoid}, x::Float64, y::Float64, capacity::Int64, z::Ptr{ComplexF64},
        n_images::Ref{Int64})::Int32

@inline c_w(lens, order, n_images, z, w) =
    @library w(lens::Ptr{Cvoid}, order::Int32, n_images::Int64, z::Ptr{ComplexF64}, w::Ptr{ComplexF64})::Int32

@inline c_gamma_from_u(u, gamma) =
    @library gamma_from_u(u::Float64, gamma::Ref{Float64})::Int32

@inline c_moments(law, n_coefficients, coefficients, order, moments) =
    @library moments(law::Int32, n_coefficients::Int64, coefficients::Ptr{Float64}, order::Int32,
        moments::Ptr{Float64})::Int32

@inline c_expand(lens, order, n, x, y, rho, gamma, a) =
    @library expand(lens::Ptr{Cvoid}, order::Int32, n::Int64, x::Ptr{Float64}, y::Ptr{Float64}, rho::Float64,
        gamma::Float64, a::Ptr{Float64})::Int32

@inline c_magnify(lens, n, x, y, rho, gamma, tolerance, a, outcome) =
    @library magnify(lens::Ptr{Cvoid}, n::Int64, x::Ptr{Float64}, y::Ptr{Float64}, rho::Float64,
        gamma::Float64, tolerance::Float64, a::Ptr{Float64}, outcome::Ptr{Int32})::Int32

@inline c_binary(s, q, x, y, rho, gamma, tolerance, a) =
    @library binary(s::Float64, q::Float64, x::Float64, y::Float64, rho::Float64, gamma::Float64,
        tolerance::Float64, a::Ref{Float64})::Int32

@inline c_single(u, rho, gamma, tolerance, a) =
    @library single(u::Float64, rho::Float64, gamma::Float64, tolerance::Float64, a::Ref{Float64})::Int32

@inline c_magnify_extended(lens, n, x, y, rho, tolerance, options, a, error, centroid, outcome) =
    @library magnify_extended(lens::Ptr{Cvoid}, n::Int64, x::Ptr{Float64}, y::Ptr{Float64}, rho::Float64,
        tolerance::Float64, options::Ref{Options}, a::Ptr{Float64}, error::Ptr{Float64},
        centroid::Ptr{ComplexF64}, outcome::Ptr{Int32})::Int32

@inline c_centroid(lens, n, x, y, rho, gamma, tolerance, a, centroid, outcome) =
    @library centroid(lens::Ptr{Cvoid}, n::Int64, x::Ptr{Float64}, y::Ptr{Float64}, rho::Float64,
        gamma::Float64, tolerance::Float64, a::Ptr{Float64}, centroid::Ptr{ComplexF64},
        outcome::Ptr{Int32})::Int32

@inline c_gradient_size(lens, size) =
    @library gradient_size(lens::Ptr{Cvoid}, size::Ref{Int64})::Int32

@inline c_gradient(lens, n, x, y, rho, gamma, tolerance, a, da, outcome) =
    @library gradient(lens::Ptr{Cvoid}, n::Int64, x::Ptr{Float64}, y::Ptr{Float64}, rho::Float64,
        gamma::Float64, tolerance::Float64, a::Ptr{Float64}, da::Ptr{Float64}, outcome::Ptr{Int32})::Int32

@inline c_map_new(lens, rho, gamma, tolerance, map) =
    @library map_new(lens::Ptr{Cvoid}, rho::Float64, gamma::Float64, tolerance::Float64,
        map::Ref{Ptr{Cvoid}})::Int32

@inline c_map_magnify(map, n, x, y, a) =
    @library map_magnify(map::Ptr{Cvoid}, n::Int64, x::Ptr{Float64}, y::Ptr{Float64}, a::Ptr{Float64})::Int32

@inline c_map_free(map) =
    @library map_free(map::Ptr{Cvoid})::Cvoid

@inline c_caustics(lens, step, capacity, points, n_points) =
    @library caustics(lens::Ptr{Cvoid}, step::Float64, capacity::Int64, points::Ptr{Point},
        n_points::Ref{Int64})::Int32

@inline c_cusps(lens, capacity, points, n_points) =
    @library cusps(lens::Ptr{Cvoid}, capacity::Int64, points::Ptr{Point}, n_points::Ref{Int64})::Int32

@inline c_j_curves(lens, jacobian, step, capacity, points, n_points) =
    @library j_curves(lens::Ptr{Cvoid}, jacobian::Float64, step::Float64, capacity::Int64, points::Ptr{Point},
        n_points::Ref{Int64})::Int32

@inline c_phi_lines(lens, phi, step, capacity, points, n_points) =
    @library phi_lines(lens::Ptr{Cvoid}, phi::Float64, step::Float64, capacity::Int64, points::Ptr{Point},
        n_points::Ref{Int64})::Int32

@inline c_boundary_lines(lens, step, capacity, points, n_points) =
    @library boundary_lines(lens::Ptr{Cvoid}, step::Float64, capacity::Int64, points::Ptr{Point},
        n_points::Ref{Int64})::Int32

@inline c_extrema(lens, capacity, points, n_points) =
    @library extrema(lens::Ptr{Cvoid}, capacity::Int64, points::Ptr{Point}, n_points::Ref{Int64})::Int32

@inline c_saddles(lens, capacity, points, n_points) =
    @library saddles(lens::Ptr{Cvoid}, capacity::Int64, points::Ptr{Point}, n_points::Ref{Int64})::Int32

@inline c_outlines(lens, x, y, rho, step, capacity, points, n_points) =
    @library outlines(lens::Ptr{Cvoid}, x::Float64, y::Float64, rho::Float64, step::Float64, capacity::Int64,
        points::Ptr{Point}, n_points::Ref{Int64})::Int32

@inline c_caustic_distance(lens, n, x, y, distance) =
    @library caustic_distance(lens::Ptr{Cvoid}, n::Int64, x::Ptr{Float64}, y::Ptr{Float64},
        distance::Ptr{Float64})::Int32
# End generated code.
