//! The magnification alone. The other quantities start their rows with it.

use super::{Images, Integrand, Quantity, RayLight, Symmetric, Terms};
use crate::images::{Root, Solver, each_visible};
use crate::lens::ReducedLens;
use crate::simd::{C64, Cx, Lanes, Real};

/// Its row is `[A]`.
pub struct Flux;

impl<V: Lanes> Integrand<V> for Flux {}

impl Quantity for Flux {
    type Row<T: Copy> = [T; 1];

    #[inline(always)]
    fn row<T: Copy>(&self, entry: T) -> [T; 1] {
        [entry]
    }

    #[inline(always)]
    fn terms<T: Real, const ORDER: usize>(&self, images: Images<T>, _: usize, terms: &mut [Terms<T>]) {
        terms[0] = flux_terms::<T, ORDER>(images);
    }

    #[inline(always)]
    fn of_one_mass<T: Real>(&self, _: &ReducedLens<T>, source: &Symmetric<T>) -> [T; 1] {
        [source.response.a]
    }

    #[inline(always)]
    fn of_rays<V: Lanes>(&self, _: &ReducedLens, rays: &RayLight<V>, row: &mut [V]) {
        row[0] = rays.flux;
    }

    fn ray_remainder(&self, _: f64, _: f64) -> f64 {
        0.0
    }

    fn integrand<V: Lanes>(&self) -> &dyn Integrand<V> {
        self
    }

    #[inline(always)]
    fn sensitivity<T: Real>(&self, _: &ReducedLens<T>, offset: Cx<T>, _: usize) -> T {
        offset.re.lift(0.0)
    }

    #[inline(always)]
    fn allowance<T: Real>(&self, _: &ReducedLens<T>, _: f64, _: &[T], flux: T) -> T {
        flux.lift(f64::INFINITY)
    }

    fn extras<T: Real>(&self, _: &ReducedLens<T>, _: Cx<T>, _: &[T], _: impl FnMut(usize, T)) {}
}

/// The sum of |mu_0| (Cassan eqs. 4 and 28), which [`Solver::total`] completes.
#[inline(always)]
pub fn point_source<T: Real>(roots: &[Root<T>]) -> T {
    let mut sum = roots[0].mu0.abs();
    for root in &roots[1..] {
        sum = sum + root.mu0.abs();
    }
    sum
}

#[inline(always)]
pub(super) fn flux_terms<T: Real, const ORDER: usize>(
    Images { lens, centres, roots }: Images<T>,
) -> Terms<T> {
    let mut sums = [centres.re.lift(0.0); 3];
    if ORDER == 0 {
        sums[0] = point_source(roots);
    } else {
        each_visible(
            lens.field(),
            roots,
            #[inline(always)]
            |root, frame, w: &[Cx<T>; ORDER]| add_image(&mut sums, frame.mu(w), root, ORDER),
        );
    }
    sums
}

/// Adds one image's signed terms, up to `order`, with the sign of its parity (Cassan eq. 28).
#[inline(always)]
pub(super) fn add_image<T: Real>(sums: &mut Terms<T>, terms: Terms<T>, root: &Root<T>, order: usize) {
    for n in 0..=order / 2 {
        sums[n] = terms[n].only(root.is_visible()).fma(root.parity, sums[n]);
    }
}

/// `(G - G_0) exp(-i theta)`, whose real part has the mean `r A` (method eq. 6.1). The imaginary part has
/// none, and so doubles the evidence on the error. `offset` is G_0: it is set at the first node, to keep
/// the rest small.
#[inline(always)]
pub fn flux_integrand<V: Lanes>(
    solver: &Solver<V>,
    centre: C64,
    direction: Cx<V>,
    offset: &mut Option<C64>,
) -> Cx<V> {
    let mut sum = direction.lift(Cx::ZERO);
    for root in solver.roots() {
        sum = (root.z - sum.lift(centre)).only(root.is_image()).scale_add(root.parity, sum);
    }
    (sum - sum.lift(*offset.get_or_insert(sum.lane(0)))) * direction.conj()
}

/// `dG/dtheta exp(-i theta) / i`, round a circle whose nodes the solver holds.
#[inline(always)]
pub fn flux_slope<V: Lanes>(solver: &Solver<V>, radius: f64, direction: Cx<V>) -> Cx<V> {
    let (mut direct, mut mirrored) = (direction.re.lift(0.0), direction.lift(Cx::ZERO));
    for root in solver.roots() {
        let size = root.mu0.abs();
        (direct, mirrored) = (direct + size, root.w2.only(root.is_image()).scale_add(size, mirrored));
    }
    // The sum of the images' displacements (Cassan eq. 9).
    (Cx::real(direct) - (mirrored * direction.square()).conj()) * radius
}
