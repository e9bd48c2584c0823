//! One mass with no shear, in closed form (method, section 10). Lengths are in its Einstein radii, and `u`
//! is the source's distance from it.

mod darkened;
mod disc;
mod series;

pub use darkened::darkened;
pub use disc::{LEAST_OFFSET, uniform};
pub use series::Terms;

use crate::simd::{PerSource, Real};

/// All that any quantity needs of a source. By symmetry, its vectors point along the source's offset from
/// the mass, and they are given as multiples of that offset.
#[derive(Clone, Copy)]
pub struct Response<T> {
    pub a: T,
    /// The gradient of A in the source's position.
    pub slope: T,
    /// `rho dA/drho`.
    pub radial: T,
    /// The first moment of the images' light about the mass.
    pub moment: T,
}

impl<T: Real> Response<T> {
    #[inline(always)]
    pub fn zip(self, other: Self, f: impl Fn(T, T) -> T) -> Self {
        Self {
            a: f(self.a, other.a),
            slope: f(self.slope, other.slope),
            radial: f(self.radial, other.radial),
            moment: f(self.moment, other.moment),
        }
    }

    #[inline(always)]
    pub fn map<U>(self, f: impl Fn(T) -> U) -> Response<U> {
        Response { a: f(self.a), slope: f(self.slope), radial: f(self.radial), moment: f(self.moment) }
    }

    /// A `share` of the way from this to the other.
    #[inline(always)]
    pub fn mix(self, other: Self, share: f64) -> Self {
        other.scale_add(self.a.lift(share), self.scale_add(self.a.lift(-share), self))
    }

    /// `self * weight + sum`.
    #[inline(always)]
    pub fn scale_add(self, weight: T, sum: Self) -> Self {
        self.zip(
            sum,
            #[inline(always)]
            |part, sum| part.fma(weight, sum),
        )
    }
}

impl<T: PerSource> Response<T> {
    #[inline(always)]
    pub fn set_lane(&mut self, i: usize, Response { a, slope, radial, moment }: Response<f64>) {
        self.a.set_lane(i, a);
        self.slope.set_lane(i, slope);
        self.radial.set_lane(i, radial);
        self.moment.set_lane(i, moment);
    }
}
