//! The numbers that steer the limb integral and the sum over discs (method, sections 6 and 7).
//! Each is set by the hunt, unless it says otherwise.

// One circle.

/// The error of the trapezoid rule, for each node and in units of the highest harmonics that the values resolve;
/// and in units of the higher ones that the slopes do. Those are negligible unless a feature is narrower than the gaps.
pub const HALFWAY_SAFETY: f64 = 0.03;
pub const SLOPE_SAFETY: f64 = 20.0;
/// The error of a Gauss panel, in units of its last Legendre coefficients. The second is for a table, whose corners
/// take away the rule's doubled degree. They serve the chords too.
pub const TAIL_SAFETY: [f64; 2] = [0.3, 2.0];
/// The most packs that the trapezoid rule gets, before panels take over. Set for speed.
pub const MAX_TRAPEZOID: usize = 16;
/// A jump between two panels, times the gap to the nearest node, bounds the error from a feature in that
/// gap. A caustic's features reach a few gaps further. These serve the sum over discs too.
pub const JUMP_SAFETY: f64 = 6.0;
/// A short rule's gaps are wide and its jumps mostly harmless, so at most this share of a panel counts.
pub const WIDEST_GAP: f64 = 0.12;
/// The widest panel worth trying: as an angle, and in widths of the next piece. A kink just past a
/// piece's end cannot be told from the one at the end, unless the nodes resolve the gap between them.
pub const WIDEST_PANEL: f64 = 3.2;
pub const NEIGHBOUR_RATIO: f64 = 2000.0;
/// A piece narrower than this angle does not matter: to A, which it changes as its width to the power 3/2, and to
/// a derivative, which it changes as the root.
pub const NEGLIGIBLE_ANGLE: [f64; 2] = [1e-7, 1e-11];
/// A near pass of a caustic needs no break of its own within this many of its widths from another.
pub const SHARED_BREAK: f64 = 1.5;
/// Moving a circle changes A by at most this times A, for each radius moved, unless it grazes a fold.
pub const ROUNDING_SLOPE: f64 = 0.5;
/// However little the tolerance leaves, the quadrature may add this share of the rounding error. Set for speed.
pub const ROUNDING_SHARE: f64 = 0.5;
/// Keeps nodes off the axes of symmetric lenses. Any angle that is not round would do.
pub const FIRST_ANGLE: f64 = 0.1 - std::f64::consts::PI;

// The sum over discs.

/// The discs in a panel, and its error in units of the last Legendre coefficients. There are enough that a panel seldom
/// needs splitting, which would throw them away.
pub const DISC_RULE: (usize, f64) = (12, 0.5);
/// The part of the sum's share that goes to the errors of its discs.
pub const DISC_SHARE: f64 = 0.4;
/// The error of method eq. 7.9 for each unit that the intensity varies, over what the limb adds to the series and over
/// its high harmonics.
pub const INNER_SAFETY: [f64; 2] = [0.3, 3.0];
/// Two kinks closer in mu than this share of the accuracy are one. A tiny caustic has many.
pub const MERGED_KINKS: f64 = 0.02;

// Limits on the work. They bound the time, and no error.

/// After this many packs of solves, under a second's worth for a binary, nothing more is refined.
/// After twice as many, even the work in hand is given up.
pub const BUDGET: usize = 200_000;
/// In 32 digits, a sweep of this many roots costs as much as a pack of solves. Measured.
pub const PRECISE_ROOTS_A_PACK: usize = 4;
pub const MAX_PANELS: usize = 400;
