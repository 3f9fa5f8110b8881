//! What a notebook is made of, beside formulas: plots, data, text, tables and sliders, and the tools of a session.

mod data;
mod display;
mod plots;
mod tools;

pub use display::{asks_for_truth, present_result, run_panel};

use super::signature::Chapter;

pub static CHAPTERS: &[&Chapter] = &[
    &plots::CHAPTER,
    &display::CHAPTER,
    &data::CHAPTER,
    &tools::CHAPTER,
];
