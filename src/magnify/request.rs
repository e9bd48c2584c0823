//! What is the same for every source of a call.

use std::ops::RangeInclusive;

use smallvec::SmallVec;

use super::Optics;
use super::tuning::FAR_REACH;
use crate::lens::{ReducedLens, Shape};
use crate::quantity::{Errors, Goal, Quantity, Tolerance};
use crate::simd::{Cx, Real};
use crate::source::{Profile, check_rho};
use crate::status::{Error, require};

/// Single precision rounds both ends outward, and a Fortran or IDL literal has no more.
const TOLERANCES: RangeInclusive<f64> = 1e-8_f32 as f64..=Tolerance::LOOSEST as f32 as f64;

/// Lengths are in the reduced frame.
pub struct Request<'a, Q> {
    pub optics: Optics<'a>,
    pub quantity: &'a Q,
    /// Whether the lens is one mass, whose closed forms give all that is wanted.
    pub has_closed_form: bool,
    pub rho: f64,
    pub profiles: &'a [Profile<'a>],
    pub tolerance: Tolerance,
    /// That of the nearest source which could count as far from the caustics.
    far_goal: Goal,
    /// For each band, what multiplies the terms of order 2 and 4 (method eq. 2.1).
    pub weights: SmallVec<[[f64; 2]; 4]>,
    /// What multiplies the bounds on the remainders after order 0, 2 and 4, in the worst band.
    pub remainder_weights: [f64; 3],
}

impl<'a, Q: Quantity> Request<'a, Q> {
    #[inline(always)]
    pub fn new(
        optics: Optics<'a>,
        quantity: &'a Q,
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
        let has_closed_form = optics.lens.shape == Shape::Single;
        let far_goal = Goal::new(tolerance, optics.lens, rho, |_| rho * FAR_REACH.recip());
        Ok(Self {
            optics,
            quantity,
            has_closed_form,
            rho,
            profiles,
            tolerance,
            far_goal,
            weights,
            remainder_weights,
        })
    }

    /// The share of what A may have that these errors of the series to this `order` use, if A is about `a`. Where they
    /// would hide a planet, the lower orders give way to the hexadecapole, whose bound is far above its error.
    #[inline(always)]
    pub fn share_used<T: Real>(&self, order: usize, errors: Errors<T>, a: T) -> T {
        errors.flux * if order < 4 { self.far_goal.of(a) } else { self.tolerance.of(a) }.recip()
    }

    /// The errors that come with this one in the `flux` of an image. See [`Quantity::sensitivity`].
    #[inline(always)]
    pub fn errors<T: Real>(&self, lens: &ReducedLens<T>, offset: Cx<T>, order: usize, flux: T) -> Errors<T> {
        Errors { flux, extra: flux * self.quantity.sensitivity(lens, offset, order) }
    }
}
