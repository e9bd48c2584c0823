//! Finding the caustics round a hard source.

use super::request::planet_accuracy;
use super::series::Hexadecapole;
use super::tuning::*;
use super::{Optics, Request};
use crate::geometry::{A_LITTLE_MORE, Caustics, Follower, View, Window};
use crate::lens::ReducedLens;
use crate::limb::Disc;
use crate::quantity::Quantity;
use crate::simd::Lanes;
use crate::status::Flag;

/// The working memory, reused from source to source.
pub struct Surroundings<'a, V, Q> {
    zero: V,
    request: &'a Request<'a, Q>,
    follower: Follower,
    view: View,
    error_weights: Vec<f64>,
}

impl<'a, V: Lanes, Q: Quantity> Surroundings<'a, V, Q> {
    pub fn new(zero: V, request: &'a Request<'a, Q>) -> Self {
        let (follower, view, error_weights) = Default::default();
        Self { zero, request, follower, view, error_weights }
    }

    /// Source `number` of the call, with the caustics in view that are over `inner` radii from its centre. None are
    /// looked for if its roots show that none is near.
    pub fn look<'s>(
        &'s mut self,
        lens: &'s ReducedLens,
        source: &Hexadecapole<f64, Q>,
        number: usize,
        inner: f64,
    ) -> Result<Disc<'s>, Flag> {
        let Self { zero, request, follower, view, error_weights } = self;
        let Request { optics, quantity, rho, .. } = **request;
        let (centre, blur) = (source.centres, lens.blur(source.centres));
        error_weights.clear();
        quantity.integrand::<V>().error_weights(lens, rho, error_weights);
        let planet_accuracy = planet_accuracy(lens, rho, |l| (lens.field().behind(l) - centre).abs())
            .max(FOLD_MARGIN * blur / rho);
        let disc = Disc { lens, centre, rho, view: None, planet_accuracy, error_weights };
        if source.clear == 1 {
            return Ok(disc);
        }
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
        Ok(Disc { view: Some(view), ..disc })
    }
}
