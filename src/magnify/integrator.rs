//! A source that the series cannot serve: the integral round an Einstein ring, or that round its limb and then what darkening adds to that.

use super::answer::{Answer, Rows};
use super::tuning::*;
use super::{Method, Request};
use crate::chords::Chords;
use crate::lens::ReducedLens;
use crate::limb::{Annuli, Circle, Disc, InnerSeries, Interior, Limb, LimbImage};
use crate::peak::{Ring, System};
use crate::quantity::{Errors, Flux, GradientRow, Quantity};
use crate::simd::{C64, Lanes};
use crate::source::{Bands, Profile};

/// How the inside of a source is summed.
#[derive(Clone, Copy)]
pub enum Inside<'a> {
    Series(InnerSeries<'a>),
    Chords,
    /// This needs every caustic within the source to be in view.
    Discs,
}

/// The working memory, reused from source to source.
pub struct Integrator<'a, V, Q> {
    request: &'a Request<'a, Q>,
    bands: Bands<'a>,
    ring: Ring<V>,
    pub limb: Limb<V>,
    images: Vec<LimbImage<V>>,
    chords: Chords<V>,
    annuli: Annuli,
    /// The row of the last source were it uniform, and its errors.
    uniform: Vec<f64>,
    limb_errors: Errors,
    /// The row of each band, and whether the inside has still to be integrated for them.
    rows: Vec<f64>,
    pub lacks_inside: bool,
}

impl<'a, V: Lanes, Q: Quantity> Integrator<'a, V, Q> {
    pub fn new(zero: V, request: &'a Request<'a, Q>) -> Self {
        let width = request.quantity.row(()).as_ref().len();
        Self {
            request,
            bands: Bands::new(request.profiles),
            ring: Ring::new(zero),
            limb: Limb::new(zero, request.optics.lens),
            images: Vec::new(),
            chords: Chords::new(zero),
            annuli: Annuli::default(),
            uniform: vec![0.0; width],
            limb_errors: Errors::default(),
            rows: vec![0.0; request.profiles.len() * width],
            lacks_inside: false,
        }
    }

    /// The lens as the ring integral sees it, if that applies.
    pub fn system(&self, lens: &ReducedLens, centre: C64) -> Option<System> {
        System::new(lens, centre, self.request.rho).filter(|_| Ring::<V>::serves(self.bands))
    }

    /// The integral round a host's Einstein ring.
    pub fn ring(&mut self, system: &System, disc: &Disc) -> Option<Answer<f64, impl Rows<f64, Q>>> {
        let errors = self.ring.integrate(system, disc, self.request.quantity, self.bands, &mut self.rows)?;
        self.answer(Method::Ring, errors)
    }

    /// Gives every band the row of the uniform source. That is no more than a last resort for a darkened one. `None`
    /// if a solve fails.
    pub fn limb(&mut self, disc: &Disc) -> Option<Answer<f64, impl Rows<f64, Q>>> {
        self.lacks_inside = self.needs_inside();
        self.integrate_limb(disc, 1.0)?;
        self.rows.chunks_mut(self.uniform.len()).for_each(|row| row.copy_from_slice(&self.uniform));
        self.answer(
            Method::Limb,
            if self.lacks_inside { Errors::unknown(self.uniform[0]) } else { self.limb_errors },
        )
    }

    /// Adds the inside to the limb. `None` if that is not needed, or this way to it fails.
    pub fn darken(
        &mut self,
        disc: &Disc,
        inside: Inside,
    ) -> Option<Answer<f64, impl Rows<f64, Q> + use<'_, 'a, V, Q>>> {
        if !self.lacks_inside {
            return None;
        }
        let mut errors = self.integrate_inside(disc, inside, 1.0)?;
        if matches!(inside, Inside::Series(_)) {
            return self
                .answer(Method::InnerSeries, errors)
                .filter(|_| !disc.goal.hides_a_planet(errors.flux, self.uniform[0]));
        }
        for tightening in TIGHTENINGS {
            if self.meets_goal(disc, errors) || self.limb.is_spent() {
                break;
            }
            // A dark limb that grazes a caustic has far smaller derivatives than a bright one.
            let allowed = |row: &[f64]| disc.allowed(self.request.quantity, row).extra;
            let share = tightening.min(allowed(&self.rows[..self.uniform.len()]) / allowed(&self.uniform));
            self.integrate_limb(disc, share)?;
            errors = self.integrate_inside(disc, inside, share)?;
        }
        self.lacks_inside = false;
        self.answer(if let Inside::Chords = inside { Method::Chords } else { Method::Discs }, errors)
    }

    /// Even a uniform source's gradient does, for dA/dgamma.
    fn needs_inside(&self) -> bool {
        Q::HAS_DERIVATIVES || !self.bands.are_uniform()
    }

    fn answer(&self, method: Method, errors: Errors) -> Option<Answer<f64, impl Rows<f64, Q>>> {
        Answer::new(method, 1, errors, self.uniform[0]).with_rows(|band: usize| {
            let (mut row, width) = (self.request.quantity.row(0.0), self.uniform.len());
            row.as_mut().copy_from_slice(&self.rows[band * width..][..width]);
            row
        })
    }

    fn meets_goal(&self, disc: &Disc, errors: Errors) -> bool {
        let disc = Disc { goal: disc.goal.with_slack(), ..*disc };
        self.rows.chunks(self.uniform.len()).zip(self.bands.profiles).all(|(row, profile)| {
            let row = if profile.dips() && row[0].abs() < self.uniform[0] { &self.uniform } else { row };
            errors.ratio_to(disc.allowed(self.request.quantity, row)) < 1.0
        })
    }

