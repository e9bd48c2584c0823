//! The cheapest method that meets a tolerance, for one pack of sources (method, section 3).
//!
//! One solve bounds the error of the series. A source that this does not serve is *hard*, and so is its pack.

mod bounds;
mod choice;
mod exact;
mod request;
mod tuning;

use smallvec::SmallVec;

pub use request::Request;

use crate::images::{Layout, Solver};
use crate::lens::ReducedLens;
use crate::quantity::{Arrays, Centres, Quantity, Series, Terms};
use crate::simd::{C64, Cx, Lanes, Mask, fill, kernel};
use crate::status::{Flag, Flagged};
use choice::Choice;
use exact::{ExactPath, HardSource};

/// The outcome of a source that took the exact integral; otherwise it is the order of the series.
pub const EXACT: i32 = 100;

/// The working memory of one thread.
pub struct Magnifier<'a, V> {
    zero: V,
    request: &'a Request<'a>,
    quantity: &'a dyn Quantity<V>,
    solver: Solver<'a, V>,
    terms: SmallVec<[Terms<V>; 1]>,
    /// Made when a source first needs it.
    exact_path: Option<Box<ExactPath<'a, V>>>,
    pub flagged: Flagged,
}

impl<'a, V: Lanes> Magnifier<'a, V> {
    #[inline(always)]
    pub fn new(zero: V, request: &'a Request<'a>, quantity: &'a dyn Quantity<V>, layout: Layout) -> Self {
        let solver = Solver::new(zero, request.lens, layout);
        Self { zero, request, quantity, solver, terms: SmallVec::new(), exact_path: None, flagged: None }
    }

    /// Makes what follows independent of every pack so far.
    #[inline(always)]
    pub fn forget(&mut self) {
        self.solver.forget();
    }

    /// Writes the pack if none of its sources is hard, and says whether it did. Its solve starts from
    /// the pack before.
    #[inline(never)]
    pub fn try_series(&mut self, pack: &mut Arrays) -> bool {
        kernel!(self.zero, {
            let (positions, _, choice, hard) = self.solve(pack);
            if hard == 0 {
                self.write_series(positions, &choice, choice.highest_order(), pack);
            }
            hard == 0
        })
    }

    /// Writes any pack, with a result that depends on no other.
    #[inline(never)]
    pub fn magnify(&mut self, pack: &mut Arrays) {
        self.forget();
        kernel!(self.zero, {
            let (positions, valid, mut choice, mut hard) = self.solve(pack);
            if hard != 0 {
                let centres = Centres { positions, solver: &self.solver };
                choice.extrapolate(self.request, &centres, self.quantity.weighs_images_by_offset());
                hard = self.hard_sources(valid, &choice, pack);
                self.exact_path.iter_mut().for_each(|path| path.limb.forget());
            }
            self.write_series(positions, &choice, if hard == 0 { choice.highest_order() } else { 4 }, pack);
            for lane in 0..pack.len() {
                if hard >> lane & 1 == 1 {
                    self.magnify_hard(&positions, valid, &choice, lane, &mut pack.source(lane));
                }
            }
        });
    }

    /// Returns the centres, the bits of those within range, the choice of order, and the bits of the hard sources.
    #[inline(always)]
    fn solve(&mut self, pack: &Arrays) -> (Cx<V>, u32, Choice<V>, u32) {
        let (positions, valid) = load_sources(self.zero, self.request.lens, pack.x, pack.y);
        self.solver.solve_next(&positions);
        let centres = Centres { positions, solver: &self.solver };
        let choice = Choice::new(self.request, &centres, self.quantity.weighs_images_by_offset());
        let hard = self.hard_sources(valid, &choice, pack);
        (positions, valid, choice, hard)
    }

    #[inline(always)]
    fn hard_sources(&self, valid: u32, choice: &Choice<V>, pack: &Arrays) -> u32 {
        let served = if self.quantity.has_blind_spots() { 0 } else { valid & choice.accurate & choice.clear };
        !served & ((1 << pack.len()) - 1)
    }

    /// Writes every source's series, each to its own order. The terms are found up to `order`.
    #[inline(always)]
    fn write_series(&mut self, positions: Cx<V>, choice: &Choice<V>, order: usize, pack: &mut Arrays) {
        let (request, solver) = (self.request, &self.solver);
        choice.error.store(pack.error);
        for lane in 0..pack.outcome.len() {
            pack.outcome[lane] = choice.order.lane(lane) as i32;
        }
        // The commonest pack of all has nothing left to find.
        if order == 0 && pack.extra.is_empty() && request.profiles.len() == 1 {
            return pack.set_a(0, choice.bounds.point_source * request.lens.frame.gain);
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
            pack,
        );
    }

    #[inline(never)]
    fn magnify_hard(
        &mut self,
        positions: &Cx<V>,
        valid: u32,
        choice: &Choice<V>,
        lane: usize,
        out: &mut Arrays,
    ) {
        let path = self
            .exact_path
            .get_or_insert_with(|| Box::new(ExactPath::new(self.zero, self.request, self.quantity)));
        let centres = &Centres { positions: *positions, solver: &self.solver };
        let source = HardSource { centres, choice, terms: &self.terms, lane };
        let flagged =
            if valid >> lane & 1 == 1 { path.magnify(&source, out).err() } else { Some(Flag::BadPoint) };
        let blind = self.quantity.is_blind_at(positions.lane(lane)).then_some(Flag::Inexact);
        self.flagged = self.flagged.max(out.mark(flagged.max(blind)));
    }
}

/// Up to one pack of sources in the reduced frame, and the bits of those that are within range.
/// The others, and the lanes left over, stand somewhere harmless.
#[inline(always)]
pub fn load_sources<V: Lanes>(zero: V, lens: &ReducedLens, x: &[f64], y: &[f64]) -> (Cx<V>, u32) {
    const HARMLESS: C64 = Cx::new(3.1, 2.3);
    let (sources, valid) = lens.frame.source_in(Cx::new(zero.load_padded(x), zero.load_padded(y)));
    (Cx::select(valid, sources, sources.lift(HARMLESS)), valid.bits())
}
