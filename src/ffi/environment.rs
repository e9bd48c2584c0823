//! Sets the floating-point modes that the mathematics assumes, and gives the caller's back.

pub use processor::{hold, restore};

#[cfg(target_arch = "x86_64")]
mod processor {
    use std::arch::asm;

    /// Round to nearest, keep subnormals, and mask every trap.
    const DEFAULT_MODES: u32 = 0x1f80;
    const RAISED_FLAGS: u32 = 0x3f;

    #[inline(always)]
    fn read() -> u32 {
        let mut register = 0_u32;
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut register, options(nostack, preserves_flags)) };
        register
    }

    #[inline(always)]
    fn write(register: u32) {
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const register, options(nostack)) };
    }

    pub struct Held {
        caller: u32,
        x87: Option<X87>,
    }

    // Writing the register stalls the processor, so both do it only when they must.
    #[inline(always)]
    pub fn hold() -> Held {
        let caller = read();
        if caller & !RAISED_FLAGS != DEFAULT_MODES {
            write(DEFAULT_MODES);
        }
        Held { caller, x87: cfg!(windows).then(X87::hold) }
    }

    #[inline(always)]
    pub fn restore(Held { caller, x87 }: Held) {
        if read() != caller {
            write(caller);
        }
        if let Some(x87) = x87 {
            x87.write();
        }
    }

    /// MinGW's logarithms and sines run on the old x87 unit, which has modes and flags of its own.
    #[derive(PartialEq)]
    pub struct X87 {
        modes: u16,
        flags: u16,
    }

    impl X87 {
        const MASK_EVERY_TRAP: u16 = 0x003f;
        const ROUNDING: u16 = 0x0c00;

        fn read() -> Self {
            let mut modes = 0_u16;
            let status: u16;
            unsafe {
                asm!("fnstcw [{}]", "fnstsw ax", in(reg) &raw mut modes, out("ax") status, options(nostack))
            };
            Self { modes, flags: status & 0x00ff }
        }

        fn write(&self) {
            if Self::read() != *self {
                // The flags can be set only with the unit's whole state.
                let mut state = [0_u32; 7];
                unsafe { asm!("fnstenv [{}]", in(reg) &raw mut state, options(nostack)) };
                (state[0], state[1]) = (self.modes.into(), state[1] & !0x00ff | u32::from(self.flags));
                unsafe { asm!("fldenv [{}]", in(reg) &raw const state, options(nostack)) };
            }
        }

        fn hold() -> Self {
            let caller = Self::read();
            Self { modes: caller.modes & !Self::ROUNDING | Self::MASK_EVERY_TRAP, ..caller }.write();
            caller
        }
    }
}

/// C's `fenv.h` has no way to undo the flushing of subnormals to zero, which `-ffast-math` turns on.
#[cfg(target_arch = "aarch64")]
mod processor {
    use std::arch::asm;

    /// Round to nearest, keep subnormals, and mask every trap.
    const DEFAULT_MODES: u64 = 0;

    /// The caller's modes and raised flags.
    pub struct Held {
        modes: u64,
        flags: u64,
    }

    #[inline(always)]
    pub fn hold() -> Held {
        let (modes, flags): (u64, u64);
        unsafe { asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) modes, out(reg) flags, options(nostack)) };
        if modes != DEFAULT_MODES {
            unsafe { asm!("msr fpcr, {}", in(reg) DEFAULT_MODES, options(nostack)) };
        }
        Held { modes, flags }
    }

    #[inline(always)]
    pub fn restore(Held { modes, flags }: Held) {
        unsafe { asm!("msr fpsr, {}", in(reg) flags, options(nostack)) };
        if modes != DEFAULT_MODES {
            unsafe { asm!("msr fpcr, {}", in(reg) modes, options(nostack)) };
        }
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod processor {
    use libc::c_int;

    /// Room for any platform's `fenv_t`.
    #[repr(C, align(16))]
    pub struct Saved([u64; 16]);

    /// `FE_TONEAREST` on every platform that has a Rust target.
    const TO_NEAREST: c_int = 0;

    unsafe extern "C" {
        fn feholdexcept(environment: *mut Saved) -> c_int;
        fn fesetround(mode: c_int) -> c_int;
        fn fesetenv(environment: *const Saved) -> c_int;
    }

    pub fn hold() -> Saved {
        let mut caller = Saved([0; 16]);
        unsafe {
            feholdexcept(&raw mut caller);
            fesetround(TO_NEAREST);
        }
        caller
    }

    pub fn restore(caller: Saved) {
        unsafe { fesetenv(&raw const caller) };
    }
}
