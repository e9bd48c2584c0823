//! The cheapest method that meets a tolerance, for one pack of sources (method, section 3).
//!
//! One solve bounds the error of the series. A source that this does not serve is *hard*, and so is its pack.

mod bounds;
mod choice;
mod exact;
mod far;
mod integrator;
pub mod lone;
mod pack;
mod request;
mod single;
mod tuning;

use smallvec::SmallVec;

pub use pack::{Optics, Pack};
pub use request::{Request, Wanted};
#[cfg(test)]
pub use {
    exact::FALLBACKS,
    integrator::{Integrator, Method},
};

use crate::images::{Layout, Solver};
use crate::lens::Shape;
use crate::quantity::{Arrays, Centres, Quantity, Series, Terms};
use crate::simd::{Cx, LANES, Lanes, fill, kernel};
use crate::status::{Flag, Flagged};
use choice::Choice;
use exact::{ExactPath, HardSource};
use far::Far;
use single::OneMass;

/// The outcome of a source that took the exact integral; otherwise it is the order of the series.
pub const EXACT: i32 = 100;

/// The working memory of one thread.
pub struct Magnifier<'a, V> {
    zero: V,
    request: &'a Request<'a>,
    quantity: &'a dyn Quantity<V>,
    /// The quantity's answer, which every pack needs.
    has_blind_spots: bool,
    /// Whether an image's error counts for more, the farther the image is from its source.
    by_offset: bool,
    solver: Solver<V>,
    terms: SmallVec<[Terms<V>; 1]>,
    /// Made when a source first needs it.
    exact_path: Option<Box<ExactPath<'a, V>>>,
    pub flagged: Flagged,
}

impl<'a, V: Lanes> Magnifier<'a, V> {
    #[inline(always)]
    pub fn new(zero: V, request: &'a Request<'a>, quantity: &'a dyn Quantity<V>, layout: Layout) -> Self {
        let (has_blind_spots, by_offset) = (quantity.has_blind_spots(), request.wanted == Wanted::Centroid);
        let solver = Solver::without_masses(zero, request.optics.lens, layout);
        Self {
            zero,
            request,
            quantity,
            has_blind_spots,
            by_offset,
            solver,
            terms: SmallVec::new(),
            exact_path: None,
            flagged: None,
        }
    }

    /// Whether the closed forms of one mass serve. They know nothing of a dropped one.
    #[inline(always)]
    fn is_one_mass(&self) -> bool {
        self.solver.lens.shape == Shape::Single && !self.has_blind_spots
    }

    /// Writes the packs of a run that have no hard source, each starting from the one before, and hands
    /// over the others.
    #[inline(never)]
    pub fn magnify_run<'b>(&mut self, mut run: Arrays<'b>, set_aside: &mut dyn FnMut(Arrays<'b>)) {
        if self.is_one_mass() {
            return self.magnify_one_mass(run);
        }
        self.solver.forget();
        kernel!(self.zero, {
            while let Some(mut out) = run.take(LANES) {
                let pack = Pack::load(self.zero, &self.request.optics, &mut self.solver, &out);
                if self.magnify_far(&pack, &mut out) {
                    self.solver.forget();
                    continue;
                }
                let choice = self.solve(&pack);
                if self.hard_sources(&pack, &choice) == 0 {
                    self.write_series(pack.positions, &choice, choice.highest_order(), &mut out);
                } else {
                    set_aside(out);
                }
            }
        });
    }

    /// Writes any pack, with a result that depends on no other.
    #[inline(never)]
    pub fn magnify_pack(&mut self, out: &mut Arrays) {
        if self.is_one_mass() {
            return self.magnify_one_mass(out.lend());
        }
        self.solver.forget();
        kernel!(self.zero, {
            let pack = Pack::load(self.zero, &self.request.optics, &mut self.solver, out);
            if self.magnify_far(&pack, out) {
                return;
            }
            let mut choice = self.solve(&pack);
            if self.hard_sources(&pack, &choice) != 0 {
                let centres = Centres { positions: pack.positions, solver: &self.solver };
                choice.extrapolate(self.request, &centres, self.by_offset);
                self.exact_path.iter_mut().for_each(|path| path.integrator.ring.forget());
            }
            let hard = self.hard_sources(&pack, &choice);
            self.write_series(
                pack.positions,
                &choice,
                if hard == 0 { choice.highest_order() } else { 4 },
                out,
            );
            for lane in 0..out.len() {
                if hard >> lane & 1 == 1 {
                    self.magnify_hard(&pack, &choice, lane, &mut out.source(lane));
                }
            }
        });
    }

