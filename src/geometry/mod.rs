//! Critical curves, caustics and cusps, and the J-curves and phi-lines of the paper's appendix.

mod caustics;
mod curves;
mod trace;
mod view;

pub use caustics::Caustics;
pub use curves::{Curves, Point};
pub use view::View;
