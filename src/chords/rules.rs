//! The rules along a chord: even steps in psi, where `t = middle + half cos(psi)` (method eq. 7.5).
//!
//! There mu is `sin(psi)` times a smooth function. So each power of mu gets weights of its own, which are exact
//! while that function is a polynomial.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_2, PI};

use once_cell::race::OnceBox;

use crate::simd::{Dual, Real};
use crate::source::ROOT_INTEGRAL;

/// The nodes of each rule.
pub const SIZES: [usize; 8] = [4, 6, 10, 16, 28, 48, 96, 192];

#[derive(Clone, Copy)]
pub struct Node {
    pub cos: f64,
    /// `1 / sin(psi)`, and two Chebyshev polynomials of about three quarters of the rule's degree. The
    /// very highest would all but vanish at the outer nodes.
    pub over_root: f64,
    pub high: [f64; 2],
    /// The weights of mu, mu^2 and sqrt(mu). That of `mu ln(mu)` is the first, with `log * mu` added.
    pub linear: f64,
    pub square: f64,
    pub root: f64,
    pub log: f64,
    /// An odd Chebyshev polynomial of about a third of the rule's degree, and its derivative.
    pub ripple: [f64; 2],
}

pub fn rule(level: usize) -> &'static [Node] {
    static RULES: [OnceBox<Vec<Node>>; SIZES.len()] = [const { OnceBox::new() }; SIZES.len()];
    RULES[level].get_or_init(|| Box::new((0..SIZES[level]).map(|j| node(j, SIZES[level])).collect()))
}

fn node(j: usize, count: usize) -> Node {
    let psi = PI * (j as f64 + 0.5) / count as f64;
    let (sin, cos) = psi.sin_cos();
    // The logarithm is the derivative in the power.
    let (power, integral) =
        (Dual { value: 2.0, slope: 1.0 }, Dual { value: FRAC_PI_2, slope: FRAC_PI_4 * (1.0 - 2.0 * LN_2) });
    let Dual { value, slope } = weight(psi, count, power, integral);
    let degree = (count / 6 * 2 + 1) as f64;
    Node {
        ripple: [(degree * psi).cos(), degree * (degree * psi).sin() / sin],
        cos,
        over_root: 1.0 / sin,
        high: [0, 1].map(|lower| ((count - count / 4 - lower) as f64 * psi).cos()),
        linear: value / sin,
        square: weight(psi, count, 3.0, 4.0 / 3.0) / (sin * sin),
        root: weight(psi, count, 1.5, ROOT_INTEGRAL) / sin.sqrt(),
        log: (slope - value * sin.ln()) / sin,
    }
}

/// The weight at `psi` for `sin(psi)^power` times a polynomial in `cos(psi)`, from the integral of the former.
fn weight<T: Real>(psi: f64, count: usize, power: T, integral: T) -> T {
    let (mut moment, mut sum) = (integral, integral);
    for k in (2..count).step_by(2).map(|k| k as f64) {
        moment = moment * (-power + (k - 2.0)) * (power + k).recip();
        sum = sum + moment * (2.0 * (k * psi).cos());
    }
    sum * (1.0 / count as f64)
}

/// The relative error that a table leaves in a rule of so many nodes, where its slope jumps by `corners` in all.
/// Derived: it is the midpoint rule's worst for a kink.
pub fn corner_error(corners: f64, count: usize) -> f64 {
    corners * (PI / count as f64).powi(2) / 24.0
}

/// The first rule that keeps that error under `allowed`.
pub fn for_corners(corners: f64, allowed: f64) -> Option<usize> {
    SIZES.iter().position(|&count| corner_error(corners, count) <= allowed)
}
