//! Where the far point source is about to give way to a full solve. Each family tests one thing that it assumes.

use num_complex::Complex64;

use super::case::{Case, Recipe, Track};
use super::families::any_call;
use super::random::Random;
use super::scene::*;
use crate::simd::{C64, Cx};

/// A host with planets, perhaps a stellar companion, and perhaps a shear of any strength.
fn system(random: &mut Random) -> Recipe {
    let (mut masses, mut positions) = (vec![1.0], vec![Complex64::ZERO]);
    for l in 0..random.pick(&[0, 1, 1, 1, 2, 2, 3]) {
        let is_star = l == 0 && random.unit() < 0.4;
        masses.push(if is_star { random.log(0.03, 1.0) } else { random.log(1e-7, 0.03) });
        let (near, far) = random.pick(&[(0.3, 3.0), (0.03, 30.0)]);
        positions.push((random.direction() * random.log(near, far)).into());
    }
    let strengths = [random.log(1e-4, 0.3), random.unit(), 1.0 - random.log(0.01, 0.5)];
    let strength = if masses.len() == 1 || random.unit() < 0.3 { random.pick(&strengths) } else { 0.0 };
    let convergence = if random.unit() < 0.15 { random.between(-0.5, 0.8) } else { 0.0 };
    let shear = (random.direction() * (strength * (1.0 - convergence))).into();
    Recipe::General { masses, positions, convergence, shear }
}

/// A source whose size just matters, if it is at this `distance` from a caustic. Alone or in a pack.
fn at(recipe: Recipe, centre: C64, distance: f64, random: &mut Random) -> Case {
    let rho = (distance * random.log(1e-4, 0.3)).min(1000.0);
    let case = Case::uniform(recipe, centre, rho, random);
    let track = Track { count: random.pick(&[1, 8]), ..Track::ALONE };
    let drift = if random.unit() < 0.1 { random.direction() * 1e-3 } else { Cx::ZERO };
    any_call(Case { track, drift, ..case }, random)
}

/// The error of a point source is a share of what the faint images add, and a shear acts on them at first order.
pub fn of_any_lens(random: &mut Random) -> Case {
    let (recipe, distance) = (system(random), random.log(1.0, 100.0));
    at(recipe, random.direction() * distance, distance, random)
}

/// Beyond some multiple of its tide and its Einstein radius, a mass has one image and no caustic.
fn past_a_mass(recipe: Recipe, random: &mut Random) -> Case {
    let lens = recipe.still().unwrap().reduced;
    let l = (random.unit() * lens.field().others().len() as f64) as usize;
    let (behind, tide) = lens.field().at_mass(l);
    let distance = ((1.0 + tide) * lens.field().bodies[l].mass).sqrt() * random.log(2.5, 10.0);
    let centre = lens.frame.source_out(behind + random.direction() * distance);
    at(recipe, centre, distance / lens.frame.source_scale, random)
}

pub fn past_a_companion(random: &mut Random) -> Case {
    past_a_mass(system(random), random)
}

/// So too in a tight group, such as a planet with moons, whose small caustics are far from all its members.
pub fn past_a_group(random: &mut Random) -> Case {
    let mass = random.log(1e-6, 1.0);
    let (size, place) = (mass.sqrt() * random.log(0.03, 3.0), random.direction() * random.log(0.1, 10.0));
    let (mut masses, mut positions) = (vec![1.0], vec![Complex64::ZERO]);
    for _ in 0..random.pick(&[2, 2, 3]) {
        let lightest = random.pick(&[1e-3, 0.3]);
        masses.push(mass * random.log(lightest, 1.0));
        positions.push((place + random.direction() * (size * random.log(0.3, 1.0))).into());
    }
    let recipe = Recipe::General { masses, positions, convergence: 0.0, shear: Complex64::ZERO };
    if random.unit() < 0.6 {
        return past_a_mass(recipe, random);
    }
    let (scene, distance) = (Scene::new(recipe), mass / size * random.log(1e-3, 3.0));
    let centre = pair(random.pick(&scene.folds).zeta) + random.direction() * distance;
    at(scene.recipe, centre, distance, random)
}

/// The host's two images are those of a lone mass, while the source is far outside the central caustic.
pub fn near_the_host(random: &mut Random) -> Case {
    let recipe = system(random);
    let lens = recipe.still().unwrap().reduced;
    let (behind, tide) = lens.field().at_mass(lens.field().others().len());
    let distance = tide.min(1.0) * random.log(1.0, 300.0);
    let centre = lens.frame.source_out(behind + random.direction() * distance);
    at(recipe, centre, distance / lens.frame.source_scale, random)
}
