//! Discs that hold the arcs of the caustics, kept in packs, so that a source finds its few arcs quickly.

use super::tuning::SHARP;
use crate::simd::{C64, Cx, LANES, Lanes, Mask, Real, kernel};

/// A disc that holds one arc.
#[derive(Clone, Copy)]
pub struct Bound<T = f64> {
    pub middle: Cx<T>,
    pub radius: T,
}

/// How the ridge of high magnification that runs outward from a cusp widens (method eq. 5.2).
#[derive(Clone, Copy, Default)]
pub struct Widening<T = f64> {
    /// Near the cusp, the square of its width over the cube of the distance. Far from it, the width over the distance.
    pub near: T,
    pub far: T,
}

impl<T: Real> Widening<T> {
    #[inline(always)]
    pub fn width(&self, distance: T) -> T {
        (distance * self.near).sqrt().smaller(self.far) * distance
    }
}

impl Widening {
    /// For an arc that has no cusp.
    pub const NONE: Self = Self { near: f64::INFINITY, far: f64::INFINITY };

    pub fn slower(self, other: Self) -> Self {
        Self { near: self.near.min(other.near), far: self.far.min(other.far) }
    }
}

/// What matters round one source: the arcs between two radii, and the cusps whose ridges are still sharp there.
#[derive(Clone, Copy)]
pub struct Window {
    pub centre: C64,
    pub blur: f64,
    pub inner: f64,
    pub outer: f64,
}

/// Where a bound lies.
pub struct Position<M> {
    pub inside: M,
    pub between: M,
}

impl Window {
    pub fn new(centre: C64, blur: f64, inner: f64, outer: f64) -> Self {
        Self { centre, blur, inner, outer }
    }

    #[inline(always)]
    pub fn locate<T: Real>(&self, Bound { middle, radius }: Bound<T>) -> Position<T::Mask> {
        let norm = (middle - middle.lift(self.centre)).norm();
        let (depth, outer) = (-radius + self.inner, radius + (self.outer + self.blur));
        let inside = depth.above(0.0) & norm.less(depth * depth);
        Position { inside, between: !inside & !(outer * outer).less(norm) }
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
    /// Of the cusp that each arc has, or may gain.
    ridge: Widening<[f64; LANES]>,
    /// The bits of the lanes in use, and of those that have a ridge.
    used: u32,
    ridges: u32,
}

impl Pack {
    #[inline(always)]
    fn set_ridge(&mut self, lane: usize, Widening { near, far }: Widening) {
        (self.ridge.near[lane], self.ridge.far[lane]) = (near, far);
        self.ridges |= u32::from(near < f64::INFINITY) << lane;
    }
}

#[derive(Default)]
pub struct Bounds {
    packs: Vec<Pack>,
}

impl Bounds {
    /// `of_arc` gives each arc's bound, and how its ridge widens.
    pub fn new(count: usize, of_arc: impl Fn(usize) -> (Bound, Widening)) -> Self {
        let mut packs = Vec::with_capacity(2 * count.div_ceil(LANES));
        for first in (0..count).step_by(LANES) {
            let (mut pack, lanes) = (Pack::default(), LANES.min(count - first));
            for lane in 0..lanes {
                let (Bound { middle, radius }, ridge) = of_arc(first + lane);
                (pack.arcs[lane], pack.x[lane], pack.y[lane]) = ((first + lane) as u32, middle.re, middle.im);
                pack.radius[lane] = radius;
                pack.set_ridge(lane, ridge);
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

    /// `of_arc` gives an arc's growth, and how the ridge of any cusp that it has or may gain widens.
    pub fn allow_for_drift(&mut self, of_arc: impl Fn(usize) -> (f64, Widening)) {
        for pack in &mut self.packs {
            for lane in 0..pack.used.count_ones() as usize {
                let (growth, ridge) = of_arc(pack.arcs[lane] as usize);
                pack.growth[lane] = growth;
                pack.set_ridge(lane, ridge);
            }
        }
    }

    /// Lists the arcs that may matter, once the lens has drifted. Returns whether any other lies inside the window.
    pub fn select<V: Lanes>(&self, zero: V, window: &Window, drift: f64, arcs: &mut Vec<usize>) -> bool {
        arcs.clear();
        kernel!(zero, {
            let mut any_inside = 0;
            for pack in &self.packs {
                let middle = Cx::new(zero.load(pack.x), zero.load(pack.y));
                let radius = zero.load(pack.growth) * drift + zero.load(pack.radius);
                let position = window.locate(Bound { middle, radius });
                if window.inner > 0.0 && position.inside.any() {
                    any_inside |= position.inside.bits() & pack.used;
                }
                let mut chosen = position.between.bits();
                if pack.ridges != 0 {
                    let ridge = Widening { near: zero.load(pack.ridge.near), far: zero.load(pack.ridge.far) };
                    let gap = (middle - middle.lift(window.centre)).abs() - radius + -window.outer;
                    chosen |= ridge.width(gap.larger(zero)).below(SHARP * window.outer).bits();
                }
                chosen &= pack.used;
                while chosen != 0 {
                    arcs.push(pack.arcs[chosen.trailing_zeros() as usize] as usize);
                    chosen &= chosen - 1;
                }
            }
            any_inside != 0
        })
    }
}
