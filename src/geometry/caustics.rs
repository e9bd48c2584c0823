//! The critical curves `W_2 = -exp(-i phi)` (Cassan eq. A1) and their caustics, as smooth functions of phi.

use std::f64::consts::{PI, TAU};

use super::bounds::{Bound, Bounds, Widening};
use super::trace::{Path, Sample, Trace};
use super::tuning::*;
use crate::lens::{ReducedLens, Shape};
use crate::simd::{C64, Cx};

pub const TURNING: C64 = Cx::new(0.0, -1.0);

/// A point of a critical curve and of its caustic.
#[derive(Clone, Copy)]
pub struct Node {
    pub phi: f64,
    pub z: C64,
    pub dz: C64,
    pub zeta: C64,
    /// `exp(i phi/2)`. The caustic moves along it at `speed`, which changes sign at a cusp
    /// (Cassan eq. A3; method eq. 5.1).
    pub tangent: C64,
    pub speed: f64,
    pub acceleration: f64,
}

impl Node {
    #[inline]
    pub(super) fn new(phi: f64, tangent: C64, Sample { z, dz, ddz, zeta }: Sample<f64>) -> Self {
        let acceleration = tangent.dot(ddz * 2.0 - dz.times_i());
        Self { phi, z, dz, zeta, tangent, speed: 2.0 * tangent.dot(dz), acceleration }
    }

    /// That of its ridge, if this is a cusp.
    #[inline]
    pub(super) fn widening(&self) -> Widening {
        let per_acceleration = self.acceleration.abs().recip();
        Widening { near: per_acceleration * (2.0 / 9.0), far: per_acceleration * self.dz.abs() * FAR_RIDGE }
    }

    #[inline]
    fn mirrored(self) -> Self {
        let Self { phi, z, dz, zeta, tangent, speed, acceleration } = self;
        Self {
            phi: -phi,
            z: z.conj(),
            dz: -dz.conj(),
            zeta: zeta.conj(),
            tangent: tangent.conj(),
            speed: -speed,
            acceleration,
        }
    }
}

/// A function along a curve: its value and its derivative in phi.
pub type Probe = (f64, f64);

/// The stretch of a curve between two nodes.
#[derive(Clone, Copy)]
pub struct Arc<'a>(pub &'a Node, pub &'a Node);

/// All the caustics of a lens, in arcs short enough to be nearly cubic.
#[derive(Default)]
pub struct Caustics {
    pub(super) branches: usize,
    /// Arc `k` runs from node `k` to node `k + branches`.
    pub(super) nodes: Vec<Node>,
    pub(super) bounds: Bounds,
}

impl Caustics {
    pub fn new(lens: &ReducedLens) -> Option<Self> {
        if lens.shape == Shape::Single {
            return Some(Self::default());
        }
        // Masses in a row have caustics that mirror each other, with phi going to -phi.
        if !lens.is_in_a_row() {
            return Self::trace(lens, FIRST_PHI, TAU + OVERLAP);
        }
        let mut caustics = Self::trace(lens, -OVERLAP, PI + 2.0 * OVERLAP)?;
        let half = caustics.nodes.len();
        for k in (0..half).rev() {
            caustics.nodes.push(caustics.nodes[k].mirrored());
        }
        caustics.bounds.add_mirrored(|arc| (2 * half - 1 - caustics.branches) as u32 - arc);
        Some(caustics)
    }

    fn trace(lens: &ReducedLens, first_phi: f64, length: f64) -> Option<Self> {
        Some(Self::from_trace(first_phi, Self::follow_roots(lens, first_phi, length, LONGEST_ARC)?))
    }

    pub(super) fn follow_roots(
        lens: &ReducedLens,
        first_phi: f64,
        length: f64,
        max_step: f64,
    ) -> Option<Trace> {
        Trace::new(lens, &Path { start: TURNING * first_phi, rate: TURNING, length, max_step })
    }

    pub(super) fn from_trace(first_phi: f64, Trace { branches, stations, samples }: Trace) -> Self {
        let mut nodes = Vec::with_capacity(2 * samples.len());
        for (t, samples) in stations.iter().zip(samples.chunks(branches)) {
            let phi = first_phi + t;
            let tangent = Cx::cis(0.5 * phi);
            nodes.extend(samples.iter().map(|&sample| Node::new(phi, tangent, sample)));
        }
        let arc = |k: usize| Arc(&nodes[k], &nodes[k + branches]);
        let bounds = Bounds::new(nodes.len() - branches, branches, |k| {
            (arc(k).bound(), if arc(k).has_cusp() { arc(k).widening() } else { Widening::NONE })
        });
        Self { branches, nodes, bounds }
    }

    /// Whether the caustic is just the point behind a single lens.
    pub fn is_point(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn arc(&self, k: usize) -> Arc<'_> {
        Arc(&self.nodes[k], &self.nodes[k + self.branches])
    }
}

