//! Tiles that remember one lens and source (method, section 14).
//!
//! The source plane is a tree of square cells. Sources are computed directly until enough have fallen in one cell to pay
//! for a tile. That cell then gets one if it is within the tolerance, and is otherwise split.

mod checks;
mod direct;
mod tile;
mod tiler;
mod track;
mod tree;
mod tuning;

use std::ops::Range;

use crate::lens::ReducedLens;
use crate::simd::{Cx, dispatch};
use crate::source::Profile;
use crate::status::{Error, Flagged, require};
use direct::{Batch, Direct};
use tile::Tile;
use tiler::Tiler;
use track::{Plane, follow};
use tree::{Cell, Leaf, Square, Tree, has_room};
use tuning::*;

// The cap that multipoles.h states.
const _: () = assert!(MAX_TILES * size_of::<Tile>() + MAX_CELLS * size_of::<Cell>() <= 22 << 20);

/// The magnifications of one lens and source, remembered where they are often asked for. It changes as it is used, so
/// it belongs to one thread at a time.
pub struct Map {
    direct: Direct,
    tolerance: f64,
    plane: Plane,
    tree: Tree,
    tiles: Vec<Tile>,
    /// Made when a cell first needs it.
    tiler: Option<Tiler>,
    // Working memory.
    untiled: [Vec<Run>; 2],
    batch: Batch,
}

/// Consecutive sources that fall in one leaf, or beyond the tree.
struct Run {
    sources: Range<usize>,
    leaf: Option<Leaf>,
}

impl Map {
    pub(crate) fn new(lens: &ReducedLens, rho: f64, gamma: f64, tolerance: f64) -> Result<Self, Error> {
        let (direct, mut batch) = (Direct::new(lens, rho, Profile::linear(gamma)?), Batch::default());
        direct.magnify(&mut batch, tolerance)?;
        let has_nodes = direct.magnify(&mut batch, NODE_SHARE * tolerance).is_ok();
        let tree = Tree::new(if has_nodes { Cell::Open { visits: 0 } } else { Cell::Direct });
        let (tiles, tiler, untiled) = Default::default();
        Ok(Self { direct, tolerance, plane: Plane::of(lens), tree, tiles, tiler, untiled, batch })
    }

    /// Writes the magnification of each source `(x[i], y[i])`, within the map's tolerance.
    pub fn magnify(&mut self, x: &[f64], y: &[f64], a: &mut [f64]) -> Result<Flagged, Error> {
        require(x.len() == a.len() && y.len() == a.len(), Error::BadShape)?;
        let mut flagged = None;
        for ((x, y), a) in x.chunks(CHUNK).zip(y.chunks(CHUNK)).zip(a.chunks_mut(CHUNK)) {
            let [mut untiled, mut earlier] = std::mem::take(&mut self.untiled);
            untiled.clear();
            self.look_up(x, y, a, 0..x.len(), &mut untiled);
            // Each pass goes one level deeper.
            while self.grow(&untiled) {
                std::mem::swap(&mut untiled, &mut earlier);
                for run in earlier.drain(..) {
                    match run.leaf.map(|leaf| self.tree.cells[leaf.number]) {
                        Some(Cell::Tiled { .. } | Cell::Split { .. }) => {
                            self.look_up(x, y, a, run.sources, &mut untiled)
                        }
                        _ => untiled.push(run),
                    }
                }
            }
            flagged = flagged.max(self.magnify_directly(x, y, a, &untiled)?);
            self.untiled = [untiled, earlier];
        }
        Ok(flagged)
    }

    /// Writes those of some `sources` that fall on tiles. Lists the others, and counts their visits.
    fn look_up(
        &mut self,
        x: &[f64],
        y: &[f64],
        a: &mut [f64],
        sources: Range<usize>,
        untiled: &mut Vec<Run>,
    ) {
        let (x, y, a, mut next) =
            (&x[..sources.end], &y[..sources.end], &mut a[..sources.end], sources.start);
        dispatch!(zero => while next < x.len() {
            let (first, leaf) = (next, self.tree.find(self.plane.place(Cx::new(x[next], y[next]))));
            let Some(Leaf { number, square }) = leaf else {
                next += 1;
                untiled.push(Run { sources: first..next, leaf });
                continue;
            };
            let tile = if let Cell::Tiled { tile } = self.tree.cells[number] { Some(&self.tiles[tile as usize]) } else { None };
            next += follow(zero, self.plane, square, tile, [&x[first..], &y[first..]], &mut a[first..]);
            if tile.is_none() {
                untiled.push(Run { sources: first..next, leaf });
                if let Cell::Open { visits } = &mut self.tree.cells[number] {
                    *visits += (next - first).min(LONG_RUN.0 + (next - first) / LONG_RUN.1) as u32;
                }
            }
        })
    }

