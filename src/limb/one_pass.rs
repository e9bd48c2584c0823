//! A darkened source from one pass round its limb (method eqs. 7.4 to 7.6), for the linear and quadratic laws.
//!
//! In the plane of the images, the brightness is the derivative of a *primitive* F. By Stokes' theorem, the
//! flux is an integral of F round the images' outlines, and along the critical curves between them.

use super::Disc;
use super::mesh::{Estimate, Mesh, Panel};
use super::tuning::*;
use crate::gauss::{Rule, TAIL, tail_size};
use crate::geometry::Covered;
use crate::lens::{Field, ReducedLens, Shape};
use crate::quantity::{Errors, Integrand, Nodes, Rounding, rough_rounding_error};
use crate::series::displacement;
use crate::simd::{C64, Cx, LANES, Lanes, Mask, kernel};
use crate::source::Profile;

/// Its row is `[A, linear, square, invalid]`: the uniform magnification, what the brightnesses `3 mu / 2` and
/// `2 mu^2` add to that, and the share of the limb where the method does not hold.
#[derive(Clone, Copy)]
pub struct OnePass {
    /// The largest share of each of those brightnesses in any band.
    shares: [f64; 2],
    /// The rule along each path, and the relative error that it leaves.
    path: &'static Rule,
    pub path_error: f64,
}

impl OnePass {
    /// `None` if a law is not a polynomial in mu, or the tolerance is too tight.
    pub fn new(profiles: &[Profile], tolerance: f64) -> Option<Self> {
        let mut shares = [0.0_f64; 2];
        for profile in profiles {
            let [linear, square] = profile.polynomial()?;
            shares = [shares[0].max(linear.abs()), shares[1].max(square.abs())];
        }
        let mut rules = PATH_RULES.into_iter().map(|(nodes, error)| (nodes, error * (shares[0] + shares[1])));
        let (nodes, path_error) = rules.find(|rule| rule.1 <= PATH_SHARE * tolerance)?;
        Some(Self { shares, path: Rule::of(nodes), path_error })
    }

    /// The two integrands as one number, whose error bounds that of any band.
    #[inline(always)]
    fn weighted<V: Lanes>(&self, [linear, square]: [Cx<V>; 2]) -> Cx<V> {
        linear * self.shares[0] + square.times_i() * self.shares[1]
    }

    /// F for each brightness, less F for a uniform one, at points `z` whose sources are `offset` from the
    /// centre, in units of `rho`. `depth` is mu^2 there. Also returns the lanes where F can be trusted.
    #[inline(always)]
    fn primitives<V: Lanes>(
        &self,
        field: Field<V>,
        (z, offset, depth): (Cx<V>, Cx<V>, V),
        rho: f64,
        minus: V::Mask,
    ) -> ([Cx<V>; 2], V::Mask) {
        let ([_, w2, w3], eta) = (field.w(z), offset.conj());
        let size = w2.norm().larger(depth.lift(1.0));
        let mut trusted = (w3.norm() * (rho * rho / (MAX_BEND * MAX_BEND))).less(size * size);
        let mut path = -offset;
        if minus.any() {
            // From a first guess that is exact beside a lone mass, to where eta vanishes.
            let (mut end, mut converged) = (eta * w2.fma(w2, eta * w3 * (0.5 * rho)).recip() * w2, minus);
            for _ in 0..MAX_NEWTON {
                let (chord, tangent) = field.chord_and_tangent(z, end * rho);
                let step = (eta - end * chord) * tangent.recip();
                (end, converged) =
                    (end + step, step.norm().less(end.norm() * (NEWTON_STEP * self.path_error)));
                if (converged | !minus | !trusted).all() {
                    break;
                }
            }
            (path, trusted) = (Cx::select(minus, end, path), trusted & (converged | !minus));
        }
        let (mut linear, mut square) = (z.lift(-Cx::ONE), z.lift(-Cx::ONE));
        for i in 0..self.path.len {
            let (x, weight) = (self.path.nodes[i], 2.0 * self.path.nodes[i] * self.path.weights[i]);
            let step = path * (x * x);
            let chord = field.chord_and_tangent(z, step * rho).0;
            let mu_squared = step.fma((offset + step).fma(chord, -eta), Cx::real(depth));
            linear = mu_squared.sqrt().scale_add(depth.lift(1.5 * weight), linear);
            square = mu_squared.scale_add(depth.lift(2.0 * weight), square);
        }
        ([-(path * linear), -(path * square)], trusted)
    }

