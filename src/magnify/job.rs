//! What is the same for every source of a call, and the way from its results to the caller's.

use std::ops::RangeInclusive;

use smallvec::SmallVec;

use super::Lens;
use super::outputs::Batch;
use crate::limb::{Quantities, RADIAL};
use crate::simd::{C64, Cx, Real};
use crate::source::Profile;
use crate::status::{Error, require};

/// Where the caller's gradient has the derivative in gamma.
pub const GAMMA_SLOT: usize = 3;

/// Single precision rounds both ends outward, and a Fortran or IDL literal has no more.
const TOLERANCES: RangeInclusive<f64> = 1e-8_f32 as f64..=0.1_f32 as f64;

/// Lengths are in the reduced frame.
pub struct Job<'a> {
    pub lens: &'a Lens,
    pub rho: f64,
    given_rho: f64,
    pub profiles: &'a [Profile<'a>],
    pub tolerance: f64,
    pub quantities: Quantities<'a>,
    /// For each band, what multiplies the terms of order 2 and 4.
    pub weights: SmallVec<[[f64; 2]; 4]>,
    /// What multiplies the remainders after order 0, 2 and 4, in the worst band.
    pub remainders: [f64; 3],
    /// For a gradient: the linear law's coefficient, and where dropped masses would grow caustics.
    pub gamma: f64,
    pub dropped: Vec<C64>,
}

impl<'a> Job<'a> {
    #[inline(always)]
    pub fn new(
        lens: &'a Lens,
        given_rho: f64,
        profiles: &'a [Profile<'a>],
        tolerance: f64,
        quantities: Quantities<'a>,
    ) -> Result<Self, Error> {
        require(TOLERANCES.contains(&tolerance), Error::BadTolerance)?;
        let rho = given_rho * lens.model.frame.source_scale;
        let (area, mut weights, mut brightening) = (rho * rho, SmallVec::new(), 1.0_f64);
        for profile in profiles {
            let factors = profile.factors(6).0;
            weights.push([factors[1] * area, factors[2] * area * area]);
            brightening = brightening.larger(factors[1].larger(factors[2]).larger(factors[3]));
        }
        let remainders = [area, area * area, area * area * area].map(|power| power * brightening);
        Ok(Self {
            lens,
            rho,
            given_rho,
            profiles,
            tolerance,
            quantities,
            weights,
            remainders,
            gamma: 0.0,
            dropped: Vec::new(),
        })
    }

    /// The orders of the value's terms and of its variations'. A gradient needs fewer digits than
    /// the value, but at least the quadrupole, since a point source has no rho or gamma.
    #[inline(always)]
    pub fn orders(&self, order: usize, nearness: f64) -> (usize, usize) {
        let Quantities::Gradient(_) = self.quantities else { return (order, 0) };
        let (square, allowed) =
            (nearness * self.rho * self.rho, 0.4 * Quantities::gradient_tolerance(self.tolerance));
        let enough = if square < allowed {
            0
        } else if square * square < allowed {
            2
        } else {
            4
        };
        (order.max(2), order.min(enough))
    }

    #[inline(always)]
    pub fn centroid<T: Real>(&self, centre: Cx<T>, a: T, moment: Cx<T>) -> Cx<T> {
        self.lens.model.frame.image_out(moment.scale_add(a.recip(), centre))
    }

    /// Where quantity `i` goes in the caller's gradient, and what converts it.
    #[inline(always)]
    pub fn derivative(&self, i: usize) -> (usize, f64) {
        let frame = &self.lens.model.frame;
        match i {
            ..RADIAL => (i - 1, frame.gain * frame.source_scale),
            RADIAL => (i - 1, if self.given_rho > 1e-150 { frame.gain / self.given_rho } else { 0.0 }),
            _ => (i, frame.gain),
        }
    }

    /// The derivatives in gamma of the linear law's weights.
    #[inline(always)]
    pub fn darkening_slopes(&self) -> [f64; 2] {
        let (dark, area) = (Profile::HEMISPHERE.factors(4).0, self.rho * self.rho);
        [(dark[1] - 1.0) * area, (dark[2] - 1.0) * area * area]
    }

    #[inline(always)]
    pub fn complete_gradient(&self, pack: &mut Batch, lane: usize) {
        let (source, size) = (Cx::new(pack.x[lane], pack.y[lane]), self.lens.gradient_size());
        self.lens.model.complete_gradient(
            pack.a[lane],
            source,
            self.given_rho,
            &mut pack.more[lane * size..][..size],
        );
    }
}
