//! Where a library function works with terms: reading its arguments, lending the user's rules to an algorithm, and
//! writing the result.

use std::cell::{Cell, RefCell};

use super::Evaluator;
use crate::expr::{Expr, Symbol, sym};
use crate::halt::{self, Halt};
use crate::symbolic::integrate::Jumps;
use crate::symbolic::term::{Condition, Kind, Reader, Spellings, Term};
use crate::symbolic::{Context, Outcome, Rules};
use crate::tidy::write::Writer;

/// A larger formula is taken apart without asking the user's rules for derivatives, unless it is a call of a function
/// of theirs. Each question writes the formula out, which for every part of a deep one takes quadratic time.
const LARGEST_OFFERED_SIZE: usize = 1000;

pub struct Desk<'a> {
    ev: RefCell<&'a mut Evaluator>,
    spellings: RefCell<Spellings>,
    variables: RefCell<Vec<Symbol>>,
    /// Decimals are carried through as they are, and not read as fractions.
    pub keeps_decimals: Cell<bool>,
}

impl Evaluator {
    /// Runs an algorithm on terms. An error in one of the user's rules ends it.
    pub fn at_desk<T>(&mut self, work: impl FnOnce(&Desk) -> T) -> T {
        work(&Desk {
            ev: RefCell::new(self),
            spellings: RefCell::default(),
            variables: RefCell::default(),
            keeps_decimals: Cell::new(false),
        })
    }
}

impl Desk<'_> {
    pub fn context(&self) -> Context<'_> {
        Context::new(&self.ev.borrow().assumptions.facts_in_force(), self)
    }

    /// A name as a variable, here and in all that is read afterwards.
    pub fn variable(&self, name: Symbol) -> Term {
        self.variables.borrow_mut().push(name);
        name.into()
    }

    pub fn read(&self, expr: &Expr) -> Term {
        let ev = self.ev.borrow();
        let is_reserved = |name: Symbol| !ev.functions.natives(name).is_empty();
        let mut reader = Reader {
            is_reserved: Some(&is_reserved),
            keeps_decimals: self.keeps_decimals.get(),
            variables: self.variables.borrow().clone(),
            spellings: self.spellings.take(),
        };
        let term = reader.read(expr);
        self.spellings.replace(reader.spellings);
        term
    }

    fn call(&self, head: Symbol, arguments: &[Expr]) -> Expr {
        let mut ev = self.ev.borrow_mut();
        ev.call(head, arguments).unwrap_or_else(|error| {
            ev.relayed = Some(error);
            halt::raise(Halt::Relayed)
        })
    }

    /// Lets the user's own functions see the arguments that an algorithm has put into them.
    fn finish(&self, term: &Term, written: Expr) -> Expr {
        if !term.has_unknown_call() {
            return written;
        }
        let is_users = |head: Symbol| {
            let functions = &self.ev.borrow().functions;
            functions.is_changed(head) && functions.natives(head).is_empty()
        };
        if !written.any(&mut |part| part.head().is_some_and(is_users)) {
            return written;
        }
        crate::tidy::functions::transform(&written, &|part| {
            part.parts()
                .filter(|(head, _)| is_users(*head))
                .map(|(head, items)| self.call(head, &items))
        })
    }

    /// In the shortest form.
    pub fn write(&self, term: &Term) -> Expr {
        self.finish(term, term.into())
    }

    /// With the terms of the outermost sum apart, and with inner sums as they were typed.
    pub fn write_terms(&self, term: &Term) -> Expr {
        let written = Writer::as_typed(&self.spellings.borrow())
            .keeping_terms()
            .write(term);
        self.finish(term, written)
    }

    /// Warns of the jumps of an antiderivative.
    pub fn note_jumps(&self, jumps: &Jumps) {
        let place = match jumps {
            Jumps::NoneFound => return,
            Jumps::Possible => "at a branch cut".to_owned(),
            Jumps::AtZerosOf(term) => {
                let written = self.write(term);
                format!("where `{}` is 0", self.ev.borrow_mut().excerpt(&written))
            }
        };
        self.ev.borrow_mut().note(format!(
            "this antiderivative can jump {place}; an Integrate with limits allows for that"
        ));
    }

    /// Passes provisos on. It fails if one restricts a bound variable, since that runs through all its values.
    pub fn provide(&self, provisos: &[Condition]) -> Option<()> {
        let mut ev = self.ev.borrow_mut();
        if provisos
            .iter()
            .flat_map(Condition::terms)
            .any(|term| ev.assumptions.has_bound_variable(&Expr::from(&term)))
        {
            return None;
        }
        ev.provide(provisos);
        Some(())
    }

    /// The value, with its provisos passed on. `none` stands for a proof that there is no value.
    pub fn conclude<T>(&self, outcome: Outcome<T>, none: T) -> Option<T> {
        match outcome {
            Outcome::Found { value, provisos } => self.provide(&provisos).map(|()| value),
            Outcome::Impossible => Some(none),
            Outcome::GaveUp => None,
        }
    }

    /// What the rules of `head(x, term)` give, if any applies. Dummies get names for the while.
    fn consult(&self, head: Symbol, term: &Term, x: &Term) -> Option<Term> {
        let mut dummies = (term + x * Term::pi()).variables();
        dummies.retain(|variable| matches!(variable.kind(), Kind::Dummy(_)));
        let names: Vec<_> = (0..dummies.len())
            .map(|at| Term::from(Symbol::new(&format!("$u{at}"))))
            .collect();
        let arguments = [x, term].map(|part| {
            Writer::as_typed(&self.spellings.borrow()).write(&part.substitute_all(&dummies, &names))
        });
        let call = Expr::call(head, arguments.clone());
        let outer = self.ev.borrow_mut().assumptions.probe.replace(call.clone());
        let found = halt::catch(|| self.call(head, &arguments));
        self.ev.borrow_mut().assumptions.probe = outer;
        let found = found.unwrap_or_else(|halt| halt::raise(halt));
        if found == call {
            None
        } else {
            Some(self.read(&found).substitute_all(&names, &dummies))
        }
    }

    fn has_rules(&self, head: Symbol) -> bool {
        self.ev.borrow().functions.is_changed(head)
    }
}

impl Rules for Desk<'_> {
    fn derivative(&self, term: &Term, x: &Term) -> Option<Term> {
        let is_offered =
            term.size() <= LARGEST_OFFERED_SIZE || matches!(term.kind(), Kind::Unknown(_));
        if self.has_derivatives() && is_offered {
            self.consult(sym::Deriv, term, x)
        } else {
            None
        }
    }

    fn antiderivative(&self, term: &Term, x: &Term) -> Option<Term> {
        if self.has_rules(sym::AntiDeriv) {
            self.consult(sym::AntiDeriv, term, x)
        } else {
            None
        }
    }

    fn integral_from_zero(&self, term: &Term, x: &Term) -> Option<Term> {
        self.consult(Symbol::new("AntiDeriv'FromZero"), term, x)
    }

    fn has_derivatives(&self) -> bool {
        self.has_rules(sym::Deriv)
    }
}
