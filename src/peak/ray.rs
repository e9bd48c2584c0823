//! One ray `z = r exp(i phi)` from the host, and how closely the lens maps it to the source's centre.
//!
//! With `t = r - 1/r`, `D = r + 1/r`, and a pole `p = conj(s) exp(i phi)` for each planet, a point of the ray lies
//! `h exp(i phi)` from the centre (method eq. 13.1). A prime is a derivative in t, and `a.b` is `Re(conj(a) b)`.

use std::f64::consts::{PI, TAU};

use super::System;
use super::tuning::MAX_STEPS;
use crate::simd::{Cx, Lanes, Mask};

/// How well the rays are followed.
#[derive(Clone, Copy)]
pub struct Precision {
    /// The error in a ray's miss, and the relative one in all else.
    pub miss: f64,
    pub relative: f64,
}

/// A ray at its closest approach.
#[derive(Clone, Copy)]
pub struct Ray<V> {
    /// `exp(i phi)`.
    pub direction: Cx<V>,
    /// The signed distance eta by which it misses, and the derivative of that in phi.
    pub miss: V,
    pub slope: V,
    pub t: V,
    pub r: V,
    /// `1/D`.
    pub per_sum: V,
    /// `h'/|h'|`, `h'` and `h''`.
    pub heading: Cx<V>,
    pub along: Cx<V>,
    pub bend: Cx<V>,
    /// How far t goes for each unit that the mapped point goes across the source.
    pub stretch: V,
    /// `r'^2 (sum q (1 + d^2)/d^4 + |gamma|)`, for planets at the distances d. It bounds the higher derivatives of h.
    pub strain: V,
}

/// A point of a ray, and what all but the host do there.
#[derive(Clone, Copy)]
struct Point<V> {
    r: V,
    per_sum: V,
    /// `sum q/(r - p)^k`, for k of 1, 2 and 3.
    sums: [Cx<V>; 3],
    strain: V,
}

impl System {
    /// For angles from 0 to two turns. The packs go side by side, since each is a long chain of divisions.
    /// `None` if Newton's iteration does not settle.
    #[inline(always)]
    pub fn cast<V: Lanes, const N: usize>(
        &self,
        angles: [V; N],
        precision: Precision,
    ) -> Option<[Ray<V>; N]> {
        let (zero, origin) = (angles[0].lift(0.0), Cx::real(angles[0].lift(-0.0)));
        let mut rays = [Ray {
            direction: origin,
            miss: zero,
            slope: zero,
            t: zero,
            r: zero,
            per_sum: zero,
            heading: origin,
            along: origin,
            bend: origin,
            stretch: zero,
            strain: zero,
        }; N];
        for i in 0..N {
            let direction = -Cx::cis(V::select(angles[i].above(TAU), angles[i] + -TAU, angles[i]) + -PI);
            // Re h = 0, with the deflections as they are at r = 1.
            let mut t = direction.dot(direction.lift(self.centre)) - self.sheared(direction).re;
            for planet in self.planets.as_slice() {
                let offset = direction.lift(Cx::ONE) - direction * direction.lift(planet.position.conj());
                t = (offset.re * planet.q).fma(offset.norm().rough_recip(), t);
            }
            (rays[i].direction, rays[i].t) = (direction, t);
        }
        for _ in 0..MAX_STEPS {
            let (mut points, mut leftover) =
                ([Point { r: zero, per_sum: zero, sums: [origin; 3], strain: zero }; N], zero);
            for i in 0..N {
                // D = sqrt(t^2 + 4), and r = (t + D)/2
                let squared = rays[i].t.fma(rays[i].t, zero + 4.0);
                let sum = squared.sqrt();
                points[i] = self.point(rays[i].direction, (rays[i].t + sum) * 0.5, sum * squared.recip());
            }
            for i in 0..N {
                leftover = self.approach(&mut rays[i], &points[i], precision).larger(leftover);
            }
            if leftover.below(precision.relative).all() {
                return Some(rays);
            }
        }
        None
    }

    /// `gamma exp(-2 i phi)`.
    #[inline(always)]
    fn sheared<V: Lanes>(&self, direction: Cx<V>) -> Cx<V> {
        if let Some(shear) = self.shear {
            direction.conj().square() * direction.lift(shear)
        } else {
            direction.lift(Cx::ZERO)
        }
    }

