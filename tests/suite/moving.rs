//! A moving lens gives each source what a still lens in its configuration does.

use crate::common::*;
use approx::abs_diff_eq;
use multipoles::{Complex64, Error, Extras, Flag, Lens, Sources};

const RHO: f64 = 0.02;

fn track(n: usize) -> (Vec<f64>, Vec<f64>) {
    (0..n)
        .map(|i| Complex64::new(i as f64 / n as f64 - 0.5, 0.02) * Complex64::cis(0.3))
        .map(|z| (z.re, z.im))
        .unzip()
}

/// Every call, against `still(i)`.
fn check(moving: &Lens, n: usize, still: impl Fn(usize) -> Lens) {
    let ((x, y), size, dark) = (track(n), moving.gradient_size(), [linear(0.4)]);
    let sources = Sources { x: &x, y: &y, rho: RHO };
    let [mut a, mut shared, mut series, mut with_gradient] = [(); 4].map(|()| vec![0.0; n]);
    let (mut centroids, mut da) = (vec![0.0; 2 * n], vec![0.0; size * n]);
    assert_eq!(moving.magnify(sources, &dark, 1e-5, &mut a, Extras::default()), Ok(None));
    assert_eq!(moving.magnify(sources, &dark, 1e-5, &mut shared, Extras::default().threads(3)), Ok(None));
    assert_eq!(a, shared);
    assert_eq!(
        moving.magnify(sources, &dark, 1e-5, &mut shared, Extras::default().centroid(&mut centroids[..])),
        Ok(None)
    );
    assert_eq!(moving.expand(2, sources, &dark[0], &mut series), Ok(None));
    assert_eq!(moving.gradient(sources, 0.4, 1e-5, &mut with_gradient, &mut da, None), Ok(None));
    for i in 0..n {
        let (lens, source) = (still(i), Complex64::new(x[i], y[i]));
        let (mut expected, mut centroid, mut gradient) = ([0.0], [0.0; 2], vec![0.0; size]);
        lens.gradient(one(&source, RHO), 0.4, 1e-6, &mut expected, &mut gradient, None).unwrap();
        lens.magnify(
            one(&source, RHO),
            &dark,
            1e-7,
            &mut expected,
            Extras::default().centroid(&mut centroid[..]),
        )
        .unwrap();
        assert_close(a[i], expected[0], 1e-5, i);
        assert_close(with_gradient[i], expected[0], 1e-5, i);
        assert_close(series[i], expand(&lens, 2, source, RHO, 0.4), 1e-7, i);
        assert!(abs_diff_eq!(centroids[2 * i..][..2], centroid[..], epsilon = 2e-5), "{i}");
        let largest = gradient.iter().fold(0.0, |largest: f64, part| largest.max(part.abs()));
        assert!(
            abs_diff_eq!(da[size * i..][..size], gradient[..], epsilon = 3e-3 * largest),
            "{i}: {gradient:?}"
        );
    }
}

#[test]
fn a_binary_through_a_change_of_topology_in_any_order() {
    let rising: Vec<_> = (0..300).map(|i| 0.715 + 1e-4 * f64::from(i)).collect();
    let shuffled: Vec<_> = (0..300).map(|i| 0.3 + 0.007 * f64::from(i * 77 % 300)).collect();
    for (s, q) in [(&rising, 0.3), (&shuffled, 0.3), (&shuffled, 40.0), (&vec![1.1], 1e-3)] {
        check(&Lens::binary_moving(s, q).unwrap(), s.len(), |i| Lens::binary(s[i], q).unwrap());
    }
}

#[test]
fn an_orbiting_triple_with_shear_and_a_drifting_single() {
    let (masses, shear) = ([0.7, 0.05, 0.25], Complex64::new(0.03, -0.02));
    let at = |i: usize| {
        [-0.2, 1.1, 0.6]
            .map(|radius: f64| Complex64::from_polar(radius, 3.0 * radius + 2e-4 * i as f64 / radius))
    };
    let positions: Vec<_> = (0..150).flat_map(at).collect();
    check(&Lens::moving(&masses, &positions, 0.1, shear).unwrap(), 150, |i| {
        Lens::new(&masses, &at(i), 0.1, shear).unwrap()
    });

    let positions: Vec<_> = (0..101).map(|i| Complex64::new(0.001 * f64::from(i), 0.01)).collect();
    let still = |i: usize| Lens::new(&[2.0], &positions[i..=i], 0.1, Complex64::ZERO).unwrap();
    check(&Lens::moving(&[2.0], &positions, 0.1, Complex64::ZERO).unwrap(), 101, still);
}

