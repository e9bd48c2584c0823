//! Holds the public calls to the exact path, run tight and always with the caustics in view.
//!
//! `MULTIPOLES_SWEEP` sets the number of cases, and `MULTIPOLES_SEED` the first seed.

mod cases;

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};
use std::{env, thread};

use super::{EXACT, Extras, Lens, Sources};
use crate::Profile;
use crate::geometry::View;
use crate::images::precise;
use crate::limb::{Core, Limb, Quantities, RADIAL, Source};
use crate::simd::{C64, Cx, dispatch};
use cases::{Random, Scene};

const CASES_A_LENS: usize = 20;
/// The row for such sources, whatever their lens. Many of them are rightly flagged.
const MINUTE: &str = "minute sources";
const STEEP_TABLE: [[f64; 2]; 5] = [[0.0, 0.0], [0.1, 0.02], [0.13, 0.5], [0.5, 0.8], [1.0, 1.0]];

#[derive(Default)]
struct Tally {
    cases: usize,
    exact: usize,
    flagged: usize,
    /// Cases where the reference was not good enough to judge by.
    unjudged: usize,
    /// The largest error over its tolerance: by the series, by the integral, and in a vector.
    worst: [f64; 3],
    slowest: Duration,
    misses: Vec<String>,
}

/// The quantities in the reduced frame, and the tightest tolerance that they meet.
fn reference(
    lens: &Lens,
    at: C64,
    rho: f64,
    profile: Profile,
    quantities: Quantities,
    tolerance: f64,
) -> Option<(Vec<f64>, f64)> {
    let model = &lens.model;
    let (centre, rho) = (model.frame.source_in(at).0, rho * model.frame.source_scale);
    if rho == 0.0 {
        let roots = precise::solve(model, centre, [Cx::new(f64::NAN, 0.0)].into_iter(), &mut 0)?;
        return Some((vec![roots.iter().map(|root| root.mu0.abs()).sum()], 0.0));
    }
    let (mut view, mut values) = (View::default(), vec![0.0; quantities.width()]);
    view.look(model, lens.caustics()?, centre, 0.0, 2.0 * rho);
    let source = Source {
        centre,
        rho,
        view: Some(&view),
        core: Core { terms: &[], remainders: [0.0; 2], reach: -1.0 },
    };
    // No quadrature gets below the rounding of the limb's position.
    let tolerance = tolerance.max(4.0 * model.blur(centre) / rho);
    let (errors, _) = dispatch!(zero => Limb::new(zero, model, quantities).integrate(&source, &[profile], tolerance, &mut values))?;
    // The tolerance whose allowance the vector's error would use up.
    let vector = match quantities {
        Quantities::Flux => 0.0,
        Quantities::Centroid => errors.vector / (values[0] + values[1].hypot(values[2])),
        Quantities::Gradient(_) => {
            (errors.vector / values[1].hypot(values[2]).hypot(values[RADIAL] / rho)).powi(2)
        }
    };
    let error = vector.max(errors.flux / values[0]);
    // A limb smaller than the rounding of its centre encloses nothing.
    (values[0] > 0.0).then_some((values, error))
}

/// The derivative in gamma, as the difference of two magnifications.
fn reference_slope(lens: &Lens, at: C64, rho: f64, tolerance: f64) -> Option<f64> {
    let [flat, dark] = [0.0, 1.0].map(|gamma| {
        let profile = Profile::linear(gamma).unwrap();
        let (values, error) = reference(lens, at, rho, profile, Quantities::Flux, 0.05 * tolerance)?;
        (error < 0.2 * tolerance).then_some(values[0])
    });
    Some(dark? - flat?)
}

