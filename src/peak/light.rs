//! The light that a ray crosses (method eq. 13.3), its first moment (eq. 13.4) and its derivatives (eq. 13.5).
//!
//! The part of a ray within an image is a *chord*, of half length `a` in t. Along it, mu is that at its middle times the
//! height of a half circle. The other symbols are those of `ray.rs`.

use std::f64::consts::{FRAC_PI_2, LN_2};

use super::System;
use super::ray::Ray;
use super::tuning::PLANET_REMAINDER;
use crate::quantity::RayLight;
use crate::simd::{Cx, Lanes};
use crate::source::{Formula, ROOT_INTEGRAL};

/// The integrals of the half circle's height to the powers 0 and 1.
const UNIFORM: f64 = 2.0;
const LINEAR: f64 = FRAC_PI_2;

pub struct Chord<V> {
    /// At its middle.
    mu: V,
    /// `1/mu^2`, or as much of that as the error in the miss lets be known.
    pub fading: V,
    half: V,
    /// The terms of its area for each unit of phi, in `a`, `a^3` and `a^5`.
    areas: [V; 3],
}

impl<V: Lanes> Chord<V> {
    /// `uncertainty` is that of the ray's miss.
    #[inline(always)]
    pub fn new(system: &System, &Ray { r, per_sum, miss, stretch, .. }: &Ray<V>, uncertainty: f64) -> Self {
        // mu^2 = 1 - eta^2/rho^2
        let ratio = miss * system.rho.recip();
        let squared = (-ratio + 1.0) * (ratio + 1.0);
        let mu = squared.larger(r.lift(f64::MIN_POSITIVE)).sqrt();
        let fading = squared.larger(r.lift(uncertainty / system.rho)).recip();
        // a = rho mu stretch
        let half = mu * stretch * system.rho;
        // a r^2/D, 6 a^3/D^5, and 15 a^5 (3 D^2 - 14)/(3 D^9)
        let (per_square, step) = (per_sum * per_sum, (per_sum * half) * (per_sum * half));
        let third = per_square * per_sum * half * step;
        let areas = [r * r * per_sum * half, third * 6.0, third * step * (per_square * -70.0 + 15.0)];
        Self { mu, fading, half, areas }
    }

    /// The light of a uniform source.
    #[inline(always)]
    pub fn area(&self) -> V {
        of_power(self.areas, 0.0, UNIFORM)
    }

    /// A bound on the share of the light that the planets and the shear leave out of it.
    #[inline(always)]
    pub fn remainder(system: &System, ray: &Ray<V>) -> V {
        ray.strain * (PLANET_REMAINDER * system.rho * system.rho)
    }

    /// The integral of the intensity over an area that has these terms.
    #[inline(always)]
    fn integral(&self, formula: &Formula, areas: [V; 3]) -> V {
        let mu = self.mu;
        let mut light =
            of_power(areas, 0.0, UNIFORM) * formula.one + of_power(areas, 1.0, LINEAR) * mu * formula.linear;
        if formula.square != 0.0 {
            light = light + of_power(areas, 2.0, 4.0 / 3.0) * mu * mu * formula.square;
        }
        if formula.root != 0.0 {
            light = light + of_power(areas, 0.5, ROOT_INTEGRAL) * mu.sqrt() * formula.root;
        }
        if formula.log != 0.0 {
            // The derivative in the power, at 1.
            let of_moments = (areas[1] * (1.0 / 16.0) + areas[2] * (5.0 / 96.0)) * LINEAR;
            let slope = of_power(areas, 1.0, LINEAR) * (mu.ln() + (0.5 - LN_2)) - of_moments;
            light = light + slope * mu * formula.log;
        }
        light
    }

