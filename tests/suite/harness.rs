//! Builds real programs against the shared library that cargo has just built, and runs them.
//!
//! Only a C compiler is required. A test that lacks another tool says so and is skipped, unless
//! `MULTIPOLES_REQUIRE_TOOLS` is set, as it is by `make test` where it has them all: then it fails.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX, OS};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const WARNINGS: [&str; 3] = ["-Wall", "-Wextra", "-Werror"];
const FORTRAN_CHECKS: [&str; 2] = ["-fcheck=all", "-ffpe-trap=invalid,zero,overflow"];
const FLANG: &str = "flang-new-19";
const MODULE: &str = "bindings/fortran/multipoles.f90";
/// The worked example, as the short examples print it.
const WORKED: &str = "6.18223";
const UNIX: [&str; 3] = ["linux", "macos", "freebsd"];

fn library() -> PathBuf {
    env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}multipoles{DLL_SUFFIX}"))
}

/// Written directly, since the test runner hides what a passing test prints.
fn say_skipped(why: &str) {
    io::stderr().write_all(format!("SKIPPED: a check that {why}\n").as_bytes()).unwrap();
}

fn have(what: &str, present: bool) -> bool {
    assert!(present || env::var_os("MULTIPOLES_REQUIRE_TOOLS").is_none(), "{what} is missing");
    if !present {
        say_skipped(&format!("needs {what}; `make tools` installs it, or says how to"));
    }
    present
}

fn has(tool: &str) -> bool {
    let file = format!("{tool}{EXE_SUFFIX}");
    have(tool, env::split_paths(&env::var_os("PATH").unwrap()).any(|folder| folder.join(&file).is_file()))
}

/// For a check of something that only these systems have.
fn is_one_of(systems: &[&str], what: &str) -> bool {
    if !systems.contains(&OS) {
        say_skipped(&format!("needs {what}, which {OS} lacks"));
    }
    systems.contains(&OS)
}

#[track_caller]
fn run(command: &mut Command) -> String {
    let output = command.current_dir(ROOT).env("MULTIPOLES_LIBRARY", library()).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{command:?}\n{printed}{}", String::from_utf8_lossy(&output.stderr));
    printed
}

fn compiler(cpp: bool) -> Command {
    let target = env!("MULTIPOLES_TARGET");
    let mut build = cc::Build::new();
    build
        .target(target)
        .host(target)
        .opt_level(1)
        .debug(true)
        .cargo_metadata(false)
        .emit_rerun_if_env_changed(false);
    let mut command = build.cpp(cpp).get_compiler().to_command();
    command.args([if cpp { "-std=c++11" } else { "-std=c99" }, "-pedantic", "-Iinclude", "-Ibindings/cpp"]);
    command.arg(concat!("-DVERSION=\"", env!("CARGO_PKG_VERSION"), "\""));
    command
}

/// Builds in a folder of its own, which holds the library under both of its names.
#[track_caller]
fn build(name: &str, mut compiler: Command, arguments: &[&str]) -> PathBuf {
    let profile = if cfg!(debug_assertions) { "debug" } else { "release" };
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(profile).join(name);
    fs::remove_dir_all(&folder).ok();
    fs::create_dir_all(&folder).unwrap();
    let names: &[_] = match OS {
        "windows" => &["multipoles.dll"],
        "macos" => &["libmultipoles.dylib", "libmultipoles.0.dylib"],
        _ => &["libmultipoles.so", "libmultipoles.so.0"],
    };
    for name in names {
        fs::copy(library(), folder.join(name)).unwrap();
    }
    if compiler.get_program() == "gfortran" {
        compiler.args(FORTRAN_CHECKS).arg("-J").arg(&folder);
    }
    if compiler.get_program() == FLANG {
        compiler.arg("-module-dir").arg(&folder);
    } else {
        compiler.args(WARNINGS);
    }
    // Windows looks beside the program.
    let search = (OS != "windows").then(|| format!("-Wl,-rpath,{}", folder.display()));
    let program = folder.join(format!("{name}{EXE_SUFFIX}"));
    run(compiler.args(arguments).arg("-L").arg(&folder).args(search).args(["-lm", "-o"]).arg(&program));
    program
}

