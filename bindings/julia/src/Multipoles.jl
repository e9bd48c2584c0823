"""
Gravitational microlensing magnifications, from the multipoles shared library.

The library is the one that `MULTIPOLES_LIBRARY` names; else the one installed or built beside this
package; else the one on the system's path. `multipoles.h` documents the ranges and the accuracy of every
call. A refused call throws a `MultipolesError`, and a flagged one logs a warning.
"""
module Multipoles

using Libdl
import Serialization

export Lens, MultipolesError, binary_lens, images, expand, magnify, magnify_extended, centroid, gradient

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

# Filled when the package loads, since addresses do not survive precompilation.
const ENTRY = Dict{Symbol,Ptr{Cvoid}}()

function __init__()
    name = Sys.iswindows() ? "multipoles.dll" : Sys.isapple() ? "libmultipoles.0.dylib" : "libmultipoles.so.0"
    # This file is in PREFIX/share/multipoles/julia/src, or in a checkout.
    installed = normpath(@__DIR__, "..", "..", "..", "..", Sys.iswindows() ? "bin" : "lib", name)
    built = normpath(@__DIR__, "..", "..", "..", "target", "release", replace(name, ".0" => ""))
    nearby = isfile(built) ? built : isfile(installed) ? installed : name
    named = get(ENV, "MULTIPOLES_LIBRARY", "")
    library = dlopen(isempty(named) ? nearby : named)
    for entry in NAMES
        ENTRY[entry] = dlsym(library, "multipoles_$entry")
    end
end

struct MultipolesError <: Exception
    status::Int32
end

Base.showerror(io::IO, e::MultipolesError) = print(io, "multipoles: ", status_message(e.status))

function check(status::Integer)
    status < 0 && throw(MultipolesError(status))
    status > 0 && @warn status_message(status)
    return nothing
end

demand(valid::Bool, status::Integer=ERROR_BAD_SHAPE) = valid || throw(MultipolesError(status))
checked_order(order::Integer) = demand(0 <= order <= MAX_ORDER, ERROR_BAD_ORDER) && order

const Reals = AbstractArray{<:Real}
const Numbers = AbstractArray{<:Number}

reals(values::Reals) = convert(Array{Float64}, values)
complexes(values::Numbers) = convert(Array{ComplexF64}, values)
sources(x::Reals, y::Reals) = demand(size(x) == size(y)) && (reals(x), reals(y))

version() = unsafe_string(c_version())
simd_level() = unsafe_string(c_simd_level())
status_message(status::Integer) = unsafe_string(c_status_message(status))

"`mu_0, mu_2 .. mu_order` in each column, from `W_2 .. W_(order+2)` in each column of `w`."
function mu(w::AbstractVecOrMat{<:Number})
    order, n = size(w, 1) - 1, size(w, 2)
    terms = Matrix{Float64}(undef, div(order, 2) + 1, n)
    check(c_mu(order, n, complexes(w), terms))
    return terms
end

"`[A0, A2]`, from `W_2 .. W_4` in each column of `w`."
function quadrupole(w::AbstractVecOrMat{<:Number}, rho::Real, gamma::Real)
    demand(size(w, 1) == 3)
    a = zeros(2)
    check(c_quadrupole(size(w, 2), complexes(w), rho, gamma, a))
    return a
end

"`[A0, A2, A4]`, from `W_2 .. W_6` in each column of `w`."
function hexadecapole(w::AbstractVecOrMat{<:Number}, rho::Real, gamma::Real)
    demand(size(w, 1) == 5)
    a = zeros(3)
    check(c_hexadecapole(size(w, 2), complexes(w), rho, gamma, a))
    return a
end

quadrupole(w::AbstractVecOrMat{<:Number}, rho::Real; gamma::Real=0.0) = quadrupole(w, rho, gamma)
hexadecapole(w::AbstractVecOrMat{<:Number}, rho::Real; gamma::Real=0.0) = hexadecapole(w, rho, gamma)

