//! What is the same for every source of a call.

use std::ops::RangeInclusive;

use smallvec::SmallVec;

use super::Optics;
use crate::quantity::Tolerance;
use crate::simd::Real;
use crate::source::{Profile, check_rho};
use crate::status::{Error, require};

/// Single precision rounds both ends outward, and a Fortran or IDL literal has no more.
const TOLERANCES: RangeInclusive<f64> = 1e-8_f32 as f64..=Tolerance::LOOSEST as f32 as f64;

/// What is wanted besides the magnification.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Flux,
    Centroid,
    Gradient,
}

/// Lengths are in the reduced frame.
pub struct Request<'a> {
    pub optics: Optics<'a>,
    pub wanted: Wanted,
    pub rho: f64,
    pub profiles: &'a [Profile<'a>],
    pub tolerance: Tolerance,
    /// For each band, what multiplies the terms of order 2 and 4 (method eq. 2.1).
    pub weights: SmallVec<[[f64; 2]; 4]>,
    /// What multiplies the bounds on the remainders after order 0, 2 and 4, in the worst band.
    pub remainder_weights: [f64; 3],
}

impl<'a> Request<'a> {
    #[inline(always)]
    pub fn new(
        optics: Optics<'a>,
        wanted: Wanted,
        given_rho: f64,
        profiles: &'a [Profile<'a>],
        Tolerance { relative, absolute }: Tolerance,
    ) -> Result<Self, Error> {
        require(TOLERANCES.contains(&relative), Error::BadTolerance)?;
        require((0.0..f64::INFINITY).contains(&absolute), Error::BadAbsoluteTolerance)?;
        let tolerance = Tolerance { relative, absolute: absolute * optics.lens.frame.lambda.powi(2) };
        check_rho(given_rho)?;
        let rho = given_rho * optics.lens.frame.source_scale;
        let (area, mut weights, mut brightening) = (rho * rho, SmallVec::new(), 1.0_f64);
        for profile in profiles {
            let factors = profile.factors(6).0;
            weights.push([factors[1] * area, factors[2] * area * area]);
            brightening = brightening.larger(factors[1].larger(factors[2]).larger(factors[3]));
            if profile.dips() {
                brightening = brightening.larger(profile.brightest());
            }
        }
        let remainder_weights = [area, area * area, area * area * area].map(|power| power * brightening);
        Ok(Self { optics, wanted, rho, profiles, tolerance, weights, remainder_weights })
    }
}
