//! Calls and names that are surely slips, such as `sin(x)`, told from what is and is not defined.

use super::{Evaluator, Guard};
use crate::expr::{Expr, Symbol, sym};
use crate::render::GREEK_LETTERS;
use crate::syntax::{RETURN, UNDERSCORE};

/// Only so many parts of a value are looked at, since this is done after every statement.
const MOST_PARTS: usize = 500;
/// Comparing two names takes quadratic time.
const LONGEST_NAME: usize = 40;

/// Functions of other languages, each with ours, where the two differ by more than letter case.
const FOREIGN: &str = "ln:Ln log:Ln asin:ArcSin acos:ArcCos atan:ArcTan asinh:ArcSinh acosh:ArcCosh atanh:ArcTanh \
    print:Echo Print:Echo printf:Echo len:Length diff:D det:Determinant Det:Determinant fabs:Abs \
    ceiling:Ceil Ceiling:Ceil Binomial:Bin binomial:Bin plot:Plot2D Plot:Plot2D Plot3D:Plot3DS \
    DSolve:OdeSolve dsolve:OdeSolve";

fn is_greek(name: &str) -> bool {
    GREEK_LETTERS
        .iter()
        .any(|(letter, _)| letter.eq_ignore_ascii_case(name))
}

impl Evaluator {
    fn is_function(&self, name: Symbol) -> bool {
        self.functions.is_defined(name) || self.functions.is_changed(name)
    }

    /// The library's function that an undefined name stands for. If not `is_lenient`, there must be no real doubt.
    fn meant_by(&self, name: &str, is_lenient: bool) -> Option<String> {
        let mut foreign = FOREIGN.split(' ').filter_map(|pair| pair.split_once(':'));
        if let Some((_, ours)) = foreign.find(|(theirs, _)| *theirs == name) {
            return Some(ours.to_owned());
        }
        // Short names and Greek letters are what people call their own unknown functions.
        if !(3..LONGEST_NAME).contains(&name.len()) || (is_greek(name) && !is_lenient) {
            return None;
        }
        let library = || {
            let names = self.functions.names();
            names
                .filter(|&known| !self.functions.natives(known).is_empty())
                .map(Symbol::name)
        };
        let could_be_mistyped = name.starts_with(char::is_uppercase)
            && !name.ends_with(|last: char| last.is_ascii_digit() || last == '\'')
            && name.len() >= if is_lenient { 4 } else { 6 };
        let is_near = |known: &str| could_be_mistyped && strsim::osa_distance(known, name) == 1;
        let found = library().find(|known| known.eq_ignore_ascii_case(name));
        Some(
            found
                .or_else(|| library().find(|known| is_near(known)))?
                .to_string(),
        )
    }

    /// Whether one of the user's rules takes calls of it apart, so that it is meant as data.
    fn is_matched_by_a_rule(&self, name: Symbol) -> bool {
        let changed = self
            .functions
            .names()
            .filter(|&function| self.functions.is_changed(function));
        let mut rules = changed
            .flat_map(|function| self.functions.bases(function))
            .flat_map(|base| &base.rules);
        rules.any(|rule| match &rule.guard {
            Guard::Pattern(pattern) => pattern
                .written
                .iter()
                .any(|written| written.any(&mut |part| part.has_head(name))),
            _ => false,
        })
    }

    fn slip_at(&self, part: &Expr, is_lenient: bool) -> Option<String> {
        let (head, items) = part.parts()?;
        match (head, &items[..]) {
            (sym::Nth, [Expr::Symbol(name), index]) => {
                // `D[1]` may well be an unknown with an index.
                let is_index =
                    index.is_integer() || index.symbol().is_some_and(|name| !name.is_constant());
                let is_short = name.name().len() == 1 || is_greek(&name.name());
                (self.is_function(*name) && !(is_short && is_index)).then(|| {
                    format!(
                        "square brackets take an item of a list; to call {name}, write {name}({})",
                        self.excerpt(index)
                    )
                })
            }
            (sym::Blank, [Expr::Symbol(first), second]) => {
                let is_pattern = second
                    .symbol()
                    .or(second.head())
                    .is_some_and(|name| self.is_function(name));
                (!is_pattern).then(|| {
                    format!(
                        "{first}_{} is not a name: {UNDERSCORE}",
                        self.excerpt(second)
                    )
                })
            }
            _ if self.is_function(head) => self.wrong_count(head, items.len()),
            _ if matches!(&*head.name(), "Return" | "return") => Some(RETURN.to_owned()),
            _ => match self.meant_by(&head.name(), is_lenient) {
                Some(meant) if is_lenient || !self.is_matched_by_a_rule(head) => Some(format!(
                    "`{head}` is not defined; the library's function is {meant}"
                )),
                _ => is_lenient.then(|| format!("`{head}` is not defined")),
            },
        }
    }

    /// What to say of a call that has stayed as it is because the library's function takes another number of arguments.
    fn wrong_count(&self, function: Symbol, count: usize) -> Option<String> {
        let natives = self.functions.natives(function);
        let fits = natives
            .iter()
            .any(|native| (native.fewest..=native.most).contains(&count));
        if fits || natives.is_empty() || self.functions.is_changed(function) {
            return None;
        }
        let name = function.name();
        let could_be_an_unknown = name.len() < 3 || is_greek(&name);
        if could_be_an_unknown
            || self
                .functions
                .bases(function)
                .iter()
                .any(|base| base.parameter_names().len() == count)
        {
            return None;
        }
        let plural = if count == 1 { "" } else { "s" };
        Some(format!(
            "{name} does not take {count} argument{plural}; see ?{name}"
        ))
    }

    fn first_slip(&self, value: &Expr, is_lenient: bool) -> Option<String> {
        let (mut waiting, mut seen, mut room) = (vec![value.clone()], Vec::new(), MOST_PARTS);
        while let Some(part) = waiting.pop() {
            let Some(call) = part.as_call() else { continue };
            let is_new = self.is_function(call.head()) || !seen.contains(&call.head());
            if is_new && let Some(slip) = self.slip_at(&part, is_lenient) {
                return Some(slip);
            }
            seen.push(call.head());
            let taken = call.len().min(room);
            waiting.extend(call.borrow()[..taken].iter().rev().cloned());
            room -= taken;
        }
        None
    }

    /// Why a formula has no numerical value, if it holds a function that is not defined. For an error's message.
    pub fn slip_in(&self, formula: &Expr) -> Option<String> {
        self.first_slip(formula, true)
    }

    /// Gives a note if a statement's value holds something that is surely a slip.
    pub fn note_slip_in(&mut self, value: &Expr) {
        if !self.notes.is_off
            && let Some(slip) = self.first_slip(value, false)
        {
            self.note(slip);
        }
    }

    /// Gives a note for a `Return` in code. Its value is mostly dropped, so no result would show it.
    pub fn note_return_in(&mut self, code: &Expr) {
        for name in ["Return", "return"]
            .into_iter()
            .filter_map(Symbol::existing)
        {
            if !self.is_function(name) && code.any(&mut |part| part.has_head(name)) {
                self.note(RETURN);
            }
        }
    }
}
