//! What must hold for any lens, on seeded draws, and the values that are known in closed form.

use std::f64::consts::TAU;

use crate::common::*;
use approx::abs_diff_eq;
use multipoles::{Complex64, EXACT, Extras, Flag, Lens, Sources};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn log_uniform(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (low.ln()..high.ln()).prop_map(f64::exp)
}

fn point(low: f64, high: f64) -> impl Strategy<Value = Complex64> {
    (log_uniform(low, high), 0.0..TAU).prop_map(|(radius, angle)| Complex64::from_polar(radius, angle))
}

fn bodies(most: usize) -> impl Strategy<Value = (Vec<f64>, Vec<Complex64>)> {
    prop::collection::vec((log_uniform(1e-6, 1.0), point(0.1, 3.0)), 1..=most)
        .prop_map(|all| all.into_iter().unzip())
}

fn shear() -> impl Strategy<Value = Complex64> {
    prop_oneof![Just(Complex64::ZERO), point(1e-4, 0.6)]
}

fn single(mass: f64) -> Lens {
    lens_of(&[mass, 0.0, 0.0], 0.0, Complex64::ZERO)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2017), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn mirror_and_mass_swap(s in log_uniform(0.01, 100.0), q in log_uniform(1e-9, 1e9), source in point(1e-3, 30.0)) {
        let (lens, swapped) = (Lens::binary(s, q).unwrap(), Lens::binary(s, 1.0 / q).unwrap());
        let (series, exact) = (expand(&lens, 4, source, 1e-4, 0.5), magnify(&lens, source, 0.01, linear(0.0), 1e-7));
        for (lens, source) in [(&lens, source.conj()), (&swapped, -source)] {
            assert_close(expand(lens, 4, source, 1e-4, 0.5), series, 1e-9, ());
            assert_close(magnify(lens, source, 0.01, linear(0.0), 1e-7), exact, 2e-7, ());
        }
    }

    #[test]
    fn a_binary_has_one_more_negative_image(s in log_uniform(0.01, 100.0), q in log_uniform(1e-9, 1e9), source in point(1e-6, 1e6)) {
        let lens = Lens::binary(s, q).unwrap();
        let behind = [s / (1.0 + q), -s * (q / (1.0 + q))];
        for source in [source, source.re.into(), behind[0].into(), behind[1].into(), source / source.norm() * 1e6] {
            let parities = parities(&lens, source);
            prop_assert!(matches!(parities.len(), 3 | 5) && parities.iter().sum::<f64>() == -1.0, "{source}");
            prop_assert!(expand(&lens, 0, source, 0.0, 0.0) > 1.0 - 1e-15);
        }
    }

    #[test]
    fn parities_add_up((masses, positions) in bodies(16), shear in shear(), source in point(1e-2, 10.0)) {
        let lens = Lens::new(&masses, &positions, 0.0, shear).unwrap();
        prop_assert_eq!(parities(&lens, source).iter().sum::<f64>(), 1.0 - masses.len() as f64);
    }

    #[test]
    fn images_solve_the_lens_equation((masses, positions) in bodies(5), shear in shear(), kappa in -0.5..0.35, source in point(1e-2, 3.0)) {
        let lens = Lens::new(&masses, &positions, kappa, shear).unwrap();
        let mut total = 0.0;
        for z in lens.images(source.re, source.im).unwrap().unwrap() {
            let sum = |k: i32| masses.iter().zip(&positions).map(|(m, s)| m / (z - s).powi(k)).sum::<Complex64>();
            let miss = (1.0 - kappa) * z + shear * z.conj() - sum(1).conj() - source;
            prop_assert!(miss.norm() < 1e-13 * (1.0 + sum(2).norm()));
            total += 1.0 / ((1.0 - kappa) * (1.0 - kappa) - (shear + sum(2).conj()).norm_sqr()).abs();
        }
        assert_close(expand(&lens, 0, source, 0.0, 0.0), total, 1e-9, ());
    }

    #[test]
    fn moving_everything_changes_nothing(
        (masses, positions) in bodies(4), shear in shear(), kappa in -0.5..0.35, source in point(1e-2, 2.0),
        shift in point(0.1, 10.0), angle in 0.0..TAU, scale in log_uniform(1e-2, 1e2),
    ) {
        let expected = magnify(&Lens::new(&masses, &positions, kappa, shear).unwrap(), source, 0.03, linear(0.0), 1e-7);
        let turn = Complex64::cis(angle);
        let moved: Vec<_> = positions.iter().map(|z| z * turn * scale + shift).collect();
        let (masses, shear): (Vec<_>, _) = (masses.iter().map(|m| m * scale * scale).collect(), shear * turn * turn);
        let source = source * turn * scale + (1.0 - kappa) * shift + shear * shift.conj();
        let lens = Lens::new(&masses, &moved, kappa, shear).unwrap();
        assert_close(magnify(&lens, source, 0.03 * scale, linear(0.0), 1e-7), expected, 2e-7, ());
    }
}

