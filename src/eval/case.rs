//! One rule of a planned function: its pattern, its conditions and its body as compiled code.
//!
//! Most patterns are flat: each argument is a variable, an integer, a name, or a call of variables. Those are tested
//! before anything is bound. Any other is matched by the [`Pattern`] itself.

use std::rc::Rc;

use super::choice::Top;
use super::compiled::Outcome;
use super::functions::Body;
use super::pattern::Shape;
use super::scopes::Frame;
use super::{CallNode, Compiled, Compiler, Evaluator, Fetch, Guard, Node, Pattern, RuleBase, Slot};
use crate::expr::{Expr, Symbol, sym};

pub(super) struct Case {
    /// Its place among the rules.
    pub number: usize,
    pub body: Compiled,
    /// One for each argument if the pattern is flat, and else none.
    flat: Box<[Flat]>,
    /// How many of the first conditions those test.
    tested: usize,
    conditions: Box<[Condition]>,
    /// The names that the function's declaration gives the arguments.
    parameters: Box<[Slot]>,
    pattern: Option<Rc<Pattern>>,
}

struct Condition {
    written: Node,
    code: Compiled,
}

enum Flat {
    Variable(Slot),
    /// With a condition such as `n_IsInteger`. The route tells whether the user has changed that predicate.
    Tested {
        slot: Slot,
        route: u8,
        holds: fn(&Expr) -> bool,
    },
    Integer(i64),
    Name(Symbol),
    Call(Symbol, Box<[Slot]>),
}

impl Flat {
    fn new(ev: &mut Evaluator, shape: &Shape) -> Option<Self> {
        let mut variable = |shape: &Shape| match shape {
            Shape::Bind(name) => Some(ev.scopes.slot(*name)),
            _ => None,
        };
        Some(match shape {
            Shape::Atom(Expr::Int(n)) => Self::Integer(*n),
            Shape::Atom(Expr::Symbol(name)) => Self::Name(*name),
            Shape::Call(head, items) => {
                Self::Call(*head, items.iter().map(variable).collect::<Option<_>>()?)
            }
            _ => Self::Variable(variable(shape)?),
        })
    }

    /// Hands a condition to the argument that it tests, if it is one plain predicate of a variable without one.
    fn add_test(flat: &mut [Self], ev: &Evaluator, condition: &Node) -> Option<()> {
        let call = condition.as_call()?;
        let [Node::Variable(name)] = call.arguments() else {
            return None;
        };
        let (route, holds) = (
            CallNode::route_of(call.head),
            ev.functions.tests?(call.head)?,
        );
        flat.iter_mut().find_map(|argument| match *argument {
            Self::Variable(slot) if slot.name() == *name => {
                *argument = Self::Tested { slot, route, holds };
                Some(())
            }
            _ => None,
        })
    }

    /// `None` if only the pattern can tell.
    #[inline(always)]
    fn fits(&self, ev: &Evaluator, value: &Expr) -> Option<bool> {
        Some(match (self, value) {
            (Self::Variable(_), _) => true,
            (Self::Tested { route, .. }, _) if ev.functions.changed_routes.has(*route) => {
                return None;
            }
            (Self::Tested { holds, .. }, _) => holds(value),
            (Self::Integer(wanted), _) => *wanted == value.small()?,
            (Self::Name(wanted), _) => value.is(*wanted),
            (Self::Call(head, slots), Expr::Call(call)) => {
                // SAFETY: only its length is read.
                call.head() == *head && unsafe { call.items_at_once() }?.len() == slots.len()
            }
            (Self::Call(..), _) => false,
        })
    }

    /// The value must fit.
    #[inline(always)]
    fn bind(&self, ev: &mut Evaluator, value: &Expr) {
        match (self, value) {
            (Self::Variable(slot) | Self::Tested { slot, .. }, _) => {
                ev.scopes.declare_at(*slot, Some(value.clone()));
            }
            (Self::Call(_, slots), Expr::Call(call)) => {
                // SAFETY: declaring a local changes no call.
                let items = unsafe { call.items_at_once() }.unwrap_or_default();
                for (item, &slot) in items.iter().zip(slots) {
                    ev.scopes.declare_at(slot, Some(item.clone()));
                }
            }
            _ => {}
        }
    }
}

