//! One solve in doubles: seeds, Aberth's iteration, polishing and the checks.

use super::aberth::{self, Estimate, Polynomial};
use super::polish::{self, Root};
use super::seeds;
use super::tuning::{CONVERGED, CONVERGED_ALONE, SECOND_TRY, SPARE_SWEEPS};
use crate::lens::Field;
use crate::simd::{Cx, LANES, Lanes, Mask};

/// Each solve returns the bits of the sources that fail the checks. Those that take a `degree` do so in
/// order that a literal may unroll their loops.
pub struct Work<'a, V> {
    pub degree: usize,
    pub estimates: &'a mut [Estimate<V>],
    pub roots: &'a mut [Root<V>],
    pub sources: &'a Cx<V>,
}

impl<V: Lanes> Work<'_, V> {
    /// The seeds of a single lens are its images.
    #[inline(always)]
    pub fn single(&mut self, field: Field<V>) -> u32 {
        let z = seeds::single(field.bodies[0].mass, *self.sources);
        for i in 0..2 {
            self.estimates[i] = Estimate { crowding: (z[0] - z[1]).norm().recip(), ..Estimate::at(z[i]) };
        }
        (!polish::certify(field, *self.sources, &self.estimates[..2], &mut self.roots[..2])).bits()
    }

    /// `previous` are the sources that the estimates solve, if they are fit to start from.
    #[inline(always)]
    pub fn sources_in_lanes(
        &mut self,
        field: Field<V>,
        degree: usize,
        equation: &impl Polynomial<V>,
        previous: &Option<Cx<V>>,
    ) -> u32 {
        let (sources, estimates) = (*self.sources, &mut self.estimates[..degree]);
        let warm = match *previous {
            Some(previous) => seeds::worth_keeping(field, previous, sources),
            None => sources.re.mask(0),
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
            let (converged, _) = aberth::solve(equation, estimates, limit, sweeps);
            let sound = converged & polish::certify(field, sources, estimates, &mut self.roots[..degree]);
            if sound.all() || !converged.all() || (limit, sweeps) == SECOND_TRY {
                return (!sound).bits();
            }
            (limit, sweeps) = SECOND_TRY;
        }
    }

    /// Packs the seeds of a lone source into the lanes.
    #[inline(always)]
    pub fn seed_lanes(&mut self, field: Field) {
        seeds::seed_roots(
            field,
            self.sources.lane(0),
            #[inline(always)]
            |i, z| aberth::set_root(self.estimates, i, z),
        );
    }

    #[inline(always)]
    pub fn roots_in_lanes(&mut self, field: Field<V>, degree: usize, equation: &impl Polynomial<V>) -> u32 {
        let (source, estimates) = (*self.sources, &mut self.estimates[..degree.div_ceil(LANES)]);
        let (mut limit, mut sweeps) = (CONVERGED_ALONE, degree + SPARE_SWEEPS);
        loop {
            let mut sound = aberth::converge(equation, estimates, degree, limit, sweeps);
            let (mut parity, mut count) = (source.re.lift(0.0), 0);
            for i in 0..estimates.len() {
                // Not the constant `degree`, for which LLVM emits a `vmovq` that kills Valgrind 3.19.
                let live = aberth::live(source.re, i, self.degree);
                let (root, decided) = polish::polish(field, source, &estimates[i], live);
                self.roots[i] = root;
                sound &= decided.all();
                (parity, count) = (parity + root.parity, count + root.is_image().bits().count_ones());
            }
            sound &= polish::adds_up(field.bodies.len(), parity.sum(), count.into());
            if sound || (limit, sweeps) == SECOND_TRY {
                return u32::from(!sound);
            }
            (limit, sweeps) = SECOND_TRY;
        }
    }
}
