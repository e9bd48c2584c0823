//! The lowest order of the series that serves each source of a pack.

use super::Request;
use super::bounds::{Bounds, extrapolated_remainders};
use super::tuning::{ESTIMATED_REACH, FOLD_MARGIN};
use crate::quantity::Centres;
use crate::simd::{Lanes, Mask};

pub struct Choice<V> {
    pub bounds: Bounds<V>,
    /// The order, or 4 where none will do, and its relative error.
    pub order: V,
    pub error: V,
    /// The relative error that each source may have.
    tolerance: V,
    /// The part of the error which is rounding.
    rounding_error: V,
    /// The radius, widened by what rounding may do to the centre.
    pub outer_radius: V,
    /// The bounds that [`Self::extrapolate`] has found.
    pub extrapolated: [V; 2],
    /// Bits of the sources whose series is accurate provided that no caustic is near, and of those whose
    /// roots show that none is.
    pub accurate: u32,
    pub clear: u32,
}

impl<V: Lanes> Choice<V> {
    #[inline(always)]
    pub fn new(request: &Request, centres: &Centres<V>, by_offset: bool) -> Self {
        let (bounds, blur) = (Bounds::new(centres, by_offset), centres.solver.lens.blur(centres.positions));
        let (zero, scale) = (blur.lift(0.0), bounds.point_source.recip());
        let rounding_error = bounds.slope * blur * scale;
        let tolerance = request.tolerance.at_reciprocal(scale);
        let (mut order, mut error) = (zero, zero);
        for n in [2, 1, 0] {
            let lower = bounds.remainders[n] * request.remainder_weights[n] * scale + rounding_error;
            let take = if n == 2 { zero.mask(0xff) } else { lower.less(tolerance) };
            (order, error) =
                (V::select(take, zero.lift(2.0 * n as f64), order), V::select(take, lower, error));
        }
        let outer_radius = blur * FOLD_MARGIN + request.rho;
        let clear =
            (bounds.nearness * outer_radius * outer_radius).below(ESTIMATED_REACH * ESTIMATED_REACH).bits();
        let accurate = error.less(tolerance).bits() & !centres.solver.unsolved;
        Self {
            bounds,
            order,
            error,
            tolerance,
            rounding_error,
            outer_radius,
            extrapolated: [zero; 2],
            accurate,
            clear,
        }
    }

    /// For sources that are known to be points.
    #[inline(always)]
    pub fn point_source(a: V, error: V) -> Self {
        let zero = a.lift(0.0);
        Self {
            bounds: Bounds { point_source: a, remainders: [zero; 3], slope: zero, nearness: zero },
            order: zero,
            error,
            tolerance: error,
            rounding_error: zero,
            outer_radius: zero,
            extrapolated: [zero; 2],
            accurate: 0xff,
            clear: 0xff,
        }
    }

    #[inline(always)]
    pub fn highest_order(&self) -> usize {
        2 * (usize::from(self.order.above(1.0).any()) + usize::from(self.order.above(3.0).any()))
    }

    /// Gives the hexadecapole a second chance, under the extrapolated bound on its remainder.
    #[inline(always)]
    pub fn extrapolate(&mut self, request: &Request, centres: &Centres<V>, by_offset: bool) {
        self.extrapolated = extrapolated_remainders(centres, request.rho, by_offset);
        let remainder = self.extrapolated[0] * request.remainder_weights[2];
        let error = remainder * self.bounds.point_source.recip() + self.rounding_error;
        self.error = V::select(self.error.less(self.tolerance), self.error, error);
        self.accurate = self.error.less(self.tolerance).bits() & !centres.solver.unsolved;
    }
}
