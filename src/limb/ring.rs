//! The integral round one circle, which gives the quantities of the uniform disc inside it.

use std::f64::consts::{PI, TAU};

use super::gauss::{MAX_NODES, Row, Rule, TAIL, tail_size};
use super::integrand::{Errors, Nodes, Quantities, finish};
use super::mesh::{Estimate, Mesh, Panel};
use super::{Source, vector};
use crate::geometry::View;
use crate::images::{Solver, Starts};
use crate::simd::{C64, Cx, LANES, Lanes, kernel};

/// The widest panel worth trying: as an angle, and in widths of the next piece.
const WIDE: f64 = 3.2;
const NEIGHBOUR: f64 = 2000.0;
/// The most packs that the trapezoid rule gets, before panels take over.
const MAX_TRAPEZOID: usize = 16;
/// Error estimates, in units of the last coefficients that the nodes resolve. The trapezoid's is for
/// each pack: the more nodes, the better a kink midway between two hides from the highest harmonics.
const TRAPEZOID_SAFETY: f64 = 0.33;
const GAUSS_SAFETY: f64 = 0.7;
/// Keeps nodes off the axes of symmetric lenses.
pub const FIRST_ANGLE: f64 = 0.1 - PI;
/// After this many packs of solves, under a second's worth for a binary, nothing more is refined.
/// After twice as many, even the work in hand is given up.
pub const BUDGET: usize = 200_000;
const PACKS: usize = MAX_NODES / LANES;

#[derive(Clone, Copy)]
pub enum Goal {
    /// A tolerance, and the share of it that this ring may use.
    Relative(f64, f64),
    Absolute(Errors),
}

pub struct Ring<'a, V> {
    pub zero: V,
    pub solver: Solver<'a, V>,
    /// Each pack of a ring is much like the same pack of the ring before.
    pub starts: Starts<V>,
    packs: usize,
    pub quantities: Quantities<'a>,
    /// The packs of solves that this source has cost.
    pub spent: usize,
    centre: C64,
    radius: f64,
    /// The least distance between the circle and a radius at which it would touch a caustic.
    gap: f64,
    /// See [`View::grazing`].
    grazing: f64,
    offsets: Option<[C64; 2]>,
    /// One for each quantity, and perhaps one more for the potential.
    sums: Vec<V>,
    breaks: Vec<f64>,
    /// The width and the angle of each near pass of a caustic.
    passes: Vec<(f64, f64)>,
    mesh: Mesh,
}

impl<'a, V: Lanes> Ring<'a, V> {
    pub fn new(zero: V, solver: Solver<'a, V>, quantities: Quantities<'a>) -> Self {
        Self {
            zero,
            solver,
            starts: Starts::new(),
            packs: 0,
            quantities,
            spent: 0,
            centre: Cx::ZERO,
            radius: 0.0,
            gap: 0.0,
            grazing: 0.0,
            offsets: None,
            sums: Vec::with_capacity(quantities.width() + 1),
            breaks: Vec::new(),
            passes: Vec::new(),
            mesh: Mesh::default(),
        }
    }

    /// Writes the quantities, and returns their errors; or `None` if a solve failed or cost too much.
    /// If `values` has room for one more, that is the mean of the potential over the radius.
    pub fn integrate(
        &mut self,
        source: &Source,
        radius: f64,
        goal: Goal,
        values: &mut [f64],
    ) -> Option<Errors> {
        (self.centre, self.radius, self.offsets, self.packs) = (source.centre, radius, None, 0);
        (self.gap, self.grazing) = (f64::INFINITY, 0.0);
        self.sums.resize(values.len(), self.zero);
        self.breaks.clear();
        if let Some(view) = source.view {
            self.find_breaks(view);
        }
        if self.breaks.is_empty() {
            let errors = self.trapezoid(goal, values)?;
            if errors.excess(self.allowed(goal, values)) <= 1.0 {
                return Some(errors + self.noise(values));
            }
            self.breaks.push(FIRST_ANGLE);
        }
        Some(self.panels(goal, values)? + self.noise(values))
    }

    pub fn is_spent(&self) -> bool {
        self.spent >= BUDGET
    }

