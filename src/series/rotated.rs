//! mu_2 and mu_4 in closed form, in the frame where W_2 is real (method eq. 2.2).
//!
//! With `a = 1/(1 - w)` and `b = 1/(1 + w)`, the paper's twenty derivatives collapse to polynomials
//! in `a` and `b`, written here in `t = b/a`. The rotation is not optional: the same polynomials
//! expanded in W_k and their conjugates cancel like mu_0^4 near the Einstein ring.
//!
//! `tests/python/test_closed_forms.py` derives every table of coefficients here.

use crate::simd::{Cx, Real, horner};

/// Under this |W_2|, whose square is close to underflow, any frame will do.
const UNROTATED: f64 = 1e-140;

/// An image's first-order map, seen from the frame where `W_2 = w >= 0`.
#[derive(Clone, Copy)]
pub struct Rotated<T> {
    /// In that frame W_k becomes `W_k turn^k`; a step `z` there is `z turn` outside it.
    pub turn: Cx<T>,
    pub mu0: T,
    /// The stretches along the real and the imaginary axis.
    pub a: T,
    pub b: T,
    t: T,
    /// `a - b`, without the cancellation. Likewise `a + b` is `2 mu0`.
    difference: T,
}

impl<T: Real> Rotated<T> {
    #[inline(always)]
    pub fn new(w2: Cx<T>, mu0: T) -> Self {
        let w = w2.abs();
        // The square root of conj(W_2), by whichever half-angle formula does not cancel.
        let long = w + w2.re.abs();
        let root = Cx::select(w2.re.below(0.0), Cx::new(-w2.im, long), Cx::new(long, -w2.im));
        let root = Cx::select(w.below(UNROTATED), Cx::real(w.lift(1.0)), root);
        let (length, sum) = (root.abs(), w + 1.0);
        // One division gives both. Near the Einstein ring the terms cancel only if `t` rounds with `a`.
        let a = mu0 * sum;
        let inverse = (length * a).recip();
        let over_a = inverse * length;
        let b = over_a * mu0;
        Self { turn: root.scale(inverse * a), mu0, a, b, t: b * over_a, difference: w * mu0 * 2.0 }
    }

    /// Turns `W_3, W_4, ...` into this frame.
    #[inline(always)]
    pub fn rotate(&self, w: &mut [Cx<T>]) {
        let mut power = self.turn * self.turn;
        for k in 0..w.len() {
            power = power * self.turn;
            w[k] = w[k] * power;
        }
    }

    /// `mu_0, mu_2, mu_4` from the rotated `W_3, W_4, ...`. Terms that `w` is too short for are zero.
    #[inline(always)]
    pub fn mu(&self, w: &[Cx<T>]) -> [T; 3] {
        let zero = self.mu0.lift(0.0);
        let mu2 = if w.len() >= 2 { self.mu2(w[0], w[1]) } else { zero };
        let mu4 = if w.len() >= 4 { self.mu4(w[0], w[1], w[2], w[3]) } else { zero };
        [self.mu0, mu2, mu4]
    }

    /// Cassan eq. 22, in the form of method eq. 2.3.
    #[inline(always)]
    fn mu2(&self, w3: Cx<T>, w4: Cx<T>) -> T {
        let (t, d) = (self.t, self.difference);
        let Cx { re: x, im: y } = w3.scale(self.a * self.a);
        let along = x * x * horner(t, [0.75, -0.75, 0.25, 0.75]);
        let squares = (y * y * t).fma(horner(t, [0.75, 0.25, -0.75, 0.75]), along);
        (d * d * self.mu0).fma(w4.re * 0.5, squares) * self.mu0
    }

