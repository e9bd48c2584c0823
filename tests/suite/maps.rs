//! Maps, against the reference tables and against direct calls.

use multipoles::{Complex64, Error, Extras, Flag, Lens, Map, Sources};

use crate::common::*;

fn through(map: &mut Map, sources: &[Complex64]) -> (Vec<f64>, Option<Flag>) {
    let (x, y): (Vec<_>, Vec<_>) = sources.iter().map(|z| (z.re, z.im)).unzip();
    let mut a = vec![-1.0; x.len()];
    let flagged = map.magnify(&x, &y, &mut a).unwrap();
    (a, flagged)
}

fn directly(lens: &Lens, sources: &[Complex64], rho: f64, gamma: f64, tolerance: f64) -> Vec<f64> {
    let (x, y): (Vec<_>, Vec<_>) = sources.iter().map(|z| (z.re, z.im)).unzip();
    let (sources, mut a) = (Sources { x: &x, y: &y, rho }, vec![0.0; x.len()]);
    assert_eq!(lens.magnify(sources, &[linear(gamma)], tolerance, &mut a, Extras::default()), Ok(None));
    a
}

/// Curve `k` of a fan that crosses the unit circle, with a length that is no multiple of a pack.
fn curve(k: u32) -> Vec<Complex64> {
    let (direction, offset) = (Complex64::cis(0.6 + 1e-3 * f64::from(k)), 0.05 + 2e-4 * f64::from(k % 7));
    (0..301).map(|i| Complex64::new(f64::from(i - 150) / 100.0, offset) * direction).collect()
}

#[test]
fn tiles_match_the_reference_tables() {
    let (rows, mut tiled) =
        (table("binary").into_iter().step_by(5).chain(table("multiple").into_iter().step_by(5)), 0);
    for (row, tolerance) in rows.zip([1e-2, 1e-3, 1e-5].into_iter().cycle()) {
        let (lens, sources) = (row.lens(), [row.source(); 256]);
        let (a, flagged) = through(&mut lens.map(row.get("rho"), 0.0, tolerance).unwrap(), &sources);
        assert_eq!(flagged, None);
        for &a in &a {
            assert_close(a, row.get("uniform"), tolerance, &row);
        }
        tiled += usize::from(a[0] != directly(&lens, &sources[..8], row.get("rho"), 0.0, tolerance)[0]);
    }
    assert!(tiled > 200, "only {tiled} sources had a tile");
}

#[test]
fn every_curve_of_a_search_is_within_the_tolerance() {
    let offset = Complex64::new(3e3, -7e2);
    let far_off = [1e4, 3e3, -7e2, 2e3, 3.1e3, -7e2];
    // The lens, and where a unit of the curves goes.
    let scenes = [
        (Lens::binary(1.1, 0.01).unwrap(), Complex64::ZERO, 1.0),
        (Lens::single(), Complex64::ZERO, 0.1),
        (lens_of(&[0.8, 0.0, 0.0, 0.2, 0.9, 0.3], 0.2, Complex64::new(0.1, -0.05)), Complex64::ZERO, 1.0),
        (lens_of(&far_off, 0.0, Complex64::ZERO), offset, 100.0),
        (lens_of(&far_off, -1.0, Complex64::ZERO), 2.0 * offset, 100.0),
    ];
    for ((lens, origin, unit), (rho, gamma)) in
        scenes.iter().zip([(0.02, 0.5), (0.1, 1.0), (0.0, 0.0)].into_iter().cycle())
    {
        let (rho, mut map) = (rho * unit, lens.map(rho * unit, gamma, 1e-3).unwrap());
        for k in 0..120 {
            let sources: Vec<_> = curve(k).into_iter().map(|z| origin + z * unit).collect();
            let (a, flagged) = through(&mut map, &sources);
            assert_eq!(flagged, None);
            if k % 20 == 19 {
                for (a, tight) in a.into_iter().zip(directly(lens, &sources, rho, gamma, 1e-6)) {
                    assert_close(a, tight, 1e-3, (rho, k));
                }
            }
        }
    }
}

#[test]
fn the_same_calls_give_the_same_bits() {
    let search = || {
        let mut map = Lens::binary(0.8, 0.1).unwrap().map(5e-3, 0.0, 1e-3).unwrap();
        (0..100).flat_map(|k| through(&mut map, &curve(k)).0).collect::<Vec<_>>()
    };
    assert_eq!(search(), search());
}

#[test]
fn a_bad_point_spoils_no_other() {
    let lens = Lens::binary(1.7, 0.2).unwrap();
    let (mut map, mut sources) = (lens.map(0.01, 0.0, 1e-4).unwrap(), vec![Complex64::new(0.5, 0.0); 5000]);
    let bad = [(0, f64::NAN), (77, f64::INFINITY), (78, -1e300), (4095, 1e10), (4999, f64::NAN)];
    bad.iter().for_each(|&(i, value)| sources[i].im = value);
    // Beyond the cells, but within range.
    sources[100].re = 1e7;
    for _ in 0..2 {
        let (a, flagged) = through(&mut map, &sources);
        assert_eq!(flagged, Some(Flag::BadPoint));
        for (i, a) in a.into_iter().enumerate() {
            if bad.iter().any(|bad| bad.0 == i) {
                assert!(a.is_nan());
            } else {
                assert_close(a, if i == 100 { 1.0 } else { 6.18223286 }, 1e-4, i);
            }
        }
    }
    assert_eq!(map.magnify(&[0.0], &[0.0, 1.0], &mut [0.0]), Err(Error::BadShape));
}

#[test]
fn a_point_behind_one_mass_stays_singular() {
    let (a, flagged) = through(&mut Lens::single().map(0.0, 0.0, 1e-3).unwrap(), &[Complex64::ZERO; 1000]);
    assert!(flagged == Some(Flag::Singular) && a.iter().all(|a| a.is_nan()));
}

#[test]
fn the_tightest_tolerances_are_served() {
    for tolerance in [1e-8, 1.1e-7] {
        let mut map = Lens::binary(1.7, 0.2).unwrap().map(0.01, 0.0, tolerance).unwrap();
        let (a, flagged) = through(&mut map, &[Complex64::new(0.5, 0.0); 300]);
        assert_eq!(flagged, None);
        assert_close(a[299], 6.18223286, tolerance, tolerance);
    }
}
