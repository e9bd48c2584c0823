//! The integral round one circle, which gives the row of the uniform disc inside it.

use std::f64::consts::{PI, TAU};

use super::Disc;
use super::breaks::Breaks;
use super::harmonics::{self, Sample};
use super::mesh::{End, Estimate, Integral, Mesh, Panel, Standing, Totals};
use super::tuning::*;
use crate::gauss::{Rule, pack_of, tail_of};
use crate::images::{Layout, Solver, WarmStarts};
use crate::lens::ReducedLens;
use crate::quantity::{Errors, Integrand, Nodes, Rounding, flux_integrand, flux_slope};
use crate::simd::{C64, Cx, LANES, Lanes, Mask, kernel};

/// The errors that a row may have: the part of a source's goal that one circle gets.
pub type Allowance<'a> = &'a dyn Fn(&[f64]) -> Errors;

/// One image of each of a pack of nodes.
#[derive(Clone, Copy)]
pub struct LimbImage<V> {
    pub z: Cx<V>,
    /// |mu_0|, which is zero where there is no image.
    pub brightness: V,
    /// The angle between neighbouring nodes.
    pub gap: V,
}

/// One integral, round the centre of `disc`.
pub struct Circle<'a, V> {
    disc: &'a Disc<'a>,
    radius: f64,
    allowance: Allowance<'a>,
    quantity: &'a dyn Integrand<V>,
    /// Receives the nodes' images.
    pub images: Option<&'a mut Vec<LimbImage<V>>>,
    /// See the methods of [`crate::geometry::View`] with these names.
    gap: f64,
    grazing: f64,
    /// The constants taken off the integrands of A and of the extras.
    offsets: [Option<C64>; 2],
    packs: usize,
}

impl<'a, V: Lanes> Circle<'a, V> {
    pub fn new(
        disc: &'a Disc,
        radius: f64,
        allowance: Allowance<'a>,
        quantity: &'a dyn Integrand<V>,
    ) -> Self {
        let (gap, grazing) =
            disc.view.map_or((f64::INFINITY, 0.0), |view| (view.gap(radius), view.grazing(radius)));
        Self { disc, radius, allowance, quantity, images: None, gap, grazing, offsets: [None; 2], packs: 0 }
    }

    /// What rounding the source's position does, which no refinement can undo.
    fn rounding_error(&self, row: &[f64]) -> Errors {
        let blur = self.disc.lens.blur(self.disc.centre) + f64::EPSILON * self.radius;
        // A limb that has just entered a fold is far brighter than its disc.
        let flux = (ROUNDING_SLOPE * row[0].abs()).max(self.grazing) * blur / self.radius;
        let rounding = Rounding { blur, flux, radius: self.radius, gap: self.gap };
        Errors { flux, extra: self.disc.vector_weight() * self.quantity.rounding_error(row, &rounding) }
    }

    /// What the quadrature itself may leave.
    fn allowed(&self, row: &[f64]) -> Errors {
        let rounding_error = self.rounding_error(row);
        ((self.allowance)(row) + rounding_error * -1.0).max(rounding_error * ROUNDING_SHARE)
    }
}

/// The working memory, and the budget of one source.
pub struct Limb<V> {
    zero: V,
    solver: Solver<V>,
    /// Each pack of a circle is much like the same pack of the circle before.
    starts: WarmStarts<V>,
    /// The packs of solves that this source has cost.
    spent: usize,
    /// One for each number of the row.
    sums: Vec<V>,
    /// The integrands of A and of the extras, for each pack of the trapezoid rule or of one panel.
    samples: Vec<Sample<V>>,
    extras: Vec<V>,
    breaks: Breaks,
    mesh: Mesh,
}

impl<V: Lanes> Limb<V> {
    pub fn new(zero: V, lens: &ReducedLens) -> Self {
        Self {
            zero,
            solver: Solver::new(zero, lens, Layout::Sources),
            starts: WarmStarts::new(),
            spent: 0,
            sums: Vec::new(),
            samples: Vec::new(),
            extras: Vec::new(),
            breaks: Breaks::default(),
            mesh: Mesh::default(),
        }
    }

    /// Makes what follows independent of all before it.
    pub fn forget(&mut self) {
        self.starts.clear();
    }

    /// Offers the roots of the next source's centre as a start for its limb, and renews the budget.
    pub fn start_from(&mut self, centres: &Solver<V>, lane: usize, lens_has_moved: bool) {
        if lens_has_moved {
            self.solver.take_lens(centres, lane);
        }
        self.solver.start_from(centres, lane);
        self.spent = 0;
    }

