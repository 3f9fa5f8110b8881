//! Patterns, compiled to a shape and a list of conditions.

use std::rc::Rc;

use super::choice::Top;
use super::scopes::Scopes;
use super::{Evaluator, Node, Result};
use crate::expr::{Expr, Symbol, sym};
use crate::halt::{litter, stack};

pub(super) enum Shape {
    Bind(Symbol),
    /// A variable that is already bound.
    Again(Symbol),
    Atom(Expr),
    Call(Symbol, Vec<Shape>),
}

pub struct Pattern {
    shapes: Vec<Shape>,
    /// The positions of the shapes that are not mere variables.
    fixed: Vec<usize>,
    conditions: Vec<Node>,
    /// The patterns of the arguments, as they were written.
    pub written: Vec<Expr>,
    /// In the order in which they are bound.
    variables: Vec<Symbol>,
}

pub(super) enum Mismatch<'a> {
    /// The index of an argument of another shape.
    Shape(usize),
    Condition(&'a Node),
}

#[derive(Default)]
struct Compiler {
    variables: Vec<Symbol>,
    conditions: Vec<Node>,
}

impl Compiler {
    fn shape(&mut self, pattern: &Expr) -> Shape {
        let Expr::Call(call) = pattern else {
            return Shape::Atom(pattern.clone());
        };
        call.descend(|| match (call.head(), &call.items()[..]) {
            (sym::Blank, [Expr::Symbol(name)]) => self.variable(*name),
            (sym::Blank, [inner]) if inner.has_head(sym::Blank) => self.shape(inner),
            (sym::Blank, [Expr::Symbol(name), predicate]) => {
                let (head, mut items) = predicate
                    .parts()
                    .unwrap_or_else(|| (predicate.name().unwrap_or(sym::Blank), [].into()));
                items.push((*name).into());
                self.conditions
                    .push(Node::compile(&call.rebuilt(head, items)));
                self.variable(*name)
            }
            (sym::Blank, [inner, condition]) => {
                let shape = self.shape(inner);
                self.conditions.push(Node::compile(condition));
                shape
            }
            (head, items) => Shape::Call(head, items.iter().map(|item| self.shape(item)).collect()),
        })
    }

    fn variable(&mut self, name: Symbol) -> Shape {
        if self.variables.contains(&name) {
            return Shape::Again(name);
        }
        self.variables.push(name);
        Shape::Bind(name)
    }
}

impl Shape {
    /// A test of the top level only, which rejects most rules before a frame is made.
    #[inline(always)]
    fn may_fit(&self, value: &Expr) -> bool {
        match self {
            Self::Bind(_) | Self::Again(_) => true,
            Self::Atom(Expr::Int(n)) if let Expr::Int(other) = value => n == other,
            Self::Atom(Expr::Symbol(name)) => value.is(*name),
            Self::Atom(atom) => atom == value,
            Self::Call(head, shapes) => value
                .as_call()
                .is_some_and(|call| call.head() == *head && call.len() == shapes.len()),
        }
    }

    fn bind(&self, value: &Expr, scopes: &mut Scopes) -> bool {
        match (self, value) {
            (Self::Bind(name), _) => {
                scopes.declare(*name, Some(value.clone()));
                true
            }
            (Self::Again(name), _) => scopes.get(*name) == Some(value),
            (Self::Call(..), _) if stack::is_low() => stack::extend(|| self.bind(value, scopes)),
            (Self::Call(_, shapes), Expr::Call(call)) if self.may_fit(value) => {
                let items = call.borrow();
                let mut pairs = shapes.iter().zip(items.iter());
                pairs.all(|(shape, item)| shape.bind(item, scopes))
            }
            _ => self.may_fit(value),
        }
    }
}

impl Drop for Shape {
    fn drop(&mut self) {
        if let Self::Call(_, shapes) = self {
            litter::drop_branches(|| std::mem::take(shapes));
        }
    }
}

