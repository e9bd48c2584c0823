//! Critical curves, caustics and cusps, and the J-curves and phi-lines of the paper's appendix.

mod caustics;
mod curves;
mod trace;
mod tuning;
mod view;

pub use caustics::CausticCache;
pub use curves::{Curves, Point};
pub use view::View;
