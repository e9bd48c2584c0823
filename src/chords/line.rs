//! Where a pack of lines `z = t exp(i phi)` enter and leave the images (method eqs. 7.2 and 7.3).
//!
//! The ends of the chords are the real roots of a real polynomial. It is split into quadratic factors, which
//! stay well defined at a tangent, where their two roots meet.

use smallvec::SmallVec;

use super::hub::Hub;
use super::tuning::FACTOR_SWEEPS;
use crate::images::aberth::{self, Estimate, Polynomial};
use crate::images::{CONVERGED, SPARE_SWEEPS, inner_image};
use crate::simd::{C64, Cx, LANES, Lanes, Mask, kernel};

/// Once Aberth's iteration has converged, each sweep leaves this share of its step; so three more reach rounding.
/// Derived: its reciprocals have 14 bits.
const LEFTOVER: f64 = 2e-4;

/// `(t - middle)^2 - spread`, whose roots are real if `spread` is positive.
#[derive(Clone, Copy)]
pub struct Quadratic<V> {
    middle: V,
    spread: V,
}

impl<V: Lanes> Quadratic<V> {
    /// `|t - z|^2`.
    #[inline(always)]
    fn distance_from(z: Cx<V>) -> Self {
        Self { middle: z.re, spread: -(z.im * z.im) }
    }

    #[inline(always)]
    fn between(low: V, high: V) -> Self {
        let half = (high - low) * 0.5;
        Self { middle: low + half, spread: half * half }
    }

    #[inline(always)]
    pub fn at(&self, t: V) -> V {
        (t - self.middle).fma(t - self.middle, -self.spread)
    }

    /// The product with another function at a complex `t`. Both come with their derivatives.
    #[inline(always)]
    fn multiply(&self, t: Cx<V>, (value, slope): (Cx<V>, Cx<V>)) -> (Cx<V>, Cx<V>) {
        let offset = Cx::new(t.re - self.middle, t.im);
        let own = offset.square() - Cx::real(self.spread);
        (value * own, slope.fma(own, value * offset * 2.0))
    }

    /// The remainder on division by `divisor`: a constant, and the coefficient of `t - divisor.middle`.
    #[inline(always)]
    fn modulo(&self, divisor: &Self) -> [V; 2] {
        let offset = divisor.middle - self.middle;
        [offset.fma(offset, divisor.spread - self.spread), offset + offset]
    }

    /// The product of two such remainders.
    #[inline(always)]
    fn times(&self, a: [V; 2], b: [V; 2]) -> [V; 2] {
        [(a[1] * b[1]).fma(self.spread, a[0] * b[0]), a[0].fma(b[1], a[1] * b[0])]
    }

    /// Both are NaN unless they are real.
    #[inline(always)]
    fn roots(&self) -> [V; 2] {
        let half = self.spread.sqrt();
        [self.middle - half, self.middle + half]
    }
}

/// Along each line, the source lies `h = k t - u - sum m / (t - pole)` from the centre, turned by -phi.
/// There are `count` masses, and room for `N - 1`.
#[derive(Clone)]
pub struct Line<V, const N: usize> {
    pub count: usize,
    pub k: Cx<V>,
    pub u: Cx<V>,
    pub masses: [f64; N],
    pub poles: [Cx<V>; N],
    /// Their product is `(|h|^2 - rho^2) prod |t - pole|^2 / |k|^2`.
    pub factors: [Quadratic<V>; N],
}

/// The numerator of h.
impl<V: Lanes, const N: usize> Polynomial<V> for Line<V, N> {
    #[inline(always)]
    fn at(&self, t: Cx<V>) -> (Cx<V>, Cx<V>) {
        let (straight, mut below, mut below_slope) =
            (self.k.fma(t, -self.u), t - self.poles[0], t.lift(Cx::ONE));
        let mut value = straight.fma(below, t.lift(Cx::real(-self.masses[0])));
        let mut slope = self.k.fma(below, straight);
        for l in 1..self.count {
            let (offset, mass) = (t - self.poles[l], t.re.lift(-self.masses[l]));
            slope = slope.fma(offset, below_slope.scale_add(mass, value));
            value = value.fma(offset, below.scale(mass));
            (below, below_slope) = (below * offset, below_slope.fma(offset, below));
        }
        (value, slope)
    }
}

/// The polynomial whose real roots are the ends of the chords.
struct Ends<'a, V> {
    zeros: &'a [Quadratic<V>],
    poles: &'a [Cx<V>],
    reach: V,
}

impl<V: Lanes> Polynomial<V> for Ends<'_, V> {
    #[inline(always)]
    fn at(&self, t: Cx<V>) -> (Cx<V>, Cx<V>) {
        let mut above = self.zeros[0].multiply(t, (t.lift(Cx::ONE), t.lift(Cx::ZERO)));
        let mut below = (Cx::real(self.reach), t.lift(Cx::ZERO));
        for l in 1..self.zeros.len() {
            above = self.zeros[l].multiply(t, above);
            below = Quadratic::distance_from(self.poles[l - 1]).multiply(t, below);
        }
        (above.0 - below.0, above.1 - below.1)
    }
}

