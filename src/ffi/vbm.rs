//! What the fields of a Python VBMicrolensing object ask for. They mean what they do in `multipoles_vbm_class.hpp`.

use super::boundary::{call, length};
use super::darkening::{MULTIPOLES_LAW_LINEAR, MULTIPOLES_LAW_QUADRATIC, profile};
use crate::{Extras, Lens, Sources};

/// A point source is always found to rounding. This only sets when that earns it a flag.
const POINT_TOLERANCE: f64 = 1e-3;
/// The class promises the centroid to 50 rho times the tolerance, and the library to about twice the tolerance.
const CENTROID_SCALE: f64 = 25.0;

/// `_vbm_native.py` has the same struct, and keeps it up to date.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Fields {
    pub tol: f64,
    rel_tol: f64,
    a1: f64,
    a2: f64,
    /// The class numbers its laws as the library does. It is negative if the law is not known.
    law: i32,
    pub astrometry: bool,
}

impl Fields {
    /// What a method for a point source makes of them.
    pub fn point(self) -> Self {
        Self { tol: 0.0, rel_tol: POINT_TOLERANCE, ..self.uniform() }
    }

    pub fn uniform(self) -> Self {
        Self { a1: 0.0, law: MULTIPOLES_LAW_LINEAR, ..self }
    }

    /// The absolute and the relative tolerance.
    fn tolerances(&self, rho: f64) -> (f64, f64) {
        // A Tol over 1 is a count of points round the limb, whose error falls as its square.
        let (absolute, relative) =
            if self.tol > 1.0 { (self.tol.powi(-2), 0.0) } else { (self.tol, self.rel_tol) };
        let scale = if self.astrometry && rho > 0.0 { (CENTROID_SCALE * rho).min(1.0) } else { 1.0 };
        ((absolute * scale).clamp(0.0, 1.0), (relative * scale).clamp(1e-8, 0.1))
    }

    /// The class's linear law is the quadratic one with no `a2`. A law of the user's own makes no table, and is refused.
    fn darkening(&self) -> (i32, [f64; 2]) {
        match self.law {
            MULTIPOLES_LAW_LINEAR => (MULTIPOLES_LAW_QUADRATIC, [self.a1, 0.0]),
            law => (law, [self.a1, self.a2]),
        }
    }
}

/// `multipoles_magnify_extended`, with its options taken from the fields. Only astrometry needs `centroid`.
pub unsafe extern "C" fn magnify(
    fields: &Fields,
    lens: *const Lens,
    n: i64,
    x: *const f64,
    y: *const f64,
    rho: f64,
    a: *mut f64,
    centroid: *mut f64,
) -> i32 {
    call(|args| unsafe {
        let (lens, n) = (args.one(lens)?, length(n)?);
        let sources = Sources { x: args.input(x, n)?, y: args.input(y, n)?, rho };
        let ((law, coefficients), (absolute, relative)) = (fields.darkening(), fields.tolerances(rho));
        let band = profile(law, &coefficients, true)?;
        let centroid = if fields.astrometry { Some(args.output(centroid, 2 * n)?) } else { None };
        let extras = Extras::default().centroid(centroid).absolute_tolerance(absolute);
        lens.magnify(sources, &[band], relative, args.output(a, n)?, extras)
    })
}
