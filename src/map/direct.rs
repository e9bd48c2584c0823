//! The map's own copy of its lens and source, and the calls that it makes on them.

use crate::batch::{self, Threads};
use crate::geometry::{CausticCache, View, Window};
use crate::lens::ReducedLens;
use crate::magnify::{Optics, Request};
use crate::quantity::{Arrays, Flux, Outputs, Tolerance};
use crate::simd::{C64, dispatch};
use crate::source::Profile;
use crate::status::{Error, Flagged};

/// Some sources in the caller's frame, and their magnifications.
#[derive(Default)]
pub struct Batch {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub a: Vec<f64>,
}

impl Batch {
    pub fn clear(&mut self) {
        self.x.clear();
        self.y.clear();
    }
}

pub struct Direct {
    pub lens: ReducedLens,
    /// In the caller's frame.
    rho: f64,
    profile: [Profile<'static>; 1],
    caustics: CausticCache,
    view: View,
}

impl Direct {
    pub fn new(lens: &ReducedLens, rho: f64, profile: Profile<'static>) -> Self {
        let (caustics, view) = Default::default();
        Self { lens: lens.clone(), rho, profile: [profile], caustics, view }
    }

    /// In the reduced frame.
    pub fn rho(&self) -> f64 {
        self.rho * self.lens.frame.source_scale
    }

    /// Refuses what `multipoles_magnify` does, even for no sources.
    pub fn magnify(&self, Batch { x, y, a }: &mut Batch, tolerance: f64) -> Result<Flagged, Error> {
        let optics = Optics { lens: &self.lens, caustics: &self.caustics, motion: None, is_lone: false };
        let request = Request::new(optics, &Flux, self.rho, &self.profile, Tolerance::relative(tolerance))?;
        a.resize(x.len(), 0.0);
        Ok(batch::magnify(&request, Arrays::new(x, y, Outputs::plain(a))?, Threads::ONE))
    }

    /// The caustics between two distances from a point, all in the reduced frame. `None` if they cannot be traced.
    pub fn look(&mut self, point: C64, inner: f64, outer: f64) -> Option<&View> {
        let Self { lens, caustics, view, .. } = self;
        let (caustics, window) =
            (caustics.get(lens).ok()?, Window::new(point, lens.blur(point), inner, outer));
        dispatch!(zero => view.look(zero, lens, caustics, &window));
        Some(view)
    }
}