    #[inline(always)]
    fn add_images<V: Lanes>(&self, field: Field<V>, nodes: &Nodes<V>, sums: &mut [V]) -> Cx<V> {
        let (&Nodes { direction, radius, weight, .. }, [_, linear, square, invalid]) = (nodes, sums) else {
            unreachable!()
        };
        let mut terms = [direction.lift(Cx::ZERO); 2];
        for root in nodes.solver.roots() {
            let counts = root.mu0.abs().above(TOO_FAINT * self.path_error);
            if counts.any() {
                let minus = root.parity.below(0.0) & counts;
                let (primitives, trusted) =
                    self.primitives(field, (root.z, direction, weight.lift(0.0)), radius, minus);
                let speed =
                    displacement(direction.times_i(), root.w2, root.mu0.abs()).conj().times_i() * radius;
                for k in 0..2 {
                    terms[k] = terms[k] + (primitives[k] * speed).only(counts & trusted);
                }
                *invalid = *invalid + weight.only(counts & !trusted);
            }
        }
        (*linear, *square) = (terms[0].re.fma(weight, *linear), terms[1].re.fma(weight, *square));
        self.weighted(terms)
    }

    /// The integral along the critical curves whose caustics the source covers. Returns what it adds to
    /// the two brightnesses and its error, or `None` if the method does not hold there.
    pub fn critical_part<V: Lanes>(
        &self,
        lens: &ReducedLens<V>,
        disc: &Disc,
        (covered, mesh): (&Covered, &mut Mesh),
        goal: f64,
    ) -> Option<([f64; 2], f64)> {
        mesh.start(false);
        for (k, (from, to, kinks)) in covered.stretches().enumerate() {
            mesh.pending.push(Panel::whole(from, to, kinks).numbered(k));
        }
        let (mut sums, allowed) = ([0.0; 2], Errors { flux: goal, vector: f64::INFINITY });
        loop {
            while let Some(panel) = mesh.pending.pop() {
                let flux = self.critical_panel(lens, disc, covered, &panel, &mut sums)?;
                mesh.record(
                    panel,
                    Estimate { own: Errors { flux, vector: 0.0 }, ..Estimate::default() },
                    &sums,
                );
            }
            let (errors, _) = mesh.total(&mut sums);
            if errors.flux <= goal || !mesh.split(allowed) {
                return Some((sums, errors.flux));
            }
        }
    }

    #[inline(never)]
    fn critical_panel<V: Lanes>(
        &self,
        lens: &ReducedLens<V>,
        disc: &Disc,
        covered: &Covered,
        panel: &Panel,
        sums: &mut [f64; 2],
    ) -> Option<f64> {
        let (rule, zero) = (Rule::of(LANES), lens.frame.origin.re);
        kernel!(zero, {
            let (field, (phi, stretch)) = (lens.field(), panel.map(zero.load_padded(&rule.nodes[..LANES])));
            let point = covered.at(field, panel.number, phi)?;
            let offset = (point.zeta - point.z.lift(disc.centre)) * disc.rho.recip();
            let at = (point.z, offset, (-offset.norm() + 1.0).larger(zero.lift(0.0)));
            let (mut terms, mut trusted) = ([offset.lift(Cx::ZERO); 2], true);
            let speed = point.dz.conj().times_i().scale(stretch * (1.0 / (std::f64::consts::TAU * disc.rho)));
            for (minus, sign) in [(0, -1.0), (0xff, 1.0)] {
                let (primitives, holds) = self.primitives(field, at, disc.rho, zero.mask(minus));
                terms =
                    [primitives[0].fma(speed * sign, terms[0]), primitives[1].fma(speed * sign, terms[1])];
                trusted &= holds.all();
            }
            let (weights, mut sizes) = (zero.load_padded(&rule.weights[..LANES]), [0.0; TAIL]);
            *sums = [(terms[0].re * weights).sum(), (terms[1].re * weights).sum()];
            for j in 0..TAIL {
                sizes[j] = self.weighted(terms).scale(zero.load_padded(&rule.tail[j][..LANES])).sum().abs();
            }
            trusted.then_some(CRITICAL_SAFETY * tail_size(sizes))
        })
    }
}

impl<V: Lanes> Integrand<V> for OnePass {
    fn width(&self) -> usize {
        4
    }

    fn add_nodes(&self, nodes: &Nodes<V>, _: &mut Option<C64>, sums: &mut [V]) -> Cx<V> {
        match nodes.solver.lens.shape {
            Shape::Binary => {
                kernel!(nodes.weight, self.add_images(nodes.solver.lens.binary_field(), nodes, sums))
            }
            _ => kernel!(nodes.weight, self.add_images(nodes.solver.lens.field(), nodes, sums)),
        }
    }

    /// Once the method has failed, there is nothing to refine for.
    fn allowance(&self, _: &ReducedLens<V>, row: &[f64], _: f64, tolerance: f64) -> f64 {
        if holds(row) { EXCESS_RATIO * tolerance * row[0].abs() } else { f64::INFINITY }
    }

    fn rounding_error(&self, row: &[f64], rounding: &Rounding) -> f64 {
        rough_rounding_error(PASS_ROUNDING * row[0].abs() * (self.shares[0] + self.shares[1]), rounding)
    }
}

/// Whether the method held all round the limb.
pub fn holds(row: &[f64]) -> bool {
    matches!(*row, [_, _, _, invalid] if invalid == 0.0)
}