#[test]
fn the_error_of_each_order_falls_by_its_power() {
    let (lens, source) = (Lens::binary(1.7, 0.2).unwrap(), Complex64::new(0.5, 0.0));
    for gamma in [0.0, 0.7] {
        let error = |order, rho| {
            expand(&lens, order, source, rho, gamma) - magnify(&lens, source, rho, linear(gamma), 1e-8)
        };
        for order in [0, 2, 4, 6] {
            let power = (error(order, 0.008) / error(order, 0.004)).log2();
            assert!(
                abs_diff_eq!(power, (order + 2) as f64, epsilon = 0.25),
                "order {order} falls as rho^{power}"
            );
        }
    }
}

#[test]
fn every_order_improves_on_the_last() {
    let (lens, source) = (Lens::binary(1.7, 0.2).unwrap(), Complex64::new(0.5, 0.0));
    for gamma in [0.0, 1.0] {
        let exact = magnify(&lens, source, 0.016, linear(gamma), 1e-8);
        let errors: Vec<_> =
            (0..=8).map(|n| (expand(&lens, 2 * n, source, 0.016, gamma) / exact - 1.0).abs()).collect();
        assert!(errors.windows(2).all(|pair| pair[1] < 0.5 * pair[0]) && errors[8] < 1e-5, "{errors:?}");
    }
}

#[test]
fn a_single_lens_has_its_known_values() {
    for rho in [1e-5, 1e-2, 1.0, 1000.0] {
        let centred = magnify(&single(1.0), Complex64::ZERO, rho, linear(0.0), 1e-8);
        assert_close(centred, (1.0 + 4.0 / (rho * rho)).sqrt(), 1e-8, rho);
        // Witt & Mao (1994), for a limb through the lens.
        let touching =
            2.0 / std::f64::consts::PI * (1.0 / rho + (1.0 + rho * rho) / (rho * rho) * f64::atan(rho));
        assert_close(magnify(&single(1.0), rho.into(), rho, linear(0.0), 1e-8), touching, 1e-8, rho);
    }
    let huge = magnify(&single(1.0), 0.73015.into(), 242.15309, linear(0.0), 1e-8);
    assert_close(huge, 1.0000341069244, 1e-11, ());
    assert_eq!(single(1.0).images(0.0, 0.0), Ok(Err(Flag::Singular)));
}

/// Rhie (2003): a ring of equal masses, with a light one at its centre.
#[test]
fn rhie_has_the_most_images() {
    for (n, central) in [(3, 1e-4), (4, 1e-4), (5, 1e-4), (8, 1e-3), (15, 0.05)] {
        let count = f64::from(n);
        let radius = 0.9 * ((count - 2.0) / count).sqrt() * (2.0 / (count - 2.0)).powf(1.0 / count);
        let ring = (0..n).map(|k| (1.0 / count, Complex64::from_polar(radius, TAU * f64::from(k) / count)));
        let (masses, positions): (Vec<_>, Vec<_>) = ring.chain([(central, Complex64::ZERO)]).unzip();
        let lens = Lens::new(&masses, &positions, 0.0, Complex64::ZERO).unwrap();
        assert_eq!(parities(&lens, Complex64::ZERO).len(), 5 * (masses.len() - 1), "{n} on the ring");
    }
}

#[test]
fn coincident_masses_merge_and_zero_ones_drop() {
    let (left, right, share) = (-1.7 / 6.0, 1.7 / 1.2, 1.0 / 1.2);
    for gap in [0.0, 1e-12, 1e-8, 1e-6] {
        let bodies = [0.5, left, 0.0, 0.0, 0.4, 0.1, 1.0 - share, right, 0.0, share - 0.5, left, gap];
        let lens = lens_of(&bodies, 0.0, Complex64::ZERO);
        assert_close(magnify(&lens, 0.5.into(), 0.01, linear(0.0), 1e-7), 6.18223286, 1e-7, gap);
    }
    for (s, q) in [(1e-300, 1.0), (1e-7, 0.5), (1.0, 1e-300), (1.0, 1e300), (1e4, 1e-20)] {
        let centred = magnify(&Lens::binary(s, q).unwrap(), Complex64::ZERO, 0.1, linear(0.0), 1e-8);
        assert_close(centred, 401_f64.sqrt(), 1e-8, (s, q));
    }
}

