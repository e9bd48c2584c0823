//! Magnifications, their derivatives and the centroid.

use std::mem::MaybeUninit;

use smallvec::SmallVec;

use super::boundary::{Arguments, call, length};
use super::darkening::profile;
use super::series::even_order;
use crate::api::{MAX_BANDS, magnify_one};
use crate::lens::GivenLens;
use crate::status::{Error, require, require_because};
use crate::{Extras, Lens, Profile, Sources};

/// The settings of multipoles_magnify_extended. Zero the struct, then set `size` and what you need:
/// later versions may add fields at the end, and zero will be their default.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Options {
    /// sizeof(multipoles_options).
    pub size: i64,
    /// The limb-darkening law of every band: a MULTIPOLES_LAW_ constant.
    pub law: i32,
    /// Up to 1024. Both 0 and 1 mean the caller's thread alone. No more are started than there are
    /// processors, and results do not depend on the number.
    pub n_threads: i32,
    /// From 1 to 64. Bands share their solves, so several cost little more than one.
    pub n_bands: i64,
    /// How many coefficients each band has.
    pub n_coefficients: i64,
    /// The coefficients, one band's after another's.
    pub coefficients: *const f64,
    /// An error in the magnification that is always good enough: finite, and at least 0. For each source, the
    /// looser of this and the relative tolerance rules, but never one looser than 0.1 of the magnification.
    pub absolute_tolerance: f64,
    /// 1 allows a law whose intensity dips below zero, such as a gamma outside 0 to 1, provided that the whole
    /// source is bright. Its magnification may then be small or negative, so the tolerance is relative to the
    /// larger of its size and that of a uniform source. 0 refuses such a law.
    pub allow_negative: i64,
}

impl Options {
    /// One band of any law, and nothing else.
    pub(super) fn of_law(law: i32, n_coefficients: i64, coefficients: *const f64) -> Self {
        let size = size_of::<Self>() as i64;
        Self {
            size,
            law,
            n_threads: 1,
            n_bands: 1,
            n_coefficients,
            coefficients,
            absolute_tolerance: 0.0,
            allow_negative: 0,
        }
    }
}

/// The size of the struct in each release. When it grows, add the new size and keep the old.
const OPTIONS_SIZES: [usize; 2] = [40, 56];
const _: () = assert!(OPTIONS_SIZES[OPTIONS_SIZES.len() - 1] == size_of::<Options>());

/// Reads as much of the struct as the caller's release had. The fields added since are zero.
#[inline(always)]
unsafe fn read_options(args: &Arguments, options: *const Options) -> Result<Options, Error> {
    unsafe {
        let given = *args.one(options.cast::<i64>())?;
        let size = OPTIONS_SIZES.into_iter().find(|&size| size as i64 == given).ok_or(Error::BadOptions)?;
        if size == size_of::<Options>() {
            return args.one(options).copied();
        }
        let mut whole = MaybeUninit::<Options>::zeroed();
        whole.as_mut_ptr().cast::<u8>().copy_from(args.input(options.cast::<u8>(), size)?.as_ptr(), size);
        Ok(whole.assume_init())
    }
}

#[inline(always)]
unsafe fn sources<'a>(
    args: &Arguments,
    n: i64,
    x: *const f64,
    y: *const f64,
    rho: f64,
) -> Result<(Sources<'a>, usize), Error> {
    let n = length(n)?;
    Ok((unsafe { Sources { x: args.input(x, n)?, y: args.input(y, n)?, rho } }, n))
}

/// The series to a fixed order at n sources, valid or not. Beside a caustic it is wrong, and does
/// not say so: multipoles_magnify is the call to trust.
///
///   order  even, from 0 (the point source) to 16
///   x, y   the centres of the sources, in any order; neighbours along a track are fastest
///   rho    their radius, from 0 to 1000
///   gamma  their linear limb darkening, from 0 to 1
///   a      receives n magnifications
///
/// Flags: BAD_POINT, SINGULAR or UNSOLVED. That source's result is NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_expand(
    lens: *const Lens,
    order: i32,
    n: i64,
    x: *const f64,
    y: *const f64,
    rho: f64,
    gamma: f64,
    a: *mut f64,
) -> i32 {
    call(|args| unsafe {
        let (lens, order, (sources, n)) = (args.one(lens)?, even_order(order)?, sources(args, n, x, y, rho)?);
        lens.expand(order, sources, &Profile::linear(gamma)?, args.output(a, n)?)
    })
}

