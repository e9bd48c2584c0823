//! A lens in the reduced frame. On lanes, its masses may stand in a different place in each.

use smallvec::SmallVec;

use super::{Field, Frame};
use crate::simd::{C64, Cx, Lanes, PerSource, Real, fill};

/// A share of the total mass, or a shear, that counts as none.
pub(super) const NEGLIGIBLE: f64 = 1e-24;
/// A source this close behind a single lens has a ring for its images, even in 32 digits.
const RING: f64 = 1e-20;

#[derive(Clone, Copy, Debug)]
pub struct Body<T = f64> {
    pub mass: f64,
    pub position: Cx<T>,
}

impl Body {
    #[inline(always)]
    pub fn lifted<T: Real>(&self, like: Cx<T>) -> Body<T> {
        Body { mass: self.mass, position: like.lift(self.position) }
    }
}

impl<T: PerSource> Body<T> {
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Body {
        Body { mass: self.mass, position: self.position.lane(lane) }
    }
}

/// A binary fits inline, so that making one allocates nothing.
pub(super) type Bodies<T> = SmallVec<[Body<T>; 2]>;

/// Which solver a lens takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Single,
    Binary,
    General,
}

#[derive(Clone, Debug)]
pub struct ReducedLens<T = f64> {
    /// Merged, and the lightest first.
    pub(super) bodies: Bodies<T>,
    shear: C64,
    pub shape: Shape,
    pub total_mass: f64,
    pub frame: Frame<T>,
    /// The size of the coordinates that a solve handles, besides the source's.
    extent: T,
}

impl ReducedLens {
    /// `bodies` are in the caller's frame, but merged and sorted.
    #[inline(always)]
    pub(super) fn new(bodies: &mut [Body], total_mass: f64, lambda: f64, shear: C64) -> Self {
        let mut frame = Frame::new(total_mass, lambda, shear);
        bodies.iter_mut().for_each(|body| body.mass *= frame.mass_scale());
        let sheared = shear.norm() > (NEGLIGIBLE * lambda).powi(2);
        let shape = match bodies.len() {
            1 if !sheared => Shape::Single,
            2 if !sheared => Shape::Binary,
            _ => Shape::General,
        };
        let shear = if sheared { shear * (1.0 / lambda) } else { Cx::ZERO };
        let extent = reduce_positions(&mut frame, bodies);
        let bodies =
            if let [a, b] = *bodies { SmallVec::from_buf([a, b]) } else { SmallVec::from_slice(bodies) };
        Self { bodies, shear, shape, total_mass: total_mass * frame.mass_scale(), frame, extent }
    }

    /// The same binary, with its heavy mass at this place on the real axis.
    pub fn with_separation(&self, separation: f64) -> Self {
        let mut lens = self.clone();
        lens.bodies[1].position = Cx::real(separation);
        lens
    }

    /// Whether the masses lie along the real axis, with no shear.
    pub fn is_in_a_row(&self) -> bool {
        self.shear == Cx::ZERO && self.bodies.iter().all(|body| body.position.im == 0.0)
    }

    /// Whether a source is so nearly behind a single lens that its images are a ring.
    pub fn is_ring(&self, source: C64) -> bool {
        self.shape == Shape::Single && source.abs() < RING
    }

    /// The same lens in another kind of number.
    #[inline(always)]
    pub fn lifted<T: Real>(&self, like: T) -> ReducedLens<T> {
        self.map(
            #[inline(always)]
            |x| like.lift(x),
        )
    }

    /// The same lens on lanes, but for its masses, which [`ReducedLens::lift_masses`] then adds. A lone source
    /// has no time to move them.
    #[inline(always)]
    pub fn lifted_without_masses<T: Real>(&self, like: T) -> ReducedLens<T> {
        self.with_bodies(
            Bodies::new(),
            #[inline(always)]
            |x| like.lift(x),
        )
    }
}

impl<T: Real> ReducedLens<T> {
    #[inline(always)]
    pub fn lift_masses(&mut self, from: &ReducedLens) {
        if self.bodies.is_empty() {
            let like = self.frame.origin;
            fill(&mut self.bodies, Body { mass: 0.0, position: like }, from.bodies.len());
            for (body, from) in self.bodies.iter_mut().zip(from.bodies.as_slice()) {
                *body = from.lifted(like);
            }
        }
    }

    /// Takes the masses' positions from the caller's frame to the reduced one, which this sets.
    #[inline(always)]
    pub(super) fn reduce_positions(&mut self) {
        self.extent = reduce_positions(&mut self.frame, &mut self.bodies);
    }

    #[inline(always)]
    fn map<U>(&self, f: impl Fn(T) -> U) -> ReducedLens<U> {
        let mut bodies = Bodies::with_capacity(self.bodies.len());
        for &Body { mass, position } in self.bodies.as_slice() {
            bodies.push(Body { mass, position: Cx::new(f(position.re), f(position.im)) });
        }
        self.with_bodies(bodies, f)
    }

    #[inline(always)]
    fn with_bodies<U>(&self, bodies: Bodies<U>, f: impl Fn(T) -> U) -> ReducedLens<U> {
        let Self { shear, shape, total_mass, .. } = *self;
        ReducedLens { bodies, shear, shape, total_mass, extent: f(self.extent), frame: self.frame.map(f) }
    }

    #[inline(always)]
    pub fn field(&self) -> Field<'_, T> {
        Field { bodies: &self.bodies, shear: (self.shear != Cx::ZERO).then_some(self.shear) }
    }

    /// [`Self::field`] for [`Shape::Binary`], with its length known, so that loops over it unroll.
    #[inline(always)]
    pub fn binary_field(&self) -> Field<'_, T> {
        Field { bodies: &self.bodies[..2], shear: None }
    }

    /// The *blur*: how far rounding may move a source at `source`, relative to the lens.
    #[inline(always)]
    pub fn blur(&self, source: Cx<T>) -> T {
        (source.re.abs() + source.im.abs() + self.extent) * f64::EPSILON
    }
}

impl<V: Lanes> ReducedLens<V> {
    /// The lens of one lane.
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> ReducedLens {
        self.map(
            #[inline(always)]
            |x| x.lane(lane),
        )
    }

    /// The lens of one lane, in every lane.
    #[inline(always)]
    pub fn spread(&self, lane: usize) -> Self {
        self.map(
            #[inline(always)]
            |x| x.lift(x.lane(lane)),
        )
    }
}

/// Centres the frame on the first mass, and moves all of them into it. Returns the lens's extent.
#[inline(always)]
fn reduce_positions<T: Real>(frame: &mut Frame<T>, bodies: &mut [Body<T>]) -> T {
    frame.centre_on(bodies[0].position);
    let mut reach = frame.origin.re.lift(0.0);
    for body in bodies {
        body.position = frame.position_in(body.position);
        reach = (body.position.re.abs() + body.position.im.abs()).larger(reach);
    }
    reach + 1.0 + frame.rounded_offset()
}

/// Moves a very faint image that has rounded onto its mass to the next double, where W_k is finite.
pub fn off_masses(z: C64, bodies: &[Body]) -> C64 {
    if bodies.iter().any(|body| (z - body.position).norm() == 0.0) {
        return Cx::new(z.re.next_up(), z.im);
    }
    z
}
