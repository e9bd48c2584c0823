//! The numbers that steer the integral round a host's Einstein ring (method, section 13). The *accuracy* is the
//! relative error that A may have.

/// Beyond this many times its radius plus the central caustic's size, a source's limb is smooth, and the cheaper way.
/// Within so many radii of a caustic that is no larger, the series hardly ever holds. Set for speed.
pub const PEAK_REACH: f64 = 5.0;
/// The most that the planets and the shear may add to |W_2| at any image of the host. Each ray then crosses those images
/// at most once. Set by the hunt.
pub const STRONGEST_TIDE: f64 = 1.0 / 6.0;
/// The host's share of the first term that method eq. 13.3 leaves out, over rho^6. Derived: a uniform source has 0.001.
pub const HOST_REMAINDER: f64 = 0.002;
/// That of the planets and the shear, over rho^2 times a ray's strain. Derived: on the ring it is at most 1.25.
pub const PLANET_REMAINDER: f64 = 2.0;
/// Newton's iterations, for a ray's closest approach and for a tangent, leave this share of the accuracy.
pub const NEWTON_SHARE: f64 = 0.03;
/// The most steps of either, and the most times that a range of angles is divided. They bound the time, and no error.
pub const MAX_STEPS: usize = 5;
/// Derived: it is a little over the fourth root of 4!, which the fourth derivative of a pole has.
pub const POLE_RATE: f64 = 2.3;
/// The error of Hermite's cubic, over the fourth derivative and the fourth power of its range. Derived: twice 1/384,
/// since method eq. 13.2 is only of first order in the planet.
pub const HERMITE_ERROR: f64 = 1.0 / 192.0;
/// The widest piece that may pass a planet's pole, in its distances from that. Where a piece ends at the pole its nodes
/// crowd as the square, and so a panel may be the square of this. Set by the hunt.
pub const POLE_RATIO: f64 = 5.0;
