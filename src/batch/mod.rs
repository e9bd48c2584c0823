//! Takes a batch of sources pack by pack, with the same result for any number of threads.
//!
//! A run of sources goes through the series, each pack starting from the one before. With threads, a pack
//! that the series cannot serve becomes a task of its own, since a few such packs hold most of a light curve's work.

mod fixed_order;
mod threads;

pub use fixed_order::expand;
pub use threads::Host;

use crate::images::Layout;
use crate::magnify::{Magnifier, Request, lone};
use crate::quantity::{Arrays, Quantity};
use crate::simd::{LANES, dispatch};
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
pub fn magnify<Q: Quantity>(request: &Request<Q>, batch: Arrays, threads: Threads) -> Flagged {
    if batch.len() == 1 && request.optics.motion.is_none() {
        lone(request, batch)
    } else {
        in_packs(request, batch, threads)
    }
}

#[inline(never)]
fn in_packs<Q: Quantity>(
    request: &Request<Q>,
    mut batch: Arrays,
    Threads { count, host }: Threads,
) -> Flagged {
    let (packs, layout) = (batch.len().div_ceil(LANES), Layout::suiting(request.optics.lens, batch.len()));
    dispatch!(zero => {
        if count.min(packs) > 1 {
            return threads::share(|| Magnifier::new(zero, request, layout), batch.lend(), count.min(packs), host());
        }
        let mut magnifier = Magnifier::new(zero, request, layout);
        while let Some(run) = batch.take(RUN) {
            magnifier.magnify(run, None);
        }
        magnifier.flagged
    })
}
