//! What every export passes through: no panic gets out, no floating-point trap fires, and no
//! pointer is used unchecked.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::slice;
use std::sync::atomic::{AtomicBool, Ordering};

use num_complex::Complex64;

use super::{MULTIPOLES_OK, environment};
use crate::status::{Error, Flagged, require};

const MAX_LENGTH: i64 = i32::MAX as i64;
/// Enough for the arrays of any export.
const MAX_ARRAYS: usize = 12;

/// Runs the body of an export, and returns its status.
#[inline(always)]
pub fn call(body: impl FnOnce(&Arguments) -> Result<Flagged, Error>) -> i32 {
    let caller = environment::hold();
    let status = contained(body);
    environment::restore(caller);
    status
}

/// Not inlined, so that no arithmetic can be moved out from between the changes of environment.
#[inline(never)]
fn contained(body: impl FnOnce(&Arguments) -> Result<Flagged, Error>) -> i32 {
    let result = panic::catch_unwind(AssertUnwindSafe(|| {
        // The hook belongs to this library's own copy of Rust's runtime. The default one prints.
        static QUIET: AtomicBool = AtomicBool::new(cfg!(test));
        if !QUIET.load(Ordering::Relaxed) && !QUIET.swap(true, Ordering::Relaxed) {
            panic::set_hook(Box::new(|_| {}));
            // A static link keeps only what is referred to.
            std::hint::black_box(&super::load::AT_LOAD);
        }
        body(&Arguments::default())
    }));
    match result.unwrap_or(Err(Error::Internal)) {
        Ok(flagged) => flagged.map_or(MULTIPOLES_OK, |flag| flag as i32),
        Err(error) => error as i32,
    }
}

pub fn length(n: i64) -> Result<usize, Error> {
    require((0..=MAX_LENGTH).contains(&n), Error::BadLength)?;
    Ok(n as usize)
}

/// Makes slices of a call's pointers, and remembers them, to refuse an output that overlaps another.
/// Inputs must be taken before outputs.
#[derive(Default)]
pub struct Arguments {
    taken: [Cell<(usize, usize)>; MAX_ARRAYS],
    count: Cell<usize>,
}

// The lifetimes are the caller's promise: that the arrays outlast the call.
impl Arguments {
    #[inline(always)]
    fn claim<T>(&self, pointer: *const T, length: usize, exclusive: bool) -> Result<(), Error> {
        require(!pointer.is_null() && pointer.is_aligned(), Error::NullPointer)?;
        let bytes = length.checked_mul(size_of::<T>()).filter(|&bytes| isize::try_from(bytes).is_ok());
        let end = bytes.and_then(|bytes| pointer.addr().checked_add(bytes)).ok_or(Error::BadLength)?;
        let apart = |other: &Cell<(usize, usize)>| end <= other.get().0 || other.get().1 <= pointer.addr();
        require(!exclusive || self.taken[..self.count.get()].iter().all(apart), Error::Overlap)?;
        self.taken[self.count.replace(self.count.get() + 1)].set((pointer.addr(), end));
        Ok(())
    }

    /// An empty array may be NULL.
    #[inline(always)]
    pub unsafe fn input<'a, T>(&self, pointer: *const T, length: usize) -> Result<&'a [T], Error> {
        if length == 0 {
            return Ok(&[]);
        }
        self.claim(pointer, length, false)?;
        Ok(unsafe { slice::from_raw_parts(pointer, length) })
    }

    #[inline(always)]
    pub unsafe fn output<'a, T>(&self, pointer: *mut T, length: usize) -> Result<&'a mut [T], Error> {
        if length == 0 {
            return Ok(&mut []);
        }
        self.claim(pointer, length, true)?;
        Ok(unsafe { slice::from_raw_parts_mut(pointer, length) })
    }

    #[inline(always)]
    pub unsafe fn optional<'a, T>(
        &self,
        pointer: *mut T,
        length: usize,
    ) -> Result<Option<&'a mut [T]>, Error> {
        if pointer.is_null() { Ok(None) } else { unsafe { self.output(pointer, length) }.map(Some) }
    }

    #[inline(always)]
    pub unsafe fn one<'a, T>(&self, pointer: *const T) -> Result<&'a T, Error> {
        Ok(&unsafe { self.input(pointer, 1) }?[0])
    }

    #[inline(always)]
    pub unsafe fn result<'a, T>(&self, pointer: *mut T) -> Result<&'a mut T, Error> {
        Ok(&mut unsafe { self.output(pointer, 1) }?[0])
    }

    /// `rows` of `each` interleaved complex numbers.
    pub unsafe fn complex<'a>(
        &self,
        pointer: *const f64,
        rows: usize,
        each: usize,
    ) -> Result<&'a [Complex64], Error> {
        unsafe { self.input(pointer.cast(), rows.saturating_mul(each)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(call(|_| panic!("a bug")), -99);
    }
}
