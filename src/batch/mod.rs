//! Takes a batch of sources pack by pack, with the same result for any number of threads.
//!
//! The work comes in two kinds, both fixed by the input alone. A run of sources goes through the
//! series, each pack starting from the one before. A pack that the series cannot serve becomes a
//! task of its own, since a few such packs hold most of a light curve's work.

mod fixed_order;
mod threads;

use std::collections::VecDeque;

pub use fixed_order::expand;
pub use threads::Host;

use crate::images::Layout;
use crate::magnify::{Magnifier, Request};
use crate::quantity::{Arrays, Quantity};
use crate::simd::{LANES, Lanes};
use crate::status::Flagged;

/// Long enough that starting each run cold costs little.
const RUN: usize = 64 * LANES;

/// How many threads a call may use, and what to ask about the process if it does.
#[derive(Clone, Copy)]
pub struct Threads {
    pub count: usize,
    pub host: fn() -> Host,
}

impl Threads {
    pub const ONE: Self = Self { count: 1, host: Host::from_std };
}

#[inline(always)]
pub fn magnify<V: Lanes>(
    zero: V,
    request: &Request,
    quantity: &dyn Quantity<V>,
    batch: &mut Arrays,
    Threads { count, host }: Threads,
) -> Flagged {
    let (threads, layout) =
        (count.min(batch.len().div_ceil(LANES)), Layout::suiting(request.optics.lens, batch.len()));
    if threads > 1 {
        return threads::share(
            || Magnifier::new(zero, request, quantity, layout),
            batch.lend(),
            threads,
            host(),
        );
    }
    let mut magnifier = Magnifier::new(zero, request, quantity, layout);
    if (1..=LANES).contains(&batch.len()) {
        magnifier.magnify_pack(batch);
        return magnifier.flagged;
    }
    let (mut rest, mut hard) = (batch.lend(), VecDeque::new());
    while let Some(run) = rest.take(RUN) {
        magnifier.magnify_run(run, &mut |pack| hard.push_back(pack));
        hard.drain(..).for_each(|mut pack| magnifier.magnify_pack(&mut pack));
    }
    magnifier.flagged
}
