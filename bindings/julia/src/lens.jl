# A lens, and who owns its handle.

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
