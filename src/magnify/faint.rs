//! A large source and a planet too light to matter: the closed forms of its host alone (method eq. 10.5).

use super::single::OneMass;
use super::tuning::{FAINT_PLANET, FAINT_SHARE};
use super::{Pack, Request, Wanted};
use crate::lens::{ReducedLens, Shape};
use crate::quantity::{Arrays, Flux, Tolerance};
use crate::simd::{Lanes, Mask, kernel};
use crate::source::Profile;
use crate::status::Flagged;

/// Writes the pack, if the planet changes none of its sources by more than a share of the tolerance.
#[inline(never)]
pub fn magnify_pack<V: Lanes>(
    request: &Request,
    lens: &ReducedLens<V>,
    pack: &Pack<V>,
    out: &mut Arrays,
) -> Option<Flagged> {
    if lens.shape != Shape::Binary || request.wanted != Wanted::Flux || pack.valid != 0xff {
        return None;
    }
    kernel!(pack.positions.re, {
        let (&[planet, host], rho) = (lens.binary_field().bodies.try_into().ok()?, request.rho);
        // How far the limb is from the planet's caustic, and how much the host can shrink that distance there.
        let shear = host.position.norm().recip() * host.mass;
        let clearance = ((pack.positions - host.position.scale(shear)).abs() + -rho).larger(shear.lift(rho));
        let brightest = request.profiles.iter().map(Profile::brightest).fold(0.0, f64::max);
        let offsets = pack.positions - host.position;
        // A limb that passes close to the host has far brighter images than its disc has.
        let glare = (offsets.abs() + -rho).abs().recip() * rho.min(host.mass.sqrt()) * 0.25 + 1.0;
        let change =
            (shear + 1.0) * glare * clearance.recip() * (FAINT_PLANET * brightest * planet.mass / rho)
                + lens.blur(pack.positions) * glare * rho.recip();
        // No part of the source is brighter than its nearest point, nor the whole than a disc on the host.
        let nearest = (offsets.abs() + -rho).larger(shear.lift(0.5 * rho));
        let tolerance =
            request.tolerance.at_reciprocal(((nearest.recip() * host.mass.sqrt() + 1.0) * brightest).recip());
        if !change.less(tolerance * FAINT_SHARE).all() {
            return None;
        }
        let Tolerance { relative, absolute } = request.tolerance;
        let rest =
            Tolerance { relative: relative * (1.0 - FAINT_SHARE), absolute: absolute * (1.0 - FAINT_SHARE) };
        let flagged = OneMass::new(request, &Flux, host.mass, rest).magnify(
            lens,
            &Pack { positions: offsets, ..*pack },
            out,
        );
        for lane in 0..out.error.len() {
            out.error[lane] += change.lane(lane);
        }
        Some(flagged)
    })
}
