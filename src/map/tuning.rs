//! The numbers that steer a map (method, section 14). Lengths are in the reduced frame.

/// A tile has this many nodes along each side, which must be even. Set for speed.
pub const SIDE: usize = 6;
/// A cell gets a tile, or is split, once so many sources have fallen in it. It is about what a tile costs.
pub const VISITS: u32 = 40;
/// Past so many, only one in so many of a run of sources counts. A dense track may never come back, and must then pay for
/// the tiles that fail too. Set for speed.
pub const LONG_RUN: (usize, usize) = (8, 4);
/// The tolerance of the nodes, and what the estimate of a tile's error may use, as shares of the map's. Derived:
/// interpolation multiplies the errors of the nodes by two along each axis at worst, and they are mostly far under their own.
pub const NODE_SHARE: f64 = 0.1;
pub const TILE_SHARE: f64 = 0.8;
/// A tile's error, in units of its coefficients of the highest degree along an axis, of the mixed ones beyond those, and of
/// its largest residual at the checks (method eq. 14.2). Set by the hunt.
pub const TAIL_SAFETY: f64 = 2.0;
pub const MIXED_SAFETY: f64 = 8.0;
pub const CHECK_SAFETY: f64 = 6.0;
/// A tile is checked at its point nearest to a cusp if that is within so many radii. Set by the hunt.
pub const CUSP_REACH: f64 = 1.2;
/// Two checks are one if they are this close, in half widths. Set for speed.
pub const SAME_CHECK: f64 = 1e-3;
/// A tile's half width is at most the first of these times the gap between the caustics and the limb of its central
/// source, or else the second times the radius. So no caustic hides between its nodes. Set by the hunt.
pub const WIDEST: [f64; 2] = [0.5, 0.5];
/// No cell is split whose half width is under this share of the radius. Set for speed.
pub const NARROWEST: f64 = 1e-3;
/// Rounding moves a tile's nodes by under this share of the tolerance times its half width. Derived: A changes across a
/// tile by no more than a few times itself.
pub const NODE_ROUNDING: f64 = 0.01;

// Limits on the memory. They bound no error.

/// Powers of two. The crate's own tests have less room, so that they can fill a map quickly.
pub const MAX_TILES: usize = if cfg!(test) { 1 << 8 } else { 1 << 16 };
pub const MAX_CELLS: usize = 8 * MAX_TILES;
/// The sources of a call that are counted before any cell is decided on.
pub const CHUNK: usize = 4096;
