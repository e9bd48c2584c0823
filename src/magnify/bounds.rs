//! What one solve tells of the series' error, for a pack of sources.

use super::tuning::{EXTRAPOLATION, FOLD_SLOPE, REMAINDER};
use crate::images::{ON_A_CAUSTIC, Root, nearness};
use crate::lens::Shape;
use crate::quantity::{Centres, point_source};
use crate::simd::{Cx, Lanes, kernel};

/// Bounds that hold for any radius. Unlike the terms themselves, they cannot vanish by chance.
#[derive(Clone, Copy)]
pub struct Bounds<V> {
    pub point_source: V,
    /// The errors after order 0, 2 and 4, as coefficients of r^2, r^4 and r^6 (method eq. 3.2).
    pub remainders: [V; 3],
    /// About the largest derivative of A in the source's position.
    pub slope: V,
    /// The inverse squared distance to the nearest caustic, or more.
    pub nearness: V,
}

impl<V: Lanes> Bounds<V> {
    #[inline(always)]
    pub fn new(centres: &Centres<V>, by_offset: bool) -> Self {
        let (zero, solver) = (centres.positions.re.lift(0.0), centres.solver);
        let (mut sums, mut nearest) = ([zero; 3], zero);
        for root in solver.roots() {
            let nearness = match solver.lens.shape {
                Shape::Binary => nearness(solver.lens.binary_field(), root),
                _ => nearness(solver.lens.field(), root),
            };
            nearest = nearest.larger(nearness);
            let mut term = root.mu0.abs() * lever(centres, root, by_offset);
            for n in 0..3 {
                term = term * nearness;
                sums[n] = sums[n] + term;
            }
        }
        let (point_source, first) = (solver.total(point_source(solver, zero)), solver.total(sums[0]));
        Self {
            point_source,
            remainders: [
                first * REMAINDER[0],
                solver.total(sums[1]) * REMAINDER[1],
                solver.total(sums[2]) * REMAINDER[2],
            ],
            slope: (first * point_source).sqrt() * FOLD_SLOPE,
            // Where doubles could not part the roots, they cannot judge the ghosts either.
            nearness: V::select(
                zero.mask(solver.needed_32_digits),
                zero.lift(ON_A_CAUSTIC),
                solver.peak(nearest),
            ),
        }
    }
}

/// What an image's error is multiplied by: perhaps its distance from the source, in Einstein radii.
#[inline(always)]
fn lever<V: Lanes>(centres: &Centres<V>, root: &Root<V>, by_offset: bool) -> V {
    let one = root.mu0.lift(1.0);
    if !by_offset {
        return one;
    }
    let squared = (root.z - centres.positions).norm() * (1.0 / centres.solver.lens.total_mass);
    squared.larger(one).sqrt().only(root.is_image())
}

/// Bounds on the coefficients of r^6 and r^8 that extrapolate the terms themselves (method eq. 3.3). They
/// cost a hexadecapole, and are about ten times smaller than [`Bounds::remainders`].
#[inline(never)]
pub fn extrapolated_remainders<V: Lanes>(centres: &Centres<V>, by_offset: bool) -> [V; 2] {
    let (solver, zero) = (centres.solver, centres.positions.re);
    kernel!(zero, {
        let (field, mut sums) = (solver.lens.field(), [zero.lift(0.0); 2]);
        solver.each_visible(
            field,
            #[inline(always)]
            |root, frame, w: &[Cx<V>; 4]| {
                let (mu, nearness, visible) = (frame.mu(w), nearness(field, root), root.is_visible());
                let mut term = nearness.lift(0.0);
                for n in 0..3 {
                    term = (term + mu[n].abs() * EXTRAPOLATION[n]) * nearness;
                }
                term = term * lever(centres, root, by_offset);
                sums = [sums[0] + term.only(visible), sums[1] + (term * nearness).only(visible)];
            },
        );
        [solver.total(sums[0]), solver.total(sums[1])]
    })
}
