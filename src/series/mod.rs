//! From the W_k of an image to its mu_n, and from those to a magnification: Cassan (2017).

mod given;
mod recurrence;
mod rotated;

pub use given::{mu, totals};
pub(crate) use given::{partial_sums, taylor, totals_with};
pub(crate) use recurrence::Recurrence;
pub(crate) use rotated::Rotated;

use crate::simd::{Cx, Real};
use crate::source::{Factors, MAX_TERMS};

/// `1 - |W_2|^2`, whose reciprocal is mu_0 (Cassan eqs. 3 and 4).
#[inline(always)]
pub(crate) fn jacobian<T: Real>(w2: Cx<T>) -> T {
    (-w2.im).fma(w2.im, (-w2.re).fma(w2.re, w2.re.lift(1.0)))
}

/// How far an image moves when its source moves by `shift`, to first order (Cassan eq. 9).
#[inline(always)]
pub(crate) fn displacement<T: Real>(shift: Cx<T>, w2: Cx<T>, mu0: T) -> Cx<T> {
    w2.conj().fma(shift.conj(), shift).scale(mu0)
}

/// What multiplies each mu_2n for a given source: its darkening factor times `rho^2n / (2n)!`
/// (Cassan eq. 27; method eq. 2.1).
#[inline]
pub(crate) fn weights(order: usize, rho: f64, factors: &Factors) -> [f64; MAX_TERMS] {
    let mut weights = factors.0;
    let mut power = 1.0;
    for n in 1..=order / 2 {
        power *= rho * rho / (2 * n * (2 * n - 1)) as f64;
        weights[n] *= power;
    }
    weights
}
