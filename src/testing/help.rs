//! Every function has help, and every example in it holds.

use std::path::Path;

use super::{Session, transcripts, value};
use crate::library::help::{CONSTANTS, FAMILIES, example, reference, relatives};
use crate::library::natives;

fn entries() -> impl Iterator<Item = (&'static str, &'static str)> {
    natives()
        .map(|native| (native.name, native.help))
        .chain(CONSTANTS.iter().copied())
}

#[test]
fn every_function_has_a_description_and_an_example() {
    for (name, help) in entries() {
        assert!(
            help.lines()
                .next()
                .is_some_and(|first| example(first).is_none() && first.len() > 8),
            "{name} has no description"
        );
        assert!(
            help.lines().any(|line| example(line).is_some()),
            "{name} has no example"
        );
    }
}

#[test]
fn every_function_has_relatives_that_exist() {
    let names: Vec<_> = natives().map(|native| native.name).collect();
    let alone: Vec<_> = names
        .iter()
        .filter(|name| relatives(name).is_empty())
        .collect();
    assert!(alone.is_empty(), "src/library/families.txt lacks {alone:?}");
    let unknown: Vec<_> = FAMILIES
        .split_whitespace()
        .filter(|name| !names.contains(name))
        .collect();
    assert!(unknown.is_empty(), "there are no functions {unknown:?}");
    assert!(Session::new().printed("?Lcm").contains("See also: Gcd, "));
}

#[test]
fn every_example_holds() {
    let examples = entries().flat_map(|(_, help)| help.lines().filter_map(example));
    let wrong: Vec<_> = examples
        .filter(|(code, result)| value(code) != *result)
        .map(|(code, _)| format!("{code} ==> {}", value(code)))
        .collect();
    assert!(
        wrong.is_empty(),
        "these examples give other results:\n{}",
        wrong.join("\n")
    );
}

#[test]
fn no_two_definitions_take_the_same_call() {
    for (at, a) in natives().enumerate() {
        assert!(
            !natives()
                .take(at)
                .any(|b| a.name == b.name && a.fewest <= b.most && b.fewest <= a.most),
            "{}",
            a.name
        );
    }
}

#[test]
fn the_reference_is_up_to_date() {
    transcripts::compare_or_update(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/reference.md"),
        &reference(),
    );
}