fn run(scene: &Scene, count: usize, random: &mut Random, tallies: &Mutex<BTreeMap<&str, Tally>>) {
    let (lens, frame) = (&scene.lens, &scene.lens.model.frame);
    let minute = random.unit() < 0.03;
    let (rho, tolerance) =
        (Scene::radius(minute, random), random.pick(&[0.1, 1e-2, 1e-3, 1e-3, 1e-4, 1e-4, 1e-5, 1e-6, 1e-8]));
    let gamma = if random.unit() < 0.2 { random.pick(&[0.05, 0.4, 0.7, 1.0]) } else { 0.0 };
    let variations = lens.model.variations();
    let (quantities, profile) = match random.unit() {
        ..0.05 if rho > 0.0 => (Quantities::Gradient(&variations), Profile::linear(gamma)),
        ..0.10 if rho > 0.0 => (Quantities::Centroid, Profile::linear(gamma)),
        ..0.11 => {
            (Quantities::Flux, random.pick(&[Profile::quadratic(0.4, 0.3), Profile::table(&STEEP_TABLE)]))
        }
        ..0.12 => {
            (Quantities::Flux, random.pick(&[Profile::square_root(0.1, 0.8), Profile::logarithmic(0.7, 0.3)]))
        }
        _ => (Quantities::Flux, Profile::linear(gamma)),
    };
    let profile = profile.unwrap();
    let centres: Vec<_> = (0..count).map(|_| scene.source(rho, minute, random)).collect();
    let (x, y): (Vec<_>, Vec<_>) = centres.iter().map(|z| (z.re, z.im)).unzip();
    let sources = Sources { x: &x, y: &y, rho };

    let stride = if let Quantities::Gradient(_) = quantities { lens.gradient_size() } else { 2 };
    let (mut a, mut more, mut outcome) = (vec![0.0; count], vec![0.0; count * stride], vec![0; count]);
    let started = Instant::now();
    let extras = Extras::default().outcome(&mut outcome[..]);
    match quantities {
        Quantities::Flux => lens.magnify(sources, &[profile], tolerance, &mut a, extras),
        Quantities::Centroid => {
            lens.magnify(sources, &[profile], tolerance, &mut a, extras.centroid(&mut more[..]))
        }
        Quantities::Gradient(_) => {
            lens.gradient(sources, gamma, tolerance, &mut a, &mut more, Some(&mut outcome))
        }
    }
    .unwrap();
    let time = started.elapsed() / count as u32;

    for (i, &centre) in centres.iter().enumerate() {
        let tight = if profile.is_uniform() { 1e-10 } else { (1e-3 * tolerance).clamp(3e-10, 1e-6) };
        let truth = reference(lens, centre, rho, profile, quantities, tight)
            .filter(|truth| truth.1 < 0.5 * tolerance);
        let slope = match quantities {
            Quantities::Gradient(_) => reference_slope(lens, centre, rho, tolerance),
            _ => Some(0.0),
        };
        let mut tallies = tallies.lock().unwrap();
        let tally = tallies.entry(if minute { MINUTE } else { scene.kind }).or_default();
        tally.cases += 1;
        tally.exact += usize::from(outcome[i] == EXACT);
        tally.slowest = tally.slowest.max(time);
        let case = || {
            format!(
                "{} at {centre:?} rho {rho:e} {profile:?} tolerance {tolerance:e}: {}",
                scene.recipe, outcome[i]
            )
        };
        if outcome[i] < 0 {
            tally.flagged += 1;
            if env::var_os("MULTIPOLES_SHOW_FLAGS").is_some() {
                println!("flagged: {}", case());
            }
            continue;
        }
        let (Some((truth, _)), Some(slope)) = (truth, slope) else {
            tally.unjudged += 1;
            continue;
        };
        let found = Cx::new(more[i * stride], more[i * stride + 1]);
        let vector = match quantities {
            Quantities::Flux => 0.0,
            Quantities::Centroid => {
                let shift = Cx::new(truth[1], truth[2]) * (1.0 / truth[0]);
                let error = (found - frame.image_out(frame.source_in(centre).0 + shift)).abs() / frame.unit;
                error / (tolerance * (lens.model.total_mass.sqrt() + rho * frame.source_scale + shift.abs()))
            }
            Quantities::Gradient(_) => {
                // Steps of rho in x, y and rho, and 1 in gamma, against their norm or the value's own tolerance.
                let position = Cx::new(truth[1], truth[2]) * (rho * frame.source_scale);
                let radial = more[i * stride + 2] * rho / frame.gain - truth[RADIAL];
                let darkening = more[i * stride + 3] / frame.gain - slope;
                let error = (found * (rho / frame.gain) - position).abs().hypot(radial).hypot(darkening);
                let norm = position.abs().hypot(truth[RADIAL]).hypot(slope);
                error / (tolerance.sqrt() * norm + tolerance * truth[0])
            }
        };
        let flux = (a[i] / (truth[0] * frame.gain) - 1.0).abs() / tolerance;
        let method = usize::from(outcome[i] == EXACT);
        (tally.worst[method], tally.worst[2]) = (tally.worst[method].max(flux), tally.worst[2].max(vector));
        if !(flux <= 1.0 && vector <= 1.0) {
            tally.misses.push(format!("{flux:.2} and {vector:.2} times the tolerance: {}", case()));
        }
    }
}

#[test]
fn no_silent_miss() {
    let setting = |name: &str, default: u64| env::var(name).map_or(default, |text| text.parse().unwrap());
    let (first, lenses) =
        (setting("MULTIPOLES_SEED", 0), setting("MULTIPOLES_SWEEP", 8000) / CASES_A_LENS as u64);
    let (next, tallies) = (AtomicU64::new(first), Mutex::new(BTreeMap::new()));
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                for seed in std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                    .take_while(|&s| s < first + lenses)
                {
                    let mut random = Random(Random(seed).unit().to_bits());
                    let scene = Scene::draw(&mut random);
                    // Lone sources and packs take different paths through the solver.
                    for count in [1, 1, 1, 1, 1, 3, 3, 9] {
                        run(&scene, count, &mut random, &tallies);
                    }
                }
            });
        }
    });

    println!(
        "| lens | cases | exact | flagged | unjudged | misses | worst: series | integral | vector | slowest |"
    );
    let mut tallies = tallies.into_inner().unwrap();
    for (
        kind,
        Tally { cases, exact, flagged, unjudged, worst: [series, integral, vector], slowest, misses },
    ) in &tallies
    {
        let counts = format!("{cases} | {exact} | {flagged} | {unjudged} | {}", misses.len());
        println!("| {kind} | {counts} | {series:.2} | {integral:.2} | {vector:.2} | {slowest:.1?} |");
    }
    let misses: Vec<_> = tallies.values().flat_map(|tally| tally.misses.clone()).collect();
    assert!(misses.is_empty(), "{}", misses.join("\n"));
    let minute = tallies.remove(MINUTE).unwrap_or_default();
    assert!((minute.flagged + minute.unjudged) * 2 <= minute.cases);
    let total = |count: fn(&Tally) -> usize| tallies.values().map(count).sum::<usize>();
    assert_eq!(total(|tally| tally.cases) + minute.cases, lenses as usize * CASES_A_LENS);
    assert!(total(|tally| tally.flagged + tally.unjudged) * 200 <= total(|tally| tally.cases));
}
