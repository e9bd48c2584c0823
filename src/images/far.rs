//! The images of a source that is far from every caustic (method eqs. 4.6 and 4.7).
//!
//! Two are the host's own, a little moved, and one lies beside each other mass. Newton's iteration finds them with no
//! polynomial, and no ghosts.

use super::polish::{Newton, Root};
use super::seeds::{self, inner_image};
use super::tuning::{FAR_POLISHED, FAR_STEPS, SLIGHT};
use crate::lens::{Body, Field};
use crate::series::jacobian;
use crate::simd::{Cx, LANES, Lanes, Mask, PerSource, Real, dispatch};

/// The image beside a mass that is not the host.
pub struct FaintImage<T: Real> {
    /// The source as that mass sees it, once the rest of the lens has bent the ray.
    seen: Cx<T>,
    /// `m / |seen|^2`, whose square is about the image's |mu_0|.
    pub strength: T,
    /// Where the source is far from the caustics of that mass, which then has no other image.
    pub is_alone: T::Mask,
}

impl<T: Real> FaintImage<T> {
    #[inline(always)]
    pub fn beside(field: Field<T>, l: usize, source: Cx<T>) -> Self {
        let (behind, tide) = field.at_mass(l);
        let seen = source - behind;
        let strength = seen.norm().rough_recip() * field.bodies[l].mass;
        Self { seen, strength, is_alone: ((tide + 1.0) * strength).below(SLIGHT) }
    }
}

/// What the seeds show of a source.
pub struct Outlook<T: Real> {
    /// Where they are its only images.
    pub is_far: T::Mask,
    /// An estimate of the inverse squared distance to a caustic.
    pub nearness: T,
}

/// Writes seeds for the host's major and minor images, and then for that of each other mass. In place of `mu0`, all but
/// the first get half of what their mass adds to A. `None` if no source is far.
#[inline(always)]
pub fn seed<T: Real>(field: Field<T>, source: Cx<T>, images: &mut [Root<T>]) -> Option<Outlook<T>> {
    let (zero, host, others) = (source.re.lift(-0.0), field.host(), field.others());
    // A shear stretches the major image, and makes each mass act on that at first order.
    let shear = field.shear.map(|shear| (shear.abs(), (1.0 - shear.abs()).powi(-2)));
    let (mut is_far, mut nearness, mut pulls) = (zero.below(1.0), zero, zero);
    for l in 0..others.len() {
        let FaintImage { seen, strength, is_alone } = FaintImage::beside(field, l, source);
        is_far = is_far & is_alone;
        if !is_far.any() {
            return None;
        }
        images[l + 2].z = others[l].position + inner_image(zero.lift(others[l].mass), seen.conj());
        images[l + 2].mu0 =
            strength * if let Some((size, stretch)) = shear { strength + size * stretch } else { strength };
        (nearness, pulls) = (nearness + seen.norm().rough_recip(), strength * others[l].mass + pulls);
    }

    // A mass that lies beyond the minor image shifts the source, as the host sees it. The major image feels one that lies
    // within its own radius as if it were at the source.
    let mut offset = source - host.position - field.sheared(host.position);
    let (reach, mut of_major) = (offset.norm() + host.mass, Cx::new(zero, zero));
    for body in others {
        let (apart, from_source) = (host.position - body.position, source - body.position);
        let is_beyond = (apart.norm() * reach).above(host.mass * host.mass);
        let shift = apart.scale((apart.norm().recip() * body.mass).only(is_beyond));
        let pull = from_source.scale_add((from_source.norm() + host.mass).rough_recip() * body.mass, -shift);
        (offset, of_major) = (offset + shift, of_major + pull.only(apart.norm().less(reach)));
    }
    if let Some(shear) = field.shear {
        // Far out, z + gamma conj(z) is the source.
        of_major = of_major + (offset * shear.norm() - field.sheared(offset)) * (1.0 - shear.norm()).recip();
    }
    // Every length from here on is squared, and so is the disturbance. A mass near the ring may make images there whose
    // pull on the source matches its offset, wherever the host's own are.
    let (pair, per_offset) = (seeds::single(host.mass, offset), offset.norm().rough_recip());
    let mut disturbance = pulls * per_offset;
    (images[0].z, images[1].z) = (host.position + of_major + pair[0], host.position + pair[1]);
    for i in 0..2 {
        let (radius, mut tide) = (pair[i].norm() * per_offset, zero);
        for body in others {
            let closeness = (images[i].z - body.position).norm().rough_recip();
            (tide, nearness) = (closeness * body.mass + tide, closeness.fma(radius, nearness));
        }
        disturbance = (tide * tide).fma(radius, disturbance);
    }
    images[1].mu0 = pair[1].norm() * (pair[0].norm() - pair[1].norm()).rough_recip();
    nearness = nearness + per_offset;
    if let Some((size, stretch)) = shear {
        let strength = per_offset * (host.mass * size * stretch);
        images[1].mu0 = images[1].mu0 + strength;
        (disturbance, nearness) = (strength * (4.0 * size) + disturbance, nearness * stretch);
    }
    Some(Outlook { is_far: is_far & disturbance.below(SLIGHT * SLIGHT), nearness })
}

