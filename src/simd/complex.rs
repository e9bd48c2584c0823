//! Complex numbers over any [`Real`], with the products fused.

use num_complex::Complex64;

use super::real::{Real, horner, operator};
use super::{LANES, Lanes, PerSource};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cx<T> {
    pub re: T,
    pub im: T,
}

pub type C64 = Cx<f64>;

operator!([T: Real] Add add, Cx<T>, Self, |a, b| Cx::new(a.re + b.re, a.im + b.im));
operator!([T: Real] Sub sub, Cx<T>, Self, |a, b| Cx::new(a.re - b.re, a.im - b.im));
operator!([T: Real] Mul mul, Cx<T>, Self, |a, b| {
    Cx::new((-a.im).fma(b.im, a.re * b.re), a.im.fma(b.re, a.re * b.im))
});
operator!([T: Real] Mul mul, Cx<T>, f64, |a, b| Cx::new(a.re * b, a.im * b));
operator!([T: Real] Neg neg, Cx<T>, |a| Cx::new(-a.re, -a.im));

impl<T> Cx<T> {
    #[inline(always)]
    pub const fn new(re: T, im: T) -> Self {
        Self { re, im }
    }
}

impl<T: Real> Cx<T> {
    #[inline(always)]
    pub fn real(re: T) -> Self {
        Self::new(re, re.lift(0.0))
    }

    /// `z` in the type of `self`.
    #[inline(always)]
    pub fn lift(self, z: C64) -> Self {
        Self::new(self.re.lift(z.re), self.re.lift(z.im))
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self::new(self.re, -self.im)
    }

    #[inline(always)]
    pub fn times_i(self) -> Self {
        Self::new(-self.im, self.re)
    }

    #[inline(always)]
    pub fn scale(self, x: T) -> Self {
        Self::new(self.re * x, self.im * x)
    }

    /// `self * x + c`.
    #[inline(always)]
    pub fn scale_add(self, x: T, c: Self) -> Self {
        Self::new(self.re.fma(x, c.re), self.im.fma(x, c.im))
    }

    #[inline(always)]
    pub fn square(self) -> Self {
        Self::new((-self.im).fma(self.im, self.re * self.re), (self.re + self.re) * self.im)
    }

    /// `self * b + c`.
    #[inline(always)]
    pub fn fma(self, b: Self, c: Self) -> Self {
        b.times_i().scale_add(self.im, b.scale_add(self.re, c))
    }

    /// `Re(conj(self) * other)`.
    #[inline(always)]
    pub fn dot(self, other: Self) -> T {
        self.re.fma(other.re, self.im * other.im)
    }

    /// The squared modulus.
    #[inline(always)]
    pub fn norm(self) -> T {
        self.dot(self)
    }

    #[inline(always)]
    pub fn abs(self) -> T {
        self.norm().sqrt()
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        self.conj().scale(self.norm().recip())
    }

    /// The principal root, by whichever half-angle formula does not cancel.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let long = ((self.abs() + self.re.abs()) * 0.5 + f64::MIN_POSITIVE).sqrt();
        let short = self.im * long.recip() * 0.5;
        let turned = Self::new(short.abs(), T::select(self.im.below(0.0), -long, long));
        Self::select(self.re.below(0.0), turned, Self::new(long, short))
    }

    #[inline(always)]
    pub fn select(mask: T::Mask, yes: Self, no: Self) -> Self {
        Self::new(T::select(mask, yes.re, no.re), T::select(mask, yes.im, no.im))
    }

    /// Zero outside the mask, even where `self` is NaN.
    #[inline(always)]
    pub fn only(self, mask: T::Mask) -> Self {
        Self::new(self.re.only(mask), self.im.only(mask))
    }

    /// `exp(i angle)` for `|angle|` up to a little over pi: the Taylor series of half the angle, squared.
    #[inline(always)]
    pub fn cis(angle: T) -> Self {
        const fn series(first_power: usize) -> [f64; 11] {
            let mut terms = [1.0; 11];
            let mut k = 1;
            while k < terms.len() {
                let power = (2 * k + first_power) as f64;
                terms[k] = -terms[k - 1] / (power * (power - 1.0));
                k += 1;
            }
            terms
        }
        let half = angle * 0.5;
        let square = half * half;
        let root = Self::new(horner(square, const { series(0) }), horner(square, const { series(1) }) * half);
        root.square()
    }
}

impl<T: PerSource> Cx<T> {
    #[inline(always)]
    pub fn lane(&self, i: usize) -> C64 {
        Cx::new(self.re.lane(i), self.im.lane(i))
    }

    #[inline(always)]
    pub fn set_lane(&mut self, i: usize, z: C64) {
        self.re.set_lane(i, z.re);
        self.im.set_lane(i, z.im);
    }
}

impl<V: Lanes> Cx<V> {
    /// Up to [`LANES`] numbers, at least one. The last fills the lanes left over.
    #[inline(always)]
    pub fn gather(zero: V, values: &[C64]) -> Self {
        let (mut re, mut im) = ([0.0; LANES], [0.0; LANES]);
        for i in 0..LANES {
            let z = values[i.min(values.len() - 1)];
            (re[i], im[i]) = (z.re, z.im);
        }
        Self::new(zero.load(re), zero.load(im))
    }

    #[inline(always)]
    pub fn sum(self) -> C64 {
        Cx::new(self.re.sum(), self.im.sum())
    }
}

impl C64 {
    pub const ZERO: C64 = Cx::new(0.0, 0.0);
    pub const ONE: C64 = Cx::new(1.0, 0.0);

    pub fn polar(radius: f64, angle: f64) -> Self {
        let (sin, cos) = angle.sin_cos();
        Self::new(radius * cos, radius * sin)
    }

    pub fn arg(self) -> f64 {
        self.im.atan2(self.re)
    }

    /// Not by `f64::is_finite`, whose vector form Valgrind takes to be true of NaN.
    #[inline(always)]
    pub fn is_finite(self) -> bool {
        self.re.abs() <= f64::MAX && self.im.abs() <= f64::MAX
    }
}

impl From<Complex64> for C64 {
    #[inline(always)]
    fn from(z: Complex64) -> Self {
        Self::new(z.re, z.im)
    }
}

impl From<C64> for Complex64 {
    #[inline(always)]
    fn from(z: C64) -> Self {
        Self::new(z.re, z.im)
    }
}
