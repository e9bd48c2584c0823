//! The choice of method for each source.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::outputs::{Batch, EXACT};
use super::survey::{Bounds, Terms, sharp_remainders};
use super::{Lens, load_sources};
use crate::geometry::View;
use crate::images::{Layout, Solver};
use crate::limb::{Core, Limb, Quantities, RADIAL, Source};
use crate::simd::{C64, Cx, LANES, Lanes, Mask, Real, kernel};
use crate::source::Profile;
use crate::status::{Error, Flag, Flagged, require};

/// The series is tried only while the radius is under this share of the distance to a caustic:
/// as the roots estimate it, or as the caustic itself shows it.
const ESTIMATED_REACH: f64 = 0.5;
const MEASURED_REACH: f64 = 0.75;
/// A source must be this many blurs in radius for its limb to mean anything.
const RESOLVED: f64 = 16.0;

/// What is the same for every source of a call, in the reduced frame.
pub struct Job<'a> {
    pub lens: &'a Lens,
    rho: f64,
    given_rho: f64,
    profiles: &'a [Profile<'a>],
    tolerance: f64,
    quantities: Quantities<'a>,
    /// For each band, what multiplies the terms of order 2 and 4.
    weights: SmallVec<[[f64; 2]; 4]>,
    /// What multiplies the remainders after order 0, 2 and 4, in the worst band.
    remainders: [f64; 3],
    /// For a gradient: the linear law's coefficient, and [`Model::dropped_caustics`](crate::lens::Model).
    pub gamma: f64,
    pub dropped: Vec<C64>,
}

impl<'a> Job<'a> {
    #[inline(always)]
    pub fn new(
        lens: &'a Lens,
        given_rho: f64,
        profiles: &'a [Profile<'a>],
        tolerance: f64,
        quantities: Quantities<'a>,
    ) -> Result<Self, Error> {
        require((1e-8..=0.1).contains(&tolerance), Error::BadTolerance)?;
        let rho = given_rho * lens.model.frame.source_scale;
        let (area, mut weights, mut brightening) = (rho * rho, SmallVec::new(), 1.0_f64);
        for profile in profiles {
            let factors = profile.factors(6).0;
            weights.push([factors[1] * area, factors[2] * area * area]);
            brightening = brightening.larger(factors[1].larger(factors[2]).larger(factors[3]));
        }
        let remainders = [area, area * area, area * area * area].map(|power| power * brightening);
        Ok(Self {
            lens,
            rho,
            given_rho,
            profiles,
            tolerance,
            quantities,
            weights,
            remainders,
            gamma: 0.0,
            dropped: Vec::new(),
        })
    }
}

/// One pack of sources after its solve, with the cheapest order for each.
struct Plan<V> {
    centres: Cx<V>,
    bounds: Bounds<V>,
    /// The order, or 4 where none will do, and its relative error.
    order: V,
    error: V,
    /// The part of that error which is rounding.
    noise: V,
    /// Bits of the sources that are within range, whose series is accurate provided that no caustic
    /// is near, and whose roots show that none is.
    valid: u32,
    accurate: u32,
    clear: u32,
}

impl<V: Lanes> Plan<V> {
    #[inline(always)]
    fn highest_order(&self) -> usize {
        2 * (usize::from(self.order.above(1.0).any()) + usize::from(self.order.above(3.0).any()))
    }

    /// Gives the hexadecapole a second chance, under a sharper bound on its remainder.
    #[inline(always)]
    fn sharpen(&mut self, job: &Job, remainder: V, unsolved: u32) {
        let error = remainder * job.remainders[2] * self.bounds.point.recip() + self.noise;
        self.error = V::select(self.error.below(job.tolerance), self.error, error);
        self.accurate = self.error.below(job.tolerance).bits() & !unsolved;
    }
}

/// The working memory of one thread.
pub struct Engine<'a, V> {
    zero: V,
    job: &'a Job<'a>,
    solver: Solver<'a, V>,
    terms: Terms<V>,
    /// Made when a source first needs it.
    exact: Option<Box<Exact<'a, V>>>,
    pub flagged: Flagged,
}

struct Exact<'a, V> {
    limb: Limb<'a, V>,
    view: View,
    core: Vec<[f64; 3]>,
    values: Vec<f64>,
}

impl<'a, V: Lanes> Engine<'a, V> {
    #[inline(always)]
    pub fn new(zero: V, job: &'a Job<'a>, layout: Layout) -> Self {
        let (solver, terms) = (Solver::new(zero, &job.lens.model, layout), Terms(SmallVec::new()));
        Self { zero, job, solver, terms, exact: None, flagged: None }
    }