/// Takes the seeds to the images, for the sources whose bits are `wanted`. Returns the bits of those that have them all.
/// `N` is 2 for a binary, and otherwise room for any lens.
#[inline(always)]
pub fn refine<T: PerSource, const N: usize>(
    field: Field<T>,
    source: Cx<T>,
    images: &mut [Root<T>],
    wanted: u32,
    tolerance: f64,
) -> u32 {
    let precision = FAR_POLISHED * tolerance;
    let seeds = [images[0].z, images[1].z];
    let mut found = if T::COUNT == 1 {
        dispatch!(zero => iterate_lone::<T, _, N>(zero, field, source, images, precision))
    } else {
        // The others are mostly so faint that one step will do.
        let (of_host, others) = images.split_at_mut(2);
        iterate(field, source, of_host, wanted, precision) & iterate(field, source, others, wanted, precision)
    };
    // The disturbance was judged at the seeds. One mass moves an image by that share of their distance, but a second
    // may take it far closer to the first.
    for i in 0..if N > 2 { 2 } else { 0 } {
        for body in field.others() {
            found &= (images[i].z - seeds[i]).norm().less((seeds[i] - body.position).norm() * SLIGHT).bits();
        }
    }
    for (i, image) in images.iter_mut().enumerate() {
        let parity = if i == 0 { 1.0 } else { -1.0 };
        (image.mu0, image.parity) = (jacobian(image.w2).recip(), source.re.lift(parity));
        found &= (image.mu0 * parity).above(0.0).bits();
    }
    found
}

/// A lone source has its images in the lanes.
#[inline(always)]
fn iterate_lone<T: PerSource, V: Lanes, const N: usize>(
    zero: V,
    field: Field<T>,
    source: Cx<T>,
    images: &mut [Root<T>],
    precision: f64,
) -> u32 {
    // This is a function of its own, which must be told again that a binary's loops unroll.
    let (count, shear) = if N == 2 { (2, None) } else { (field.bodies.len(), field.shear) };
    let (like, mut are_found) = (Cx::real(zero), true);
    let mut bodies = [Body { mass: 0.0, position: like }; N];
    for l in 0..count {
        bodies[l] = field.bodies[l].lane(0).lifted(like);
    }
    let field = Field { bodies: &bodies[..count], shear };
    for images in images[..=count].chunks_mut(LANES) {
        let mut pack = [Root { z: like.lift(images[0].z.lane(0)), ..Root::absent(zero) }];
        for i in 1..images.len() {
            pack[0].z = Cx::select(zero.mask(1 << i), like.lift(images[i].z.lane(0)), pack[0].z);
        }
        are_found &= iterate(field, like.lift(source.lane(0)), &mut pack, 0xff, precision) == 0xff;
        for (i, image) in images.iter_mut().enumerate() {
            image.z.set_lane(0, pack[0].z.lane(i));
            image.w2.set_lane(0, pack[0].w2.lane(i));
        }
    }
    u32::from(are_found)
}

#[inline(always)]
fn iterate<T: Real>(
    field: Field<T>,
    source: Cx<T>,
    images: &mut [Root<T>],
    wanted: u32,
    precision: f64,
) -> u32 {
    let mut found = 0;
    for _ in 0..FAR_STEPS {
        let mut leftover = source.re.lift(-0.0);
        for image in &mut *images {
            leftover = leftover + step(field, source, image);
        }
        found = leftover.below(precision).bits() & wanted;
        if found == wanted {
            break;
        }
    }
    found
}

/// Returns the error that is left in its magnification.
#[inline(always)]
fn step<T: Real>(field: Field<T>, source: Cx<T>, image: &mut Root<T>) -> T {
    let newton = Newton::at(field, source, image.z);
    // A light mass bends W_2 more than its small W_3 shows.
    let mut closeness = source.re.lift(-0.0);
    for body in field.others() {
        closeness = closeness + (image.z - body.position).norm().recip();
    }
    (image.z, image.w2) = (image.z + newton.step, newton.w3.fma(newton.step, newton.w2));
    (newton.step.norm() * SLIGHT).fma(closeness, newton.leftover()) * newton.mu0.abs()
}
