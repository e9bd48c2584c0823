//! The kinds of case that the hunter draws.

use super::case::{Call, Case, Law, Recipe, Track};
use super::maps;
use super::random::Random;
use super::scene::*;
use super::tracks::over_a_planet;
use super::{peaks, wings};
use crate::geometry::Point;
use crate::lens::Field;
use crate::magnify::Method;
use crate::simd::{C64, Cx};

pub struct Family {
    pub name: &'static str,
    pub draw: fn(&mut Random) -> Case,
    /// The method that it was written for, and the least share of its random cases which that must serve.
    pub aim: Option<(Method, f64)>,
}

impl Family {
    const fn aimed_at(self, method: Method, least: f64) -> Self {
        Self { aim: Some((method, least)), ..self }
    }
}

/// The share of a family's cases that may be flagged or unjudged. Rounding defeats many minute sources, the thinnest
/// rings of a table, and the truth for a distant source.
pub fn most_without_verdict(name: &str) -> f64 {
    match name {
        "minute" => 0.5,
        "tables" | "distant" => 0.15,
        _ => 0.05,
    }
}

/// The rounds of a family in a hunt that has no time set. Every case of a map searches a whole tile.
pub fn short_rounds(name: &str) -> u64 {
    if name.starts_with("map-") { 1 } else { 5 }
}

/// The time that a family gets, in shares. One case of the dearest takes as long as a hundred of most.
pub fn shares_of_time(name: &str) -> u32 {
    if matches!(name, "tables" | "many-masses") { 4 } else { 1 }
}

const fn family(name: &'static str, draw: fn(&mut Random) -> Case) -> Family {
    Family { name, draw, aim: None }
}

pub const FAMILIES: &[Family] = &[
    // Uniform sources.
    family("binary", |random| binary(random).any_case(random)).aimed_at(Method::Limb, 0.3),
    family("topology", |random| topology_change(random).any_case(random)),
    family("engulfed", engulfed),
    family("axis", axis),
    family("triangles", triangles).aimed_at(Method::Limb, 0.5),
    family("peaks", peaks).aimed_at(Method::Ring, 0.3),
    family("shear", strong_shear),
    family("few-masses", |random| general(random.pick(&[1, 2, 3, 3]), random).any_case(random)),
    // Darkened ones.
    family("dark", |random| darkened(any_lens(random).any_case(random), linear_law, random))
        .aimed_at(Method::Chords, 0.3),
    family("dark-engulfed", |random| darkened(engulfed(random), linear_law, random)),
    family("merging-tangents", |random| darkened(merging_tangents(random), any_formula, random))
        .aimed_at(Method::Chords, 0.4),
    family("second-mass", |random| darkened(over_a_mass(random), any_formula, random))
        .aimed_at(Method::Chords, 0.5),
    family("rings-and-arcs", |random| darkened(rings_and_arcs(random), any_formula, random))
        .aimed_at(Method::Ring, 0.5),
    family("unseen-images", |random| darkened(unseen_images(random), any_formula, random))
        .aimed_at(Method::Chords, 0.3),
    family("dark-peaks", |random| darkened(peaks(random), any_formula, random)).aimed_at(Method::Ring, 0.3),
    family("inner-series", beside_a_caustic).aimed_at(Method::InnerSeries, 0.08),
    family("laws", |random| any_law(formula, random)),
    family("tables", |random| any_law(table, random)).aimed_at(Method::Discs, 0.25),
    family("negative", negative),
    family("one-mass-laws", |random| behind_one_mass(formula(random), random))
        .aimed_at(Method::Elliptic, 0.5),
    family("one-mass-tables", |random| behind_one_mass(table(random), random))
        .aimed_at(Method::Elliptic, 0.5),
    // Either.
    family("one-mass", |random| any_call(behind_one_mass(Law::linear(0.0), random), random))
        .aimed_at(Method::OneMassSeries, 0.1),
    family("many-masses", many_masses),
    family("centroid", |random| Case { call: Call::Centroid, ..anything(random) }),
    family("gradient", |random| Case { call: Call::Gradient, ..anything(random) })
        .aimed_at(Method::Chords, 0.3),
    family("planet-gradient", |random| Case { call: Call::Gradient, ..light_planet(random) }),
    family("dark-slivers", dark_slivers).aimed_at(Method::Chords, 0.4),
    family("absolute", absolute),
    family("necks", necks),
    family("distant", distant).aimed_at(Method::Series(4), 0.02),
    family("far", far).aimed_at(Method::Far, 0.15),
    family("wings", wings::of_any_lens).aimed_at(Method::Far, 0.3),
    family("far-companions", wings::past_a_companion).aimed_at(Method::Far, 0.08),
    family("far-groups", wings::past_a_group).aimed_at(Method::Far, 0.08),
    family("far-host", wings::near_the_host).aimed_at(Method::Far, 0.08),
    family("faint-images", faint_images).aimed_at(Method::CloserBound, 0.2),
    family("faint-planet", faint_planet),
    family("tracks", tracks),
    family("moving", |random| Case { drift: random.direction() * random.log(1e-8, 0.05), ..tracks(random) }),
    family("minute", minute),
    // The ring integral.
    family("ring-planets", peaks::of_planets).aimed_at(Method::Ring, 0.25),
    family("ring-shear", peaks::sheared).aimed_at(Method::Ring, 0.2),
    family("ring-grazing", peaks::grazing).aimed_at(Method::Ring, 0.25),
    family("ring-giants", peaks::of_giants).aimed_at(Method::Ring, 0.1),
    family("ring-pairs", peaks::of_pairs).aimed_at(Method::Ring, 0.25),
    // Maps.
    family("map-kinks", maps::on_kinks),
    family("map-caustics", maps::on_small_caustics),
    family("map-ridges", maps::on_ridges),
    family("map-troughs", maps::on_troughs),
    // Whole tracks.
    family("differences", over_a_planet),
    family("neighbours", neighbours),
];

