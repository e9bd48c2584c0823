//! The caller's arrays, which can be cut into runs of sources.

use crate::simd::PerSource;
use crate::status::{Error, Flag, Flagged, require};

/// Some consecutive sources and their outputs. An output that is not wanted is empty.
#[derive(Default)]
pub struct Arrays<'a> {
    /// The number of the first, in the whole call.
    pub first: usize,
    pub x: &'a [f64],
    pub y: &'a [f64],
    /// For each source, the magnification in each band.
    pub a: &'a mut [f64],
    /// For each source, what the quantity gives besides: its centroids, or its derivatives.
    pub extra: &'a mut [f64],
    pub error: &'a mut [f64],
    pub outcome: &'a mut [i32],
    /// The entries of `a` and of `extra` for each source.
    bands: usize,
    extras: usize,
}

/// Where a call's results go. The default is nowhere.
#[derive(Default)]
pub struct Outputs<'a> {
    pub a: &'a mut [f64],
    /// The entries of `a` for each source.
    pub bands: usize,
    pub extra: Option<&'a mut [f64]>,
    /// The entries of `extra` for each source.
    pub extras: usize,
    pub error: Option<&'a mut [f64]>,
    pub outcome: Option<&'a mut [i32]>,
}

impl<'a> Outputs<'a> {
    /// One magnification for each source, and nothing else.
    #[inline(always)]
    pub fn plain(a: &'a mut [f64]) -> Self {
        Self { a, bands: 1, ..Self::default() }
    }
}

impl<'a> Arrays<'a> {
    #[inline(always)]
    pub fn new(x: &'a [f64], y: &'a [f64], outputs: Outputs<'a>) -> Result<Self, Error> {
        fn fits<T>(output: &Option<&mut [T]>, length: usize) -> bool {
            output.as_ref().is_none_or(|output| output.len() == length)
        }
        let Outputs { a, bands, extra, extras, error, outcome } = outputs;
        let n = x.len();
        let optional = fits(&extra, n * extras) && fits(&error, n) && fits(&outcome, n);
        require(y.len() == n && a.len() == n * bands && optional, Error::BadShape)?;
        let (extra, error, outcome) =
            (extra.unwrap_or_default(), error.unwrap_or_default(), outcome.unwrap_or_default());
        Ok(Self { first: 0, x, y, a, extra, error, outcome, bands, extras })
    }

    /// The number of sources.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.x.len()
    }

    /// Cuts off the first `count` sources, or all that are left.
    #[inline(always)]
    pub fn take(&mut self, count: usize) -> Option<Self> {
        #[inline(always)]
        fn front<'a, T>(output: &mut &'a mut [T], count: usize) -> &'a mut [T] {
            output.split_off_mut(..count).unwrap_or_default()
        }
        let count = count.min(self.len());
        self.first += count;
        (count > 0).then(|| Self {
            first: self.first - count,
            x: self.x.split_off(..count).unwrap_or_default(),
            y: self.y.split_off(..count).unwrap_or_default(),
            a: front(&mut self.a, count * self.bands),
            extra: front(&mut self.extra, count * self.extras),
            error: front(&mut self.error, count),
            outcome: front(&mut self.outcome, count),
            ..*self
        })
    }

    #[inline(always)]
    pub fn lend(&mut self) -> Arrays<'_> {
        Arrays { a: self.a, extra: self.extra, error: self.error, outcome: self.outcome, ..*self }
    }

    /// Lends the arrays of one source.
    #[inline]
    pub fn source(&mut self, i: usize) -> Arrays<'_> {
        let mut rest = self.lend();
        rest.take(i);
        rest.take(1).unwrap_or_default()
    }

    /// Gives a lone source its flag, or a graver one if its results are not finite, and returns that.
    pub fn mark(&mut self, flagged: Flagged) -> Flagged {
        let finite = self.a.iter().chain(&*self.extra).all(|value| value.is_finite());
        let flag = flagged.max((!finite).then_some(Flag::Singular))?;
        if flag > Flag::Inexact {
            for output in [&mut *self.a, self.extra, self.error] {
                output.fill(f64::NAN);
            }
        }
        self.outcome.fill(-(flag as i32));
        Some(flag)
    }

    /// Writes one band of the sources whose bits are in `lanes`.
    #[inline(always)]
    pub fn set_a<T: PerSource>(&mut self, lanes: u32, band: usize, values: T) {
        scatter(lanes, values, band, self.bands, self.a);
    }

    #[inline(always)]
    pub fn set_extra<T: PerSource>(&mut self, lanes: u32, index: usize, values: T) {
        scatter(lanes, values, index, self.extras, self.extra);
    }

    #[inline(always)]
    pub fn set_errors<T: PerSource>(&mut self, lanes: u32, values: T) {
        scatter(lanes, values, 0, 1, self.error);
    }

    #[inline(always)]
    pub fn set_outcomes(&mut self, lanes: u32, outcome: i32) {
        for lane in 0..self.outcome.len() {
            if lanes >> lane & 1 == 1 {
                self.outcome[lane] = outcome;
            }
        }
    }
}

#[inline(always)]
fn scatter<T: PerSource>(mut lanes: u32, values: T, index: usize, stride: usize, output: &mut [f64]) {
    // The commonest stride is spelt out, so that the compiler makes it a store of whole vectors.
    let mut whole = |index: usize, stride: usize| {
        let output = &mut output[..T::COUNT * stride];
        for lane in 0..T::COUNT {
            output[lane * stride + index] = values.lane(lane);
        }
    };
    match (lanes + 1 == 1 << T::COUNT, stride) {
        (true, 1) => whole(0, 1),
        (true, _) => whole(index, stride),
        _ => {
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize;
                output[lane * stride + index] = values.lane(lane % T::COUNT);
                lanes &= lanes - 1;
            }
        }
    }
}
