//! One ray `z = r exp(i phi)` from the host, and the light that it crosses (method eqs. 13.1 and 13.3).

use std::f64::consts::{FRAC_PI_2, LN_2, PI, TAU};

use super::tuning::*;
use crate::lens::ReducedLens;
use crate::simd::{C64, Cx, Lanes, Mask, Real};
use crate::source::{Formula, ROOT_INTEGRAL};

/// A binary and a source, in the Einstein radii of a host at the origin. The planet is at `s` on the real axis.
pub struct System {
    pub s: f64,
    pub q: f64,
    pub centre: C64,
    pub rho: f64,
    /// The least distance of the planet from the host's images.
    pub clearance: f64,
    pub accuracy: f64,
}

/// A ray's closest approach to the source's centre, once the lens has mapped it.
#[derive(Clone, Copy)]
pub struct Ray<V> {
    /// The signed distance by which it misses, and the derivative of that in phi.
    pub miss: V,
    pub slope: V,
    /// The inverse squared distance from the planet there.
    pub closeness: V,
    r: V,
    /// `1 / (r + 1/r)`.
    per_sum: V,
    /// How far `t = r - 1/r` goes for each unit that its mapped point goes across the source.
    stretch: V,
}

impl System {
    /// `None` if the source is far from the central caustic, or the planet is too near the host's images.
    pub fn new(lens: &ReducedLens, centre: C64, rho: f64, accuracy: f64) -> Option<Self> {
        let [planet, host] = lens.binary_field().bodies else { return None };
        // This much of the clearance takes no root to test.
        if (host.position.norm() - host.mass).powi(2) < PLANET_CLEARANCE[0].powi(2) * planet.mass * host.mass
        {
            return None;
        }
        let (unit, distance) = (host.mass.sqrt(), host.position.abs());
        let (s, q, rho) = (distance / unit, planet.mass / host.mass, rho / unit);
        let centre = (host.position - centre) * host.position.conj() * (1.0 / (distance * unit));
        let ratio = s.min(s.recip());
        let caustic_size = q * (ratio / (1.0 - ratio)).powi(2);
        if !((centre - Cx::real(q * ratio)).norm() < (PEAK_REACH * (rho + caustic_size)).powi(2)) {
            return None;
        }
        // The images lie where |r - 1/r| is under the reach, which the planet's own deflection widens.
        let clearance = |reach: f64| {
            let outer = 0.5 * (reach + (reach * reach + 4.0).sqrt());
            (s - outer).max(outer.recip() - s)
        };
        let least = (PLANET_CLEARANCE[0] * q.sqrt()).max(PLANET_CLEARANCE[1] * rho);
        let reach = centre.abs() + rho;
        let clearance = clearance(reach + q / clearance(reach).max(least));
        (clearance > least).then_some(Self { s, q, centre, rho, clearance, accuracy })
    }

    /// A bound on that of a ray's miss in phi, at this closeness to the planet (method eq. 13.2).
    #[inline(always)]
    pub fn fourth_derivative<T: Real>(&self, closeness: T) -> T {
        let (ratio, pole) = (self.s.min(self.s.recip()), closeness.sqrt() * self.s.max(1.0));
        let rate = pole * (POLE_RATE * ratio) + 2.0;
        pole * (rate * rate) * (rate * rate) * (self.q * ratio * ratio)
            + (self.centre - Cx::real(self.q * ratio)).abs()
    }

