//! Shares the runs and the hard packs of a batch among threads.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::RUN;
use crate::magnify::{Magnifier, Unfinished};
use crate::quantity::{Arrays, Quantity};
use crate::simd::Lanes;
use crate::status::Flagged;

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
    /// Does some work, which never panics, on this thread and on so many more with stacks of this size, and waits for them
    /// all. If the system has no thread to give, the others do its share.
    pub run: fn(helpers: usize, stack: usize, work: &(dyn Fn() + Sync)),
}

impl Host {
    pub fn from_std() -> Self {
        Self { processors: thread::available_parallelism().map_or(1, usize::from), stack_overhead: None, run }
    }
}

fn run(helpers: usize, stack: usize, work: &(dyn Fn() + Sync)) {
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().stack_size(stack).spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (0..helpers).map_while(spawn).collect();
        work();
        // The end of the scope would not wait for the threads themselves to end.
        helpers.into_iter().for_each(|helper| drop(helper.join()));
    });
}

/// `Task` is a pack that has a hard source.
struct Queue<'a, Task> {
    rest: Arrays<'a>,
    /// Taken before any new run, so it never holds more than one run for each thread.
    hard: VecDeque<Task>,
    /// The runs under way, which may yet add hard packs.
    runs_under_way: usize,
}

struct Shared<'a, Task> {
    queue: Mutex<Queue<'a, Task>>,
    run_ended: Condvar,
}

impl<'a, Task> Shared<'a, Task> {
    fn lock(&self) -> MutexGuard<'_, Queue<'a, Task>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Hands in a run when dropped, so that not even a panic leaves the other threads waiting.
struct RunUnderWay<'s, 'a, Task> {
    shared: &'s Shared<'a, Task>,
    hard: &'s mut VecDeque<Task>,
}

impl<Task> Drop for RunUnderWay<'_, '_, Task> {
    fn drop(&mut self) {
        let mut queue = self.shared.lock();
        queue.hard.append(self.hard);
        queue.runs_under_way -= 1;
        if queue.rest.x.is_empty() {
            self.shared.run_ended.notify_all();
        }
    }
}

#[inline(never)]
pub fn share<'a, V: Lanes, Q: Quantity + 'a>(
    make_magnifier: impl Fn() -> Magnifier<'a, V, Q> + Sync,
    batch: Arrays,
    threads: usize,
    host: Host,
) -> Flagged {
    let queue =
        Mutex::new(Queue { rest: batch, hard: VecDeque::<Unfinished<V, Q>>::new(), runs_under_way: 0 });
    let shared = Shared { queue, run_ended: Condvar::new() };
    let work = || {
        let (mut magnifier, mut hard) = (make_magnifier(), VecDeque::new());
        loop {
            let mut queue = shared.lock();
            if let Some(pack) = queue.hard.pop_front() {
                drop(queue);
                magnifier.finish(pack);
            } else if let Some(run) = queue.rest.take(RUN) {
                queue.runs_under_way += 1;
                drop(queue);
                let under_way = RunUnderWay { shared: &shared, hard: &mut hard };
                magnifier.magnify(run, Some(under_way.hard));
            } else if queue.runs_under_way > 0 {
                drop(shared.run_ended.wait(queue));
            } else {
                return magnifier.flagged;
            }
        }
    };
    let results = Mutex::new(Vec::new());
    let stack = STACK + host.stack_overhead.unwrap_or(GUESSED_OVERHEAD);
    (host.run)(threads.min(host.processors) - 1, stack, &|| {
        let result = catch_unwind(AssertUnwindSafe(&work));
        results.lock().unwrap_or_else(PoisonError::into_inner).push(result);
    });
    let results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
    results
        .into_iter()
        .map(|result| result.unwrap_or_else(|panic| resume_unwind(panic)))
        .fold(None, Flagged::max)
}
