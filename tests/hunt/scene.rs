//! Random lenses, laws and sources, crowded into the places where magnification codes fail.

use num_complex::Complex64;

use super::case::{Case, Law, Recipe};
use super::random::Random;
use crate::geometry::{Curves, Point};
use crate::simd::{C64, Cx};

pub fn pair([re, im]: [f64; 2]) -> C64 {
    Cx::new(re, im)
}

/// A lens with its geometry.
pub struct Scene {
    pub recipe: Recipe,
    pub folds: Vec<Point>,
    pub cusps: Vec<Point>,
}

impl Scene {
    pub fn new(recipe: Recipe) -> Self {
        let lens = recipe.still().unwrap();
        let curves = Curves(&lens.reduced);
        let folds =
            curves.j_curves(0.0, 0.1).unwrap().unwrap_or_else(|| panic!("no caustics for {recipe:?}"));
        let cusps = curves.cusps().unwrap_or_else(|| panic!("no cusps for {recipe:?}"));
        Self { recipe, folds, cusps }
    }

    /// A lone uniform source.
    pub fn case(self, centre: C64, rho: f64, random: &mut Random) -> Case {
        Case::uniform(self.recipe, centre, rho, random)
    }

    /// One of any radius, somewhere hard.
    pub fn any_case(self, random: &mut Random) -> Case {
        let rho = if random.unit() < 0.05 { random.log(0.3, 1000.0) } else { random.log(1e-5, 0.3) };
        let centre = self.hard_place(rho, random);
        self.case(centre, rho, random)
    }

    /// A centre for a source of this size.
    pub fn hard_place(&self, size: f64, random: &mut Random) -> C64 {
        let distance = size
            * match random.unit() {
                ..0.3 => 1.5 * random.unit(),
                ..0.55 => all_but_one(random),
                ..0.85 => random.log(1.0, 8.0),
                _ => random.log(3.0, 300.0),
            };
        let fold = random.pick(&self.folds);
        let cusp = if self.cusps.is_empty() { fold } else { random.pick(&self.cusps) };
        let (anchor, direction) = match random.unit() {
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

/// A distance, in radii, at which the limb all but touches.
pub fn all_but_one(random: &mut Random) -> f64 {
    1.0 + random.sign() * random.log(1e-7, 0.3)
}

fn mass_ratio(random: &mut Random) -> f64 {
    let (low, high) = random.pick(&[(1e-9, 1.0), (1e-5, 1.0), (1e-3, 1.0), (1e-9, 1e9)]);
    random.log(low, high)
}

pub fn binary(random: &mut Random) -> Scene {
    let (low, high) = random.pick(&[(0.6, 1.7), (0.6, 1.7), (0.1, 10.0), (0.01, 100.0)]);
    Scene::new(Recipe::Binary { s: random.log(low, high), q: mass_ratio(random) })
}

/// Near the separation at which the caustics part into two, or into three (Erdl & Schneider 1993).
pub fn topology_change(random: &mut Random) -> Scene {
    let q = mass_ratio(random);
    let wide = ((1.0 + q.cbrt()).powi(3) / (1.0 + q)).sqrt();
    let s = random.pick(&[wide, wide.sqrt().recip()]);
    Scene::new(Recipe::Binary { s: s * (1.0 + random.sign() * random.log(1e-17, 0.1)), q })
}

pub fn one_mass(shear: f64, random: &mut Random) -> Scene {
    let (position, convergence) = random.pick(&[(0.0, 0.0), (0.0, 0.0), (0.7, 0.0), (0.7, 0.3)]);
    let (masses, positions) = (vec![random.log(0.01, 3.0)], vec![(random.direction() * position).into()]);
    let shear = (random.direction() * (shear * (1.0 - convergence))).into();
    Scene::new(Recipe::General { masses, positions, convergence, shear })
}

pub fn general(count: usize, random: &mut Random) -> Scene {
    let lightest = random.pick(&[1e-9, 1e-5, 1e-3, 0.1]);
    let (near, far) = random.pick(&[(0.4, 2.5), (0.4, 2.5), (0.05, 20.0), (0.003, 0.1)]);
    let (mut masses, mut positions) = (vec![1.0], vec![Complex64::ZERO]);
    for _ in 1..count {
        masses.push(random.log(lightest, 1.0));
        positions.push((random.direction() * random.log(near, far)).into());
    }
    let convergence = if random.unit() < 0.2 { random.between(-0.5, 0.9) } else { 0.0 };
    let sheared = count < 3 || random.unit() < 0.3;
    let strength = if sheared { random.pick(&[0.95, 0.5, 1e-3]) * random.log(0.01, 1.0) } else { 0.0 };
    let shear = (random.direction() * (strength * (1.0 - convergence))).into();
    Scene::new(Recipe::General { masses, positions, convergence, shear })
}

/// Mostly binaries.
pub fn any_lens(random: &mut Random) -> Scene {
    match random.unit() {
        ..0.65 => binary(random),
        ..0.8 => topology_change(random),
        _ => general(random.pick(&[1, 2, 3, 3]), random),
    }
}

pub fn linear_law(random: &mut Random) -> Law {
    Law::linear(if random.unit() < 0.6 { 1.0 } else { random.unit() })
}

/// A law of two coefficients, as a star has them or as a sampler might.
pub fn formula(random: &mut Random) -> Law {
    loop {
        let (low, high) = random.pick(&[(0.0, 1.0), (0.0, 1.0), (-4.0, 4.0)]);
        let coefficients = vec![random.between(low, high), random.between(low, high)];
        let law = Law { number: random.pick(&[1, 2, 3]), coefficients };
        if law.profile().is_ok_and(|profile| !profile.dips()) {
            return law;
        }
    }
}

/// One whose intensity is somewhere negative.
pub fn dipping(random: &mut Random) -> Law {
    loop {
        let (number, widest) = (random.pick(&[0, 0, 1, 2, 3]), random.pick(&[1.5, 8.0]));
        let coefficients = (0..number.min(1) + 1).map(|_| random.between(-widest, widest)).collect();
        let law = Law { number, coefficients };
        if law.profile().is_ok_and(|profile| profile.dips() && profile.brightest() < 100.0) {
            return law;
        }
    }
}

/// A model atmosphere, a jagged profile, or one thin bright ring.
pub fn table(random: &mut Random) -> Law {
    let knots: Vec<_> = match random.unit() {
        ..0.35 => {
            let (steps, power, limb) = (random.pick(&[4, 16, 60]), random.log(0.3, 2.0), 0.6 * random.unit());
            let knot = |mu: f64| [mu, limb + mu.powf(power)];
            (0..=steps).map(|k| knot(f64::from(k) / f64::from(steps))).collect()
        }
        ..0.65 => {
            let mut mu = [0.0, random.log(1e-3, 1.0), random.unit(), random.unit(), 1.0];
            mu.sort_by(f64::total_cmp);
            mu.map(|mu| [mu, random.unit()]).into()
        }
        _ => {
            let (gap, floor) = (random.log(1e-4, 0.5), random.pick(&[0.0, 0.0, 0.01]));
            let (mu, width) = (random.pick(&[gap, 1.0 - gap]), gap * random.log(1e-2, 0.9));
            vec![[0.0, floor], [mu - width, floor], [mu, 1.0], [mu + width, floor], [1.0, floor]]
        }
    };
    Law { number: Law::TABLE, coefficients: knots.into_flattened() }
}
