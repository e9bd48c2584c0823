//! The curves and points of the paper's appendix, in the caller's frame.

use std::f64::consts::TAU;

use super::caustics::{Caustics, Node, TURNING};
use super::trace::{Path, Sample, Trace, zeros};
use super::tuning::{A_LITTLE_MORE, FIRST_PHI};
use crate::lens::{ReducedLens, Shape};
use crate::series::jacobian;
use crate::simd::{C64, Cx};
use crate::status::{Error, require};

/// A phi-line runs from |W_2| = 1e4, beside a mass, to 1e-4, far away or beside a maximum of J.
const LOG_W2_RANGE: f64 = 4.0 * std::f64::consts::LN_10;
/// Turns a phi-line off an exact saddle, where its way on would be undefined.
const SIDESTEP: f64 = 1e-11;
/// A saddle with a smaller |W_2| is also a maximum.
const LEAST_W2: f64 = 1e-12;
/// The largest step in phi while looking for cusps.
const CUSP_STEP: f64 = 0.05;
/// Two cusps within so many blurs, and this much in phi, are made by rounding.
const TWIN_CUSPS: (f64, f64) = (4.0, 1e-4);

/// A point of a curve in the lens plane, with the source position that it is an image of.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Point {
    /// The point in the lens plane (x, y): on a critical curve if `jacobian` is 0.
    pub z: [f64; 2],
    /// The point in the source plane (x, y): on a caustic if `jacobian` is 0.
    pub zeta: [f64; 2],
    /// The unit tangent in the lens plane, pointing to the next point; 0 at an isolated point.
    pub z_tangent: [f64; 2],
    /// The unit tangent in the source plane. On a caustic it is +-exp(i phi / 2), and flips at a cusp.
    pub zeta_tangent: [f64; 2],
    /// Witt's phase, from 0 to 2 pi: W_2 = -exp(-i phi) sqrt(1 - jacobian).
    pub phi: f64,
    /// J = 1 - |W_2|^2.
    pub jacobian: f64,
    /// Which curve the point is on, counting from 0. The points of a curve are consecutive.
    pub curve: i64,
}

impl Point {
    /// From the reduced frame. Each pair is for the lens plane, then the source plane.
    pub(super) fn new(
        lens: &ReducedLens,
        [z, zeta]: [C64; 2],
        tangents: [C64; 2],
        w2: C64,
        curve: usize,
    ) -> Self {
        let pair = |z: C64| [z.re, z.im];
        Self {
            z: pair(lens.frame.image_out(z)),
            zeta: pair(lens.frame.source_out(zeta)),
            z_tangent: pair(tangents[0]),
            zeta_tangent: pair(tangents[1]),
            phi: phase(w2),
            jacobian: jacobian(w2),
            curve: curve as i64,
        }
    }
}

/// Each method gives `None` if its roots could not be found.
pub struct Curves<'a>(pub &'a ReducedLens);

