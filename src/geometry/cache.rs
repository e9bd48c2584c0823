//! Keeping traced caustics: with each lens, and with each thread for its calls of one source on any binary.
//!
//! A fitter that calls once an epoch would otherwise trace them at every epoch. So they are traced at a rounded
//! separation, and followed from there to the true one. Whether that trace was kept or is made anew changes no bit.

use std::cell::Cell;
use std::sync::Arc;

use once_cell::race::OnceBox;

use super::caustics::Caustics;
use super::follow::Reference;
use super::tuning::SEPARATION_BITS;
use crate::lens::{ReducedLens, Shape};
use crate::status::Flag;

/// The caustics of a lens, traced when the first source needs them. Threads race to do it and never
/// wait, since the child of a fork would wait for ever on a thread that it does not have.
#[derive(Default)]
pub struct CausticCache {
    own: OnceBox<Option<Caustics>>,
    shared: OnceBox<Option<Arc<Reference>>>,
}

impl CausticCache {
    pub fn get(&self, lens: &ReducedLens) -> Result<&Caustics, Flag> {
        self.own.get_or_init(|| Box::new(Caustics::new(lens))).as_ref().ok_or(Flag::Unsolved)
    }

    /// For a call of one source on a binary: a trace to follow, which an earlier call may have made.
    pub fn shared(&self, lens: &ReducedLens) -> Option<&Reference> {
        if lens.shape != Shape::Binary || !lens.is_in_a_row() {
            return None;
        }
        self.shared.get_or_init(|| Box::new(reference(lens))).as_deref()
    }
}

/// All that a binary's caustics depend on: its two masses, and the heavy one's position.
type Key = [f64; 3];

/// The last trace at a rounded separation, and the last at a true one.
type Kept = [Option<(Key, Option<Arc<Reference>>)>; 2];

thread_local! {
    static KEPT: Cell<Kept> = const { Cell::new([None, None]) };
}

/// For a binary that lies along the real axis. `None` if its caustics could not be traced.
fn reference(lens: &ReducedLens) -> Option<Arc<Reference>> {
    // They are taken out while in use, and a thread that is ending has none.
    let mut kept = KEPT.try_with(Cell::take).unwrap_or_default();
    let [light, heavy] = lens.binary_field().bodies else { unreachable!() };
    let mut at = |slot: usize, separation: f64| {
        let key = [light.mass, heavy.mass, separation];
        if kept[slot].as_ref().is_none_or(|kept| kept.0 != key) {
            kept[slot] = Some((key, Reference::new(lens.with_separation(separation)).map(Arc::new)));
        }
        kept[slot].as_ref()?.1.clone()
    };
    let step = 1_u64 << (f64::MANTISSA_DIGITS - SEPARATION_BITS);
    let rounded = at(0, f64::from_bits((heavy.position.re.to_bits() & !(step - 1)) + step / 2));
    // Near a change of topology, the rounding is too much.
    let reference = rounded.filter(|near| near.drift(lens).is_some()).or_else(|| at(1, heavy.position.re));
    let _ = KEPT.try_with(|place| place.set(kept));
    reference
}
