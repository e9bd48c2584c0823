//! The series for callers who bring their own W_k.

use num_complex::Complex64;

use super::{Recurrence, Rotated, jacobian, weights};
use crate::simd::{C64, Cx, LANES, Lanes, Mask, dispatch, kernel};
use crate::source::{Factors, MAX_ORDER, MAX_TERMS, Profile, check_order, check_rho};
use crate::status::{Error, Flag, Flagged, require};

/// `mu_0, mu_2 .. mu_order` of each image, signed, from its `W_2 .. W_(order+2)`.
///
/// An image whose input or result is not finite gets NaN and a flag.
pub fn mu(order: usize, w: &[Complex64], mu: &mut [f64]) -> Result<Flagged, Error> {
    check_order(order)?;
    let (inputs, terms) = (order + 1, order / 2 + 1);
    require(w.len().is_multiple_of(inputs) && mu.len() == w.len() / inputs * terms, Error::BadShape)?;
    Ok(dispatch!(zero => Images::new(zero, order).mu(w, mu)))
}

/// The magnification of each source to `order`, from the W_k of its `counts[i]` images, laid out
/// as for [`mu`], one source after another.
pub fn totals(
    order: usize,
    counts: &[i64],
    w: &[Complex64],
    rho: f64,
    profile: &Profile,
    a: &mut [f64],
) -> Result<Flagged, Error> {
    check_order(order)?;
    totals_with(order, counts, w, rho, &profile.factors(order), a)
}

pub(crate) fn totals_with(
    order: usize,
    counts: &[i64],
    w: &[Complex64],
    rho: f64,
    factors: &Factors,
    a: &mut [f64],
) -> Result<Flagged, Error> {
    check_rho(rho)?;
    require(counts.iter().all(|&count| count >= 0), Error::BadLength)?;
    let images = counts.iter().fold(0usize, |sum, &count| sum.saturating_add(count as usize));
    require(a.len() == counts.len() && w.len() == images.saturating_mul(order + 1), Error::BadShape)?;
    let weights = weights(order, rho, factors);
    a.fill(0.0);
    let (mut source, mut taken) = (0, 0);
    let flagged = each_image(order, w, |mu| {
        while taken == counts[source] {
            (source, taken) = (source + 1, 0);
        }
        taken += 1;
        a[source] += mu.iter().zip(&weights).map(|(mu, weight)| mu * weight).sum::<f64>().abs();
    });
    Ok(flagged.max(flag_overflow(a)))
}

/// `A_0, A_2 ...` of one source, one for each entry of `a` (Cassan eqs. 27 and 28).
pub(crate) fn partial_sums(w: &[Complex64], rho: f64, gamma: f64, a: &mut [f64]) -> Result<Flagged, Error> {
    check_rho(rho)?;
    let order = 2 * (a.len() - 1);
    let weights = weights(order, rho, &Profile::linear(gamma)?.factors(order));
    a.fill(0.0);
    let flagged = each_image(order, w, |mu| {
        let mut sum = 0.0;
        for n in 0..mu.len() {
            sum += mu[n] * weights[n];
            a[n] += sum.abs();
        }
    });
    Ok(flagged.max(flag_overflow(a)))
}

/// `a_(p-n,n)` for `p = 1 .. degree` and `n = 0 .. p`, from each image's `W_2 .. W_(degree+1)`.
pub(crate) fn taylor(degree: usize, w: &[Complex64], a: &mut [Complex64]) -> Flagged {
    let mut recurrence = Recurrence::new(0.0, degree);
    let mut flagged = None;
    for (w, a) in w.chunks(degree).zip(a.chunks_mut(degree * (degree + 3) / 2)) {
        let mut inputs = [Cx::ZERO; MAX_ORDER + 1];
        inputs.iter_mut().zip(w).for_each(|(input, &w)| *input = w.into());
        recurrence.expand(&inputs);
        let indices = (1..=degree).flat_map(|p| (0..=p).map(move |n| (p, n)));
        a.iter_mut().zip(indices).for_each(|(a, (p, n))| *a = recurrence.derivative(p, n).into());
        if !w.iter().chain(a.iter()).all(|&z| C64::from(z).is_finite()) {
            a.fill(Complex64::new(f64::NAN, f64::NAN));
            flagged = flagged.max(Some(blame(w)));
        }
    }
    flagged
}

/// Why an image with these W_k has no finite result.
fn blame(w: &[Complex64]) -> Flag {
    if w.iter().all(|&w| C64::from(w).is_finite()) { Flag::Singular } else { Flag::BadPoint }
}

fn flag_overflow(a: &mut [f64]) -> Flagged {
    let mut flagged = None;
    for a in a.iter_mut().filter(|a| !a.is_finite()) {
        (*a, flagged) = (f64::NAN, Some(Flag::Singular));
    }
    flagged
}

