//! What one solve tells of the series' error, for a pack of sources.

use super::Request;
use super::tuning::*;
use crate::images::{Root, Solver, each_visible, nearness};
use crate::lens::Shape;
use crate::quantity::{Errors, Quantity, point_source};
use crate::series::Rotated;
use crate::simd::{Cx, Lanes, Mask, kernel};

/// Unlike the terms themselves, these cannot vanish by chance.
pub struct Bounds<V> {
    pub centres: Cx<V>,
    pub point_source: V,
    /// The errors after order 0, 2 and 4, as coefficients of r^2, r^4 and r^6 (method eq. 3.2).
    remainders: [Errors<V>; 3],
    /// What rounding the source's position does.
    pub rounding: Errors<V>,
    /// The bits of the sources whose roots show that no caustic is near.
    pub clear: u32,
}

impl<V: Lanes> Bounds<V> {
    #[inline(always)]
    pub fn new<Q: Quantity>(
        request: &Request<Q>,
        solver: &Solver<V>,
        centres: Cx<V>,
        on_a_peak: u32,
    ) -> Self {
        let (lens, zero) = (&solver.lens, centres.re.lift(0.0));
        let (mut sums, mut nearest) = ([Errors { flux: zero, extra: zero }; 3], zero);
        for root in solver.roots() {
            let nearness = match lens.shape {
                Shape::Binary => nearness(lens.binary_field(), root),
                _ => nearness(lens.field(), root),
            };
            nearest = nearest.larger(nearness);
            let (mut term, offset) = (root.mu0.abs(), (root.z - centres).only(root.is_image()));
            for n in 0..3 {
                term = term * nearness;
                sums[n] = sums[n] + request.errors(lens, offset, 2 * n, term);
            }
        }
        let (point_source, blur) = (solver.total(point_source(solver.roots())), lens.blur(centres));
        let [first, second, third] = [total(solver, sums[0]), total(solver, sums[1]), total(solver, sums[2])];
        // Beside a fold A goes as the inverse root of the distance, so its slope is under A over that distance.
        let slope = (first.flux * point_source).sqrt();
        let radius = outer_radius(request.rho, blur);
        let is_clear = (solver.peak(nearest) * radius * radius).below(ESTIMATED_REACH * ESTIMATED_REACH);
        Self {
            centres,
            point_source,
            remainders: [first * REMAINDER[0], second * REMAINDER[1], third * REMAINDER[2]],
            rounding: request.errors(lens, centres.lift(Cx::ZERO), 0, slope * blur),
            // Where doubles could not part the roots, they cannot judge the ghosts either.
            clear: is_clear.bits() & !solver.needed_32_digits & !on_a_peak,
        }
    }

    /// The errors of the series, cut after this order.
    #[inline(always)]
    pub fn after<Q>(&self, request: &Request<Q>, order: usize) -> Errors<V> {
        self.remainders[order / 2] * request.remainder_weights[order / 2] + self.rounding
    }
}

#[inline(always)]
fn total<V: Lanes>(solver: &Solver<V>, sums: Errors<V>) -> Errors<V> {
    Errors { flux: solver.total(sums.flux), extra: solver.total(sums.extra) }
}

/// A bound on the coefficient of r^6 that extrapolates the terms themselves (method eq. 3.3). It
/// costs a hexadecapole, and is about ten times smaller than [`Bounds::remainders`].
#[inline(never)]
pub fn extrapolated_remainder<V: Lanes, Q: Quantity>(
    request: &Request<Q>,
    solver: &Solver<V>,
    centres: Cx<V>,
) -> Errors<V> {
    kernel!(centres.re, {
        let (field, zero) = (solver.lens.field(), centres.re.lift(0.0));
        let mut sum = Errors { flux: zero, extra: zero };
        each_visible(
            field,
            solver.roots(),
            #[inline(always)]
            |root, frame, w: &[Cx<V>; 4]| {
                let (mu, crowded) = (frame.mu(w), nearness(field, root));
                let mut nearness = crowded;
                let is_faint = root.mu0.abs().below(FAINT_IMAGE) & root.is_visible();
                if is_faint.any() {
                    nearness = V::select(is_faint, nearness * share_with_partners(solver, root), nearness);
                }
                let mut term = extrapolate(mu, nearness);
                if let Some((is_weak, planet)) = weak_planet(solver, root, frame, request.rho) {
                    let apart = extrapolate(mu, crowded * share_without_planet(solver, root)) + planet;
                    term = V::select(is_weak & apart.less(term), apart, term);
                }
                let offset = (root.z - centres).only(root.is_visible());
                sum = sum + request.errors(&solver.lens, offset, 4, term.only(root.is_visible()));
            },
        );
        total(solver, sum)
    })
}

