//! The same solve in 32 digits, for roots that doubles cannot tell apart: a source within rounding
//! of a caustic, or so far away that its faint images sit on their ghosts.

use smallvec::SmallVec;

use super::aberth::{self, Estimate, Polynomial};
use super::equations::{BinaryEquation, GeneralEquation, degree};
use super::polish::{Root, certify};
use super::seeds::{around_masses, seed_roots};
use super::tuning::{PRECISE_CONVERGED, PRECISE_SWEEPS};
use crate::lens::{Field, ReducedLens, Shape, off_masses};
use crate::simd::{C64, Cx, DoubleDouble};

type Wide = Cx<DoubleDouble>;
/// A triple lens fits inline.
type Few<T> = SmallVec<[T; 10]>;

/// About one rounding, in directions that never repeat.
const PARTING: f64 = 1e-16;
const GOLDEN_ANGLE: f64 = 2.4;

fn widen(z: C64) -> Wide {
    Cx::new(DoubleDouble::new(z.re), DoubleDouble::new(z.im))
}

fn narrow(z: Wide) -> C64 {
    Cx::new(z.re.high, z.im.high)
}

/// Tries from `start`, then from the usual seeds, then from blind ones. Adds to `sweeps` those it takes.
pub fn solve(
    lens: &ReducedLens,
    source: C64,
    start: impl Iterator<Item = C64>,
    sweeps: &mut usize,
) -> Option<Few<Root<f64>>> {
    if lens.is_ring(source) {
        return None;
    }
    let wide = lens.lifted(DoubleDouble::new(0.0));
    let field = wide.field();
    let mut attempt = |seeds: Few<Wide>| match lens.shape {
        Shape::Binary => {
            iterate(lens, field, &BinaryEquation::new(field, widen(source)), source, &seeds, sweeps)
        }
        _ => iterate(lens, field, &GeneralEquation::new(field, widen(source)), source, &seeds, sweeps),
    };
    let fresh = || {
        let mut seeds = Few::new();
        seed_roots(field, widen(source), |_, z| seeds.push(z));
        seeds
    };
    // Roots that rounding has merged must be parted before they can repel each other.
    let parted = start
        .zip(1..)
        .map(|(z, i)| widen(z) + widen(C64::polar(PARTING * z.abs(), GOLDEN_ANGLE * f64::from(i))));
    attempt(parted.collect())
        .or_else(|| attempt(fresh()))
        .or_else(|| attempt(around_masses(lens.field().bodies, 1.0).take(degree(field)).map(widen).collect()))
}

fn iterate(
    lens: &ReducedLens,
    field: Field<DoubleDouble>,
    equation: &impl Polynomial<DoubleDouble>,
    source: C64,
    seeds: &[Wide],
    sweeps: &mut usize,
) -> Option<Few<Root<f64>>> {
    let mut estimates: Few<_> = seeds.iter().map(|&z| Estimate::at(z)).collect();
    if !seeds.iter().all(|&z| narrow(z).is_finite()) {
        return None;
    }
    let (converged, taken) = aberth::solve(equation, &mut estimates, PRECISE_CONVERGED, PRECISE_SWEEPS);
    *sweeps += taken;
    if !converged {
        return None;
    }
    let mut roots: Few<_> = seeds.iter().map(|_| Root::absent(DoubleDouble::new(0.0))).collect();
    let narrowed = |root: &Root<DoubleDouble>| Root {
        z: off_masses(narrow(root.z), lens.field().bodies),
        partner: narrow(root.partner),
        w2: narrow(root.w2),
        mu0: root.mu0.high,
        parity: root.parity.high,
        crowding: root.crowding.high,
    };
    certify(field, widen(source), &estimates, &mut roots).then(|| roots.iter().map(narrowed).collect())
}
