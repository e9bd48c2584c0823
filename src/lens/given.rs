//! A lens as the caller gave it: its limits, and its way into the reduced frame.

use smallvec::SmallVec;

use super::reduced::{Bodies, NEGLIGIBLE};
use super::{Body, Field, ReducedLens, off_masses};
use crate::simd::{C64, Cx};
use crate::status::{Error, require, require_because};

/// The most masses that a lens may have.
pub const MAX_MASSES: usize = 16;
const MAX_MASS: f64 = 1e12;
/// As single precision rounds it, which is downward.
const LEAST_TOTAL: f64 = 1e-12_f32 as f64;
const MAX_COORDINATE: f64 = 1e9;
const LEAST_CONVERGENCE: f64 = -1000.0;
/// In Einstein radii. Wider lenses leave too few digits for the images of their far masses.
pub(super) const MAX_SEPARATION: f64 = 1e4;
/// Masses closer than this many Einstein radii are one: their quadrupole is under 1e-18.
pub(super) const COINCIDENT: f64 = 1e-9;

/// The caller's own parameters, which derivatives refer to.
#[derive(Clone, Debug)]
pub struct GivenLens {
    pub(super) bodies: Bodies<f64>,
    pub(super) total_mass: f64,
    /// `1 - convergence`.
    pub(super) lambda: f64,
    pub(super) shear: C64,
    /// `s`, for a lens made from `s` and `q`.
    pub(super) separation: Option<f64>,
}

impl GivenLens {
    pub fn new(bodies: impl Iterator<Item = Body>, convergence: f64, shear: C64) -> Result<Self, Error> {
        let bodies: Bodies<f64> = bodies.take(MAX_MASSES + 1).collect();
        require((1..=MAX_MASSES).contains(&bodies.len()), Error::BadMassCount)?;
        let total_mass: f64 = bodies.iter().map(|body| body.mass).sum();
        let each_is_in_range = bodies.iter().all(|body| (0.0..=MAX_MASS).contains(&body.mass));
        require_because(each_is_in_range, Error::BadMass, c"each mass must be from 0 to 1e12")?;
        require_because(total_mass >= LEAST_TOTAL, Error::BadMass, c"the total mass must be at least 1e-12")?;
        require_because(
            bodies.iter().all(|body| is_in_range(body.position)),
            Error::BadPosition,
            c"each position must have coordinates from -1e9 to 1e9",
        )?;
        require((LEAST_CONVERGENCE..1.0).contains(&convergence), Error::BadConvergence)?;
        require(shear.abs() < 1.0 - convergence, Error::BadShear)?;
        let lens = Self { bodies, total_mass, lambda: 1.0 - convergence, shear, separation: None };
        require_because(
            lens.separations().all(|squared| squared <= MAX_SEPARATION * MAX_SEPARATION),
            Error::BadPosition,
            c"each position must be within 1e4 Einstein radii of the others",
        )?;
        Ok(lens)
    }

    /// Total mass 1, centre of mass at 0, and the mass `q/(1+q)` on the positive real axis.
    #[inline(always)]
    pub fn binary(s: f64, q: f64) -> Result<Self, Error> {
        require(s > 0.0 && s <= MAX_SEPARATION, Error::BadSeparation)?;
        require(q > 0.0 && q.is_finite(), Error::BadMassRatio)?;
        Ok(Self::signed_binary(s, q))
    }

    /// A negative `s` mirrors the lens.
    #[inline(always)]
    pub(super) fn signed_binary(s: f64, q: f64) -> Self {
        let (first, second) = (1.0 / (1.0 + q), q / (1.0 + q));
        let pair = [
            Body { mass: first, position: Cx::real(-s * second) },
            Body { mass: second, position: Cx::real(s / (1.0 + q)) },
        ];
        Self {
            bodies: SmallVec::from_buf(pair),
            total_mass: 1.0,
            lambda: 1.0,
            shear: Cx::ZERO,
            separation: Some(s),
        }
    }

    /// A unit mass at the origin.
    #[inline(always)]
    pub fn unit() -> Self {
        let bodies = smallvec::smallvec![Body { mass: 1.0, position: Cx::ZERO }];
        Self { bodies, total_mass: 1.0, lambda: 1.0, shear: Cx::ZERO, separation: None }
    }

    #[inline(always)]
    pub(super) fn is_massive(&self, body: &Body) -> bool {
        body.mass > NEGLIGIBLE * self.total_mass
    }

    /// The squared distances between the masses that count, in Einstein radii.
    pub(super) fn separations(&self) -> impl Iterator<Item = f64> {
        let (massive, scale) =
            (|| self.bodies.iter().filter(|body| self.is_massive(body)), self.lambda / self.total_mass);
        massive()
            .enumerate()
            .flat_map(move |(i, a)| massive().take(i).map(move |b| (a.position - b.position).norm() * scale))
    }

    #[inline(always)]
    pub fn reduce(&self) -> ReducedLens {
        // A lone source pays for its lens, and most lenses have nothing to merge.
        let Self { total_mass, lambda, shear, .. } = *self;
        match (self.bodies.as_slice(), self.separation) {
            (&[a, b], Some(s))
                if s.abs() > 2.0 * COINCIDENT && self.is_massive(&a) && self.is_massive(&b) =>
            {
                ReducedLens::new(
                    &mut if b.mass < a.mass { [b, a] } else { [a, b] },
                    total_mass,
                    lambda,
                    shear,
                )
            }
            (&[only], _) => ReducedLens::new(&mut [only], total_mass, lambda, shear),
            _ => ReducedLens::new(&mut self.merged(), total_mass, lambda, shear),
        }
    }

    /// Drops the masses that are next to nothing, joins those that coincide, and puts the lightest first.
    fn merged(&self) -> Bodies<f64> {
        let (mut bodies, reach) =
            (Bodies::<f64>::new(), COINCIDENT * COINCIDENT * self.total_mass / self.lambda);
        for body in self.bodies.iter().filter(|body| self.is_massive(body)) {
            match bodies.iter_mut().find(|kept| (kept.position - body.position).norm() < reach) {
                Some(kept) => {
                    kept.mass += body.mass;
                    kept.position = kept.position + (body.position - kept.position) * (body.mass / kept.mass);
                }
                None => bodies.push(*body),
            }
        }
        bodies.sort_by(|a, b| a.mass.total_cmp(&b.mass));
        bodies
    }

    /// `W_2, W_3, ...` at a point, for the lens divided by `1 - convergence`.
    pub fn w(&self, z: C64, w: &mut [C64]) {
        let mut bodies = self.bodies.clone();
        bodies.retain(|body| body.mass > 0.0);
        Field { bodies: &bodies, shear: Some(self.shear) }.fill(z, 2, w);
        w.iter_mut().for_each(|w| *w = *w * (1.0 / self.lambda));
    }

    /// An image of the reduced lens, in the caller's frame.
    pub fn image(&self, reduced: &ReducedLens, z: C64) -> C64 {
        off_masses(reduced.frame.image_out(z), &self.bodies)
    }
}

pub(super) fn is_in_range(position: C64) -> bool {
    position.re.abs() <= MAX_COORDINATE && position.im.abs() <= MAX_COORDINATE
}
