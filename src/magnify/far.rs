//! Sources far from a binary's caustics, as most of a survey's epochs are: a point source from three images.

use super::lone::Light;
use super::tuning::{FAR_REACH, FAR_REMAINDER, FAR_SLOPE};
use super::{Pack, Request, Wanted};
use crate::images::{Image, ThreeImages};
use crate::lens::{ReducedLens, Shape};
use crate::quantity::Arrays;
use crate::simd::{C64, Cx, Lanes, Mask, Real};

/// A pack that is all far.
pub struct Far<V> {
    pub images: [Image<V>; 3],
    /// The point source's relative error.
    pub error: V,
}

impl<V: Lanes> Far<V> {
    #[inline(always)]
    pub fn new(request: &Request, lens: &ReducedLens<V>, pack: &Pack<V>) -> Option<Self> {
        if lens.shape != Shape::Binary || pack.valid != 0xff {
            return None;
        }
        let (seeds, error) = seeds_and_error(request, lens, pack.positions)?;
        Some(Self { images: seeds.refine(lens.binary_field())?, error })
    }

    #[inline(always)]
    pub fn point_source(&self) -> V {
        self.images[0].mu0.abs() + self.images[1].mu0.abs() + self.images[2].mu0.abs()
    }

    /// Writes the magnification, and the centroid if that is wanted.
    #[inline(always)]
    pub fn write(&self, request: &Request, lens: &ReducedLens<V>, out: &mut Arrays) {
        let a = self.point_source();
        for band in 0..request.profiles.len() {
            out.set_a(band, a * lens.frame.gain);
        }
        if request.wanted == Wanted::Centroid {
            let [major, minor, third] = &self.images;
            let moment = major.z.scale_add(
                major.mu0.abs(),
                minor.z.scale_add(minor.mu0.abs(), third.z.scale(third.mu0.abs())),
            );
            out.set_centroids(lens.frame.image_out(moment.scale(a.recip())));
        }
        self.error.store(out.error);
        out.set_outcomes(a.lift(0.0));
    }
}

/// The same for a lone source, with its images in the lanes.
#[inline(always)]
pub fn lone<V: Lanes>(zero: V, request: &Request, source: C64) -> Option<Light> {
    let lens = request.optics.lens;
    let (seeds, error) = seeds_and_error(request, lens, source)?;
    let images = seeds.refine_on(zero, lens.binary_field())?;
    let brightness = images.mu0.abs().only(zero.mask(0b111));
    let moment = if request.wanted == Wanted::Centroid { images.z.scale(brightness).sum() } else { Cx::ZERO };
    Some(Light { a: brightness.sum(), moment, error, order: 0 })
}

/// `None` unless the point source's relative error is within the tolerance in every lane (method eq. 4.8).
#[inline(always)]
fn seeds_and_error<T: Real>(
    request: &Request,
    lens: &ReducedLens<T>,
    sources: Cx<T>,
) -> Option<(ThreeImages<T>, T)> {
    let seeds = ThreeImages::new(lens.binary_field(), sources)?;
    let ThreeImages { a_less_one, nearness, .. } = seeds;
    let per_a = (a_less_one + 1.0).rough_recip();
    let at_stake = if request.wanted == Wanted::Centroid { seeds.faint_moment() } else { a_less_one };
    let remainder = at_stake * per_a * nearness * FAR_REMAINDER;
    let error = remainder * request.remainder_weights[0] + lens.blur(sources) * (nearness + 1.0) * FAR_SLOPE;
    let is_clear = (nearness * (request.rho * request.rho)).below(FAR_REACH * FAR_REACH);
    (is_clear & error.less(request.tolerance.at_reciprocal(per_a))).all().then_some((seeds, error))
}