    pub fn is_spent(&self) -> bool {
        self.spent >= BUDGET
    }

    /// Leaves only so many packs before the work is given up.
    #[cfg(test)]
    pub fn leave(&mut self, packs: usize) {
        self.spent = 2 * BUDGET - packs;
    }

    /// Writes the row, and returns its errors; or `None` if a solve failed or cost too much.
    pub fn integrate(&mut self, mut circle: Circle<V>, row: &mut [f64]) -> Option<Errors> {
        self.sums.resize(row.len(), self.zero);
        self.breaks.find(circle.disc, circle.radius);
        if self.breaks.is_empty() {
            let errors = self.trapezoid(&mut circle, row)?;
            if errors.ratio_to(circle.allowed(row)) <= 1.0 {
                return Some(errors + circle.rounding_error(row));
            }
        }
        self.samples.clear();
        Some(self.panels(&mut circle, row)? + circle.rounding_error(row))
    }

    /// See [`harmonics::roughness`], for the last circle. `None` unless that was smooth enough for the trapezoid rule.
    pub fn roughness(&self) -> Option<f64> {
        (!self.samples.is_empty()).then(|| kernel!(self.zero, harmonics::roughness(&self.samples)))
    }

    /// Solves one pack of nodes, and adds them to `sums`.
    #[inline(always)]
    fn sample(&mut self, circle: &mut Circle<V>, direction: Cx<V>, weight: V) -> Option<Sample<V>> {
        let (centre, radius) = (circle.disc.centre, circle.radius);
        self.solver.solve_with(
            &(direction * radius + direction.lift(centre)),
            &mut self.starts,
            circle.packs,
        );
        circle.packs += 1;
        // Solves in 32 digits are dear, and for many masses they would run to minutes.
        let sweeps = std::mem::take(&mut self.solver.precise_sweeps);
        self.spent += 1 + (sweeps * self.solver.roots().len()).div_ceil(PRECISE_ROOTS_A_PACK);
        if self.solver.unsolved != 0 || self.spent >= 2 * BUDGET {
            return None;
        }
        if let Some(images) = &mut circle.images {
            for root in self.solver.roots() {
                if root.is_visible().any() {
                    images.push(LimbImage { z: root.z, brightness: root.mu0.abs(), gap: weight });
                }
            }
        }
        let flux = flux_integrand(&self.solver, centre, direction, &mut circle.offsets[0]);
        let slope = flux_slope(&self.solver, radius, direction) - flux;
        self.sums[0] = flux.re.fma(weight, self.sums[0]);
        if self.sums.len() > 1 {
            let (nodes, first) =
                (Nodes { solver: &self.solver, centre, direction, radius, flux: flux.re }, self.extras.len());
            circle.quantity.on_limb(&nodes, &mut circle.offsets[1], &mut self.extras);
            for i in 1..self.sums.len() {
                self.sums[i] = self.extras[first + i - 1].fma(weight, self.sums[i]);
            }
        }
        Some(Sample { direction, flux, slope })
    }

