//! One source, as the limb integral sees it.

use super::tuning::INNER_SAFETY;
use crate::geometry::View;
use crate::lens::ReducedLens;
use crate::quantity::{Errors, Goal, Integrand, Quantity, Terms, sum_terms};
use crate::simd::C64;
use crate::source::Bands;

#[derive(Clone, Copy)]
pub struct Disc<'a> {
    pub lens: &'a ReducedLens,
    pub centre: C64,
    pub rho: f64,
    /// `None` if no caustic is near.
    pub view: Option<&'a View>,
    pub goal: Goal,
    /// See [`Integrand::error_weights`].
    pub error_weights: &'a [f64],
}

/// What is wanted of the inside of a source, once its limb is done.
pub struct Interior<'a, V> {
    pub disc: &'a Disc<'a>,
    pub quantity: &'a dyn Integrand<V>,
    pub bands: Bands<'a>,
    /// Its row, were it uniform.
    pub uniform: &'a [f64],
    pub goal: Errors,
}

impl Disc<'_> {
    /// The errors that its goal allows in a row.
    pub fn allowed(&self, quantity: &impl Quantity, row: &[f64]) -> Errors {
        let flux = self.goal.of(row[0].abs());
        Errors { flux, extra: quantity.allowance(self.lens, self.rho, row, flux) }
    }

    /// The norm of the errors of the first `count` extras, from the square of each.
    #[inline(always)]
    pub fn extra_error(&self, count: usize, squared: impl Fn(usize) -> f64) -> f64 {
        let mut sum = 0.0;
        for i in 0..count {
            sum += self.error_weights[i].powi(2) * squared(i);
        }
        sum.sqrt()
    }

    /// The weight of the first two extras, which is the same.
    pub fn vector_weight(&self) -> f64 {
        self.error_weights.first().copied().unwrap_or(0.0)
    }
}

/// The series of a source that it still converges for, though too slowly.
#[derive(Clone, Copy)]
pub struct InnerSeries<'a> {
    /// For each number of a row.
    pub terms: &'a [Terms<f64>],
    /// The error of the extras for each unit of that in A.
    pub sensitivity: f64,
}

impl InnerSeries<'_> {
    /// Writes the row of each band, taking the term of order 6 from the limb (method eq. 7.9). Returns their errors,
    /// which the [`roughness`](super::Limb::roughness) of the limb shows even if that term vanishes by chance.
    pub fn integrate<V>(
        &self,
        &Interior { disc, bands, uniform, .. }: &Interior<V>,
        roughness: f64,
        rows: &mut [f64],
    ) -> Errors {
        let area = disc.rho * disc.rho;
        let remainder = |i: usize| uniform[i] - sum_terms(self.terms[i], [area, area * area]);
        for (row, profile) in rows.chunks_mut(uniform.len()).zip(bands.profiles) {
            let factors = profile.factors(6).0;
            for i in 0..row.len() {
                row[i] = sum_terms(self.terms[i], [factors[1] * area, factors[2] * area * area])
                    + factors[3] * remainder(i);
            }
        }
        let flux = INNER_SAFETY[0] * remainder(0).abs() + INNER_SAFETY[1] * roughness / disc.rho;
        Errors { flux, extra: self.sensitivity * flux } * bands.variation
    }
}