    #[inline(never)]
    fn magnify_one_mass(&mut self, mut run: Arrays) {
        let (request, one_mass) = (
            self.request,
            OneMass::new(self.request, self.quantity, self.solver.lens.total_mass, self.request.tolerance),
        );
        kernel!(self.zero, {
            while let Some(mut out) = run.take(LANES) {
                let pack = Pack::load(self.zero, &request.optics, &mut self.solver, &out);
                if let Some(flag) = one_mass.magnify(&self.solver.lens, &pack, &mut out) {
                    self.flagged = self.flagged.max(Some(flag));
                }
            }
        });
    }

    /// Writes a pack if all of it is far from a binary's caustics, and returns whether it was.
    #[inline(always)]
    fn magnify_far(&mut self, pack: &Pack<V>, out: &mut Arrays) -> bool {
        let Some(far) = Far::new(self.request, &self.solver.lens, pack) else { return false };
        if self.request.wanted == Wanted::Gradient {
            self.solver.adopt(&far.images);
            self.write_series(pack.positions, &Choice::point_source(far.point_source(), far.error), 0, out);
        } else {
            far.write(self.request, &self.solver.lens, out);
        }
        !self.has_blind_spots
    }

    #[inline(always)]
    fn solve(&mut self, pack: &Pack<V>) -> Choice<V> {
        self.solver.solve_next(&pack.positions);
        Choice::new(
            self.request,
            &Centres { positions: pack.positions, solver: &self.solver },
            self.by_offset,
        )
    }

    #[inline(always)]
    fn hard_sources(&self, pack: &Pack<V>, choice: &Choice<V>) -> u32 {
        let served = if self.has_blind_spots { 0 } else { pack.valid & choice.accurate & choice.clear };
        pack.wanted & !served
    }

    /// Writes every source's series, each to its own order. The terms are found up to `order`.
    #[inline(always)]
    fn write_series(&mut self, positions: Cx<V>, choice: &Choice<V>, order: usize, out: &mut Arrays) {
        let (request, solver) = (self.request, &self.solver);
        choice.error.store(out.error);
        out.set_outcomes(choice.order);
        // The commonest pack of all has nothing left to find.
        if order == 0 && out.extra.is_empty() && request.profiles.len() == 1 {
            return out.set_a(0, choice.bounds.point_source * request.optics.lens.frame.gain);
        }
        if self.terms.is_empty() {
            fill(&mut self.terms, [self.zero; 3], self.quantity.width());
        }
        let (centres, terms) = (Centres { positions, solver }, self.terms.as_mut_slice());
        terms.fill([self.zero; 3]);
        self.quantity.find_terms(
            &centres,
            order,
            choice.bounds.nearness.peak() * request.rho * request.rho,
            terms,
        );
        for i in 0..terms.len() {
            // The factorials of Cassan eq. 27.
            let [mu0, mu2, mu4] = terms[i];
            terms[i] = [solver.total(mu0), solver.total(mu2) * 0.5, solver.total(mu4) * (1.0 / 24.0)];
        }
        self.quantity.write_series(
            &centres,
            &Series { terms, order: choice.order, weights: &request.weights },
            out,
        );
    }

    #[inline(never)]
    fn magnify_hard(&mut self, pack: &Pack<V>, choice: &Choice<V>, lane: usize, out: &mut Arrays) {
        let path = self
            .exact_path
            .get_or_insert_with(|| Box::new(ExactPath::new(self.zero, self.request, self.quantity)));
        let centres = &Centres { positions: pack.positions, solver: &self.solver };
        let source = HardSource { centres, choice, terms: &self.terms, lane };
        let flagged =
            if pack.valid >> lane & 1 == 1 { path.magnify(&source, out).err() } else { Some(Flag::BadPoint) };
        let blind = self.quantity.is_blind_at(pack.positions.lane(lane)).then_some(Flag::Inexact);
        self.flagged = self.flagged.max(out.mark(flagged.max(blind)));
    }
}
