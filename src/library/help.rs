//! Help, from the text beside each definition.

use std::fmt::Write as _;

use super::{ALIASES, chapters};
use crate::eval::{Evaluator, Native, Result, RuleBase};
use crate::expr::Symbol;
use crate::halt;
use crate::syntax::{Fixity, Operators};

const MOST_RULES_SHOWN: usize = 40;
const INDEX_WIDTH: usize = 100;

/// Each line names functions that belong together. A function may stand in several.
pub const FAMILIES: &str = include_str!("families.txt");

/// Names that are no functions, with help in the same form.
pub const CONSTANTS: &[(&str, &str)] = &[
    ("True", "The truth value of what holds.\n1 < 2 ==> True"),
    (
        "False",
        "The truth value of what does not hold.\n2 < 1 ==> False",
    ),
    (
        "Pi",
        "The ratio of a circle's circumference to its diameter.\nN(Pi) ==> 3.141592654",
    ),
    ("I", "The imaginary unit.\nI^2 ==> -1"),
    (
        "Infinity",
        "A value beyond every real number.\n1/Infinity ==> 0",
    ),
    (
        "Undefined",
        "The result of what has no value.\n0/0 ==> Undefined",
    ),
    (
        "GoldenRatio",
        "The constant `(1+Sqrt(5))/2`.\nN(GoldenRatio) ==> 1.618033989",
    ),
    (
        "Catalan",
        "Catalan's constant.\nN(Catalan) ==> 0.9159655942",
    ),
    (
        "gamma",
        "The Euler-Mascheroni constant.\nN(gamma) ==> 0.5772156649",
    ),
    (
        "Empty",
        "What a list gives for a key that it lacks.\n{}[\"key\"] ==> Empty",
    ),
    (
        "EndOfFile",
        "What `Read` gives at the end of its input.\nFromString(\"\") Read() ==> EndOfFile",
    ),
];

/// The code and the result, if the line of help is an example.
pub fn example(line: &str) -> Option<(&str, &str)> {
    line.trim().rsplit_once(" ==> ")
}

/// The other members of a function's families, or else those that are recorded beside it.
pub fn relatives(name: &str) -> Vec<&'static str> {
    let mut found = Vec::new();
    for family in FAMILIES
        .lines()
        .filter(|line| line.split(' ').any(|member| member == name))
    {
        for member in family.split(' ') {
            if member != name && !found.contains(&member) {
                found.push(member);
            }
        }
    }
    if found.is_empty() {
        let recorded =
            crate::symbolic::functions::family_of(name).filter(|other| !other.help.is_empty());
        found.extend(
            recorded
                .map(|other| other.name)
                .filter(|other| *other != name),
        );
    }
    found
}

fn signature(native: &Native, operators: &Operators) -> String {
    let name = native.name;
    let show = |(at, parameter): (usize, &&str)| match parameter.trim_start_matches('_') {
        parameter if at < native.fewest => parameter.to_owned(),
        parameter if native.most == usize::MAX => format!("{parameter}..."),
        parameter => format!("[{parameter}]"),
    };
    let parameters: Vec<_> = native
        .parameters
        .iter()
        .take(native.most)
        .enumerate()
        .map(show)
        .collect();
    let is = |fixity| operators.spelled(name, fixity).is_some();
    match &parameters[..] {
        [left, right] if is(Fixity::Infix) => format!("{left} {name} {right}"),
        [only] if is(Fixity::Prefix) => format!("{name} {only}"),
        [only] if is(Fixity::Postfix) => format!("{only}{name}"),
        [first, ..] if is(Fixity::Bodied) && native.most == usize::MAX => {
            format!("{name}({}...) body", first.trim_end_matches('.'))
        }
        [others @ .., body] if is(Fixity::Bodied) => {
            format!("{name}({}) {body}", others.join(", "))
        }
        _ => format!("{name}({})", parameters.join(", ")),
    }
}

fn entry(heading: &str, help: &str) -> String {
    let line = |line: &str| match example(line) {
        Some((code, result)) => format!("\n    In> {code}\n    Out> {result}\n"),
        None => format!("  {}\n", line.trim()),
    };
    format!("{heading}\n{}", help.lines().map(line).collect::<String>())
}

/// The user's rules for one number of arguments. `None` if it is the library's function, and there are none.
fn describe_rules(ev: &Evaluator, name: &str, base: &RuleBase) -> Option<String> {
    let mut rules = base.all_rules();
    rules.retain(|rule| rule.is_users);
    if rules.is_empty() && base.is_library {
        return None;
    }
    let parameters: Vec<_> = base
        .parameter_names()
        .iter()
        .map(Symbol::to_string)
        .collect();
    let mut text = format!(
        "{name}({}) has {} of your rules\n",
        parameters.join(", "),
        rules.len()
    );
    for rule in rules.iter().take(MOST_RULES_SHOWN) {
        let (rule, place) = ev.describe_rule(base, rule);
        let _ = writeln!(text, "  {rule}    // {place}");
    }
    Some(text)
}

/// What a name means now: its value, the user's rules, and the library's help.
pub fn describe(ev: &Evaluator, name: &str) -> Option<String> {
    let symbol = Symbol::existing(name)?;
    let mut parts = Vec::new();
    if let Some(value) = ev.scopes.peek(symbol) {
        parts.push(format!("{name} has the value {}\n", ev.excerpt(value)));
    }
    if ev.functions.is_changed(symbol) {
        let bases = ev.functions.bases(symbol).iter();
        parts.extend(bases.filter_map(|base| describe_rules(ev, name, base)));
    }
    if let Some((_, original)) = ALIASES.iter().find(|(alias, _)| *alias == name) {
        parts.push(format!("{name} is another name for {original}\n"));
    }
    let natives = ev.functions.natives(symbol);
    for native in natives {
        parts.push(entry(&signature(native, &ev.operators), native.help));
    }
    if let Some(native) = natives.first() {
        parts.push(format!("See also: {}\n", relatives(native.name).join(", ")));
    }
    if let Some((_, help)) = CONSTANTS.iter().find(|(constant, _)| *constant == name) {
        parts.push(entry(name, help));
    }
    (!parts.is_empty()).then(|| parts.join("\n"))
}

