//! Sources far from every caustic, as most of a survey's epochs are: a point source, with no polynomial.

use smallvec::SmallVec;

use super::answer::{Answer, Rows};
use super::series::sum;
use super::tuning::{FAR_REACH, FAR_REMAINDER, FAR_SLOPE};
use super::{Method, Request};
use crate::images::Root;
use crate::images::far::{self, Outlook};
use crate::lens::{Field, MAX_MASSES, ReducedLens, Shape};
use crate::quantity::{Errors, Images, Quantity, Terms};
use crate::simd::{Cx, Mask, PerSource, fill, kernel};

#[inline(always)]
pub fn point_source<T: PerSource, Q: Quantity>(
    request: &Request<Q>,
    lens: &ReducedLens<T>,
    centres: Cx<T>,
    open: u32,
    terms: &mut [Terms<T>],
) -> Option<Answer<T, impl Rows<T, Q>>> {
    // A binary's loops unroll.
    let (applies, errors, a) = match lens.shape {
        Shape::Binary => {
            let roots = &mut [Root::absent(centres.re.lift(0.0)); 3];
            find_terms::<T, Q, 2>(request, (lens, lens.binary_field()), centres, open, roots, terms)
        }
        _ if request.has_closed_form => None,
        _ => of_any_lens(request, lens, centres, open, terms),
    }?;
    Answer::new(Method::Far, applies, errors, a).with_rows(
        #[inline(always)]
        move |band| sum(request.quantity, terms, request.weights[band]),
    )
}

#[inline(never)]
fn of_any_lens<T: PerSource, Q: Quantity>(
    request: &Request<Q>,
    lens: &ReducedLens<T>,
    centres: Cx<T>,
    open: u32,
    terms: &mut [Terms<T>],
) -> Option<(u32, Errors<T>, T)> {
    kernel!(centres.re, {
        let mut roots = SmallVec::<[Root<T>; MAX_MASSES + 1]>::new();
        fill(&mut roots, Root::absent(centres.re.lift(0.0)), lens.field().bodies.len() + 1);
        find_terms::<T, Q, MAX_MASSES>(request, (lens, lens.field()), centres, open, &mut roots, terms)
    })
}

/// Returns the bits of the sources that have them, the errors of method eq. 4.8, and about what A is.
#[inline(always)]
fn find_terms<T: PerSource, Q: Quantity, const N: usize>(
    request: &Request<Q>,
    (lens, field): (&ReducedLens<T>, Field<T>),
    centres: Cx<T>,
    open: u32,
    roots: &mut [Root<T>],
    terms: &mut [Terms<T>],
) -> Option<(u32, Errors<T>, T)> {
    let (Outlook { is_far, nearness }, zero) = (far::seed(field, centres, roots)?, centres.re.lift(-0.0));
    let (mut a, mut errors) = (zero + 1.0, Errors { flux: zero, extra: zero });
    for seed in &roots[1..] {
        let remainder = seed.mu0 * nearness * (2.0 * FAR_REMAINDER * request.remainder_weights[0]);
        a = seed.mu0 * 2.0 + a;
        errors = errors + request.errors(lens, seed.z - centres, 0, remainder);
    }
    let rounding = lens.blur(centres) * (nearness + 1.0) * FAR_SLOPE * a;
    errors = errors + request.errors(lens, centres.lift(Cx::ZERO), 0, rounding);
    let is_clear = is_far & (nearness * (request.rho * request.rho)).below(FAR_REACH * FAR_REACH);
    let applies = open & is_clear.bits() & request.share_used(0, errors, a).below(1.0).bits();
    if applies == 0 {
        return None;
    }
    let found = far::refine::<T, N>(field, centres, roots, applies, request.tolerance.relative);
    request.quantity.terms::<T, 0>(Images { lens, centres, roots }, 0, terms);
    Some((found, errors, a))
}
