# Finds the shared library.

# Filled when the package loads, since addresses do not survive precompilation.
const ENTRY = Dict{Symbol,Ptr{Cvoid}}()

function __init__()
    name = Sys.iswindows() ? "multipoles.dll" : Sys.isapple() ? "libmultipoles.0.dylib" : "libmultipoles.so.0"
    # This file is in PREFIX/share/multipoles/julia/src, or in a checkout.
    installed = normpath(@__DIR__, "..", "..", "..", "..", Sys.iswindows() ? "bin" : "lib", name)
    built = normpath(@__DIR__, "..", "..", "..", "target", "release", replace(name, ".0" => ""))
    nearby = isfile(built) ? built : isfile(installed) ? installed : name
    named = get(ENV, "MULTIPOLES_LIBRARY", "")
    library = dlopen(isempty(named) ? nearby : named)
    for entry in NAMES
        ENTRY[entry] = dlsym(library, "multipoles_$entry")
    end
end
