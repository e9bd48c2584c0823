//! W_k in, mu out: for callers with their own solver.

use super::boundary::{Arguments, call, length};
use crate::series::{mu, partial_sums, taylor, totals_with};
use crate::source::{Factors, MAX_ORDER, Profile, check_order};
use crate::status::{Error, Flagged, require};

pub(super) fn even_order(order: i32) -> Result<usize, Error> {
    let order = usize::try_from(order).map_err(|_| Error::BadOrder)?;
    check_order(order).map(|()| order)
}

/// The terms of the series for each image, from its W_k: Cassan (2017), section 2.
///
/// One image's magnification is the sum of mu_2n (n + 1) <(r/rho)^2n> rho^2n / (2n)!.
///
///   order     even, from 0 to 16: 2 is the quadrupole and 4 the hexadecapole
///   n_images  how many images, of any lenses and sources
///   w         for each image W_2 .. W_(order+2): order + 1 complex numbers
///   mu        receives for each image mu_0, mu_2 .. mu_order, signed
///
/// Flags: BAD_POINT for a W_k that is not finite; SINGULAR for |W_2| = 1 or an overflow. That
/// image's terms are NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_mu(order: i32, n_images: i64, w: *const f64, mu: *mut f64) -> i32 {
    call(|args| unsafe {
        let (order, n) = (even_order(order)?, length(n_images)?);
        self::mu(order, args.complex(w, n, order + 1)?, args.output(mu, n * (order / 2 + 1))?)
    })
}

unsafe fn one_source(order: usize, n_images: i64, w: *const f64, rho: f64, gamma: f64, a: *mut f64) -> i32 {
    call(|args| unsafe {
        partial_sums(
            args.complex(w, length(n_images)?, order + 1)?,
            rho,
            gamma,
            args.output(a, order / 2 + 1)?,
        )
    })
}

/// The paper's quadrupole, for one source. It does not judge whether the series is valid.
///
///   w      for each of the source's n_images images W_2 .. W_4
///   rho    the source's radius, from 0 to 1000
///   gamma  its linear limb darkening, from 0 to 1
///   a      receives A0 and A2, each the sum over the images of |mu| so far
///
/// Flags: as multipoles_mu; then all of a is NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_quadrupole(
    n_images: i64,
    w: *const f64,
    rho: f64,
    gamma: f64,
    a: *mut f64,
) -> i32 {
    unsafe { one_source(2, n_images, w, rho, gamma, a) }
}

/// The paper's hexadecapole: as multipoles_quadrupole, with W_2 .. W_6 in w and A0, A2, A4 in a.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_hexadecapole(
    n_images: i64,
    w: *const f64,
    rho: f64,
    gamma: f64,
    a: *mut f64,
) -> i32 {
    unsafe { one_source(4, n_images, w, rho, gamma, a) }
}

/// For each of `n` sources, how many images it has; and the W_k of them all.
struct Images {
    n: i64,
    n_images: *const i64,
    w: *const f64,
}

unsafe fn many_sources(
    args: &Arguments,
    order: usize,
    Images { n, n_images, w }: Images,
    rho: f64,
    factors: &Factors,
    a: *mut f64,
) -> Result<Flagged, Error> {
    unsafe {
        let counts = args.input(n_images, length(n)?)?;
        let total = counts.iter().try_fold(0, |sum, &count| length(sum as i64 + length(count)? as i64))?;
        totals_with(
            order,
            counts,
            args.complex(w, total, order + 1)?,
            rho,
            factors,
            args.output(a, counts.len())?,
        )
    }
}

/// The series for many sources at once, from the W_k of their images.
///
///   order     even, from 0 to 16
///   n         how many sources
///   n_images  for each source, how many images it has
///   w         for each image W_2 .. W_(order+2), one source's images after another's
///   a         receives for each source the sum of |mu| over its images, to that order
///
/// Flags: as multipoles_mu; then that source's total is NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_totals(
    order: i32,
    n: i64,
    n_images: *const i64,
    w: *const f64,
    rho: f64,
    gamma: f64,
    a: *mut f64,
) -> i32 {
    call(|args| unsafe {
        let order = even_order(order)?;
        many_sources(args, order, Images { n, n_images, w }, rho, &Profile::linear(gamma)?.factors(order), a)
    })
}

/// As multipoles_totals, for any brightness profile.
///
///   moments  the brightness-weighted means <(r/rho)^2>, <(r/rho)^4> .. <(r/rho)^order>: order / 2
///            numbers, which are 1/2, 1/3 ... for a uniform source. See multipoles_moments.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_totals_moments(
    order: i32,
    n: i64,
    n_images: *const i64,
    w: *const f64,
    rho: f64,
    moments: *const f64,
    a: *mut f64,
) -> i32 {
    call(|args| unsafe {
        let order = even_order(order)?;
        let factors = Factors::from_moments(args.input(moments, order / 2)?)?;
        many_sources(args, order, Images { n, n_images, w }, rho, &factors, a)
    })
}

/// The paper's Taylor coefficients a_(p-n,n): the derivative of an image's position, p - n times
/// in the source's x and n times in its y.
///
///   degree  the highest p, from 1 to 17
///   w       for each image W_2 .. W_(degree+1): degree complex numbers
///   a       receives for each image degree (degree + 3) / 2 complex numbers, in the order
///           a_10, a_01, a_20, a_11, a_02, a_30 ...
///
/// Flags: as multipoles_mu.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_taylor(degree: i32, n_images: i64, w: *const f64, a: *mut f64) -> i32 {
    call(|args| unsafe {
        require((1..=MAX_ORDER as i32 + 1).contains(&degree), Error::BadDegree)?;
        let (degree, n) = (degree as usize, length(n_images)?);
        Ok(taylor(
            degree,
            args.complex(w, n, degree)?,
            args.output(a.cast(), n * (degree * (degree + 3) / 2))?,
        ))
    })
}
