//! The derivatives of the magnification, for the linear law.

use smallvec::{SmallVec, smallvec};

use super::flux::{add_image, flux_terms};
use super::{
    Images, Integrand, Nodes, Patch, Patches, Quantity, RayLight, Rounding, Symmetric, Terms, vector,
};
use crate::images::Root;
use crate::lens::{GivenLens, ReducedLens, Variation};
use crate::series::{Rotated, displacement, jacobian};
use crate::simd::{C64, Cx, Dual, Lanes, Mask, Real, kernel};
use crate::single::Response;
use crate::source::Profile;

/// A derivative's true error, over what the integrals estimate for it. Set by the hunt.
const INTEGRAL_SAFETY: f64 = 3.0;
/// The error that a misplaced crossing leaves, over the root of its relative shift. Set by the hunt.
const CROSSING_ERROR: f64 = 0.2;
/// The rotation has no derivative at W_2 = 0, though the terms do. Within the first of these, W_2 steps
/// aside by the second, which costs as much as rounding does there. Derived.
const SIDESTEP: (f64, f64) = (1e-8, 2e-8);
/// Under this radius, its square has underflowed, and the derivative in it is 0. Derived.
const LEAST_RADIUS: f64 = 1e-150;

/// The row of a binary, or of one mass, stays off the heap.
const INLINE: usize = 10;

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
    gamma: f64,
    /// In the caller's frame.
    given_rho: f64,
    /// The share of their norm by which the derivatives may err. A minimiser needs half the digits of the value.
    accuracy: f64,
    /// For the lens's parameters.
    variations: Vec<Variation>,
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
        Self { lens, gamma, given_rho, accuracy: tolerance.sqrt(), variations: lens.variations(reduced) }
    }

    /// The derivatives in gamma of the series' weights, for a source whose squared radius is `area`.
    #[inline(always)]
    pub fn weights_per_gamma(area: f64) -> [f64; 2] {
        let dark = Profile::HEMISPHERE.factors(4).0;
        [(dark[1] - 1.0) * area, (dark[2] - 1.0) * area * area]
    }

    /// The derivatives of the terms up to order `N - 3`, which need `W_1 .. W_N` (method eq. 9.2).
    #[inline(always)]
    fn add_images<T: Real, const N: usize>(&self, images: Images<T>, terms: &mut [Terms<T>]) {
        let Row { x, y, lens, .. } = Row::edit(terms);
        for root in images.roots {
            if !root.is_visible().any() {
                continue;
            }
            let mut w: [Cx<T>; N] = images.lens.field().w(root.z);
            w[1] = root.w2;
            if N > 3 {
                w[1].re =
                    w[1].re + root.mu0.lift(SIDESTEP.1).only(w[1].norm().below(SIDESTEP.0 * SIDESTEP.0));
            }
            let mut change = [root.z.lift(-Cx::ZERO); N];
            for (shift, sums) in [(Cx::ONE, &mut *x), (Cx::ONE.times_i(), &mut *y)] {
                change[0] = root.z.lift(shift);
                add_derivative(sums, root, &w, &change);
            }
            for i in 0..lens.len() {
                add_derivative(&mut lens[i], root, &w, &self.variations[i].at(images.lens, root.z));
            }
        }
    }
}

/// For one image, and the `change` that [`Variation::at`] gives.
#[inline(always)]
fn add_derivative<T: Real, const N: usize>(
    sums: &mut Terms<T>,
    root: &Root<T>,
    w: &[Cx<T>; N],
    change: &[Cx<T>; N],
) {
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

impl<V: Lanes> Integrand<V> for Gradient<'_> {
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

    /// The integrand is infinite at a crossing, and so feels the root of the crossing's error. That grows as the limb
    /// comes to touch a fold.
    fn rounding_error(&self, row: &[f64], &Rounding { blur, flux, radius, gap }: &Rounding) -> f64 {
        flux / radius + CROSSING_ERROR * vector(row).abs() * (blur / gap.min(radius)).min(1.0).sqrt()
    }

    fn has_derivatives(&self) -> bool {
        true
    }
}

