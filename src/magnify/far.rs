//! Sources far from a binary's caustics, as most of a survey's epochs are: a point source from three images.

use super::tuning::{FAR_REACH, FAR_REMAINDER, FAR_SLOPE};
use super::{Optics, Pack, Request};
use crate::images::ThreeImages;
use crate::lens::{ReducedLens, Shape};
use crate::quantity::Arrays;
use crate::simd::{Cx, Lanes, Mask, Real};

/// Writes a pack if all of it is far, and returns whether it was.
#[inline(always)]
pub fn magnify_pack<V: Lanes>(
    request: &Request,
    lens: &ReducedLens<V>,
    pack: &Pack<V>,
    out: &mut Arrays,
) -> bool {
    if out.extra.is_empty()
        && pack.valid == 0xff
        && let Some((images, error)) = images_and_error(request, lens, pack.positions)
        && let Some(a) = images.point_source(lens.binary_field())
    {
        write(request, a, error, out);
        return true;
    }
    false
}

/// The same for a lone source, before any working memory is set up.
#[inline(always)]
pub fn magnify_lone<V: Lanes>(zero: V, request: &Request, out: &mut Arrays) -> bool {
    let Optics { lens, motion, .. } = request.optics;
    if out.extra.is_empty()
        && motion.is_none()
        && let (source, true) = lens.frame.source_in(Cx::new(out.x[0], out.y[0]))
        && let Some((images, error)) = images_and_error(request, lens, source)
        && let Some(a) = images.point_source_on(zero, lens.binary_field())
    {
        write(request, zero.lift(a), zero.lift(error), out);
        return true;
    }
    false
}

/// `None` unless the point source's relative error is within the tolerance in every lane (method eq. 4.8).
#[inline(always)]
fn images_and_error<T: Real>(
    request: &Request,
    lens: &ReducedLens<T>,
    sources: Cx<T>,
) -> Option<(ThreeImages<T>, T)> {
    if lens.shape != Shape::Binary {
        return None;
    }
    let images = ThreeImages::new(lens.binary_field(), sources)?;
    let ThreeImages { excess, nearness, .. } = images;
    let per_a = (excess + 1.0).rough_recip();
    let remainder = excess * per_a * nearness * FAR_REMAINDER;
    let error = remainder * request.remainder_weights[0] + lens.blur(sources) * (nearness + 1.0) * FAR_SLOPE;
    let is_clear = (nearness * (request.rho * request.rho)).below(FAR_REACH * FAR_REACH);
    (is_clear & error.less(request.tolerance.at_reciprocal(per_a))).all().then_some((images, error))
}

#[inline(always)]
fn write<V: Lanes>(request: &Request, a: V, error: V, out: &mut Arrays) {
    for band in 0..request.profiles.len() {
        out.set_a(band, a * request.optics.lens.frame.gain);
    }
    error.store(out.error);
    out.set_outcomes(a.lift(0.0));
}
