//! What one solve tells of a pack of sources: the terms of their series, and bounds on what follows.

use smallvec::SmallVec;

use super::expand::point_source;
use crate::images::{Root, Solver, nearness};
use crate::lens::{Shape, Variation};
use crate::limb::{Quantities, RADIAL};
use crate::series::{Rotated, displacement};
use crate::simd::{Cx, Dual, Lanes, Mask, fill, kernel};

/// The error after order 0, 2 and 4 is at most this times `sum |mu_0| x^(order+2)`, where `x` is the
/// radius over an image's distance from trouble. Beside a fold the next term has 0.094, 0.034 and
/// 0.018; a cusp's flank needs most of the rest. Unlike the terms themselves, the bound cannot vanish by chance.
const REMAINDER: [f64; 3] = [0.45, 0.4, 0.4];

/// The share of each of mu_0, mu_2 and mu_4 in the sharper bound. One may vanish, but not all three.
const EXTRAPOLATION: [f64; 3] = [0.004, 0.6 / 2.0, 3.0 / 24.0];

/// Bounds that hold for any radius.
#[derive(Clone, Copy)]
pub struct Bounds<V> {
    pub point: V,
    /// The errors after order 0, 2 and 4, as coefficients of r^2, r^4 and r^6.
    pub remainder: [V; 3],
    /// About the largest derivative of A in the source's position.
    pub slope: V,
    /// The inverse squared distance to the nearest caustic, or more.
    pub nearness: V,
}

impl<V: Lanes> Bounds<V> {
    #[inline(always)]
    pub fn new(solver: &Solver<V>, centres: Cx<V>, quantities: Quantities) -> Self {
        let (zero, model) = (centres.re.lift(0.0), solver.model);
        let (mut remainder, mut nearest) = ([zero; 3], zero);
        for root in solver.roots() {
            let nearness = match model.shape {
                Shape::Binary => nearness(model.binary_field(), root),
                _ => nearness(model.field(), root),
            };
            nearest = nearest.larger(nearness);
            let mut term = root.mu0.abs() * lever(solver, root, centres, quantities);
            for n in 0..3 {
                term = term * nearness;
                remainder[n] = remainder[n] + term;
            }
        }
        let (point, first) = (solver.total(point_source(solver, zero)), solver.total(remainder[0]));
        Self {
            point,
            remainder: [
                first * REMAINDER[0],
                solver.total(remainder[1]) * REMAINDER[1],
                solver.total(remainder[2]) * REMAINDER[2],
            ],
            slope: (first * point).sqrt() * 0.5,
            // Where doubles could not part the roots, they cannot judge the ghosts either.
            nearness: V::select(zero.mask(solver.strained), zero.lift(1e100), solver.peak(nearest)),
        }
    }
}

/// What an image's error is multiplied by: for a centroid, its distance from the source.
#[inline(always)]
fn lever<V: Lanes>(solver: &Solver<V>, root: &Root<V>, centres: Cx<V>, quantities: Quantities) -> V {
    let one = centres.re.lift(1.0);
    let Quantities::Centroid = quantities else { return one };
    ((root.z - centres).norm() * (1.0 / solver.model.total_mass)).larger(one).sqrt().only(root.is_image())
}

/// Bounds on the terms of order 6 and 8, as coefficients of r^6 and r^8, that extrapolate the terms
/// themselves. They cost a hexadecapole, and are about ten times sharper than [`Bounds::remainder`].
#[inline(never)]
pub fn sharp_remainders<V: Lanes>(solver: &Solver<V>, centres: &Cx<V>, quantities: Quantities) -> [V; 2] {
    kernel!(centres.re, {
        let (field, mut sums) = (solver.model.field(), [centres.re.lift(0.0); 2]);
        solver.each_visible(
            field,
            #[inline(always)]
            |root, frame, w: &[Cx<V>; 4]| {
                let (mu, nearness, visible) = (frame.mu(w), nearness(field, root), root.is_visible());
                let mut term = nearness.lift(0.0);
                for n in 0..3 {
                    term = (term + mu[n].abs() * EXTRAPOLATION[n]) * nearness;
                }
                term = term * lever(solver, root, *centres, quantities);
                sums = [sums[0] + term.only(visible), sums[1] + (term * nearness).only(visible)];
            },
        );
        [solver.total(sums[0]), solver.total(sums[1])]
    })
}

/// For each quantity, the coefficients of 1, r^2 and r^4 for a uniform disc of radius r.
pub struct Terms<V>(pub SmallVec<[[V; 3]; 1]>);

