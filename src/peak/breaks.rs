//! The angles between which the light on a ray is smooth: the tangents, whose rays miss the source's centre by just its
//! radius, and the turns of that miss within the source, where it may nearly do so.

use std::f64::consts::TAU;

use super::ray::{Ray, System};
use super::tuning::*;
use crate::limb::{NEGLIGIBLE_ANGLE, NEIGHBOUR_RATIO, Panel};
use crate::simd::{Cx, LANES, Lanes, Mask};

/// The ray at one angle.
#[derive(Clone, Copy, Default)]
struct Sample {
    angle: f64,
    miss: f64,
    slope: f64,
    closeness: f64,
}

/// A break, and whether the rays just past it cross the source.
#[derive(Clone, Copy)]
struct Break {
    angle: f64,
    is_lit: bool,
}

/// The angles between two samples.
#[derive(Clone, Copy)]
struct Range {
    ends: [Sample; 2],
    /// Whether its ends show all its tangents, and how many divisions have made it.
    is_simple: bool,
    depth: usize,
}

/// A tangent that lies between two samples, and has still to be placed.
#[derive(Clone, Copy)]
struct Bracket {
    ends: [Sample; 2],
    miss: f64,
    number: usize,
}

#[derive(Default)]
pub struct Breaks {
    /// In rising order.
    found: Vec<Break>,
    brackets: Vec<Bracket>,
    /// Those still to look at, the next one last.
    ranges: Vec<Range>,
}

#[inline(always)]
fn samples<V: Lanes>(angles: V, ray: &Ray<V>, samples: &mut [Sample]) {
    for i in 0..LANES {
        let (miss, slope, closeness) = (ray.miss.lane(i), ray.slope.lane(i), ray.closeness.lane(i));
        samples[i] = Sample { angle: angles.lane(i), miss, slope, closeness };
    }
}

