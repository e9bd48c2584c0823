"""
Gravitational microlensing magnifications, from the multipoles shared library.

The library is the one that `MULTIPOLES_LIBRARY` names; else the one installed or built beside this
package; else one on the system's path or under a usual prefix.

`multipoles.h` documents the ranges and the accuracy of every call.
A refused call throws a `MultipolesError`, and a flagged one logs a warning.
"""
module Multipoles

using Libdl
import Serialization

export Lens, MultipolesError, binary_lens, images, expand, magnify, magnify_extended, centroid, gradient
export magnify!, caustics, cusps

include("library.jl")
include("generated.jl")
include("status.jl")
include("arrays.jl")
include("series.jl")
include("lens.jl")
include("parts.jl")
include("magnify.jl")
include("map.jl")
include("geometry.jl")

# The names in C, where they are not those above.
const lens_new, lens_new_binary, lens_free = Lens, binary_lens, free
const lens_new_moving, lens_new_binary_moving = moving_lens, moving_binary_lens
const map_new, map_magnify, map_free = Map, magnify, free
const extrema = j_extrema

end