fn darkened(case: Case, law: fn(&mut Random) -> Law, random: &mut Random) -> Case {
    Case { law: law(random), ..case }
}

/// A gradient takes only the linear law.
fn any_law(law: fn(&mut Random) -> Law, random: &mut Random) -> Case {
    let case = darkened(any_lens(random).any_case(random), law, random);
    Case { call: random.pick(&[Call::Magnify, Call::Magnify, Call::Centroid]), ..case }
}

fn perhaps_darkened(case: Case, random: &mut Random) -> Case {
    if random.unit() < 0.6 { case } else { darkened(case, linear_law, random) }
}

/// A source on or near the caustics of a planet, most of which are smaller than it is.
fn light_planet(random: &mut Random) -> Case {
    let draw = random.pick(&[engulfed, unseen_images, faint_images, far, over_a_mass]);
    perhaps_darkened(draw(random), random)
}

pub fn any_call(case: Case, random: &mut Random) -> Case {
    let call = random.pick(&[Call::Magnify, Call::Magnify, Call::Centroid, Call::Gradient]);
    Case { call, ..perhaps_darkened(case, random) }
}

fn anything(random: &mut Random) -> Case {
    let case = if random.unit() < 0.2 { engulfed(random) } else { any_lens(random).any_case(random) };
    perhaps_darkened(case, random)
}

/// A source far larger than the caustics of its small planet.
fn engulfed(random: &mut Random) -> Case {
    let (low, high) = random.pick(&[(0.9, 1.11), (0.3, 3.0)]);
    let scene = Scene::new(Recipe::Binary { s: random.log(low, high), q: random.log(1e-7, 1e-3) });
    let rho = random.log(1e-3, 0.1);
    let distance = if random.unit() < 0.7 { 1.1 * random.unit().sqrt() } else { random.log(1.0, 30.0) };
    let centre = pair(random.pick(&scene.folds).zeta) + random.direction() * (rho * distance);
    scene.case(centre, rho, random)
}

/// The limb grazes the trough that a resonant planet leaves behind its host.
fn axis(random: &mut Random) -> Case {
    let s = 1.0 + random.sign() * random.log(1e-3, 0.05);
    let rho = random.log(3e-4, 0.02);
    let centre = Cx::new(-rho * random.log(1.0, 30.0), random.sign() * rho * (1.0 - random.log(1e-4, 0.3)));
    let case = Scene::new(Recipe::Binary { s, q: random.log(1e-9, 1e-5) }).case(centre, rho, random);
    Case { tolerance: random.log(1e-7, 1e-3), ..case }
}

