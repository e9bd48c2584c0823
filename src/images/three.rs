//! The three images of a source that is far from a binary's caustics (method, section 4).
//!
//! Two are the heavy mass's own, a little moved, and the third lies beside the light mass. Newton's
//! iteration finds them with no polynomial, and no ghosts.

use super::polish::Newton;
use super::seeds::inner_image;
use super::tuning::{FAR_STEPS, POLISHED, SLIGHT};
use crate::lens::Field;
use crate::series::jacobian;
use crate::simd::{Cx, Lanes, Mask, Real};

pub struct ThreeImages<T> {
    source: Cx<T>,
    seeds: [Cx<T>; 3],
    /// Estimates of A - 1, and of the inverse squared distance to a caustic (method eq. 4.7).
    pub excess: T,
    pub nearness: T,
}

impl<T: Real> ThreeImages<T> {
    /// `None` unless every lane is far (method eq. 4.6). `field` is a binary's, with the light mass at the origin.
    #[inline(always)]
    pub fn new(field: Field<T>, source: Cx<T>) -> Option<Self> {
        let (light, heavy) = (field.bodies[0].mass, field.bodies[1]);
        // The source, as seen from the light mass once the heavy one has bent the ray.
        let shear = heavy.position.norm().recip() * heavy.mass;
        let seen = source - heavy.position.scale(shear);
        if !((shear + 1.0) * (light / SLIGHT)).less(seen.norm()).all() {
            return None;
        }
        let offset = source - heavy.position;
        let inner = inner_image(source.re.lift(heavy.mass), offset.conj());
        let seeds = [source - inner, heavy.position + inner, inner_image(source.re.lift(light), seen.conj())];

        // Every length here is squared, and so is the strength.
        let (per_offset, per_seen) = (offset.norm().rough_recip(), seen.norm().rough_recip());
        let radii = [(offset - inner).norm(), inner.norm()];
        let (mut strength, mut nearness) = (source.re.lift(0.0), per_offset + per_seen);
        for i in 0..2 {
            let per_distance = seeds[i].norm().rough_recip();
            let own = radii[i] * per_distance;
            strength = (radii[1 - i] * per_offset * 4.0 + own).fma(per_distance, strength);
            nearness = own.fma(per_offset, nearness);
        }
        let (faint, third) = (radii[1] * (radii[0] - radii[1]).rough_recip(), per_seen * light);
        let is_far = (strength * per_offset * (light * light)).below(SLIGHT * SLIGHT).all();
        is_far.then_some(Self { source, seeds, excess: third.fma(third, faint) * 2.0, nearness })
    }

    /// The sum of |mu_0|, or `None` if some lane's iteration does not settle.
    #[inline(always)]
    pub fn point_source(&self, field: Field<T>) -> Option<T> {
        // The third is mostly so faint that its seed will do.
        let [major, minor, third] = self.seeds;
        Some(refine(field, self.source, [major, minor])? + refine(field, self.source, [third])?)
    }
}

impl ThreeImages<f64> {
    /// The same for a lone source, with its images in the lanes.
    #[inline(always)]
    pub fn point_source_on<V: Lanes>(&self, zero: V, field: Field) -> Option<f64> {
        let (seeds, [light, heavy]) = (Cx::gather(zero, &self.seeds), [field.bodies[0], field.bodies[1]]);
        let bodies = &[light.lifted(seeds), heavy.lifted(seeds)];
        let each = refine(Field { bodies, shear: None }, seeds.lift(self.source), [seeds])?;
        Some(each.lane(0) + each.lane(1) + each.lane(2))
    }
}

/// Takes these seeds to their images, and sums the |mu_0|.
#[inline(always)]
fn refine<T: Real, const N: usize>(field: Field<T>, source: Cx<T>, mut z: [Cx<T>; N]) -> Option<T> {
    for _ in 0..FAR_STEPS {
        let (mut leftover, mut sum) = (source.re.lift(-0.0), source.re.lift(-0.0));
        for i in 0..N {
            let newton = Newton::at(field, source, z[i]);
            // The light mass bends W_2 more than its small W_3 shows.
            let hidden = newton.step.norm() * z[i].norm().rough_recip() * SLIGHT;
            leftover = (newton.leftover() + hidden).fma(newton.mu0.abs(), leftover);
            sum = sum + jacobian(newton.w3.fma(newton.step, newton.w2)).recip().abs();
            z[i] = z[i] + newton.step;
        }
        if leftover.below(POLISHED).all() {
            return Some(sum);
        }
    }
    None
}
