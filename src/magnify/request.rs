//! What is the same for every source of a call.

use std::ops::RangeInclusive;

use smallvec::SmallVec;

use super::Optics;
use super::tuning::{FAR_REACH, FINEST_FOR_PLANETS, PLANET_SHARE};
use crate::lens::{ReducedLens, Shape};
use crate::limb::Disc;
use crate::quantity::{Errors, Quantity, Tolerance};
use crate::simd::{Cx, Real};
use crate::source::{Bands, Profile, check_rho};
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
    /// The [`planet_accuracy`] of the nearest source that could count as far from them.
    planet_accuracy: f64,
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
        let (has_closed_form, planet_accuracy) = (
            optics.lens.shape == Shape::Single,
            planet_accuracy(optics.lens, rho, |_| rho * FAR_REACH.recip()),
        );
        Ok(Self {
            optics,
            quantity,
            has_closed_form,
            rho,
            profiles,
            tolerance,
            planet_accuracy,
            weights,
            remainder_weights,
        })
    }

    /// The errors that a row may have, where its A may have `flux`.
    #[inline(always)]
    pub fn allowed<T: Real>(&self, lens: &ReducedLens<T>, row: &[T], flux: T) -> Errors<T> {
        Errors { flux, extra: self.quantity.allowance(lens, self.rho, row, flux) }
    }

    /// The least relative error that a source can be allowed. None is much brighter than one that is centred on the whole
    /// mass, where `rho` is in the Einstein radii of that.
    #[inline(always)]
    pub fn tightest(&self, bands: Bands, rho: f64) -> f64 {
        self.tolerance.at(bands.brightest() * (1.0 + 2.0 / rho))
    }

    /// What an integral refines its row towards.
    pub fn goal(&self, disc: &Disc, row: &[f64]) -> Errors {
        self.allowed(disc.lens, row, self.tolerance.of(row[0].abs()).min(disc.planet_accuracy * row[0].abs()))
    }

    /// The share of what A may have that these errors of the series to this `order` use, if A is about `a`. Under a
    /// planet's accuracy the lower orders give way to the hexadecapole, whose bound is far above its error.
    #[inline(always)]
    pub fn share_used<T: Real>(&self, order: usize, errors: Errors<T>, a: T) -> T {
        let allowed = self.tolerance.of(a);
        errors.flux * if order < 4 { allowed.smaller(a * self.planet_accuracy) } else { allowed }.recip()
    }

    /// The errors that come with this one in the `flux` of an image. See [`Quantity::sensitivity`].
    #[inline(always)]
    pub fn errors<T: Real>(&self, lens: &ReducedLens<T>, offset: Cx<T>, order: usize, flux: T) -> Errors<T> {
        Errors { flux, extra: flux * self.quantity.sensitivity(lens, offset, order) }
    }
}

/// A method's error jumps where another takes over, or its nodes change. So it must stay well under what any planet
/// does to A, or a fitter's differences in that planet's parameters are noise. This is the relative error that allows,
/// given the `distance` of the source from each mass's caustics (method eq. 3.6).
#[inline(always)]
pub fn planet_accuracy(lens: &ReducedLens, rho: f64, distance: impl Fn(usize) -> f64) -> f64 {
    let (bodies, mut least_effect) = (lens.field().bodies, f64::INFINITY);
    for l in (0..bodies.len() - 1).filter(|&l| bodies[l].mass > FINEST_FOR_PLANETS * rho * rho) {
        least_effect = least_effect.smaller(bodies[l].mass / (rho * rho.larger(distance(l))));
    }
    (PLANET_SHARE * least_effect).larger(FINEST_FOR_PLANETS)
}