    /// For angles from 0 to two turns. The packs go side by side, since each is a long chain of divisions.
    /// `None` if Newton's iteration does not settle.
    #[inline(always)]
    pub fn cast<V: Lanes, const N: usize>(&self, angles: [V; N]) -> Option<[Ray<V>; N]> {
        let zero = angles[0].lift(0.0);
        let (mut poles, mut sources, mut t) = ([Cx::real(zero); N], [Cx::real(zero); N], angles);
        for i in 0..N {
            let direction = -Cx::cis(V::select(angles[i].above(TAU), angles[i] + -TAU, angles[i]) + -PI);
            (poles[i], sources[i]) = (direction * self.s, direction.conj() * direction.lift(self.centre));
            t[i] = (Cx::real(zero + 1.0) - poles[i]).recip().re.fma(zero + self.q, sources[i].re);
        }
        let mut rays =
            [Ray { miss: zero, slope: zero, closeness: zero, r: zero, per_sum: zero, stretch: zero }; N];
        for _ in 0..MAX_STEPS {
            let mut leftover = zero;
            for i in 0..N {
                let squared = t[i].fma(t[i], zero + 4.0);
                let sum = squared.sqrt();
                (rays[i].r, rays[i].per_sum) = ((t[i] + sum) * 0.5, sum * squared.recip());
                rays[i].closeness = (Cx::real(rays[i].r) - poles[i]).norm().recip();
            }
            for i in 0..N {
                let Ray { r, per_sum, closeness, .. } = rays[i];
                let (inverse, rate) = ((Cx::real(r) - poles[i]).conj().scale(closeness), r * per_sum);
                let shear = inverse.square() * self.q;
                // The offset from the source's centre, its two derivatives in t, and that in phi over i.
                let h = Cx::real(t[i]) - sources[i] - inverse * self.q;
                let along = shear.scale_add(rate, h.lift(Cx::ONE));
                let bend =
                    shear * inverse.scale_add(-rate * rate, Cx::real(per_sum * per_sum * per_sum)) * 2.0;
                let round = sources[i] - shear * poles[i];
                let per_length = along.abs() * along.norm().recip();
                let step = -h.dot(along) * per_length * per_length;
                let miss = h.dot(along.times_i()) * per_length;
                let curvature = along.times_i().dot(bend) * miss * (per_length * per_length) * per_length;
                let stretch = (curvature * -0.5).fma(per_length, per_length);
                let r = rate.fma(step, r);
                rays[i] = Ray { miss, slope: round.dot(along) * per_length, closeness, r, per_sum, stretch };
                // What the step leaves is of first order in the stretch and the sum, and of second in the miss.
                let (size, bend) = (step.abs(), bend.re.abs() + bend.im.abs());
                leftover =
                    (bend.fma(size * self.rho.recip() + 3.0, t[i].abs() + size) * size).larger(leftover);
                t[i] = t[i] + step;
            }
            if leftover.below(NEWTON_SHARE * self.accuracy).all() {
                return Some(rays);
            }
        }
        None
    }
}

/// The part of a ray that lies within an image. Along it, mu is that at its middle times the height of a half circle.
pub struct Chord<V> {
    mu: V,
    /// The terms of its area for each unit of phi, in the first, third and fifth powers of its length.
    pub areas: [V; 3],
}

impl<V: Lanes> Ray<V> {
    #[inline(always)]
    pub fn chord(&self, host: &System) -> Chord<V> {
        let Self { r, per_sum, miss, .. } = *self;
        let ratio = miss * host.rho.recip();
        let mu = ((-ratio + 1.0) * (ratio + 1.0)).larger(r.lift(f64::MIN_POSITIVE)).sqrt();
        let half = mu * self.stretch * host.rho;
        let (per_square, step) = (per_sum * per_sum, (per_sum * half) * (per_sum * half));
        let third = per_square * per_sum * half * step;
        Chord { mu, areas: [r * r * per_sum * half, third * 6.0, third * step * (per_square * -70.0 + 15.0)] }
    }

    /// A bound on the planet's share of what [`Chord::light`] leaves out, for a uniform source.
    #[inline(always)]
    pub fn remainder(&self, host: &System, chord: &Chord<V>) -> V {
        let (rate, size) = (self.r * self.per_sum, PLANET_REMAINDER * host.q * host.rho * host.rho);
        chord.of_power(0.0, 2.0) * rate * rate * self.closeness * (self.closeness + 1.0) * size
    }
}

impl<V: Lanes> Chord<V> {
    /// The integral of the intensity over its area.
    #[inline(always)]
    pub fn light(&self, formula: &Formula) -> V {
        let mu = self.mu;
        let mut light =
            self.of_power(0.0, 2.0) * formula.one + self.of_power(1.0, FRAC_PI_2) * mu * formula.linear;
        if formula.square != 0.0 {
            light = light + self.of_power(2.0, 4.0 / 3.0) * mu * mu * formula.square;
        }
        if formula.root != 0.0 {
            light = light + self.of_power(0.5, ROOT_INTEGRAL) * mu.sqrt() * formula.root;
        }
        if formula.log != 0.0 {
            // The derivative in the power, at 1.
            let of_moments = (self.areas[1] * (1.0 / 16.0) + self.areas[2] * (5.0 / 96.0)) * FRAC_PI_2;
            let slope = self.of_power(1.0, FRAC_PI_2) * (mu.ln() + (0.5 - LN_2)) - of_moments;
            light = light + slope * mu * formula.log;
        }
        light
    }

    /// For mu to a power, from the `integral` of the half circle's height to that power.
    #[inline(always)]
    fn of_power(&self, power: f64, integral: f64) -> V {
        let [first, third, fifth] = self.areas;
        (fifth * (3.0 / (power + 5.0)) + third).fma(first.lift(1.0 / (power + 3.0)), first) * integral
    }
}
