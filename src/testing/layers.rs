//! Each module uses only those that stand above it in the table of `docs/architecture.md`.
#![expect(clippy::disallowed_methods, reason = "tests read their own files")]

use std::fs;
use std::path::{Path, PathBuf};

/// The modules of each row of the table, from the top.
fn layers(root: &Path) -> Vec<Vec<String>> {
    let page = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let rows = page
        .lines()
        .skip_while(|line| !line.starts_with("| `src/`"))
        .skip(2);
    let modules = |row: &str| {
        let cell = row.split('|').nth(1).unwrap();
        cell.split(',')
            .map(|name| name.trim_matches([' ', '`', '/']).to_owned())
            .collect()
    };
    rows.take_while(|line| line.starts_with('|'))
        .map(modules)
        .collect()
}

fn sources(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(sources(&path));
        } else if path.extension().is_some_and(|ending| ending == "rs")
            && !path.ends_with("tests.rs")
        {
            found.push(path);
        }
    }
    found
}

/// The words that follow `crate::`, or stand in braces after it, outside comments and tests.
fn named_modules(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: String = code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .collect();
    let is_separator = |letter: char| !letter.is_alphanumeric() && letter != '_';
    let mut found = Vec::new();
    for path in code.split("crate::").skip(1) {
        let end = if path.starts_with('{') {
            path.find(';')
        } else {
            path.find(is_separator)
        };
        found.extend(path[..end.unwrap()].split(is_separator).map(str::to_owned));
    }
    found
}

#[test]
fn no_module_uses_one_below_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let layers = layers(root);
    let depth = |module: &str| {
        layers
            .iter()
            .position(|layer| layer.iter().any(|name| name == module))
    };
    let mut faults = Vec::new();
    for folder in fs::read_dir(root.join("src"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let module = folder.file_name().unwrap().to_str().unwrap();
        if !folder.is_dir() || module == "testing" {
            continue;
        }
        let own = depth(module).unwrap_or_else(|| panic!("the table lacks {module}"));
        for file in sources(&folder) {
            for used in named_modules(&fs::read_to_string(&file).unwrap()) {
                if used != module && depth(&used).is_some_and(|depth| depth >= own) {
                    faults.push(format!("{} uses {used}", file.display()));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_term_the_records_and_the_judge_use_no_algorithm_that_stands_on_them() {
    let symbolic = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/symbolic");
    let core = ["term", "functions", "facts"];
    for file in core.iter().flat_map(|part| sources(&symbolic.join(part))) {
        let source = fs::read_to_string(&file).unwrap();
        let code = source.split("#[cfg(test)]").next().unwrap();
        for path in code.split("crate::symbolic::").skip(1) {
            assert!(
                core.iter().any(|part| path.starts_with(part)),
                "{}",
                file.display()
            );
        }
    }
}

#[test]
fn every_way_to_name_a_module_is_seen() {
    let found = named_modules(
        "use crate::{halt,\n eval::Node};\nlet a = crate::tidy::sqrt(b);\n// crate::kernel",
    );
    let has = |module: &str| found.iter().any(|name| name == module);
    assert!(has("halt") && has("eval") && has("tidy") && !has("kernel"));
}
