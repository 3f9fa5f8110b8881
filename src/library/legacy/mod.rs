//! Functions that older programs call, though the Yacas manual barely mentions them.

mod helpers;
mod tensors;

use super::signature::Chapter;

pub static CHAPTERS: &[&Chapter] = &[&tensors::CHAPTER, &helpers::CHAPTER];
