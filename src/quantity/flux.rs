//! The magnification alone. The other quantities start their rows with it.

use super::{
    Arrays, Centres, ExactRows, Integrand, Nodes, Patches, Quantity, Rounding, Series, Symmetric, Terms,
    sum_terms,
};
use crate::images::{Root, Solver};
use crate::lens::ReducedLens;
use crate::simd::{C64, Cx, Lanes, kernel};

/// Its row is `[A]`.
pub struct Flux;

impl<V: Lanes> Integrand<V> for Flux {
    fn width(&self) -> usize {
        1
    }

    fn error_weights(&self, _: &ReducedLens, _: f64, _: &mut Vec<f64>) {}

    fn on_limb(&self, _: &Nodes<V>, _: &mut Option<C64>, _: &mut Vec<V>) {}

    fn add_patches(&self, _: &Patches<V>, _: &mut [V]) {}

    fn allowance(&self, _: &ReducedLens, _: &[f64], _: f64, _: f64) -> f64 {
        f64::INFINITY
    }

    fn rounding_error(&self, _: &[f64], _: &Rounding) -> f64 {
        0.0
    }
}

impl<V: Lanes> Quantity<V> for Flux {
    #[inline(never)]
    fn find_terms(&self, centres: &Centres<V>, order: usize, _: f64, terms: &mut [Terms<V>]) {
        let (solver, zero) = (centres.solver, centres.positions.re);
        match order {
            0 => kernel!(zero, terms[0][0] = point_source(solver, zero.lift(0.0))),
            2 => kernel!(zero, add_images::<V, 2>(solver, &mut terms[0])),
            _ => kernel!(zero, add_images::<V, 4>(solver, &mut terms[0])),
        }
    }

    fn write_series(&self, centres: &Centres<V>, series: &Series<V>, out: &mut Arrays) {
        kernel!(series.order, {
            for (band, &weights) in series.weights.iter().enumerate() {
                let a = sum_terms(series.terms[0], series.order, weights);
                out.set_a(band, a * centres.solver.lens.frame.gain);
            }
        });
    }

    fn write_symmetric(&self, _: &ReducedLens<V>, _: &Symmetric<V>, _: usize, _: &mut Arrays) {}

    fn write_exact(&self, lens: &ReducedLens, exact: &ExactRows, out: &mut Arrays) {
        out.a.iter_mut().zip(exact.rows).for_each(|(a, flux)| *a = flux * lens.frame.gain);
    }
}

/// The sum of |mu_0| (Cassan eqs. 4 and 28), which [`Solver::total`] completes.
#[inline(always)]
pub fn point_source<V: Lanes>(solver: &Solver<V>, zero: V) -> V {
    let mut sum = zero;
    for root in solver.roots() {
        sum = sum + root.mu0.abs();
    }
    sum
}

#[inline(always)]
fn add_images<V: Lanes, const ORDER: usize>(solver: &Solver<V>, sums: &mut Terms<V>) {
    solver.each_visible(
        solver.lens.field(),
        #[inline(always)]
        |root, frame, w: &[Cx<V>; ORDER]| add_image(sums, frame.mu(w), root, ORDER),
    );
}

/// Adds one image's signed terms, up to `order`, with the sign of its parity (Cassan eq. 28).
#[inline(always)]
pub(super) fn add_image<V: Lanes>(sums: &mut Terms<V>, terms: Terms<V>, root: &Root<V>, order: usize) {
    for n in 0..=order / 2 {
        sums[n] = terms[n].only(root.is_visible()).fma(root.parity, sums[n]);
    }
}

/// `(G - G_0) exp(-i theta)`, whose real part has the mean `r A` (method eq. 6.1). The imaginary part has
/// none, and so doubles the evidence on the error. `offset` is G_0: it is set at the first node, to keep
/// the rest small.
#[inline(always)]
pub fn flux_integrand<V: Lanes>(
    solver: &Solver<V>,
    centre: C64,
    direction: Cx<V>,
    offset: &mut Option<C64>,
) -> Cx<V> {
    let mut sum = direction.lift(Cx::ZERO);
    for root in solver.roots() {
        sum = (root.z - sum.lift(centre)).only(root.is_image()).scale_add(root.parity, sum);
    }
    (sum - sum.lift(*offset.get_or_insert(sum.lane(0)))) * direction.conj()
}

/// `dG/dtheta exp(-i theta) / i`, round a circle whose nodes the solver holds.
#[inline(always)]
pub fn flux_slope<V: Lanes>(solver: &Solver<V>, radius: f64, direction: Cx<V>) -> Cx<V> {
    let (mut direct, mut mirrored) = (direction.re.lift(0.0), direction.lift(Cx::ZERO));
    for root in solver.roots() {
        let size = root.mu0.abs();
        (direct, mirrored) = (direct + size, root.w2.only(root.is_image()).scale_add(size, mirrored));
    }
    // The sum of the images' displacements (Cassan eq. 9).
    (Cx::real(direct) - (mirrored * direction.square()).conj()) * radius
}
