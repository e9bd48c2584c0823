//! The C interface: pointers to slices, and errors to status codes.
//!
//! The doc comments of the exports become `include/multipoles.h`, so they speak to the C reader.
//! Every export trusts its caller in one thing only: that each array is as long as documented.

#![allow(clippy::missing_safety_doc, clippy::too_many_arguments)]

mod boundary;
mod darkening;
mod environment;
mod fortran77;
mod geometry;
mod handle;
mod host;
mod idl;
mod lens;
mod load;
mod magnify;
mod map;
mod python;
mod series;
mod vbm;

#[cfg(test)]
pub(crate) use darkening::profile;

use libc::c_char;

use crate::simd::Level;
use crate::status::message;

/// The status of a call that did all it was asked.
pub const MULTIPOLES_OK: i32 = 0;
/// The outcome of a source that took the exact limb integral.
pub const MULTIPOLES_EXACT: i32 = 100;
/// The highest order of the series.
pub const MULTIPOLES_MAX_ORDER: i32 = 16;
/// The most masses in a lens.
pub const MULTIPOLES_MAX_MASSES: i32 = 16;
/// A capacity that holds the images of any lens.
pub const MULTIPOLES_MAX_IMAGES: i32 = 80;

// cbindgen needs the literals.
const _: () = assert!(
    MULTIPOLES_EXACT == crate::EXACT
        && MULTIPOLES_MAX_ORDER as usize == crate::source::MAX_ORDER
        && MULTIPOLES_MAX_MASSES as usize == crate::lens::MAX_MASSES
        && MULTIPOLES_MAX_IMAGES == 5 * MULTIPOLES_MAX_MASSES
);

/// The library's version, such as "0.4.0". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn multipoles_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// What a status, or a negative outcome, means. The string is static, and never NULL.
///
/// Some statuses have several causes. Ask on the same thread, before its next refusal, to be told which.
#[unsafe(no_mangle)]
pub extern "C" fn multipoles_status_message(status: i32) -> *const c_char {
    message(status).as_ptr()
}

/// The instruction set in use: "avx512", "avx2", "sse2", "neon" or "scalar". The string is static.
///
/// It is the fastest that the processor has, unless the environment variable MULTIPOLES_SIMD names
/// another that it has when the library is first used.
#[unsafe(no_mangle)]
pub extern "C" fn multipoles_simd_level() -> *const c_char {
    let mut name = c"unknown";
    boundary::call(|_| {
        name = Level::current().name();
        Ok(None)
    });
    name.as_ptr()
}
