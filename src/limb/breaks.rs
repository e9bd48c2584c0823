//! Where a circle must be broken, so that its integrand is smooth on each piece.

use std::f64::consts::{PI, TAU};

use super::Disc;
use super::mesh::Panel;
use super::tuning::{FIRST_ANGLE, NEIGHBOUR_RATIO, SHARED_BREAK, WIDEST_PANEL};

#[derive(Default)]
pub struct Breaks {
    /// In rising order.
    angles: Vec<f64>,
    /// The width and the angle of each near pass of a caustic.
    passes: Vec<(f64, f64)>,
}

impl Breaks {
    /// Breaks the circle where it crosses a caustic, and where it passes one closely.
    pub fn find(&mut self, disc: &Disc, radius: f64) {
        self.angles.clear();
        let Some(view) = disc.view else { return };
        self.angles.extend(view.crossings(disc.lens, radius));
        self.passes.clear();
        self.passes.extend(view.passes(radius).map(|(width, offset)| (width, offset.arg())));
        self.passes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &(width, angle) in &self.passes {
            let apart = |other: &f64| PI - ((angle - other).abs() - PI).abs();
            if self.angles.iter().all(|other| apart(other) > SHARED_BREAK * width) {
                self.angles.push(angle);
            }
        }
        self.angles.sort_unstable_by(f64::total_cmp);
    }

    pub fn is_empty(&self) -> bool {
        self.angles.is_empty()
    }

    /// Lists the first panels, the last first. They shrink towards any narrow piece that is wider than a `sliver`.
    pub fn panels(&self, sliver: f64, panels: &mut Vec<Panel>) {
        let angles = if self.is_empty() { &[FIRST_ANGLE] } else { self.angles.as_slice() };
        let count = angles.len();
        let end = |k: usize| if k + 1 < count { angles[k + 1] } else { angles[0] + TAU };
        let width = |k: usize| end(k % count) - angles[k % count];
        for k in (0..count).rev().filter(|&k| width(k) > 0.0) {
            let finest = [count - 1, 1].map(|step| {
                let mut gap = 0.0;
                for n in 1..=count {
                    gap += width(k + n * step);
                    if gap > sliver {
                        break;
                    }
                }
                WIDEST_PANEL.min(NEIGHBOUR_RATIO * gap)
            });
            Panel::whole(angles[k], end(k), [true, true]).graded(finest, &mut |panel| panels.push(panel));
        }
    }
}
