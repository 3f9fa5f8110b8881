//! Exact structures: polynomials, matrices and number theory.

pub mod combinatorics;
pub mod graph;
pub mod integers;
pub mod matrix;
pub mod poly;
pub mod random;
