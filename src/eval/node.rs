//! Code in the form that the evaluator runs. Arguments are compiled when first needed, so held data costs nothing.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use super::RuleBase;
use crate::expr::{Call, Expr, Symbol, sym};
use crate::halt::litter;

/// From this length a chain of `+` and `-`, or `*` and `/`, is tidied whole instead of step by step.
/// The value is the same, but where terms cancel, the others may come in another order.
const LONG_CHAIN: usize = 40;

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
    pub(super) route: Cell<u8>,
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
                route: Cell::new(match super::quick::route_of(expr, call) {
                    Some(route) => route,
                    None if is_long_chain(call) => CallNode::CHAIN_ROUTE,
                    None => CallNode::route_of(call.head()),
                }),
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
    pub(super) const INTEGER_ROUTE: u8 = u8::MAX - 2;
    pub(super) const TEST_ROUTE: u8 = u8::MAX - 3;

    pub(super) fn route_of(head: Symbol) -> u8 {
        u8::try_from(head.index())
            .ok()
            .filter(|&route| route < Self::TEST_ROUTE)
            .unwrap_or(Self::GENERAL_ROUTE)
    }

    #[inline(always)]
    pub fn arguments(&self) -> &[Node] {
        self.arguments
            .get_or_init(|| self.source.items().iter().map(Node::compile).collect())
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
        litter::drop_branches(|| (self.arguments.take(), self.expansion.take()));
    }
}
