//! A darkened source as a sum of uniform discs, which all its bands share.
//!
//! With `I(mu)` scaled to a mean of 1, and `r = rho sqrt(1 - mu^2)`,
//! `A = A(rho) + integral of (A(r) - A(rho)) (1 - mu^2) dI` (method eq. 7.7).
//! The integrand is smooth between the
//! radii at which the circle touches a fold or meets a cusp.

use std::array::from_fn;

use super::circle::{Circle, Limb};
use super::mesh::{End, Estimate, Integral, Mesh, Panel, Standing, Totals};
use super::tuning::*;
use super::{Disc, Interior};
use crate::gauss::{MAX_NODES, Row, Rule, legendre, tail_size};
use crate::quantity::{Errors, vector};
use crate::simd::Lanes;
use crate::source::{Bands, Slope, Step};

/// A step of a table narrower than this in mu is a jump, over which a difference would lose its digits.
const JUMP: f64 = 1e-7;
/// Under this share of a panel, three nodes integrate its polynomials over a step to rounding. Derived.
const NARROW_STEP: f64 = 3e-4;
/// A knot of a table gets a break if it has this share of all the corners. Set for speed.
const SHARP_CORNER: f64 = 0.05;

#[derive(Default)]
pub struct Annuli {
    mesh: Mesh,
    breaks: Vec<f64>,
}

/// The integral of one source.
struct Discs<'a, V> {
    limb: &'a mut Limb<V>,
    source: &'a Interior<'a, V>,
    rule: &'static Rule,
    /// What the discs of one piece may leave.
    disc_goal: Errors,
    /// The slope of each band's intensity at the nodes of one panel.
    slopes: Vec<Row>,
    /// The integrand's row at each of those nodes, but for the slope.
    discs: Vec<f64>,
}

impl Annuli {
    /// Writes the row of each band, from those of the uniform source and of smaller discs. `None` if a solve failed.
    pub fn integrate<V: Lanes>(
        &mut self,
        limb: &mut Limb<V>,
        source: &Interior<V>,
        rows: &mut [f64],
    ) -> Option<Errors> {
        let &Interior { disc, bands, uniform, goal, .. } = source;
        let accuracy = goal.flux / uniform[0].abs();
        self.start_mesh(disc, accuracy, bands);
        let (rule, disc_goal) = (Rule::of(DISC_RULE.0), goal * (DISC_SHARE / self.mesh.pending.len() as f64));
        let mut discs = Discs { limb, source, rule, disc_goal, slopes: Vec::new(), discs: Vec::new() };
        let (_, Totals { own, inherited }) = self.mesh.refine(&mut discs, rows)?;
        rows.iter_mut().zip(uniform.iter().cycle()).for_each(|(value, uniform)| *value += uniform);
        Some(own + inherited + Errors { flux: table_rounding(disc, bands) * uniform[0], extra: 0.0 })
    }

    fn start_mesh(&mut self, source: &Disc, accuracy: f64, bands: Bands) {
        let touches = source.view.iter().flat_map(|view| view.touches(source.rho));
        let inside = touches.map(|radius| radius / source.rho).filter(|&r| r < 1.0);
        self.breaks.clear();
        self.breaks.extend(inside.map(|r| ((1.0 - r) * (1.0 + r)).sqrt()));
        // A thin bright annulus needs discs of its own, unless rounding would swamp their differences. A jump does not,
        // and would lose its digits at a panel's end.
        for profile in bands.profiles.iter().filter(|_| table_rounding(source, bands) < accuracy) {
            let (sharp, jump) = (SHARP_CORNER * profile.corners(), JUMP.recip());
            self.breaks.extend(
                profile
                    .each_corner()
                    .filter(|corner| (sharp..jump).contains(&corner.1))
                    .map(|corner| corner.0),
            );
        }
        self.breaks.sort_unstable_by(f64::total_cmp);
        self.mesh.start(false);
        self.breaks.dedup_by(|next, kept| *next - *kept < MERGED_KINKS * accuracy);
        let at_limb = self.breaks.first().is_some_and(|&first| first < MERGED_KINKS * accuracy);
        let (mut from, mut is_kink) = (0.0, at_limb || bands.is_steep_at_limb);
        for &to in &self.breaks[usize::from(at_limb)..] {
            self.mesh.pending.push(Panel::whole(from, to, [is_kink, true]));
            (from, is_kink) = (to, true);
        }
        if from < 1.0 {
            self.mesh.pending.push(Panel::whole(from, 1.0, [is_kink, false]));
        }
        self.mesh.pending.reverse();
    }
}

