//! Worked solutions by the methods taught at school. Each method records its steps as it runs, and the last step is its
//! result. Each step equals the one before.

mod derivatives;
pub mod equations;
mod fractions;
mod integrals;
pub mod limits;
mod rows;
mod substitutions;
mod table;

use super::Context;
use super::term::{Kind, Term};
use crate::expr::Symbol;

pub const BY_MACHINE: &str =
    "No school method was found, so the general algorithm gives the result";

/// A reason, and what it leads to.
#[derive(Clone)]
pub struct Step<T = Term> {
    pub reason: String,
    pub form: T,
}

impl<T> Step<T> {
    pub fn new(reason: impl Into<String>, form: T) -> Self {
        Self {
            reason: reason.into(),
            form,
        }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Step<U> {
        Step {
            reason: self.reason,
            form: change(self.form),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Teacher<'a> {
    pub x: &'a Term,
    pub cx: &'a Context<'a>,
    /// Writes a formula within a reason.
    pub show: &'a dyn Fn(&Term) -> String,
}

/// What a derivative or an integral that is still to be worked out is taken of.
fn pending_body(term: &Term, head: Symbol) -> Option<&Term> {
    match term.kind() {
        Kind::Unknown(call) if call.name.symbol == head => call.arguments.last(),
        _ => None,
    }
}

impl Teacher<'_> {
    fn show(&self, term: &Term) -> String {
        (self.show)(term)
    }

    /// A derivative or an integral that is still to be worked out, with its constant factor outside.
    fn pending(&self, head: Symbol, body: &Term) -> Term {
        let (constant, varying) = body.separate(self.x);
        constant * Term::opaque(head, vec![self.x.clone(), varying])
    }

    fn degree(&self, term: &Term) -> Option<usize> {
        Some(term.coefficients_in(self.x)?.len() - 1)
    }

    /// The first of the names that is not in use.
    fn new_name(&self, names: &[&str], taken: &Term) -> Option<Term> {
        names
            .iter()
            .map(|name| Term::from(Symbol::new(name)))
            .find(|name| !taken.has(name) && name != self.x)
    }
}
