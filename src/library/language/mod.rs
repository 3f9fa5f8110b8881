//! The programming language: variables, control, rules, data and input and output.

pub mod containers;
pub(super) mod control;
mod errors;
mod files;
mod forms;
pub(super) mod functional;
mod inspection;
pub(super) mod lists;
pub(super) mod logic;
mod operators;
mod output;
pub(super) mod predicates;
mod reading;
pub(super) mod rewriting;
mod rules;
pub(super) mod sequences;
mod session;
pub(super) mod strings;
pub(super) mod variables;

pub use forms::{present, present_by_printer};
pub use strings::patch;

use super::signature::Chapter;

pub static CHAPTERS: &[&Chapter] = &[
    &variables::CHAPTER,
    &control::CHAPTER,
    &logic::CHAPTER,
    &predicates::CHAPTER,
    &functional::CHAPTER,
    &rules::CHAPTER,
    &rewriting::CHAPTER,
    &operators::CHAPTER,
    &lists::CHAPTER,
    &sequences::CHAPTER,
    &inspection::CHAPTER,
    &containers::CHAPTER,
    &strings::CHAPTER,
    &output::CHAPTER,
    &forms::CHAPTER,
    &reading::CHAPTER,
    &files::CHAPTER,
    &errors::CHAPTER,
    &session::CHAPTER,
];
