//! A lens and a source as the ring integral sees them, and whether it applies (method, section 13).

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use smallvec::SmallVec;

use super::tuning::*;
use crate::images::far::FaintImage;
use crate::lens::{Field, ReducedLens};
use crate::simd::{C64, Cx, LANES, Mask, Real};

/// Any mass but the host.
pub struct Planet {
    pub q: f64,
    pub position: C64,
    /// Its distance from the host, and its direction, from 0 to a turn.
    s: f64,
    pub angle: f64,
    /// Its least distance from the host's images.
    clearance: f64,
}

/// Lengths are in the Einstein radii of the host, which is at the origin. The planet that bends the rays most sharply
/// is on the positive real axis.
pub struct System {
    pub planets: SmallVec<[Planet; 4]>,
    pub shear: Option<C64>,
    pub centre: C64,
    pub rho: f64,
    /// The source, the host, its Einstein radius and the real axis, in the reduced frame.
    pub source: C64,
    pub origin: C64,
    pub unit: f64,
    pub axis: C64,
    /// About the magnification of the planets' own images, and the offset of the farthest in the reduced frame.
    pub faint_images: (f64, C64),
    /// Those of the rays that the search for tangents starts with.
    pub first_angles: [[f64; LANES]; 2],
    /// The least and the largest radius of the host's images.
    radii: [f64; 2],
    /// The part of method eq. 13.2 that is the same at every angle.
    even_part: f64,
}

/// The centre of the central caustic, and about half its width, in the reduced frame.
#[inline(always)]
fn central_caustic<T: Real>(field: Field<T>) -> (Cx<T>, T) {
    let host = field.host();
    let (mut centre, unit) = (host.position + field.sheared(host.position), host.mass.sqrt());
    let mut size = centre.re.lift(field.shear.map_or(0.0, C64::abs) * unit);
    for body in field.others() {
        let (offset, q) = (body.position - host.position, body.mass / host.mass);
        let squared = offset.norm() * host.mass.recip();
        let (one, gap) = (squared.lift(1.0), squared.sqrt() + -1.0);
        centre = offset.scale_add(squared.larger(one).recip() * q, centre);
        size = (squared.smaller(one) * (q * unit)).fma((gap * gap).recip(), size);
    }
    (centre, size)
}

/// The bits of the sources that are so near a central caustic that their series is not worth a solve.
#[inline(always)]
pub fn on_a_peak<T: Real>(field: Field<T>, centres: Cx<T>, rho: f64) -> u32 {
    // Most are nowhere near: a planet draws the caustic from the host by under q Einstein radii.
    let (host, reach) = (field.host(), PEAK_REACH * rho);
    let drawn = field.others().iter().map(|body| body.mass).sum::<f64>() / host.mass.sqrt();
    if !(centres - host.position - field.sheared(host.position)).norm().below((reach + drawn).powi(2)).any() {
        return 0;
    }
    let (centre, size) = central_caustic(field);
    ((centres - centre).norm().below(reach * reach) & size.below(reach)).bits()
}

impl System {
    /// `None` if the source is far from the central caustic, or a planet is too near the host's images.
    pub fn new(lens: &ReducedLens, source: C64, rho: f64) -> Option<Self> {
        let (field, host) = (lens.field(), lens.field().host());
        let (caustic, size) = central_caustic(field);
        if !((source - caustic).norm() < (PEAK_REACH * (rho + size)).powi(2)) {
            return None;
        }
        let (origin, unit) = (host.position, host.mass.sqrt());
        let (centre, shear) =
            ((source - origin - field.sheared(origin)) * unit.recip(), field.shear.map_or(0.0, C64::abs));
        let mut system = Self {
            planets: SmallVec::new(),
            shear: field.shear,
            centre,
            rho: rho / unit,
            source,
            origin,
            unit,
            axis: Cx::ONE,
            faint_images: (0.0, Cx::ZERO),
            first_angles: Default::default(),
            radii: [1.0; 2],
            even_part: 0.0,
        };
        for body in field.others() {
            let (q, position) = (body.mass / host.mass, (body.position - origin) * unit.recip());
            system.planets.push(Planet { q, position, s: position.abs(), angle: 0.0, clearance: 0.0 });
        }
        let reach = system.find_clearances(shear)?;
        system.first_angles = first_angles(system.turn_to_the_sharpest().unwrap_or(TAU));
        for (l, body) in field.others().iter().enumerate() {
            let (image, offset) = (FaintImage::beside(field, l, source), body.position - source);
            let (flux, farthest) = system.faint_images;
            image.is_alone.then_some(())?;
            system.faint_images = (
                flux + image.strength.powi(2),
                if offset.norm() > farthest.norm() { offset } else { farthest },
            );
        }
        // The centre is right to first order in the planets.
        let total: f64 = system.planets.iter().map(|planet| planet.q).sum();
        let drawn = (caustic - origin - field.sheared(origin)).abs();
        system.even_part =
            ((source - caustic).abs() + total * drawn) / unit + 16.0 * shear * (1.0 + 2.0 * reach);
        Some(system)
    }

