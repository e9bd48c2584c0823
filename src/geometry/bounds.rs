//! Discs that hold the arcs of the caustics, kept in packs, so that a source finds its few arcs quickly.
//! Each pack has a disc of its own, so that most are never opened.

use super::tuning::{A_LITTLE_MORE, SHARP};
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
    /// The numbers of its arcs, or of the packs that it holds.
    members: [u32; LANES],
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

    #[inline(always)]
    fn push(&mut self, member: usize, Bound { middle, radius }: Bound, growth: f64, ridge: Widening) {
        let lane = self.used.count_ones() as usize;
        (self.members[lane], self.x[lane], self.y[lane]) = (member as u32, middle.re, middle.im);
        (self.radius[lane], self.growth[lane], self.used) = (radius, growth, self.used | 1 << lane);
        self.set_ridge(lane, ridge);
    }

    /// A disc that holds all of these, its growth, and the slowest widening of any ridge.
    fn enclosure(&self) -> (Bound, f64, Widening) {
        let (count, at) =
            (self.used.count_ones() as usize, |lane: usize| Cx::new(self.x[lane], self.y[lane]));
        let (middle, mut radius, mut growth, mut ridge) =
            ((at(0) + at(count - 1)) * 0.5, 0.0, 0.0, Widening::NONE);
        for lane in 0..count {
            radius = ((at(lane) - middle).abs() + self.radius[lane]).larger(radius);
            growth = self.growth[lane].larger(growth);
            ridge = ridge.slower(Widening { near: self.ridge.near[lane], far: self.ridge.far[lane] });
        }
        (Bound { middle, radius: A_LITTLE_MORE * radius }, growth, ridge)
    }

    /// The members that may matter. Sets `any_inside` if another lies inside the window.
    #[inline(always)]
    fn select<V: Lanes>(
        &self,
        zero: V,
        window: &Window,
        drift: f64,
        any_inside: &mut bool,
    ) -> impl Iterator<Item = usize> + use<'_, V> {
        let middle = Cx::new(zero.load(self.x), zero.load(self.y));
        let radius = zero.load(self.growth) * drift + zero.load(self.radius);
        let position = window.locate(Bound { middle, radius });
        *any_inside |= position.inside.bits() & self.used != 0;
        let mut chosen = position.between.bits();
        if self.ridges != 0 {
            let ridge = Widening { near: zero.load(self.ridge.near), far: zero.load(self.ridge.far) };
            let gap = (middle - middle.lift(window.centre)).abs() - radius + -window.outer;
            chosen |= ridge.width(gap.larger(zero)).below(SHARP * window.outer).bits();
        }
        chosen &= self.used;
        std::iter::from_fn(move || {
            let member = self.members.get(chosen.trailing_zeros() as usize)?;
            chosen &= chosen - 1;
            Some(*member as usize)
        })
    }
}

#[derive(Default)]
pub struct Bounds {
    /// Those of the arcs, and those of these packs.
    packs: Vec<Pack>,
    groups: Vec<Pack>,
}

impl Bounds {
    /// Arc `k + branches` follows arc `k`. `of_arc` gives each arc's bound, and how its ridge widens.
    pub fn new(count: usize, branches: usize, of_arc: impl Fn(usize) -> (Bound, Widening)) -> Self {
        let mut packs = Vec::with_capacity(2 * (count / LANES + branches));
        for branch in 0..branches {
            for first in (branch..count).step_by(LANES * branches) {
                let mut pack = Pack::default();
                for arc in (first..count).step_by(branches).take(LANES) {
                    let (bound, ridge) = of_arc(arc);
                    pack.push(arc, bound, 0.0, ridge);
                }
                packs.push(pack);
            }
        }
        let mut bounds = Self { packs, groups: Vec::new() };
        bounds.group();
        bounds
    }

    fn group(&mut self) {
        self.groups.clear();
        self.groups.resize(self.packs.len().div_ceil(LANES), Pack::default());
        for (k, pack) in self.packs.iter().enumerate() {
            let (bound, growth, ridge) = pack.enclosure();
            self.groups[k / LANES].push(k, bound, growth, ridge);
        }
    }

    /// Adds the mirror image of every bound so far, numbering its arc by `mirror`.
    pub fn add_mirrored(&mut self, mirror: impl Fn(u32) -> u32) {
        for k in 0..self.packs.len() {
            let pack = self.packs[k];
            self.packs.push(Pack { members: pack.members.map(&mirror), y: pack.y.map(|y| -y), ..pack });
        }
        self.group();
    }

    /// `of_arc` gives an arc's growth, and how the ridge of any cusp that it has or may gain widens.
    pub fn allow_for_drift(&mut self, of_arc: impl Fn(usize) -> (f64, Widening)) {
        for pack in &mut self.packs {
            for lane in 0..pack.used.count_ones() as usize {
                let (growth, ridge) = of_arc(pack.members[lane] as usize);
                pack.growth[lane] = growth;
                pack.set_ridge(lane, ridge);
            }
        }
        self.group();
    }

    /// Lists the arcs that may matter, once the lens has drifted. Returns whether any other lies inside the window.
    pub fn select<V: Lanes>(&self, zero: V, window: &Window, drift: f64, arcs: &mut Vec<usize>) -> bool {
        arcs.clear();
        kernel!(zero, {
            let mut any_inside = false;
            for group in &self.groups {
                for k in group.select(zero, window, drift, &mut any_inside) {
                    for arc in self.packs[k].select(zero, window, drift, &mut any_inside) {
                        arcs.push(arc);
                    }
                }
            }
            any_inside
        })
    }
}
