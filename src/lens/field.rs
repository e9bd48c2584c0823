//! The W_k of a set of masses and a shear (method eq. 1.2).

use super::Body;
use crate::simd::{C64, Cx, Real};

/// The deflecting part of a lens.
#[derive(Clone, Copy)]
pub struct Field<'a, T = f64> {
    pub bodies: &'a [Body<T>],
    pub shear: Option<C64>,
}

impl Field<'_> {
    /// The source that has an image on mass `l`, were that weightless. Its caustics lie round there.
    pub fn behind(&self, l: usize) -> C64 {
        let (Self { bodies, shear }, z) = (*self, self.bodies[l].position);
        let [lighter, heavier] =
            [Field { bodies: &bodies[..l], shear }, Field { bodies: &bodies[l + 1..], shear: None }];
        z - (lighter.w::<1>(z)[0] + heavier.w::<1>(z)[0]).conj()
    }
}

impl<T: Real> Field<'_, T> {
    /// The heaviest mass of a reduced lens.
    #[inline(always)]
    pub fn host(&self) -> Body<T> {
        self.bodies[self.bodies.len() - 1]
    }

    /// `W_1 .. W_N` at `z`.
    #[inline(always)]
    pub fn w<const N: usize>(&self, z: Cx<T>) -> [Cx<T>; N] {
        self.w_and_poles(z).0
    }

    #[inline(always)]
    pub fn w_and_poles<const N: usize>(&self, z: Cx<T>) -> ([Cx<T>; N], Cx<T>) {
        let mut w = [z; N];
        let poles = self.fill(z, 1, &mut w);
        (w, poles)
    }

    /// `W_first, W_(first+1), ...` at `z`, for `first` of 1 or 2. Returns as [`Self::masses`] does.
    #[inline(always)]
    pub fn fill(&self, z: Cx<T>, first: usize, w: &mut [Cx<T>]) -> Cx<T> {
        let poles = self.masses(z, None, first, w);
        if let Some(shear) = self.shear {
            let slope = z.lift(-shear.conj());
            if first == 1 {
                w[0] = slope.fma(z, w[0]);
            }
            if let Some(w2) = w.get_mut(2 - first) {
                *w2 = *w2 + slope;
            }
        }
        poles
    }

    /// `W_3 turn^3, W_4 turn^4, ...` at `z`. Turning each mass's offset is cheaper than turning each W_k.
    #[inline(always)]
    pub fn turned(&self, z: Cx<T>, turn: Cx<T>, w: &mut [Cx<T>]) {
        self.masses(z, Some(turn), 3, w);
    }

    /// `W_k = (-1)^(k-1) (k-1)! sum m / (z - s)^k` (Cassan eq. 2).
    /// Returns `sum 1 / (z - s)`, the logarithmic
    /// derivative of the denominator of W_1.
    #[inline(always)]
    fn masses(&self, z: Cx<T>, turn: Option<Cx<T>>, first: usize, w: &mut [Cx<T>]) -> Cx<T> {
        // Unlike +0, adding -0 changes nothing, so the compiler drops the first addition.
        let mut poles = z.lift(-Cx::ZERO);
        w.fill(poles);
        for body in self.bodies {
            let mut u = (z - body.position).recip();
            poles = poles + u;
            if let Some(turn) = turn {
                u = u * turn;
            }
            let (mut power, mut factor) = (u, 1.0);
            for k in 1..first + w.len() {
                if k >= first {
                    w[k - first] = power.scale_add(z.re.lift(factor * body.mass), w[k - first]);
                }
                (power, factor) = (if k == 1 { u.square() } else { power * u }, factor * -(k as f64));
            }
        }
        poles
    }

    /// `sum 1 / |z - s|^2`.
    #[inline(always)]
    pub fn closeness(&self, z: Cx<T>) -> T {
        let mut sum = z.re.lift(-0.0);
        for body in self.bodies {
            sum = sum + (z - body.position).norm().recip();
        }
        sum
    }
}
