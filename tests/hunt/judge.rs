//! Holds one public call to the truth.

use std::time::{Duration, Instant};

use super::case::{Call, Case, Law};
use super::maps::{error_on_its_tile, warmed};
use super::tracks::{NEIGHBOURS, change_with_neighbours, error_of_differences};
use super::truth::{Truth, truth};
use crate::magnify::{Method, watch};
use crate::simd::{C64, Cx};
use crate::{Extras, Flag, Lens, Sources};

/// Where the sources of the drifted configurations are.
const ELSEWHERE: C64 = Cx::new(3e3, 4e3);
/// How far above the library's own estimate of its error the second tolerance is set.
const JUST_ABOVE: f64 = 1.001;

/// What the library said of the case's own source.
struct Answer {
    tolerance: f64,
    a: f64,
    extra: Vec<f64>,
    error: f64,
    outcome: i32,
    time: Duration,
}

/// What became of one case.
#[derive(Clone)]
pub struct Verdict {
    /// With the tolerance at which it did worse.
    pub case: Case,
    pub outcome: i32,
    /// The error of the magnification, or of the centroid or the gradient, over what the tolerance allows.
    /// `None` if the source was flagged, or the truth was not good enough to judge by.
    pub excess: Option<f64>,
    /// The relative error of a track's differences, if they are asked for and it feels its planet. Only their rate can miss.
    pub differences: Option<f64>,
    /// What served the source, at the tolerance that it was drawn with.
    pub method: Option<Method>,
    pub a: f64,
    pub true_a: f64,
    /// The call's time, shared evenly among its sources.
    pub time: Duration,
}

impl Verdict {
    pub fn score(&self) -> f64 {
        self.excess.unwrap_or(0.0)
    }

    /// A miss is higher than any time, so that a climb on time keeps one that it meets.
    pub fn seconds(&self) -> f64 {
        if self.score() > 1.0 { f64::MAX } else { self.time.as_secs_f64() }
    }
}

/// `None` if the library refuses the case. It is run at its own tolerance, and again at the least that the
/// library believes that answer to meet: a faulty estimate does most harm there.
pub fn judge(case: &Case) -> Option<Verdict> {
    let lens = case.recipe.still().ok()?;
    let (first, method) = watch::method_of(case.track.index, || ask(&lens, case, case.tolerance));
    let (first, method) = (first?, method.filter(|_| case.call != Call::Map));
    let edge = JUST_ABOVE * first.error;
    let second =
        if edge < case.tolerance && !case.call.is_of_a_track() { ask(&lens, case, edge) } else { None };
    let tightest = second.as_ref().unwrap_or(&first).tolerance;
    let truth = if first.outcome >= 0 { truth(&lens, case, tightest) } else { None };
    let differences = if case.call == Call::Differences { error_of_differences(case) } else { None };
    let verdict = |answer: Answer| Verdict {
        case: Case { tolerance: answer.tolerance, ..case.clone() },
        outcome: answer.outcome,
        excess: truth
            .as_ref()
            .filter(|_| answer.outcome >= 0)
            .and_then(|truth| excess(&lens, case, &answer, truth)),
        differences,
        method,
        a: answer.a,
        true_a: truth.as_ref().map_or(f64::NAN, |truth| truth.row[0] * lens.reduced.frame.gain),
        time: answer.time,
    };
    let first = verdict(first);
    Some(second.map(verdict).filter(|second| second.score() > first.score()).unwrap_or(first))
}

