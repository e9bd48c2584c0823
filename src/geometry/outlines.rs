//! The outlines of a finite source's images (method, section 12).
//!
//! The lens equation is solved at *stations* round the limb, close enough that each image has one
//! plain successor. Where the limb crosses a caustic, the two images that meet there are joined.

use std::f64::consts::TAU;

use super::tuning::{CLEAR_MATCH, CROSSING_GAP, GRAZE, MAX_STATIONS};
use super::{Point, View};
use crate::images::Root;
use crate::lens::ReducedLens;
use crate::series::displacement;
use crate::simd::C64;

/// An image of a point of the limb.
type Image = Root<f64>;

impl Image {
    fn is_positive(&self) -> bool {
        self.parity > 0.0
    }

    /// The way that the limb runs, taken so that the image's light is on the left of its outline.
    fn limb_tangent(&self, angle: f64) -> C64 {
        C64::polar(self.parity, angle).times_i()
    }

    fn tangent(&self, angle: f64) -> C64 {
        let velocity = displacement(self.limb_tangent(angle), self.w2, self.mu0);
        velocity * velocity.abs().recip()
    }
}

#[derive(Clone)]
struct Station {
    angle: f64,
    images: Vec<Image>,
}

/// The limb of one source.
pub struct Outlines<'a> {
    pub lens: &'a ReducedLens,
    pub centre: C64,
    pub rho: f64,
    /// The largest step in the limb's angle, and in an outline's direction.
    pub step: f64,
}

impl Outlines<'_> {
    /// `view` holds the caustics near the limb, and `solve` gives the images of a point. `None` if that fails.
    pub fn trace(
        mut self,
        view: &View,
        solve: &mut dyn FnMut(C64) -> Option<Vec<Image>>,
    ) -> Option<Vec<Point>> {
        // Where a limb only touches a caustic, the images have no one successor.
        if view.touches(self.rho).any(|radius| (radius - self.rho).abs() < GRAZE * self.rho) {
            self.rho *= 1.0 - 2.0 * GRAZE;
        }
        let mut at = |angle| Some(Station { angle, images: solve(self.on_limb(angle))? });
        let mut ahead = self.first_angles(view).into_iter().rev().map(&mut at).collect::<Option<Vec<_>>>()?;
        let mut stations = vec![ahead.pop()?];
        ahead.insert(0, Station { angle: stations[0].angle + TAU, ..stations[0].clone() });
        while let (Some(last), Some(next)) = (stations.last(), ahead.last()) {
            if stations.len() > MAX_STATIONS {
                return None;
            } else if next.angle - last.angle < 2.0 * self.finest() || self.is_smooth(last, next) {
                stations.extend(ahead.pop());
            } else {
                ahead.push(at(0.5 * (last.angle + next.angle))?);
            }
        }
        stations.pop();
        self.curves(&stations)
    }

    fn on_limb(&self, angle: f64) -> C64 {
        self.centre + C64::polar(self.rho, angle)
    }

    /// The angle between the two stations on either side of a caustic.
    fn finest(&self) -> f64 {
        CROSSING_GAP.0.max(CROSSING_GAP.1 * self.lens.blur(self.centre) / self.rho).min(self.step)
    }

    /// Even steps, and whatever they could step over: each crossing of a caustic, and each near pass.
    fn first_angles(&self, view: &View) -> Vec<f64> {
        let (count, half_gap) = ((TAU / self.step).ceil(), 0.5 * self.finest());
        let even = (0..count as usize).map(|k| TAU * (k as f64 + 0.5) / count);
        let crossings =
            view.crossings(self.lens, self.rho).flat_map(|angle| [angle - half_gap, angle + half_gap]);
        let passes = view.passes(self.rho).map(|(_, offset)| offset.arg());
        let mut angles: Vec<_> =
            even.chain(crossings).chain(passes).map(|angle| angle.rem_euclid(TAU)).collect();
        angles.sort_by(f64::total_cmp);
        angles.dedup_by(|next, kept| *next - *kept < half_gap);
        angles
    }

    /// Whether each image's successor is beyond doubt, and a straight line to it will do.
    fn is_smooth(&self, from: &Station, to: &Station) -> bool {
        let pairs = nearest_pairs(&from.images, &to.images, true);
        let mut lost_area = 0.0;
        for &(i, j) in &pairs {
            let (start, end) = (from.images[i], to.images[j]);
            let (chord, room) = ((end.z - start.z).norm(), room(&from.images, i).min(room(&to.images, j)));
            let turn = (end.tangent(to.angle) * start.tangent(from.angle).conj()).arg();
            if turn.abs() > self.step || chord > CLEAR_MATCH * CLEAR_MATCH * room {
                return false;
            }
            lost_area += chord * turn * start.parity;
        }
        // Method eq. 12.1: the chords may lose as much as they would of a round image.
        let brightness = |station: &Station| station.images.iter().map(|image| image.mu0.abs()).sum::<f64>();
        let allowed =
            brightness(from).min(brightness(to)) * (self.rho * self.step).powi(2) * (to.angle - from.angle);
        pairs.len() == from.images.len().max(to.images.len()) && lost_area.abs() <= allowed
    }

    /// Follows the images from station to station: onward where they are positive, and back where negative.
    fn curves(&self, stations: &[Station]) -> Option<Vec<Point>> {
        let mut successors: Vec<_> =
            stations.iter().map(|station| vec![None; station.images.len()]).collect();
        for before in 0..stations.len() {
            link(stations, [before, (before + 1) % stations.len()], &mut successors);
        }
        let (mut points, mut curve) = (Vec::new(), 0);
        for first in (0..stations.len()).flat_map(|k| (0..stations[k].images.len()).map(move |i| (k, i))) {
            let (start, mut place) = (points.len(), first);
            while let Some(next) = successors[place.0][place.1].take() {
                points.push(self.point(&stations[place.0], place.1, curve));
                place = next;
            }
            if place != first {
                return None;
            } else if points.len() > start {
                points.push(points[start]);
                curve += 1;
            }
        }
        Some(points)
    }

    fn point(&self, &Station { angle, ref images }: &Station, i: usize, curve: usize) -> Point {
        let (image, tangents) = (images[i], [images[i].tangent(angle), images[i].limb_tangent(angle)]);
        Point::new(self.lens, [image.z, self.on_limb(angle)], tangents, image.w2, curve)
    }
}

