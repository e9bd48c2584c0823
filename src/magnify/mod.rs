//! The cheapest method that meets a tolerance. `ladder.rs` lists the methods, and this file takes sources down it.

mod answer;
mod bounds;
mod far;
mod integrator;
mod ladder;
mod method;
mod one_mass;
mod pack;
mod request;
mod series;
mod surroundings;
mod tuning;

#[cfg(test)]
pub use integrator::{Inside, Integrator};
#[cfg(test)]
pub use method::watch;
pub use method::{EXACT, Method};
pub use pack::{Optics, Pack};
pub use request::Request;

use std::collections::VecDeque;

use crate::images::{Layout, Solver};
use crate::lens::ReducedLens;
use crate::peak::on_a_peak;
use crate::quantity::{Arrays, Quantity, Terms};
use crate::simd::{Cx, LANES, Lanes, dispatch, kernel};
use crate::status::{Flag, Flagged};
use answer::Pending;
use bounds::Bounds;
use series::HardPack;
use surroundings::Surroundings;

/// A pack that has a hard source, with all that is known of it so far. Any thread finishes it to the same bits.
pub struct Unfinished<'a, 'b, V, Q> {
    sources: Pending<'a, 'b, V, Q>,
    solver: Solver<V>,
    /// `None` if the centres are not yet solved.
    bounds: Option<Bounds<V>>,
}

/// Where such packs are left for other threads, if there are any.
pub type SetAside<'s, 'a, 'b, V, Q> = Option<&'s mut VecDeque<Unfinished<'a, 'b, V, Q>>>;

/// A call of one source on a still lens. Most are served before lanes could even be set up.
#[inline(always)]
pub fn lone<Q: Quantity>(request: &Request<Q>, out: Arrays) -> Flagged {
    let lens = request.optics.lens;
    let (position, is_valid) = lens.frame.source_in(Cx::new(out.x[0], out.y[0]));
    let mut source =
        Pending::new(request, Pack { positions: position, valid: is_valid.into(), wanted: 1 }, out);
    if ladder::without_solving(&mut source, lens, request.quantity.row([0.0; 3]).as_mut()) {
        None
    } else {
        solve_lone(source)
    }
}

#[inline(never)]
fn solve_lone<Q: Quantity>(mut source: Pending<f64, Q>) -> Flagged {
    let (request, lens) = (source.request, source.request.optics.lens);
    if source.valid == 0 {
        return source.give_up(Flag::BadPoint);
    }
    dispatch!(zero => {
        let mut magnifier = Magnifier::new(zero, request, Layout::suiting(lens, 1));
        magnifier.solver.lens.lift_masses(lens);
        magnifier.solve(source.source(0, Cx::real(zero).lift(source.centres)), &mut None);
        magnifier.flagged
    })
}

/// The working memory of one thread.
pub struct Magnifier<'a, V: Lanes, Q: Quantity> {
    zero: V,
    request: &'a Request<'a, Q>,
    solver: Solver<V>,
    terms: Q::Row<Terms<V>>,
    /// Made when a hard source first needs it.
    near_caustics: Option<Box<NearCaustics<'a, V, Q>>>,
    pub flagged: Flagged,
}

type NearCaustics<'a, V, Q> = (Surroundings<'a, V, Q>, integrator::Integrator<'a, V, Q>);

impl<'a, V: Lanes, Q: Quantity> Magnifier<'a, V, Q> {
    #[inline(always)]
    pub fn new(zero: V, request: &'a Request<'a, Q>, layout: Layout) -> Self {
        let solver = Solver::without_masses(zero, request.optics.lens, layout);
        Self {
            zero,
            request,
            solver,
            terms: request.quantity.row([zero; 3]),
            near_caustics: None,
            flagged: None,
        }
    }