    /// What rounding the source's position does, which no refinement can undo.
    fn noise(&self, values: &[f64]) -> Errors {
        let blur = self.solver.model.blur(self.centre) + f64::EPSILON * self.radius;
        // A limb that has just entered a fold is far brighter than its disc.
        let flux = (0.5 * values[0].abs()).max(self.grazing) * blur / self.radius;
        let vector = match self.quantities {
            // The lever is that of the farthest image.
            Quantities::Centroid => flux * 0.25 * blur / f64::EPSILON,
            // A gradient feels the root of a crossing's error, which grows as the limb comes to touch a fold.
            _ => {
                flux / self.radius
                    + 0.1 * vector(values).abs() * (blur / self.gap.min(self.radius)).min(1.0).sqrt()
            }
        };
        Errors { flux, vector }
    }

    /// What the quadrature itself may leave.
    fn allowed(&self, goal: Goal, values: &[f64]) -> Errors {
        let noise = self.noise(values);
        let whole = match goal {
            Goal::Relative(tolerance, share) => {
                self.quantities.allowed(self.solver.model, values, self.radius, tolerance) * share
            }
            Goal::Absolute(errors) => errors,
        };
        (whole + noise * -1.0).max(noise * 0.5)
    }

    /// Breaks the circle where it crosses a caustic, and where it passes one closely.
    fn find_breaks(&mut self, view: &View) {
        let radius = self.radius;
        self.breaks.extend(view.crossings(self.solver.model, radius));
        self.gap = view.touches().map(|touch| (touch - radius).abs()).fold(f64::INFINITY, f64::min);
        self.grazing = view.grazing(radius);
        self.passes.clear();
        self.passes.extend(view.passes(radius).map(|(width, offset)| (width, offset.arg())));
        self.passes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &(width, angle) in &self.passes {
            let apart = |other: &f64| PI - ((angle - other).abs() - PI).abs();
            if self.breaks.iter().all(|other| apart(other) > 1.5 * width) {
                self.breaks.push(angle);
            }
        }
        self.breaks.sort_unstable_by(f64::total_cmp);
    }

    /// Solves one pack of nodes and adds them to `sums`.
    #[inline(always)]
    fn sample(&mut self, direction: Cx<V>, weight: V) -> Option<[Cx<V>; 2]> {
        self.solve(self.radius, direction)?;
        let nodes = Nodes::new(&self.solver, self.centre, direction, weight);
        if let Some(sum) = self.sums.get_mut(self.quantities.width()) {
            *sum = nodes.potential(self.radius).fma(weight, *sum);
        }
        Some(nodes.add(self.quantities, &mut self.offsets, &mut self.sums))
    }

    /// The integrand of A and the potential, at one pack of nodes inside the last ring.
    #[inline(always)]
    pub fn probe(&mut self, radius: f64, direction: Cx<V>) -> Option<(Cx<V>, V)> {
        self.solve(radius, direction)?;
        let nodes = Nodes::new(&self.solver, self.centre, direction, self.zero);
        let [flux, _] = nodes.add(Quantities::Flux, &mut self.offsets, &mut [self.zero]);
        Some((flux, nodes.potential(radius)))
    }

    #[inline(always)]
    fn solve(&mut self, radius: f64, direction: Cx<V>) -> Option<()> {
        let sources = direction * radius + direction.lift(self.centre);
        self.solver.solve_with(&sources, &mut self.starts, self.packs);
        self.packs += 1;
        // Solves in 32 digits are dear, and for many masses they would run to minutes.
        let sweeps = std::mem::take(&mut self.solver.precise_sweeps);
        self.spent += 1 + (sweeps * self.solver.roots().len()).div_ceil(4);
        (self.solver.unsolved == 0 && self.spent < 2 * BUDGET).then_some(())
    }

