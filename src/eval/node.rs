//! Code in the form that the evaluator runs. Arguments are compiled when first needed, so held data costs nothing.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use super::{Compiled, RuleBase};
use crate::expr::{Call, Expr, Symbol, sym};
use crate::halt::litter;

/// From this length a chain of `+` and `-`, or `*` and `/`, is tidied whole instead of step by step.
/// The value is the same, but where terms cancel, the others may come in another order.
const LONG_CHAIN: usize = 40;

/// A call is compiled when it runs for this time. A loop is compiled at once.
const HOT: u8 = 4;

#[derive(Clone)]
pub enum Node {
    Int(i64),
    Variable(Symbol),
    Call(Rc<CallNode>),
    Constant(Rc<Expr>),
}

pub struct CallNode {
    pub head: Symbol,
    /// An index into the evaluator's routes.
    pub(super) route: u8,
    /// How often it was interpreted.
    runs: Cell<u8>,
    pub(super) compiled: OnceCell<Compiled>,
    pub source: Rc<Call>,
    arguments: OnceCell<Box<[Node]>>,
    /// What this call of a macro expands to, for as long as the macro stays the same.
    pub(super) expansion: RefCell<Option<(Rc<RuleBase>, Node)>>,
}

impl Node {
    pub fn compile(expr: &Expr) -> Self {
        match expr {
            Expr::Int(n) => Self::Int(*n),
            Expr::Symbol(name) => Self::Variable(*name),
            Expr::Call(call) => Self::Call(Rc::new(CallNode {
                head: call.head(),
                route: if is_long_chain(call) {
                    CallNode::CHAIN_ROUTE
                } else {
                    CallNode::route_of(call.head())
                },
                runs: Cell::new(0),
                compiled: OnceCell::new(),
                source: call.clone(),
                arguments: OnceCell::new(),
                expansion: RefCell::new(None),
            })),
            _ => Self::Constant(Rc::new(expr.clone())),
        }
    }

    /// The expression that it was compiled from.
    pub fn source(&self) -> Expr {
        match self {
            Self::Int(n) => Expr::Int(*n),
            Self::Variable(name) => Expr::Symbol(*name),
            Self::Call(call) => Expr::Call(call.source.clone()),
            Self::Constant(value) => Expr::clone(value),
        }
    }

    pub fn as_call(&self) -> Option<&CallNode> {
        if let Self::Call(call) = self {
            Some(call)
        } else {
            None
        }
    }
}

impl CallNode {
    /// The route of every function that has none of its own.
    pub(super) const GENERAL_ROUTE: u8 = u8::MAX;
    pub(super) const CHAIN_ROUTE: u8 = u8::MAX - 1;

    pub(super) fn route_of(head: Symbol) -> u8 {
        u8::try_from(head.index())
            .ok()
            .filter(|&route| route < Self::CHAIN_ROUTE)
            .unwrap_or(Self::GENERAL_ROUTE)
    }

    #[inline(always)]
    pub fn arguments(&self) -> &[Node] {
        self.arguments
            .get_or_init(|| self.source.items().iter().map(Node::compile).collect())
    }

    pub fn is_long_chain(&self) -> bool {
        self.route == Self::CHAIN_ROUTE
    }

    /// Counts a run. Once it is worth compiling, gives a twin for the compiled code to hold, since this holds that code.
    #[inline]
    pub(super) fn twin_if_hot(&self) -> Option<Rc<Self>> {
        self.runs.set(self.runs.get().saturating_add(1));
        let is_hot =
            self.runs.get() >= HOT || matches!(self.head, sym::While | sym::Until | sym::For);
        if !is_hot || self.is_long_chain() {
            return None;
        }
        Some(Rc::new(Self {
            head: self.head,
            route: self.route,
            runs: Cell::new(0),
            compiled: OnceCell::new(),
            source: self.source.clone(),
            arguments: OnceCell::from(Box::<[Node]>::from(self.arguments())),
            expansion: RefCell::new(None),
        }))
    }

    /// Whether `inner`, as the left operand of `outer`, continues its chain.
    pub fn continues(outer: Symbol, inner: &Call) -> bool {
        inner.len() == 2
            && matches!(
                (outer, inner.head()),
                (sym::Plus | sym::Minus, sym::Plus | sym::Minus)
                    | (sym::Times | sym::Divide, sym::Times | sym::Divide)
            )
    }
}

fn is_long_chain(call: &Rc<Call>) -> bool {
    let link = |inner: Rc<Call>| CallNode::continues(call.head(), &inner).then_some(inner);
    let links = std::iter::successors(link(call.clone()), |inner| {
        link(inner.get(0)?.as_call()?.clone())
    });
    links.take(LONG_CHAIN).count() == LONG_CHAIN
}

impl Drop for CallNode {
    fn drop(&mut self) {
        litter::drop_branches(|| {
            (
                self.arguments.take(),
                self.expansion.take(),
                self.compiled.take(),
            )
        });
    }
}
