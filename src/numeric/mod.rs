//! Approximate methods: special functions on balls, and quadrature.

pub mod constrained;
pub mod matrix;
pub mod monotone;
pub mod precise;
pub mod quadrature;
mod sampling;
pub mod special;
