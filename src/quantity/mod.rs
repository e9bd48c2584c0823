//! What can be asked of a source: its flux, its centroid or its gradient.
//!
//! Each is one file, which holds its terms of the series, its integrand round a limb, the error that it
//! may have, and its way into the caller's arrays. The other folders handle it as a *row* of numbers that
//! they add and scale. They know only that a row starts with the magnification A. The rest are its *extras*.

mod arrays;
mod centroid;
mod errors;
mod flux;
mod gradient;

pub use arrays::{Arrays, Outputs};
pub use centroid::Centroid;
pub use errors::{Errors, Tolerance};
pub use flux::{Flux, flux_integrand, flux_slope, point_source};
pub use gradient::{Gradient, Row as GradientRow};

use crate::images::Solver;
use crate::lens::ReducedLens;
use crate::simd::{C64, Cx, Lanes};
use crate::single::Response;

/// What is integrated round a ring, and along chords.
pub trait Integrand<V: Lanes>: Sync {
    /// The numbers in a row.
    fn width(&self) -> usize;

    /// Lists what each extra's estimated error is multiplied by, before the norm of all is held to the allowance.
    fn error_weights(&self, lens: &ReducedLens, rho: f64, weights: &mut Vec<f64>);

    /// Lists the extras' integrands at some nodes. Their means round the circle are the extras times its radius.
    /// `offset` is for a constant that integrates to nothing, and is `None` on a new circle.
    fn on_limb(&self, nodes: &Nodes<V>, offset: &mut Option<C64>, values: &mut Vec<V>);

    /// Adds to `sums` what some patches of the images give to all but A.
    fn add_patches(&self, patches: &Patches<V>, sums: &mut [V]);

    /// The error that the extras may have.
    fn allowance(&self, lens: &ReducedLens, row: &[f64], radius: f64, tolerance: f64) -> f64;

    /// That, and the error that A may have.
    fn allowances(&self, lens: &ReducedLens, row: &[f64], radius: f64, tolerance: Tolerance) -> Errors {
        let tolerance = tolerance.at(row[0]);
        Errors { flux: tolerance * row[0].abs(), extra: self.allowance(lens, row, radius, tolerance) }
    }

    /// Whether this is a gradient. Its integrands are infinite where A's have a kink, and it includes dA/dgamma.
    fn has_derivatives(&self) -> bool {
        false
    }

    /// The error that rounding leaves in each of the first two extras.
    fn rounding_error(&self, row: &[f64], rounding: &Rounding) -> f64;
}

/// Every length is in the reduced frame. The methods on lanes each enter a `kernel!` of their own.
pub trait Quantity<V: Lanes>: Integrand<V> {
    /// Adds the images' terms up to `order` to `terms`, which start at zero. `smallness` is the square
    /// of the radius over the distance to a caustic, for the source where that is largest.
    fn find_terms(&self, centres: &Centres<V>, order: usize, smallness: f64, terms: &mut [Terms<V>]);

    /// Sums each source's series to its own order, and writes it.
    fn write_series(&self, centres: &Centres<V>, series: &Series<V>, out: &mut Arrays);

    /// For a quantity that includes dA/dgamma, which takes more than the limb: what that needs.
    fn darkening_slope(&self) -> Option<&Gradient<'_>> {
        None
    }

    /// Writes what the limb integral found, to the arrays of one source.
    fn write_exact(&self, lens: &ReducedLens, exact: &ExactRows, out: &mut Arrays);

    /// Writes all but A for one band, from the closed forms of a lens of one mass.
    fn write_symmetric(&self, lens: &ReducedLens<V>, source: &Symmetric<V>, band: usize, out: &mut Arrays);

    /// Whether this quantity cannot be trusted everywhere, and whether it can for one source.
    fn has_blind_spots(&self) -> bool {
        false
    }

    fn is_blind_at(&self, _centre: C64) -> bool {
        false
    }
}

/// The first two extras of a row, if it has any: a centroid's moment, or the derivatives in the source's position.
pub fn vector(row: &[f64]) -> C64 {
    if let [_, x, y, ..] = *row { Cx::new(x, y) } else { Cx::ZERO }
}

/// The centres of a pack of sources, and the solver that holds their images.
pub struct Centres<'a, V> {
    pub positions: Cx<V>,
    pub solver: &'a Solver<V>,
}

/// One number of a row, summed over the images: its mu_0, mu_2 and mu_4 (Cassan eqs. 21 to 23).
pub type Terms<V> = [V; 3];

pub struct Series<'a, V> {
    /// For each number of a row, the coefficients of 1, r^2 and r^4 for a uniform disc of radius r.
    pub terms: &'a [Terms<V>],
    /// Each source's order: 0, 2 or 4.
    pub order: V,
    /// For each band, r^2 and r^4 times their darkening factors.
    pub weights: &'a [[f64; 2]],
}

/// The series of one number (method eq. 2.1), cut in each lane at that lane's order.
#[inline(always)]
fn sum_terms<V: Lanes>(terms: Terms<V>, order: V, weights: [f64; 2]) -> V {
    let (second, fourth) =
        (order.lift(weights[0]).only(order.above(1.0)), order.lift(weights[1]).only(order.above(3.0)));
    terms[2].fma(fourth, terms[1].fma(second, terms[0]))
}

/// One pack of nodes on a circle, and the solver that holds their images.
pub struct Nodes<'a, V> {
    pub solver: &'a Solver<V>,
    pub centre: C64,
    /// `exp(i theta)`.
    pub direction: Cx<V>,
    pub radius: f64,
    /// The integrand of A.
    pub flux: V,
}

/// A small area of an image in each lane.
#[derive(Clone, Copy)]
pub struct Patch<V> {
    pub z: Cx<V>,
    /// Where on the source it comes from: the offset from the centre, in radii, and mu there.
    pub offset: Cx<V>,
    pub mu: V,
    /// The area, times the intensity less that at the limb.
    pub light: V,
}

/// Some patches of the images of one source.
pub struct Patches<'a, V> {
    pub lens: &'a ReducedLens,
    pub centre: C64,
    pub rho: f64,
    pub patches: &'a [Patch<V>],
}

/// What rounding does to one circle.
pub struct Rounding {
    /// How far it may move the circle, and what that does to A.
    pub blur: f64,
    pub flux: f64,
    pub radius: f64,
    /// The least distance between the circle and one that would touch a caustic.
    pub gap: f64,
}

/// What the limb integral found for one source.
pub struct ExactRows<'a> {
    pub centre: C64,
    /// One row for each band.
    pub rows: &'a [f64],
}

/// A pack of sources behind one mass, in its Einstein radii.
pub struct Symmetric<V> {
    /// From the mass.
    pub offset: Cx<V>,
    pub response: Response<V>,
    /// dA/dgamma, if it was wanted.
    pub darkening: V,
}