    #[inline(always)]
    fn point<V: Lanes>(&self, direction: Cx<V>, r: V, per_sum: V) -> Point<V> {
        let (mut sums, mut strain) = ([direction.lift(Cx::ZERO); 3], r.lift(0.0));
        for planet in self.planets.as_slice() {
            let offset = Cx::real(r) - direction * direction.lift(planet.position.conj());
            let closeness = offset.norm().recip();
            let (inverse, q) = (offset.conj().scale(closeness), r.lift(planet.q));
            let square = inverse.square();
            sums = [
                inverse.scale_add(q, sums[0]),
                square.scale_add(q, sums[1]),
                (square * inverse).scale_add(q, sums[2]),
            ];
            strain = closeness.fma(closeness, closeness).fma(q, strain);
        }
        Point { r, per_sum, sums, strain }
    }

    /// One of Newton's steps to the closest approach. Returns the relative error that it leaves.
    #[inline(always)]
    fn approach<V: Lanes>(&self, ray: &mut Ray<V>, point: &Point<V>, precision: Precision) -> V {
        let (&Point { r, per_sum, sums, strain }, Ray { direction, t, .. }) = (point, *ray);
        let (source, sheared) = (direction.conj() * direction.lift(self.centre), self.sheared(direction));
        // r' = r/D, and r'' = 2/D^3
        let (rate, per_cube) = (r * per_sum, per_sum * per_sum * per_sum);
        // h = t - zeta exp(-i phi) + gamma exp(-2 i phi) r - sum q/(r - p)
        let h = sheared.scale_add(r, Cx::real(t) - source - sums[0]);
        // dh/dr, but for t
        let tide = sheared + sums[1];
        // h' = 1 + tide r'
        let along = tide.scale_add(rate, h.lift(Cx::ONE));
        // h'' = tide r'' - 2 r'^2 sum q/(r - p)^3
        let bend = sums[2].scale_add(-rate * rate, tide.scale(per_cube)) * 2.0;
        // (dh/dphi)/i = zeta exp(-i phi) - 2 gamma exp(-2 i phi) r - sum q p/(r - p)^2, where p = r - (r - p)
        let round = (sheared + tide).scale_add(-r, source + sums[0]);
        // Its derivative in r.
        let round_rate = sums[2].scale_add(r, -tide) * 2.0;

        // The step solves h.h' = 0, whose derivative is |h'|^2 + h.h''.
        let per_norm = along.norm().recip();
        let curvature = h.dot(bend) * per_norm;
        let step = (h.dot(along) * per_norm).fma(curvature, -h.dot(along) * per_norm);
        // All but h'' follow it to first order.
        let per_length = (along.dot(bend) * per_norm).fma(-step, t.lift(1.0)) * (along.abs() * per_norm);
        let (h, along) = (along.scale_add(step, h), bend.scale_add(step, along));
        let heading = along.scale(per_length);
        *ray = Ray {
            direction,
            // eta = h.n, where the normal n is i times the heading
            miss: h.dot(heading.times_i()),
            // d eta/d phi = (dh/dphi).n, since |h| is least here
            slope: round_rate.scale_add(rate * step, round).dot(heading),
            t: t + step,
            r: rate.fma(step, r),
            per_sum: (t * per_cube).fma(-step, per_sum),
            heading,
            along,
            bend,
            // 1/sqrt(|h'|^2 + h.h''), to first order in the curvature
            stretch: (h.dot(bend) * per_norm * -0.5).fma(per_length, per_length),
            // Where r' is small, the shear's r'' is not.
            strain: (strain + self.shear.map_or(0.0, Cx::abs)) * rate.larger(per_sum) * rate.larger(per_sum),
        };
        // The square of the curvature slows the iteration, and the square of the step is left in the miss. With
        // what it leaves in the slope, across a range of the search, that is under twice the strain.
        let (size, per_miss) = (step.abs(), precision.relative / precision.miss);
        let lag = (size + curvature * curvature).fma(ray.strain * (2.0 * per_miss), size);
        (ray.miss.abs() * 2.0).fma(ray.strain, lag) * size
    }
}
