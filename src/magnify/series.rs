//! Cassan's series, from the roots of a source's centre (method, sections 2 and 3).

use std::cell::OnceCell;

use super::answer::{Answer, Rows};
use super::bounds::{Bounds, extrapolated_remainder};
use super::integrator::Inside;
use super::tuning::*;
use super::{Method, Request};
use crate::images::{Solver, failure};
use crate::limb::{Disc, InnerSeries, ROUNDING_SLOPE};
use crate::quantity::{Errors, Images, Quantity, Terms, sum_terms};
use crate::simd::{Cx, Lanes, Mask, Real, kernel};
use crate::status::Flag;

/// The series cut after `ORDER`, under the bound of method eq. 3.2. Derivatives need fewer digits than A, and stop a
/// term sooner.
#[inline(always)]
pub fn to_order<V: Lanes, Q: Quantity, const ORDER: usize>(
    request: &Request<Q>,
    solver: &Solver<V>,
    bounds: &Bounds<V>,
    open: u32,
    terms: &mut [Terms<V>],
) -> Option<Answer<V, impl Rows<V, Q>>> {
    let (mut errors, derivatives) = (bounds.after(request, ORDER), ORDER.saturating_sub(2));
    let (a, sound) = (bounds.point_source, open & bounds.clear & !solver.unsolved);
    let applies =
        sound & request.share_used(ORDER, errors, a).below(if ORDER < 4 { FADE_FROM } else { 1.0 }).bits();
    if applies == 0 {
        return None;
    }
    // The derivatives' missing term goes as the distance to a ridge, to the power -(ORDER + 1). The root is that term, times the
    // radius over the distance (method eq. 9.7).
    if Q::HAS_DERIVATIVES && derivatives < ORDER {
        errors.extra = errors.extra
            + (errors.flux * bounds.after(request, derivatives).flux).sqrt() * (ORDER + 1) as f64;
    }
    find_terms::<V, Q, ORDER>(request.quantity, solver, bounds.centres, derivatives, terms);
    // The last term of A fades in while the order before would still do, so that A does not jump between them.
    if ORDER > 0 {
        let before = bounds.after(request, ORDER - 2);
        let weight = (request.share_used(ORDER - 2, before, a) + -FADE_FROM) * (1.0 - FADE_FROM).recip();
        let (is_fading, last) = (weight.below(1.0), &mut terms[0][ORDER / 2]);
        *last = V::select(is_fading, *last * weight.larger(a.lift(0.0)), *last);
        errors.flux = V::select(is_fading, before.flux, errors.flux);
    }
    Answer::new(Method::Series(ORDER as i32), applies, errors, bounds.point_source).with_rows(
        #[inline(always)]
        move |band| sum(request.quantity, terms, request.weights[band]),
    )
}

#[inline(never)]
fn find_terms<V: Lanes, Q: Quantity, const ORDER: usize>(
    quantity: &Q,
    solver: &Solver<V>,
    centres: Cx<V>,
    derivatives: usize,
    terms: &mut [Terms<V>],
) {
    kernel!(centres.re, {
        let images = Images { lens: &solver.lens, centres, roots: solver.roots() };
        quantity.terms::<V, ORDER>(images, derivatives, terms);
        for term in terms.as_flattened_mut() {
            *term = solver.total(*term);
        }
    })
}

/// The row of a band that has these weights.
#[inline(always)]
pub fn sum<T: Real, Q: Quantity>(quantity: &Q, terms: &[Terms<T>], weights: [f64; 2]) -> Q::Row<T> {
    let mut row = quantity.row(terms[0][0]);
    for i in 0..row.as_ref().len() {
        row.as_mut()[i] = sum_terms(terms[i], weights);
    }
    row
}

/// A pack that has hard sources, once its centres are solved.
pub struct HardPack<'a, V: Lanes, Q: Quantity> {
    pub solver: &'a Solver<V>,
    pub bounds: &'a Bounds<V>,
    /// Found when a source first needs them.
    terms: OnceCell<Q::Row<Terms<V>>>,
    remainder: OnceCell<Errors<V>>,
}

