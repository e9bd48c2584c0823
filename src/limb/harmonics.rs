//! The error of the trapezoid rule round a circle, from the high harmonics of its integrand (method eq. 6.2),
//! and what those say of the disc inside it.

use super::Disc;
use super::tuning::{HALFWAY_SAFETY, SLOPE_SAFETY};
use crate::quantity::Errors;
use crate::simd::{Cx, LANES, Lanes};

/// The integrand of A at one pack of nodes.
#[derive(Clone, Copy)]
pub struct Sample<V> {
    /// `exp(i theta)`.
    pub direction: Cx<V>,
    pub flux: Cx<V>,
    /// The derivative of `flux` in theta, over i.
    pub slope: Cx<V>,
}

/// The errors in the means of the integrands. There are 2, 4, 8 ... packs, whose later half lies midway between the
/// rest. `extras` holds the integrands of the extras for one pack after another.
#[inline(always)]
pub fn errors<V: Lanes>(samples: &[Sample<V>], extras: &[V], disc: &Disc) -> Errors {
    let nodes = (LANES * samples.len()) as f64;
    let count = extras.len() / samples.len();
    let flux = halfway(samples, None).sqrt();
    let extra = disc.extra_error(
        count,
        #[inline(always)]
        |i| halfway(samples, Some((&extras[i..], count))),
    );
    let from_slopes = SLOPE_SAFETY * beyond_halfway(samples) / nodes;
    Errors { flux: HALFWAY_SAFETY * flux + from_slopes, extra: HALFWAY_SAFETY * extra }
}

/// The squared size of the three highest harmonics that the values resolve, each times the number of nodes:
/// of A, or of an `extra` that is given with its stride.
#[inline(always)]
fn halfway<V: Lanes>(samples: &[Sample<V>], extra: Option<(&[V], usize)>) -> f64 {
    let mut sums = [samples[0].flux.lift(Cx::ZERO); 3];
    for (k, sample) in samples.iter().enumerate() {
        let value =
            if let Some((values, stride)) = extra { Cx::real(values[k * stride]) } else { sample.flux };
        let mut term = if 2 * k < samples.len() { value } else { -value };
        for sum in &mut sums {
            (*sum, term) = (*sum + term, term * sample.direction);
        }
    }
    sums[0].sum().norm() + sums[1].sum().norm() + sums[2].sum().norm()
}

/// The size of five harmonics from three quarters of the number of nodes up, which only the slopes can tell from
/// the low ones. They are far apart, so that no placing of the features that make them cancels them all.
#[inline(always)]
fn beyond_halfway<V: Lanes>(samples: &[Sample<V>]) -> f64 {
    let (mut sums, packs) = ([samples[0].flux.lift(Cx::ZERO); 5], samples.len());
    for &Sample { direction, flux, slope, .. } in samples {
        let mut turn = direction;
        for _ in 0..packs.ilog2() {
            turn = turn.square();
        }
        // Harmonic n of the slope is n times that of the value, but for what has been aliased to it.
        sums[0] = sums[0] + slope;
        for k in 1..=2 {
            let expected = flux * (k * packs) as f64;
            sums[2 * k - 1] = (slope - expected).fma(turn.conj(), sums[2 * k - 1]);
            sums[2 * k] = (slope + expected).fma(turn, sums[2 * k]);
            turn = turn.square();
        }
    }
    let mut power = 0.0;
    for sum in sums {
        power += sum.sum().norm();
    }
    power.sqrt() / (LANES * packs) as f64
}

/// The size of the harmonics 6 and 7 of G, either way round, which only its terms of those degrees and over can have. There
/// are at least two packs.
#[inline(always)]
pub fn roughness<V: Lanes>(samples: &[Sample<V>]) -> f64 {
    let mut sums = [samples[0].flux.lift(Cx::ZERO); 4];
    for &Sample { direction, flux, .. } in samples {
        let (g, mut turn) = (flux * direction, (direction.square() * direction).square());
        for k in 0..2 {
            (sums[2 * k], sums[2 * k + 1]) = (g.fma(turn, sums[2 * k]), g.fma(turn.conj(), sums[2 * k + 1]));
            turn = turn * direction;
        }
    }
    let mut power = 0.0;
    for sum in sums {
        power += sum.sum().norm();
    }
    power.sqrt() / (LANES * samples.len()) as f64
}
