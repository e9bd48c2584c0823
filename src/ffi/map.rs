//! Maps, for many light curves across one lens.

use super::boundary::{call, length};
use crate::{Lens, Map};

/// Makes a map, which serves many light curves across one lens several times faster than
/// multipoles_magnify. It starts empty, and fits small polynomials where sources keep falling.
///
///   lens                   any still lens; the map does not need it afterwards
///   rho, gamma, tolerance  as for multipoles_magnify
///   map                    receives the map, which multipoles_map_free must free
///
/// A map's tiles take at most 22 MiB. A full one goes on answering, directly where it has no tile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_map_new(
    lens: *const Lens,
    rho: f64,
    gamma: f64,
    tolerance: f64,
    map: *mut *mut Map,
) -> i32 {
    call(|args| unsafe {
        let (lens, map) = (args.one(lens)?, args.result(map)?);
        *map = Box::into_raw(Box::new(lens.map(rho, gamma, tolerance)?));
        Ok(None)
    })
}

/// The magnification of n sources, within the map's tolerance. They are fastest in time order.
///
/// The call changes the map, so only one thread at a time may use it. A result may depend on
/// earlier calls, within the tolerance; the same calls in the same order give the same bits.
/// Results jump by a share of the tolerance, so take no finite differences of them.
///
/// Flags: as multipoles_magnify.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_map_magnify(
    map: *mut Map,
    n: i64,
    x: *const f64,
    y: *const f64,
    a: *mut f64,
) -> i32 {
    call(|args| unsafe {
        let n = length(n)?;
        let (x, y) = (args.input(x, n)?, args.input(y, n)?);
        args.result(map)?.magnify(x, y, args.output(a, n)?)
    })
}

/// Frees a map that no call is still using. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_map_free(map: *mut Map) {
    call(|args| unsafe {
        drop(Box::from_raw(args.result(map)?));
        Ok(None)
    });
}