impl<V: Lanes> Integral for Discs<'_, V> {
    fn panel(&mut self, panel: &Panel, rows: &mut [f64]) -> Option<Estimate> {
        self.find_slopes(panel);
        let inherited = self.find_discs(panel)?;
        Some(Estimate {
            own: self.sum_discs(rows),
            inherited,
            ends: [0, 1].map(|side| self.end(panel, side)),
        })
    }

    fn standing(&mut self, _: &[f64], Totals { own, inherited }: Totals) -> Standing {
        let goal = self.source.goal;
        let allowed = (goal + inherited * -1.0).max(goal * (1.0 - DISC_SHARE)).max(inherited);
        Standing { errors: own, allowed, may_split: !self.limb.is_spent() }
    }
}

impl<V: Lanes> Discs<'_, V> {
    fn find_slopes(&mut self, panel: &Panel) {
        let (rule, profiles) = (self.rule, self.source.bands.profiles);
        self.slopes.clear();
        self.slopes.extend(profiles.iter().map(|profile| match profile.slope() {
            Slope::Smooth(slope) => {
                from_fn(|i| if i < rule.len { slope.at(panel.map(rule.nodes[i]).0, f64::ln) } else { 0.0 })
            }
            Slope::Steps(steps) => projected_slope(rule, panel, steps),
        }));
    }

    /// Returns what the errors of the discs add up to.
    fn find_discs(&mut self, panel: &Panel) -> Option<Errors> {
        let &Interior { disc: source, quantity, uniform, .. } = self.source;
        let (rule, goal) = (self.rule, self.disc_goal * panel.length);
        self.discs.resize(rule.len * uniform.len(), 0.0);
        let mut inherited = Errors::default();
        for i in 0..rule.len {
            let (mu, stretch) = panel.map(rule.nodes[i]);
            let area = ((1.0 - mu) * (1.0 + mu)).max(0.0);
            let weight = rule.weights[i] * stretch * area * self.steepest(i);
            let disc = &mut self.discs[i * uniform.len()..][..uniform.len()];
            let (radius, goal) = (source.rho * area.sqrt(), goal * (1.0 / (weight * rule.len as f64)));
            let errors = if radius > source.lens.blur(source.centre) {
                self.limb.integrate(Circle::new(source, radius, &|_| goal, quantity), disc)?
            } else {
                // Too small to resolve, and so to matter: its flux is at most the whole source's, shrunk.
                disc.copy_from_slice(uniform);
                Errors { flux: uniform[0] / area.sqrt().max(f64::EPSILON), extra: 0.0 }
            };
            inherited = inherited + errors * weight;
            disc.iter_mut()
                .zip(uniform)
                .for_each(|(value, uniform)| *value = (*value - uniform) * area * stretch);
        }
        Some(inherited)
    }

    /// The integrand at the lower or the upper end of the panel, but for the slope.
    fn end(&self, panel: &Panel, side: usize) -> End {
        let (source, rule) = (self.source.disc, self.rule);
        let end_gap = panel.end_gap(rule, side) * self.steepest(side * (rule.len - 1));
        let mut end = End { end_gap, ..End::default() };
        for (i, disc) in self.discs.chunks(self.discs.len() / rule.len).enumerate() {
            let weight = rule.ends[side][i] / panel.map(rule.nodes[i]).1;
            (end.flux.re, end.extra) = (
                end.flux.re + weight * disc[0],
                end.extra + vector(disc) * (weight * source.vector_weight()),
            );
        }
        end
    }

    /// The largest slope of any band's intensity at a node.
    fn steepest(&self, node: usize) -> f64 {
        self.slopes.iter().map(|slopes| slopes[node].abs()).fold(0.0, f64::max)
    }

    /// Writes each band's integral over the panel, and returns the largest errors.
    fn sum_discs(&self, rows: &mut [f64]) -> Errors {
        let (source, rule, profiles) = (self.source.disc, self.rule, self.source.bands.profiles);
        let width = rows.len() / profiles.len();
        let mut errors = Errors::default();
        for ((band, slopes), profile) in rows.chunks_mut(width).zip(&self.slopes).zip(profiles) {
            let smooth = matches!(profile.slope(), Slope::Smooth(_));
            let mean_slope: f64 = (0..rule.len).map(|i| rule.weights[i] * slopes[i].abs()).sum();
            // The integral of one number of the row, times the polynomial that has these weights.
            let integral = |entry: usize, weight: &dyn Fn(usize) -> f64| -> f64 {
                (0..rule.len).map(|i| weight(i) * self.discs[i * width + entry]).sum()
            };
            for entry in 0..width {
                band[entry] = integral(entry, &|i| rule.weights[i] * slopes[i]);
            }
            let scale = |i: usize| if smooth { DISC_RULE.1 * slopes[i] } else { TAIL_SAFETY[1] * mean_slope };
            let coefficient = |entry: usize, j: usize| integral(entry, &|i| rule.tail[j][i] * scale(i));
            let flux = tail_size(from_fn(|j| coefficient(0, j).abs()));
            let extra =
                tail_size(from_fn(|j| source.extra_error(width - 1, |i| coefficient(i + 1, j).powi(2))));
            errors = errors.max(Errors { flux, extra });
        }
        errors
    }
}

