//! Seeded lenses and sources, crowded into the places where magnification codes fail.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::geometry::{Curves, Point};
use crate::simd::{C64, Cx};
use crate::{Lens, Profile};

/// SplitMix64.
pub struct Random(u64);

impl Random {
    /// Neighbouring seeds give unrelated streams.
    pub fn new(seed: u64) -> Self {
        Self(Self(seed).unit().to_bits())
    }

    pub fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn log(&mut self, low: f64, high: f64) -> f64 {
        low * (high / low).powf(self.unit())
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.unit() * choices.len() as f64) as usize]
    }

    pub fn sign(&mut self) -> f64 {
        self.pick(&[-1.0, 1.0])
    }

    pub fn direction(&mut self) -> C64 {
        C64::polar(1.0, TAU * self.unit())
    }
}

const STEEP_TABLE: [[f64; 2]; 5] = [[0.0, 0.0], [0.1, 0.02], [0.13, 0.5], [0.5, 0.8], [1.0, 1.0]];
/// A kind of scene whose sources are far larger than its caustics.
const ENGULFED: &str = "small planet, large source";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    Magnify,
    Centroid,
    Gradient,
}

/// All the arguments of a call but the lens and the centres.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub call: Call,
    pub rho: f64,
    pub tolerance: f64,
    pub gamma: f64,
    pub profile: Profile<'static>,
    /// Far smaller than any star, and so near the rounding of its position.
    pub minute: bool,
    /// If the lens is to move: how far its other configurations are from the scene's.
    pub drift: Option<C64>,
}

#[derive(Debug)]
pub enum Recipe {
    Binary(f64, f64),
    General { masses: Vec<f64>, positions: Vec<Complex64>, convergence: f64, shear: Complex64 },
}

impl Recipe {
    fn still(&self) -> Lens {
        match self {
            Self::Binary(s, q) => Lens::binary(*s, *q),
            Self::General { masses, positions, convergence, shear } => {
                Lens::new(masses, positions, *convergence, *shear)
            }
        }
        .unwrap()
    }

    /// The first `count` configurations are this lens. As many again and one more have drifted, and so the
    /// caustics are traced for one of those and followed back.
    pub fn moving(&self, count: usize, drift: C64) -> Lens {
        let drifts = (0..=2 * count).map(|i| if i < count { Complex64::ZERO } else { drift.into() });
        match self {
            Self::Binary(s, q) => {
                Lens::binary_moving(&drifts.map(|drift| s * (1.0 + drift.re)).collect::<Vec<_>>(), *q)
            }
            Self::General { masses, positions, convergence, shear } => {
                let moved = |drift: Complex64| {
                    positions.iter().zip(1..).map(move |(z, l)| z + drift * Complex64::cis(f64::from(l)))
                };
                Lens::moving(masses, &drifts.flat_map(moved).collect::<Vec<_>>(), *convergence, *shear)
            }
        }
        .unwrap()
    }
}

/// A lens, with what it takes to make it again, and its geometry.
pub struct Scene {
    pub lens: Lens,
    pub kind: &'static str,
    pub recipe: Recipe,
    folds: Vec<Point>,
    cusps: Vec<Point>,
}

impl Scene {
    pub fn draw(random: &mut Random) -> Self {
        let (kind, recipe) = match random.unit() {
            ..0.15 => (ENGULFED, {
                let (low, high) = random.pick(&[(0.9, 1.11), (0.9, 1.11), (0.3, 3.0)]);
                Recipe::Binary(random.log(low, high), random.log(1e-7, 1e-3))
            }),
            ..0.57 => ("binary", {
                let (low, high) = random.pick(&[(0.6, 1.7), (0.6, 1.7), (0.1, 10.0), (0.01, 100.0)]);
                Recipe::Binary(random.log(low, high), mass_ratio(random))
            }),
            ..0.74 => ("topology change", {
                let q = mass_ratio(random);
                let s = topology_change(q, random.unit() < 0.5);
                Recipe::Binary(s * (1.0 + random.sign() * random.log(1e-17, 0.1)), q)
            }),
            ..0.76 => ("one mass", one_mass(random)),
            ..0.81 => ("one or two masses", general(random.pick(&[1, 1, 2]), random)),
            ..0.96 => ("triple", general(3, random)),
            ..0.999 => ("4 to 6 masses", general(random.pick(&[4, 4, 5, 6]), random)),
            _ => ("7 to 16 masses", general(7 + (10.0 * random.unit()) as usize, random)),
        };
        let lens = recipe.still();
        let curves = Curves(&lens.reduced);
        let folds =
            curves.j_curves(0.0, 0.1).unwrap().unwrap_or_else(|| panic!("no caustics for {recipe:?}"));
        let cusps = curves.cusps().unwrap_or_else(|| panic!("no cusps for {recipe:?}"));
        Self { lens, kind, recipe, folds, cusps }
    }

