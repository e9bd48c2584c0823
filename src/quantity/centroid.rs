//! The light-weighted centroid of the images.

use super::flux::add_image;
use super::{Images, Integrand, Nodes, Patches, Quantity, RayLight, Rounding, Symmetric, Terms};
use crate::images::each_visible;
use crate::lens::ReducedLens;
use crate::simd::{C64, Cx, Lanes, Real, kernel};

/// Its row is `[A, x, y]`, where x and y are the first moment of the images' light about the source's centre.
pub struct Centroid;

impl<V: Lanes> Integrand<V> for Centroid {
    /// Errors on opposite sides of a large source may cancel in A, by which the moment is judged, and yet add up in it.
    fn error_weights(&self, lens: &ReducedLens, rho: f64, weights: &mut Vec<f64>) {
        weights.extend([1.0 + 2.0 * rho / (lens.total_mass.sqrt() + rho); 2]);
    }

    /// Method eq. 8.1.
    fn on_limb(&self, nodes: &Nodes<V>, offset: &mut Option<C64>, values: &mut Vec<V>) {
        kernel!(nodes.flux, {
            let mut sum = nodes.direction.lift(Cx::ZERO);
            for root in nodes.solver.roots() {
                let z = (root.z - sum.lift(nodes.centre)).only(root.is_image());
                sum = (z * z).scale_add(root.parity * 0.5, sum);
            }
            let moment = (sum - sum.lift(*offset.get_or_insert(sum.lane(0)))) * nodes.direction.conj();
            values.extend([moment.re, moment.im]);
        })
    }

    fn add_patches(&self, &Patches { centre, patches, .. }: &Patches<V>, sums: &mut [V]) {
        let [_, x, y] = sums else { unreachable!() };
        kernel!(*x, {
            for patch in patches {
                let offset = patch.z - patch.z.lift(centre);
                (*x, *y) = (offset.re.fma(patch.light, *x), offset.im.fma(patch.light, *y));
            }
        });
    }

    /// The error of A, at the distance of the farthest image.
    fn rounding_error(&self, _: &[f64], rounding: &Rounding) -> f64 {
        rounding.flux * rounding.blur / f64::EPSILON
    }
}

impl Quantity for Centroid {
    type Row<T: Copy> = [T; 3];

    #[inline(always)]
    fn row<T: Copy>(&self, entry: T) -> [T; 3] {
        [entry; 3]
    }

    /// Each image's flux at its offset from the source, and its moment about itself (method eq. 2.6).
    #[inline(always)]
    fn terms<T: Real, const ORDER: usize>(
        &self,
        Images { lens, centres, roots }: Images<T>,
        _: usize,
        terms: &mut [Terms<T>],
    ) {
        let [mut flux, mut x, mut y] = [[centres.re.lift(0.0); 3]; 3];
        if ORDER == 0 {
            for root in roots {
                let (light, offset) = (root.mu0.abs(), (root.z - centres).only(root.is_visible()));
                (flux[0], x[0], y[0]) =
                    (flux[0] + light, offset.re.fma(light, x[0]), offset.im.fma(light, y[0]));
            }
            return terms.copy_from_slice(&[flux, x, y]);
        }
        each_visible(
            lens.field(),
            roots,
            #[inline(always)]
            |root, frame, w: &[Cx<T>; ORDER]| {
                let (mu, [second, fourth], offset) = (frame.mu(w), frame.moments(w), root.z - centres);
                let moments =
                    [offset.scale(mu[0]), offset.scale_add(mu[1], second), offset.scale_add(mu[2], fourth)];
                add_image(&mut flux, mu, root, ORDER);
                add_image(&mut x, [moments[0].re, moments[1].re, moments[2].re], root, ORDER);
                add_image(&mut y, [moments[0].im, moments[1].im, moments[2].im], root, ORDER);
            },
        );
        terms.copy_from_slice(&[flux, x, y]);
    }

    #[inline(always)]
    fn of_one_mass<T: Real>(
        &self,
        _: &ReducedLens<T>,
        &Symmetric { centres, response, .. }: &Symmetric<T>,
    ) -> [T; 3] {
        let moment = centres.scale(response.moment - response.a);
        [response.a, moment.re, moment.im]
    }

    #[inline(always)]
    fn of_rays<V: Lanes>(&self, _: &ReducedLens, rays: &RayLight<V>, row: &mut [V]) {
        row.copy_from_slice(&[rays.flux, rays.moment.re, rays.moment.im]);
    }

    /// Twice the largest that the next term of method eq. 13.4 can be.
    fn ray_remainder(&self, rho: f64, unit: f64) -> f64 {
        rho.powi(4) * unit / 40.0
    }

    fn integrand<V: Lanes>(&self) -> &dyn Integrand<V> {
        self
    }

    /// An image's own extent counts as an Einstein radius.
    #[inline(always)]
    fn sensitivity<T: Real>(&self, lens: &ReducedLens<T>, offset: Cx<T>, _: usize) -> T {
        (offset.re.abs() + offset.im.abs()).larger(offset.re.lift(lens.total_mass.sqrt()))
    }

    /// The promise has the centroid's shift in this factor too, and that part goes to the error of A.
    #[inline(always)]
    fn allowance<T: Real>(&self, lens: &ReducedLens<T>, rho: f64, _: &[T], flux: T) -> T {
        flux * (lens.total_mass.sqrt() + rho)
    }

    #[inline(always)]
    fn extras<T: Real>(
        &self,
        lens: &ReducedLens<T>,
        centres: Cx<T>,
        row: &[T],
        mut put: impl FnMut(usize, T),
    ) {
        let centroid = lens.frame.image_out(Cx::new(row[1], row[2]).scale_add(row[0].recip(), centres));
        put(0, centroid.re);
        put(1, centroid.im);
    }
}
