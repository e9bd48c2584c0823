//! The angles between which the light on a ray is smooth: the tangents, whose rays miss the source's centre by just its
//! radius, and the turns of that miss within the source, where it may nearly do so.

use std::array::from_fn;
use std::f64::consts::TAU;

use super::System;
use super::ray::Precision;
use super::tuning::*;
use crate::limb::{NEGLIGIBLE_ANGLE, NEIGHBOUR_RATIO, Panel};
use crate::simd::{LANES, Lanes, Mask};

/// The ray at one angle, or one in each lane.
#[derive(Clone, Copy)]
struct Sample<T = f64> {
    angle: T,
    miss: T,
    slope: T,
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

impl Breaks {
    /// Lists a panel for each piece that has light, the last first. `None` if the tangents cannot be told apart.
    #[inline(always)]
    pub fn panels<V: Lanes>(
        &mut self,
        zero: V,
        system: &System,
        precision: Precision,
        panels: &mut Vec<Panel>,
    ) -> Option<()> {
        let steps = zero.load([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        let angles = [zero.load(system.first_angles[0]), zero.load(system.first_angles[1])];
        let rays = system.cast(angles, precision)?;
        let first = Sample { angle: angles[0], miss: rays[0].miss, slope: rays[0].slope };
        let second = Sample { angle: angles[1], miss: rays[1].miss, slope: rays[1].slope };

        self.found.clear();
        self.brackets.clear();
        self.ranges.clear();
        self.list_ranges(system, precision, second, Sample { angle: TAU, ..first.lane(0) }, 0);
        self.list_ranges(system, precision, first, second.lane(0), 0);
        while let Some(Range { ends: [low, high], is_simple, depth }) = self.ranges.pop() {
            if is_simple {
                self.add_breaks(system, low, high);
            } else if depth < MAX_STEPS {
                let angles = steps * ((high.angle - low.angle) / LANES as f64) + low.angle;
                let [mut ray] = system.cast([angles], precision)?;
                // It must agree to the last bit with the range before.
                ray.miss.set_lane(0, low.miss);
                ray.slope.set_lane(0, low.slope);
                let parts = Sample { angle: angles, miss: ray.miss, slope: ray.slope };
                self.list_ranges(system, precision, parts, high, depth + 1);
            } else {
                return None;
            }
        }
        self.place_tangents(zero, system, precision)?;

        if self.found.is_empty() {
            self.found.push(Break { angle: 0.0, is_lit: first.miss.lane(0).abs() < system.rho });
        }
        for planet in &system.planets {
            let k = self.found.partition_point(|other| other.angle <= planet.angle);
            let before = (k + self.found.len() - 1) % self.found.len();
            if self.found[before].is_lit && self.width(before) > POLE_RATIO * planet.depth() {
                self.found.insert(k, Break { angle: planet.angle, is_lit: true });
            }
        }
        // A panel must resolve each planet's pole, and a tangent that lies just past its end.
        let count = self.found.len();
        let finest = |angle: f64, next: usize| {
            let poles =
                system.planets.iter().map(|planet| POLE_RATIO * POLE_RATIO * planet.distance_to_pole(angle));
            poles.fold(NEIGHBOUR_RATIO * self.width(next % count).max(NEGLIGIBLE_ANGLE[0]), f64::min)
        };
        for (k, start) in self.found.iter().enumerate().rev().filter(|(_, start)| start.is_lit) {
            let end = start.angle + self.width(k);
            let finest = [finest(start.angle, k + count - 1), finest(end, k + 1)];
            Panel::whole(start.angle, end, [true; 2]).graded(finest, &mut |panel| panels.push(panel));
        }
        (!panels.is_empty()).then_some(())
    }

    /// That of the piece which starts at a break.
    fn width(&self, k: usize) -> f64 {
        self.found.get(k + 1).map_or(self.found[0].angle + TAU, |next| next.angle) - self.found[k].angle
    }

    /// Lists those of the ranges between some samples and one `last` that have a break, or may have a tangent.
    #[inline(always)]
    fn list_ranges<V: Lanes>(
        &mut self,
        system: &System,
        precision: Precision,
        low: Sample<V>,
        last: Sample,
        depth: usize,
    ) {
        let (zero, high) = (low.angle, low.each_next(last));
        let (points, width) = (control_points(&low, &high), high.angle - low.angle);
        // The samples' own error counts, so that no piece is lost where the limb grazes a caustic.
        let error = system.fourth_derivative(low.angle, high.angle)
            * (width * width)
            * (width * width)
            * HERMITE_ERROR
            + precision.miss;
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
                ends: [low.lane(i), high.lane(i)],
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
    fn place_tangents<V: Lanes>(&mut self, zero: V, system: &System, precision: Precision) -> Option<()> {
        for brackets in self.brackets.chunks(LANES) {
            let bracket = |i: usize| &brackets[i.min(brackets.len() - 1)];
            let [low, high] =
                [Sample::gather(zero, |i| bracket(i).ends[0]), Sample::gather(zero, |i| bracket(i).ends[1])];
            let (miss, [a, b, c, d]) = (zero.load(from_fn(|i| bracket(i).miss)), control_points(&low, &high));
            let (linear, square, cube) = ((b - a) * 3.0, (a + c - b - b) * 3.0, (b - c) * 3.0 + d - a);
            let mut t = (miss - a) * (d - a).recip();
            for _ in 0..2 {
                let slope = (cube * 3.0).fma(t, square + square).fma(t, linear);
                t = t - cube.fma(t, square).fma(t, linear).fma(t, a - miss) * slope.recip();
            }
            let (mut angles, mut steps) = ((high.angle - low.angle).fma(t, low.angle), 0);
            // The second derivative is under the fourth.
            let bend = system.fourth_derivative(low.angle, high.angle) * 0.5;
            loop {
                angles = angles.larger(low.angle).smaller(high.angle);
                let [ray] = system.cast([angles], precision)?;
                let step = (miss - ray.miss) * ray.slope.recip();
                (angles, steps) = (angles + step, steps + 1);
                if (bend * step * step).below(precision.miss).all() {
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

impl<V: Lanes> Sample<V> {
    #[inline(always)]
    fn gather(zero: V, sample: impl Fn(usize) -> Sample) -> Self {
        Self {
            angle: zero.load(from_fn(|i| sample(i).angle)),
            miss: zero.load(from_fn(|i| sample(i).miss)),
            slope: zero.load(from_fn(|i| sample(i).slope)),
        }
    }

    #[inline(always)]
    fn lane(&self, i: usize) -> Sample {
        Sample { angle: self.angle.lane(i), miss: self.miss.lane(i), slope: self.slope.lane(i) }
    }

    #[inline(always)]
    fn each_next(&self, last: Sample) -> Self {
        Self {
            angle: self.angle.shifted(last.angle),
            miss: self.miss.shifted(last.miss),
            slope: self.slope.shifted(last.slope),
        }
    }
}

/// Hermite's cubic for the miss, in Bernstein's form.
#[inline(always)]
fn control_points<V: Lanes>(low: &Sample<V>, high: &Sample<V>) -> [V; 4] {
    let third = (high.angle - low.angle) * (1.0 / 3.0);
    [low.miss, low.slope.fma(third, low.miss), high.slope.fma(-third, high.miss), high.miss]
}
