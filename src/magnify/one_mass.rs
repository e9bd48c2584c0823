//! Sources behind one mass (method, section 10). Here lengths are in its Einstein radii, and `w` is `u^2`.

use smallvec::SmallVec;

use super::answer::{Answer, Rows};
use super::tuning::*;
use super::{Method, Request};
use crate::lens::ReducedLens;
use crate::quantity::{Errors, Gradient, Quantity, Symmetric, Tolerance};
use crate::simd::{Cx, Mask, PerSource, kernel};
use crate::single::{LEAST_OFFSET, Response, Terms, darkened, uniform};
use crate::source::{Bands, Profile};

/// It is never cut shorter, so that the result always depends on the radius. A fitter that takes finite differences
/// would otherwise get a column of zeros.
#[inline(always)]
pub fn hexadecapole<T: PerSource, Q: Quantity>(
    request: &Request<Q>,
    lens: &ReducedLens<T>,
    centres: Cx<T>,
) -> Option<Answer<T, impl Rows<T, Q>>> {
    if !request.has_closed_form {
        return None;
    }
    let (per_mass, area) = (lens.total_mass.recip(), request.rho * request.rho);
    let w = centres.norm() * per_mass;
    let converges =
        w.above(area * per_mass * ESTIMATED_REACH.powi(-2) + SMALLEST_LENGTH * SMALLEST_LENGTH).bits();
    let terms = Terms::new(w);
    if converges == 0 {
        return None;
    }
    let (a, per_area) = (terms.point_source(), terms.reciprocal_of_w() * per_mass);
    let mut error = per_area * per_area * per_area * (SINGLE_REMAINDER * request.remainder_weights[2]);
    if lens.frame.rounds_offsets() {
        error = error + blur(lens, w.sqrt()) * w.sqrt().recip();
    }
    let errors = request.errors(lens, centres.lift(Cx::ZERO), 4, error * a);
    Answer::new(Method::OneMassSeries, converges, errors, a).with_rows(
        #[inline(always)]
        move |band: usize| {
            let scaled = |[second, fourth]: [f64; 2]| [second * per_mass, fourth * per_mass * per_mass];
            let response = terms.sum(scaled(request.weights[band]));
            let darkening = terms.size_effect(scaled(Gradient::weights_per_gamma(area)));
            request.quantity.of_one_mass(lens, &Symmetric { centres, response, darkening })
        },
    )
}

/// How far rounding may move a source at `u`.
#[inline(always)]
fn blur<T: PerSource>(lens: &ReducedLens<T>, u: T) -> T {
    (u + lens.frame.rounded_offset()) * (SINGLE_ROUNDING * f64::EPSILON)
}

/// A uniform disc from elliptic integrals, and a darkened source as a sum of such discs.
#[inline(always)]
pub fn closed_form<T: PerSource, Q: Quantity>(
    request: &Request<Q>,
    lens: &ReducedLens<T>,
    centres: Cx<T>,
    open: u32,
) -> Option<Answer<T, impl Rows<T, Q>>> {
    if !request.has_closed_form {
        return None;
    }
    let mut rows = SmallVec::new();
    let (applies, errors, uniform) = find_rows(request, lens, centres, open, &mut rows);
    Answer::new(Method::Elliptic, applies, errors, uniform).with_rows(
        #[inline(always)]
        move |band: usize| rows[band].clone(),
    )
}

/// Returns the bits of the sources that have rows, their errors, and their magnifications were they uniform.
#[inline(never)]
fn find_rows<T: PerSource, Q: Quantity>(
    request: &Request<Q>,
    lens: &ReducedLens<T>,
    centres: Cx<T>,
    open: u32,
    rows: &mut SmallVec<[Q::Row<T>; 2]>,
) -> (u32, Errors<T>, T) {
    // Roots take much of the time of a lone call, and one that gives only a distance from a unit mass needs neither.
    let (bands, scale) = (
        Bands::new(request.profiles),
        if lens.total_mass == 1.0 { 1.0 } else { lens.total_mass.sqrt().recip() },
    );
    let (rho, variation) = (request.rho * scale, bands.variation.max(1.0));
    let tolerance = request.tolerance.at(bands.most_magnified(rho));
    let has_extras = request.quantity.row(()).as_ref().len() > 1;
    let precision =
        if has_extras { 0.0 } else { SINGLE_PRECISION * tolerance * tolerance.sqrt() / variation };
    let precision = precision.clamp(f64::EPSILON, SINGLE_COARSEST);
    kernel!(centres.re, {
        let is_on_axis = !centres.im.abs().above(0.0).any();
        let (u, zero) =
            (if is_on_axis { centres.re.abs() } else { centres.abs() } * scale, centres.re.lift(0.0));
        let (disc, size) = (uniform(u, rho, precision), u.larger(u.lift(rho)));
        // The elliptic integrals cancel far from the mass, and a thin bright annulus is the difference of two discs.
        let cancelling = size * size * (SINGLE_ROUNDING * f64::EPSILON * variation / (rho * rho));
        let applies = open & (size.above(SMALLEST_LENGTH) & cancelling.below(Tolerance::LOOSEST)).bits();
        let (mut responses, mut error) = (SmallVec::<[Response<T>; 2]>::new(), zero + precision);
        for _ in bands.profiles {
            responses.push(disc);
        }
        let hemisphere = [Profile::HEMISPHERE];
        let inside = if Q::HAS_DERIVATIVES { Bands::new(&hemisphere) } else { bands };
        for lane in (0..T::COUNT).filter(|lane| !inside.are_uniform() && applies >> lane & 1 == 1) {
            let (u, disc) = (u.lane(lane), disc.map(|part| part.lane(lane)));
            let tolerance = SINGLE_RULE_SHARE * request.tolerance.at(2.0 * variation * disc.a);
            let take = &mut |band: usize, response: Response<f64>| responses[band].set_lane(lane, response);
            error.set_lane(lane, darkened(u, rho, inside, disc, tolerance, precision, take));
        }
        for &(mut response) in responses.as_slice() {
            let darkening = response.a - disc.a;
            if Q::HAS_DERIVATIVES {
                response = disc.mix(response, 1.0 - bands.at_limb);
            }
            rows.push(request.quantity.of_one_mass(lens, &Symmetric { centres, response, darkening }));
        }

        let (blur, per_size) = (blur(lens, u), size.recip());
        let error = (error + blur * per_size * variation) * disc.a;
        // The extras' integrals cancel again as u goes to 0.
        let mut extra = cancelling * size * u.larger(size * LEAST_OFFSET).recip() * disc.a + error;
        if Q::HAS_DERIVATIVES && bands.at_limb > 0.0 {
            // The derivatives diverge where a bright limb meets the mass.
            extra = extra + blur * (u + -rho).abs().recip() * disc.radial.abs();
        }
        let extra = request.errors(lens, centres.lift(Cx::ZERO), 0, extra).extra;
        (applies, Errors { flux: cancelling * disc.a + error, extra }, disc.a)
    })
}
