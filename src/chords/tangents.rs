//! The *tangents*: the lines that touch an image's outline. Between two of them the integrand is smooth.

use std::f64::consts::PI;

use smallvec::SmallVec;

use super::hub::Hub;
use super::tuning::*;
use crate::lens::{Body, Field};
use crate::limb::{FIRST_ANGLE, LimbImage, Panel};
use crate::simd::{C64, Cx, LANES, Lanes, Mask, kernel};

/// What the search for tangents may neglect.
#[derive(Clone, Copy)]
pub struct Thresholds {
    /// An image needs no tangents if its |mu_0| is under this.
    pub faint: f64,
    /// A piece may be joined to the next if it is narrower by this factor.
    pub sliver: f64,
    /// A thorough search starts from more seeds, and by a second set of equations too.
    pub is_thorough: bool,
    /// Whether the pieces that seem to have no chords are left out.
    pub skips_empty: bool,
}

impl Thresholds {
    pub fn second_try(self) -> Self {
        Self { faint: FAINT * self.faint, sliver: 0.0, is_thorough: true, skips_empty: false }
    }
}

/// The lines between two tangents.
#[derive(Clone, Copy)]
struct Piece {
    from: f64,
    to: f64,
    /// The changes at its two ends, and their running sum.
    changes: [i32; 2],
    level: i32,
}

impl Piece {
    fn width(&self) -> f64 {
        self.to - self.from
    }
}

#[derive(Clone, Copy)]
struct Tangent {
    /// Where the line touches, and its angle, from -pi to 0.
    z: C64,
    angle: f64,
    /// What it adds to the count of chords as the angle rises: 1 or -1.
    change: i32,
}

#[derive(Default)]
pub struct Tangents {
    seeds: Vec<C64>,
    /// In order of angle.
    found: Vec<Tangent>,
    /// The running sum of the changes at which the lines meet no image, if there is one.
    empty_level: Option<i32>,
}

/// One step of Newton's method in `log z` (method eq. 7.4).
struct Newton<V> {
    next: Cx<V>,
    /// The squares of the residual, and of how far the step moves the source, in its radii.
    residual: V,
    travel: V,
    /// The square of how far a unit residual may leave `next` from the tangent.
    uncertainty: V,
    /// Positive if the tangent starts a chord.
    opening: V,
}

impl<V: Lanes> Newton<V> {
    /// With v the change of g along the line, a tangent has `g conj(v) / |v| = +-i`. That is nearly linear in g, and
    /// so converges even on a thin arc. But where the arc lies along the line, v all but vanishes, and the `plain`
    /// equations `Re(g conj(v)) = 0` and `|g| = 1` do better.
    #[inline(always)]
    fn at(field: Field<V>, hub: &Hub, z: Cx<V>, plain: bool) -> Self {
        let [w1, w2, w3] = field.w(z);
        // v = d zeta/d ln|z| = z - conj(W_2 z)
        let bent = (w2 * z).conj();
        let v = z - bent;
        // The second term of v changes with ln z as conj((W_2 + W_3 z) z).
        let bending = (w3.fma(z, w2) * z).conj();
        // u = g conj(v)/|v|, where g = (z - conj(W_1) - centre)/rho
        let per_length = v.abs().recip();
        let turn = v.conj().scale(per_length);
        let u = (z - w1.conj() - z.lift(hub.centre)) * turn * hub.rho.recip();
        let side = V::select(u.im.below(0.0), u.im.lift(-1.0), u.im.lift(1.0));
        // dg conj(v)/|v|, for a unit of ln|z| and for one of the angle, where d zeta = i (z + conj(W_2 z))
        let moves = [v * turn * hub.rho.recip(), (z + bent).times_i() * turn * hub.rho.recip()];
        // dv/v, for the same two
        let grows =
            [((z - bending) * turn).scale(per_length), ((z + bending) * turn).times_i().scale(per_length)];
        // The equations are Re u = 0 and |Im u| = 1.
        let (mut slopes, mut residual) = (moves, Cx::new(-u.re, -u.im.abs() + 1.0));
        for k in 0..2 {
            // du = dg conj(v)/|v| - i u Im(dv/v)
            slopes[k] =
                Cx::new(u.im.fma(grows[k].im, moves[k].re), (moves[k].im - u.re * grows[k].im) * side);
            if plain {
                // d(|v| Re u)/|v| = Re du + Re u Re(dv/v), and d|u| = Re(conj(u) du)/|u|
                slopes[k] = Cx::new(u.re.fma(grows[k].re, slopes[k].re), u.dot(moves[k]) * u.abs().recip());
                residual.im = -u.abs() + 1.0;
            }
        }
        // a d ln|z| + b d angle = residual, by Cramer's rule
        let [a, b] = slopes;
        let inverse = a.times_i().dot(b).recip();
        let step = Cx::new(residual.times_i().dot(b) * inverse, a.times_i().dot(residual) * inverse);
        // Pade's approximant of the exponential, which has modulus 1 for a pure turn.
        let two = z.lift(Cx::real(2.0));
        Self {
            // z exp(step)
            next: z * (two + step) * (two - step).recip(),
            residual: residual.norm(),
            // |dg|^2
            travel: moves[0].scale_add(step.re, moves[1].scale(step.im)).norm(),
            // |z|^2 times the squared norm of the inverse of the matrix (a, b)
            uncertainty: (a.norm() + b.norm()) * inverse * inverse * z.norm(),
            // -(d^2|g|^2/d ln|z|^2) (d|g|^2/d angle), but for a positive factor
            opening: -(a.re * b.im),
        }
    }
}

