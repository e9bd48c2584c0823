//! What the system says of threads, asked without reading a file; and threads that a fork cannot harm.

use crate::batch::Host;

#[cfg(target_os = "linux")]
pub fn describe() -> Host {
    let mut allowed: libc::cpu_set_t = unsafe { std::mem::zeroed() };
    // It fails on a machine with more processors than the set holds, which is as many as we would use.
    let known = unsafe { libc::sched_getaffinity(0, size_of_val(&allowed), &raw mut allowed) } == 0;
    let processors = if known { unsafe { libc::CPU_COUNT(&allowed) as usize } } else { usize::MAX };
    Host { processors, stack_overhead: stack_overhead(), run }
}

/// glibc takes a program's thread-local variables, such as Fortran's THREADPRIVATE arrays, out of
/// every thread's stack. A static program has no way to ask how much that is.
#[cfg(target_os = "linux")]
fn stack_overhead() -> Option<usize> {
    type Query = unsafe extern "C" fn(*const libc::pthread_attr_t) -> usize;
    unsafe {
        let address = libc::dlsym(libc::RTLD_DEFAULT, c"__pthread_get_minstack".as_ptr());
        let query = std::mem::transmute::<*mut libc::c_void, Option<Query>>(address)?;
        let mut attributes = std::mem::zeroed();
        libc::pthread_attr_init(&raw mut attributes);
        let overhead = query(&raw const attributes);
        libc::pthread_attr_destroy(&raw mut attributes);
        Some(overhead)
    }
}

#[cfg(not(target_os = "linux"))]
pub fn describe() -> Host {
    let host = Host { stack_overhead: Some(0), ..Host::from_std() };
    #[cfg(unix)]
    let host = Host { run, ..host };
    host
}

/// Rust's own threads take a lock of the whole process as they start and end. A child that was forked at that moment
/// would wait on it for ever.
#[cfg(unix)]
fn run(helpers: usize, stack: usize, work: &(dyn Fn() + Sync)) {
    extern "C" fn start(work: *mut libc::c_void) -> *mut libc::c_void {
        unsafe { (*work.cast::<&(dyn Fn() + Sync)>())() };
        std::ptr::null_mut()
    }
    let mut threads = Vec::with_capacity(helpers);
    // `work` never panics, so every thread is joined while it is still borrowed.
    unsafe {
        let (mut attributes, mut thread) = (std::mem::zeroed(), std::mem::zeroed());
        if libc::pthread_attr_init(&raw mut attributes) == 0 {
            libc::pthread_attr_setstacksize(&raw mut attributes, stack);
            let argument = (&raw const work).cast_mut().cast();
            while threads.len() < helpers
                && libc::pthread_create(&raw mut thread, &raw const attributes, start, argument) == 0
            {
                threads.push(thread);
            }
            libc::pthread_attr_destroy(&raw mut attributes);
        }
        work();
        for thread in threads {
            libc::pthread_join(thread, std::ptr::null_mut());
        }
    }
}
