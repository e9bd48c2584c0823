//! The two errors by which a row is judged, and the tolerance that sets them.

use std::ops::{Add, Mul};

use crate::simd::Real;

/// Errors, or allowances for them, in A and in the rest of a row.
#[derive(Clone, Copy, Default)]
pub struct Errors {
    pub flux: f64,
    pub extra: f64,
}

impl Add for Errors {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { flux: self.flux + other.flux, extra: self.extra + other.extra }
    }
}

impl Mul<f64> for Errors {
    type Output = Self;

    fn mul(self, x: f64) -> Self {
        Self { flux: self.flux * x, extra: self.extra * x }
    }
}

impl Errors {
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

    /// The relative error that a magnification may have, from its reciprocal.
    #[inline(always)]
    pub fn at_reciprocal<T: Real>(self, per_a: T) -> T {
        per_a.lift(self.relative).larger((per_a * self.absolute).smaller(per_a.lift(Self::LOOSEST)))
    }

    #[inline(always)]
    pub fn at(self, a: f64) -> f64 {
        if self.absolute == 0.0 { self.relative } else { self.at_reciprocal(a.abs().recip()) }
    }
}
