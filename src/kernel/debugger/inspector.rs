//! The debugger's questions about frames and values, answered on the interpreter's thread.

use serde_json::{Value, json};

use super::{Answer, Command, Debugger};
use crate::eval::{Activation, Evaluator, Node, Result, Shown, fail};
use crate::expr::{Expr, Source, Symbol, sym};
use crate::kernel::messages::Display;
use crate::library;

const MOST_FRAMES: usize = 1000;
const MOST_ITEMS: usize = 1000;

/// What a front end may open in its tree of variables. None holds a value, so each shows what is there when it is opened.
#[derive(PartialEq, Clone)]
enum Folder {
    Globals,
    /// By the place in the stack.
    Locals(usize),
    /// The list that is an entry of another folder.
    Items {
        parent: usize,
        name: String,
    },
}

struct Entry {
    name: String,
    value: Option<Expr>,
}

/// A front end refers to a folder by one more than its index.
#[derive(Default)]
pub struct Inspector {
    folders: Vec<Folder>,
}

fn globals(ev: &mut Evaluator) -> Result<Vec<Entry>> {
    ev.within(None, |ev| {
        let names = ev
            .scopes
            .globals()
            .filter(|&name| name != sym::Percent && !ev.scopes.is_protected(name));
        let mut entries: Vec<_> = names
            .map(|name| Entry {
                name: name.to_string(),
                value: ev.scopes.peek(name).cloned(),
            })
            .collect();
        entries.sort_by(|one, other| one.name.cmp(&other.name));
        Ok(entries)
    })
}

fn run(ev: &mut Evaluator, frame: Option<&Activation>, code: &str) -> Result<Expr> {
    let mut last = Expr::TRUE;
    let run_statement = |ev: &mut Evaluator, statement: &Expr| {
        last = ev.eval(&Node::compile(statement))?;
        Ok(())
    };
    ev.within(frame, |ev| {
        ev.run_source(Source::new("the expression", code), run_statement)
    })?;
    Ok(last)
}

/// What the code prints, and then its value.
fn evaluate(ev: &mut Evaluator, frame: Option<&Activation>, code: &str) -> Result<String> {
    let had_shown = ev.memory.has_shown;
    let shown = ev.recording(|ev| {
        let value = run(ev, frame, code)?;
        let text = library::present(ev, &value).text;
        ev.host.write(&text)
    });
    ev.memory.has_shown = had_shown;
    let text = |shown| match shown {
        Shown::Output(text) | Shown::Warning(text) => Ok(text),
        Shown::Display(bundle) => Ok(bundle.text + "\n"),
        Shown::Failure(error) => Err(error),
    };
    shown.into_iter().map(text).collect()
}

/// Innermost first. A frame's number is one more than its place in the stack.
fn frames(debugger: &Debugger, ev: &Evaluator, stack: &[Activation]) -> Vec<Value> {
    let describe = |(place, activation): (usize, &Activation)| {
        let span = activation.span.as_ref()?;
        let path = debugger.path_of(ev, &span.source);
        debugger.state().sources.add(&path, &span.source.text);
        let source = json!({"path": path, "name": span.source.name});
        Some(
            json!({"id": place + 1, "name": activation.name, "line": span.line(), "column": 1, "source": source}),
        )
    };
    stack
        .iter()
        .enumerate()
        .rev()
        .filter_map(describe)
        .take(MOST_FRAMES)
        .collect()
}

impl Inspector {
    pub(super) const COMMANDS: [&str; 7] = [
        "inspectVariables",
        "richInspectVariables",
        "variables",
        "scopes",
        "stackTrace",
        "evaluate",
        "copyToGlobals",
    ];

    pub fn has_work(debugger: &Debugger) -> bool {
        !debugger.state().questions.is_empty()
    }

    pub fn answer_all(&mut self, debugger: &Debugger, ev: &mut Evaluator, stack: &[Activation]) {
        loop {
            let Some(question) = debugger.state().questions.pop_front() else {
                return;
            };
            let answer = ev.attempt(|ev| Ok(self.answer(debugger, ev, stack, &question.command)));
            debugger.respond(&question, answer.unwrap_or_else(|error| Err(error.message)));
        }
    }

