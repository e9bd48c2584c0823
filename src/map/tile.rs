//! A polynomial that stands in for the magnification on one cell (method eq. 14.1).

use std::array::from_fn;
use std::f64::consts::PI;

use super::tuning::*;
use crate::simd::{C64, Cx, Real, horner};

type Matrix = [[f64; SIDE]; SIDE];
const NODES: usize = SIDE * SIDE;

/// Entry `[j][k]` multiplies `y^j x^k`, in the cell's local coordinates.
pub struct Tile(Matrix);

impl Tile {
    #[inline(always)]
    pub fn at<T: Real>(&self, local: Cx<T>) -> T {
        let mut sum = horner(local.re, self.0[SIDE - 1]);
        for j in (0..SIDE - 1).rev() {
            sum = sum.fma(local.im, horner(local.re, self.0[j]));
        }
        sum
    }
}

/// Interpolation at the extrema of a Chebyshev polynomial. They include a cell's edges and corners, so no straight kink
/// can cut off a part that has no node.
pub struct Chebyshev {
    points: [f64; SIDE],
    to_series: Matrix,
    to_powers: Matrix,
}

impl Chebyshev {
    pub fn new() -> Self {
        let step = PI / (SIDE - 1) as f64;
        let weight = |k: usize| if k == 0 || k == SIDE - 1 { 0.5 } else { 1.0 };
        let to_series = from_fn(|n| {
            from_fn(|k| (step * (n * k) as f64).cos() * weight(n) * weight(k) * 2.0 / (SIDE - 1) as f64)
        });
        // Column n has the powers in T_n = 2x T_(n-1) - T_(n-2).
        let mut to_powers = [[0.0; SIDE]; SIDE];
        (to_powers[0][0], to_powers[1][1]) = (1.0, 1.0);
        for n in 2..SIDE {
            for k in 0..=n {
                to_powers[k][n] =
                    if k > 0 { 2.0 * to_powers[k - 1][n - 1] } else { 0.0 } - to_powers[k][n - 2];
            }
        }
        Self { points: from_fn(|k| (step * k as f64).cos()), to_series, to_powers }
    }

    /// In local coordinates, row by row.
    pub fn nodes(&self) -> impl Iterator<Item = C64> {
        (0..NODES).map(|i| Cx::new(self.points[i % SIDE], self.points[i / SIDE]))
    }

    /// One point in each gap between the rows of nodes, and in each between the columns. A kink that runs along either
    /// shows in no mixed coefficient, and the last one may be small by chance.
    pub fn between_nodes(&self) -> impl Iterator<Item = C64> {
        let middle = |k: usize| 0.5 * (self.points[k] + self.points[k + 1]);
        (0..SIDE - 1).map(move |k| Cx::new(middle(k), middle((2 * k + 1) % (SIDE - 1))))
    }

    /// The tile through these values at the nodes, and the error that its last coefficients suggest (method eq. 14.2).
    pub fn fit(&self, values: &[f64]) -> (Tile, f64) {
        let series = transform(&self.to_series, &from_fn(|j| from_fn(|k| values[j * SIDE + k])));
        let mut error = 0.0;
        for (j, k) in (0..NODES).map(|i| (i / SIDE, i % SIDE)) {
            // Where A is smooth, the coefficients fall with their total degree. Across a kink they hardly do.
            if j + k > SIDE {
                error += MIXED_SAFETY * series[j][k].abs();
            } else if j.max(k) == SIDE - 1 {
                error += TAIL_SAFETY * series[j][k].abs();
            }
        }
        (Tile(transform(&self.to_powers, &series)), error)
    }
}

/// Applies a matrix along both axes.
fn transform(matrix: &Matrix, values: &Matrix) -> Matrix {
    let along_rows = |values: &Matrix| -> Matrix {
        from_fn(|n| from_fn(|j| (0..SIDE).map(|k| matrix[n][k] * values[j][k]).sum()))
    };
    // Each pass also transposes.
    along_rows(&along_rows(values))
}
