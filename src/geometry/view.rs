//! The caustics as seen from the centre of one source.
//!
//! Along a caustic, the distance from a point turns only at a cusp or at the foot of a normal.
//! Cut there, each arc crosses a circle round the point at most once, so no crossing is missed:
//! not a cusp's tip, nor a caustic smaller than the gaps between quadrature nodes.

use super::bounds::{Position, Widening, Window};
use super::caustics::{Arc, Caustics, Node};
use super::tuning::*;
use crate::lens::ReducedLens;
use crate::simd::{C64, Cx, Lanes, Real};

/// Where the distance to a caustic turns.
#[derive(Clone, Copy)]
struct Turn {
    offset: C64,
    distance: f64,
    /// The caustic's own: zero at a cusp.
    curvature_radius: f64,
    /// The fold's pair of images has this magnification, over the root of the depth inside it.
    /// Zero at a cusp, or beside one.
    strength: f64,
}

/// The ridge of high magnification that runs outward from a cusp.
#[derive(Clone, Copy)]
struct Ridge {
    cusp: C64,
    direction: C64,
    widening: Widening,
}

impl Ridge {
    /// How far along its line it comes closest to the centre, and how close.
    fn closest(&self) -> (f64, f64) {
        (-self.cusp.dot(self.direction), self.cusp.dot(self.direction.times_i()).abs())
    }
}

#[derive(Default)]
pub struct View {
    centre: C64,
    blur: f64,
    selected: Vec<usize>,
    /// Nodes with their distances, and the first of each pair between which the distance is monotonic.
    nodes: Vec<(Node, f64)>,
    arcs: Vec<usize>,
    turns: Vec<Turn>,
    ridges: Vec<Ridge>,
    /// The distance to the nearest caustic, or a lower bound if that is not between the radii looked at.
    pub nearest: f64,
}

impl View {
    /// Looks at whatever lies in the window.
    pub fn look<V: Lanes>(&mut self, zero: V, lens: &ReducedLens, caustics: &Caustics, window: &Window) {
        let mut arcs = std::mem::take(&mut self.selected);
        let any_inside = caustics.bounds.select(zero, window, 0.0, &mut arcs);
        self.look_at(lens, arcs.iter().map(|&k| caustics.arc(k)), any_inside, window);
        self.selected = arcs;
        if caustics.is_point() {
            self.nearest = window.centre.abs();
            self.turns.push(Turn {
                offset: -window.centre,
                distance: self.nearest,
                curvature_radius: 0.0,
                strength: 0.0,
            });
        }
    }

