# From what a caller passes to what C takes.

const Reals = AbstractArray{<:Real}
const Numbers = AbstractArray{<:Number}

reals(values::Reals) = convert(Array{Float64}, values)
complexes(values::Numbers) = convert(Array{ComplexF64}, values)
sources(x::Reals, y::Reals) = demand(size(x) == size(y)) && (reals(x), reals(y))
