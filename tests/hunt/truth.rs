//! The true row of a case, in the reduced frame: the limb integral and the sum over discs, run tight and always
//! with the caustics in view.

use super::case::{Call, Case};
use super::rings;
use crate::geometry::{View, Window};
use crate::images::{nearness, precise};
use crate::lens::{ReducedLens, Shape};
use crate::limb::{Disc, InnerSeries};
use crate::magnify::{Integrator, Method};
use crate::quantity::{Centroid, Flux, Gradient, GradientRow, Quantity, Tolerance};
use crate::simd::{C64, Cx, dispatch};
use crate::{Lens, Profile};

pub struct Truth {
    pub row: Vec<f64>,
    /// dA/dgamma, for a gradient.
    pub darkening_slope: f64,
}

/// `None` if it cannot be found well enough to judge this tolerance by.
pub fn truth(lens: &Lens, case: &Case, tolerance: f64) -> Option<Truth> {
    let (reduced, profile) = (&lens.reduced, case.law.profile().ok()?);
    let (centre, rho) = (reduced.frame.source_in(case.centre).0, case.rho * reduced.frame.source_scale);
    if rho == 0.0 {
        return point_source(reduced, case, tolerance);
    }
    if reduced.shape == Shape::Single && case.call != Call::Gradient {
        let radius = reduced.total_mass.sqrt();
        let [a, moment] = rings::behind_one_mass(centre.abs() / radius, rho / radius, &case.law);
        let moment = C64::polar(moment * radius, centre.arg());
        return Some(Truth { row: vec![a, moment.re, moment.im], darkening_slope: 0.0 });
    }
    let tight = if profile.variation() == 0.0 { 1e-10 } else { (1e-2 * tolerance).clamp(3e-10, 1e-6) };
    let found = integral(lens, case, profile, case.call, tight).filter(|found| found.1 < 0.5 * tolerance);
    let Some((row, _)) = found else {
        // Rounding blurs the limb of a small source that is far away, but then its size does not matter.
        return point_source(reduced, case, tolerance);
    };
    let mut darkening_slope = 0.0;
    if case.call == Call::Gradient {
        for (gamma, sign) in [(0.0, -1.0), (1.0, 1.0)] {
            let found = integral(lens, case, Profile::linear(gamma).ok()?, Call::Magnify, 0.05 * tolerance);
            darkening_slope += sign * found.filter(|found| found.1 < 0.2 * tolerance)?.0[0];
        }
    }
    Some(Truth { row, darkening_slope })
}

/// From the roots in 32 digits, if the source is so far from any caustic that it is a point.
fn point_source(lens: &ReducedLens, case: &Case, tolerance: f64) -> Option<Truth> {
    let (centre, rho) = (lens.frame.source_in(case.centre).0, case.rho * lens.frame.source_scale);
    let roots = precise::solve(lens, centre, [Cx::new(f64::NAN, 0.0)].into_iter(), &mut 0)?;
    let is_point = roots.iter().all(|root| nearness(lens.field(), root) * rho * rho <= 0.01 * tolerance);
    let mut row = vec![0.0; 1 + Gradient::OF_SOURCE];
    for root in roots.iter().filter(|root| root.is_image()) {
        let bend = lens.field().w::<3>(root.z)[2] * root.w2.conj();
        let slope = (bend.conj() + bend * root.w2.conj()) * (2.0 * root.mu0 * root.mu0);
        let vector = if case.call == Call::Gradient { slope } else { root.z - centre };
        for (sum, part) in row.iter_mut().zip([1.0, vector.re, vector.im]) {
            *sum += part * root.mu0.abs();
        }
    }
    is_point.then_some(Truth { row, darkening_slope: 0.0 })
}

/// The row, and the tightest tolerance that it meets.
fn integral(
    lens: &Lens,
    case: &Case,
    profile: Profile,
    call: Call,
    tolerance: f64,
) -> Option<(Vec<f64>, f64)> {
    let (given, caustics, lens) = (&lens.given, &lens.caustics, &lens.reduced);
    let gradient = Gradient::new(given, lens, case.rho, case.law.coefficients[0], tolerance);
    let (centre, rho) = (lens.frame.source_in(case.centre).0, case.rho * lens.frame.source_scale);
    let mut view = View::default();
    let (caustics, window) =
        (caustics.get(lens).ok()?, Window::new(centre, lens.blur(centre), 0.0, 2.0 * rho));
    dispatch!(zero => view.look(zero, lens, caustics, &window));
    // No quadrature gets below the rounding of the limb's position.
    let tolerance = tolerance.max(4.0 * lens.blur(centre) / rho);
    let (errors, row) = dispatch!(zero => {
        let quantity: &dyn Quantity<_> = match call {
            Call::Magnify => &Flux,
            Call::Centroid => &Centroid,
            Call::Gradient => &gradient,
        };
        let (profiles, error_weights) = ([profile], &mut Vec::new());
        quantity.error_weights(lens, rho, error_weights);
        let disc = Disc { lens, centre, rho, view: Some(&view), series: InnerSeries::default(), error_weights };
        let mut integrator = Integrator::new(zero, lens, quantity, &profiles);
        let accuracy = integrator.integrate(&disc, Tolerance::relative(tolerance), Method::Discs).ok();
        accuracy.map(|accuracy| (accuracy.errors, integrator.rows(&disc).rows.to_vec()))
    })?;
    // The tolerance whose allowance the vector's error would use up.
    let vector = match call {
        Call::Magnify => 0.0,
        Call::Centroid => errors.extra / (row[0] + row[1].hypot(row[2])),
        Call::Gradient => (errors.extra / (rho * row[1].hypot(row[2])).hypot(GradientRow::read(&row).radial))
            .powi(2)
            .min(errors.extra / row[0]),
    };
    let error = vector.max(errors.flux / row[0].abs());
    // A limb smaller than the rounding of its centre encloses nothing.
    (row[0] > 0.0 || profile.dips()).then_some((row, error))
}
