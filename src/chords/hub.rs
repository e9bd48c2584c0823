//! The *hub*: the mass through which all the lines pass.

use smallvec::SmallVec;

use super::tuning::THIN_ARCS;
use crate::lens::{Body, Field};
use crate::limb::{Disc, LimbImage};
use crate::simd::{C64, Cx, Lanes, kernel};

/// The lens and the source, with the origin of both planes moved to the hub.
pub struct Hub {
    /// In the reduced frame.
    pub position: C64,
    /// The lightest first.
    pub bodies: SmallVec<[Body; 4]>,
    pub shear: Option<C64>,
    pub centre: C64,
    pub rho: f64,
}

impl Hub {
    /// Any mass would do. The best is one round which the brightest images curve, so that the lines cut across them.
    pub fn choose<V: Lanes>(zero: V, disc: &Disc, images: &[LimbImage<V>]) -> Self {
        let Field { bodies, shear } = disc.lens.field();
        let position =
            inside_an_image(disc).unwrap_or_else(|| kernel!(zero, strongest(zero, bodies, images)));
        Self {
            position,
            bodies: bodies.iter().map(|body| Body { position: body.position - position, ..*body }).collect(),
            shear,
            centre: disc.centre - position - shear.unwrap_or(Cx::ZERO) * position.conj(),
            rho: disc.rho,
        }
    }
}

/// A light mass makes a hole in an image that covers it. Lines through any other mass would graze that hole. But
/// where the images are long arcs round the host, lines through the light mass would run along them, which is worse.
fn inside_an_image(disc: &Disc) -> Option<C64> {
    let field = disc.lens.field();
    let host = field.host();
    if disc.rho * disc.rho < THIN_ARCS * host.mass && (host.position - disc.centre).abs() < 2.0 * disc.rho {
        return None;
    }
    let covered =
        (0..field.bodies.len() - 1).rev().find(|&l| (field.behind(l) - disc.centre).abs() < disc.rho);
    covered.map(|l| field.bodies[l].position)
}

/// The mass that deflects the images' light most.
#[inline(always)]
fn strongest<V: Lanes>(zero: V, bodies: &[Body], images: &[LimbImage<V>]) -> C64 {
    let (mut best, mut most) = (bodies[0].position, 0.0);
    for body in bodies {
        let mut sum = zero;
        for image in images {
            let closeness = (image.z - image.z.lift(body.position)).norm().rough_recip();
            sum = (image.brightness * image.gap * closeness).only(image.brightness.above(0.0)) + sum;
        }
        let strength = sum.sum() * body.mass * body.mass;
        if strength > most {
            (best, most) = (body.position, strength);
        }
    }
    best
}
