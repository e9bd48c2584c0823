//! One source with all that it takes to run it again, and the line of `tests/data/hunted.csv` that says so.

use std::fmt;

use num_complex::Complex64;

use super::random::Random;
use crate::ffi::profile;
use crate::simd::{C64, Cx};
use crate::{Error, Lens, Profile};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    Magnify,
    Centroid,
    Gradient,
    /// These two judge a whole track, as `tracks.rs` does.
    Differences,
    Neighbours,
    /// This judges the whole tile that a map gives the source, as `maps.rs` does.
    Map,
}

impl Call {
    pub fn is_of_a_track(self) -> bool {
        matches!(self, Self::Differences | Self::Neighbours)
    }
}

#[derive(Clone, Debug)]
pub enum Recipe {
    Binary { s: f64, q: f64 },
    General { masses: Vec<f64>, positions: Vec<Complex64>, convergence: f64, shear: Complex64 },
}

impl Recipe {
    pub fn still(&self) -> Result<Lens, Error> {
        match self {
            Self::Binary { s, q } => Lens::binary(*s, *q),
            Self::General { masses, positions, convergence, shear } => {
                Lens::new(masses, positions, *convergence, *shear)
            }
        }
    }

    /// The first `count` configurations are this lens. As many again and one more have drifted, and so the
    /// caustics are traced for one of those and followed back.
    pub fn moving(&self, count: usize, drift: C64) -> Result<Lens, Error> {
        let drifts = (0..=2 * count).map(|i| if i < count { Complex64::ZERO } else { drift.into() });
        match self {
            Self::Binary { s, q } => {
                Lens::binary_moving(&drifts.map(|drift| s * (1.0 + drift.re)).collect::<Vec<_>>(), *q)
            }
            Self::General { masses, positions, convergence, shear } => {
                let moved = |drift: Complex64| {
                    positions.iter().zip(1..).map(move |(z, l)| z + drift * Complex64::cis(f64::from(l)))
                };
                Lens::moving(masses, &drifts.flat_map(moved).collect::<Vec<_>>(), *convergence, *shear)
            }
        }
    }
}

/// A limb-darkening law, numbered as in the header.
#[derive(Clone, Debug)]
pub struct Law {
    pub number: usize,
    pub coefficients: Vec<f64>,
}

impl Law {
    pub const TABLE: usize = 4;

    pub fn linear(gamma: f64) -> Self {
        Self { number: 0, coefficients: vec![gamma] }
    }

    pub fn profile(&self) -> Result<Profile<'_>, Error> {
        profile(self.number as i32, &self.coefficients, true)
    }
}

/// The sources that share the call: `count` in a row, of which the case's own is number `index`.
#[derive(Clone, Copy, Debug)]
pub struct Track {
    pub count: usize,
    pub index: usize,
    pub step: C64,
}

impl Track {
    pub const ALONE: Self = Self { count: 1, index: 0, step: Cx::ZERO };
}

#[derive(Clone, Debug)]
pub struct Case {
    pub call: Call,
    pub recipe: Recipe,
    pub centre: C64,
    pub rho: f64,
    pub law: Law,
    pub tolerance: f64,
    /// Whether it is asked for as an absolute tolerance, beside the tightest relative one.
    pub is_absolute: bool,
    pub track: Track,
    /// If this is not zero, the lens moves by so much.
    pub drift: C64,
}

fn joined(numbers: impl IntoIterator<Item = f64>) -> String {
    numbers.into_iter().map(|number| format!("{number:?}")).collect::<Vec<_>>().join(" ")
}

/// The columns `call,lens,source,law,coefficients,tolerance,company`.
impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { call, ref recipe, centre, rho, ref law, tolerance, is_absolute, track, drift } = *self;
        let lens = match recipe {
            Recipe::Binary { s, q } => joined([*s, *q]),
            Recipe::General { masses, positions, convergence, shear } => {
                let bodies = masses.iter().zip(positions).flat_map(|(&mass, z)| [mass, z.re, z.im]);
                joined(bodies.chain([*convergence, shear.re, shear.im]))
            }
        };
        let mark = if is_absolute { " 1" } else { "" };
        let Track { count, index, step } = track;
        let company = [count as f64, index as f64, step.re, step.im, drift.re, drift.im];
        let company = if count == 1 && drift == Cx::ZERO { String::new() } else { joined(company) };
        let (source, coefficients) = (joined([centre.re, centre.im, rho]), joined(law.coefficients.clone()));
        write!(f, "{call:?},{lens},{source},{},{coefficients},{tolerance:?}{mark},{company}", law.number)
    }
}