impl<V: Lanes, const N: usize> Line<V, N> {
    /// Finds the factors to a relative `accuracy`. `None` if they do not converge.
    #[inline(always)]
    pub fn new(hub: &Hub, count: usize, direction: Cx<V>, accuracy: f64) -> Option<Self> {
        let (back, one) = (direction.conj(), direction.lift(Cx::ONE));
        let mut line = Self {
            count,
            k: if let Some(shear) = hub.shear { back.square().fma(back.lift(shear), one) } else { one },
            u: back * back.lift(hub.centre),
            masses: [0.0; N],
            poles: [one; N],
            factors: [Quadratic::distance_from(one); N],
        };
        for l in 0..count {
            line.masses[l] = hub.bodies[l].mass;
            line.poles[l] = direction * direction.lift(hub.bodies[l].position.conj());
        }
        let zeros = line.zeros(accuracy * hub.rho)?;
        line.factors = zeros;
        if line.factorise(&zeros, hub.rho, accuracy) {
            return Some(line);
        }
        // From a large source's poor start, the iteration can cycle for ever, as roots pass from factor to factor.
        line.factors = line.clone().pair_roots(zeros, hub.rho);
        line.factorise(&zeros, hub.rho, accuracy).then_some(line)
    }

    /// Finds the factors roughly, from all the complex roots. That takes longer, but needs no good start.
    #[cold]
    #[inline(never)]
    fn pair_roots(mut self, zeros: [Quadratic<V>; N], rho: f64) -> [Quadratic<V>; N] {
        kernel!(self.u.re, {
            let mut pairs = [[Estimate::at(self.u); 2]; N];
            for j in 0..=self.count {
                // Two roots that start as conjugates could never become real.
                let (middle, height) = (zeros[j].middle, (-zeros[j].spread).sqrt());
                let offset = Cx::new(height * 0.3 + 0.4 * rho, height + 0.1 * rho);
                (pairs[j][0].z, pairs[j][1].z) = (Cx::real(middle) + offset, Cx::real(middle) - offset);
            }
            let ends = Ends { zeros: &zeros[..=self.count], poles: &self.poles, reach: self.reach(rho) };
            let roots = pairs[..=self.count].as_flattened_mut();
            aberth::solve(&ends, roots, CONVERGED, roots.len() + SPARE_SWEEPS);
            for lane in 0..LANES {
                let mut left: SmallVec<[C64; 8]> = roots.iter().map(|root| root.z.lane(lane)).collect();
                left.sort_unstable_by(|a, b| a.im.abs().total_cmp(&b.im.abs()));
                for factor in &mut self.factors[..=self.count] {
                    let a = left.remove(left.len() - 1);
                    let apart = |k: &usize| (left[*k] - a.conj()).norm();
                    let nearest = (0..left.len()).min_by(|j, k| apart(j).total_cmp(&apart(k)));
                    let b = left.remove(nearest.unwrap_or(0));
                    factor.middle.set_lane(lane, 0.5 * (a + b).re);
                    factor.spread.set_lane(lane, 0.25 * (a - b).square().re);
                }
            }
            self.regroup();
            self.factors
        })
    }

    /// `rho^2 / |k|^2`.
    #[inline(always)]
    fn reach(&self, rho: f64) -> V {
        self.k.norm().recip() * (rho * rho)
    }

    /// The factors for a source of no size, from the zeros of h, to within `precision`.
    #[inline(always)]
    fn zeros(&self, precision: f64) -> Option<[Quadratic<V>; N]> {
        let (heaviest, mut estimates) = (self.count - 1, [Estimate::at(self.u); N]);
        let (mass, pole) = (self.masses[heaviest], self.poles[heaviest]);
        // Two are those of the heaviest mass alone, and one lies beside each other mass.
        let offset = self.u - self.k * pole;
        let root = (offset.square() + self.k * (4.0 * mass)).sqrt();
        let sum = Cx::select(root.dot(offset).below(0.0), offset - root, offset + root);
        estimates[heaviest].z = pole + sum * self.k.recip() * 0.5;
        estimates[heaviest + 1].z = pole - sum.recip() * (2.0 * mass);
        for l in 0..heaviest {
            let rest = self.k * self.poles[l] - self.u - (self.poles[l] - pole).recip() * mass;
            estimates[l].z = self.poles[l] - inner_image(rest.re.lift(self.masses[l]), rest);
        }
        if !aberth::solve(self, &mut estimates[..=self.count], CONVERGED, self.count + SPARE_SWEEPS).0.all() {
            return None;
        }
        for _ in 0..3 {
            let mut longest = estimates[0].stride;
            for estimate in &estimates[1..=self.count] {
                longest = longest.larger(estimate.stride);
            }
            if longest.below((precision / LEFTOVER).powi(2)).all() {
                break;
            }
            aberth::solve(self, &mut estimates[..=self.count], 1.0, 1);
        }
        let mut zeros = self.factors;
        for j in 0..=self.count {
            zeros[j] = Quadratic::distance_from(estimates[j].z);
        }
        Some(zeros)
    }

