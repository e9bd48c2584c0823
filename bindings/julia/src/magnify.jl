# Magnifications, their derivatives and the centroid.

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

"""
    expand(lens, order, x, y, rho=0; gamma=0)

The series to an even `order` from 0, the point source, to 16. The rest is as for `magnify`. Beside a caustic it is
wrong, and does not say so.
"""
function expand(lens::Lens, order::Integer, x::Coordinates, y::Coordinates, rho::Real=0.0; gamma::Real=0.0)
    xs, ys = sources(x, y)
    a = similar(xs)
    in_parts(lens, length(a)) do own, r
        c_expand(own, order, length(r), share(xs, r), share(ys, r), rho, gamma, share(a, r))
    end
    return a
end

function expand(lens::Lens, order::Integer, x::Real, y::Real, rho::Real=0.0; gamma::Real=0.0)
    a = Ref(0.0)
    check(c_expand(lens, order, 1, Ref{Float64}(x), Ref{Float64}(y), rho, gamma, a))
    return a[]
end

"""
    magnify(lens, x, y, rho; gamma=0, tolerance=1e-4)

The magnification of each source. A light curve is fastest in time order, and in one call.

- `x`, `y`: the sources' centres. They are arrays of one size, or one is a number. For two numbers, so is the result.
- `rho`: their radius, from 0 to 1000
- `gamma`: their linear limb darkening, from 0 to 1: see `Multipoles.gamma_from_u`
- `tolerance`: the relative error allowed, from 1e-8 to 0.1
"""
function magnify(lens::Lens, x::Coordinates, y::Coordinates, rho::Real; options...)
    xs, ys = sources(x, y)
    return magnify!(similar(xs), lens, xs, ys, rho; options...)
end

function magnify(lens::Lens, x::Real, y::Real, rho::Real; gamma::Real=0.0, tolerance::Real=1e-4)
    a = Ref(0.0)
    check(c_magnify(lens, 1, Ref{Float64}(x), Ref{Float64}(y), rho, gamma, tolerance, a, C_NULL))
    return a[]
end

"""
    magnify!(a, lens, x, y, rho; gamma=0, tolerance=1e-4)
    magnify!(a, map, x, y)

As `magnify`, into the array `a`, which it returns. For plain arrays of `Float64`, it allocates none.
"""
function magnify!(a::AbstractArray, lens::Lens, x::Coordinates, y::Coordinates, rho::Real; gamma::Real=0.0,
                  tolerance::Real=1e-4)
    xs, ys = sources(x, y)
    demand(size(a) == size(xs))
    a isa Array{Float64} || return copyto!(a, magnify(lens, xs, ys, rho; gamma=gamma, tolerance=tolerance))
    in_parts(lens, length(a)) do own, r
        c_magnify(own, length(r), share(xs, r), share(ys, r), rho, gamma, tolerance, share(a, r), C_NULL)
    end
    return a
end

# The centroid may be `nothing`. That is in the field's type, so that the whole has one type.
results(a, error, outcome, centroid, ::Type{C}) where {C} =
    NamedTuple{(:a, :error, :outcome, :centroid),Tuple{typeof(a),typeof(error),typeof(outcome),Union{Nothing,C}}}(
        (a, error, outcome, centroid))

# A column for each band.
bands(::Nothing, ::Nothing, ::Integer) = [0.0]
bands(coefficients::AbstractVecOrMat{<:Real}, ::Nothing, ::Integer) = reals(coefficients)
function bands(coefficients, gamma::Coordinates, law::Integer)
    coefficients === nothing && law == LAW_LINEAR || throw(ArgumentError("give gamma, or else a law and its coefficients"))
    return gamma isa Real ? [Float64(gamma)] : reals(reshape(gamma, 1, :))
end

"""
    magnify_extended(lens, x, y, rho; gamma, law, coefficients, tolerance=1e-4, threads=1, centroid=false,
                     absolute_tolerance=0, allow_negative=false)

As `magnify`, for any darkening law and several bands at once.

- `gamma`: as for `magnify`, or a vector with one for each band. For another law, give the next two instead.
- `law`: a `Multipoles.LAW_` constant
- `coefficients`: a vector of that law's, or a matrix with a column for each band
- `threads`: up to 1024. The results do not depend on it.
- `centroid`: whether to find the images' centroid too
- `absolute_tolerance`: an error that is always good enough. The looser tolerance rules each source.
- `allow_negative`: allows an intensity that dips below zero, such as a `gamma` outside 0 to 1

Returns `(; a, error, outcome, centroid)`. `a` and `centroid` have a row for each band, and are numbers for one source
in one band. `error` is the estimated relative error, and `outcome` is the order of the series that was used,
`Multipoles.EXACT`, or minus a `Multipoles.FLAG_` constant.
"""
function magnify_extended(lens::Lens, x::Coordinates, y::Coordinates, rho::Real; law::Integer=LAW_LINEAR,
                          coefficients=nothing, gamma=nothing, options...)
    return in_bands(lens, sources(x, y)..., rho, law, bands(coefficients, gamma, law); options...)
