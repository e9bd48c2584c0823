"""
Gravitational microlensing magnifications, from the multipoles shared library.

The library is the one that `MULTIPOLES_LIBRARY` names; else the one installed with this package;
else the one on the system's path. `multipoles.h` documents the ranges and the accuracy of every
call. A refused call throws a `MultipolesError`, and a flagged one logs a warning.
"""
module Multipoles

using Libdl

export Lens, MultipolesError, binary_lens, images, expand, magnify, magnify_extended, centroid, gradient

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
const ERROR_INTERNAL = -99
const FLAG_INEXACT = 101
const FLAG_SINGULAR = 102
const FLAG_UNSOLVED = 103
const FLAG_BAD_POINT = 104

struct Point
    z::ComplexF64
    zeta::ComplexF64
    z_tangent::ComplexF64
    zeta_tangent::ComplexF64
    phi::Float64
    jacobian::Float64
    curve::Int64
end

struct Options
    size::Int64
    law::Int32
    n_threads::Int32
    n_bands::Int64
    n_coefficients::Int64
    coefficients::Ptr{Float64}
end

const NAMES = (
    :version, :status_message, :simd_level, :mu, :quadrupole, :hexadecapole, :totals, :totals_moments,
    :taylor, :lens_new, :lens_new_binary, :lens_free, :images, :w, :gamma_from_u, :moments, :expand,
    :magnify, :binary, :magnify_extended, :centroid, :gradient_size, :gradient, :caustics, :cusps,
    :j_curves, :phi_lines, :boundary_lines, :extrema, :saddles, :caustic_distance,
)

# Filled when the package loads, since addresses do not survive precompilation.
const ENTRY = Dict{Symbol,Ptr{Cvoid}}()

function __init__()
    name = Sys.isapple() ? "libmultipoles.0.dylib" : "libmultipoles.so.0"
    # `make install` puts this file in PREFIX/share/multipoles/julia/src.
    installed = normpath(@__DIR__, "..", "..", "..", "..", "lib", name)
    library = dlopen(get(ENV, "MULTIPOLES_LIBRARY", isfile(installed) ? installed : name))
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

version() = unsafe_string(ccall(ENTRY[:version], Cstring, ()))
simd_level() = unsafe_string(ccall(ENTRY[:simd_level], Cstring, ()))
status_message(status::Integer) = unsafe_string(ccall(ENTRY[:status_message], Cstring, (Int32,), status))

"`mu_0, mu_2 .. mu_order` in each column, from `W_2 .. W_(order+2)` in each column of `w`."
function mu(w::AbstractVecOrMat{<:Number})
    order, n = size(w, 1) - 1, size(w, 2)
    terms = Matrix{Float64}(undef, div(order, 2) + 1, n)
    check(ccall(ENTRY[:mu], Int32, (Int32, Int64, Ptr{ComplexF64}, Ptr{Float64}), order, n, complexes(w), terms))
    return terms
end

"`[A0, A2]`, from `W_2 .. W_4` in each column of `w`."
function quadrupole(w::AbstractVecOrMat{<:Number}, rho::Real, gamma::Real=0.0)
    demand(size(w, 1) == 3)
    a = zeros(2)
    check(ccall(ENTRY[:quadrupole], Int32, (Int64, Ptr{ComplexF64}, Float64, Float64, Ptr{Float64}),
                size(w, 2), complexes(w), rho, gamma, a))
    return a
end

"`[A0, A2, A4]`, from `W_2 .. W_6` in each column of `w`."
function hexadecapole(w::AbstractVecOrMat{<:Number}, rho::Real, gamma::Real=0.0)
    demand(size(w, 1) == 5)
    a = zeros(3)
    check(ccall(ENTRY[:hexadecapole], Int32, (Int64, Ptr{ComplexF64}, Float64, Float64, Ptr{Float64}),
                size(w, 2), complexes(w), rho, gamma, a))
    return a
