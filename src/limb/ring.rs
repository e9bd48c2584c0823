//! The integral round one circle, which gives the row of the uniform disc inside it.

use std::f64::consts::{PI, TAU};

use super::Disc;
use super::harmonics::{self, Sample};
use super::mesh::{End, Estimate, Mesh, Panel};
use super::one_pass::OnePass;
use super::tuning::*;
use crate::gauss::{Row, Rule, TAIL, tail_size};
use crate::geometry::View;
use crate::images::{Solver, WarmStarts};
use crate::lens::ReducedLens;
use crate::quantity::{Errors, Integrand, Nodes, Rounding, flux_integrand, flux_slope};
use crate::simd::{C64, Cx, LANES, Lanes, kernel};

#[derive(Clone, Copy)]
pub enum Goal {
    /// A tolerance, and the share of it that this ring may use.
    Relative(f64, f64),
    /// The errors, for a disc whose magnification is about `flux`.
    Absolute { errors: Errors, flux: f64 },
}

pub struct Ring<'a, V> {
    pub zero: V,
    pub solver: Solver<V>,
    /// Each pack of a ring is much like the same pack of the ring before.
    pub starts: WarmStarts<V>,
    packs: usize,
    pub quantity: &'a dyn Integrand<V>,
    /// Integrated in its place, while there is one.
    pub one_pass: Option<OnePass>,
    /// Whether a gradient's row is to have its potential.
    pub with_potential: bool,
    /// The packs of solves that this source has cost.
    pub spent: usize,
    centre: C64,
    radius: f64,
    blur: f64,
    /// The least distance between the circle and a radius at which it would touch a caustic.
    gap: f64,
    /// See [`View::grazing`].
    grazing: f64,
    /// The constants taken off the integrands of A and of the vector.
    offsets: [Option<C64>; 2],
    /// One for each number of the row.
    sums: Vec<V>,
    samples: Vec<Sample<V>>,
    breaks: Vec<f64>,
    /// The width and the angle of each near pass of a caustic.
    passes: Vec<(f64, f64)>,
    mesh: Mesh,
}

impl<'a, V: Lanes> Ring<'a, V> {
    pub fn new(zero: V, solver: Solver<V>, quantity: &'a dyn Integrand<V>) -> Self {
        Self {
            zero,
            solver,
            starts: WarmStarts::new(),
            packs: 0,
            quantity,
            one_pass: None,
            with_potential: false,
            spent: 0,
            centre: Cx::ZERO,
            radius: 0.0,
            blur: 0.0,
            gap: 0.0,
            grazing: 0.0,
            offsets: [None; 2],
            sums: Vec::with_capacity(quantity.width()),
            samples: Vec::with_capacity(MAX_TRAPEZOID),
            breaks: Vec::new(),
            passes: Vec::new(),
            mesh: Mesh::default(),
        }
    }

    /// Writes the row, and returns its errors; or `None` if a solve failed or cost too much, or if the
    /// circle does not suit one pass.
    pub fn integrate(&mut self, disc: &Disc, radius: f64, goal: Goal, row: &mut [f64]) -> Option<Errors> {
        (self.centre, self.radius, self.offsets, self.packs) = (disc.centre, radius, [None; 2], 0);
        (self.blur, self.gap, self.grazing) = (disc.lens.blur(disc.centre), f64::INFINITY, 0.0);
        self.sums.resize(row.len(), self.zero);
        self.breaks.clear();
        if let Some(view) = disc.view {
            self.find_breaks(disc.lens, view);
            if self.one_pass.is_some() && self.narrowest() < NARROWEST_FEATURE {
                return None;
            }
        }
        if self.breaks.is_empty() {
            let errors = self.trapezoid(goal, row)?;
            if errors.excess(self.allowed(goal, row)) <= 1.0 {
                return Some(errors + self.rounding_error(row));
            }
            self.breaks.push(FIRST_ANGLE);
        }
        Some(self.panels(goal, row)? + self.rounding_error(row))
    }

    fn integrand(&self) -> &dyn Integrand<V> {
        self.one_pass.as_ref().map_or(self.quantity, |one_pass| one_pass)
    }

    pub fn is_spent(&self) -> bool {
        self.spent >= BUDGET
    }

    /// What rounding the source's position does, which no refinement can undo.
    fn rounding_error(&self, row: &[f64]) -> Errors {
        let blur = self.blur + f64::EPSILON * self.radius;
        // A limb that has just entered a fold is far brighter than its disc.
        let flux = (ROUNDING_SLOPE * row[0].abs()).max(self.grazing) * blur / self.radius;
        let rounding = Rounding { blur, flux, radius: self.radius, gap: self.gap };
        Errors { flux, vector: self.integrand().rounding_error(row, &rounding) }
    }

    /// The errors that the row of a disc may have.
    pub fn allowance(&self, row: &[f64], radius: f64, tolerance: f64) -> Errors {
        Errors {
            flux: tolerance * row[0].abs(),
            vector: self.integrand().allowance(&self.solver.lens, row, radius, tolerance),
        }
    }

