//! Working memory is taken for each call, never for each source.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use multipoles::{Extras, Lens, Profile, Sources};

struct Counting;

thread_local! {
    static CALLS_AND_BYTES: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (calls, bytes) = CALLS_AND_BYTES.get();
        CALLS_AND_BYTES.set((calls + 1, bytes + layout.size()));
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Along a line through the paper's lens.
fn allocations(n: u32, y: f64) -> (usize, usize) {
    let x: Vec<_> = (0..n).map(|i| 2.0 * f64::from(i) / f64::from(n) - 0.5).collect();
    let (y, mut a, profile) = (vec![y; x.len()], vec![0.0; x.len()], Profile::linear(0.4).unwrap());
    multipoles::simd_level();
    CALLS_AND_BYTES.set((0, 0));
    let (lens, sources) = (Lens::binary(1.7, 0.2).unwrap(), Sources { x: &x, y: &y, rho: 0.01 });
    assert_eq!(lens.magnify(sources, &[profile], 1e-3, &mut a, Extras::default()), Ok(None));
    CALLS_AND_BYTES.get()
}

#[test]
fn a_long_light_curve_allocates_little() {
    let (calls, bytes) = allocations(200_000, 0.03);
    assert!(calls < 80 && bytes < 400_000, "{calls} allocations of {bytes} bytes");
}

#[test]
fn a_lone_source_away_from_caustics_allocates_nothing() {
    assert_eq!(allocations(1, 0.5), (0, 0));
}

#[test]
fn a_new_map_costs_next_to_nothing() {
    let lens = Lens::binary(1.0, 0.5).unwrap();
    multipoles::simd_level();
    CALLS_AND_BYTES.set((0, 0));
    assert!(lens.map(0.01, 0.4, 1e-3).is_ok() && CALLS_AND_BYTES.get().1 < 100);
}