impl<V: Lanes> Terms<V> {
    /// Finds the terms up to `order`, and those of a gradient's variations up to `varied_order`.
    /// The terms above are zero.
    #[inline(never)]
    pub fn find(
        &mut self,
        solver: &Solver<V>,
        centres: &Cx<V>,
        quantities: Quantities,
        order: usize,
        varied_order: usize,
    ) {
        let zero = centres.re;
        kernel!(zero, {
            if self.0.is_empty() {
                fill(&mut self.0, [zero; 3], quantities.width());
            }
            self.0.fill([zero.lift(0.0); 3]);
        });
        let centres = matches!(quantities, Quantities::Centroid).then_some(centres);
        match order {
            0 => kernel!(zero, self.light::<0>(solver, centres)),
            2 => kernel!(zero, self.light::<2>(solver, centres)),
            _ => kernel!(zero, self.light::<4>(solver, centres)),
        }
        if let Quantities::Gradient(variations) = quantities {
            match varied_order {
                0 => kernel!(zero, self.vary::<3>(solver, variations)),
                2 => kernel!(zero, self.vary::<5>(solver, variations)),
                _ => kernel!(zero, self.vary::<7>(solver, variations)),
            }
        }
        kernel!(zero, {
            for terms in self.0.as_mut_slice() {
                *terms = [
                    solver.total(terms[0]),
                    solver.total(terms[1]) * 0.5,
                    solver.total(terms[2]) * (1.0 / 24.0),
                ];
            }
        });
    }

    /// A, and the first moment about the `centres` if they are given.
    #[inline(always)]
    fn light<const ORDER: usize>(&mut self, solver: &Solver<V>, centres: Option<&Cx<V>>) {
        let terms = self.0.as_mut_slice();
        solver.each_visible(
            solver.model.field(),
            #[inline(always)]
            |root, frame, w: &[Cx<V>; ORDER]| {
                let mu = frame.mu(w);
                add(&mut terms[0], mu, root, ORDER);
                if let Some(&centres) = centres {
                    let offset = root.z - centres;
                    let mut moments = [offset.scale(mu[0]); 3];
                    if ORDER > 0 {
                        let [second, fourth] = frame.moments(w);
                        (moments[1], moments[2]) =
                            (offset.scale_add(mu[1], second), offset.scale_add(mu[2], fourth));
                    }
                    add(&mut terms[1], [moments[0].re, moments[1].re, moments[2].re], root, ORDER);
                    add(&mut terms[2], [moments[0].im, moments[1].im, moments[2].im], root, ORDER);
                }
            },
        );
    }

    /// The derivatives of the terms up to order `N - 3`, which need `W_1 .. W_N`.
    #[inline(always)]
    fn vary<const N: usize>(&mut self, solver: &Solver<V>, variations: &[Variation]) {
        let terms = self.0.as_mut_slice();
        for root in solver.roots() {
            if !root.is_visible().any() {
                continue;
            }
            let mut w: [Cx<V>; N] = solver.model.field().w(root.z);
            w[1] = root.w2;
            if N > 3 {
                // The rotation has no derivative at W_2 = 0, though the terms do. Step aside.
                w[1].re = w[1].re + root.mu0.lift(2e-8).only(w[1].norm().below(1e-16));
            }
            for i in 0..variations.len() {
                let change: [Cx<V>; N] = variations[i].at(root.z);
                let step = displacement(change[0], root.w2, root.mu0);
                let mut moving = [Dual::complex(step, step); N];
                for k in 1..N - 1 {
                    moving[k] = Dual::complex(w[k], w[k + 1].fma(step, change[k]));
                }
                let slope = (moving[1].norm().slope * root.mu0) * root.mu0;
                let frame = Rotated::new(moving[1], Dual { value: root.mu0, slope });
                frame.rotate(&mut moving[2..N - 1]);
                let mu = frame.mu(&moving[2..N - 1]);
                add(&mut terms[Quantities::slot(i)], [mu[0].slope, mu[1].slope, mu[2].slope], root, N - 3);
            }
        }
        terms[RADIAL] = [terms[RADIAL][0], terms[0][1] * 2.0, terms[0][2] * 4.0];
    }
}

/// Adds one image's signed coefficients, up to `order`, with the sign of its parity.
#[inline(always)]
fn add<V: Lanes>(sums: &mut [V; 3], mu: [V; 3], root: &Root<V>, order: usize) {
    for n in 0..=order / 2 {
        sums[n] = mu[n].only(root.is_visible()).fma(root.parity, sums[n]);
    }
}
