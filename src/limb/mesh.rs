//! The panels of an adaptive integral: always split the worst.

use super::tuning::{JUMP_SAFETY, MAX_PANELS, WIDEST_GAP};
use crate::gauss::Rule;
use crate::quantity::Errors;
use crate::simd::{C64, Real, horner};

/// Part of the piece `from..to`. The piece is mapped from `0..1` by a polynomial that is flat at
/// each kinked end, which turns a square root there into a smooth function (method eq. 6.3).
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

    #[inline(always)]
    pub fn width(&self) -> f64 {
        self.map(1.0).0 - self.map(0.0).0
    }

    pub fn halves(self) -> [Self; 2] {
        let length = 0.5 * self.length;
        [Self { start: self.start + length, length, ..self }, Self { length, ..self }]
    }

    /// Whether its lower or its upper end is that of the whole piece.
    pub fn ends_its_piece(&self, side: usize) -> bool {
        [self.start == 0.0, self.start + self.length == 1.0][side]
    }

    /// Hands over this panel in parts, halved until those at the piece's ends are within `finest`.
    pub fn graded(self, finest: [f64; 2], take: &mut impl FnMut(Self)) {
        let extent = self.width();
        if (0..2).any(|side| self.ends_its_piece(side) && extent > finest[side]) {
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

    /// The width that has no nodes at the lower or the upper end. Times the integrand's jump there, it bounds
    /// the error that this causes (method eq. 7.8).
    #[inline(always)]
    pub fn end_gap(&self, rule: &Rule, side: usize) -> f64 {
        let gap = (self.map(side as f64).0 - self.map(rule.nodes[side * (rule.len - 1)]).0).abs();
        (JUMP_SAFETY * gap).min(WIDEST_GAP * self.width())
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

/// What a panel's nodes say of the integrand at one of its ends.
#[derive(Clone, Copy, Default)]
pub struct End {
    /// Extrapolated from the nodes: the integrand of A, and the weighted ones of the first two extras.
    pub flux: C64,
    pub extra: C64,
    /// The weight of the stretch between the end and the nearest node.
    pub end_gap: f64,
}

impl End {
    /// The integrand is continuous, so a jump to the next panel shows something that the nodes missed
    /// (method eq. 7.8).
    fn error_in_gap(&self, next: &Self) -> Errors {
        if self.end_gap == 0.0 {
            return Errors::default();
        }
        Errors { flux: (self.flux - next.flux).abs(), extra: (self.extra - next.extra).abs() } * self.end_gap
    }
}

/// What is known of the error of one panel.
#[derive(Clone, Copy, Default)]
pub struct Estimate {
    /// The errors that splitting the panel would reduce, and those that it would not.
    pub own: Errors,
    pub inherited: Errors,
    pub ends: [End; 2],
}

/// The errors of all the panels: those that splitting would reduce, and those that it would not.
#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub own: Errors,
    pub inherited: Errors,
}

/// How an integral stands, once all its panels are done.
pub struct Standing {
    /// The errors that count, and what they may be.
    pub errors: Errors,
    pub allowed: Errors,
    /// Whether another split is worth trying, if they are over that.
    pub may_split: bool,
}

impl Standing {
    pub fn is_met(&self) -> bool {
        self.errors.ratio_to(self.allowed) <= 1.0
    }
}

/// What [`Mesh::refine`] needs of a method.
pub trait Integral {
    /// Writes the integrals over one panel. `None` if that fails.
    fn panel(&mut self, panel: &Panel, values: &mut [f64]) -> Option<Estimate>;

    fn standing(&mut self, sums: &[f64], totals: Totals) -> Standing;
}

#[derive(Default)]
pub struct Mesh {
    /// The panels still to evaluate, the next one last.
    pub pending: Vec<Panel>,
    /// Whether the range is a circle. If not, the integrand must vanish at both its ends.
    is_closed: bool,
    /// In order of position.
    done: Vec<(Panel, Estimate)>,
    /// The integrals over each of `done`, one after another.
    values: Vec<f64>,
}

impl Mesh {
    pub fn start(&mut self, is_closed: bool) {
        self.is_closed = is_closed;
        self.pending.clear();
        self.done.clear();
        self.values.clear();
    }

    /// Integrates the pending panels, and splits the worst until the integral is good enough or can get no better.
    /// Writes the `sums`. `None` if a panel fails.
    pub fn refine(&mut self, integral: &mut impl Integral, sums: &mut [f64]) -> Option<(Standing, Totals)> {
        loop {
            while let Some(panel) = self.pending.pop() {
                let estimate = integral.panel(&panel, sums)?;
                self.record(panel, estimate, sums);
            }
            let totals = self.total(sums);
            let standing = integral.standing(sums, totals);
            if standing.is_met() || !standing.may_split || !self.split(standing.allowed) {
                return Some((standing, totals));
            }
        }
    }

    fn record(&mut self, panel: Panel, estimate: Estimate, values: &[f64]) {
        let k = self.done.partition_point(|(other, _)| (other.from, other.start) < (panel.from, panel.start));
        self.done.insert(k, (panel, estimate));
        self.values.extend(values.iter().copied());
        if k + 1 < self.done.len() {
            self.values[k * values.len()..].rotate_right(values.len());
        }
    }

    fn own_errors(&self, k: usize) -> Errors {
        let (Estimate { own, ends: [low, high], .. }, count) = (self.done[k].1, self.done.len());
        let end = |k: usize, side: usize, exists: bool| {
            if exists { self.done[k % count].1.ends[side] } else { End::default() }
        };
        let (below, above) =
            (end(k + count - 1, 1, self.is_closed || k > 0), end(k + 1, 0, self.is_closed || k + 1 < count));
        own + low.error_in_gap(&below) + high.error_in_gap(&above)
    }

    fn total(&self, sums: &mut [f64]) -> Totals {
        sums.fill(0.0);
        for values in self.values.chunks(sums.len()) {
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
        }
        (0..self.done.len()).fold(Default::default(), |Totals { own, inherited }, k| Totals {
            own: own + self.own_errors(k),
            inherited: inherited + self.done[k].1.inherited,
        })
    }

    /// Replaces the worst panel by its halves, unless the mesh is full.
    fn split(&mut self, allowed: Errors) -> bool {
        let ratios = (0..self.done.len()).map(|k| (k, self.own_errors(k).ratio_to(allowed)));
        let worst = ratios.max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((worst, _)) = worst.filter(|_| self.done.len() < MAX_PANELS) else { return false };
        let width = self.values.len() / self.done.len();
        self.values.drain(worst * width..(worst + 1) * width);
        self.pending.extend(self.done.remove(worst).0.halves());
        true
    }
}
