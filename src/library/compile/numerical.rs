//! `N` of a plain formula in machine floats, where their error bound proves every digit that is shown.
//!
//! Such a formula has no effects. So wherever it meets anything else, it is simply evaluated in the usual way.

use std::rc::Rc;

use smallvec::SmallVec;

use super::Compiler;
use crate::eval::{CallNode, Compiled, Evaluator, Fetch, Node, Result};
use crate::expr::{Call, Expr, Symbol, sym};
use crate::number::{Estimate, Floating, context};
use crate::tidy::scalar;

/// It bounds the depth too.
const MOST_CALLS: usize = 200;

#[derive(Clone, Copy)]
enum Value {
    Whole(i64),
    /// A decimal as it was given, which `N` would hand back as it is.
    Given(Estimate),
    Computed(Estimate),
}

impl Value {
    /// `None` where `N` may give an integer, or what it was given.
    fn rounded(self, digits: u64) -> Option<Expr> {
        match self {
            Self::Computed(estimate) if !estimate.may_be_whole() => {
                estimate.rounded(digits).map(Expr::Short)
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn estimate(self) -> Estimate {
        match self {
            Self::Whole(n) => Estimate::integer(n),
            Self::Given(estimate) | Self::Computed(estimate) => estimate,
        }
    }
}

/// Which variables an expression sees.
#[derive(Clone, Copy)]
enum Sight {
    /// It is a value already.
    Nothing,
    /// The parameters from this one on, and the globals.
    Fenced(usize),
    /// All parameters, and what `N` itself sees.
    Open,
}

struct Walk<'a> {
    ev: &'a Evaluator,
    digits: u64,
    calls: usize,
    parameters: SmallVec<[(Symbol, Value); 8]>,
}

/// `N` of the code.
pub fn numerical_value(ev: &mut Evaluator, code: &Node, digits: u64) -> Result<Expr> {
    let quick = match in_machine_floats(ev, &code.source(), digits) {
        Some(value) if ev.may_skip_calls(MOST_CALLS) => return Ok(value),
        quick => quick,
    };
    let value = ev.numerically(digits, |ev| ev.eval(code))?;
    // A tracer has seen real evaluation. The result is the one without it, down to the guard digits.
    Ok(quick.filter(|quick| *quick == value).unwrap_or(value))
}

impl Compiler<'_> {
    pub(super) fn numerical(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        let [formula] = call.arguments() else {
            return None;
        };
        let (formula, usual) = (formula.source(), self.ordinary(call));
        Some(Compiled::while_unchanged(call, move |ev, _| {
            if ev.may_skip_calls(MOST_CALLS)
                && let Some(value) =
                    ev.guarded(|ev| Ok(in_machine_floats(ev, &formula, context::digits())))?
            {
                return Ok(value);
            }
            usual.fetch(ev)
        }))
    }
}

#[inline]
fn in_machine_floats(ev: &Evaluator, formula: &Expr, digits: u64) -> Option<Expr> {
    Walk::new(ev, digits)?
        .value(formula, Sight::Open)?
        .rounded(digits)
}

/// `N` of a function of one number.
pub fn function_in_machine_floats(ev: &Evaluator, head: Symbol, x: &Expr) -> Option<Expr> {
    let digits = context::digits();
    let mut walk = Walk::new(ev, digits).filter(|_| !ev.functions.is_changed(head))?;
    unary(head, walk.value(x, Sight::Nothing)?)?.rounded(digits)
}

#[inline(always)]
fn binary(head: Symbol, a: Value, b: Value) -> Option<Value> {
    if let (Value::Whole(a), Value::Whole(b)) = (a, b)
        && let Some(n) = scalar::small(head, a, b)
    {
        return Some(Value::Whole(n));
    }
    let (x, y) = (a.estimate(), b.estimate());
    let result = match (head, b) {
        (sym::Plus, _) => x.add(y),
        (sym::Minus, _) => x.add(y.negated()),
        (sym::Times, _) => x.multiply(y),
        (sym::Divide, _) => x.divide(y),
        (sym::Power, Value::Whole(1)) => return Some(a),
        (sym::Power, Value::Whole(count)) => x.whole_power(count),
        (sym::Power, _) => x.ln()?.multiply(y)?.exp(),
        _ => None,
    };
    result.map(Value::Computed)
}

fn unary(head: Symbol, value: Value) -> Option<Value> {
    let x = value.estimate();
    let result = match (head, value) {
        (sym::Minus, Value::Whole(n)) => return n.checked_neg().map(Value::Whole),
        (sym::Minus, Value::Given(_)) => return Some(Value::Given(x.negated())),
        (sym::Abs, Value::Given(_)) => return Some(Value::Given(x.abs())),
        (sym::Minus, _) => Some(x.negated()),
        (sym::Abs, _) => Some(x.abs()),
        (sym::Sqrt, _) => x.sqrt(),
        (sym::Exp, _) => x.exp(),
        (sym::Ln, _) => x.ln(),
        (sym::Sin, _) => x.gentle(f64::sin),
        (sym::Cos, _) => x.gentle(f64::cos),
        (sym::Tan, _) => x.gentle(f64::sin)?.divide(x.gentle(f64::cos)?),
        (sym::ArcTan, _) => x.gentle(f64::atan),
        (sym::Tanh, _) => x.gentle(f64::tanh),
        _ => None,
    };
    result.map(Value::Computed)
}

impl<'a> Walk<'a> {
    #[inline(always)]
    fn new(ev: &'a Evaluator, digits: u64) -> Option<Self> {
        (!context::is_numeric() && !ev.functions.is_arithmetic_changed).then(|| Self {
            ev,
            digits,
            calls: 0,
            parameters: SmallVec::new(),
        })
    }

