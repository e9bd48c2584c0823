//! One source, as the limb integral sees it.

use super::tuning::{EIGHTH_SAFETY, SERIES_INSIDE};
use crate::geometry::View;
use crate::lens::ReducedLens;
use crate::quantity::{Errors, Integrand, Terms, Tolerance};
use crate::simd::C64;
use crate::source::Bands;

pub struct Disc<'a> {
    pub lens: &'a ReducedLens,
    pub centre: C64,
    pub rho: f64,
    /// `None` if no caustic is near.
    pub view: Option<&'a View>,
    pub series: InnerSeries<'a>,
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

/// What the series knows of the smaller discs round the same centre.
#[derive(Default)]
pub struct InnerSeries<'a> {
    /// For each number of a row, the coefficients of 1, r^2 and r^4.
    pub terms: &'a [Terms<f64>],
    /// Bounds on the coefficients of r^6 and r^8 in A, which hold up to the radius `reach`.
    pub remainders: [f64; 2],
    pub reach: f64,
}

impl Disc<'_> {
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

    /// Whether the series will give most of the inner discs, which makes their sum cheaper than chords.
    pub fn series_serves_inside(&self, tolerance: Tolerance) -> bool {
        let InnerSeries { terms, remainders: [_, eighth], reach } = self.series;
        self.rho <= reach
            && eighth * self.rho.powi(8) < SERIES_INSIDE * tolerance.at(terms[0][0]) * terms[0][0]
    }

    /// Writes the series' row for a smaller disc, and returns its error. If the series reaches the
    /// limb, the `uniform` row found there supplies its next term (method eq. 7.9).
    pub(super) fn inner_row(&self, radius: f64, uniform: &[f64], row: &mut [f64]) -> f64 {
        let InnerSeries { terms, remainders: [sixth, eighth], reach } = self.series;
        let (inner, outer) = (radius * radius, self.rho * self.rho);
        // Along the ridge of a cusp, the terms may grow though the caustic itself is far.
        let reaches_limb = self.rho <= reach && eighth * outer <= sixth;
        let share = if reaches_limb { (inner / outer).powi(3) } else { 0.0 };
        for ((value, [a0, a2, a4]), uniform) in row.iter_mut().zip(terms).zip(uniform) {
            let at = |area: f64| a0 + area * (a2 + area * a4);
            *value = at(inner) + share * (uniform - at(outer));
        }
        match reach {
            _ if reaches_limb => {
                // What the limb has beyond the bound on that term is a ridge's, which the inner discs may lack.
                let [a0, a2, a4] = terms[0];
                let unexplained = (uniform[0] - a0 - outer * (a2 + outer * a4)).abs() - sixth * outer.powi(3);
                EIGHTH_SAFETY * eighth * inner.powi(3) * (outer - inner) + share * unexplained.max(0.0)
            }
            _ if radius < reach => sixth * inner.powi(3),
            _ => f64::INFINITY,
        }
    }
}
