//! The caustics for calls of one source, which each thread shares among the binaries that it sees.
//!
//! A fitter that calls once an epoch would otherwise trace them at every epoch. So they are traced at a rounded
//! separation, and followed from there to the true one. Whether that trace was kept or is made anew changes no bit.

use std::cell::Cell;
use std::sync::Arc;

use super::follow::Reference;
use super::tuning::SEPARATION_BITS;
use crate::lens::ReducedLens;

/// All that a binary's caustics depend on: its two masses, and the heavy one's position.
type Key = [f64; 3];

/// The last trace at a rounded separation, and the last at a true one.
type Kept = [Option<(Key, Option<Arc<Reference>>)>; 2];

thread_local! {
    static KEPT: Cell<Kept> = const { Cell::new([None, None]) };
}

/// For a binary that lies along the real axis. `None` if its caustics could not be traced.
pub(super) fn reference(lens: &ReducedLens) -> Option<Arc<Reference>> {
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