impl Pattern {
    pub fn new(patterns: &[Expr], condition: Option<&Expr>) -> Rc<Self> {
        let mut compiler = Compiler::default();
        let shapes: Vec<_> = patterns
            .iter()
            .map(|pattern| compiler.shape(pattern))
            .collect();
        let Compiler {
            variables,
            mut conditions,
        } = compiler;
        conditions.extend(condition.map(Node::compile));
        let fixed = (0..shapes.len())
            .filter(|&at| matches!(shapes[at], Shape::Atom(_) | Shape::Call(..)))
            .collect();
        Rc::new(Self {
            shapes,
            fixed,
            conditions,
            written: patterns.to_vec(),
            variables,
        })
    }

    pub fn arity(&self) -> usize {
        self.shapes.len()
    }

    /// Whether a match depends on the shape alone.
    pub(super) fn is_unconditional(&self) -> bool {
        self.conditions
            .iter()
            .all(|condition| matches!(condition, Node::Variable(sym::True)))
    }

    /// Whether it matches one list of arguments only.
    pub(super) fn is_constant(&self) -> bool {
        self.variables.is_empty() && self.is_unconditional()
    }

    #[inline(always)]
    pub fn may_fit(&self, values: &[Expr]) -> bool {
        for &at in &self.fixed {
            if !values
                .get(at)
                .is_none_or(|value| self.shapes[at].may_fit(value))
            {
                return false;
            }
        }
        true
    }

    /// Declares the variables in the current frame. Gives the first argument of another shape, if there is one.
    pub(super) fn bind(&self, values: &[Expr], scopes: &mut Scopes) -> Option<usize> {
        for (index, (value, shape)) in values.iter().zip(&self.shapes).enumerate() {
            if !shape.bind(value, scopes) {
                return Some(index);
            }
        }
        None
    }

    /// The same for the values on the stack from `start`, and then tries the conditions.
    #[inline(never)]
    pub(super) fn test(&self, ev: &mut Evaluator, start: usize) -> Result<Option<Mismatch<'_>>> {
        if let Some(index) = self.bind(&ev.stack[start..], &mut ev.scopes) {
            return Ok(Some(Mismatch::Shape(index)));
        }
        for condition in &self.conditions {
            let is_trivial = matches!(condition, Node::Variable(sym::True)) && !ev.tracer.shows_all;
            if !is_trivial && !ev.decide(condition)? {
                return Ok(Some(Mismatch::Condition(condition)));
            }
        }
        Ok(None)
    }

    /// What the argument has to be at its top.
    pub(super) fn top(&self, argument: usize) -> Option<Top> {
        match self.shapes.get(argument)? {
            Shape::Atom(atom) => Top::of(atom),
            Shape::Call(head, _) => Some(Top::of_call(*head)),
            Shape::Bind(_) | Shape::Again(_) => None,
        }
    }

    pub(super) fn conditions(&self) -> &[Node] {
        &self.conditions
    }

    pub(super) fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The variables, if each takes one argument, whatever that is.
    pub(super) fn plain_variables(&self) -> Option<&[Symbol]> {
        let is_plain = |shape: &Shape| matches!(shape, Shape::Bind(_));
        (self.shapes.iter().all(is_plain) && self.is_unconditional()).then_some(&self.variables)
    }

    pub(super) fn sources(&self) -> impl Iterator<Item = Expr> {
        self.written
            .iter()
            .cloned()
            .chain(self.conditions.iter().map(Node::source))
    }
}

impl Evaluator {
    /// Runs `then` with the pattern's variables bound, if the values match.
    pub fn if_matches<T>(
        &mut self,
        pattern: &Pattern,
        values: &[Expr],
        then: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        if pattern.arity() != values.len() || !pattern.may_fit(values) {
            return Ok(None);
        }
        let start = self.stack.len();
        self.stack.extend_from_slice(values);
        let result = self.block(|ev| {
            if pattern.test(ev, start)?.is_none() {
                then(ev).map(Some)
            } else {
                Ok(None)
            }
        });
        self.stack.truncate(start);
        result
    }

    /// The values of the pattern's variables, if the values match.
    pub fn bindings(
        &mut self,
        pattern: &Pattern,
        values: &[Expr],
    ) -> Result<Option<Vec<(Symbol, Expr)>>> {
        let frame = self.scopes.enter(false);
        self.if_matches(pattern, values, |ev| {
            Ok(ev
                .scopes
                .declared_in(frame)
                .map(|(name, value)| (name, value.clone()))
                .collect())
        })
    }
}
