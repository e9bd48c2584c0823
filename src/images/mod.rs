//! Solving the lens equation (Cassan eq. 1; method, section 4).
//!
//! Aberth's iteration finds every root of the lens polynomial, and Newton's on the lens equation
//! polishes those that are images. Each solve is checked; one that fails is redone in 32 digits.

pub mod aberth;
mod clearance;
mod equations;
pub mod far;
mod polish;
pub mod precise;
mod seeds;
mod solve;
mod tuning;
mod warm_starts;

use smallvec::SmallVec;

use crate::lens::{Field, ReducedLens, Shape};
use crate::series::Rotated;
use crate::simd::{C64, Cx, LANES, Lanes, Mask, Real, fill, kernel};
use crate::status::Flag;
use aberth::Estimate;
pub use clearance::nearness;
pub use equations::WkEquation;
use equations::{BinaryEquation, GeneralEquation};
pub use polish::Root;
pub use seeds::{around_masses, inner_image};
use solve::Work;
pub use tuning::{CONVERGED, SPARE_SWEEPS};
pub use warm_starts::WarmStarts;

/// What the lanes of [`Solver::roots`] stand for.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// Each lane has its own source, and each entry is one root.
    Sources,
    /// There is one source, and its roots are packed into the lanes.
    Roots,
}

impl Layout {
    /// A lone source has its roots in the lanes.
    #[inline]
    pub fn suiting(lens: &ReducedLens, sources: usize) -> Self {
        if sources == 1 && lens.shape != Shape::Single { Self::Roots } else { Self::Sources }
    }
}

/// Why a source has no images: behind a single lens they are a ring.
pub fn failure(lens: &ReducedLens, source: C64) -> Flag {
    if lens.is_ring(source) { Flag::Singular } else { Flag::Unsolved }
}

/// Calls `visit` with each root that is a visible image, its rotated frame, and its
/// `W_3 .. W_(N+2)` in that frame.
#[inline(always)]
pub fn each_visible<T: Real, const N: usize>(
    field: Field<T>,
    roots: &[Root<T>],
    mut visit: impl FnMut(&Root<T>, &Rotated<T>, &[Cx<T>; N]),
) {
    // A frame is a long chain of roots and divisions, and several such chains overlap.
    for roots in roots.chunks(5) {
        let mut frames = [None; 5];
        for i in 0..roots.len() {
            if roots[i].is_visible().any() {
                frames[i] = Some(Rotated::new(roots[i].w2, roots[i].mu0));
            }
        }
        for i in 0..roots.len() {
            if let Some(frame) = &frames[i] {
                let mut w = [roots[i].z; N];
                field.turned(roots[i].z, frame.turn, &mut w);
                visit(&roots[i], frame, &w);
            }
        }
    }
}

/// Solves one lens for pack after pack of sources, starting each from the one before.
#[derive(Clone)]
pub struct Solver<V> {
    pub lens: ReducedLens<V>,
    pub layout: Layout,
    pub degree: usize,
    zero: V,
    /// A binary's lone source fits inline, so that `multipoles_binary` need not allocate.
    estimates: SmallVec<[Estimate<V>; 1]>,
    roots: SmallVec<[Root<V>; 1]>,
    /// The sources that `estimates` solve, if they are fit to start from.
    previous: Option<Cx<V>>,
    /// The lanes of the last solve that needed 32 digits, and those that failed even so.
    pub needed_32_digits: u32,
    pub unsolved: u32,
    /// The sweeps in 32 digits so far, for whoever keeps a budget to take.
    pub precise_sweeps: usize,
}

impl<V: Lanes> Solver<V> {
    #[inline(always)]
    pub fn new(zero: V, lens: &ReducedLens, layout: Layout) -> Self {
        let mut solver = Self::without_masses(zero, lens, layout);
        solver.lens.lift_masses(lens);
        solver
    }

    /// See [`ReducedLens::lifted_without_masses`].
    #[inline(always)]
    pub fn without_masses(zero: V, lens: &ReducedLens, layout: Layout) -> Self {
        let degree = equations::degree(lens.field());
        Self {
            lens: lens.lifted_without_masses(zero),
            layout,
            degree,
            zero,
            estimates: SmallVec::new(),
            roots: SmallVec::new(),
            previous: None,
            needed_32_digits: 0,
            unsolved: 0,
            precise_sweeps: 0,
        }
    }

    /// Left until first use, since a solver is cheaper to move while it is empty.
    #[inline(always)]
    fn make_room(&mut self) {
        if self.roots.is_empty() {
            let entries =
                if self.layout == Layout::Sources { self.degree } else { self.degree.div_ceil(LANES) };
            fill(&mut self.estimates, Estimate::at(Cx::new(self.zero, self.zero)), entries);
            fill(&mut self.roots, Root::absent(self.zero), entries);
        }
    }

    #[inline(always)]
    pub fn roots(&self) -> &[Root<V>] {
        &self.roots
    }

    /// The entry and the lane of one root of one source.
    #[inline(always)]
    fn place(&self, root: usize, source: usize) -> (usize, usize) {
        if self.layout == Layout::Sources { (root, source) } else { (root / LANES, root % LANES) }
    }