/// Hands each image's mu_n to `take`, in order, through a small buffer.
fn each_image(order: usize, w: &[Complex64], mut take: impl FnMut(&[f64])) -> Flagged {
    const BUFFER: usize = LANES * MAX_TERMS;
    let (inputs, terms) = (order + 1, order / 2 + 1);
    let images_at_once = BUFFER / terms / LANES * LANES;
    dispatch!(zero => {
        let (mut images, mut buffer, mut flagged) = (Images::new(zero, order), [0.0; BUFFER], None);
        for w in w.chunks(images_at_once * inputs) {
            let mu = &mut buffer[..w.len() / inputs * terms];
            flagged = flagged.max(images.mu(w, mu));
            mu.chunks(terms).for_each(&mut take);
        }
        flagged
    })
}

/// Takes images through the series, one to a lane.
struct Images<V> {
    zero: V,
    order: usize,
    recurrence: Option<Recurrence<V>>,
}

impl<V: Lanes> Images<V> {
    #[inline(always)]
    fn new(zero: V, order: usize) -> Self {
        Self { zero, order, recurrence: (order > 4).then(|| Recurrence::new(zero, order + 1)) }
    }

    #[inline(never)]
    fn mu(&mut self, w: &[Complex64], mu: &mut [f64]) -> Flagged {
        // A literal order unrolls the loops of its copy.
        match self.order {
            0 => kernel!(self.zero, self.packs::<1>(0, w, mu)),
            2 => kernel!(self.zero, self.packs::<3>(2, w, mu)),
            4 => kernel!(self.zero, self.packs::<5>(4, w, mu)),
            order => kernel!(self.zero, self.packs::<{ MAX_ORDER + 1 }>(order, w, mu)),
        }
    }

    #[inline(always)]
    fn packs<const ROOM: usize>(&mut self, order: usize, w: &[Complex64], out: &mut [f64]) -> Flagged {
        let (zero, inputs, terms) = (self.zero, order + 1, order / 2 + 1);
        let mut flagged = None;
        for (w, out) in w.chunks(LANES * inputs).zip(out.chunks_mut(LANES * terms)) {
            let count = out.len() / terms;
            let mut lanes = [Cx::new(zero, zero); ROOM];
            if count == LANES {
                transpose(&w[..LANES * inputs], LANES, &mut lanes[..inputs]);
            } else {
                transpose(w, count, &mut lanes[..inputs]);
            }
            // Zero times anything stays zero unless that thing is not finite.
            let mut poison = zero;
            for k in 0..inputs {
                poison = poison + (lanes[k].re * zero + lanes[k].im * zero);
            }
            let mut mu = [zero; MAX_TERMS];
            self.series(&mut lanes[..inputs], &mut mu[..terms], ROOM > 5);
            for n in 0..terms {
                poison = poison + mu[n] * zero;
            }
            for n in 0..terms {
                let values = (mu[n] + poison).array();
                for i in 0..count {
                    out[i * terms + n] = values[i];
                }
            }
            let clean = poison.below(1.0);
            if !clean.all() {
                let spoilt = w.chunks(inputs).enumerate().filter(|(i, _)| clean.bits() >> i & 1 == 0);
                flagged = flagged.max(spoilt.map(|(_, w)| blame(w)).max());
            }
        }
        flagged
    }

    #[inline(always)]
    fn series(&mut self, w: &mut [Cx<V>], mu: &mut [V], high_order: bool) {
        // Unfused, so that a unit W_2 such as (0.6, 0.8) is found to be critical.
        let critical = (-(w[0].re * w[0].re + w[0].im * w[0].im) + 1.0).abs().below(0.5 * f64::EPSILON);
        let frame = Rotated::new(w[0], jacobian(w[0]).only(!critical).recip());
        frame.rotate(&mut w[1..]);
        match &mut self.recurrence {
            Some(recurrence) if high_order => recurrence.mu(&frame, &w[1..], mu),
            _ => {
                let terms = mu.len().min(3);
                mu[..terms].copy_from_slice(&frame.mu(&w[1..])[..terms]);
            }
        }
    }
}

/// Puts each of `count` images in a lane. The last fills the lanes left over.
#[inline(always)]
fn transpose<V: Lanes>(w: &[Complex64], count: usize, lanes: &mut [Cx<V>]) {
    for k in 0..lanes.len() {
        let mut column = [Cx::ZERO; LANES];
        for i in 0..LANES {
            column[i] = w[i.min(count - 1) * lanes.len() + k].into();
        }
        lanes[k] = Cx::gather(lanes[k].re, &column);
    }
}
