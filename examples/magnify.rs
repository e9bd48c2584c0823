//! cargo run --release --example magnify

use multipoles::{Error, Extras, Lens, Profile, Sources};

fn main() -> Result<(), Error> {
    let lens = Lens::binary(1.7, 0.2)?;
    let (sources, mut a) = (Sources { x: &[0.4, 0.5, 0.6], y: &[0.0; 3], rho: 0.01 }, [0.0; 3]);
    if let Some(flag) = lens.magnify(sources, &[Profile::linear(0.0)?], 1e-7, &mut a, Extras::default())? {
        eprintln!("{flag}");
    }
    println!("{a:.5?}");
    Ok(())
}