impl Tangents {
    /// Starts from the `images` of the limb.
    #[inline(never)]
    pub fn find<V: Lanes>(&mut self, zero: V, hub: &Hub, images: &[LimbImage<V>], thresholds: Thresholds) {
        kernel!(zero, {
            let (like, mut bodies) = (Cx::real(zero), SmallVec::<[Body<V>; 4]>::new());
            for body in &hub.bodies {
                bodies.push(body.lifted(like));
            }
            self.found.clear();
            for &plain in &[false, true][..1 + usize::from(thresholds.is_thorough)] {
                if bodies.len() == 2 && hub.shear.is_none() {
                    self.search(
                        Field { bodies: &bodies[..2], shear: None },
                        hub,
                        images,
                        thresholds.faint,
                        plain,
                    );
                } else {
                    self.search(
                        Field { bodies: &bodies, shear: hub.shear },
                        hub,
                        images,
                        thresholds.faint,
                        plain,
                    );
                }
            }
            self.found.sort_unstable_by(|a, b| a.angle.total_cmp(&b.angle));
            self.empty_level = None;
            if let Some(Piece { from, to, level, .. }) =
                self.widest_lowest_piece().filter(|_| thresholds.skips_empty)
            {
                let margin = PIECE_MARGIN * (to - from);
                let (first, last) = (like.lift(Cx::cis(from + margin)), like.lift(Cx::cis(to - margin)));
                let mut is_lit = zero.mask(0);
                for image in images {
                    let across = (image.z - like.lift(hub.position)).times_i();
                    is_lit = is_lit
                        | (across.dot(first) * across.dot(last)).below(0.0)
                            & image.brightness.above(thresholds.faint);
                }
                self.empty_level = (!is_lit.any()).then_some(level);
            }
        });
    }

    #[inline(always)]
    fn search<V: Lanes>(
        &mut self,
        field: Field<V>,
        hub: &Hub,
        images: &[LimbImage<V>],
        faint: f64,
        plain: bool,
    ) {
        let reach = SEED_REACH[usize::from(plain)];
        self.seeds.clear();
        for image in images {
            let is_bright = image.brightness.above(faint);
            if is_bright.any() {
                let newton = Newton::at(field, hub, image.z - image.z.lift(hub.position), plain);
                let mut near =
                    (is_bright & newton.travel.less(image.gap * image.gap * (reach * reach))).bits();
                while near != 0 {
                    self.seeds.push(newton.next.lane(near.trailing_zeros() as usize));
                    near &= near - 1;
                }
            }
        }
        for seeds in self.seeds.chunks(LANES) {
            let mut newton = Newton::at(field, hub, Cx::gather(field.bodies[0].position.re, seeds), plain);
            for _ in 0..TANGENT_FOUND.1 {
                if !newton.residual.above(TANGENT_FOUND.0).any() {
                    break;
                }
                newton = Newton::at(field, hub, newton.next, plain);
            }
            for lane in (0..seeds.len()).filter(|&lane| newton.residual.lane(lane) <= TANGENT_FOUND.0) {
                let (z, change) =
                    (newton.next.lane(lane), if newton.opening.lane(lane) > 0.0 { 1 } else { -1 });
                let uncertainty = TANGENT_FOUND.0 * newton.uncertainty.lane(lane);
                let is_known = |other: &Tangent| other.change == change && (other.z - z).norm() < uncertainty;
                if z.is_finite() && !self.found.iter().any(is_known) {
                    self.found.push(Tangent { z, angle: (-z.re / z.im).atan() - 0.5 * PI, change });
                }
            }
        }
    }

    fn pieces(&self) -> impl Iterator<Item = Piece> {
        let again = self.found.first().map(|first| Tangent { angle: first.angle + PI, ..*first });
        self.found.iter().zip(self.found.iter().copied().skip(1).chain(again)).scan(
            0,
            |level, (start, end)| {
                *level += start.change;
                Some(Piece {
                    from: start.angle,
                    to: end.angle,
                    changes: [start.change, end.change],
                    level: *level,
                })
            },
        )
    }

    /// Of the pieces with the fewest chords. `None` if that is not known.
    fn widest_lowest_piece(&self) -> Option<Piece> {
        let lowest = self.pieces().min_by(|a, b| a.level.cmp(&b.level).then(b.width().total_cmp(&a.width())));
        lowest.filter(|_| self.add_up())
    }

    /// If they do not, a tangent has been lost.
    pub fn add_up(&self) -> bool {
        self.found.iter().map(|tangent| tangent.change).sum::<i32>() == 0
    }

    /// Lists a panel for each piece that has chords, the last first.
    pub fn panels(&self, sliver: f64, panels: &mut Vec<Panel>) {
        if self.found.is_empty() {
            return panels.extend(Panel::whole(FIRST_ANGLE, FIRST_ANGLE + PI, [false; 2]).halves());
        }
        let mut pieces = self.pieces().filter(|piece| Some(piece.level) != self.empty_level);
        let mut next = pieces.next();
        while let Some(mut piece) = next {
            // Two images often start on nearly the same line. The sliver between can join the piece that they run
            // on into, but one that holds a whole image cannot, however narrow.
            let can_join = |a: &Piece, b: &Piece| {
                let is_start = a.changes == [1, 1] && a.width() < sliver * b.width();
                a.to == b.from && (is_start || b.changes == [-1, -1] && b.width() < sliver * a.width())
            };
            next = pieces.next();
            while let Some(after) = next.filter(|after| can_join(&piece, after)) {
                piece = Piece { to: after.to, changes: [piece.changes[0], after.changes[1]], ..piece };
                next = pieces.next();
            }
            if piece.width() > 0.0 {
                panels.push(Panel::whole(piece.from, piece.to, [true; 2]));
            }
        }
        panels.reverse();
    }
}