    #[inline(always)]
    fn value(&mut self, expr: &Expr, sight: Sight) -> Option<Value> {
        match expr {
            Expr::Int(n) => Some(Value::Whole(*n)),
            Expr::Symbol(name) => self.variable(*name, sight),
            Expr::Call(call) => self.call(call.head(), &call.borrow(), sight),
            _ => self.decimal(expr),
        }
    }

    #[inline]
    fn decimal(&self, expr: &Expr) -> Option<Value> {
        if let Some(decimal) = expr.floating().filter(|_| self.digits <= Floating::DIGITS) {
            return Some(Value::Given(Estimate::floating(decimal)));
        }
        Estimate::decimal(expr.short_operand(self.digits)?).map(Value::Given)
    }

    fn call(&mut self, head: Symbol, items: &[Expr], sight: Sight) -> Option<Value> {
        self.calls += 1;
        if self.calls > MOST_CALLS {
            return None;
        }
        if self.ev.functions.is_changed(head) {
            return self.users_call(head, items, sight);
        }
        match items {
            [Expr::Symbol(function), Expr::Call(arguments)] if head == sym::Apply => {
                let function = self.stored(*function, sight)??;
                self.applied(function, arguments, sight)
            }
            [a, b] => binary(head, self.value(a, sight)?, self.value(b, sight)?),
            [a] => unary(head, self.value(a, sight)?),
            _ => None,
        }
    }

    #[inline(always)]
    fn parameter(&self, name: Symbol, sight: Sight) -> Option<Value> {
        let first = match sight {
            Sight::Nothing => return None,
            Sight::Fenced(first) => first,
            Sight::Open => 0,
        };
        let found = self.parameters[first..]
            .iter()
            .rev()
            .find(|(known, _)| *known == name);
        found.map(|(_, value)| *value)
    }

    /// What a variable holds, if anything. `None` if it is a parameter, or lazy.
    fn stored(&self, name: Symbol, sight: Sight) -> Option<Option<&'a Expr>> {
        match sight {
            Sight::Nothing => Some(None),
            _ if self.parameter(name, sight).is_some() => None,
            Sight::Open if let Some(value) = self.ev.scopes.get(name) => Some(Some(value)),
            Sight::Open => self.ev.scopes.peek(name).is_none().then_some(None),
            Sight::Fenced(_) => self.ev.scopes.settled_global(name),
        }
    }

    fn variable(&mut self, name: Symbol, sight: Sight) -> Option<Value> {
        if let Some(value) = self.parameter(name, sight) {
            return Some(value);
        }
        match self.stored(name, sight)? {
            Some(value) => self.value(value, Sight::Nothing),
            None => (name == sym::Pi).then_some(Value::Computed(Estimate::PI)),
        }
    }

    #[inline(never)]
    fn applied(&mut self, function: &Expr, list: &Call, sight: Sight) -> Option<Value> {
        if list.head() != sym::List || !self.ev.functions.is_untouched(sym::List) {
            return None;
        }
        let arguments = list.borrow();
        let Expr::Call(pure) = function else {
            return self.call(function.name()?, &arguments, sight);
        };
        match (pure.head(), &pure.borrow()[..]) {
            (sym::Lambda | sym::List, [Expr::Call(names), body]) if names.head() == sym::List => {
                let names: Option<SmallVec<[_; 4]>> =
                    names.borrow().iter().map(Expr::symbol).collect();
                self.with_parameters(&names?, &arguments, sight, (body, sight))
            }
            _ => None,
        }
    }

    #[inline(never)]
    fn users_call(&mut self, head: Symbol, arguments: &[Expr], sight: Sight) -> Option<Value> {
        let (parameters, body) = self.ev.sole_definition(head, arguments.len())?;
        let inner = Sight::Fenced(self.parameters.len());
        self.with_parameters(parameters, arguments, sight, (&body.source(), inner))
    }

    fn with_parameters(
        &mut self,
        names: &[Symbol],
        arguments: &[Expr],
        sight: Sight,
        (body, inner): (&Expr, Sight),
    ) -> Option<Value> {
        if names.len() != arguments.len() || matches!(sight, Sight::Nothing) {
            return None;
        }
        let mut values = SmallVec::<[Value; 4]>::new();
        for argument in arguments {
            values.push(self.value(argument, sight)?);
        }
        let height = self.parameters.len();
        self.parameters.extend(names.iter().copied().zip(values));
        let value = self.value(body, inner);
        self.parameters.truncate(height);
        value
    }
}
