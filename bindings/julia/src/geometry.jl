# Images, caustics and other curves.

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
