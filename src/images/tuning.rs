//! The numbers that steer the solver (method, section 4). Steps are squared, and in units of the distance to
//! the nearest root or mass.

/// A sweep whose steps are under 1% of the roots' separations leaves them good to a millionth. Derived:
/// Aberth's iteration converges as the cube.
pub const CONVERGED: f64 = 1e-4;
/// For a lone source latency is all, and a second polishing step has less than a sweep. Set for speed.
pub const CONVERGED_ALONE: f64 = 1e-3;
/// A lone root beside a mass passes that test long before it is good enough to tell from a ghost.
/// So a solve that fails its checks first goes on, to this limit and for so many sweeps. Set for speed.
pub const SECOND_TRY: (f64, usize) = (1e-8, 3);
/// Sweeps allowed beyond one for each root. It bounds the time, and no error.
pub const SPARE_SWEEPS: usize = 40;
/// The same two limits in 32 digits.
pub const PRECISE_CONVERGED: f64 = 1e-10;
pub const PRECISE_SWEEPS: usize = 150;

/// Newton's step is under the first at an image, and over the second at a ghost. Between them the solve
/// has failed. Set by the hunt.
pub const IMAGE_STEP: f64 = 1e-6;
pub const GHOST_STEP: f64 = 1e-3;
/// The relative error in mu_0 that a polishing step may leave behind, and the most such steps. Derived:
/// it is far below the tightest tolerance.
pub const POLISHED: f64 = 1e-12;
pub const MAX_POLISHING: usize = 4;
/// The error that is still accepted after the last of those steps. Derived in the same way.
pub const HARMLESS: f64 = 1e-10;
/// The last step may change mu_0 by this share of itself, before its sign is in question. Set by the hunt.
pub const STEADY: f64 = 0.1;
/// An image with a smaller |mu_0| adds nothing to any sum, and its high W_k overflow. Derived.
pub const FAINTEST: f64 = 1e-26;

/// The roots of one source are a better start for another than fresh seeds, if the two are closer than this
/// share of their distance from the heaviest mass: for a binary, and for other lenses. Set for speed.
pub const WARM_BINARY: f64 = 0.01;
pub const WARM_GENERAL: f64 = 0.25;
/// The most packs of a circle whose roots are kept, for the next circle to start from. Set for speed.
pub const MAX_STARTS: usize = 32;
/// A root is carried on along a track by at most so many times its move over the last pack, and only if the
/// square of that move was under this. Set for speed.
pub const FARTHEST_AHEAD: f64 = 3.0;
pub const SMOOTH_STRIDE: f64 = 0.1;
/// That is tried only while the squared length of the last pack, over its distance from the heaviest mass, is between
/// these. A shorter pack needs no help, and a longer one is probably no track. Set for speed.
pub const USEFUL_STRIDES: (f64, f64) = (2e-5, 0.1);

/// A source is far from the caustics while both sides of method eq. 4.6 are under this. Set by the hunt.
pub const SLIGHT: f64 = 0.1;
/// Newton's steps for its images. Derived: each squares an error that starts at about that.
pub const FAR_STEPS: usize = 6;
/// They leave this share of the relative tolerance, which no fitter feels. Set for speed.
pub const FAR_POLISHED: f64 = 1e-5;