/// The limb passes both small caustics of a close planet.
fn triangles(random: &mut Random) -> Case {
    let (s, q) = (random.between(0.5, 0.9), random.log(1e-7, 1e-2));
    let rho = q.sqrt() * random.log(5.0, 200.0);
    let toward = C64::polar(random.sign(), 0.3 * random.normal());
    let centre = Cx::real(s - 1.0 / s) + toward * (rho * random.between(0.6, 1.5));
    Case {
        tolerance: random.log(1e-7, 1e-3),
        ..Scene::new(Recipe::Binary { s, q }).case(centre, rho, random)
    }
}

/// On or near the central caustic of a planet that is off the Einstein ring, or only just.
fn peaks(random: &mut Random) -> Case {
    let (q, rho) = (random.log(1e-8, 0.1), random.log(1e-5, 0.5));
    let gap = random.pick(&[q.sqrt(), q.sqrt().max(rho), 0.1]) * random.log(2.0, 30.0);
    let s = (1.0 + gap).powf(random.sign());
    let mut scene = Scene::new(Recipe::Binary { s, q });
    let is_central = |point: &Point| pair(point.zeta).abs() < 0.5 * (s - 1.0 / s).abs();
    if scene.folds.iter().any(is_central) {
        scene.folds.retain(is_central);
        scene.cusps.retain(is_central);
    }
    let centre = scene.hard_place(rho, random);
    scene.case(centre, rho, random)
}

/// A shear of nearly 1 draws the caustic out, and its ridges far beyond that.
fn strong_shear(random: &mut Random) -> Case {
    let (scene, rho) = (one_mass(1.0 - random.log(1e-3, 0.2), random), random.log(0.3, 100.0));
    let centre = scene.hard_place(rho, random);
    scene.case(centre, rho, random)
}

pub fn any_formula(random: &mut Random) -> Law {
    if random.unit() < 0.7 { linear_law(random) } else { formula(random) }
}

/// An image is about to split, or its outline to lose a dent: the limb all but touches a fold or a cusp.
fn merging_tangents(random: &mut Random) -> Case {
    let (scene, rho) = (any_lens(random), random.log(1e-6, 0.1));
    let point = if random.unit() < 0.5 { random.pick(&scene.cusps) } else { random.pick(&scene.folds) };
    let normal =
        C64::polar(random.sign(), 0.5 * point.phi + random.normal() * random.log(1e-3, 1.0)).times_i();
    scene.case(pair(point.zeta) + normal * (rho * all_but_one(random)), rho, random)
}

/// A caustic cuts a sliver from a source whose limb has no light, or hardly any. It adds little area, and large derivatives.
fn dark_slivers(random: &mut Random) -> Case {
    let (scene, rho) = (any_lens(random), random.log(1e-5, 0.03));
    let is_at_cusp = random.unit() < 0.3 && !scene.cusps.is_empty();
    let point = random.pick(if is_at_cusp { &scene.cusps } else { &scene.folds });
    let normal = C64::polar(random.sign(), 0.5 * point.phi).times_i();
    let case = scene.case(pair(point.zeta) + normal * (rho * (1.0 - random.log(1e-7, 0.03))), rho, random);
    let gamma = 1.0 - random.pick(&[0.0, 1.0]) * random.log(1e-4, 0.3);
    Case { call: Call::Gradient, law: Law::linear(gamma), tolerance: random.log(1e-5, 0.03), ..case }
}

/// The series converges slowly, or a cusp's ridge crosses the source, so that its high terms may cancel at the limb.
fn beside_a_caustic(random: &mut Random) -> Case {
    let (scene, rho) = (any_lens(random), random.log(1e-4, 0.3));
    let is_at_cusp = random.unit() < 0.6 && !scene.cusps.is_empty();
    let point = random.pick(if is_at_cusp { &scene.cusps } else { &scene.folds });
    let along_ridge = pair(point.zeta_tangent) * Cx::new(-random.log(1.3, 30.0), random.between(-2.0, 2.0));
    let anywhere = random.direction() * random.log(1.3, 4.0);
    let case = scene.case(pair(point.zeta) + random.pick(&[along_ridge, anywhere]) * rho, rho, random);
    let (call, law): (_, fn(&mut Random) -> Law) = match random.unit() {
        ..0.55 => (Call::Magnify, any_formula),
        ..0.65 => (Call::Magnify, table),
        ..0.8 => (Call::Centroid, any_formula),
        _ => (Call::Gradient, linear_law),
    };
    Case { call, tolerance: random.log(1e-6, 1e-2), ..darkened(case, law, random) }
}

