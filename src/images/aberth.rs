//! All the roots of a polynomial at once: Aberth (1973), Math. Comp. 27, 339 (method eq. 4.2).
//!
//! The iteration has no branches, so it runs either with a polynomial in each lane ([`solve`]) or
//! with the roots of one polynomial in the lanes ([`converge`]).

use crate::simd::{C64, Cx, LANES, Lanes, Mask, Real};

pub trait Polynomial<T> {
    /// The value and the derivative, both times any common factor.
    fn at(&self, z: Cx<T>) -> (Cx<T>, Cx<T>);
}

#[derive(Clone, Copy)]
pub struct Estimate<T> {
    pub z: Cx<T>,
    /// The sums of `1/d` and of `1/|d|^2`, over the offsets `d` from the other roots.
    pub repulsion: Cx<T>,
    pub crowding: T,
    /// The square of the last step.
    pub stride: T,
}

impl<T: Real> Estimate<T> {
    #[inline(always)]
    pub fn at(z: Cx<T>) -> Self {
        Self { z, repulsion: z.lift(-Cx::ZERO), crowding: z.re.lift(-0.0), stride: z.re.lift(0.0) }
    }

    #[inline(always)]
    fn repel(&mut self, offset: Cx<T>, inverse_norm: T) {
        self.repulsion = offset.conj().scale_add(inverse_norm, self.repulsion);
        self.crowding = self.crowding + inverse_norm;
    }

    #[inline(always)]
    fn step(&mut self, polynomial: &impl Polynomial<T>) {
        let (value, slope) = polynomial.at(self.z);
        let slope = (-value).fma(self.repulsion, slope);
        let step = (value * slope.conj()).scale(slope.norm().rough_recip());
        (self.z, self.stride) = (self.z - step, step.norm());
    }

    /// Whether the last step's square was under `limit`, in units of the root's separation.
    #[inline(always)]
    fn converged(&self, limit: f64) -> T::Mask {
        (self.stride * self.crowding).below(limit)
    }
}

/// `(f, f')` of a rational function, turned into those of its numerator by the logarithmic
/// derivative of its denominator. Exactly on a pole the root stays where it is.
#[inline(always)]
pub(super) fn numerator<T: Real>(value: Cx<T>, slope: Cx<T>, poles: Cx<T>) -> (Cx<T>, Cx<T>) {
    let slope = value.fma(poles, slope);
    let finite = slope.norm().below(f64::INFINITY);
    (value.only(finite), Cx::select(finite, slope, slope.lift(Cx::ONE)))
}

/// Iterates for at most `sweeps`, with a polynomial in each lane. Returns the lanes that converged,
/// and the sweeps taken.
#[inline(always)]
pub fn solve<T: Real>(
    polynomial: &impl Polynomial<T>,
    roots: &mut [Estimate<T>],
    limit: f64,
    sweeps: usize,
) -> (T::Mask, usize) {
    let every = roots[0].z.re.lift(0.0).below(1.0);
    let mut converged = every;
    for sweep in 0..sweeps {
        for i in 0..roots.len() {
            let mut root = Estimate { stride: roots[i].stride, ..Estimate::at(roots[i].z) };
            for j in 0..i {
                let offset = root.z - roots[j].z;
                let inverse_norm = offset.norm().rough_recip();
                root.repel(offset, inverse_norm);
                roots[j].repel(-offset, inverse_norm);
            }
            roots[i] = root;
        }
        converged = every;
        for i in 0..roots.len() {
            // Beside a caustic, two roots lag far behind the rest.
            if sweep == 0 || !roots[i].converged(limit).all() {
                roots[i].step(polynomial);
                converged = converged & roots[i].converged(limit);
            }
        }
        if converged.all() {
            return (converged, sweep + 1);
        }
    }
    (converged, sweeps)
}

/// The lanes of one entry that hold a root, when `degree` roots are packed.
#[inline(always)]
pub fn live<V: Lanes>(zero: V, entry: usize, degree: usize) -> V::Mask {
    zero.mask((1 << (degree - entry * LANES).min(LANES)) - 1)
}

/// Sets packed root `i`. Set in order, the last root also fills the lanes left over.
#[inline(always)]
pub fn set_root<V: Lanes>(roots: &mut [Estimate<V>], i: usize, z: C64) {
    let entry = &mut roots[i / LANES].z;
    *entry = Cx::select(entry.re.mask(0xff << (i % LANES) & 0xff), entry.lift(z), *entry);
}

/// Iterates `degree` packed roots, for at most `sweeps`. Returns whether they converged.
#[inline(always)]
pub fn converge<V: Lanes>(
    polynomial: &impl Polynomial<V>,
    roots: &mut [Estimate<V>],
    degree: usize,
    limit: f64,
    sweeps: usize,
) -> bool {
    for _ in 0..sweeps {
        for i in 0..roots.len() {
            let mut root = Estimate::at(roots[i].z);
            for j in 0..degree {
                let offset = root.z - root.z.lift(roots[j / LANES].z.lane(j % LANES));
                let norm = offset.norm();
                root.repel(offset, norm.rough_recip().only(norm.above(0.0)));
            }
            roots[i] = root;
        }
        let mut converged = true;
        for i in 0..roots.len() {
            let idle = !live(roots[i].z.re, i, degree);
            roots[i].step(polynomial);
            converged &= (roots[i].converged(limit) | idle).all();
        }
        if converged {
            return true;
        }
    }
    false
}
