//! The exact finite-source magnification (method, sections 6 and 7).
//!
//! Since `mu_0 = dz/dzeta`, Stokes' theorem turns the flux of a uniform disc into an integral of
//! `G = sum parity * z` round its limb. G is continuous across caustics, so no image is ever linked
//! to its neighbour, and every node is an independent solve. A darkened source is a sum of discs.

mod darkening;
mod disc;
mod harmonics;
mod mesh;
mod one_pass;
mod ring;
mod sketch;
mod tuning;

pub use disc::{Disc, InnerSeries};

use crate::geometry::Covered;
use crate::images::{Layout, Solver};
use crate::lens::ReducedLens;
use crate::quantity::{Errors, Flux, Gradient, Quantity};
use crate::simd::Lanes;
use crate::source::Profile;
use darkening::Annuli;
use mesh::Mesh;
use one_pass::OnePass;
use ring::{Goal, Ring};
use tuning::*;

/// The estimated errors of an integral, and whether they are within the tolerance.
pub struct Accuracy {
    pub errors: Errors,
    pub is_met: bool,
}

/// The integrator and its working memory, reused from source to source.
pub struct Limb<'a, V> {
    ring: Ring<'a, V>,
    quantity: &'a dyn Quantity<V>,
    annuli: Annuli,
    /// For the critical curves of one pass.
    covered: Covered,
    mesh: Mesh,
    /// The row of the last source, were it uniform.
    uniform: Vec<f64>,
}

impl<'a, V: Lanes> Limb<'a, V> {
    pub fn new(zero: V, lens: &ReducedLens, quantity: &'a dyn Quantity<V>) -> Self {
        let ring = Ring::new(zero, Solver::new(zero, lens, Layout::Sources), quantity);
        Self {
            ring,
            quantity,
            annuli: Annuli::default(),
            covered: Covered::default(),
            mesh: Mesh::default(),
            uniform: vec![0.0; quantity.width()],
        }
    }

    /// Makes what follows independent of all before it.
    pub fn forget(&mut self) {
        self.ring.starts.clear();
    }

    /// Takes the lens of the next source, where that differs from the last.
    pub fn take_lens(&mut self, centres: &Solver<V>, lane: usize) {
        self.ring.solver.take_lens(centres, lane);
    }

    /// Offers the roots of the next source's centre as a start for its limb, and renews the budget.
    pub fn start_from(&mut self, centres: &Solver<V>, lane: usize) {
        self.ring.solver.start_from(centres, lane);
        self.ring.spent = 0;
    }

    /// Writes a row for each profile. Returns `None` if a solve on the limb failed. If one inside it
    /// fails, every band gets the row of the uniform source, and the tolerance is not met.
    pub fn integrate(
        &mut self,
        disc: &Disc,
        profiles: &[Profile],
        tolerance: f64,
        rows: &mut [f64],
    ) -> Option<Accuracy> {
        if profiles.iter().all(Profile::is_uniform) {
            return self.uniform_source(disc, tolerance, rows);
        }
        let spent = self.ring.spent;
        if let Some(errors) = self.in_one_pass(disc, profiles, tolerance, rows) {
            return Some(Accuracy { errors, is_met: true });
        }
        // A pass that came to nothing must leave the sum over discs its whole budget.
        self.ring.spent = spent;
        let (mut share, mut attempts) = (1.0, 1);
        loop {
            let errors = self.darkened_source(disc, profiles, (tolerance, share), rows)?;
            let excess = self.excess(errors, disc, tolerance, rows);
            if excess <= 1.0 || excess.is_infinite() || attempts == ATTEMPTS || self.ring.is_spent() {
                return Some(Accuracy { errors, is_met: excess <= 1.0 });
            }
            (share, attempts) = (TIGHTENING * share / excess, attempts + 1);
        }
    }

    fn uniform_source(&mut self, disc: &Disc, tolerance: f64, rows: &mut [f64]) -> Option<Accuracy> {
        self.ring.with_potential =
            self.quantity.darkening_slope().is_some() && sketch::suits(disc, tolerance);
        let errors =
            self.ring.integrate(disc, disc.rho, Goal::Relative(tolerance, 1.0), &mut self.uniform)?;
        self.copy_uniform(rows);
        Some(Accuracy { errors, is_met: self.excess(errors, disc, tolerance, &self.uniform) <= 1.0 })
    }

    /// Writes each band's magnification, if that is all that is wanted, and one pass meets the tolerance and pays.
    fn in_one_pass(
        &mut self,
        disc: &Disc,
        profiles: &[Profile],
        tolerance: f64,
        a: &mut [f64],
    ) -> Option<Errors> {
        let is_gentle = disc.view.is_none_or(|view| view.sharpest_bend(disc.rho) * disc.rho < MAX_BEND);
        if self.uniform.len() > 1 || !is_gentle || disc.series_serves_inside(tolerance) {
            return None;
        }
        // The goals come from the uniform source, which may be far brighter than a band. If so, try once more.
        let mut share = 1.0;
        for _ in 0..2 {
            let ([uniform, linear, square], flux) =
                self.one_pass(disc, OnePass::new(profiles, tolerance * share)?, tolerance * share)?;
            for (a, shares) in a.iter_mut().zip(profiles.iter().filter_map(Profile::polynomial)) {
                *a = uniform + shares[0] * linear + shares[1] * square;
            }
            let errors = Errors { flux, vector: 0.0 };
            match self.excess(errors, disc, tolerance, a) {
                ..=1.0 => return Some(errors),
                excess => share = TIGHTENING / excess,
            }
        }
        None
    }

