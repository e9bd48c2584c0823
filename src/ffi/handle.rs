//! A lens or a map whose address the caller keeps in a 64-bit integer, as FORTRAN 77 and IDL do.

use std::ptr::{null_mut, with_exposed_provenance_mut};

use crate::Error;

/// Makes one, and gives the caller its address.
pub unsafe fn keep<T>(handle: *mut i64, make: impl FnOnce(*mut *mut T) -> i32) -> i32 {
    let mut made = null_mut();
    let status = if handle.is_null() { Error::NullPointer as i32 } else { make(&raw mut made) };
    if status == 0 {
        unsafe { handle.write_unaligned(made.expose_provenance() as i64) };
    }
    status
}

pub fn kept<T>(handle: i64) -> *mut T {
    with_exposed_provenance_mut(handle as usize)
}

/// It zeroes the handle, so that freeing it twice is harmless.
pub unsafe fn release<T>(handle: *mut i64, free: unsafe extern "C" fn(*mut T)) -> i32 {
    if handle.is_null() {
        return Error::NullPointer as i32;
    }
    unsafe {
        free(kept(handle.read_unaligned()));
        handle.write_unaligned(0);
    }
    0
}