    /// What the quadrature itself may leave.
    fn allowed(&self, goal: Goal, row: &[f64]) -> Errors {
        let rounding_error = self.rounding_error(row);
        let whole = match goal {
            Goal::Relative(tolerance, share) => self.allowance(row, self.radius, tolerance) * share,
            Goal::Absolute { errors, .. } => errors,
        };
        (whole + rounding_error * -1.0).max(rounding_error * ROUNDING_SHARE)
    }

    /// Breaks the circle where it crosses a caustic, and where it passes one closely.
    fn find_breaks(&mut self, lens: &ReducedLens, view: &View) {
        let radius = self.radius;
        self.breaks.extend(view.crossings(lens, radius));
        self.gap = view.touches(0.0).map(|touch| (touch - radius).abs()).fold(f64::INFINITY, f64::min);
        self.grazing = view.grazing(radius);
        self.passes.clear();
        self.passes.extend(view.passes(radius).map(|(width, offset)| (width, offset.arg())));
        self.passes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &(width, angle) in &self.passes {
            let apart = |other: &f64| PI - ((angle - other).abs() - PI).abs();
            if self.breaks.iter().all(|other| apart(other) > SHARED_BREAK * width) {
                self.breaks.push(angle);
            }
        }
        self.breaks.sort_unstable_by(f64::total_cmp);
    }

    /// The least angle between two breaks, or of a near pass.
    fn narrowest(&self) -> f64 {
        let next = self.breaks.iter().cycle().skip(1);
        let pieces = self.breaks.iter().zip(next).map(|(from, to)| TAU - (from - to).rem_euclid(TAU));
        pieces.chain(self.passes.first().map(|pass| pass.0)).fold(TAU, f64::min)
    }

    /// Solves one pack of nodes and adds them to `sums`. Returns the integrands of A and of the vector.
    #[inline(always)]
    fn sample(&mut self, direction: Cx<V>, weight: V) -> Option<[Cx<V>; 2]> {
        self.solve(self.radius, direction)?;
        let Self { centre, radius, with_potential, .. } = *self;
        let nodes = Nodes { solver: &self.solver, centre, radius, direction, weight, with_potential };
        let flux = flux_integrand(&nodes, &mut self.offsets[0]);
        self.sums[0] = flux.re.fma(weight, self.sums[0]);
        if self.sums.len() == 1 {
            return Some([flux, flux]);
        }
        let integrand = self.one_pass.as_ref().map_or(self.quantity, |one_pass| one_pass);
        Some([flux, integrand.add_nodes(&nodes, &mut self.offsets[1], &mut self.sums)])
    }

    /// The integrand of A and the potential, at one pack of nodes inside the last ring.
    #[inline(always)]
    pub fn probe(&mut self, radius: f64, direction: Cx<V>) -> Option<(Cx<V>, V)> {
        self.solve(radius, direction)?;
        let (centre, weight) = (self.centre, self.zero);
        let nodes = Nodes { solver: &self.solver, centre, radius, direction, weight, with_potential: true };
        Some((flux_integrand(&nodes, &mut self.offsets[0]), nodes.potential()))
    }

    #[inline(always)]
    fn solve(&mut self, radius: f64, direction: Cx<V>) -> Option<()> {
        let sources = direction * radius + direction.lift(self.centre);
        self.solver.solve_with(&sources, &mut self.starts, self.packs);
        self.packs += 1;
        // Solves in 32 digits are dear, and for many masses they would run to minutes.
        let sweeps = std::mem::take(&mut self.solver.precise_sweeps);
        self.spent += 1 + (sweeps * self.solver.roots().len()).div_ceil(PRECISE_ROOTS_A_PACK);
        (self.solver.unsolved == 0 && self.spent < 2 * BUDGET).then_some(())
    }

