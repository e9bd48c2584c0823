//! The derivatives of the magnification, for the linear law.

use super::flux::add_image;
use super::{
    Arrays, Centres, ExactRows, Flux, Integrand, Nodes, Patch, Patches, Quantity, Rounding, Series,
    Symmetric, Terms, sum_terms,
};
use crate::images::Solver;
use crate::lens::{GivenLens, ReducedLens, Variation};
use crate::series::{Rotated, displacement, jacobian};
use crate::simd::{C64, Cx, Dual, Lanes, Mask, Real, kernel};
use crate::single::Response;
use crate::source::Profile;

/// A derivative's true error, over what the integrals estimate for it. Set by the hunt.
const INTEGRAL_SAFETY: f64 = 6.0;
/// The share that the first term left out of the series may have.
const SERIES_SHARE: f64 = 0.4;
/// The error that a misplaced crossing leaves, over the root of its relative shift.
const CROSSING_ERROR: f64 = 0.2;
/// How many times farther than [`Gradient::accuracy`] needs, a source must be from a dropped mass's caustic.
const BLIND_MARGIN: f64 = 2.0;
/// The rotation has no derivative at W_2 = 0, though the terms do. Within the first of these, W_2 steps
/// aside by the second, which costs as much as rounding does there. Derived.
const SIDESTEP: (f64, f64) = (1e-8, 2e-8);
/// Under this radius, its square has underflowed, and the derivative in it is 0. Derived.
const LEAST_RADIUS: f64 = 1e-150;

/// The parts of a gradient's row.
pub struct Row<T, L> {
    pub a: T,
    /// The derivatives in the source's position.
    pub x: T,
    pub y: T,
    /// `r dA/dr`.
    pub radial: T,
    /// `dA/dgamma`.
    pub darkening: T,
    /// The derivatives in the lens's parameters.
    pub lens: L,
}

impl<'a, T: Copy> Row<T, &'a [T]> {
    #[inline(always)]
    pub fn read(row: &'a [T]) -> Self {
        let &[a, x, y, radial, darkening, ref lens @ ..] = row else { unreachable!() };
        Self { a, x, y, radial, darkening, lens }
    }
}

impl<'a, T> Row<&'a mut T, &'a mut [T]> {
    #[inline(always)]
    pub fn edit(row: &'a mut [T]) -> Self {
        let [a, x, y, radial, darkening, lens @ ..] = row else { unreachable!() };
        Self { a, x, y, radial, darkening, lens }
    }
}

pub struct Gradient<'a> {
    lens: &'a GivenLens,
    pub gamma: f64,
    /// The radius in the caller's frame, and in the reduced one.
    given_rho: f64,
    rho: f64,
    tolerance: f64,
    /// For the lens's parameters.
    variations: Vec<Variation>,
    /// Where each dropped mass would grow a caustic, of which the derivative in that mass knows nothing.
    dropped_caustics: Vec<C64>,
}

impl<'a> Gradient<'a> {
    /// The derivatives that come before the lens's: in x, y, rho and gamma.
    pub const OF_SOURCE: usize = 4;

    pub fn new(
        lens: &'a GivenLens,
        reduced: &ReducedLens,
        given_rho: f64,
        gamma: f64,
        tolerance: f64,
    ) -> Self {
        let (variations, dropped_caustics) = (lens.variations(reduced), lens.dropped_caustics(reduced));
        let rho = given_rho * reduced.frame.source_scale;
        Self { lens, gamma, given_rho, rho, tolerance, variations, dropped_caustics }
    }

    /// The derivatives in gamma of the series' weights.
    #[inline(always)]
    pub fn weights_per_gamma(&self) -> [f64; 2] {
        let (dark, area) = (Profile::HEMISPHERE.factors(4).0, self.rho * self.rho);
        [(dark[1] - 1.0) * area, (dark[2] - 1.0) * area * area]
    }

    /// The relative accuracy of a gradient. A minimiser needs half the digits of the value.
    pub fn accuracy(tolerance: f64) -> f64 {
        0.5 * tolerance.sqrt()
    }

    /// The derivatives in x, y, rho and gamma, in the caller's frame.
    #[inline(always)]
    fn of_source<T: Real>(&self, lens: &ReducedLens<T>, [x, y, radial, darkening]: [T; 4]) -> [T; 4] {
        let (gain, scale) = (lens.frame.gain, lens.frame.source_scale);
        let per_radius = if self.given_rho > LEAST_RADIUS { gain / self.given_rho } else { 0.0 };
        [x * (gain * scale), y * (gain * scale), radial * per_radius, darkening * gain]
    }

    /// Writes the derivatives of a pack whose magnifications are written.
    #[inline(always)]
    fn write_lanes<V: Lanes>(
        &self,
        lens: &ReducedLens<V>,
        of_source: [V; 4],
        out: &mut Arrays,
        of_lens: impl Fn(usize) -> V,
    ) {
        let of_source = self.of_source(lens, of_source);
        for i in 0..Self::OF_SOURCE {
            out.set_extra(i, of_source[i]);
        }
        for i in 0..self.variations.len() {
            out.set_extra(Self::OF_SOURCE + i, of_lens(i) * lens.frame.gain);
        }
        self.add_convergence(out);
    }

