//! The tests of the public interface. They are one program, which is quicker to build than many.

mod common;
mod darkening;
mod derivatives;
mod hard_cases;
mod harness;
mod header;
mod maps;
mod moving;
mod properties;
mod single;
mod tables;
