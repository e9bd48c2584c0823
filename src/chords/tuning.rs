//! The numbers that steer the chords (method, section 7). Each is set by the hunt, unless it says otherwise. The
//! *accuracy* is the relative error that the flux of a hemisphere may have.

/// A node of the limb is a seed for a tangent that lies within this many gaps of it. Set for speed.
pub const SEED_REACH: f64 = 0.8;
/// This share of the error allowed is negligible: in the ends of the chords, or as all the light of an image.
pub const FAINT: f64 = 0.01;
/// Newton's method for a tangent takes one more step once its squared residual is under this, and gives up after
/// so many. A tangent that it loses costs time, and no error.
pub const TANGENT_FOUND: (f64, usize) = (1e-9, 10);
/// A piece is joined to the next if it is narrower by this times the root of the accuracy. Set for speed.
pub const SLIVER: f64 = 0.1;
/// The sweeps that the ends of the chords may take. It bounds the time, and no error.
pub const MAX_SWEEPS: usize = 60;
/// From this accuracy up, a panel has one pack of lines, and otherwise two.
pub const ONE_PACK: f64 = 5e-5;
/// The error of a panel, or of a chord, in units of what its slopes show; and that of the whole, in units of the areas' difference.
pub const CHECK_SAFETY: f64 = 2.0;
/// A light mass or a neck may hide between two nodes or lines, and show only its wings. A lost tangent takes the
/// square of this.
pub const HIDDEN: f64 = 4.0;
/// The error of a panel in units of its last Legendre coefficients, where the slopes do not speak for the integrand.
pub const TAIL_SAFETY: f64 = 0.3;
/// The same for a table or a gradient, whose roughness forfeits the doubled degree of a Gauss rule.
pub const ROUGH_SAFETY: f64 = 2.0;
/// The share of the goal for the sums along the chords.
pub const CHORD_SHARE: f64 = 0.3;
/// The area is rougher than the flux, and may take so many more splits to agree. After those, an image must have been
/// lost. Set for speed.
pub const SPARE_SPLITS: usize = 10;