"The series for each source, whose `n_images` columns of `w` follow one another. `moments` replaces `gamma`."
function totals(n_images::AbstractVector{<:Integer}, w::AbstractMatrix{<:Number}, rho::Real;
                gamma::Real=0.0, moments::Union{Reals,Nothing}=nothing)
    counts, order, a = convert(Vector{Int64}, n_images), size(w, 1) - 1, zeros(length(n_images))
    demand(sum(counts) == size(w, 2))
    if moments === nothing
        check(c_totals(order, length(a), counts, complexes(w), rho, gamma, a))
    else
        demand(length(moments) == div(order, 2))
        check(c_totals_moments(order, length(a), counts, complexes(w), rho, reals(moments), a))
    end
    return a
end

"`a_10, a_01, a_20 .. a_0p` in each column, from `W_2 .. W_(p+1)` in each column of `w`."
function taylor(w::AbstractVecOrMat{<:Number})
    degree, n = size(w, 1), size(w, 2)
    demand(degree <= MAX_ORDER + 1, ERROR_BAD_DEGREE)
    a = Matrix{ComplexF64}(undef, div(degree * (degree + 3), 2), n)
    check(c_taylor(degree, n, complexes(w), a))
    return a
end

function gamma_from_u(u::Real)
    gamma = Ref(0.0)
    check(c_gamma_from_u(u, gamma))
    return gamma[]
end

function moments(law::Integer, coefficients::Reals, order::Integer=4)
    means = zeros(div(checked_order(order), 2))
    check(c_moments(law, length(coefficients), reals(coefficients), order, means))
    return means
end

"The magnification of one source at a distance `u` from one unit mass."
function single(u::Real, rho::Real; gamma::Real=0.0, tolerance::Real=1e-4)
    a = Ref(0.0)
    check(c_single(u, rho, gamma, tolerance, a))
    return a[]
end

"The magnification of one source by a binary lens."
function binary(s::Real, q::Real, x::Real, y::Real, rho::Real; gamma::Real=0.0, tolerance::Real=1e-4)
    a = Ref(0.0)
    check(c_binary(s, q, x, y, rho, gamma, tolerance, a))
    return a[]
end

"`Lens(masses, positions; convergence, shear)`: point masses at complex positions. Threads may share it."
mutable struct Lens
    handle::Ptr{Cvoid}
    # The constructor and its arguments, from which another process can make the lens again.
    recipe::Tuple
    Lens(handle::Ptr{Cvoid}, recipe::Tuple=()) = finalizer(free, new(handle, recipe))
end

function make(constructor::Function, arguments...)
    handle = Ref(C_NULL)
    check(constructor(arguments..., handle))
    return Lens(handle[], (constructor, map(copy, arguments)...))
end

function Serialization.serialize(stream::Serialization.AbstractSerializer, lens::Lens)
    demand(lens.handle != C_NULL && !isempty(lens.recipe), ERROR_NULL_POINTER)
    Serialization.serialize_type(stream, Lens)
    Serialization.serialize(stream, lens.recipe)
end

Serialization.deserialize(stream::Serialization.AbstractSerializer, ::Type{Lens}) =
    make(Serialization.deserialize(stream)...)

function free(lens::Lens)
    c_lens_free(lens.handle)
    lens.handle = C_NULL
    return nothing
end

# Passing the lens itself to ccall keeps it alive for the call.
Base.unsafe_convert(::Type{Ptr{Cvoid}}, lens::Lens) = lens.handle
# A lens never changes, and a second owner of its handle would outlive the first.
Base.deepcopy_internal(lens::Lens, ::IdDict) = lens
Base.broadcastable(lens::Lens) = Ref(lens)

function Lens(masses::Reals, positions::Numbers; convergence::Real=0.0, shear::Number=0.0)
    demand(length(masses) == length(positions))
    return make(c_lens_new, length(masses), reals(masses), complexes(positions), convergence, real(shear), imag(shear))
end

"Total mass 1, centre of mass at 0, and the mass `q / (1 + q)` at `x = s / (1 + q)`."
binary_lens(s::Real, q::Real) = make(c_lens_new_binary, s, q)