#[test]
fn masses_that_meet_or_weigh_nothing() {
    let positions: Vec<_> =
        (0..21).flat_map(|i| [0.0, 0.1 * f64::from(i - 10), 7.0].map(Complex64::from)).collect();
    for masses in [[0.6, 0.3, 0.1], [0.6, 0.4, 0.0]] {
        let still = |i: usize| Lens::new(&masses, &positions[3 * i..][..3], 0.0, Complex64::ZERO).unwrap();
        check(&Lens::moving(&masses, &positions, 0.0, Complex64::ZERO).unwrap(), 21, still);
    }
}

#[test]
fn a_negative_separation_mirrors_the_lens_and_zero_merges_it() {
    let (lens, mut a, mut da) = (Lens::binary_moving(&[1.7, -1.7, 0.0], 0.2).unwrap(), [0.0; 3], [0.0; 18]);
    let sources = Sources { x: &[0.5, -0.5, 0.0], y: &[0.0; 3], rho: 0.01 };
    assert_eq!(lens.gradient(sources, 0.0, 1e-7, &mut a, &mut da, None), Ok(None));
    for (a, expected) in a.into_iter().zip([6.18223286, 6.18223286, 40001.0_f64.sqrt()]) {
        assert_close(a, expected, 1e-7, "the worked example, its mirror image, and an Einstein ring");
    }
    for (i, sign) in [(0, -1.0), (2, 1.0), (4, -1.0), (5, 1.0)] {
        assert_close(da[6 + i], sign * da[i], 1e-6, i);
    }
}

#[test]
fn a_bad_configuration_flags_its_source_alone() {
    for (bad, value) in (0..11).zip([f64::NAN, f64::INFINITY, -1.1e4].into_iter().cycle()) {
        let (mut s, mut outcome) = ([1.7; 11], [0; 11]);
        s[bad] = value;
        let positions: Vec<_> = s.iter().flat_map(|s| [-s / 6.0, s / 1.2].map(Complex64::from)).collect();
        for lens in [
            Lens::binary_moving(&s, 0.2),
            Lens::moving(&[1.0 / 1.2, 0.2 / 1.2], &positions, 0.0, Complex64::ZERO),
        ] {
            let (lens, sources) = (lens.unwrap(), Sources { x: &[0.5; 11], y: &[0.0; 11], rho: 0.01 });
            let (mut a, mut b) = ([0.0; 11], [0.0; 11]);
            let status = lens.magnify(
                sources,
                &[linear(0.0)],
                1e-7,
                &mut a,
                Extras::default().outcome(&mut outcome[..]),
            );
            assert_eq!(
                [status, lens.expand(4, sources, &linear(0.0), &mut b)],
                [Ok(Some(Flag::BadPoint)); 2]
            );
            assert!(a[bad].is_nan() && b[bad].is_nan() && outcome[bad] == -(Flag::BadPoint as i32));
            for i in (0..11).filter(|&i| i != bad) {
                assert_close(a[i], 6.18223286, 1e-7, i);
                assert_close(b[i], 6.18172648, 1e-9, i);
            }
        }
    }
}

#[test]
fn a_call_that_does_not_suit_it_is_refused() {
    let (lens, source) = (Lens::binary_moving(&[1.0, 1.1], 0.2).unwrap(), Complex64::ONE);
    let status = lens.magnify(one(&source, 0.0), &[linear(0.0)], 1e-3, &mut [0.0], Extras::default());
    assert_eq!(status, Err(Error::BadSourceCount));
    assert_eq!(lens.images(0.0, 0.0), Err(Error::MovingLens));
    assert_eq!(lens.w(0, &[source], &mut [source]), Err(Error::MovingLens));
}
