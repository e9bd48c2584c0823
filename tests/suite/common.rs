//! The reference tables of `tests/data`, and a comparison that NaN cannot pass.

use std::collections::HashMap;
use std::fs;

use approx::abs_diff_eq;
use multipoles::{Complex64, Extras, Lens, Profile, Sources};

#[derive(Debug)]
pub struct Row(HashMap<String, String>);

pub fn table(name: &str) -> Vec<Row> {
    let text = fs::read_to_string(format!("{}/tests/data/{name}.csv", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut lines = text.lines().map(|line| line.split(',').map(String::from).collect::<Vec<_>>());
    let names = lines.next().unwrap();
    let rows: Vec<_> = lines.map(|fields| Row(names.iter().cloned().zip(fields).collect())).collect();
    assert!(rows.len() > 10, "{name} is cut short");
    rows
}

impl Row {
    pub fn get(&self, name: &str) -> f64 {
        self.0[name].parse().unwrap()
    }

    pub fn list(&self, name: &str) -> Vec<f64> {
        self.0[name].split(' ').map(|field| field.parse().unwrap()).collect()
    }

    pub fn complex(&self, name: &str) -> Complex64 {
        Complex64::new(self.get(&format!("{name}_re")), self.get(&format!("{name}_im")))
    }

    pub fn source(&self) -> Complex64 {
        Complex64::new(self.get("x"), self.get("y"))
    }

    pub fn lens(&self) -> Lens {
        if self.0.contains_key("s") {
            return Lens::binary(self.get("s"), self.get("q")).unwrap();
        }
        lens_of(&self.list("bodies"), 0.0, self.complex("shear"))
    }
}

/// From mass, x and y for each mass.
pub fn lens_of(bodies: &[f64], convergence: f64, shear: Complex64) -> Lens {
    let (masses, positions): (Vec<_>, Vec<_>) =
        bodies.chunks(3).map(|b| (b[0], Complex64::new(b[1], b[2]))).unzip();
    Lens::new(&masses, &positions, convergence, shear).unwrap()
}

pub fn linear(gamma: f64) -> Profile<'static> {
    Profile::linear(gamma).unwrap()
}

pub fn one(source: &Complex64, rho: f64) -> Sources<'_> {
    Sources { x: std::slice::from_ref(&source.re), y: std::slice::from_ref(&source.im), rho }
}

/// The series at one source, which must not be flagged.
#[track_caller]
pub fn expand(lens: &Lens, order: usize, source: Complex64, rho: f64, gamma: f64) -> f64 {
    let mut a = [0.0];
    assert_eq!(lens.expand(order, one(&source, rho), &linear(gamma), &mut a), Ok(None), "at {source}");
    a[0]
}

/// The magnification of one source, which must not be flagged.
#[track_caller]
pub fn magnify(lens: &Lens, source: Complex64, rho: f64, profile: Profile, tolerance: f64) -> f64 {
    let mut a = [0.0];
    let status = lens.magnify(one(&source, rho), &[profile], tolerance, &mut a, Extras::default());
    assert_eq!(status, Ok(None), "at {source}, rho {rho}");
    a[0]
}

/// The parity of each image, from its W_2.
#[track_caller]
pub fn parities(lens: &Lens, source: Complex64) -> Vec<f64> {
    let z = lens.images(source.re, source.im).unwrap().unwrap();
    let mut w = vec![Complex64::ZERO; z.len()];
    assert_eq!(lens.w(0, &z, &mut w), Ok(None));
    w.iter().map(|w| (1.0 - w.norm()).signum()).collect()
}

/// Returns the relative error.
#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64, case: impl std::fmt::Debug) -> f64 {
    let close = abs_diff_eq!(found / expected, 1.0, epsilon = tolerance);
    assert!(close, "{found} is not {expected} within {tolerance:e}: {case:?}");
    (found / expected - 1.0).abs()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
