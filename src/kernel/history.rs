//! The latest cells, for `history_request`.

use std::collections::VecDeque;

use crate::halt;
use serde::{Deserialize, Serialize};

const MOST_CELLS: usize = 1000;
/// A longer cell is not kept, and a longer result is left out.
const LONGEST_TEXT: usize = 1 << 16;
/// No history outlives a kernel, so there is only one session.
const SESSION: i64 = 1;

#[derive(Deserialize, Default)]
#[serde(default)]
pub struct Query {
    hist_access_type: String,
    output: bool,
    session: Option<i64>,
    start: Option<u64>,
    stop: Option<u64>,
    n: Option<usize>,
    pattern: Option<String>,
    unique: bool,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Entry<'a> {
    Input(&'a str),
    WithOutput(&'a str, Option<&'a str>),
}

#[derive(Serialize)]
pub struct Found<'a> {
    history: Vec<(i64, u64, Entry<'a>)>,
}

struct Cell {
    number: u64,
    code: String,
    result: Option<String>,
}

#[derive(Default)]
pub struct History(VecDeque<Cell>);

/// Whether text fits a pattern in which `*` is any run of characters and `?` any one.
fn fits(pattern: &str, text: &str) -> bool {
    let text: Vec<_> = text.chars().collect();
    let mut reached: Vec<_> = (0..=text.len()).map(|length| length == 0).collect();
    for wanted in pattern.chars() {
        halt::poll();
        if wanted == '*' {
            (1..reached.len()).for_each(|at| reached[at] |= reached[at - 1]);
        } else {
            (1..reached.len()).rev().for_each(|at| {
                reached[at] = reached[at - 1] && (wanted == '?' || wanted == text[at - 1])
            });
            reached[0] = false;
        }
    }
    reached[text.len()]
}

impl History {
    pub fn add(&mut self, number: u64, code: &str, result: Option<&str>) {
        if self.0.len() == MOST_CELLS {
            self.0.pop_front();
        }
        if code.len() <= LONGEST_TEXT {
            let result = result
                .filter(|result| result.len() <= LONGEST_TEXT)
                .map(str::to_owned);
            self.0.push_back(Cell {
                number,
                code: code.to_owned(),
                result,
            });
        }
    }

    pub fn find(&self, query: &Query) -> Found<'_> {
        let mut seen = rustc_hash::FxHashSet::default();
        let is_wanted = |cell: &&Cell| match query.hist_access_type.as_str() {
            "range" => {
                matches!(query.session, None | Some(0 | SESSION))
                    && (query.start.unwrap_or(0)
                        ..query.stop.filter(|&stop| stop > 0).unwrap_or(u64::MAX))
                        .contains(&cell.number)
            }
            "search" => {
                fits(query.pattern.as_deref().unwrap_or("*"), &cell.code)
                    && (!query.unique || seen.insert(cell.code.clone()))
            }
            _ => true,
        };
        let latest_first: Vec<_> = self
            .0
            .iter()
            .rev()
            .filter(is_wanted)
            .take(query.n.unwrap_or(usize::MAX))
            .collect();
        let entries = latest_first.into_iter().rev().map(
            |Cell {
                 number,
                 code,
                 result,
             }| {
                (
                    SESSION,
                    *number,
                    if query.output {
                        Entry::WithOutput(code, result.as_deref())
                    } else {
                        Entry::Input(code)
                    },
                )
            },
        );
        Found {
            history: entries.collect(),
        }
    }
}
