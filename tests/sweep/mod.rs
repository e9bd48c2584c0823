//! Hunts for a silent miss: first at random, then by climbing from the worst of those cases.
//!
//! `MULTIPOLES_SWEEP` sets the number of random cases, `MULTIPOLES_CLIMBS` that of the climbs, and
//! `MULTIPOLES_SEED` the first seed. Each lens takes one seed.

mod cases;
mod judge;

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use std::{env, fmt, thread};

use crate::EXACT;
use crate::simd::C64;
use cases::{Random, Request, Scene};
use judge::{Verdict, judge};

/// The sources in each call on one lens. Lone sources and packs take different paths through the solver.
const CALLS: [usize; 8] = [1, 1, 1, 1, 1, 3, 3, 9];
const STEPS_A_CLIMB: usize = 150;
/// No random case may use more of its tolerance than this, which leaves room for the unseen ones.
const HEADROOM: f64 = 0.7;
/// The row for such sources, whatever their lens. Many of them are rightly flagged.
const MINUTE: &str = "minute sources";
const MOVING: &str = "moving lenses";

/// One source, with all that it takes to run it again.
#[derive(Clone, Copy)]
struct Case {
    seed: u64,
    kind: &'static str,
    request: Request,
    centre: C64,
    verdict: Verdict,
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { seed, request, centre, verdict: Verdict { outcome, errors, time }, .. } = self;
        let recipe = Scene::draw(&mut Random::new(*seed)).recipe;
        let errors = errors.unwrap_or_default();
        write!(f, "{errors:.2?} in {time:.1?}, outcome {outcome}: {recipe:?} at {centre:?}, {request:?}")
    }
}

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().unwrap())
}

fn on_every_core<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let (next, results) = (AtomicUsize::new(0), Mutex::new(BTreeMap::new()));
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                while let i = next.fetch_add(1, Ordering::Relaxed)
                    && i < count
                {
                    let result = work(i);
                    results.lock().unwrap().insert(i, result);
                }
            });
        }
    });
    results.into_inner().unwrap().into_values().collect()
}

fn random_cases(seed: u64) -> Vec<Case> {
    let mut random = Random::new(seed);
    let (scene, mut cases) = (Scene::draw(&mut random), Vec::new());
    for count in CALLS {
        let request = scene.request(&mut random);
        let centres: Vec<_> = (0..count).map(|_| scene.source(&request, &mut random)).collect();
        let kind = if request.minute {
            MINUTE
        } else if request.drift.is_some() {
            MOVING
        } else {
            scene.kind
        };
        let verdicts = centres.iter().zip(judge(&scene, &request, &centres));
        cases.extend(verdicts.map(|(&centre, verdict)| Case { seed, kind, request, centre, verdict }));
    }
    cases
}

/// Takes random steps in the position and the radius, and keeps those that raise the error.
fn climb(start: &Case) -> Case {
    let mut random = Random::new(start.seed);
    let (scene, mut best) = (Scene::draw(&mut random), *start);
    for _ in 0..STEPS_A_CLIMB {
        let (mut next, stride) = (best, random.log(1e-4, 0.3));
        let length = if best.request.rho > 0.0 { best.request.rho } else { random.log(1e-12, 1e-3) };
        next.centre = best.centre + random.direction() * (length * stride * random.unit());
        next.request.rho = (best.request.rho * (random.sign() * stride * random.unit()).exp()).min(1000.0);
        next.verdict = judge(&scene, &next.request, &[next.centre])[0];
        if next.verdict.worst() > best.verdict.worst() {
            best = next;
        }
    }
    best
}

fn worst_first(cases: &mut [Case]) {
    cases.sort_by(|a, b| b.verdict.worst().total_cmp(&a.verdict.worst()));
}

fn is_flagged(case: &Case) -> bool {
    case.verdict.outcome < 0
}

fn has_no_verdict(case: &Case) -> bool {
    case.verdict.errors.is_none()
}

fn print_table(title: &str, cases: &[Case]) {
    println!(
        "\n| {title} | cases | exact | flagged | unjudged | misses | worst: series | integral | vector |"
    );
    let mut kinds = BTreeMap::<_, Vec<_>>::new();
    cases.iter().for_each(|case| kinds.entry(case.kind).or_default().push(case));
    for (kind, cases) in kinds {
        let count = |test: &dyn Fn(&Case) -> bool| cases.iter().filter(|case| test(case)).count();
        let counts = [
            cases.len(),
            count(&|case| case.verdict.outcome == EXACT),
            count(&is_flagged),
            count(&has_no_verdict) - count(&is_flagged),
            count(&|case| case.verdict.worst() > 1.0),
        ];
        let mut worst = [0.0_f64; 3];
        for Verdict { outcome, errors, .. } in cases.iter().map(|case| case.verdict) {
            let ([flux, vector], method) = (errors.unwrap_or_default(), usize::from(outcome == EXACT));
            (worst[method], worst[2]) = (worst[method].max(flux), worst[2].max(vector));
        }
        let cells = [counts.map(|n| n.to_string()).join(" | "), worst.map(|x| format!("{x:.2}")).join(" | ")];
        println!("| {kind} | {} |", cells.join(" | "));
    }
    let shown = setting("MULTIPOLES_SHOW", 3) as usize;
    cases.iter().take(shown).for_each(|case| println!("worst: {case}"));
}

/// The times are for reading, so that no cliff in the cost goes unseen. Nothing is asserted of them.
fn print_dearest(cases: &[Case]) {
    let mut dearest = BTreeMap::<_, (&Case, Duration, u32)>::new();
    for case in cases {
        let (slowest, total, count) = dearest.entry(case.kind).or_insert((case, Duration::ZERO, 0));
        (*total, *count) = (*total + case.verdict.time, *count + 1);
        if case.verdict.time > slowest.verdict.time {
            *slowest = case;
        }
    }
    for (kind, (slowest, total, count)) in dearest {
        println!("{kind} take {:.1?} on average. The dearest: {slowest}", total / count);
    }
}

#[test]
fn no_silent_miss() {
    let first = setting("MULTIPOLES_SEED", 0);
    let lenses = setting("MULTIPOLES_SWEEP", 8000) as usize / CALLS.iter().sum::<usize>();
    let mut cases = on_every_core(lenses, |i| random_cases(first + i as u64)).concat();
    worst_first(&mut cases);
    print_table("at random", &cases);
    print_dearest(&cases);
    if env::var_os("MULTIPOLES_SHOW_FLAGS").is_some() {
        cases.iter().filter(|case| is_flagged(case)).for_each(|case| println!("flagged: {case}"));
    }

    let starts = &cases[..cases.len().min(setting("MULTIPOLES_CLIMBS", 20) as usize)];
    let mut summits = on_every_core(starts.len(), |i| climb(&starts[i]));
    worst_first(&mut summits);
    print_table("after climbing", &summits);

    assert!(cases[0].verdict.worst() <= HEADROOM, "too near its tolerance: {}", cases[0]);
    if let Some(summit) = summits.first() {
        assert!(summit.verdict.worst() <= 1.0, "a silent miss: {summit}");
    }
    let (minute, others): (Vec<_>, Vec<_>) = cases.into_iter().partition(|case| case.kind == MINUTE);
    let without_verdict = |cases: &[Case]| cases.iter().filter(|case| has_no_verdict(case)).count();
    assert!(without_verdict(&minute) * 2 <= minute.len() && without_verdict(&others) * 200 <= others.len());
}
