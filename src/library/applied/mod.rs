//! Logic, graphs and statistics.

mod graphs;
mod propositions;
mod statistics;

use super::signature::Chapter;

pub static CHAPTERS: &[&Chapter] = &[
    &propositions::CHAPTER,
    &graphs::CHAPTER,
    &statistics::CHAPTER,
];
