//! The numbers that steer the tracing of caustics, and the search along them (method, section 5).
//! Each is set by the hunt, unless it says otherwise.

/// What a last step or a search's reach is multiplied by, so that rounding leaves no sliver beyond it. Any value a
/// little over 1 would do.
pub const A_LITTLE_MORE: f64 = 1.01;

// Tracing.

/// The largest move of a root in one step, as a share of its distance from the others. Near a change of
/// topology this is half the way to where two roots would meet, so the steps are very uneven.
pub const STRIDE: f64 = 0.125;
/// The largest step in phi, which keeps each arc of a caustic nearly cubic.
pub const LONGEST_ARC: f64 = std::f64::consts::PI / 8.0;
/// Roots that meet head on are stepped across their meeting by this much. Derived: it is a few roundings of phi.
pub const MIN_STEP: f64 = 1e-14;
/// Under this step, two roots are meeting, and rounding may keep a solve from converging.
pub const MEETING_STEP: f64 = 1e-6;
/// The limit on Aberth's squared steps, which Halley's step then finishes, and the most sweeps for it.
pub const TRACE_CONVERGED: (f64, usize) = (1e-4, 300);
/// The same for the zeros of W_2 or W_3, which have no good seeds.
pub const ZEROS_CONVERGED: (f64, usize) = (1e-8, 2000);
/// It bounds the time, and no error.
pub const MAX_STEPS: usize = 50_000;
/// Symmetric lenses have their cusps and their changes of topology at round angles. This is not one.
pub const FIRST_PHI: f64 = 0.012_345;
/// The two ends of a full turn round differently, and a change of sign between them would be lost.
/// Finding one twice does no harm, so the ends overlap by this angle.
pub const OVERLAP: f64 = 1e-5;

// Along one arc.

/// The radius of a disc that holds an arc, over the arc's length. Derived: a half, and a margin.
pub const ARC_RADIUS: f64 = 0.6;
/// The square of a Halley step that can be trusted, in units of the bend of W_2. Derived: its cube is rounding.
pub const TRUSTED_STEP: f64 = 1e-10;
/// The most Halley steps for one point.
pub const MAX_CORRECTIONS: usize = 4;
/// A function may have two zeros where its interpolant falls to this share of its ends, and so is checked there.
pub const DIP: f64 = 0.5;

// Following a moving lens.

/// The configurations that share one traced reference. Set for speed.
pub const BLOCK: usize = 128;
/// The largest move of a root from its reference, as a share of its distance from the others. It is a
/// quarter of [`STRIDE`], so that the arcs stay nearly cubic.
pub const FOLLOWED_STRIDE: f64 = STRIDE / 4.0;
/// An arc moves by at most this times the summed first-order moves of its two ends. Derived: each end moves
/// the disc's middle by half as much, and its radius by as much again; the rest is margin.
pub const FOLLOWED_MARGIN: f64 = 1.5;
/// The bits of a separation at which lone calls share a trace. Set for speed.
pub const SEPARATION_BITS: u32 = 11;

// Round one source.

/// How well cuts and crossings are placed, as a share of the radius.
pub const RESOLUTION: f64 = 1e-7;
/// A ridge widens more slowly past about twice the distance from its critical point to the nearest mass. This factor of
/// method eq. 5.2 says where.
pub const FAR_RIDGE: f64 = 3.0;
/// A ridge's width is judged this share of the outer radius past the nearest that it could meet the limb.
pub const RIDGE_DEPTH: f64 = 0.25;
/// Anything narrower than this angle could slip between the nodes on a circle.
pub const SHARP: f64 = 0.2;
/// A circle grazes a fold that lies beyond this share of its radius.
pub const GRAZING: f64 = 0.7;

// The outlines of images (method, section 12).

/// An image may move by this share of its distance from the next of its parity, and still be known again.
pub const CLEAR_MATCH: f64 = 0.25;
/// The stations on either side of a caustic are this angle apart, or so many blurs if that is more. Derived: the
/// first leaves no gap that a figure shows, and the second keeps them distinct.
pub const CROSSING_GAP: (f64, f64) = (1e-11, 4.0);
/// A limb that is within this share of its radius of touching a caustic is drawn twice that much smaller.
pub const GRAZE: f64 = 1e-7;
/// It bounds the time and the memory.
pub const MAX_STATIONS: usize = 1 << 18;
