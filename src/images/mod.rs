//! Solving the lens equation (Cassan eq. 1; method, section 4).
//!
//! Aberth's iteration finds every root of the lens polynomial, and Newton's on the lens equation
//! polishes those that are images. Each solve is checked; one that fails is redone in 32 digits.

pub mod aberth;
mod clearance;
mod equations;
mod polish;
pub mod precise;
mod seeds;
mod tuning;
mod warm_starts;

use smallvec::SmallVec;

use crate::lens::{Field, ReducedLens, Shape};
use crate::series::Rotated;
use crate::simd::{C64, Cx, LANES, Lanes, Mask, fill, kernel};
use crate::status::Flag;
use aberth::{Estimate, Polynomial};
pub use clearance::{ON_A_CAUSTIC, nearness};
pub use equations::WkEquation;
use equations::{BinaryEquation, GeneralEquation};
pub use polish::Root;
pub use seeds::around_masses;
use tuning::{CONVERGED, CONVERGED_ALONE, SECOND_TRY, SPARE_SWEEPS};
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

/// Solves one lens for pack after pack of sources, starting each from the one before.
pub struct Solver<'a, V> {
    pub lens: &'a ReducedLens,
    pub layout: Layout,
    degree: usize,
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

impl<'a, V: Lanes> Solver<'a, V> {
    #[inline(always)]
    pub fn new(zero: V, lens: &'a ReducedLens, layout: Layout) -> Self {
        let degree = equations::degree(lens.field());
        Self {
            lens,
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
    pub fn images(&self, source: usize) -> impl Iterator<Item = C64> {
        let places = (0..self.degree).map(move |i| self.place(i, source));
        let images = places.filter(|&(entry, lane)| self.roots[entry].parity.lane(lane) != 0.0);
        images.map(|(entry, lane)| self.roots[entry].z.lane(lane))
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

    /// Calls `visit` with each entry that holds a visible image, its rotated frame, and its
    /// `W_3 .. W_(N+2)` in that frame.
    #[inline(always)]
    pub fn each_visible<const N: usize>(
        &self,
        field: Field,
        mut visit: impl FnMut(&Root<V>, &Rotated<V>, &[Cx<V>; N]),
    ) {
        // A frame is a long chain of roots and divisions, and several such chains overlap.
        for roots in self.roots().chunks(5) {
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

    /// Finds [`Self::roots`]. With [`Layout::Roots`], every lane must hold the same source.
    #[inline(always)]
    pub fn solve(&mut self, sources: &Cx<V>) {
        self.make_room();
        self.iterate(sources);
    }

    #[inline(never)]
    fn iterate(&mut self, sources: &Cx<V>) {
        let lens = self.lens;
        let failed = match (self.layout, lens.shape) {
            (Layout::Sources, Shape::Single) => kernel!(self.zero, self.solve_single(*sources)),
            (Layout::Sources, Shape::Binary) => kernel!(self.zero, {
                let field = lens.binary_field();
                self.solve_sources(field, 5, &BinaryEquation::new(field, *sources), *sources)
            }),
            (Layout::Sources, Shape::General) => kernel!(self.zero, {
                let field = lens.field();
                self.solve_sources(field, self.degree, &GeneralEquation::new(field, *sources), *sources)
            }),
            (Layout::Roots, Shape::Binary) => kernel!(self.zero, {
                let field = lens.binary_field();
                self.solve_roots(field, 5, &BinaryEquation::new(field, *sources), *sources)
            }),
            (Layout::Roots, _) => kernel!(self.zero, {
                let field = lens.field();
                self.solve_roots(field, self.degree, &GeneralEquation::new(field, *sources), *sources)
            }),
        };
        (self.needed_32_digits, self.unsolved, self.previous) =
            (failed, 0, (failed == 0).then_some(*sources));
        if failed != 0 {
            self.rescue(sources);
        }
    }

    /// The seeds of a single lens are its images.
    #[inline(always)]
    fn solve_single(&mut self, sources: Cx<V>) -> u32 {
        let field = self.lens.field();
        let z = seeds::single(field, sources);
        for i in 0..2 {
            self.estimates[i] = Estimate { crowding: (z[0] - z[1]).norm().recip(), ..Estimate::at(z[i]) };
        }
        self.certify(field, 2, sources)
    }

    #[inline(always)]
    fn solve_sources(
        &mut self,
        field: Field,
        degree: usize,
        equation: &impl Polynomial<V>,
        sources: Cx<V>,
    ) -> u32 {
        let estimates = &mut self.estimates[..degree];
        let warm = match self.previous {
            Some(previous) => seeds::worth_keeping(field, previous, sources),
            None => self.zero.mask(0),
        };
        if !warm.all() {
            seeds::seed_roots(
                field,
                sources,
                #[inline(always)]
                |i, z| estimates[i].z = Cx::select(warm, estimates[i].z, z),
            );
        }
        let (mut limit, mut sweeps) = (CONVERGED, degree + SPARE_SWEEPS);
        loop {
            let estimates = &mut self.estimates[..degree];
            let (converged, _) = aberth::solve(equation, estimates, limit, sweeps);
            let failed = self.certify(field, degree, sources) | (!converged).bits();
            if failed == 0 || !converged.all() || (limit, sweeps) == SECOND_TRY {
                return failed;
            }
            (limit, sweeps) = SECOND_TRY;
        }
    }

    /// Returns the lanes that fail the checks.
    #[inline(always)]
    fn certify(&mut self, field: Field, degree: usize, sources: Cx<V>) -> u32 {
        (!polish::certify(field, sources, &self.estimates[..degree], &mut self.roots[..degree])).bits()
    }

    #[inline(always)]
    fn solve_roots(
        &mut self,
        field: Field,
        degree: usize,
        equation: &impl Polynomial<V>,
        source: Cx<V>,
    ) -> u32 {
        let estimates = &mut self.estimates[..degree.div_ceil(LANES)];
        seeds::seed_roots(
            field,
            source.lane(0),
            #[inline(always)]
            |i, z| aberth::set_root(estimates, i, z),
        );
        let (mut limit, mut sweeps) = (CONVERGED_ALONE, degree + SPARE_SWEEPS);
        loop {
            let mut sound = aberth::converge(equation, estimates, degree, limit, sweeps);
            let (mut parity, mut count) = (self.zero, 0);
            for i in 0..estimates.len() {
                // Not the constant `degree`, for which LLVM emits a `vmovq` that kills Valgrind 3.19.
                let live = aberth::live(self.zero, i, self.degree);
                let (root, decided) = polish::polish(field, source, &estimates[i], live);
                self.roots[i] = root;
                sound &= decided.all();
                (parity, count) = (parity + root.parity, count + root.is_image().bits().count_ones());
            }
            sound &= polish::adds_up(field, parity.sum(), count.into());
            if sound || (limit, sweeps) == SECOND_TRY {
                return u32::from(!sound);
            }
            (limit, sweeps) = SECOND_TRY;
        }
    }

    /// Redoes the failed lanes in 32 digits.
    #[cold]
    fn rescue(&mut self, sources: &Cx<V>) {
        for source in (0..LANES).filter(|lane| self.needed_32_digits >> lane & 1 == 1) {
            let places = (0..self.degree).map(|i| self.place(i, source));
            let start = places.map(|(entry, lane)| self.estimates[entry].z.lane(lane));
            let mut sweeps = 0;
            let roots = precise::solve(self.lens, sources.lane(source), start, &mut sweeps);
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
