//! Follows the 2N roots of `W_2 = target` as the target turns or shrinks (Cassan eq. A5).

use std::f64::consts::PI;

use super::tuning::*;
use crate::images::aberth::{self, Estimate};
use crate::images::{WkEquation, around_masses};
use crate::lens::{Body, Field, MAX_MASSES, ReducedLens, Shape};
use crate::simd::{C64, Cx, LANES, Lanes, Mask, Real, dispatch, kernel};

const PACKS: usize = (2 * MAX_MASSES).div_ceil(LANES);

/// The target is `-exp(start + rate t)`, for `t` from 0 to `length`. Its phase stays within a turn below 0.
#[derive(Clone, Copy)]
pub struct Path {
    pub start: C64,
    pub rate: C64,
    pub length: f64,
    pub max_step: f64,
}

impl Path {
    #[inline(always)]
    pub fn target(&self, t: f64) -> C64 {
        let exponent = self.start + self.rate * t;
        // Half a turn takes the sign, and brings the angle into the range of `cis`.
        Cx::cis(exponent.im + PI) * if exponent.re == 0.0 { 1.0 } else { exponent.re.exp() }
    }
}

/// A root, with its first two derivatives along the path, and the source position that it images.
#[derive(Clone, Copy, Default)]
pub struct Sample<T> {
    pub z: Cx<T>,
    pub dz: Cx<T>,
    pub ddz: Cx<T>,
    pub zeta: Cx<T>,
}

impl<T: Real> Sample<T> {
    /// The sample at the root that is one Halley step from `z`, and that step (Cassan eq. A6).
    #[inline(always)]
    pub fn near(field: Field<T>, z: Cx<T>, target: Cx<T>, rate: Cx<T>) -> (Self, Cx<T>) {
        let [w1, w2, w3, w4] = field.w(z);
        let inverse = w3.recip();
        let (newton, bend) = ((target - w2) * inverse, w4 * inverse);
        let step = newton - newton * newton * bend * 0.5;
        let dz = rate * target * (inverse - inverse * bend * step);
        let w1 = (w3 * 0.5).fma(step, w2).fma(step, w1);
        (Self { z: z + step, dz, ddz: dz * (rate - bend * dz), zeta: z + step - w1.conj() }, step)
    }

    /// Whether the bend of W_2 lets the step that led to this point of a critical curve be trusted. The
    /// error left is its cube.
    #[inline(always)]
    pub fn is_trusted(&self, step: Cx<T>) -> T::Mask {
        let (bend, speed) = (self.ddz + self.dz.times_i(), self.dz.norm());
        !(speed * speed * TRUSTED_STEP).less((step * bend).norm()) & speed.below(f64::INFINITY)
    }
}

impl<V: Lanes> Sample<V> {
    /// The points of a critical curve that are near `z`, and whether all were found.
    #[inline(always)]
    pub fn converge(field: Field<V>, z: Cx<V>, target: Cx<V>, rate: Cx<V>) -> (Self, bool) {
        let mut sample = Sample { z, dz: z, ddz: z, zeta: z };
        for _ in 0..MAX_CORRECTIONS {
            let step;
            (sample, step) = Self::near(field, sample.z, target, rate);
            if sample.is_trusted(step).all() {
                return (sample, true);
            }
        }
        (sample, false)
    }

    #[inline(always)]
    pub fn lane(&self, i: usize) -> Sample<f64> {
        Sample { z: self.z.lane(i), dz: self.dz.lane(i), ddz: self.ddz.lane(i), zeta: self.zeta.lane(i) }
    }
}

/// `samples` holds, for each of `stations`, one sample on each branch.
pub struct Trace {
    pub branches: usize,
    pub stations: Vec<f64>,
    pub samples: Vec<Sample<f64>>,
}

/// The `degree` roots of `W_K = 0` (Cassan eqs. A8 and A10).
pub fn zeros<const K: usize>(field: Field, degree: usize) -> Option<Vec<C64>> {
    let level = WkEquation::<f64, K> { field, target: Cx::ZERO };
    let mut roots: Vec<_> = around_masses(field.bodies, 0.5).take(degree).map(Estimate::at).collect();
    // One more sweep after convergence reaches rounding.
    let found = degree == 0
        || aberth::solve(&level, &mut roots, ZEROS_CONVERGED.0, ZEROS_CONVERGED.1).0
            && aberth::solve(&level, &mut roots, 1.0, 1).0;
    found.then(|| roots.iter().map(|root| root.z).collect())
}

impl Trace {
    /// `None` if the roots could not be followed.
    pub fn new(lens: &ReducedLens, path: &Path) -> Option<Self> {
        dispatch!(zero => match lens.shape {
            Shape::Binary => kernel!(zero, march(zero, lens.lifted(zero).binary_field(), lens.field().bodies, path)),
            _ => kernel!(zero, march(zero, lens.lifted(zero).field(), lens.field().bodies, path)),
        })
    }
}

#[inline(always)]
fn march<V: Lanes>(zero: V, field: Field<V>, bodies: &[Body], path: &Path) -> Option<Trace> {
    let branches = 2 * field.bodies.len();
    let origin = Cx::new(zero, zero);
    let mut storage = [Estimate::at(origin); PACKS];
    let roots = &mut storage[..branches.div_ceil(LANES)];
    for (i, z) in around_masses(bodies, (-0.5 * path.start.re).exp()).take(branches).enumerate() {
        aberth::set_root(roots, i, z);
    }
    let mut trace =
        Trace { branches, stations: Vec::with_capacity(128), samples: Vec::with_capacity(128 * branches) };
    let mut samples = [Sample { z: origin, dz: origin, ddz: origin, zeta: origin }; PACKS];
    let mut t = 0.0;
    for _ in 0..MAX_STEPS {
        let target = origin.lift(path.target(t));
        // Halley's step finishes what these sweeps leave. They fail only where roots meet, and there
        // rounding hides any better answer.
        let converged = aberth::converge(
            &WkEquation::<V, 2> { field, target },
            roots,
            branches,
            TRACE_CONVERGED.0,
            TRACE_CONVERGED.1,
        );
        // Of the fastest root, in its separations from the others for each unit of t.
        let mut squared_rate = zero;
        for i in 0..roots.len() {
            samples[i] = Sample::near(field, roots[i].z, target, origin.lift(path.rate)).0;
            let Sample { dz, ddz, zeta, .. } = &samples[i];
            let live = aberth::live(zero, i, branches);
            if !((dz.norm() + ddz.norm() + zeta.norm()).below(f64::INFINITY) | !live).all() {
                return None;
            }
            squared_rate = squared_rate.larger((dz.norm() * roots[i].crowding).only(live));
            for lane in 0..LANES.min(branches - i * LANES) {
                trace.samples.push(samples[i].lane(lane));
            }
        }
        trace.stations.push(t);
        let safe_step = STRIDE / squared_rate.peak().sqrt();
        if !converged && safe_step > MEETING_STEP {
            return None;
        }
        if t >= path.length {
            return Some(trace);
        }
        let step = safe_step.clamp(MIN_STEP, path.max_step);
        let next = if t + A_LITTLE_MORE * step < path.length { t + step } else { path.length };
        // Two roots that meet leave at right angles, which a real step could not follow.
        let advance = if safe_step < MIN_STEP { Cx::new(safe_step, safe_step) } else { Cx::real(next - t) };
        let advance = origin.lift(advance);
        for i in 0..roots.len() {
            roots[i].z = (samples[i].ddz * 0.5).fma(advance, samples[i].dz).fma(advance, samples[i].z);
        }
        t = next;
    }
    None
}
