//! Critical curves, caustics and cusps, and the J-curves and phi-lines of the paper's appendix.

mod bounds;
mod caustics;
mod covered;
mod curves;
mod follow;
mod trace;
mod tuning;
mod view;

pub use bounds::Window;
pub use caustics::CausticCache;
pub use covered::Covered;
pub use curves::{Curves, Point};
pub use follow::{Follower, References};
pub use view::View;
