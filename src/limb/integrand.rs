//! What is integrated round a limb, and how well each thing must be known.

use std::ops::{Add, Mul};

use super::vector;
use crate::images::{Root, Solver};
use crate::lens::{Field, Model, Variation};
use crate::series::jacobian;
use crate::simd::{C64, Cx, Lanes, Mask};

/// Where a gradient keeps `rho dA/drho`.
pub const RADIAL: usize = 3;

/// A gradient's integrand is rougher than the value's, and so is its error estimate.
pub const GRADIENT_MARGIN: f64 = 0.3;

/// The numbers wanted for a source. The first is always A, and the next two are a vector.
#[derive(Clone, Copy)]
pub enum Quantities<'a> {
    Flux,
    /// The vector is the first moment of the images' light about the source's centre.
    Centroid,
    /// The vector is the derivative in x and y. Then come [`RADIAL`] and the other variations.
    Gradient(&'a [Variation]),
}

/// Errors, or allowances for them, in A and in the vector.
#[derive(Clone, Copy, Default)]
pub struct Errors {
    pub flux: f64,
    pub vector: f64,
}

impl Add for Errors {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { flux: self.flux + other.flux, vector: self.vector + other.vector }
    }
}

impl Mul<f64> for Errors {
    type Output = Self;

    fn mul(self, x: f64) -> Self {
        Self { flux: self.flux * x, vector: self.vector * x }
    }
}

impl Errors {
    /// The larger ratio to an allowance; infinite for NaN.
    pub fn excess(self, allowed: Self) -> f64 {
        let ratios = [self.flux / allowed.flux.abs(), self.vector / allowed.vector.abs()];
        if ratios.iter().any(|ratio| ratio.is_nan()) { f64::INFINITY } else { ratios[0].max(ratios[1]) }
    }

    pub fn max(self, other: Self) -> Self {
        Self { flux: self.flux.max(other.flux), vector: self.vector.max(other.vector) }
    }
}

impl Quantities<'_> {
    #[inline]
    pub fn width(&self) -> usize {
        match self {
            Self::Flux => 1,
            Self::Centroid => 3,
            Self::Gradient(variations) => variations.len() + 2,
        }
    }

    /// Where the derivative along variation `i` goes.
    #[inline(always)]
    pub fn slot(i: usize) -> usize {
        if i + 1 < RADIAL { i + 1 } else { i + 2 }
    }

    /// The relative accuracy of a gradient. A minimiser needs half the digits of the value.
    pub fn gradient_tolerance(tolerance: f64) -> f64 {
        0.5 * tolerance.sqrt()
    }

    pub fn allowed(&self, model: &Model, values: &[f64], rho: f64, tolerance: f64) -> Errors {
        let (a, size) = (values[0].abs(), vector(values).abs());
        let vector = match self {
            Self::Flux => f64::INFINITY,
            Self::Centroid => 0.5 * tolerance * (a * (model.total_mass.sqrt() + rho) + size),
            Self::Gradient(_) => {
                let norm = size + (values[RADIAL].abs() + tolerance * a) / rho;
                GRADIENT_MARGIN * Self::gradient_tolerance(tolerance) * norm
            }
        };
        Errors { flux: tolerance * a, vector }
    }
}

/// One pack of nodes on a limb.
pub struct Nodes<'a, V> {
    field: Field<'a>,
    roots: &'a [Root<V>],
    centre: C64,
    /// `exp(i theta)`.
    direction: Cx<V>,
    weight: V,
}

impl<'a, V: Lanes> Nodes<'a, V> {
    /// The nodes that `solver` has just solved.
    #[inline(always)]
    pub fn new(solver: &'a Solver<V>, centre: C64, direction: Cx<V>, weight: V) -> Self {
        Self { field: solver.model.field(), roots: solver.roots(), centre, direction, weight }
    }