impl Breaks {
    /// Lists a panel for each piece that has light. `None` if the tangents cannot be told apart.
    #[inline(always)]
    pub fn panels<V: Lanes>(&mut self, zero: V, system: &System, panels: &mut Vec<Panel>) -> Option<()> {
        let steps = zero.load([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        // The first rays crowd towards the planet.
        let (turn, per_step) = (Panel::whole(0.0, TAU, [true; 2]), 0.5 / LANES as f64);
        let angles = [turn.map(steps * per_step).0, turn.map(steps * per_step + 0.5).0];
        let (rays, mut first) = (system.cast(angles)?, [Sample::default(); 2 * LANES + 1]);
        samples(angles[0], &rays[0], &mut first);
        samples(angles[1], &rays[1], &mut first[LANES..]);
        first[2 * LANES] = Sample { angle: TAU, ..first[0] };

        self.found.clear();
        self.brackets.clear();
        self.ranges.clear();
        self.list_ranges(zero, system, &first[LANES..], 0);
        self.list_ranges(zero, system, &first[..=LANES], 0);
        while let Some(Range { ends: [low, high], is_simple, depth }) = self.ranges.pop() {
            if is_simple {
                self.add_breaks(system, low, high);
            } else if depth < MAX_STEPS {
                let angles = steps * ((high.angle - low.angle) / LANES as f64) + low.angle;
                let mut parts = [high; LANES + 1];
                samples(angles, &system.cast([angles])?[0], &mut parts);
                parts[0] = low;
                self.list_ranges(zero, system, &parts, depth + 1);
            } else {
                return None;
            }
        }
        self.place_tangents(zero, system)?;

        // The planet's pole lies at the angle 0, and this far from the real axis.
        let depth = system.clearance / system.s.sqrt();
        let round_pole = self.found.first().zip(self.found.last());
        let width = round_pole.map_or(TAU, |(after, before)| after.angle + TAU - before.angle);
        if first[0].miss.abs() < system.rho && width > POLE_RATIO_WITHIN * depth {
            self.found.insert(0, Break { angle: 0.0, is_lit: true });
        }
        let count = self.found.len();
        let end = |k: usize| if k + 1 < count { self.found[k + 1].angle } else { self.found[0].angle + TAU };
        // A panel must resolve the planet's pole, and a tangent that lies just past its end.
        let finest = |angle: f64, next: usize| {
            let to_pole = Cx::new(angle.min((angle - TAU).abs()), depth).abs();
            let width = (end(next % count) - self.found[next % count].angle).max(NEGLIGIBLE_ANGLE[0]);
            (NEIGHBOUR_RATIO * width).min(POLE_RATIO * to_pole)
        };
        for (k, start) in self.found.iter().enumerate().filter(|(_, start)| start.is_lit) {
            let finest = [finest(start.angle, k + count - 1), finest(end(k), k + 1)];
            Panel::whole(start.angle, end(k), [true; 2]).graded(finest, &mut |panel| panels.push(panel));
        }
        (!panels.is_empty()).then_some(())
    }

    /// Lists those of the ranges between some samples that have a break, or may have a tangent.
    #[inline(always)]
    fn list_ranges<V: Lanes>(&mut self, zero: V, system: &System, samples: &[Sample], depth: usize) {
        let samples: &[Sample; LANES + 1] = samples.try_into().expect("one more than a pack");
        let [low, high] = [Column::of(zero, |i| samples[i]), Column::of(zero, |i| samples[i + 1])];
        let (points, width) = (control_points(&low, &high), high.angle - low.angle);
        let error = system.fourth_derivative(low.closeness.larger(high.closeness))
            * (width * width)
            * (width * width)
            * HERMITE_ERROR;
        // A cubic stays within the range of its control points, and is monotonic if they are.
        let (mut least, mut most, mut rises, mut falls) =
            (points[0], points[0], zero.mask(0xff), zero.mask(0xff));
        for k in 1..4 {
            (least, most) = (least.smaller(points[k]), most.larger(points[k]));
            (rises, falls) = (
                rises & error.less(points[k] - points[k - 1]),
                falls & error.less(points[k - 1] - points[k]),
            );
        }
        let (least, most) = (least - error, most + error);
        let spans = least.below(system.rho) & most.above(system.rho)
            | least.below(-system.rho) & most.above(-system.rho);
        let turns = (low.slope.below(0.0).bits() ^ high.slope.below(0.0).bits())
            & low.miss.abs().below(system.rho).bits();
        let (mut listed, unclear) = (spans.bits() | turns, (spans & !(rises | falls)).bits());
        while listed != 0 {
            let i = listed.ilog2() as usize;
            self.ranges.push(Range {
                ends: [samples[i], samples[i + 1]],
                is_simple: unclear >> i & 1 == 0,
                depth,
            });
            listed ^= 1 << i;
        }
    }

    /// For a simple range, which has a turn or tangents but never both.
    #[inline(always)]
    fn add_breaks(&mut self, system: &System, low: Sample, high: Sample) {
        if (low.slope < 0.0) != (high.slope < 0.0) {
            let share = low.slope / (low.slope - high.slope);
            return self
                .found
                .push(Break { angle: low.angle + share * (high.angle - low.angle), is_lit: true });
        }
        let entry = -system.rho.copysign(low.slope);
        for (miss, is_lit) in [(entry, true), (-entry, false)] {
            if (low.miss < miss) != (high.miss < miss) {
                self.brackets.push(Bracket { ends: [low, high], miss, number: self.found.len() });
                self.found.push(Break { angle: low.angle, is_lit });
            }
        }
    }

    /// Newton's iteration on Hermite's cubic, and then on the rays themselves.
    #[inline(always)]
    fn place_tangents<V: Lanes>(&mut self, zero: V, system: &System) -> Option<()> {
        for brackets in self.brackets.chunks(LANES) {
            let bracket = |i: usize| &brackets[i.min(brackets.len() - 1)];
            let [low, high] =
                [Column::of(zero, |i| bracket(i).ends[0]), Column::of(zero, |i| bracket(i).ends[1])];
            let (miss, [a, b, c, d]) =
                (zero.load(std::array::from_fn(|i| bracket(i).miss)), control_points(&low, &high));
            let (linear, square, cube) = ((b - a) * 3.0, (a + c - b - b) * 3.0, (b - c) * 3.0 + d - a);
            let mut t = (miss - a) * (d - a).recip();
            for _ in 0..2 {
                let slope = (cube * 3.0).fma(t, square + square).fma(t, linear);
                t = t - cube.fma(t, square).fma(t, linear).fma(t, a - miss) * slope.recip();
            }
            let (mut angles, mut steps) = ((high.angle - low.angle).fma(t, low.angle), 0);
            // The second derivative is under the fourth.
            let bend = system.fourth_derivative(low.closeness.larger(high.closeness)) * 0.5;
            loop {
                angles = angles.larger(low.angle).smaller(high.angle);
                let [ray] = system.cast([angles])?;
                let step = (miss - ray.miss) * ray.slope.recip();
                (angles, steps) = (angles + step, steps + 1);
                if (bend * step * step).below(NEWTON_SHARE * system.accuracy * system.rho).all() {
                    break;
                } else if steps == MAX_STEPS {
                    return None;
                }
            }
            for (i, bracket) in brackets.iter().enumerate() {
                self.found[bracket.number].angle = angles.lane(i);
            }
        }
        Some(())
    }
}

/// A sample in each lane.
struct Column<V> {
    angle: V,
    miss: V,
    slope: V,
    closeness: V,
}

impl<V: Lanes> Column<V> {
    #[inline(always)]
    fn of(zero: V, sample: impl Fn(usize) -> Sample) -> Self {
        let mut parts = [[0.0; LANES]; 4];
        for i in 0..LANES {
            let Sample { angle, miss, slope, closeness } = sample(i);
            (parts[0][i], parts[1][i], parts[2][i], parts[3][i]) = (angle, miss, slope, closeness);
        }
        Self {
            angle: zero.load(parts[0]),
            miss: zero.load(parts[1]),
            slope: zero.load(parts[2]),
            closeness: zero.load(parts[3]),
        }
    }
}

/// Hermite's cubic for the miss, in Bernstein's form.
#[inline(always)]
fn control_points<V: Lanes>(low: &Column<V>, high: &Column<V>) -> [V; 4] {
    let third = (high.angle - low.angle) * (1.0 / 3.0);
    [low.miss, low.slope.fma(third, low.miss), high.slope.fma(-third, high.miss), high.miss]
}
