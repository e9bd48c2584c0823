# Images, caustics and other curves.

"""
    images(lens, x, y)

The complex positions of the images of one point source.
"""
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

"The distance from each source's centre to the nearest caustic. `x` and `y` are as for `magnify`."
function caustic_distance(lens::Lens, x::Coordinates, y::Coordinates)
    xs, ys = sources(x, y)
    distance = similar(xs)
    in_parts(lens, length(xs)) do own, r
        c_caustic_distance(own, length(r), share(xs, r), share(ys, r), share(distance, r))
    end
    return distance
end

caustic_distance(lens::Lens, x::Real, y::Real) = caustic_distance(lens, [x], [y])[1]

@doc """
    Multipoles.Point

A point of a curve in the lens plane, with the source position that it is an image of.

- `z`, `zeta`: its complex place in the lens plane and in the source plane
- `z_tangent`, `zeta_tangent`: the unit tangents there
- `phi`: Witt's phase, from 0 to 2π
- `jacobian`: J, which is 0 on a critical curve
- `curve`: which curve it is on, from 0. The points of a curve are consecutive.
""" Point

# Room for the points of all but the finest curves, and for the special points of all but the largest lenses.
const CURVE_ROOM, POINTS_ROOM = 8192, 64

"A geometry call that finds more than it has room for is made again, once for the count and once for the points."
function points(find::Function, room::Integer, arguments...)
    found, n = Vector{Point}(undef, room), Ref{Int64}(0)
    status = find(arguments..., length(found), found, n)
    if status == ERROR_SMALL_CAPACITY
        check(find(arguments..., 0, C_NULL, n))
        status = find(arguments..., n[], resize!(found, n[]), n)
    end
    check(status)
    return found[1:n[]]
end

"""
    caustics(lens; step=0.02)

The `Multipoles.Point`s of the closed curves, whose `z` is on a critical curve and `zeta` on its caustic. `step`, from
1e-3 to 1, is the largest change of Witt's phase between two points.
"""
caustics(lens::Lens; step::Real=0.02) = points(c_caustics, CURVE_ROOM, lens, step)

"""
    cusps(lens)

A `Multipoles.Point` for each cusp, in order along each caustic. Its `zeta` is the cusp's place.
"""
cusps(lens::Lens) = points(c_cusps, POINTS_ROOM, lens)

"The points of the closed curves on which J has this value."
j_curves(lens::Lens, jacobian::Real; step::Real=0.02) = points(c_j_curves, CURVE_ROOM, lens, jacobian, step)

"The points of the lines on which Witt's phase has this value."
phi_lines(lens::Lens, phi::Real; step::Real=0.05) = points(c_phi_lines, CURVE_ROOM, lens, phi, step)

"The points of the two lines of constant phase through each saddle of J."
boundary_lines(lens::Lens; step::Real=0.05) = points(c_boundary_lines, CURVE_ROOM, lens, step)

"The points of the closed curves whose `z` outlines the images of a source, with the light on the left."
outlines(lens::Lens, x::Real, y::Real, rho::Real; step::Real=0.02) =
    points(c_outlines, CURVE_ROOM, lens, x, y, rho, step)

"The extrema of J."
j_extrema(lens::Lens) = points(c_extrema, POINTS_ROOM, lens)

"The saddle points of J."
saddles(lens::Lens) = points(c_saddles, POINTS_ROOM, lens)
