//! The caller's arrays, which can be cut into runs of sources.

use crate::simd::{Cx, LANES, Lanes};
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

    /// Writes one band of each source of a pack.
    #[inline(always)]
    pub fn set_a<V: Lanes>(&mut self, band: usize, values: V) {
        if self.bands == 1 { values.store(self.a) } else { scatter(values, band, self.bands, self.a) }
    }

    /// Writes the order of each source of a pack. A `memset` of no bytes would cost more than a far source does.
    #[inline(always)]
    pub fn set_outcomes<V: Lanes>(&mut self, orders: V) {
        for lane in 0..self.outcome.len() {
            self.outcome[lane] = orders.lane(lane) as i32;
        }
    }

    /// Writes the same centroid for every band of each source of a pack.
    #[inline(always)]
    pub fn set_centroids<V: Lanes>(&mut self, centroids: Cx<V>) {
        let (x, y) = (centroids.re.array(), centroids.im.array());
        if let (1, Ok(pairs)) = (self.bands, <&mut [[f64; 2]; LANES]>::try_from(self.extra.as_chunks_mut().0))
        {
            *pairs = std::array::from_fn(|lane| [x[lane], y[lane]]);
            return;
        }
        for (lane, pairs) in self.extra.chunks_exact_mut(self.extras).enumerate() {
            pairs.as_chunks_mut().0.fill([x[lane], y[lane]]);
        }
    }

    /// Writes one of the extra numbers of each source of a pack.
    #[inline(always)]
    pub fn set_extra<V: Lanes>(&mut self, index: usize, values: V) {
        scatter(values, index, self.extras, self.extra);
    }
}

#[inline(always)]
fn scatter<V: Lanes>(values: V, index: usize, stride: usize, output: &mut [f64]) {
    for (entries, value) in output.chunks_exact_mut(stride).zip(values.array()) {
        entries[index] = value;
    }
}
