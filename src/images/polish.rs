//! From the roots of the polynomial to images.
//!
//! Newton's step on the lens equation (method eq. 4.3)
//! is tiny at an image. At a ghost it is about the distance to
//! the nearest root or mass. That tells them apart on every scale, where a fixed cut on the
//! residual fails for planets and for distant sources. The same step wins back the digits that
//! the polynomial loses near an Einstein ring.

use super::aberth::Estimate;
use super::tuning::*;
use crate::lens::Field;
use crate::series::{displacement, jacobian};
use crate::simd::{Cx, Mask, PerSource, Real};

/// An image or a ghost.
#[derive(Clone, Copy)]
pub struct Root<T> {
    pub z: Cx<T>,
    /// `source + conj(W_1(z))`: an image itself, or a ghost's twin.
    pub partner: Cx<T>,
    pub w2: Cx<T>,
    /// Signed. Both are zero for a ghost.
    pub mu0: T,
    pub parity: T,
    /// The sum of the inverse squared distances to the other roots; zero for an idle lane.
    pub crowding: T,
}

impl<T: Real> Root<T> {
    #[inline(always)]
    pub fn absent(zero: T) -> Self {
        let z = Cx::new(zero, zero);
        Self { z, partner: z, w2: z, mu0: zero, parity: zero, crowding: zero }
    }

    #[inline(always)]
    pub fn is_image(&self) -> T::Mask {
        self.parity.abs().above(0.5)
    }

    #[inline(always)]
    pub fn is_visible(&self) -> T::Mask {
        self.mu0.abs().above(FAINTEST)
    }
}

impl<T: PerSource> Root<T> {
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Root<f64> {
        Root {
            z: self.z.lane(lane),
            partner: self.partner.lane(lane),
            w2: self.w2.lane(lane),
            mu0: self.mu0.lane(lane),
            parity: self.parity.lane(lane),
            crowding: self.crowding.lane(lane),
        }
    }

    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, root: &Root<f64>) {
        self.z.set_lane(lane, root.z);
        self.partner.set_lane(lane, root.partner);
        self.w2.set_lane(lane, root.w2);
        self.mu0.set_lane(lane, root.mu0);
        self.parity.set_lane(lane, root.parity);
        self.crowding.set_lane(lane, root.crowding);
    }
}

/// Whether the sum of the parities and the count of the images are possible: N masses give at least
/// N + 1 images, of which N - 1 more are negative than positive (method eq. 4.4).
#[inline(always)]
pub fn adds_up<T: Real>(masses: usize, parity: T, count: T) -> T::Mask {
    let masses = masses as f64;
    (parity + (masses - 1.0)).abs().below(0.5) & count.above(masses)
}

/// Polishes every root. Returns the lanes where all are decided and the parities add up.
#[inline(always)]
pub fn certify<T: Real>(
    field: Field<T>,
    source: Cx<T>,
    estimates: &[Estimate<T>],
    roots: &mut [Root<T>],
) -> T::Mask {
    let every = source.re.lift(0.0).below(1.0);
    let (mut sound, mut parity, mut count) = (every, source.re.lift(0.0), source.re.lift(0.0));
    for i in 0..estimates.len() {
        let (root, decided) = polish(field, source, &estimates[i], every);
        roots[i] = root;
        sound = sound & decided;
        (parity, count) = (parity + root.parity, root.parity.fma(root.parity, count));
    }
    sound & adds_up(field.bodies.len(), parity, count)
}

/// Returns the root, and the lanes where it is clearly a ghost, a polished image or not `live`.
#[inline(always)]
pub fn polish<T: Real>(
    field: Field<T>,
    source: Cx<T>,
    estimate: &Estimate<T>,
    live: T::Mask,
) -> (Root<T>, T::Mask) {
    let start = Newton::at(field, source, estimate.z);
    let size = start.step.norm() * (estimate.crowding + field.closeness(estimate.z));
    // A root exactly on a mass has a NaN step, and counts as a ghost.
    let (image, ghost) = (size.below(IMAGE_STEP) & live, !size.below(GHOST_STEP) | !live);
    let crowding = estimate.crowding.only(live);
    let mut root = Root {
        z: estimate.z,
        partner: start.partner,
        w2: start.w2,
        crowding,
        ..Root::absent(size.lift(0.0))
    };
    if !image.any() {
        return (root, ghost);
    }
    let (mut newton, mut polished) = (start, image);
    for step in 1..=MAX_POLISHING {
        root.z = root.z + newton.step.only(image);
        if !(image & newton.leftover().above(POLISHED)).any() {
            break;
        }
        if step == MAX_POLISHING {
            polished = image & newton.is_linear(root.z);
            break;
        }
        newton = Newton::at(field, source, root.z);
    }
    root.w2 = newton.w2 + (newton.w3 * newton.step).only(image);
    let mu0 = jacobian(root.w2).recip();
    root.mu0 = mu0.only(image);
    root.parity = T::select(mu0.below(0.0), mu0.lift(-1.0), mu0.lift(1.0)).only(image);
    // Rounding alone can keep the steps going, but it must not leave the parity in question.
    let steady = (mu0 - newton.mu0).abs().less(mu0.abs() * STEADY);
    (root, ghost | (polished & steady))
}

#[derive(Clone, Copy)]
pub struct Newton<T> {
    pub step: Cx<T>,
    partner: Cx<T>,
    pub w2: Cx<T>,
    pub w3: Cx<T>,
    pub mu0: T,
}

impl<T: Real> Newton<T> {
    #[inline(always)]
    pub fn at(field: Field<T>, source: Cx<T>, z: Cx<T>) -> Self {
        let [w1, w2, w3] = field.w(z);
        let (partner, mu0) = (source + w1.conj(), jacobian(w2).recip());
        Self { step: displacement(partner - z, w2, mu0), partner, w2, w3, mu0 }
    }

    /// The square of what the step changes W_2 by.
    #[inline(always)]
    fn bend(&self) -> T {
        (self.w3 * self.step).norm()
    }

    /// About the relative error of mu_0 after the step.
    #[inline(always)]
    pub fn leftover(&self) -> T {
        self.bend() * self.mu0.abs() * (self.mu0.abs() + 1.0)
    }

    /// Whether the step's square harms mu_0 no more than rounding `z` does. On a nearly complete
    /// Einstein ring, rounding makes steps so long that they leave the ring.
    #[inline(always)]
    fn is_linear(&self, z: Cx<T>) -> T::Mask {
        let bend = self.bend();
        (bend * self.mu0.abs()).below(HARMLESS) | bend.less((z.re.abs() + z.im.abs() + 1.0) * f64::EPSILON)
    }
}
