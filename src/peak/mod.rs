//! A source near the host of a planet, by an integral round the host's Einstein ring (method, section 13).
//!
//! There the images are thin arcs, and each ray from the host crosses them at most once. The lens maps that part of a
//! ray to nearly a straight line, so the light on it has a closed form for any formula of darkening. No lens equation
//! is solved, and the central caustic is nothing special.

mod breaks;
mod ray;
mod tuning;

use std::f64::consts::PI;

use crate::gauss::{Row, Rule, TAIL, interleaved, tail_size};
use crate::lens::Shape;
use crate::limb::{Disc, Estimate, Goal, Mesh, Panel, ROUNDING_SLOPE, TAIL_SAFETY};
use crate::quantity::Errors;
use crate::simd::{Cx, LANES, Lanes, kernel};
use crate::source::{Bands, Intensity};
use breaks::Breaks;
use ray::System;
use tuning::HOST_REMAINDER;

/// The working memory, reused from source to source.
#[derive(Default)]
pub struct Peak {
    breaks: Breaks,
    mesh: Mesh,
}

impl Peak {
    /// Writes the magnification of each band, and returns their largest error. `None` unless that meets the goal.
    pub fn integrate<V: Lanes>(
        &mut self,
        zero: V,
        disc: &Disc,
        bands: Bands,
        goal: Goal,
        a: &mut [f64],
    ) -> Option<Errors> {
        let has_table =
            bands.profiles.iter().any(|profile| !matches!(profile.intensity(), Intensity::Formula(_)));
        if disc.lens.shape != Shape::Binary || bands.dips || has_table {
            return None;
        }
        let host = &System::new(disc.lens, disc.centre, disc.rho, goal.accuracy)?;
        // The planet's own image is faint, and its magnification is only estimated.
        let own_image = (host.q / (host.centre - Cx::real(host.s - host.s.recip())).norm()).powi(2);
        // Rounding moves a limb that grazes a fold into far brighter light.
        let grazing = (host.fourth_derivative((host.s - 1.0).powi(-2)) / host.rho).sqrt() + 1.0;
        let rounding = ROUNDING_SLOPE * grazing * disc.lens.blur(disc.centre) / disc.rho;
        let brightest = bands.brightest();
        let relative = (HOST_REMAINDER * host.rho.powi(6) + rounding) * brightest;
        if !(relative < goal.accuracy) {
            return None;
        }
        self.mesh.start(true);
        kernel!(zero, self.breaks.panels(zero, host, &mut self.mesh.pending))?;
        loop {
            while let Some(panel) = self.mesh.pending.pop() {
                let estimate = kernel!(zero, integrate_panel(zero, host, bands, &panel, a))?;
                self.mesh.record(panel, estimate, a);
            }
            let (own, inherited) = self.mesh.total(a);
            let faintest = a.iter().copied().fold(f64::INFINITY, f64::min);
            let fixed = inherited * brightest + Errors { flux: relative * faintest + own_image, extra: 0.0 };
            let allowed = (goal.allowed)(&[faintest]);
            if (own + fixed).flux < allowed.flux {
                a.iter_mut().for_each(|a| *a += own_image);
                return Some(own + fixed);
            }
            if !(fixed.flux < own.flux && self.mesh.split(allowed)) {
                return None;
            }
        }
    }
}

/// Writes each band's part of A. `None` if a ray cannot be followed, or a band has a table.
#[inline(always)]
fn integrate_panel<V: Lanes>(
    zero: V,
    host: &System,
    bands: Bands,
    panel: &Panel,
    a: &mut [f64],
) -> Option<Estimate> {
    let rule = Rule::of(2 * LANES);
    let nodes =
        [panel.map(interleaved(zero, &rule.nodes, 0, 2)), panel.map(interleaved(zero, &rule.nodes, 1, 2))];
    let rays = host.cast([nodes[0].0, nodes[1].0])?;
    let chords = [rays[0].chord(host), rays[1].chord(host)];
    let per_area = 1.0 / (PI * host.rho * host.rho);
    let stretches = [nodes[0].1 * per_area, nodes[1].1 * per_area];
    // The light's last coefficients can all be small by chance. Those of this second integrand, which is odd in the
    // miss where that one is even, are then not.
    let odd =
        [chords[0].areas[0] * rays[0].miss * stretches[0], chords[1].areas[0] * rays[1].miss * stretches[1]];
    let (mut estimate, mut odd_tail) = (Estimate::default(), [0.0; TAIL]);
    for j in 0..TAIL {
        odd_tail[j] = project(odd, &rule.tail[j]).abs() * host.rho.recip();
    }
    for (a, profile) in a.iter_mut().zip(bands.profiles) {
        let Intensity::Formula(formula) = profile.intensity() else { return None };
        let light = [chords[0].light(&formula) * stretches[0], chords[1].light(&formula) * stretches[1]];
        let mut tail = [0.0; TAIL];
        for j in 0..TAIL {
            tail[j] = project(light, &rule.tail[j]).abs() + odd_tail[j];
        }
        (*a, estimate.own.flux) =
            (project(light, &rule.weights), estimate.own.flux.max(TAIL_SAFETY[0] * tail_size(tail)));
    }
    let remainders = [
        rays[0].remainder(host, &chords[0]) * stretches[0],
        rays[1].remainder(host, &chords[1]) * stretches[1],
    ];
    estimate.inherited.flux = project(remainders, &rule.weights);
    Some(estimate)
}

#[inline(always)]
fn project<V: Lanes>([even, odd]: [V; 2], weights: &Row) -> f64 {
    even.fma(interleaved(even, weights, 0, 2), odd * interleaved(even, weights, 1, 2)).sum()
}
