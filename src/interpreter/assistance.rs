//! Questions about code that is being typed. They run nothing. A cursor is an offset in bytes.

use std::collections::BTreeMap;

use super::{Interpreter, greek};
use crate::expr::{Expr, Source, Symbol};
use crate::halt;
use crate::library::help;
use crate::syntax::{Fixity, Reader, is_name_part, is_operator_char};

pub struct Completions {
    /// Where the text to replace begins. It ends at the cursor.
    pub start: usize,
    /// Each with its kind.
    pub matches: BTreeMap<String, &'static str>,
}

#[derive(PartialEq)]
pub enum Completeness {
    Complete,
    Incomplete,
    Invalid,
}

fn start_of_run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.trim_end_matches(belongs).len()
}

/// Where the string that is open at the end began, and where the brackets that are open there did.
fn open_parts(text: &str) -> (Option<usize>, Vec<usize>) {
    let (mut string, mut brackets, mut is_escaped) = (None, Vec::new(), false);
    for (at, character) in text.char_indices() {
        match (string, character) {
            (Some(_), _) if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(_), '"') => string = None,
            (None, '"') => string = Some(at + 1),
            (None, '(') => brackets.push(at),
            (None, ')') => drop(brackets.pop()),
            _ => {}
        }
    }
    (string, brackets)
}

impl Interpreter {
    pub fn complete(&self, code: &str, cursor: usize) -> Completions {
        let before = &code[..cursor];
        let start = start_of_run(before, is_name_part);
        if before[..start].ends_with('\\') {
            let matches = greek::letters(&before[start..])
                .into_iter()
                .map(|letter| (letter.to_string(), "text"))
                .collect();
            return Completions {
                start: start - 1,
                matches,
            };
        }
        if let (Some(start), _) = open_parts(before) {
            return Completions {
                start,
                matches: self
                    .ev
                    .gate
                    .paths_from(&before[start..])
                    .into_iter()
                    .map(|path| (path, "path"))
                    .collect(),
            };
        }
        // In `2x` only the name is completed.
        let start = cursor
            - before[start..]
                .trim_start_matches(|c: char| c.is_ascii_digit())
                .len();
        let functions = self
            .ev
            .functions
            .names()
            .map(|name| (name.to_string(), "function"));
        let variables = self
            .ev
            .scopes
            .globals()
            .map(|name| (name.to_string(), "variable"));
        let constants = help::CONSTANTS
            .iter()
            .map(|(name, _)| ((*name).to_owned(), "constant"));
        let fits = |(name, _): &(String, _)| {
            name.starts_with(&before[start..]) && name.starts_with(is_name_part)
        };
        Completions {
            start,
            matches: constants
                .chain(variables)
                .chain(functions)
                .filter(fits)
                .collect(),
        }
    }

    /// Help on the name or operator at the cursor, or else on the call that the cursor is in.
    pub fn inspect(&self, code: &str, cursor: usize) -> Option<String> {
        let (before, after) = code.split_at(cursor);
        let around = |belongs: fn(char) -> bool| {
            &code[start_of_run(before, belongs)
                ..code.len() - after.trim_start_matches(belongs).len()]
        };
        let callers = open_parts(before)
            .1
            .into_iter()
            .rev()
            .map(|at| &code[start_of_run(&code[..at], is_name_part)..at]);
        let mut names = [around(is_name_part), around(is_operator_char)]
            .into_iter()
            .chain(callers);
        halt::catch(|| names.find_map(|name| help::describe(&self.ev, name))).ok()?
    }

    pub fn completeness(&self, code: &str) -> Completeness {
        let (mut reader, mut declares_operator) = (Reader::new(Source::new("", code)), false);
        let check = || loop {
            match reader.statement(&self.ev.operators) {
                Ok(None) => return Completeness::Complete,
                Ok(Some((statement, _)))
                    if reader.is_at_end() && self.lacks_body(&statement, code) =>
                {
                    return Completeness::Incomplete;
                }
                Ok(Some((statement, _))) => {
                    let declares = |head: Symbol| {
                        head.name().to_lowercase().ends_with("fix") || &*head.name() == "Bodied"
                    };
                    declares_operator |= statement.head().is_some_and(declares);
                }
                Err(error) if error.is_incomplete => return Completeness::Incomplete,
                // Only running it would tell.
                Err(_) if declares_operator => return Completeness::Complete,
                Err(_) => return Completeness::Invalid,
            }
        };
        halt::catch(check).unwrap_or(Completeness::Invalid)
    }

    /// Whether it is the head of a loop or the like, such as `While(x < 1)`, with no `;` after it.
    fn lacks_body(&self, statement: &Expr, code: &str) -> bool {
        statement.as_call().is_some_and(|call| {
            let natives = self.ev.functions.natives(call.head());
            self.ev.operators.get(call.head(), Fixity::Bodied).is_some()
                && natives.iter().all(|native| native.fewest > call.len())
                && !natives.is_empty()
                && code.trim_end().ends_with(')')
        })
    }
}
