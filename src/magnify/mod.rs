//! The cheapest method that meets a tolerance, over batches of sources.

mod engine;
mod expand;
mod job;
mod outputs;
mod plan;
mod schedule;
mod settle;
mod survey;

use num_complex::Complex64;
use once_cell::race::OnceBox;

pub use outputs::{EXACT, Extras};
pub(crate) use schedule::Host;

use crate::geometry::{Caustics, View};
use crate::images::{Layout, Solver};
use crate::lens::{Body, Model, Shape};
use crate::limb::Quantities;
use crate::simd::{C64, Cx, Lanes, Mask, dispatch};
use crate::source::{MAX_ORDER, Profile, check_order, check_rho};
use crate::status::{Error, Flag, Flagged, require};
use job::Job;
use outputs::Batch;

pub const MAX_BANDS: usize = 64;
const MAX_THREADS: usize = 1024;

/// Point masses, with convergence and shear. It never changes, and threads may share it.
pub struct Lens {
    pub(crate) model: Model,
    /// Traced when the first source needs them; `None` if that failed. Threads race to do it and
    /// never wait, since the child of a fork would wait for ever on a thread that it does not have.
    caustics: OnceBox<Option<Caustics>>,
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

impl Sources<'_> {
    /// Checks that each `(length, for each source)` suits these sources.
    #[inline]
    fn check(&self, arrays: &[(usize, usize)]) -> Result<(), Error> {
        check_rho(self.rho)?;
        let n = self.x.len();
        require(self.y.len() == n && arrays.iter().all(|&(length, each)| length == n * each), Error::BadShape)
    }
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
        Ok(Self { model: Model::new(bodies, convergence, shear.into())?, caustics: OnceBox::new() })
    }

    /// Total mass 1, centre of mass at 0, and the mass `q/(1+q)` at `x = s/(1+q)`.
    #[inline(always)]
    pub fn binary(s: f64, q: f64) -> Result<Self, Error> {
        Ok(Self { model: Model::binary(s, q)?, caustics: OnceBox::new() })
    }

    pub(crate) fn caustics(&self) -> Option<&Caustics> {
        self.caustics.get_or_init(|| Box::new(Caustics::new(&self.model))).as_ref()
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
        let (source, valid) = self.model.frame.source_in(Cx::new(x, y));
        require(valid, Error::BadSource)?;
        Ok(dispatch!(zero => {
            let mut solver = Solver::new(zero, &self.model, self.layout(1));
            solver.solve(&Cx::real(zero).lift(source));
            if solver.unsolved != 0 {
                return Some(self.failure(source));
            }
            solver.images(0).for_each(|z| take(self.model.given_image(z).into()));
            None
        }))
    }

    /// A lone source has its roots in the lanes instead.
    #[inline]
    fn layout(&self, sources: usize) -> Layout {
        if sources == 1 && self.model.shape != Shape::Single { Layout::Roots } else { Layout::Sources }
    }

    /// Why a source has no images: behind a single lens they are a ring.
    fn failure(&self, source: C64) -> Flag {
        if self.model.is_ring(source) { Flag::Singular } else { Flag::Unsolved }
    }

    /// `W_2 .. W_(order+2)` at each `z`, with the masses and the shear divided by `1 - convergence`.
    pub fn w(&self, order: usize, z: &[Complex64], w: &mut [Complex64]) -> Result<Flagged, Error> {
        check_order(order)?;
        require(w.len() == z.len() * (order + 1), Error::BadShape)?;
        let mut flagged = None;
        for (&z, w) in z.iter().zip(w.chunks_mut(order + 1)) {
            let values = &mut [Cx::ZERO; MAX_ORDER + 1][..=order];
            self.model.given_w(z.into(), values);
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
        sources.check(&[(a.len(), 1)])?;
        Ok(dispatch!(zero => expand::expand(zero, self, order, sources, profile, a)))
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
        let quantities = if centroid.is_some() { Quantities::Centroid } else { Quantities::Flux };
        let job = Job::new(self, sources.rho, profiles, tolerance, quantities)?;
        let mut batch =
            Batch::new(sources, (a, profiles.len()), (centroid, 2 * profiles.len()), error, outcome)?;
        Ok(schedule::run(&job, &mut batch, threads, host.unwrap_or(Host::from_std)))
    }

    /// How many derivatives [`Self::gradient`] gives for each source.
    pub fn gradient_size(&self) -> usize {
        4 + self.model.parameter_count()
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
        let (profile, variations) = ([Profile::linear(gamma)?], self.model.variations());
        let mut job = Job::new(self, sources.rho, &profile, tolerance, Quantities::Gradient(&variations))?;
        (job.gamma, job.dropped) = (gamma, self.model.dropped_caustics());
        let mut batch = Batch::new(sources, (a, 1), (Some(da), self.gradient_size()), None, outcome)?;
        Ok(schedule::run(&job, &mut batch, 1, Host::from_std))
    }

    /// The distance from each point to the nearest caustic.
    pub(crate) fn caustic_distance(&self, x: &[f64], y: &[f64], distance: &mut [f64]) -> Flagged {
        let (mut view, mut flagged, frame) = (View::default(), None, &self.model.frame);
        for ((&x, &y), distance) in x.iter().zip(y).zip(distance) {
            let (source, valid) = frame.source_in(Cx::new(x, y));
            let caustics = if valid { self.caustics().ok_or(Flag::Unsolved) } else { Err(Flag::BadPoint) };
            *distance =
                caustics.map_or(f64::NAN, |c| view.distance(&self.model, c, source) / frame.source_scale);
            flagged = flagged.max(caustics.err());
        }
        flagged
    }
}

/// Up to one pack of sources in the reduced frame, and the bits of those that are within range.
/// The others, and the lanes left over, stand somewhere harmless.
#[inline(always)]
fn load_sources<V: Lanes>(zero: V, model: &Model, x: &[f64], y: &[f64]) -> (Cx<V>, u32) {
    let given = Cx::new(zero.load_padded(x), zero.load_padded(y));
    let (sources, valid) = model.frame.source_in(given);
    let harmless = sources.lift(Cx::new(3.1, 2.3));
    (Cx::select(valid, sources, harmless), valid.bits())
}
