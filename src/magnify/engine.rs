//! Takes packs of sources through the series, and writes the results.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::job::{GAMMA_SLOT, Job};
use super::outputs::Batch;
use super::plan::Plan;
use super::settle::Exact;
use super::survey::Terms;
use crate::images::{Layout, Solver};
use crate::limb::{Quantities, RADIAL};
use crate::simd::{Cx, LANES, Lanes, kernel};
use crate::status::Flagged;

/// The working memory of one thread.
pub struct Engine<'a, V> {
    pub zero: V,
    pub job: &'a Job<'a>,
    pub solver: Solver<'a, V>,
    pub terms: Terms<V>,
    /// Made when a source first needs it.
    pub exact: Option<Box<Exact<'a, V>>>,
    pub flagged: Flagged,
}

impl<'a, V: Lanes> Engine<'a, V> {
    #[inline(always)]
    pub fn new(zero: V, job: &'a Job<'a>, layout: Layout) -> Self {
        Self {
            zero,
            job,
            solver: Solver::new(zero, &job.lens.model, layout),
            terms: Terms(SmallVec::new()),
            exact: None,
            flagged: None,
        }
    }

    /// Finishes the packs of a run for which the series will do, and sets the others aside.
    #[inline(never)]
    pub fn skim<'b>(&mut self, mut run: Batch<'b>, hard: &mut VecDeque<Batch<'b>>) {
        self.solver.forget();
        kernel!(self.zero, {
            while let Some(mut pack) = run.take(LANES) {
                let plan = Plan::new(self.zero, self.job, &mut self.solver, &pack);
                if plan.left_over(self.job, &pack) == 0 {
                    self.write_series(&plan, plan.highest_order(), &mut pack);
                } else {
                    hard.push_back(pack);
                }
            }
        });
    }

    /// Finishes any pack, whatever came before it.
    #[inline(never)]
    pub fn finish(&mut self, pack: &mut Batch) {
        self.solver.forget();
        kernel!(self.zero, {
            let mut plan = Plan::new(self.zero, self.job, &mut self.solver, pack);
            if plan.left_over(self.job, pack) != 0 {
                plan.sharpen(self.job, &self.solver);
                self.exact.iter_mut().for_each(|exact| exact.limb.forget());
            }
            let left_over = plan.left_over(self.job, pack);
            self.write_series(&plan, if left_over == 0 { plan.highest_order() } else { 4 }, pack);
            for lane in 0..pack.x.len() {
                if left_over >> lane & 1 == 1 {
                    self.settle(&plan, lane, pack);
                }
            }
        });
    }

    /// Writes every source's series, each to its own order. The terms are found up to `order`.
    #[inline(always)]
    fn write_series(&mut self, plan: &Plan<V>, order: usize, pack: &mut Batch) {
        let job = self.job;
        plan.error.store(pack.error);
        for lane in 0..pack.outcome.len() {
            pack.outcome[lane] = plan.order.lane(lane) as i32;
        }
        let plain = matches!(job.quantities, Quantities::Flux) && job.profiles.len() == 1;
        if plain && order == 0 {
            return (plan.bounds.point * job.lens.model.frame.gain).store(pack.a);
        }
        let (order, varied_order) = job.orders(order, plan.bounds.nearness.peak());
        self.terms.find(&self.solver, &plan.centres, job.quantities, order, varied_order);
        if plain {
            let a = sum_terms(self.terms.0[0], lane_weights(plan.order, job.weights[0]));
            return (a * job.lens.model.frame.gain).store(pack.a);
        }
        self.write_quantities(plan, pack);
    }

    #[inline(never)]
    fn write_quantities(&self, plan: &Plan<V>, pack: &mut Batch) {
        let (job, terms, bands) = (self.job, self.terms.0.as_slice(), self.job.profiles.len());
        let frame = &job.lens.model.frame;
        kernel!(self.zero, {
            for band in 0..bands {
                let weights = lane_weights(plan.order, job.weights[band]);
                let a = sum_terms(terms[0], weights);
                scatter(a * frame.gain, band, bands, pack.a);
                match job.quantities {
                    Quantities::Flux => {}
                    Quantities::Centroid => {
                        let moment = Cx::new(sum_terms(terms[1], weights), sum_terms(terms[2], weights));
                        let centroid = job.centroid(plan.centres, a, moment);
                        scatter(centroid.re, 2 * band, 2 * bands, pack.more);
                        scatter(centroid.im, 2 * band + 1, 2 * bands, pack.more);
                    }
                    Quantities::Gradient(_) => {
                        let size = job.lens.gradient_size();
                        // A point source has no rho or gamma, so these two take at least the quadrupole.
                        let finite = plan.order.larger(self.zero.lift(2.0));
                        for i in 1..terms.len() {
                            let weights =
                                if i == RADIAL { lane_weights(finite, job.weights[0]) } else { weights };
                            let (slot, scale) = job.derivative(i);
                            scatter(sum_terms(terms[i], weights) * scale, slot, size, pack.more);
                        }
                        let [_, second, fourth] = terms[0];
                        let slope = sum_terms(
                            [self.zero, second, fourth],
                            lane_weights(finite, job.darkening_slopes()),
                        );
                        scatter(slope * frame.gain, GAMMA_SLOT, size, pack.more);
                        for lane in 0..pack.x.len() {
                            job.complete_gradient(pack, lane);
                        }
                    }
                }
            }
        });
    }
}

/// The weights of the terms of order 2 and 4, each kept only in the lanes whose order has it.
#[inline(always)]
fn lane_weights<V: Lanes>(order: V, weights: [f64; 2]) -> [V; 2] {
    [order.lift(weights[0]).only(order.above(1.0)), order.lift(weights[1]).only(order.above(3.0))]
}

#[inline(always)]
fn sum_terms<V: Lanes>(terms: [V; 3], weights: [V; 2]) -> V {
    terms[2].fma(weights[1], terms[1].fma(weights[0], terms[0]))
}

/// Writes each lane to entry `slot` of its source's row.
#[inline(always)]
fn scatter<V: Lanes>(values: V, slot: usize, stride: usize, output: &mut [f64]) {
    for (row, value) in output.chunks_exact_mut(stride).zip(values.array()) {
        row[slot] = value;
    }
}
