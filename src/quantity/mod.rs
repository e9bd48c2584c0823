//! What can be asked of a source: its flux, its centroid or its gradient.
//!
//! Each is one file, which holds its terms of the series, its integrands, the error that it
//! may have, and its way into the caller's arrays. The other folders handle it as a *row* of numbers that
//! they add and scale. They know only that a row starts with the magnification A. The rest are its *extras*.

mod arrays;
mod centroid;
mod errors;
mod flux;
mod goal;
mod gradient;
mod integrand;

pub use arrays::{Arrays, Outputs};
pub use centroid::Centroid;
pub use errors::{Errors, Tolerance};
pub use flux::{Flux, flux_integrand, flux_slope, point_source};
pub use goal::Goal;
pub use gradient::{Gradient, Row as GradientRow};
pub use integrand::{Integrand, Nodes, Patch, Patches, RayLight, Rounding, vector};

use crate::images::Root;
use crate::lens::ReducedLens;
use crate::simd::{Cx, Lanes, Real};
use crate::single::Response;

/// Every length is in the reduced frame.
pub trait Quantity: Sync {
    /// As [`Integrand::has_derivatives`].
    const HAS_DERIVATIVES: bool = false;

    type Row<T: Copy>: AsRef<[T]> + AsMut<[T]> + Clone;

    /// A row that has this in every place.
    fn row<T: Copy>(&self, entry: T) -> Self::Row<T>;

    /// Writes the terms of the series up to `ORDER`, summed over the images. Derivatives that take a pass of their own
    /// stop at the order `derivatives`.
    fn terms<T: Real, const ORDER: usize>(
        &self,
        images: Images<T>,
        derivatives: usize,
        terms: &mut [Terms<T>],
    );

    /// The row, from the closed forms of a lens of one mass.
    fn of_one_mass<T: Real>(&self, lens: &ReducedLens<T>, source: &Symmetric<T>) -> Self::Row<T>;

    /// Writes the row of some rays.
    fn of_rays<V: Lanes>(&self, lens: &ReducedLens, rays: &RayLight<V>, row: &mut [V]);

    /// What the extras lose for each unit of A, since the light on a ray is a series in `rho`. That is in the Einstein
    /// radii of the host, which are `unit` long.
    fn ray_remainder(&self, rho: f64, unit: f64) -> f64;

    fn integrand<V: Lanes>(&self) -> &dyn Integrand<V>;

    /// The error of the extras for each unit of that in an image's flux, if the image is at this `offset` from the
    /// source and its series is cut after this `order`.
    fn sensitivity<T: Real>(&self, lens: &ReducedLens<T>, offset: Cx<T>, order: usize) -> T;

    /// The error that the extras may have, where A may have `flux`.
    fn allowance<T: Real>(&self, lens: &ReducedLens<T>, rho: f64, row: &[T], flux: T) -> T;

    /// Hands over each extra in the caller's frame, with its number.
    fn extras<T: Real>(&self, lens: &ReducedLens<T>, centres: Cx<T>, row: &[T], put: impl FnMut(usize, T));
}

/// The centres of some sources, and their roots.
#[derive(Clone, Copy)]
pub struct Images<'a, T> {
    pub lens: &'a ReducedLens<T>,
    pub centres: Cx<T>,
    pub roots: &'a [Root<T>],
}

/// One number of a row, summed over the images: its mu_0, mu_2 and mu_4 (Cassan eqs. 21 to 23).
pub type Terms<T> = [T; 3];

/// Method eq. 2.1, where `weights` are rho^2 and rho^4 times their darkening factors.
#[inline(always)]
pub fn sum_terms<T: Real>([mu0, mu2, mu4]: Terms<T>, weights: [f64; 2]) -> T {
    mu4.fma(mu0.lift(weights[1] * (1.0 / 24.0)), mu2.fma(mu0.lift(weights[0] * 0.5), mu0))
}

/// Sources behind one mass. The response is in its Einstein radii.
pub struct Symmetric<T> {
    pub centres: Cx<T>,
    pub response: Response<T>,
    /// dA/dgamma, if it is wanted.
    pub darkening: T,
}