    pub fn request(&self, random: &mut Random) -> Request {
        let minute = self.kind != ENGULFED && random.unit() < 0.03;
        let rho = match random.unit() {
            _ if self.kind == ENGULFED => random.log(1e-3, 0.1),
            ..0.5 if minute => 0.0,
            _ if minute => random.log(1e-10, 1e-5),
            ..0.03 => 0.0,
            ..0.08 => random.log(0.3, 1000.0),
            _ => random.log(1e-5, 0.3),
        };
        // Drawn continuously, since the quadrature's rules switch with it; most often where fitters work.
        let tolerance = if random.unit() < 0.5 { random.log(1e-8, 0.1) } else { random.log(1e-6, 1e-2) };
        let gamma = match random.unit() {
            ..0.5 => 0.0,
            ..0.8 => 1.0,
            _ => random.unit(),
        };
        let (call, profile) = match random.unit() {
            ..0.05 if rho > 0.0 => (Call::Gradient, Profile::linear(gamma)),
            ..0.10 if rho > 0.0 => (Call::Centroid, Profile::linear(gamma)),
            ..0.20 if gamma > 0.0 => {
                let laws = [
                    Profile::quadratic(0.4, 0.3),
                    Profile::square_root(0.1, 0.8),
                    Profile::logarithmic(0.7, 0.3),
                    Profile::table(&STEEP_TABLE),
                ];
                (Call::Magnify, random.pick(&laws))
            }
            _ => (Call::Magnify, Profile::linear(gamma)),
        };
        let drift = (random.unit() < 0.15).then(|| random.direction() * random.log(1e-8, 0.05));
        Request { call, rho, tolerance, gamma, profile: profile.unwrap(), minute, drift }
    }

    pub fn source(&self, &Request { rho, minute, .. }: &Request, random: &mut Random) -> C64 {
        let (low, high) = if minute { (1e-14, 1e-7) } else { (1e-7, 0.1) };
        let size = if rho > 0.0 { rho } else { random.log(low, high) };
        let distance = size
            * match random.unit() {
                ..0.7 if self.kind == ENGULFED => 1.1 * random.unit().sqrt(),
                ..0.3 => 1.5 * random.unit(),
                // The limb all but touches.
                ..0.55 => 1.0 + random.sign() * random.log(1e-7, 0.3),
                ..0.85 => random.log(1.0, 8.0),
                _ => random.log(3.0, 300.0),
            };
        let pair = |[re, im]: [f64; 2]| Cx::new(re, im);
        let fold = random.pick(&self.folds);
        let cusp = if self.cusps.is_empty() { fold } else { random.pick(&self.cusps) };
        let (anchor, direction) = match random.unit() {
            ..0.3 if self.kind == ENGULFED => {
                return pair(fold.zeta) + random.direction() * (rho * random.log(1.0, 30.0));
            }
            ..0.35 => (pair(fold.zeta), C64::polar(random.sign(), 0.5 * fold.phi).times_i()),
            ..0.5 => (pair(cusp.zeta), C64::polar(random.sign(), 0.5 * cusp.phi)),
            // Beside the ridge that runs out from a cusp.
            ..0.6 => {
                let axis = pair(cusp.zeta_tangent);
                (pair(cusp.zeta) - axis * (size * random.log(0.3, 300.0)), axis.times_i() * random.sign())
            }
            ..0.75 => (pair(cusp.zeta), random.direction()),
            ..0.88 => (pair(fold.zeta), random.direction()),
            // Where a source starts to count as far from a binary's caustics.
            ..0.95 => return pair(fold.zeta) + random.direction() * (size * random.log(3.0, 3000.0)),
            ..0.998 => return random.direction() * random.log(1e-5, 30.0),
            _ => return random.direction() * random.log(30.0, 1e6),
        };
        anchor + direction * distance
    }
}

fn mass_ratio(random: &mut Random) -> f64 {
    let (low, high) = random.pick(&[(1e-9, 1.0), (1e-5, 1.0), (1e-3, 1.0), (1e-9, 1e9)]);
    random.log(low, high)
}

/// The separation at which the caustics part into two, or into three (Erdl & Schneider 1993).
fn topology_change(q: f64, wide: bool) -> f64 {
    let s = ((1.0 + q.cbrt()).powi(3) / (1.0 + q)).sqrt();
    if wide { s } else { s.sqrt().recip() }
}

fn one_mass(random: &mut Random) -> Recipe {
    let (position, convergence) = random.pick(&[(0.0, 0.0), (0.0, 0.0), (0.7, 0.0), (0.7, 0.3)]);
    let positions = vec![(random.direction() * position).into()];
    Recipe::General { masses: vec![random.log(0.01, 3.0)], positions, convergence, shear: Complex64::ZERO }
}

fn general(count: usize, random: &mut Random) -> Recipe {
    let lightest = random.pick(&[1e-9, 1e-5, 1e-3, 0.1]);
    let (near, far) = random.pick(&[(0.4, 2.5), (0.4, 2.5), (0.05, 20.0), (0.003, 0.1)]);
    let (mut masses, mut positions) = (vec![1.0], vec![Complex64::ZERO]);
    for _ in 1..count {
        masses.push(random.log(lightest, 1.0));
        positions.push((random.direction() * random.log(near, far)).into());
    }
    let convergence = if random.unit() < 0.2 { 1.4 * random.unit() - 0.5 } else { 0.0 };
    let sheared = random.unit() < if count < 3 { 0.75 } else { 0.3 };
    let strength = if sheared { random.pick(&[0.95, 0.5, 1e-3]) * random.log(0.01, 1.0) } else { 0.0 };
    let shear = (random.direction() * (strength * (1.0 - convergence))).into();
    Recipe::General { masses, positions, convergence, shear }
}
