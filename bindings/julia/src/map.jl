# Maps, for grid searches.

"""
    Map(lens, rho; gamma=0.0, tolerance=1e-4)

For many light curves across a still lens: `magnify(map, x, y)` is several times faster than the lens's own. A
result may depend on earlier calls, within the tolerance. Threads that share a map take turns.
"""
mutable struct Map
    handle::Ptr{Cvoid}
    lock::ReentrantLock
    function Map(lens::Lens, rho::Real; gamma::Real=0.0, tolerance::Real=1e-4)
        handle = Ref(C_NULL)
        check(c_map_new(lens, rho, gamma, tolerance, handle))
        return finalizer(free, new(handle[], ReentrantLock()))
    end
end

function free(map::Map)
    c_map_free(map.handle)
    map.handle = C_NULL
    return nothing
end

Base.unsafe_convert(::Type{Ptr{Cvoid}}, map::Map) = map.handle
Base.deepcopy_internal(map::Map, ::IdDict) = map

function magnify(map::Map, x::Reals, y::Reals)
    xs, ys = sources(x, y)
    a = similar(xs)
    check(lock(() -> c_map_magnify(map, length(a), xs, ys, a), map.lock))
    return a
end
