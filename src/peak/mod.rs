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
use crate::limb::{Disc, Estimate, Integral, Mesh, Panel, ROUNDING_SLOPE, Standing, TAIL_SAFETY, Totals};
use crate::quantity::{Errors, Flux};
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
        a: &mut [f64],
    ) -> Option<Errors> {
        let has_table =
            bands.profiles.iter().any(|profile| !matches!(profile.intensity(), Intensity::Formula(_)));
        if disc.lens.shape != Shape::Binary || bands.dips || has_table {
            return None;
        }
        let accuracy = disc.goal.relative(bands.most_magnified(disc.rho / disc.lens.total_mass.sqrt()));
        let host = &System::new(disc.lens, disc.centre, disc.rho, accuracy)?;
        // The planet's own image is faint, and its magnification is only estimated.
        let own_image = (host.q / (host.centre - Cx::real(host.s - host.s.recip())).norm()).powi(2);
        // Rounding moves a limb that grazes a fold into far brighter light.
        let grazing = (host.fourth_derivative((host.s - 1.0).powi(-2)) / host.rho).sqrt() + 1.0;
        let rounding = ROUNDING_SLOPE * grazing * disc.lens.blur(disc.centre) / disc.rho;
        let brightest = bands.brightest();
        let relative = (HOST_REMAINDER * host.rho.powi(6) + rounding) * brightest;
        if !(relative < accuracy) {
            return None;
        }
        self.mesh.start(true);
        kernel!(zero, self.breaks.panels(zero, host, &mut self.mesh.pending))?;
        let mut rays = Rays { zero, host, bands, disc, relative, own_image };
        let (standing, _) = self.mesh.refine(&mut rays, a)?;
        a.iter_mut().for_each(|a| *a += own_image);
        standing.is_met().then_some(standing.errors)
    }
}

/// The integral across the rays.
struct Rays<'a, V> {
    zero: V,
    host: &'a System,
    bands: Bands<'a>,
    disc: &'a Disc<'a>,
    /// The errors that no panel has: a share of A, and the planet's own image.
    relative: f64,
    own_image: f64,
}

impl<V: Lanes> Integral for Rays<'_, V> {
    fn panel(&mut self, panel: &Panel, a: &mut [f64]) -> Option<Estimate> {
        kernel!(self.zero, integrate_panel(self.zero, self.host, self.bands, panel, a))
    }

    fn standing(&mut self, a: &[f64], Totals { own, inherited }: Totals) -> Standing {
        let faintest = a.iter().copied().fold(f64::INFINITY, f64::min);
        let fixed = inherited * self.bands.brightest()
            + Errors { flux: self.relative * faintest + self.own_image, extra: 0.0 };
        Standing {
            errors: own + fixed,
            allowed: self.disc.allowed(&Flux, &[faintest]),
            may_split: fixed.flux < own.flux,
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
