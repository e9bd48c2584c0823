//! Brightness profiles and their moments. Here `mu` is `sqrt(1 - (r/rho)^2)`: 0 at the limb.

mod bands;
mod law;

pub(crate) use bands::Bands;
pub(crate) use law::{Formula, Law};

use crate::simd::Real;
use crate::status::{Error, require, require_because};

/// The highest order of the series.
pub const MAX_ORDER: usize = 16;
pub const MAX_TERMS: usize = MAX_ORDER / 2 + 1;
const MAX_RHO: f64 = 1000.0;
/// The integral of the root of mu along a diameter, which is that of `sin(psi)^1.5` from 0 to pi.
pub(crate) const ROOT_INTEGRAL: f64 = 1.748_038_369_528_08;

/// The brightness across the face of a source.
#[derive(Clone, Copy, Debug)]
pub struct Profile<'a> {
    law: Law<'a>,
    /// What brings the law's mean intensity over the disc to 1.
    scale: f64,
    dips: bool,
}

impl<'a> Profile<'a> {
    /// The linear law with `gamma = 1`.
    pub(crate) const HEMISPHERE: Self = Self::from_gamma(1.0);

    /// The linear law, `I = 1 - gamma (1 - 3 mu / 2)`, for `gamma` from 0 (uniform) to 1
    /// (Cassan eq. 24).
    #[inline]
    pub fn linear(gamma: f64) -> Result<Self, Error> {
        require((0.0..=1.0).contains(&gamma), Error::BadGamma)?;
        Ok(Self::from_gamma(gamma))
    }

    const fn from_gamma(gamma: f64) -> Self {
        Self { law: Law::Formula(Formula::linear(gamma)), scale: 1.0, dips: false }
    }

    /// `I = 1 - a (1 - mu) - b (1 - mu)^2`.
    pub fn quadratic(a: f64, b: f64) -> Result<Self, Error> {
        Self::new(Law::Formula(Formula::quadratic(a, b)), false)
    }

    /// `I = 1 - c (1 - mu) - d (1 - sqrt(mu))`.
    pub fn square_root(c: f64, d: f64) -> Result<Self, Error> {
        Self::new(Law::Formula(Formula::square_root(c, d)), false)
    }

    /// `I = 1 - e (1 - mu) - f mu ln(mu)`.
    pub fn logarithmic(e: f64, f: f64) -> Result<Self, Error> {
        Self::new(Law::Formula(Formula::logarithmic(e, f)), false)
    }

    /// From 2 to 100000 pairs `[mu, intensity]`, with `mu` rising from 0 to 1, joined by straight lines.
    pub fn table(knots: &'a [[f64; 2]]) -> Result<Self, Error> {
        Self::new(Law::Table(knots), false)
    }

    /// The whole source must be bright, even if a part of it may be negative.
    #[inline]
    pub(crate) fn new(law: Law<'a>, allow_negative: bool) -> Result<Self, Error> {
        law.check_knots()?;
        let (mean, dips) = (law.moment(0), law.dips());
        require_because(
            mean.is_normal() && mean > 0.0,
            Error::BadCoefficients,
            c"the coefficients must give an intensity that is finite, and positive in the mean",
        )?;
        require_because(
            allow_negative || !dips,
            Error::BadCoefficients,
            c"the coefficients must give an intensity that is nowhere negative, unless allow_negative is set",
        )?;
        Ok(Self { law, scale: 1.0 / mean, dips })
    }

    /// Whether the intensity is anywhere negative.
    pub(crate) fn dips(&self) -> bool {
        self.dips
    }

    /// A bound on the size of the intensity, over the mean.
    pub(crate) fn brightest(&self) -> f64 {
        self.at_limb().abs() + self.variation()
    }

    /// The brightness-weighted mean of `(r/rho)^(2n)`.
    #[inline(always)]
    pub(crate) fn moment(&self, n: usize) -> f64 {
        self.law.moment(n) * self.scale
    }

    /// What darkening multiplies the terms of the series by, up to `order`.
    #[inline(always)]
    pub(crate) fn factors(&self, order: usize) -> Factors {
        Factors::from_fn(
            order,
            #[inline(always)]
            |n| self.moment(n),
        )
    }

