//! Where a cusp or a fold could put a feature between the nodes of a tile, which is then checked there (method, section 14).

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
        let mut add = |point: C64| add_check(point, checks);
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
            if let Some((enters, leaves)) = part_inside(start, self.outward, 0.0) {
                add(start + self.outward * enters);
                add(start + self.outward * leaves);
            }
        }
    }
}

/// Lists a point of the kink on which the limb touches a caustic. That caustic's distance from the square's centre
/// turns at this `offset`. The two folds of a thin spike make a trough there, which can lie between two rows of nodes.
pub fn add_kink_check(offset: C64, square: Square, rho: f64, checks: &mut Vec<C64>) {
    let normal = offset * offset.abs().recip();
    let (nearest, along) = ((offset - normal * rho) * square.half.recip(), normal.times_i());
    if let Some((enters, leaves)) =
        part_inside(nearest, along, f64::NEG_INFINITY).filter(|_| offset != Cx::ZERO)
    {
        add_check(nearest + along * 0.0_f64.clamp(enters, leaves), checks);
    }
}

fn add_check(point: C64, checks: &mut Vec<C64>) {
    if checks.iter().all(|other| (*other - point).norm() > SAME_CHECK * SAME_CHECK) {
        checks.push(point);
    }
}

/// The range of t, from `least` on, for which `start + t direction` is in a square, in its local coordinates.
fn part_inside(start: C64, direction: C64, least: f64) -> Option<(f64, f64)> {
    let (mut enters, mut leaves) = (least, f64::INFINITY);
    for (from, rate) in [(start.re, direction.re), (start.im, direction.im)] {
        let [a, b] = [-1.0, 1.0].map(|edge| (edge - from) / rate);
        (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
    }
    (enters < leaves).then_some((enters, leaves))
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