/// An image covers a light mass or runs past it, so the hub may be on either, and lines pass through the other.
fn over_a_mass(random: &mut Random) -> Case {
    let scene = any_lens(random);
    let lens = scene.recipe.still().unwrap().reduced;
    let Field { bodies, shear } = lens.field();
    let [deflection] = Field { bodies: &bodies[1..], shear }.w(Cx::ZERO);
    let rho = (bodies[0].mass.sqrt() * random.log(0.1, 300.0)).min(3.0);
    let ratios = [random.unit(), all_but_one(random), random.log(1.0, 3.0)];
    let offset = random.direction() * (rho * random.pick(&ratios));
    scene.case(lens.frame.source_out(-deflection.conj()) + offset, rho, random)
}

/// The source covers the central caustic, or nearly so.
fn rings_and_arcs(random: &mut Random) -> Case {
    let (s, q, rho) = (random.log(0.03, 30.0), random.log(1e-8, 1e-2), random.log(1e-6, 0.1));
    let host = Cx::real(-s * q / (1.0 + q) + if s > 1.0 { q / s } else { q * s });
    let ratios = [random.unit(), all_but_one(random), random.log(1.0, 5.0)];
    let centre = host + random.direction() * (rho * random.pick(&ratios));
    Scene::new(Recipe::Binary { s, q }).case(centre, rho, random)
}

/// The limb clips a caustic far smaller than itself, whose images fall between its nodes or subtend almost no angle.
fn unseen_images(random: &mut Random) -> Case {
    let scene = Scene::new(Recipe::Binary { s: random.log(0.05, 100.0), q: random.log(1e-9, 1e-2) });
    let (rho, place) = (random.log(1e-4, 0.3), pair(random.pick(&scene.folds).zeta));
    let centre = place + random.direction() * (rho * all_but_one(random));
    scene.case(centre, rho, random)
}

fn behind_one_mass(law: Law, random: &mut Random) -> Case {
    let scene = one_mass(0.0, random);
    let rho = if random.unit() < 0.8 { random.log(1e-4, 3.0) } else { random.log(1e-9, 1000.0) };
    let ratios = [random.log(1e-7, 1.0), random.unit(), all_but_one(random), random.log(1.0, 100.0)];
    let centre = pair(scene.folds[0].zeta) + random.direction() * (rho * random.pick(&ratios));
    let call = random.pick(&[Call::Magnify, Call::Magnify, Call::Centroid]);
    Case { law, call, ..scene.case(centre, rho, random) }
}

fn negative(random: &mut Random) -> Case {
    let case = if random.unit() < 0.3 { behind_one_mass(Law::linear(0.0), random) } else { anything(random) };
    Case { call: Call::Magnify, law: dipping(random), ..case }
}

fn absolute(random: &mut Random) -> Case {
    let case =
        if random.unit() < 0.3 { behind_one_mass(any_formula(random), random) } else { anything(random) };
    Case { is_absolute: true, ..case }
}

fn many_masses(random: &mut Random) -> Case {
    let count =
        if random.unit() < 0.99 { random.pick(&[4, 4, 5, 6]) } else { random.between(7.0, 17.0) as usize };
    any_call(general(count, random).any_case(random), random)
}

/// Where two caustics meet as the topology changes, their points run fastest.
fn necks(random: &mut Random) -> Case {
    let (scene, rho) = (topology_change(random), random.log(1e-6, 0.1));
    let lens = scene.recipe.still().unwrap().reduced;
    let bend = |z: [f64; 2]| lens.field().w::<3>(lens.frame.position_in(pair(z)))[2].norm();
    let neck = scene.folds.iter().min_by(|a, b| bend(a.z).total_cmp(&bend(b.z))).unwrap();
    let centre = pair(neck.zeta) + random.direction() * (rho * random.log(0.1, 10.0));
    any_call(scene.case(centre, rho, random), random)
}

