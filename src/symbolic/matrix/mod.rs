//! Matrices of expressions.

mod decompose;
mod eigen;

pub use decompose::{Triangles, dot, orthogonalize};
