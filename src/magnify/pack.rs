//! Loading a pack of sources, and the lens that goes with each, into the lanes.

use crate::geometry::{CausticCache, References};
use crate::images::Solver;
use crate::lens::{Motion, ReducedLens};
use crate::quantity::Arrays;
use crate::simd::{C64, Cx, Lanes, Mask};

/// Where a source that is out of range stands in the meantime: off the axes, and outside most caustics.
const HARMLESS: C64 = Cx::new(3.1, 2.3);

/// The lens of a call, with its caustics.
#[derive(Clone, Copy)]
pub struct Optics<'a> {
    /// If it moves, this is its template.
    pub lens: &'a ReducedLens,
    pub caustics: &'a CausticCache,
    pub motion: Option<&'a (Motion, References)>,
    /// Whether the call has just one source.
    pub is_lone: bool,
}

/// Up to eight sources in the reduced frame. The lanes left over repeat the last.
pub struct Pack<T> {
    pub positions: Cx<T>,
    /// The bits of the lanes that are within range, and of those whose results are wanted.
    pub valid: u32,
    pub wanted: u32,
}

impl<V: Lanes> Pack<V> {
    /// Also moves the solver's lens, if it is one that moves.
    #[inline(always)]
    pub fn load(zero: V, optics: &Optics, solver: &mut Solver<V>, arrays: &Arrays) -> Self {
        solver.lens.lift_masses(optics.lens);
        let mut wanted = (1 << arrays.len()) - 1;
        if let Some((motion, _)) = optics.motion {
            let (irregular, jumped) = motion.place(&mut solver.lens, arrays.first);
            wanted &= !irregular;
            if jumped {
                solver.forget();
            }
        }
        let given = Cx::new(zero.load_padded(arrays.x), zero.load_padded(arrays.y));
        let (positions, valid) = solver.lens.frame.source_in(given);
        // A branch, unlike a selection, does not keep the methods waiting.
        if valid.all() {
            return Self { positions, valid: 0xff, wanted };
        }
        Self { positions: Cx::select(valid, positions, given.lift(HARMLESS)), valid: valid.bits(), wanted }
    }
}
