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
