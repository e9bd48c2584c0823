//! Holds one public call to the limb integral, run tight and always with the caustics in view.

use std::time::{Duration, Instant};

use super::cases::{Call, Request, Scene};
use crate::geometry::{View, Window};
use crate::images::precise;
use crate::limb::{Disc, InnerSeries, Limb};
use crate::quantity::{Centroid, Flux, Gradient, GradientRow, Quantity};
use crate::simd::{C64, Cx, dispatch};
use crate::{Extras, Lens, Profile, Sources};

/// Where the sources of the drifted configurations are.
const ELSEWHERE: C64 = Cx::new(3e3, 4e3);

/// What became of one source.
#[derive(Clone, Copy)]
pub struct Verdict {
    pub outcome: i32,
    /// The errors of the magnification and of the centroid or gradient, over what the tolerance allows.
    /// `None` if the source was flagged, or the reference was not good enough to judge by.
    pub errors: Option<[f64; 2]>,
    /// The call's time, shared evenly among its sources.
    pub time: Duration,
}

impl Verdict {
    /// The larger error. NaN counts as infinite.
    pub fn worst(&self) -> f64 {
        let errors = self.errors.unwrap_or_default();
        if errors.iter().any(|error| error.is_nan()) { f64::INFINITY } else { errors[0].max(errors[1]) }
    }
}

pub fn judge(scene: &Scene, request: &Request, centres: &[C64]) -> Vec<Verdict> {
    let Request { call, rho, tolerance, gamma, profile, drift, .. } = *request;
    let moving = drift.map(|drift| scene.recipe.moving(centres.len(), drift));
    let lens = moving.as_ref().unwrap_or(&scene.lens);
    let unjudged = std::iter::repeat_n(&ELSEWHERE, if drift.is_some() { centres.len() + 1 } else { 0 });
    let (x, y): (Vec<_>, Vec<_>) = centres.iter().chain(unjudged).map(|z| (z.re, z.im)).unzip();
    let (sources, count) = (Sources { x: &x, y: &y, rho }, x.len());
    let stride = if call == Call::Gradient { lens.gradient_size() } else { 2 };
    let (mut a, mut vectors, mut outcome) = (vec![0.0; count], vec![0.0; count * stride], vec![0; count]);

    let started = Instant::now();
    let extras = Extras::default().outcome(&mut outcome[..]);
    match call {
        Call::Magnify => lens.magnify(sources, &[profile], tolerance, &mut a, extras),
        Call::Centroid => {
            lens.magnify(sources, &[profile], tolerance, &mut a, extras.centroid(&mut vectors[..]))
        }
        Call::Gradient => lens.gradient(sources, gamma, tolerance, &mut a, &mut vectors, Some(&mut outcome)),
    }
    .unwrap();
    let time = started.elapsed() / centres.len() as u32;

    let verdict = |i: usize| {
        let judged = || errors(&scene.lens, request, centres[i], a[i], &vectors[i * stride..][..stride]);
        Verdict { outcome: outcome[i], errors: (outcome[i] >= 0).then(judged).flatten(), time }
    };
    (0..centres.len()).map(verdict).collect()
}