    /// Doubles the nodes until they suffice. With no caustic near, the error falls geometrically.
    #[inline(never)]
    fn trapezoid(&mut self, circle: &mut Circle<V>, row: &mut [f64]) -> Option<Errors> {
        kernel!(self.zero, {
            let zero = self.zero;
            let spokes = zero.load([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) * (TAU / LANES as f64);
            self.sums.fill(zero);
            self.samples.clear();
            self.extras.clear();
            let mut packs = 1;
            loop {
                let gap = TAU / (LANES * packs) as f64;
                for k in (usize::from(packs > 1)..packs).step_by(2) {
                    let direction = Cx::cis(spokes + (FIRST_ANGLE + gap * k as f64));
                    let sample = self.sample(circle, direction, zero.lift(1.0))?;
                    self.samples.push(sample);
                }
                if packs > 1 {
                    self.collect(circle, gap, row);
                    let errors =
                        harmonics::errors(&self.samples, &self.extras, circle.disc) * circle.radius.recip();
                    if packs == MAX_TRAPEZOID || errors.ratio_to(circle.allowed(row)) <= 1.0 {
                        for image in circle.images.iter_mut().flat_map(|images| images.iter_mut()) {
                            image.gap = zero.lift(gap);
                        }
                        return Some(errors);
                    }
                }
                packs *= 2;
            }
        })
    }

    /// Reads `sums`, whose weights are in units of this `angle`.
    #[inline(always)]
    fn collect(&self, circle: &Circle<V>, angle: f64, row: &mut [f64]) {
        for i in 0..row.len() {
            row[i] = self.sums[i].sum() * (angle / (TAU * circle.radius));
        }
    }

    fn panels(&mut self, circle: &mut Circle<V>, row: &mut [f64]) -> Option<Errors> {
        let mut mesh = std::mem::take(&mut self.mesh);
        mesh.start(true);
        let sliver = NEGLIGIBLE_ANGLE[usize::from(circle.quantity.has_derivatives())];
        self.breaks.panels(sliver, &mut mesh.pending);
        let refined = mesh.refine(&mut BrokenCircle { limb: self, circle }, row);
        self.mesh = mesh;
        Some(refined?.0.errors)
    }

    #[inline(never)]
    fn panel(&mut self, circle: &mut Circle<V>, panel: &Panel, row: &mut [f64]) -> Option<Estimate> {
        let rule = Rule::of(2 * LANES);
        kernel!(self.zero, {
            let zero = self.zero;
            self.sums.fill(zero);
            self.extras.clear();
            let [mut stretches, mut real, mut imaginary] = [[zero; 2]; 3];
            let [mut ends, mut checks] = [[Cx::new(zero, zero); 2]; 2];
            for pack in 0..2 {
                let (angle, stretch) = panel.map(pack_of(zero, &rule.nodes, pack));
                let direction = Cx::cis(V::select(angle.above(PI), angle + -TAU, angle));
                let weight = pack_of(zero, &rule.weights, pack) * stretch;
                let Sample { flux, slope, .. } = self.sample(circle, direction, weight)?;
                // The integrand is complex, so two checks give four numbers.
                for (sum, check) in checks.iter_mut().zip(&rule.checks) {
                    *sum = flux.scale_add(pack_of(zero, &check.values, pack), *sum);
                    *sum = slope.times_i().scale_add(pack_of(zero, &check.slopes, pack) * stretch, *sum);
                }
                for side in 0..2 {
                    ends[side] = flux.scale_add(pack_of(zero, &rule.ends[side], pack), ends[side]);
                }
                (stretches[pack], real[pack], imaginary[pack]) =
                    (stretch, flux.re * stretch, flux.im * stretch);
            }
            let of_flux = Cx::new(rule.spectrum(&real), rule.spectrum(&imaginary)).abs();
            let (mut of_extras, count) = (zero, row.len() - 1);
            for i in 0..count {
                let spectrum =
                    rule.spectrum(&[self.extras[i] * stretches[0], self.extras[count + i] * stretches[1]]);
                of_extras = (spectrum * circle.disc.error_weights[i].powi(2)).fma(spectrum, of_extras);
            }
            let tails = [tail_of(of_flux), if count > 0 { tail_of(of_extras.sqrt()) } else { 0.0 }];
            self.collect(circle, 1.0, row);
            let slope_check = (checks[0].sum().norm() + checks[1].sum().norm()).sqrt() * panel.width();
            let own =
                Errors { flux: TAIL_SAFETY[0] * tails[0] + SLOPE_SAFETY * slope_check, extra: tails[1] };
            let per_length = 1.0 / (TAU * circle.radius);
            let mut estimate = Estimate { own: own * per_length, ..Estimate::default() };
            // Of A alone, since a gradient's integrand is infinite at a crossing.
            for side in 0..2 {
                let end_gap = panel.end_gap(rule, side) * per_length;
                estimate.ends[side] = End { flux: ends[side].sum(), extra: Cx::ZERO, end_gap };
            }
            Some(estimate)
        })
    }
}

/// The integral round a circle that has breaks.
struct BrokenCircle<'a, 'c, V> {
    limb: &'a mut Limb<V>,
    circle: &'a mut Circle<'c, V>,
}

impl<V: Lanes> Integral for BrokenCircle<'_, '_, V> {
    fn panel(&mut self, panel: &Panel, row: &mut [f64]) -> Option<Estimate> {
        self.limb.panel(self.circle, panel, row)
    }

    fn standing(&mut self, row: &[f64], totals: Totals) -> Standing {
        Standing { errors: totals.own, allowed: self.circle.allowed(row), may_split: !self.limb.is_spent() }
    }
}
