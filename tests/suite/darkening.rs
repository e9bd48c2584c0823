//! Each limb-darkening law against a plain quadrature over uniform discs.

use crate::common::*;
use multipoles::{Complex64, Error, Extras, Lens, Profile};

const TABLE: [[f64; 2]; 6] = [[0.0, 0.1], [0.09, 0.15], [0.16, 1.2], [0.25, 1.5], [0.64, 1.9], [1.0, 2.0]];
const RINGS: usize = 4000;

fn tabulated(mu: f64) -> f64 {
    let k = TABLE.iter().rposition(|knot| knot[0] < mu).unwrap();
    let ([from, low], [to, high]) = (TABLE[k], TABLE[k + 1]);
    low + (high - low) * (mu - from) / (to - from)
}

/// Each law with its intensity written out afresh.
type Law = (Profile<'static>, fn(f64) -> f64);

fn laws() -> [Law; 6] {
    [
        (linear(multipoles::gamma_from_u(0.6).unwrap()), |mu| 1.0 - 0.6 * (1.0 - mu)),
        (Profile::quadratic(0.4, 0.3).unwrap(), |mu| 1.0 - 0.4 * (1.0 - mu) - 0.3 * (1.0 - mu).powi(2)),
        (Profile::quadratic(-2.0, 0.0).unwrap(), |mu| 1.0 + 2.0 * (1.0 - mu)),
        (Profile::square_root(0.1, 0.7).unwrap(), |mu| 1.0 - 0.1 * (1.0 - mu) - 0.7 * (1.0 - mu.sqrt())),
        (Profile::logarithmic(0.7, 0.25).unwrap(), |mu| 1.0 - 0.7 * (1.0 - mu) - 0.25 * mu * mu.ln()),
        (Profile::table(&TABLE).unwrap(), tabulated),
    ]
}

/// The midpoint rule over annuli, evenly spaced in the root of mu.
fn by_annuli(lens: &Lens, source: Complex64, rho: f64) -> [f64; 6] {
    let mu = |k: f64| (k / RINGS as f64).powi(2);
    let disc = |k: usize| {
        let area = 1.0 - mu(k as f64).powi(2);
        (
            area,
            if k == RINGS { 0.0 } else { area * magnify(lens, source, rho * area.sqrt(), linear(0.0), 1e-8) },
        )
    };
    let discs: Vec<_> = (0..=RINGS).map(disc).collect();
    laws().map(|(_, intensity)| {
        let annuli = discs.windows(2).zip(0..).map(|(pair, k)| (pair, intensity(mu(f64::from(k) + 0.5))));
        let (light, lensed) = annuli.fold((0.0, 0.0), |(light, lensed), (pair, intensity)| {
            (light + intensity * (pair[0].0 - pair[1].0), lensed + intensity * (pair[0].1 - pair[1].1))
        });
        lensed / light
    })
}

#[test]
fn every_law_matches_a_sum_of_uniform_discs() {
    let paper = || Lens::binary(1.7, 0.2).unwrap();
    let smooth = [0.001, 0.003, 0.01].map(|rho| (paper(), Complex64::new(0.5, 0.0), rho));
    let rows = table("reported").into_iter().map(|row| (row.lens(), row.source(), row.get("rho")));
    let profiles = laws().map(|law| law.0);
    for (lens, source, rho) in rows.filter(|case| case.2 > 1e-4).chain(smooth) {
        let expected = by_annuli(&lens, source, rho);
        for tolerance in [1e-2, 1e-4, 1e-6] {
            let (mut bands, mut error) = ([0.0; 6], [0.0]);
            let extras = Extras::default().error(&mut error[..]);
            assert_eq!(lens.magnify(one(&source, rho), &profiles, tolerance, &mut bands, extras), Ok(None));
            assert!(error[0] > 0.0 && error[0] <= tolerance);
            for law in 0..6 {
                assert_close(bands[law], expected[law], tolerance, (law, source));
                assert_close(
                    magnify(&lens, source, rho, profiles[law], tolerance),
                    expected[law],
                    tolerance,
                    (law, source),
                );
            }
        }
    }
}

#[test]
fn every_law_darkens_every_order_of_the_series() {
    let (lens, source, mut a) = (Lens::binary(1.7, 0.2).unwrap(), Complex64::new(0.5, 0.0), [0.0]);
    for ((profile, _), expected) in laws().into_iter().zip(by_annuli(&lens, source, 0.012)) {
        assert_eq!(lens.expand(16, one(&source, 0.012), &profile, &mut a), Ok(None));
        assert_close(a[0], expected, 5e-8, profile);
    }
}

#[test]
fn a_fine_table_and_a_jump_are_no_harder() {
    let row = &table("reported")[2];
    let (lens, source, rho) = (row.lens(), row.source(), row.get("rho"));
    let hemisphere: Vec<_> = (0..100_000).map(|k| [f64::from(k) / 99_999.0; 2]).collect();
    assert_close(
        magnify(&lens, source, rho, Profile::table(&hemisphere).unwrap(), 1e-6),
        row.get("gamma1"),
        1e-6,
        (),
    );
    // Dark outside mu = 0.6, a source is a uniform one of 0.8 times the radius.
    let jump = [[0.0, 0.0], [0.6, 0.0], [0.6 + 1e-12, 1.0], [1.0, 1.0]];
    assert_close(
        magnify(&lens, source, rho / 0.8, Profile::table(&jump).unwrap(), 1e-6),
        row.get("uniform"),
        1e-6,
        (),
    );
}

#[test]
fn an_impossible_profile_is_refused() {
    let too_long: Vec<_> = (0..=100_000).map(|k| [f64::from(k) / 1e5; 2]).collect();
    let refused = [
        Profile::table(&too_long),
        Profile::quadratic(0.8, 0.3),
        Profile::quadratic(5.0, -5.0),
        Profile::quadratic(f64::NAN, 0.0),
        Profile::square_root(8.0, -8.0),
        Profile::square_root(0.0, f64::NEG_INFINITY),
        Profile::logarithmic(0.5, -4.0),
        Profile::table(&TABLE[1..]),
        Profile::table(&[[0.0, 0.0], [1.0, 0.0]]),
        Profile::table(&[[0.0, -0.1], [1.0, 1.0]]),
        Profile::table(&[[0.0, 1.0], [0.5, 1.0], [0.5, 2.0], [1.0, 1.0]]),
    ];
    for (case, profile) in refused.into_iter().enumerate() {
        assert_eq!(profile.err(), Some(Error::BadCoefficients), "case {case}");
    }
    assert!(Profile::quadratic(0.7, 0.3).is_ok());
}
