//! The Rust interface to a lens: it checks the arguments, and hands the work down.

mod extras;
mod lens;
mod magnify;

pub use extras::Extras;
pub use lens::Lens;
pub use magnify::{MAX_BANDS, Sources, magnify_one};
