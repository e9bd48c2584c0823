# Finds the shared library, and calls it.

# Filled when the package loads, since addresses do not survive precompilation.
const ENTRY = Dict{Symbol,Ptr{Cvoid}}()

"Where the library may be, in the order of trying."
function places()
    named = get(ENV, "MULTIPOLES_LIBRARY", "")
    isempty(named) || return [named]
    name = Sys.iswindows() ? "multipoles.dll" : Sys.isapple() ? "libmultipoles.0.dylib" : "libmultipoles.so.0"
    under(prefix) = normpath(prefix, Sys.iswindows() ? "bin" : "lib", name)
    # This file may be in a checkout, or in PREFIX/share/multipoles/julia/src.
    built = normpath(@__DIR__, "..", "..", "..", "target", "release", replace(name, ".0" => ""))
    prefixes = [get(ENV, "CONDA_PREFIX", ""), joinpath(homedir(), ".local"), "/usr/local", "/opt/homebrew"]
    return [built; under(joinpath(@__DIR__, "..", "..", "..", "..")); name; under.(filter(!isempty, prefixes))]
end

function open_library()
    for place in places()
        # A file that is there but will not load has its own reason to give.
        library = dlopen(place; throw_error=isfile(place))
        library === nothing || return library
    end
    error("""
        The multipoles shared library was not found. Set the environment variable MULTIPOLES_LIBRARY to its path,
        such as that in a release's archive. Or run `make install` in a checkout of multipoles, with `sudo` or with
        PREFIX=~/.local. Then start Julia again. These were tried:
          $(join(places(), "\n  "))""")
end

function __init__()
    library = open_library()
    for name in NAMES
        entry = dlsym(library, "multipoles_$name"; throw_error=false)
        entry === nothing && error("$(dlpath(library)) is older than this package: it has no multipoles_$name")
        ENTRY[name] = entry
    end
end

"""
`@library name(argument::Type, ...)::Result` calls that function, and lets other threads collect garbage meanwhile.
"""
macro library(signature)
    name, typed = signature.args[1].args[1], signature.args[1].args[2:end]
    result, values, types = signature.args[2], [each.args[1] for each in typed], [each.args[2] for each in typed]
    owners, passed = map(_ -> gensym(), values), map(_ -> gensym(), values)
    # Nothing may be allocated once the collector is free to run, so the arguments are converted before.
    plain = [type isa Expr && type.args[1] === :Ref ? :(Ptr{$(type.args[2])}) : type for type in types]
    call = if VERSION >= v"1.12"
        arguments = [:($value::$type) for (value, type) in zip(passed, plain)]
        :(@ccall gc_safe = true $(Expr(:$, :entry))($(arguments...))::$result)
    else
        quote
            state = ccall(:jl_gc_safe_enter, Int8, ())
            returned = ccall(entry, $result, ($(plain...),), $(passed...))
            ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
            returned
        end
    end
    return esc(quote
        entry = ENTRY[$(QuoteNode(name))]
        $((:($owner = Base.cconvert($type, $value)) for (owner, type, value) in zip(owners, types, values))...)
        GC.@preserve $(owners...) begin
            $((:($value = Base.unsafe_convert($type, $owner)) for (value, type, owner) in zip(passed, types, owners))...)
            $call
        end
    end)
end
