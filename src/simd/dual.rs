//! A value with its derivative in one direction, so that a formula differentiates itself.

use super::Cx;
use super::real::{Real, operator};

#[derive(Clone, Copy)]
pub struct Dual<T> {
    pub value: T,
    pub slope: T,
}

impl<T: Real> Dual<T> {
    #[inline(always)]
    fn new(value: T, slope: T) -> Self {
        Self { value, slope }
    }

    #[inline(always)]
    pub fn complex(value: Cx<T>, slope: Cx<T>) -> Cx<Self> {
        Cx::new(Self::new(value.re, slope.re), Self::new(value.im, slope.im))
    }
}

operator!([T: Real] Add add, Dual<T>, Self, |a, b| Dual::new(a.value + b.value, a.slope + b.slope));
operator!([T: Real] Sub sub, Dual<T>, Self, |a, b| Dual::new(a.value - b.value, a.slope - b.slope));
operator!([T: Real] Mul mul, Dual<T>, Self, |a, b| {
    Dual::new(a.value * b.value, a.slope.fma(b.value, a.value * b.slope))
});
operator!([T: Real] Add add, Dual<T>, f64, |a, b| Dual::new(a.value + b, a.slope));
operator!([T: Real] Mul mul, Dual<T>, f64, |a, b| Dual::new(a.value * b, a.slope * b));
operator!([T: Real] Neg neg, Dual<T>, |a| Dual::new(-a.value, -a.slope));

impl<T: Real> Real for Dual<T> {
    type Mask = T::Mask;

    #[inline(always)]
    fn lift(self, x: f64) -> Self {
        Self::new(self.value.lift(x), self.value.lift(0.0))
    }

    #[inline(always)]
    fn recip(self) -> Self {
        let value = self.value.recip();
        Self::new(value, -(self.slope * value * value))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        let value = self.value.sqrt();
        Self::new(value, self.slope * (value + value).recip())
    }

    #[inline(always)]
    fn less(self, other: Self) -> T::Mask {
        self.value.less(other.value)
    }

    #[inline(always)]
    fn select(mask: T::Mask, yes: Self, no: Self) -> Self {
        Self::new(T::select(mask, yes.value, no.value), T::select(mask, yes.slope, no.slope))
    }

    #[inline(always)]
    fn fma(self, b: Self, c: Self) -> Self {
        Self::new(self.value.fma(b.value, c.value), self.slope.fma(b.value, self.value.fma(b.slope, c.slope)))
    }
}
