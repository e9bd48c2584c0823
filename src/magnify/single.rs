//! A pack of sources behind one mass: the hexadecapole where it will do, and otherwise the closed form.
//!
//! The hexadecapole is never cut shorter, so that the result always depends on the radius. A fitter that
//! takes finite differences would otherwise get a column of zeros.

use super::lone::Light;
use super::tuning::{SINGLE_PRECISION, SINGLE_REACH, SINGLE_REMAINDER, SINGLE_ROUNDING, SMALLEST_LENGTH};
use super::{EXACT, Pack, Request};
use crate::lens::ReducedLens;
use crate::quantity::{Arrays, Gradient, Quantity, Symmetric, Tolerance};
use crate::simd::{C64, Cx, Lanes, Mask, Real, kernel};
use crate::single::{InnerDiscs, LEAST_OFFSET, Response, Terms, uniform};
use crate::source::{Bands, Profile};
use crate::status::{Flag, Flagged};

/// Where the series will do. Lengths are in the mass's Einstein radii.
struct SeriesRange {
    /// The reciprocal of the mass, which is that of its squared Einstein radius.
    per_mass: f64,
    /// The series' relative error, times u^6.
    remainder: f64,
    /// The least u^2 for its convergence.
    least: f64,
    tolerance: Tolerance,
}

impl SeriesRange {
    #[inline(always)]
    fn new(request: &Request, mass: f64, tolerance: Tolerance) -> Self {
        let per_mass = mass.recip();
        let remainder = SINGLE_REMAINDER * request.remainder_weights[2] * per_mass.powi(3);
        let reach = request.rho * request.rho * per_mass * SINGLE_REACH.powi(-2);
        Self { per_mass, remainder, least: reach.larger(SMALLEST_LENGTH * SMALLEST_LENGTH), tolerance }
    }

    #[inline(always)]
    fn in_einstein_radii(&self, [second, fourth]: [f64; 2]) -> [f64; 2] {
        [second * self.per_mass, fourth * self.per_mass * self.per_mass]
    }

    /// The squared distances, and the lanes where the series will do.
    #[inline(always)]
    fn distances<T: Real>(&self, positions: Cx<T>) -> (T, T::Mask) {
        let w = positions.norm() * self.per_mass;
        let mut tolerance = w.lift(self.tolerance.relative);
        if self.tolerance.absolute > 0.0 {
            tolerance = self.tolerance.at_reciprocal(Terms::new(w).reciprocal());
        }
        (w, w.above(self.least) & (w * w * w * tolerance).above(self.remainder))
    }
}

/// A lone source, if the series gives it. That takes less time than setting up lanes would.
#[inline(always)]
pub fn lone_by_series(request: &Request, source: C64) -> Option<Light> {
    let lens = request.optics.lens;
    let series = SeriesRange::new(request, lens.total_mass, request.tolerance);
    let (w, by_series) = series.distances(source);
    if !by_series || lens.frame.rounds_offsets() {
        return None;
    }
    let Response { a, moment, .. } = Terms::new(w).sum(series.in_einstein_radii(request.weights[0]));
    let (error, order) = (series.remainder / (w * w * w), 4 * i32::from(request.rho > 0.0));
    Some(Light { a, moment: source * moment, error, order })
}

/// What is the same for every source.
pub struct OneMass<'a, V> {
    request: &'a Request<'a>,
    quantity: &'a dyn Quantity<V>,
    series: SeriesRange,
    /// In the mass's Einstein radii.
    rho: f64,
    /// The relative error that the brightest possible source may have.
    tolerance: f64,
    /// Whether A is all that is wanted, in one band.
    is_plain: bool,
    is_uniform: bool,
    /// How many times the sum over discs may magnify their errors.
    variation: f64,
    bands: Bands<'a>,
}

