//! The cost of each piece of work, for each image or source. `make bench` reads these times too.

#![allow(missing_docs, unsafe_code)]

use std::hint::black_box;
use std::time::Duration;

use approx::{assert_relative_eq, relative_eq};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use multipoles::{Complex64, Extras, Lens, Profile, Sources};

mod baselines;

unsafe extern "C" {
    fn multipoles_binary(
        s: f64,
        q: f64,
        x: f64,
        y: f64,
        rho: f64,
        gamma: f64,
        tolerance: f64,
        a: *mut f64,
    ) -> i32;
}

const EPOCHS: usize = 20_000;
const IMAGES: usize = 4096;
const RHO: f64 = 0.01;

fn track() -> (Vec<f64>, Vec<f64>) {
    let tau = |i: usize| -1.5 + 3.0 * i as f64 / (EPOCHS - 1) as f64;
    (0..EPOCHS).map(|i| -Complex64::new(tau(i), 0.05) * Complex64::cis(0.6)).map(|z| (z.re, z.im)).unzip()
}

fn shuffled(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<_> = (0..values.len() as u64).collect();
    order.sort_by_key(|i| (i * i * i).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    order.iter().map(|&i| values[i as usize]).collect()
}

fn per_image(criterion: &mut Criterion) {
    let (lens, (x, y)) = (Lens::binary(1.7, 0.2).unwrap(), track());
    let sources = x.iter().zip(&y).step_by(10);
    let z: Vec<_> = sources.flat_map(|(&x, &y)| lens.images(x, y).unwrap().unwrap()).take(IMAGES).collect();
    let mut group = criterion.benchmark_group("image");
    group.throughput(Throughput::Elements(IMAGES as u64));
    for order in [0, 2, 4, 8] {
        let (mut w, mut mu) =
            (vec![Complex64::ZERO; IMAGES * (order + 1)], vec![0.0; IMAGES * (order / 2 + 1)]);
        lens.w(order, &z, &mut w).unwrap();
        multipoles::mu(order, &w, &mut mu).unwrap();
        group.bench_function(format!("order{order}"), |b| {
            b.iter(|| multipoles::mu(order, black_box(&w), &mut mu))
        });
        if order == 4 {
            let recurrence = |out: &mut [f64]| {
                for (w, out) in black_box(&w).as_chunks().0.iter().zip(out.as_chunks_mut().0) {
                    *out = baselines::paper_recurrence(w);
                }
            };
            let mut paper = vec![0.0; mu.len()];
            recurrence(&mut paper);
            assert_relative_eq!(mu[..], paper[..], epsilon = 0.0, max_relative = 1e-4);
            group.bench_function("paper", |b| b.iter(|| recurrence(&mut paper)));
        }
    }
}

fn per_source(criterion: &mut Criterion) {
    let (lens, uniform, (x, y)) = (Lens::binary(1.7, 0.2).unwrap(), Profile::linear(0.0).unwrap(), track());
    let mut a = vec![0.0; EPOCHS];
    let mut group = criterion.benchmark_group("source");
    group.throughput(Throughput::Elements(EPOCHS as u64));
    for (name, x, y) in [("track", &x, &y), ("shuffled", &shuffled(&x), &shuffled(&y))] {
        let sources = Sources { x, y, rho: RHO };
        for order in [0, 2, 4] {
            let id = format!("{name}_order{order}");
            group.bench_function(id, |b| b.iter(|| lens.expand(order, sources, &uniform, &mut a)));
        }
        let mut magnify = || lens.magnify(sources, &[uniform], 1e-4, &mut a, Extras::default());
        group.bench_function(format!("{name}_magnify"), |b| b.iter(&mut magnify));
    }
    group.bench_function("one_a_call", |b| {
        b.iter(|| {
            for i in 0..EPOCHS {
                let s = 1.7 + 1e-7 * i as f64;
                assert_eq!(
                    unsafe { multipoles_binary(s, 0.2, x[i], y[i], 0.0, 0.0, 1e-4, &raw mut a[i]) },
                    0
                );
            }
        })
    });
    for order in [2, 4] {
        let (sources, mut gould) = (Sources { x: &x, y: &y, rho: RHO }, baselines::Gould::new(EPOCHS));
        let mut expected = vec![0.0; EPOCHS];
        lens.expand(order, sources, &uniform, &mut expected).unwrap();
        gould.expand(&lens, order, sources, &mut a);
        let close = a
            .iter()
            .zip(&expected)
            .filter(|&(a, expected)| relative_eq!(a, expected, max_relative = 1e-5))
            .count();
        assert!(close > EPOCHS * 8 / 10, "the two series must agree away from the caustics");
        group.bench_function(format!("gould_order{order}"), |b| {
            b.iter(|| gould.expand(&lens, order, sources, &mut a))
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    targets = per_image, per_source
}
criterion_main!(benches);
