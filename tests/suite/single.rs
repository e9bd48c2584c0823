//! One mass, against a quadrature of the point-lens formula over circles round the mass.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::common::*;
use approx::abs_diff_eq;
use multipoles::{Complex64, Extras, Flag, Lens, Profile};

/// The tanh-sinh rule, which no singularity at an end can slow. `f` gets the distances from both ends.
fn integrate(length: f64, f: impl Fn(f64, f64) -> f64) -> f64 {
    const STEP: f64 = 1.0 / 32.0;
    let node = |k: i32| {
        let (t, x) = (f64::from(k) * STEP, FRAC_PI_2 * (f64::from(k) * STEP).sinh());
        t.cosh() / x.cosh().powi(2) * f(length / (1.0 + (-2.0 * x).exp()), length / (1.0 + (2.0 * x).exp()))
    };
    (-104..=104).map(node).sum::<f64>() * 0.5 * FRAC_PI_2 * STEP * length
}

/// The sum over the source of `weight(b, angle)` times the intensity, where b and the angle are polar
/// coordinates round the mass.
fn over_source(u: f64, rho: f64, intensity: fn(f64) -> f64, weight: impl Fn(f64, f64) -> f64) -> f64 {
    // `inside` is rho^2 - (b - u)^2.
    let circle = |b: f64, inside: f64, limit: f64| {
        let mu = |angle: f64| ((inside - 4.0 * b * u * (0.5 * angle).sin().powi(2)).max(1e-300)).sqrt() / rho;
        2.0 * b * integrate(limit, |angle, _| weight(b, angle) * intensity(mu(angle)))
    };
    let (gap, shortest) = ((u - rho).abs(), u.min(rho));
    let cut = |from_start: f64, to_end: f64| {
        let (b, inside) = (gap + from_start, to_end * (from_start + 2.0 * (rho - u).max(0.0)));
        circle(b, inside, 2.0 * (inside / (4.0 * b * u)).sqrt().min(1.0).asin())
    };
    let whole = |b: f64, to_end: f64| circle(b, (to_end + 2.0 * u) * (gap + b), PI);
    let cut = if u > 0.0 { integrate(2.0 * shortest, cut) } else { 0.0 };
    cut + if u < rho { integrate(gap, whole) } else { 0.0 }
}

fn point(b: f64) -> f64 {
    (b * b + 2.0) / (b * (b * b + 4.0).sqrt())
}

fn expected(u: f64, rho: f64, intensity: fn(f64) -> f64) -> f64 {
    over_source(u, rho, intensity, |b, _| point(b)) / over_source(u, rho, intensity, |_, _| 1.0)
}

const RATIOS: [f64; 17] = [
    0.0,
    1e-6,
    1e-4,
    0.01,
    0.3,
    0.9,
    0.999,
    1.0 - f64::EPSILON,
    1.0,
    1.0 + f64::EPSILON,
    1.001,
    1.2,
    2.1,
    4.0,
    15.0,
    1e3,
    1e6,
];

