# What a status becomes.

"""
    MultipolesError

The library has refused a call. The field `status` is one of the `Multipoles.ERROR_` constants, and `message` says why.
"""
struct MultipolesError <: Exception
    status::Int32
    message::String
end

# The library names the cause only until its next refusal on this thread.
MultipolesError(status::Integer) = MultipolesError(status, status_message(status))

Base.showerror(io::IO, e::MultipolesError) = print(io, "multipoles: ", e.message)

const FLAG_NAMES = Dict(getfield(@__MODULE__, name) => name
                        for name in (:FLAG_INEXACT, :FLAG_SINGULAR, :FLAG_UNSOLVED, :FLAG_BAD_POINT))

@noinline function warn(flag::Integer)
    name = get(FLAG_NAMES, flag, :FLAG)
    advice = "This is said once. The `outcome` of magnify_extended shows each flagged source."
    @warn "multipoles: $name ($flag): $(status_message(flag)). $advice" _id = name maxlog = 1
end

function check(status::Integer)
    status < 0 && throw(MultipolesError(status))
    status > 0 && warn(status)
    return nothing
end

demand(valid::Bool, status::Integer=ERROR_BAD_SHAPE) = valid || throw(MultipolesError(status))
checked_order(order::Integer) = demand(0 <= order <= MAX_ORDER, ERROR_BAD_ORDER) && order

"The library's version."
version() = unsafe_string(c_version())

"The instruction set in use."
simd_level() = unsafe_string(c_simd_level())

"What a status, or a negative outcome, means."
status_message(status::Integer) = unsafe_string(c_status_message(status))
