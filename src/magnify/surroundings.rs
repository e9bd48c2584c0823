//! Finding the caustics round a hard source.

use super::request::planet_accuracy;
use super::tuning::*;
use super::{Optics, Request};
use crate::geometry::{A_LITTLE_MORE, Caustics, Follower, View, Window};
use crate::lens::ReducedLens;
use crate::limb::Disc;
use crate::quantity::Quantity;
use crate::simd::{C64, Lanes};
use crate::status::Flag;

/// The working memory, reused from source to source.
pub struct Surroundings<'a, V, Q> {
    zero: V,
    request: &'a Request<'a, Q>,
    follower: Follower,
    view: View,
    error_weights: Vec<f64>,
    planet_accuracy: f64,
}

impl<'a, V: Lanes, Q: Quantity> Surroundings<'a, V, Q> {
    pub fn new(zero: V, request: &'a Request<'a, Q>) -> Self {
        let (follower, view, error_weights) = Default::default();
        Self { zero, request, follower, view, error_weights, planet_accuracy: 0.0 }
    }

    /// A source, with no caustic in view.
    pub fn disc<'s>(&'s mut self, lens: &'s ReducedLens, centre: C64) -> Disc<'s> {
        let Request { quantity, rho, .. } = *self.request;
        self.error_weights.clear();
        quantity.integrand::<V>().error_weights(lens, rho, &mut self.error_weights);
        // A planet adds at most twice its mass to a source's area, which is little beside a bright host's share.
        let host = lens.field().bodies[lens.field().bodies.len() - 1];
        let least = 0.5 * rho * (host.mass / (centre - host.position).norm().max(rho * rho)).sqrt();
        let distance = |l: usize| (lens.field().behind(l) - centre).abs().max(least);
        self.planet_accuracy =
            planet_accuracy(lens, rho, distance).max(FOLD_MARGIN * lens.blur(centre) / rho);
        Disc {
            lens,
            centre,
            rho,
            view: None,
            planet_accuracy: self.planet_accuracy,
            error_weights: &self.error_weights,
        }
    }

    /// The same source, which is `number` of the call, with the caustics in view that are over `inner` radii from its
    /// centre.
    pub fn look<'s>(
        &'s mut self,
        lens: &'s ReducedLens,
        centre: C64,
        number: usize,
        inner: f64,
    ) -> Result<Disc<'s>, Flag> {
        let Self { zero, request, follower, view, error_weights, planet_accuracy } = self;
        let (&Request { optics, rho, .. }, blur) = (*request, lens.blur(centre));
        let window =
            Window::new(centre, blur, inner * rho, A_LITTLE_MORE * outer_radius(rho, blur) / MEASURED_REACH);
        let Optics { caustics, motion, is_lone, .. } = optics;
        let reference = match motion {
            Some((motion, references)) => references.get(motion, number),
            None if is_lone => caustics.shared(lens),
            None => None,
        };
        if !reference.is_some_and(|reference| follower.look(*zero, reference, lens, &window, view)) {
            match motion {
                Some(_) => view.look(*zero, lens, &Caustics::new(lens).ok_or(Flag::Unsolved)?, &window),
                None => view.look(*zero, lens, caustics.get(lens)?, &window),
            }
        }
        Ok(Disc { lens, centre, rho, view: Some(view), planet_accuracy: *planet_accuracy, error_weights })
    }
}
