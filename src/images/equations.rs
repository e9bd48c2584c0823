//! The lens polynomial: the lens equation with `conj(z)` replaced through its own conjugate
//! (method eq. 4.1).
//!
//! Neither form multiplies out coefficients, which would lose a planet's images, or a wide
//! companion's, to cancellation.

use super::aberth::{Polynomial, numerator};
use crate::lens::Field;
use crate::simd::{Cx, Real};

pub fn degree<T>(field: Field<T>) -> usize {
    let n = field.bodies.len();
    if field.shear.is_some() { (n + 1) * (n + 1) } else { n * n + 1 }
}

/// A source exactly behind a mass sends a ghost to infinity. This step, far below rounding, keeps it finite.
const OFF_AXIS: f64 = 1e-28;

#[inline(always)]
pub fn off_axis<T: Real>(field: Field<T>, mut source: Cx<T>) -> Cx<T> {
    for body in field.bodies {
        let behind = (source - body.position).norm().below(OFF_AXIS * OFF_AXIS);
        source.im = source.im + source.im.lift(OFF_AXIS).only(behind);
    }
    source
}

/// Two masses, the lighter at the origin: a quintic in factors, with no division.
pub struct BinaryEquation<T: Real> {
    source: Cx<T>,
    heavy: Cx<T>,
    masses: [T; 2],
    /// The conjugate offsets of the source from each mass.
    offsets: [Cx<T>; 2],
    /// For a distant source `n_1` is found from `n_0`, so that they round alike: a close binary
    /// magnifies any mismatch by 1/s^2. `onward` is the multiple of `d` that is left to add.
    distant: T::Mask,
    onward: Cx<T>,
}

impl<T: Real> BinaryEquation<T> {
    #[inline(always)]
    pub fn new(field: Field<T>, source: Cx<T>) -> Self {
        let (source, heavy) = (off_axis(field, source), field.bodies[1].position);
        let masses = [source.re.lift(field.bodies[0].mass), source.re.lift(field.bodies[1].mass)];
        let offsets = [source.conj(), (source - heavy).conj()];
        let distant = heavy.norm().less(offsets[1].norm());
        let onward = Cx::select(distant, -heavy.conj(), offsets[1]);
        Self { source, heavy, masses, offsets, distant, onward }
    }
}

impl<T: Real> Polynomial<T> for BinaryEquation<T> {
    /// With `W_1 = l/d`, `conj(z - s_k)` is `n_k/d`, and `P = (z - source) n_0 n_1 - d (m_0 n_1 + m_1 n_0)`.
    #[inline(always)]
    fn at(&self, z: Cx<T>) -> (Cx<T>, Cx<T>) {
        let ([m0, m1], [c0, c1]) = (self.masses, self.offsets);
        let (from_heavy, from_source) = (z - self.heavy, z - self.source);
        let (d, dd) = (z * from_heavy, z + from_heavy);
        let (l, dl) = (z.scale_add(m1, from_heavy.scale(m0)), Cx::new(m0 + m1, m0.lift(-0.0)));
        let (n0, dn0) = (c0.fma(d, l), c0.fma(dd, dl));
        let (n1, dn1) = (self.onward.fma(d, Cx::select(self.distant, n0, l)), c1.fma(dd, dl));
        // P = n0 a - m0 d n1.
        let a = from_source.fma(n1, d.scale(-m1));
        let da = from_source.fma(dn1, dd.scale_add(-m1, n1));
        let value = (d * n1).scale_add(-m0, n0 * a);
        (value, dd.fma(n1, d * dn1).scale_add(-m0, dn0.fma(a, n0 * da)))
    }
}

/// Any lens, from the rational form.
pub struct GeneralEquation<'a, T> {
    field: Field<'a, T>,
    source: Cx<T>,
}

impl<'a, T: Real> GeneralEquation<'a, T> {
    #[inline(always)]
    pub fn new(field: Field<'a, T>, source: Cx<T>) -> Self {
        Self { field, source: off_axis(field, source) }
    }
}

impl<T: Real> Polynomial<T> for GeneralEquation<'_, T> {
    #[inline(always)]
    fn at(&self, z: Cx<T>) -> (Cx<T>, Cx<T>) {
        let field = self.field;
        let ([w1, w2], near) = field.w_and_poles(z);
        let ([v1, v2], far) = field.w_and_poles(self.source + w1.conj());
        let multiplicity = field.bodies.len() + usize::from(field.shear.is_some());
        let poles = w2.fma(far.conj(), near * multiplicity as f64);
        numerator(z - self.source - v1.conj(), (-w2).fma(v2.conj(), z.lift(Cx::ONE)), poles)
    }
}

/// `W_K = target`, as a polynomial.
pub struct WkEquation<'a, T, const K: usize> {
    pub field: Field<'a, T>,
    pub target: Cx<T>,
}

impl<T: Real, const K: usize> Polynomial<T> for WkEquation<'_, T, K> {
    #[inline(always)]
    fn at(&self, z: Cx<T>) -> (Cx<T>, Cx<T>) {
        let (w, poles) = self.field.w_and_poles::<4>(z);
        numerator(w[K - 1] - self.target, w[K], poles * K as f64)
    }
}