end

"The series for each source, whose `n_images` columns of `w` follow one another. `moments` replaces `gamma`."
function totals(n_images::AbstractVector{<:Integer}, w::AbstractMatrix{<:Number}, rho::Real;
                gamma::Real=0.0, moments::Union{Reals,Nothing}=nothing)
    counts, order, a = convert(Vector{Int64}, n_images), size(w, 1) - 1, zeros(length(n_images))
    demand(sum(counts) == size(w, 2))
    if moments === nothing
        check(ccall(ENTRY[:totals], Int32,
                    (Int32, Int64, Ptr{Int64}, Ptr{ComplexF64}, Float64, Float64, Ptr{Float64}),
                    order, length(a), counts, complexes(w), rho, gamma, a))
    else
        demand(length(moments) == div(order, 2))
        check(ccall(ENTRY[:totals_moments], Int32,
                    (Int32, Int64, Ptr{Int64}, Ptr{ComplexF64}, Float64, Ptr{Float64}, Ptr{Float64}),
                    order, length(a), counts, complexes(w), rho, reals(moments), a))
    end
    return a
end

"`a_10, a_01, a_20 .. a_0p` in each column, from `W_2 .. W_(p+1)` in each column of `w`."
function taylor(w::AbstractVecOrMat{<:Number})
    degree, n = size(w, 1), size(w, 2)
    demand(degree <= MAX_ORDER + 1, ERROR_BAD_DEGREE)
    a = Matrix{ComplexF64}(undef, div(degree * (degree + 3), 2), n)
    check(ccall(ENTRY[:taylor], Int32, (Int32, Int64, Ptr{ComplexF64}, Ptr{ComplexF64}), degree, n, complexes(w), a))
    return a
end

function gamma_from_u(u::Real)
    gamma = Ref(0.0)
    check(ccall(ENTRY[:gamma_from_u], Int32, (Float64, Ref{Float64}), u, gamma))
    return gamma[]
end

function moments(law::Integer, coefficients::Reals, order::Integer=4)
    means = zeros(div(checked_order(order), 2))
    check(ccall(ENTRY[:moments], Int32, (Int32, Int64, Ptr{Float64}, Int32, Ptr{Float64}),
                law, length(coefficients), reals(coefficients), order, means))
    return means
end

"The magnification of one source by a binary lens."
function binary(s::Real, q::Real, x::Real, y::Real, rho::Real; gamma::Real=0.0, tolerance::Real=1e-4)
    a = Ref(0.0)
    check(ccall(ENTRY[:binary], Int32,
                (Float64, Float64, Float64, Float64, Float64, Float64, Float64, Ref{Float64}),
                s, q, x, y, rho, gamma, tolerance, a))
    return a[]
end

"`Lens(masses, positions; convergence, shear)`: point masses at complex positions. Threads may share it."
mutable struct Lens
    handle::Ptr{Cvoid}
    Lens(handle::Ptr{Cvoid}) = finalizer(free, new(handle))
end

function free(lens::Lens)
    ccall(ENTRY[:lens_free], Cvoid, (Ptr{Cvoid},), lens.handle)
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
    handle = Ref(C_NULL)
    check(ccall(ENTRY[:lens_new], Int32,
                (Int64, Ptr{Float64}, Ptr{ComplexF64}, Float64, Float64, Float64, Ref{Ptr{Cvoid}}),
                length(masses), reals(masses), complexes(positions), convergence, real(shear), imag(shear), handle))
    return Lens(handle[])
end

"Total mass 1, centre of mass at 0, and the mass `q / (1 + q)` at `x = s / (1 + q)`."
function binary_lens(s::Real, q::Real)
    handle = Ref(C_NULL)
    check(ccall(ENTRY[:lens_new_binary], Int32, (Float64, Float64, Ref{Ptr{Cvoid}}), s, q, handle))
    return Lens(handle[])
end

