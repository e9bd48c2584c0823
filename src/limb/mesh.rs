//! The panels of an adaptive integral: always split the worst.

use super::integrand::Errors;
use crate::simd::{Real, horner};

const MAX_PANELS: usize = 400;

/// Part of the piece `from..to`. The piece is mapped from `0..1` by a polynomial that is flat at
/// each kinked end, which turns a square root there into a smooth function.
#[derive(Clone, Copy)]
pub struct Panel {
    from: f64,
    to: f64,
    kinks: [bool; 2],
    /// The panel's part of `0..1`.
    start: f64,
    pub length: f64,
}

impl Panel {
    pub fn whole(from: f64, to: f64, kinks: [bool; 2]) -> Self {
        Self { from, to, kinks, start: 0.0, length: 1.0 }
    }

    pub fn halves(self) -> [Self; 2] {
        let length = 0.5 * self.length;
        [Self { start: self.start + length, length, ..self }, Self { length, ..self }]
    }

    /// Hands over this panel in parts, halved until those at the piece's ends are within `finest`.
    pub fn graded(self, finest: [f64; 2], take: &mut impl FnMut(Self)) {
        let extent = self.map(1.0).0 - self.map(0.0).0;
        if (self.start == 0.0 && extent > finest[0])
            || (self.start + self.length == 1.0 && extent > finest[1])
        {
            self.halves().into_iter().for_each(|half| half.graded(finest, take));
        } else {
            take(self);
        }
    }

    /// The position of a node on `0..1`, and the derivative of that position.
    #[inline(always)]
    pub fn map<T: Real>(&self, node: T) -> (T, T) {
        let [a, b, c] = match self.kinks {
            [false, false] => [1.0, 0.0, 0.0],
            [true, false] => [0.0, 1.0, 0.0],
            [false, true] => [2.0, -1.0, 0.0],
            [true, true] => [0.0, 3.0, -2.0],
        };
        let (t, width) = (node * self.length + self.start, self.to - self.from);
        (
            horner(t, [0.0, a, b, c]) * width + self.from,
            horner(t, [a, 2.0 * b, 3.0 * c]) * (width * self.length),
        )
    }

    /// The node at a position, or the nearer end.
    pub fn unmap(&self, position: f64) -> f64 {
        let share = ((position - self.from) / (self.to - self.from)).clamp(0.0, 1.0);
        let t = match self.kinks {
            [false, false] => share,
            [true, false] => share.sqrt(),
            [false, true] => 1.0 - (1.0 - share).sqrt(),
            [true, true] => 0.5 - ((1.0 - 2.0 * share).asin() / 3.0).sin(),
        };
        ((t - self.start) / self.length).clamp(0.0, 1.0)
    }
}

#[derive(Default)]
pub struct Mesh {
    /// The panels still to evaluate, the next one last.
    pub pending: Vec<Panel>,
    /// Each with the errors that splitting it would reduce, and those that it would not.
    done: Vec<(Panel, Errors, Errors)>,
    /// The integrals over each of `done`, one after another.
    values: Vec<f64>,
}

impl Mesh {
    pub fn clear(&mut self) {
        self.pending.clear();
        self.done.clear();
        self.values.clear();
    }

    pub fn record(&mut self, panel: Panel, errors: Errors, inherited: Errors, values: &[f64]) {
        self.done.push((panel, errors, inherited));
        self.values.extend_from_slice(values);
    }

    /// Adds up the panels. Returns their own errors, and their inherited ones.
    pub fn total(&self, sums: &mut [f64]) -> (Errors, Errors) {
        sums.fill(0.0);
        for values in self.values.chunks(sums.len()) {
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
        }
        self.done
            .iter()
            .fold(Default::default(), |(own, inherited), panel| (own + panel.1, inherited + panel.2))
    }

    /// Replaces the worst panel by its halves, unless the mesh is full.
    pub fn split(&mut self, allowed: Errors) -> bool {
        let excess = |k: &usize| self.done[*k].1.excess(allowed);
        let worst = (0..self.done.len()).max_by(|a, b| excess(a).total_cmp(&excess(b)));
        let Some(worst) = worst.filter(|_| self.done.len() < MAX_PANELS) else { return false };
        let width = self.values.len() / self.done.len();
        let last = self.values.len() - width;
        self.values.copy_within(last.., worst * width);
        self.values.truncate(last);
        self.pending.extend(self.done.swap_remove(worst).0.halves());
        true
    }
}
