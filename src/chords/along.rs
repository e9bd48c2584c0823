//! The sums along one pack of chords. Nothing is solved here: a node is one evaluation of the lens equation.

use std::f64::consts::PI;

use super::line::Line;
use super::rules::Node;
use super::tuning::GRADED_CHORD;
use crate::quantity::Patch;
use crate::simd::{Cx, Lanes, Mask};
use crate::source::{Intensity, Profile};

/// One chord on each line.
#[derive(Clone, Copy)]
pub struct Chord<V: Lanes> {
    /// Those of `t`, or of its signed fourth root if the chord is `graded`.
    middle: V,
    half: V,
    exists: V::Mask,
    is_graded: bool,
}

impl<V: Lanes> Chord<V> {
    /// A chord that all but reaches the hub has its nodes crowded towards it, where mu changes on the scale of `t`.
    #[inline(always)]
    pub fn new([mut low, mut high]: [V; 2], exists: V::Mask) -> Self {
        let is_graded = (low.abs().smaller(high.abs()).less((high - low) * GRADED_CHORD) & exists).any();
        if is_graded {
            for end in [&mut low, &mut high] {
                let root = end.abs().sqrt().sqrt();
                *end = V::select(end.below(0.0), -root, root);
            }
        }
        Self {
            middle: ((high + low) * 0.5).only(exists),
            half: ((high - low) * 0.5).only(exists),
            exists,
            is_graded,
        }
    }

    /// `t` where cos(psi) has this value, and its derivative in that.
    #[inline(always)]
    fn at(&self, cos: f64) -> (V, V) {
        let x = self.half.fma(self.half.lift(cos), self.middle);
        if !self.is_graded {
            return (x, self.half);
        }
        let cube = x * x * x.abs();
        (cube * x, cube * self.half * 4.0)
    }
}

/// The integral of `mu |t|` along a chord, which stands for every law in the estimates of the error.
#[derive(Clone, Copy)]
pub struct Hemisphere<V> {
    pub flux: V,
    /// Its derivative in the line's angle.
    pub slope: V,
    /// What the rule gives for two derivatives along the chord, whose integrals vanish (method eq. 7.6).
    pub check: V,
    /// If derivatives are wanted, the size of two high terms of `(1 + sum m / |t - pole|^2) h |t| / (rho^2 mu)`, which
    /// has the singularities of all their integrands: where a chord passes a mass, and where it all but leaves its image.
    pub derivative_tail: V,
}

#[derive(Clone, Copy)]
struct Point<V> {
    t: V,
    mu: V,
    /// `|t|` times its derivative in cos(psi), or zero where there is none.
    measure: V,
    h: Cx<V>,
}

/// The working memory: the nodes of the last chord.
pub struct Along<V> {
    points: Vec<Point<V>>,
    patches: Vec<Patch<V>>,
    /// For each line, the row of each band.
    pub rows: Vec<V>,
    /// The same for both packs of a panel, with its map.
    pub integrands: Vec<V>,
}

impl<V: Lanes> Along<V> {
    pub fn new() -> Self {
        Self { points: Vec::new(), patches: Vec::new(), rows: Vec::new(), integrands: Vec::new() }
    }

