//! A uniform disc behind one mass: complete elliptic integrals (Witt & Mao 1994, ApJ 430, 505), all from
//! one arithmetic-geometric mean (Bulirsch 1969, Numer. Math. 13, 305).

use super::Response;
use crate::simd::{Mask, Real};

/// The vectors cancel as `u` goes to 0, so it is kept above this share of the radius. Derived: that
/// changes A by 2e-10.
pub const LEAST_OFFSET: f64 = 3e-5;
/// The mean converges from any start within this many steps. Derived.
const MAX_STEPS: usize = 12;

/// The response of a source of radius `rho`. The integrals are good to `precision`.
#[inline(always)]
pub fn uniform<T: Real>(u: T, rho: f64, precision: f64) -> Response<T> {
    flux(u, u.lift(rho), precision).map(
        #[inline(always)]
        |part| part * rho.powi(-2),
    )
}

/// The response of a disc of radius `r`, times `r^2` (method eq. 10.3).
#[inline(always)]
pub(super) fn flux<T: Real>(u: T, r: T, precision: f64) -> Response<T> {
    let u = u.larger(r * LEAST_OFFSET);
    // At u = r one integral diverges, but only as a logarithm, and in A its factor vanishes.
    let (far, near) = (u + r, (u - r).abs().larger(u * f64::EPSILON));
    let (sum, difference) = (u.fma(u, r * r), (r - u) * far);
    let [j0, j1, j2] = integrals(far, near, precision);
    let a = (j2 + (difference + 4.0).fma(j1, difference * j0 * 4.0)) * 0.5;
    let per_offset = (u * u).recip();
    Response {
        a,
        slope: (j2 + (-sum + 2.0) * j1 - sum * j0 * 2.0) * per_offset,
        radial: (r * r * (j1 + j0 * 2.0) - a) * 2.0,
        moment: (sum * (j2 + j1 * 4.0) - difference * difference * (j1 + j0 * 4.0)) * (per_offset * 0.25),
    }
}

/// `J_0, J_1, J_2` of method eq. 10.2, for a limb that runs between these distances from the mass.
#[inline(always)]
fn integrals<T: Real>(far: T, near: T, precision: f64) -> [T; 3] {
    let (most, least) = (far * far, near * near);
    let (outer, inner) = ((most + 4.0).sqrt(), (least + 4.0).sqrt());
    // Both means double at each step.
    let (mut arithmetic, mut geometric, mut scale) = (far * inner, near * outer, 1.0);
    // Bulirsch's a and b for an integral of the second kind, and his a, b and p for one of the third.
    let mut second = (most, least * arithmetic);
    let mut third = (most, near * geometric * far, far * outer);
    for _ in 0..MAX_STEPS {
        let (product, gap) = (arithmetic * geometric, arithmetic - geometric);
        let converged = !(arithmetic * arithmetic * precision).less(gap * gap);
        let (per_mean, per_p) = (arithmetic.recip(), third.2.recip());
        let g = product * per_p;
        second = (second.1.fma(per_mean, second.0), second.0.fma(geometric, second.1) * 2.0);
        third = (third.1.fma(per_p, third.0), third.0.fma(g, third.1) * 2.0, third.2 + g);
        (arithmetic, scale) = (arithmetic + geometric, 2.0 * scale);
        if converged.all() {
            break;
        }
        geometric = product.sqrt() * 2.0;
    }
    let per_mean = arithmetic.recip();
    let j1 = third.1.fma(per_mean, third.0) * (arithmetic + third.2).recip();
    [per_mean * scale, j1, ((most + least) * 0.5 + -2.0).fma(j1, second.1.fma(per_mean, second.0) * per_mean)]
}
