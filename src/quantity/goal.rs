//! The error in A that a source aims at (method eq. 3.6).
//!
//! A method's error jumps where another takes over, or its nodes change. So it must stay well under what any planet does
//! to A, or a fitter's differences in that planet's parameters are noise. Only the tolerance decides what is flagged.

use super::Tolerance;
use crate::lens::ReducedLens;
use crate::simd::{C64, Real};

/// A method's error stays under this share of a planet's effect, but need never be under the second number.
/// Set on random tracks, whose differences in s and q they keep within a few percent.
const PLANET_SHARE: f64 = 0.03;
const FINEST_FOR_PLANETS: f64 = 1e-6;
/// A bound whose error is seldom a tenth of it may be this many times that. Set in the same way.
const BOUND_SLACK: f64 = 10.0;

/// The caller's tolerance, tightened where that would hide a planet.
#[derive(Clone, Copy)]
pub struct Goal {
    tolerance: Tolerance,
    /// The relative error that would hide one.
    planet_accuracy: f64,
}

impl Goal {
    /// For a source that is at this `distance` from the caustics of each mass.
    #[inline(always)]
    pub fn new(tolerance: Tolerance, lens: &ReducedLens, rho: f64, distance: impl Fn(usize) -> f64) -> Self {
        let (bodies, mut least_effect) = (lens.field().bodies, f64::INFINITY);
        for l in (0..bodies.len() - 1).filter(|&l| bodies[l].mass > FINEST_FOR_PLANETS * rho * rho) {
            least_effect = least_effect.smaller(bodies[l].mass / (rho * rho.larger(distance(l))));
        }
        Self { tolerance, planet_accuracy: (PLANET_SHARE * least_effect).larger(FINEST_FOR_PLANETS) }
    }

    /// For a source at `centre`, of whose A `rounding` hides this share anyway.
    pub fn at(tolerance: Tolerance, lens: &ReducedLens, centre: C64, rho: f64, rounding: f64) -> Self {
        // A planet adds at most twice its mass to a source's area, which is little beside a bright host's share.
        let (field, host) = (lens.field(), lens.field().host());
        let least = 0.5 * rho * (host.mass / (centre - host.position).norm().max(rho * rho)).sqrt();
        let goal = Self::new(tolerance, lens, rho, |l| (field.behind(l) - centre).abs().max(least));
        Self { planet_accuracy: goal.planet_accuracy.max(rounding), ..goal }
    }

    /// The tolerance alone.
    #[inline(always)]
    pub fn without_planets(tolerance: Tolerance) -> Self {
        Self { tolerance, planet_accuracy: f64::INFINITY }
    }

    /// For a bound that is far above its error.
    pub fn with_slack(self) -> Self {
        Self { planet_accuracy: BOUND_SLACK * self.planet_accuracy, ..self }
    }

    /// The error that a magnification may have.
    #[inline(always)]
    pub fn of<T: Real>(self, a: T) -> T {
        self.tolerance.of(a).smaller(a * self.planet_accuracy)
    }

    /// The same as a share of it. That is least for the brightest source, so `a` may be an upper bound.
    pub fn relative(self, a: f64) -> f64 {
        self.tolerance.at(a).min(self.planet_accuracy)
    }

    pub fn hides_a_planet(self, error: f64, a: f64) -> bool {
        !(error < self.planet_accuracy * a)
    }
}
