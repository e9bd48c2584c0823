# The series of Cassan (2017), from your own W_k.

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

"`totals` with the `moments` of any darkening law."
totals_moments(n_images::AbstractVector{<:Integer}, w::AbstractMatrix{<:Number}, rho::Real, moments::Reals) =
    totals(n_images, w, rho; moments=moments)

"`a_10, a_01, a_20 .. a_0p` in each column, from `W_2 .. W_(p+1)` in each column of `w`."
function taylor(w::AbstractVecOrMat{<:Number})
    degree, n = size(w, 1), size(w, 2)
    demand(degree <= MAX_ORDER + 1, ERROR_BAD_DEGREE)
    a = Matrix{ComplexF64}(undef, div(degree * (degree + 3), 2), n)
    check(c_taylor(degree, n, complexes(w), a))
    return a
end

"Converts the linear law's `u`, of I = 1 - u (1 - mu), to `gamma` = 2u / (3 - u)."
function gamma_from_u(u::Real)
    gamma = Ref(0.0)
    check(c_gamma_from_u(u, gamma))
    return gamma[]
end

"The mean of (r/rho)^2, (r/rho)^4 .. (r/rho)^order for a `LAW_` constant and its coefficients."
function moments(law::Integer, coefficients::Reals, order::Integer=4)
    means = zeros(div(checked_order(order), 2))
    check(c_moments(law, length(coefficients), reals(coefficients), order, means))
    return means
end