fn track(n: usize) -> (Vec<f64>, Vec<f64>) {
    let source = |i: usize| -Complex64::new(3.0 * i as f64 / n as f64 - 1.5, 0.05) * Complex64::cis(0.6);
    (0..n).map(source).map(|z| (z.re, z.im)).unzip()
}

#[test]
fn threads_and_earlier_calls_change_no_bit() {
    let (x, y) = track(3001);
    let run = |lens: &Lens, threads: usize| {
        let (mut a, mut centroid, mut outcome) =
            (vec![0.0; 2 * x.len()], vec![0.0; 4 * x.len()], vec![-1; x.len()]);
        let extras = Extras::default().threads(threads).centroid(&mut centroid[..]).outcome(&mut outcome[..]);
        let status = lens.magnify(
            Sources { x: &x, y: &y, rho: 0.01 },
            &[linear(0.0), linear(0.6)],
            3e-3,
            &mut a,
            extras,
        );
        assert_eq!(status, Ok(None));
        (a, centroid, outcome)
    };
    let lens = Lens::binary(1.7, 0.2).unwrap();
    let alone = run(&lens, 1);
    assert!([0, 2, 4, EXACT].iter().all(|method| alone.2.contains(method)));
    for threads in [0, 2, 3, 8, 1024] {
        assert!(run(&lens, threads) == alone && run(&Lens::binary(1.7, 0.2).unwrap(), threads) == alone);
    }
}

#[test]
fn the_order_of_the_sources_does_not_matter() {
    let ((x, y), lens) = (track(1009), Lens::binary(0.7, 0.5).unwrap());
    let shuffle = |values: &[f64]| (0..values.len()).map(|i| values[i * 389 % 1009]).collect::<Vec<_>>();
    let (mut along, mut shuffled) = (vec![0.0; 1009], vec![0.0; 1009]);
    lens.expand(2, Sources { x: &x, y: &y, rho: 1e-4 }, &linear(0.0), &mut along).unwrap();
    lens.expand(2, Sources { x: &shuffle(&x), y: &shuffle(&y), rho: 1e-4 }, &linear(0.0), &mut shuffled)
        .unwrap();
    for (found, expected) in shuffled.into_iter().zip(shuffle(&along)) {
        assert_close(found, expected, 1e-10, ());
    }
}

/// The published model of OGLE-2003-BLG-235 (Bond et al. 2004), sampled evenly.
#[test]
fn few_epochs_need_the_exact_path() {
    let source =
        |i: i32| Complex64::new(f64::from(i) / 2000.0, 0.133) * Complex64::cis(223.8_f64.to_radians());
    let (x, y): (Vec<_>, Vec<_>) = (-3000..3000).map(source).map(|z| (z.re, z.im)).unzip();
    let (mut a, mut outcome) = (vec![0.0; x.len()], vec![0; x.len()]);
    let (sources, extras) =
        (Sources { x: &x, y: &y, rho: 0.00096 }, Extras::default().outcome(&mut outcome[..]));
    assert_eq!(
        Lens::binary(1.12, 0.0039).unwrap().magnify(sources, &[linear(0.0)], 1e-4, &mut a, extras),
        Ok(None)
    );
    assert!((1..=60).contains(&outcome.iter().filter(|&&method| method == EXACT).count()));
}

#[test]
fn what_rounding_decides_is_flagged_with_an_estimate() {
    let (mut a, mut error) = ([0.0], [0.0]);
    let (sources, extras) =
        (Sources { x: &[0.0], y: &[0.0], rho: 1e-11 }, Extras::default().error(&mut error[..]));
    // The companion is too light to matter, but with it the closed form does not serve.
    let lens = lens_of(&[1.0, 0.0, 0.0, 1e-23, 0.5, 0.0], 0.0, Complex64::ZERO);
    assert_close(magnify(&single(1.0), Complex64::ZERO, 1e-11, linear(0.0), 1e-8), 2e11, 1e-8, "alone");
    assert_eq!(lens.magnify(sources, &[linear(0.0)], 1e-8, &mut a, extras), Ok(Some(Flag::Inexact)));
    assert!(error[0] > 1e-8 && error[0] < 1e-3);
    assert_close(a[0], 2e11, error[0], ());
}
