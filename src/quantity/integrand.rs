//! What the integrals round a limb, along chords and round an Einstein ring need of a quantity.

use crate::images::Solver;
use crate::lens::ReducedLens;
use crate::simd::{C64, Cx, Lanes};

/// The defaults are for a row with no extras. The methods on lanes each enter a `kernel!` of their own.
pub trait Integrand<V: Lanes>: Sync {
    /// Lists what each extra's estimated error is multiplied by, before the norm of all is held to the allowance.
    fn error_weights(&self, _lens: &ReducedLens, _rho: f64, _weights: &mut Vec<f64>) {}

    /// Lists the extras' integrands at some nodes. Their means round the circle are the extras times its radius.
    /// `offset` is for a constant that integrates to nothing, and is `None` on a new circle.
    fn on_limb(&self, _nodes: &Nodes<V>, _offset: &mut Option<C64>, _values: &mut Vec<V>) {}

    /// Adds to `sums` what some patches of the images give to all but A.
    fn add_patches(&self, _patches: &Patches<V>, _sums: &mut [V]) {}

    /// Whether this is a gradient. Its integrands are infinite where A's have a kink, and it includes dA/dgamma.
    fn has_derivatives(&self) -> bool {
        false
    }

    /// The error that rounding leaves in each of the first two extras.
    fn rounding_error(&self, _row: &[f64], _rounding: &Rounding) -> f64 {
        0.0
    }
}

/// The first two extras of a row, if it has any: a centroid's moment, or the derivatives in the source's position.
pub fn vector(row: &[f64]) -> C64 {
    if let [_, x, y, ..] = *row { Cx::new(x, y) } else { Cx::ZERO }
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

/// The light that each of a pack of rays from a host crosses.
pub struct RayLight<V> {
    pub flux: V,
    /// Its first moment about the source's centre.
    pub moment: Cx<V>,
    /// Its middle, and the dot products that give its change from the first three entries of
    /// [`Variation::at`](crate::lens::Variation::at) there.
    pub z: Cx<V>,
    pub response: [Cx<V>; 3],
    /// As in a gradient's row.
    pub radial: V,
    pub darkening: V,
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
