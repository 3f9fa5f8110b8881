//! Logic, discrete mathematics, statistics, optimisation and vector calculus.

mod discrete;
mod distributions;
mod fields;
mod graphs;
mod optima;
mod propositions;
mod statistics;

use super::signature::Chapter;

pub static CHAPTERS: &[&Chapter] = &[
    &propositions::CHAPTER,
    &graphs::CHAPTER,
    &discrete::CHAPTER,
    &distributions::CHAPTER,
    &statistics::CHAPTER,
    &optima::CHAPTER,
    &fields::CHAPTER,
];
