//! What a formula may ask of its numbers.

use std::ops::{Add, BitAnd, BitOr, Mul, Neg, Not, Sub};

/// One truth value for each lane.
pub trait Mask: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
    /// Bit `i` is lane `i`.
    fn bits(self) -> u32;
    fn all(self) -> bool;

    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }
}

/// A real number, or one in each lane.
pub trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    type Mask: Mask;

    /// `x` in the type of `self`, whose value is ignored: it only proves the instruction set.
    fn lift(self, x: f64) -> Self;
    fn recip(self) -> Self;
    fn sqrt(self) -> Self;
    /// False for NaN.
    fn less(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;

    /// `self * b + c`, fused where that is faster.
    #[inline(always)]
    fn fma(self, b: Self, c: Self) -> Self {
        self * b + c
    }

    /// A reciprocal good to 14 bits.
    #[inline(always)]
    fn rough_recip(self) -> Self {
        self.recip()
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self::select(self.below(0.0), -self, self)
    }

    #[inline(always)]
    fn below(self, limit: f64) -> Self::Mask {
        self.less(self.lift(limit))
    }

    #[inline(always)]
    fn above(self, limit: f64) -> Self::Mask {
        self.lift(limit).less(self)
    }

    /// The larger of the two; NaN if `self` is.
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        Self::select(self.less(other), other, self)
    }

    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        Self::select(other.less(self), other, self)
    }

    /// Zero outside the mask, even where `self` is NaN.
    #[inline(always)]
    fn only(self, mask: Self::Mask) -> Self {
        Self::select(mask, self, self.lift(0.0))
    }
}

/// The polynomial with these coefficients, the constant first.
#[inline(always)]
pub fn horner<T: Real, const N: usize>(x: T, coefficients: [f64; N]) -> T {
    let mut sum = x.lift(coefficients[N - 1]);
    for k in (0..N - 1).rev() {
        sum = sum.fma(x, x.lift(coefficients[k]));
    }
    sum
}

impl Mask for bool {
    #[inline(always)]
    fn bits(self) -> u32 {
        u32::from(self)
    }

    #[inline(always)]
    fn all(self) -> bool {
        self
    }
}

impl Real for f64 {
    type Mask = bool;

    #[inline(always)]
    fn lift(self, x: f64) -> f64 {
        x
    }

    #[inline(always)]
    fn recip(self) -> f64 {
        1.0 / self
    }

    #[inline(always)]
    fn sqrt(self) -> f64 {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn less(self, other: f64) -> bool {
        self < other
    }

    #[inline(always)]
    fn select(mask: bool, yes: f64, no: f64) -> f64 {
        if mask { yes } else { no }
    }
}

/// Implements a binary operator, inlined: `operator!([generics] Add add, Left, Right, |a, b| body)`.
macro_rules! operator {
    ([$($generics:tt)*] $trait:ident $method:ident, $left:ty, $right:ty, |$a:ident, $b:ident| $body:expr) => {
        impl<$($generics)*> std::ops::$trait<$right> for $left {
            type Output = Self;

            #[inline(always)]
            #[allow(clippy::suspicious_arithmetic_impl)]
            fn $method(self, $b: $right) -> Self {
                let $a = self;
                $body
            }
        }
    };
    ([$($generics:tt)*] $trait:ident $method:ident, $operand:ty, |$a:ident| $body:expr) => {
        impl<$($generics)*> std::ops::$trait for $operand {
            type Output = Self;

            #[inline(always)]
            fn $method(self) -> Self {
                let $a = self;
                $body
            }
        }
    };
}
pub(crate) use operator;
