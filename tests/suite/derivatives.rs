//! Gradients against central differences, and centroids against known values.

use crate::common::*;
use approx::abs_diff_eq;
use multipoles::{Complex64, Extras, Flag, Lens, Sources};

/// From the parameters in the order of the gradient.
fn lens_from(parameters: &[f64]) -> Lens {
    match parameters {
        &[s, q] => Lens::binary(s, q).unwrap(),
        [bodies @ .., kappa, re, im] => lens_of(bodies, *kappa, Complex64::new(*re, *im)),
        _ => unreachable!(),
    }
}

#[track_caller]
fn gradient(lens: &Lens, source: Complex64, rho: f64, gamma: f64, tolerance: f64) -> Vec<f64> {
    let (mut a, mut da) = ([0.0], vec![f64::NAN; lens.gradient_size()]);
    assert_eq!(lens.gradient(one(&source, rho), gamma, tolerance, &mut a, &mut da, None), Ok(None));
    assert_close(a[0], magnify(lens, source, rho, linear(gamma), 1e-8), tolerance + 1e-8, source);
    da
}

/// The norm of the error over that of the gradient, each entry scaled by its step.
fn scaled_error(found: &[f64], expected: &[f64], steps: &[f64]) -> f64 {
    assert_eq!(found.len(), expected.len());
    let norm = |entry: &dyn Fn(usize) -> f64| {
        (0..steps.len()).map(|i| (entry(i) * steps[i]).powi(2)).sum::<f64>().sqrt()
    };
    norm(&|i| found[i] - expected[i]) / norm(&|i| expected[i])
}

#[test]
fn gradients_match_differences_of_the_reference() {
    for row in table("gradient") {
        for (tolerance, allowed) in [(1e-6, 1e-3), (1e-4, 1e-2)] {
            let found = gradient(
                &lens_from(&row.list("lens")),
                row.source(),
                row.get("rho"),
                row.get("gamma"),
                tolerance,
            );
            let error = scaled_error(&found, &row.list("gradient"), &row.list("steps"));
            assert!(error < allowed, "{error:e} at {tolerance:e}: {found:?} for {row:?}");
        }
    }
}

/// Version 0.3.0 had one of each of these from 1.4% to 87% off. They are central differences of the tables' integrator.
#[test]
fn small_derivatives_beside_small_caustics() {
    for ([s, q, x, y, rho, gamma, tolerance], expected) in [
        (
            [
                0.15068976517098248,
                428985.87695692485,
                6.480038366652666,
                0.02731031271639086,
                0.005300421465712266,
                0.0,
                1.68070422856189e-6,
            ],
            [2.5194e-02, -2.2651e-02, 4.2144e-03, -2.0388e-06, 1.1630e+00, -8.5993e-10],
        ),
        (
            [
                0.11585700490762987,
                3.936641524558526e-07,
                -8.519938225931025,
                0.012799522759958302,
                0.003662628523873699,
                0.0,
                3.058919264244415e-6,
            ],
            [2.5486e-02, -1.3458e-03, 5.1118e-03, -1.5744e-06, -1.9107e+00, 1.4129e+02],
        ),
        (
            [
                0.31782631795460636,
                0.762562402763116,
                0.23777342084135245,
                2.758964785230796,
                0.6466158011024921,
                0.6587729377467271,
                3.6935637768778704e-6,
            ],
            [-7.3382e-02, -2.1193e-02, 5.0945e-02, -1.8619e-03, 2.9124e-01, 1.1985e-01],
        ),
        (
            [
                3.8379585427432006,
                739531426.3669536,
                -3.5652251713989633,
                0.005632020223659121,
                0.01324348378649928,
                0.5374487497108339,
                1e-6,
            ],
            [8.3169e-03, -5.4389e-04, 9.4781e-04, -1.6951e-07, -9.5789e-04, -1.1364e-15],
        ),
    ] {
        let found = gradient(&Lens::binary(s, q).unwrap(), Complex64::new(x, y), rho, gamma, tolerance);
        for i in [0, 1, 2, 4, 5] {
            assert_close(found[i], expected[i], 2e-3, (s, i));
        }
    }
}

#[track_caller]
fn check_darkening(lens: &Lens, source: Complex64, rho: f64, uniform: f64, expected: f64) {
    for tolerance in [1e-2, 1e-3, 1e-4, 6.5e-5, 1e-6] {
        let found = gradient(lens, source, rho, 0.0, tolerance);
        let norm = (rho * found[0].hypot(found[1]).hypot(found[2])).hypot(expected);
        let allowed = tolerance.sqrt() * norm + tolerance * uniform;
        assert!(
            abs_diff_eq!(found[3], expected, epsilon = allowed),
            "{found:?}, not {expected}, at {source}, {tolerance:e}"
        );
    }
}

