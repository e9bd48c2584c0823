//! One panel of lines: its integrals, and the estimates of their errors.

use std::f64::consts::PI;

use super::along::{Along, Chord, LineFrame};
use super::hub::Hub;
use super::line::Line;
use super::rules::{self, SIZES};
use super::tangents::Thresholds;
use super::tuning::*;
use crate::gauss::{CHECKS, Rule, pack_of, tail_of};
use crate::lens::MAX_MASSES;
use crate::limb::{End, Estimate, Interior, Panel, TAIL_SAFETY};
use crate::quantity::{Errors, Patches, Tolerance};
use crate::simd::{Cx, LANES, Lanes, Mask, kernel};

/// What is the same for every panel of a source.
pub struct Sweep<'a, V> {
    zero: V,
    pub source: &'a Interior<'a, V>,
    hub: &'a Hub,
    /// The relative error that the integral of mu may have.
    pub accuracy: f64,
    /// The magnification under which an image may be left out.
    faint: f64,
    /// The error of the derivatives for each unit of the images' area that is lost.
    pub per_lost_area: f64,
    /// The first rule to try along a chord.
    first_level: usize,
}

/// What one pack of lines gives besides the bands' rows, before the lines' weights.
struct LineSums<V> {
    area: V,
    /// The integral of mu, and its derivative in the angle.
    flux: V,
    slope: V,
    /// Of the sums along the chords, with the lines' weights.
    errors: Errors,
    /// Whether some lines have more chords than others, so that a tangent lies among them.
    has_tangent: bool,
}

impl<'a, V: Lanes> Sweep<'a, V> {
    /// `None` if a table is too sharp for the goal.
    pub fn new(zero: V, source: &'a Interior<'a, V>, hub: &'a Hub) -> Option<Self> {
        let relative = source.goal.flux / source.uniform[0];
        let accuracy = (relative / source.bands.variation).min(Tolerance::LOOSEST);
        let (mut faint, mut per_lost_area) = (FAINT * accuracy * source.uniform[0], 0.0);
        if source.quantity.has_derivatives() {
            // Across a faint image the derivatives nearly cancel, from parts as large as the root of its magnification.
            faint = faint.min((FAINT * source.goal.extra).powi(2));
            // Their integrand is 1/mu, which is large all over a sliver that a caustic cuts from the source.
            let depth = source.disc.view.map_or(1.0, |view| view.shallowest(hub.rho));
            per_lost_area = source.bands.variation * source.disc.vector_weight() / (hub.rho * depth.sqrt());
            faint = faint.min(FAINT * source.goal.extra / per_lost_area);
        }
        let usual =
            SIZES.iter().position(|&size| size as f64 >= -NODES_A_DIGIT * accuracy.log10()).unwrap_or(0);
        let first_level = usual.max(rules::for_corners(source.bands.corners, CHORD_SHARE * relative)?);
        Some(Self { zero, source, hub, accuracy, faint, per_lost_area, first_level })
    }

    pub fn thresholds(&self) -> Thresholds {
        let Interior { disc, uniform, goal, .. } = *self.source;
        let (mut sliver, has_derivatives) =
            (SLIVER * self.accuracy.sqrt(), self.source.quantity.has_derivatives());
        // A derivative's integrand jumps at a tangent. So a sliver costs its whole width, as does the gap between two
        // tangents that a quick search may lose.
        if has_derivatives {
            sliver = sliver.min(FAINT * goal.extra / disc.vector_weight() * disc.rho / uniform[0]);
        }
        Thresholds { faint: self.faint, sliver, is_thorough: has_derivatives, skips_empty: true }
    }

    /// Writes each band's row and then the area. `None` if the chords could not be found.
    #[inline(never)]
    pub fn panel(
        &self,
        panel: &Panel,
        chord_goal: Errors,
        along: &mut Along<V>,
        totals: &mut [f64],
    ) -> Option<Estimate> {
        // A binary's loops unroll.
        match self.hub.bodies.len() {
            2 => kernel!(self.zero, self.panel_for::<3>(2, panel, chord_goal, along, totals)),
            3 => kernel!(self.zero, self.panel_for::<4>(3, panel, chord_goal, along, totals)),
            count => kernel!(
                self.zero,
                self.panel_for::<{ MAX_MASSES + 1 }>(count, panel, chord_goal, along, totals)
            ),
        }
    }

