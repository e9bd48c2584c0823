//! Gives the shared library its versioned name, and chooses the instruction sets that it holds.

use std::env;

/// Rises only if a released symbol or layout ever breaks. packaging/names reads this line.
const ABI: u32 = 0;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The test harness picks its compilers by target.
    println!("cargo::rustc-env=MULTIPOLES_TARGET={}", env::var("TARGET").unwrap_or_default());
    // The tests of packaging build the library several times, and leave out AVX2 and AVX-512 to save most of that time.
    println!("cargo::rerun-if-env-changed=MULTIPOLES_BASELINE_ONLY");
    println!("cargo::rustc-check-cfg=cfg(wide_simd)");
    let is_x86 = env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "x86_64");
    if is_x86 && env::var_os("MULTIPOLES_BASELINE_ONLY").is_none() {
        println!("cargo::rustc-cfg=wide_simd");
    }
    match env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("linux" | "freebsd") => {
            println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libmultipoles.so.{ABI}");
            // Rust's threads leave destructors behind, which must outlive a dlclose.
            println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
        }
        Ok("macos") => {
            // In this form both a compiler and a bare linker take it.
            println!("cargo::rustc-cdylib-link-arg=-install_name");
            println!("cargo::rustc-cdylib-link-arg=@rpath/libmultipoles.{ABI}.dylib");
            // `make install` writes a whole path over that name.
            println!("cargo::rustc-cdylib-link-arg=-headerpad_max_install_names");
        }
        _ => {}
    }
}