/// A is linear in gamma, so two columns of the tables give this derivative.
#[test]
fn uniform_sources_know_their_derivative_in_gamma() {
    for row in ["binary", "reported", "multiple"].into_iter().flat_map(table) {
        let uniform = row.get("uniform");
        check_darkening(&row.lens(), row.source(), row.get("rho"), uniform, row.get("gamma1") - uniform);
    }
    // From the tables' integrator too. Three caustics so far out that rounding swamps the time delays,
    // and one where a cubic in the radius fits poorly.
    for [s, q, x, y, rho, uniform, expected] in [
        [
            0.021382060871632157,
            665966513.1094503,
            46.74710618342132,
            -0.0034265007917107944,
            3.7134323456130956e-4,
            1.00000094,
            -5.52e-8,
        ],
        [
            0.036996368776505965,
            761559974.2223033,
            26.992683300381135,
            0.002196311383737457,
            2.616092438963339e-4,
            1.00000856,
            -3.08e-7,
        ],
        [
            0.026021486924250256,
            3516671.678516361,
            38.403658850591505,
            0.04093307016965404,
            8.6529786720655e-5,
            1.00007039,
            -5.459e-6,
        ],
        [
            0.6031133720442619,
            0.13403542243400604,
            -0.7608872319563024,
            -0.8134280566775737,
            2.264086677089212e-5,
            171.78647,
            18.868743,
        ],
    ] {
        check_darkening(&Lens::binary(s, q).unwrap(), Complex64::new(x, y), rho, uniform, expected);
    }
}

/// One entry at a time, so that a small one cannot hide in the norm.
#[test]
fn each_derivative_of_the_series_matches_its_difference() {
    let binary = vec![0.3, 0.4, 0.0, 0.5, 0.9, 4.0];
    let general = vec![0.9, -0.7, 0.0, 0.5, 3.0, 0.2, 0.1, 0.4, 1.5, -0.8, 0.05, -1.0, 0.6, 0.2, 0.05, -0.1];
    // The middle image of three equal masses has W_2 = 0.
    let height = 0.75_f64.sqrt();
    let symmetric =
        vec![0.0, 0.0, 0.0, 0.5, 0.3, 1.0, 0.0, 0.3, -0.5, height, 0.3, -0.5, -height, 0.0, 0.0, 0.0];
    let merged = vec![0.3, 0.4, 0.0, 0.5, 0.5, 0.1, 0.0, 0.3, 0.1, 0.0, 0.2, 1.2, 0.1, 0.0, 0.0, 0.0];
    for mut at in [binary, general, symmetric, merged] {
        for rho in [1e-4, 2e-3, 6e-3, 0.015] {
            at[2] = rho;
            let value = |i: usize, step: f64| {
                let mut p = at.clone();
                p[i] += step;
                expand(&lens_from(&p[4..]), 12, Complex64::new(p[0], p[1]), p[2], p[3])
            };
            let found = gradient(&lens_from(&at[4..]), Complex64::new(at[0], at[1]), rho, at[3], 1e-8);
            for (i, found) in found.into_iter().enumerate() {
                let step = if i == 3 { 0.1 } else { 1e-5 };
                let expected = (value(i, step) - value(i, -step)) / (2.0 * step);
                assert!(
                    abs_diff_eq!(found, expected, epsilon = 1e-4 * expected.abs() + 1e-7),
                    "{i}: {found} is not {expected} at {at:?}"
                );
            }
        }
    }
}

#[test]
fn a_zero_mass_has_a_derivative_until_its_caustic_is_near() {
    let lens = |mass: f64| lens_of(&[1.0, 0.0, 0.0, mass, 2.0, 0.0], 0.0, Complex64::ZERO);
    let (source, mut a, mut da) = (Complex64::new(0.4, 0.3), [0.0], [0.0; 13]);
    let expected =
        (expand(&lens(1e-7), 4, source, 1e-3, 0.0) - expand(&lens(0.0), 4, source, 1e-3, 0.0)) / 1e-7;
    assert_close(gradient(&lens(0.0), source, 1e-3, 0.0, 1e-6)[7], expected, 1e-4, ());
    let status = lens(0.0).gradient(one(&1.5005.into(), 1e-3), 0.0, 1e-6, &mut a, &mut da, None);
    assert_eq!(status, Ok(Some(Flag::Inexact)));
}

/// The planet changes A by a ninth of the tolerance. The derivative is from the tables' integrator.
#[test]
fn differences_find_a_planet_that_is_fainter_than_the_tolerance() {
    let at =
        |q: f64| magnify(&Lens::binary(1.5, q).unwrap(), (1.5 - 1.0 / 1.5).into(), 0.11, linear(0.0), 1e-3);
    for q in [1e-6, 1.614e-6] {
        assert_close((at(1.01 * q) - at(0.99 * q)) / (0.02 * q), 163.5, 0.01, q);
    }
}