impl Arc<'_> {
    #[inline(always)]
    pub fn bound(&self) -> Bound {
        let Arc(a, b) = *self;
        let span = b.phi - a.phi;
        // The mean of a cubic speed is at most this.
        let speed = 0.5 * (a.speed.abs() + b.speed.abs())
            + span * (1.0 / 12.0) * (a.acceleration.abs() + b.acceleration.abs());
        Bound { middle: (a.zeta + b.zeta) * 0.5, radius: ARC_RADIUS * span * speed }
    }

    #[inline(always)]
    pub fn has_cusp(&self) -> bool {
        self.0.speed * self.1.speed < 0.0
    }

    /// About that of its cusp.
    #[inline(always)]
    pub(super) fn widening(&self) -> Widening {
        self.0.widening().slower(self.1.widening())
    }

    /// Hermite's cubic for the critical curve, at a share `t` of the way along.
    #[inline(always)]
    fn interpolate(&self, t: f64) -> C64 {
        let Arc(a, b) = *self;
        let (span, chord, s) = (b.phi - a.phi, b.z - a.z, 1.0 - t);
        a.z + chord * t + ((a.dz * span - chord) * s - (b.dz * span - chord) * t) * (s * t)
    }

    /// The exact node at a share `t` of the way along.
    pub fn at(&self, lens: &ReducedLens, t: f64) -> Node {
        let Arc(a, b) = *self;
        let span = b.phi - a.phi;
        let tangent = a.tangent * Cx::cis(0.5 * t * span);
        let target = -(tangent * tangent).conj();
        let mut z = self.interpolate(t);
        let mut sample = Sample::default();
        for _ in 0..MAX_CORRECTIONS {
            let step;
            (sample, step) = match lens.shape {
                Shape::Binary => Sample::near(lens.binary_field(), z, target, TURNING),
                _ => Sample::near(lens.field(), z, target, TURNING),
            };
            z = sample.z;
            if sample.is_trusted(step) {
                break;
            }
        }
        if !z.is_finite() {
            return *a;
        }
        Node::new(a.phi + t * span, tangent, sample)
    }

    /// The node where `probe`, of opposite signs at the ends, vanishes, to within `resolution` in
    /// the source plane.
    pub fn zero(self, lens: &ReducedLens, probe: impl Fn(&Node) -> Probe, resolution: f64) -> Node {
        let (mut low, mut high, mut node) = (*self.0, *self.1, *self.0);
        for iteration in 0..60 {
            let arc = Arc(&low, &high);
            // Interpolation converges slowly on a flat zero, so later steps alternate with bisection.
            let t = if iteration > 4 && iteration % 2 == 1 { 0.5 } else { arc.cubic(&probe).zero() };
            node = arc.at(lens, t);
            let (value, slope) = probe(&node);
            let span = high.phi - low.phi;
            let shift = span.min((value / slope).abs());
            let converged = shift * (node.speed.abs() + shift * node.acceleration.abs()) <= resolution;
            if converged || value == 0.0 || span < MIN_STEP {
                break;
            }
            if (value < 0.0) == (probe(&low).0 < 0.0) { low = node } else { high = node }
        }
        node
    }

    /// Hands over every zero of `probe`, in order: one where its sign changes, two where it dips
    /// through zero.
    #[inline(always)]
    pub fn zeros(
        self,
        lens: &ReducedLens,
        probe: impl Fn(&Node) -> Probe,
        resolution: f64,
        mut found: impl FnMut(Node),
    ) {
        let negative = probe(self.0).0 < 0.0;
        if negative != (probe(self.1).0 < 0.0) {
            found(self.zero(lens, probe, resolution));
        } else if let Some(t) = self.cubic(&probe).dip() {
            let dip = self.at(lens, t);
            if (probe(&dip).0 < 0.0) != negative {
                found(Arc(self.0, &dip).zero(lens, &probe, resolution));
                found(Arc(&dip, self.1).zero(lens, &probe, resolution));
            }
        }
    }

    #[inline(always)]
    pub fn cusps(self, lens: &ReducedLens, resolution: f64, found: impl FnMut(Node)) {
        self.zeros(lens, |node| (node.speed, node.acceleration), resolution, found);
    }

    #[inline]
    fn cubic(&self, probe: &impl Fn(&Node) -> Probe) -> Cubic {
        let span = self.1.phi - self.0.phi;
        let ((f0, d0), (f1, d1)) = (probe(self.0), probe(self.1));
        let (d0, d1, rise) = (d0 * span, d1 * span, f1 - f0);
        Cubic([f0, d0, 3.0 * rise - 2.0 * d0 - d1, d0 + d1 - 2.0 * rise])
    }
}

/// Hermite's interpolant of a probe, for `t` from 0 to 1.
struct Cubic([f64; 4]);

impl Cubic {
    #[inline]
    fn at(&self, t: f64) -> Probe {
        let [a, b, c, d] = self.0;
        (a + t * (b + t * (c + t * d)), b + t * (2.0 * c + t * 3.0 * d))
    }

    /// Newton's iteration, kept within a bracket.
    fn zero(&self) -> f64 {
        let (start, end) = (self.0[0], self.at(1.0).0);
        let (mut low, mut high, mut t) = (0.0, 1.0, start / (start - end));
        for _ in 0..40 {
            let (value, slope) = self.at(t);
            if (value < 0.0) == (start < 0.0) {
                low = t
            } else {
                high = t
            }
            let next = t - value / slope;
            if (next - t).abs() <= 1e-4 * t.min(1.0 - t) {
                return next;
            }
            t = if next > low && next < high { next } else { 0.5 * (low + high) };
        }
        t
    }

    /// Where the cubic, of one sign at both ends, comes most of the way to zero between them.
    #[inline]
    fn dip(&self) -> Option<f64> {
        let [start, b, c, d] = self.0;
        let sign = start.signum();
        let t = -b / (c + sign * (c * c - 3.0 * b * d).sqrt());
        (t > 0.0 && t < 1.0 && sign * self.at(t).0 < DIP * start.abs().min(self.at(1.0).0.abs())).then_some(t)
    }
}
