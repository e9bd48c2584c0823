//! A lens in the reduced frame.

use smallvec::SmallVec;

use super::{Field, Frame};
use crate::simd::{C64, Cx, Real};
use crate::status::{Error, require};

/// The most masses that a lens may have.
pub const MAX_MASSES: usize = 16;
/// In Einstein radii. Wider lenses leave too few digits for the images of their far masses.
const MAX_SEPARATION: f64 = 1e4;
/// As single precision rounds it, which is downward.
const LEAST_TOTAL: f64 = 1e-12_f32 as f64;
/// Masses closer than this many Einstein radii are one: their quadrupole is under 1e-18.
pub(super) const COINCIDENT: f64 = 1e-9;
/// A source this close behind a single lens has a ring for its images, even in 32 digits.
const RING: f64 = 1e-20;
/// A share of the total mass, or a shear, that counts as none.
const NEGLIGIBLE: f64 = 1e-24;

#[derive(Clone, Copy, Debug)]
pub struct Body {
    pub mass: f64,
    pub position: C64,
}

/// A binary fits inline, so that making one allocates nothing.
type Bodies = SmallVec<[Body; 2]>;

/// Which solver a lens takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Single,
    Binary,
    General,
}

/// A lens in the reduced frame, with a record of how the caller gave it.
#[derive(Clone, Debug)]
pub struct ReducedLens {
    /// Merged, and the lightest first.
    pub(super) bodies: Bodies,
    shear: C64,
    pub shape: Shape,
    pub total_mass: f64,
    pub frame: Frame,
    /// The size of the coordinates that a solve handles, besides the source's.
    extent: f64,
    pub(super) given: Given,
}

/// The caller's own parameters, which derivatives refer to.
#[derive(Clone, Debug)]
pub(super) struct Given {
    pub bodies: Bodies,
    pub shear: C64,
    /// `s`, for a lens made from `s` and `q`.
    pub separation: Option<f64>,
}

impl ReducedLens {
    pub fn new(bodies: impl Iterator<Item = Body>, convergence: f64, shear: C64) -> Result<Self, Error> {
        let bodies: Bodies = bodies.take(MAX_MASSES + 1).collect();
        require((1..=MAX_MASSES).contains(&bodies.len()), Error::BadMassCount)?;
        let total: f64 = bodies.iter().map(|body| body.mass).sum();
        require(
            total >= LEAST_TOTAL && bodies.iter().all(|b| (0.0..=1e12).contains(&b.mass)),
            Error::BadMass,
        )?;
        let placed = |body: &Body| body.position.re.abs() <= 1e9 && body.position.im.abs() <= 1e9;
        require(bodies.iter().all(placed), Error::BadPosition)?;
        require((-1000.0..1.0).contains(&convergence), Error::BadConvergence)?;
        require(shear.abs() < 1.0 - convergence, Error::BadShear)?;

        let limit = MAX_SEPARATION * MAX_SEPARATION * total / (1.0 - convergence);
        let massive = || bodies.iter().filter(|body| body.mass > NEGLIGIBLE * total);
        let compact = massive().all(|a| massive().all(|b| (a.position - b.position).norm() <= limit));
        require(compact, Error::BadPosition)?;
        let merged = merge(&bodies, total, 1.0 - convergence);
        Ok(Self::reduce(Given { bodies, shear, separation: None }, merged, total, 1.0 - convergence))
    }

    /// Total mass 1, centre of mass at 0, and the mass `q/(1+q)` on the positive real axis.
    #[inline(always)]
    pub fn binary(s: f64, q: f64) -> Result<Self, Error> {
        require(s > 0.0 && s <= MAX_SEPARATION, Error::BadSeparation)?;
        require(q > 0.0 && q.is_finite(), Error::BadMassRatio)?;
        let (first, second) = (1.0 / (1.0 + q), q / (1.0 + q));
        let pair = [
            Body { mass: first, position: Cx::real(-s * second) },
            Body { mass: second, position: Cx::real(s / (1.0 + q)) },
        ];
        let given = Given { bodies: SmallVec::from_buf(pair), shear: Cx::ZERO, separation: Some(s) };
        // A lone source pays for its lens, and most lenses have nothing to merge.
        if s > 2.0 * COINCIDENT && first > NEGLIGIBLE && second > NEGLIGIBLE {
            let sorted = if q < 1.0 { [pair[1], pair[0]] } else { pair };
            return Ok(Self::reduce(given, SmallVec::from_buf(sorted), 1.0, 1.0));
        }
        Ok(Self::reduce(given, merge(&pair, 1.0, 1.0), 1.0, 1.0))
    }