function images(lens::Lens, x::Real, y::Real)
    z, n = zeros(ComplexF64, MAX_IMAGES), Ref{Int64}(0)
    check(ccall(ENTRY[:images], Int32, (Ptr{Cvoid}, Float64, Float64, Int64, Ptr{ComplexF64}, Ref{Int64}),
                lens, x, y, length(z), z, n))
    return resize!(z, n[])
end

"`W_2 .. W_(order+2)` in a column for each `z`."
function w(lens::Lens, z::Numbers, order::Integer=4)
    values = Matrix{ComplexF64}(undef, checked_order(order) + 1, length(z))
    check(ccall(ENTRY[:w], Int32, (Ptr{Cvoid}, Int32, Int64, Ptr{ComplexF64}, Ptr{ComplexF64}),
                lens, order, length(z), complexes(z), values))
    return values
end

"The series to a fixed order, valid or not."
function expand(lens::Lens, order::Integer, x::Reals, y::Reals, rho::Real=0.0; gamma::Real=0.0)
    xs, ys = sources(x, y)
    a = similar(xs)
    check(ccall(ENTRY[:expand], Int32,
                (Ptr{Cvoid}, Int32, Int64, Ptr{Float64}, Ptr{Float64}, Float64, Float64, Ptr{Float64}),
                lens, order, length(a), xs, ys, rho, gamma, a))
    return a
end

"The magnification, within a relative tolerance."
function magnify(lens::Lens, x::Reals, y::Reals, rho::Real; gamma::Real=0.0, tolerance::Real=1e-4)
    xs, ys = sources(x, y)
    a = similar(xs)
    check(ccall(ENTRY[:magnify], Int32,
                (Ptr{Cvoid}, Int64, Ptr{Float64}, Ptr{Float64}, Float64, Float64, Float64, Ptr{Float64}, Ptr{Int32}),
                lens, length(a), xs, ys, rho, gamma, tolerance, a, C_NULL))
    return a
end

magnify(lens::Lens, x::Real, y::Real, rho::Real; options...) = magnify(lens, [x], [y], rho; options...)[1]

"""
As `magnify`, with a column of `coefficients` for each band. Returns `(; a, error, outcome, centroid)`,
where `a` and `centroid` have a row for each band.
"""
function magnify_extended(lens::Lens, x::Reals, y::Reals, rho::Real; law::Integer=LAW_LINEAR,
                          coefficients::AbstractVecOrMat{<:Real}=[0.0], tolerance::Real=1e-4,
                          threads::Integer=1, centroid::Bool=false)
    xs, ys = sources(x, y)
    numbers, bands = reals(coefficients), size(coefficients, 2)
    a, errors, outcome = zeros(bands, size(xs)...), similar(xs), similar(xs, Int32)
    centroids = centroid ? similar(a, ComplexF64) : nothing
    GC.@preserve numbers begin
        options = Options(sizeof(Options), law, threads, bands, size(numbers, 1), pointer(numbers))
        check(ccall(ENTRY[:magnify_extended], Int32,
                    (Ptr{Cvoid}, Int64, Ptr{Float64}, Ptr{Float64}, Float64, Float64, Ref{Options},
                     Ptr{Float64}, Ptr{Float64}, Ptr{ComplexF64}, Ptr{Int32}),
                    lens, length(xs), xs, ys, rho, tolerance, options, a, errors, something(centroids, C_NULL), outcome))
    end
    return (a=a, error=errors, outcome=outcome, centroid=centroids)
end

"The magnification, and the light-weighted centroid of the images."
function centroid(lens::Lens, x::Reals, y::Reals, rho::Real; gamma::Real=0.0, tolerance::Real=1e-4)
    xs, ys = sources(x, y)
    a, centroids = similar(xs), similar(xs, ComplexF64)
    check(ccall(ENTRY[:centroid], Int32,
                (Ptr{Cvoid}, Int64, Ptr{Float64}, Ptr{Float64}, Float64, Float64, Float64, Ptr{Float64},
                 Ptr{ComplexF64}, Ptr{Int32}),
                lens, length(a), xs, ys, rho, gamma, tolerance, a, centroids, C_NULL))
    return a, centroids