/// The squared distance from an image to the nearest other of its parity.
fn room(images: &[Image], i: usize) -> f64 {
    let rivals = (0..images.len()).filter(|&j| j != i && images[j].is_positive() == images[i].is_positive());
    rivals.map(|j| (images[j].z - images[i].z).norm()).fold(f64::INFINITY, f64::min)
}

/// Pairs images of one list with those of another, the closest first: of the same parity, or else of the opposite.
fn nearest_pairs(these: &[Image], those: &[Image], same_parity: bool) -> Vec<(usize, usize)> {
    let every = (0..these.len()).flat_map(|i| (0..those.len()).map(move |j| (i, j)));
    let mut candidates: Vec<_> =
        every.filter(|&(i, j)| (these[i].is_positive() == those[j].is_positive()) == same_parity).collect();
    let gap = |&(i, j): &(usize, usize)| (these[i].z - those[j].z).norm();
    candidates.sort_by(|a, b| gap(a).total_cmp(&gap(b)));
    let mut pairs: Vec<(usize, usize)> = Vec::new();
    for (i, j) in candidates {
        if pairs.iter().all(|pair| pair.0 != i && pair.1 != j) {
            pairs.push((i, j));
        }
    }
    pairs
}

/// Sets the successors, as a station and an image there, that lie between two neighbouring stations.
fn link(stations: &[Station], ends: [usize; 2], successors: &mut [Vec<Option<(usize, usize)>>]) {
    let pairs = nearest_pairs(&stations[ends[0]].images, &stations[ends[1]].images, true);
    for side in 0..2 {
        let (here, images) = (ends[side], &stations[ends[side]].images);
        // The positive images leave the first station by this way, and the negative ones the second.
        let leaves = |i: usize| images[i].is_positive() == (side == 0);
        let mut alone: Vec<_> = (0..images.len()).collect();
        for pair in pairs.iter().map(|&(i, j)| [i, j]) {
            alone.retain(|&i| i != pair[side]);
            if leaves(pair[side]) {
                successors[here][pair[side]] = Some((ends[1 - side], pair[1 - side]));
            }
        }
        // Those with no partner at the other station meet each other on a critical curve.
        let meeting: Vec<_> = alone.iter().map(|&i| images[i]).collect();
        for (i, j) in nearest_pairs(&meeting, &meeting, false) {
            if leaves(alone[i]) {
                successors[here][alone[i]] = Some((here, alone[j]));
            }
        }
    }
}
