//! Decides whether a cell can have a tile (method, section 14).

use std::f64::consts::SQRT_2;

use super::checks::{Cusp, Trough, add_kink_check};
use super::direct::{Batch, Direct};
use super::tile::{Chebyshev, Tile};
use super::tree::Square;
use super::tuning::*;
use crate::simd::C64;

pub struct Tiler {
    chebyshev: Chebyshev,
    cusps: Vec<Cusp>,
    troughs: Vec<Trough>,
    /// The nodes, or the checks, in local coordinates.
    points: Vec<C64>,
    batch: Batch,
}

impl Tiler {
    /// `None` if the cusps cannot be found.
    pub fn new(direct: &Direct) -> Option<Self> {
        let (points, batch) = Default::default();
        Some(Self {
            chebyshev: Chebyshev::new(),
            cusps: Cusp::all_of(&direct.lens)?,
            troughs: Trough::all_of(&direct.lens),
            points,
            batch,
        })
    }

    /// The tile of a square and its estimated relative error. `None` if that is over the tolerance, a caustic
    /// could hide in it, or a node is flagged.
    pub fn fit(&mut self, direct: &mut Direct, square: Square, tolerance: f64) -> Option<(Tile, f64)> {
        let rho = direct.rho();
        let is_wide = square.half > WIDEST[1] * rho;
        if is_wide {
            let least = rho + square.half / WIDEST[0];
            // The cusps settle it for most cells, and far sooner.
            if self.cusps.iter().any(|cusp| (cusp.position - square.centre).norm() < least * least)
                || !(direct.look(square.centre, 0.0, least)?.nearest >= least)
            {
                return None;
            }
        }
        self.points.clear();
        self.points.extend(self.chebyshev.nodes());
        let faintest = self.magnify(direct, square, tolerance)?;
        let (tile, tail) = self.chebyshev.fit(&self.batch.a);
        // Most cells that fail do so here, and they have the dearest checks.
        if !(tail < TILE_SHARE * faintest * tolerance) {
            return None;
        }
        self.points.clear();
        self.points.extend(self.chebyshev.between_nodes());
        for cusp in &self.cusps {
            cusp.add_checks(square, rho, &mut self.points);
        }
        for trough in &self.troughs {
            trough.add_checks(square, rho, &mut self.points);
        }
        if !is_wide {
            let corner = SQRT_2 * square.half;
            for offset in direct.look(square.centre, rho - corner, rho + corner)?.turns() {
                add_kink_check(offset, square, rho, &mut self.points);
            }
        }
        let faintest = faintest.min(self.magnify(direct, square, tolerance)?);
        let checks = self.points.iter().zip(&self.batch.a);
        let residual = checks.map(|(&local, a)| (tile.at(local) - a).abs()).fold(0.0, f64::max);
        let error = (tail + CHECK_SAFETY * residual) / (TILE_SHARE * faintest);
        (error < tolerance).then_some((tile, error))
    }

    /// Fills the batch from the points, and returns its least magnification. `None` if any is flagged.
    fn magnify(&mut self, direct: &Direct, square: Square, tolerance: f64) -> Option<f64> {
        self.batch.clear();
        for &local in &self.points {
            let source = direct.lens.frame.source_out(square.point(local));
            self.batch.x.push(source.re);
            self.batch.y.push(source.im);
        }
        (direct.magnify(&mut self.batch, NODE_SHARE * tolerance) == Ok(None))
            .then(|| self.batch.a.iter().copied().fold(f64::INFINITY, f64::min))
    }
}
