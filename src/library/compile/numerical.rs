//! `N` of a plain formula in machine floats, where their error bound proves every digit that is shown.
//!
//! Such a formula has no effects. So wherever it meets anything else, it is simply evaluated in the usual way.

use smallvec::SmallVec;

use crate::eval::{Evaluator, Node, Result};
use crate::expr::{Expr, Symbol, sym};
use crate::number::{Estimate, context};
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

fn in_machine_floats(ev: &Evaluator, formula: &Expr, digits: u64) -> Option<Expr> {
    if context::is_numeric() || ev.functions.is_arithmetic_changed {
        return None;
    }
    let mut walk = Walk {
        ev,
        digits,
        calls: 0,
        parameters: SmallVec::new(),
    };
    match walk.value(formula, Sight::Open)? {
        Value::Computed(estimate) => estimate.rounded(digits).map(Expr::Short),
        Value::Whole(_) | Value::Given(_) => None,
    }
}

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
    fn value(&mut self, expr: &Expr, sight: Sight) -> Option<Value> {
        let call = match expr {
            Expr::Int(n) => return Some(Value::Whole(*n)),
            Expr::Symbol(name) => return self.variable(*name, sight),
            Expr::Call(call) => call,
            _ => return Estimate::decimal(expr.short_operand(self.digits)?).map(Value::Given),
        };
        self.calls += 1;
        let (head, items) = (call.head(), call.borrow());
        if self.calls > MOST_CALLS {
            return None;
        }
        if self.ev.functions.is_changed(head) {
            return self.users_call(head, &items, sight);
        }
        match &items[..] {
            [Expr::Symbol(function), arguments] if head == sym::Apply => {
                let function = self.stored(*function, sight)??;
                self.applied(function, &arguments.items_of(sym::List)?, sight)
            }
            [a, b] => binary(head, self.value(a, sight)?, self.value(b, sight)?),
            [a] => unary(head, self.value(a, sight)?),
            _ => None,
        }
    }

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

    fn applied(&mut self, function: &Expr, arguments: &[Expr], sight: Sight) -> Option<Value> {
        if !self.ev.functions.is_untouched(sym::List) {
            return None;
        }
        let Some([parameters, body]) = function
            .arguments(sym::Lambda)
            .or_else(|| function.arguments(sym::List))
        else {
            return self.value(&Expr::call(function.name()?, arguments.to_vec()), sight);
        };
        let parameters: Option<SmallVec<[_; 4]>> = parameters
            .items_of(sym::List)?
            .iter()
            .map(Expr::symbol)
            .collect();
        self.with_parameters(&parameters?, arguments, sight, (&body, sight))
    }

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
