//! Between the caller's frame and the reduced one (method eq. 1.3).

use crate::simd::{C64, Cx, Real};

/// In Einstein radii. Beyond it, even 32 digits cannot part the faintest images from their ghosts.
const MAX_DISTANCE: f64 = 1e9;

#[derive(Clone, Copy, Debug)]
pub struct Frame<T = f64> {
    /// The reduced origin in the caller's lens plane, and in the caller's source plane.
    pub origin: Cx<T>,
    source_origin: Cx<T>,
    /// The reduced unit of length: a power of two, so that scaling by it rounds nothing.
    pub unit: f64,
    /// `1 - convergence`, and the caller's shear.
    pub lambda: f64,
    shear: C64,
    /// Reduced source-plane lengths for each of the caller's.
    pub source_scale: f64,
    /// The caller's magnification for each reduced one.
    pub gain: f64,
}

impl Frame {
    #[inline(always)]
    pub fn new(total_mass: f64, lambda: f64, shear: C64) -> Self {
        let exponent = ((total_mass / lambda).to_bits() >> 52) as i64 - 1023;
        let unit = f64::from_bits((((exponent + 1).div_euclid(2) + 1023) as u64) << 52);
        let (source_scale, gain) = (1.0 / (lambda * unit), lambda.powi(-2));
        Self { origin: Cx::ZERO, source_origin: Cx::ZERO, unit, lambda, shear, source_scale, gain }
    }
}

impl<T: Real> Frame<T> {
    #[inline(always)]
    pub(super) fn centre_on(&mut self, origin: Cx<T>) {
        (self.origin, self.source_origin) = (origin, origin);
        if self.rounds_offsets() {
            self.source_origin = origin * self.lambda + origin.lift(self.shear) * origin.conj();
        }
    }

    #[inline(always)]
    pub(super) fn map<U>(&self, f: impl Fn(T) -> U) -> Frame<U> {
        let Self { origin, source_origin, unit, lambda, shear, source_scale, gain } = *self;
        let (origin, source_origin) =
            (Cx::new(f(origin.re), f(origin.im)), Cx::new(f(source_origin.re), f(source_origin.im)));
        Frame { origin, source_origin, unit, lambda, shear, source_scale, gain }
    }

    #[inline(always)]
    pub fn mass_scale(&self) -> f64 {
        self.source_scale / self.unit
    }

    #[inline(always)]
    pub fn position_in(&self, position: Cx<T>) -> Cx<T> {
        (position - self.origin) * (1.0 / self.unit)
    }

    /// Whether finding the source plane's origin rounds anything.
    #[inline(always)]
    pub fn rounds_offsets(&self) -> bool {
        self.lambda != 1.0 || self.shear != Cx::ZERO
    }

    /// The size of that origin, if so.
    #[inline(always)]
    pub fn rounded_offset(&self) -> T {
        if self.rounds_offsets() { self.origin.abs() * (1.0 / self.unit) } else { self.origin.re.lift(0.0) }
    }

    /// A source in the reduced frame, and whether it is within range.
    #[inline(always)]
    pub fn source_in(&self, source: Cx<T>) -> (Cx<T>, T::Mask) {
        let reduced = (source - self.source_origin) * self.source_scale;
        // The reduced Einstein radius is under the root of 2.
        (reduced, reduced.norm().below(2.0 * MAX_DISTANCE * MAX_DISTANCE))
    }

    #[inline(always)]
    pub fn source_out(&self, source: Cx<T>) -> Cx<T> {
        self.source_origin + source * (self.lambda * self.unit)
    }

    #[inline(always)]
    pub fn image_out(&self, z: Cx<T>) -> Cx<T> {
        z * self.unit + self.origin
    }
}
