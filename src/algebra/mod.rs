//! Exact structures that know no expression: rings, polynomials, algebraic numbers, matrices and number theory.

pub mod algebraic;
pub mod combinatorics;
pub mod differential;
pub mod graph;
pub mod integers;
pub mod lattice;
pub mod matrix;
pub mod optimum;
pub mod poly;
pub mod random;
pub mod ring;
#[cfg(test)]
pub mod samples;
pub mod univariate;