fn ask(still: &Lens, case: &Case, tolerance: f64) -> Option<Answer> {
    let Case { call, rho, track, drift, .. } = *case;
    if call == Call::Map {
        return ask_a_map(still, case, tolerance);
    }
    let moving = if drift == Cx::ZERO { None } else { Some(case.recipe.moving(track.count, drift).ok()?) };
    let (lens, profile) = (moving.as_ref().unwrap_or(still), case.law.profile().ok()?);
    let drifted = std::iter::repeat_n(ELSEWHERE, if moving.is_some() { track.count + 1 } else { 0 });
    let (x, y): (Vec<_>, Vec<_>) = case.centres().into_iter().chain(drifted).map(|z| (z.re, z.im)).unzip();
    let (sources, count) = (Sources { x: &x, y: &y, rho }, x.len());
    let stride = if call == Call::Gradient { lens.gradient_size() } else { 2 };
    let (mut a, mut extra, mut outcome) = (vec![0.0; count], vec![0.0; count * stride], vec![0; count]);
    let mut error = vec![f64::NAN; count];

    let started = Instant::now();
    if call == Call::Gradient {
        lens.gradient(sources, case.law.coefficients[0], tolerance, &mut a, &mut extra, Some(&mut outcome))
    } else {
        let extras = Extras::default().outcome(&mut outcome[..]).error(&mut error[..]);
        // The one that is as good as this relative tolerance, for the case's own source.
        let (relative, absolute) = match case.is_absolute {
            true => (
                1e-8,
                tolerance * ask(still, &Case { is_absolute: false, ..case.clone() }, tolerance)?.a.abs(),
            ),
            false => (tolerance, 0.0),
        };
        let extras = extras.absolute_tolerance(absolute);
        let centroid = (call == Call::Centroid).then_some(&mut extra[..]);
        lens.magnify(sources, &[profile], relative, &mut a, extras.centroid(centroid))
    }
    .ok()?;
    let (time, i) = (started.elapsed() / track.count as u32, track.index);
    let extra = extra[i * stride..][..stride].to_vec();
    Some(Answer { tolerance, a: a[i], extra, error: error[i], outcome: outcome[i], time })
}

/// Its extras are the largest relative error on the source's tile, and it has none if there is no tile to judge.
fn ask_a_map(lens: &Lens, case: &Case, tolerance: f64) -> Option<Answer> {
    let started = Instant::now();
    let ((mut map, a), time) = (warmed(lens, case, tolerance)?, started.elapsed());
    let error = map.tile_round(case.centre).map_or(tolerance, |tile| tile.2);
    let extra = error_on_its_tile(lens, case, &mut map, tolerance).into_iter().collect();
    let outcome = if a.is_nan() { -(Flag::Inexact as i32) } else { 0 };
    Some(Answer { tolerance, a, extra, error, outcome, time })
}

/// NaN counts as infinite. `None` if a track has a flagged source, or a map no tile.
fn excess(lens: &Lens, case: &Case, answer: &Answer, truth: &Truth) -> Option<f64> {
    let (&Answer { tolerance, a, ref extra, .. }, frame) = (answer, &lens.reduced.frame);
    let (row, rho) = (&truth.row, case.rho);
    let vector = match case.call {
        Call::Magnify | Call::Differences => 0.0,
        Call::Neighbours => change_with_neighbours(case)? / NEIGHBOURS,
        Call::Map => extra.first()? / tolerance,
        Call::Centroid => {
            let (found, shift) = (Cx::new(extra[0], extra[1]), Cx::new(row[1], row[2]) * (1.0 / row[0]));
            let error = (found - frame.image_out(frame.source_in(case.centre).0 + shift)).abs() / frame.unit;
            error / (tolerance * (lens.reduced.total_mass.sqrt() + rho * frame.source_scale + shift.abs()))
        }
        Call::Gradient => {
            let (truth, steps) = (truth.derivatives(lens, case), case.steps());
            let norm = |entry: &dyn Fn(usize) -> f64| {
                (0..truth.len()).fold(0.0, |norm: f64, i| norm.hypot(entry(i) * steps[i]))
            };
            norm(&|i| extra[i] - truth[i])
                / (tolerance.sqrt() * norm(&|i| truth[i]) + tolerance * row[0] * frame.gain)
        }
    };
    let mut scale = row[0].abs();
    if case.law.profile().unwrap().dips() {
        let uniform = Case { law: Law::linear(0.0), ..case.clone() };
        scale = scale.max(super::truth::truth(lens, &uniform, 1e-3).map_or(0.0, |uniform| uniform.row[0]));
    }
    let flux = (a / frame.gain - row[0]).abs() / (tolerance * scale);
    Some(if (flux + vector).is_nan() { f64::INFINITY } else { flux.max(vector) })
}
