//! The exact finite-source magnification.
//!
//! Since `mu_0 = dz/dzeta`, Stokes' theorem turns the flux of a uniform disc into an integral of
//! `G = sum parity * z` round its limb. G is continuous across caustics, so no image is ever linked
//! to its neighbour, and every node is an independent solve. A darkened source is a sum of discs.

mod darkening;
mod gauss;
mod integrand;
mod mesh;
mod ring;
mod sketch;

pub use integrand::{Errors, Quantities, RADIAL};

use crate::geometry::View;
use crate::images::{Layout, Solver};
use crate::lens::Model;
use crate::simd::{C64, Cx, Lanes};
use crate::source::Profile;
use darkening::Annuli;
use ring::{Goal, Ring};

/// What the series knows of the discs round a source's centre.
pub struct Core<'a> {
    /// For each quantity, the coefficients of 1, r^2 and r^4.
    pub terms: &'a [[f64; 3]],
    /// Bounds on the coefficients of r^6 and r^8 in A, which hold up to the radius `reach`.
    pub remainders: [f64; 2],
    pub reach: f64,
}

pub struct Source<'a> {
    pub centre: C64,
    pub rho: f64,
    /// `None` if no caustic is near.
    pub view: Option<&'a View>,
    pub core: Core<'a>,
}

impl Source<'_> {
    /// Writes the series' value for a smaller disc, and returns its error. If the series reaches the
    /// limb, the `uniform` quantities found there supply its next term.
    fn series(&self, radius: f64, uniform: &[f64], values: &mut [f64]) -> f64 {
        let Core { terms, remainders: [sixth, eighth], reach } = self.core;
        let (inner, outer) = (radius * radius, self.rho * self.rho);
        let share = if self.rho <= reach { (inner / outer).powi(3) } else { 0.0 };
        for ((value, [a0, a2, a4]), uniform) in values.iter_mut().zip(terms).zip(uniform) {
            let at = |area: f64| a0 + area * (a2 + area * a4);
            *value = at(inner) + share * (uniform - at(outer));
        }
        match reach {
            _ if self.rho <= reach => eighth * inner.powi(3) * (outer - inner),
            _ if radius <= reach => sixth * inner.powi(3),
            _ => f64::INFINITY,
        }
    }
}

/// The integrator and its working memory, reused from source to source.
pub struct Limb<'a, V> {
    ring: Ring<'a, V>,
    annuli: Annuli,
    /// The quantities of the last source, were it uniform. A potential follows them if a sketch is due.
    uniform: Vec<f64>,
}

impl<'a, V: Lanes> Limb<'a, V> {
    pub fn new(zero: V, model: &'a Model, quantities: Quantities<'a>) -> Self {
        let ring = Ring::new(zero, Solver::new(zero, model, Layout::Sources), quantities);
        Self { ring, annuli: Annuli::default(), uniform: Vec::with_capacity(quantities.width() + 1) }
    }

    /// Makes what follows independent of all before it.
    pub fn forget(&mut self) {
        self.ring.starts.clear();
    }

    /// Offers the roots of the next source's centre as a start for its limb.
    pub fn start_from(&mut self, centres: &Solver<'a, V>, lane: usize) {
        self.ring.solver.start_from(centres, lane);
    }

    /// Writes the quantities for each profile in turn. Returns their estimated errors, and
    /// whether the tolerance was met; or `None` if a solve on the limb failed. If one inside it fails,
    /// every band gets the values of the uniform source, and the tolerance is not met.
    pub fn integrate(
        &mut self,
        source: &Source,
        profiles: &[Profile],
        tolerance: f64,
        values: &mut [f64],
    ) -> Option<(Errors, bool)> {
        self.ring.spent = 0;
        self.integrate_within_budget(source, profiles, tolerance, values)
    }

