//! Approximate methods: special functions on balls, quadrature, searches, fits and differential equations.

pub mod constrained;
pub mod fit;
pub mod flow;
pub mod landmarks;
pub mod matrix;
pub mod monotone;
pub mod precise;
pub mod quadrature;
mod sampling;
pub mod scan;
pub mod search;
pub mod shooting;
pub mod special;
pub mod trajectory;
