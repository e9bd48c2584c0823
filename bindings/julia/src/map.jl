# Maps, for grid searches.

"""
    Map(lens, rho; gamma=0.0, tolerance=1e-4)

For many light curves across a still lens: `magnify(map, x, y)` is several times faster than the lens's own. A
result may depend on earlier calls, within the tolerance. Threads that share a map take turns.
"""
mutable struct Map
    # As those of a `Lens`.
    handle::Ptr{Cvoid}
    recipe::Tuple
    lock::ReentrantLock
    function Map(lens::Lens, rho::Real; gamma::Real=0.0, tolerance::Real=1e-4)
        handle = new_handle(c_map_new, lens, rho, gamma, tolerance)
        return finalizer(free, new(handle, (lens.recipe, rho, gamma, tolerance), ReentrantLock()))
    end
end

function free(map::Map)
    c_map_free(map.handle)
    map.handle, map.recipe = C_NULL, ()
    return nothing
end

# Only the thread that has the lock gets here.
function Base.cconvert(::Type{Ptr{Cvoid}}, map::Map)
    if map.handle == C_NULL && !isempty(map.recipe)
        map.handle = new_handle(c_map_new, make(map.recipe[1]...), map.recipe[2:end]...)
        finalizer(free, map)
    end
    return map
end
Base.unsafe_convert(::Type{Ptr{Cvoid}}, map::Map) = map.handle
Base.deepcopy_internal(map::Map, ::IdDict) = map
Base.broadcastable(map::Map) = Ref(map)

Base.show(io::IO, map::Map) =
    print(io, isempty(map.recipe) ? "Map(freed)" : "Map(rho=$(map.recipe[2]), gamma=$(map.recipe[3]), tolerance=$(map.recipe[4]))")

function magnify!(a::AbstractArray, map::Map, x::Coordinates, y::Coordinates)
    xs, ys = sources(x, y)
    demand(size(a) == size(xs))
    a isa Array{Float64} || return copyto!(a, magnify(map, xs, ys))
    check(lock(() -> c_map_magnify(map, length(a), xs, ys, a), map.lock))
    return a
end

function magnify(map::Map, x::Coordinates, y::Coordinates)
    xs, ys = sources(x, y)
    return magnify!(similar(xs), map, xs, ys)
end

magnify(map::Map, x::Real, y::Real) = magnify(map, [x], [y])[1]