impl Quantity for Gradient<'_> {
    const HAS_DERIVATIVES: bool = true;

    type Row<T: Copy> = SmallVec<[T; INLINE]>;

    #[inline(always)]
    fn row<T: Copy>(&self, entry: T) -> Self::Row<T> {
        // Filled where it stands, since moving a row of packs takes as long as summing it.
        let width = 1 + Self::OF_SOURCE + self.variations.len();
        if width <= INLINE {
            SmallVec::from_buf_and_len([entry; INLINE], width)
        } else {
            smallvec![entry; width]
        }
    }

    /// A point source has no rho or gamma, so the derivatives in those take at least the quadrupole.
    #[inline(always)]
    fn terms<T: Real, const ORDER: usize>(
        &self,
        images: Images<T>,
        derivatives: usize,
        terms: &mut [Terms<T>],
    ) {
        let zero = images.centres.re.lift(0.0);
        terms.fill([zero; 3]);
        match derivatives {
            0 => self.add_images::<T, 3>(images, terms),
            2 => self.add_images::<T, 5>(images, terms),
            _ => self.add_images::<T, 7>(images, terms),
        }
        let finite = if ORDER < 4 { flux_terms::<T, 2>(images) } else { flux_terms::<T, 4>(images) };
        let Row { a, radial, darkening, .. } = Row::edit(terms);
        *a = if ORDER == 0 { flux_terms::<T, 0>(images) } else { finite };
        *radial = [zero, finite[1] * 2.0, finite[2] * 4.0];
        // These cancel the darkening factors that all the terms will be summed with.
        let [second, fourth] = Self::weights_per_gamma(1.0).map(|slope| slope / (1.0 + self.gamma * slope));
        *darkening = [zero, finite[1] * second, finite[2] * fourth];
    }

    /// Method eq. 10.4.
    #[inline(always)]
    fn of_one_mass<T: Real>(&self, lens: &ReducedLens<T>, source: &Symmetric<T>) -> Self::Row<T> {
        let &Symmetric { centres, response: Response { a, slope, radial, moment }, darkening } = source;
        let position = centres.scale(slope * lens.total_mass.recip());
        let mass = (centres.dot(position) + radial) * -0.5;
        let shear = centres.square().scale(((moment - a) * 2.0 + mass) * centres.norm().recip());
        let (shear, mut row) = (shear.only(centres.norm().above(LEAST_RADIUS)), SmallVec::new());
        row.extend_from_slice(&[a, position.re, position.im, radial, darkening]);
        for variation in &self.variations {
            row.push(variation.of_one_mass(lens, position, mass, shear));
        }
        row
    }

    /// Method eq. 13.5.
    #[inline(always)]
    fn of_rays<V: Lanes>(&self, lens: &ReducedLens, rays: &RayLight<V>, row: &mut [V]) {
        let (Row { a, x, y, radial, darkening, lens: of_lens }, [to_shift, to_w2, to_w3]) =
            (Row::edit(row), rays.response);
        (*a, *x, *y, *radial, *darkening) =
            (rays.flux, to_shift.re, to_shift.im, rays.radial, rays.darkening);
        let lens = &lens.lifted(rays.flux);
        for i in 0..of_lens.len() {
            let [shift, w2, w3, _] = self.variations[i].at(lens, rays.z);
            of_lens[i] = to_shift.dot(shift) + to_w2.dot(w2) + to_w3.dot(w3);
        }
    }

    /// A step of the host bends a ray by about rho, and method eq. 13.5 leaves out rho^2 times that.
    fn ray_remainder(&self, rho: f64, _: f64) -> f64 {
        INTEGRAL_SAFETY * rho.powi(3)
    }

    fn integrand<V: Lanes>(&self) -> &dyn Integrand<V> {
        self
    }

    /// A term of the series changes fastest with the radius, which it has to the power of its order.
    #[inline(always)]
    fn sensitivity<T: Real>(&self, _: &ReducedLens<T>, offset: Cx<T>, order: usize) -> T {
        offset.re.lift((order + 2) as f64)
    }

    /// The promise has the norm of all the derivatives, each times its step. Three of them are a lower bound.
    #[inline(always)]
    fn allowance<T: Real>(&self, _: &ReducedLens<T>, rho: f64, row: &[T], flux: T) -> T {
        let Row { x, y, radial, .. } = Row::read(row);
        radial.fma(radial, Cx::new(x, y).norm() * (rho * rho)).sqrt() * self.accuracy + flux
    }

    #[inline(always)]
    fn extras<T: Real>(
        &self,
        lens: &ReducedLens<T>,
        centres: Cx<T>,
        row: &[T],
        mut put: impl FnMut(usize, T),
    ) {
        let (Row { a, x, y, radial, darkening, lens: of_lens }, gain) = (Row::read(row), lens.frame.gain);
        let position = Cx::new(x, y) * lens.frame.source_scale;
        let per_radius = if self.given_rho > LEAST_RADIUS { self.given_rho.recip() } else { 0.0 };
        let of_source = [position.re, position.im, radial * per_radius, darkening];
        for i in 0..Self::OF_SOURCE {
            put(i, of_source[i] * gain);
        }
        let scaling = lens.frame.source_out(centres).dot(position) + radial;
        self.lens.with_convergence(
            a,
            scaling,
            of_lens,
            #[inline(always)]
            |i, derivative| put(Self::OF_SOURCE + i, derivative * gain),
        );
    }
}
