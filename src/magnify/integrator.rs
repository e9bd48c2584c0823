//! A source that the series cannot serve: the integral round its limb, and then what darkening adds to that.

use super::tuning::*;
use crate::chords::Chords;
use crate::lens::ReducedLens;
use crate::limb::{Annuli, Circle, Disc, Goal, Interior, LimbImage, Ring};
use crate::quantity::{Errors, ExactRows, Flux, Gradient, GradientRow, Integrand, Quantity, Tolerance};
use crate::simd::Lanes;
use crate::source::{Bands, Profile};

/// How the inside of a source is summed.
#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Chords,
    /// This needs every caustic within the source to be in view.
    Discs,
}

#[derive(Debug, PartialEq)]
pub enum Failure {
    /// A solve on the limb failed.
    Unsolved,
    /// The chords' area does not agree with the limb's.
    Unconfirmed,
}

/// The estimated errors of an integral, and whether they are within the tolerance.
pub struct Accuracy {
    pub errors: Errors,
    pub is_met: bool,
}

/// The working memory, reused from source to source.
pub struct Integrator<'a, V> {
    quantity: &'a dyn Quantity<V>,
    bands: Bands<'a>,
    pub ring: Ring<V>,
    images: Vec<LimbImage<V>>,
    chords: Chords<V>,
    annuli: Annuli,
    /// The row of the last source were it uniform, and that of each band.
    uniform: Vec<f64>,
    rows: Vec<f64>,
}

impl<'a, V: Lanes> Integrator<'a, V> {
    pub fn new(zero: V, lens: &ReducedLens, quantity: &'a dyn Quantity<V>, profiles: &'a [Profile]) -> Self {
        Self {
            quantity,
            bands: Bands::new(profiles),
            ring: Ring::new(zero, lens),
            images: Vec::new(),
            chords: Chords::new(zero),
            annuli: Annuli::default(),
            uniform: vec![0.0; quantity.width()],
            rows: vec![0.0; profiles.len() * quantity.width()],
        }
    }