impl<'a, V: Lanes> OneMass<'a, V> {
    #[inline(always)]
    pub fn new(
        request: &'a Request<'a>,
        quantity: &'a dyn Quantity<V>,
        mass: f64,
        tolerance: Tolerance,
    ) -> Self {
        let series = SeriesRange::new(request, mass, tolerance);
        let rho = request.rho * series.per_mass.sqrt();
        let bands = Bands::new(request.profiles);
        let brightest = bands.at_limb + bands.variation;
        Self {
            request,
            quantity,
            rho,
            tolerance: tolerance.at(brightest * (1.0 + 2.0 / rho)),
            series,
            variation: bands.variation.max(1.0),
            bands,
            is_plain: quantity.width() == 1 && request.profiles.len() == 1,
            is_uniform: bands.are_uniform() && quantity.darkening_slope().is_none(),
        }
    }

    #[inline(always)]
    pub fn magnify(&self, lens: &ReducedLens<V>, pack: &Pack<V>, out: &mut Arrays) -> Flagged {
        let (w, by_series) = self.series.distances(pack.positions);
        // Nearly every pack of a light curve ends here.
        let is_served = by_series.bits() & pack.valid == 0xff && !lens.frame.rounds_offsets();
        if is_served && self.is_plain && out.outcome.is_empty() && out.error.is_empty() {
            let weights = self.series.in_einstein_radii(self.request.weights[0]);
            out.set_a(0, Terms::new(w).sum(weights).a * lens.frame.gain);
            return None;
        }
        self.magnify_any(lens, pack, out)
    }

    #[inline(never)]
    fn magnify_any(&self, lens: &ReducedLens<V>, pack: &Pack<V>, out: &mut Arrays) -> Flagged {
        let tolerance = self.tolerance;
        let precision =
            if self.quantity.width() == 1 { SINGLE_PRECISION * tolerance * tolerance.sqrt() } else { 0.0 };
        let precision = (precision / self.variation).max(f64::EPSILON);
        kernel!(pack.positions.re, {
            let ((w, by_series), offset) =
                (self.series.distances(pack.positions), pack.positions * self.series.per_mass.sqrt());
            let (terms, exact) = (Terms::new(w), !by_series.bits() & pack.valid & pack.wanted);
            let disc = if exact == 0 { Response::all(w) } else { uniform(w.sqrt(), self.rho, precision) };
            let darkening = match self.quantity.darkening_slope() {
                Some(gradient) => {
                    terms.size_effect(self.series.in_einstein_radii(gradient.weights_per_gamma()))
                }
                None => w,
            };
            for band in 0..self.request.profiles.len() {
                let series = terms.sum(self.series.in_einstein_radii(self.request.weights[band]));
                let response = series.zip(
                    disc,
                    #[inline(always)]
                    |series, disc| V::select(by_series, series, disc),
                );
                self.write(lens, &Symmetric { offset, response, darkening }, band, out);
            }
            V::select(by_series, (w * w * w).recip() * self.series.remainder, w.lift(precision))
                .store(out.error);
            for lane in 0..out.outcome.len() {
                out.outcome[lane] =
                    if exact >> lane & 1 == 1 { EXACT } else { 4 * i32::from(self.rho > 0.0) };
            }
            let mut coarse = 0;
            for lane in 0..if self.is_uniform { 0 } else { out.len() } {
                if exact >> lane & 1 == 1 {
                    let disc = disc.map(
                        #[inline(always)]
                        |part| part.lift(part.lane(lane)),
                    );
                    let mut discs = InnerDiscs::new(
                        w.lift(w.lane(lane).sqrt()),
                        self.rho,
                        disc,
                        self.series.tolerance.at(2.0 * self.variation * disc.a.lane(0)),
                        precision,
                    );
                    let error = self.darken(lens, &mut discs, offset, disc, lane, out);
                    // The longest rule is enough for any law but one whose parts nearly cancel.
                    coarse |= u32::from(self.bands.dips && error > self.series.tolerance.at(disc.a.lane(0)))
                        << lane;
                }
            }
            self.flag(pack, w, coarse | self.blurred(lens, w, by_series), out)
        })
    }

