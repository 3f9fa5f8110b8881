//! Names made by `LocalSymbols`, and their release once nothing refers to them.

use rustc_hash::FxHashSet;

use super::functions::Body;
use super::{Evaluator, Guard};
use crate::expr::{Expr, Symbol};
use crate::halt;

/// A sweep costs a walk over all live data, so it waits for at least this much garbage.
const FEWEST_TO_SWEEP: usize = 2000;

#[derive(Default)]
pub(super) struct Generated {
    runs: u64,
    names: Vec<Symbol>,
    /// How much work the last sweep was.
    live: usize,
}

impl Evaluator {
    /// For each name a new one, `$name<number>`, that no program can type.
    pub fn generate_names(&mut self, names: &[Symbol]) -> Vec<Symbol> {
        loop {
            self.generated.runs += 1;
            let spellings: Vec<_> = names
                .iter()
                .map(|name| format!("${name}{}", self.generated.runs))
                .collect();
            if spellings
                .iter()
                .all(|spelling| Symbol::existing(spelling).is_none())
            {
                let fresh: Vec<_> = spellings
                    .iter()
                    .map(|spelling| Symbol::new(spelling))
                    .collect();
                self.generated.names.extend(&fresh);
                return fresh;
            }
        }
    }

    /// All that a name's variable and rules refer to.
    fn references(&self, name: Symbol) -> Vec<Expr> {
        let mut found: Vec<_> = self.scopes.peek(name).cloned().into_iter().collect();
        for base in self.functions.bases(name) {
            found.extend(base.parameters.iter().copied().map(Expr::from));
            for rule in base.all_rules() {
                match &rule.guard {
                    Guard::Always => {}
                    Guard::Predicate(predicate) => found.push(predicate.source()),
                    Guard::Pattern(pattern) => found.extend(pattern.sources()),
                }
                if let Body::Code(body) = &rule.body {
                    found.push(body.source());
                }
            }
        }
        found
    }

    /// Releases the generated names that are out of reach. No evaluation may be running.
    pub fn sweep(&mut self) {
        if self.generated.names.len() < FEWEST_TO_SWEEP + self.generated.live / 16 {
            return;
        }
        let mut unreached: FxHashSet<_> = self.generated.names.iter().copied().collect();
        let roots = self
            .scopes
            .globals()
            .chain(self.functions.names())
            .filter(|name| !unreached.contains(name));
        let mut waiting: Vec<_> = roots.flat_map(|name| self.references(name)).collect();
        waiting.extend(self.operators.names().map(Expr::from));
        waiting.extend(
            self.memory
                .global_stack
                .iter()
                .chain(&self.memory.error_tableau)
                .chain(&self.memory.printer)
                .chain(&self.memory.reader)
                .cloned(),
        );
        waiting.extend(self.memory.linear_match.iter().flatten().cloned());
        waiting.extend(self.live_panels().flat_map(|panel| panel.references()));
        let mut seen = FxHashSet::default();
        while let Some(expr) = waiting.pop() {
            halt::poll();
            if let Some(name) = expr
                .symbol()
                .or(expr.head())
                .filter(|name| unreached.remove(name))
            {
                waiting.extend(self.references(name));
            }
            if expr.address().is_some_and(|address| seen.insert(address)) {
                waiting.extend(expr.children());
            }
        }
        self.generated
            .names
            .retain(|name| !unreached.contains(name));
        self.generated.live = seen.len() + 32 * self.generated.names.len();
        for name in unreached {
            self.scopes.forget(name);
            self.functions.forget(name);
            name.release();
        }
    }
}
