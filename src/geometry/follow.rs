//! The caustics of a moving lens: traced now and then, and followed from there near each source.
//!
//! At a fixed phi, a small move of the masses moves each node by little. A bound on that move shows which
//! arcs can be near the source, and only their nodes are solved again (method eq. 11.1).

use once_cell::race::OnceBox;

use super::bounds::Widening;
use super::caustics::{Arc, Caustics, Node, TURNING};
use super::trace::Sample;
use super::tuning::{BLOCK, FOLLOWED_MARGIN, FOLLOWED_STRIDE};
use super::{View, Window};
use crate::lens::{Field, Motion, ReducedLens, Shape};
use crate::simd::{Cx, LANES, Lanes, kernel};

/// The caustics of one configuration, and how they answer to a *drift*: the largest move of any mass.
pub struct Reference {
    lens: ReducedLens,
    caustics: Caustics,
    /// Under this drift, no root comes near another's place, so the topology stays.
    max_drift: f64,
}

impl Reference {
    pub(super) fn new(lens: ReducedLens) -> Option<Self> {
        let mut caustics = Caustics::new(&lens)?;
        // For each node, the most that its point of the caustic moves for each unit of drift. And the
        // fastest that any root moves, in its separations from the others.
        let (mut sensitivities, mut squared_rate) = (Vec::with_capacity(caustics.nodes.len()), 0.0_f64);
        for station in caustics.nodes.chunks(caustics.branches.max(1)) {
            for node in station {
                // The first mass is the origin, and never moves.
                let (mut of_w1, mut of_w2) = (0.0, 0.0);
                for body in &lens.field().bodies[1..] {
                    let closeness = (node.z - body.position).norm().recip();
                    of_w1 += body.mass * closeness;
                    of_w2 += 2.0 * body.mass * closeness * closeness.sqrt();
                }
                // |dz/dphi| is 1 / |W_3|.
                let speed = of_w2 * node.dz.abs();
                let others = station.iter().map(|other| (other.z - node.z).norm()).filter(|&norm| norm > 0.0);
                squared_rate = squared_rate.max(speed * speed / others.fold(f64::INFINITY, f64::min));
                sensitivities.push(of_w1 + 2.0 * speed);
            }
        }
        let Caustics { branches, nodes, bounds } = &mut caustics;
        bounds.allow_for_drift(|k| {
            let ends = [k, k + *branches];
            // A cusp that is within an arc's length of this one may move into it.
            let span = nodes[ends[1]].phi - nodes[k].phi;
            let is_near_cusp =
                ends.iter().any(|&end| nodes[end].speed.abs() < span * nodes[end].acceleration.abs());
            let arc = Arc(&nodes[k], &nodes[ends[1]]);
            let ridge = if is_near_cusp || arc.has_cusp() { arc.widening() } else { Widening::NONE };
            (FOLLOWED_MARGIN * (sensitivities[k] + sensitivities[ends[1]]), ridge)
        });
        Some(Self { lens, caustics, max_drift: FOLLOWED_STRIDE / squared_rate.sqrt() })
    }

    /// `None` if it is too much to follow.
    pub(super) fn drift(&self, lens: &ReducedLens) -> Option<f64> {
        let moves = lens.field().bodies.iter().zip(self.lens.field().bodies);
        let drift = moves.map(|(now, then)| (now.position - then.position).abs()).fold(0.0, f64::max);
        (drift <= self.max_drift && !self.caustics.is_point()).then_some(drift)
    }
}

/// One reference for each block of configurations, traced when a source first needs it. Which one serves a
/// source depends on its number alone, and so its result depends on no other.
pub struct References(Vec<OnceBox<Option<Reference>>>);

impl References {
    pub fn new(motion: &Motion) -> Self {
        Self(std::iter::repeat_with(OnceBox::new).take(motion.count().div_ceil(BLOCK)).collect())
    }

    pub fn get(&self, motion: &Motion, source: usize) -> Option<&Reference> {
        let first = source / BLOCK * BLOCK;
        let middle = first.midpoint(motion.count().min(first + BLOCK));
        let trace = || {
            motion
                .still(middle)
                .filter(|_| motion.is_regular(middle))
                .and_then(|lens| Reference::new(lens.reduce()))
        };
        self.0[source / BLOCK].get_or_init(|| Box::new(trace())).as_ref()
    }
}

/// The working memory for following.
#[derive(Default)]
pub struct Follower {
    arcs: Vec<usize>,
    /// The numbers of their ends in the reference, in order, and those nodes once moved.
    ends: Vec<usize>,
    moved: Vec<Node>,
}

impl Follower {
    /// Brings one source's caustics into view, by moving the arcs that matter. Returns whether the reference was near
    /// enough for that.
    pub fn look<V: Lanes>(
        &mut self,
        zero: V,
        reference: &Reference,
        lens: &ReducedLens,
        window: &Window,
        view: &mut View,
    ) -> bool {
        let Some(drift) = reference.drift(lens) else { return false };
        if drift == 0.0 {
            view.look(zero, lens, &reference.caustics, window);
            return true;
        }
        let Caustics { branches, nodes, bounds } = &reference.caustics;
        let any_inside = bounds.select(zero, window, drift, &mut self.arcs);
        self.ends.clear();
        self.ends.extend(self.arcs.iter().flat_map(|&k| [k, k + branches]));
        self.ends.sort_unstable();
        self.ends.dedup();
        self.moved.clear();
        self.moved.reserve(self.ends.len());
        let converged = kernel!(zero, {
            let lanes = lens.lifted(zero);
            match lens.shape {
                Shape::Binary => correct(lanes.binary_field(), nodes, &self.ends, &mut self.moved),
                _ => correct(lanes.field(), nodes, &self.ends, &mut self.moved),
            }
        });
        let moved = |k: usize| &self.moved[self.ends.partition_point(|&end| end < k)];
        if converged {
            view.look_at(
                lens,
                self.arcs.iter().map(|&k| Arc(moved(k), moved(k + branches))),
                any_inside,
                window,
            );
        }
        converged
    }
}

/// Solves the `moving` nodes again for another field. Returns whether all converged.
#[inline(always)]
fn correct<V: Lanes>(field: Field<V>, from: &[Node], moving: &[usize], to: &mut Vec<Node>) -> bool {
    let (zero, mut all_converged) = (field.bodies[0].position.re, true);
    for pack in moving.chunks(LANES) {
        let (mut z, mut tangent) = ([Cx::ZERO; LANES], [Cx::ZERO; LANES]);
        for (lane, &k) in pack.iter().enumerate() {
            (z[lane], tangent[lane]) = (from[k].z, from[k].tangent);
        }
        let (z, tangent) = (Cx::gather(zero, &z[..pack.len()]), Cx::gather(zero, &tangent[..pack.len()]));
        let (sample, converged) = Sample::converge(field, z, -tangent.square().conj(), z.lift(TURNING));
        all_converged &= converged;
        for (lane, &k) in pack.iter().enumerate() {
            to.push(Node::new(from[k].phi, from[k].tangent, sample.lane(lane)));
        }
    }
    all_converged
}