#[test]
fn every_law_at_every_distance() {
    const STRAIGHT: [[f64; 2]; 5] = [[0.0, 0.2], [0.1, 0.3], [0.1 + 1e-15, 0.3], [0.7, 0.9], [1.0, 1.2]];
    type Law = (Profile<'static>, fn(f64) -> f64);
    let laws: [Law; 6] = [
        (linear(0.0), |_| 1.0),
        (linear(1.0), |mu| mu),
        (Profile::table(&STRAIGHT).unwrap(), |mu| 0.2 + mu),
        (Profile::quadratic(0.4, 0.3).unwrap(), |mu| 1.0 - 0.4 * (1.0 - mu) - 0.3 * (1.0 - mu).powi(2)),
        (Profile::square_root(0.1, 0.9).unwrap(), |mu| 0.1 * mu + 0.9 * mu.sqrt()),
        (Profile::logarithmic(0.7, 0.3).unwrap(), |mu| 0.3 + 0.7 * mu - 0.3 * mu * mu.ln()),
    ];
    let (lens, profiles) = (Lens::single(), laws.map(|law| law.0));
    for (rho, ratio) in
        [1e-9, 0.01, 0.3, 4.0, 1000.0].into_iter().flat_map(|rho| RATIOS.map(|ratio| (rho, ratio)))
    {
        let (source, expected) =
            (Complex64::new(0.0, ratio * rho), laws.map(|law| expected(ratio * rho, rho, law.1)));
        for tolerance in [0.1, 1e-3, 6e-5, 1e-6, 1e-8] {
            let mut bands = [0.0; 6];
            assert_eq!(
                lens.magnify(one(&source, rho), &profiles, tolerance, &mut bands, Extras::default()),
                Ok(None)
            );
            for band in 0..6 {
                assert_close(bands[band], expected[band], tolerance, (rho, ratio, band));
                assert_close(
                    magnify(&lens, source, rho, profiles[band], tolerance),
                    expected[band],
                    tolerance,
                    (rho, ratio, band),
                );
            }
        }
    }
}

#[test]
fn the_centroid() {
    let (mass, position) = (0.49, Complex64::new(0.25, -0.5));
    let lens = lens_of(&[mass, position.re, position.im], 0.0, Complex64::ZERO);
    for (rho, ratio) in [0.01, 0.3, 4.0].into_iter().flat_map(|rho| RATIOS.map(|ratio| (rho, ratio))) {
        let (u, direction, law) = (ratio * rho, Complex64::cis(2.0), |mu| 0.5 + 0.75 * mu);
        let moment = over_source(u, rho, law, |b, angle| angle.cos() * (b * b + 3.0) / (b * b + 4.0).sqrt());
        let expected = position + 0.7 * direction * moment / over_source(u, rho, law, |b, _| point(b));
        let (source, mut centroid) = (position + 0.7 * u * direction, [0.0; 2]);
        let extras = Extras::default().centroid(&mut centroid[..]);
        assert_eq!(lens.magnify(one(&source, 0.7 * rho), &[linear(0.5)], 1e-8, &mut [0.0], extras), Ok(None));
        assert!(
            abs_diff_eq!(
                centroid[..],
                [expected.re, expected.im][..],
                epsilon = 1e-8 * (1.0 + rho) + 1e-14 * u
            ),
            "{rho} {ratio}"
        );
    }
}

/// A lens with the faintest of shears takes the general solver and the limb integral.
#[test]
fn the_gradient_matches_that_of_the_general_path() {
    let [round, sheared] =
        [0.0, 1e-15].map(|shear| lens_of(&[0.6, 0.25, -0.5], 0.2, Complex64::new(shear, 0.0)));
    for (rho, ratio) in [0.01, 0.3, 4.0]
        .into_iter()
        .flat_map(|rho| [1e-6, 0.01, 0.6, 0.99, 1.1, 3.0, 40.0].map(|ratio| (rho, ratio)))
    {
        for gamma in [0.0, 0.6] {
            let source = Complex64::new(0.2, -0.4) + Complex64::from_polar(ratio * rho, 2.0);
            let [found, expected] = [&round, &sheared].map(|lens| {
                let (mut a, mut da) = ([0.0], [0.0; 10]);
                assert_eq!(lens.gradient(one(&source, rho), gamma, 1e-8, &mut a, &mut da, None), Ok(None));
                da
            });
            let largest = expected.iter().fold(0.0, |largest: f64, part| largest.max(part.abs()));
            assert!(
                abs_diff_eq!(found[..], expected[..], epsilon = 1e-4 * largest),
                "{found:?}, not {expected:?}: {rho} {ratio}"
            );
        }
    }
}

#[test]
fn the_result_depends_on_the_radius_at_any_tolerance() {
    let at = |rho: f64| magnify(&Lens::single(), Complex64::new(0.027, 0.0), rho, linear(0.0), 1e-3);
    let exact = expected(0.027, 1.001e-4, |_| 1.0) - expected(0.027, 1e-4, |_| 1.0);
    assert_close(at(1.001e-4) - at(1e-4), exact, 1e-4, "a finite difference");
}

#[test]
fn what_has_no_value_is_flagged() {
    let (lens, limb) = (Lens::single(), Complex64::new(0.1, 0.0));
    for rho in [0.0, 1e-300] {
        let status =
            lens.magnify(one(&Complex64::ZERO, rho), &[linear(0.5)], 1e-3, &mut [0.0], Extras::default());
        assert_eq!(status, Ok(Some(Flag::Singular)));
    }
    assert_eq!(
        lens.gradient(one(&limb, 0.1), 0.0, 1e-3, &mut [0.0], &mut [0.0; 10], None),
        Ok(Some(Flag::Inexact))
    );
}