    #[inline(always)]
    fn write(&self, lens: &ReducedLens<V>, source: &Symmetric<V>, band: usize, out: &mut Arrays) {
        out.set_a(band, source.response.a * lens.frame.gain);
        if !out.extra.is_empty() {
            self.quantity.write_symmetric(lens, source, band, out);
        }
    }

    /// Replaces the uniform results of one lane, and returns their error.
    #[inline(always)]
    fn darken(
        &self,
        lens: &ReducedLens<V>,
        discs: &mut InnerDiscs<V>,
        offset: Cx<V>,
        disc: Response<V>,
        lane: usize,
        out: &mut Arrays,
    ) -> f64 {
        let (gradient, hemisphere) = (self.quantity.darkening_slope(), [Profile::HEMISPHERE]);
        let (mut out, mut alone) = (out.source(lane), None);
        // The one source of `out` is lane 0, and only the extra outputs care where the mass is.
        let lens = if out.extra.is_empty() { lens } else { alone.insert(lens.spread(lane)) };
        let offset = offset.lift(offset.lane(lane));
        let error = discs.each(
            if gradient.is_some() { Bands::new(&hemisphere) } else { self.bands },
            #[inline(always)]
            |band, mut response| {
                let darkening = response.a - disc.a;
                if let Some(&Gradient { gamma, .. }) = gradient {
                    response = response.zip(
                        disc,
                        #[inline(always)]
                        |dark, flat| (dark - flat) * gamma + flat,
                    );
                }
                self.write(lens, &Symmetric { offset, response, darkening }, band, &mut out);
            },
        );
        out.error.fill(error);
        error
    }

    /// The bits of the lanes where rounding exceeds the tolerance.
    #[inline(always)]
    fn blurred(&self, lens: &ReducedLens<V>, w: V, by_series: V::Mask) -> u32 {
        let (u, tolerance) = (w.sqrt(), self.tolerance);
        let (size, blur) = (
            u.larger(u.lift(self.rho)),
            (u + lens.frame.rounded_offset()) * (SINGLE_ROUNDING * f64::EPSILON),
        );
        // A thin bright ring is the difference of two discs, which themselves cancel far from the mass. So do their
        // vectors as u goes to 0.
        let mut noise = size * size * size * (SINGLE_ROUNDING * f64::EPSILON / (self.rho * self.rho));
        if self.quantity.width() > 1 {
            noise = noise * size * u.larger(size * LEAST_OFFSET).recip();
        }
        let mut inexact =
            (size * tolerance).less(V::select(by_series, blur, (blur + noise) * self.variation));
        // The slope diverges where a bright limb meets the mass.
        if self.quantity.darkening_slope().is_some_and(|gradient| gradient.gamma < 1.0) {
            inexact = inexact | ((u + -self.rho).abs() * Gradient::accuracy(tolerance)).less(blur);
        }
        inexact.bits()
    }

    #[inline(always)]
    fn flag(&self, pack: &Pack<V>, w: V, inexact: u32, out: &mut Arrays) -> Flagged {
        let size = w.larger(w.lift(self.rho * self.rho));
        let faults = [
            (!pack.valid, Flag::BadPoint),
            (size.below(SMALLEST_LENGTH * SMALLEST_LENGTH).bits(), Flag::Singular),
            (inexact, Flag::Inexact),
        ];
        let (mut flagged, suspect) = (None, (faults[0].0 | faults[1].0 | faults[2].0) & pack.wanted);
        for lane in (0..out.len()).filter(|lane| suspect >> lane & 1 == 1) {
            let fault = faults.iter().find(|fault| fault.0 >> lane & 1 == 1);
            flagged = flagged.max(out.source(lane).mark(fault.map(|fault| fault.1)));
        }
        flagged
    }
}
