//! What runs when the library is loaded.

/// `fearless_simd` detects the processor under a lock. Were that left to the first call, a child that another thread
/// forked during it would wait on the lock for ever.
extern "C" fn detect_processor() {
    std::hint::black_box(fearless_simd::Level::new());
}

#[used]
#[cfg_attr(any(target_os = "linux", target_os = "freebsd"), unsafe(link_section = ".init_array"))]
#[cfg_attr(target_os = "macos", unsafe(link_section = "__DATA,__mod_init_func,mod_init_funcs"))]
pub static AT_LOAD: extern "C" fn() = detect_processor;
