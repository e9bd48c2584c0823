//! The choice of instruction set.

use std::ffi::CStr;

use once_cell::race::OnceBox;

/// An instruction set, holding the proof that this processor has it.
#[derive(Clone, Copy, Debug)]
pub enum Level {
    #[cfg(wide_simd)]
    Avx512(fearless_simd::x86::Avx512),
    #[cfg(wide_simd)]
    Avx2(fearless_simd::x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Sse2(fearless_simd::x86::Sse2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::aarch64::Neon),
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    Scalar(fearless_simd::Fallback),
}

impl Level {
    /// The levels of this processor, the fastest first.
    pub fn available() -> impl Iterator<Item = Level> {
        #[cfg(target_arch = "x86_64")]
        let levels = {
            let best = fearless_simd::Level::new();
            [
                #[cfg(wide_simd)]
                best.as_avx512().map(Level::Avx512),
                #[cfg(wide_simd)]
                best.as_avx2().map(Level::Avx2),
                best.as_sse2().map(Level::Sse2),
            ]
        };
        #[cfg(target_arch = "aarch64")]
        let levels = [fearless_simd::Level::new().as_neon().map(Level::Neon)];
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let levels = [Some(Level::Scalar(fearless_simd::Fallback::new()))];
        levels.into_iter().flatten()
    }

    /// The level that `MULTIPOLES_SIMD` names if this processor has it, and otherwise the fastest.
    #[inline]
    pub fn current() -> Level {
        static CURRENT: OnceBox<Level> = OnceBox::new();
        *CURRENT.get_or_init(|| {
            let wanted = std::env::var("MULTIPOLES_SIMD").unwrap_or_default();
            let named = Level::available().find(|level| level.name().to_bytes() == wanted.as_bytes());
            Box::new(named.or_else(|| Level::available().next()).expect("every target has a baseline level"))
        })
    }

    pub fn name(self) -> &'static CStr {
        match self {
            #[cfg(wide_simd)]
            Level::Avx512(_) => c"avx512",
            #[cfg(wide_simd)]
            Level::Avx2(_) => c"avx2",
            #[cfg(target_arch = "x86_64")]
            Level::Sse2(_) => c"sse2",
            #[cfg(target_arch = "aarch64")]
            Level::Neon(_) => c"neon",
            #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
            Level::Scalar(_) => c"scalar",
        }
    }
}

/// Evaluates an expression with `$zero` bound to a pack of zeros of the current level.
macro_rules! dispatch {
    ($zero:ident => $body:expr) => {
        match $crate::simd::Level::current() {
            #[cfg(wide_simd)]
            $crate::simd::Level::Avx512(simd) => $crate::simd::dispatch!(@on simd, $zero => $body),
            #[cfg(wide_simd)]
            $crate::simd::Level::Avx2(simd) => $crate::simd::dispatch!(@on simd, $zero => $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Sse2(simd) => $crate::simd::dispatch!(@on simd, $zero => $body),
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Level::Neon(simd) => $crate::simd::dispatch!(@on simd, $zero => $body),
            #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
            $crate::simd::Level::Scalar(simd) => $crate::simd::dispatch!(@on simd, $zero => $body),
        }
    };
    (@on $simd:ident, $zero:ident => $body:expr) => {
        fearless_simd::Simd::vectorize($simd, #[inline(always)] || {
            let $zero = $crate::simd::Pack::zero($simd);
            $body
        })
    };
}
pub(crate) use dispatch;
