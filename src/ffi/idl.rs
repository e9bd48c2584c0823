//! Entry points for IDL's CALL_EXTERNAL: `multipoles_idl_NAME(argc, argv)`, with the arguments of
//! `multipoles_NAME`, all by reference. A lens or a map is a LONG64. The header leaves them out.

use std::ptr::null_mut;

use libc::{c_char, c_int, c_void};

use super::darkening::*;
use super::geometry::*;
use super::handle::release;
use super::lens::*;
use super::magnify::*;
use super::map::*;
use super::series::*;
use super::{multipoles_simd_level, multipoles_status_message, multipoles_version};
use crate::Error;

/// Defines entry points. A `value` is read through its pointer, an `array` is passed on, and so is
/// `room` for points unless its capacity is 0. The `added` values come last, and are 0 if an older caller leaves them all out.
macro_rules! entry_points {
    ($($name:ident => $function:ident($($kind:ident $argument:ident $([$capacity:ident])?),*);)*) => {$(
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(argc: c_int, argv: *const *mut c_void) -> i32 {
            match unsafe { arguments(argc, argv, [$(stringify!($kind)),*]) } {
                Ok([$($argument),*]) => unsafe { $function($(entry_points!(@$kind $argument $($capacity)?)),*) },
                Err(error) => error as i32,
            }
        }
    )*};
    (@value $argument:ident) => { read($argument) };
    (@added $argument:ident) => { read($argument) };
    (@array $argument:ident) => { $argument.cast() };
    (@room $argument:ident $capacity:ident) => { room($capacity, $argument) };
}

#[inline(always)]
unsafe fn arguments<const N: usize>(
    argc: c_int,
    argv: *const *mut c_void,
    kinds: [&str; N],
) -> Result<[*mut c_void; N], Error> {
    static ZERO: u64 = 0;
    let fewest = kinds.iter().filter(|&&kind| kind != "added").count();
    let count =
        usize::try_from(argc).ok().filter(|&count| count == N || count == fewest).ok_or(Error::BadArgc)?;
    let pointer = |i: usize| {
        if i < count { unsafe { argv.add(i).read_unaligned() } } else { (&raw const ZERO).cast_mut().cast() }
    };
    let pointers = (!argv.is_null()).then(|| std::array::from_fn(pointer));
    pointers.filter(|pointers| !pointers.contains(&null_mut())).ok_or(Error::NullPointer)
}

unsafe fn read<T>(pointer: *mut c_void) -> T {
    unsafe { pointer.cast::<T>().read_unaligned() }
}

/// Copies a string into a BYTARR, cut to fit and ended by a zero.
unsafe fn copy_text(text: *const c_char, capacity: i64, buffer: *mut u8) -> i32 {
    let Ok(room @ 1..) = usize::try_from(capacity) else { return Error::SmallCapacity as i32 };
    unsafe {
        let length = libc::strnlen(text, room - 1);
        buffer.copy_from(text.cast(), length);
        buffer.add(length).write(0);
    }
    0
}

unsafe fn version(capacity: i64, text: *mut u8) -> i32 {
    unsafe { copy_text(multipoles_version(), capacity, text) }
}

unsafe fn simd_level(capacity: i64, text: *mut u8) -> i32 {
    unsafe { copy_text(multipoles_simd_level(), capacity, text) }
}

unsafe fn status_message(status: i32, capacity: i64, text: *mut u8) -> i32 {
    unsafe { copy_text(multipoles_status_message(status), capacity, text) }
}

unsafe fn lens_free(lens: *mut i64) -> i32 {
    unsafe { release(lens, multipoles_lens_free) }
}

unsafe fn map_free(map: *mut i64) -> i32 {
    unsafe { release(map, multipoles_map_free) }
}

/// IDL has no NULL and no pointer fields, so the options come one by one, and `wanted` says
/// whether `centroid` is.
unsafe fn magnify_extended(
    lens: *const crate::Lens,
    n: i64,
    x: *const f64,
    y: *const f64,
    rho: f64,
    tolerance: f64,
    law: i32,
    n_threads: i32,
    n_bands: i64,
    n_coefficients: i64,
    coefficients: *const f64,
    a: *mut f64,
    error: *mut f64,
    wanted: i32,
    centroid: *mut f64,
    outcome: *mut i32,
    absolute_tolerance: f64,
    allow_negative: i64,
) -> i32 {
    let plain = Options::of_law(law, n_coefficients, coefficients);
    let options = Options { n_threads, n_bands, absolute_tolerance, allow_negative, ..plain };
    let centroid = if wanted == 0 { null_mut() } else { centroid };
    unsafe {
        multipoles_magnify_extended(
            lens,
            n,
            x,
            y,
            rho,
            tolerance,
            &raw const options,
            a,
            error,
            centroid,
            outcome,
        )
    }
}

