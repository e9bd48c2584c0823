//! Real and complex arithmetic on lanes, and the choice of instruction set.
//!
//! Formulas are generic over [`Real`] and marked `#[inline(always)]`. They get their instruction
//! set by being inlined into a [`kernel!`]; lane arithmetic anywhere else is right but slow.

mod complex;
mod double_double;
mod dual;
mod level;
mod pack;
mod real;

pub use complex::{C64, Cx};
pub use double_double::DoubleDouble;
pub use dual::Dual;
pub use level::Level;
pub(crate) use level::dispatch;
pub(crate) use pack::kernel;
pub use pack::{LANES, Lanes, Pack, PerSource};
pub(crate) use real::operator;
pub use real::{Mask, Real, horner};

/// Fills an empty list with copies of a value that holds packs. As many as fit inline stay off the heap.
#[inline(always)]
pub fn fill<T: Copy, const N: usize>(list: &mut smallvec::SmallVec<[T; N]>, value: T, count: usize) {
    if count > N {
        list.reserve_exact(count);
    }
    for _ in 0..count {
        list.push(value);
    }
}
