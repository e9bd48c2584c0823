//! The form in which every method answers, and the one place that judges an answer and writes it.

use super::{Method, Pack, Request};
use crate::lens::ReducedLens;
use crate::quantity::{Arrays, Errors, Quantity};
use crate::simd::{Cx, Mask, PerSource};
use crate::status::{Flag, Flagged};

/// What a method gives for one source or a pack, in the reduced frame. One that applies to none gives `None`.
pub struct Answer<T, F> {
    method: Method,
    /// The bits of the sources that the method applies to.
    applies: u32,
    /// Bounds on the errors, in the worst band.
    pub errors: Errors<T>,
    /// About the magnification of a uniform source, which sets the tolerance of a law that dips below zero.
    uniform: T,
    /// From a band's number to its row.
    pub row: F,
}

impl<T> Answer<T, ()> {
    #[inline(always)]
    pub fn new(method: Method, applies: u32, errors: Errors<T>, uniform: T) -> Self {
        Self { method, applies, errors, uniform, row: () }
    }

    #[inline(always)]
    pub fn with_rows<F>(self, row: F) -> Option<Answer<T, F>> {
        let Self { method, applies, errors, uniform, .. } = self;
        Some(Answer { method, applies, errors, uniform, row })
    }
}

/// The rows of an [`Answer`].
pub trait Rows<T: Copy, Q: Quantity>: Fn(usize) -> Q::Row<T> {}
impl<T: Copy, Q: Quantity, F: Fn(usize) -> Q::Row<T>> Rows<T, Q> for F {}

/// One source or a pack, on its way down the ladder.
pub struct Pending<'a, 'b, T, Q> {
    pub request: &'a Request<'a, Q>,
    pub centres: Cx<T>,
    pub out: Arrays<'b>,
    /// The bits of the sources that are not yet served, and of those that are within range.
    pub open: u32,
    pub valid: u32,
    /// The bits of those that lack a good enough A, and of those that lack any.
    lack_flux: u32,
    unanswered: u32,
}

impl<'a, 'b, T: PerSource, Q: Quantity> Pending<'a, 'b, T, Q> {
    #[inline(always)]
    pub fn new(request: &'a Request<'a, Q>, pack: Pack<T>, out: Arrays<'b>) -> Self {
        let Pack { positions, valid, wanted } = pack;
        Self { request, centres: positions, out, open: wanted, valid, lack_flux: wanted, unanswered: wanted }
    }

    /// Writes an answer for the open sources, and closes those for which it is within the tolerance. Returns whether
    /// none is left.
    ///
    /// A good enough A is kept while the extras go on to dearer methods, so that asking for them does not move it.
    #[inline(always)]
    pub fn take(&mut self, lens: &ReducedLens<T>, answer: Option<Answer<T, impl Rows<T, Q>>>) -> bool {
        let Some(Answer { method, applies, errors, uniform, row }) = answer else { return self.open == 0 };
        let (request, answered) = (self.request, self.open & self.valid & applies);
        let (mut good_flux, mut good_extras, mut faintest) = (answered, answered, uniform);
        for (band, profile) in request.profiles.iter().enumerate() {
            let row = row(band);
            let row = row.as_ref();
            let a = if profile.dips() { row[0].abs().larger(uniform) } else { row[0].abs() };
            let allowed = request.tolerance.of(a);
            good_flux &= errors.flux.less(allowed).bits();
            self.out.set_a(answered & self.lack_flux, band, row[0] * lens.frame.gain);
            if row.len() > 1 {
                good_extras &=
                    errors.extra.less(request.quantity.allowance(lens, request.rho, row, allowed)).bits();
                let (out, first) = (&mut self.out, band * (row.len() - 1));
                request.quantity.extras(
                    lens,
                    self.centres,
                    row,
                    #[inline(always)]
                    |i, extra| out.set_extra(answered, first + i, extra),
                );
            }
            faintest = if band == 0 { row[0].abs() } else { row[0].abs().smaller(faintest) };
        }
        if !self.out.error.is_empty() {
            self.out.set_errors(answered & self.lack_flux, errors.flux * faintest.recip());
        }
        self.out.set_outcomes(answered & self.lack_flux, method.outcome(request.rho));
        self.unanswered &= !answered;
        self.lack_flux &= !good_flux;
        #[cfg(test)]
        super::watch::record(self.out.first, good_extras & !self.lack_flux, method);
        self.open &= self.lack_flux | !good_extras;
        self.open == 0
    }

    /// Lends one source, which may be moved to another type of number.
    #[inline(always)]
    pub fn source<U>(&mut self, lane: usize, centres: Cx<U>) -> Pending<'a, '_, U, Q> {
        let [open, valid, lack_flux, unanswered] =
            [self.open, self.valid, self.lack_flux, self.unanswered].map(|bits| bits >> lane & 1);
        let (request, out) = (self.request, self.out.source(lane));
        Pending { request, centres, out, open, valid, lack_flux, unanswered }
    }

    /// Flags the sources that are still open. Each keeps its last answer, unless `failure` is graver than that allows.
    #[inline(never)]
    pub fn give_up(mut self, failure: Flag) -> Flagged {
        let open = (0..self.out.len()).filter(|lane| self.open >> lane & 1 == 1);
        let flags = open.map(|lane| {
            let flag = match (self.valid >> lane & 1, self.unanswered >> lane & 1) {
                (0, _) => Flag::BadPoint,
                (_, 1) => failure.max(Flag::Singular),
                _ => failure,
            };
            self.out.source(lane).mark(Some(flag))
        });
        flags.max().flatten()
    }
}