"As `Lens`, with a column of `positions` for each source."
function moving_lens(masses::Reals, positions::AbstractMatrix{<:Number}; convergence::Real=0.0, shear::Number=0.0)
    demand(length(masses) == size(positions, 1))
    return make(c_lens_new_moving, size(positions, 2), length(masses), reals(masses), complexes(positions),
                convergence, real(shear), imag(shear))
end

"As `binary_lens`, with a signed separation for each source."
moving_binary_lens(s::Reals, q::Real) = make(c_lens_new_binary_moving, length(s), reals(s), q)

function images(lens::Lens, x::Real, y::Real)
    z, n = zeros(ComplexF64, MAX_IMAGES), Ref{Int64}(0)
    check(c_images(lens, x, y, length(z), z, n))
    return resize!(z, n[])
end

"`W_2 .. W_(order+2)` in a column for each `z`."
function w(lens::Lens, z::Numbers, order::Integer=4)
    values = Matrix{ComplexF64}(undef, checked_order(order) + 1, length(z))
    check(c_w(lens, order, length(z), complexes(z), values))
    return values
end

"The series to a fixed order, valid or not."
function expand(lens::Lens, order::Integer, x::Reals, y::Reals, rho::Real=0.0; gamma::Real=0.0)
    xs, ys = sources(x, y)
    a = similar(xs)
    check(c_expand(lens, order, length(a), xs, ys, rho, gamma, a))
    return a
end

"The magnification, within a relative tolerance."
function magnify(lens::Lens, x::Reals, y::Reals, rho::Real; gamma::Real=0.0, tolerance::Real=1e-4)
    xs, ys = sources(x, y)
    a = similar(xs)
    check(c_magnify(lens, length(a), xs, ys, rho, gamma, tolerance, a, C_NULL))
    return a
end

"""
As `magnify`, with a column of `coefficients` for each band. Returns `(; a, error, outcome, centroid)`,
where `a` and `centroid` have a row for each band.
"""
function magnify_extended(lens::Lens, x::Reals, y::Reals, rho::Real; law::Integer=LAW_LINEAR,
                          coefficients::AbstractVecOrMat{<:Real}=[0.0], tolerance::Real=1e-4,
                          threads::Integer=1, centroid::Bool=false, absolute_tolerance::Real=0.0,
                          allow_negative::Bool=false)
    xs, ys = sources(x, y)
    numbers, bands = reals(coefficients), size(coefficients, 2)
    a, errors, outcome = zeros(bands, size(xs)...), similar(xs), similar(xs, Int32)
    centroids = centroid ? similar(a, ComplexF64) : nothing
    GC.@preserve numbers begin
        options = Options(sizeof(Options), law, threads, bands, size(numbers, 1), pointer(numbers),
                          absolute_tolerance, allow_negative)
        check(c_magnify_extended(lens, length(xs), xs, ys, rho, tolerance, options, a, errors,
                                 something(centroids, C_NULL), outcome))
    end
    return (a=a, error=errors, outcome=outcome, centroid=centroids)
end

"The magnification, and the light-weighted centroid of the images."
function centroid(lens::Lens, x::Reals, y::Reals, rho::Real; gamma::Real=0.0, tolerance::Real=1e-4)
    xs, ys = sources(x, y)
    a, centroids = similar(xs), similar(xs, ComplexF64)
    check(c_centroid(lens, length(a), xs, ys, rho, gamma, tolerance, a, centroids, C_NULL))
    return a, centroids
end

function gradient_size(lens::Lens)
    n = Ref{Int64}(0)
    check(c_gradient_size(lens, n))
    return n[]
end

"The magnification, and in a column for each source its derivatives in x, y, rho, gamma and the lens."
function gradient(lens::Lens, x::Reals, y::Reals, rho::Real; gamma::Real=0.0, tolerance::Real=1e-4)
    xs, ys = sources(x, y)
    a, da = similar(xs), zeros(gradient_size(lens), size(xs)...)
    check(c_gradient(lens, length(a), xs, ys, rho, gamma, tolerance, a, da, C_NULL))
    return a, da
