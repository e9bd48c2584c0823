//! Follows a track across one cell, a pack at a time.

use super::tile::Tile;
use super::tree::{Square, is_inside};
use crate::lens::ReducedLens;
use crate::simd::{C64, Cx, LANES, Lanes, Mask, Real};

/// From the caller's frame to the plane that the tree divides.
#[derive(Clone, Copy)]
pub struct Plane {
    origin: C64,
    scale: f64,
    /// Whether the lens is its own mirror image in the real axis, so that the upper half plane serves for both.
    pub is_mirrored: bool,
}

impl Plane {
    pub fn of(lens: &ReducedLens) -> Self {
        let frame = &lens.frame;
        Self {
            origin: frame.source_out(Cx::ZERO),
            scale: frame.source_scale,
            is_mirrored: lens.is_in_a_row(),
        }
    }

    #[inline(always)]
    pub fn place<T: Real>(self, source: Cx<T>) -> Cx<T> {
        let Cx { re, im } = (source - source.lift(self.origin)) * self.scale;
        Cx::new(re, if self.is_mirrored { im.abs() } else { im })
    }
}

/// Counts the sources that stay in the square of the first, and writes them from its tile if it has one. A few after
/// them are overwritten too. The arrays have one length.
#[inline(always)]
pub fn follow<V: Lanes>(
    zero: V,
    plane: Plane,
    square: Square,
    tile: Option<&Tile>,
    [x, y]: [&[f64]; 2],
    a: &mut [f64],
) -> usize {
    let (mut count, mut inside) = (0, LANES);
    // Whole packs have a loop of their own. One that could also take the last few would call memcpy for each.
    for ((&x, &y), a) in x.as_chunks().0.iter().zip(y.as_chunks().0).zip(a.as_chunks_mut().0) {
        inside = take_pack(square.local(plane.place(Cx::new(zero.load(x), zero.load(y)))), tile, a);
        if inside < LANES {
            break;
        }
        count += LANES;
    }
    if inside < LANES {
        count += inside;
    } else if count < x.len() {
        let (left, mut values) = (x.len() - count, [0.0; LANES]);
        let sources = Cx::new(zero.load_padded(&x[count..]), zero.load_padded(&y[count..]));
        inside = take_pack(square.local(plane.place(sources)), tile, &mut values);
        a[count..].copy_from_slice(&values[..left]);
        count += inside.min(left);
    }
    // Rounding may put the first just outside.
    count.max(1)
}

/// How many sources come before the first that is outside the square.
#[inline(always)]
fn take_pack<V: Lanes>(local: Cx<V>, tile: Option<&Tile>, a: &mut [f64; LANES]) -> usize {
    let inside = is_inside(local).bits().trailing_ones() as usize;
    if let Some(tile) = tile {
        *a = tile.at(local).array();
    }
    inside
}
