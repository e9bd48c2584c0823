//! Where a cusp, a fold or a light mass could put a feature between the nodes of a tile, which is then checked there (method, section 14).

use super::tree::Square;
use super::tuning::{CUSP_REACH, SAME_CHECK};
use crate::geometry::Curves;
use crate::lens::{Body, Field, ReducedLens, Shape};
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
        if self.outward != Cx::ZERO {
            add_line_checks((cusp, self.outward, 0.0), radius, checks);
        }
    }
}

/// The sources that have an image abreast of a light mass. The rest of the lens may stretch that image so much that the
/// mass's effect is a narrow ridge or trough along them, whether or not a cusp points that way.
pub struct Trough {
    position: C64,
    rest: Vec<Body>,
    shear: Option<C64>,
}

impl Trough {
    pub fn all_of(lens: &ReducedLens) -> Vec<Self> {
        let Field { bodies, shear } = lens.field();
        let of = |l: usize| Self {
            position: bodies[l].position,
            rest: [&bodies[..l], &bodies[l + 1..]].concat(),
            shear,
        };
        (0..bodies.len() - 1).map(of).collect()
    }

    /// Lists points of a square, in its local coordinates.
    pub fn add_checks(&self, square: Square, rho: f64, checks: &mut Vec<C64>) {
        let field = Field { bodies: &self.rest, shear: self.shear };
        // Images are stretched across this direction, in which W_2 is negative.
        let across = (-field.w::<2>(self.position)[1].conj()).sqrt();
        let (mut z, mut source, mut rate) = (self.position, Cx::ZERO, Cx::ZERO);
        // The trough bends, so Newton's steps follow it to the square. A few bring it far within its own width.
        for _ in 0..4 {
            let [w1, w2] = field.w(z);
            (source, rate) = (z - w1.conj(), across - (w2 * across).conj());
            z = z + across * ((square.centre - source).dot(rate) / rate.norm());
        }
        let direction = rate * rate.abs().recip();
        if direction.is_finite() {
            add_line_checks((square.local(source), direction, f64::NEG_INFINITY), rho / square.half, checks);
        }
    }
}

/// For a narrow feature along `start + t direction`, from the `least` t on. It changes A fastest where the limb touches
/// it, or where it is centred on a source that is narrower.
fn add_line_checks((start, direction, least): (C64, C64, f64), radius: f64, checks: &mut Vec<C64>) {
    for side in [-1.0, 0.0, 1.0] {
        let start = start + direction.times_i() * (side * radius);
        if let Some((enters, leaves)) = part_inside(start, direction, least) {
            add_check(start + direction * enters, checks);
            add_check(start + direction * leaves, checks);
        }
    }
}

/// Lists a point of the kink on which the limb touches a caustic. That caustic's distance from the square's centre
/// turns at this `offset`. The two folds of a thin spike make a trough there, which can lie between two rows of nodes.
pub fn add_kink_check(offset: C64, square: Square, rho: f64, checks: &mut Vec<C64>) {
    if offset == Cx::ZERO {
        return;
    }
    let normal = offset * offset.abs().recip();
    let (nearest, along) = ((offset - normal * rho) * square.half.recip(), normal.times_i());
    if let Some((enters, leaves)) = part_inside(nearest, along, f64::NEG_INFINITY) {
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
