//! Lenses, their images and their W_k.

use num_complex::Complex64;

use super::MULTIPOLES_MAX_MASSES;
use super::boundary::{Arguments, call, length};
use super::series::even_order;
use crate::Lens;
use crate::status::{Error, Flagged, require};

unsafe fn masses<'a>(args: &Arguments, n_masses: i64, mass: *const f64) -> Result<&'a [f64], Error> {
    require((1..=MULTIPOLES_MAX_MASSES.into()).contains(&n_masses), Error::BadMassCount)?;
    unsafe { args.input(mass, n_masses as usize) }
}

unsafe fn hand_over(args: &Arguments, made: Lens, lens: *mut *mut Lens) -> Result<Flagged, Error> {
    let lens = unsafe { args.result(lens) }?;
    *lens = Box::into_raw(Box::new(made));
    Ok(None)
}

/// Makes a lens of point masses, with convergence and shear:
///
///   zeta = (1 - convergence) z + shear conj(z) - conj(sum of mass / (z - position))
///
///   n_masses     from 1 to 16
///   mass         each from 0 to 1e12, used as given: a mass of 1 has an Einstein radius of 1
///   position     n_masses complex numbers, within 1e4 Einstein radii of each other
///   convergence  at least -1000 and under 1
///   shear_re, shear_im  of modulus under 1 - convergence
///   lens         receives the lens, which multipoles_lens_free must free
///
/// Masses within 1e-9 Einstein radii are merged, and those under 1e-24 of the total are dropped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_lens_new(
    n_masses: i64,
    mass: *const f64,
    position: *const f64,
    convergence: f64,
    shear_re: f64,
    shear_im: f64,
    lens: *mut *mut Lens,
) -> i32 {
    call(|args| unsafe {
        let mass = masses(args, n_masses, mass)?;
        let position = args.complex(position, mass.len(), 1)?;
        hand_over(args, Lens::new(mass, position, convergence, Complex64::new(shear_re, shear_im))?, lens)
    })
}

/// Makes a binary lens of total mass 1, with its centre of mass at 0 and the mass q / (1 + q) at
/// x = s / (1 + q).
///
///   s     the separation: above 0 and at most 1e4
///   q     the mass ratio: any finite q > 0
///   lens  receives the lens, which multipoles_lens_free must free
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_lens_new_binary(s: f64, q: f64, lens: *mut *mut Lens) -> i32 {
    call(|args| unsafe { hand_over(args, Lens::binary(s, q)?, lens) })
}

/// Makes a lens whose masses move: source i of a call is seen through configuration i.
///
///   n         how many configurations
///   position  for each configuration, n_masses complex numbers; they are copied
///
/// The rest is as for multipoles_lens_new. multipoles_magnify, _magnify_extended, _centroid, _gradient and
/// _expand take such a lens, with exactly n sources. Every other call needs a still one. Configurations may
/// come in any order, but are fastest in that of time. One that is not finite or is out of range is not
/// refused: its source alone is flagged BAD_POINT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_lens_new_moving(
    n: i64,
    n_masses: i64,
    mass: *const f64,
    position: *const f64,
    convergence: f64,
    shear_re: f64,
    shear_im: f64,
    lens: *mut *mut Lens,
) -> i32 {
    call(|args| unsafe {
        let mass = masses(args, n_masses, mass)?;
        let position = args.complex(position, length(n)?, mass.len())?;
        hand_over(args, Lens::moving(mass, position, convergence, Complex64::new(shear_re, shear_im))?, lens)
    })
}

/// As multipoles_lens_new_moving, for the binary of multipoles_lens_new_binary.
///
///   s  n separations, from -1e4 to 1e4; they are copied. A negative one mirrors the lens, and 0 merges it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_lens_new_binary_moving(
    n: i64,
    s: *const f64,
    q: f64,
    lens: *mut *mut Lens,
) -> i32 {
    call(|args| unsafe { hand_over(args, Lens::binary_moving(args.input(s, length(n)?)?, q)?, lens) })
}

/// Frees a lens that no call is still using. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_lens_free(lens: *mut Lens) {
    call(|args| unsafe {
        drop(Box::from_raw(args.result(lens)?));
        Ok(None)
    });
}

/// The images of a point source at (x, y), in no set order.
///
///   capacity  how many complex numbers z can hold: 5 does for a binary, and MULTIPOLES_MAX_IMAGES
///             for any lens. If the images do not fit, the call is refused.
///   z         receives the images
///   n_images  receives their count
///
/// Flags: SINGULAR exactly behind a single lens, or UNSOLVED. The count is then 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_images(
    lens: *const Lens,
    x: f64,
    y: f64,
    capacity: i64,
    z: *mut f64,
    n_images: *mut i64,
) -> i32 {
    call(|args| unsafe {
        let (lens, capacity) = (args.one(lens)?, length(capacity)?);
        let mut images = smallvec::SmallVec::<[Complex64; 16]>::new();
        let flagged = lens.each_image(x, y, |image| images.push(image))?;
        require(images.len() <= capacity, Error::SmallCapacity)?;
        let (z, n_images) = (args.output(z.cast(), images.len())?, args.result(n_images)?);
        z.copy_from_slice(&images);
        *n_images = images.len() as i64;
        Ok(flagged)
    })
}

/// The W_k of a lens at points z, laid out as multipoles_mu takes them. Shear is part of W_2.
///
///   order  even, from 0 to 16
///   z      n_images complex numbers
///   w      receives for each W_2 .. W_(order+2)
///
/// With convergence, these are the W_k of the masses and the shear divided by 1 - convergence. To
/// get the magnification from them, divide rho by 1 - convergence, and the result by its square.
///
/// Flags: BAD_POINT for a z that is not finite; SINGULAR on a mass. Its W_k are NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_w(
    lens: *const Lens,
    order: i32,
    n_images: i64,
    z: *const f64,
    w: *mut f64,
) -> i32 {
    call(|args| unsafe {
        let (lens, order, n) = (args.one(lens)?, even_order(order)?, length(n_images)?);
        lens.w(order, args.complex(z, n, 1)?, args.output(w.cast(), n * (order + 1))?)
    })
}