/// Runs a program, and again under Valgrind.
#[track_caller]
fn run_clean(program: &Path) -> String {
    if has("valgrind") {
        let options =
            ["--error-exitcode=9", "--leak-check=full", "--suppressions=tests/programs/valgrind.supp"];
        run(Command::new("valgrind").args(options).arg(program));
    }
    run(&mut Command::new(program))
}

fn c(source: &str, libraries: &[&str]) -> PathBuf {
    build(
        Path::new(source).file_stem().unwrap().to_str().unwrap(),
        compiler(false),
        &[&[source], libraries].concat(),
    )
}

#[test]
fn c_values() {
    run_clean(&c("tests/programs/values.c", &["-lmultipoles"]));
}

#[test]
fn c_statuses() {
    assert_eq!(run_clean(&c("tests/programs/statuses.c", &["-lmultipoles"])), "");
}

#[test]
fn c_threads_and_fork() {
    if is_one_of(&UNIX, "fork") {
        run_clean(&c("tests/programs/processes.c", &["-lmultipoles", "-pthread"]));
    }
}

#[test]
fn c_fork_during_a_trace() {
    if is_one_of(&UNIX, "fork") {
        run(&mut Command::new(c("tests/programs/forks.c", &["-lmultipoles", "-pthread"])));
    }
}

#[test]
fn c_fork_as_a_thread_starts_or_ends() {
    if is_one_of(if cfg!(target_arch = "x86_64") { &["linux"] } else { &[] }, "the trap flag of x86-64 Linux")
    {
        run(&mut Command::new(c("tests/programs/fork_at_threads.c", &["-lmultipoles", "-pthread", "-ldl"])));
    }
}

#[test]
fn c_threads_in_little_memory() {
    if is_one_of(&["linux"], "a limit on the address space") {
        run(&mut Command::new(c("tests/programs/crowded.c", &["-lmultipoles"])));
    }
}

#[test]
fn c_dlopen() {
    if is_one_of(&UNIX, "dlopen") {
        run_clean(&c("tests/programs/reload.c", &["-ldl"]));
    }
}

#[test]
fn c_tables() {
    assert!(
        run(Command::new(c("tests/programs/tables.c", &["-lmultipoles"])).arg("100")).starts_with("12 rows")
    );
}

/// Not under Valgrind, which does not model traps.
#[test]
fn c_floating_point_environment() {
    run(&mut Command::new(c("tests/programs/traps.c", &["-lmultipoles"])));
}

#[test]
fn c_demo() {
    let printed = run_clean(&c("examples/demo.c", &["-lmultipoles"]));
    assert!(
        ["point source", "quadrupole", "hexadecapole", "exact"].iter().all(|method| printed.contains(method))
    );
}

#[test]
fn exports_and_soname() {
    if !is_one_of(&["linux"], "ELF files") {
        return;
    }
    let symbols =
        run(Command::new("nm").args(["--dynamic", "--defined-only", "--format=posix"]).arg(library()));
    assert!(
        symbols.lines().count() > 30 && symbols.lines().all(|line| line.starts_with("multipoles_")),
        "{symbols}"
    );
    assert!(run(Command::new("readelf").arg("-d").arg(library())).contains("[libmultipoles.so.0]"));
}

#[test]
fn cpp_linked_and_loaded() {
    if has("c++") {
        run_clean(&build(
            "linked",
            compiler(true),
            &["tests/programs/wrapper.cpp", "-Wconversion", "-lmultipoles"],
        ));
        run_clean(&build("loaded", compiler(true), &["tests/programs/wrapper.cpp", "-DMULTIPOLES_DLOPEN"]));
        assert!(
            run_clean(&build("cpp_example", compiler(true), &["examples/magnify.cpp", "-lmultipoles"]))
                .contains(WORKED)
        );
    }
}

#[test]
fn cpp_in_place_of_vbmicrolensing() {
    if has("c++") {
        let strict = ["tests/programs/vbm.cpp", "-Wconversion", "-Wshadow", "-lmultipoles"];
        run_clean(&build("vbm", compiler(true), &strict));
        run(&mut Command::new(build("vbm_loaded", compiler(true), &[strict[0], "-DMULTIPOLES_DLOPEN"])));
        let example = build("vbm_example", compiler(true), &["examples/switch.cpp", "-lmultipoles"]);
        assert_eq!(run(&mut Command::new(example)).matches("31.00").count(), 2);
    }
}

