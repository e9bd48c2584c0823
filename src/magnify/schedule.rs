//! Shares a batch among threads, with the same result for any number of them.
//!
//! The work comes in two kinds, both fixed by the input alone. A run of sources goes through the
//! series, each pack starting from the one before. A pack that the series cannot finish becomes a
//! task of its own, since a few such packs hold most of a light curve's work.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::engine::Engine;
use super::job::Job;
use super::outputs::Batch;
use crate::simd::{LANES, Lanes, dispatch};
use crate::status::Flagged;

/// Long enough that starting each run cold costs little.
const RUN: usize = 64 * LANES;

/// A thread's stack. The most seen in use is 34 KiB, but unoptimised code needs far more.
const STACK: usize = if cfg!(debug_assertions) { 16 << 20 } else { 256 << 10 };
/// The room left for the program's thread-local variables, where their size is not known.
const GUESSED_OVERHEAD: usize = 2 << 20;

/// What the machine offers to threads.
#[derive(Clone, Copy, Debug)]
pub struct Host {
    /// More threads than this would only use up memory.
    pub processors: usize,
    /// What the system takes out of each stack, if that is known.
    pub stack_overhead: Option<usize>,
}

impl Host {
    pub fn from_std() -> Self {
        Self { processors: thread::available_parallelism().map_or(1, usize::from), stack_overhead: None }
    }
}

pub fn run(job: &Job, batch: &mut Batch, threads: usize, host: fn() -> Host) -> Flagged {
    let threads = threads.min(batch.x.len().div_ceil(LANES));
    dispatch!(zero => if threads > 1 { share(zero, job, std::mem::take(batch), threads, host()) } else { alone(zero, job, batch) })
}

#[inline(always)]
fn alone<V: Lanes>(zero: V, job: &Job, batch: &mut Batch) -> Flagged {
    let mut engine = Engine::new(zero, job, job.lens.layout(batch.x.len()));
    if (1..=LANES).contains(&batch.x.len()) {
        engine.finish(batch);
        return engine.flagged;
    }
    let mut hard = VecDeque::new();
    while let Some(run) = batch.take(RUN) {
        engine.skim(run, &mut hard);
        hard.drain(..).for_each(|mut pack| engine.finish(&mut pack));
    }
    engine.flagged
}

struct Queue<'a> {
    rest: Batch<'a>,
    /// Taken before any new run, so it never holds more than one run for each thread.
    hard: VecDeque<Batch<'a>>,
    /// The runs under way, which may yet add hard packs.
    skimming: usize,
}

struct Shared<'a> {
    queue: Mutex<Queue<'a>>,
    skimmed: Condvar,
}

impl<'a> Shared<'a> {
    fn lock(&self) -> MutexGuard<'_, Queue<'a>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Hands in a run when dropped, so that not even a panic leaves the other threads waiting.
struct Skim<'s, 'a> {
    shared: &'s Shared<'a>,
    hard: &'s mut VecDeque<Batch<'a>>,
}

impl Drop for Skim<'_, '_> {
    fn drop(&mut self) {
        let mut queue = self.shared.lock();
        queue.hard.append(self.hard);
        queue.skimming -= 1;
        if queue.rest.x.is_empty() {
            self.shared.skimmed.notify_all();
        }
    }
}

#[inline(never)]
fn share<V: Lanes>(zero: V, job: &Job, batch: Batch, threads: usize, host: Host) -> Flagged {
    let queue = Mutex::new(Queue { rest: batch, hard: VecDeque::new(), skimming: 0 });
    let shared = Shared { queue, skimmed: Condvar::new() };
    let work = || {
        let (mut engine, mut hard) = (Engine::new(zero, job, job.lens.layout(LANES)), VecDeque::new());
        loop {
            let mut queue = shared.lock();
            if let Some(mut pack) = queue.hard.pop_front() {
                drop(queue);
                engine.finish(&mut pack);
            } else if let Some(run) = queue.rest.take(RUN) {
                queue.skimming += 1;
                drop(queue);
                let skim = Skim { shared: &shared, hard: &mut hard };
                engine.skim(run, skim.hard);
            } else if queue.skimming > 0 {
                drop(shared.skimmed.wait(queue));
            } else {
                return engine.flagged;
            }
        }
    };
    thread::scope(|scope| {
        // If the system has no thread to give, the others do its share.
        let stack = STACK + host.stack_overhead.unwrap_or(GUESSED_OVERHEAD);
        let spawn = |_| thread::Builder::new().stack_size(stack).spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..threads.min(host.processors)).map_while(spawn).collect();
        let own = work();
        let joined = helpers
            .into_iter()
            .map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        joined.fold(own, Flagged::max)
    })
}
