//! Matrices of expressions.

mod decompose;
mod eigen;
mod eliminate;

pub use decompose::{Triangles, dot, orthogonalize};