end

# One source gives numbers, and a number beside an array stands for every source.
magnify(lens::Lens, x::Real, y::Real, rho::Real; options...) = magnify(lens, [x], [y], rho; options...)[1]
expand(lens::Lens, order::Integer, x::Real, y::Real, rho::Real=0.0; options...) =
    expand(lens, order, [x], [y], rho; options...)[1]
centroid(lens::Lens, x::Real, y::Real, rho::Real; options...) = map(first, centroid(lens, [x], [y], rho; options...))

function gradient(lens::Lens, x::Real, y::Real, rho::Real; options...)
    a, da = gradient(lens, [x], [y], rho; options...)
    return a[1], vec(da)
end

for call in (:magnify, :magnify_extended, :centroid, :gradient)
    @eval $call(lens::Lens, x::Reals, y::Real, rho::Real; options...) = $call(lens, x, fill(y, size(x)), rho; options...)
    @eval $call(lens::Lens, x::Real, y::Reals, rho::Real; options...) = $call(lens, fill(x, size(y)), y, rho; options...)
end
expand(lens::Lens, order::Integer, x::Reals, y::Real, rho::Real=0.0; options...) =
    expand(lens, order, x, fill(y, size(x)), rho; options...)
expand(lens::Lens, order::Integer, x::Real, y::Reals, rho::Real=0.0; options...) =
    expand(lens, order, fill(x, size(y)), y, rho; options...)

"""
    Map(lens, rho; gamma=0.0, tolerance=1e-4)

For many light curves across a still lens: `magnify(map, x, y)` is several times faster than the lens's own. A
result may depend on earlier calls, within the tolerance. Threads that share a map take turns.
"""
mutable struct Map
    handle::Ptr{Cvoid}
    lock::ReentrantLock
    function Map(lens::Lens, rho::Real; gamma::Real=0.0, tolerance::Real=1e-4)
        handle = Ref(C_NULL)
        check(c_map_new(lens, rho, gamma, tolerance, handle))
        return finalizer(free, new(handle[], ReentrantLock()))
    end
end

function free(map::Map)
    c_map_free(map.handle)
    map.handle = C_NULL
    return nothing
end

Base.unsafe_convert(::Type{Ptr{Cvoid}}, map::Map) = map.handle
Base.deepcopy_internal(map::Map, ::IdDict) = map

function magnify(map::Map, x::Reals, y::Reals)
    xs, ys = sources(x, y)
    a = similar(xs)
    check(lock(() -> c_map_magnify(map, length(a), xs, ys, a), map.lock))
    return a
end

function caustic_distance(lens::Lens, x::Reals, y::Reals)
    xs, ys = sources(x, y)
    distance = similar(xs)
    check(c_caustic_distance(lens, length(xs), xs, ys, distance))
    return distance
end

"Offers a geometry call room for all but the finest curves. Only those are traced again for their count."
function points(find::Function, arguments...)
    found, n = Vector{Point}(undef, 32768), Ref{Int64}(0)
    status = find(arguments..., length(found), found, n)
    if status == ERROR_SMALL_CAPACITY
        check(find(arguments..., 0, C_NULL, n))
        status = find(arguments..., n[], resize!(found, n[]), n)
    end
    check(status)
    return found[1:n[]]
end

caustics(lens::Lens; step::Real=0.02) = points(c_caustics, lens, step)
cusps(lens::Lens) = points(c_cusps, lens)
j_curves(lens::Lens, jacobian::Real; step::Real=0.02) = points(c_j_curves, lens, jacobian, step)
phi_lines(lens::Lens, phi::Real; step::Real=0.05) = points(c_phi_lines, lens, phi, step)
boundary_lines(lens::Lens; step::Real=0.05) = points(c_boundary_lines, lens, step)
outlines(lens::Lens, x::Real, y::Real, rho::Real; step::Real=0.02) = points(c_outlines, lens, x, y, rho, step)
j_extrema(lens::Lens) = points(c_extrema, lens)
saddles(lens::Lens) = points(c_saddles, lens)

end
