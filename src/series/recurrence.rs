//! Any order: the image as a power series in the source's offset `(xi, eta)`, degree by degree.
//!
//! This is the paper's recurrence for Q and R (Cassan eqs. 15 to 17), with
//! the Taylor coefficients in place of the
//! derivatives: `Q = sum W_(k+1) dz^k / k!` over `k >= 2`, and `dz = mu_0 (conj(Q) + conj(W_2) Q)`.

use super::{Rotated, displacement, jacobian};
use crate::simd::{Cx, Real};

/// Room for the powers `dz, dz^2, ... dz^degree`, each truncated at `degree`.
pub struct Recurrence<T> {
    degree: usize,
    powers: Vec<Cx<T>>,
}

/// The first-order map from a source offset to an image offset.
enum Linear<T> {
    Plain {
        w2: Cx<T>,
        mu0: T,
    },
    /// Keeping the two stretches apart is what conditions the high orders.
    Rotated {
        a: T,
        b: T,
    },
}

impl<T: Real> Linear<T> {
    #[inline(always)]
    fn apply(&self, shift: Cx<T>) -> Cx<T> {
        match *self {
            Linear::Plain { w2, mu0 } => displacement(shift, w2, mu0),
            Linear::Rotated { a, b } => Cx::new(shift.re * a, shift.im * b),
        }
    }
}

fn factorial(n: usize) -> f64 {
    (2..=n).map(|k| k as f64).product()
}

impl<T: Real> Recurrence<T> {
    pub fn new(zero: T, degree: usize) -> Self {
        Self { degree, powers: vec![Cx::new(zero, zero); degree * Self::start(degree + 1)] }
    }

    /// Where the terms of degree `p` begin within one power.
    #[inline(always)]
    fn start(p: usize) -> usize {
        p * (p + 1) / 2 - 1
    }

    /// The index of the coefficient of `xi^(p-n) eta^n` in `dz^k`.
    #[inline(always)]
    fn at(&self, k: usize, p: usize, n: usize) -> usize {
        (k - 1) * Self::start(self.degree + 1) + Self::start(p) + n
    }

    /// `w` holds `W_3 .. W_(degree+1)`.
    #[inline(always)]
    fn invert(&mut self, linear: Linear<T>, w: &[Cx<T>]) {
        let one = self.powers[0].lift(Cx::ONE);
        let zero = one.lift(Cx::ZERO);
        self.powers[0] = linear.apply(one);
        self.powers[1] = linear.apply(one.times_i());
        for p in 2..=self.degree {
            for n in 0..=p {
                let (mut q, mut weight) = (zero, 1.0);
                for k in 2..=p {
                    let mut sum = zero;
                    for r in 1..=p - k + 1 {
                        let (left, right) = (self.at(1, r, 0), self.at(k - 1, p - r, 0));
                        for m in (n + r).saturating_sub(p)..=n.min(r) {
                            sum = self.powers[left + m].fma(self.powers[right + n - m], sum);
                        }
                    }
                    let index = self.at(k, p, n);
                    self.powers[index] = sum;
                    weight /= k as f64;
                    q = (w[k - 2] * weight).fma(sum, q);
                }
                self.powers[Self::start(p) + n] = linear.apply(q.conj());
            }
        }
    }

    /// `a_(p-n,n)`: the derivative of the image, `p - n` times in xi and `n` times in eta (Cassan eq. 6).
    #[inline(always)]
    pub fn derivative(&self, p: usize, n: usize) -> Cx<T> {
        self.powers[Self::start(p) + n] * (factorial(p - n) * factorial(n))
    }

    /// Prepares [`Self::derivative`] from `W_2 .. W_(degree+1)`.
    #[inline(always)]
    pub fn expand(&mut self, w: &[Cx<T>]) {
        self.invert(Linear::Plain { w2: w[0], mu0: jacobian(w[0]).recip() }, &w[1..]);
    }

    /// `mu_0, mu_2 .. mu_(degree-1)` from the rotated `W_3 .. W_(degree+1)`.
    #[inline(always)]
    pub fn mu(&mut self, frame: &Rotated<T>, w: &[Cx<T>], mu: &mut [T]) {
        self.invert(Linear::Rotated { a: frame.a, b: frame.b }, w);
        mu[0] = frame.mu0;
        // mu_0 is half the divergence of the image, and mu_2n a multiple of its n-th Laplacian
        // (method eq. 2.5).
        for n in 1..mu.len() {
            let mut sum = frame.mu0.lift(0.0);
            for k in 0..=n {
                let divergence =
                    self.derivative(2 * n + 1, 2 * k).re + self.derivative(2 * n + 1, 2 * k + 1).im;
                sum = sum + divergence * (1.0 / (factorial(k) * factorial(n - k)));
            }
            mu[n] = sum * (factorial(2 * n) / factorial(n + 1) / f64::from(2 << (2 * n)));
        }
    }
}
