//! The caustics for calls of one source, which each thread shares among the binaries that it sees.
//!
//! A fitter that calls once an epoch would otherwise trace them at every epoch. So they are traced at a rounded
//! separation, and followed from there to the true one. Whether that trace was kept or is made anew changes no bit.

use std::cell::Cell;
use std::sync::Arc;

use super::caustics::Caustics;
use super::trace::Trace;
use super::tuning::SEPARATION_BITS;
use crate::lens::ReducedLens;

/// All that a binary's caustics depend on: its two masses, and the heavy one's position.
#[derive(Clone, Copy, PartialEq)]
struct Key([f64; 3]);

#[derive(Default)]
struct Kept {
    rounded: Option<(Key, Option<Trace>)>,
    exact: Option<(Key, Arc<Caustics>)>,
}

thread_local! {
    static KEPT: Cell<Option<Box<Kept>>> = const { Cell::new(None) };
}

/// For a binary that lies along the real axis. `None` if they could not be traced.
pub fn caustics(lens: &ReducedLens) -> Option<Arc<Caustics>> {
    // It is taken out while in use, and a thread that is ending has none.
    let mut kept = KEPT.try_with(Cell::take).ok().flatten().unwrap_or_default();
    let caustics = kept.get(lens);
    let _ = KEPT.try_with(|place| place.set(Some(kept)));
    caustics
}

impl Kept {
    fn get(&mut self, lens: &ReducedLens) -> Option<Arc<Caustics>> {
        let [light, heavy] = lens.binary_field().bodies else { unreachable!() };
        let key = Key([light.mass, heavy.mass, heavy.position.re]);
        if let Some((_, caustics)) = self.exact.as_ref().filter(|exact| exact.0 == key) {
            return Some(caustics.clone());
        }
        let step = 1_u64 << (f64::MANTISSA_DIGITS - SEPARATION_BITS);
        let separation = f64::from_bits((heavy.position.re.to_bits() & !(step - 1)) + step / 2);
        let rounded = Key([light.mass, heavy.mass, separation]);
        if self.rounded.as_ref().is_none_or(|kept| kept.0 != rounded) {
            self.rounded = Some((rounded, Caustics::trace_half(&lens.with_separation(separation))));
        }
        let followed = self.rounded.as_ref().and_then(|kept| kept.1.as_ref()?.followed(lens));
        let caustics = Arc::new(Caustics::from_half(followed.or_else(|| Caustics::trace_half(lens))?));
        self.exact = Some((key, caustics.clone()));
        Some(caustics)
    }
}