    /// The first three numbers of the pass's row, and the error of the worst band.
    fn one_pass(&mut self, disc: &Disc, pass: OnePass, tolerance: f64) -> Option<([f64; 3], f64)> {
        let mut row = [0.0; 4];
        self.ring.one_pass = Some(pass);
        let errors = self.ring.integrate(disc, disc.rho, Goal::Relative(tolerance, UNIFORM_SHARE), &mut row);
        self.ring.one_pass = None;
        let (errors, [uniform, linear, square, _]) = (errors.filter(|_| one_pass::holds(&row))?, row);
        let (mut added, mut error) = ([0.0; 2], 0.0);
        if let Some(view) = disc.view.filter(|view| view.nearest < disc.rho) {
            view.cover(disc.lens, disc.rho, ARCS_A_PANEL, &mut self.covered);
            let goal = CRITICAL_SHARE * tolerance * uniform;
            (added, error) =
                pass.critical_part(&self.ring.solver.lens, disc, (&self.covered, &mut self.mesh), goal)?;
        }
        Some((
            [uniform, linear + added[0], square + added[1]],
            errors.flux + errors.vector + error + pass.path_error * uniform,
        ))
    }

    /// The limb, then the sum over discs, within a share of the tolerance.
    fn darkened_source(
        &mut self,
        disc: &Disc,
        profiles: &[Profile],
        (tolerance, share): (f64, f64),
        rows: &mut [f64],
    ) -> Option<Errors> {
        let limb_goal = Goal::Relative(tolerance, LIMB_SHARE * share);
        let limb_errors = self.ring.integrate(disc, disc.rho, limb_goal, &mut self.uniform)?;
        let goal = self.ring.allowance(&self.uniform, disc.rho, tolerance) * (SUM_SHARE * share);
        let Some(errors) = self.annuli.integrate(&mut self.ring, disc, &self.uniform, profiles, goal, rows)
        else {
            self.copy_uniform(rows);
            return Some(Errors { flux: self.uniform[0], vector: f64::INFINITY });
        };
        Some(errors + limb_errors * profiles.iter().map(Profile::at_limb).fold(0.0, f64::max))
    }

    /// The largest ratio of the errors to what any of the rows may have.
    fn excess(&self, errors: Errors, disc: &Disc, tolerance: f64, rows: &[f64]) -> f64 {
        let allowances =
            rows.chunks(self.uniform.len()).map(|row| self.ring.allowance(row, disc.rho, tolerance));
        allowances.map(|allowed| errors.excess(allowed)).fold(0.0, f64::max)
    }

    /// Gives every band the row of the uniform source.
    fn copy_uniform(&self, rows: &mut [f64]) {
        rows.chunks_mut(self.uniform.len()).for_each(|row| row.copy_from_slice(&self.uniform));
    }

    /// dA/dgamma for the source whose `row` has just been found, and whether it is as good as promised.
    /// A is linear in gamma (Cassan eq. 24), so this is a difference of two magnifications.
    pub fn darkening_slope(&mut self, disc: &Disc, gradient: &Gradient, row: &[f64]) -> Option<(f64, bool)> {
        if gradient.gamma >= DIFFERENCED_GAMMA {
            return Some(((row[0] - self.uniform[0]) / gradient.gamma, true));
        }
        let goal = Errors { flux: gradient.slope_allowance(row), vector: f64::INFINITY };
        if std::mem::take(&mut self.ring.with_potential) {
            let sketch = sketch::darkening_slope(&mut self.ring, disc, &self.uniform);
            if let Some((slope, _)) = sketch.filter(|&(_, error)| error <= goal.flux) {
                return Some((slope, true));
            }
        }
        let (dark, mut a) = ([Profile::HEMISPHERE], [0.0]);
        self.ring.quantity = &Flux;
        let errors = self.annuli.integrate(&mut self.ring, disc, &self.uniform[..1], &dark, goal, &mut a);
        self.ring.quantity = self.quantity;
        Some((a[0] - self.uniform[0], errors?.excess(goal) <= 1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::tuning::BUDGET;
    use super::*;
    use crate::simd::{Cx, dispatch};

    /// The worked example, with `spent` packs of solves already charged.
    fn integrate(gamma: f64, spent: usize) -> Option<(f64, bool)> {
        let lens = crate::lens::GivenLens::binary(1.7, 0.2).unwrap().reduce();
        let centre = lens.frame.source_in(Cx::real(0.5)).0;
        let (source, mut a) =
            (Disc { lens: &lens, centre, rho: 0.01, view: None, series: InnerSeries::default() }, [0.0]);
        let accuracy = dispatch!(zero => {
            let mut limb = Limb::new(zero, &lens, &Flux);
            limb.ring.spent = spent;
            limb.integrate(&source, &[Profile::linear(gamma).unwrap()], 1e-4, &mut a)
        })?;
        Some((a[0], accuracy.is_met))
    }

    #[test]
    fn work_in_hand_outlasts_the_budget_but_not_for_ever() {
        assert!(integrate(0.0, BUDGET).is_some());
        assert!(integrate(0.0, 2 * BUDGET).is_none());
    }

    #[test]
    fn a_darkened_source_that_is_given_up_gets_its_uniform_value() {
        let (a, met) = (1..100).find_map(|left| integrate(1.0, 2 * BUDGET - left)).unwrap();
        assert!(!met);
        approx::assert_relative_eq!(a, 6.18223286, max_relative = 1e-4);
    }
}
