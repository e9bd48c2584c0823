# From what a caller passes to what C takes.

const Reals = AbstractArray{<:Real}
const Coordinates = Union{Real,Reals}
const Numbers = AbstractArray{<:Number}

reals(values::Reals) = convert(Array{Float64}, values)
complexes(values::Numbers) = convert(Array{ComplexF64}, values)
sources(x::Reals, y::Reals) = demand(size(x) == size(y)) && (reals(x), reals(y))
# A number beside an array stands for every source.
sources(x::Reals, y::Real) = (reals(x), fill(Float64(y), size(x)))
sources(x::Real, y::Reals) = (fill(Float64(x), size(y)), reals(y))