end

function gradient_size(lens::Lens)
    n = Ref{Int64}(0)
    check(ccall(ENTRY[:gradient_size], Int32, (Ptr{Cvoid}, Ref{Int64}), lens, n))
    return n[]
end

"The magnification, and in a column for each source its derivatives in x, y, rho, gamma and the lens."
function gradient(lens::Lens, x::Reals, y::Reals, rho::Real; gamma::Real=0.0, tolerance::Real=1e-4)
    xs, ys = sources(x, y)
    a, da = similar(xs), zeros(gradient_size(lens), size(xs)...)
    check(ccall(ENTRY[:gradient], Int32,
                (Ptr{Cvoid}, Int64, Ptr{Float64}, Ptr{Float64}, Float64, Float64, Float64, Ptr{Float64},
                 Ptr{Float64}, Ptr{Int32}),
                lens, length(a), xs, ys, rho, gamma, tolerance, a, da, C_NULL))
    return a, da
end

function caustic_distance(lens::Lens, x::Reals, y::Reals)
    xs, ys = sources(x, y)
    distance = similar(xs)
    check(ccall(ENTRY[:caustic_distance], Int32, (Ptr{Cvoid}, Int64, Ptr{Float64}, Ptr{Float64}, Ptr{Float64}),
                lens, length(xs), xs, ys, distance))
    return distance
end

"Asks a geometry call for its size, then for its points."
function points(find::Function)
    n = Ref{Int64}(0)
    check(find(0, C_NULL, n))
    found = Vector{Point}(undef, n[])
    isempty(found) || check(find(length(found), found, n))
    return found
end

function caustics(lens::Lens; step::Real=0.02)
    return points() do capacity, found, n
        ccall(ENTRY[:caustics], Int32, (Ptr{Cvoid}, Float64, Int64, Ptr{Point}, Ref{Int64}),
              lens, step, capacity, found, n)
    end
end

function cusps(lens::Lens)
    return points() do capacity, found, n
        ccall(ENTRY[:cusps], Int32, (Ptr{Cvoid}, Int64, Ptr{Point}, Ref{Int64}),
              lens, capacity, found, n)
    end
end

function j_curves(lens::Lens, jacobian::Real; step::Real=0.02)
    return points() do capacity, found, n
        ccall(ENTRY[:j_curves], Int32, (Ptr{Cvoid}, Float64, Float64, Int64, Ptr{Point}, Ref{Int64}),
              lens, jacobian, step, capacity, found, n)
    end
end

function phi_lines(lens::Lens, phi::Real; step::Real=0.05)
    return points() do capacity, found, n
        ccall(ENTRY[:phi_lines], Int32, (Ptr{Cvoid}, Float64, Float64, Int64, Ptr{Point}, Ref{Int64}),
              lens, phi, step, capacity, found, n)
    end
end

function boundary_lines(lens::Lens; step::Real=0.05)
    return points() do capacity, found, n
        ccall(ENTRY[:boundary_lines], Int32, (Ptr{Cvoid}, Float64, Int64, Ptr{Point}, Ref{Int64}),
              lens, step, capacity, found, n)
    end
end

function j_extrema(lens::Lens)
    return points() do capacity, found, n
        ccall(ENTRY[:extrema], Int32, (Ptr{Cvoid}, Int64, Ptr{Point}, Ref{Int64}),
              lens, capacity, found, n)
    end
end

function saddles(lens::Lens)
    return points() do capacity, found, n
        ccall(ENTRY[:saddles], Int32, (Ptr{Cvoid}, Int64, Ptr{Point}, Ref{Int64}),
              lens, capacity, found, n)
    end
end

end