/// With no NULL to pass, a capacity of 0 alone asks for the count.
unsafe fn room<T>(capacity: *mut c_void, points: *mut c_void) -> *mut T {
    if unsafe { read::<i64>(capacity) } == 0 { null_mut() } else { points.cast() }
}

// Begin generated code: `make header` rewrites it.
entry_points! {
    multipoles_idl_version => version(value capacity, array text);
    multipoles_idl_status_message => status_message(value status, value capacity, array text);
    multipoles_idl_simd_level => simd_level(value capacity, array text);
    multipoles_idl_mu => multipoles_mu(value order, value n_images, array w, array mu);
    multipoles_idl_quadrupole => multipoles_quadrupole(value n_images, array w, value rho, value gamma,
        array a);
    multipoles_idl_hexadecapole => multipoles_hexadecapole(value n_images, array w, value rho, value gamma,
        array a);
    multipoles_idl_totals => multipoles_totals(value order, value n, array n_images, array w, value rho,
        value gamma, array a);
    multipoles_idl_totals_moments => multipoles_totals_moments(value order, value n, array n_images, array w,
        value rho, array moments, array a);
    multipoles_idl_taylor => multipoles_taylor(value degree, value n_images, array w, array a);
    multipoles_idl_lens_new => multipoles_lens_new(value n_masses, array mass, array position,
        value convergence, value shear_re, value shear_im, array lens);
    multipoles_idl_lens_new_binary => multipoles_lens_new_binary(value s, value q, array lens);
    multipoles_idl_lens_new_moving => multipoles_lens_new_moving(value n, value n_masses, array mass,
        array position, value convergence, value shear_re, value shear_im, array lens);
    multipoles_idl_lens_new_binary_moving => multipoles_lens_new_binary_moving(value n, array s, value q,
        array lens);
    multipoles_idl_lens_free => lens_free(array lens);
    multipoles_idl_images => multipoles_images(value lens, value x, value y, value capacity, array z,
        array n_images);
    multipoles_idl_w => multipoles_w(value lens, value order, value n_images, array z, array w);
    multipoles_idl_gamma_from_u => multipoles_gamma_from_u(value u, array gamma);
    multipoles_idl_moments => multipoles_moments(value law, value n_coefficients, array coefficients,
        value order, array moments);
    multipoles_idl_expand => multipoles_expand(value lens, value order, value n, array x, array y, value rho,
        value gamma, array a);
    multipoles_idl_magnify => multipoles_magnify(value lens, value n, array x, array y, value rho,
        value gamma, value tolerance, array a, array outcome);
    multipoles_idl_binary => multipoles_binary(value s, value q, value x, value y, value rho, value gamma,
        value tolerance, array a);
    multipoles_idl_single => multipoles_single(value u, value rho, value gamma, value tolerance, array a);
    multipoles_idl_magnify_extended => magnify_extended(value lens, value n, array x, array y, value rho,
        value tolerance, value law, value n_threads, value n_bands, value n_coefficients, array coefficients,
        array a, array error, value wanted, array centroid, array outcome, added absolute_tolerance,
        added allow_negative);
    multipoles_idl_centroid => multipoles_centroid(value lens, value n, array x, array y, value rho,
        value gamma, value tolerance, array a, array centroid, array outcome);
    multipoles_idl_gradient_size => multipoles_gradient_size(value lens, array size);
    multipoles_idl_gradient => multipoles_gradient(value lens, value n, array x, array y, value rho,
        value gamma, value tolerance, array a, array da, array outcome);
    multipoles_idl_map_new => multipoles_map_new(value lens, value rho, value gamma, value tolerance,
        array map);
    multipoles_idl_map_magnify => multipoles_map_magnify(value map, value n, array x, array y, array a);
    multipoles_idl_map_free => map_free(array map);
    multipoles_idl_caustics => multipoles_caustics(value lens, value step, value capacity,
        room points[capacity], array n_points);
    multipoles_idl_cusps => multipoles_cusps(value lens, value capacity, room points[capacity],
        array n_points);
    multipoles_idl_j_curves => multipoles_j_curves(value lens, value jacobian, value step, value capacity,
        room points[capacity], array n_points);
    multipoles_idl_phi_lines => multipoles_phi_lines(value lens, value phi, value step, value capacity,
        room points[capacity], array n_points);
    multipoles_idl_boundary_lines => multipoles_boundary_lines(value lens, value step, value capacity,
        room points[capacity], array n_points);
    multipoles_idl_extrema => multipoles_extrema(value lens, value capacity, room points[capacity],
        array n_points);
    multipoles_idl_saddles => multipoles_saddles(value lens, value capacity, room points[capacity],
        array n_points);
    multipoles_idl_outlines => multipoles_outlines(value lens, value x, value y, value rho, value step,
        value capacity, room points[capacity], array n_points);
    multipoles_idl_caustic_distance => multipoles_caustic_distance(value lens, value n, array x, array y,
        array distance);
}
// End generated code.