/// The relative error that rounding leaves in the flux of a table's thin annuli, whose discs nearly cancel.
fn table_rounding(source: &Disc, bands: Bands) -> f64 {
    if bands.corners > 0.0 { source.lens.blur(source.centre) / source.rho * bands.variation } else { 0.0 }
}

/// The values at the nodes that stand in for a table's slope: against any polynomial that the
/// nodes can hold, they give the exact integral. So no disc is spent on the table's own kinks.
fn projected_slope(rule: &Rule, panel: &Panel, steps: impl Iterator<Item = Step>) -> Row {
    // Entry k is (2k + 1) times an integral of P_k.
    let integrals = |t: f64| -> Row {
        let p = legendre(t);
        from_fn(|k| if k == 0 { t } else { 0.5 * (p[k + 1] - p[k - 1]) })
    };
    let (low, high) = (panel.map(0.0).0, panel.map(1.0).0);
    let mut coefficients = [0.0; MAX_NODES];
    for step in steps.filter(|step| step.to > low && step.from < high) {
        let (start, end) = (panel.unmap(step.from), panel.unmap(step.to));
        let terms: Row = if step.to - step.from < JUMP && step.from > low && step.to < high {
            let middle = 0.5 * (start + end);
            let (p, stretch) = (legendre(middle), panel.map(middle).1);
            from_fn(|k| (2 * k + 1) as f64 * p[k] / stretch)
        } else if end - start < NARROW_STEP {
            // Gauss's rule of three points has no difference to cancel.
            let (middle, half) = (0.5 * (start + end), 0.5 * (end - start));
            let [low, centre, high] =
                [-1.0, 0.0, 1.0].map(|side| legendre(middle + side * half * 0.6_f64.sqrt()));
            let scale = half / (9.0 * (step.to - step.from));
            from_fn(|k| (2 * k + 1) as f64 * (5.0 * (low[k] + high[k]) + 8.0 * centre[k]) * scale)
        } else {
            let (before, after) = (integrals(start), integrals(end));
            from_fn(|k| (after[k] - before[k]) / (step.to - step.from))
        };
        coefficients.iter_mut().zip(terms).for_each(|(sum, term)| *sum += step.rise * term);
    }
    rule.nodes.map(|t| legendre(t).iter().zip(&coefficients[..rule.len]).map(|(p, c)| p * c).sum())
}
