//! Curves and special points.

use super::boundary::{call, length};
use crate::Lens;
use crate::geometry::{Curves, Point};
use crate::status::{Error, Flag, require};

/// The last three arguments of every call that gives points.
struct Room {
    capacity: i64,
    points: *mut Point,
    n_points: *mut i64,
}

unsafe fn fill(
    lens: *const Lens,
    Room { capacity, points, n_points }: Room,
    find: impl FnOnce(&Lens) -> Result<Option<Vec<Point>>, Error>,
) -> i32 {
    call(|args| unsafe {
        let (lens, capacity, n_points) = (args.one(lens)?, length(capacity)?, args.result(n_points)?);
        let asking = capacity == 0 && points.is_null();
        let found = find(lens)?;
        let (flagged, found) = (found.is_none().then_some(Flag::Unsolved), found.unwrap_or_default());
        if !asking {
            require(found.len() <= capacity, Error::SmallCapacity)?;
            args.output(points, found.len())?.copy_from_slice(&found);
        }
        *n_points = found.len() as i64;
        Ok(flagged)
    })
}

fn curves(lens: &Lens) -> Result<Curves<'_>, Error> {
    lens.still().map(Curves)
}

/// The critical curves and the caustics, as closed curves in order of rising phi. The last point
/// of each curve repeats its first. A single lens has a ring, all of which maps to one point.
///
///   step      the largest step in phi, from 1e-3 to 1; it shrinks wherever a curve needs it
///   capacity  how many points fit in points; if the result does not, the call is refused
///   points    receives the points. Pass NULL and a capacity of 0 to learn their count alone.
///   n_points  receives their count
///
/// Flags: UNSOLVED, with a count of 0. The calls below share these last three arguments and this flag.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_caustics(
    lens: *const Lens,
    step: f64,
    capacity: i64,
    points: *mut Point,
    n_points: *mut i64,
) -> i32 {
    unsafe { multipoles_j_curves(lens, 0.0, step, capacity, points, n_points) }
}

/// The cusps, in order along each caustic. curve is the caustic's number in multipoles_caustics,
/// and zeta_tangent points the way that the caustic leaves the cusp.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_cusps(
    lens: *const Lens,
    capacity: i64,
    points: *mut Point,
    n_points: *mut i64,
) -> i32 {
    unsafe { fill(lens, Room { capacity, points, n_points }, |lens| Ok(curves(lens)?.cusps())) }
}

/// The J-curves, on which an image has the magnification 1 / jacobian: Cassan (2017), appendix A.
/// As multipoles_caustics, for a jacobian of at least -1e12 and under 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_j_curves(
    lens: *const Lens,
    jacobian: f64,
    step: f64,
    capacity: i64,
    points: *mut Point,
    n_points: *mut i64,
) -> i32 {
    unsafe { fill(lens, Room { capacity, points, n_points }, |lens| curves(lens)?.j_curves(jacobian, step)) }
}

/// The phi-lines of one phi, two for each mass, which cross the J-curves at right angles. Each
/// runs from |W_2| = 1e4, beside a mass, to 1e-4. step is the largest step in ln |W_2|.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_phi_lines(
    lens: *const Lens,
    phi: f64,
    step: f64,
    capacity: i64,
    points: *mut Point,
    n_points: *mut i64,
) -> i32 {
    unsafe { fill(lens, Room { capacity, points, n_points }, |lens| curves(lens)?.phi_lines(phi, step)) }
}

/// The phi-lines that part one kind of line from another: curves 2k and 2k + 1 meet at saddle k.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_boundary_lines(
    lens: *const Lens,
    step: f64,
    capacity: i64,
    points: *mut Point,
    n_points: *mut i64,
) -> i32 {
    unsafe { fill(lens, Room { capacity, points, n_points }, |lens| curves(lens)?.boundary_lines(step)) }
}

/// The extrema of J, where W_2 = 0: 2 (N - 1) for N masses, or 2 N with shear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_extrema(
    lens: *const Lens,
    capacity: i64,
    points: *mut Point,
    n_points: *mut i64,
) -> i32 {
    unsafe { fill(lens, Room { capacity, points, n_points }, |lens| Ok(curves(lens)?.extrema())) }
}

/// The saddle points of J, where W_3 = 0: 3 (N - 1) for N masses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_saddles(
    lens: *const Lens,
    capacity: i64,
    points: *mut Point,
    n_points: *mut i64,
) -> i32 {
    unsafe { fill(lens, Room { capacity, points, n_points }, |lens| Ok(curves(lens)?.saddles())) }
}

/// The outlines of the images of a source of radius rho at (x, y), as closed curves. z is a point of an outline,
/// and zeta the point of the limb that it is an image of. The last point of each curve repeats its first.
///
/// Each curve has the light on its left, so that round a hole, such as an Einstein ring's, it runs clockwise. The
/// polygons' signed areas add up to pi rho^2 times the uniform magnification, within about step^2 of it.
///
///   step  the largest step round the limb, and the largest turn of an outline, from 1e-3 to 1 radian
///
/// The other arguments and the flag are as for multipoles_caustics.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_outlines(
    lens: *const Lens,
    x: f64,
    y: f64,
    rho: f64,
    step: f64,
    capacity: i64,
    points: *mut Point,
    n_points: *mut i64,
) -> i32 {
    unsafe { fill(lens, Room { capacity, points, n_points }, |lens| lens.outlines(x, y, rho, step)) }
}

/// The distance from each of n points (x, y) of the source plane to the nearest caustic.
///
/// Flags: BAD_POINT or UNSOLVED. That point's distance is NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_caustic_distance(
    lens: *const Lens,
    n: i64,
    x: *const f64,
    y: *const f64,
    distance: *mut f64,
) -> i32 {
    call(|args| unsafe {
        let (lens, n) = (args.one(lens)?, length(n)?);
        lens.caustic_distance(args.input(x, n)?, args.input(y, n)?, args.output(distance, n)?)
    })
}