    /// Writes the packs of a run, each starting from the roots of the one before. No bit depends on an earlier run.
    #[inline(never)]
    pub fn magnify<'b>(&mut self, mut run: Arrays<'b>, mut set_aside: SetAside<'_, 'a, 'b, V, Q>) {
        let request = self.request;
        self.solver.forget();
        kernel!(self.zero, {
            while let Some(out) = run.take(LANES) {
                let pack = Pack::load(self.zero, &request.optics, &mut self.solver, &out);
                let mut sources = Pending::new(request, pack, out);
                if ladder::without_solving(&mut sources, &self.solver.lens, self.terms.as_mut()) {
                    self.solver.forget();
                } else {
                    self.solve(sources, &mut set_aside);
                }
            }
        });
    }

    #[inline(never)]
    fn solve<'b>(&mut self, mut sources: Pending<'a, 'b, V, Q>, set_aside: &mut SetAside<'_, 'a, 'b, V, Q>) {
        // Where rounding defeats the closed forms, it defeats the rest sooner.
        if self.request.has_closed_form {
            self.flagged = self.flagged.max(sources.give_up(Flag::Inexact));
            return;
        }
        kernel!(self.zero, {
            let on_a_peak = on_a_peak(self.solver.lens.field(), sources.centres, self.request.rho);
            if sources.open & !on_a_peak == 0 {
                return self.leave_hard(sources, None, set_aside);
            }
            let bounds = self.solve_centres(&sources.centres, on_a_peak);
            if !ladder::by_series(&mut sources, &self.solver, &bounds, self.terms.as_mut()) {
                self.leave_hard(sources, Some(bounds), set_aside);
            }
        });
    }

    #[inline(always)]
    fn solve_centres(&mut self, centres: &Cx<V>, on_a_peak: u32) -> Bounds<V> {
        self.solver.solve_next(centres);
        self.solver.measure_crowding();
        Bounds::new(self.request, &self.solver, *centres, on_a_peak)
    }

    #[inline(never)]
    fn leave_hard<'b>(
        &mut self,
        sources: Pending<'a, 'b, V, Q>,
        bounds: Option<Bounds<V>>,
        set_aside: &mut SetAside<'_, 'a, 'b, V, Q>,
    ) {
        // Whether another thread solves these centres, or none, must not change how the next pack starts.
        let is_solved = bounds.is_some();
        match set_aside {
            Some(queue) => queue.push_back(Unfinished { sources, solver: self.solver.clone(), bounds }),
            None => self.magnify_hard(sources, bounds),
        }
        if !is_solved {
            self.solver.forget();
        }
    }

    pub fn finish(&mut self, Unfinished { sources, solver, bounds }: Unfinished<V, Q>) {
        self.solver = solver;
        self.magnify_hard(sources, bounds);
    }

    #[inline(never)]
    fn magnify_hard(&mut self, mut sources: Pending<V, Q>, bounds: Option<Bounds<V>>) {
        let Self { zero, request, .. } = *self;
        let make =
            || Box::new((Surroundings::new(zero, request), integrator::Integrator::new(zero, request)));
        let mut memory = self.near_caustics.take().unwrap_or_else(make);
        let flagged = each_open(&mut sources, &self.solver, |source, lens, _| {
            ladder::round_the_ring(source, lens, &mut memory).then_some(Ok(true))
        });
        self.flagged = self.flagged.max(flagged);
        if sources.open != 0 {
            let bounds =
                bounds.unwrap_or_else(|| kernel!(zero, self.solve_centres(&sources.centres, sources.open)));
            let pack = HardPack::new(&self.solver, &bounds);
            memory.1.limb.forget();
            let flagged = each_open(&mut sources, &self.solver, |source, lens, lane| {
                Some(ladder::near_caustics(source, lens, (&pack, lane), &mut memory))
            });
            self.flagged = self.flagged.max(flagged);
        }
        self.near_caustics = Some(memory);
    }
}

/// Takes a `step` for each open source, with its lens and its lane. That says whether it served the source or why not,
/// and `None` leaves it open.
fn each_open<V: Lanes, Q: Quantity>(
    sources: &mut Pending<V, Q>,
    solver: &Solver<V>,
    mut step: impl FnMut(&mut Pending<f64, Q>, &ReducedLens, usize) -> Option<Result<bool, Flag>>,
) -> Flagged {
    let (optics, open, mut flagged) = (sources.request.optics, sources.open, None);
    for lane in (0..LANES).filter(|lane| open >> lane & 1 == 1) {
        let mut source = sources.source(lane, sources.centres.lane(lane));
        let moved = optics.motion.map(|_| solver.lens.lane(lane));
        let served = match source.valid {
            0 => Some(Err(Flag::BadPoint)),
            _ => step(&mut source, moved.as_ref().unwrap_or(optics.lens), lane),
        };
        let Some(served) = served else { continue };
        flagged = flagged.max(match served {
            Ok(true) => source.out.mark(None),
            _ => source.give_up(served.err().unwrap_or(Flag::Inexact)),
        });
        sources.open &= !(1 << lane);
    }
    flagged
}
