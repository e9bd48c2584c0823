//! What one solve tells of a pack of sources: the terms of their series, and bounds on what follows.

use smallvec::SmallVec;

use super::expand::point_source;
use crate::images::{Root, Solver, nearness};
use crate::lens::{Field, Variation};
use crate::limb::{Quantities, RADIAL};
use crate::series::{Rotated, displacement};
use crate::simd::{Cx, Dual, Lanes, Mask, kernel};

/// The error after order 0, 2 and 4 is at most this times `sum |mu_0| x^(order+2)`, where `x` is the
/// radius over an image's distance from trouble. Beside a fold the next term has 0.094, 0.034 and
/// 0.018; a cusp's flank needs most of the rest. Unlike the terms themselves, the bound cannot vanish by chance.
const REMAINDER: [f64; 3] = [0.45, 0.4, 0.4];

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
            let nearness = nearness(model.field(), root);
            nearest = nearest.larger(nearness);
            let mut term = root.mu0.abs();
            if let Quantities::Centroid = quantities {
                // An image's error moves the centroid by its lever.
                let lever = (root.z - centres).norm() * (1.0 / model.total_mass);
                term = (term * lever.larger(zero.lift(1.0)).sqrt()).only(root.is_image());
            }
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

/// For each quantity, the coefficients of 1, r^2 and r^4 for a uniform disc of radius r.
pub struct Terms<V>(pub SmallVec<[[V; 3]; 1]>);

impl<V: Lanes> Terms<V> {
    #[inline(always)]
    pub fn new(zero: V, quantities: Quantities) -> Self {
        Self(SmallVec::from_elem([zero; 3], quantities.width()))
    }

    /// Finds the terms up to `order`. Those above it are zero, or else right.
    #[inline(never)]
    pub fn find(&mut self, solver: &Solver<V>, centres: &Cx<V>, quantities: Quantities, order: usize) {
        let zero = centres.re;
        match (quantities, order) {
            (Quantities::Gradient(variations), 0) => kernel!(zero, self.gradient::<2, 3>(solver, variations, 0)),
            (Quantities::Gradient(variations), 2) => kernel!(zero, self.gradient::<2, 5>(solver, variations, 2)),
            (Quantities::Gradient(variations), _) => kernel!(zero, self.gradient::<4, 7>(solver, variations, 4)),
            (_, 0) => kernel!(zero, self.light::<0>(solver, *centres)),
            (_, 2) => kernel!(zero, self.light::<2>(solver, *centres)),
            _ => kernel!(zero, self.light::<4>(solver, *centres)),
        }
    }

    /// A, and the first moment about the centre if there is room for it.
    #[inline(always)]
    fn light<const ORDER: usize>(&mut self, solver: &Solver<V>, centres: Cx<V>) {
        let (terms, zero) = (self.0.as_mut_slice(), centres.re.lift(0.0));
        terms.fill([zero; 3]);
        for root in solver.roots() {
            let visible = root.is_visible();
            if !visible.any() {
                continue;
            }
            let (frame, w) = root.rotated::<ORDER>(solver.model.field());
            let mu = frame.mu(&w);
            add(&mut terms[0], mu, root, ORDER);
            if terms.len() > 1 {
                let offset = root.z - centres;
                let mut moments = [offset.scale(mu[0]); 3];
                if ORDER > 0 {
                    let [second, fourth] = frame.moments(&w);
                    (moments[1], moments[2]) = (offset.scale_add(mu[1], second), offset.scale_add(mu[2], fourth));
                }
                add(&mut terms[1], [moments[0].re, moments[1].re, moments[2].re], root, ORDER);
                add(&mut terms[2], [moments[0].im, moments[1].im, moments[2].im], root, ORDER);
            }
        }
        self.complete(solver);
    }

    /// A to `ORDER`, which is at least 2 so that rho and gamma have derivatives, and its
    /// variations to `order`, which need `W_1 .. W_N` for `N = order + 3`.
    #[inline(always)]
    fn gradient<const ORDER: usize, const N: usize>(&mut self, solver: &Solver<V>, variations: &[Variation], order: usize) {
        let (terms, field): (_, Field) = (self.0.as_mut_slice(), solver.model.field());
        let zero = solver.roots()[0].mu0.lift(0.0);
        terms.fill([zero; 3]);
        for root in solver.roots() {
            if !root.is_visible().any() {
                continue;
            }
            let (frame, turned) = root.rotated::<ORDER>(field);
            add(&mut terms[0], frame.mu(&turned), root, ORDER);
            let mut w: [Cx<V>; N] = field.w(root.z);
            w[1] = root.w2;
            if order > 0 {
                // The rotation has no derivative at W_2 = 0, though the terms do. Step aside.
                w[1].re = w[1].re + zero.lift(2e-8).only(w[1].norm().below(1e-16));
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
                add(&mut terms[Quantities::slot(i)], [mu[0].slope, mu[1].slope, mu[2].slope], root, order);
            }
        }
        terms[RADIAL] = [zero, terms[0][1] * 2.0, terms[0][2] * 4.0];
        self.complete(solver);
    }

    #[inline(always)]
    fn complete(&mut self, solver: &Solver<V>) {
        for terms in self.0.as_mut_slice() {
            *terms = [solver.total(terms[0]), solver.total(terms[1]) * 0.5, solver.total(terms[2]) * (1.0 / 24.0)];
        }
    }
}

/// Adds one image's signed coefficients, up to `order`, with the sign of its parity.
#[inline(always)]
fn add<V: Lanes>(sums: &mut [V; 3], mu: [V; 3], root: &Root<V>, order: usize) {
    for n in 0..=order / 2 {
        sums[n] = mu[n].only(root.is_visible()).fma(root.parity, sums[n]);
    }
}
