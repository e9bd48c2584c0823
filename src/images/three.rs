//! The three images of a source that is far from a binary's caustics (method, section 4).
//!
//! Two are the heavy mass's own, a little moved, and the third lies beside the light mass. Newton's
//! iteration finds them with no polynomial, and no ghosts.

use super::polish::Newton;
use super::seeds::{self, inner_image};
use super::tuning::{FAR_STEPS, POLISHED, SLIGHT};
use crate::lens::Field;
use crate::series::jacobian;
use crate::simd::{Cx, Lanes, Mask, Real};

#[derive(Clone, Copy)]
pub struct Image<T> {
    pub z: Cx<T>,
    pub w2: Cx<T>,
    pub mu0: T,
}

pub struct ThreeImages<T> {
    source: Cx<T>,
    seeds: [Cx<T>; 3],
    /// About the |mu_0| of the two faint ones.
    faint: [T; 2],
    /// Estimates of A - 1, and of the inverse squared distance to a caustic (method eq. 4.7).
    pub a_less_one: T,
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
        let [outer, inner] = seeds::single(heavy.mass, offset);
        let seeds =
            [heavy.position + outer, heavy.position + inner, inner_image(source.re.lift(light), seen.conj())];

        // Every length here is squared, and so is the strength.
        let (per_offset, per_seen) = (offset.norm().rough_recip(), seen.norm().rough_recip());
        let radii = [outer.norm(), inner.norm()];
        let (mut strength, mut nearness) = (source.re.lift(0.0), per_offset + per_seen);
        for i in 0..2 {
            let per_distance = seeds[i].norm().rough_recip();
            let own = radii[i] * per_distance;
            strength = (radii[1 - i] * per_offset * 4.0 + own).fma(per_distance, strength);
            nearness = own.fma(per_offset, nearness);
        }
        let (faint, third) = (radii[1] * (radii[0] - radii[1]).rough_recip(), per_seen * light);
        let is_far = (strength * per_offset * (light * light)).below(SLIGHT * SLIGHT).all();
        is_far.then_some(Self {
            source,
            seeds,
            faint: [faint, third * third],
            a_less_one: third.fma(third, faint) * 2.0,
            nearness,
        })
    }

    /// [`Self::a_less_one`], with each faint image weighed by its distance from the source.
    #[inline(always)]
    pub fn faint_moment(&self) -> T {
        let mut sum = self.a_less_one.lift(0.0);
        for i in 0..2 {
            let offset = self.seeds[i + 1] - self.source;
            sum = (offset.re.abs() + offset.im.abs()).larger(sum.lift(1.0)).fma(self.faint[i], sum);
        }
        sum * 2.0
    }

    /// `None` if some lane's iteration does not settle.
    #[inline(always)]
    pub fn refine(&self, field: Field<T>) -> Option<[Image<T>; 3]> {
        // The third is mostly so faint that its seed will do.
        let [major, minor, third] = self.seeds;
        let ([major, minor], [third]) =
            (refine(field, self.source, [major, minor])?, refine(field, self.source, [third])?);
        Some([major, minor, third])
    }
}

impl ThreeImages<f64> {
    /// The same for a lone source, whose images go in the first three lanes.
    #[inline(always)]
    pub fn refine_on<V: Lanes>(&self, zero: V, field: Field) -> Option<Image<V>> {
        let (seeds, [light, heavy]) = (Cx::gather(zero, &self.seeds), [field.bodies[0], field.bodies[1]]);
        let bodies = &[light.lifted(seeds), heavy.lifted(seeds)];
        Some(refine(Field { bodies, shear: None }, seeds.lift(self.source), [seeds])?[0])
    }
}

/// Takes these seeds to their images.
#[inline(always)]
fn refine<T: Real, const N: usize>(
    field: Field<T>,
    source: Cx<T>,
    seeds: [Cx<T>; N],
) -> Option<[Image<T>; N]> {
    let mut images = [Image { z: source, w2: source, mu0: source.re }; N];
    for i in 0..N {
        images[i].z = seeds[i];
    }
    for _ in 0..FAR_STEPS {
        let mut leftover = source.re.lift(-0.0);
        for image in &mut images {
            let newton = Newton::at(field, source, image.z);
            // The light mass bends W_2 more than its small W_3 shows.
            let hidden = newton.step.norm() * image.z.norm().rough_recip() * SLIGHT;
            leftover = (newton.leftover() + hidden).fma(newton.mu0.abs(), leftover);
            (image.z, image.w2) = (image.z + newton.step, newton.w3.fma(newton.step, newton.w2));
        }
        if leftover.below(POLISHED).all() {
            for image in &mut images {
                image.mu0 = jacobian(image.w2).recip();
            }
            return Some(images);
        }
    }
    None
}