    /// Doubles the nodes until they suffice. With no caustic near, the error falls geometrically.
    #[inline(never)]
    fn trapezoid(&mut self, goal: Goal, values: &mut [f64]) -> Option<Errors> {
        kernel!(self.zero, {
            let zero = self.zero;
            let spokes = zero.load([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) * (TAU / LANES as f64);
            let channels = values.len().min(2);
            self.sums.fill(zero);
            // The three harmonics nearest the highest, from the old nodes less the new ones.
            let mut old = [[Cx::new(zero, zero); 3]; 2];
            let mut packs = 1;
            loop {
                let mut new = [[Cx::new(zero, zero); 3]; 2];
                for k in (usize::from(packs > 1)..packs).step_by(2) {
                    let direction = Cx::cis(spokes + (FIRST_ANGLE + TAU * k as f64 / (LANES * packs) as f64));
                    let integrands = self.sample(direction, zero.lift(1.0))?;
                    for channel in 0..channels {
                        let mut term = integrands[channel];
                        for harmonic in 0..3 {
                            new[channel][harmonic] = new[channel][harmonic] + term;
                            term = term * direction;
                        }
                    }
                }
                let mut tails = [0.0_f64; 2];
                for channel in 0..channels {
                    for harmonic in 0..3 {
                        let (before, added) = (old[channel][harmonic], new[channel][harmonic]);
                        if packs > 1 {
                            tails[channel] += (before - added).sum().norm();
                        }
                        old[channel][harmonic] = before + added;
                    }
                }
                if packs > 1 {
                    let scale = 1.0 / (LANES * packs) as f64;
                    let errors =
                        self.collect(tails.map(f64::sqrt), TRAPEZOID_SAFETY * packs as f64, scale, values);
                    if packs == MAX_TRAPEZOID || errors.excess(self.allowed(goal, values)) <= 1.0 {
                        return Some(errors);
                    }
                }
                packs *= 2;
            }
        })
    }

    /// Reads `sums`, and turns the tails into errors. `scale` makes each a mean round the circle.
    #[inline(always)]
    fn collect(&self, tails: [f64; 2], safety: f64, scale: f64, values: &mut [f64]) -> Errors {
        for i in 0..values.len() {
            values[i] = self.sums[i].sum() * scale;
        }
        finish(self.quantities, self.radius, values);
        Errors { flux: tails[0], vector: tails[1] } * (safety * scale / self.radius)
    }

    fn panels(&mut self, goal: Goal, values: &mut [f64]) -> Option<Errors> {
        self.mesh.clear();
        let (breaks, count) = (&self.breaks, self.breaks.len());
        let end = |k: usize| if k + 1 < count { breaks[k + 1] } else { breaks[0] + TAU };
        let width = |k: usize| end(k % count) - breaks[k % count];
        // Missing a piece costs A its width to the power 3/2, and a gradient the power 1/2.
        let sliver = if let Quantities::Gradient(_) = self.quantities { 1e-11 } else { 1e-7 };
        for k in (0..count).rev().filter(|&k| width(k) > 0.0) {
            // A kink just past a piece's end would pass for the end's own, unless the nodes part them.
            let finest = [count - 1, 1].map(|step| {
                let mut gap = 0.0;
                for n in 1..=count {
                    gap += width(k + n * step);
                    if gap > sliver {
                        break;
                    }
                }
                WIDE.min(NEIGHBOUR * gap)
            });
            Panel::whole(breaks[k], end(k), [true, true])
                .graded(finest, &mut |panel| self.mesh.pending.push(panel));
        }
        loop {
            while let Some(panel) = self.mesh.pending.pop() {
                let own = self.panel(&panel, values)?;
                self.mesh.record(panel, Estimate { own, ..Estimate::default() }, values);
            }
            let (errors, _) = self.mesh.total(values);
            let allowed = self.allowed(goal, values);
            if errors.excess(allowed) <= 1.0 || self.is_spent() || !self.mesh.split(allowed) {
                return Some(errors);
            }
        }
    }

    #[inline(never)]
    fn panel(&mut self, panel: &Panel, values: &mut [f64]) -> Option<Errors> {
        let rule = Rule::of(MAX_NODES);
        kernel!(self.zero, {
            let zero = self.zero;
            let channels = values.len().min(2);
            self.sums.fill(zero);
            let mut tail = [[Cx::new(zero, zero); TAIL]; 2];
            for pack in 0..PACKS {
                let (angle, stretch) = panel.map(interleaved(zero, &rule.nodes, pack));
                let direction = Cx::cis(V::select(angle.above(PI), angle + -TAU, angle));
                let integrands = self.sample(direction, interleaved(zero, &rule.weights, pack) * stretch)?;
                for j in 0..TAIL {
                    let row = interleaved(zero, &rule.tail[j], pack) * stretch;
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
            Some(self.collect(tails, GAUSS_SAFETY, 1.0 / TAU, values))
        })
    }
}

/// The packs of a panel interleave, so that each starts from its neighbours' roots.
#[inline(always)]
fn interleaved<V: Lanes>(zero: V, row: &Row, pack: usize) -> V {
    zero.load(std::array::from_fn(|i| row[PACKS * i + pack]))
}
