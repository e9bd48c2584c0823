//! The hexadecapole of one mass, whose terms are rational in `w = u^2` but for one root (method eq. 10.1).

use super::Response;
use crate::simd::{Real, horner};

/// The terms of a uniform source of radius 1.
#[derive(Clone, Copy)]
pub struct Terms<T> {
    w: T,
    /// `1 / (w (w + 4))`, and its root.
    inverse: T,
    root: T,
}

impl<T: Real> Terms<T> {
    #[inline(always)]
    pub fn new(w: T) -> Self {
        // The root and the division are both slow, and this way they overlap.
        let product = w * (w + 4.0);
        let inverse = product.recip();
        Self { w, inverse, root: product.sqrt() * inverse }
    }

    #[inline(always)]
    pub fn point_source(&self) -> T {
        (self.w + 2.0) * self.root
    }

    /// With no further division.
    #[inline(always)]
    pub fn reciprocal_of_w(&self) -> T {
        (self.w + 4.0) * self.inverse
    }

    /// The terms of order 2 and 4 alone, where `weights` are rho^2 and rho^4 times their darkening factors.
    #[inline(always)]
    fn finite_size(&self, weights: [f64; 2]) -> Response<T> {
        let Self { w, inverse, root } = *self;
        let step = inverse * w * inverse;
        let (second, fourth) = (step * weights[0], step * weights[1] * step);
        let (a2, a4) = (second * horner(w, [4.0, 4.0]), fourth * horner(w, [24.0, 28.0, 12.0, 6.0]));
        let slope =
            second.fma(horner(w, [48.0, 48.0, 24.0]), fourth * horner(w, [480.0, 672.0, 384.0, 96.0, 48.0]));
        Response {
            a: (a2 + a4) * root,
            slope: -(slope * inverse * root),
            radial: (a2 * 2.0 + a4 * 4.0) * root,
            moment: -(fourth.fma(horner(w, [12.0, 16.0, 12.0]), second * 6.0) * root),
        }
    }

    /// What the source's size adds to A.
    #[inline(always)]
    pub fn size_effect(&self, weights: [f64; 2]) -> T {
        self.finite_size(weights).a
    }

    #[inline(always)]
    pub fn sum(&self, weights: [f64; 2]) -> Response<T> {
        let (Self { w, inverse, root }, finite) = (*self, self.finite_size(weights));
        Response {
            a: (w + 2.0).fma(root, finite.a),
            slope: (inverse * -8.0).fma(root, finite.slope),
            radial: finite.radial,
            moment: (w + 3.0).fma(root, finite.moment),
        }
    }
}