    fn add_convergence(&self, out: &mut Arrays) {
        for (i, gradient) in out.extra.chunks_mut(Self::OF_SOURCE + self.lens.parameter_count()).enumerate() {
            let ([x, y, rho, _], of_lens) = gradient.split_first_chunk_mut().expect("a gradient is longer");
            let scaling = Cx::new(out.x[i], out.y[i]).dot(Cx::new(*x, *y)) + self.given_rho * *rho;
            self.lens.insert_convergence(out.a[i], scaling, of_lens);
        }
    }

    /// The derivatives of the terms up to order `N - 3`, which need `W_1 .. W_N` (method eq. 9.2).
    #[inline(always)]
    fn add_images<V: Lanes, const N: usize>(&self, solver: &Solver<V>, terms: &mut [Terms<V>]) {
        let (Row { x, y, lens, .. }, along) = (Row::edit(terms), [Variation::ALONG_X, Variation::ALONG_Y]);
        for root in solver.roots() {
            if !root.is_visible().any() {
                continue;
            }
            let mut w: [Cx<V>; N] = solver.lens.field().w(root.z);
            w[1] = root.w2;
            if N > 3 {
                w[1].re =
                    w[1].re + root.mu0.lift(SIDESTEP.1).only(w[1].norm().below(SIDESTEP.0 * SIDESTEP.0));
            }
            for i in 0..2 + lens.len() {
                let (variation, sums) = match i {
                    0 => (&along[0], &mut *x),
                    1 => (&along[1], &mut *y),
                    _ => (&self.variations[i - 2], &mut lens[i - 2]),
                };
                let change: [Cx<V>; N] = variation.at(&solver.lens, root.z);
                let step = displacement(change[0], root.w2, root.mu0);
                let mut moving = [Dual::complex(step, step); N];
                for k in 1..N - 1 {
                    moving[k] = Dual::complex(w[k], w[k + 1].fma(step, change[k]));
                }
                let slope = (moving[1].norm().slope * root.mu0) * root.mu0;
                let frame = Rotated::new(moving[1], Dual { value: root.mu0, slope });
                frame.rotate(&mut moving[2..N - 1]);
                let mu = frame.mu(&moving[2..N - 1]);
                add_image(sums, [mu[0].slope, mu[1].slope, mu[2].slope], root, N - 3);
            }
        }
    }
}

impl<V: Lanes> Integrand<V> for Gradient<'_> {
    fn width(&self) -> usize {
        1 + Self::OF_SOURCE + self.variations.len()
    }

    fn error_weights(&self, lens: &ReducedLens, rho: f64, weights: &mut Vec<f64>) {
        let steps = [rho, rho, 1.0, 1.0].into_iter().chain(Variation::steps(&self.variations, lens, rho));
        weights.extend(steps.map(|step| INTEGRAL_SAFETY * step));
    }

    /// A variation moves the source by `v`, in effect, and so changes A's integrand by `Re(v response)`
    /// (method eq. 9.3).
    fn on_limb(&self, nodes: &Nodes<V>, _: &mut Option<C64>, values: &mut Vec<V>) {
        let &Nodes { solver, direction, radius, flux, .. } = nodes;
        kernel!(flux, {
            let first = values.len();
            values.resize(first + Self::OF_SOURCE + self.variations.len(), flux.lift(0.0));
            let [x, y, radial, _, lens @ ..] = &mut values[first..] else { unreachable!() };
            for root in solver.roots() {
                let image = root.is_image();
                if !image.any() {
                    continue;
                }
                // From the rounded position, like the variations: for a faint image their errors cancel.
                let [_, w2] = solver.lens.field().w(root.z);
                let response = w2.fma(direction, direction.conj()).scale(jacobian(w2).abs().recip());
                (*x, *y) = (*x + response.re.only(image), *y - response.im.only(image));
                for i in 0..lens.len() {
                    let [shift, _] = self.variations[i].at(&solver.lens, root.z);
                    lens[i] = lens[i] + shift.conj().dot(response).only(image);
                }
            }
            *radial = Cx::new(*x, *y).dot(direction) * radius - flux;
        })
    }

    /// For the linear law, whose light goes as mu (method eq. 9.5).
    fn add_patches(&self, &Patches { lens, rho, patches, .. }: &Patches<V>, sums: &mut [V]) {
        let Row { x, y, radial, lens: of_lens, .. } = Row::edit(sums);
        kernel!(*x, {
            let lens = &lens.lifted(*x);
            for &Patch { z, offset, mu, light } in patches {
                let fading = light * (mu * mu).recip();
                let response = offset.scale(fading * rho.recip());
                (*x, *y) = (*x + response.re, *y + response.im);
                *radial = offset.norm().fma(fading, *radial - light * 2.0);
                for i in 0..of_lens.len() {
                    let [shift, _] = self.variations[i].at(lens, z);
                    of_lens[i] = of_lens[i] + shift.dot(response);
                }
            }
        });
    }

    fn allowance(&self, _: &ReducedLens, row: &[f64], radius: f64, tolerance: f64) -> f64 {
        let Row { a, x, y, radial, .. } = Row::read(row);
        let norm = (Cx::new(x, y).norm() * radius * radius + radial * radial).sqrt();
        self.tolerance.sqrt() * norm + tolerance * a
    }

    /// The integrand is infinite at a crossing, and so feels the root of the crossing's error. That grows as the limb
    /// comes to touch a fold.
    fn rounding_error(&self, row: &[f64], &Rounding { blur, flux, radius, gap }: &Rounding) -> f64 {
        flux / radius + CROSSING_ERROR * super::vector(row).abs() * (blur / gap.min(radius)).min(1.0).sqrt()
    }

    fn has_derivatives(&self) -> bool {
        true
    }
}

