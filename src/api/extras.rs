//! The optional outputs and settings of a call.

use crate::batch::Host;

/// The optional outputs and settings of [`Lens::magnify`](super::Lens::magnify).
#[derive(Debug, Default)]
pub struct Extras<'a> {
    pub(super) outcome: Option<&'a mut [i32]>,
    pub(super) error: Option<&'a mut [f64]>,
    pub(super) centroid: Option<&'a mut [f64]>,
    pub(super) threads: usize,
    pub(super) absolute_tolerance: f64,
    pub(super) host: Option<fn() -> Host>,
}

impl<'a> Extras<'a> {
    /// For each source: the order used, [`EXACT`](crate::EXACT), or minus its [`Flag`](crate::Flag).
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

    /// An error in the magnification that is always good enough. For each source the looser of this and the relative
    /// tolerance rules, up to 0.1 of the magnification.
    pub fn absolute_tolerance(self, absolute_tolerance: f64) -> Self {
        Self { absolute_tolerance, ..self }
    }

    pub(crate) fn host(self, describe: fn() -> Host) -> Self {
        Self { host: Some(describe), ..self }
    }
}
