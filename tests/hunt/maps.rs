//! Holds the tiles of a map to direct calls, which the other families hold to the truth.

use super::case::{Call, Case, Law, Recipe};
use super::random::Random;
use super::scene::*;
use super::tracks::magnify;
use crate::lens::{Body, Field};
use crate::simd::{C64, Cx};
use crate::{Lens, Map};

/// Enough to take a cell down any number of levels in one call.
const VISITS: usize = 256;
/// A tile is searched on so many points along each edge and as many inside, and then round the worst so many times.
const POINTS_AN_EDGE: usize = 14;
const ZOOMS: usize = 4;
/// The reference's tolerance, as a share of the map's.
const TIGHT: f64 = 0.03;

fn for_a_map(case: Case, random: &mut Random) -> Case {
    let law = if random.unit() < 0.85 { Law::linear(0.0) } else { linear_law(random) };
    let tolerance = if random.unit() < 0.7 { random.log(3e-4, 3e-2) } else { random.log(1e-6, 0.1) };
    Case { call: Call::Map, law, tolerance, ..case }
}

/// Mostly where the limb touches a fold or meets a cusp. One in ten is a point.
pub fn on_kinks(random: &mut Random) -> Case {
    let case = if random.unit() < 0.05 { one_mass(0.0, random) } else { any_lens(random) }.any_case(random);
    for_a_map(Case { rho: if random.unit() < 0.1 { 0.0 } else { case.rho }, ..case }, random)
}

/// The limb passes a caustic far smaller than itself, whose effect is a few times the tolerance.
pub fn on_small_caustics(random: &mut Random) -> Case {
    let (s, rho) = (random.log(0.2, 5.0), random.log(1e-4, 0.3));
    let q = rho * rho * random.log(1e-5, 1.0);
    let scene = Scene::new(Recipe::Binary { s, q });
    let ratios = [all_but_one(random), random.between(0.0, 3.0)];
    let centre = pair(random.pick(&scene.folds).zeta) + random.direction() * (rho * random.pick(&ratios));
    for_a_map(scene.case(centre, rho, random), random)
}

/// Far along the narrow ridge of a light planet's cusp.
pub fn on_ridges(random: &mut Random) -> Case {
    let s = 1.0 + random.sign() * random.log(1e-3, 0.5);
    let planet = Recipe::Binary { s, q: random.log(1e-10, 1e-3) };
    let scene =
        if random.unit() < 0.7 { Scene::new(planet) } else { general(random.pick(&[1, 2, 3]), random) };
    let (rho, cusp) = (
        random.log(1e-6, 1e-2),
        random.pick(if scene.cusps.is_empty() { &scene.folds } else { &scene.cusps }),
    );
    let offset = Cx::new(-random.log(rho, 0.3), rho * random.between(-1.5, 1.5));
    for_a_map(scene.case(pair(cusp.zeta) + pair(cusp.zeta_tangent) * offset, rho, random), random)
}

/// On the trough of a light planet near the ring, whose central caustic a second planet or a shear swamps.
pub fn on_troughs(random: &mut Random) -> Case {
    let (q, s) = (random.log(1e-10, 1e-5), 1.0 + random.sign() * random.log(1e-3, 0.1));
    let (axis, mut shear) = (random.direction(), Cx::ZERO);
    let (mut masses, mut positions) = (vec![q, 1.0], vec![axis * s, Cx::ZERO]);
    if random.unit() < 0.3 {
        shear = random.direction() * random.log(1e-4, 0.1);
    } else {
        masses.push(random.log(1e-4, 0.1));
        positions.push(random.direction() * random.log(0.2, 5.0));
    }
    let bodies: Vec<_> =
        masses.iter().zip(&positions).map(|(&mass, &position)| Body { mass, position }).collect();
    let z = axis * (s + (1.0 - s) * random.sign() * random.log(0.02, 1.5));
    let [w1] = Field { bodies: &bodies[1..], shear: Some(shear) }.w(z);
    let rho = random.pick(&[0.0, 1.0, 1.0]) * random.log(1e-6, 1e-3);
    let centre = z - w1.conj() + axis.times_i() * (rho * random.between(-1.5, 1.5));
    let positions = positions.into_iter().map(Into::into).collect();
    let recipe = Recipe::General { masses, positions, convergence: 0.0, shear: shear.into() };
    for_a_map(Case::uniform(recipe, centre, rho, random), random)
}

/// A map whose case has been asked for until it has a tile, which is then the widest that it could have.
pub fn warmed(lens: &Lens, case: &Case, tolerance: f64) -> Option<(Map, f64)> {
    let (mut map, mut a) = (lens.map(case.rho, case.law.coefficients[0], tolerance).ok()?, [0.0; VISITS]);
    let flagged = map.magnify(&[case.centre.re; VISITS], &[case.centre.im; VISITS], &mut a).ok()?;
    Some((map, if flagged.is_none() { a[0] } else { f64::NAN }))
}

/// The largest relative error that can be found on the case's tile. `None` if it has none, or the reference is flagged.
pub fn error_on_its_tile(lens: &Lens, case: &Case, map: &mut Map, tolerance: f64) -> Option<f64> {
    let (centre, half, _) = map.tile_round(case.centre)?;
    // Rounding must not take a point on an edge into the next cell.
    let clamped = |z: C64| Cx::new(z.re.clamp(-0.99999, 0.99999), z.im.clamp(-0.99999, 0.99999));
    let along = |k: usize| 2.0 * (k % POINTS_AN_EDGE) as f64 / POINTS_AN_EDGE as f64 - 0.95;
    let sides = [Cx::ONE, Cx::ONE.times_i(), -Cx::ONE, -Cx::ONE.times_i()];
    let edges = (0..4 * POINTS_AN_EDGE).map(|k| sides[k / POINTS_AN_EDGE] * Cx::new(1.0, along(k)));
    let inside = (0..2 * POINTS_AN_EDGE)
        .map(|k| Cx::new(k as f64 / POINTS_AN_EDGE as f64 - 0.97, 2.0 * (0.618 * k as f64).fract() - 1.0));
    let mut points: Vec<_> =
        edges.chain(inside).chain([(case.centre - centre) * half.recip()]).map(clamped).collect();
    let (mut worst, mut step) = ((0.0, Cx::ZERO), 1.0 / POINTS_AN_EDGE as f64);
    for _ in 0..=ZOOMS {
        let sources: Vec<_> = points.iter().map(|&point| centre + point * half).collect();
        let (x, y): (Vec<_>, Vec<_>) = sources.iter().map(|z| (z.re, z.im)).unzip();
        let (mut found, tight) =
            (vec![f64::NAN; x.len()], magnify(lens, case, &sources, (TIGHT * tolerance).max(1e-8))?);
        map.magnify(&x, &y, &mut found).ok()?;
        for i in 0..points.len() {
            let error = (found[i] / tight[i] - 1.0).abs();
            if !(error <= worst.0) {
                worst = (if error.is_nan() { f64::INFINITY } else { error }, points[i]);
            }
        }
        points = (0..8)
            .map(|k| clamped(worst.1 + C64::polar(step, f64::from(k) * std::f64::consts::FRAC_PI_4)))
            .collect();
        step *= 0.5;
    }
    Some(worst.0)
}
