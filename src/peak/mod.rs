//! A source near a dominant host, by an integral round the host's Einstein ring (method, section 13).
//!
//! There the images are thin arcs, and each ray from the host crosses them at most once. The lens maps that part of a
//! ray to nearly a straight line, so the light on it has a closed form for any formula of darkening. No lens equation
//! is solved, and the central caustic is nothing special.
//!
//! `chords` also sweeps lines through a mass, with breaks at their tangents, and the two share their panels and their
//! refinement. They part at the line itself. That one finds every root of a polynomial and sums nodes along each chord,
//! which on a peak takes ten times as long as these rays, and over three times as long as this whole integral.

mod breaks;
mod light;
mod ray;
mod system;
mod tuning;

use std::f64::consts::PI;

use crate::gauss::{Rule, TAIL, pack_of, tail_of};
use crate::limb::{Disc, Estimate, Integral, Mesh, Panel, ROUNDING_SLOPE, Standing, TAIL_SAFETY, Totals};
use crate::quantity::{Errors, Quantity};
use crate::simd::{Cx, LANES, Lanes, kernel};
use crate::source::{Bands, Intensity};
use breaks::Breaks;
use light::Chord;
use ray::Precision;
pub use system::{System, on_a_peak};
use tuning::{HOST_REMAINDER, NEWTON_SHARE};

/// The working memory, reused from source to source.
pub struct Ring<V> {
    zero: V,
    breaks: Breaks,
    mesh: Mesh,
    /// One band's row, for each of a panel's two packs of rays.
    integrands: Vec<V>,
}

impl<V: Lanes> Ring<V> {
    pub fn new(zero: V) -> Self {
        Self { zero, breaks: Breaks::default(), mesh: Mesh::default(), integrands: Vec::new() }
    }

    /// Whether the light on a ray has a closed form for these bands.
    pub fn serves(bands: Bands) -> bool {
        !bands.dips
            && bands.profiles.iter().all(|profile| matches!(profile.intensity(), Intensity::Formula(_)))
    }

    /// Writes the row of each band, and returns their largest errors. `None` unless those meet the goal.
    pub fn integrate<Q: Quantity>(
        &mut self,
        system: &System,
        disc: &Disc,
        quantity: &Q,
        bands: Bands,
        rows: &mut [f64],
    ) -> Option<Errors> {
        let accuracy = disc.goal.relative(bands.most_magnified(system.rho));
        let blur = disc.lens.blur(disc.centre) / system.unit;
        let of_host =
            (HOST_REMAINDER * system.rho.powi(6) + ROUNDING_SLOPE * blur / system.rho) * bands.brightest();
        if !(of_host < accuracy) {
            return None;
        }
        // A derivative's integrand is infinite at a tangent, and feels its place far more than A's does.
        let relative = NEWTON_SHARE * accuracy;
        let miss = system.rho * relative * if Q::HAS_DERIVATIVES { accuracy.sqrt() } else { 1.0 } + blur;
        let (zero, precision, width) =
            (self.zero, Precision { miss, relative }, rows.len() / bands.profiles.len());
        self.mesh.start(true);
        kernel!(zero, self.breaks.panels(zero, system, precision, &mut self.mesh.pending))?;
        self.integrands.resize(2 * width, zero);
        let integrands = &mut self.integrands;
        let mut rays = Rays { system, disc, quantity, bands, precision, of_host, integrands };
        let (standing, _) = self.mesh.refine(&mut rays, rows)?;
        rows.iter_mut().step_by(width).for_each(|a| *a += system.faint_images.0);
        standing.is_met().then_some(standing.errors)
    }
}

/// The integral of one source.
struct Rays<'a, V, Q> {
    system: &'a System,
    disc: &'a Disc<'a>,
    quantity: &'a Q,
    bands: Bands<'a>,
    precision: Precision,
    /// The share of A that the host's terms of higher order may have, with rounding.
    of_host: f64,
    integrands: &'a mut [V],
}

