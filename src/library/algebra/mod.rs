//! Numbers, functions, polynomials and matrices.

mod approximations;
pub(super) mod arithmetic;
mod congruences;
mod counting;
mod decompositions;
pub mod elementary;
mod factors;
mod floats;
mod integers;
pub(super) mod matrices;
mod matrix_kinds;
mod number_theory;
pub(super) mod numerical;
mod orthogonal;
pub(super) mod polynomials;
mod random;
mod simplification;
mod special;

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
    &orthogonal::CHAPTER,
    &simplification::CHAPTER,
    &matrices::CHAPTER,
    &matrix_kinds::CHAPTER,
    &decompositions::CHAPTER,
    &random::CHAPTER,
];
