//! The paths by which a front end knows cells and files, and the breakpoints in them.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::expr::Source;

/// A front end works out a cell's path by itself, from these.
pub const HASH_SEED: u32 = 0xC70F_6907;
pub const CELL_PREFIX: &str = "/yacas/cell-";
pub const CELL_SUFFIX: &str = ".ys";

/// Austin Appleby's MurmurHash2, of 32 bits.
fn murmur2(bytes: &[u8], seed: u32) -> u32 {
    const FACTOR: u32 = 0x5BD1_E995;
    let (words, rest) = bytes.as_chunks::<4>();
    let mut hash = seed ^ bytes.len() as u32;
    for word in words {
        let word = u32::from_le_bytes(*word).wrapping_mul(FACTOR);
        hash = hash.wrapping_mul(FACTOR) ^ (word ^ word >> 24).wrapping_mul(FACTOR);
    }
    if !rest.is_empty() {
        let tail = rest
            .iter()
            .rev()
            .fold(0, |tail, &byte| tail << 8 | u32::from(byte));
        hash = (hash ^ tail).wrapping_mul(FACTOR);
    }
    hash = (hash ^ hash >> 13).wrapping_mul(FACTOR);
    hash ^ hash >> 15
}

fn hashed_path(code: &str) -> String {
    format!(
        "{CELL_PREFIX}{}{CELL_SUFFIX}",
        murmur2(code.as_bytes(), HASH_SEED)
    )
}

/// The lines that hold no code cannot be stopped at, so a breakpoint on one moves down.
fn next_line_of_code(text: &str, line: usize) -> Option<usize> {
    let has_code = |text: &str| {
        let text = text.trim_start_matches([' ', '\t', ']', ')', '}', ';']);
        !text.is_empty() && !text.starts_with("//")
    };
    let mut lines = (1..).zip(text.lines()).skip(line.saturating_sub(1));
    lines
        .find(|(_, text)| has_code(text))
        .map(|(number, _)| number)
}

struct Breakpoints {
    /// The path without links, if it is a file's.
    file: Option<String>,
    lines: Vec<usize>,
}

#[derive(Default)]
pub struct Sources {
    /// By path, as the interpreter reads them: the code that a front end has named, or has been stopped in.
    texts: BTreeMap<String, String>,
    breakpoints: BTreeMap<String, Breakpoints>,
}

impl Sources {
    pub fn add_cell(&mut self, code: &str) -> String {
        let path = hashed_path(code);
        self.add(&path, &Source::new("", code).text);
        path
    }

    pub fn add(&mut self, path: &str, text: &str) {
        self.texts.insert(path.to_owned(), text.to_owned());
    }

    pub fn text(&self, path: &str) -> Option<&str> {
        self.texts.get(path).map(String::as_str)
    }

    /// A cell that came with other line ends keeps the path that the front end has for it.
    pub fn path_of_cell(&self, text: &str) -> String {
        let known = self
            .texts
            .iter()
            .find(|(path, known)| path.starts_with(CELL_PREFIX) && *known == text);
        known.map_or_else(|| hashed_path(text), |(path, _)| path.clone())
    }

    /// Replaces those of one source, and describes each.
    pub fn set_breakpoints(
        &mut self,
        path: &str,
        wanted: impl Iterator<Item = usize>,
    ) -> Vec<Value> {
        let (mut lines, mut described) = (Vec::new(), Vec::new());
        for line in wanted {
            let placed = self
                .text(path)
                .map_or(Some(line), |text| next_line_of_code(text, line));
            described.push(json!({"verified": placed.is_some(), "line": placed.unwrap_or(line), "source": {"path": path}}));
            lines.extend(placed);
        }
        if lines.is_empty() {
            self.breakpoints.remove(path);
        } else {
            #[expect(
                clippy::disallowed_methods,
                reason = "the front end names the file, and no program sees the result"
            )]
            let file = std::fs::canonicalize(path)
                .ok()
                .map(|file| file.display().to_string());
            self.breakpoints
                .insert(path.to_owned(), Breakpoints { file, lines });
        }
        described
    }

    pub fn has_breakpoint(&self, path: &str, line: usize) -> bool {
        self.breakpoints.iter().any(|(given, breakpoints)| {
            breakpoints.lines.contains(&line)
                && (given == path || breakpoints.file.as_deref() == Some(path))
        })
    }

    pub fn describe_breakpoints(&self) -> Vec<Value> {
        let describe = |(path, breakpoints): (&String, &Breakpoints)| {
            let lines: Vec<_> = breakpoints
                .lines
                .iter()
                .map(|line| json!({"line": line}))
                .collect();
            json!({"source": path, "breakpoints": lines})
        };
        self.breakpoints.iter().map(describe).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The check value that the hash's author publishes.
    #[test]
    fn the_hash_is_murmur2() {
        let key: Vec<u8> = (0..=255).collect();
        let hashes: Vec<_> = (0..256)
            .flat_map(|length| murmur2(&key[..length], 256 - length as u32).to_le_bytes())
            .collect();
        assert_eq!(murmur2(&hashes, 0), 0x2786_4C1E);
    }

    #[test]
    fn a_breakpoint_moves_down_to_code() {
        let mut sources = Sources::default();
        let path = sources.add_cell("// first\r\n\r\nf(x) := [\r\n  x;\r\n];");
        let placed = sources.set_breakpoints(&path, [1, 5].into_iter());
        assert_eq!(
            (&placed[0]["line"], &placed[1]["verified"]),
            (&json!(3), &json!(false))
        );
        assert!(
            sources.has_breakpoint(&sources.path_of_cell("// first\n\nf(x) := [\n  x;\n];"), 3)
        );
    }
}