#[test]
fn cpp_with_no_line_changed() {
    if has("c++") {
        let arguments = ["tests/programs/unchanged.cpp", "-Ibindings/cpp/vbm", "-Wshadow", "-lmultipoles"];
        assert!(
            run(&mut Command::new(build("unchanged", compiler(true), &arguments))).contains("all checked")
        );
    }
}

#[test]
fn cpp_as_the_guest_of_another_class() {
    if has("c++") {
        let arguments = ["tests/programs/host.cpp", "-Wconversion", "-Wshadow", "-pthread", "-lmultipoles"];
        run(&mut Command::new(build("host", compiler(true), &arguments)));
    }
}

fn fortran(name: &str, arguments: &[&str]) -> String {
    run(&mut Command::new(build(
        name,
        Command::new("gfortran"),
        &[arguments, &["-g", "-O1", "-lmultipoles"]].concat(),
    )))
}

#[test]
fn fortran_2008() {
    if has("gfortran") {
        fortran("module", &["-std=f2008", MODULE, "tests/programs/wrapper.f90"]);
        assert!(fortran("f90_example", &["-std=f2008", MODULE, "examples/magnify.f90"]).contains(WORKED));
    }
}

#[test]
fn fortran_2008_under_legacy_flags() {
    if has("gfortran") {
        fortran("wide", &["-fdefault-integer-8", "-fno-automatic", MODULE, "tests/programs/wrapper.f90"]);
        fortran("openmp", &["-fopenmp", MODULE, "tests/programs/threads.f90"]);
    }
}

#[test]
fn fortran_under_flang() {
    if has(FLANG) {
        for (name, sources) in [
            ("flang_module", &[MODULE, "tests/programs/wrapper.f90"][..]),
            ("flang_legacy", &["-Ibindings/fortran", "tests/programs/legacy.f"]),
        ] {
            run(&mut Command::new(build(
                name,
                Command::new(FLANG),
                &[sources, &["-Werror", "-lmultipoles"]].concat(),
            )));
        }
    }
}

/// The include file makes a change of names harmless, and a change of widths a compiler's error.
#[test]
fn fortran_77_under_other_conventions() {
    if has("gfortran") {
        let legacy = ["-Ibindings/fortran", "tests/programs/legacy.f"];
        fortran("no_underscore", &[&legacy[..], &["-std=legacy", "-fno-underscoring"]].concat());
        for flag in ["-fdefault-real-8", "-fdefault-integer-8"] {
            let compiled = Command::new("gfortran")
                .current_dir(ROOT)
                .args(legacy)
                .args([flag, "-fsyntax-only"])
                .output();
            let complaints = String::from_utf8(compiled.unwrap().stderr).unwrap();
            assert!(complaints.contains("Type mismatch in argument"), "{flag}: {complaints}");
        }
    }
}

#[test]
fn fortran_77() {
    if has("gfortran") {
        fortran("legacy", &["-std=legacy", "-Ibindings/fortran", "tests/programs/legacy.f"]);
        assert!(fortran("f77_example", &["-std=legacy", "examples/magnify77.f"]).contains(WORKED));
    }
}

#[test]
fn fortran_fit() {
    let minpack = || run(Command::new("gfortran").arg("-print-file-name=libminpack.so")).starts_with('/');
    if has("gfortran") && have("MINPACK", minpack()) {
        assert!(fortran("fit", &["-std=f2008", MODULE, "examples/fit.f90", "-lminpack"]).contains("chi2"));
    }
}

#[test]
fn idl_under_gdl() {
    // GDL exits with 0 after most errors, so only what it prints can be trusted.
    let gdl = |script: &str| {
        let path = format!("{ROOT}/bindings/idl:{ROOT}/tests/programs");
        run(Command::new("gdl")
            .args(["-quiet", script])
            .env_remove("DISPLAY")
            .envs([("GDL_PATH", &*path), ("MULTIPOLES_SCRATCH", env!("CARGO_TARGET_TMPDIR"))]))
    };
    if has("gdl") {
        assert!(gdl("tests/programs/run_wrapper.pro").trim().ends_with("all checked"));
        assert!(gdl("examples/magnify.pro").contains(WORKED));
    }
}