fn errors(lens: &Lens, request: &Request, centre: C64, a: f64, vector: &[f64]) -> Option<[f64; 2]> {
    let (Request { call, rho, tolerance, profile, .. }, frame) = (*request, &lens.reduced.frame);
    let tight = if profile.is_uniform() { 1e-10 } else { (1e-2 * tolerance).clamp(3e-10, 1e-6) };
    let (truth, _) =
        reference(lens, centre, rho, profile, call, tight).filter(|truth| truth.1 < 0.5 * tolerance)?;
    let found = Cx::new(vector[0], vector[1]);
    let vector_error = match call {
        Call::Magnify => 0.0,
        Call::Centroid => {
            let shift = Cx::new(truth[1], truth[2]) * (1.0 / truth[0]);
            let error = (found - frame.image_out(frame.source_in(centre).0 + shift)).abs() / frame.unit;
            error / (tolerance * (lens.reduced.total_mass.sqrt() + rho * frame.source_scale + shift.abs()))
        }
        Call::Gradient => {
            // Steps of rho in x, y and rho, and 1 in gamma, against their norm or the value's own tolerance.
            let slope = reference_slope(lens, centre, rho, tolerance)?;
            let position = Cx::new(truth[1], truth[2]) * (rho * frame.source_scale);
            let radial = vector[2] * rho / frame.gain - GradientRow::read(&truth).radial;
            let darkening = vector[3] / frame.gain - slope;
            let error = (found * (rho / frame.gain) - position).abs().hypot(radial).hypot(darkening);
            let norm = position.abs().hypot(GradientRow::read(&truth).radial).hypot(slope);
            error / (tolerance.sqrt() * norm + tolerance * truth[0])
        }
    };
    Some([(a / (truth[0] * frame.gain) - 1.0).abs() / tolerance, vector_error])
}

/// The quantities in the reduced frame, and the tightest tolerance that they meet.
fn reference(
    lens: &Lens,
    at: C64,
    rho: f64,
    profile: Profile,
    call: Call,
    tolerance: f64,
) -> Option<(Vec<f64>, f64)> {
    let (given, caustics, lens) = (&lens.given, &lens.caustics, &lens.reduced);
    let gradient = Gradient::new((given, lens), rho, 0.0, tolerance);
    let (centre, rho) = (lens.frame.source_in(at).0, rho * lens.frame.source_scale);
    if rho == 0.0 {
        let roots = precise::solve(lens, centre, [Cx::new(f64::NAN, 0.0)].into_iter(), &mut 0)?;
        return Some((vec![roots.iter().map(|root| root.mu0.abs()).sum()], 0.0));
    }
    let mut view = View::default();
    let (caustics, window) =
        (caustics.get(lens).ok()?, Window::new(centre, lens.blur(centre), 0.0, 2.0 * rho));
    dispatch!(zero => view.look(zero, lens, caustics, &window));
    let disc = Disc { lens, centre, rho, view: Some(&view), series: InnerSeries::default() };
    // No quadrature gets below the rounding of the limb's position.
    let tolerance = tolerance.max(4.0 * lens.blur(centre) / rho);
    let (errors, values) = dispatch!(zero => {
        let quantity: &dyn Quantity<_> = match call {
            Call::Magnify => &Flux,
            Call::Centroid => &Centroid,
            Call::Gradient => &gradient,
        };
        let mut row = vec![0.0; quantity.width()];
        let accuracy = Limb::new(zero, lens, quantity).integrate(&disc, &[profile], tolerance, &mut row);
        accuracy.map(|accuracy| (accuracy.errors, row))
    })?;
    // The tolerance whose allowance the vector's error would use up.
    let vector = match call {
        Call::Magnify => 0.0,
        Call::Centroid => errors.vector / (values[0] + values[1].hypot(values[2])),
        Call::Gradient => (errors.vector
            / values[1].hypot(values[2]).hypot(GradientRow::read(&values).radial / rho))
        .powi(2),
    };
    let error = vector.max(errors.flux / values[0]);
    // A limb smaller than the rounding of its centre encloses nothing.
    (values[0] > 0.0).then_some((values, error))
}

/// The derivative in gamma, as the difference of two magnifications.
fn reference_slope(lens: &Lens, at: C64, rho: f64, tolerance: f64) -> Option<f64> {
    let [flat, dark] = [0.0, 1.0].map(|gamma| {
        let profile = Profile::linear(gamma).unwrap();
        let (values, error) = reference(lens, at, rho, profile, Call::Magnify, 0.05 * tolerance)?;
        (error < 0.2 * tolerance).then_some(values[0])
    });
    Some(dark? - flat?)
}
