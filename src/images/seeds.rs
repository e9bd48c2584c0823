//! Where Aberth's iteration starts.
//!
//! The map `z -> source + conj(W_1(z))` fixes images and swaps ghosts in pairs. For well separated
//! masses, each has one root beside it that maps to each mass, itself included.
//!
//! The small numbers in this file only break symmetries. They change how soon a solve ends, never its result.

use super::aberth::{self, Estimate};
use super::equations::{WkEquation, off_axis};
use super::tuning::{WARM_BINARY, WARM_GENERAL};
use crate::lens::{Body, Field, MAX_MASSES};
use crate::simd::{C64, Cx, Mask, Real};

/// The offset from a lone mass of its inner image, for a source at `conj(c)` from it (method eq. 4.5).
#[inline(always)]
pub fn inner_image<T: Real>(mass: T, c: Cx<T>) -> Cx<T> {
    let norm = c.norm();
    c.conj().scale((norm + (norm * (norm + mass * 4.0)).sqrt()).recip() * (mass * -2.0))
}

/// Both images of a lone mass at the origin, exactly.
#[inline(always)]
pub fn single<T: Real>(mass: f64, source: Cx<T>) -> [Cx<T>; 2] {
    let inner = inner_image(source.re.lift(mass), source.conj());
    [source - inner, inner]
}

/// Whether the roots for `previous` are a better start than fresh seeds.
#[inline(always)]
pub fn worth_keeping<T: Real>(field: Field<T>, previous: Cx<T>, source: Cx<T>) -> T::Mask {
    let heaviest = field.bodies[field.bodies.len() - 1].position;
    let reach = if field.bodies.len() == 2 && field.shear.is_none() { WARM_BINARY } else { WARM_GENERAL };
    (source - previous).norm().less((source - heaviest).norm() * reach)
}

/// Calls `take` with the index and the seed of each root, in order.
#[inline(always)]
pub fn seed_roots<T: Real>(field: Field<T>, source: Cx<T>, mut take: impl FnMut(usize, Cx<T>)) {
    let source = off_axis(field, source);
    let seeds: &[Cx<T>] = match (field.bodies, field.shear) {
        ([only], None) => &single(only.mass, source),
        ([light, heavy], None) => &binary(light.mass, heavy, source),
        _ => return general(field, source, take),
    };
    for i in 0..seeds.len() {
        take(i, seeds[i]);
    }
}

#[inline(always)]
fn binary<T: Real>(light: f64, heavy: &Body<T>, mut source: Cx<T>) -> [Cx<T>; 5] {
    let (a, span) = (heavy.position, heavy.position.norm());
    let inverse = a.conj().scale(span.recip());
    // Roots that start on the axis could never leave it.
    let across = source.dot(a.times_i());
    let on_axis = (across * across).less((source - a).norm() * span * 1e-4);
    if on_axis.any() {
        source = source + (source - a).times_i().scale((source.norm() + 1.0).recip() * 0.03).only(on_axis);
    }

    // Seen from the heavy mass's images, a close companion only adds to its mass.
    let joined = (span + 1.0).recip() * light;
    let (mass, centre) = (joined + heavy.mass, a.scale(joined * (-1.0 / (heavy.mass + light)) + 1.0));
    let deflection = inverse.scale(-joined + light);
    let inner = inner_image(mass, (source - centre).conj() + deflection);
    let ghost = a - (source.conj() + deflection).recip().scale(mass);
    let (at_light, light) = (source.conj() - inverse * heavy.mass, span.lift(light));
    let squeeze = mass.recip() * heavy.mass;
    [
        source + deflection.conj() - inner,
        centre + inner,
        ghost,
        inner_image(light, at_light).scale(squeeze),
        inner_image(light, at_light - ghost.conj()).scale(squeeze),
    ]
}

/// The points that map to any one place are as many as the masses, or one more with shear. Call them
/// anchors. A root lies beside each anchor that maps to beside each anchor, and without shear the
/// outer image is left over. This holds for a planet's cluster of roots, and for a tight group's.
#[inline(always)]
fn general<T: Real>(field: Field<T>, source: Cx<T>, mut take: impl FnMut(usize, Cx<T>)) {
    let (bodies, heaviest) = (field.bodies, field.bodies[field.bodies.len() - 1]);
    // It differs from root to root, to break every symmetry.
    let mut jitter = Cx::new(0.013, 0.007);
    let centre = heaviest.position;
    let inner = inner_image(source.re.lift(heaviest.mass), (source - centre + source.lift(jitter)).conj());
    let target = (centre + inner - source).conj();

    let mut anchors = [Estimate::at(source); MAX_MASSES + 1];
    let anchors = &mut anchors[..bodies.len() + usize::from(field.shear.is_some())];
    for (l, body) in bodies.iter().enumerate() {
        jitter = jitter * GOLDEN_TURN;
        anchors[l].z = body.position + inner_image(source.re.lift(body.mass), source.lift(jitter) - target);
    }
    if let Some(shear) = field.shear {
        anchors[bodies.len()].z = target * source.lift(-shear.conj().recip());
    }
    aberth::solve(&WkEquation::<T, 1> { field, target }, anchors, 1e-12, 30);

    for j in 0..anchors.len() {
        let [w1, w2, w3] = field.w(anchors[j].z);
        let bend = w3 * w2.recip() * 0.5;
        for k in 0..anchors.len() {
            jitter = jitter * GOLDEN_TURN;
            // Halley's step, which is exact beside a lone mass.
            let change = (anchors[k].z - source).conj() - w1;
            let change = change
                + source
                    .lift(jitter * 0.1)
                    .scale(anchors[k].crowding.sqrt().larger(source.re.lift(1.0)).recip());
            take(j * anchors.len() + k, anchors[j].z + change * change.fma(bend, w2).recip());
        }
    }
    if field.shear.is_none() {
        take(anchors.len() * anchors.len(), source - inner);
    }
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
