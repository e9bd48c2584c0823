//! Limb-darkening laws, by number.

use super::boundary::{call, length};
use super::series::even_order;
use crate::source::{Formula, Law, Profile, gamma_from_u};
use crate::status::Error;

/// I = 1 - gamma (1 - 3 mu / 2), where mu = sqrt(1 - (r/rho)^2). One coefficient: gamma.
pub const MULTIPOLES_LAW_LINEAR: i32 = 0;
/// I = 1 - a (1 - mu) - b (1 - mu)^2. Two coefficients: a, b.
pub const MULTIPOLES_LAW_QUADRATIC: i32 = 1;
/// I = 1 - c (1 - mu) - d (1 - sqrt(mu)). Two coefficients: c, d.
pub const MULTIPOLES_LAW_SQUARE_ROOT: i32 = 2;
/// I = 1 - e (1 - mu) - f mu ln(mu). Two coefficients: e, f.
pub const MULTIPOLES_LAW_LOGARITHMIC: i32 = 3;
/// From 2 to 100000 pairs mu, I, joined by straight lines. mu rises from exactly 0 to exactly 1.
pub const MULTIPOLES_LAW_TABLE: i32 = 4;

#[inline]
pub(crate) fn profile(law: i32, coefficients: &[f64], allow_negative: bool) -> Result<Profile<'_>, Error> {
    let law = match (law, coefficients, coefficients.as_chunks()) {
        (MULTIPOLES_LAW_LINEAR, &[gamma], _) if !allow_negative => return Profile::linear(gamma),
        (MULTIPOLES_LAW_LINEAR, &[gamma], _) => Law::Formula(Formula::linear(gamma)),
        (MULTIPOLES_LAW_QUADRATIC, &[a, b], _) => Law::Formula(Formula::quadratic(a, b)),
        (MULTIPOLES_LAW_SQUARE_ROOT, &[c, d], _) => Law::Formula(Formula::square_root(c, d)),
        (MULTIPOLES_LAW_LOGARITHMIC, &[e, f], _) => Law::Formula(Formula::logarithmic(e, f)),
        (MULTIPOLES_LAW_TABLE, _, (knots, [])) => Law::Table(knots),
        (MULTIPOLES_LAW_LINEAR..=MULTIPOLES_LAW_TABLE, ..) => {
            return Err(Error::BadCoefficients.because(match law {
                MULTIPOLES_LAW_LINEAR => c"the coefficients of the linear law must be 1 number",
                MULTIPOLES_LAW_TABLE => c"the coefficients of a table must be pairs of mu and intensity",
                _ => c"the coefficients of this law must be 2 numbers",
            }));
        }
        _ => return Err(Error::BadLaw),
    };
    Profile::new(law, allow_negative)
}

/// Converts the linear law's u, of I = 1 - u (1 - mu), to gamma = 2u / (3 - u). u is from 0 to 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_gamma_from_u(u: f64, gamma: *mut f64) -> i32 {
    call(|args| unsafe {
        *args.result(gamma)? = gamma_from_u(u)?;
        Ok(None)
    })
}

/// The moments of a brightness profile, as multipoles_totals_moments takes them.
///
///   law           a MULTIPOLES_LAW_ constant
///   coefficients  its n_coefficients numbers; the intensity must be nowhere negative
///   order         even, from 0 to 16
///   moments       receives <(r/rho)^2>, <(r/rho)^4> .. <(r/rho)^order>
#[unsafe(no_mangle)]
pub unsafe extern "C" fn multipoles_moments(
    law: i32,
    n_coefficients: i64,
    coefficients: *const f64,
    order: i32,
    moments: *mut f64,
) -> i32 {
    call(|args| unsafe {
        let profile = profile(law, args.input(coefficients, length(n_coefficients)?)?, false)?;
        for (moment, n) in args.output(moments, even_order(order)? / 2)?.iter_mut().zip(1..) {
            *moment = profile.moment(n);
        }
        Ok(None)
    })
}