/// The magnification of n sources within a relative tolerance, each by the cheapest of point
/// source, quadrupole, hexadecapole and the exact limb integral.
///
///   x, y, rho, gamma  as for multipoles_expand
///   tolerance         from 1e-8 to 0.1
///   a                 receives n magnifications
///   outcome           may be NULL; else receives for each source the order used (0, 2 or 4),
///                     MULTIPOLES_EXACT, or minus its flag
///
/// Flags: INEXACT, with the best estimate; BAD_POINT, SINGULAR or UNSOLVED, with NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_magnify(
    lens: *const Lens,
    n: i64,
    x: *const f64,
    y: *const f64,
    rho: f64,
    gamma: f64,
    tolerance: f64,
    a: *mut f64,
    outcome: *mut i32,
) -> i32 {
    call(|args| unsafe {
        let (lens, (sources, n)) = (args.one(lens)?, sources(args, n, x, y, rho)?);
        let (a, extras) = (args.output(a, n)?, Extras::default().outcome(args.optional(outcome, n)?));
        lens.magnify(sources, &[Profile::linear(gamma)?], tolerance, a, extras)
    })
}

/// multipoles_magnify for one source and the lens of multipoles_lens_new_binary, with no handle:
/// for an inner loop. A moving lens is faster for a whole curve. a receives one number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_binary(
    s: f64,
    q: f64,
    x: f64,
    y: f64,
    rho: f64,
    gamma: f64,
    tolerance: f64,
    a: *mut f64,
) -> i32 {
    call(|args| unsafe {
        let a = args.output(a, 1)?;
        magnify_one(&GivenLens::binary(s, q)?, Sources { x: &[x], y: &[y], rho }, gamma, tolerance, a)
    })
}

/// multipoles_magnify for one source behind one unit mass, with no handle: for an inner loop.
///
///   u  the source's distance from the mass: at least 0
///   a  receives one number, which depends on rho at any tolerance
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_single(u: f64, rho: f64, gamma: f64, tolerance: f64, a: *mut f64) -> i32 {
    call(|args| unsafe {
        require_because(!(u < 0.0), Error::BadSource, c"the distance u must not be negative")?;
        magnify_one(
            &GivenLens::unit(),
            Sources { x: &[u], y: &[0.0], rho },
            gamma,
            tolerance,
            args.output(a, 1)?,
        )
    })
}

/// multipoles_magnify with any darkening law, several bands, threads, and more outputs.
///
///   options   the law, the bands, the threads and more; NULL means one uniform band and no threads
///   a         receives for each source one magnification for each band
///   error     may be NULL; else receives for each source the estimated relative error of its
///             worst band. The estimate is cautious: the true error is usually far smaller.
///   centroid  may be NULL; else receives for each source and band one complex number, as from
///             multipoles_centroid
///   outcome   may be NULL; as for multipoles_magnify
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_magnify_extended(
    lens: *const Lens,
    n: i64,
    x: *const f64,
    y: *const f64,
    rho: f64,
    tolerance: f64,
    options: *const Options,
    a: *mut f64,
    error: *mut f64,
    centroid: *mut f64,
    outcome: *mut i32,
) -> i32 {
    call(|args| unsafe {
        let (lens, (sources, n)) = (args.one(lens)?, sources(args, n, x, y, rho)?);
        let (mut profiles, mut threads, mut absolute) = (SmallVec::<[Profile; 4]>::new(), 0, 0.0);
        if options.is_null() {
            profiles.push(Profile::linear(0.0)?);
        } else {
            let options = read_options(args, options)?;
            threads = usize::try_from(options.n_threads).map_err(|_| Error::BadThreads)?;
            require((1..=MAX_BANDS as i64).contains(&options.n_bands), Error::BadBands)?;
            require(matches!(options.allow_negative, 0 | 1), Error::BadAllowNegative)?;
            absolute = options.absolute_tolerance;
            let (bands, each) = (options.n_bands as usize, length(options.n_coefficients)?);
            let coefficients = args.input(options.coefficients, bands * each)?;
            for band in 0..bands {
                profiles.push(profile(
                    options.law,
                    &coefficients[band * each..][..each],
                    options.allow_negative == 1,
                )?);
            }
        }
        let values = n * profiles.len();
        let extras = Extras::default()
            .error(args.optional(error, n)?)
            .centroid(args.optional(centroid, 2 * values)?)
            .outcome(args.optional(outcome, n)?)
            .threads(threads)
            .absolute_tolerance(absolute)
            .host(super::host::describe);
        lens.magnify(sources, &profiles, tolerance, args.output(a, values)?, extras)
    })
}

