//! A lens, and the calls on it.

use num_complex::Complex64;

use super::Extras;
use crate::batch::{self, Host};
use crate::geometry::{CausticCache, View};
use crate::images::{Layout, Solver, failure};
use crate::lens::{Body, ReducedLens};
use crate::magnify::Request;
use crate::quantity::{Arrays, Centroid, Flux, Gradient, Quantity};
use crate::simd::{Cx, dispatch};
use crate::source::{MAX_ORDER, Profile, check_order, check_rho};
use crate::status::{Error, Flag, Flagged, require};

pub const MAX_BANDS: usize = 64;
const MAX_THREADS: usize = 1024;

/// Point masses, with convergence and shear. It never changes, and threads may share it.
pub struct Lens {
    pub(crate) reduced: ReducedLens,
    pub(crate) caustics: CausticCache,
}

/// Sources of one radius, at `(x[i], y[i])`. All lengths are in Einstein units.
#[derive(Clone, Copy, Debug)]
pub struct Sources<'a> {
    /// The first coordinate of each centre.
    pub x: &'a [f64],
    /// The second coordinate of each centre.
    pub y: &'a [f64],
    /// The radius, from 0 to 1000.
    pub rho: f64,
}

impl Lens {
    /// From 1 to 16 masses at these positions, for `convergence < 1` and `|shear| < 1 - convergence`.
    pub fn new(
        masses: &[f64],
        positions: &[Complex64],
        convergence: f64,
        shear: Complex64,
    ) -> Result<Self, Error> {
        require(masses.len() == positions.len(), Error::BadShape)?;
        let bodies = masses.iter().zip(positions).map(|(&mass, &z)| Body { mass, position: z.into() });
        Ok(Self {
            reduced: ReducedLens::new(bodies, convergence, shear.into())?,
            caustics: CausticCache::default(),
        })
    }

    /// Total mass 1, centre of mass at 0, and the mass `q/(1+q)` at `x = s/(1+q)`.
    #[inline(always)]
    pub fn binary(s: f64, q: f64) -> Result<Self, Error> {
        Ok(Self { reduced: ReducedLens::binary(s, q)?, caustics: CausticCache::default() })
    }

    /// The images of a point source, or the flag that says why there are none to give.
    pub fn images(&self, x: f64, y: f64) -> Result<Result<Vec<Complex64>, Flag>, Error> {
        let mut images = Vec::new();
        Ok(self.each_image(x, y, |z| images.push(z))?.map_or(Ok(images), Err))
    }

    pub(crate) fn each_image(
        &self,
        x: f64,
        y: f64,
        mut take: impl FnMut(Complex64),
    ) -> Result<Flagged, Error> {
        let (source, valid) = self.reduced.frame.source_in(Cx::new(x, y));
        require(valid, Error::BadSource)?;
        Ok(dispatch!(zero => {
            let mut solver = Solver::new(zero, &self.reduced, Layout::suiting(&self.reduced, 1));
            solver.solve(&Cx::real(zero).lift(source));
            if solver.unsolved != 0 {
                return Some(failure(&self.reduced, source));
            }
            solver.images(0).for_each(|z| take(self.reduced.given_image(z).into()));
            None
        }))
    }

    /// `W_2 .. W_(order+2)` at each `z`, with the masses and the shear divided by `1 - convergence`.
    pub fn w(&self, order: usize, z: &[Complex64], w: &mut [Complex64]) -> Result<Flagged, Error> {
        check_order(order)?;
        require(w.len() == z.len() * (order + 1), Error::BadShape)?;
        let mut flagged = None;
        for (&z, w) in z.iter().zip(w.chunks_mut(order + 1)) {
            let values = &mut [Cx::ZERO; MAX_ORDER + 1][..=order];
            self.reduced.given_w(z.into(), values);
            if !(z.is_finite() && values.iter().all(|value| value.is_finite())) {
                values.fill(Cx::new(f64::NAN, f64::NAN));
                flagged = flagged.max(Some(if z.is_finite() { Flag::Singular } else { Flag::BadPoint }));
            }
            w.iter_mut().zip(values).for_each(|(w, value)| *w = (*value).into());
        }
        Ok(flagged)
    }