#[inline(always)]
fn extrapolate<V: Lanes>(mu: [V; 3], nearness: V) -> V {
    let mut term = nearness.lift(0.0);
    for n in 0..3 {
        term = (term + mu[n].abs() * EXTRAPOLATION[n]) * nearness;
    }
    term
}

/// Where the lightest mass perturbs an image only to first order: those lanes, and its own share of the
/// coefficient of r^6 (method eq. 3.4). `None` if there are no such lanes.
#[inline(always)]
fn weak_planet<V: Lanes>(
    solver: &Solver<V>,
    root: &Root<V>,
    frame: &Rotated<V>,
    rho: f64,
) -> Option<(V::Mask, V)> {
    // The mass is at the origin. `growth` is the square of how fast the image can approach it, over its distance.
    let (closeness, stretch) = (root.z.norm().recip(), frame.a.abs().larger(frame.b));
    let (growth, shear) =
        (stretch * stretch * closeness, closeness * solver.lens.field().bodies[0].mass * stretch);
    let is_weak = (shear * stretch).below(WEAK_SHEAR)
        & growth.below(WEAK_REACH * WEAK_REACH / (rho * rho))
        & root.is_visible();
    let sixth = root.mu0.abs() * shear * stretch * growth * growth * growth * WEAK_REMAINDER;
    if is_weak.any() { Some((is_weak, sixth)) } else { None }
}

/// A faint image carries a ghost along beside it, but can meet only a root whose partner comes close as well. This is
/// the share of its crowding that is left when both count (method eq. 3.5).
#[inline(always)]
fn share_with_partners<V: Lanes>(solver: &Solver<V>, root: &Root<V>) -> V {
    let mut crowding = root.mu0.lift(0.0);
    for i in 0..solver.degree {
        let [z, partner] = solver.spread_root(i);
        let gap = (z - root.z).norm();
        crowding = crowding + (gap + (partner - root.z).norm()).rough_recip().only(gap.above(0.0)) * 2.0;
    }
    let crowding = crowding.larger(solver.lens.field().closeness(root.z) * 0.25);
    (crowding * root.crowding.rough_recip()).smaller(crowding.lift(1.0))
}

/// The share of an image's crowding that is left without the roots that the lightest mass brings: those
/// that lie beside it, or whose partners do.
#[inline(always)]
fn share_without_planet<V: Lanes>(solver: &Solver<V>, root: &Root<V>) -> V {
    let (bodies, mut crowding) = (solver.lens.field().bodies, root.mu0.lift(0.0));
    let (mut nearest, mut others) = (root.z.norm(), root.mu0.lift(0.0));
    for body in &bodies[1..] {
        nearest = nearest.smaller(body.position.norm());
        others = others.larger((root.z - body.position).norm().rough_recip());
    }
    let beside = (nearest * (BESIDE * BESIDE)).smaller(nearest.lift(BESIDE * BESIDE * bodies[0].mass));
    for i in 0..solver.degree {
        let [z, partner] = solver.spread_root(i);
        let gap = (z - root.z).norm();
        crowding = crowding
            + gap.rough_recip().only(gap.above(0.0) & beside.less(z.norm()) & beside.less(partner.norm()));
    }
    // Whichever roots were left out, the other masses crowd an image at least as a lone one would.
    crowding.larger(others * 0.25) * root.crowding.rough_recip()
}
