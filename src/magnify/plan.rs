//! The choice of order for each source.

use super::job::Job;
use super::load_sources;
use super::outputs::Batch;
use super::survey::{Bounds, sharp_remainders};
use crate::images::Solver;
use crate::simd::{Cx, Lanes, Mask};

/// The series is tried only while the radius is under this share of the distance to a caustic, as
/// the roots estimate it.
pub const ESTIMATED_REACH: f64 = 0.5;
/// Within this many blurs of a fold, a solve may put the source on the wrong side of it.
pub const DOUBT: f64 = 32.0;

/// One pack of sources after its solve, with the cheapest order for each.
pub struct Plan<V> {
    pub centres: Cx<V>,
    /// The radius, widened by the doubt that rounding leaves in the centre.
    pub outer_radius: V,
    pub bounds: Bounds<V>,
    /// The order, or 4 where none will do, and its relative error.
    pub order: V,
    pub error: V,
    /// The part of that error which is rounding.
    noise: V,
    /// The bounds that [`Self::sharpen`] has found.
    pub remainders: [V; 2],
    /// Bits of the sources that are within range, whose series is accurate provided that no caustic
    /// is near, and whose roots show that none is.
    pub valid: u32,
    pub accurate: u32,
    pub clear: u32,
}

impl<V: Lanes> Plan<V> {
    /// Solves the pack, from the one before if the solver remembers it.
    #[inline(always)]
    pub fn new(zero: V, job: &Job, solver: &mut Solver<V>, pack: &Batch) -> Self {
        let model = solver.model;
        let (centres, valid) = load_sources(zero, model, pack.x, pack.y);
        solver.solve_next(&centres);
        let bounds = Bounds::new(solver, centres, job.quantities);
        let (blur, scale) = (model.blur(centres), bounds.point.recip());
        let noise = bounds.slope * blur * scale;
        let (mut order, mut error) =
            (zero.lift(4.0), bounds.remainder[2] * job.remainders[2] * scale + noise);
        for n in [1, 0] {
            let lower = bounds.remainder[n] * job.remainders[n] * scale + noise;
            let enough = lower.below(job.tolerance);
            (order, error) =
                (V::select(enough, zero.lift(2.0 * n as f64), order), V::select(enough, lower, error));
        }
        let outer_radius = blur * DOUBT + job.rho;
        let clear =
            (bounds.nearness * outer_radius * outer_radius).below(ESTIMATED_REACH * ESTIMATED_REACH).bits();
        let accurate = error.below(job.tolerance).bits() & !solver.unsolved;
        Self {
            centres,
            outer_radius,
            bounds,
            order,
            error,
            noise,
            remainders: [zero; 2],
            valid,
            accurate,
            clear,
        }
    }

    /// The bits of the sources that the series alone does not finish.
    #[inline(always)]
    pub fn left_over(&self, job: &Job, pack: &Batch) -> u32 {
        let finished = if job.dropped.is_empty() { self.valid & self.accurate & self.clear } else { 0 };
        !finished & ((1 << pack.x.len()) - 1)
    }

    #[inline(always)]
    pub fn highest_order(&self) -> usize {
        2 * (usize::from(self.order.above(1.0).any()) + usize::from(self.order.above(3.0).any()))
    }

    /// Gives the hexadecapole a second chance, under a sharper bound on its remainder.
    #[inline(always)]
    pub fn sharpen(&mut self, job: &Job, solver: &Solver<V>) {
        self.remainders = sharp_remainders(solver, &self.centres, job.quantities);
        let error = self.remainders[0] * job.remainders[2] * self.bounds.point.recip() + self.noise;
        self.error = V::select(self.error.below(job.tolerance), self.error, error);
        self.accurate = self.error.below(job.tolerance).bits() & !solver.unsolved;
    }
}
