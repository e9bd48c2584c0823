//! The calls that take a batch of sources.

use super::{Extras, Lens};
use crate::batch::{self, Host, Threads};
use crate::geometry::CausticCache;
use crate::lens::GivenLens;
use crate::magnify::{Optics, Request};
use crate::quantity::{Arrays, Centroid, Flux, Gradient, Outputs, Tolerance};
use crate::simd::{Cx, dispatch};
use crate::source::{Profile, check_order, check_rho};
use crate::status::{Error, Flag, Flagged, require};

pub const MAX_BANDS: usize = 64;
const MAX_THREADS: usize = 1024;
/// The derivative in a dropped mass is unreliable within this many radii, over the fourth root of the tolerance, of the
/// caustic that the mass would grow. Set by the hunt.
const DROPPED_REACH: f64 = 2.8;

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
    /// The series to a fixed even `order`, valid or not. Order 0 is the point source.
    pub fn expand(
        &self,
        order: usize,
        sources: Sources,
        profile: &Profile,
        a: &mut [f64],
    ) -> Result<Flagged, Error> {
        check_order(order)?;
        check_rho(sources.rho)?;
        let mut arrays = Arrays::new(sources.x, sources.y, Outputs::plain(a))?;
        self.run(&mut arrays, false, |lens, arrays| {
            let optics = lens.optics(arrays.len())?;
            Ok(dispatch!(zero => batch::expand(zero, optics, order, sources.rho, profile, arrays.lend())))
        })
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
        let Extras { outcome, error, centroid, threads, absolute_tolerance, host } = extras;
        let tolerance = Tolerance { relative: tolerance, absolute: absolute_tolerance };
        let (bands, threads) =
            (profiles.len(), Threads { count: threads, host: host.unwrap_or(Host::from_std) });
        let with_centroid = centroid.is_some();
        let outputs = Outputs { a, bands, extra: centroid, extras: 2 * bands, error, outcome };
        let mut arrays = Arrays::new(sources.x, sources.y, outputs)?;
        self.run(&mut arrays, false, |lens, arrays| {
            let (optics, arrays, rho) = (lens.optics(arrays.len())?, arrays.lend(), sources.rho);
            Ok(match with_centroid {
                true => batch::magnify(
                    &Request::new(optics, &Centroid, rho, profiles, tolerance)?,
                    arrays,
                    threads,
                ),
                false => {
                    batch::magnify(&Request::new(optics, &Flux, rho, profiles, tolerance)?, arrays, threads)
                }
            })
        })
    }

    /// How many derivatives [`Self::gradient`] gives for each source.
    pub fn gradient_size(&self) -> usize {
        Gradient::OF_SOURCE + self.given.parameter_count()
    }

    /// The magnification for the linear law, and its derivatives in x, y, rho, gamma and the lens's
    /// parameters: `s` and `q`, or else each mass, x and y, then convergence and the shear's two parts.
    /// For a moving lens, they are those of each source's own configuration.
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
        let outputs = Outputs { extra: Some(da), extras: self.gradient_size(), outcome, ..Outputs::plain(a) };
        let mut arrays = Arrays::new(sources.x, sources.y, outputs)?;
        // A dropped mass has derivatives, but no place in the lanes of a moving lens.
        let one_by_one = self.given.has_dropped_masses();
        self.run(&mut arrays, one_by_one, |lens, arrays| {
            let (rho, gradient) =
                (sources.rho, Gradient::new(&lens.given, &lens.reduced, sources.rho, gamma, tolerance));
            let mut request = Request::new(
                lens.optics(arrays.len())?,
                &gradient,
                rho,
                &profile,
                Tolerance::relative(tolerance),
            )?;
            if one_by_one && lens.motion.is_some() {
                return Ok(None);
            }
            request.has_closed_form &= !lens.given.has_dropped_masses();
            let flagged = batch::magnify(&request, arrays.lend(), Threads::ONE);
            Ok(flagged.max(
                lens.flag_near_dropped_masses(arrays, DROPPED_REACH * request.rho / tolerance.sqrt().sqrt()),
            ))
        })
    }

    /// The derivative in a mass of zero knows nothing of the caustic that it would grow.
    fn flag_near_dropped_masses(&self, arrays: &mut Arrays, reach: f64) -> Flagged {
        let mut flagged = None;
        for caustic in self.given.dropped_caustics(&self.reduced) {
            for i in 0..arrays.len() {
                let (centre, _) = self.reduced.frame.source_in(Cx::new(arrays.x[i], arrays.y[i]));
                // A graver flag has left NaN.
                if !((caustic - centre).abs() > reach || arrays.a[i].is_nan()) {
                    flagged = flagged.max(arrays.source(i).mark(Some(Flag::Inexact)));
                }
            }
        }
        flagged
    }

    /// Does `work` with this lens on all the sources. If the lens moves, then does it again on each source
    /// whose configuration is irregular, or on `all`, with a still lens of its own.
    #[inline(always)]
    fn run(
        &self,
        arrays: &mut Arrays,
        all: bool,
        work: impl Fn(&Lens, &mut Arrays) -> Result<Flagged, Error>,
    ) -> Result<Flagged, Error> {
        let mut flagged = work(self, arrays)?;
        if let Some((motion, _)) = self.motion.as_deref() {
            let sources: &mut dyn Iterator<Item = usize> =
                if all { &mut (0..motion.count()) } else { &mut motion.irregular() };
            for i in sources {
                let source = &mut arrays.source(i);
                flagged = flagged.max(match motion.still(i) {
                    Some(given) => work(&Self::from_given(given), source)?,
                    None => source.mark(Some(Flag::BadPoint)),
                });
            }
        }
        Ok(flagged)
    }
}

/// One source, for the calls that take no lens. It has no time to make a [`Lens`].
#[inline(always)]
pub fn magnify_one(
    given: &GivenLens,
    Sources { x, y, rho }: Sources,
    gamma: f64,
    tolerance: f64,
    a: &mut [f64],
) -> Result<Flagged, Error> {
    let (lens, caustics, profile) = (&given.reduce(), &CausticCache::default(), [Profile::linear(gamma)?]);
    let optics = Optics { lens, caustics, motion: None, is_lone: true };
    let request = Request::new(optics, &Flux, rho, &profile, Tolerance::relative(tolerance))?;
    Ok(batch::magnify(&request, Arrays::new(x, y, Outputs::plain(a))?, Threads::ONE))
}
