//! The W_k of a set of masses and a shear (method eq. 1.2).

use super::Body;
use crate::simd::{C64, Cx, Real};

/// The deflecting part of a lens.
#[derive(Clone, Copy)]
pub struct Field<'a, T = f64> {
    pub bodies: &'a [Body<T>],
    pub shear: Option<C64>,
}

impl<'a, T: Real> Field<'a, T> {
    /// The heaviest mass of a reduced lens.
    #[inline(always)]
    pub fn host(&self) -> Body<T> {
        self.bodies[self.bodies.len() - 1]
    }

    /// All but that one.
    #[inline(always)]
    pub fn others(&self) -> &'a [Body<T>] {
        &self.bodies[..self.bodies.len() - 1]
    }

    /// What the shear adds to the source of an image at `z`.
    #[inline(always)]
    pub fn sheared(&self, z: Cx<T>) -> Cx<T> {
        if let Some(shear) = self.shear { z.lift(shear) * z.conj() } else { z.lift(Cx::ZERO) }
    }

    /// The source that has an image on mass `l`, were that weightless. Its caustics lie round there.
    #[inline(always)]
    pub fn behind(&self, l: usize) -> Cx<T> {
        self.at_mass(l).0
    }

    /// That source, and the *tide* of the rest of the lens there: a bound on its |W_2|.
    #[inline(always)]
    pub fn at_mass(&self, l: usize) -> (Cx<T>, T) {
        let z = self.bodies[l].position;
        let (mut source, mut tide) = (
            if self.shear.is_some() { z + self.sheared(z) } else { z },
            z.re.lift(self.shear.map_or(-0.0, C64::abs)),
        );
        for k in 0..self.bodies.len() {
            if k != l {
                let apart = self.bodies[k].position - z;
                let pull = apart.norm().recip() * self.bodies[k].mass;
                (source, tide) = (apart.scale_add(pull, source), tide + pull);
            }
        }
        (source, tide)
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
