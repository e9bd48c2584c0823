//! Hunts for a *miss*: an unflagged result outside its tolerance. Each *round* draws some cases of one family,
//! and climbs from the worst.
//!
//! `MULTIPOLES_MINUTES` sets the time, `MULTIPOLES_SEED` the seed, `MULTIPOLES_FAMILIES` names some families,
//! and `MULTIPOLES_THREADS` spares some processors. With no time set, it takes a few short rounds of each, which are
//! always the same, and also checks that each family does its job. A timed hunt fails only on a miss.

mod case;
mod climb;
mod families;
mod judge;
mod maps;
mod one_mass;
mod peaks;
mod random;
mod scene;
mod tracks;
mod truth;
mod wings;

use std::collections::BTreeMap;
use std::process::Command;
use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{env, thread};

use crate::magnify::Method;
use crate::simd::Level;
use case::{Call, Case};
use families::{FAMILIES, Family, most_without_verdict, shares_of_time, short_rounds};
use judge::{Verdict, judge};
use random::Random;
use tracks::{POOR_DIFFERENCES, are_too_poor, count_over};

const DRAWS_A_ROUND: usize = 60;
/// The steps that a climb takes with no progress.
const PATIENCE: usize = 120;
/// One round in so many climbs to the dearest case, to find the cliffs in the cost.
const ROUNDS_A_CLIMB_ON_TIME: u64 = 10;
/// So that no dear climb takes a family's whole share.
const LONGEST_ROUND: Duration = Duration::from_secs(4);
/// With no time set, the most steps in each climb.
const SHORT_CLIMB: usize = 40;
/// No random case of such a hunt may use more of its tolerance than this, which leaves room for the unseen ones.
const HEADROOM: f64 = 0.7;
/// How many misses of one family are printed.
const SHOWN_MISSES: usize = 5;

fn setting<T: std::str::FromStr>(name: &str) -> Option<T> {
    let text = env::var(format!("MULTIPOLES_{name}")).ok().filter(|text| !text.is_empty())?;
    Some(text.parse().unwrap_or_else(|_| panic!("MULTIPOLES_{name} cannot be {text}")))
}

/// A row of `tests/data/hunted.csv`.
fn line(family: &str, verdict: &Verdict) -> String {
    format!("{family},{},{:?},{:.2}", verdict.case, verdict.true_a, verdict.score())
}

/// What has become of one family. The counts are of its random cases.
#[derive(Default)]
struct Tally {
    time: Duration,
    rounds: u64,
    cases: usize,
    methods: BTreeMap<Method, usize>,
    flagged: usize,
    unjudged: usize,
    steps: usize,
    misses: usize,
    worst_drawn: f64,
    differences: Vec<f64>,
    summit: Option<Verdict>,
    dearest: Option<Verdict>,
}

impl Tally {
    fn add_drawn(&mut self, verdict: &Verdict) {
        self.cases += 1;
        if let Some(method) = verdict.method {
            *self.methods.entry(method).or_default() += 1;
        }
        if verdict.method == Some(Method::Discs) && setting("SHOW") == Some(2) {
            println!("{}", line("fallback", verdict));
        }
        self.flagged += usize::from(verdict.outcome < 0);
        self.unjudged += usize::from(verdict.outcome >= 0 && verdict.excess.is_none());
        self.differences.extend(verdict.differences);
        self.worst_drawn = self.worst_drawn.max(verdict.score());
        self.add_time(verdict);
    }

    fn share_of(&self, method: Method) -> f64 {
        self.methods.get(&method).map_or(0.0, |&count| count as f64 / self.cases as f64)
    }

    /// How the family has failed to do its job.
    fn faults(&self, family: &Family) -> impl Iterator<Item = &'static str> {
        let without_verdict = (self.flagged + self.unjudged) as f64 / self.cases as f64;
        let is_judged = without_verdict <= most_without_verdict(family.name);
        let is_on_target = family.aim.is_none_or(|(method, least)| self.share_of(method) >= least);
        (!is_judged)
            .then_some("was hardly judged")
            .into_iter()
            .chain((!is_on_target).then_some("hardly reached its method"))
    }

    fn add_time(&mut self, verdict: &Verdict) {
        if self.dearest.as_ref().is_none_or(|dearest| verdict.time > dearest.time) {
            self.dearest = Some(verdict.clone());
        }
    }

    fn add_summit(&mut self, family: &str, summit: Verdict) {
        self.add_time(&summit);
        if summit.score() > 1.0 {
            self.misses += 1;
            if self.misses <= SHOWN_MISSES {
                println!("{}", line(family, &summit));
            }
        }
        if self.summit.as_ref().is_none_or(|highest| summit.score() > highest.score()) {
            self.summit = Some(summit);
        }
    }
}