    #[inline(always)]
    fn panel_for<const N: usize>(
        &self,
        count: usize,
        panel: &Panel,
        chord_goal: Errors,
        along: &mut Along<V>,
        totals: &mut [f64],
    ) -> Option<Estimate> {
        let (zero, width, per_area) =
            (self.zero, self.source.uniform.len(), 1.0 / (PI * self.hub.rho.powi(2)));
        let bands = self.source.bands;
        let derivatives = if self.source.quantity.has_derivatives() { width - 1 } else { 0 };
        let packs = if self.accuracy >= ONE_PACK && bands.corners == 0.0 && derivatives == 0 { 1 } else { 2 };
        let (rule, numbers) = (Rule::of(packs * LANES), totals.len() - 1);
        let (mut checks, mut inherited, mut has_tangent) = ([zero; CHECKS], Errors::default(), false);
        let mut ends = [End::default(); 2];
        totals.fill(0.0);
        along.integrands.clear();
        for pack in 0..packs {
            let (angle, stretch) = panel.map(pack_of(zero, &rule.nodes, pack));
            let weight = pack_of(zero, &rule.weights, pack) * stretch * per_area;
            let direction = Cx::cis(angle);
            let line =
                Line::<V, N>::new(self.hub, count, direction, (FAINT * self.accuracy).min(COARSEST_ENDS))?;
            along.rows.clear();
            along.rows.resize(numbers, zero);
            let sums = self.sum_chords(&line, direction, weight, chord_goal * (1.0 / packs as f64), along);
            (inherited, has_tangent) = (inherited + sums.errors, has_tangent || sums.has_tangent);
            totals[numbers] += (sums.area * weight).sum();
            for i in 0..numbers {
                totals[i] += (along.rows[i] * weight).sum();
            }
            for (sum, check) in checks.iter_mut().zip(&rule.checks) {
                *sum = sums.flux.fma(pack_of(zero, &check.values, pack), *sum);
                *sum = (sums.slope * stretch).fma(pack_of(zero, &check.slopes, pack), *sum);
            }
            for side in 0..2 {
                let to_end = pack_of(zero, &rule.ends[side], pack);
                ends[side].flux.re += (sums.flux * to_end).sum();
                // A derivative's integrand jumps at a tangent, and is continuous only within a piece.
                if derivatives > 0 && !panel.ends_its_piece(side) {
                    let vector = Cx::new(along.rows[1], along.rows[2]).scale(to_end).sum();
                    ends[side].extra =
                        ends[side].extra + vector * (self.source.disc.vector_weight() / bands.variation);
                }
                ends[side].end_gap = panel.end_gap(rule, side) * bands.variation * per_area;
            }
            for i in 0..if packs > 1 { numbers } else { 0 } {
                along.integrands.push(along.rows[i] * (stretch * per_area));
            }
        }
        // Eight lines are too few for the last coefficients to fall, even on an ellipse.
        let (mut of_flux, mut of_derivatives) = (0.0_f64, zero);
        for i in (0..along.integrands.len() / 2).step_by(if derivatives > 0 { 1 } else { width }) {
            let spectrum = rule.spectrum(&[along.integrands[i], along.integrands[numbers + i]]);
            match i % width {
                0 => of_flux = of_flux.max(tail_of(spectrum.abs())),
                k => {
                    of_derivatives = (spectrum * self.source.disc.error_weights[k - 1].powi(2))
                        .fma(spectrum, of_derivatives)
                }
            }
        }
        let mut check_size = 0.0;
        for check in checks {
            check_size += check.sum().abs() * panel.width() * per_area;
        }
        let flux = CHECK_SAFETY[usize::from(has_tangent)] * bands.variation * check_size
            + TAIL_SAFETY[usize::from(bands.corners > 0.0)] * of_flux;
        let own = Errors { flux, extra: if derivatives > 0 { tail_of(of_derivatives.sqrt()) } else { 0.0 } };
        inherited.flux += rules::corner_error(bands.corners, SIZES[self.first_level]) * totals[numbers];
        Some(Estimate { own, inherited, ends })
    }

    /// Adds each chord to the rows, by the shortest rule that meets the goal.
    #[inline(always)]
    fn sum_chords<const N: usize>(
        &self,
        line: &Line<V, N>,
        direction: Cx<V>,
        weight: V,
        goal: Errors,
        along: &mut Along<V>,
    ) -> LineSums<V> {
        let (zero, rho, &Interior { disc, bands, quantity, uniform, .. }) =
            (self.zero, self.hub.rho, self.source);
        let mut sums =
            LineSums { area: zero, flux: zero, slope: zero, errors: Errors::default(), has_tangent: false };
        let has_derivatives = quantity.has_derivatives();
        let frame = LineFrame { direction, hub: direction.lift(self.hub.position), rho };
        let frame = (uniform.len() > 1).then_some(&frame);
        for &[low, high] in &line.chords()[..=line.count] {
            let exists = high.below(f64::INFINITY);
            if !exists.any() {
                break;
            }
            sums.has_tangent |= !exists.all();
            let area = ((high + low).abs() * (high - low) * 0.5).only(exists);
            // A faint chord is left out of the area too, where it counts as an error.
            if !((area * weight).sum() > self.faint * goal.flux / self.source.goal.flux) {
                continue;
            }
            let (chord, mut level) = (Chord::new([low, high], exists), self.first_level);
            let (rule, hemisphere, errors) = loop {
                let rule = rules::rule(level);
                let (hemisphere, nodes) =
                    (along.place(line, chord, rule, rho, has_derivatives), rule.len() as f64);
                let mut check_size = (hemisphere.check * weight).sum() * bands.variation;
                // The weights of the other powers of mu are exact to half the degree only.
                if bands.curvature > 0.0 {
                    check_size += (along.power_tails(rule) * weight).sum() * bands.curvature;
                }
                let tail = if has_derivatives { (hemisphere.derivative_tail * weight).sum() } else { 0.0 };
                let errors = Errors {
                    flux: CHECK_SAFETY[0] * check_size / nodes,
                    extra: tail * bands.variation * disc.vector_weight(),
                };
                level += 1;
                if errors.ratio_to(goal) <= 1.0 || level == SIZES.len() {
                    break (rule, hemisphere, errors);
                }
            };
            (sums.area, sums.errors) = (sums.area + area, sums.errors + errors);
            (sums.flux, sums.slope) = (sums.flux + hemisphere.flux, sums.slope + hemisphere.slope);
            for (band, profile) in bands.profiles.iter().enumerate() {
                let light = along.light(profile, rule, frame);
                let (patches, rows) = along.patches_and_rows();
                let row = &mut rows[band * uniform.len()..][..uniform.len()];
                row[0] = row[0] + light;
                if frame.is_some() {
                    quantity
                        .add_patches(&Patches { lens: disc.lens, centre: disc.centre, rho, patches }, row);
                }
            }
        }
        sums
    }
}
