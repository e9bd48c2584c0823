//! Between the caller's frame and the reduced one (method eq. 1.3).

use super::Body;
use crate::simd::{C64, Cx, Real};

/// In Einstein radii. Beyond it, even 32 digits cannot part the faintest images from their ghosts.
const MAX_DISTANCE: f64 = 1e9;

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// The reduced origin in the caller's lens plane, and in the caller's source plane.
    pub origin: C64,
    source_origin: C64,
    /// The reduced unit of length: a power of two, so that scaling by it rounds nothing.
    pub unit: f64,
    /// `1 - convergence`.
    pub lambda: f64,
    /// Reduced source-plane lengths for each of the caller's.
    pub source_scale: f64,
    /// The caller's magnification for each reduced one.
    pub gain: f64,
}

impl Frame {
    #[inline(always)]
    pub fn new(origin: C64, total_mass: f64, lambda: f64, shear: C64) -> Self {
        let exponent = ((total_mass / lambda).to_bits() >> 52) as i64 - 1023;
        let unit = f64::from_bits((((exponent + 1).div_euclid(2) + 1023) as u64) << 52);
        let source_origin = origin * lambda + shear * origin.conj();
        Self {
            origin,
            source_origin,
            unit,
            lambda,
            source_scale: 1.0 / (lambda * unit),
            gain: lambda.powi(-2),
        }
    }

    #[inline(always)]
    pub fn mass_scale(&self) -> f64 {
        self.source_scale / self.unit
    }

    #[inline(always)]
    pub fn body(&self, body: Body) -> Body {
        Body {
            mass: body.mass * self.mass_scale(),
            position: (body.position - self.origin) * (1.0 / self.unit),
        }
    }

    /// The size of the source plane's origin, if finding it rounded anything.
    #[inline(always)]
    pub fn rounded_offset(&self) -> f64 {
        if self.source_origin == self.origin { 0.0 } else { self.origin.abs() / self.unit }
    }

    /// A source in the reduced frame, and whether it is within range.
    #[inline(always)]
    pub fn source_in<T: Real>(&self, source: Cx<T>) -> (Cx<T>, T::Mask) {
        let reduced = (source - source.lift(self.source_origin)) * self.source_scale;
        // The reduced Einstein radius is under the root of 2.
        (reduced, reduced.norm().below(2.0 * MAX_DISTANCE * MAX_DISTANCE))
    }

    pub fn source_out(&self, source: C64) -> C64 {
        self.source_origin + source * (self.lambda * self.unit)
    }

    #[inline(always)]
    pub fn image_out<T: Real>(&self, z: Cx<T>) -> Cx<T> {
        z * self.unit + z.lift(self.origin)
    }
}