    /// Adds each quantity's integrand, times the radius, to `sums`. Returns those of A and of the
    /// vector. The first is complex: its imaginary part integrates to zero, and so doubles the
    /// evidence on the error.
    ///
    /// `offsets` are constants that integrate to nothing, set at the first node to keep the rest small.
    #[inline(always)]
    pub fn add(&self, quantities: Quantities, offsets: &mut Option<[C64; 2]>, sums: &mut [V]) -> [Cx<V>; 2] {
        let zero = self.direction.lift(Cx::ZERO);
        let (mut first, mut second) = (zero, zero);
        for root in self.roots {
            let z = (root.z - zero.lift(self.centre)).only(root.is_image());
            first = z.scale_add(root.parity, first);
            if let Quantities::Centroid = quantities {
                second = (z * z).scale_add(root.parity * 0.5, second);
            }
        }
        let [first_offset, second_offset] = *offsets.get_or_insert([first.lane(0), second.lane(0)]);
        let flux = (first - zero.lift(first_offset)) * self.direction.conj();
        sums[0] = flux.re.fma(self.weight, sums[0]);
        let vector = match quantities {
            Quantities::Flux => zero,
            Quantities::Centroid => {
                let moment = (second - zero.lift(second_offset)) * self.direction.conj();
                sums[1] = moment.re.fma(self.weight, sums[1]);
                sums[2] = moment.im.fma(self.weight, sums[2]);
                moment
            }
            Quantities::Gradient(variations) => self.add_gradient(variations, sums),
        };
        [flux, vector]
    }

    /// The potential whose gradient in the source's position is `sum parity * (z - centre)`: minus the
    /// images' time delays, summed by parity, but for terms that are the same for every image.
    #[inline(always)]
    pub fn potential(&self, radius: f64) -> V {
        let (step, one) = (self.direction * radius, self.weight.lift(1.0));
        let mut sum = one.lift(0.0);
        for root in self.roots {
            let offset = root.z - step.lift(self.centre);
            let mut term = offset.dot(step - offset * 0.5);
            if let Some(shear) = self.field.shear {
                term = term - root.z.square().dot(step.lift(shear * 0.5));
            }
            sum = term.only(root.is_image()).fma(root.parity, sum);
        }
        for body in self.field.bodies {
            // One logarithm serves all the images.
            let (mut direct, mut mirrored) = (one, one);
            for root in self.roots {
                let square = (root.z - step.lift(body.position)).norm();
                direct = V::select(root.parity.above(0.0), direct * square, direct);
                mirrored = V::select(root.parity.below(0.0), mirrored * square, mirrored);
            }
            sum = (direct * mirrored.recip()).ln().fma(one.lift(0.5 * body.mass), sum);
        }
        sum
    }

    /// A variation moves the source by `v`, in effect, and so changes A's integrand by `Re(v lever)`.
    #[inline(always)]
    fn add_gradient(&self, variations: &[Variation], sums: &mut [V]) -> Cx<V> {
        let mut levers = self.direction.lift(Cx::ZERO);
        for root in self.roots {
            let image = root.is_image();
            if !image.any() {
                continue;
            }
            // From the rounded position, like the variations: for a faint image their errors cancel.
            let [_, w2] = self.field.w(root.z);
            let lever = w2.fma(self.direction, self.direction.conj()).scale(jacobian(w2).abs().recip());
            levers = levers + lever.only(image);
            for i in 2..variations.len() {
                let [shift, _] = variations[i].at(root.z);
                let slot = Quantities::slot(i);
                sums[slot] = shift.conj().dot(lever).only(image).fma(self.weight, sums[slot]);
            }
        }
        let slope = levers.conj();
        sums[1] = slope.re.fma(self.weight, sums[1]);
        sums[2] = slope.im.fma(self.weight, sums[2]);
        sums[RADIAL] = slope.dot(self.direction).fma(self.weight, sums[RADIAL]);
        slope
    }
}

/// Turns the means of the integrands into the quantities of a disc.
pub fn finish(quantities: Quantities, radius: f64, values: &mut [f64]) {
    values.iter_mut().for_each(|value| *value /= radius);
    if let Quantities::Gradient(_) = quantities {
        values[RADIAL] = values[RADIAL] * radius - values[0];
    }
}