    /// `bodies` are the given ones, merged and sorted.
    #[inline(always)]
    fn reduce(given: Given, mut bodies: Bodies, total: f64, lambda: f64) -> Self {
        let frame = Frame::new(bodies[0].position, total, lambda, given.shear);
        let mut reach = 0.0;
        for body in &mut bodies {
            *body = frame.body(*body);
            reach = (body.position.re.abs() + body.position.im.abs()).larger(reach);
        }
        let sheared = given.shear.norm() > (NEGLIGIBLE * lambda).powi(2);
        let shape = match bodies.len() {
            1 if !sheared => Shape::Single,
            2 if !sheared => Shape::Binary,
            _ => Shape::General,
        };
        Self {
            bodies,
            shear: if sheared { given.shear * (1.0 / lambda) } else { Cx::ZERO },
            shape,
            total_mass: total * frame.mass_scale(),
            frame,
            extent: 1.0 + reach + frame.rounded_offset(),
            given,
        }
    }

    #[inline(always)]
    pub fn field(&self) -> Field<'_> {
        Field { bodies: &self.bodies, shear: (self.shear != Cx::ZERO).then_some(self.shear) }
    }

    /// [`Self::field`] for [`Shape::Binary`], with its length known, so that loops over it unroll.
    #[inline(always)]
    pub fn binary_field(&self) -> Field<'_> {
        Field { bodies: &self.bodies[..2], shear: None }
    }

    /// Whether a source is so nearly behind a single lens that its images are a ring.
    pub fn is_ring(&self, source: C64) -> bool {
        self.shape == Shape::Single && source.abs() < RING
    }

    /// The *blur*: how far rounding may move a source at `source`, relative to the lens.
    #[inline(always)]
    pub fn blur<T: Real>(&self, source: Cx<T>) -> T {
        (source.re.abs() + source.im.abs() + self.extent) * f64::EPSILON
    }

    /// `W_2, W_3, ...` at a point of the caller's frame, for the lens divided by `1 - convergence`.
    pub fn given_w(&self, z: C64, w: &mut [C64]) {
        let mut bodies = self.given.bodies.clone();
        bodies.retain(|body| body.mass > 0.0);
        Field { bodies: &bodies, shear: Some(self.given.shear) }.fill(z, 2, w);
        w.iter_mut().for_each(|w| *w = *w * (1.0 / self.frame.lambda));
    }

    /// An image in the caller's frame.
    pub fn given_image(&self, z: C64) -> C64 {
        off_masses(self.frame.image_out(z), &self.given.bodies)
    }
}

/// Drops the masses that are next to nothing, joins those that coincide, and puts the lightest first.
fn merge(given: &[Body], total: f64, lambda: f64) -> Bodies {
    let (mut bodies, reach) = (Bodies::new(), COINCIDENT * COINCIDENT * total / lambda);
    for body in given.iter().filter(|body| body.mass > NEGLIGIBLE * total) {
        match bodies.iter_mut().find(|kept| (kept.position - body.position).norm() < reach) {
            Some(kept) => {
                kept.mass += body.mass;
                kept.position = kept.position + (body.position - kept.position) * (body.mass / kept.mass);
            }
            None => bodies.push(*body),
        }
    }
    bodies.sort_unstable_by(|a, b| a.mass.total_cmp(&b.mass));
    bodies
}

/// Moves a very faint image that has rounded onto its mass to the next double, where W_k is finite.
pub fn off_masses(z: C64, bodies: &[Body]) -> C64 {
    if bodies.iter().any(|body| (z - body.position).norm() == 0.0) {
        return Cx::new(z.re.next_up(), z.im);
    }
    z
}
