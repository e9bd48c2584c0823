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
    bounds: Bounds<V>,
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
            self.solver.solve_next(&sources.centres);
            self.solver.measure_crowding();
            let bounds = Bounds::new(self.request, &self.solver, sources.centres);
            if !ladder::by_series(&mut sources, &self.solver, &bounds, self.terms.as_mut()) {
                match set_aside {
                    Some(queue) => {
                        queue.push_back(Unfinished { sources, solver: self.solver.clone(), bounds })
                    }
                    None => self.magnify_hard(&mut sources, &bounds),
                }
            }
        });
    }

    pub fn finish(&mut self, Unfinished { mut sources, solver, bounds }: Unfinished<V, Q>) {
        self.solver = solver;
        self.magnify_hard(&mut sources, &bounds);
    }

    #[inline(never)]
    fn magnify_hard(&mut self, sources: &mut Pending<V, Q>, bounds: &Bounds<V>) {
        let Self { zero, request, ref solver, .. } = *self;
        let make =
            || Box::new((Surroundings::new(zero, request), integrator::Integrator::new(zero, request)));
        let memory = &mut **self.near_caustics.get_or_insert_with(make);
        memory.1.limb.forget();
        let (pack, open) = (HardPack::new(solver, bounds), sources.open);
        for lane in (0..LANES).filter(|lane| open >> lane & 1 == 1) {
            let mut source = sources.source(lane, sources.centres.lane(lane));
            let moved = request.optics.motion.map(|_| solver.lens.lane(lane));
            let lens = moved.as_ref().unwrap_or(request.optics.lens);
            let served = match source.valid {
                0 => Err(Flag::BadPoint),
                _ => ladder::near_caustics(&mut source, lens, (&pack, lane), memory),
            };
            self.flagged = self.flagged.max(match served {
                Ok(true) => source.out.mark(None),
                _ => source.give_up(served.err().unwrap_or(Flag::Inexact)),
            });
        }
    }
}