impl Curves<'_> {
    /// The closed curves on which J has this value. The last point of each repeats its first.
    pub fn j_curves(&self, jacobian: f64, step: f64) -> Result<Option<Vec<Point>>, Error> {
        require((-1e12..1.0).contains(&jacobian), Error::BadJacobian)?;
        check_step(step)?;
        let start = Cx::new(0.5 * (1.0 - jacobian).ln(), -FIRST_PHI);
        let path = Path { start, rate: TURNING, length: TAU, max_step: step / A_LITTLE_MORE };
        Ok(Trace::new(self.0, &path).and_then(|trace| {
            let loops = loops(&trace)?;
            let mut points = Vec::with_capacity(trace.samples.len());
            for (curve, branches) in loops.iter().enumerate() {
                let first = points.len();
                for &branch in branches {
                    points.extend(self.branch(&trace, &path, branch, curve).map(|p| Point { jacobian, ..p }));
                    points.pop();
                }
                points.push(points[first]);
            }
            Some(points)
        }))
    }

    /// The 2N lines on which phi has this value, each leaving a mass as J rises.
    pub fn phi_lines(&self, phi: f64, step: f64) -> Result<Option<Vec<Point>>, Error> {
        require(phi.is_finite(), Error::BadPhi)?;
        check_step(step)?;
        let path = phi_path(phi, step, LOG_W2_RANGE, -LOG_W2_RANGE);
        let lines =
            |trace: Trace| (0..trace.branches).flat_map(|b| self.branch(&trace, &path, b, b)).collect();
        Ok(Trace::new(self.0, &path).map(lines))
    }

    /// The two phi-lines through each saddle of J.
    pub fn boundary_lines(&self, step: f64) -> Result<Option<Vec<Point>>, Error> {
        check_step(step)?;
        Ok(self.saddle_positions().and_then(|saddles| {
            let mut points = Vec::new();
            for (index, &saddle) in saddles.iter().enumerate() {
                let w2 = self.0.field().w::<2>(saddle)[1];
                // A saddle that is also a maximum has no phase; any line ends there.
                let height = w2.abs().max(LEAST_W2).ln();
                let path = phi_path(
                    phase(w2),
                    step,
                    LOG_W2_RANGE.max(height + 1.0),
                    (-LOG_W2_RANGE).min(height - 1.0),
                );
                let trace = Trace::new(self.0, &path)?;
                let approach = |branch: usize| {
                    let samples = trace.samples[branch..].iter().step_by(trace.branches);
                    samples.map(|sample| (sample.z - saddle).norm()).fold(f64::INFINITY, f64::min)
                };
                let mut branches: Vec<_> =
                    (0..trace.branches).map(|branch| (approach(branch), branch)).collect();
                branches.sort_by(|a, b| a.0.total_cmp(&b.0));
                for side in 0..2 {
                    points.extend(self.branch(&trace, &path, branches[side].1, 2 * index + side));
                }
            }
            Some(points)
        }))
    }

    /// The cusps, in order along each caustic, numbered as [`Self::j_curves`] numbers those.
    pub fn cusps(&self) -> Option<Vec<Point>> {
        if self.0.shape == Shape::Single {
            return Some(Vec::new());
        }
        let trace = Caustics::follow_roots(self.0, FIRST_PHI, TAU, CUSP_STEP)?;
        let (loops, branches) = (loops(&trace)?, trace.branches);
        let caustics = Caustics::from_trace(FIRST_PHI, trace);
        let mut points = Vec::new();
        for (curve, chain) in loops.iter().enumerate() {
            let mut cusps: Vec<Node> = Vec::new();
            for k in
                chain.iter().flat_map(|&branch| (branch..caustics.nodes.len() - branches).step_by(branches))
            {
                caustics.arc(k).cusps(self.0, 0.0, |cusp| {
                    // Within rounding of a change of topology, noise in the speed makes cusps in pairs.
                    let twin = |last: &mut Node| {
                        (last.zeta - cusp.zeta).abs() < TWIN_CUSPS.0 * self.0.blur(cusp.zeta)
                            && (last.phi - cusp.phi).abs() < TWIN_CUSPS.1
                    };
                    if cusps.pop_if(twin).is_none() {
                        cusps.push(cusp);
                    }
                });
            }
            points.extend(cusps.iter().map(|&Node { phi, z, dz, zeta, tangent, acceleration, .. }| {
                let point = self.point(&Sample { z, dz, ddz: Cx::ZERO, zeta }, -C64::polar(1.0, -phi), curve);
                let leaving = tangent * acceleration.signum();
                Point { zeta_tangent: [leaving.re, leaving.im], jacobian: 0.0, ..point }
            }));
        }
        Some(points)
    }

    /// The maxima of J, where `W_2 = 0`.
    pub fn extrema(&self) -> Option<Vec<Point>> {
        let field = self.0.field();
        let degree = 2 * field.bodies.len() - if field.shear.is_some() { 0 } else { 2 };
        Some(self.isolated(&zeros::<2>(field, degree)?))
    }

    /// The saddles of J, where `W_3 = 0`.
    pub fn saddles(&self) -> Option<Vec<Point>> {
        Some(self.isolated(&self.saddle_positions()?))
    }

    fn saddle_positions(&self) -> Option<Vec<C64>> {
        let field = self.0.field();
        zeros::<3>(field, 3 * field.bodies.len() - 3)
    }

    fn isolated(&self, positions: &[C64]) -> Vec<Point> {
        let point = |(index, &z): (usize, &C64)| {
            let [w1, w2] = self.0.field().w(z);
            self.point(&Sample { z, zeta: z - w1.conj(), ..Sample::default() }, w2, index)
        };
        positions.iter().enumerate().map(point).collect()
    }

    fn branch(&self, trace: &Trace, path: &Path, branch: usize, curve: usize) -> impl Iterator<Item = Point> {
        let samples = trace.samples[branch..].iter().step_by(trace.branches);
        samples.zip(&trace.stations).map(move |(sample, &t)| self.point(sample, path.target(t), curve))
    }

    fn point(&self, sample: &Sample<f64>, w2: C64, curve: usize) -> Point {
        let unit = |z: C64| if z == Cx::ZERO { z } else { z * (1.0 / z.abs()) };
        let tangents = [sample.dz, sample.dz - (w2 * sample.dz).conj()].map(unit);
        Point::new(self.0, [sample.z, sample.zeta], tangents, w2, curve)
    }
}

pub fn check_step(step: f64) -> Result<(), Error> {
    require((1e-3..=1.0).contains(&step), Error::BadStep)
}

fn phase(w2: C64) -> f64 {
    (-w2).conj().arg().rem_euclid(TAU)
}

/// From one value of `ln |W_2|` down to another.
fn phi_path(phi: f64, step: f64, from: f64, to: f64) -> Path {
    let start = Cx::new(from, -(phi.rem_euclid(TAU) + SIDESTEP));
    Path { start, rate: -Cx::ONE, length: from - to, max_step: step / A_LITTLE_MORE }
}

/// After a full turn each branch ends where another began. Lists the branches of each closed curve.
fn loops(trace: &Trace) -> Option<Vec<Vec<usize>>> {
    let (starts, ends) =
        (&trace.samples[..trace.branches], &trace.samples[trace.samples.len() - trace.branches..]);
    let next = |branch: usize| {
        let gap = |other: &usize| (starts[*other].z - ends[branch].z).norm();
        (0..trace.branches).min_by(|a, b| gap(a).total_cmp(&gap(b)))
    };
    let (mut loops, mut seen) = (Vec::new(), vec![false; trace.branches]);
    for first in 0..trace.branches {
        let (mut chain, mut branch) = (Vec::new(), first);
        while !seen[branch] {
            seen[branch] = true;
            chain.push(branch);
            branch = next(branch)?;
        }
        if branch != first {
            return None;
        }
        loops.extend((!chain.is_empty()).then_some(chain));
    }
    Some(loops)
}
