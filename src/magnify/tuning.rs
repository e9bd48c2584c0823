//! The numbers that decide between the series and the limb integral (method, section 3).

use crate::simd::Real;

/// The error after order 0, 2 and 4 is at most this times `sum |mu_0| x^(order+2)`, where `x` is the
/// radius over an image's distance from a caustic. Beside a fold the next term has 0.094, 0.034 and
/// 0.018. Set by the hunt, in which the flank of a cusp needs most of the rest.
pub const REMAINDER: [f64; 3] = [0.45, 0.4, 0.4];

/// The next term starts to fade in when an order uses this share of the tolerance. Set for speed.
pub const FADE_FROM: f64 = 0.6;

/// The share of each of mu_0, mu_2 and mu_4 in the extrapolated bound on the term of order 6. One may
/// vanish, but not all three. Set by the hunt.
pub const EXTRAPOLATION: [f64; 3] = [0.004, 0.6 / 2.0, 3.0 / 24.0];

/// A planet is weak for an image while the shear that it adds, times the image's stretch squared, is under the
/// first of these; and while the source's radius, so stretched, is under the second times the distance
/// between them. Its share of the term of order 6 is then under the third times that of method eq. 3.4. Set by
/// the hunt.
pub const WEAK_SHEAR: f64 = 0.05;
pub const WEAK_REACH: f64 = 0.55;
pub const WEAK_REMAINDER: f64 = 8.0;
/// A root belongs to such a planet if it is closer to it than this share of the distance to the image,
/// of that to any other mass, and of its own Einstein radius. A ghost of the other masses may pass by too, but
/// the planet keeps it farther off than that. Set by the hunt.
pub const BESIDE: f64 = 0.3;

/// Under this |mu_0|, an image moves with the ghost beside it. Set by the hunt.
pub const FAINT_IMAGE: f64 = 0.1;

/// The series is tried only while the radius is under this share of the distance to a caustic: as the
/// roots estimate it, or as the traced caustic shows it. Both bound the terms after the first that is
/// left out. Set by the hunt.
pub const ESTIMATED_REACH: f64 = 0.5;
pub const MEASURED_REACH: f64 = 0.75;

/// Within this many blurs of a fold, a solve may put the source on the wrong side of it. So a smaller source's limb
/// means nothing. Set by the hunt.
pub const FOLD_MARGIN: f64 = 32.0;

/// The radius, widened by what rounding may do to the centre.
#[inline(always)]
pub fn outer_radius<T: Real>(rho: f64, blur: T) -> T {
    blur * FOLD_MARGIN + rho
}

/// A caustic within this share of the radius is so far from the limb that only the sum over discs
/// needs to see it. Set by the hunt.
pub const DEEP_INSIDE: f64 = 0.75;

// Far from the caustics (method eq. 4.8).

/// The point source's error, in units of (A - 1) times the square of the radius over the distance to a caustic;
/// and the most that this ratio may be. Derived: a lone mass needs 2. The rest is set by the hunt.
pub const FAR_REMAINDER: f64 = 6.0;
pub const FAR_REACH: f64 = 0.2;
/// Rounding changes A by at most this many blurs times 1 + the nearness. Derived: that exceeds its slope.
pub const FAR_SLOPE: f64 = 4.0;

// One mass (method, section 10).

/// The hexadecapole's relative error is under this times (rho/u)^6, while rho/u is under `ESTIMATED_REACH`.
/// Derived: the next term has at most 0.025 in A and 0.044 in the centroid, and those after it add a third.
pub const SINGLE_REMAINDER: f64 = 0.08;
/// The precision of the elliptic integrals, over the tolerance to the power 3/2. Derived: out to the series'
/// reach, they cancel by about the tolerance's inverse cube root.
pub const SINGLE_PRECISION: f64 = 0.1;
/// They converge further beside a source that needs more steps. Under this precision, that changes too little to feel.
pub const SINGLE_COARSEST: f64 = 4e-6;
/// The share of the tolerance for a sum over discs, whose error is a share of the uniform magnification. Derived:
/// darkening may halve that, and a little is left for rounding.
pub const SINGLE_RULE_SHARE: f64 = 0.45;
/// Rounding changes A by at most this many blurs over the larger of u and rho. Derived: the slope at the limb
/// has a logarithm of that ratio.
pub const SINGLE_ROUNDING: f64 = 8.0;
/// If both u and rho are under this, their fourth powers underflow. The source is then flagged as singular.
pub const SMALLEST_LENGTH: f64 = 1e-35;

// A darkened source.

/// The shares of the tolerance for its limb and for its inside. They leave a tenth spare.
pub const LIMB_SHARE: f64 = 0.2;
pub const INTERIOR_SHARE: f64 = 0.7;
/// Those are shares of a uniform source's, which may be far brighter than a band. They then shrink to each of these.
pub const TIGHTENINGS: [f64; 2] = [0.3, 0.02];
