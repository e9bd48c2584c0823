//! Why a call was refused, and why a point was flagged. The numbers never change.

use std::cell::Cell;
use std::ffi::CStr;
use std::fmt;

/// Negative statuses: the call was refused, and nothing was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(i32)]
pub enum Error {
    /// A required pointer is NULL, or a pointer is misaligned.
    NullPointer = -1,
    /// A length, count or capacity is outside 0 to 2147483647.
    BadLength = -2,
    /// `order` is not one of 0, 2, ... 16.
    BadOrder = -3,
    /// `rho` is outside 0 to 1000.
    BadRho = -4,
    /// `gamma` is outside 0 to 1.
    BadGamma = -5,
    /// `tolerance` is outside 1e-8 to 0.1.
    BadTolerance = -6,
    /// `s` is not above 0 and at most 1e4.
    BadSeparation = -7,
    /// `q` is not positive and finite.
    BadMassRatio = -8,
    /// `n_masses` is outside 1 to 16.
    BadMassCount = -9,
    /// A mass is outside 0 to 1e12, or the total is under 1e-12.
    BadMass = -10,
    /// A mass has a coordinate beyond 1e9, or lies over 1e4 Einstein radii from another.
    BadPosition = -11,
    /// `convergence` is not at least -1000 and under 1.
    BadConvergence = -12,
    /// The modulus of the shear is not under 1 - `convergence`.
    BadShear = -13,
    /// The one source of the call is not within 1e9 Einstein radii of the lens, or its distance is negative.
    BadSource = -14,
    /// `capacity` is too small for the result.
    SmallCapacity = -15,
    /// `law` is not a known limb-darkening law.
    BadLaw = -16,
    /// The limb-darkening coefficients do not suit their law.
    BadCoefficients = -17,
    /// `moments` does not fall from 1 towards 0.
    BadMoments = -18,
    /// `u` is outside 0 to 1.
    BadU = -19,
    /// `options->size` is not that of a struct this library knows.
    BadOptions = -20,
    /// `n_threads` is outside 0 to 1024.
    BadThreads = -21,
    /// `n_bands` is outside 1 to 64.
    BadBands = -22,
    /// `degree` is outside 1 to 17.
    BadDegree = -23,
    /// `step` is outside 1e-3 to 1.
    BadStep = -24,
    /// `jacobian` is not at least -1e12 and under 1.
    BadJacobian = -25,
    /// `phi` is not finite.
    BadPhi = -26,
    /// An output array shares memory with another argument.
    Overlap = -27,
    /// An IDL entry point received the wrong number of arguments.
    BadArgc = -28,
    /// The sizes of the arrays do not agree. Only the wrappers can tell.
    BadShape = -29,
    /// The lens moves, and the call does not have one source for each of its configurations.
    BadSourceCount = -30,
    /// The lens moves, and the call needs a still one.
    MovingLens = -31,
    /// There is not enough memory to copy the configurations of a moving lens.
    NoMemory = -32,
    /// `absolute_tolerance` is negative or not finite.
    BadAbsoluteTolerance = -33,
    /// `allow_negative` is neither 0 nor 1.
    BadAllowNegative = -34,
    /// A bug in the library, caught before it reached the caller. Outputs are unspecified.
    Internal = -99,
}

/// Positive statuses: the call finished, but at least one point is flagged. Where flags differ,
/// the status is the largest. A flagged source has minus its flag as its `outcome`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
#[repr(i32)]
pub enum Flag {
    /// The accuracy asked for was not reached. The result is the best estimate.
    Inexact = 101,
    /// The result is infinite or overflows: |W_2| = 1, or a point source on a caustic. It is NaN.
    Singular = 102,
    /// The lens equation could not be solved. The result is NaN.
    Unsolved = 103,
    /// An input is NaN or infinite, a source is beyond 1e9 Einstein radii, or its configuration of a moving
    /// lens is out of range. The result is NaN.
    BadPoint = 104,
}

/// The gravest flag of a finished call, if any.
pub type Flagged = Option<Flag>;

