//! A uniform source, by an integral round its limb (method, section 6).
//!
//! Since `mu_0 = dz/dzeta`, Stokes' theorem turns the flux of a uniform disc into an integral of
//! `G = sum parity * z` round its limb. G is continuous across caustics, so no image is ever linked
//! to its neighbour, and every node is an independent solve. A darkened source can be summed from such discs.

mod annuli;
mod breaks;
mod circle;
mod disc;
mod harmonics;
mod mesh;
mod tuning;

pub use annuli::Annuli;
pub use circle::{Circle, Limb, LimbImage};
pub use disc::{Disc, InnerSeries, Interior};
pub use mesh::{End, Estimate, Integral, Mesh, Panel, Standing, Totals};
pub use tuning::{FIRST_ANGLE, NEGLIGIBLE_ANGLE, NEIGHBOUR_RATIO, ROUNDING_SLOPE, TAIL_SAFETY};