    /// Finishes the packs of a run for which the series will do, and sets the others aside.
    #[inline(never)]
    pub fn skim<'b>(&mut self, mut run: Batch<'b>, hard: &mut VecDeque<Batch<'b>>) {
        self.solver.forget();
        kernel!(self.zero, {
            while let Some(mut pack) = run.take(LANES) {
                let plan = self.plan(&pack);
                if self.left_over(&plan, &pack) == 0 {
                    self.write_series(&plan, plan.highest_order(), &mut pack);
                } else {
                    hard.push_back(pack);
                }
            }
        });
    }

    /// Finishes any pack, whatever came before it.
    #[inline(never)]
    pub fn finish(&mut self, mut pack: Batch) {
        self.solver.forget();
        kernel!(self.zero, {
            let mut plan = self.plan(&pack);
            let mut remainders = [self.zero; 2];
            if self.left_over(&plan, &pack) != 0 {
                remainders = sharp_remainders(&self.solver, &plan.centres, self.job.quantities);
                plan.sharpen(self.job, remainders[0], self.solver.unsolved);
                self.exact.iter_mut().for_each(|exact| exact.limb.forget());
            }
            let left_over = self.left_over(&plan, &pack);
            self.write_series(&plan, if left_over == 0 { plan.highest_order() } else { 4 }, &mut pack);
            for lane in 0..pack.x.len() {
                if left_over >> lane & 1 == 1 {
                    self.settle(&plan, [remainders[0].lane(lane), remainders[1].lane(lane)], lane, &mut pack);
                }
            }
        });
    }

    #[inline(always)]
    fn plan(&mut self, pack: &Batch) -> Plan<V> {
        let (zero, job, model) = (self.zero, self.job, self.solver.model);
        let (centres, valid) = load_sources(zero, model, pack.x, pack.y);
        self.solver.solve_next(&centres);
        let bounds = Bounds::new(&self.solver, centres, job.quantities);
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
        let radius = blur + job.rho;
        let clear = (bounds.nearness * radius * radius).below(ESTIMATED_REACH * ESTIMATED_REACH).bits();
        let accurate = error.below(job.tolerance).bits() & !self.solver.unsolved;
        Plan { centres, bounds, order, error, noise, valid, accurate, clear }
    }

    /// The bits of the sources that the series alone does not finish.
    #[inline(always)]
    fn left_over(&self, plan: &Plan<V>, pack: &Batch) -> u32 {
        let finished = if self.job.dropped.is_empty() { plan.valid & plan.accurate & plan.clear } else { 0 };
        !finished & ((1 << pack.x.len()) - 1)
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

    /// Finishes a source whose series is written, but not yet known to be good.
    #[inline(never)]
    fn settle(&mut self, plan: &Plan<V>, remainders: [f64; 2], lane: usize, pack: &mut Batch) {
        let (job, centre) = (self.job, plan.centres.lane(lane));
        let mut flag = if plan.valid >> lane & 1 == 1 {
            self.resolve(plan, remainders, lane, pack).err()
        } else {
            Some(Flag::BadPoint)
        };
        // The derivative in a dropped mass knows nothing of the caustic that the mass would grow.
        let reach = job.rho / Quantities::gradient_tolerance(job.tolerance).sqrt() * 2.0;
        if job.dropped.iter().any(|&caustic| !((caustic - centre).abs() > reach)) {
            flag = flag.max(Some(Flag::Inexact));
        }
        let (a, more) = (row(pack.a, lane, pack.x.len()), row(pack.more, lane, pack.x.len()));
        if !a.iter().chain(more.iter()).all(|value| value.is_finite()) {
            flag = flag.max(Some(Flag::Singular));
        }
        let Some(flag) = flag else { return };
        if flag > Flag::Inexact {
            a.iter_mut().chain(more).chain(pack.error.get_mut(lane)).for_each(|value| *value = f64::NAN);
        }
        row(pack.outcome, lane, pack.x.len()).fill(-(flag as i32));
        self.flagged = self.flagged.max(Some(flag));
    }

    fn resolve(
        &mut self,
        plan: &Plan<V>,
        remainders: [f64; 2],
        lane: usize,
        pack: &mut Batch,
    ) -> Result<(), Flag> {
        let (job, zero, centre) = (self.job, self.zero, plan.centres.lane(lane));
        let (model, count) = (&job.lens.model, pack.x.len());
        let [accurate, clear, unsolved] =
            [plan.accurate, plan.clear, self.solver.unsolved].map(|bits| bits >> lane & 1 == 1);
        let blur = model.blur(centre);
        let Exact { limb, view, core, values } = &mut **self.exact.get_or_insert_with(|| {
            let limb = Limb::new(zero, model, job.quantities);
            let values = vec![0.0; job.profiles.len() * job.quantities.width()];
            Box::new(Exact { limb, view: View::default(), core: Vec::new(), values })
        });

        let mut reach = ESTIMATED_REACH / plan.bounds.nearness.lane(lane).sqrt();
        if !clear {
            // A caustic well inside a uniform disc needs no care at all.
            let uniform = job.profiles.iter().all(Profile::is_uniform)
                && !matches!(job.quantities, Quantities::Gradient(_));
            let (inner, outer) =
                (if uniform { 0.75 * job.rho } else { 0.0 }, 1.01 * (job.rho + blur) / MEASURED_REACH);
            view.look(model, job.lens.caustics().ok_or(Flag::Unsolved)?, centre, inner, outer);
            reach = reach.max(MEASURED_REACH * view.nearest);
        }
        if accurate && (clear || job.rho + blur <= reach) {
            return Ok(());
        }
        if job.rho < RESOLVED * blur {
            return Err(if unsolved { job.lens.failure(centre) } else { Flag::Inexact });
        }

        core.clear();
        core.extend(self.terms.0.iter().map(|terms| terms.each_ref().map(|term| term.lane(lane))));
        let core = Core { terms: core, remainders, reach: if unsolved { 0.0 } else { reach - blur } };
        let source = Source { centre, rho: job.rho, view: (!clear).then_some(view), core };
        limb.start_from(&self.solver, lane);
        let (error, mut met) =
            limb.integrate(&source, job.profiles, job.tolerance, values).ok_or(Flag::Unsolved)?;

        let (a, more) = (row(pack.a, lane, count), row(pack.more, lane, count));
        let mut faintest = f64::INFINITY;
        for (band, values) in values.chunks(job.quantities.width()).enumerate() {
            a[band] = values[0] * model.frame.gain;
            faintest = faintest.min(values[0].abs());
            if let Quantities::Centroid = job.quantities {
                let centroid = job.centroid(centre, values[0], Cx::new(values[1], values[2]));
                more[2 * band..][..2].copy_from_slice(&[centroid.re, centroid.im]);
            }
        }
        if let Quantities::Gradient(_) = job.quantities {
            let (slope, also_met) =
                limb.darkening_slope(&source, job.gamma, job.tolerance, values).ok_or(Flag::Unsolved)?;
            met &= also_met;
            more[GAMMA_SLOT] = slope * model.frame.gain;
            for (i, value) in values.iter().enumerate().skip(1) {
                let (slot, scale) = job.derivative(i);
                more[slot] = value * scale;
            }
            job.complete_gradient(pack, lane);
        }
        row(pack.error, lane, count).fill(error / faintest);
        row(pack.outcome, lane, count).fill(EXACT);
        if met { Ok(()) } else { Err(Flag::Inexact) }
    }
}

