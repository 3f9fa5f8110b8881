//! Runs the files in `tests/transcripts`, each in an interpreter of its own.
//!
//! A line `In> code` is a cell. The lines after it are what it prints, and then `Out> result` or `Err> message`.
//! With `YACAS_RS_UPDATE=1` the files are rewritten, and their diff is what to review.
#![expect(clippy::disallowed_methods, reason = "tests read their own files")]

use std::fs;
use std::path::Path;

use super::Session;

/// Fails if the file differs, or else rewrites it on request.
pub fn compare_or_update(path: &Path, actual: &str) {
    if std::env::var_os("YACAS_RS_UPDATE").is_some() {
        return fs::write(path, actual).unwrap();
    }
    let expected = fs::read_to_string(path).unwrap();
    for (number, (expected, actual)) in (1..).zip(expected.lines().zip(actual.lines())) {
        assert_eq!(actual, expected, "at {}:{number}", path.display());
    }
    assert_eq!(
        actual.lines().count(),
        expected.lines().count(),
        "the length of {}",
        path.display()
    );
}

fn replayed(transcript: &str) -> String {
    let (mut session, mut lines) = (Session::new(), Vec::new());
    for line in transcript
        .lines()
        .filter(|line| line.starts_with("In> ") || line.starts_with("# "))
    {
        let Some(code) = line.strip_prefix("In> ") else {
            lines.extend(
                lines
                    .last()
                    .is_some_and(|last: &String| !last.starts_with("# "))
                    .then(String::new),
            );
            lines.push(line.to_owned());
            continue;
        };
        let end = session.run(code).map_or_else(
            |report| format!("Err> {}", report.message),
            |bundle| format!("Out> {}", bundle.text),
        );
        lines.push(line.to_owned());
        lines.extend(
            session
                .output
                .take()
                .lines()
                .map(|printed| printed.trim_end().to_owned()),
        );
        lines.push(end);
    }
    lines.join("\n") + "\n"
}

#[test]
fn every_transcript_replays() {
    let files: Vec<_> =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/transcripts"))
            .unwrap()
            .collect();
    assert!(!files.is_empty());
    for path in files.into_iter().map(|entry| entry.unwrap().path()) {
        compare_or_update(&path, &replayed(&fs::read_to_string(&path).unwrap()));
    }
}
