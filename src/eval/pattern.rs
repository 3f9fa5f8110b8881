//! Patterns, compiled to a shape and a list of conditions.

use std::cell::OnceCell;
use std::rc::Rc;

use super::choice::Top;
use super::scopes::Scopes;
use super::{CallNode, Evaluator, Node, Result};
use crate::expr::{Expr, Symbol, sym};
use crate::halt::{litter, stack};

enum Shape {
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
    has_variables: bool,
    /// The first conditions again, for as long as each is a plain test of a whole argument.
    tests: OnceCell<Box<[Test]>>,
}

/// A condition such as `n_IsInteger`, which can be decided before any variable is bound.
struct Test {
    argument: usize,
    /// That of the predicate, to tell whether the user has changed it.
    route: u8,
    holds: fn(&Expr) -> bool,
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

    #[inline(always)]
    fn bind(&self, value: &Expr, scopes: &mut Scopes) -> bool {
        match self {
            Self::Bind(name) => {
                scopes.declare(*name, Some(value.clone()));
                true
            }
            Self::Atom(_) => self.may_fit(value),
            _ => self.bind_within(value, scopes),
        }
    }

    fn bind_within(&self, value: &Expr, scopes: &mut Scopes) -> bool {
        match (self, value) {
            (Self::Again(name), _) => scopes.get(*name) == Some(value),
            (Self::Call(..), _) if stack::is_low() => {
                stack::extend(|| self.bind_within(value, scopes))
            }
            (Self::Call(head, shapes), Expr::Call(call)) if call.head() == *head => {
                let items = call.borrow();
                items.len() == shapes.len()
                    && shapes
                        .iter()
                        .zip(items.iter())
                        .all(|(shape, item)| shape.bind(item, scopes))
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
            tests: OnceCell::new(),
            has_variables: !variables.is_empty(),
        })
    }

    pub fn arity(&self) -> usize {
        self.shapes.len()
    }

    /// Whether a match depends on the shape alone.
    pub(super) fn is_unconditional(&self) -> bool {
        self.conditions
            .iter()
            .all(|condition| condition.source().is(sym::True))
    }

    /// Whether it matches one list of arguments only.
    pub(super) fn is_constant(&self) -> bool {
        !self.has_variables && self.is_unconditional()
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

    /// Declares the variables in the current frame, for the values on the stack from `start`.
    #[inline(always)]
    pub(super) fn test(&self, ev: &mut Evaluator, start: usize) -> Result<Option<Mismatch<'_>>> {
        for (index, (shape, value)) in self.shapes.iter().zip(&ev.stack[start..]).enumerate() {
            if !shape.bind(value, &mut ev.scopes) {
                return Ok(Some(Mismatch::Shape(index)));
            }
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
            Shape::Call(head, shapes) => Some(Top::of_call(*head, shapes.len())),
            Shape::Bind(_) | Shape::Again(_) => None,
        }
    }

    #[cold]
    fn find_tests(&self, ev: &Evaluator) -> Box<[Test]> {
        let test = |condition: &Node| {
            let call = condition.as_call()?;
            let [Node::Variable(name)] = call.arguments() else {
                return None;
            };
            let binds = |shape: &Shape| matches!(shape, Shape::Bind(bound) if bound == name);
            Some(Test {
                argument: self.shapes.iter().position(binds)?,
                route: CallNode::route_of(call.head),
                holds: ev.functions.tests?(call.head)?,
            })
        };
        self.conditions.iter().map_while(test).collect()
    }

    /// How many of the first conditions are known to hold for the values on the stack from `start`. `None` if one fails.
    #[inline(always)]
    pub(super) fn pretest(&self, ev: &Evaluator, start: usize) -> Option<usize> {
        let tests = self.tests.get_or_init(|| self.find_tests(ev));
        for (passed, test) in tests.iter().enumerate() {
            if ev.functions.changed_routes.has(test.route) {
                return Some(passed);
            }
            if !(test.holds)(&ev.stack[start + test.argument]) {
                return None;
            }
        }
        Some(tests.len())
    }

    /// [`Self::test`] without a tracer, where so many conditions have `passed` already.
    #[inline(always)]
    pub(super) fn matches(&self, ev: &mut Evaluator, start: usize, passed: usize) -> Result<bool> {
        for (shape, value) in self.shapes.iter().zip(&ev.stack[start..]) {
            if !shape.bind(value, &mut ev.scopes) {
                return Ok(false);
            }
        }
        for condition in &self.conditions[passed..] {
            if !matches!(condition, Node::Variable(sym::True)) && !ev.decide(condition)? {
                return Ok(false);
            }
        }
        Ok(true)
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
