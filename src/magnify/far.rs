//! Sources far from a binary's caustics, as most of a survey's epochs are: a point source from three images.

use super::answer::{Answer, Rows};
use super::series::sum;
use super::tuning::{FAR_REACH, FAR_REMAINDER, FAR_SLOPE};
use super::{Method, Request};
use crate::images::ThreeImages;
use crate::lens::{ReducedLens, Shape};
use crate::quantity::{Images, Quantity, Terms};
use crate::simd::{Cx, Mask, PerSource};

/// The errors are those of method eq. 4.8.
#[inline(always)]
pub fn point_source<T: PerSource, Q: Quantity>(
    request: &Request<Q>,
    lens: &ReducedLens<T>,
    centres: Cx<T>,
    open: u32,
    terms: &mut [Terms<T>],
) -> Option<Answer<T, impl Rows<T, Q>>> {
    if lens.shape != Shape::Binary {
        return None;
    }
    let seeds = ThreeImages::new(lens.binary_field(), centres)?;
    let (nearness, a) = (seeds.nearness, (seeds.faint[0] + seeds.faint[1]) * 2.0 + 1.0);
    let rounding = lens.blur(centres) * (nearness + 1.0) * FAR_SLOPE * a;
    let mut errors = request.errors(lens, centres.lift(Cx::ZERO), 0, rounding);
    for i in 0..2 {
        let remainder = seeds.faint[i] * nearness * (2.0 * FAR_REMAINDER * request.remainder_weights[0]);
        errors = errors + request.errors(lens, seeds.positions[i + 1] - centres, 0, remainder);
    }
    let is_clear = seeds.is_far & (nearness * (request.rho * request.rho)).below(FAR_REACH * FAR_REACH);
    let applies = open & is_clear.bits() & request.share_used(0, errors, a).below(1.0).bits();
    if applies == 0 {
        return None;
    }
    let (roots, converged) = seeds.refine(lens.binary_field(), centres, applies);
    request.quantity.terms::<T, 0>(Images { lens, centres, roots: &roots }, 0, terms);
    Answer::new(Method::Far, applies & converged, errors, a).with_rows(
        #[inline(always)]
        move |band| sum(request.quantity, terms, request.weights[band]),
    )
}
