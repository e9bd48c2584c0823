//! The three images of a source that is far from a binary's caustics (method, section 4).
//!
//! Two are the heavy mass's own, a little moved, and the third lies beside the light mass. Newton's
//! iteration finds them with no polynomial, and no ghosts.

use super::polish::{Newton, Root};
use super::seeds::{self, inner_image};
use super::tuning::{FAR_STEPS, POLISHED, SLIGHT};
use crate::lens::Field;
use crate::series::jacobian;
use crate::simd::{Cx, Lanes, Mask, PerSource, Real, dispatch};

/// Seeds for the heavy mass's major and minor images, and for the light mass's.
pub struct ThreeImages<T: Real> {
    pub positions: [Cx<T>; 3],
    /// Where they are the only images (method eq. 4.6).
    pub is_far: T::Mask,
    /// Estimates of |mu_0| for the last two, and of the inverse squared distance to a caustic (method eq. 4.7).
    pub faint: [T; 2],
    pub nearness: T,
}

impl<T: PerSource> ThreeImages<T> {
    /// `None` if no source is far. `field` is a binary's, with the light mass at the origin.
    #[inline(always)]
    pub fn new(field: Field<T>, source: Cx<T>) -> Option<Self> {
        let (light, heavy) = (field.bodies[0].mass, field.bodies[1]);
        // The source, as seen from the light mass once the heavy one has bent the ray.
        let shear = heavy.position.norm().recip() * heavy.mass;
        let seen = source - heavy.position.scale(shear);
        let is_far = ((shear + 1.0) * (light / SLIGHT)).less(seen.norm());
        if !is_far.any() {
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
        let is_far = is_far & (strength * per_offset * (light * light)).below(SLIGHT * SLIGHT);
        Some(Self { positions: seeds, is_far, faint: [faint, third * third], nearness })
    }

    /// The images of the sources whose bits are `wanted`, and the bits of those for which they were found.
    #[inline(always)]
    pub fn refine(&self, field: Field<T>, source: Cx<T>, wanted: u32) -> ([Root<T>; 3], u32) {
        if T::COUNT == 1 {
            return dispatch!(zero => self.refine_lone(zero, field, source));
        }
        // The third is mostly so faint that its seed will do.
        let [major, minor, third] = self.positions;
        let ([major, minor], both) = refine(field, source, [major, minor], wanted);
        let ([third], last) = refine(field, source, [third], wanted);
        ([major, minor, third], both & last)
    }

    /// A lone source has its images in the lanes.
    #[inline(always)]
    fn refine_lone<V: Lanes>(&self, zero: V, field: Field<T>, source: Cx<T>) -> ([Root<T>; 3], u32) {
        let [major, minor, third] = &self.positions;
        let seeds = Cx::gather(zero, &[major.lane(0), minor.lane(0), third.lane(0)]);
        let bodies = &[field.bodies[0].lane(0).lifted(seeds), field.bodies[1].lane(0).lifted(seeds)];
        let ([found], converged) =
            refine(Field { bodies, shear: None }, seeds.lift(source.lane(0)), [seeds], 0b111);
        let mut images = [Root::absent(source.re); 3];
        for i in 0..3 {
            images[i].set_lane(0, &found.lane(i));
        }
        (images, u32::from(converged & 0b111 == 0b111))
    }
}

#[inline(always)]
fn refine<T: Real, const N: usize>(
    field: Field<T>,
    source: Cx<T>,
    seeds: [Cx<T>; N],
    wanted: u32,
) -> ([Root<T>; N], u32) {
    let (mut images, mut converged) = ([Root::absent(source.re.lift(0.0)); N], 0);
    for i in 0..N {
        images[i].z = seeds[i];
    }
    for _ in 0..FAR_STEPS {
        let mut leftover = source.re.lift(-0.0);
        for image in &mut images {
            let newton = Newton::at(field, source, image.z);
            // The light mass bends W_2 more than its small W_3 shows.
            let of_light_mass = newton.step.norm() * image.z.norm().rough_recip() * SLIGHT;
            leftover = (newton.leftover() + of_light_mass).fma(newton.mu0.abs(), leftover);
            (image.z, image.w2) = (image.z + newton.step, newton.w3.fma(newton.step, newton.w2));
        }
        converged = leftover.below(POLISHED).bits();
        if converged & wanted == wanted {
            break;
        }
    }
    for image in &mut images {
        image.mu0 = jacobian(image.w2).recip();
        image.parity = T::select(image.mu0.below(0.0), image.mu0.lift(-1.0), image.mu0.lift(1.0));
    }
    (images, converged)
}
