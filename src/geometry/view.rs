//! The caustics as seen from the centre of one source.
//!
//! Along a caustic, the distance from a point turns only at a cusp or at the foot of a normal.
//! Cut there, each arc crosses a circle round the point at most once, so no crossing can hide:
//! not a cusp's tip, nor a caustic smaller than the gaps between quadrature nodes.

use smallvec::SmallVec;

use super::caustics::{Arc, Caustics, Node};
use crate::lens::Model;
use crate::simd::{C64, Cx};

/// How well cuts and crossings are placed, as a share of the radius.
const RESOLUTION: f64 = 1e-8;

/// Where the distance to a caustic turns.
#[derive(Clone, Copy)]
pub struct Turn {
    pub offset: C64,
    pub distance: f64,
    /// The caustic's radius of curvature there: zero at a cusp.
    pub bend: f64,
}

#[derive(Default)]
pub struct View {
    centre: C64,
    blur: f64,
    /// Each with the distances of its ends, between which the distance is monotonic.
    arcs: Vec<(Arc, [f64; 2])>,
    pub turns: Vec<Turn>,
    /// The distance to the nearest caustic, or a lower bound if that is not between the radii looked at.
    pub nearest: f64,
}

impl View {
    /// Looks at whatever lies between two radii round `centre`.
    pub fn look(&mut self, model: &Model, caustics: &Caustics, centre: C64, inner: f64, outer: f64) {
        self.arcs.clear();
        self.turns.clear();
        (self.centre, self.blur, self.nearest) = (centre, model.blur(centre), outer);
        if caustics.is_point() {
            self.turns.push(Turn { offset: -centre, distance: centre.abs(), bend: 0.0 });
            self.nearest = centre.abs();
        }
        for (k, &(middle, radius)) in caustics.bounds().iter().enumerate() {
            let norm = (middle - centre).norm();
            if norm > (outer + radius + self.blur).powi(2) {
                continue;
            }
            if radius < inner && norm < (inner - radius).powi(2) {
                self.nearest = 0.0;
            } else {
                self.cut(model, caustics.arc(k), RESOLUTION * outer);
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

    fn cut(&mut self, model: &Model, arc: Arc, resolution: f64) {
        let (centre, resolution) = (self.centre, resolution.max(self.blur));
        let foot = |node: &Node| {
            let offset = node.zeta - centre;
            (offset.dot(node.tangent), node.speed + 0.5 * offset.dot(node.tangent.times_i()))
        };
        let mut cuts: SmallVec<[Node; 5]> = arc.cusps(model, resolution).into_iter().flatten().collect();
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
        crossed.map(move |(arc, _)| (arc.zero(model, outside, resolution).zeta - self.centre).arg())
    }
}
