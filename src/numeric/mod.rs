//! Approximate methods: special functions on balls, and quadrature.

pub mod matrix;
pub mod quadrature;
pub mod special;