    /// The images of one source.
    pub fn images(&self, source: usize) -> impl Iterator<Item = Root<f64>> {
        let places = (0..self.degree).map(move |i| self.place(i, source));
        places.map(|(entry, lane)| self.roots[entry].lane(lane)).filter(Root::is_image)
    }

    /// The position and the partner of root `i` of each source, in every lane that belongs to that source.
    #[inline(always)]
    pub fn spread_root(&self, i: usize) -> [Cx<V>; 2] {
        let (entry, lane) = self.place(i, 0);
        let Root { z, partner, .. } = self.roots[entry];
        if self.layout == Layout::Sources {
            [z, partner]
        } else {
            [z.lift(z.lane(lane)), z.lift(partner.lane(lane))]
        }
    }

    /// Completes a sum over [`Self::roots`], whatever the layout.
    #[inline(always)]
    pub fn total(&self, sum: V) -> V {
        if self.layout == Layout::Sources { sum } else { sum.lift(sum.sum()) }
    }

    /// Completes a maximum over [`Self::roots`], whatever the layout.
    #[inline(always)]
    pub fn peak(&self, largest: V) -> V {
        if self.layout == Layout::Sources { largest } else { largest.lift(largest.peak()) }
    }

    /// A root's crowding comes from before its last step, and so depends by a percent on where the solve started. This
    /// finds it again, so that a choice of method does not.
    #[inline(always)]
    pub fn measure_crowding(&mut self) {
        if self.layout == Layout::Roots {
            for entry in 0..self.roots.len() {
                let mut crowding = self.zero;
                for i in 0..self.degree {
                    let gap = (self.spread_root(i)[0] - self.roots[entry].z).norm();
                    crowding = crowding + gap.rough_recip().only(gap.above(0.0));
                }
                self.roots[entry].crowding = crowding.only(aberth::live(self.zero, entry, self.degree));
            }
            return;
        }
        let roots = self.roots.as_mut_slice();
        for i in 0..roots.len() {
            let mut crowding = self.zero;
            for j in 0..i {
                let closeness = (roots[i].z - roots[j].z).norm().rough_recip();
                (crowding, roots[j].crowding) = (crowding + closeness, roots[j].crowding + closeness);
            }
            roots[i].crowding = crowding;
        }
    }

    /// Finds [`Self::roots`]. With [`Layout::Roots`], every lane must hold the same source.
    #[inline(always)]
    pub fn solve(&mut self, sources: &Cx<V>) {
        self.make_room();
        self.iterate(sources);
        self.previous = (self.needed_32_digits == 0).then_some(*sources);
    }

    #[inline(never)]
    fn iterate(&mut self, sources: &Cx<V>) {
        let Self { ref lens, degree, ref previous, .. } = *self;
        let mut work = Work { degree, estimates: &mut self.estimates, roots: &mut self.roots, sources };
        let failed = match (self.layout, lens.shape) {
            (Layout::Sources, Shape::Single) => kernel!(self.zero, work.single(lens.field())),
            (Layout::Sources, Shape::Binary) => kernel!(self.zero, {
                let field = lens.binary_field();
                work.sources_in_lanes(field, 5, &BinaryEquation::new(field, *sources), previous)
            }),
            (Layout::Sources, Shape::General) => kernel!(self.zero, {
                work.sources_in_lanes(
                    lens.field(),
                    degree,
                    &GeneralEquation::new(lens.field(), *sources),
                    previous,
                )
            }),
            (Layout::Roots, Shape::Binary) => kernel!(self.zero, {
                let field = lens.binary_field();
                let bodies = [field.bodies[0].lane(0), field.bodies[1].lane(0)];
                work.seed_lanes(Field { bodies: &bodies, shear: None });
                work.roots_in_lanes(field, 5, &BinaryEquation::new(field, *sources))
            }),
            (Layout::Roots, _) => kernel!(self.zero, {
                work.seed_lanes(lens.lane(0).field());
                work.roots_in_lanes(lens.field(), degree, &GeneralEquation::new(lens.field(), *sources))
            }),
        };
        (self.needed_32_digits, self.unsolved) = (failed, 0);
        if failed != 0 {
            self.rescue(sources);
        }
    }

    /// Redoes the failed lanes in 32 digits.
    #[cold]
    fn rescue(&mut self, sources: &Cx<V>) {
        for source in (0..LANES).filter(|lane| self.needed_32_digits >> lane & 1 == 1) {
            let places = (0..self.degree).map(|i| self.place(i, source));
            let start = places.map(|(entry, lane)| self.estimates[entry].z.lane(lane));
            let mut sweeps = 0;
            let roots = precise::solve(&self.lens.lane(source), sources.lane(source), start, &mut sweeps);
            self.precise_sweeps += sweeps;
            let Some(roots) = roots else {
                self.unsolved |= 1 << source;
                continue;
            };
            for (i, root) in roots.iter().enumerate() {
                let (entry, lane) = self.place(i, source);
                self.roots[entry].set_lane(lane, root);
            }
        }
    }
}