impl<V: Lanes, Q: Quantity> Integral for Rays<'_, V, Q> {
    #[inline(never)]
    fn panel(&mut self, panel: &Panel, rows: &mut [f64]) -> Option<Estimate> {
        kernel!(self.integrands[0], self.integrate_panel(panel, rows))
    }

    fn standing(&mut self, rows: &[f64], Totals { own, inherited }: Totals) -> Standing {
        let (&Self { system, disc, quantity, .. }, width) = (&*self, rows.len() / self.bands.profiles.len());
        let faintest = rows.chunks(width).min_by(|a, b| a[0].total_cmp(&b[0])).unwrap_or(rows);
        let (flux, offset) = system.faint_images;
        // The tide on a planet may all but double its image.
        let of_planets = Errors { flux, extra: flux * quantity.sensitivity(disc.lens, offset, 2) } * 2.0;
        let of_host = Errors { flux: self.of_host, extra: quantity.ray_remainder(system.rho, system.unit) };
        let fixed = inherited * self.bands.brightest() + of_planets + of_host * faintest[0];
        let allowed = disc.allowed(quantity, faintest);
        Standing { errors: own + fixed, allowed, may_split: fixed.ratio_to(allowed) < 1.0 }
    }
}

impl<V: Lanes, Q: Quantity> Rays<'_, V, Q> {
    /// `None` if a ray cannot be followed, or a band has a table.
    #[inline(always)]
    fn integrate_panel(&mut self, panel: &Panel, rows: &mut [f64]) -> Option<Estimate> {
        let Self { system, disc, quantity, precision, .. } = *self;
        let (rule, zero, width) =
            (Rule::of(2 * LANES), self.integrands[0].lift(0.0), self.integrands.len() / 2);
        let nodes = [panel.map(pack_of(zero, &rule.nodes, 0)), panel.map(pack_of(zero, &rule.nodes, 1))];
        let rays = system.cast([nodes[0].0, nodes[1].0], precision)?;
        let chords =
            [Chord::new(system, &rays[0], precision.miss), Chord::new(system, &rays[1], precision.miss)];
        let per_area = 1.0 / (PI * system.rho * system.rho);
        let stretches = [nodes[0].1 * per_area, nodes[1].1 * per_area];

        let (mut odd, mut left_out, mut of_derivatives) = ([zero; 2], zero, zero);
        for i in 0..2 {
            let (area, ratio) = (chords[i].area() * stretches[i], rays[i].miss * system.rho.recip());
            // The light's last coefficients can all be small by chance. Those of this second integrand, which is odd
            // in the miss where that one is even, are then not.
            odd[i] = area * ratio * 0.5;
            // The area changes with the miss as 1/mu^2 times itself, which is far more than A where the limb grazes a
            // caustic. Its derivatives have that factor twice.
            let of_miss = chords[i].fading * (precision.miss / system.rho);
            let area = area * pack_of(zero, &rule.weights, i);
            left_out = ratio.abs().fma(of_miss, Chord::remainder(system, &rays[i])).fma(area, left_out);
            of_derivatives = (chords[i].fading * of_miss).fma(area, of_derivatives);
        }
        let (flux, offset) = (left_out.sum(), Cx::real(system.farthest_image()));
        let mut inherited = Errors { flux, extra: flux * quantity.sensitivity(disc.lens, offset, 6) };
        if Q::HAS_DERIVATIVES {
            inherited.extra += of_derivatives.sum();
        }

        let (mut own, odd) = (Errors::default(), rule.spectrum(&odd).abs());
        for (row, profile) in rows.chunks_mut(width).zip(self.bands.profiles) {
            let Intensity::Formula(formula) = profile.intensity() else { return None };
            for i in 0..2 {
                let light = chords[i].light(system, &rays[i], &formula);
                quantity.of_rays(disc.lens, &light, &mut self.integrands[i * width..][..width]);
            }
            let (mut of_flux, mut of_extras) = (odd, zero);
            for k in 0..width {
                let spectrum = rule.spectrum(&[
                    self.integrands[k] * stretches[0],
                    self.integrands[width + k] * stretches[1],
                ]);
                row[k] = spectrum.lane(TAIL);
                match k {
                    0 => of_flux = of_flux + spectrum.abs(),
                    _ => of_extras = (spectrum * disc.error_weights[k - 1].powi(2)).fma(spectrum, of_extras),
                }
            }
            let extra = if width > 1 { tail_of(of_extras.sqrt()) } else { 0.0 };
            own = own.max(Errors { flux: TAIL_SAFETY[0] * tail_of(of_flux), extra });
        }
        Some(Estimate { own, inherited, ..Estimate::default() })
    }
}