/// Comparing two names takes quadratic time.
const COMPARED_BYTES: usize = 100;

/// Known names that look like this one, the closest first.
fn near_matches(ev: &Evaluator, name: &str) -> Vec<String> {
    let start = |name: &str| name[..name.floor_char_boundary(COMPARED_BYTES)].to_lowercase();
    let wanted = start(name);
    let likeness = |known: Symbol| {
        (
            strsim::jaro_winkler(&wanted, &start(&known.name())),
            known.to_string(),
        )
    };
    let mut known: Vec<_> = ev
        .functions
        .names()
        .chain(ev.scopes.globals())
        .inspect(|_| halt::poll())
        .map(likeness)
        .filter(|near| near.0 > 0.85)
        .collect();
    known.sort_by(|a, b| b.0.total_cmp(&a.0));
    known.into_iter().take(5).map(|(_, name)| name).collect()
}

fn index() -> String {
    let mut text = "?name shows the help for one of these, and ?word searches it.\n".to_owned();
    for chapter in chapters() {
        let mut names: Vec<_> = chapter.natives.iter().map(|native| native.name).collect();
        names.dedup();
        let _ = write!(text, "\n{}\n ", chapter.title);
        for name in names {
            let width = text.len() - text.rfind('\n').unwrap_or(0);
            let _ = write!(
                text,
                "{} {name}",
                if width + name.len() > INDEX_WIDTH {
                    "\n "
                } else {
                    ""
                }
            );
        }
        text.push('\n');
    }
    text
}

/// A line for each function whose name or description has a word that starts so. Those named so come first.
fn search(word: &str, operators: &Operators) -> Vec<String> {
    const MOST_FOUND: usize = 30;
    let word = word.to_lowercase();
    let mut found = Vec::new();
    for native in chapters().flat_map(|chapter| chapter.natives) {
        let lines = native.help.lines().filter(|line| example(line).is_none());
        let description = lines.map(str::trim).collect::<Vec<_>>().join(" ");
        let is_named = native.name.to_lowercase().contains(&word);
        let text = description.to_lowercase();
        if is_named
            || text
                .match_indices(&word)
                .any(|(at, _)| !text[..at].ends_with(char::is_alphabetic))
        {
            let sentence = description.split_inclusive(". ").next().unwrap_or_default();
            found.push((
                !is_named,
                format!("  {}: {}\n", signature(native, operators), sentence.trim()),
            ));
        }
    }
    found.sort_by_key(|(is_later, _)| *is_later);
    found
        .into_iter()
        .take(MOST_FOUND)
        .map(|(_, line)| line)
        .collect()
}

/// What to say of a name that is not defined.
fn suggestions(ev: &Evaluator, name: &str) -> String {
    const SHORTEST_WORD: usize = 3;
    let found = if name.len() < SHORTEST_WORD {
        Vec::new()
    } else {
        search(name, &ev.operators)
    };
    if !found.is_empty() {
        return format!(
            "{name} is not defined. The help of these mentions it:\n{}",
            found.concat()
        );
    }
    match near_matches(ev, name).join(", ") {
        near if near.is_empty() => format!("{name} is not defined. ?? lists the library.\n"),
        near => format!("{name} is not defined. Did you mean {near}?\n"),
    }
}

pub fn show(ev: &mut Evaluator, name: Option<Symbol>) -> Result<()> {
    let text = match name.map(|name| name.name()) {
        None => index(),
        Some(name) => describe(ev, &name).unwrap_or_else(|| suggestions(ev, &name)),
    };
    if ev.browse(&text)? {
        Ok(())
    } else {
        ev.write(&text)
    }
}

/// The text of `docs/reference.md`.
#[cfg(test)]
pub fn reference() -> String {
    let mut text =
        "# Reference\n\nThis page is generated from the help beside each definition. `?name` shows the same text.\n"
            .to_owned();
    let item = |text: &mut String, heading: &str, help: &str| {
        let line = |line: &str| {
            example(line).map_or_else(
                || format!(" {}", line.trim()),
                |(code, result)| format!("\n  Example: `` {code} `` gives `` {result} ``"),
            )
        };
        let _ = writeln!(
            text,
            "- **`` {heading} ``**{}",
            help.lines().map(line).collect::<String>()
        );
    };
    let operators = Operators::standard();
    for chapter in chapters() {
        let _ = writeln!(text, "\n## {}\n", chapter.title);
        for forms in chapter.natives.chunk_by(|a, b| a.name == b.name) {
            for native in forms {
                item(&mut text, &signature(native, &operators), native.help);
            }
            let _ = writeln!(
                text,
                "  See also: `` {} ``",
                relatives(forms[0].name).join(", ")
            );
        }
    }
    text.push_str("\n## Constants\n\n");
    CONSTANTS
        .iter()
        .for_each(|(name, help)| item(&mut text, name, help));
    text.push_str("\n## Other names\n\n");
    text.extend(
        ALIASES
            .iter()
            .map(|(alias, name)| format!("- `{alias}` is `{name}`.\n")),
    );
    text
}
