//! Sources near a dominant host. Each family tests one thing that the ring integral assumes.

use num_complex::Complex64;

use super::case::{Call, Case, Law, Recipe, Track};
use super::families::any_formula;
use super::random::Random;
use super::scene::*;
use super::truth::by_chords;
use crate::geometry::Point;
use crate::magnify::{Method, watch};
use crate::simd::{C64, Cx};
use crate::{Extras, Sources};

/// A planet that is off the Einstein ring of a unit mass, or only just.
fn planet(heaviest: f64, rho: f64, random: &mut Random) -> (f64, C64) {
    let q = heaviest * random.log(1e-4, 1.0);
    let gap = random.pick(&[q.sqrt(), q.sqrt().max(rho), 0.1, 1.0]) * random.log(2.0, 30.0);
    (q, random.direction() * (1.0 + gap).powf(random.sign()))
}

fn any_planets(heaviest: f64, rho: f64, random: &mut Random) -> Vec<(f64, C64)> {
    (0..random.pick(&[1, 1, 2, 2, 3])).map(|_| planet(heaviest, rho, random)).collect()
}

/// A host with these planets, in any frame, and with only its central caustic in view.
fn system(planets: &[(f64, C64)], shear: f64, random: &mut Random) -> Scene {
    let (mass, host, convergence) = match random.unit() < 0.7 {
        true => (1.0, Cx::ZERO, 0.0),
        false => {
            (random.log(0.05, 20.0), random.direction() * random.log(0.1, 10.0), random.between(-0.5, 0.8))
        }
    };
    let unit = (mass / (1.0 - convergence)).sqrt();
    let bodies = || [(1.0, Cx::ZERO)].into_iter().chain(planets.iter().copied());
    let mut scene = Scene::new(Recipe::General {
        masses: bodies().map(|body| mass * body.0).collect(),
        positions: bodies().map(|body| Complex64::from(host + body.1 * unit)).collect(),
        convergence,
        shear: (random.direction() * (shear * (1.0 - convergence))).into(),
    });
    let from_ring = |z: C64| (z.abs() - 1.0).abs();
    let nearest = planets.iter().map(|planet| from_ring(planet.1)).fold(0.6, f64::min);
    let is_central = |point: &Point| from_ring((pair(point.z) - host) * unit.recip()) < 0.4 * nearest;
    if scene.folds.iter().any(is_central) {
        scene.folds.retain(is_central);
        scene.cusps.retain(is_central);
    }
    scene
}

fn perhaps_a_shear(random: &mut Random) -> f64 {
    if random.unit() < 0.3 { random.log(1e-6, 0.1) } else { 0.0 }
}

/// Any quantity and any formula, on a lens that may move. The truth for a uniform source is far cheaper.
fn any_quantity(case: Case, random: &mut Random) -> Case {
    let call = random.pick(&[Call::Magnify, Call::Magnify, Call::Magnify, Call::Centroid, Call::Gradient]);
    let law = match (random.unit() < 0.7, call) {
        (true, _) => Law::linear(0.0),
        (_, Call::Gradient) => linear_law(random),
        _ => any_formula(random),
    };
    if random.unit() < 0.9 {
        return Case { call, law, ..case };
    }
    let track = Track { count: 9, index: random.pick(&[0, 5, 8]), step: random.direction() * case.rho };
    Case { call, law, track, drift: random.direction() * random.pick(&[0.0, 1e-3]), ..case }
}

fn somewhere_hard(scene: Scene, rho: f64, random: &mut Random) -> Case {
    let centre = scene.hard_place(rho, random);
    any_quantity(scene.case(centre, rho, random), random)
}

/// The bound on the fourth derivative finds every tangent, and the panels resolve every planet.
pub fn of_planets(random: &mut Random) -> Case {
    let rho = random.log(1e-5, 0.1);
    let scene = system(&any_planets(0.05, rho, random), perhaps_a_shear(random), random);
    somewhere_hard(scene, rho, random)
}

/// So too where a shear is as strong as the ring integral allows.
pub fn sheared(random: &mut Random) -> Case {
    let (rho, shear) = (random.log(1e-4, 0.3), random.log(1e-3, 0.18));
    let planets: Vec<_> = (0..random.pick(&[0, 0, 1])).map(|_| planet(1e-2, rho, random)).collect();
    somewhere_hard(system(&planets, shear, random), rho, random)
}

