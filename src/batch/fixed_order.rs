//! The series to a fixed order (Cassan eqs. 27 and 28), with no judgement of its error.

use crate::images::{Layout, Solver, each_visible, failure};
use crate::lens::{Field, Shape};
use crate::magnify::{Optics, Pack};
use crate::quantity::{Arrays, point_source};
use crate::series::{Recurrence, Rotated, weights};
use crate::simd::{Cx, LANES, Lanes, Mask, kernel};
use crate::single::Terms;
use crate::source::{MAX_ORDER, MAX_TERMS, Profile};
use crate::status::{Flag, Flagged};

#[inline(always)]
pub fn expand<V: Lanes>(
    zero: V,
    optics: Optics,
    order: usize,
    rho: f64,
    profile: &Profile,
    mut batch: Arrays,
) -> Flagged {
    let lens = optics.lens;
    let weights = weights(order, rho * lens.frame.source_scale, &profile.factors(order));
    let mut solver = Solver::new(zero, lens, Layout::suiting(lens, batch.len()));
    let mut recurrence = (order > 4).then(|| Recurrence::new(zero, order + 1));
    let mut flagged = None;
    while let Some(mut out) = batch.take(LANES) {
        let Pack { positions: centres, valid, wanted } = Pack::load(zero, &optics, &mut solver, &out);
        let by_symmetry = lens.shape == Shape::Single && order <= 4;
        if !by_symmetry {
            solver.solve_next(&centres);
        }
        let sum = match (order, lens.shape, &mut recurrence) {
            (_, _, Some(recurrence)) => high_order(&solver, recurrence, &weights[..=order / 2]),
            _ if by_symmetry => one_mass(centres, lens.total_mass, &weights[..=order / 2]),
            (0, ..) => point_source(solver.roots()),
            (2, Shape::Binary, _) => closed_form::<V, 2>(&solver, solver.lens.binary_field(), &weights, zero),
            (2, ..) => closed_form::<V, 2>(&solver, solver.lens.field(), &weights, zero),
            (_, Shape::Binary, _) => closed_form::<V, 4>(&solver, solver.lens.binary_field(), &weights, zero),
            _ => closed_form::<V, 4>(&solver, solver.lens.field(), &weights, zero),
        };
        let total = solver.total(sum) * lens.frame.gain;
        out.set_a(wanted, 0, total);
        let sound = total.below(f64::INFINITY).bits() & valid & !solver.unsolved | !wanted;
        if sound == u32::MAX {
            continue;
        }
        for lane in (0..out.len()).filter(|lane| sound >> lane & 1 == 0) {
            out.a[lane] = f64::NAN;
            flagged = flagged.max(Some(match (valid >> lane & 1, solver.unsolved >> lane & 1) {
                (0, _) => Flag::BadPoint,
                (_, 1) => failure(lens, centres.lane(lane)),
                _ => Flag::Singular,
            }));
        }
    }
    flagged
}

#[inline(always)]
fn one_mass<V: Lanes>(centres: Cx<V>, mass: f64, weights: &[f64]) -> V {
    // These terms already have the factorials that the weights divide by.
    let weight = |n: usize, factorial: f64| {
        weights.get(n).map_or(0.0, |weight| weight * factorial / mass.powi(n as i32))
    };
    Terms::new(centres.norm() * (1.0 / mass)).sum([weight(1, 2.0), weight(2, 24.0)]).a
}

#[inline(always)]
fn closed_form<V: Lanes, const ORDER: usize>(
    solver: &Solver<V>,
    field: Field<V>,
    weights: &[f64; MAX_TERMS],
    zero: V,
) -> V {
    let mut sum = zero;
    each_visible(
        field,
        solver.roots(),
        #[inline(always)]
        |root, frame, w: &[Cx<V>; ORDER]| {
            let [mut mu, mu2, mu4] = frame.mu(w);
            mu = mu2.fma(zero.lift(weights[1]), mu);
            if ORDER == 4 {
                mu = mu4.fma(zero.lift(weights[2]), mu);
            }
            sum = sum + mu.abs().only(root.is_visible());
        },
    );
    sum
}

#[inline(never)]
fn high_order<V: Lanes>(solver: &Solver<V>, recurrence: &mut Recurrence<V>, weights: &[f64]) -> V {
    let zero = solver.roots()[0].mu0;
    kernel!(zero, {
        let zero = zero.lift(0.0);
        let (mut w, mut mu, mut sum) = ([Cx::new(zero, zero); MAX_ORDER], [zero; MAX_TERMS], zero);
        let (w, mu) = (&mut w[..2 * weights.len() - 2], &mut mu[..weights.len()]);
        for root in solver.roots() {
            let visible = root.is_visible();
            if visible.any() {
                let frame = Rotated::new(root.w2, root.mu0);
                solver.lens.field().turned(root.z, frame.turn, w);
                recurrence.mu(&frame, w, mu);
                let mut image = zero;
                for n in 0..mu.len() {
                    image = image + mu[n] * weights[n];
                }
                sum = sum + image.abs().only(visible);
            }
        }
        sum
    })
}