    /// Decides on each of these cells that has had enough visits. Returns whether there was any.
    fn grow(&mut self, runs: &[Run]) -> bool {
        let mut has_grown = false;
        for Leaf { number, square } in runs.iter().filter_map(|run| run.leaf) {
            if matches!(self.tree.cells[number], Cell::Open { visits: VISITS.. }) {
                (self.tree.cells[number], has_grown) = (self.decide(square), true);
            }
        }
        has_grown
    }

    fn decide(&mut self, square: Square) -> Cell {
        if self.tiler.is_none() {
            self.tiler = Tiler::new(&self.direct);
        }
        let Self { direct, tolerance, tiles, .. } = self;
        let frame = &direct.lens.frame;
        let rounding =
            f64::EPSILON * (frame.source_out(square.centre).abs() * frame.source_scale + square.centre.abs());
        let is_resolved = rounding < NODE_ROUNDING * *tolerance * square.half;
        let Some(tiler) = self.tiler.as_mut().filter(|_| is_resolved && has_room(tiles, 1, MAX_TILES)) else {
            return Cell::Direct;
        };
        match tiler.fit(direct, square, *tolerance) {
            Some((tile, _)) => {
                tiles.push(tile);
                Cell::Tiled { tile: tiles.len() as u32 - 1 }
            }
            None if square.half < NARROWEST * direct.rho() => Cell::Direct,
            None => self.tree.split(square),
        }
    }

    fn magnify_directly(
        &mut self,
        x: &[f64],
        y: &[f64],
        a: &mut [f64],
        runs: &[Run],
    ) -> Result<Flagged, Error> {
        if runs.is_empty() {
            return Ok(None);
        }
        self.batch.clear();
        for run in runs {
            self.batch.x.extend(&x[run.sources.clone()]);
            self.batch.y.extend(&y[run.sources.clone()]);
        }
        let flagged = self.direct.magnify(&mut self.batch, self.tolerance)?;
        for (i, &value) in runs.iter().flat_map(|run| run.sources.clone()).zip(&self.batch.a) {
            a[i] = value;
        }
        Ok(flagged)
    }
}

#[cfg(test)]
impl Map {
    /// The centre and the half width of a source's tile, in the caller's frame, and its estimated relative error.
    pub fn tile_round(&mut self, source: Cx<f64>) -> Option<(Cx<f64>, f64, f64)> {
        let Leaf { number, square } = self.tree.find(self.plane.place(source))?;
        matches!(self.tree.cells[number], Cell::Tiled { .. }).then_some(())?;
        let (_, error) = self.tiler.as_mut()?.fit(&mut self.direct, square, self.tolerance)?;
        let frame = self.direct.lens.frame;
        let is_reflected = self.plane.is_mirrored && frame.source_in(source).0.im < 0.0;
        let centre = frame.source_out(if is_reflected { square.centre.conj() } else { square.centre });
        Some((centre, square.half / frame.source_scale, error))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Lens, Sources};

    /// Sources beside the folds use up the tiles, and those on them the cells.
    #[test]
    fn a_full_map_stops_growing_and_goes_on_answering() {
        let (lens, uniform) = (Lens::binary(1.0, 0.5).unwrap(), Profile::linear(0.0).unwrap());
        let folds = crate::geometry::Curves(&lens.reduced).j_curves(0.0, 0.02).unwrap().unwrap();
        for (offset, rho) in [(0.003, 0.0), (0.0, 1e-7)] {
            let (mut map, mut a, mut direct) = (lens.map(rho, 0.0, 1e-3).unwrap(), [0.0; 130], [0.0]);
            for point in &folds {
                let [x, y] = point.zeta.map(|part| [part + offset; 130]);
                assert_eq!(map.magnify(&x, &y, &mut a), Ok(None));
                let source = Sources { x: &x[..1], y: &y[..1], rho };
                assert_eq!(lens.magnify(source, &[uniform], 1e-5, &mut direct, Default::default()), Ok(None));
                assert!(a.iter().all(|a| (a / direct[0] - 1.0).abs() < 1e-3), "at {point:?}");
            }
            assert!(map.tiles.len() == MAX_TILES || map.tree.cells.len() + 4 > MAX_CELLS);
            assert!(map.tiles.capacity() <= MAX_TILES && map.tree.cells.capacity() <= MAX_CELLS);
        }
    }
}
