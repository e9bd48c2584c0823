//! The limb-darkening laws as they are given, and their moments.

use super::MAX_TERMS;
use crate::status::{Error, require_because};

const MAX_KNOTS: usize = 100_000;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Law<'a> {
    /// `one + linear mu + square mu^2 + root sqrt(mu) + log mu ln(mu)` holds every analytic law.
    Formula(Formula),
    /// Pairs of mu and intensity, joined by straight lines.
    Table(&'a [[f64; 2]]),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Formula {
    pub one: f64,
    pub linear: f64,
    pub square: f64,
    pub root: f64,
    pub log: f64,
}

impl Formula {
    const UNIFORM: Self = Self { one: 1.0, linear: 0.0, square: 0.0, root: 0.0, log: 0.0 };

    pub const fn linear(gamma: f64) -> Self {
        Self { one: 1.0 - gamma, linear: 1.5 * gamma, ..Self::UNIFORM }
    }

    pub fn quadratic(a: f64, b: f64) -> Self {
        Self { one: 1.0 - a - b, linear: a + 2.0 * b, square: -b, ..Self::UNIFORM }
    }

    pub fn square_root(c: f64, d: f64) -> Self {
        Self { one: 1.0 - c - d, linear: c, root: d, ..Self::UNIFORM }
    }

    pub fn logarithmic(e: f64, f: f64) -> Self {
        Self { one: 1.0 - e, linear: e, log: -f, ..Self::UNIFORM }
    }

    /// Each law has at most one term beyond the linear. Where that curves upward, the intensity may be least between
    /// the limb and the centre.
    #[inline]
    fn least(&self) -> f64 {
        let Self { one, linear, square, root, log } = *self;
        let turning = match () {
            _ if square > 0.0 => -0.5 * linear / square,
            _ if root < 0.0 && linear > 0.0 => (0.5 * root / linear).powi(2),
            _ if log > 0.0 => (-1.0 - linear / log).exp(),
            _ => 0.0,
        };
        let ends = one.min(one + linear + square + root);
        let at = |mu: f64| one + mu * (linear + square * mu + log * mu.ln()) + root * mu.sqrt();
        if turning > 0.0 && turning < 1.0 { ends.min(at(turning)) } else { ends }
    }
}

impl Law<'_> {
    #[inline]
    pub(super) fn check_knots(&self) -> Result<(), Error> {
        let Law::Table(knots) = self else { return Ok(()) };
        require_because(
            (2..=MAX_KNOTS).contains(&knots.len()),
            Error::BadCoefficients,
            c"the coefficients of a table must be from 2 to 100000 pairs",
        )?;
        require_because(
            (knots[0][0], knots[knots.len() - 1][0]) == (0.0, 1.0)
                && knots.windows(2).all(|pair| pair[0][0] < pair[1][0]),
            Error::BadCoefficients,
            c"in the coefficients of a table, mu must rise from exactly 0 to exactly 1",
        )
    }

    /// Whether the intensity is anywhere negative.
    #[inline]
    pub(super) fn dips(&self) -> bool {
        match self {
            // A dark limb, such as a = 0.7, b = 0.3, may round to just under zero.
            Law::Formula(formula) => formula.least() < -4.0 * f64::EPSILON,
            Law::Table(knots) => knots.iter().any(|knot| knot[1] < 0.0),
        }
    }

    /// The integral of `I (1 - mu^2)^n 2 mu` over mu.
    #[inline(always)]
    pub(super) fn moment(&self, n: usize) -> f64 {
        match self {
            Law::Formula(formula) => {
                let [one, linear, square, root, log] = POWER_MOMENTS[n];
                formula.one * one
                    + formula.linear * linear
                    + formula.square * square
                    + formula.root * root
                    + formula.log * log
            }
            Law::Table(knots) => table_moment(knots, n),
        }
    }
}

/// By parts: the limb's value, then each rise times the mean of `(1 - mu^2)^(n+1)` under it.
fn table_moment(knots: &[[f64; 2]], n: usize) -> f64 {
    let rises = knots.windows(2).map(|pair| {
        let ([from, low], [to, high]) = (pair[0], pair[1]);
        (high - low) * mean_of_disc_power(from, to, n + 1)
    });
    (knots[0][1] + rises.sum::<f64>()) / (n + 1) as f64
}

/// The mean of `(1 - mu^2)^n` between two values of mu, by a sum that stays accurate as they meet.
fn mean_of_disc_power(from: f64, to: f64, n: usize) -> f64 {
    // `quotient` is (to^(k+1) - from^(k+1)) / (to - from).
    let (mut mean, mut binomial, mut quotient, mut power) = (0.0, 1.0, 1.0, 1.0);
    for k in 0..=2 * n {
        if k % 2 == 0 {
            mean += binomial * quotient / (k + 1) as f64;
            binomial *= -((n - k / 2) as f64) / (k / 2 + 1) as f64;
        }
        power *= from;
        quotient = quotient * to + power;
    }
    mean
}

/// [`Law::moment`] of each term of a [`Formula`]. A power `mu^p` gives the beta function
/// `B(n + 1, p/2 + 1)`, and `mu ln(mu)` its derivative in `p` at 1.
const POWER_MOMENTS: [[f64; 5]; MAX_TERMS] = {
    const fn beta(n: usize, power: f64) -> f64 {
        let last = n as f64 + 1.0 + power / 2.0;
        if n == 0 { 1.0 / last } else { beta(n - 1, power) * n as f64 / last }
    }
    let mut table = [[0.0; 5]; MAX_TERMS];
    let (mut n, mut harmonic) = (0, 0.0);
    while n < MAX_TERMS {
        harmonic += 1.0 / (2 * n + 3) as f64;
        table[n] = [beta(n, 0.0), beta(n, 1.0), beta(n, 2.0), beta(n, 0.5), -harmonic * beta(n, 1.0)];
        n += 1;
    }
    table
};