impl Case {
    /// A lone uniform source.
    pub fn uniform(recipe: Recipe, centre: C64, rho: f64, random: &mut Random) -> Self {
        // Drawn continuously, since the quadrature's rules switch with it; most often where fitters work.
        let tolerance = if random.unit() < 0.5 { random.log(1e-8, 0.1) } else { random.log(1e-6, 1e-2) };
        let (call, law, track, drift) = (Call::Magnify, Law::linear(0.0), Track::ALONE, Cx::ZERO);
        Self { call, recipe, centre, rho, law, tolerance, is_absolute: false, track, drift }
    }

    pub fn centres(&self) -> Vec<C64> {
        let Track { count, index, step } = self.track;
        (0..count).map(|k| self.centre + step * (k as f64 - index as f64)).collect()
    }

    /// The step of each of a gradient's parameters, as docs/derivatives.md has them.
    pub fn steps(&self) -> Vec<f64> {
        let rho = self.rho;
        let of_lens = match self.recipe {
            Recipe::Binary { s, q } => {
                let (d, light) = (s.min(1.0), q.min(1.0) / (1.0 + q));
                vec![rho * d * d, (0.1 * light).min(rho * d * light.sqrt()).min(rho / s) * (1.0 + q).powi(2)]
            }
            Recipe::General { ref masses, ref positions, convergence, shear } => {
                let lambda = 1.0 - convergence;
                let (einstein_radius, room) =
                    ((masses.iter().sum::<f64>() / lambda).sqrt(), 1.0 - shear.norm() / lambda);
                let gaps =
                    (0..masses.len()).flat_map(|i| (0..i).map(move |j| (positions[i] - positions[j]).norm()));
                let (rho, d) =
                    (rho / lambda, (gaps.fold(einstein_radius, f64::min) / einstein_radius) * room.sqrt());
                let farthest = positions.iter().map(|z| z.norm()).fold(self.centre.abs() / lambda, f64::max);
                let of_mass =
                    |&m: &f64| [(0.1 * m).min(rho * d * (m * lambda).sqrt()), rho * d * d, rho * d * d];
                let of_field = lambda * (0.1 * room).min(rho * d.powi(3) / (einstein_radius + farthest));
                masses.iter().flat_map(of_mass).chain([of_field; 3]).collect()
            }
        };
        [vec![rho, rho, rho, 1.0], of_lens].concat()
    }

    /// From the columns that `Display` writes.
    pub fn parse(columns: &[&str]) -> Self {
        let numbers = |column: usize| -> Vec<f64> {
            columns[column].split_whitespace().map(|number| number.parse().unwrap()).collect()
        };
        let calls =
            [Call::Magnify, Call::Centroid, Call::Gradient, Call::Differences, Call::Neighbours, Call::Map];
        let recipe = match numbers(1)[..] {
            [s, q] => Recipe::Binary { s, q },
            [ref bodies @ .., convergence, re, im] => Recipe::General {
                masses: bodies.chunks(3).map(|body| body[0]).collect(),
                positions: bodies.chunks(3).map(|body| Complex64::new(body[1], body[2])).collect(),
                convergence,
                shear: Complex64::new(re, im),
            },
            _ => panic!("no lens in {columns:?}"),
        };
        let (track, drift) = match numbers(6)[..] {
            [count, index, x, y, re, im] => {
                (Track { count: count as usize, index: index as usize, step: Cx::new(x, y) }, Cx::new(re, im))
            }
            _ => (Track::ALONE, Cx::ZERO),
        };
        let source = numbers(2);
        Self {
            call: calls.into_iter().find(|call| format!("{call:?}") == columns[0]).unwrap(),
            recipe,
            centre: Cx::new(source[0], source[1]),
            rho: source[2],
            law: Law { number: columns[3].parse().unwrap(), coefficients: numbers(4) },
            tolerance: numbers(5)[0],
            is_absolute: numbers(5).len() > 1,
            track,
            drift,
        }
    }
}