const MESSAGES: &[(i32, &CStr)] = &[
    (0, c"success"),
    (Error::NullPointer as i32, c"null pointer: lens and every required array must be non-NULL and aligned"),
    (Error::BadLength as i32, c"a length (n, n_images, capacity) must be from 0 to 2147483647"),
    (Error::BadOrder as i32, c"order must be even, from 0 to 16"),
    (Error::BadRho as i32, c"rho must be from 0 to 1000"),
    (Error::BadGamma as i32, c"gamma must be from 0 to 1"),
    (Error::BadTolerance as i32, c"tolerance must be from 1e-8 to 0.1"),
    (Error::BadSeparation as i32, c"the separation s must be above 0 and at most 1e4"),
    (Error::BadMassRatio as i32, c"the mass ratio q must be above 0 and finite"),
    (Error::BadMassCount as i32, c"n_masses must be from 1 to 16"),
    (Error::BadMass as i32, c"each mass must be from 0 to 1e12, and their total at least 1e-12"),
    (
        Error::BadPosition as i32,
        c"each position must be from -1e9 to 1e9, and within 1e4 Einstein radii of the others",
    ),
    (Error::BadConvergence as i32, c"convergence must be at least -1000 and under 1"),
    (Error::BadShear as i32, c"the modulus of the shear must be under 1 - convergence"),
    (Error::BadSource as i32, c"x and y must be finite, and within 1e9 Einstein radii of the lens; a distance u must not be negative"),
    (
        Error::SmallCapacity as i32,
        c"capacity is too small: 80 holds any set of images, and capacity 0 asks a curve for its size",
    ),
    (Error::BadLaw as i32, c"law must be one of the MULTIPOLES_LAW_ constants, from 0 to 4"),
    (
        Error::BadCoefficients as i32,
        c"coefficients must be 1 number (linear), 2 (other laws) or 2 to 100000 pairs of mu, rising from 0 \
          to 1, and intensity (table); the intensity must be finite, positive in the mean, and nowhere negative unless allow_negative is set",
    ),
    (Error::BadMoments as i32, c"moments must be from 0 to 1, each no larger than the one before"),
    (Error::BadU as i32, c"u must be from 0 to 1"),
    (Error::BadOptions as i32, c"options->size must be sizeof(multipoles_options)"),
    (Error::BadThreads as i32, c"n_threads must be from 0 to 1024"),
    (Error::BadBands as i32, c"n_bands must be from 1 to 64"),
    (Error::BadDegree as i32, c"degree must be from 1 to 17"),
    (Error::BadStep as i32, c"step must be from 1e-3 to 1"),
    (Error::BadJacobian as i32, c"jacobian must be at least -1e12 and under 1"),
    (Error::BadPhi as i32, c"phi must be finite"),
    (Error::Overlap as i32, c"an output array must not overlap another argument"),
    (Error::BadArgc as i32, c"argc must equal the number of arguments of the entry point"),
    (Error::BadShape as i32, c"the shapes of the arrays must agree"),
    (Error::BadSourceCount as i32, c"a moving lens needs exactly one source for each of its configurations"),
    (Error::MovingLens as i32, c"this call needs a still lens, and was given a moving one"),
    (Error::NoMemory as i32, c"there is not enough memory to copy the configurations of the moving lens"),
    (Error::BadAbsoluteTolerance as i32, c"absolute_tolerance must be finite and at least 0"),
    (Error::BadAllowNegative as i32, c"allow_negative must be 0 or 1"),
    (Error::Internal as i32, c"internal error: please report it, with the arguments of the call"),
    (Flag::Inexact as i32, c"the tolerance was not met at some point; the result there is the best estimate"),
    (Flag::Singular as i32, c"some result is not finite: |W_2| = 1, a source on a caustic, or overflow"),
    (Flag::Unsolved as i32, c"the lens equation could not be solved at some point"),
    (
        Flag::BadPoint as i32,
        c"some point is bad: x, y, z and w must be finite, a source within 1e9 Einstein radii, \
          and its configuration of a moving lens within range",
    ),
];

thread_local! {
    /// The last refusal on this thread among those whose status has several causes, and its own.
    static LAST_CAUSE: Cell<Option<(Error, &'static CStr)>> = const { Cell::new(None) };
}

/// The message for a status, or for the outcome of a flagged source.
pub(crate) fn message(status: i32) -> &'static CStr {
    if let Some((_, cause)) = LAST_CAUSE.get().filter(|&(error, _)| error as i32 == status) {
        return cause;
    }
    let code = if status <= -(Flag::Inexact as i32) { status.saturating_neg() } else { status };
    MESSAGES.iter().find(|entry| entry.0 == code).map_or(c"unknown status", |entry| entry.1)
}

impl Error {
    /// Makes `cause` its message on this thread. A status that has one anywhere must have one everywhere.
    #[cold]
    pub(crate) fn because(self, cause: &'static CStr) -> Self {
        LAST_CAUSE.set(Some((self, cause)));
        self
    }
}

/// As [`require`], for a status that has several causes.
#[inline(always)]
pub(crate) fn require_because(valid: bool, error: Error, cause: &'static CStr) -> Result<(), Error> {
    if valid { Ok(()) } else { Err(error.because(cause)) }
}

/// Refuses with `error` unless `valid`.
pub(crate) fn require(valid: bool, error: Error) -> Result<(), Error> {
    if valid { Ok(()) } else { Err(error) }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&message(*self as i32).to_string_lossy())
    }
}

impl fmt::Display for Flag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&message(*self as i32).to_string_lossy())
    }
}

impl std::error::Error for Error {}
