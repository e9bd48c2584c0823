//! What a unit change in each of the caller's parameters does in the reduced frame.

use smallvec::SmallVec;

use super::reduced::COINCIDENT;
use super::{Body, Field, ReducedLens};
use crate::simd::{C64, Cx, Real};

#[derive(Clone, Default)]
pub struct Variation {
    source: C64,
    shear: C64,
    nudges: SmallVec<[Nudge; 2]>,
}

/// The change of one mass, and of its mass times its position.
#[derive(Clone, Copy)]
struct Nudge {
    at: C64,
    mass: f64,
    dipole: C64,
}

impl Variation {
    /// Unit steps of the source, in the reduced frame.
    pub const ALONG_X: Self = Self::of_source(Cx::ONE);
    pub const ALONG_Y: Self = Self::of_source(Cx::new(0.0, 1.0));

    const fn of_source(source: C64) -> Self {
        Self { source, shear: Cx::ZERO, nudges: SmallVec::new_const() }
    }

    /// The change of `W_1 .. W_(N-1)` at a fixed `z`; the last entry is scratch. The first is
    /// returned as the shift of the source that moves the image in the same way (method eq. 9.1).
    #[inline(always)]
    pub fn at<T: Real, const N: usize>(&self, z: Cx<T>) -> [Cx<T>; N] {
        let mut change = [z.lift(Cx::ZERO); N];
        if self.shear != Cx::ZERO {
            change = Field { bodies: &[], shear: Some(self.shear) }.w(z);
        }
        for nudge in self.nudges.as_slice() {
            let unit: [Cx<T>; N] =
                Field { bodies: &[Body { mass: 1.0, position: nudge.at }], shear: None }.w(z);
            for k in 0..N - 1 {
                change[k] = z
                    .lift(-nudge.dipole)
                    .fma(unit[k + 1], unit[k].scale_add(z.re.lift(nudge.mass), change[k]));
            }
        }
        change[0] = change[0].conj() + z.lift(self.source);
        change
    }
}

impl ReducedLens {
    /// The lens's own parameters: `s` and `q`, or three for each mass, convergence and shear.
    pub fn parameter_count(&self) -> usize {
        if self.given.separation.is_some() { 2 } else { 3 * self.given.bodies.len() + 3 }
    }

    /// The variations for the lens's parameters but the convergence.
    pub fn variations(&self) -> Vec<Variation> {
        let frame = &self.frame;
        let shift = |source: C64| Variation::of_source(source * frame.source_scale);
        let nudge = |body: &Body, mass: f64, step: C64| {
            let reduced = frame.body(*body);
            let at = self.merged_position(reduced.position).unwrap_or(reduced.position);
            Nudge { at, mass: mass * frame.mass_scale(), dipole: step * (reduced.mass / frame.unit) }
        };
        let nudging = |nudges: &[Nudge]| Variation { nudges: nudges.into(), ..Variation::default() };
        let axes = [Cx::ONE, Cx::ONE.times_i()];

        let mut all = Vec::with_capacity(self.parameter_count());
        if let (Some(s), [a, b]) = (self.given.separation, self.given.bodies.as_slice()) {
            // Both keep the centre of mass still: a larger q moves the pair, not the source.
            let transfer = a.mass * a.mass;
            all.push(nudging(&[nudge(a, 0.0, Cx::real(-b.mass)), nudge(b, 0.0, Cx::real(a.mass))]));
            let nudges = [nudge(a, -transfer, Cx::ZERO), nudge(b, transfer, Cx::ZERO)].into();
            all.push(Variation { nudges, ..shift(Cx::real(s * transfer)) });
            return all;
        }
        for body in &self.given.bodies {
            all.push(nudging(&[nudge(body, 1.0, Cx::ZERO)]));
            all.extend(axes.map(|step| nudging(&[nudge(body, 0.0, step)])));
        }
        let shear = |step: C64| Variation {
            shear: step * (1.0 / frame.lambda),
            ..shift(-step * frame.origin.conj())
        };
        all.extend(axes.map(shear));
        all
    }

    /// Puts the derivative in the convergence among the lens's others, which have room for it at their end.
    /// `scaling` is the sum of x, y and rho, each times the derivative in it.
    ///
    /// Dividing the source, its radius, the masses, the shear and `1 - convergence` by one number
    /// only multiplies A by its square, which ties this derivative to the others (method eq. 9.4).
    pub fn insert_convergence(&self, a: f64, scaling: f64, derivatives: &mut [f64]) {
        let (None, [of_bodies @ .., first, second, third]) = (self.given.separation, derivatives) else {
            return;
        };
        let of_shear = Cx::new(*first, *second);
        let masses: f64 =
            self.given.bodies.iter().zip(of_bodies.chunks(3)).map(|(body, d)| body.mass * d[0]).sum();
        let of_convergence =
            (2.0 * a + (scaling + masses + self.given.shear.dot(of_shear))) / self.frame.lambda;
        (*first, *second, *third) = (of_convergence, of_shear.re, of_shear.im);
    }

    /// Where in the source plane each dropped mass would grow a caustic.
    pub fn dropped_caustics(&self) -> Vec<C64> {
        let positions = self.given.bodies.iter().map(|body| self.frame.body(*body).position);
        let dropped = positions.filter(|&z| self.merged_position(z).is_none());
        dropped.map(|z| z - self.field().w::<f64, 1>(z)[0].conj()).collect()
    }

    fn merged_position(&self, z: C64) -> Option<C64> {
        let distance = |position: &C64| (*position - z).abs();
        let positions = self.bodies.iter().map(|body| body.position);
        positions
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .filter(|p| distance(p) < 4.0 * COINCIDENT)
    }
}
