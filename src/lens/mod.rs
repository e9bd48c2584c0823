//! Masses and shear, and the W_k that they make at a point.
//!
//! Everything below the public calls works in a reduced frame: no convergence, a total mass near 1,
//! and the origin on the lightest mass, whose images are the ones that need the digits.

mod field;
mod frame;
mod given;
mod motion;
mod reduced;
mod variation;

pub use field::Field;
pub use frame::Frame;
pub use given::{GivenLens, MAX_MASSES};
pub use motion::Motion;
pub use reduced::{Body, ReducedLens, Shape, off_masses};
pub use variation::Variation;
