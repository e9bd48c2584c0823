//! Gravitational microlensing magnifications: the multipole series of Cassan (2017, MNRAS 468,
//! 3993) where it is accurate, and an exact limb integral where it is not.
//!
//! ```
//! use multipoles::{Extras, Lens, Profile, Sources};
//!
//! let lens = Lens::binary(1.7, 0.2)?;
//! let sources = Sources { x: &[0.5], y: &[0.0], rho: 0.01 };
//! let mut a = [0.0];
//! let flag = lens.magnify(sources, &[Profile::linear(0.0)?], 1e-6, &mut a, Extras::default())?;
//! assert!(flag.is_none() && (a[0] / 6.18223286 - 1.0).abs() < 1e-6);
//! # Ok::<(), multipoles::Error>(())
//! ```
//!
//! A call that returns an [`Error`] has written nothing. One that returns a [`Flag`] has finished,
//! but some of its points need attention. The C interface is in `include/multipoles.h`.

// Each module uses only those above it. Comments cite the equations of the paper as "Cassan eq. 27",
// and those of docs/method.md as "method eq. 2.1".
mod status;

mod simd;

mod gauss;

mod source;

mod series;

mod lens;

mod images;

mod geometry;

mod single;

mod quantity;

mod limb;

mod chords;

mod peak;

mod magnify;

mod batch;

mod map;

mod api;

#[allow(unsafe_code)]
mod ffi;

// The hunter's reference runs the limb integral directly, so it is compiled with the crate's own tests.
#[cfg(test)]
#[path = "../tests/hunt/mod.rs"]
mod hunt;

pub use api::{Extras, Lens, Sources};
pub use magnify::EXACT;
pub use map::Map;
pub use num_complex::Complex64;
pub use series::{mu, totals};
pub use source::{Profile, gamma_from_u};
pub use status::{Error, Flag, Flagged};

/// The instruction set in use: "avx512", "avx2", "sse2", "neon" or "scalar".
pub fn simd_level() -> &'static str {
    simd::Level::current().name().to_str().unwrap_or_default()
}