/// All that the series knows of one hard source.
pub struct Hexadecapole<Q: Quantity> {
    terms: Q::Row<Terms<f64>>,
    /// The bound of method eq. 3.3 on the coefficient of r^6, and the errors of rounding.
    remainder: Errors,
    rounding: Errors,
    /// Whether its roots show no caustic near, and whether they were found.
    is_clear: bool,
    is_solved: bool,
}

impl<'a, V: Lanes, Q: Quantity> HardPack<'a, V, Q> {
    pub fn new(solver: &'a Solver<V>, bounds: &'a Bounds<V>) -> Self {
        Self { solver, bounds, terms: OnceCell::new(), remainder: OnceCell::new() }
    }

    pub fn is_clear(&self, lane: usize) -> bool {
        self.bounds.clear >> lane & 1 == 1
    }

    pub fn hexadecapole(&self, request: &Request<Q>, lane: usize) -> Hexadecapole<Q> {
        let Self { solver, bounds, .. } = *self;
        let all = self.terms.get_or_init(|| {
            let mut terms = request.quantity.row([bounds.point_source; 3]);
            find_terms::<V, Q, 4>(request.quantity, solver, bounds.centres, 4, terms.as_mut());
            terms
        });
        let remainder =
            self.remainder.get_or_init(|| extrapolated_remainder(request, solver, bounds.centres));
        let mut terms = request.quantity.row([0.0; 3]);
        for (own, all) in terms.as_mut().iter_mut().zip(all.as_ref()) {
            *own = all.each_ref().map(|term| term.lane(lane));
        }
        let errors = |all: &Errors<V>| Errors { flux: all.flux.lane(lane), extra: all.extra.lane(lane) };
        Hexadecapole {
            terms,
            remainder: errors(remainder),
            rounding: errors(&bounds.rounding),
            is_clear: self.is_clear(lane),
            is_solved: solver.unsolved >> lane & 1 == 0,
        }
    }
}

impl<Q: Quantity> Hexadecapole<Q> {
    fn point_source(&self) -> f64 {
        self.terms.as_ref()[0][0]
    }

    /// Whether the terms after the first that is left out fall away.
    fn converges(&self, disc: &Disc) -> bool {
        let radius = outer_radius(disc.rho, disc.lens.blur(disc.centre));
        self.is_solved
            && (self.is_clear || disc.view.is_some_and(|view| radius <= MEASURED_REACH * view.nearest))
    }

    /// Beyond its reach, the series may be wrong by the whole of A.
    fn errors(&self, request: &Request<Q>, disc: &Disc) -> Errors {
        let errors = self.remainder * request.remainder_weights[2] + self.rounding;
        if self.converges(disc) { errors } else { errors.max(Errors::unknown(self.point_source())) }
    }

    pub fn answer(&self, request: &Request<Q>, disc: &Disc) -> Option<Answer<f64, impl Rows<f64, Q>>> {
        let row = |band| sum(request.quantity, self.terms.as_ref(), request.weights[band]);
        let errors = self.errors(request, disc);
        let applies = !self.converges(disc)
            || !disc.goal.with_slack().hides_a_planet(errors.flux - self.rounding.flux, self.point_source());
        Answer::new(Method::CloserBound, u32::from(self.is_solved && applies), errors, self.point_source())
            .with_rows(row)
    }

    /// Rounding blurs the limb of a tiny source more than it does the series. If so, this is the source's flag.
    pub fn check_limb_is_better(&self, request: &Request<Q>, disc: &Disc) -> Result<(), Flag> {
        let blurs = disc.rho / disc.lens.blur(disc.centre);
        let series_is_better = self.errors(request, disc).flux * blurs < ROUNDING_SLOPE * self.point_source();
        match (series_is_better || blurs < FOLD_MARGIN, self.is_solved) {
            (false, _) => Ok(()),
            (true, false) => Err(failure(disc.lens, disc.centre)),
            (true, true) => Err(Flag::Inexact),
        }
    }

    /// The series, as a way to the inside of a source.
    pub fn inside(&self, disc: &Disc) -> Option<Inside<'_>> {
        // What that leaves out is of a higher order than this bound, and changes faster.
        let sensitivity = 2.0 * self.remainder.extra / self.remainder.flux;
        self.converges(disc)
            .then_some(Inside::Series(InnerSeries { terms: self.terms.as_ref(), sensitivity }))
    }
}
