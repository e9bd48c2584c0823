//! The Rust interface to a lens: it checks the arguments, and hands the work down.

mod extras;
mod lens;

pub use extras::Extras;
pub use lens::{Lens, MAX_BANDS, Sources};
