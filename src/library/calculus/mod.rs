use super::signature::Chapter;
pub static CHAPTERS: &[&Chapter] = &[];
