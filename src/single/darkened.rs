//! A darkened source behind one mass, as a sum of discs (method eq. 7.7) that fill the lanes.
//!
//! The sum runs over `v`, where `r / rho = 2v / (1 + v^2)`: both that and mu are smooth in it. There is one
//! kink, where the disc reaches the mass, so fixed rules will do on either side of it.

use smallvec::SmallVec;

use super::Response;
use super::disc::flux;
use crate::gauss::Rule;
use crate::simd::{LANES, Lanes, dispatch};
use crate::source::{Bands, Slope};

/// The largest relative errors with one pack of discs on each side of the kink, and with two, for each unit
/// that the intensity rises or falls. A law that is steep at the limb draws nodes away from the middle, and has
/// the second pair. Measured over the whole plane of u and rho.
const RULE_ERRORS: [[f64; 2]; 2] = [[2e-5, 5e-10], [7.5e-5, 1e-9]];

/// With the mass this many radii away, one such rule does as well over the whole source. Derived: the nearest
/// singularity in `v` then leaves eight nodes an error of 1e-7.
const SMOOTH_BEYOND: f64 = 1.2;

/// The kink is an Einstein radius wide, and one rule resolves it in a source of up to so many. The derivatives of a
/// larger source come from there alone, so the rule is repeated on parts that shrink towards it. Set by the hunt.
const RESOLVED_RADIUS: f64 = 6.0;

/// A pack of discs: mu at their edges, their weights in mu, and how they differ from the whole source.
#[derive(Clone, Copy)]
struct Discs<V> {
    mu: V,
    weight: V,
    difference: Response<V>,
}

/// The discs inside one source, which every analytic law shares.
struct InnerDiscs<V> {
    /// Both are the same in every lane.
    u: V,
    uniform: Response<V>,
    rho: f64,
    /// The `v` of the kink. If the mass is outside the source, that of its reflection in the limb.
    kink: f64,
    tolerance: f64,
    precision: f64,
    discs: SmallVec<[Discs<V>; 4]>,
}

/// Calls `take` with each band's number and its response, from that of the `uniform` source. Returns a bound on their
/// error, as a share of the uniform magnification.
#[inline(never)]
pub fn darkened(
    u: f64,
    rho: f64,
    bands: Bands,
    uniform: Response<f64>,
    tolerance: f64,
    precision: f64,
    take: &mut dyn FnMut(usize, Response<f64>),
) -> f64 {
    let ratio = u.min(rho) / u.max(rho);
    let kink = ratio / (1.0 + ((1.0 - ratio) * (1.0 + ratio)).sqrt());
    dispatch!(zero => {
        let uniform = uniform.map(#[inline(always)] |part| zero + part);
        InnerDiscs { u: zero + u, uniform, rho, kink, tolerance, precision, discs: SmallVec::new() }.each(bands, take)
    })
}

impl<V: Lanes> InnerDiscs<V> {
    #[inline(always)]
    fn each(&mut self, bands: Bands, take: &mut dyn FnMut(usize, Response<f64>)) -> f64 {
        let Bands { profiles, variation, is_steep_at_limb: steep, .. } = bands;
        let (zero, mut error, mut have_whole) = (self.u.lift(0.0), 0.0_f64, false);
        for (band, profile) in profiles.iter().enumerate() {
            let mut sum = self.uniform.map(|_| zero);
            match profile.slope() {
                Slope::Smooth(slope) => {
                    if !std::mem::replace(&mut have_whole, true) {
                        error = error.max(self.find(0.0, 1.0, variation, steep));
                    }
                    for discs in self.discs.as_slice() {
                        sum = discs.difference.scale_add(
                            discs.weight
                                * slope.at(
                                    discs.mu,
                                    #[inline(always)]
                                    |mu| mu.ln(),
                                ),
                            sum,
                        );
                    }
                }
                Slope::Steps(steps) => {
                    have_whole = false;
                    let v = |mu: f64| ((1.0 - mu) / (1.0 + mu)).sqrt();
                    for step in steps.filter(|step| step.rise != 0.0) {
                        error = error.max(self.find(v(step.to), v(step.from), variation, false));
                        // The weights' own sum keeps its digits, however narrow the step.
                        let mut width = 0.0;
                        for discs in self.discs.as_slice() {
                            width += discs.weight.sum();
                        }
                        for discs in self.discs.as_slice() {
                            sum = discs.difference.scale_add(discs.weight * (step.rise / width), sum);
                        }
                    }
                }
            }
            take(
                band,
                self.uniform.map(|part| part.lane(0)).zip(sum.map(V::sum), |uniform, sum| uniform + sum),
            );
        }
        error
    }

    /// Finds the discs between two values of `v`, and returns the error of their rule.
    #[inline(always)]
    fn find(&mut self, low: f64, high: f64, variation: f64, steep_at_limb: bool) -> f64 {
        let errors = RULE_ERRORS[usize::from(steep_at_limb)].map(|error| error * variation * (high - low));
        let packs = if errors[0] < self.tolerance { 1 } else { 2 };
        let (rule, kink) = (Rule::of(packs * LANES), self.kink.clamp(low, high));
        self.discs.clear();
        if self.u.lane(0) > SMOOTH_BEYOND * self.rho && !steep_at_limb {
            for pack in 0..packs {
                let (t, weight) = self.nodes(rule, pack);
                self.discs
                    .push(self.discs_at(t * (high - low) + low, weight * (high - low).max(f64::EPSILON)));
            }
            return errors[packs - 1];
        }
        for end in [low, high] {
            if end == kink && (end == low || !self.discs.is_empty()) {
                continue;
            }
            let mut top = 1.0;
            while top > 0.0 {
                let is_resolved = self.rho * top * top * (end - kink).abs() <= RESOLVED_RADIUS;
                let bottom = if is_resolved { 0.0 } else { 0.25 * top };
                for pack in 0..packs {
                    // The nodes crowd towards the kink, and towards the limb if the law has a root there.
                    let (t, weight) = self.nodes(rule, pack);
                    let t = t * (top - bottom) + bottom;
                    let (mut share, mut weight) = (t * t, t * weight * (2.0 * (top - bottom)));
                    if steep_at_limb && end == high {
                        (share, weight) = (share * (-share + 2.0), weight * (-share + 1.0) * 2.0);
                    }
                    let weight = weight * (end - kink).abs().max(f64::EPSILON);
                    self.discs.push(self.discs_at(share * (end - kink) + kink, weight));
                }
                top = bottom;
            }
        }
        errors[packs - 1]
    }

    #[inline(always)]
    fn nodes(&self, rule: &Rule, pack: usize) -> (V, V) {
        let lanes = pack * LANES..(pack + 1) * LANES;
        (self.u.load_padded(&rule.nodes[lanes.clone()]), self.u.load_padded(&rule.weights[lanes]))
    }

    #[inline(always)]
    fn discs_at(&self, v: V, weight: V) -> Discs<V> {
        let inverse = v.fma(v, v.lift(1.0)).recip();
        let (r, mu) = (v * inverse * 2.0, (-v + 1.0) * (v + 1.0) * inverse);
        let (inner, per_area) = (flux(self.u, r * self.rho, self.precision), self.rho.powi(-2));
        let difference = inner.zip(
            self.uniform,
            #[inline(always)]
            |inner, whole| inner * per_area - whole * r * r,
        );
        Discs { mu: mu.larger(v.lift(f64::EPSILON)), weight: weight * r * inverse * 2.0, difference }
    }
}