    fn answer(
        &mut self,
        debugger: &Debugger,
        ev: &mut Evaluator,
        stack: &[Activation],
        command: &Command,
    ) -> Answer {
        let place_of = |name| {
            command
                .number(name)?
                .checked_sub(1)
                .filter(|&place| place < stack.len())
        };
        let frame = |name| place_of(name).map(|place| &stack[place]);
        let outcome = match command.command.as_str() {
            "stackTrace" => {
                Ok(json!({"stackFrames": frames(debugger, ev, stack), "totalFrames": stack.len()}))
            }
            "scopes" => {
                let place = place_of("frameId").ok_or("there is no such frame")?;
                let mut scopes = vec![
                    ("Locals", Folder::Locals(place)),
                    ("Globals", Folder::Globals),
                ];
                // A cell's own variables are the globals.
                if place == 0 && ev.locals_of(&stack[place]).is_empty() {
                    scopes.remove(0);
                }
                let describe = |(name, folder)| json!({"name": name, "variablesReference": self.reference(folder), "expensive": false});
                Ok(json!({"scopes": scopes.into_iter().map(describe).collect::<Vec<_>>()}))
            }
            "variables" => {
                let reference = command.number("variablesReference").unwrap_or(0);
                self.variables(ev, stack, reference)
                    .map(|variables| json!({"variables": variables}))
            }
            "inspectVariables" => {
                let reference = self.reference(Folder::Globals);
                self.variables(ev, stack, reference).map(|variables| {
                    debugger.state().globals.clone_from(&variables);
                    json!({"variables": variables})
                })
            }
            "richInspectVariables" => run(ev, frame("frameId"), command.text("/variableName")?)
                .map(|value| json!(Display::from(library::present(ev, &value)))),
            "copyToGlobals" => {
                let name = Symbol::new(command.text("/dstVariableName")?);
                run(ev, frame("srcFrameId"), command.text("/srcVariableName")?)
                    .and_then(|value| ev.within(None, |ev| ev.scopes.set(name, value)))
                    .map(|()| json!({}))
            }
            _ => evaluate(ev, frame("frameId"), command.text("/expression")?)
                .map(|result| json!({"result": result, "variablesReference": 0})),
        };
        outcome.map_err(|error| error.message)
    }

    fn reference(&mut self, folder: Folder) -> usize {
        if let Some(index) = self.folders.iter().position(|known| *known == folder) {
            return index + 1;
        }
        self.folders.push(folder);
        self.folders.len()
    }

    fn entries(
        &self,
        ev: &mut Evaluator,
        stack: &[Activation],
        reference: usize,
    ) -> Result<Vec<Entry>> {
        match self.folders.get(reference.wrapping_sub(1)) {
            Some(Folder::Globals) => globals(ev),
            Some(&Folder::Locals(place)) if place < stack.len() => {
                let locals = ev.locals_of(&stack[place]).into_iter();
                Ok(locals
                    .map(|(name, value)| Entry {
                        name: name.to_string(),
                        value,
                    })
                    .collect())
            }
            Some(Folder::Items { parent, name }) => {
                let entry = self
                    .entries(ev, stack, *parent)?
                    .into_iter()
                    .find(|entry| entry.name == *name);
                let items = entry
                    .and_then(|entry| entry.value?.items_of(sym::List))
                    .unwrap_or_default();
                let item = |(index, item): (usize, &Expr)| Entry {
                    name: format!("{name}[{index}]"),
                    value: Some(item.clone()),
                };
                Ok((1..=MOST_ITEMS).zip(items.iter()).map(item).collect())
            }
            _ => fail("these variables are gone"),
        }
    }

    /// They have no `type`, since JupyterLab would show that in place of the value.
    fn variables(
        &mut self,
        ev: &mut Evaluator,
        stack: &[Activation],
        parent: usize,
    ) -> Result<Vec<Value>> {
        let mut variables = Vec::new();
        for Entry { name, value } in self.entries(ev, stack, parent)? {
            let has_items = value
                .as_ref()
                .and_then(Expr::as_call)
                .is_some_and(|call| call.head() == sym::List && call.len() > 0);
            let reference = if has_items {
                self.reference(Folder::Items {
                    parent,
                    name: name.clone(),
                })
            } else {
                0
            };
            let text = match &value {
                // One list that contains itself does not hide the other variables.
                Some(value) => ev
                    .attempt(|ev| Ok(ev.excerpt(value)))
                    .unwrap_or_else(|error| error.message),
                None => name.clone(),
            };
            variables.push(json!({"name": name, "evaluateName": name, "value": text, "variablesReference": reference}));
        }
        Ok(variables)
    }
}
