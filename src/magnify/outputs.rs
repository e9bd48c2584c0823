//! The caller's arrays, cut into runs of sources.

use super::{Host, Sources};
use crate::status::Error;

/// The outcome of a source that took the exact integral; otherwise it is the order of the series.
pub const EXACT: i32 = 100;

/// The optional outputs and settings of [`Lens::magnify`](super::Lens::magnify).
#[derive(Debug, Default)]
pub struct Extras<'a> {
    pub(super) outcome: Option<&'a mut [i32]>,
    pub(super) error: Option<&'a mut [f64]>,
    pub(super) centroid: Option<&'a mut [f64]>,
    pub(super) threads: usize,
    pub(super) host: Option<fn() -> Host>,
}

impl<'a> Extras<'a> {
    /// For each source: the order used, [`EXACT`], or minus its [`Flag`](crate::Flag).
    pub fn outcome(self, outcome: impl Into<Option<&'a mut [i32]>>) -> Self {
        Self { outcome: outcome.into(), ..self }
    }

    /// For each source: the estimated relative error of its worst band.
    pub fn error(self, error: impl Into<Option<&'a mut [f64]>>) -> Self {
        Self { error: error.into(), ..self }
    }

    /// For each source and band: x and y of the light-weighted centroid of the images.
    pub fn centroid(self, centroid: impl Into<Option<&'a mut [f64]>>) -> Self {
        Self { centroid: centroid.into(), ..self }
    }

    /// Up to 1024 threads; 0 and 1 both mean the caller's alone. No more are started than there are
    /// processors, and the results do not depend on the number.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub(crate) fn host(self, describe: fn() -> Host) -> Self {
        Self { host: Some(describe), ..self }
    }
}

/// Some consecutive sources and their outputs. An output that is not wanted is empty.
#[derive(Default)]
pub struct Batch<'a> {
    pub x: &'a [f64],
    pub y: &'a [f64],
    pub a: &'a mut [f64],
    /// The centroids or the gradients.
    pub more: &'a mut [f64],
    pub error: &'a mut [f64],
    pub outcome: &'a mut [i32],
    /// The entries of `a` and of `more` for each source.
    strides: (usize, usize),
}

impl<'a> Batch<'a> {
    #[inline(always)]
    pub fn new(
        sources: Sources<'a>,
        (a, bands): (&'a mut [f64], usize),
        (more, stride): (Option<&'a mut [f64]>, usize),
        error: Option<&'a mut [f64]>,
        outcome: Option<&'a mut [i32]>,
    ) -> Result<Self, Error> {
        fn shape<T>(output: &Option<&mut [T]>, each: usize) -> (usize, usize) {
            output.as_ref().map_or((0, 0), |output| (output.len(), each))
        }
        sources.check(&[(a.len(), bands), shape(&more, stride), shape(&error, 1), shape(&outcome, 1)])?;
        let (more, error, outcome) =
            (more.unwrap_or_default(), error.unwrap_or_default(), outcome.unwrap_or_default());
        Ok(Self { x: sources.x, y: sources.y, a, more, error, outcome, strides: (bands, stride) })
    }

    /// Cuts off the first `count` sources, or all that are left.
    #[inline(always)]
    pub fn take(&mut self, count: usize) -> Option<Self> {
        #[inline(always)]
        fn front<'a, T>(output: &mut &'a mut [T], count: usize) -> &'a mut [T] {
            output.split_off_mut(..count).unwrap_or_default()
        }
        let count = count.min(self.x.len());
        (count > 0).then(|| Self {
            x: self.x.split_off(..count).unwrap_or_default(),
            y: self.y.split_off(..count).unwrap_or_default(),
            a: front(&mut self.a, count * self.strides.0),
            more: front(&mut self.more, count * self.strides.1),
            error: front(&mut self.error, count),
            outcome: front(&mut self.outcome, count),
            strides: self.strides,
        })
    }
}
