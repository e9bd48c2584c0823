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

use crate::limb::{Interior, LimbImage, Mesh};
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
            self.refine(&sweep, rows.len())
        })?;
        let width = source.uniform.len();
        for (i, value) in rows.iter_mut().enumerate() {
            *value = source.bands.profiles[i / width].at_limb() * source.uniform[i % width] + self.totals[i];
        }
        Some(Errors { extra: errors.extra + farthest_image * errors.flux, ..errors })
    }

    /// Splits the worst panel until the errors, with the difference of the two areas, meet the goal.
    fn refine(&mut self, sweep: &Sweep<V>, count: usize) -> Option<Errors> {
        let Interior { bands, uniform, goal, .. } = *sweep.source;
        let chord_goal = goal * (CHORD_SHARE / self.mesh.pending.len() as f64);
        self.totals.resize(count + 1, 0.0);
        let mut spare_splits = SPARE_SPLITS;
        loop {
            while let Some(panel) = self.mesh.pending.pop() {
                let estimate =
                    sweep.panel(&panel, chord_goal * panel.length, &mut self.along, &mut self.totals)?;
                self.mesh.record(panel, estimate, &self.totals);
            }
            let (own, inherited) = self.mesh.total(&mut self.totals);
            let mismatch = Errors {
                flux: AREA_SAFETY * bands.variation * (self.totals[count] - uniform[0]).abs(),
                extra: 0.0,
            };
            let errors = own + inherited + mismatch;
            if errors.ratio_to(goal) <= 1.0 {
                return Some(errors);
            }
            spare_splits -= usize::from(own.ratio_to(goal) < CHORD_SHARE);
            if spare_splits == 0 || !self.mesh.split(goal) {
                return None;
            }
        }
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