    /// Finds mu at the nodes of a rule.
    #[inline(always)]
    pub fn place<const N: usize>(
        &mut self,
        line: &Line<V, N>,
        chord: Chord<V>,
        rule: &[Node],
        rho: f64,
        has_derivatives: bool,
    ) -> Hemisphere<V> {
        let exists = chord.exists;
        let (zero, per_area) = (chord.half.lift(0.0), rho.powi(-2));
        let (depth, sheared) = (line.k.norm() * -per_area, (line.k - line.k.lift(Cx::ONE)) * -2.0);
        let (mut flux, mut slope, mut checks) = (zero, zero, [zero; 2]);
        let widest = chord.at(-1.0).1.larger(chord.at(1.0).1).smaller(chord.at(1.0).0 - chord.at(-1.0).0);
        let mut tails = [Cx::new(zero, zero); 2];
        self.points.clear();
        for node in rule {
            let (t, half) = chord.at(node.cos);
            // h, its derivative in t, and that in the angle over i.
            let (mut h, mut along, mut round) =
                (line.k.scale_add(t, -line.u), line.k, sheared.scale_add(t, line.u));
            // From the factors, mu vanishes exactly at the chord's ends.
            let (mut squared, mut shear) = (line.factors[line.count].at(t) * depth, zero);
            for l in 0..line.count {
                let offset = Cx::new(t - line.poles[l].re, line.poles[l].im);
                let closeness = offset.norm().recip();
                let pull = offset.scale(closeness * line.masses[l]);
                let strain = (pull * offset).scale(closeness);
                (h, along, round) = (h - pull, along + strain, (-strain).fma(line.poles[l], round));
                squared = squared * closeness * line.factors[l].at(t);
                shear = closeness * line.masses[l] + shear;
            }
            let is_lit = exists & squared.above(0.0);
            let (mu, measure) =
                (V::select(is_lit, squared.sqrt(), zero.lift(1.0)), (t.abs() * half).only(is_lit));
            let (weight, fading) = (measure * node.linear, mu.recip() * -per_area);
            flux = mu.fma(weight, flux);
            slope = (h.dot(round.times_i()) * fading * weight).only(is_lit) + slope;
            // The derivative of mu t, and then of that times the ripple, in cos(psi).
            let rate = ((h.dot(along) * fading).fma(t, mu) * half * node.linear).only(is_lit);
            checks = [
                checks[0] + rate,
                checks[1] + rate * node.ripple[0] + (mu * t * (node.ripple[1] * node.linear)).only(is_lit),
            ];
            if has_derivatives {
                let term = h.scale((shear + 1.0) * weight * fading).only(is_lit);
                tails = [term * node.high[0] + tails[0], term * node.high[1] + tails[1]];
            }
            self.points.push(Point { t, mu, measure, h });
        }
        let derivative_tail = if has_derivatives { (tails[0].norm() + tails[1].norm()).sqrt() } else { zero };
        Hemisphere {
            flux,
            slope,
            check: ((checks[0].abs() + checks[1].abs()) * widest).only(exists),
            derivative_tail,
        }
    }

    /// The mean size of two high terms of `|t| mu` and of `|t| mu^2`, each over its root at the chord's ends. Beside a
    /// light mass the latter has a pole, and so falls more slowly.
    #[inline(always)]
    pub fn power_tails(&self, rule: &[Node]) -> V {
        let mut tails = [self.points[0].t.lift(0.0); 4];
        for (point, node) in self.points.iter().zip(rule) {
            let smooth = point.mu * node.over_root;
            let (first, second) = (point.measure * smooth, point.measure * smooth * smooth);
            for k in 0..2 {
                tails[k] = first * node.high[k] + tails[k];
                tails[k + 2] = second * node.high[k] + tails[k + 2];
            }
        }
        let step = PI / (2 * rule.len()) as f64;
        (tails[0].abs() + tails[1].abs() + tails[2].abs() + tails[3].abs()) * step
    }

    /// The integral of `(I - I at the limb) |t|`. Given a `frame`, it also lists each node's part of that.
    #[inline(always)]
    pub fn light(&mut self, profile: &Profile, rule: &[Node], frame: Option<&LineFrame<V>>) -> V {
        let (intensity, mut sum) = (profile.intensity(), self.points[0].t.lift(0.0));
        self.patches.clear();
        for (&Point { t, mu, measure, h }, node) in self.points.iter().zip(rule) {
            let light = light_above_limb(&intensity, node, mu) * measure;
            sum = sum + light;
            if let Some(&LineFrame { direction, hub, rho }) = frame {
                // Where there is no chord, any finite place will do.
                let is_lit = measure.above(0.0);
                let z = direction.scale_add(V::select(is_lit, t, t.lift(1.0)), hub);
                let offset = (h * direction).only(is_lit) * rho.recip();
                self.patches.push(Patch { z, offset, mu, light });
            }
        }
        sum
    }

    /// Those that [`Self::light`] listed, and the rows to add them to.
    #[inline(always)]
    pub fn patches_and_rows(&mut self) -> (&[Patch<V>], &mut [V]) {
        (&self.patches, &mut self.rows)
    }
}

/// What takes a line's own coordinates to the reduced frame.
pub struct LineFrame<V> {
    pub direction: Cx<V>,
    pub hub: Cx<V>,
    pub rho: f64,
}

/// The intensity less that at the limb, times the node's weight.
#[inline(always)]
fn light_above_limb<V: Lanes>(intensity: &Intensity, node: &Node, mu: V) -> V {
    match *intensity {
        Intensity::Formula(formula) => {
            let mut over_mu =
                mu * (formula.square * node.square) + (formula.linear * node.linear + formula.log * node.log);
            if formula.log != 0.0 {
                over_mu = mu.ln() * (formula.log * node.linear) + over_mu;
            }
            if formula.root != 0.0 {
                mu.sqrt() * (formula.root * node.root) + over_mu * mu
            } else {
                over_mu * mu
            }
        }
        Intensity::Table(table) => mu.load(mu.array().map(|mu| table.above_limb(mu))) * node.linear,
    }
}
