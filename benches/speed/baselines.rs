//! The earlier ways to the same numbers, written to be fair rivals.

use std::f64::consts::FRAC_PI_4;

use multipoles::{Complex64, Lens, Profile, Sources};

/// mu_0, mu_2 and mu_4 from the twenty derivatives of Cassan (2017), table 1.
#[inline]
pub fn paper_recurrence(&[w2, w3, w4, w5, w6]: &[Complex64; 5]) -> [f64; 3] {
    let mu0 = 1.0 / (1.0 - w2.norm_sqr());
    let solve = |q: Complex64| (q.conj() + w2.conj() * q) * mu0;
    let (a10, a01) = (solve(Complex64::ONE), solve(-Complex64::I));

    // Swapping the indices gives the other half of the table, so each row serves twice.
    let second = |a10: Complex64| solve(w3 * a10 * a10);
    let (a20, a11, a02) = (second(a10), solve(w3 * a10 * a01), second(a01));
    let third = |a10: Complex64, a01: Complex64, a20: Complex64| {
        let square = a10 * a10;
        (
            solve(w3 * 3.0 * a10 * a20 + w4 * square * a10),
            solve(w3 * (2.0 * a10 * a11 + a01 * a20) + w4 * square * a01),
        )
    };
    let ((a30, a21), (a03, a12)) = (third(a10, a01, a20), third(a01, a10, a02));
    let fourth = |[a10, a01, a20, a30, a21]: [Complex64; 5]| {
        let (square, cube) = (a10 * a10, a10 * a10 * a10);
        let q40 = w3 * (4.0 * a10 * a30 + 3.0 * a20 * a20) + w4 * 6.0 * square * a20 + w5 * cube * a10;
        let q31 = w3 * (3.0 * (a10 * a21 + a11 * a20) + a01 * a30)
            + w4 * 3.0 * (square * a11 + a10 * a01 * a20)
            + w5 * cube * a01;
        (solve(q40), solve(q31))
    };
    let ((a40, a31), (a04, a13)) = (fourth([a10, a01, a20, a30, a21]), fourth([a01, a10, a02, a03, a12]));
    let mixed = a10 * a01;
    let a22 = solve(
        w3 * (2.0 * (a10 * a12 + a01 * a21 + a11 * a11) + a20 * a02)
            + w4 * (a10 * a10 * a02 + 4.0 * mixed * a11 + a01 * a01 * a20)
            + w5 * mixed * mixed,
    );
    let fifth = |[a10, a01, a20, a02, a30, a21, a12, a40, a31]: [Complex64; 9]| {
        let (square, cube, other) = (a10 * a10, a10 * a10 * a10, a01 * a01);
        let q50 = w3 * (10.0 * a20 * a30 + 5.0 * a10 * a40)
            + w4 * (15.0 * a10 * a20 * a20 + 10.0 * square * a30)
            + w5 * 10.0 * cube * a20
            + w6 * cube * square;
        let q41 = w3 * (6.0 * a20 * a21 + 4.0 * (a11 * a30 + a10 * a31) + a01 * a40)
            + w4 * (a20 * (12.0 * a10 * a11 + 3.0 * a01 * a20) + 6.0 * square * a21 + 4.0 * mixed * a30)
            + w5 * (4.0 * cube * a11 + 6.0 * a01 * square * a20)
            + w6 * cube * mixed;
        let q32 = w3 * (3.0 * (a12 * a20 + a10 * a22) + 6.0 * a11 * a21 + a02 * a30 + 2.0 * a01 * a31)
            + w4 * (6.0 * (a11 * (a10 * a11 + a01 * a20) + mixed * a21)
                + 3.0 * (square * a12 + a02 * a10 * a20)
                + other * a30)
            + w5 * (a02 * cube + 6.0 * a01 * square * a11 + 3.0 * other * a10 * a20)
            + w6 * other * cube;
        (solve(q50), solve(q41), solve(q32))
    };
    let (a50, a41, a32) = fifth([a10, a01, a20, a02, a30, a21, a12, a40, a31]);
    let (a05, a14, a23) = fifth([a01, a10, a02, a20, a03, a12, a21, a04, a13]);

    let cross = |a: Complex64, b: Complex64| a.re * b.im - a.im * b.re;
    let mu2 = cross(a10, a21 + a03) + 2.0 * (cross(a20, a11) + cross(a11, a02)) + cross(a12 + a30, a01);
    let mu4 = cross(a10, a41 + 2.0 * a23 + a05)
        + 4.0 * (cross(a20 - a02, a13 + a31) + cross(a40 - a04, a11))
        + 6.0 * (cross(a12, a03) + cross(a21, a12) + cross(a30, a21))
        + 2.0 * cross(a30, a03)
        + cross(a14 + 2.0 * a32 + a50, a01);
    [mu0, mu2 / 4.0, mu4 / 8.0]
}

/// The 9- and 13-point formulas of Gould (2008), ApJ 681, 1593, on this library's solver. Each
/// point of the pattern runs along its own track, which is the solver's best case.
pub struct Gould {
    x: Vec<f64>,
    y: Vec<f64>,
    point: Vec<f64>,
}

impl Gould {
    pub fn new(epochs: usize) -> Self {
        Self { x: vec![0.0; epochs], y: vec![0.0; epochs], point: vec![0.0; epochs] }
    }

    pub fn expand(&mut self, lens: &Lens, order: usize, sources: Sources, a: &mut [f64]) {
        // For a uniform source: the weights of the centre, then of the means over a plus at half
        // the radius, a plus at the limb, and a cross at the limb.
        let (centre, rings): (f64, &[f64]) = if order == 2 {
            (-1.5, &[8.0 / 3.0, -1.0 / 6.0])
        } else {
            (-1.5, &[8.0 / 3.0, -1.0 / 3.0, 1.0 / 6.0])
        };
        a.fill(0.0);
        self.add(lens, sources, Complex64::ZERO, centre, a);
        for (weight, (radius, start)) in rings.iter().zip([(0.5, 0), (1.0, 0), (1.0, 1)]) {
            for k in (start..8).step_by(2) {
                let offset = Complex64::from_polar(radius * sources.rho, f64::from(k) * FRAC_PI_4);
                self.add(lens, sources, offset, weight / 4.0, a);
            }
        }
    }

    fn add(&mut self, lens: &Lens, sources: Sources, offset: Complex64, weight: f64, a: &mut [f64]) {
        self.x.iter_mut().zip(sources.x).for_each(|(x, centre)| *x = centre + offset.re);
        self.y.iter_mut().zip(sources.y).for_each(|(y, centre)| *y = centre + offset.im);
        let points = Sources { x: &self.x, y: &self.y, rho: 0.0 };
        lens.expand(0, points, &Profile::linear(0.0).unwrap(), &mut self.point).unwrap();
        a.iter_mut().zip(&self.point).for_each(|(a, point)| *a += weight * point);
    }
}
