//! Numbers, functions, polynomials and matrices.

mod algebraic;
mod approximations;
pub(super) mod arithmetic;
pub(super) mod congruences;
mod counting;
mod decompositions;
pub mod elementary;
mod factors;
mod floats;
mod integers;
mod lattices;
pub(super) mod matrices;
mod matrix_kinds;
mod number_theory;
pub(super) mod numerical;
mod orthogonal;
pub(super) mod polynomials;
mod random;
pub mod recorded;
mod simplification;
pub mod special;
mod spectra;

use super::signature::Chapter;

pub static CHAPTERS: &[&Chapter] = &[
    &arithmetic::CHAPTER,
    &integers::CHAPTER,
    &elementary::CHAPTER,
    &numerical::CHAPTER,
    &approximations::CHAPTER,
    &special::CHAPTER,
    &counting::CHAPTER,
    &number_theory::CHAPTER,
    &congruences::CHAPTER,
    &polynomials::CHAPTER,
    &factors::CHAPTER,
    &algebraic::CHAPTER,
    &orthogonal::CHAPTER,
    &simplification::CHAPTER,
    &matrices::CHAPTER,
    &matrix_kinds::CHAPTER,
    &spectra::CHAPTER,
    &decompositions::CHAPTER,
    &lattices::CHAPTER,
    &random::CHAPTER,
];
