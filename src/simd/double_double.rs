//! About 32 digits from a pair of doubles (Dekker 1971), for the solves that doubles cannot decide.

use super::real::{Real, operator};

#[derive(Clone, Copy, Debug)]
pub struct DoubleDouble {
    pub high: f64,
    low: f64,
}

impl DoubleDouble {
    pub fn new(high: f64) -> Self {
        Self { high, low: 0.0 }
    }

    fn exact_sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let kept = high - a;
        Self { high, low: (a - (high - kept)) + (b - kept) }
    }

    /// Needs `|high| >= |low|`.
    fn normalised(high: f64, low: f64) -> Self {
        let sum = high + low;
        Self { high: sum, low: low - (sum - high) }
    }

    // Not inlined: the formulas around these are, and would grow thirtyfold.
    #[inline(never)]
    fn plus(self, other: Self) -> Self {
        let (high, low) = (Self::exact_sum(self.high, other.high), Self::exact_sum(self.low, other.low));
        let sum = Self::exact_sum(high.high, high.low + low.high);
        Self::normalised(sum.high, sum.low + low.low)
    }

    #[inline(never)]
    fn times(self, other: Self) -> Self {
        let high = self.high * other.high;
        let rounding = self.high.mul_add(other.high, -high);
        Self::normalised(high, rounding + (self.high * other.low + self.low * other.high))
    }
}

operator!([] Add add, DoubleDouble, Self, |a, b| a.plus(b));
operator!([] Sub sub, DoubleDouble, Self, |a, b| a.plus(-b));
operator!([] Mul mul, DoubleDouble, Self, |a, b| a.times(b));
operator!([] Add add, DoubleDouble, f64, |a, b| a.plus(Self::new(b)));
operator!([] Mul mul, DoubleDouble, f64, |a, b| a.times(Self::new(b)));
operator!([] Neg neg, DoubleDouble, |a| Self { high: -a.high, low: -a.low });

impl Real for DoubleDouble {
    type Mask = bool;

    fn lift(self, x: f64) -> Self {
        Self::new(x)
    }

    fn recip(self) -> Self {
        let guess = 1.0 / self.high;
        Self::normalised(guess, (-self * guess + 1.0).high * guess)
    }

    fn rough_recip(self) -> Self {
        Self::new(1.0 / self.high)
    }

    fn sqrt(self) -> Self {
        let guess = self.high.sqrt();
        let residual = (self - Self::new(guess) * guess).high;
        Self::normalised(guess, if guess > 0.0 { 0.5 * residual / guess } else { 0.0 })
    }

    fn less(self, other: Self) -> bool {
        (self.high, self.low) < (other.high, other.low)
    }

    fn select(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }
}
