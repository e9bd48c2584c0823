//! The numbers that steer the chords (method, section 7). Each is set by the hunt, unless it says otherwise. The
//! *accuracy* is the relative error that the flux of a hemisphere may have.

/// A node of the limb is a seed for a tangent that lies within so many gaps of it: in a quick search, and in a
/// thorough one. Set for speed.
pub const SEED_REACH: [f64; 2] = [0.8, 3.2];
/// A piece has no chords if no node of the limb lies in it, but for this share at each end. A node may itself be a
/// tangent.
pub const PIECE_MARGIN: f64 = 0.01;
/// This share of the error allowed is negligible: in the ends of the chords, or as all the light of an image.
pub const FAINT: f64 = 0.01;
/// The ends are never found more coarsely than this. For a large source the iteration wanders before it converges, so
/// rounding decides what error is left, and a result would change with its neighbours by as much.
pub const COARSEST_ENDS: f64 = 1e-6;
/// Newton's method for a tangent takes one more step once its squared residual is under this, and gives up after
/// so many. A tangent that it loses costs time, and no error.
pub const TANGENT_FOUND: (f64, usize) = (1e-9, 10);
/// A piece is joined to the next if it is narrower by this times the root of the accuracy. Set for speed.
pub const SLIVER: f64 = 0.1;
/// If the chords' ends have not converged in so many, they start again from all the complex roots. Set for speed.
pub const FACTOR_SWEEPS: usize = 12;
/// From this accuracy up, a panel has one pack of lines, and otherwise two.
pub const ONE_PACK: f64 = 5e-5;
/// A chord is graded if an end is nearer to the hub than this share of its length. Set for speed.
pub const GRADED_CHORD: f64 = 0.01;
/// The first rule along a chord has so many nodes for each digit of the accuracy. Set for speed.
pub const NODES_A_DIGIT: f64 = 1.38;
/// The error of a panel or a chord, in units of what its slopes show. It is large since a light mass, or a narrow part
/// of an image, may lie between the nodes. A panel takes the second if a tangent lies among its lines.
pub const CHECK_SAFETY: [f64; 2] = [8.0, 32.0];
/// The error of the whole, in units of the difference between the chords' area and the limb's.
pub const AREA_SAFETY: f64 = 2.0;
/// The share of the goal for the sums along the chords.
pub const CHORD_SHARE: f64 = 0.3;
/// The area converges more slowly than the flux, and may take so many more splits to agree. After those, an image must
/// have been lost. Set for speed.
pub const SPARE_SPLITS: usize = 10;
/// A source that is beside the host has thin arcs for its images if its squared radius is under this share of that mass.
/// Set for speed.
pub const THIN_ARCS: f64 = 0.1;
