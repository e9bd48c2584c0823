//! Finding the caustics round a hard source.

use super::tuning::*;
use super::{Optics, Request};
use crate::geometry::{A_LITTLE_MORE, Caustics, Follower, View, Window};
use crate::lens::ReducedLens;
use crate::limb::Disc;
use crate::quantity::{Goal, Quantity};
use crate::simd::{C64, Lanes};
use crate::status::Flag;

/// The working memory, reused from source to source.
pub struct Surroundings<'a, V, Q> {
    zero: V,
    request: &'a Request<'a, Q>,
    follower: Follower,
    view: View,
    error_weights: Vec<f64>,
    /// That of the last source.
    goal: Goal,
}

impl<'a, V: Lanes, Q: Quantity> Surroundings<'a, V, Q> {
    pub fn new(zero: V, request: &'a Request<'a, Q>) -> Self {
        let (follower, view, error_weights) = Default::default();
        Self { zero, request, follower, view, error_weights, goal: Goal::without_planets(request.tolerance) }
    }

    /// A source, with no caustic in view.
    pub fn disc<'s>(&'s mut self, lens: &'s ReducedLens, centre: C64) -> Disc<'s> {
        let Request { quantity, rho, tolerance, .. } = *self.request;
        self.error_weights.clear();
        quantity.integrand::<V>().error_weights(lens, rho, &mut self.error_weights);
        self.goal = Goal::at(tolerance, lens, centre, rho, FOLD_MARGIN * lens.blur(centre) / rho);
        Disc { lens, centre, rho, view: None, goal: self.goal, error_weights: &self.error_weights }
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
        let Self { zero, request, follower, view, error_weights, goal } = self;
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
        Ok(Disc { lens, centre, rho, view: Some(view), goal: *goal, error_weights })
    }
}
