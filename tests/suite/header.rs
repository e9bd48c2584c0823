//! `include/multipoles.h` is what cbindgen makes of the source. `make header` rewrites it.

use std::path::Path;
use std::{env, fs};

/// The files that the header comes from, in the order that it should read.
const SOURCES: [&str; 11] = [
    "status.rs",
    "api/lens.rs",
    "map/mod.rs",
    "geometry/curves.rs",
    "ffi/mod.rs",
    "ffi/series.rs",
    "ffi/lens.rs",
    "ffi/darkening.rs",
    "ffi/magnify.rs",
    "ffi/map.rs",
    "ffi/geometry.rs",
];

#[test]
fn the_header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    // Without their `mod` lines, so that cbindgen sees these files and no others.
    let text = SOURCES.map(|name| fs::read_to_string(root.join("src").join(name)).unwrap()).concat();
    let kept = |line: &&str| {
        let names_a_file = line.starts_with("mod ") && line.ends_with(';');
        !names_a_file && !["//!", "#![", "pub const MAX_"].iter().any(|start| line.starts_with(start))
    };
    let source = Path::new(env!("CARGO_TARGET_TMPDIR")).join("exports.rs");
    fs::write(&source, text.lines().filter(kept).collect::<Vec<_>>().join("\n")).unwrap();

    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let mut fresh = Vec::new();
    cbindgen::Builder::new().with_config(config).with_src(source).generate().unwrap().write(&mut fresh);

    let header = root.join("include/multipoles.h");
    if env::var_os("MULTIPOLES_WRITE_HEADER").is_some() {
        fs::write(&header, &fresh).unwrap();
    }
    assert!(fs::read(header).unwrap() == fresh, "include/multipoles.h is stale: run `make header`");
}