    /// For each unit of phi, in the reduced frame but for the host's unit of area. The derivatives are for the linear
    /// law. What a quantity does not read is never computed, since all this is inlined.
    #[inline(always)]
    pub fn light(&self, system: &System, ray: &Ray<V>, formula: &Formula) -> RayLight<V> {
        let &Ray { direction, t, r, per_sum, .. } = ray;
        let (flux, zero) = (self.integral(formula, self.areas), r.lift(0.0));
        let (direction, per_square) = (direction * direction.lift(system.axis), per_sum * per_sum);
        // The area's weight w = r^2/D has (ln w)' = (2 D - t)/D^2.
        let growth = t.fma(-per_square, per_sum * 2.0);
        // The light's mean r exceeds that at the middle by (r' (ln w)' + r''/2) <(t - middle)^2>.
        let outward = r.fma(growth, per_square) * per_sum * self.half * self.half;
        let radius = r.fma(flux, self.integral(formula, [zero, self.areas[0] * outward, zero]));
        let z = direction.scale_add(r * system.unit, direction.lift(system.origin));
        let moment =
            direction.scale_add(radius * system.unit, z.lift(system.origin - system.source).scale(flux));

        let [first, third, fifth] = self.areas;
        let (uniform, hemisphere) = (self.area(), of_power(self.areas, 1.0, LINEAR) * self.mu);
        let linear = Formula { square: 0.0, root: 0.0, log: 0.0, ..*formula };
        // a dL/da, and mu dL/dmu with a in proportion to mu
        let of_length = self.integral(&linear, [first, third * 3.0, fifth * 5.0]);
        let of_mu = hemisphere * formula.linear + of_length;
        // dL/dt at a fixed a
        let of_t = self.integral(&linear, [first * growth, third * t * per_square * -5.0, zero]);
        // -dL/d eta = (mu dL/dmu) eta/(rho mu)^2
        let of_miss = of_mu * self.fading * ray.miss * system.rho.powi(-2);
        RayLight {
            flux,
            moment,
            z,
            response: response(system, ray, direction, [of_miss, of_t, of_length]),
            // mu and a change with rho, and A is the light over rho^2.
            radial: of_miss.fma(ray.miss, of_length - flux * 2.0),
            darkening: hemisphere * 1.5 - uniform,
        }
    }
}

/// For mu to a power, from the `integral` of the half circle's height to that power.
#[inline(always)]
fn of_power<V: Lanes>([first, third, fifth]: [V; 3], power: f64, integral: f64) -> V {
    (fifth * (3.0 / (power + 5.0)) + third).fma(first.lift(1.0 / (power + 3.0)), first) * integral
}

/// See [`RayLight::response`]. The light changes by `-of_miss d eta + of_t dt + of_length d ln(stretch)`.
#[inline(always)]
fn response<V: Lanes>(
    system: &System,
    ray: &Ray<V>,
    direction: Cx<V>,
    [of_miss, of_t, of_length]: [V; 3],
) -> [Cx<V>; 3] {
    let &Ray { r, per_sum, miss, heading, along, bend, stretch, .. } = ray;
    let (normal, squared) = (heading.times_i(), stretch * stretch);
    // d eta = n.dh
    // dt = -stretch^2 (h'.dh + h.dh')
    // d ln(stretch) = -stretch^2 (2 h'.dh' + h''.dh + h.dh'' + 3 h'.h'' dt)/2
    let (h, of_stretch) = (normal.scale(miss), of_length * squared * 0.5);
    let of_t = (along.dot(bend) * of_stretch).fma(r.lift(-3.0), of_t) * squared;
    // What multiplies -dh, -dh' and -dh''.
    let to_h = normal.scale_add(of_miss, along.scale_add(of_t, bend.scale(of_stretch)));
    let (to_along, to_bend) = (h.scale_add(of_t, along.scale(of_stretch * 2.0)), h.scale(of_stretch));
    // With e = exp(i phi) in the reduced frame, and the host's Einstein radius R:
    // -dh = v conj(e)/R
    // -dh' = r' conj(dW_2 e^2)
    // -dh'' = r'' conj(dW_2 e^2) + r'^2 R conj(dW_3 e^3)
    let (rate, square) = (r * per_sum, direction.square());
    [
        to_h * direction * system.unit.recip(),
        (to_along.scale_add(rate, to_bend.scale(per_sum * per_sum * per_sum * 2.0)) * square).conj(),
        (to_bend.scale(rate * rate * system.unit) * square * direction).conj(),
    ]
}
