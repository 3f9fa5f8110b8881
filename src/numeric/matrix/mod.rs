//! Approximate linear algebra: in machine floats with estimates of the error, and in balls with bounds.

pub mod balls;
mod eigen;
mod machine;

pub use machine::{Complex, Floats, Rough};