impl Case {
    pub fn new(
        ev: &mut Evaluator,
        compile: Compiler,
        base: &RuleBase,
        number: usize,
    ) -> Option<Self> {
        let rule = &base.rules[number];
        let (Body::Code(body), true) = (&rule.body, rule.is_users) else {
            return None;
        };
        let (pattern, conditions) = match &rule.guard {
            Guard::Always => (None, &[][..]),
            Guard::Predicate(predicate) => (None, std::slice::from_ref(predicate)),
            Guard::Pattern(pattern) => (Some(pattern.clone()), pattern.conditions()),
        };
        let parameters: Box<[_]> = base
            .parameters
            .iter()
            .map(|&name| ev.scopes.slot(name))
            .collect();
        let flat: Option<Box<[_]>> = match &pattern {
            Some(pattern) if parameters.is_empty() => pattern
                .shapes()
                .iter()
                .map(|shape| Flat::new(ev, shape))
                .collect(),
            Some(_) => None,
            None => Some(parameters.iter().copied().map(Flat::Variable).collect()),
        };
        let mut flat = flat.unwrap_or_default();
        let conditions =
            (conditions.iter()).filter(|node| !matches!(node, Node::Variable(sym::True)));
        let tested = conditions
            .clone()
            .map_while(|node| Flat::add_test(&mut flat, ev, node))
            .count();
        let condition = |written: &Node| Condition {
            written: written.clone(),
            code: compile(ev, written).into_code(),
        };
        Some(Self {
            number,
            conditions: conditions.map(condition).collect(),
            body: compile(ev, body).into_code(),
            flat,
            tested,
            parameters,
            pattern,
        })
    }

    pub fn top(&self, argument: usize) -> Option<Top> {
        self.pattern.as_ref()?.top(argument)
    }

    /// Whether the rule applies. If so, its variables are declared, and only inline values are left among the arguments.
    #[inline(always)]
    pub fn try_on(&self, ev: &mut Evaluator, values: &mut [Expr], frame: Frame) -> Outcome<bool> {
        let applies = match self.fits(ev, values) {
            Some(false) => return Ok(false),
            Some(true) => {
                for (value, flat) in values.iter().zip(&self.flat) {
                    flat.bind(ev, value);
                }
                self.tested == self.conditions.len() || self.conditions_hold(ev, self.tested)?
            }
            None => self.matches(ev, values)?,
        };
        if applies {
            Expr::discard_all(values);
        } else {
            ev.scopes.leave_block(frame);
        }
        Ok(applies)
    }

    #[inline(always)]
    fn fits(&self, ev: &Evaluator, values: &[Expr]) -> Option<bool> {
        if self.flat.len() != values.len() || values.is_empty() {
            return None;
        }
        for (value, flat) in values.iter().zip(&self.flat) {
            if !flat.fits(ev, value)? {
                return Some(false);
            }
        }
        Some(true)
    }

    #[inline(never)]
    fn matches(&self, ev: &mut Evaluator, values: &[Expr]) -> Outcome<bool> {
        for (value, &slot) in values.iter().zip(&self.parameters) {
            ev.scopes.declare_at(slot, Some(value.clone()));
        }
        if let Some(pattern) = &self.pattern
            && ev
                .guarded(|ev| Ok(pattern.bind(values, &mut ev.scopes)))?
                .is_some()
        {
            return Ok(false);
        }
        self.conditions_hold(ev, 0)
    }

    #[inline(never)]
    fn conditions_hold(&self, ev: &mut Evaluator, first: usize) -> Outcome<bool> {
        for Condition { written, code } in &self.conditions[first..] {
            let value = code.fetch(ev)?;
            let Some(truth) = value.truth() else {
                // The predicate of `Rule` may give anything, but a pattern's condition has to be decided.
                return match self.pattern {
                    Some(_) => Err(ev.park_undecided(written, value)),
                    None => Ok(false),
                };
            };
            std::mem::forget(value);
            if !truth {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