struct Hunt {
    seed: u64,
    deadline: Option<Instant>,
    tallies: Mutex<Vec<(&'static Family, Tally)>>,
}

impl Hunt {
    /// Takes the family that has had the least of its time. Returns whether there was a round left to take.
    fn take_round(&self) -> bool {
        let started = Instant::now();
        let (k, family, round) = {
            let mut tallies = self.tallies.lock().unwrap();
            let is_open = |family: &Family, tally: &Tally| {
                self.deadline.map_or(tally.rounds < short_rounds(family.name), |end| started < end)
            };
            let open = tallies.iter_mut().enumerate().filter(|(_, (family, tally))| is_open(family, tally));
            let Some((k, (family, tally))) =
                open.min_by_key(|(_, (family, tally))| tally.time / shares_of_time(family.name))
            else {
                return false;
            };
            tally.rounds += 1;
            (k, *family, tally.rounds)
        };
        let seed = family.name.bytes().map(u64::from).chain([round]);
        let mut random =
            Random::new(seed.fold(self.seed, |seed, part| Random::new(seed ^ part).unit().to_bits()));
        let has_time = || self.deadline.is_none() || started.elapsed() < LONGEST_ROUND;

        let draws = (0..DRAWS_A_ROUND).take_while(|&draw| draw == 0 || has_time());
        let drawn: Vec<_> =
            draws.map(|_| judge(&(family.draw)(&mut random)).expect("a valid case")).collect();
        let on_time = self.deadline.is_some() && round.is_multiple_of(ROUNDS_A_CLIMB_ON_TIME);
        let height: fn(&Verdict) -> f64 = if on_time { Verdict::seconds } else { Verdict::score };
        let (worst, mut steps) = (drawn.iter().max_by(|a, b| height(a).total_cmp(&height(b))).unwrap(), 0);
        let summit = climb::climb(worst.clone(), height, PATIENCE, &mut random, || {
            steps += 1;
            // What is promised of a track is for random ones. Any change of method is a jump, for a climb to step
            // across.
            !worst.case.call.is_of_a_track() && has_time() && (self.deadline.is_some() || steps < SHORT_CLIMB)
        });

        let tally = &mut self.tallies.lock().unwrap()[k].1;
        drawn.iter().for_each(|verdict| tally.add_drawn(verdict));
        tally.add_summit(family.name, summit);
        (tally.time, tally.steps) = (tally.time + started.elapsed(), tally.steps + steps);
        true
    }
}

/// The times are for reading, so that no cliff in the cost goes unseen. Nothing is asserted of them.
fn report(tallies: &[(&Family, Tally)]) {
    println!(
        "\n| family           |    cases | flagged | unjudged |  climbs |     steps | misses | worst | climbed | dearest | served by |"
    );
    for (family, tally) in tallies {
        let Tally { cases, flagged, unjudged, rounds, steps, misses, worst_drawn, .. } = *tally;
        let share = |&method: &Method| format!("{method:?} {:.1}%", 100.0 * tally.share_of(method));
        let (name, methods) = (family.name, tally.methods.keys().map(share).collect::<Vec<_>>().join(", "));
        let summit = tally.summit.as_ref().map_or(0.0, Verdict::score);
        let dearest = tally.dearest.as_ref().map_or(Duration::ZERO, |verdict| verdict.time);
        println!(
            "| {name:16} | {cases:8} | {flagged:7} | {unjudged:8} | {rounds:7} | {steps:9} | {misses:6} \
             | {worst_drawn:5.2} | {summit:7.2} | {dearest:7.0?} | {methods} |"
        );
    }
    for (_, Tally { differences, .. }) in tallies.iter().filter(|(_, tally)| !tally.differences.is_empty()) {
        for (error, share, enough) in POOR_DIFFERENCES {
            let (poor, count) = (count_over(differences, error), differences.len());
            let verdict = if count < enough { "too few to judge" } else { "judged" };
            println!(
                "differences over {error} off: {poor} of {count} tracks, where {share} may be; {verdict}"
            );
        }
    }
    if setting("SHOW") == Some(1) {
        for (family, Tally { summit, dearest, .. }) in tallies {
            summit.iter().for_each(|verdict| println!("worst: {}", line(family.name, verdict)));
            dearest.iter().for_each(|verdict| println!("dearest: {}", line(family.name, verdict)));
        }
    }
}

#[test]
fn no_silent_miss() {
    let find = |name: &str| FAMILIES.iter().find(|family| family.name == name).expect("a family's name");
    let families: Vec<_> = match setting::<String>("FAMILIES") {
        Some(names) => names.split_whitespace().map(find).collect(),
        None => FAMILIES.iter().collect(),
    };
    let hunt = Hunt {
        seed: setting("SEED").unwrap_or(0),
        deadline: setting("MINUTES")
            .map(|minutes: f64| Instant::now() + Duration::from_secs_f64(60.0 * minutes)),
        tallies: Mutex::new(families.into_iter().map(|family| (family, Tally::default())).collect()),
    };
    println!("seed {}", hunt.seed);
    thread::scope(|scope| {
        for _ in 0..setting("THREADS").unwrap_or(thread::available_parallelism().unwrap().get()) {
            scope.spawn(|| while hunt.take_round() {});
        }
    });
    let tallies = hunt.tallies.into_inner().unwrap();
    report(&tallies);
    for (family, tally) in &tallies {
        tally.faults(family).for_each(|fault| println!("the family {} {fault}", family.name));
    }
    for (family, tally) in &tallies {
        assert_eq!(tally.misses, 0, "silent misses in the family {}", family.name);
        assert!(!are_too_poor(&tally.differences), "poor differences on too many tracks");
        if hunt.deadline.is_none() {
            assert!(tally.worst_drawn <= HEADROOM, "{} came too near", family.name);
            assert_eq!(tally.faults(family).next(), None, "{}", family.name);
        }
    }
}

/// Each has been a miss. `MULTIPOLES_CASE` gives another line to run in their place.
#[test]
fn what_was_hunted_stays_mended() {
    let table = setting::<String>("CASE");
    let rows = table.as_deref().unwrap_or(include_str!("../data/hunted.csv").split_once('\n').unwrap().1);
    let mut misses = Vec::new();
    for row in rows.lines() {
        let columns: Vec<_> = row.split(',').collect();
        let (case, recorded) = (Case::parse(&columns[1..]), columns[8].parse::<f64>().unwrap());
        for factor in [1.0, 0.7, 1.4, 2.0, 4.0] {
            let case = Case { tolerance: (factor * case.tolerance).clamp(1e-8, 0.1), ..case.clone() };
            let verdict = judge(&case).unwrap();
            let is_close = (verdict.a / recorded - 1.0).abs() <= verdict.case.tolerance;
            let is_smooth = case.call != Call::Differences
                || verdict.differences.is_some_and(|error| error <= POOR_DIFFERENCES[1].0);
            if !(is_close && is_smooth && verdict.excess.is_some_and(|excess| excess <= 1.0)) {
                misses.push(format!(
                    "{} gave {} with the outcome {}",
                    line(columns[0], &verdict),
                    verdict.a,
                    verdict.outcome
                ));
            }
        }
    }
    assert!(!rows.is_empty() && misses.is_empty(), "{}", misses.join("\n"));
}

/// The same under each other instruction set of this processor, which rounds in its own way.
#[test]
fn at_every_level_it_stays_mended() {
    for level in Level::available().map(Level::name).filter(|&name| name != Level::current().name()) {
        let mut again = Command::new(env::current_exe().unwrap());
        let run =
            again.arg("what_was_hunted").env("MULTIPOLES_SIMD", level.to_str().unwrap()).output().unwrap();
        let printed = String::from_utf8_lossy(&run.stdout);
        assert!(run.status.success() && printed.contains("1 passed"), "on {level:?}: {printed}");
    }
}
