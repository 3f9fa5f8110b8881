//! Backquotes, which make new code each time that they run. In two common cases older code does the same.
//!
//! Where numbers are put into arithmetic, `@v` may as well be read as `v`. And the same values give the same code.

use std::cell::RefCell;
use std::rc::Rc;

use super::Compiler;
use crate::eval::{CallNode, Compiled, Evaluator, Failed, Fetch, Node, Result, Slot};
use crate::expr::{Expr, Symbol, memo, sym};

/// A larger template, or a larger value that is put in, is expanded each time.
const LARGEST: usize = 1000;

/// Arithmetic on numbers and variables, without its `@` signs. It adds the variables to `names`.
fn plain_arithmetic(template: &Expr, names: &mut Vec<Symbol>) -> Option<Expr> {
    use sym::{At, Divide, Minus, Plus, Power, Times};
    match template {
        Expr::Symbol(name) => names.push(*name),
        Expr::Call(call) => {
            return match (call.head(), &call.items()[..]) {
                (At, [name @ Expr::Symbol(_)]) => plain_arithmetic(name, names),
                (Plus | Minus | Times | Divide | Power, _) => {
                    let plain = template.try_map(|item| plain_arithmetic(item, names).ok_or(()));
                    plain.ok()
                }
                _ => None,
            };
        }
        _ => {}
    }
    Some(template.clone())
}

/// A template that needs no expanding while its variables hold numbers: arithmetic, or one call on that.
struct Reading {
    variables: Vec<Slot>,
    /// The head and the arity of that call, unless it is an assignment.
    function: Option<(Symbol, usize)>,
    code: Node,
}

impl Reading {
    fn new(ev: &mut Evaluator, template: &Expr) -> Option<Self> {
        let (call, mut names) = (template.as_call()?, Vec::new());
        let (code, function) = match (call.head(), &call.items()[..]) {
            _ if let Some(code) = plain_arithmetic(template, &mut names) => (code, None),
            (sym::Assign, [target @ Expr::Symbol(_), value]) => {
                let items = [target.clone(), plain_arithmetic(value, &mut names)?];
                (call.rebuilt(sym::Assign, items.into()), None)
            }
            (sym::At | sym::Backquote, _) => return None,
            (head, items) => {
                let code = template.try_map(|item| plain_arithmetic(item, &mut names).ok_or(()));
                (code.ok()?, Some((head, items.len())))
            }
        };
        Some(Self {
            variables: names.iter().map(|&name| ev.scopes.slot(name)).collect(),
            function,
            code: Node::compile(&code),
        })
    }

    fn applies(&self, ev: &mut Evaluator) -> bool {
        let holds_number = |slot: &Slot| slot.peek(ev).is_some_and(Expr::is_number);
        let is_standard =
            !ev.functions.is_arithmetic_changed && ev.functions.is_untouched(sym::Assign);
        is_standard
            && self.variables.iter().all(holds_number)
            && (self.function).is_none_or(|(head, arity)| ev.takes_values(head, arity))
    }
}

/// The last expansion of a template whose `@` signs stand only before variables.
struct Repeating {
    variables: Vec<Slot>,
    last: RefCell<Option<Expansion>>,
}

struct Expansion {
    values: Vec<Expr>,
    /// That of the memos, since a value may be changed in place.
    generation: u64,
    code: Node,
}

/// Equal numbers may be written differently, so equality is not enough.
fn is_identical(a: &Expr, b: &Expr) -> bool {
    match (a, b) {
        (Expr::Int(_), Expr::Int(_)) | (Expr::Symbol(_), _) | (Expr::Text(_), _) => a == b,
        _ => a.address().is_some() && a.address() == b.address(),
    }
}

impl Repeating {
    fn new(ev: &mut Evaluator, template: &Expr) -> Option<Self> {
        let mut variables = Vec::new();
        // `Hold` and `Lambda` hand out the code's own text, which each expansion must get afresh.
        let is_unfit = template.any(&mut |part| match part.arguments(sym::At) {
            Some([Expr::Symbol(name)]) => {
                variables.push(ev.scopes.slot(name));
                false
            }
            _ => matches!(part.head(), Some(sym::At | sym::Hold | sym::Lambda)),
        });
        let last = RefCell::new(None);
        (!is_unfit).then_some(Self { variables, last })
    }

    fn code(&self, ev: &mut Evaluator, template: &Expr) -> Result<Node> {
        let is_still =
            |(slot, old): (&Slot, &Expr)| slot.peek(ev).is_some_and(|new| is_identical(old, new));
        if let Some(last) = &*self.last.borrow()
            && last.generation == memo::generation()
            && self.variables.iter().zip(&last.values).all(is_still)
        {
            return Ok(last.code.clone());
        }
        let code = Node::compile(&ev.expand(template)?);
        let watched = |slot: &Slot| {
            slot.peek(ev)
                .filter(|value| memo::watch(value, LARGEST))
                .cloned()
        };
        let values: Option<Vec<_>> = self.variables.iter().map(watched).collect();
        self.last.replace(values.map(|values| Expansion {
            values,
            generation: memo::generation(),
            code: code.clone(),
        }));
        Ok(code)
    }
}

impl Compiler<'_> {
    pub(super) fn backquote(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        let [template] = call.arguments() else {
            return None;
        };
        let template = template.source();
        if template.is_larger_than(LARGEST) {
            return None;
        }
        let reading = Reading::new(self.ev, &template);
        let repeating = Repeating::new(self.ev, &template)?;
        let run = move |ev: &mut Evaluator| match &reading {
            Some(reading) if reading.applies(ev) => ev.nested(|ev| ev.eval(&reading.code)),
            _ => {
                let code = repeating.code(ev, &template)?;
                ev.nested(|ev| ev.eval(&code))
            }
        };
        Some(Compiled::while_unchanged(call, move |ev, call| {
            ev.guarded(&run).map_err(|Failed| ev.failed_in(call))
        }))
    }
}
