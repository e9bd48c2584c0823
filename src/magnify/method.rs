//! The steps of the ladder, by name.

/// The outcome of a source that took an integral; otherwise it is the order of the series.
pub const EXACT: i32 = 100;

/// In the order of the table in `ladder.rs`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Method {
    OneMassSeries,
    Elliptic,
    Far,
    /// To this order.
    Series(i32),
    Ring,
    CloserBound,
    Limb,
    InnerSeries,
    Chords,
    Discs,
}

impl Method {
    /// What the caller is told, for a source of this radius.
    #[inline(always)]
    pub fn outcome(self, rho: f64) -> i32 {
        match self {
            Self::OneMassSeries if rho == 0.0 => 0,
            Self::Far => 0,
            Self::Series(order) => order,
            Self::OneMassSeries | Self::CloserBound => 4,
            Self::Elliptic | Self::Ring | Self::Limb | Self::InnerSeries | Self::Chords | Self::Discs => {
                EXACT
            }
        }
    }
}

/// Several methods share an outcome, so the crate's own tests watch which one served.
#[cfg(test)]
pub mod watch {
    use std::cell::Cell;

    use super::Method;

    thread_local! {
        static WATCHED: Cell<(usize, Option<Method>)> = const { Cell::new((0, None)) };
    }

    /// Makes a call on this thread, and gives the method that served its source of this number.
    pub fn method_of<R>(source: usize, call: impl FnOnce() -> R) -> (R, Option<Method>) {
        WATCHED.set((source, None));
        (call(), WATCHED.get().1)
    }

    /// For the sources whose bits are `served`, of a pack that starts at number `first`.
    pub fn record(first: usize, served: u32, method: Method) {
        let (source, _) = WATCHED.get();
        if (first..first + crate::simd::LANES).contains(&source) && served >> (source - first) & 1 == 1 {
            WATCHED.set((source, Some(method)));
        }
    }
}
