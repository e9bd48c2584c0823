# A lens, and who owns its handle.

"""
    Lens(masses, positions; convergence=0, shear=0)

From 1 to 16 point masses at complex `positions`, in Einstein radii of a unit mass. `binary_lens`,
`Multipoles.moving_lens` and `Multipoles.moving_binary_lens` make the other kinds.

A lens never changes, so threads may share it. It can be serialised, and be a constant of a precompiled package.
"""
mutable struct Lens
    # Precompilation leaves it null. So does `free`, which also empties the recipe.
    handle::Ptr{Cvoid}
    # The constructor and its arguments, from which another process can make the lens again.
    recipe::Tuple
    Lens(handle::Ptr{Cvoid}, recipe::Tuple=()) = finalizer(free, new(handle, recipe))
end

function new_handle(constructor::Function, arguments...)
    handle = Ref(C_NULL)
    check(constructor(arguments..., handle))
    return handle[]
end

make(constructor::Function, arguments...) =
    Lens(new_handle(constructor, arguments...), (constructor, map(copy, arguments)...))

const REBUILDING = ReentrantLock()

@noinline function rebuild!(lens::Lens)
    lock(REBUILDING) do
        if lens.handle == C_NULL && !isempty(lens.recipe)
            handle = new_handle(lens.recipe...)
            # Other threads read the handle with no lock, and must see the whole lens behind it.
            Threads.atomic_fence()
            lens.handle = handle
            finalizer(free, lens)
        end
    end
    return nothing
end

function Serialization.serialize(stream::Serialization.AbstractSerializer, lens::Lens)
    demand(!isempty(lens.recipe), ERROR_NULL_POINTER)
    Serialization.serialize_type(stream, Lens)
    Serialization.serialize(stream, lens.recipe)
end

Serialization.deserialize(stream::Serialization.AbstractSerializer, ::Type{Lens}) =
    make(Serialization.deserialize(stream)...)

"Frees a lens or a map now, and not when it is collected. Any call on it is then refused."
function free(lens::Lens)
    c_lens_free(lens.handle)
    lens.handle, lens.recipe = C_NULL, ()
    return nothing
end

# Passing the lens itself to the library keeps it alive for the call.
function Base.cconvert(::Type{Ptr{Cvoid}}, lens::Lens)
    lens.handle == C_NULL && rebuild!(lens)
    return lens
end
Base.unsafe_convert(::Type{Ptr{Cvoid}}, lens::Lens) = lens.handle
# A lens never changes, and a second owner of its handle would outlive the first.
Base.deepcopy_internal(lens::Lens, ::IdDict) = lens
Base.broadcastable(lens::Lens) = Ref(lens)

function Base.show(io::IO, lens::Lens)
    isempty(lens.recipe) && return print(io, lens.handle == C_NULL ? "Lens(freed)" : "Lens(from a handle)")
    constructor, given = lens.recipe[1], lens.recipe[2:end]
    if constructor === c_lens_new_binary
        print(io, "binary_lens($(given[1]), $(given[2]))")
    elseif constructor === c_lens_new_binary_moving
        print(io, "moving_binary_lens(<$(given[1]) separations>, $(given[3]))")
    else
        masses, positions, convergence, re, im = given[end-4:end]
        moves = constructor === c_lens_new_moving
        print(io, moves ? "moving_lens($masses, <$(given[1]) configurations>" : "Lens($masses, $positions")
        print(io, "; convergence=$convergence, shear=$(complex(re, im)))")
    end
end

function Lens(masses::Reals, positions::Numbers; convergence::Real=0.0, shear::Number=0.0)
    demand(length(masses) == length(positions))
    return make(c_lens_new, length(masses), reals(masses), complexes(positions), convergence, real(shear), imag(shear))
end

"""
    binary_lens(s, q)

A `Lens` of total mass 1, with its centre of mass at 0 and the mass `q / (1 + q)` at `x = s / (1 + q)`. The separation
`s` is above 0 and up to 1e4, and the mass ratio `q` is any number above 0.
"""
binary_lens(s::Real, q::Real) = make(c_lens_new_binary, s, q)

"As `Lens`, with a column of `positions` for each source."
function moving_lens(masses::Reals, positions::AbstractMatrix{<:Number}; convergence::Real=0.0, shear::Number=0.0)
    demand(length(masses) == size(positions, 1))
    return make(c_lens_new_moving, size(positions, 2), length(masses), reals(masses), complexes(positions),
                convergence, real(shear), imag(shear))
end

"As `binary_lens`, with a signed separation for each source."
moving_binary_lens(s::Reals, q::Real) = make(c_lens_new_binary_moving, length(s), reals(s), q)