    /// The series to a fixed even `order`, valid or not. Order 0 is the point source.
    pub fn expand(
        &self,
        order: usize,
        sources: Sources,
        profile: &Profile,
        a: &mut [f64],
    ) -> Result<Flagged, Error> {
        check_order(order)?;
        let Sources { x, y, rho } = sources;
        check_rho(rho)?;
        require(y.len() == x.len() && a.len() == x.len(), Error::BadShape)?;
        Ok(dispatch!(zero => batch::expand(zero, &self.reduced, order, (x, y, rho), profile, a)))
    }

    /// The magnification within a relative `tolerance`, from 1e-8 to 0.1. For each source, `a`
    /// receives one value for each of the 1 to 64 `profiles`.
    #[inline(always)]
    pub fn magnify(
        &self,
        sources: Sources,
        profiles: &[Profile],
        tolerance: f64,
        a: &mut [f64],
        extras: Extras,
    ) -> Result<Flagged, Error> {
        require((1..=MAX_BANDS).contains(&profiles.len()), Error::BadBands)?;
        require(extras.threads <= MAX_THREADS, Error::BadThreads)?;
        let Extras { outcome, error, centroid, threads, host } = extras;
        let request = Request::new((&self.reduced, &self.caustics), sources.rho, profiles, tolerance)?;
        let (bands, with_centroid) = (profiles.len(), centroid.is_some());
        let mut arrays =
            Arrays::new((sources.x, sources.y), (a, bands), (centroid, 2 * bands), error, outcome)?;
        Ok(dispatch!(zero => {
            let quantity: &dyn Quantity<_> = if with_centroid { &Centroid } else { &Flux };
            batch::magnify(zero, &request, quantity, &mut arrays, (threads, host.unwrap_or(Host::from_std)))
        }))
    }

    /// How many derivatives [`Self::gradient`] gives for each source.
    pub fn gradient_size(&self) -> usize {
        Gradient::OF_SOURCE + self.reduced.parameter_count()
    }

    /// The magnification for the linear law, and its derivatives in x, y, rho, gamma and the lens's
    /// parameters: `s` and `q`, or else each mass, x and y, then convergence and the shear's two parts.
    pub fn gradient(
        &self,
        sources: Sources,
        gamma: f64,
        tolerance: f64,
        a: &mut [f64],
        da: &mut [f64],
        outcome: Option<&mut [i32]>,
    ) -> Result<Flagged, Error> {
        let profile = [Profile::linear(gamma)?];
        let request = Request::new((&self.reduced, &self.caustics), sources.rho, &profile, tolerance)?;
        let mut arrays =
            Arrays::new((sources.x, sources.y), (a, 1), (Some(da), self.gradient_size()), None, outcome)?;
        let gradient = Gradient::new(&self.reduced, sources.rho, gamma, tolerance);
        Ok(dispatch!(zero => batch::magnify(zero, &request, &gradient, &mut arrays, (1, Host::from_std))))
    }

    /// The distance from each point to the nearest caustic.
    pub(crate) fn caustic_distance(&self, x: &[f64], y: &[f64], distance: &mut [f64]) -> Flagged {
        let (mut view, mut flagged, frame) = (View::default(), None, &self.reduced.frame);
        for ((&x, &y), distance) in x.iter().zip(y).zip(distance) {
            let (source, valid) = frame.source_in(Cx::new(x, y));
            let caustics = if valid { self.caustics.get(&self.reduced) } else { Err(Flag::BadPoint) };
            *distance =
                caustics.map_or(f64::NAN, |c| view.distance(&self.reduced, c, source) / frame.source_scale);
            flagged = flagged.max(caustics.err());
        }
        flagged
    }
}
