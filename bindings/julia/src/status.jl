# What a status becomes.

struct MultipolesError <: Exception
    status::Int32
end

Base.showerror(io::IO, e::MultipolesError) = print(io, "multipoles: ", status_message(e.status))

function check(status::Integer)
    status < 0 && throw(MultipolesError(status))
    status > 0 && @warn status_message(status)
    return nothing
end

demand(valid::Bool, status::Integer=ERROR_BAD_SHAPE) = valid || throw(MultipolesError(status))
checked_order(order::Integer) = demand(0 <= order <= MAX_ORDER, ERROR_BAD_ORDER) && order

version() = unsafe_string(c_version())
simd_level() = unsafe_string(c_simd_level())
status_message(status::Integer) = unsafe_string(c_status_message(status))
