//! The sources that the roots alone cannot vouch for: a look at the caustics, then the exact integral.

use super::engine::Engine;
use super::job::GAMMA_SLOT;
use super::outputs::{Batch, EXACT};
use super::plan::{DOUBT, ESTIMATED_REACH, Plan};
use crate::geometry::View;
use crate::limb::{Core, Limb, Quantities, Source};
use crate::simd::{Cx, Lanes};
use crate::source::Profile;
use crate::status::Flag;

/// The series is tried while the radius is under this share of the true distance to a caustic.
const MEASURED_REACH: f64 = 0.75;
/// A source must be this many blurs in radius for its limb to mean anything.
const RESOLVED: f64 = 16.0;

/// The working memory of the exact path.
pub struct Exact<'a, V> {
    pub limb: Limb<'a, V>,
    view: View,
    core: Vec<[f64; 3]>,
    values: Vec<f64>,
}

impl<V: Lanes> Engine<'_, V> {
    /// Finishes a source whose series is written, but not yet known to be good.
    #[inline(never)]
    pub fn settle(&mut self, plan: &Plan<V>, lane: usize, pack: &mut Batch) {
        let (job, centre) = (self.job, plan.centres.lane(lane));
        let mut flag = if plan.valid >> lane & 1 == 1 {
            self.resolve(plan, lane, pack).err()
        } else {
            Some(Flag::BadPoint)
        };
        // The derivative in a dropped mass knows nothing of the caustic that the mass would grow.
        let reach = job.rho / Quantities::gradient_tolerance(job.tolerance).sqrt() * 2.0;
        if job.dropped.iter().any(|&caustic| !((caustic - centre).abs() > reach)) {
            flag = flag.max(Some(Flag::Inexact));
        }
        let (a, more) = (row(pack.a, lane, pack.x.len()), row(pack.more, lane, pack.x.len()));
        if !a.iter().chain(more.iter()).all(|value| value.is_finite()) {
            flag = flag.max(Some(Flag::Singular));
        }
        let Some(flag) = flag else { return };
        if flag > Flag::Inexact {
            a.iter_mut().chain(more).chain(pack.error.get_mut(lane)).for_each(|value| *value = f64::NAN);
        }
        row(pack.outcome, lane, pack.x.len()).fill(-(flag as i32));
        self.flagged = self.flagged.max(Some(flag));
    }

    fn resolve(&mut self, plan: &Plan<V>, lane: usize, pack: &mut Batch) -> Result<(), Flag> {
        let (job, zero, centre) = (self.job, self.zero, plan.centres.lane(lane));
        let (model, count) = (&job.lens.model, pack.x.len());
        let [accurate, clear, unsolved] =
            [plan.accurate, plan.clear, self.solver.unsolved].map(|bits| bits >> lane & 1 == 1);
        let blur = model.blur(centre);
        let outer_radius = plan.outer_radius.lane(lane);
        let Exact { limb, view, core, values } = &mut **self.exact.get_or_insert_with(|| {
            let limb = Limb::new(zero, model, job.quantities);
            let values = vec![0.0; job.profiles.len() * job.quantities.width()];
            Box::new(Exact { limb, view: View::default(), core: Vec::new(), values })
        });

        let mut reach = ESTIMATED_REACH / plan.bounds.nearness.lane(lane).sqrt();
        if !clear {
            // A caustic well inside a uniform disc needs no care at all.
            let uniform = job.profiles.iter().all(Profile::is_uniform)
                && !matches!(job.quantities, Quantities::Gradient(_));
            let (inner, outer) =
                (if uniform { 0.75 * job.rho } else { 0.0 }, 1.01 * outer_radius / MEASURED_REACH);
            view.look(model, job.lens.caustics().ok_or(Flag::Unsolved)?, centre, inner, outer);
            reach = reach.max(MEASURED_REACH * view.nearest);
        }
        if accurate && (clear || outer_radius <= reach) {
            return Ok(());
        }
        // Rounding blurs the limb of a tiny source more than it does the series.
        let series_is_best = outer_radius <= reach && plan.error.lane(lane) * job.rho < 0.5 * blur;
        if series_is_best || job.rho < RESOLVED * blur {
            return Err(if unsolved { job.lens.failure(centre) } else { Flag::Inexact });
        }

        let remainders = plan.remainders.each_ref().map(|remainder| remainder.lane(lane));
        core.clear();
        core.extend(self.terms.0.iter().map(|terms| terms.each_ref().map(|term| term.lane(lane))));
        let core = Core { terms: core, remainders, reach: if unsolved { 0.0 } else { reach - DOUBT * blur } };
        let source = Source { centre, rho: job.rho, view: (!clear).then_some(view), core };
        limb.start_from(&self.solver, lane);
        let (errors, mut met) =
            limb.integrate(&source, job.profiles, job.tolerance, values).ok_or(Flag::Unsolved)?;

        let (a, more) = (row(pack.a, lane, count), row(pack.more, lane, count));
        let mut faintest = f64::INFINITY;
        for (band, values) in values.chunks(job.quantities.width()).enumerate() {
            a[band] = values[0] * model.frame.gain;
            faintest = faintest.min(values[0].abs());
            if let Quantities::Centroid = job.quantities {
                let centroid = job.centroid(centre, values[0], Cx::new(values[1], values[2]));
                more[2 * band..][..2].copy_from_slice(&[centroid.re, centroid.im]);
            }
        }
        if let Quantities::Gradient(_) = job.quantities {
            let (slope, also_met) =
                limb.darkening_slope(&source, job.gamma, job.tolerance, values).ok_or(Flag::Unsolved)?;
            met &= also_met;
            more[GAMMA_SLOT] = slope * model.frame.gain;
            for (i, value) in values.iter().enumerate().skip(1) {
                let (slot, scale) = job.derivative(i);
                more[slot] = value * scale;
            }
            job.complete_gradient(pack, lane);
        }
        row(pack.error, lane, count).fill(errors.flux / faintest);
        row(pack.outcome, lane, count).fill(EXACT);
        if met { Ok(()) } else { Err(Flag::Inexact) }
    }
}

/// One source's share of an output for `count` sources; empty if the output is.
fn row<T>(output: &mut [T], lane: usize, count: usize) -> &mut [T] {
    let stride = output.len() / count;
    &mut output[lane * stride..][..stride]
}
