//! The light-weighted centroid of the images.

use super::flux::add_image;
use super::{
    Arrays, Centres, ExactRows, Integrand, Nodes, Patches, Quantity, Rounding, Series, Symmetric, Terms,
    sum_terms, vector,
};
use crate::lens::ReducedLens;
use crate::simd::{C64, Cx, Lanes, Real, kernel};

/// The moment's true error, over what the integrals estimate for it. Set by the hunt.
const INTEGRAL_SAFETY: f64 = 2.0;

/// Its row is `[A, x, y]`, where x and y are the first moment of the images' light about the source's centre.
pub struct Centroid;

impl<V: Lanes> Integrand<V> for Centroid {
    fn width(&self) -> usize {
        3
    }

    fn error_weights(&self, _: &ReducedLens, _: f64, weights: &mut Vec<f64>) {
        weights.extend([INTEGRAL_SAFETY; 2]);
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

    fn allowance(&self, lens: &ReducedLens, row: &[f64], radius: f64, tolerance: f64) -> f64 {
        tolerance * row[0].abs() * (lens.total_mass.sqrt() + radius)
    }

    /// The error of A, at the distance of the farthest image.
    fn rounding_error(&self, _: &[f64], rounding: &Rounding) -> f64 {
        rounding.flux * rounding.blur / f64::EPSILON
    }
}

impl<V: Lanes> Quantity<V> for Centroid {
    fn find_terms(&self, centres: &Centres<V>, order: usize, _: f64, terms: &mut [Terms<V>]) {
        let zero = centres.positions.re;
        match order {
            0 => kernel!(zero, add_images::<V, 0>(centres, terms)),
            2 => kernel!(zero, add_images::<V, 2>(centres, terms)),
            _ => kernel!(zero, add_images::<V, 4>(centres, terms)),
        }
    }

    fn write_series(&self, centres: &Centres<V>, series: &Series<V>, out: &mut Arrays) {
        let (lens, order, &[flux, x, y]) = (&centres.solver.lens, series.order, series.terms) else {
            unreachable!()
        };
        kernel!(order, {
            for (band, &weights) in series.weights.iter().enumerate() {
                let a = sum_terms(flux, order, weights);
                let moment = Cx::new(sum_terms(x, order, weights), sum_terms(y, order, weights));
                let centroid = position(lens, centres.positions, a, moment);
                out.set_a(band, a * lens.frame.gain);
                out.set_extra(2 * band, centroid.re);
                out.set_extra(2 * band + 1, centroid.im);
            }
        });
    }

    fn write_symmetric(&self, lens: &ReducedLens<V>, source: &Symmetric<V>, band: usize, out: &mut Arrays) {
        let Symmetric { offset, response, .. } = source;
        kernel!(offset.re, {
            let moment = offset.scale(response.moment * lens.total_mass.sqrt());
            let centroid = position(lens, offset.lift(Cx::ZERO), response.a, moment);
            out.set_extra(2 * band, centroid.re);
            out.set_extra(2 * band + 1, centroid.im);
        });
    }

    fn write_exact(&self, lens: &ReducedLens, exact: &ExactRows, out: &mut Arrays) {
        for (band, row) in exact.rows.chunks(3).enumerate() {
            let centroid = position(lens, exact.centre, row[0], vector(row));
            out.a[band] = row[0] * lens.frame.gain;
            out.extra[2 * band..][..2].copy_from_slice(&[centroid.re, centroid.im]);
        }
    }
}

/// The centroid in the caller's frame.
#[inline(always)]
fn position<T: Real>(lens: &ReducedLens<T>, centre: Cx<T>, a: T, moment: Cx<T>) -> Cx<T> {
    lens.frame.image_out(moment.scale_add(a.recip(), centre))
}

/// Each image's flux at its offset from the source, and its moment about itself (method eq. 2.6).
#[inline(always)]
fn add_images<V: Lanes, const ORDER: usize>(centres: &Centres<V>, terms: &mut [Terms<V>]) {
    let [flux, x, y] = terms else { unreachable!() };
    centres.solver.each_visible(
        centres.solver.lens.field(),
        #[inline(always)]
        |root, frame, w: &[Cx<V>; ORDER]| {
            let (mu, offset) = (frame.mu(w), root.z - centres.positions);
            let mut moments = [offset.scale(mu[0]); 3];
            if ORDER > 0 {
                let [second, fourth] = frame.moments(w);
                (moments[1], moments[2]) = (offset.scale_add(mu[1], second), offset.scale_add(mu[2], fourth));
            }
            add_image(flux, mu, root, ORDER);
            add_image(x, [moments[0].re, moments[1].re, moments[2].re], root, ORDER);
            add_image(y, [moments[0].im, moments[1].im, moments[2].im], root, ORDER);
        },
    );
}
