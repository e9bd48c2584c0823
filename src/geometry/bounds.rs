//! Discs that hold the arcs of the caustics, kept in packs, so that a source finds its few arcs quickly.

use super::tuning::RIDGE_REACH;
use crate::simd::{C64, Cx, LANES, Lanes, Mask, Real, kernel};

/// A disc that holds one arc.
#[derive(Clone, Copy)]
pub struct Bound<T = f64> {
    pub middle: Cx<T>,
    pub radius: T,
}

/// What matters round one source: the arcs between two radii, and the cusps within a wider reach.
#[derive(Clone, Copy)]
pub struct Window {
    pub centre: C64,
    pub blur: f64,
    pub inner: f64,
    pub outer: f64,
    reach: f64,
}

/// Where a bound lies.
pub struct Position<M> {
    pub inside: M,
    pub between: M,
    pub within_reach: M,
}

impl Window {
    pub fn new(centre: C64, blur: f64, inner: f64, outer: f64) -> Self {
        let reach = RIDGE_REACH * outer;
        let reach = if reach * reach * reach >= outer * outer { reach } else { (outer * outer).cbrt() };
        Self { centre, blur, inner, outer, reach }
    }

    #[inline(always)]
    pub fn locate<T: Real>(&self, Bound { middle, radius }: Bound<T>) -> Position<T::Mask> {
        let norm = (middle - middle.lift(self.centre)).norm();
        let [depth, outer, reach] =
            [-radius + self.inner, radius + (self.outer + self.blur), radius + (self.reach + self.blur)];
        let inside = depth.above(0.0) & norm.less(depth * depth);
        Position {
            inside,
            between: !inside & !(outer * outer).less(norm),
            within_reach: !(reach * reach).less(norm),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Pack {
    arcs: [u32; LANES],
    x: [f64; LANES],
    y: [f64; LANES],
    radius: [f64; LANES],
    /// How much each disc grows for each unit that the lens drifts.
    growth: [f64; LANES],
    /// The bits of the lanes in use, and of the arcs that have a cusp or may gain one.
    used: u32,
    cusps: u32,
}

#[derive(Default)]
pub struct Bounds {
    packs: Vec<Pack>,
}

impl Bounds {
    /// `of_arc` gives each arc's bound, and whether it has a cusp.
    pub fn new(count: usize, of_arc: impl Fn(usize) -> (Bound, bool)) -> Self {
        let mut packs = Vec::with_capacity(2 * count.div_ceil(LANES));
        for first in (0..count).step_by(LANES) {
            let (mut pack, lanes) = (Pack::default(), LANES.min(count - first));
            for lane in 0..lanes {
                let (Bound { middle, radius }, has_cusp) = of_arc(first + lane);
                (pack.arcs[lane], pack.x[lane], pack.y[lane]) = ((first + lane) as u32, middle.re, middle.im);
                (pack.radius[lane], pack.cusps) = (radius, pack.cusps | u32::from(has_cusp) << lane);
            }
            packs.push(Pack { used: (1 << lanes) - 1, ..pack });
        }
        Self { packs }
    }

    /// Adds the mirror image of every bound so far, numbering its arc by `mirror`.
    pub fn add_mirrored(&mut self, mirror: impl Fn(u32) -> u32) {
        for k in 0..self.packs.len() {
            let pack = self.packs[k];
            self.packs.push(Pack { arcs: pack.arcs.map(&mirror), y: pack.y.map(|y| -y), ..pack });
        }
    }

    /// `of_arc` gives an arc's growth, and whether it may gain a cusp.
    pub fn allow_for_drift(&mut self, of_arc: impl Fn(usize) -> (f64, bool)) {
        for pack in &mut self.packs {
            for lane in 0..pack.used.count_ones() as usize {
                let (growth, may_gain_cusp) = of_arc(pack.arcs[lane] as usize);
                (pack.growth[lane], pack.cusps) = (growth, pack.cusps | u32::from(may_gain_cusp) << lane);
            }
        }
    }

    /// Lists the arcs that may matter, once the lens has drifted. Returns whether any other lies inside the window.
    pub fn select<V: Lanes>(&self, zero: V, window: &Window, drift: f64, arcs: &mut Vec<usize>) -> bool {
        arcs.clear();
        kernel!(zero, {
            let mut any_inside = 0;
            for pack in &self.packs {
                let (middle, radius) =
                    (Cx::new(zero.load(pack.x), zero.load(pack.y)), zero.load(pack.radius));
                let position =
                    window.locate(Bound { middle, radius: zero.load(pack.growth) * drift + radius });
                any_inside |= position.inside.bits() & pack.used;
                let mut chosen =
                    position.between.bits() & pack.used | position.within_reach.bits() & pack.cusps;
                while chosen != 0 {
                    arcs.push(pack.arcs[chosen.trailing_zeros() as usize] as usize);
                    chosen &= chosen - 1;
                }
            }
            any_inside != 0
        })
    }
}
