//! A source that its roots alone cannot vouch for: a look at the caustics, then the limb integral.

use super::choice::Choice;
use super::integrator::{Failure, Integrator, Method};
use super::tuning::*;
use super::{EXACT, Optics, Request};
use crate::chords;
use crate::geometry::{Caustics, Follower, View, Window};
use crate::images::failure;
use crate::lens::ReducedLens;
use crate::limb::{Disc, InnerSeries};
use crate::quantity::{Arrays, Centres, Quantity, Terms};
use crate::simd::Lanes;
use crate::source::Bands;
use crate::status::Flag;

/// One lane of a pack whose series has been written.
pub struct HardSource<'a, V> {
    pub centres: &'a Centres<'a, V>,
    pub choice: &'a Choice<V>,
    pub terms: &'a [Terms<V>],
    pub lane: usize,
}

impl<V> HardSource<'_, V> {
    fn is_in(&self, bits: u32) -> bool {
        bits >> self.lane & 1 == 1
    }
}

#[cfg(test)]
thread_local! {
    /// How many sources the sum over discs has taken over from the chords.
    pub static FALLBACKS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// The working memory for such sources.
pub struct ExactPath<'a, V> {
    request: &'a Request<'a>,
    quantity: &'a dyn Quantity<V>,
    /// The first to try, unless the series gives the inner discs.
    method: Method,
    pub integrator: Integrator<'a, V>,
    follower: Follower,
    view: View,
    terms: Vec<Terms<f64>>,
    error_weights: Vec<f64>,
}

impl<'a, V: Lanes> ExactPath<'a, V> {
    pub fn new(zero: V, request: &'a Request<'a>, quantity: &'a dyn Quantity<V>) -> Self {
        let by_chords = chords::can_serve(Bands::new(request.profiles), request.tolerance.relative);
        Self {
            request,
            quantity,
            method: if by_chords { Method::Chords } else { Method::Discs },
            integrator: Integrator::new(zero, request.optics.lens, quantity, request.profiles),
            follower: Follower::default(),
            view: View::default(),
            terms: Vec::new(),
            error_weights: Vec::new(),
        }
    }

    /// Leaves the series in `out` if it holds after all, and otherwise replaces it.
    pub fn magnify(&mut self, source: &HardSource<V>, out: &mut Arrays) -> Result<(), Flag> {
        let &HardSource { centres, choice, lane, .. } = source;
        let (rho, centre) = (self.request.rho, centres.positions.lane(lane));
        let own = self.request.optics.motion.map(|_| centres.solver.lens.lane(lane));
        let lens = own.as_ref().unwrap_or(self.request.optics.lens);
        let reach = self.reach_of_series(source, lens, out.first, self.method)?;
        let within_reach = source.is_in(choice.clear) || choice.outer_radius.lane(lane) <= reach;
        if within_reach && source.is_in(choice.accurate) {
            return Ok(());
        }
        // Rounding blurs the limb of a tiny source more than it does the series.
        let (blur, unsolved) = (lens.blur(centre), source.is_in(centres.solver.unsolved));
        let series_is_best = within_reach && choice.error.lane(lane) * rho < LIMB_ROUNDING * blur;
        if series_is_best || rho < LEAST_RADIUS * blur {
            return Err(if unsolved { failure(lens, centre) } else { Flag::Inexact });
        }
        let reach = if unsolved { 0.0 } else { reach - FOLD_MARGIN * blur };
        let mut found = self.integrate(source, lens, reach, self.method, out);
        if found == Err(Failure::Unconfirmed) {
            #[cfg(test)]
            FALLBACKS.set(FALLBACKS.get() + 1);
            self.reach_of_series(source, lens, out.first, Method::Discs)?;
            found = self.integrate(source, lens, reach, Method::Discs, out);
        }
        if found.map_err(|_| Flag::Unsolved)? { Ok(()) } else { Err(Flag::Inexact) }
    }

    /// The radius up to which the series may be tried. Unless the roots have shown that to be enough,
    /// this brings into view the caustics that `method` needs.
    fn reach_of_series(
        &mut self,
        source: &HardSource<V>,
        lens: &ReducedLens,
        number: usize,
        method: Method,
    ) -> Result<f64, Flag> {
        let (&HardSource { centres, choice, lane, .. }, request) = (source, self.request);
        let estimated = ESTIMATED_REACH / choice.bounds.nearness.lane(lane).sqrt();
        if source.is_in(choice.clear) {
            return Ok(estimated);
        }
        let inner = if method == Method::Chords { DEEP_INSIDE * request.rho } else { 0.0 };
        let outer = LOOK_BEYOND * choice.outer_radius.lane(lane) / MEASURED_REACH;
        let centre = centres.positions.lane(lane);
        let (window, view) = (Window::new(centre, lens.blur(centre), inner, outer), &mut self.view);
        let Optics { caustics, motion, is_lone, .. } = request.optics;
        let reference = match motion {
            Some((motion, references)) => references.get(motion, number),
            None if is_lone => caustics.shared(lens),
            None => None,
        };
        let zero = choice.order;
        if !reference.is_some_and(|reference| self.follower.look(zero, reference, lens, &window, view)) {
            match motion {
                Some(_) => view.look(zero, lens, &Caustics::new(lens).ok_or(Flag::Unsolved)?, &window),
                None => view.look(zero, lens, caustics.get(lens)?, &window),
            }
        }
        Ok(estimated.max(MEASURED_REACH * self.view.nearest))
    }

    /// Writes the results, and returns whether they meet the tolerance.
    fn integrate(
        &mut self,
        source: &HardSource<V>,
        lens: &ReducedLens,
        reach: f64,
        method: Method,
        out: &mut Arrays,
    ) -> Result<bool, Failure> {
        let (&HardSource { centres, choice, terms, lane }, request) = (source, self.request);
        self.terms.clear();
        self.terms.extend(terms.iter().map(|terms| terms.each_ref().map(|term| term.lane(lane))));
        let remainders = choice.extrapolated.each_ref().map(|remainder| remainder.lane(lane));
        self.error_weights.clear();
        self.quantity.error_weights(lens, request.rho, &mut self.error_weights);
        let disc = Disc {
            lens,
            centre: centres.positions.lane(lane),
            rho: request.rho,
            view: (!source.is_in(choice.clear)).then_some(&self.view),
            series: InnerSeries { terms: &self.terms, remainders, reach },
            error_weights: &self.error_weights,
        };
        if request.optics.motion.is_some() {
            self.integrator.ring.take_lens(centres.solver, lane);
        }
        self.integrator.ring.start_from(centres.solver, lane);
        let method = if disc.series_serves_inside(request.tolerance) { Method::Discs } else { method };
        let found = self.integrator.integrate(&disc, request.tolerance, method)?;

        let exact = self.integrator.rows(&disc);
        self.quantity.write_exact(lens, &exact, out);
        let faintest =
            exact.rows.chunks(self.quantity.width()).map(|row| row[0].abs()).fold(f64::INFINITY, f64::min);
        out.error.fill(found.errors.flux / faintest);
        out.outcome.fill(EXACT);
        Ok(found.is_met)
    }
}
