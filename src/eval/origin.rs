//! Which cell and which file gave each rule, so that running one of them again can take back what it gave before.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Evaluator, Result};
use crate::expr::{Source, Symbol};

/// One run of a notebook's cell, or one loading of a file.
pub struct Run<Name: ?Sized> {
    name: Rc<Name>,
    /// What earlier runs gave makes way for what this one gives.
    replaces: bool,
}

/// What was running when a rule or a declaration was given.
#[derive(Clone, Default)]
pub struct Origin {
    cell: Option<Rc<Run<str>>>,
    /// The innermost file.
    file: Option<Rc<Run<Path>>>,
}

fn is_earlier<Name: PartialEq + ?Sized>(
    then: &Option<Rc<Run<Name>>>,
    now: &Option<Rc<Run<Name>>>,
) -> bool {
    match (then, now) {
        (Some(then), Some(now)) => then.name == now.name && !Rc::ptr_eq(then, now),
        _ => false,
    }
}

impl Origin {
    /// Whether this is an earlier run of a cell or a file that is now being run in its place.
    pub(super) fn is_replaced_by(&self, now: &Self) -> bool {
        let is_reloading = now.file.as_ref().is_some_and(|run| run.replaces);
        is_earlier(&self.cell, &now.cell) || (is_reloading && is_earlier(&self.file, &now.file))
    }
}

#[derive(Default)]
pub(super) struct Origins {
    pub current: Origin,
    /// The functions that the running cell has given rules to.
    renewed: FxHashSet<Symbol>,
    loaded: FxHashSet<Rc<Path>>,
}

impl Evaluator {
    /// Says that a cell begins. A front end that can run a cell again names it.
    pub fn begin_cell(&mut self, id: Option<&str>) {
        let cell = id.map(|id| Run {
            name: id.into(),
            replaces: true,
        });
        self.origins.current = Origin {
            cell: cell.map(Rc::new),
            file: None,
        };
        self.origins.renewed.clear();
        self.notes.begin_cell();
    }

    /// Comes before a definition. The first of a cell's run drops what the cell gave that function before.
    pub(super) fn renew(&mut self, name: Symbol) -> Result<()> {
        self.scopes.check_unprotected(name)?;
        let cell = self.origins.current.cell.clone();
        if cell.is_some() && self.origins.renewed.insert(name) {
            self.functions
                .drop_given(name, |origin| is_earlier(&origin.cell, &cell));
        }
        Ok(())
    }

    pub fn load_file(&mut self, name: &str) -> Result<()> {
        self.run_file(name, false)
    }

    /// Drops the rules that the file gave before, and loads it. A file that cannot be read drops nothing.
    pub fn reload_file(&mut self, name: &str) -> Result<()> {
        self.run_file(name, true)
    }

    fn run_file(&mut self, name: &str, replaces: bool) -> Result<()> {
        let source = Source::new(name, &self.gate.read(name)?);
        let path: Rc<Path> = self.gate.identity(name)?.into();
        let was_loaded = !self.origins.loaded.insert(path.clone());
        let file = Some(Rc::new(Run {
            name: path,
            replaces,
        }));
        let is_stale = |origin: &Origin| is_earlier(&origin.file, &file);
        if was_loaded && replaces {
            for function in self.functions.given_by(is_stale) {
                self.functions.drop_given(function, is_stale);
            }
        }
        let outer = std::mem::replace(&mut self.origins.current.file, file.clone());
        self.nested(|ev| ev.load_source(source))?;
        self.origins.current.file = outer;
        if was_loaded && !replaces {
            let mut stale = self.functions.given_by(is_stale);
            stale.retain(|&function| self.functions.has_rule_from(function, is_stale));
            self.note_stale_rules(name, &stale);
        }
        Ok(())
    }

    fn note_stale_rules(&mut self, file: &str, functions: &[Symbol]) {
        if functions.is_empty() {
            return;
        }
        let names: Vec<_> = functions.iter().take(5).map(Symbol::to_string).collect();
        self.note(format!(
            "rules that \"{file}\" gave {} before are still in force; Reload drops them",
            names.join(", ")
        ));
    }
}
