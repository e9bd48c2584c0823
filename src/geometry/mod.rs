//! Critical curves, caustics and cusps, the J-curves and phi-lines of the paper's appendix, and outlines.

mod bounds;
mod cache;
mod caustics;
mod curves;
mod follow;
mod outlines;
mod trace;
mod tuning;
mod view;

pub use bounds::Window;
pub use cache::CausticCache;
pub use caustics::Caustics;
pub use curves::{Curves, Point, check_step};
pub use follow::{Follower, References};
pub use outlines::Outlines;
pub use tuning::A_LITTLE_MORE;
pub use view::View;