impl<V: Lanes> Quantity<V> for Gradient<'_> {
    /// The derivatives need fewer digits than the value, and so perhaps fewer terms. The value takes at
    /// least the quadrupole, since a point source has no rho or gamma.
    fn find_terms(&self, centres: &Centres<V>, order: usize, smallness: f64, terms: &mut [Terms<V>]) {
        Flux.find_terms(centres, order.max(2), smallness, terms);
        let (solver, zero) = (centres.solver, centres.positions.re);
        let allowed = SERIES_SHARE * Self::accuracy(self.tolerance);
        if order == 0 || smallness < allowed {
            kernel!(zero, self.add_images::<V, 3>(solver, terms));
        } else if order == 2 || smallness * smallness < allowed {
            kernel!(zero, self.add_images::<V, 5>(solver, terms));
        } else {
            kernel!(zero, self.add_images::<V, 7>(solver, terms));
        }
        let Row { a, radial, .. } = Row::edit(terms);
        kernel!(zero, (radial[1], radial[2]) = (a[1] * 2.0, a[2] * 4.0));
    }

    fn write_series(&self, centres: &Centres<V>, series: &Series<V>, out: &mut Arrays) {
        let (lens, order, weights) = (&centres.solver.lens, series.order, series.weights[0]);
        kernel!(order, {
            let (terms, finite) = (Row::read(series.terms), order.larger(order.lift(2.0)));
            let (x, y) = (sum_terms(terms.x, order, weights), sum_terms(terms.y, order, weights));
            let radial = sum_terms(terms.radial, finite, weights);
            let darkening =
                sum_terms([order.lift(0.0), terms.a[1], terms.a[2]], finite, self.weights_per_gamma());
            out.set_a(0, sum_terms(terms.a, order, weights) * lens.frame.gain);
            self.write_lanes(
                lens,
                [x, y, radial, darkening],
                out,
                #[inline(always)]
                |i| sum_terms(terms.lens[i], order, weights),
            );
        });
    }

    /// Method eq. 10.4.
    fn write_symmetric(&self, lens: &ReducedLens<V>, source: &Symmetric<V>, _: usize, out: &mut Arrays) {
        let &Symmetric { offset, response: Response { a, slope, radial, moment }, darkening } = source;
        kernel!(a, {
            let position = offset.scale(slope * lens.total_mass.sqrt().recip());
            let mass = offset.norm().fma(slope, radial) * -0.5;
            let shear = offset.square().scale(((moment - a) * 2.0 + mass) * offset.norm().recip());
            let shear = shear.only(offset.norm().above(LEAST_RADIUS));
            let of_source = [position.re, position.im, radial, darkening];
            self.write_lanes(
                lens,
                of_source,
                out,
                #[inline(always)]
                |i| self.variations[i].of_one_mass(lens, position, mass, shear),
            );
        });
    }

    fn darkening_slope(&self) -> Option<&Gradient<'_>> {
        Some(self)
    }

    fn write_exact(&self, lens: &ReducedLens, exact: &ExactRows, out: &mut Arrays) {
        let row = Row::read(exact.rows);
        let (of_source, of_lens) = out.extra.split_at_mut(Self::OF_SOURCE);
        out.a[0] = row.a * lens.frame.gain;
        of_source.copy_from_slice(&self.of_source(lens, [row.x, row.y, row.radial, row.darkening]));
        of_lens.iter_mut().zip(row.lens).for_each(|(out, derivative)| *out = derivative * lens.frame.gain);
        self.add_convergence(out);
    }

    fn has_blind_spots(&self) -> bool {
        !self.dropped_caustics.is_empty()
    }

    fn is_blind_at(&self, centre: C64) -> bool {
        let reach = BLIND_MARGIN * self.rho / Self::accuracy(self.tolerance).sqrt();
        self.dropped_caustics.iter().any(|&caustic| !((caustic - centre).abs() > reach))
    }
}