/// multipoles_magnify, and the light-weighted centroid of each source's images.
///
///   centroid  receives n complex numbers, in the lens's frame. Subtract the source's position
///             for the astrometric shift. The lens's own light is not included.
///
/// The centroid's error is under tolerance times (the lens's Einstein radius + rho + the shift).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_centroid(
    lens: *const Lens,
    n: i64,
    x: *const f64,
    y: *const f64,
    rho: f64,
    gamma: f64,
    tolerance: f64,
    a: *mut f64,
    centroid: *mut f64,
    outcome: *mut i32,
) -> i32 {
    call(|args| unsafe {
        let (lens, (sources, n)) = (args.one(lens)?, sources(args, n, x, y, rho)?);
        let extras =
            Extras::default().centroid(args.output(centroid, 2 * n)?).outcome(args.optional(outcome, n)?);
        lens.magnify(sources, &[Profile::linear(gamma)?], tolerance, args.output(a, n)?, extras)
    })
}

/// How many derivatives multipoles_gradient gives for each source: 6 for a lens from
/// multipoles_lens_new_binary, and 7 + 3 n_masses for one from multipoles_lens_new, still or moving.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_gradient_size(lens: *const Lens, size: *mut i64) -> i32 {
    call(|args| unsafe {
        let lens = args.one(lens)?;
        *args.result(size)? = lens.gradient_size() as i64;
        Ok(None)
    })
}

/// multipoles_magnify, and the analytic derivatives of each magnification.
///
///   da  receives for each source the derivatives in x, y, rho and gamma, then in the lens's
///       parameters as it was made: s and q, in the centre-of-mass frame; or mass, x and y for
///       each mass, then convergence, shear_re and shear_im. For a moving lens, they are
///       those of the source's own configuration.
///
/// Scale each derivative by a step that moves the caustics by about rho, or changes a light mass by
/// a tenth; docs/derivatives.md lists them. Their errors are then under sqrt(tolerance) of their
/// norm, plus tolerance times the magnification.
/// They do not exist for a point source on a caustic, or a limb that exactly touches one.
///
/// Flags: as multipoles_magnify. INEXACT also marks a source that is near the place where a mass
/// of zero would grow a caustic: the derivative in that mass is then unreliable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_gradient(
    lens: *const Lens,
    n: i64,
    x: *const f64,
    y: *const f64,
    rho: f64,
    gamma: f64,
    tolerance: f64,
    a: *mut f64,
    da: *mut f64,
    outcome: *mut i32,
) -> i32 {
    call(|args| unsafe {
        let (lens, (sources, n)) = (args.one(lens)?, sources(args, n, x, y, rho)?);
        let (a, da) = (args.output(a, n)?, args.output(da, n * lens.gradient_size())?);
        lens.gradient(sources, gamma, tolerance, a, da, args.optional(outcome, n)?)
    })
}