    /// As [`Self::look`], where only these arcs can matter, and others may be known to lie inside.
    pub(super) fn look_at<'a>(
        &mut self,
        lens: &ReducedLens,
        arcs: impl Iterator<Item = Arc<'a>>,
        any_inside: bool,
        window: &Window,
    ) {
        let Window { centre, blur, inner, outer, .. } = *window;
        self.nodes.clear();
        self.arcs.clear();
        self.turns.clear();
        self.ridges.clear();
        (self.centre, self.blur, self.nearest) = (centre, blur, if any_inside { 0.0 } else { outer });
        let resolution = blur.max(RESOLUTION * outer);
        for arc in arcs {
            let bound = arc.bound();
            let Position { inside, between } = window.locate(bound);
            if between {
                self.cut(lens, arc, resolution);
                continue;
            }
            // Nothing else of this arc matters, unless it has a ridge that is still sharp at the circle.
            let distance = (bound.middle - centre).abs();
            let gap = if inside { inner - distance } else { distance - outer } - bound.radius;
            if arc.has_cusp() && arc.widening().width(gap + RIDGE_DEPTH * outer) < SHARP * outer {
                arc.cusps(lens, resolution, |cusp| self.add_ridge(&cusp));
            }
            if inside {
                self.nearest = 0.0;
            }
        }
    }

    fn add_ridge(&mut self, cusp: &Node) {
        let direction = cusp.tangent * -cusp.acceleration.signum();
        self.ridges.push(Ridge { cusp: cusp.zeta - self.centre, direction, widening: cusp.widening() });
    }

    /// The distance from `centre` to the nearest caustic.
    pub fn distance<V: Lanes>(
        &mut self,
        zero: V,
        lens: &ReducedLens,
        caustics: &Caustics,
        centre: C64,
    ) -> f64 {
        let ends = caustics.nodes.iter().map(|node| (node.zeta - centre).norm());
        self.nearest = ends.fold(f64::INFINITY, f64::min).sqrt();
        // The second look is from closer by, which places the cuts better in proportion.
        for _ in 0..2 {
            self.look(
                zero,
                lens,
                caustics,
                &Window::new(centre, lens.blur(centre), 0.0, A_LITTLE_MORE * self.nearest),
            );
        }
        self.nearest
    }

    fn cut(&mut self, lens: &ReducedLens, arc: Arc, resolution: f64) {
        let centre = self.centre;
        let foot = |node: &Node| {
            let offset = node.zeta - centre;
            (offset.dot(node.tangent), node.speed + 0.5 * offset.dot(node.tangent.times_i()))
        };
        let first = self.nodes.len();
        self.nodes.push((*arc.0, 0.0));
        arc.cusps(lens, resolution, |cusp| {
            self.add_ridge(&cusp);
            self.nodes.push((cusp, 0.0));
        });
        self.nodes.push((*arc.1, 0.0));
        // The feet on either side of a cusp can be too close together for the whole arc to show them.
        let end = self.nodes.len() - 1;
        for k in first..end {
            let (from, to) = (self.nodes[k].0, self.nodes[k + 1].0);
            Arc(&from, &to).zeros(lens, foot, resolution, |foot| self.nodes.push((foot, 0.0)));
        }
        let last = self.nodes.len() - 1;
        self.nodes.swap(end, last);
        let cuts = &mut self.nodes[first + 1..last];
        cuts.sort_unstable_by(|a, b| a.0.phi.total_cmp(&b.0.phi));
        self.turns.extend(cuts.iter().map(|(node, _)| {
            let offset = node.zeta - centre;
            let (distance, speed) = (offset.abs(), node.speed.abs());
            let clear_of_cusps = speed * speed > 2.0 * distance * node.acceleration.abs() && speed > distance;
            let strength = (node.dz.norm() / speed).sqrt().only(clear_of_cusps);
            Turn { offset, distance, curvature_radius: 2.0 * speed, strength }
        }));
        self.arcs.extend(first..last);
        for (node, distance) in &mut self.nodes[first..] {
            *distance = (node.zeta - centre).abs();
            self.nearest = self.nearest.min(*distance);
        }
    }

    /// Where one of `arcs`, which has an end on each side of the circle, crosses it: a node that is all but
    /// there, and the step in phi that is left.
    fn crossing(&self, lens: &ReducedLens, k: usize, radius: f64) -> (Node, f64) {
        let outside = |node: &Node| {
            let offset: Cx<f64> = node.zeta - self.centre;
            (offset.norm() - radius * radius, 2.0 * node.speed * offset.dot(node.tangent))
        };
        let resolution = self.blur.max(RESOLUTION * radius);
        let node = Arc(&self.nodes[k].0, &self.nodes[k + 1].0).zero(lens, outside, resolution);
        // Newton's last step needs no new node. A gradient feels the root of what it leaves. Where two caustics
        // all but meet, they run so fast that phi itself cannot come close enough.
        let (value, slope) = outside(&node);
        let step = -value / slope;
        (node, step.only((step * node.speed).abs() <= resolution || step.abs() <= MIN_STEP))
    }

    /// The angles at which the circle of this radius crosses a caustic.
    pub fn crossings(&self, lens: &ReducedLens, radius: f64) -> impl Iterator<Item = f64> {
        let crossed =
            self.arcs.iter().filter(move |&&k| (self.nodes[k].1 < radius) != (self.nodes[k + 1].1 < radius));
        crossed.map(move |&k| {
            let (node, step) = self.crossing(lens, k, radius);
            (node.zeta - self.centre + node.tangent * (step * node.speed)).arg()
        })
    }

    /// The offsets from the centre of the cusps and of the feet of the normals.
    pub fn turns(&self) -> impl Iterator<Item = C64> {
        self.turns.iter().map(|turn| turn.offset)
    }

    /// The radii at which a circle touches a fold or a sharp ridge, or meets a cusp. A ridge that runs
    /// close by the centre is sharp only beside `rho`, and the circles meet it where they outgrow its width.
    pub fn touches(&self, rho: f64) -> impl Iterator<Item = f64> {
        let ridges = self.ridges.iter().filter_map(move |ridge| {
            let (along, across) = ridge.closest();
            let width = ridge.widening.width(along);
            (along > 0.0 && width < SHARP * across.max(rho)).then_some(across.max(width))
        });
        self.turns.iter().map(|turn| turn.distance).chain(ridges)
    }

    /// How far a circle is from touching a fold or meeting a cusp. A ridge that it touches is as far as it is wide.
    pub fn gap(&self, radius: f64) -> f64 {
        let ridges = self.ridges.iter().filter_map(|ridge| {
            let (along, across) = ridge.closest();
            (along > 0.0).then(|| (across - radius).abs().max(ridge.widening.width(along)))
        });
        self.turns
            .iter()
            .map(|turn| (turn.distance - radius).abs())
            .chain(ridges)
            .fold(f64::INFINITY, f64::min)
    }

    /// The least depth to which a circle has passed a fold or a cusp, as a share of its radius.
    pub fn shallowest(&self, radius: f64) -> f64 {
        let depths = self.turns.iter().map(|turn| 1.0 - turn.distance / radius);
        depths.filter(|&depth| depth > 0.0).fold(1.0, f64::min)
    }

    /// The mean magnification that folds add round a circle which has only just entered them.
    pub fn grazing(&self, radius: f64) -> f64 {
        let entered =
            self.turns.iter().filter(|turn| (GRAZING * radius..radius + self.blur).contains(&turn.distance));
        entered.map(|turn| turn.strength / (2.0 * radius).sqrt()).sum()
    }

    /// Where the circle passes a fold or a cusp closely, or meets a cusp's ridge: the width of
    /// what it meets there, as an angle, and its direction from the centre.
    pub fn passes(&self, radius: f64) -> impl Iterator<Item = (f64, C64)> {
        let turns = self.turns.iter().map(move |turn| {
            // The angle over which the gap doubles: a flat fold stays close for longer than a cusp.
            let gap = (turn.distance - radius).abs() / radius;
            (
                gap.max((2.0 * gap * turn.curvature_radius / (turn.curvature_radius + radius)).sqrt()),
                turn.offset,
            )
        });
        let ridges = self.ridges.iter().flat_map(move |ridge| {
            let (along, across) = ridge.closest();
            let half_chord = (radius * radius - across * across).max(0.0).sqrt();
            let normal = ridge.direction.times_i() * ridge.cusp.dot(ridge.direction.times_i()).signum();
            [-1.0, 1.0].into_iter().filter_map(move |side| {
                let distance = along + side * half_chord;
                if !(distance > 0.0 && across < (1.0 + SHARP * SHARP) * radius) {
                    return None;
                }
                // The ridge is a singularity as far from the real plane as it is wide. The circle meets it at a complex
                // angle from the normal, whether it crosses the ridge or runs along it. That angle's imaginary part is
                // at least about its cosine's, which saves most of the logarithms.
                let cosine = Cx::new(across, ridge.widening.width(distance)) * radius.recip();
                (cosine.im < SHARP).then(|| {
                    let turn = cosine + (Cx::ONE - cosine.square()).sqrt().times_i();
                    (
                        0.5 * turn.norm().ln().abs(),
                        normal * turn.re + ridge.direction * (side * turn.im.abs()),
                    )
                })
            })
        });
        turns.chain(ridges).filter(|&(width, _)| width < SHARP)
    }
}