    /// What the last integral found.
    pub fn rows(&self, disc: &Disc) -> ExactRows<'_> {
        ExactRows { centre: disc.centre, rows: &self.rows }
    }

    /// If a solve inside the source fails, every band gets the row of the uniform source, and the tolerance is not met.
    pub fn integrate(
        &mut self,
        disc: &Disc,
        tolerance: Tolerance,
        method: Method,
    ) -> Result<Accuracy, Failure> {
        if self.bands.are_uniform() && self.quantity.darkening_slope().is_none() {
            let allowed = |row: &[f64]| self.quantity.allowances(disc.lens, row, disc.rho, tolerance);
            let circle = Circle::new(
                disc,
                disc.rho,
                Goal { allowed: &allowed, accuracy: tolerance.relative },
                self.quantity,
            );
            let errors = self.ring.integrate(circle, &mut self.uniform).ok_or(Failure::Unsolved)?;
            self.copy_uniform();
            return Ok(Accuracy { errors, is_met: self.error_ratio(errors, disc, tolerance) <= 1.0 });
        }
        let (mut share, mut attempts) = (1.0, 1);
        loop {
            let errors = self.darkened_source(disc, tolerance, share, method)?;
            let ratio = self.error_ratio(errors, disc, tolerance);
            if ratio <= 1.0 || ratio.is_infinite() || attempts == ATTEMPTS || self.ring.is_spent() {
                return Ok(Accuracy { errors, is_met: ratio <= 1.0 });
            }
            (share, attempts) = (TIGHTENING * share / ratio, attempts + 1);
        }
    }

    /// Within a share of the tolerance.
    fn darkened_source(
        &mut self,
        disc: &Disc,
        tolerance: Tolerance,
        share: f64,
        method: Method,
    ) -> Result<Errors, Failure> {
        // The inside of a uniform source is wanted for dA/dgamma alone.
        let limb_share = if self.bands.are_uniform() { 1.0 } else { LIMB_SHARE };
        let allowed = |row: &[f64]| {
            self.quantity.allowances(disc.lens, row, disc.rho, tolerance) * (limb_share * share)
        };
        let goal = Goal { allowed: &allowed, accuracy: tolerance.relative * limb_share * share };
        let mut circle = Circle::new(disc, disc.rho, goal, self.quantity);
        self.images.clear();
        circle.images = (method == Method::Chords).then_some(&mut self.images);
        let limb_errors = self.ring.integrate(circle, &mut self.uniform).ok_or(Failure::Unsolved)?;
        let limb_errors = limb_errors * self.bands.at_limb;
        let allowed = self.quantity.allowances(disc.lens, &self.uniform, disc.rho, tolerance);
        let share = INTERIOR_SHARE * share;
        let found = match self.quantity.darkening_slope() {
            None => self
                .interior(disc, self.quantity, self.bands, allowed * share, method)
                .map(|errors| errors + limb_errors),
            Some(gradient) => self.through_hemisphere(disc, gradient, allowed * share, limb_errors, method),
        };
        match (found, method) {
            (Some(errors), _) => Ok(errors),
            (None, Method::Chords) => Err(Failure::Unconfirmed),
            (None, Method::Discs) => {
                self.copy_uniform();
                Ok(Errors { flux: self.uniform[0], extra: f64::INFINITY })
            }
        }
    }

    /// A is linear in gamma (Cassan eq. 24), so a hemisphere gives both the row and dA/dgamma.
    fn through_hemisphere(
        &mut self,
        disc: &Disc,
        &Gradient { gamma, .. }: &Gradient,
        allowed: Errors,
        limb_errors: Errors,
        method: Method,
    ) -> Option<Errors> {
        let goal = Errors { flux: (allowed.flux / gamma).min(allowed.extra), extra: allowed.extra / gamma };
        let quantity: &dyn Integrand<V> = if gamma > 0.0 { self.quantity } else { &Flux };
        let errors = self.interior(disc, quantity, Bands::new(&[Profile::HEMISPHERE]), goal, method)?;
        let darkening = self.rows[0] - self.uniform[0];
        for (value, &uniform) in self.rows.iter_mut().zip(&self.uniform) {
            *value = if gamma > 0.0 { uniform + gamma * (*value - uniform) } else { uniform };
        }
        *GradientRow::edit(&mut self.rows).darkening = darkening;
        Some((errors * gamma + limb_errors).max(Errors { flux: 0.0, extra: errors.flux }))
    }

    fn interior(
        &mut self,
        disc: &Disc,
        quantity: &dyn Integrand<V>,
        bands: Bands,
        goal: Errors,
        method: Method,
    ) -> Option<Errors> {
        let source = Interior { disc, quantity, bands, uniform: &self.uniform[..quantity.width()], goal };
        let rows = &mut self.rows[..bands.profiles.len() * quantity.width()];
        match method {
            Method::Chords => self.chords.integrate(&source, &self.images, rows),
            Method::Discs => self.annuli.integrate(&mut self.ring, &source, rows),
        }
    }

    /// The largest ratio of the errors to what any of the rows may have.
    fn error_ratio(&self, errors: Errors, disc: &Disc, tolerance: Tolerance) -> f64 {
        let allowances = |row: &[f64]| self.quantity.allowances(disc.lens, row, disc.rho, tolerance);
        let allowed = self.rows.chunks(self.uniform.len()).zip(self.bands.profiles).map(|(row, profile)| {
            if profile.dips() { allowances(row).max(allowances(&self.uniform)) } else { allowances(row) }
        });
        allowed.map(|allowed| errors.ratio_to(allowed)).fold(0.0, f64::max)
    }

    /// Gives every band the row of the uniform source.
    fn copy_uniform(&mut self) {
        self.rows.chunks_mut(self.uniform.len()).for_each(|row| row.copy_from_slice(&self.uniform));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limb::InnerSeries;
    use crate::simd::{Cx, dispatch};

    /// The worked example, with so many packs of solves left before the work is given up.
    fn integrate(gamma: f64, packs: usize) -> Result<(f64, bool), Failure> {
        let lens = crate::lens::GivenLens::binary(1.7, 0.2).unwrap().reduce();
        let (centre, profiles) = (lens.frame.source_in(Cx::real(0.5)).0, [Profile::linear(gamma).unwrap()]);
        let disc = Disc {
            lens: &lens,
            centre,
            rho: 0.01,
            view: None,
            series: InnerSeries::default(),
            error_weights: &[],
        };
        dispatch!(zero => {
            let mut integrator = Integrator::new(zero, &lens, &Flux, &profiles);
            integrator.ring.leave(packs);
            let accuracy = integrator.integrate(&disc, Tolerance::relative(1e-4), Method::Discs)?;
            Ok((integrator.rows[0], accuracy.is_met))
        })
    }

    #[test]
    fn work_in_hand_outlasts_the_budget_but_not_for_ever() {
        assert!(integrate(0.0, 100).is_ok());
        assert_eq!(integrate(0.0, 0), Err(Failure::Unsolved));
    }

    #[test]
    fn a_darkened_source_that_is_given_up_gets_its_uniform_value() {
        let (a, met) = (1..100).find_map(|packs| integrate(1.0, packs).ok()).unwrap();
        assert!(!met);
        approx::assert_relative_eq!(a, 6.18223286, max_relative = 1e-4);
    }
}