end

function in_bands(lens::Lens, xs::Array, ys::Array, rho::Real, law::Integer, numbers::Array; tolerance::Real=1e-4,
                  threads::Integer=1, centroid::Bool=false, absolute_tolerance::Real=0.0, allow_negative::Bool=false)
    count = size(numbers, 2)
    a, errors, outcome = zeros(count, size(xs)...), similar(xs), similar(xs, Int32)
    centroids = centroid ? similar(a, ComplexF64) : nothing
    GC.@preserve numbers begin
        options = Options(sizeof(Options), law, threads, count, size(numbers, 1), pointer(numbers),
                          absolute_tolerance, allow_negative)
        in_parts(lens, length(xs); threads=threads) do own, r
            c_magnify_extended(own, length(r), share(xs, r), share(ys, r), rho, tolerance, options,
                               share(a, r, count), share(errors, r), share(centroids, r, count), share(outcome, r))
        end
    end
    return results(a, errors, outcome, centroids, Array{ComplexF64,ndims(a)})
end

# One source has a number for one band's coefficients, and a vector for a matrix of them.
lone(::Vector, values::Array) = values[1]
lone(::Matrix, values::Array) = vec(values)
lone(::Array, ::Nothing) = nothing
lone_centroid(::Vector) = ComplexF64
lone_centroid(::Matrix) = Vector{ComplexF64}

function magnify_extended(lens::Lens, x::Real, y::Real, rho::Real; law::Integer=LAW_LINEAR, coefficients=nothing,
                          gamma=nothing, options...)
    numbers = bands(coefficients, gamma, law)
    found = in_bands(lens, Float64[x], Float64[y], rho, law, numbers; options...)
    return results(lone(numbers, found.a), found.error[1], found.outcome[1], lone(numbers, found.centroid),
                   lone_centroid(numbers))
end

"""
    a, position = centroid(lens, x, y, rho; gamma=0, tolerance=1e-4)

As `magnify`, and the light-weighted centroid of each source's images, as a complex position.
"""
function centroid(lens::Lens, x::Coordinates, y::Coordinates, rho::Real; gamma::Real=0.0, tolerance::Real=1e-4)
    xs, ys = sources(x, y)
    a, centroids = similar(xs), similar(xs, ComplexF64)
    in_parts(lens, length(a)) do own, r
        c_centroid(own, length(r), share(xs, r), share(ys, r), rho, gamma, tolerance, share(a, r), share(centroids, r),
                   C_NULL)
    end
    return a, centroids
end

centroid(lens::Lens, x::Real, y::Real, rho::Real; options...) = map(first, centroid(lens, [x], [y], rho; options...))

"How many derivatives each source has."
function gradient_size(lens::Lens)
    n = Ref{Int64}(0)
    check(c_gradient_size(lens, n))
    return n[]
end

"""
    a, da = gradient(lens, x, y, rho; gamma=0, tolerance=1e-4)

As `magnify`, and a column of derivatives for each source. Their order is `x`, `y`, `rho`, `gamma`, and then

- for a binary: `s`, `q`. The centre of mass stays at 0.
- for any other lens: the mass, x and y of each mass; `convergence`; the real and imaginary parts of `shear`.
"""
function gradient(lens::Lens, x::Coordinates, y::Coordinates, rho::Real; gamma::Real=0.0, tolerance::Real=1e-4)
    (xs, ys), count = sources(x, y), gradient_size(lens)
    a, da = similar(xs), zeros(count, size(xs)...)
    in_parts(lens, length(a)) do own, r
        c_gradient(own, length(r), share(xs, r), share(ys, r), rho, gamma, tolerance, share(a, r), share(da, r, count),
                   C_NULL)
    end
    return a, da
end

function gradient(lens::Lens, x::Real, y::Real, rho::Real; options...)
    a, da = gradient(lens, [x], [y], rho; options...)
    return a[1], vec(da)
end