    /// Doubles the nodes until they suffice. With no caustic near, the error falls geometrically
    /// (method eq. 6.2).
    #[inline(never)]
    fn trapezoid(&mut self, goal: Goal, row: &mut [f64]) -> Option<Errors> {
        kernel!(self.zero, {
            let zero = self.zero;
            let spokes = zero.load([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) * (TAU / LANES as f64);
            self.sums.fill(zero);
            self.samples.clear();
            let mut packs = 1;
            loop {
                for k in (usize::from(packs > 1)..packs).step_by(2) {
                    let direction = Cx::cis(spokes + (FIRST_ANGLE + TAU * k as f64 / (LANES * packs) as f64));
                    let [flux, vector] = self.sample(direction, zero.lift(1.0))?;
                    let slope = flux_slope(&self.solver, self.radius, direction) - flux;
                    self.samples.push(Sample { direction, flux, slope, vector });
                }
                if packs > 1 {
                    self.collect(1.0 / (LANES * packs) as f64, row);
                    let errors = harmonics::errors(&self.samples) * self.radius.recip();
                    if packs == MAX_TRAPEZOID || errors.excess(self.allowed(goal, row)) <= 1.0 {
                        return Some(errors);
                    }
                }
                packs *= 2;
            }
        })
    }

    /// Reads `sums`. `scale` makes each a mean round the circle.
    #[inline(always)]
    fn collect(&self, scale: f64, row: &mut [f64]) {
        for i in 0..row.len() {
            row[i] = self.sums[i].sum() * scale / self.radius;
        }
        self.integrand().complete_row(self.radius, row);
    }

    fn panels(&mut self, goal: Goal, row: &mut [f64]) -> Option<Errors> {
        self.mesh.start(true);
        let (breaks, count) = (&self.breaks, self.breaks.len());
        let end = |k: usize| if k + 1 < count { breaks[k + 1] } else { breaks[0] + TAU };
        let width = |k: usize| end(k % count) - breaks[k % count];
        let sliver = self.integrand().negligible_angle();
        for k in (0..count).rev().filter(|&k| width(k) > 0.0) {
            let finest = [count - 1, 1].map(|step| {
                let mut gap = 0.0;
                for n in 1..=count {
                    gap += width(k + n * step);
                    if gap > sliver {
                        break;
                    }
                }
                WIDEST_PANEL.min(NEIGHBOUR_RATIO * gap)
            });
            Panel::whole(breaks[k], end(k), [true, true])
                .graded(finest, &mut |panel| self.mesh.pending.push(panel));
        }
        let narrow = NARROW_PANEL
            * match goal {
                _ if row.len() > 1 => 0.0,
                Goal::Relative(tolerance, share) => tolerance * share,
                Goal::Absolute { errors, flux } => errors.flux / flux,
            };
        loop {
            while let Some(panel) = self.mesh.pending.pop() {
                let estimate = self.panel(&panel, if panel.width() < narrow { 1 } else { 2 }, row)?;
                self.mesh.record(panel, estimate, row);
            }
            let (errors, _) = self.mesh.total(row);
            let allowed = self.allowed(goal, row);
            if errors.excess(allowed) <= 1.0 || self.is_spent() || !self.mesh.split(allowed) {
                return Some(errors);
            }
        }
    }

    #[inline(never)]
    fn panel(&mut self, panel: &Panel, packs: usize, row: &mut [f64]) -> Option<Estimate> {
        let rule = Rule::of(packs * LANES);
        kernel!(self.zero, {
            let zero = self.zero;
            let channels = row.len().min(2);
            self.sums.fill(zero);
            let mut tail = [[Cx::new(zero, zero); TAIL]; 2];
            let mut ends = [Cx::new(zero, zero); 2];
            let mut checks = ends;
            for pack in 0..packs {
                let (angle, stretch) = panel.map(interleaved(zero, &rule.nodes, (pack, packs)));
                let direction = Cx::cis(V::select(angle.above(PI), angle + -TAU, angle));
                let integrands =
                    self.sample(direction, interleaved(zero, &rule.weights, (pack, packs)) * stretch)?;
                let slope = (flux_slope(&self.solver, self.radius, direction) - integrands[0]).times_i();
                for (sum, check) in checks.iter_mut().zip(&rule.checks) {
                    *sum = integrands[0].scale_add(interleaved(zero, &check.values, (pack, packs)), *sum);
                    *sum = slope.scale_add(interleaved(zero, &check.slopes, (pack, packs)) * stretch, *sum);
                }
                for side in 0..2 {
                    ends[side] = integrands[0]
                        .scale_add(interleaved(zero, &rule.ends[side], (pack, packs)), ends[side]);
                }
                for j in 0..TAIL {
                    let row = interleaved(zero, &rule.tail[j], (pack, packs)) * stretch;
                    for channel in 0..channels {
                        tail[channel][j] = integrands[channel].scale_add(row, tail[channel][j]);
                    }
                }
            }
            let mut tails = [0.0; 2];
            for channel in 0..channels {
                let mut sizes = [0.0; TAIL];
                for j in 0..TAIL {
                    sizes[j] = tail[channel][j].sum().abs();
                }
                tails[channel] = tail_size(sizes);
            }
            let doubt = (checks[0].sum().norm() + checks[1].sum().norm()).sqrt() * panel.width();
            tails[0] = TAIL_SAFETY * tails[0] + SLOPE_SAFETY * doubt;
            self.collect(1.0 / TAU, row);
            let own = Errors { flux: tails[0], vector: tails[1] } * (1.0 / (TAU * self.radius));
            let mut estimate = Estimate { own, ..Estimate::default() };
            // Of A alone, since a gradient's integrand is infinite at a crossing.
            for side in 0..2 {
                let unseen = panel.unseen(rule, side) / (TAU * self.radius);
                estimate.ends[side] = End { flux: ends[side].sum(), vector: Cx::ZERO, unseen };
            }
            Some(estimate)
        })
    }
}

/// The packs of a panel interleave, so that each starts from its neighbours' roots.
#[inline(always)]
fn interleaved<V: Lanes>(zero: V, row: &Row, (pack, packs): (usize, usize)) -> V {
    zero.load(if packs == 1 {
        std::array::from_fn(|i| row[i])
    } else {
        std::array::from_fn(|i| row[2 * i + pack])
    })
}
