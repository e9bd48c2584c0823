//! A lens that moves: one configuration of its masses for each source.
//!
//! The lanes of a pack must all have the same masses. A configuration in which two merge, or which is out
//! of range, is *irregular*: packs leave it out, and it takes a still lens of its own.

use super::given::{COINCIDENT, MAX_SEPARATION, is_in_range};
use super::{Body, GivenLens, ReducedLens};
use crate::simd::{C64, Cx, LANES, Lanes, Mask};
use crate::status::{Error, require};

/// Masses that move further than this, in Einstein radii, leave the last roots a poor start. Set for speed.
const JUMP: f64 = 0.1;

enum Configurations {
    Binary {
        s: Vec<f64>,
        q: f64,
    },
    /// The position of every mass, one configuration after another.
    General(Vec<C64>),
}

pub struct Motion {
    configurations: Configurations,
    /// The same masses, placed where they are regular. A binary's are 1 apart.
    pub template: GivenLens,
    /// For each mass of the reduced lens, its number as given.
    order: Vec<usize>,
    /// For each pack of configurations, the bits of the irregular ones.
    irregular: Vec<u8>,
    count: usize,
}

impl Motion {
    pub fn binary(s: &[f64], q: f64) -> Result<Self, Error> {
        let is_regular = |i: usize| s[i].abs() > 2.0 * COINCIDENT && s[i].abs() <= MAX_SEPARATION;
        let template = GivenLens::binary(1.0, q)?;
        Self::assemble(
            Configurations::Binary { s: collect(s.iter().copied())?, q },
            template,
            s.len(),
            is_regular,
        )
    }

    pub fn new(
        masses: &[f64],
        positions: impl ExactSizeIterator<Item = C64>,
        convergence: f64,
        shear: C64,
    ) -> Result<Self, Error> {
        let mut template =
            GivenLens::new(masses.iter().map(|&mass| Body { mass, position: Cx::ZERO }), convergence, shear)?;
        require(positions.len().is_multiple_of(masses.len()), Error::BadShape)?;
        let (positions, einstein_radius) =
            (collect(positions)?, (template.total_mass / template.lambda).sqrt());
        for (body, l) in template.bodies.iter_mut().zip(0..) {
            body.position = C64::polar(einstein_radius, f64::from(l));
        }
        let (mut trial, count) = (template.clone(), positions.len() / masses.len());
        let mut regular = positions.chunks(masses.len()).map(|positions| {
            trial.bodies.iter_mut().zip(positions).for_each(|(body, &position)| body.position = position);
            let apart = |squared: f64| {
                squared > 4.0 * COINCIDENT * COINCIDENT && squared <= MAX_SEPARATION * MAX_SEPARATION
            };
            positions.iter().all(|&position| is_in_range(position)) && trial.separations().all(apart)
        });
        let mut motion = Self::assemble(Configurations::General(Vec::new()), template, count, |_| {
            regular.next() == Some(true)
        })?;
        motion.configurations = Configurations::General(positions);
        Ok(motion)
    }

    /// `is_regular` is asked of each configuration in turn.
    fn assemble(
        configurations: Configurations,
        template: GivenLens,
        count: usize,
        mut is_regular: impl FnMut(usize) -> bool,
    ) -> Result<Self, Error> {
        let bodies = template.bodies.as_slice();
        let mut order: Vec<_> = (0..bodies.len()).filter(|&l| template.is_massive(&bodies[l])).collect();
        order.sort_by(|&a, &b| bodies[a].mass.total_cmp(&bodies[b].mass));
        let bits = |first: usize| {
            (first..count.min(first + LANES)).map(|i| u8::from(!is_regular(i)) << (i - first)).sum()
        };
        let irregular = collect((0..count).step_by(LANES).map(bits))?;
        Ok(Self { configurations, template, order, irregular, count })
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn is_regular(&self, i: usize) -> bool {
        self.irregular[i / LANES] >> (i % LANES) & 1 == 0
    }

    pub fn irregular(&self) -> impl Iterator<Item = usize> {
        let packs = self.irregular.iter().enumerate().filter(|(_, bits)| **bits != 0);
        packs.flat_map(|(pack, _)| pack * LANES..(pack + 1) * LANES).filter(|&i| !self.is_regular(i))
    }

    /// The still lens of one configuration, unless that is out of range.
    pub fn still(&self, i: usize) -> Option<GivenLens> {
        let GivenLens { ref bodies, lambda, shear, .. } = self.template;
        match &self.configurations {
            Configurations::Binary { s, q } => {
                (s[i].abs() <= MAX_SEPARATION).then(|| GivenLens::signed_binary(s[i], *q))
            }
            Configurations::General(positions) => {
                let placed = bodies
                    .iter()
                    .zip(&positions[i * bodies.len()..])
                    .map(|(body, &position)| Body { position, ..*body });
                GivenLens::new(placed, 1.0 - lambda, shear).ok()
            }
        }
    }

    /// Puts the pack of configurations that starts at `first` in the lanes of the reduced template. Returns
    /// the bits of the irregular ones, which keep the template's places, and whether any mass has jumped.
    #[inline(always)]
    pub fn place<V: Lanes>(&self, lens: &mut ReducedLens<V>, first: usize) -> (u32, bool) {
        let (count, irregular) = (LANES.min(self.count - first), u32::from(self.irregular[first / LANES]));
        let (before, masses) = (lens.bodies[self.order.len() - 1].position, self.template.bodies.len());
        // The lanes left over repeat the last.
        let unused =
            before.re.mask(irregular | if irregular >> (count - 1) == 1 { 0xff << count & 0xff } else { 0 });
        for (body, &l) in lens.bodies.iter_mut().zip(&self.order) {
            let fixed = before.lift(self.template.bodies[l].position);
            let position = match &self.configurations {
                Configurations::Binary { s, .. } => {
                    Cx::real(fixed.re * before.re.load_padded(&s[first..first + count]))
                }
                Configurations::General(positions) => {
                    let mut column = [Cx::ZERO; LANES];
                    for i in 0..count {
                        column[i] = positions[(first + i) * masses + l];
                    }
                    Cx::gather(before.re, &column[..count])
                }
            };
            body.position = Cx::select(unused, fixed, position);
        }
        lens.reduce_positions();
        let moved = lens.bodies[self.order.len() - 1].position - before.lift(before.lane(LANES - 1));
        (irregular, moved.norm().above(JUMP * JUMP).any())
    }
}

/// The caller chooses how large these are, so running out of memory must not end the process.
fn collect<T>(values: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Error> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(values.len()).map_err(|_| Error::NoMemory)?;
    copy.extend(values);
    Ok(copy)
}
