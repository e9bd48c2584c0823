//! What a unit change in each of the caller's parameters does in the reduced frame.

use smallvec::SmallVec;

use super::given::COINCIDENT;
use super::{Body, Field, GivenLens, ReducedLens, Shape};
use crate::simd::{C64, Cx, Real};

/// No step changes a mass, or what the shear leaves of 1, by more than this share.
const LARGEST_STEP: f64 = 0.1;

#[derive(Clone, Default)]
pub struct Variation {
    /// The source moves by `source + per_origin * conj(origin)`, and the origin moves with the lens.
    source: C64,
    per_origin: C64,
    shear: C64,
    nudges: SmallVec<[Nudge; 2]>,
}

/// The change of one mass, and of its mass times its position.
#[derive(Clone, Copy)]
struct Nudge {
    at: Place,
    mass: f64,
    dipole: C64,
}

#[derive(Clone, Copy)]
enum Place {
    /// Wherever this mass of the reduced lens is.
    Kept(usize),
    Dropped(C64),
}

impl Variation {
    #[inline(always)]
    fn shift<T: Real>(&self, lens: &ReducedLens<T>) -> Cx<T> {
        let origin = lens.frame.origin;
        if self.per_origin == Cx::ZERO {
            return origin.lift(self.source);
        }
        origin.lift(self.per_origin).fma(origin.conj(), origin.lift(self.source))
    }

    /// The change of `W_1 .. W_(N-1)` at a fixed `z`; the last entry is scratch. The first is
    /// returned as the shift of the source that moves the image in the same way (method eq. 9.1).
    #[inline(always)]
    pub fn at<T: Real, const N: usize>(&self, lens: &ReducedLens<T>, z: Cx<T>) -> [Cx<T>; N] {
        let mut change = [z.lift(Cx::ZERO); N];
        if self.shear != Cx::ZERO {
            change = Field { bodies: &[], shear: Some(self.shear) }.w(z);
        }
        for nudge in self.nudges.as_slice() {
            let position = match nudge.at {
                Place::Kept(l) => lens.bodies[l].position,
                Place::Dropped(position) => z.lift(position),
            };
            let unit: [Cx<T>; N] = Field { bodies: &[Body { mass: 1.0, position }], shear: None }.w(z);
            for k in 0..N - 1 {
                change[k] = z
                    .lift(-nudge.dipole)
                    .fma(unit[k + 1], unit[k].scale_add(z.re.lift(nudge.mass), change[k]));
            }
        }
        change[0] = change[0].conj() + self.shift(lens);
        change
    }

    /// For each variation, the step in its parameter that moves the caustics by about `rho` (method eq. 9.6).
    pub fn steps(all: &[Self], lens: &ReducedLens, rho: f64) -> impl Iterator<Item = f64> {
        let (bodies, room) = (lens.field().bodies, 1.0 - lens.field().shear.map_or(0.0, C64::abs));
        let pairs =
            (1..bodies.len()).flat_map(|i| (0..i).map(move |j| bodies[i].position - bodies[j].position));
        let d = (pairs.map(|offset| offset.norm() / lens.total_mass).fold(1.0, f64::min) * room).sqrt();
        all.iter().map(move |variation| {
            let of_shear = (lens.total_mass.sqrt() / d.powi(3)).max(rho / (LARGEST_STEP * room));
            let mut speed = variation.shift(lens).abs().max(variation.shear.abs() * of_shear);
            for nudge in &variation.nudges {
                let Place::Kept(l) = nudge.at else { return 0.0 };
                let mass = bodies[l].mass;
                let of_mass = (d * mass.sqrt()).recip().max(rho / (LARGEST_STEP * mass));
                speed = speed.max(nudge.dipole.abs() / (mass * d * d)).max(nudge.mass.abs() * of_mass);
            }
            rho / speed
        })
    }

    /// The derivative of A for a lens of one mass, from those in the source's position, in the logarithm
    /// of that mass and in a shear centred on it.
    #[inline(always)]
    pub fn of_one_mass<T: Real>(&self, lens: &ReducedLens<T>, position: Cx<T>, mass: T, shear: Cx<T>) -> T {
        let mut sum = self.shift(lens).dot(position) + shear.lift(self.shear).dot(shear);
        for nudge in self.nudges.as_slice() {
            sum = sum
                + (mass * nudge.mass - position.lift(nudge.dipole).dot(position)) * (1.0 / lens.total_mass);
        }
        sum
    }
}