#[test]
fn a_batch_gives_what_lone_sources_give() {
    let lens = Lens::binary(1.7, 0.2).unwrap();
    let x: Vec<_> = (0..203).map(|i| 0.005 * f64::from(i)).collect();
    let (y, mut a, mut da) = (vec![0.03; x.len()], vec![0.0; x.len()], vec![0.0; 6 * x.len()]);
    assert_eq!(
        lens.gradient(Sources { x: &x, y: &y, rho: 0.004 }, 0.3, 1e-6, &mut a, &mut da, None),
        Ok(None)
    );
    for (&x, found) in x.iter().zip(da.chunks(6)) {
        let alone = gradient(&lens, Complex64::new(x, 0.03), 0.004, 0.3, 1e-8);
        assert!(scaled_error(found, &alone, &[1.0, 1.0, 1.0, 250.0, 1.0, 1.0]) < 1e-3, "at {x}");
    }
}

#[track_caller]
fn centroid(lens: &Lens, source: Complex64, rho: f64, gamma: f64, tolerance: f64) -> Complex64 {
    let (mut a, mut centroid) = ([0.0], [f64::NAN; 2]);
    let extras = Extras::default().centroid(&mut centroid[..]);
    assert_eq!(lens.magnify(one(&source, rho), &[linear(gamma)], tolerance, &mut a, extras), Ok(None));
    Complex64::new(centroid[0], centroid[1])
}

#[test]
fn a_single_lens_shifts_the_centroid_as_it_should() {
    let (mass, position) = (9.0, Complex64::new(1.0, -2.0));
    let lens = lens_of(&[mass, position.re, position.im], 0.0, Complex64::ZERO);
    let light = |u: Complex64| (u.norm_sqr() + 2.0 * mass) / (u.norm() * (u.norm_sqr() + 4.0 * mass).sqrt());
    let image = |u: Complex64| position + u + u * mass / (u.norm_sqr() + 2.0 * mass);
    for u in [0.01, 0.3, 3.0 * 2_f64.sqrt(), 100.0].map(|u| Complex64::from_polar(u, 2.0)) {
        assert!((centroid(&lens, position + u, 0.0, 0.0, 1e-8) - image(u)).norm() < 1e-12);
        // A finite source, by the midpoint rule over its face: from the quadrupole to the integral.
        for (share, gamma) in [(0.003, 0.0), (0.02, 1.0), (0.06, 0.0), (0.06, 0.5), (0.6, 0.0), (0.6, 0.5)] {
            let (rho, mut flux, mut moment) = (share * u.norm(), 0.0, Complex64::ZERO);
            for (ring, spoke) in (0..4000).flat_map(|ring| (0..48).map(move |spoke| (ring, spoke))) {
                let mu = (f64::from(ring) + 0.5) / 4000.0;
                let at = u + Complex64::from_polar(
                    rho * (1.0 - mu * mu).sqrt(),
                    f64::from(spoke) * std::f64::consts::TAU / 48.0,
                );
                let weight = mu * (1.0 - gamma + 1.5 * gamma * mu) * light(at);
                (flux, moment) = (flux + weight, moment + weight * image(at));
            }
            let error = (centroid(&lens, position + u, rho, gamma, 1e-8) - moment / flux).norm();
            assert!(error < 1e-8 * (3.0 + rho), "{error:e} at {u}, {share}, {gamma}");
        }
    }
}

#[test]
fn centroids_match_vbmicrolensing() {
    for row in table("centroid") {
        let expected = Complex64::new(row.get("centroid_x"), row.get("centroid_y"));
        let tolerance = 1e-6;
        let found = centroid(&row.lens(), row.source(), row.get("rho"), row.get("gamma"), tolerance);
        assert!((found - expected).norm() < tolerance, "{found} for {row:?}");
    }
}

/// People type round numbers. The axis is a cusp's ridge, but a wide one, and A is smooth across it.
#[test]
fn a_limb_that_just_touches_the_axis_is_not_flagged() {
    let lens = Lens::binary(1.2, 0.1).unwrap();
    for x in (0..50).map(|k| -0.8 + 0.037 * f64::from(k)).chain([0.67]) {
        let [on, below, above] = [0.02, 0.019_999_9, 0.020_000_1]
            .map(|y| gradient(&lens, Complex64::new(x, y), 0.02, 0.0, if y == 0.02 { 1e-3 } else { 1e-6 }));
        let mean: Vec<_> = below.iter().zip(above).map(|(a, b)| 0.5 * (a + b)).collect();
        assert!(scaled_error(&on, &mean, &[0.02, 0.02, 0.02, 1.0, 0.02, 0.007]) < 1e-2, "at {x}: {on:?}");
    }
}

/// The sliver's images have next to no area. The value is a central difference of the tables' integrator.
#[test]
fn a_dark_limb_keeps_the_sliver_that_a_caustic_cuts_off() {
    let lens = Lens::binary(0.862448128206938, 0.025113137524606234).unwrap();
    let (source, rho) = (Complex64::new(-0.21274186717255503, 0.15213624460384562), 0.00023522822275663462);
    for tolerance in [1e-2, 7.26749440847508e-4, 1e-4] {
        assert_close(gradient(&lens, source, rho, 1.0, tolerance)[2], 56.20683511114376, 1e-2, tolerance);
    }
}