    /// Weierstrass's iteration on the factors, which converges as the square (method eq. 7.3).
    #[inline(always)]
    fn factorise(&mut self, zeros: &[Quadratic<V>; N], rho: f64, accuracy: f64) -> bool {
        let reach = self.reach(rho);
        let mut last_steps = [reach.lift(0.0); N];
        for _ in 0..FACTOR_SWEEPS {
            let mut converged = reach.mask(0xff);
            for j in 0..=self.count {
                let own = self.factors[j];
                let mut above = zeros[self.count].modulo(&own);
                let (mut below, mut others) = (above, above);
                for l in 0..self.count {
                    let pole = Quadratic::distance_from(self.poles[l]).modulo(&own);
                    let other = self.factors[l + usize::from(l >= j)].modulo(&own);
                    above = own.times(above, zeros[l].modulo(&own));
                    (below, others) = if l == 0 {
                        (pole, other)
                    } else {
                        (own.times(below, pole), own.times(others, other))
                    };
                }
                let value = [(-reach).fma(below[0], above[0]), (-reach).fma(below[1], above[1])];
                let scale = (-own.spread * others[1]).fma(others[1], others[0] * others[0]).recip();
                let [constant, linear] = own.times(value, [others[0], -others[1]]);
                let (constant, shift) = (constant * scale, linear * scale * 0.5);
                self.factors[j] =
                    Quadratic { middle: own.middle - shift, spread: shift.fma(shift, own.spread - constant) };
                // A chord far shorter than the source's radius needs fewer digits.
                let size = own.spread.abs() + reach * accuracy;
                let step = (shift * shift).fma(size * 4.0, constant * constant);
                // What is left is the step times the square of its ratio to the last. Where the roots of two factors
                // are close, the steps are small for some sweeps before that ratio is.
                let ratio =
                    (step * last_steps[j].rough_recip()).only(step.above(0.0)).smaller(size.lift(1.0));
                converged = converged & (step * ratio * ratio).less(size * size * (accuracy * accuracy));
                last_steps[j] = step;
            }
            if converged.all() {
                return true;
            }
            self.regroup();
        }
        false
    }

    /// Two roots that are about to meet must share a factor, if they are to go on as a complex pair.
    #[inline(always)]
    fn regroup(&mut self) {
        for i in 1..=self.count {
            for j in 0..i {
                let (a, b) = (self.factors[i], self.factors[j]);
                let (apart, widths) = (a.middle - b.middle, a.spread + b.spread);
                if !(a.spread.above(0.0) & b.spread.above(0.0) & (apart * apart).less(widths * 4.0)).any() {
                    continue;
                }
                let ([a0, a1], [b0, b1]) = (a.roots(), b.roots());
                let (first, last) = (a0.smaller(b0), a1.larger(b1));
                let (second, third) =
                    (a0.larger(b0).smaller(a1.smaller(b1)), a0.larger(b0).larger(a1.smaller(b1)));
                let is_nested = ((third - second) * (last - first)).less((second - first) * (last - third));
                let pairs = [
                    Quadratic::between(first, V::select(is_nested, last, second)),
                    Quadratic::between(
                        V::select(is_nested, second, third),
                        V::select(is_nested, third, last),
                    ),
                ];
                let are_real = a.spread.above(0.0) & b.spread.above(0.0);
                for (k, pair) in [(i, pairs[0]), (j, pairs[1])] {
                    let Quadratic { middle, spread } = &mut self.factors[k];
                    (*middle, *spread) = (
                        V::select(are_real, pair.middle, *middle),
                        V::select(are_real, pair.spread, *spread),
                    );
                }
            }
        }
    }

    /// The two ends of each chord, in order along the line. They are infinite where there are no more.
    #[inline(always)]
    pub fn chords(&self) -> [[V; 2]; N] {
        let none = self.u.re.lift(f64::INFINITY);
        let mut chords = [[none; 2]; N];
        let ends = chords.as_flattened_mut();
        for j in 0..=self.count {
            let (is_real, roots) = (self.factors[j].spread.above(0.0), self.factors[j].roots());
            for side in 0..2 {
                let mut end = V::select(is_real, roots[side], none);
                for k in 0..2 * j + side {
                    (ends[k], end) = (ends[k].smaller(end), ends[k].larger(end));
                }
                ends[2 * j + side] = end;
            }
        }
        chords
    }
}
