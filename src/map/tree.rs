//! The square cells of a map, each of which may be split in four.

use super::tuning::MAX_CELLS;
use crate::simd::{C64, Cx, Real};

/// The half width of the root, which holds the widest lens. Sources beyond it are as cheap as any.
const ROOT: f64 = 32768.0;
/// A cell's corners are whole numbers of this many bits. That leaves a few for the rounding of a position.
const BITS: u32 = 48;
const STEPS_A_UNIT: f64 = (1_u64 << BITS) as f64 / (2.0 * ROOT);

#[derive(Clone, Copy, PartialEq)]
pub enum Cell {
    /// Its sources are computed directly, and counted.
    Open {
        visits: u32,
    },
    /// Its sources are computed directly for good.
    Direct,
    Tiled {
        tile: u32,
    },
    Split {
        first_child: u32,
    },
}

#[derive(Clone, Copy)]
pub struct Square {
    pub centre: C64,
    pub half: f64,
}

impl Square {
    /// A point's coordinates within the square, which run from -1 to 1.
    #[inline(always)]
    pub fn local<T: Real>(&self, point: Cx<T>) -> Cx<T> {
        (point - point.lift(self.centre)) * self.half.recip()
    }

    pub fn point(&self, local: C64) -> C64 {
        self.centre + local * self.half
    }
}

/// Whether local coordinates are within their square or on its edge. False for NaN.
#[inline(always)]
pub fn is_inside<T: Real>(local: Cx<T>) -> T::Mask {
    local.re.abs().below(1.0_f64.next_up()) & local.im.abs().below(1.0_f64.next_up())
}

/// A cell that is not split.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub number: usize,
    pub square: Square,
}

pub struct Tree {
    pub cells: Vec<Cell>,
    /// The last point that was looked for, and the cells from the root down to its leaf, which is at `depth`.
    key: [u64; 2],
    path: [u32; BITS as usize + 1],
    depth: u32,
}

impl Tree {
    pub fn new(root: Cell) -> Self {
        Self { cells: vec![root], key: [0; 2], path: [0; _], depth: 0 }
    }

    /// `None` beyond the root, and for NaN.
    #[inline(always)]
    pub fn find(&mut self, point: C64) -> Option<Leaf> {
        if !(point.re.abs() < ROOT - 1.0 && point.im.abs() < ROOT - 1.0) {
            return None;
        }
        let key = [point.re, point.im].map(|x| ((x + ROOT) * STEPS_A_UNIT) as i64 as u64);
        // The next source of a track shares most of the path.
        let differing = (key[0] ^ self.key[0]) | (key[1] ^ self.key[1]);
        let mut depth = self.depth.min(differing.leading_zeros() - (u64::BITS - BITS));
        let mut number = self.path[depth as usize];
        while let Cell::Split { first_child } = self.cells[number as usize] {
            depth += 1;
            let [right, upper] = key.map(|bits| (bits >> (BITS - depth) & 1) as u32);
            number = first_child + right + 2 * upper;
            self.path[depth as usize] = number;
        }
        (self.key, self.depth) = (key, depth);
        let width = 1_i64 << (BITS - depth);
        let half = width as f64 * (0.5 / STEPS_A_UNIT);
        let [x, y] = key.map(|bits| (bits as i64 & -width) as f64 * STEPS_A_UNIT.recip() + (half - ROOT));
        Some(Leaf { number: number as usize, square: Square { centre: Cx::new(x, y), half } })
    }

    /// What a leaf becomes when it is split. It stays direct if there is no room for its children.
    pub fn split(&mut self, square: Square) -> Cell {
        let first_child = self.cells.len();
        if square.half * STEPS_A_UNIT < 2.0 || !has_room(&mut self.cells, 4, MAX_CELLS) {
            return Cell::Direct;
        }
        self.cells.extend([Cell::Open { visits: 0 }; 4]);
        Cell::Split { first_child: first_child as u32 }
    }
}

/// Makes room for `more` in a list, which never grows past `most`. A failed allocation only means that there is none.
pub fn has_room<T>(list: &mut Vec<T>, more: usize, most: usize) -> bool {
    let needed = list.len() + more;
    needed <= most && list.try_reserve_exact(needed.next_power_of_two() - list.len()).is_ok()
}