    /// The intensity, scaled to a mean of 1.
    #[inline(always)]
    pub(crate) fn intensity(&self) -> Intensity<'a> {
        let scale = self.scale;
        match self.law {
            Law::Formula(f) => {
                let [one, linear, square, root, log] =
                    [f.one, f.linear, f.square, f.root, f.log].map(|c| c * scale);
                Intensity::Formula(Formula { one, linear, square, root, log })
            }
            Law::Table(knots) => Intensity::Table(Table { knots, scale }),
        }
    }

    /// The size of a formula's terms that are not linear in mu, over the mean intensity.
    pub(crate) fn curvature(&self) -> f64 {
        let Intensity::Formula(f) = self.intensity() else { return 0.0 };
        f.square.abs() + f.root.abs() + f.log.abs()
    }

    /// Each inner knot of a table: its mu, and the jump in the slope there over the mean intensity.
    pub(crate) fn each_corner(&self) -> impl Iterator<Item = (f64, f64)> {
        let (knots, scale) = (if let Law::Table(knots) = self.law { knots } else { &[] }, self.scale);
        let slope = |a: [f64; 2], b: [f64; 2]| (b[1] - a[1]) / (b[0] - a[0]);
        knots.windows(3).map(move |k| (k[1][0], (slope(k[1], k[2]) - slope(k[0], k[1])).abs() * scale))
    }

    /// The sum of those jumps.
    pub(crate) fn corners(&self) -> f64 {
        self.each_corner().fold(0.0, |sum, corner| sum + corner.1)
    }

    /// Whether the slope of the intensity in mu diverges at the limb.
    pub(crate) fn is_steep_at_limb(&self) -> bool {
        matches!(self.law, Law::Formula(formula) if formula.root != 0.0 || formula.log != 0.0)
    }

    /// A bound on all that the intensity rises and falls from the limb to the centre, over the mean.
    #[inline]
    pub(crate) fn variation(&self) -> f64 {
        self.scale
            * match self.law {
                Law::Formula(f) => f.linear.abs() + f.square.abs() + f.root.abs() + f.log.abs(),
                Law::Table(knots) => knots.windows(2).map(|pair| (pair[1][1] - pair[0][1]).abs()).sum(),
            }
    }

    /// The intensity at the limb, over the mean.
    pub(crate) fn at_limb(&self) -> f64 {
        match self.law {
            Law::Formula(formula) => formula.one * self.scale,
            Law::Table(knots) => knots[0][1] * self.scale,
        }
    }

    /// How the intensity, scaled to a mean of 1, changes with mu.
    #[inline(always)]
    pub(crate) fn slope(&self) -> Slope<impl Iterator<Item = Step>> {
        let scale = self.scale;
        match self.law {
            Law::Formula(formula) => Slope::Smooth(SmoothSlope { formula, scale }),
            Law::Table(knots) => Slope::Steps(knots.windows(2).map(move |pair| {
                let ([from, low], [to, high]) = (pair[0], pair[1]);
                Step { from, to, rise: scale * (high - low) }
            })),
        }
    }
}

pub(crate) enum Intensity<'a> {
    Formula(Formula),
    Table(Table<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    knots: &'a [[f64; 2]],
    scale: f64,
}

impl Table<'_> {
    /// The intensity less that at the limb.
    #[inline]
    pub fn above_limb(&self, mu: f64) -> f64 {
        let k = self.knots.partition_point(|knot| knot[0] < mu).clamp(1, self.knots.len() - 1);
        let ([from, low], [to, high]) = (self.knots[k - 1], self.knots[k]);
        self.scale * (low - self.knots[0][1] + (high - low) * (mu - from) / (to - from))
    }
}

pub(crate) enum Slope<I> {
    Smooth(SmoothSlope),
    Steps(I),
}

pub(crate) struct SmoothSlope {
    formula: Formula,
    scale: f64,
}

impl SmoothSlope {
    #[inline(always)]
    pub fn at<T: Real>(&self, mu: T, ln: impl Fn(T) -> T) -> T {
        let Formula { linear, square, root, log, .. } = self.formula;
        let mut slope = mu * (2.0 * square) + linear;
        if root != 0.0 {
            slope = slope + mu.sqrt().recip() * (0.5 * root);
        }
        if log != 0.0 {
            slope = slope + (ln(mu) + 1.0) * log;
        }
        slope * self.scale
    }
}

/// A straight stretch of a table.
pub(crate) struct Step {
    pub from: f64,
    pub to: f64,
    pub rise: f64,
}

/// Entry `n` is `(n + 1) <(r/rho)^(2n)>`, which multiplies the term of order `2n` (method eq. 2.1).
#[derive(Clone, Copy)]
pub(crate) struct Factors(pub [f64; MAX_TERMS]);

impl Factors {
    #[inline(always)]
    fn from_fn(order: usize, moment: impl Fn(usize) -> f64) -> Self {
        let mut factors = [1.0; MAX_TERMS];
        for n in 1..=order / 2 {
            factors[n] = (n + 1) as f64 * moment(n);
        }
        Self(factors)
    }

    /// From the caller's `<(r/rho)^2>`, `<(r/rho)^4>` and so on.
    pub fn from_moments(moments: &[f64]) -> Result<Self, Error> {
        let valid = moments.iter().all(|moment| (0.0..=1.0).contains(moment))
            && moments.windows(2).all(|pair| pair[1] <= pair[0]);
        require(valid, Error::BadMoments)?;
        Ok(Self::from_fn(2 * moments.len(), |n| moments[n - 1]))
    }
}

/// The linear law's `gamma` from the `u` of `I = 1 - u (1 - mu)`, which runs from 0 to 1.
pub fn gamma_from_u(u: f64) -> Result<f64, Error> {
    require((0.0..=1.0).contains(&u), Error::BadU)?;
    Ok(2.0 * u / (3.0 - u))
}

#[inline]
pub(crate) fn check_rho(rho: f64) -> Result<(), Error> {
    require((0.0..=MAX_RHO).contains(&rho), Error::BadRho)
}

#[inline]
pub(crate) fn check_order(order: usize) -> Result<(), Error> {
    require(order <= MAX_ORDER && order.is_multiple_of(2), Error::BadOrder)
}
