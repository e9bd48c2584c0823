//! Eight doubles. Narrower instruction sets split a pack over several registers, so every level
//! batches its work in the same way.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};

use super::real::{Mask, Real, horner, operator};

pub const LANES: usize = 8;

/// One double for each source in hand: a plain one for a lone source, or a pack.
pub trait PerSource: Real {
    const COUNT: usize;

    fn lane(&self, i: usize) -> f64;
    fn set_lane(&mut self, i: usize, value: f64);
    /// Runs `body` with the instruction set enabled. Use it through [`kernel!`].
    fn vectorize<R>(self, body: impl FnOnce() -> R) -> R;
}

impl PerSource for f64 {
    const COUNT: usize = 1;

    #[inline(always)]
    fn lane(&self, _: usize) -> f64 {
        *self
    }

    #[inline(always)]
    fn set_lane(&mut self, _: usize, value: f64) {
        *self = value;
    }

    #[inline(always)]
    fn vectorize<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }
}

/// A [`Real`] of [`LANES`] doubles.
pub trait Lanes: PerSource + Send + Sync + 'static {
    fn load(self, values: [f64; LANES]) -> Self;
    fn array(self) -> [f64; LANES];
    fn sum(self) -> f64;
    /// The largest lane. No lane may be NaN.
    fn peak(self) -> f64;
    /// The mask of these bits.
    fn mask(self, bits: u32) -> Self::Mask;

    /// From 1 to [`LANES`] values. The last fills the lanes left over.
    #[inline(always)]
    fn load_padded(self, values: &[f64]) -> Self {
        if let Ok(full) = values.try_into() {
            return self.load(full);
        }
        let mut pack = self.lift(values[0]);
        for i in 1..values.len() {
            pack = Self::select(self.mask(0xff << i & 0xff), self.lift(values[i]), pack);
        }
        pack
    }

    /// Each lane takes the value of the next, and the last takes this.
    #[inline(always)]
    fn shifted(self, last: f64) -> Self {
        let [_, a, b, c, d, e, f, g] = self.array();
        self.load([a, b, c, d, e, f, g, last])
    }

    /// The natural logarithm of positive normal numbers, and NaN for any other.
    #[inline(always)]
    fn ln(self) -> Self {
        const MANTISSA: u64 = (1 << 52) - 1;
        const LOWEST: u64 = std::f64::consts::FRAC_1_SQRT_2.to_bits();
        /// The double whose last bit is worth 1.
        const WHOLE: f64 = (1_u64 << 52) as f64;
        let (mut mantissa, mut exponent) = (self.array(), [0.0; LANES]);
        for i in 0..LANES {
            let bits = mantissa[i].to_bits().wrapping_add(1.0_f64.to_bits() - LOWEST);
            exponent[i] = f64::from_bits(WHOLE.to_bits() | bits >> 52) - (WHOLE + 1023.0);
            mantissa[i] = f64::from_bits((bits & MANTISSA) + LOWEST);
        }
        // ln m = 2 atanh t, with |t| < 0.172.
        let m = self.load(mantissa);
        let t = (m + -1.0) * (m + 1.0).recip();
        let series = horner(t * t, std::array::from_fn::<_, 10, _>(|k| 2.0 / (2 * k + 1) as f64));
        let ln = t.fma(series, self.load(exponent) * std::f64::consts::LN_2);
        Self::select(self.above(f64::MIN_POSITIVE) & self.below(f64::INFINITY), ln, self.lift(f64::NAN))
    }
}

/// Compiles an expression for the instruction set of a pack.
macro_rules! kernel {
    ($lanes:expr, $body:expr) => {
        $crate::simd::PerSource::vectorize(
            $lanes,
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use kernel;

#[derive(Clone, Copy)]
pub struct Pack<S: Simd>(f64x8<S>);

#[derive(Clone, Copy)]
pub struct PackMask<S: Simd>(mask64x8<S>);

impl<S: Simd> Pack<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self(f64x8::splat(simd, 0.0))
    }
}

operator!([S: Simd] Add add, Pack<S>, Self, |a, b| Pack(a.0 + b.0));
operator!([S: Simd] Sub sub, Pack<S>, Self, |a, b| Pack(a.0 - b.0));
operator!([S: Simd] Mul mul, Pack<S>, Self, |a, b| Pack(a.0 * b.0));
operator!([S: Simd] Add add, Pack<S>, f64, |a, b| Pack(a.0 + b));
operator!([S: Simd] Mul mul, Pack<S>, f64, |a, b| Pack(a.0 * b));
operator!([S: Simd] Neg neg, Pack<S>, |a| Pack(-a.0));
operator!([S: Simd] BitAnd bitand, PackMask<S>, Self, |a, b| PackMask(a.0 & b.0));
operator!([S: Simd] BitOr bitor, PackMask<S>, Self, |a, b| PackMask(a.0 | b.0));
operator!([S: Simd] Not not, PackMask<S>, |a| PackMask(!a.0));

impl<S: Simd> Mask for PackMask<S> {
    #[inline(always)]
    fn bits(self) -> u32 {
        self.0.to_bitmask() as u32
    }

    #[inline(always)]
    fn all(self) -> bool {
        self.0.all_true()
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.0.any_true()
    }
}

impl<S: Simd> Real for Pack<S> {
    type Mask = PackMask<S>;

    #[inline(always)]
    fn lift(self, x: f64) -> Self {
        Self(f64x8::splat(self.0.simd, x))
    }

    #[inline(always)]
    fn recip(self) -> Self {
        Self(self.lift(1.0).0 / self.0)
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline(always)]
    fn less(self, other: Self) -> PackMask<S> {
        PackMask(self.0.simd_lt(other.0))
    }

    #[inline(always)]
    fn select(mask: PackMask<S>, yes: Self, no: Self) -> Self {
        Self(mask.0.select(yes.0, no.0))
    }

    #[inline(always)]
    fn fma(self, b: Self, c: Self) -> Self {
        Self(self.0.mul_add(b.0, c.0))
    }

    #[inline(always)]
    fn rough_recip(self) -> Self {
        // NEON's estimate has only 8 bits.
        if cfg!(target_arch = "x86_64") { Self(self.0.approximate_recip()) } else { Real::recip(self) }
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }
}

impl<S: Simd> PerSource for Pack<S> {
    const COUNT: usize = LANES;

    #[inline(always)]
    fn lane(&self, i: usize) -> f64 {
        self.0[i]
    }

    #[inline(always)]
    fn set_lane(&mut self, i: usize, value: f64) {
        self.0[i] = value;
    }

    #[inline(always)]
    fn vectorize<R>(self, body: impl FnOnce() -> R) -> R {
        self.0.simd.vectorize(body)
    }
}

impl<S: Simd> Lanes for Pack<S> {
    #[inline(always)]
    fn load(self, values: [f64; LANES]) -> Self {
        Self(f64x8::load_array(self.0.simd, values))
    }

    #[inline(always)]
    fn array(self) -> [f64; LANES] {
        *self.0
    }

    #[inline(always)]
    fn sum(self) -> f64 {
        self.0.reduce_sum()
    }

    #[inline(always)]
    fn peak(self) -> f64 {
        self.0.reduce_max()
    }

    #[inline(always)]
    fn mask(self, bits: u32) -> PackMask<S> {
        PackMask(mask64x8::from_bitmask(self.0.simd, u64::from(bits)))
    }
}
