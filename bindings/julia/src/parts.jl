# Julia hears Ctrl-C only between calls to the library, so a call that could be long is made in parts.

# The library starts afresh after so many sources, so parts of that size give the bits of one call.
const RUN = 512
# The sources of a part, for a binary: about a second's work, were they all darkened and on caustics.
const BINARY_PART = 64 * RUN

moves(lens::Lens) = !isempty(lens.recipe) && lens.recipe[1] in (c_lens_new_moving, c_lens_new_binary_moving)

function mass_count(lens::Lens)::Int
    constructor = isempty(lens.recipe) ? nothing : lens.recipe[1]
    return constructor === c_lens_new ? lens.recipe[2] : constructor === c_lens_new_moving ? lens.recipe[3] : 2
end

"The time of a solve grows as the fourth power of the number of masses."
function part_size(lens::Lens, threads::Integer)
    sources = div(BINARY_PART * 2^4, mass_count(lens)^4)
    return threads > 1 ? min(threads, Sys.CPU_THREADS) * RUN * cld(sources, RUN) :
           sources < RUN ? sources : RUN * div(sources, RUN)
end

"The lens that some of the sources see."
function part(lens::Lens, range::UnitRange{Int})::Lens
    moves(lens) || return lens
    constructor, given = lens.recipe[1], lens.recipe[3:end]
    constructor === c_lens_new_binary_moving && return moving_binary_lens(given[1][range], given[2])
    return make(constructor, length(range), given[1], given[2], given[3][:, range], given[4:end]...)
end

"The elements that belong to a range of sources, in an array that has `each` for every source."
share(values::Array, range::UnitRange{Int}, each::Integer=1) = view(values, each*(first(range)-1)+1:each*last(range))
share(::Nothing, ::UnitRange{Int}, ::Integer=1) = C_NULL

"Runs `call(lens, range)` over `n` sources, and acts on the gravest status."
function in_parts(call::F, lens::Lens, n::Int; threads::Integer=1) where {F}
    step, gravest = Int(part_size(lens, threads)), Int32(OK)
    # The library refuses a moving lens that has not one configuration for each source.
    (n <= step || moves(lens) && lens.recipe[2] != n) && return check(call(lens, 1:n))
    for start in 1:step:n
        range = start:min(start + step - 1, n)
        own = part(lens, range)
        status = call(own, range)
        own === lens || free(own)
        status < 0 && check(status)
        gravest = max(gravest, status)
    end
    return check(gravest)
end
