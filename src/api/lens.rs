//! A lens, and the calls on it that take no tolerance.

use num_complex::Complex64;

use crate::geometry::{CausticCache, Outlines, Point, References, View, Window, check_step};
use crate::images::{Layout, Root, Solver, failure};
use crate::lens::{Body, GivenLens, Motion, ReducedLens};
use crate::magnify::Optics;
use crate::map::Map;
use crate::simd::{C64, Cx, dispatch};
use crate::source::{MAX_ORDER, check_order, check_rho};
use crate::status::{Error, Flag, Flagged, require, require_because};

/// Point masses, with convergence and shear. It never changes, and threads may share it.
pub struct Lens {
    /// For a moving lens, these two are its template.
    pub(crate) given: GivenLens,
    pub(crate) reduced: ReducedLens,
    pub(crate) caustics: CausticCache,
    pub(super) motion: Option<Box<(Motion, References)>>,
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
        Ok(Self::from_given(GivenLens::new(bodies, convergence, shear.into())?))
    }

    /// Total mass 1, centre of mass at 0, and the mass `q/(1+q)` at `x = s/(1+q)`.
    #[inline(always)]
    pub fn binary(s: f64, q: f64) -> Result<Self, Error> {
        Ok(Self::from_given(GivenLens::binary(s, q)?))
    }

    /// A unit mass at the origin.
    #[inline(always)]
    pub fn single() -> Self {
        Self::from_given(GivenLens::unit())
    }

    /// As [`Self::new`], where `positions` holds one configuration after another. Source `i` of a call is
    /// seen through configuration `i`, and is flagged if that is out of range.
    pub fn moving(
        masses: &[f64],
        positions: &[Complex64],
        convergence: f64,
        shear: Complex64,
    ) -> Result<Self, Error> {
        Motion::new(masses, positions.iter().map(|&z| z.into()), convergence, shear.into())
            .map(Self::from_motion)
    }

    /// As [`Self::binary`], with one separation for each source. A negative one mirrors the lens, and 0 merges it.
    pub fn binary_moving(s: &[f64], q: f64) -> Result<Self, Error> {
        Motion::binary(s, q).map(Self::from_motion)
    }

    #[inline(always)]
    pub(super) fn from_given(given: GivenLens) -> Self {
        Self { reduced: given.reduce(), given, caustics: CausticCache::default(), motion: None }
    }

    fn from_motion(motion: Motion) -> Self {
        let (template, references) = (Self::from_given(motion.template.clone()), References::new(&motion));
        Self { motion: Some(Box::new((motion, references))), ..template }
    }

    /// Refuses a lens that moves.
    pub(crate) fn still(&self) -> Result<&ReducedLens, Error> {
        require(self.motion.is_none(), Error::MovingLens).map(|()| &self.reduced)
    }

    /// What the work on a batch of this many sources needs of the lens.
    #[inline(always)]
    pub(crate) fn optics(&self, sources: usize) -> Result<Optics<'_>, Error> {
        let motion = self.motion.as_deref();
        require(motion.is_none_or(|(motion, _)| motion.count() == sources), Error::BadSourceCount)?;
        Ok(Optics { lens: &self.reduced, caustics: &self.caustics, motion, is_lone: sources == 1 })
    }

    /// An empty [`Map`] of this lens, which must be still. The rest is as for [`Self::gradient`].
    pub fn map(&self, rho: f64, gamma: f64, tolerance: f64) -> Result<Map, Error> {
        Map::new(self.still()?, rho, gamma, tolerance)
    }

    /// The images of a point source, or the flag that says why there are none to give.
    pub fn images(&self, x: f64, y: f64) -> Result<Result<Vec<Complex64>, Flag>, Error> {
        let mut images = Vec::new();
        Ok(self.each_image(x, y, |z| images.push(z))?.map_or(Ok(images), Err))
    }

    /// The reduced lens, and one source's position in its frame.
    fn still_with_source(&self, x: f64, y: f64) -> Result<(&ReducedLens, Cx<f64>), Error> {
        let lens = self.still()?;
        let (source, valid) = lens.frame.source_in(Cx::new(x, y));
        require_because(
            valid,
            Error::BadSource,
            c"x and y must be finite, and within 1e9 Einstein radii of the lens",
        )?;
        Ok((lens, source))
    }

    pub(crate) fn each_image(
        &self,
        x: f64,
        y: f64,
        mut take: impl FnMut(Complex64),
    ) -> Result<Flagged, Error> {
        let (lens, source) = self.still_with_source(x, y)?;
        let is_solved = solve(lens, source, &mut |root| take(self.given.image(lens, root.z).into()));
        Ok((!is_solved).then(|| failure(lens, source)))
    }

    /// The outlines of the images of a disc, or `None` if they could not be found.
    pub(crate) fn outlines(&self, x: f64, y: f64, rho: f64, step: f64) -> Result<Option<Vec<Point>>, Error> {
        let (lens, centre) = self.still_with_source(x, y)?;
        check_rho(rho)?;
        check_step(step)?;
        let (rho, mut view) = (rho * lens.frame.source_scale, View::default());
        let Ok(caustics) = self.caustics.get(lens) else { return Ok(None) };
        let window = Window::new(centre, lens.blur(centre), 0.0, 2.0 * rho);
        dispatch!(zero => view.look(zero, lens, caustics, &window));
        Ok(Outlines { lens, centre, rho, step }.trace(&view, &mut |source| {
            let mut images = Vec::new();
            solve(lens, source, &mut |root| images.push(root)).then_some(images)
        }))
    }

    /// `W_2 .. W_(order+2)` at each `z`, with the masses and the shear divided by `1 - convergence`.
    pub fn w(&self, order: usize, z: &[Complex64], w: &mut [Complex64]) -> Result<Flagged, Error> {
        self.still()?;
        check_order(order)?;
        require(w.len() == z.len() * (order + 1), Error::BadShape)?;
        let mut flagged = None;
        for (&z, w) in z.iter().zip(w.chunks_mut(order + 1)) {
            let values = &mut [Cx::ZERO; MAX_ORDER + 1][..=order];
            self.given.w(z.into(), values);
            if !(z.is_finite() && values.iter().all(|value| value.is_finite())) {
                values.fill(Cx::new(f64::NAN, f64::NAN));
                flagged = flagged.max(Some(if z.is_finite() { Flag::Singular } else { Flag::BadPoint }));
            }
            w.iter_mut().zip(values).for_each(|(w, value)| *w = (*value).into());
        }
        Ok(flagged)
    }

    /// The distance from each point to the nearest caustic.
    pub(crate) fn caustic_distance(
        &self,
        x: &[f64],
        y: &[f64],
        distance: &mut [f64],
    ) -> Result<Flagged, Error> {
        let (lens, mut view, mut flagged) = (self.still()?, View::default(), None);
        for ((&x, &y), distance) in x.iter().zip(y).zip(distance) {
            let (source, valid) = lens.frame.source_in(Cx::new(x, y));
            let caustics = if valid { self.caustics.get(lens) } else { Err(Flag::BadPoint) };
            *distance = caustics.map_or(f64::NAN, |c| {
                dispatch!(zero => view.distance(zero, lens, c, source)) / lens.frame.source_scale
            });
            flagged = flagged.max(caustics.err());
        }
        Ok(flagged)
    }
}

/// Hands over the images of one source in the reduced frame, and returns whether they were found.
fn solve(lens: &ReducedLens, source: C64, take: &mut dyn FnMut(Root<f64>)) -> bool {
    dispatch!(zero => {
        let mut solver = Solver::new(zero, lens, Layout::suiting(lens, 1));
        solver.solve(&Cx::real(zero).lift(source));
        if solver.unsolved == 0 {
            solver.images(0).for_each(take);
        }
        solver.unsolved == 0
    })
}
