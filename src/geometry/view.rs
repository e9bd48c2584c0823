//! The caustics as seen from the centre of one source.
//!
//! Along a caustic, the distance from a point turns only at a cusp or at the foot of a normal.
//! Cut there, each arc crosses a circle round the point at most once, so no crossing can hide:
//! not a cusp's tip, nor a caustic smaller than the gaps between quadrature nodes.

use smallvec::SmallVec;

use super::caustics::{Arc, Caustics, Node};
use crate::lens::Model;
use crate::simd::{C64, Cx, Real};

/// How well cuts and crossings are placed, as a share of the radius.
const RESOLUTION: f64 = 1e-7;
/// How many radii away a cusp is still worth locating, for its ridge.
const RIDGE_REACH: f64 = 8.0;

/// Where the distance to a caustic turns.
#[derive(Clone, Copy)]
pub struct Turn {
    pub offset: C64,
    pub distance: f64,
    /// The caustic's radius of curvature there: zero at a cusp.
    pub bend: f64,
}

/// The ridge of high magnification that runs outward from a cusp.
#[derive(Clone, Copy)]
struct Ridge {
    cusp: C64,
    direction: C64,
    /// The caustic's acceleration at the cusp, which sets how fast the ridge widens.
    sharpness: f64,
}

#[derive(Default)]
pub struct View {
    centre: C64,
    blur: f64,
    /// Each with the distances of its ends, between which the distance is monotonic.
    arcs: Vec<(Arc, [f64; 2])>,
    pub turns: Vec<Turn>,
    ridges: Vec<Ridge>,
    /// The distance to the nearest caustic, or a lower bound if that is not between the radii looked at.
    pub nearest: f64,
}

impl View {
    /// Looks at whatever lies between two radii round `centre`.
    pub fn look(&mut self, model: &Model, caustics: &Caustics, centre: C64, inner: f64, outer: f64) {
        self.arcs.clear();
        self.turns.clear();
        self.ridges.clear();
        (self.centre, self.blur, self.nearest) = (centre, model.blur(centre), outer);
        if caustics.is_point() {
            self.turns.push(Turn { offset: -centre, distance: centre.abs(), bend: 0.0 });
            self.nearest = centre.abs();
        }
        for (k, &(middle, radius)) in caustics.bounds().iter().enumerate() {
            let norm = (middle - centre).norm();
            if norm > (RIDGE_REACH * outer + radius + self.blur).powi(2) {
                continue;
            }
            // A caustic well inside the circle matters only if its cusps are long and sharp.
            let inside = radius < inner && norm < (inner - radius).powi(2);
            let (arc, resolution) = (caustics.arc(k), self.blur.max(RESOLUTION * outer));
            let near = !inside && norm <= (outer + radius + self.blur).powi(2);
            let blunt = arc.0.acceleration.abs().max(arc.1.acceleration.abs()) < inner;
            let cusps = if near || !blunt { arc.cusps(model, resolution) } else { [None; 2] };
            self.ridges.extend(cusps.iter().flatten().map(|cusp| Ridge {
                cusp: cusp.zeta - centre,
                direction: cusp.tangent * -cusp.acceleration.signum(),
                sharpness: cusp.acceleration.abs(),
            }));
            if near {
                self.cut(model, arc, cusps, resolution);
            } else if inside {
                self.nearest = 0.0;
            }
        }
    }

    /// The distance from `centre` to the nearest caustic.
    pub fn distance(&mut self, model: &Model, caustics: &Caustics, centre: C64) -> f64 {
        let farthest = caustics.bounds().iter().map(|&(middle, radius)| (middle - centre).abs() + radius);
        self.look(model, caustics, centre, 0.0, farthest.fold(f64::INFINITY, f64::min));
        // Look again from close by, which sharpens the cuts in proportion.
        self.look(model, caustics, centre, 0.0, 1.01 * self.nearest);
        self.nearest
    }

    fn cut(&mut self, model: &Model, arc: Arc, cusps: [Option<Node>; 2], resolution: f64) {
        let centre = self.centre;
        let foot = |node: &Node| {
            let offset = node.zeta - centre;
            (offset.dot(node.tangent), node.speed + 0.5 * offset.dot(node.tangent.times_i()))
        };
        let mut cuts: SmallVec<[Node; 5]> = cusps.into_iter().flatten().collect();
        cuts.extend(arc.zeros(model, foot, resolution).into_iter().flatten());
        cuts.sort_unstable_by(|a, b| a.phi.total_cmp(&b.phi));
        for node in &cuts {
            let offset = node.zeta - centre;
            self.turns.push(Turn { offset, distance: offset.abs(), bend: 2.0 * node.speed.abs() });
        }
        cuts.push(arc.1);
        let mut from = arc.0;
        for to in cuts {
            let distances = [(from.zeta - centre).abs(), (to.zeta - centre).abs()];
            self.nearest = self.nearest.min(distances[0]).min(distances[1]);
            self.arcs.push((Arc(from, to), distances));
            from = to;
        }
    }

    /// The angles at which the circle of this radius crosses a caustic.
    pub fn crossings(&self, model: &Model, radius: f64) -> impl Iterator<Item = f64> {
        let outside = move |node: &Node| {
            let offset: Cx<f64> = node.zeta - self.centre;
            (offset.norm() - radius * radius, 2.0 * node.speed * offset.dot(node.tangent))
        };
        let crossed = self.arcs.iter().filter(move |(_, [from, to])| (*from < radius) != (*to < radius));
        let resolution = self.blur.max(RESOLUTION * radius);
        crossed.map(move |(arc, _)| {
            let node = arc.zero(model, outside, resolution);
            // Newton's last step needs no new node. A gradient feels the root of what it leaves.
            let (value, slope) = outside(&node);
            let step = -node.speed * value / slope;
            (node.zeta - self.centre + node.tangent * step.only(step.abs() <= resolution)).arg()
        })
    }

    /// Where the circle passes a fold or a cusp closely, or crosses a cusp's ridge: the width of
    /// what it meets there, as an angle, and its offset from the centre.
    pub fn passes(&self, radius: f64) -> impl Iterator<Item = (f64, C64)> {
        let turns = self.turns.iter().map(move |turn| {
            // The angle over which the gap doubles: a flat fold stays close for longer than a cusp.
            let gap = (turn.distance - radius).abs() / radius;
            (gap.max((2.0 * gap * turn.bend / (turn.bend + radius)).sqrt()), turn.offset)
        });
        let ridges = self.ridges.iter().flat_map(move |ridge| {
            let along = -ridge.cusp.dot(ridge.direction);
            let half_chord = (radius * radius - ridge.cusp.dot(ridge.direction.times_i()).powi(2)).sqrt();
            // A ridge is as wide as the caustic at the same distance on the other side of its cusp.
            [along - half_chord, along + half_chord].into_iter().filter(|&x| x > 0.0).map(move |x| {
                let width = x / 3.0 * (2.0 * x / ridge.sharpness).sqrt();
                (width / half_chord, ridge.cusp + ridge.direction * x)
            })
        });
        turns.chain(ridges)
    }
}