/// Where the caller's gradient has the derivative in gamma.
const GAMMA_SLOT: usize = 3;

impl Job<'_> {
    /// The orders of the value's terms and of its variations'. A gradient needs fewer digits than
    /// the value, but at least the quadrupole, since a point source has no rho or gamma.
    #[inline(always)]
    fn orders(&self, order: usize, nearness: f64) -> (usize, usize) {
        let Quantities::Gradient(_) = self.quantities else { return (order, 0) };
        let (square, allowed) =
            (nearness * self.rho * self.rho, 0.4 * Quantities::gradient_tolerance(self.tolerance));
        let enough = if square < allowed {
            0
        } else if square * square < allowed {
            2
        } else {
            4
        };
        (order.max(2), order.min(enough))
    }

    #[inline(always)]
    fn centroid<T: Real>(&self, centre: Cx<T>, a: T, moment: Cx<T>) -> Cx<T> {
        self.lens.model.frame.image_out(moment.scale_add(a.recip(), centre))
    }

    /// Where quantity `i` goes in the caller's gradient, and what converts it.
    #[inline(always)]
    fn derivative(&self, i: usize) -> (usize, f64) {
        let frame = &self.lens.model.frame;
        match i {
            ..RADIAL => (i - 1, frame.gain * frame.source_scale),
            RADIAL => (i - 1, if self.given_rho > 1e-150 { frame.gain / self.given_rho } else { 0.0 }),
            _ => (i, frame.gain),
        }
    }

    /// The derivatives in gamma of the linear law's weights.
    #[inline(always)]
    fn darkening_slopes(&self) -> [f64; 2] {
        [-self.rho.powi(2) / 5.0, -self.rho.powi(4) * 11.0 / 35.0]
    }

    #[inline(always)]
    fn complete_gradient(&self, pack: &mut Batch, lane: usize) {
        let (source, size) = (Cx::new(pack.x[lane], pack.y[lane]), self.lens.gradient_size());
        self.lens.model.complete_gradient(
            pack.a[lane],
            source,
            self.given_rho,
            &mut pack.more[lane * size..][..size],
        );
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

/// One source's share of an output for `count` sources; empty if the output is.
fn row<T>(output: &mut [T], lane: usize, count: usize) -> &mut [T] {
    let stride = output.len() / count;
    &mut output[lane * stride..][..stride]
}
