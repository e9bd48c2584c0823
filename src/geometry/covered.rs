//! The parts of the critical curves whose caustics lie inside a source.

use super::caustics::{Arc, Node, TURNING};
use super::trace::Sample;
use crate::lens::Field;
use crate::simd::{Cx, LANES, Lanes};

/// A part of one arc.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub branch: usize,
    pub ends: [Node; 2],
    /// The range of phi that counts, and whether each of its ends is on the limb.
    pub phi: [f64; 2],
    pub on_limb: [bool; 2],
}

#[derive(Default)]
pub struct Covered {
    pub(super) parts: Vec<Part>,
    /// The first part of each stretch: a few parts that follow one another along a curve.
    starts: Vec<usize>,
}

impl Covered {
    /// Joins the parts into stretches of at most `longest`.
    pub(super) fn join(&mut self, longest: usize) {
        self.parts.sort_unstable_by(|a, b| a.branch.cmp(&b.branch).then(a.phi[0].total_cmp(&b.phi[0])));
        self.starts.clear();
        for (k, part) in self.parts.iter().enumerate() {
            let follows = |&start: &usize| {
                let last = &self.parts[k - 1];
                k - start < longest
                    && (last.branch, last.phi[1]) == (part.branch, part.phi[0])
                    && !part.on_limb[0]
            };
            if !self.starts.last().is_some_and(follows) {
                self.starts.push(k);
            }
        }
    }

    fn stretch(&self, k: usize) -> &[Part] {
        &self.parts[self.starts[k]..*self.starts.get(k + 1).unwrap_or(&self.parts.len())]
    }

    /// The range of phi of each stretch, and whether its ends are on the limb.
    pub fn stretches(&self) -> impl Iterator<Item = (f64, f64, [bool; 2])> {
        (0..self.starts.len()).map(|k| {
            let [first, last] = [0, self.stretch(k).len() - 1].map(|i| &self.stretch(k)[i]);
            (first.phi[0], last.phi[1], [first.on_limb[0], last.on_limb[1]])
        })
    }

    /// The points of one stretch at these rising values of phi, or `None` if they do not converge.
    #[inline(always)]
    pub fn at<V: Lanes>(&self, field: Field<V>, stretch: usize, phi: V) -> Option<Sample<V>> {
        let (mut parts, mut guesses) = (self.stretch(stretch), [Cx::ZERO; LANES]);
        for (guess, phi) in guesses.iter_mut().zip(phi.array()) {
            while parts.len() > 1 && phi > parts[0].phi[1] {
                parts = &parts[1..];
            }
            let [a, b] = &parts[0].ends;
            *guess = Arc(a, b).interpolate((phi - a.phi) / (b.phi - a.phi));
        }
        let z = Cx::gather(phi, &guesses);
        // Twice half the angle, which is within the range of `cis`.
        let (sample, converged) = Sample::converge(field, z, -Cx::cis(phi * -0.5).square(), z.lift(TURNING));
        converged.then_some(sample)
    }
}
