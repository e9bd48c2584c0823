//! Where a cusp could put a feature between the nodes of a tile, which is then checked there (method, section 14).

use super::tree::Square;
use super::tuning::{CUSP_REACH, SAME_CHECK};
use crate::geometry::Curves;
use crate::lens::{ReducedLens, Shape};
use crate::simd::{C64, Cx};

/// In the reduced frame.
pub struct Cusp {
    pub position: C64,
    /// The direction of its ridge.
    outward: C64,
}

impl Cusp {
    /// `None` if they could not be found. The caustic of one mass counts as a cusp with no ridge.
    pub fn all_of(lens: &ReducedLens) -> Option<Vec<Self>> {
        if lens.shape == Shape::Single {
            return Some(vec![Self { position: Cx::ZERO, outward: Cx::ZERO }]);
        }
        let pair = |[re, im]: [f64; 2]| Cx::new(re, im);
        let cusps = Curves(lens).cusps()?.into_iter().map(|point| Self {
            position: lens.frame.source_in(pair(point.zeta)).0,
            outward: -pair(point.zeta_tangent),
        });
        Some(cusps.collect())
    }

    /// Lists points of a square, in its local coordinates.
    pub fn add_checks(&self, square: Square, rho: f64, checks: &mut Vec<C64>) {
        let (cusp, radius) = (square.local(self.position), rho / square.half);
        let mut add = |point: C64| {
            if checks.iter().all(|other| (*other - point).norm() > SAME_CHECK * SAME_CHECK) {
                checks.push(point);
            }
        };
        // The sources that cover the cusp form a disc, which may cross an edge between two nodes.
        let nearest = Cx::new(cusp.re.clamp(-1.0, 1.0), cusp.im.clamp(-1.0, 1.0));
        let farthest = Cx::new(cusp.re.abs() + 1.0, cusp.im.abs() + 1.0);
        let (least, most) = ((nearest - cusp).abs(), farthest.abs());
        if least < CUSP_REACH * radius && radius < most {
            add(nearest);
        }
        // Beside a small caustic, A has a trough and a crest along the rim of that disc. Where the rim cuts off a
        // sliver of the square, the sliver's one node or check may lie between the two.
        if least < radius && radius < most {
            let tip = if radius - least < most - radius { least } else { most };
            for circle in [radius, 0.5 * (radius + tip)] {
                each_crossing(cusp, circle, &mut add);
            }
        }
        if self.outward == Cx::ZERO {
            return;
        }
        // A ridge changes A fastest where the limb touches it, or where it is centred on a source that is narrower.
        for side in [-1.0, 0.0, 1.0] {
            let start = cusp + self.outward.times_i() * (side * radius);
            // The stretch of this ray that lies in the square.
            let (mut enters, mut leaves) = (0.0_f64, f64::INFINITY);
            for (from, rate) in [(start.re, self.outward.re), (start.im, self.outward.im)] {
                let [a, b] = [-1.0, 1.0].map(|edge| (edge - from) / rate);
                (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
            }
            if enters < leaves {
                add(start + self.outward * enters);
                add(start + self.outward * leaves);
            }
        }
    }
}

/// The points where a circle crosses the edges of a square, in its local coordinates.
fn each_crossing(centre: C64, radius: f64, take: &mut impl FnMut(C64)) {
    for normal in [Cx::ONE, Cx::ONE.times_i(), -Cx::ONE, -Cx::ONE.times_i()] {
        let turned = centre * normal.conj();
        let half_chord = (radius * radius - (1.0 - turned.re).powi(2)).sqrt();
        for along in [turned.im - half_chord, turned.im + half_chord] {
            if along.abs() < 1.0 {
                take(Cx::new(1.0, along) * normal);
            }
        }
    }
}
