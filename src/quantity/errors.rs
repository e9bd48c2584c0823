//! The two errors by which a row is judged, and the tolerance that sets them.

use crate::simd::{Real, operator};

/// Errors, or allowances for them, in A and in the rest of a row.
#[derive(Clone, Copy, Default)]
pub struct Errors<T = f64> {
    pub flux: T,
    pub extra: T,
}

operator!([T: Real] Add add, Errors<T>, Self, |a, b| Errors { flux: a.flux + b.flux, extra: a.extra + b.extra });
operator!([T: Real] Mul mul, Errors<T>, f64, |a, x| Errors { flux: a.flux * x, extra: a.extra * x });

impl Errors {
    /// Those of a mere guess at a source whose magnification is about `a`.
    pub fn unknown(a: f64) -> Self {
        Self { flux: a, extra: f64::INFINITY }
    }

    /// The larger ratio to an allowance; infinite for NaN.
    pub fn ratio_to(self, allowed: Self) -> f64 {
        let ratios = [self.flux / allowed.flux.abs(), self.extra / allowed.extra.abs()];
        if ratios.iter().any(|ratio| ratio.is_nan()) { f64::INFINITY } else { ratios[0].max(ratios[1]) }
    }

    pub fn max(self, other: Self) -> Self {
        Self { flux: self.flux.max(other.flux), extra: self.extra.max(other.extra) }
    }
}

/// What the caller asks of the magnification, in the reduced frame. The looser part rules.
#[derive(Clone, Copy)]
pub struct Tolerance {
    pub relative: f64,
    pub absolute: f64,
}

impl Tolerance {
    /// No estimate of an error is good for more.
    pub const LOOSEST: f64 = 0.1;

    pub fn relative(relative: f64) -> Self {
        Self { relative, absolute: 0.0 }
    }

    /// The error that a magnification may have.
    #[inline(always)]
    pub fn of<T: Real>(self, a: T) -> T {
        let relative = a * self.relative;
        if self.absolute == 0.0 {
            relative
        } else {
            relative.larger((a * Self::LOOSEST).smaller(a.lift(self.absolute)))
        }
    }

    /// The same as a share of it.
    #[inline(always)]
    pub fn at(self, a: f64) -> f64 {
        if self.absolute == 0.0 {
            self.relative
        } else {
            self.relative.max((self.absolute / a).min(Self::LOOSEST))
        }
    }
}
