//! Gauss-Legendre rules on 0..1, with the Legendre polynomials that estimate their error.

use std::f64::consts::PI;

use once_cell::race::OnceBox;

use crate::simd::{LANES, Lanes};

pub const MAX_NODES: usize = 16;
/// How many of the highest Legendre coefficients the error estimate reads.
pub const TAIL: usize = 6;

pub const CHECKS: usize = 4;

pub type Row = [f64; MAX_NODES];

/// In a rule of two packs, the first has every other node and the second the rest, so that each starts from its
/// neighbours' roots.
pub struct Rule {
    pub len: usize,
    pub nodes: Row,
    pub weights: Row,
    /// Row `j` takes values at the nodes to their coefficient of degree `len - 1 - j`, orthonormal.
    pub tail: [Row; TAIL],
    /// These take values at the nodes to those of their polynomial at 0 and at 1.
    pub ends: [Row; 2],
    /// For the degrees from `len / 2` down.
    pub checks: [Check; CHECKS],
    /// For each node, its entries of `tail` and then its weight.
    columns: [[f64; LANES]; MAX_NODES],
}

/// One Legendre coefficient from the values, less the same from the slopes. That vanishes for any polynomial of up to
/// three quarters of the degree that the rule integrates (method eq. 6.4).
#[derive(Clone, Copy, Default)]
pub struct Check {
    pub values: Row,
    pub slopes: Row,
}

/// `P_0 .. P_16` at `2t - 1`.
pub fn legendre(t: f64) -> [f64; MAX_NODES + 1] {
    let x = 2.0 * t - 1.0;
    let mut p = [1.0; MAX_NODES + 1];
    p[1] = x;
    for k in 1..MAX_NODES {
        p[k + 1] = ((2 * k + 1) as f64 * x * p[k] - k as f64 * p[k - 1]) / (k + 1) as f64;
    }
    p
}

impl Rule {
    /// The rule of 8, 12 or 16 nodes.
    pub fn of(len: usize) -> &'static Rule {
        static RULES: OnceBox<[Rule; 3]> = OnceBox::new();
        &RULES.get_or_init(|| Box::new(std::array::from_fn(|i| Rule::new(8 + 4 * i))))[len / 4 - 2]
    }

    fn new(len: usize) -> Self {
        let n = len as f64;
        let empty = [0.0; MAX_NODES];
        let (tail, ends, checks) = ([empty; TAIL], [empty; 2], Default::default());
        let mut rule =
            Self { len, nodes: empty, weights: empty, tail, ends, checks, columns: Default::default() };
        for i in 0..len {
            let rank = if len == 2 * LANES { 2 * (i % LANES) + i / LANES } else { i };
            let mut t = 0.5 - 0.5 * (PI * (rank as f64 + 0.75) / (n + 0.5)).cos();
            for _ in 0..5 {
                let p = legendre(t);
                t -= 2.0 * t * (1.0 - t) * p[len] / (n * (p[len - 1] - p[1] * p[len]));
            }
            let p = legendre(t);
            rule.nodes[i] = t;
            rule.weights[i] = 4.0 * t * (1.0 - t) / (n * p[len - 1]).powi(2);
            rule.ends[1][i] = (0..len).map(|k| rule.weights[i] * p[k] * (2 * k + 1) as f64).sum();
            rule.ends[0][len - 1 - i] = rule.ends[1][i];
            for (check, k) in rule.checks.iter_mut().zip((1..=len / 2).rev()) {
                let weight = rule.weights[i] * ((2 * k + 1) as f64).sqrt();
                check.values[i] = weight * p[k];
                check.slopes[i] = -weight * (p[k - 1] - p[1] * p[k]) / (2 * k + 2) as f64;
            }
            for j in 0..TAIL {
                let k = len - 1 - j;
                rule.tail[j][i] = rule.weights[i] * p[k] * ((2 * k + 1) as f64).sqrt();
                rule.columns[i][j] = rule.tail[j][i];
            }
            rule.columns[i][TAIL] = rule.weights[i];
        }
        rule
    }

    /// From an integrand at both packs of nodes: its last coefficients, with its integral in lane
    /// [`TAIL`]. This takes far less time than a sum across the lanes for each.
    #[inline(always)]
    pub fn spectrum<V: Lanes>(&self, packs: &[V; 2]) -> V {
        let mut sums = [packs[0].lift(-0.0); 4];
        for pack in 0..2 {
            // Read back from memory, where spreading a number over the lanes costs nothing.
            let values = std::hint::black_box(packs[pack].array());
            for lane in 0..LANES {
                let column = sums[0].load(self.columns[LANES * pack + lane]);
                sums[lane % 4] = column.fma(column.lift(values[lane]), sums[lane % 4]);
            }
        }
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    }
}

/// The size of the last coefficients, which bounds the rule's error even where a kink makes them
/// fall slowly. The very last can be small by chance, or by aliasing, so the earlier pairs count
/// too, carried forward at the slowest rate of fall that is seen.
#[inline(always)]
pub fn tail_size(sizes: [f64; TAIL]) -> f64 {
    let [last, middle, first] = [sizes[0] + sizes[1], sizes[2] + sizes[3], sizes[4] + sizes[5]];
    let rate = (last / middle).max(if first > 0.0 { middle / first } else { 0.0 }).min(1.0);
    last.max(rate * middle.max(rate * first))
}

/// The same, from the sizes in a [`Rule::spectrum`].
#[inline(always)]
pub fn tail_of<V: Lanes>(sizes: V) -> f64 {
    tail_size(std::array::from_fn(|j| sizes.lane(j)))
}

/// One of a rule's one or two packs.
#[inline(always)]
pub fn pack_of<V: Lanes>(zero: V, row: &Row, pack: usize) -> V {
    zero.load(row.as_chunks().0[pack])
}
