//! Subroutines for FORTRAN 77: every argument by reference, default INTEGERs, and a last IERR.
//! The trailing underscore is the one that gfortran, ifx and flang add. The header leaves them out.

use std::ptr::{null, null_mut};

use super::handle::{keep, kept, release};
use super::lens::*;
use super::magnify::*;
use super::map::*;
use super::series::{multipoles_hexadecapole, multipoles_mu, multipoles_quadrupole};
use crate::{Error, Lens};

/// Defines a subroutine whose `value` arguments are read, and whose `array` and `result` ones
/// are passed on. `make header` declares each in `multipoles.inc`.
macro_rules! subroutine {
    ($name:ident($($kind:ident $argument:ident: $type:ty),*) $body:expr) => {
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name($($argument: *mut $type,)* ierr: *mut i32) {
            #[allow(unused_labels)]
            let status = 'body: {
                $(subroutine!(@$kind $argument 'body);)*
                unsafe { $body }
            };
            if !ierr.is_null() {
                unsafe { ierr.write_unaligned(status) };
            }
        }
    };
    (@value $argument:ident $label:lifetime) => {
        if $argument.is_null() {
            break $label Error::NullPointer as i32;
        }
        let $argument = unsafe { $argument.read_unaligned() };
    };
    (@array $argument:ident $label:lifetime) => {};
    (@result $argument:ident $label:lifetime) => {};
}

/// For the subroutines that take `s` and `q` in place of a lens.
fn with_binary(s: f64, q: f64, body: impl FnOnce(*const Lens) -> i32) -> i32 {
    let mut lens = null_mut();
    let made = unsafe { multipoles_lens_new_binary(s, q, &raw mut lens) };
    let status = if made == 0 { body(lens) } else { made };
    unsafe { multipoles_lens_free(lens) };
    status
}

subroutine!(multipoles_mu_(value order: i32, value n: i32, array w: f64, array mu: f64)
    multipoles_mu(order, n.into(), w, mu));

subroutine!(multipoles_quadrupole_(value n: i32, array w: f64, value rho: f64, value gamma: f64, array a: f64)
    multipoles_quadrupole(n.into(), w, rho, gamma, a));

subroutine!(multipoles_hexadecapole_(value n: i32, array w: f64, value rho: f64, value gamma: f64, array a: f64)
    multipoles_hexadecapole(n.into(), w, rho, gamma, a));

subroutine!(multipoles_images_(
    value s: f64, value q: f64, value x: f64, value y: f64, value capacity: i32, array z: f64, result n: i32
) with_binary(s, q, |lens| {
    let mut count = 0;
    let status = multipoles_images(if n.is_null() { null() } else { lens }, x, y, capacity.into(), z, &raw mut count);
    if status >= 0 {
        n.write_unaligned(count as i32);
    }
    status
}));

subroutine!(multipoles_w_(value s: f64, value q: f64, value order: i32, value n: i32, array z: f64, array w: f64)
    with_binary(s, q, |lens| multipoles_w(lens, order, n.into(), z, w)));

subroutine!(multipoles_expand_(
    value s: f64, value q: f64, value order: i32, value n: i32, array x: f64, array y: f64,
    value rho: f64, value gamma: f64, array a: f64
) with_binary(s, q, |lens| multipoles_expand(lens, order, n.into(), x, y, rho, gamma, a)));

subroutine!(multipoles_magnify_(
    value s: f64, value q: f64, value n: i32, array x: f64, array y: f64,
    value rho: f64, value gamma: f64, value tolerance: f64, array a: f64, array outcome: i32
) with_binary(s, q, |lens| multipoles_magnify(lens, n.into(), x, y, rho, gamma, tolerance, a, outcome)));

subroutine!(multipoles_binary_(
    value s: f64, value q: f64, value x: f64, value y: f64,
    value rho: f64, value gamma: f64, value tolerance: f64, result a: f64
) multipoles_binary(s, q, x, y, rho, gamma, tolerance, a));

subroutine!(multipoles_gradient_(
    value s: f64, value q: f64, value n: i32, array x: f64, array y: f64,
    value rho: f64, value gamma: f64, value tolerance: f64, array a: f64, array da: f64, array outcome: i32
) with_binary(s, q, |lens| multipoles_gradient(lens, n.into(), x, y, rho, gamma, tolerance, a, da, outcome)));

subroutine!(multipoles_centroid_(
    value s: f64, value q: f64, value n: i32, array x: f64, array y: f64,
    value rho: f64, value gamma: f64, value tolerance: f64, array a: f64, array centroid: f64, array outcome: i32
) with_binary(s, q, |lens| multipoles_centroid(lens, n.into(), x, y, rho, gamma, tolerance, a, centroid, outcome)));

subroutine!(multipoles_single_(value u: f64, value rho: f64, value gamma: f64, value tolerance: f64, result a: f64)
    multipoles_single(u, rho, gamma, tolerance, a));

subroutine!(multipoles_lens_new_(
    value n_masses: i32, array mass: f64, array position: f64,
    value convergence: f64, value shear_re: f64, value shear_im: f64, result lens: i64
) keep(lens, |lens| multipoles_lens_new(n_masses.into(), mass, position, convergence, shear_re, shear_im, lens)));

subroutine!(multipoles_lens_new_binary_(value s: f64, value q: f64, result lens: i64)
    keep(lens, |lens| multipoles_lens_new_binary(s, q, lens)));

subroutine!(multipoles_lens_new_moving_(
    value n: i32, value n_masses: i32, array mass: f64, array position: f64,
    value convergence: f64, value shear_re: f64, value shear_im: f64, result lens: i64
) keep(lens, |lens| {
    multipoles_lens_new_moving(n.into(), n_masses.into(), mass, position, convergence, shear_re, shear_im, lens)
}));

subroutine!(multipoles_lens_new_binary_moving_(value n: i32, array s: f64, value q: f64, result lens: i64)
    keep(lens, |lens| multipoles_lens_new_binary_moving(n.into(), s, q, lens)));

subroutine!(multipoles_lens_free_(result lens: i64) release(lens, multipoles_lens_free));

subroutine!(multipoles_lens_magnify_(
    value lens: i64, value n: i32, array x: f64, array y: f64, value rho: f64,
    value law: i32, value n_coefficients: i32, array coefficients: f64,
    value tolerance: f64, array a: f64, array outcome: i32
) {
    let options = &Options::of_law(law, n_coefficients.into(), coefficients);
    multipoles_magnify_extended(kept(lens), n.into(), x, y, rho, tolerance, options, a, null_mut(), null_mut(), outcome)
});

subroutine!(multipoles_lens_magnify_within_(
    value lens: i64, value n: i32, array x: f64, array y: f64, value rho: f64,
    value law: i32, value n_coefficients: i32, array coefficients: f64, value allow_negative: i32,
    value tolerance: f64, value absolute_tolerance: f64, array a: f64, array outcome: i32
) {
    let plain = Options::of_law(law, n_coefficients.into(), coefficients);
    let options = &Options { absolute_tolerance, allow_negative: allow_negative.into(), ..plain };
    multipoles_magnify_extended(kept(lens), n.into(), x, y, rho, tolerance, options, a, null_mut(), null_mut(), outcome)
});

subroutine!(multipoles_lens_expand_(
    value lens: i64, value order: i32, value n: i32, array x: f64, array y: f64,
    value rho: f64, value gamma: f64, array a: f64
) multipoles_expand(kept(lens), order, n.into(), x, y, rho, gamma, a));

subroutine!(multipoles_lens_gradient_(
    value lens: i64, value n: i32, array x: f64, array y: f64,
    value rho: f64, value gamma: f64, value tolerance: f64, array a: f64, array da: f64, array outcome: i32
) multipoles_gradient(kept(lens), n.into(), x, y, rho, gamma, tolerance, a, da, outcome));

subroutine!(multipoles_lens_centroid_(
    value lens: i64, value n: i32, array x: f64, array y: f64,
    value rho: f64, value gamma: f64, value tolerance: f64, array a: f64, array centroid: f64, array outcome: i32
) multipoles_centroid(kept(lens), n.into(), x, y, rho, gamma, tolerance, a, centroid, outcome));

subroutine!(multipoles_map_new_(value lens: i64, value rho: f64, value gamma: f64, value tolerance: f64, result map: i64)
    keep(map, |map| multipoles_map_new(kept(lens), rho, gamma, tolerance, map)));

subroutine!(multipoles_map_magnify_(value map: i64, value n: i32, array x: f64, array y: f64, array a: f64)
    multipoles_map_magnify(kept(map), n.into(), x, y, a));

subroutine!(multipoles_map_free_(result map: i64) release(map, multipoles_map_free));