/// From the edge of the caustics' reach to the end of the range.
fn distant(random: &mut Random) -> Case {
    let (farthest, rho) = (random.pick(&[3.0, 3.0, 1e6]), random.log(1e-5, 1.0));
    let centre = random.direction() * random.log(0.03, farthest);
    any_call(any_lens(random).case(centre, rho, random), random)
}

/// Where three images are about to give way to a full solve: near the planet's caustic, or near its host.
fn far(random: &mut Random) -> Case {
    let (s, q, rho) = (random.log(0.05, 50.0), random.log(1e-7, 0.3), random.log(1e-4, 0.1));
    let near_planet =
        Cx::real(s - 1.0 / s) + random.direction() * (q.sqrt() * (1.0 + 1.0 / s) * random.log(2.0, 30.0));
    let near_host = random.direction() * (rho * random.log(3.0, 300.0));
    let case = Scene::new(Recipe::Binary { s, q }).case(random.pick(&[near_planet, near_host]), rho, random);
    let count = random.pick(&[1, 1, 8]);
    any_call(Case { track: Track { count, ..Track::ALONE }, ..case }, random)
}

/// Some radii from a small caustic of a close binary or a tight group, where all but one of the images are faint.
fn faint_images(random: &mut Random) -> Case {
    let close = Recipe::Binary { s: random.log(0.03, 0.7), q: random.log(1e-5, 1.0) };
    let scene = if random.unit() < 0.8 { Scene::new(close) } else { general(3, random) };
    let (rho, place) = (random.log(1e-4, 1.0), pair(random.pick(&scene.folds).zeta));
    let centre = place + random.direction() * (rho * random.log(1.3, 100.0));
    let call = random.pick(&[Call::Magnify, Call::Magnify, Call::Magnify, Call::Centroid]);
    Case { call, ..scene.case(centre, rho, random) }
}

/// The planet's whole effect is about the tolerance, under a source that covers its caustic or its host's.
fn faint_planet(random: &mut Random) -> Case {
    let (low, high) = random.pick(&[(0.9, 1.1), (0.3, 3.0), (0.03, 30.0)]);
    let (s, rho, tolerance) = (random.log(low, high), random.log(1e-3, 3.0), random.log(1e-6, 1e-2));
    let q = tolerance * rho * random.log(0.01 * rho, s.max(rho));
    let ratios = [random.unit(), all_but_one(random), random.log(1.0, 10.0)];
    let centre =
        Cx::real(random.pick(&[0.0, s - 1.0 / s])) + random.direction() * (rho * random.pick(&ratios));
    let case = Scene::new(Recipe::Binary { s, q }).case(centre, rho, random);
    Case { tolerance, ..perhaps_darkened(case, random) }
}

fn neighbours(random: &mut Random) -> Case {
    let case = if random.unit() < 0.5 { over_a_planet(random) } else { tracks(random) };
    Case { call: Call::Neighbours, tolerance: 1e-3, ..case }
}

/// Each pack of a track starts from the roots of the one before.
fn tracks(random: &mut Random) -> Case {
    let (case, count) = (anything(random), random.pick(&[3, 9, 9, 40, 150]));
    let step =
        random.direction() * if random.unit() < 0.7 { case.rho * random.log(0.03, 30.0) } else { 0.01 };
    let call = random.pick(&[Call::Magnify, Call::Magnify, Call::Magnify, Call::Centroid, Call::Gradient]);
    Case { call, track: Track { count, index: (random.unit() * count as f64) as usize, step }, ..case }
}

/// Points, and sources far smaller than any star, so near the rounding of their positions.
fn minute(random: &mut Random) -> Case {
    let (scene, rho) = (any_lens(random), if random.unit() < 0.5 { 0.0 } else { random.log(1e-10, 1e-5) });
    let centre = scene.hard_place(if rho > 0.0 { rho } else { random.log(1e-14, 0.1) }, random);
    perhaps_darkened(scene.case(centre, rho, random), random)
}