/// The rays are followed well enough, though the limb all but touches a caustic far larger than itself, or its axis.
pub fn grazing(random: &mut Random) -> Case {
    let (rho, q) = (random.log(1e-7, 1e-3), random.log(1e-3, 0.3));
    let heavy = (q, random.direction() * (1.0 + q.sqrt() * random.log(2.4, 10.0)).powf(random.sign()));
    let light = (random.unit() < 0.2).then(|| planet(1e-3, rho, random));
    let scene = system(&[heavy].into_iter().chain(light).collect::<Vec<_>>(), 0.0, random);
    let (fold, cusp) = (
        random.pick(&scene.folds),
        random.pick(if scene.cusps.is_empty() { &scene.folds } else { &scene.cusps }),
    );
    let on_axis = pair(cusp.zeta) + pair(cusp.zeta_tangent) * (random.sign() * rho * random.log(0.01, 30.0));
    let (place, phi) = random.pick(&[(pair(fold.zeta), fold.phi), (on_axis, cusp.phi)]);
    let centre = place + C64::polar(random.sign() * rho * all_but_one(random), 0.5 * phi).times_i();
    let case = any_quantity(scene.case(centre, rho, random), random);
    // Rounding alone would flag a tighter one.
    Case { tolerance: case.tolerance.max(1e-12 / rho), ..case }
}

/// The terms that a ray's light leaves out are bounded, though its chord is long.
pub fn of_giants(random: &mut Random) -> Case {
    let rho = random.log(0.01, 1.0);
    let scene = system(&any_planets(0.03, 3.0 * rho, random), perhaps_a_shear(random), random);
    let centre = pair(random.pick(&scene.folds).zeta) + random.direction() * (rho * random.log(0.03, 5.0));
    let case = any_quantity(scene.case(centre, rho, random), random);
    Case { tolerance: (rho.powi(4) * random.log(0.01, 100.0)).clamp(1e-8, 0.1), ..case }
}

/// The planets' own images stay faint, and their poles resolved, where two are close together or cancel each other.
pub fn of_pairs(random: &mut Random) -> Case {
    let rho = random.log(1e-5, 0.03);
    let (q, first) = planet(0.03, rho, random);
    let places = [
        first + random.direction() * (q.sqrt() * random.log(0.01, 10.0)),
        first * C64::polar(1.0, random.sign() * random.log(1e-3, 1.0)),
        first.conj().recip() * C64::polar(1.0, random.normal() * random.log(1e-3, 1.0)),
        first.times_i(),
        -first,
    ];
    let second = (q * random.log(0.03, 1.0), random.pick(&places));
    somewhere_hard(system(&[(q, first), second], 0.0, random), rho, random)
}

/// The promise is of the norm of all the derivatives. On an ordinary peak each is also good by itself, however small.
#[test]
fn the_ring_gives_each_number_that_the_limb_and_the_chords_do() {
    let mut random = Random::new(13);
    for _ in 0..150 {
        let (rho, gamma) = (random.log(3e-4, 0.01), random.pick(&[0.0, 0.5, 1.0]));
        let planets: Vec<_> = (0..random.pick(&[1, 2, 3]))
            .map(|_| (random.log(1e-6, 1e-3), random.direction() * random.log(1.3, 4.0).powf(random.sign())))
            .collect();
        let scene = system(&planets, random.pick(&[0.0, 1.0]) * random.log(1e-5, 1e-3), &mut random);
        let lens = scene.recipe.still().unwrap();
        let rho = rho / lens.reduced.frame.source_scale;
        let centre =
            pair(random.pick(&scene.folds).zeta) + random.direction() * (rho * random.between(0.0, 1.5));
        let case = Case { law: Law::linear(gamma), ..scene.case(centre, rho, &mut random) };
        let (sources, frame) = (Sources { x: &[centre.re], y: &[centre.im], rho }, lens.reduced.frame);
        let tight = |call| by_chords(&lens, &Case { call, ..case.clone() }, 1e-8).expect("a tight value");

        let (mut a, mut found, profile) = ([0.0], [0.0; 2], [case.law.profile().unwrap()]);
        let extras = Extras::default().centroid(&mut found[..]);
        let served = watch::method_of(0, || lens.magnify(sources, &profile, 1e-4, &mut a, extras));
        assert_eq!(served, (Ok(None), Some(Method::Ring)), "{case}");
        let row = tight(Call::Centroid).row;
        let centroid = frame.image_out(frame.source_in(centre).0 + Cx::new(row[1], row[2]) * row[0].recip());
        assert!((a[0] / (frame.gain * row[0]) - 1.0).abs() < 1e-5, "{case}");
        assert!((pair(found) - centroid).abs() < 1e-5 * frame.unit, "{case}");

        let mut found = vec![0.0; lens.gradient_size()];
        let served = watch::method_of(0, || lens.gradient(sources, gamma, 1e-4, &mut a, &mut found, None));
        assert_eq!(served, (Ok(None), Some(Method::Ring)), "{case}");
        let (expected, steps) = (tight(Call::Gradient).derivatives(&lens, &case), case.steps());
        for i in 0..found.len() {
            // One may vanish by chance.
            let allowed = 2e-3 * expected[i].abs() + 1e-6 * a[0] / steps[i];
            assert!((found[i] - expected[i]).abs() < allowed, "{i}: {found:?} for {expected:?}: {case}");
        }
    }
}
