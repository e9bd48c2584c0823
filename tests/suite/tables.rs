//! The reference tables, at every length and on every instruction set that this processor has.

use std::env;
use std::process::Command;

use crate::common::*;
use approx::assert_abs_diff_eq;
use multipoles::{Complex64, Error, Extras, Flag, Lens, Sources};

const LENS_TABLES: [&str; 4] = ["binary", "reported", "multiple", "peaks_and_wings"];

fn w_of(rows: &[Row], order: usize) -> Vec<Complex64> {
    rows.iter().flat_map(|row| (2..=order + 2).map(|k| row.complex(&format!("w{k}")))).collect()
}

fn mu(order: usize, w: &[Complex64]) -> Vec<f64> {
    let mut mu = vec![f64::NAN; w.len() / (order + 1) * (order / 2 + 1)];
    assert_eq!(multipoles::mu(order, w, &mut mu), Ok(None));
    mu
}

/// Runs the rest of this file again under each other level.
#[test]
fn every_level() {
    #[cfg(target_arch = "x86_64")]
    let levels = [
        ("avx512", is_x86_feature_detected!("avx512vbmi2") && is_x86_feature_detected!("gfni")),
        ("avx2", is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")),
        ("sse2", true),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let levels = [("neon", cfg!(target_arch = "aarch64")), ("scalar", true)];
    let mut available = levels.into_iter().filter(|level| level.1).map(|level| level.0);

    if let Ok(forced) = env::var("MULTIPOLES_SIMD") {
        return assert_eq!(multipoles::simd_level(), forced);
    }
    assert_eq!(Some(multipoles::simd_level()), available.next());
    for level in available.filter(|&level| level != "scalar") {
        let mut again = Command::new(env::current_exe().unwrap());
        let run =
            again.args(["tables::", "single::", "moving::"]).env("MULTIPOLES_SIMD", level).output().unwrap();
        assert!(run.status.success(), "on {level}: {}", String::from_utf8_lossy(&run.stdout));
    }
}

/// Orders 6 and 8 come from the recurrence, which so gives mu_2 and mu_4 a second time.
#[test]
fn coefficients() {
    let rows = table("coefficients");
    for order in [0, 2, 4, 6, 8] {
        let (mu, terms) = (mu(order, &w_of(&rows, order)), order / 2 + 1);
        for n in 0..terms {
            let name = format!("mu{}", 2 * n);
            let errors = rows
                .iter()
                .zip(mu.chunks(terms))
                .map(|(row, mu)| assert_close(mu[n], row.get(&name), 1e-6, row));
            assert!(median(errors.collect()) < 1e-12, "{name} at order {order}");
        }
    }
}

#[test]
fn images_and_point_sources() {
    for name in LENS_TABLES {
        let mut errors = Vec::new();
        for row in table(name) {
            let (lens, source) = (row.lens(), row.source());
            assert_eq!(parities(&lens, source).len() as f64, row.get("images"), "{row:?}");
            errors.push(assert_close(expand(&lens, 0, source, 0.0, 0.0), row.get("point"), 1e-6, &row));
            // Beside another source, it takes the solver's other layout.
            let (mut a, sources) =
                ([0.0; 2], Sources { x: &[0.3, source.re], y: &[-0.2, source.im], rho: 0.0 });
            assert_eq!(lens.expand(0, sources, &linear(0.0), &mut a), Ok(None));
            errors.push(assert_close(a[1], row.get("point"), 1e-6, &row));
        }
        assert!(median(errors) < 1e-11, "{name}");
    }
}

#[test]
fn every_tolerance_is_met_unflagged() {
    for row in LENS_TABLES.into_iter().flat_map(table) {
        let (lens, rho) = (row.lens(), row.get("rho"));
        for gamma in [0.0, 0.5, 1.0] {
            let expected = (1.0 - gamma) * row.get("uniform") + gamma * row.get("gamma1");
            // The darkened column is good to 1e-7 only.
            for tolerance in [0.1, 1e-2, 1e-3, 1e-4, 1e-6].into_iter().chain((gamma == 0.0).then_some(1e-8)) {
                let found = magnify(&lens, row.source(), rho, linear(gamma), tolerance);
                assert_close(found, expected, tolerance, (gamma, &row));
            }
        }
    }
}

#[test]
fn images_at_every_length() {
    let rows = table("coefficients");
    for (n, order) in (0..=17).flat_map(|n| [0, 2, 4, 8].map(|order| (n, order))) {
        let mu = mu(order, &w_of(&rows[..n], order));
        for (row, mu) in rows.iter().zip(mu.chunks(order / 2 + 1)) {
            assert_close(mu[order / 2], row.get(&format!("mu{order}")), 1e-6, n);
        }
    }
}

/// Against the single lens's formula, which a companion of 1e-20 changes by less than rounding.
#[test]
fn sources_at_every_length() {
    let faint = [1.0, 0.0, 0.0, 1e-20, 7.0, 5.0, 1e-20, -6.0, 9.0];
    for lens in [3, 6, 9].map(|end| lens_of(&faint[..end], 0.0, Complex64::ZERO)) {
        for n in 0..=17 {
            let (x, y): (Vec<_>, Vec<_>) = (0..n).map(|i| (0.1 * f64::from(i) - 0.7, 0.3)).unzip();
            let (sources, mut a, mut b) =
                (Sources { x: &x, y: &y, rho: 1e-6 }, vec![0.0; x.len()], vec![0.0; x.len()]);
            assert_eq!(lens.expand(4, sources, &linear(0.3), &mut a), Ok(None));
            assert_eq!(lens.magnify(sources, &[linear(0.3)], 1e-8, &mut b, Extras::default()), Ok(None));
            for i in 0..x.len() {
                let u = x[i].hypot(y[i]);
                let expected = (u * u + 2.0) / (u * (u * u + 4.0).sqrt());
                assert_close(a[i], expected, 1e-10, n);
                assert_close(b[i], expected, 1e-8, n);
            }
        }
    }
}

#[test]
fn totals_of_differing_image_counts() {
    let (rows, rho, gamma) = (table("coefficients"), 1e-4_f64, 0.4);
    let counts = [3, 0, 5, 1, 0, 0, 40, 9, 2, 0];
    let mut a = [f64::NAN; 10];
    assert_eq!(multipoles::totals(4, &counts, &w_of(&rows[..60], 4), rho, &linear(gamma), &mut a), Ok(None));
    let mut images = rows.iter().map(|row| {
        let second = row.get("mu2") * (1.0 - gamma / 5.0) * rho.powi(2) / 2.0;
        (row.get("mu0") + second + row.get("mu4") * (1.0 - 11.0 * gamma / 35.0) * rho.powi(4) / 24.0).abs()
    });
    for (count, a) in counts.into_iter().zip(a) {
        let expected: f64 = images.by_ref().take(count as usize).sum();
        assert_abs_diff_eq!(a, expected, epsilon = 1e-6 * expected);
    }
    let short = multipoles::totals(4, &counts, &w_of(&rows[..59], 4), rho, &linear(gamma), &mut a);
    assert_eq!(short, Err(Error::BadShape));
}

/// Here the image is `zeta + conj(W_3 zeta^2 / 2 + ...)`, and can be expanded by hand.
#[test]
fn where_w2_vanishes() {
    let w =
        [(0.0, 0.0), (0.3, -1.1), (0.7, 0.2), (-0.4, 0.9), (2.0, 1.0)].map(|(re, im)| Complex64::new(re, im));
    let higher = mu(6, &[&w[..], &[Complex64::ONE; 2]].concat());
    for w2 in [0.0, 1e-300, 1e-160, 1e-20] {
        let mu = mu(4, &[&[Complex64::new(-w2, w2)], &w[1..]].concat());
        assert_eq!(mu[0], 1.0);
        assert_close(mu[1], w[1].norm_sqr(), 1e-14, w2);
        assert_close(mu[2], higher[2], 1e-13, w2);
    }
}

/// Far from a single lens, the inner image has `mu_0 = -1/u^4`, whose Laplacians are known.
#[test]
fn very_faint_images() {
    for u in [1e4_f64, 1e5, 1e6] {
        let z = Complex64::from_polar(1.0 / u, 0.7);
        let w: Vec<_> =
            [-1.0, 2.0, -6.0, 24.0, -120.0].iter().zip(2..).map(|(factor, k)| factor / z.powi(k)).collect();
        for (found, (factor, power)) in mu(4, &w).into_iter().zip([(-1.0, -4), (-4.0, -6), (-72.0, -8)]) {
            assert_close(found, factor * u.powi(power), 1e-6, u);
        }
    }
}

#[test]
fn a_bad_point_spoils_no_other() {
    let lens = Lens::binary(1.7, 0.2).unwrap();
    for (bad, value) in (0..11).zip([f64::NAN, f64::INFINITY, -1e300].into_iter().cycle()) {
        let (mut x, mut a, mut b, mut outcome) = ([0.5; 11], [0.0; 11], [0.0; 11], [0; 11]);
        x[bad] = value;
        let (sources, extras) =
            (Sources { x: &x, y: &[0.0; 11], rho: 0.01 }, Extras::default().outcome(&mut outcome[..]));
        assert_eq!(lens.expand(4, sources, &linear(0.0), &mut a), Ok(Some(Flag::BadPoint)));
        assert_eq!(lens.magnify(sources, &[linear(0.0)], 1e-7, &mut b, extras), Ok(Some(Flag::BadPoint)));
        assert!(a[bad].is_nan() && b[bad].is_nan() && outcome[bad] == -(Flag::BadPoint as i32));
        for i in (0..11).filter(|&i| i != bad) {
            assert_close(a[i], 6.18172648, 1e-9, i);
            assert_close(b[i], 6.18223286, 1e-7, i);
        }
    }
}
