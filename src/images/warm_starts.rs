//! Starting a solve from the roots of an earlier one, which saves most of its sweeps.

use super::Solver;
use super::tuning::{FARTHEST_AHEAD, MAX_STARTS, SMOOTH_STRIDE, USEFUL_STRIDES};
use crate::simd::{C64, Cx, LANES, Lanes, kernel};

/// The roots of some earlier packs, kept in numbered slots for later ones to start from.
pub struct WarmStarts<V>(Vec<Cx<V>>);

impl<V> WarmStarts<V> {
    pub fn new() -> Self {
        Self(Vec::with_capacity(64))
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl<V: Lanes> Solver<V> {
    /// Makes the next solve independent of all before it.
    pub fn forget(&mut self) {
        self.previous = None;
    }

    /// Starts the next solve, in every lane, from one source of another solver.
    pub fn start_from(&mut self, other: &Solver<V>, lane: usize) {
        let Some(sources) = other.previous else { return self.forget() };
        kernel!(self.zero, {
            self.make_room();
            self.previous = Some(sources.lift(sources.lane(lane)));
            for i in 0..self.degree {
                let (entry, lane) = other.place(i, lane);
                self.estimates[i].z = sources.lift(other.estimates[entry].z.lane(lane));
            }
        });
    }

    /// Takes, in every lane, the lens of one source of another solver.
    pub fn take_lens(&mut self, other: &Self, lane: usize) {
        kernel!(self.zero, self.lens = other.lens.spread(lane));
    }

    /// Solves the next pack along a track, every lane starting from the last source before it. That
    /// keeps the images in the same entries in every lane, so that whole entries of ghosts are skipped.
    /// Where the track runs on as it came, so do the roots, which often saves a sweep.
    #[inline(always)]
    pub fn solve_next(&mut self, sources: &Cx<V>) {
        if let Some(previous) = self.previous {
            let (last, stride) = (previous.lane(LANES - 1), previous.lane(LANES - 1) - previous.lane(0));
            let heaviest = self.lens.field().bodies.last().map_or(Cx::ZERO, |body| body.position.lane(0));
            let scale = (last - heaviest).norm();
            if (USEFUL_STRIDES.0 * scale..USEFUL_STRIDES.1 * scale).contains(&stride.norm()) {
                self.carry_on(sources, last, stride);
            } else {
                self.previous = Some(sources.lift(last));
                for estimate in self.estimates.as_mut_slice() {
                    estimate.z = sources.lift(estimate.z.lane(LANES - 1));
                }
            }
        }
        self.solve(sources);
    }

    /// Extrapolates the roots from the last source, which was `stride` past the first of its pack.
    #[inline(always)]
    fn carry_on(&mut self, sources: &Cx<V>, last: C64, stride: C64) {
        let ahead = (*sources - sources.lift(last)).dot(sources.lift(stride)) * stride.norm().recip();
        let ahead = ahead.only(ahead.abs().below(FARTHEST_AHEAD));
        self.previous = Some(sources.lift(stride).scale_add(ahead, sources.lift(last)));
        for estimate in self.estimates.as_mut_slice() {
            let (last, stride) =
                (estimate.z.lane(LANES - 1), estimate.z.lane(LANES - 1) - estimate.z.lane(0));
            let stride = stride.only(stride.norm() * estimate.crowding.lane(LANES - 1) < SMOOTH_STRIDE);
            estimate.z = sources.lift(stride).scale_add(ahead, sources.lift(last));
        }
    }

    /// Solves from the roots in a slot if its sources are nearer than the last ones, and leaves the
    /// new roots there. Slots must be used in order.
    #[inline(always)]
    pub fn solve_with(&mut self, sources: &Cx<V>, starts: &mut WarmStarts<V>, slot: usize) {
        let range = slot * (self.degree + 1)..(slot + 1) * (self.degree + 1);
        if let Some([earlier, roots @ ..]) = starts.0.get(range.clone()) {
            let last = self.previous.unwrap_or(sources.lift(Cx::new(f64::MAX, 0.0)));
            if (*earlier - *sources).norm().sum() < (last - *sources).norm().sum() {
                self.previous = Some(*earlier);
                for i in 0..roots.len() {
                    self.estimates[i].z = roots[i];
                }
            }
        }
        self.solve(sources);
        if slot < MAX_STARTS {
            starts.0.resize(starts.0.len().max(range.end), *sources);
            let kept = &mut starts.0[range];
            kept[0] = self.previous.unwrap_or(sources.lift(Cx::new(f64::NAN, 0.0)));
            for i in 0..self.degree {
                kept[i + 1] = self.estimates[i].z;
            }
        }
    }
}
