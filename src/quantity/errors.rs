//! The two errors by which a row is judged.

use std::ops::{Add, Mul};

/// Errors, or allowances for them, in A and in the vector.
#[derive(Clone, Copy, Default)]
pub struct Errors {
    pub flux: f64,
    pub vector: f64,
}

impl Add for Errors {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { flux: self.flux + other.flux, vector: self.vector + other.vector }
    }
}

impl Mul<f64> for Errors {
    type Output = Self;

    fn mul(self, x: f64) -> Self {
        Self { flux: self.flux * x, vector: self.vector * x }
    }
}

impl Errors {
    /// The larger ratio to an allowance; infinite for NaN.
    pub fn excess(self, allowed: Self) -> f64 {
        let ratios = [self.flux / allowed.flux.abs(), self.vector / allowed.vector.abs()];
        if ratios.iter().any(|ratio| ratio.is_nan()) { f64::INFINITY } else { ratios[0].max(ratios[1]) }
    }

    pub fn max(self, other: Self) -> Self {
        Self { flux: self.flux.max(other.flux), vector: self.vector.max(other.vector) }
    }
}
