//! A rough darkened magnification from 48 solves, which is all that a loose `dA/dgamma` needs.
//!
//! G is the gradient of a potential, whose mean round a circle is the integral of `r A(r)`
//! (method eq. 9.5). It is
//! smoother than G by one derivative, so evenly spaced nodes can ignore the caustics. The limb and
//! three circles inside it fix a cubic for A in `v = 1 - (r/rho)^2`, and G on those circles checks it.

use std::f64::consts::TAU;

use super::Disc;
use super::ring::Ring;
use super::tuning::FIRST_ANGLE;
use crate::quantity::{Gradient, GradientRow};
use crate::simd::{Cx, LANES, Lanes, horner, kernel};

/// The sketch is good to about this share of a gradient's norm, so it is not tried for less.
const ACCURACY: f64 = 4e-3;

/// The radius of each circle, as a share of the source's, and its packs of nodes.
const CIRCLES: [(f64, usize); 3] = [(0.85, 3), (0.6, 2), (0.3, 1)];

// What each symptom adds to the error: a circle's highest harmonics, its distance from the cubic, and
// the cubic's miss of the slope at the limb. Set by the hunt.
const ALIASING: f64 = 0.008;
const MISFIT: f64 = 0.02;
const LIMB_MISFIT: f64 = 0.005;
/// The potential's terms are as large as the squared distances to the images. Their rounding adds up
/// over five images, and the outer circle's difference magnifies it 26 times.
const ROUNDING: f64 = 256.0;

/// With no caustic inside the disc, the sum over discs is as cheap as a sketch. In one that is larger than the
/// Einstein ring, all the excess light is a spot that the circles may miss.
pub fn suits(disc: &Disc, tolerance: f64) -> bool {
    let is_small = disc.rho * disc.rho < disc.lens.total_mass;
    is_small
        && Gradient::accuracy(tolerance) >= ACCURACY
        && disc.view.is_some_and(|view| view.nearest < disc.rho)
}

/// Returns `A(gamma = 1) - A(gamma = 0)` and its error, or `None` if a solve failed. `limb` is
/// the gradient's row that `ring` has just integrated, with its potential.
pub fn darkening_slope<V: Lanes>(ring: &mut Ring<V>, disc: &Disc, limb: &[f64]) -> Option<(f64, f64)> {
    let (rho, v) = (disc.rho, CIRCLES.map(|(radius, _)| 1.0 - radius * radius));
    let limb = GradientRow::read(limb);
    let (uniform, potential) = (limb.a, limb.potential * rho);
    let mut error = ROUNDING * (disc.lens.blur(disc.centre) / rho).powi(2) / f64::EPSILON;
    let (mut fluxes, mut slopes) = ([0.0; 3], [0.0; 3]);
    for (i, &(radius, packs)) in CIRCLES.iter().enumerate() {
        let [flux, inner, harmonics] = circle_means(ring, radius * rho, packs)?;
        // The mean of A over 0..v, less its value at the limb, is v times a quadratic.
        slopes[i] = (2.0 * (potential - inner) / (rho * rho * v[i]) - uniform) / v[i];
        fluxes[i] = flux / rho;
        error += ALIASING * harmonics / rho;
    }
    let [c1, c2, c3] = quadratic_through(v, slopes);
    let cubic = [uniform, 2.0 * c1, 3.0 * c2, 4.0 * c3];
    for (i, &(radius, _)) in CIRCLES.iter().enumerate() {
        error += MISFIT * (fluxes[i] - radius * horner(v[i], cubic)).abs();
    }
    error += LIMB_MISFIT * (limb.radial + 2.0 * cubic[1]).abs();
    // The hemisphere weighs the discs by 3 (1 - v) / (4 sqrt v).
    let slope = (1..4).map(|k| 3.0 * cubic[k] / ((2 * k + 1) * (2 * k + 3)) as f64).sum();
    Some((slope, error))
}

/// Round one circle: the mean of `r A(r)`'s integrand, the mean potential, and the size of the
/// former's three highest harmonics.
#[inline(never)]
fn circle_means<V: Lanes>(ring: &mut Ring<V>, radius: f64, packs: usize) -> Option<[f64; 3]> {
    let (zero, nodes) = (ring.zero, (LANES * packs) as f64);
    kernel!(zero, {
        let (mut flux, mut potential, mut harmonics) = (zero, zero, [Cx::new(zero, zero); 3]);
        for pack in 0..packs {
            let index = |lane: usize| packs * lane + pack;
            let steps = zero.load(std::array::from_fn(|lane| index(lane) as f64));
            let signs = zero.load(std::array::from_fn(|lane| if index(lane) % 2 == 0 { 1.0 } else { -1.0 }));
            let direction = Cx::cis(steps * (TAU / nodes) + FIRST_ANGLE);
            let (integrand, height) = ring.probe(radius, direction)?;
            (flux, potential) = (flux + integrand.re, potential + height);
            let highest = integrand.scale(signs);
            harmonics[0] = highest.fma(direction.conj(), harmonics[0]);
            harmonics[1] = highest + harmonics[1];
            harmonics[2] = highest.fma(direction, harmonics[2]);
        }
        let power = harmonics[0].sum().norm() + harmonics[1].sum().norm() + harmonics[2].sum().norm();
        Some([flux.sum() / nodes, potential.sum() / nodes, power.sqrt() / nodes])
    })
}

/// Its coefficients, the constant first.
fn quadratic_through(x: [f64; 3], y: [f64; 3]) -> [f64; 3] {
    let first = (y[1] - y[0]) / (x[1] - x[0]);
    let second = ((y[2] - y[1]) / (x[2] - x[1]) - first) / (x[2] - x[0]);
    [y[0] - x[0] * (first - x[1] * second), first - (x[0] + x[1]) * second, second]
}
