//! The methods, from the cheapest to the dearest. Every source of every call goes down this list, until one gives it
//! an [`Answer`](super::answer::Answer) whose errors [`Pending::take`] finds to be within the tolerance.
//!
//! | step | method | it applies | equations | worth |
//! | --- | --- | --- | --- | --- |
//! | `OneMassSeries` | the hexadecapole of one mass | two radii from a lone mass | 10.1 | 2.8 or more, off that mass |
//! | `Elliptic` | elliptic integrals | nearer to it | 10.3 | no other serves it |
//! | `Far` | a point source, with no polynomial | far from every caustic | 4.6 to 4.8 | 2.4 to 14, in the wings |
//! | `Series` | a point source, the quadrupole or the hexadecapole | where the roots show no caustic near | 2.1, 3.2 | over 1.4, off the caustics |
//! | `Ring` | an integral round the Einstein ring | near a dominant host | 13.3 | 2.5 to 6.5, on peaks |
//! | `CloserBound` | the hexadecapole, under a closer bound | where the roots or the traced caustics show none near | 3.3 to 3.5 | 2.0, for a giant |
//! | `Limb` | the limb integral | to a uniform source | 6.1 | no other serves it |
//! | `InnerSeries` | the limb, and the series inside it | to a darkened source off the caustics | 7.9 | 1.2, on crossings |
//! | `Chords` | the limb, and chords | to any darkened source | 7.1 | 4.5, on crossings |
//! | `Discs` | the limb, and a sum of discs | where the chords do not | 7.7 | no other serves it |
//!
//! A step's *worth* is the time without it over that with it, on the work of `make bench` that it helps most. Within
//! `CloserBound`, the traced caustics are worth 1.7, the allowance for a weak planet 1.7, and the partners up to 4 on
//! a sampler's guesses at a close lens.
//!
//! Each function returns whether all its sources are served. What serves a source depends on that source alone.
//! `terms` is working memory.

use super::answer::Pending;
use super::bounds::Bounds;
use super::integrator::{Inside, Integrator};
use super::series::HardPack;
use super::surroundings::Surroundings;
use super::tuning::DEEP_INSIDE;
use super::{far, one_mass, series};
use crate::images::Solver;
use crate::lens::ReducedLens;
use crate::limb::Disc;
use crate::quantity::{Quantity, Terms};
use crate::simd::{Lanes, PerSource};
use crate::status::Flag;

/// For a pack, or for a lone source before any working memory is set up.
#[inline(always)]
pub fn without_solving<T: PerSource, Q: Quantity>(
    sources: &mut Pending<T, Q>,
    lens: &ReducedLens<T>,
    terms: &mut [Terms<T>],
) -> bool {
    let (request, centres) = (sources.request, sources.centres);
    sources.take(lens, one_mass::hexadecapole(request, lens, centres))
        || sources.take(lens, one_mass::closed_form(request, lens, centres, sources.open))
        || sources.take(lens, far::point_source(request, lens, centres, sources.open, terms))
}

/// Once the solver holds the roots of the sources' centres.
#[inline(always)]
pub fn by_series<V: Lanes, Q: Quantity>(
    sources: &mut Pending<V, Q>,
    solver: &Solver<V>,
    bounds: &Bounds<V>,
    terms: &mut [Terms<V>],
) -> bool {
    let (request, lens) = (sources.request, &solver.lens);
    sources.take(lens, series::to_order::<V, Q, 0>(request, solver, bounds, sources.open, terms))
        || sources.take(lens, series::to_order::<V, Q, 2>(request, solver, bounds, sources.open, terms))
        || sources.take(lens, series::to_order::<V, Q, 4>(request, solver, bounds, sources.open, terms))
}

/// For one *hard* source: one that all the methods above have left. It needs no roots.
pub fn round_the_ring<V: Lanes, Q: Quantity>(
    source: &mut Pending<f64, Q>,
    lens: &ReducedLens,
    (surroundings, integrator): &mut (Surroundings<V, Q>, Integrator<V, Q>),
) -> bool {
    let Some(system) = integrator.system(lens, source.centres) else { return false };
    source.take(lens, integrator.ring(&system, &surroundings.disc(lens, source.centres)))
}

/// For one that is still left, in this `lane` of its pack.
pub fn near_caustics<V: Lanes, Q: Quantity>(
    source: &mut Pending<f64, Q>,
    lens: &ReducedLens,
    (pack, lane): (&HardPack<V, Q>, usize),
    (surroundings, integrator): &mut (Surroundings<V, Q>, Integrator<V, Q>),
) -> Result<bool, Flag> {
    let (request, centre, number, is_clear) =
        (source.request, source.centres, source.out.first, pack.is_clear(lane));
    let disc = surroundings.disc(lens, centre);
    let series = pack.hexadecapole(request, lane);
    let disc = &if is_clear { disc } else { surroundings.look(lens, centre, number, DEEP_INSIDE)? };
    if source.take(lens, series.answer(request, disc)) {
        return Ok(true);
    }

    series.check_limb_is_better(request, disc)?;
    integrator.limb.start_from(pack.solver, lane, request.optics.motion.is_some());
    let limb = integrator.limb(disc).ok_or(Flag::Unsolved)?;
    Ok(source.take(lens, Some(limb))
        || source.take(lens, series.inside(disc).and_then(|inside| integrator.darken(disc, inside)))
        || source.take(lens, integrator.darken(disc, Inside::Chords))
        || integrator.lacks_inside && {
            let disc = surroundings.look(lens, centre, number, 0.0)?;
            let disc = &Disc { goal: disc.goal.with_slack(), ..disc };
            source.take(lens, integrator.darken(disc, Inside::Discs))
        })
}