    fn integrate_within_budget(
        &mut self,
        source: &Source,
        profiles: &[Profile],
        tolerance: f64,
        values: &mut [f64],
    ) -> Option<(Errors, bool)> {
        let (quantities, width) = (self.ring.quantities, self.ring.quantities.width());
        let model = self.ring.solver.model;
        let allowed = |values: &[f64]| quantities.allowed(model, values, source.rho, tolerance);
        let uniform = profiles.iter().all(Profile::is_uniform);
        // With no caustic inside the disc, the inner rings are as cheap as a sketch.
        let sketch = uniform
            && matches!(quantities, Quantities::Gradient(_))
            && Quantities::gradient_tolerance(tolerance) >= sketch::ACCURACY
            && source.view.is_some_and(|view| view.nearest < source.rho);
        self.uniform.resize(width + usize::from(sketch), 0.0);
        if uniform {
            let errors =
                self.ring.integrate(source, source.rho, Goal::Relative(tolerance, 1.0), &mut self.uniform)?;
            self.copy_uniform(values);
            return Some((errors, errors.excess(allowed(&self.uniform)) <= 1.0));
        }
        // The goals come from the uniform source, which may be far brighter. If so, tighten them.
        let (mut share, mut attempts) = (1.0, 1);
        loop {
            let goal = Goal::Relative(tolerance, 0.2 * share);
            let limb_errors = self.ring.integrate(source, source.rho, goal, &mut self.uniform)?;
            let goal = allowed(&self.uniform) * (0.7 * share);
            let Some(errors) =
                self.annuli.integrate(&mut self.ring, source, &self.uniform, profiles, goal, values)
            else {
                // The uniform source is the best estimate left.
                self.copy_uniform(values);
                return Some((Errors { flux: self.uniform[0], vector: f64::INFINITY }, false));
            };
            let brightest_limb = profiles.iter().map(Profile::at_limb).fold(0.0, f64::max);
            let errors = errors + limb_errors * brightest_limb;
            let excess = values.chunks(width).map(|band| errors.excess(allowed(band))).fold(0.0, f64::max);
            if excess <= 1.0 || attempts == 3 || self.ring.is_spent() {
                return Some((errors, excess <= 1.0));
            }
            (share, attempts) = (0.5 * share / excess, attempts + 1);
        }
    }

    /// Gives every band the quantities of the uniform source.
    fn copy_uniform(&self, values: &mut [f64]) {
        let width = self.ring.quantities.width();
        values.chunks_mut(width).for_each(|band| band.copy_from_slice(&self.uniform[..width]));
    }

    /// The derivative in gamma of `values`, which [`Self::integrate`] has just found for that gamma.
    pub fn darkening_slope(
        &mut self,
        source: &Source,
        gamma: f64,
        tolerance: f64,
        values: &[f64],
    ) -> Option<(f64, bool)> {
        // A is linear in gamma, but a small gamma would magnify the error of the difference.
        if gamma >= 0.1 {
            return Some(((values[0] - self.uniform[0]) / gamma, true));
        }
        let quantities = self.ring.quantities;
        let slope_error = quantities.allowed(self.ring.solver.model, values, source.rho, tolerance).vector;
        let goal = Errors {
            flux: (slope_error * source.rho / integrand::GRADIENT_MARGIN).max(tolerance * values[0]),
            vector: f64::INFINITY,
        };
        if self.uniform.len() > quantities.width() {
            let sketch = sketch::darkening_slope(&mut self.ring, source, &self.uniform);
            if let Some((slope, _)) = sketch.filter(|&(_, error)| error <= goal.flux) {
                return Some((slope, true));
            }
        }
        let (dark, mut a) = ([Profile::HEMISPHERE], [0.0]);
        self.ring.quantities = Quantities::Flux;
        let errors = self.annuli.integrate(&mut self.ring, source, &self.uniform[..1], &dark, goal, &mut a);
        self.ring.quantities = quantities;
        Some((a[0] - self.uniform[0], errors?.excess(goal) <= 1.0))
    }
}

/// The vector quantity among `values`, if there is one.
fn vector(values: &[f64]) -> C64 {
    if let [_, x, y, ..] = *values { Cx::new(x, y) } else { Cx::ZERO }
}

#[cfg(test)]
mod tests {
    use super::ring::BUDGET;
    use super::*;
    use crate::simd::dispatch;

    /// The worked example, with `spent` packs of solves already charged.
    fn integrate(gamma: f64, spent: usize) -> Option<(f64, bool)> {
        let model = Model::binary(1.7, 0.2).unwrap();
        let core = Core { terms: &[], remainders: [0.0; 2], reach: 0.0 };
        let centre = model.frame.source_in(Cx::real(0.5)).0;
        let (source, mut a) = (Source { centre, rho: 0.01, view: None, core }, [0.0]);
        let (_, met) = dispatch!(zero => {
            let mut limb = Limb::new(zero, &model, Quantities::Flux);
            limb.ring.spent = spent;
            limb.integrate_within_budget(&source, &[Profile::linear(gamma).unwrap()], 1e-4, &mut a)
        })?;
        Some((a[0], met))
    }

    #[test]
    fn work_in_hand_outlasts_the_budget_but_not_for_ever() {
        assert!(integrate(0.0, BUDGET).is_some());
        assert!(integrate(0.0, 2 * BUDGET).is_none());
    }

    #[test]
    fn a_darkened_source_that_is_given_up_gets_its_uniform_value() {
        let (a, met) = integrate(1.0, 2 * BUDGET - 6).unwrap();
        assert!(!met && (a / 6.18223286 - 1.0).abs() < 1e-4, "{a}");
    }
}
