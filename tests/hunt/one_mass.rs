//! One mass, by a quadrature of the point-lens formula over rings of the source. It shares nothing with the
//! library, not even the laws.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::LazyLock;

use super::case::Law;

/// The tanh-sinh rule on 0..1, which no singularity at an end can slow: each node's distances from both ends,
/// and its weight.
static RULE: LazyLock<Vec<[f64; 3]>> = LazyLock::new(|| {
    const STEP: f64 = 1.0 / 32.0;
    let node = |k: i32| {
        let (t, x) = (f64::from(k) * STEP, FRAC_PI_2 * (f64::from(k) * STEP).sinh());
        let weight = 0.5 * FRAC_PI_2 * STEP * t.cosh() / x.cosh().powi(2);
        [1.0 / (1.0 + (-2.0 * x).exp()), 1.0 / (1.0 + (2.0 * x).exp()), weight]
    };
    (-100..=100).map(node).collect()
});

fn intensity(law: &Law, mu: f64) -> f64 {
    match (law.number, &law.coefficients[..]) {
        (0, &[gamma]) => 1.0 - gamma * (1.0 - 1.5 * mu),
        (1, &[a, b]) => 1.0 - a * (1.0 - mu) - b * (1.0 - mu).powi(2),
        (2, &[c, d]) => 1.0 - c * (1.0 - mu) - d * (1.0 - mu.sqrt()),
        (3, &[e, f]) => 1.0 - e * (1.0 - mu) - f * mu * mu.ln(),
        (_, knots) => {
            let knots: &[[f64; 2]] = knots.as_chunks().0;
            let k = knots.partition_point(|knot| knot[0] < mu).clamp(1, knots.len() - 1);
            let ([from, low], [to, high]) = (knots[k - 1], knots[k]);
            low + (high - low) * (mu - from) / (to - from)
        }
    }
}

/// The mean magnification round a ring that misses the mass by `gap`, and the mean moment about the source's centre.
fn round_ring(u: f64, r: f64, gap: f64) -> [f64; 2] {
    static SINES: LazyLock<Vec<f64>> =
        LazyLock::new(|| RULE.iter().map(|node| (FRAC_PI_2 * node[0]).sin().powi(2)).collect());
    let (mut a, mut moment) = (0.0, 0.0);
    for (sine, node) in SINES.iter().zip(RULE.iter()) {
        let (w, along) = (gap * gap + 4.0 * u * r * sine, 2.0 * r * sine - r);
        let weight = node[2] / (w * (w + 4.0)).sqrt();
        (a, moment) = (a + weight * (w + 2.0), moment + weight * (u + along * (w + 3.0)));
    }
    [a, moment]
}

/// A, and the first moment of the light about the source's centre, away from the mass. Lengths are in Einstein radii.
pub fn behind_one_mass(u: f64, rho: f64, law: &Law) -> [f64; 2] {
    // The rings have the radii rho cos(angle), so that mu is sin(angle).
    let through_mass = (u / rho).min(1.0).acos();
    let knots = law.coefficients.iter().step_by(2).filter(|_| law.number == Law::TABLE);
    let mut breaks: Vec<_> = knots.map(|mu| mu.asin()).chain([0.0, through_mass, 0.5 * PI]).collect();
    breaks.sort_by(f64::total_cmp);
    breaks.dedup();
    let (mut light, mut sums) = (0.0, [0.0; 2]);
    for piece in breaks.windows(2) {
        let width = piece[1] - piece[0];
        for &[from_start, to_end, weight] in RULE.iter() {
            let (mu, radius) = (piece[0] + width * from_start).sin_cos();
            let past = if piece[1] <= through_mass {
                piece[1] - through_mass - width * to_end
            } else {
                piece[0] - through_mass + width * from_start
            };
            let gap = (u - rho).max(0.0) + 2.0 * rho * (through_mass + 0.5 * past).sin() * (0.5 * past).sin();
            let weight = weight * width * mu * radius * intensity(law, mu);
            if weight != 0.0 {
                let ring = round_ring(u, rho * radius, gap);
                (light, sums) = (light + weight, [sums[0] + weight * ring[0], sums[1] + weight * ring[1]]);
            }
        }
    }
    sums.map(|sum| sum / light)
}
