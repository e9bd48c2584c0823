//! The true row of a case, in the reduced frame: the limb integral and the sum over discs, run tight and always
//! with the caustics in view.

use super::case::{Call, Case};
use super::one_mass;
use crate::Lens;
use crate::geometry::{View, Window};
use crate::images::{nearness, precise};
use crate::lens::{ReducedLens, Shape};
use crate::limb::Disc;
use crate::magnify::{Inside, Integrator, Request};
use crate::quantity::{Centroid, Flux, Goal, Gradient, GradientRow, Quantity, Tolerance};
use crate::simd::{C64, Cx, Lanes, dispatch};

pub struct Truth {
    pub row: Vec<f64>,
}

impl Truth {
    /// A gradient's derivatives in the caller's frame. A point source's row stops before those of the lens.
    pub fn derivatives(&self, lens: &Lens, case: &Case) -> Vec<f64> {
        let gradient = Gradient::new(&lens.given, &lens.reduced, case.rho, 0.0, 0.1);
        let (mut row, size) = (gradient.row(0.0), lens.gradient_size());
        row[..self.row.len()].copy_from_slice(&self.row);
        let (centre, mut derivatives) = (lens.reduced.frame.source_in(case.centre).0, vec![0.0; size]);
        gradient.extras(&lens.reduced, centre, &row, |i, derivative| derivatives[i] = derivative);
        derivatives.truncate(if self.row.len() == row.len() { size } else { Gradient::OF_SOURCE });
        derivatives
    }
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
        let [a, moment] = one_mass::behind_one_mass(centre.abs() / radius, rho / radius, &case.law);
        let moment = C64::polar(moment * radius, centre.arg());
        return Some(Truth { row: vec![a, moment.re, moment.im] });
    }
    let needs_limb_alone = profile.variation() == 0.0 && case.call != Call::Gradient;
    let tight = if needs_limb_alone { 1e-10 } else { (1e-2 * tolerance).clamp(3e-10, 1e-6) };
    let found = integral(lens, case, Inside::Discs, tight).filter(|found| found.1 < 0.5 * tolerance);
    let Some((row, _)) = found else {
        // Rounding blurs the limb of a small source that is far away, but then its size does not matter.
        return point_source(reduced, case, tolerance);
    };
    Some(Truth { row })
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
    is_point.then_some(Truth { row })
}

/// By the limb and the chords, which share nothing with the ring integral but their panels.
pub fn by_chords(lens: &Lens, case: &Case, tolerance: f64) -> Option<Truth> {
    let (row, reached) = integral(lens, case, Inside::Chords, tolerance)?;
    (reached <= tolerance).then_some(Truth { row })
}

/// The row, and the tightest tolerance that it meets.
fn integral(lens: &Lens, case: &Case, inside: Inside, tolerance: f64) -> Option<(Vec<f64>, f64)> {
    let gradient = Gradient::new(&lens.given, &lens.reduced, case.rho, case.law.coefficients[0], tolerance);
    dispatch!(zero => match case.call {
        Call::Centroid => integral_of(zero, &Centroid, lens, case, inside, tolerance),
        Call::Gradient => integral_of(zero, &gradient, lens, case, inside, tolerance),
        _ => integral_of(zero, &Flux, lens, case, inside, tolerance),
    })
}

fn integral_of<V: Lanes, Q: Quantity>(
    zero: V,
    quantity: &Q,
    lens: &Lens,
    case: &Case,
    inside: Inside,
    tolerance: f64,
) -> Option<(Vec<f64>, f64)> {
    let (optics, lens, profiles) = (lens.optics(1).ok()?, &lens.reduced, [case.law.profile().ok()?]);
    let mut request = Request::new(optics, quantity, case.rho, &profiles, Tolerance::relative(0.1)).ok()?;
    let (centre, rho) = (lens.frame.source_in(case.centre).0, request.rho);
    // No quadrature gets below the rounding of the limb's position.
    request.tolerance = Tolerance::relative(tolerance.max(4.0 * lens.blur(centre) / rho));
    let (mut view, error_weights) = (View::default(), &mut Vec::new());
    view.look(
        zero,
        lens,
        optics.caustics.get(lens).ok()?,
        &Window::new(centre, lens.blur(centre), 0.0, 2.0 * rho),
    );
    quantity.integrand::<V>().error_weights(lens, rho, error_weights);
    let disc = &Disc {
        lens,
        centre,
        rho,
        view: Some(&view),
        goal: Goal::without_planets(request.tolerance),
        error_weights,
    };
    let mut integrator = Integrator::new(zero, &request);
    let limb = integrator.limb(disc).map(|limb| ((limb.row)(0), limb.errors))?;
    let (row, errors) = integrator.darken(disc, inside).map_or(limb, |dark| ((dark.row)(0), dark.errors));
    let row = row.as_ref();
    // The tolerance whose allowance the extras' error would use up.
    let extra = if Q::HAS_DERIVATIVES {
        let norm = (rho * row[1].hypot(row[2])).hypot(GradientRow::read(row).radial);
        (errors.extra / norm).powi(2).min(errors.extra / row[0])
    } else {
        errors.extra / (row[0].abs() * (lens.total_mass.sqrt() + rho))
    };
    // A limb smaller than the rounding of its centre encloses nothing.
    (row[0] > 0.0 || profiles[0].dips()).then(|| (row.to_vec(), extra.max(errors.flux / row[0].abs())))
}
