//! A source that its roots alone cannot vouch for: a look at the caustics, then the limb integral.

use super::choice::Choice;
use super::tuning::*;
use super::{EXACT, Request};
use crate::geometry::{Follower, View, Window};
use crate::images::failure;
use crate::lens::ReducedLens;
use crate::limb::{Disc, InnerSeries, Limb};
use crate::quantity::{Arrays, Centres, ExactRows, Quantity, Terms};
use crate::simd::Lanes;
use crate::source::Profile;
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

/// The working memory for such sources.
pub struct ExactPath<'a, V> {
    request: &'a Request<'a>,
    quantity: &'a dyn Quantity<V>,
    pub limb: Limb<'a, V>,
    follower: Follower,
    view: View,
    terms: Vec<Terms<f64>>,
    rows: Vec<f64>,
}

impl<'a, V: Lanes> ExactPath<'a, V> {
    pub fn new(zero: V, request: &'a Request<'a>, quantity: &'a dyn Quantity<V>) -> Self {
        let (limb, rows) = (
            Limb::new(zero, request.optics.lens, quantity),
            vec![0.0; request.profiles.len() * quantity.width()],
        );
        Self {
            request,
            quantity,
            limb,
            follower: Follower::default(),
            view: View::default(),
            terms: Vec::new(),
            rows,
        }
    }

    /// Leaves the series in `out` if it holds after all, and otherwise replaces it.
    pub fn magnify(&mut self, source: &HardSource<V>, out: &mut Arrays) -> Result<(), Flag> {
        let &HardSource { centres, choice, lane, .. } = source;
        let (rho, centre) = (self.request.rho, centres.positions.lane(lane));
        let own = self.request.optics.motion.map(|_| centres.solver.lens.lane(lane));
        let lens = own.as_ref().unwrap_or(self.request.optics.lens);
        let reach = self.reach_of_series(source, lens, out.first)?;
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
        self.integrate(source, lens, if unsolved { 0.0 } else { reach - FOLD_MARGIN * blur }, out)
    }

    /// The radius up to which the series may be tried. Unless the roots have shown that to be enough,
    /// this brings the caustics into view.
    fn reach_of_series(
        &mut self,
        source: &HardSource<V>,
        lens: &ReducedLens,
        number: usize,
    ) -> Result<f64, Flag> {
        let (&HardSource { centres, choice, lane, .. }, request) = (source, self.request);
        let estimated = ESTIMATED_REACH / choice.bounds.nearness.lane(lane).sqrt();
        if source.is_in(choice.clear) {
            return Ok(estimated);
        }
        let limb_alone =
            request.profiles.iter().all(Profile::is_uniform) && self.quantity.darkening_slope().is_none();
        let inner = if limb_alone { DEEP_INSIDE * request.rho } else { 0.0 };
        let outer = LOOK_BEYOND * choice.outer_radius.lane(lane) / MEASURED_REACH;
        let centre = centres.positions.lane(lane);
        let (window, view) = (Window::new(centre, lens.blur(centre), inner, outer), &mut self.view);
        match request.optics.motion {
            None => view.look(choice.order, lens, request.optics.caustics.get(lens)?, &window),
            Some((motion, references)) => self
                .follower
                .look(choice.order, (motion, references, number), lens, &window, view)
                .ok_or(Flag::Unsolved)?,
        }
        Ok(estimated.max(MEASURED_REACH * self.view.nearest))
    }

    fn integrate(
        &mut self,
        source: &HardSource<V>,
        lens: &ReducedLens,
        reach: f64,
        out: &mut Arrays,
    ) -> Result<(), Flag> {
        let (&HardSource { centres, choice, terms, lane }, request) = (source, self.request);
        self.terms.clear();
        self.terms.extend(terms.iter().map(|terms| terms.each_ref().map(|term| term.lane(lane))));
        let remainders = choice.extrapolated.each_ref().map(|remainder| remainder.lane(lane));
        let disc = Disc {
            lens,
            centre: centres.positions.lane(lane),
            rho: request.rho,
            view: (!source.is_in(choice.clear)).then_some(&self.view),
            series: InnerSeries { terms: &self.terms, remainders, reach },
        };

        if request.optics.motion.is_some() {
            self.limb.take_lens(centres.solver, lane);
        }
        self.limb.start_from(centres.solver, lane);
        let found = self
            .limb
            .integrate(&disc, request.profiles, request.tolerance, &mut self.rows)
            .ok_or(Flag::Unsolved)?;
        let (darkening_slope, slope_is_met) = match self.quantity.darkening_slope() {
            Some(gradient) => self.limb.darkening_slope(&disc, gradient, &self.rows).ok_or(Flag::Unsolved)?,
            None => (0.0, true),
        };

        let exact = ExactRows { centre: disc.centre, rows: &self.rows, darkening_slope };
        self.quantity.write_exact(lens, &exact, out);
        let faintest =
            self.rows.chunks(self.quantity.width()).map(|row| row[0].abs()).fold(f64::INFINITY, f64::min);
        out.error.fill(found.errors.flux / faintest);
        out.outcome.fill(EXACT);
        if found.is_met && slope_is_met { Ok(()) } else { Err(Flag::Inexact) }
    }
}