impl GivenLens {
    /// The lens's own parameters: `s` and `q`, or three for each mass, convergence and shear.
    pub fn parameter_count(&self) -> usize {
        if self.separation.is_some() { 2 } else { 3 * self.bodies.len() + 3 }
    }

    /// The variations for the lens's parameters but the convergence.
    pub fn variations(&self, reduced: &ReducedLens) -> Vec<Variation> {
        let frame = &reduced.frame;
        let nudge = |body: &Body, mass: f64, step: C64| Nudge {
            at: place(reduced, body),
            mass: mass * frame.mass_scale(),
            dipole: step * (body.mass * frame.mass_scale() / frame.unit),
        };
        let nudging = |nudges: &[Nudge]| Variation { nudges: nudges.into(), ..Variation::default() };
        let axes = [Cx::ONE, Cx::ONE.times_i()];

        let mut all = Vec::with_capacity(self.parameter_count());
        if let (Some(s), [a, b]) = (self.separation, self.bodies.as_slice()) {
            // Both keep the centre of mass still: a larger q moves the pair, not the source.
            let transfer = a.mass * a.mass;
            all.push(nudging(&[nudge(a, 0.0, Cx::real(-b.mass)), nudge(b, 0.0, Cx::real(a.mass))]));
            let mut of_q = nudging(&[nudge(a, -transfer, Cx::ZERO), nudge(b, transfer, Cx::ZERO)]);
            // That move goes as s, and so does the origin of a binary.
            let shift = s * transfer * frame.source_scale;
            if reduced.shape == Shape::Binary {
                of_q.per_origin = Cx::real(shift / frame.origin.re);
            } else {
                of_q.source = Cx::real(shift);
            }
            all.push(of_q);
            return all;
        }
        for body in &self.bodies {
            all.push(nudging(&[nudge(body, 1.0, Cx::ZERO)]));
            all.extend(axes.map(|step| nudging(&[nudge(body, 0.0, step)])));
        }
        all.extend(axes.map(|step| Variation {
            shear: step * (1.0 / frame.lambda),
            per_origin: -step * frame.source_scale,
            ..Variation::default()
        }));
        all
    }

    /// Hands over the lens's `derivatives` with their numbers, and that in the convergence if it is a parameter.
    /// `scaling` is the sum of x, y and rho, each times the derivative in it.
    ///
    /// Dividing the source, its radius, the masses, the shear and `1 - convergence` by one number
    /// only multiplies A by its square, which ties this derivative to the others (method eq. 9.4).
    #[inline(always)]
    pub fn with_convergence<T: Real>(
        &self,
        a: T,
        scaling: T,
        derivatives: &[T],
        mut put: impl FnMut(usize, T),
    ) {
        let count = if self.separation.is_some() { derivatives.len() } else { 3 * self.bodies.len() };
        for i in 0..derivatives.len() {
            put(i + usize::from(i >= count), derivatives[i]);
        }
        if let [re, im] = derivatives[count..] {
            let mut sum = a * 2.0 + scaling + re * self.shear.re + im * self.shear.im;
            for l in 0..self.bodies.len() {
                sum = sum + derivatives[3 * l] * self.bodies[l].mass;
            }
            put(count, sum * self.lambda.recip());
        }
    }

    pub fn has_dropped_masses(&self) -> bool {
        !self.bodies.iter().all(|body| self.is_massive(body))
    }

    /// Where in the source plane each dropped mass would grow a caustic.
    pub fn dropped_caustics(&self, reduced: &ReducedLens) -> Vec<C64> {
        let caustic = |body| match place(reduced, body) {
            Place::Kept(_) => None,
            Place::Dropped(z) => Some(z - reduced.field().w::<1>(z)[0].conj()),
        };
        self.bodies.iter().filter_map(caustic).collect()
    }
}

/// What became of one of the caller's masses.
fn place(reduced: &ReducedLens, body: &Body) -> Place {
    let z = reduced.frame.position_in(body.position);
    let distances = reduced.bodies.iter().map(|kept| (kept.position - z).abs()).enumerate();
    let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|nearest| nearest.1 < 4.0 * COINCIDENT);
    nearest.map_or(Place::Dropped(z), |(l, _)| Place::Kept(l))
}