    /// Cassan eq. 23, in the form of method eq. 2.4.
    #[inline(always)]
    fn mu4(&self, w3: Cx<T>, w4: Cx<T>, w5: Cx<T>, w6: Cx<T>) -> T {
        let (t, d, a2) = (self.t, self.difference, self.a * self.a);
        let Cx { re: x, im: y } = w3.scale(a2);
        let ty = t * y;
        let (xx, tyy, sum) = (x * x, ty * y, self.mu0 + self.mu0);
        let Cx { re: c4, im: s4 } = w4.scale(a2 * self.a);

        // The terms with a factor x, or with W_5.
        let mixed = tyy * horner(t, [105.0, -90.0, -105.0, 276.0, -105.0, -90.0, 105.0]);
        let along = xx.fma(horner(t, [35.0, -35.0, 20.0, 10.0, -37.0, 25.0, 30.0]), mixed);
        let with_w4 = (xx * w4.re).fma(
            horner(t, [35.0, 0.0, 10.0, 44.0, -5.0, -20.0]),
            x * ty * w4.im * horner(t, [50.0, 40.0, -52.0, 40.0, 50.0]),
        );
        let with_w5 =
            (x * w5.re).fma(horner(t, [5.0, -5.0, 3.0, 5.0]), ty * w5.im * horner(t, [5.0, 3.0, -5.0, 5.0]));
        let with_w3 = (sum.fma(with_w5, with_w4) * d).fma(a2, xx * along);

        // The rest are quadratic in c4, s4 and tyy. At t = 0 they are a square, whose parts cancel near
        // the Einstein ring: multiplied out, it would lose twice the digits.
        let across = tyy.fma(
            horner(t, [75.0, -111.0, 30.0, 60.0, -105.0, 105.0]),
            c4 * horner(t, [-45.0, -147.0, 102.0, 30.0, -105.0, 105.0]),
        );
        let in_w4 = (c4 * c4).fma(
            horner(t, [-10.0, -2.0, 20.0, -2.0, -10.0, 10.0]),
            s4 * s4 * horner(t, [10.0, 8.0, -20.0, 8.0, 10.0]),
        );
        let root = tyy.fma(t.lift(3.0), c4);
        let squares = tyy.fma(across, in_w4).fma(t, root * root * 10.0);
        let ds = d * sum;
        (w6.re * d).fma(ds * ds, with_w3.fma(t.lift(3.0), squares)) * (self.mu0 * 0.125)
    }

    /// What mu_2 and mu_4 are to the flux, these are to its first moment about the image of the
    /// centre: `D (dz mu_0)` and `2 D^2 (dz mu_0)`, with `D` a quarter of the source's Laplacian
    /// (method eq. 2.6).
    #[inline(always)]
    pub fn moments(&self, w: &[Cx<T>]) -> [Cx<T>; 2] {
        let (a, t, d) = (self.a, self.t, self.difference);
        let scale = self.turn.scale(self.mu0 * a);
        let Cx { re: x, im: y } = w[0].scale(a * a);
        let second = Cx::new(w[0].re * (t + 3.0), -(w[0].im * t * horner(t, [1.0, 3.0]))).scale(a * d * 0.25);
        if w.len() < 4 {
            return [second * scale, second.lift(Cx::ZERO)];
        }
        let (xx, tyy, cubic) = (x * x, t * y * y, d * a.recip() * 0.375);
        let Cx { re: c4, im: s4 } = w[1].scale(a * a * a * 0.25);
        let Cx { re: c5, im: s5 } = w[2].scale(d * d * self.mu0 * a * 0.25);
        let re = cubic * x * (xx * horner(t, [35.0, 5.0, 15.0, 31.0, 10.0]))
            + cubic * x * (tyy * horner(t, [60.0, 45.0, -39.0, 15.0, 15.0]))
            + x * c4 * horner(t, [30.0, -25.0, -4.0, 30.0, -2.0, -5.0])
            + y * s4 * t * horner(t, [25.0, 16.0, -30.0, 8.0, 5.0])
            + c5 * (t + 5.0);
        let im = cubic * y * (xx * horner(t, [15.0, 15.0, -39.0, 45.0, 60.0]))
            + cubic * y * (tyy * horner(t, [10.0, 31.0, 15.0, 5.0, 35.0]))
            + x * s4 * horner(t, [5.0, 8.0, -30.0, 16.0, 25.0])
            + y * c4 * horner(t, [5.0, 2.0, -30.0, 4.0, 25.0, -30.0])
            + s5 * horner(t, [1.0, 5.0]);
        [second * scale, Cx::new(re, -(im * t)) * scale]
    }
}
