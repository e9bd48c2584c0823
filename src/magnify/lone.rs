//! The one early exit for a call of one source, taken before any working memory is set up.

use super::single::lone_by_series;
use super::{Request, Wanted, far};
use crate::lens::Shape;
use crate::quantity::Arrays;
use crate::simd::{C64, Cx, dispatch};

/// What the series or the point source gives for a lone source, in the reduced frame.
pub struct Light {
    pub a: f64,
    /// The first moment of the images' light about the origin, if the centroid is wanted.
    pub moment: C64,
    pub error: f64,
    pub order: i32,
}

/// Writes the source if it is far enough from the caustics, and returns whether it was.
#[inline(always)]
pub fn magnify(request: &Request, out: &mut Arrays) -> bool {
    let lens = request.optics.lens;
    if out.len() != 1
        || out.a.len() != 1
        || request.optics.motion.is_some()
        || request.wanted == Wanted::Gradient
    {
        return false;
    }
    let (source, is_valid) = lens.frame.source_in(Cx::new(out.x[0], out.y[0]));
    let light = match lens.shape {
        Shape::Single if is_valid => lone_by_series(request, source),
        Shape::Binary if is_valid => far_from_a_binary(request, source),
        _ => None,
    };
    let Some(Light { a, moment, error, order }) = light else { return false };
    out.a[0] = a * lens.frame.gain;
    if let [x, y] = out.extra {
        Cx { re: *x, im: *y } = lens.frame.image_out(moment * a.recip());
    }
    if let [wanted] = out.error {
        *wanted = error;
    }
    if let [outcome] = out.outcome {
        *outcome = order;
    }
    true
}

#[inline(never)]
fn far_from_a_binary(request: &Request, source: C64) -> Option<Light> {
    dispatch!(zero => far::lone(zero, request, source))
}
