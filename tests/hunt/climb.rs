//! Climbs from a case to the worst one near it, moving every parameter.
//!
//! Misses lie on narrow ridges, so the steps adapt by the (1+1)-CMA-ES of Igel, Suttorp & Hansen (2006),
//! GECCO '06, 453, with its constants.

use num_complex::Complex64;

use super::case::{Case, Law, Recipe};
use super::judge::{Verdict, judge};
use super::random::Random;
use super::scene::{Scene, pair};
use crate::Lens;
use crate::simd::{C64, Cx};

const FIRST_STRIDE: f64 = 0.03;
const SUCCESS_RATE: f64 = 2.0 / 11.0;
/// A climb that has gained this factor gets its patience back.
const PROGRESS: f64 = 1.05;

/// Raises the `height` of a verdict. Takes steps until `patience` of them bring no progress, or `go_on` says to stop.
/// Returns the summit.
pub fn climb(
    start: Verdict,
    height: fn(&Verdict) -> f64,
    patience: usize,
    random: &mut Random,
    mut go_on: impl FnMut() -> bool,
) -> Verdict {
    let mut dimensions = 0;
    vary(&start.case, || (dimensions += 1, 0.0).1);
    let (mut steps, mut anchor) = (Steps::new(dimensions), Anchor::nearest(&start.case));
    let (mut best, mut left, mut mark) = (start.clone(), patience, height(&start));
    while left > 0 && go_on() {
        let step = steps.draw(random);
        let mut parts = step.iter().map(|part| part * steps.stride);
        let mut case = vary(&best.case, || parts.next().unwrap());
        let moved = case.recipe.still().ok().and_then(|lens| anchor.follow(&lens)).unwrap_or(anchor);
        case.centre = case.centre + (moved.zeta - anchor.zeta);
        let better = judge(&case).filter(|verdict| height(verdict) > height(&best));
        steps.learn(better.is_some().then_some(&step));
        if let Some(verdict) = better {
            (best, anchor) = (verdict, moved);
        }
        (left, mark) =
            if height(&best) > PROGRESS * mark { (patience, height(&best)) } else { (left - 1, mark) };
    }
    best
}

/// Moves each parameter by one number from `step`. What is zero stays so, since it chooses the method.
fn vary(case: &Case, mut step: impl FnMut() -> f64) -> Case {
    let mut case = case.clone();
    let length = if case.rho > 0.0 { case.rho } else { 1e-4 };
    case.centre = case.centre + Cx::new(step(), step()) * length;
    case.rho *= step().exp();
    case.tolerance *= (3.0 * step()).exp();
    match &mut case.recipe {
        Recipe::Binary { s, q } => {
            (*s, *q) = (*s * (step() * s.ln().abs().min(1.0)).exp(), *q * (3.0 * step()).exp())
        }
        Recipe::General { masses, positions, convergence, shear } => {
            for (mass, position) in masses.iter_mut().zip(positions) {
                *mass *= step().exp();
                *position *= (0.3 * Complex64::new(step(), step())).exp();
            }
            let room = 1.0 - shear.norm() / (1.0 - *convergence);
            *shear *= Complex64::new(room * step(), 0.3 * step()).exp();
            *convergence *= (0.3 * room * step()).exp();
        }
    }
    match (case.law.number, &mut case.law.coefficients[..]) {
        (0, [gamma]) => *gamma = (*gamma * step().exp()).min(if *gamma > 1.0 { 60.0 } else { 1.0 }),
        // A few knots, each towards a neighbour.
        (Law::TABLE, knots) if knots.len() <= 10 => {
            for k in (2..knots.len() - 2).step_by(2) {
                knots[k] += step() * (knots[k] - knots[k - 2]).min(knots[k + 2] - knots[k]);
                knots[k + 1] *= step().exp();
            }
        }
        (Law::TABLE, _) => {}
        (_, coefficients) => coefficients.iter_mut().for_each(|coefficient| *coefficient += step()),
    }
    case
}

/// A point of a caustic. The source moves with it as the lens changes, or else the caustic would leave a small
/// source behind at every step.
#[derive(Clone, Copy)]
struct Anchor {
    /// The critical point, in the reduced frame, and W_2 there.
    z: C64,
    w2: C64,
    zeta: C64,
}

impl Anchor {
    fn nearest(case: &Case) -> Self {
        let (lens, folds) = (case.recipe.still().unwrap().reduced, Scene::new(case.recipe.clone()).folds);
        let distance = |zeta: [f64; 2]| (pair(zeta) - case.centre).norm();
        let point = folds.iter().min_by(|a, b| distance(a.zeta).total_cmp(&distance(b.zeta))).unwrap();
        let z = lens.frame.position_in(pair(point.z));
        Self { z, w2: lens.field().w::<2>(z)[1], zeta: pair(point.zeta) }
    }

    /// `None` if Newton's method loses it.
    fn follow(&self, lens: &Lens) -> Option<Self> {
        let (lens, mut z) = (&lens.reduced, self.z);
        for _ in 0..20 {
            let [w1, w2, w3] = lens.field().w(z);
            if (w2 - self.w2).abs() < 1e-11 {
                return Some(Self { z, zeta: lens.frame.source_out(z - w1.conj()), ..*self });
            }
            z = z - (w2 - self.w2) * w3.recip();
        }
        None
    }
}

/// The distribution of the steps.
struct Steps {
    stride: f64,
    success_rate: f64,
    /// A factor of the covariance, by rows.
    shape: Vec<Vec<f64>>,
    /// The normal deviates of the last step.
    deviates: Vec<f64>,
}

impl Steps {
    fn new(dimensions: usize) -> Self {
        let row = |i: usize| (0..dimensions).map(|j| f64::from(i == j)).collect();
        let shape = (0..dimensions).map(row).collect();
        Self { stride: FIRST_STRIDE, success_rate: SUCCESS_RATE, shape, deviates: vec![0.0; dimensions] }
    }

    fn draw(&mut self, random: &mut Random) -> Vec<f64> {
        self.deviates.fill_with(|| random.normal());
        self.shape.iter().map(|row| row.iter().zip(&self.deviates).map(|(a, z)| a * z).sum()).collect()
    }

    /// Takes the last step if it succeeded.
    fn learn(&mut self, success: Option<&Vec<f64>>) {
        let n = self.deviates.len() as f64;
        self.success_rate += (f64::from(success.is_some()) - self.success_rate) / 12.0;
        self.stride *= ((self.success_rate - SUCCESS_RATE) / (1.0 - SUCCESS_RATE) / (1.0 + 0.5 * n)).exp();
        self.stride = self.stride.min(1.0);
        if let Some(step) = success.filter(|_| self.success_rate < 0.44) {
            let (rate, norm) = (2.0 / (n * n + 6.0), self.deviates.iter().map(|z| z * z).sum::<f64>());
            let (kept, gain) =
                ((1.0 - rate).sqrt(), ((1.0 + rate * norm / (1.0 - rate)).sqrt() - 1.0) / norm);
            for (row, part) in self.shape.iter_mut().zip(step) {
                row.iter_mut().zip(&self.deviates).for_each(|(a, z)| *a = kept * (*a + gain * part * z));
            }
        }
    }
}
