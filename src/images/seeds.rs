//! Where Aberth's iteration starts.
//!
//! The map `z -> source + conj(W_1(z))` fixes images and swaps ghosts in pairs. For well separated
//! masses, each has one root beside it that maps to each mass, itself included.

use super::equations::off_axis;
use crate::lens::{Body, Field};
use crate::simd::{C64, Cx, Mask, Real};

/// The offset from a lone mass of its inner image, for a source at `conj(c)` from it.
#[inline(always)]
fn inner_image<T: Real>(mass: f64, c: Cx<T>) -> Cx<T> {
    let norm = c.norm();
    c.conj().scale((norm + (norm * (norm + 4.0 * mass)).sqrt()).recip() * (-2.0 * mass))
}

/// Both images of a single lens, exactly.
#[inline(always)]
pub fn single<T: Real>(field: Field, source: Cx<T>) -> [Cx<T>; 2] {
    let inner = inner_image(field.bodies[0].mass, source.conj());
    [source - inner, inner]
}

/// Whether the roots for `previous` are a better start than fresh seeds.
#[inline(always)]
pub fn worth_keeping<T: Real>(field: Field, previous: Cx<T>, source: Cx<T>) -> T::Mask {
    let heaviest = field.bodies[field.bodies.len() - 1].position;
    let reach = if field.bodies.len() == 2 && field.shear.is_none() { 0.01 } else { 0.25 };
    (source - previous).norm().less((source - source.lift(heaviest)).norm() * reach)
}

/// Calls `plant` with the index and the seed of each root, in order.
#[inline(always)]
pub fn sow<T: Real>(field: Field, source: Cx<T>, mut plant: impl FnMut(usize, Cx<T>)) {
    let source = off_axis(field, source);
    let seeds: &[Cx<T>] = match (field.bodies, field.shear) {
        ([_], None) => &single(field, source),
        ([light, heavy], None) => &binary(light.mass, heavy, source),
        _ => return general(field, source, plant),
    };
    for i in 0..seeds.len() {
        plant(i, seeds[i]);
    }
}

#[inline(always)]
fn binary<T: Real>(light: f64, heavy: &Body, mut source: Cx<T>) -> [Cx<T>; 5] {
    let (axis, a) = (heavy.position, source.lift(heavy.position));
    let inverse = axis.recip();
    // Roots that start on the axis could never leave it.
    let across = source.dot(a.times_i());
    let on_axis = (across * across).less((source - a).norm() * (1e-4 * axis.norm()));
    if on_axis.any() {
        source = source + (source - a).times_i().scale((source.norm() + 1.0).recip() * 0.03).only(on_axis);
    }

    // Seen from the heavy mass's images, a close companion only adds to its mass.
    let share = 1.0 / (1.0 + axis.norm());
    let (mass, centre) = (heavy.mass + light * share, axis * (1.0 - light * share / (heavy.mass + light)));
    let deflection = source.lift(inverse * (light * (1.0 - share)));
    let inner = inner_image(mass, (source - source.lift(centre)).conj() + deflection);
    let ghost = a - (source.conj() + deflection).recip() * mass;
    let at_light = source.conj() - source.lift(inverse * heavy.mass);
    let squeeze = heavy.mass / (heavy.mass + light * share);
    [
        source + deflection.conj() - inner,
        source.lift(centre) + inner,
        ghost,
        inner_image(light, at_light) * squeeze,
        inner_image(light, at_light - ghost.conj()) * squeeze,
    ]
}

#[inline(always)]
fn general<T: Real>(field: Field, source: Cx<T>, mut plant: impl FnMut(usize, Cx<T>)) {
    let (bodies, mut index) = (field.bodies, 0);
    let shear = field.shear.unwrap_or(Cx::ZERO);
    // Differs from root to root, to break every symmetry.
    let mut jitter = Cx::new(0.013, 0.007);
    for body in bodies {
        let mut deflection = -(shear.conj() * body.position);
        for other in bodies {
            let offset = body.position - other.position;
            deflection = deflection + offset.conj() * (other.mass / (offset.norm() + body.mass));
        }
        let (c, position) = (source.conj() + source.lift(deflection), source.lift(body.position));
        for target in bodies {
            jitter = jitter * GOLDEN_TURN;
            plant(index, position + inner_image(body.mass, c - source.lift(target.position.conj() + jitter)));
            index += 1;
        }
        if field.shear.is_some() {
            // Shear adds a far ghost that maps to this mass, and its partner.
            jitter = jitter * GOLDEN_TURN;
            let far = (source - position + source.lift(jitter)).conj() * source.lift(shear.conj().recip());
            plant(index, far);
            plant(index + 1, position + inner_image(body.mass, c - far.conj()));
            index += 2;
        }
    }
    let heaviest = bodies[bodies.len() - 1];
    let unlensed = (source - source.conj() * source.lift(shear)) * (1.0 / (1.0 - shear.norm()));
    let c = (unlensed - source.lift(heaviest.position + jitter)).conj();
    plant(index, unlensed - inner_image(heaviest.mass, c));
}

/// A turn by the golden angle, which never comes back to where it was.
const GOLDEN_TURN: C64 = Cx::new(-0.737_368_878_078_319_9, 0.675_490_294_261_523_6);

/// Seeds that know nothing of the equation: a spiral round each mass, of about `radius` times its
/// Einstein radius.
pub fn around_masses(bodies: &[Body], radius: f64) -> impl Iterator<Item = C64> {
    let mut direction = Cx::new(0.8, 0.6);
    bodies.iter().cycle().enumerate().map(move |(i, body)| {
        direction = direction * GOLDEN_TURN;
        body.position + direction * (radius * body.mass.sqrt() * (0.9 + 0.1 * (i / bodies.len()) as f64))
    })
}