    /// Within a share of the goal. `None` if a solve fails.
    fn integrate_limb(&mut self, disc: &Disc, share: f64) -> Option<()> {
        let (request, share) =
            (self.request, if self.bands.are_uniform() { share } else { LIMB_SHARE * share });
        let allowed = &|row: &[f64]| disc.allowed(request.quantity, row) * share;
        let mut circle = Circle::new(disc, disc.rho, allowed, request.quantity.integrand());
        self.images.clear();
        circle.images = self.needs_inside().then_some(&mut self.images);
        self.limb_errors = self.limb.integrate(circle, &mut self.uniform)?;
        Some(())
    }

    /// Writes the rows, and returns their errors with the limb's.
    fn integrate_inside(&mut self, disc: &Disc, inside: Inside, share: f64) -> Option<Errors> {
        let goal = disc.allowed(self.request.quantity, &self.uniform) * (INTERIOR_SHARE * share);
        let of_limb =
            self.limb_errors * if let Inside::Series(_) = inside { 1.0 } else { self.bands.at_limb };
        if !Q::HAS_DERIVATIVES {
            return Some(self.sum(disc, inside, self.uniform.len(), self.bands, goal)? + of_limb);
        }
        // A is linear in gamma (Cassan eq. 24), so a hemisphere gives both the row and dA/dgamma.
        let gamma = 1.0 - self.bands.at_limb;
        let goal = Errors { flux: (goal.flux / gamma).min(goal.extra), extra: goal.extra / gamma };
        let width = if gamma > 0.0 { self.uniform.len() } else { 1 };
        let errors = self.sum(disc, inside, width, Bands::new(&[Profile::HEMISPHERE]), goal)?;
        let darkening = self.rows[0] - self.uniform[0];
        for (value, &uniform) in self.rows.iter_mut().zip(&self.uniform) {
            *value = if gamma > 0.0 { uniform + gamma * (*value - uniform) } else { uniform };
        }
        *GradientRow::edit(&mut self.rows).darkening = darkening;
        Some((errors * gamma + of_limb).max(Errors { flux: 0.0, extra: errors.flux }))
    }

    /// Finds the first `width` numbers of each row, which are all of them or just A.
    fn sum(
        &mut self,
        disc: &Disc,
        inside: Inside,
        width: usize,
        bands: Bands,
        goal: Errors,
    ) -> Option<Errors> {
        let quantity = if width > 1 { self.request.quantity.integrand() } else { Flux.integrand() };
        let source = Interior { disc, quantity, bands, uniform: &self.uniform[..width], goal };
        let rows = &mut self.rows[..bands.profiles.len() * width];
        match inside {
            Inside::Series(series) => Some(series.integrate(&source, self.limb.roughness()?, rows)),
            Inside::Chords => self.chords.integrate(&source, &self.images, rows),
            Inside::Discs => self.annuli.integrate(&mut self.limb, &source, rows),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::magnify::watch;
    use crate::quantity::{Goal, Tolerance};
    use crate::simd::{Cx, dispatch};

    /// The worked example, with so many packs of solves left before the work is given up. Returns what the limb
    /// gives, and whether the inside was found too.
    fn integrate(gamma: f64, packs: usize) -> Option<(f64, bool)> {
        let (lens, profiles) = (crate::Lens::binary(1.7, 0.2).unwrap(), [Profile::linear(gamma).unwrap()]);
        let (optics, lens) = (lens.optics(1).unwrap(), &lens.reduced);
        let request = Request::new(optics, &Flux, 0.01, &profiles, Tolerance::relative(1e-4)).unwrap();
        let centre = lens.frame.source_in(Cx::real(0.5)).0;
        let disc = Disc {
            lens,
            centre,
            rho: 0.01,
            view: None,
            goal: Goal::without_planets(request.tolerance),
            error_weights: &[],
        };
        dispatch!(zero => {
            let mut integrator = Integrator::new(zero, &request);
            integrator.limb.leave(packs);
            let a = (integrator.limb(&disc)?.row)(0)[0];
            Some((a, integrator.darken(&disc, Inside::Discs).is_some()))
        })
    }

    /// The sum over discs takes fifty times as long. The values are from the integral that made the reference tables.
    #[test]
    fn darkened_giants_keep_to_the_chords() {
        for [s, q, x, y, rho, gamma, expected] in [
            [1.0145, 1.6e-6, 0.02136, -0.01919, 0.0288, 0.5, 42.920769045],
            [
                0.5753301570389955,
                0.18297313022767686,
                0.040454092850934195,
                0.0005187365106070253,
                1.530820627407031,
                0.4,
                1.738041852,
            ],
            [2.504, 0.002017, 0.08387, 0.08155, 4.74, 0.4, 1.099997073],
        ] {
            let (lens, profiles) = (crate::Lens::binary(s, q).unwrap(), [Profile::linear(gamma).unwrap()]);
            let (sources, mut a) = (crate::Sources { x: &[x], y: &[y], rho }, [0.0]);
            let served =
                watch::method_of(0, || lens.magnify(sources, &profiles, 1e-3, &mut a, Default::default()));
            assert_eq!(served, (Ok(None), Some(Method::Chords)), "s = {s}");
            approx::assert_relative_eq!(a[0], expected, max_relative = 1e-3);
        }
    }

    #[test]
    fn work_in_hand_outlasts_the_budget_but_not_for_ever() {
        assert!(integrate(0.0, 100).is_some());
        assert_eq!(integrate(0.0, 0), None);
    }

    #[test]
    fn a_darkened_source_that_is_given_up_gets_its_uniform_value() {
        let (a, has_inside) = (1..100).find_map(|packs| integrate(1.0, packs)).unwrap();
        assert!(!has_inside);
        approx::assert_relative_eq!(a, 6.18223286, max_relative = 1e-4);
    }
}
