//! What a fitter feels of a whole track: how its values change with the lens, and with their order.

use super::case::{Call, Case, Recipe, Track};
use super::random::Random;
use super::scene::Scene;
use crate::simd::{C64, Cx};
use crate::{Extras, Lens, Sources};

/// A planet is *felt* where it changes A by more than this share.
const FELT: f64 = 1e-5;
/// The steps of the differences: in s as a share of the radius, and in q as a share of itself.
const STEP: f64 = 0.01;
const TIGHT: f64 = 1e-8;
/// A column of differences may be off by more than the first number on at most the second share of the tracks. It takes
/// the third number of tracks to tell.
pub const POOR_DIFFERENCES: [(f64, f64, usize); 2] = [(0.1, 0.05, 150), (0.3, 0.003, 3000)];
/// The most that neighbours and order may move a result.
pub const NEIGHBOURS: f64 = 1e-5;

/// A track past the caustics of a light planet, or past its host.
pub fn over_a_planet(random: &mut Random) -> Case {
    let (s, q, rho) = (random.log(0.5, 3.0), random.log(1e-7, 1e-3), random.log(1e-3, 0.2));
    let (middle, size) = random.pick(&[(s - 1.0 / s, rho.max(q.sqrt())), (s - 1.0 / s, rho), (0.0, rho)]);
    let (along, count) = (random.direction() * size, 60);
    let centre = Cx::real(middle) + along.times_i() * random.between(-1.5, 1.5);
    let track = Track { count, index: count / 2, step: along * random.log(0.1, 1.0) };
    let mut case = Scene::new(Recipe::Binary { s, q }).case(centre, rho, random);
    case.law.coefficients[0] = random.pick(&[0.0, 0.4]);
    Case { call: Call::Differences, tolerance: 1e-3, track, ..case }
}

pub fn magnify(lens: &Lens, case: &Case, centres: &[C64], tolerance: f64) -> Option<Vec<f64>> {
    let (x, y): (Vec<_>, Vec<_>) = centres.iter().map(|z| (z.re, z.im)).unzip();
    let (sources, mut a) = (Sources { x: &x, y: &y, rho: case.rho }, vec![f64::NAN; x.len()]);
    let flagged =
        lens.magnify(sources, &[case.law.profile().ok()?], tolerance, &mut a, Extras::default()).ok()?;
    flagged.is_none().then_some(a)
}

/// The relative error of the worse column of central differences, in s and in q. `None` if no source feels the planet,
/// or one is flagged.
pub fn error_of_differences(case: &Case) -> Option<f64> {
    let (Recipe::Binary { s, q }, centres) = (case.recipe.clone(), case.centres()) else { return None };
    let at = |s: f64, q: f64, tolerance: f64| magnify(&Lens::binary(s, q).ok()?, case, &centres, tolerance);
    let (with_planet, without) = (at(s, q, 1e-7)?, magnify(&Lens::single(), case, &centres, 1e-7)?);
    with_planet.iter().zip(without).any(|(a, b)| (a / b - 1.0).abs() > FELT).then_some(())?;
    let mut worst = 0.0_f64;
    for (ds, dq) in [(STEP * case.rho, 0.0), (0.0, STEP * q)] {
        let column = |tolerance: f64| {
            let (above, below) = (at(s + ds, q + dq, tolerance)?, at(s - ds, q - dq, tolerance)?);
            Some(above.iter().zip(below).map(|(a, b)| a - b).collect::<Vec<_>>())
        };
        let (found, tight) = (column(case.tolerance)?, column(TIGHT)?);
        let error = found.iter().zip(&tight).fold(0.0, |norm: f64, (a, b)| norm.hypot(a - b));
        // The tight values are promised no better than this.
        let uncertainty = 2.0 * TIGHT * with_planet.iter().copied().fold(0.0, f64::hypot);
        worst = worst.max(error / tight.iter().copied().fold(0.0, f64::hypot).max(uncertainty));
    }
    Some(worst)
}

/// The most that any source's result changes when it is alone, or the track is shuffled. `None` if one is flagged.
pub fn change_with_neighbours(case: &Case) -> Option<f64> {
    let (lens, centres) = (case.recipe.still().ok()?, case.centres());
    let (mut order, mut random) = ((0..centres.len()).collect::<Vec<_>>(), Random::new(0));
    order.sort_by_cached_key(|_| random.unit().to_bits());
    let along = magnify(&lens, case, &centres, case.tolerance)?;
    let shuffled =
        magnify(&lens, case, &order.iter().map(|&i| centres[i]).collect::<Vec<_>>(), case.tolerance)?;
    let mut worst = 0.0_f64;
    for (&i, shuffled) in order.iter().zip(shuffled) {
        let alone = magnify(&lens, case, &centres[i..=i], case.tolerance)?[0];
        worst = worst.max((shuffled / along[i] - 1.0).abs()).max((alone / along[i] - 1.0).abs());
    }
    Some(worst)
}

/// Whether these errors of differences are poor too often.
pub fn are_too_poor(errors: &[f64]) -> bool {
    POOR_DIFFERENCES.into_iter().any(|(error, share, enough)| {
        errors.len() >= enough && count_over(errors, error) as f64 > share * errors.len() as f64
    })
}

/// NaN is over any limit.
pub fn count_over(errors: &[f64], limit: f64) -> usize {
    errors.iter().filter(|&&error| !(error <= limit)).count()
}

fn seeded_tracks() -> impl Iterator<Item = Case> {
    let mut random = Random::new(2017);
    std::iter::repeat_with(move || over_a_planet(&mut random)).take(200)
}

#[test]
fn a_fitter_feels_a_light_planet() {
    let errors: Vec<_> = seeded_tracks().filter_map(|case| error_of_differences(&case)).collect();
    assert!(errors.len() > POOR_DIFFERENCES[0].2 && !are_too_poor(&errors), "{errors:?}");
    // One of so few would be over the rate.
    assert_eq!(count_over(&errors, POOR_DIFFERENCES[1].0), 0, "{errors:?}");
}

#[test]
fn neighbours_and_order_move_no_result() {
    let changes: Vec<_> =
        seeded_tracks().map(|case| change_with_neighbours(&case).expect("no flag")).collect();
    assert!(changes.iter().all(|&change| change < NEIGHBOURS), "{changes:?}");
}
