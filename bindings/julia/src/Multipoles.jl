"""
Gravitational microlensing magnifications, from the multipoles shared library.

The library is the one that `MULTIPOLES_LIBRARY` names; else the one installed or built beside this
package; else the one on the system's path. `multipoles.h` documents the ranges and the accuracy of every
call. A refused call throws a `MultipolesError`, and a flagged one logs a warning.
"""
module Multipoles

using Libdl
import Serialization

export Lens, MultipolesError, binary_lens, images, expand, magnify, magnify_extended, centroid, gradient

include("library.jl")
include("generated.jl")
include("status.jl")
include("arrays.jl")
include("series.jl")
include("lens.jl")
include("magnify.jl")
include("map.jl")
include("geometry.jl")

end
