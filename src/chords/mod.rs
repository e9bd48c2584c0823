//! What darkening adds to a uniform source, by chords through its images (method, section 7).
//!
//! In the plane of the images the flux is the brightness summed over an area, and a caustic is nothing special.
//! Lines through one mass sweep that plane. The chords that they cut must add up to the area that the limb integral
//! found from other equations, so each result is confirmed by two methods.

mod along;
mod hub;
mod line;
mod rules;
mod sweep;
mod tangents;
mod tuning;

use crate::limb::{Estimate, Integral, Interior, LimbImage, Mesh, Panel, Standing, Totals};
use crate::quantity::Errors;
use crate::simd::{C64, Lanes, kernel};
use along::Along;
use hub::Hub;
use sweep::Sweep;
use tangents::Tangents;
use tuning::*;

/// The working memory, reused from source to source.
pub struct Chords<V> {
    zero: V,
    tangents: Tangents,
    along: Along<V>,
    mesh: Mesh,
    /// The row of each band, and then the area.
    totals: Vec<f64>,
}

impl<V: Lanes> Chords<V> {
    pub fn new(zero: V) -> Self {
        let (tangents, mesh) = Default::default();
        Self { zero, tangents, along: Along::new(), mesh, totals: Vec::new() }
    }

    /// Writes the row of each band, from the `images` of the limb. `None` if the areas will not agree.
    pub fn integrate(
        &mut self,
        source: &Interior<V>,
        images: &[LimbImage<V>],
        rows: &mut [f64],
    ) -> Option<Errors> {
        let hub = Hub::choose(self.zero, source.disc, images);
        // A moment errs by as much as the flux does, at the distance of the farthest image.
        let is_moment = source.uniform.len() > 1 && !source.quantity.has_derivatives();
        let farthest_image = if is_moment {
            source.disc.vector_weight() * kernel!(self.zero, farthest(source.disc.centre, images))
        } else {
            0.0
        };
        let flux = source.goal.flux.min(source.goal.extra / farthest_image);
        let source = &Interior { goal: Errors { flux, ..source.goal }, ..*source };
        let sweep = Sweep::new(self.zero, source, &hub)?;
        let thresholds = sweep.thresholds();
        let errors = [thresholds, thresholds.second_try()].into_iter().find_map(|thresholds| {
            self.mesh.start(true);
            self.tangents.find(self.zero, &hub, images, thresholds);
            if thresholds.skips_empty && !self.tangents.add_up() {
                return None;
            }
            self.tangents.panels(thresholds.sliver, &mut self.mesh.pending);
            self.totals.resize(rows.len() + 1, 0.0);
            let chord_goal = source.goal * (CHORD_SHARE / self.mesh.pending.len() as f64);
            let mut lines =
                Lines { sweep: &sweep, along: &mut self.along, chord_goal, spare_splits: SPARE_SPLITS };
            let (standing, _) = self.mesh.refine(&mut lines, &mut self.totals)?;
            standing.is_met().then_some(standing.errors)
        })?;
        let width = source.uniform.len();
        for (i, value) in rows.iter_mut().enumerate() {
            *value = source.bands.profiles[i / width].at_limb() * source.uniform[i % width] + self.totals[i];
        }
        Some(Errors { extra: errors.extra + farthest_image * errors.flux, ..errors })
    }
}

/// The integral across the lines.
struct Lines<'a, V> {
    sweep: &'a Sweep<'a, V>,
    along: &'a mut Along<V>,
    /// What the sums along the chords of one piece may leave.
    chord_goal: Errors,
    spare_splits: usize,
}

impl<V: Lanes> Integral for Lines<'_, V> {
    fn panel(&mut self, panel: &Panel, totals: &mut [f64]) -> Option<Estimate> {
        self.sweep.panel(panel, self.chord_goal * panel.length, self.along, totals)
    }

    /// The difference of the two areas counts as an error.
    fn standing(&mut self, totals: &[f64], Totals { own, inherited }: Totals) -> Standing {
        let Interior { disc, bands, uniform, mut goal, .. } = *self.sweep.source;
        // A chord that all but meets a mass may defeat the longest rule. The sum over discs would then do no better than this.
        if inherited.flux > 2.0 * CHORD_SHARE * goal.flux {
            goal.flux *= disc.goal.with_slack().of(uniform[0]) / disc.goal.of(uniform[0]);
        }
        let mismatch = (totals[totals.len() - 1] - uniform[0]).abs();
        self.spare_splits -= usize::from(own.ratio_to(goal) < CHORD_SHARE);
        let errors = own
            + inherited
            + Errors { flux: AREA_SAFETY * bands.variation, extra: self.sweep.per_lost_area } * mismatch;
        Standing { errors, allowed: goal, may_split: self.spare_splits > 0 }
    }
}

#[inline(always)]
fn farthest<V: Lanes>(centre: C64, images: &[LimbImage<V>]) -> f64 {
    let mut squared = images[0].gap.lift(0.0);
    for image in images {
        squared = squared.larger((image.z - image.z.lift(centre)).norm().only(image.brightness.above(0.0)));
    }
    squared.peak().sqrt()
}
