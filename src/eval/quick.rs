//! Small formulas in machine integers, computed straight from the variables, without making values.
//!
//! Such a formula has no effects, so where it meets anything else it is simply evaluated again in the usual way.
//! Its call then takes the usual route for good, so that symbolic code pays for the attempt only once.

use super::{CallNode, Evaluator, Node, Result};
use crate::expr::{Call, Expr, Symbol, sym};

const DEEPEST: usize = 4;

fn is_arithmetic(head: Symbol) -> bool {
    matches!(
        head,
        sym::Plus | sym::Minus | sym::Times | sym::Div | sym::Mod
    )
}

fn is_comparison(head: Symbol) -> bool {
    matches!(
        head,
        sym::Same
            | sym::Differs
            | sym::Less
            | sym::Greater
            | sym::LessOrEqual
            | sym::GreaterOrEqual
    )
}

/// Whether a change to this function ends the quick routes.
pub(super) fn depends_on(name: Symbol) -> bool {
    is_arithmetic(name)
        || is_comparison(name)
        || matches!(
            name,
            sym::And | sym::Or | sym::Nth | sym::Length | sym::IsInteger
        )
}

fn is_integer_formula(expr: &Expr, depth: usize) -> bool {
    let Expr::Call(call) = expr else {
        return matches!(expr, Expr::Int(_) | Expr::Symbol(_));
    };
    match (call.head(), &call.borrow()[..]) {
        _ if depth == 0 => false,
        (sym::Length, [Expr::Symbol(_)]) => true,
        (sym::Nth, [Expr::Symbol(_), index]) => is_integer_formula(index, depth - 1),
        (head, [a, b]) => {
            is_arithmetic(head)
                && is_integer_formula(b, depth - 1)
                && is_integer_formula(a, depth - 1)
        }
        _ => false,
    }
}

fn is_test(call: &Call, depth: usize) -> bool {
    match (call.head(), &call.borrow()[..]) {
        (sym::IsInteger, [Expr::Symbol(_)]) => true,
        (sym::And | sym::Or, [Expr::Call(a), Expr::Call(b)]) => {
            depth > 0 && is_test(a, depth - 1) && is_test(b, depth - 1)
        }
        (head, [a, b]) => {
            is_comparison(head) && is_integer_formula(b, DEEPEST) && is_integer_formula(a, DEEPEST)
        }
        _ => false,
    }
}

pub(super) fn route_of(expr: &Expr, call: &Call) -> Option<u8> {
    match call.head() {
        head if is_arithmetic(head) => {
            is_integer_formula(expr, DEEPEST).then_some(CallNode::INTEGER_ROUTE)
        }
        head => (depends_on(head) && is_test(call, DEEPEST)).then_some(CallNode::TEST_ROUTE),
    }
}

impl Evaluator {
    #[inline(always)]
    fn quick_operand(&self, node: &Node) -> Option<i64> {
        match node {
            Node::Variable(name) => self.scopes.get(*name)?.small(),
            Node::Int(n) => Some(*n),
            Node::Call(call) => self.quick_integer(call),
            Node::Constant(_) => None,
        }
    }

    fn quick_integer(&self, call: &CallNode) -> Option<i64> {
        match (call.head, call.arguments()) {
            (sym::Length, [Node::Variable(list)]) => {
                Some(self.scopes.get(*list)?.as_call()?.len() as i64)
            }
            (sym::Nth, [Node::Variable(list), index]) => {
                let at = usize::try_from(self.quick_operand(index)?)
                    .ok()?
                    .checked_sub(1)?;
                self.scopes
                    .get(*list)?
                    .as_call()
                    .filter(|list| list.head() == sym::List)?
                    .borrow()
                    .get(at)?
                    .small()
            }
            (head, [a, b]) => match (head, self.quick_operand(a)?, self.quick_operand(b)?) {
                (sym::Plus, a, b) => a.checked_add(b),
                (sym::Minus, a, b) => a.checked_sub(b),
                (sym::Times, a, b) => a.checked_mul(b),
                (sym::Div, a, b @ 1..) => Some(a / b),
                (sym::Mod, a, b @ 1..) => Some(a.rem_euclid(b)),
                _ => None,
            },
            _ => None,
        }
    }

    pub(super) fn quick_test(&self, call: &CallNode) -> Option<bool> {
        match (call.head, call.arguments()) {
            (sym::IsInteger, [Node::Variable(name)]) => Some(self.scopes.get(*name)?.is_integer()),
            (sym::And, [Node::Call(a), Node::Call(b)]) => {
                Some(self.quick_test(a)? && self.quick_test(b)?)
            }
            (sym::Or, [Node::Call(a), Node::Call(b)]) => {
                Some(self.quick_test(a)? || self.quick_test(b)?)
            }
            (head, [a, b]) => match (head, self.quick_operand(a)?, self.quick_operand(b)?) {
                (sym::Same, a, b) => Some(a == b),
                (sym::Differs, a, b) => Some(a != b),
                (sym::Less, a, b) => Some(a < b),
                (sym::Greater, a, b) => Some(a > b),
                (sym::LessOrEqual, a, b) => Some(a <= b),
                (sym::GreaterOrEqual, a, b) => Some(a >= b),
                _ => None,
            },
            _ => None,
        }
    }

    /// The value, if the node is a variable, a number or a quick formula that gives a machine integer.
    #[inline(always)]
    pub fn small_value(&self, node: &Node) -> Option<i64> {
        let is_quick = node
            .as_call()
            .is_none_or(|call| call.route.get() == CallNode::INTEGER_ROUTE);
        if is_quick && self.allows_quick {
            self.quick_operand(node)
        } else {
            None
        }
    }

    pub(super) fn integer_route(&mut self, call: &CallNode) -> Result<Expr> {
        self.quick_integer(call)
            .map_or_else(|| self.usual_route(call), |n| Ok(Expr::Int(n)))
    }

    pub(super) fn test_route(&mut self, call: &CallNode) -> Result<Expr> {
        self.quick_test(call)
            .map_or_else(|| self.usual_route(call), |truth| Ok(truth.into()))
    }

    #[cold]
    pub(super) fn usual_route(&mut self, call: &CallNode) -> Result<Expr> {
        call.route.set(CallNode::route_of(call.head));
        self.routes[usize::from(call.route.get())](self, call)
    }
}