    /// Returns a bound on `|r - 1/r|` in the host's images. `None` unless each ray crosses those at most once.
    fn find_clearances(&mut self, shear: f64) -> Option<f64> {
        let (direct, mut deflection, mut reach) = (self.centre.abs() + self.rho, 0.0, 0.0);
        // The deflections widen the images' range, and are themselves found from the range without them.
        for _ in 0..2 {
            reach = direct + deflection;
            let outer = 0.5 * (reach + (reach * reach + 4.0).sqrt());
            (self.radii, deflection) = ([outer.recip(), outer], shear * outer);
            let mut tide = shear;
            for planet in &mut self.planets {
                planet.clearance = (planet.s - outer).max(self.radii[0] - planet.s);
                (planet.clearance > self.rho).then_some(())?;
                let pull = planet.q / planet.clearance;
                (deflection, tide) = (deflection + pull, tide + pull / planet.clearance);
            }
            (tide < STRONGEST_TIDE).then_some(())?;
        }
        Some(reach)
    }

    /// Returns that planet's depth, if there is one.
    fn turn_to_the_sharpest(&mut self) -> Option<f64> {
        let sharpness = |l: &usize| self.planets[*l].q / self.planets[*l].clearance.powi(5);
        let sharpest = (0..self.planets.len()).max_by(|a, b| sharpness(a).total_cmp(&sharpness(b)))?;
        self.axis = self.planets[sharpest].position * self.planets[sharpest].s.recip();
        let back = self.axis.conj();
        (self.centre, self.shear) = (self.centre * back, self.shear.map(|shear| shear * back.square()));
        for (l, planet) in self.planets.iter_mut().enumerate() {
            planet.position = planet.position * back;
            if l != sharpest {
                planet.angle = (-planet.position).arg() + PI;
            }
        }
        Some(self.planets[sharpest].depth())
    }

    /// A bound on the distance of the host's images from the source, in the reduced frame.
    pub fn farthest_image(&self) -> f64 {
        (self.origin - self.source).abs() + self.unit * self.radii[1]
    }

    /// A bound on that of a ray's miss in phi, between two angles from 0 to a turn (method eq. 13.2).
    #[inline(always)]
    pub fn fourth_derivative<T: Real>(&self, low: T, high: T) -> T {
        let (middle, half, mut sum) = ((low + high) * 0.5, (high - low) * 0.5, low.lift(self.even_part));
        for &Planet { q, s, angle, clearance, .. } in self.planets.as_slice() {
            let gap = (apart(middle, angle) - half).larger(low.lift(0.0));
            // |r - s exp(i gap)|^2 = (r - s)^2 + 4 r s sin^2(gap/2)
            let chord = gap * (gap * gap * (-1.0 / 24.0) + 1.0);
            let distance = (chord * chord * (self.radii[0] * s) + clearance * clearance).sqrt();
            // q sigma^2 b (2 + 2.3 sigma b)^4
            let (sigma, b) = (s.min(s.recip()), distance.rough_recip() * s.max(1.0));
            let rate = b * (POLE_RATE * sigma) + 2.0;
            sum = (b * (q * sigma * sigma)).fma((rate * rate) * (rate * rate), sum);
        }
        sum
    }
}

impl Planet {
    /// As a function of phi, the light on a ray has a pole at the planet's angle and this far from the real axis.
    pub fn depth(&self) -> f64 {
        self.clearance / self.s.sqrt()
    }

    /// For an angle from 0 to two turns.
    pub fn distance_to_pole(&self, angle: f64) -> f64 {
        Cx::new(apart(if angle > TAU { angle - TAU } else { angle }, self.angle), self.depth()).abs()
    }
}

/// Their gaps grow with the distance from a pole at the angle 0, which has this `depth`.
fn first_angles(depth: f64) -> [[f64; LANES]; 2] {
    // Eight steps make half a turn.
    let growth = (1.0 + PI / depth).sqrt().sqrt().sqrt();
    let angle = |k: usize| depth * (growth.powi(k as i32) - 1.0);
    [from_fn(angle), from_fn(|k| TAU - angle(LANES - k))]
}

/// Two angles from 0 to a turn, the shorter way round.
#[inline(always)]
fn apart<T: Real>(angle: T, other: f64) -> T {
    -((angle + -other).abs() + -PI).abs() + PI
}
