//! The three tracers. They watch the one evaluator, with every shortcut off.

use super::error::{Frame, Phase};
use super::{CallNode, Evaluator, Node, Result};
use crate::expr::{Expr, Symbol};

/// Deeper levels are not indented further, so that a runaway recursion does not print mostly spaces.
const DEEPEST_INDENT: usize = 200;

#[derive(Clone, Default)]
pub(super) struct Tracer {
    pub shows_all: bool,
    pub shows_stack: bool,
    pub is_debugging: bool,
    /// The names and arities given to `TraceRule`.
    watched: Vec<(Symbol, usize)>,
    level: usize,
}

impl Tracer {
    pub fn is_on(&self) -> bool {
        self.shows_all || self.is_debugging || self.shows_stack || !self.watched.is_empty()
    }
}

impl Evaluator {
    pub(super) fn set_tracer(&mut self, tracer: Tracer) {
        let was_on = std::mem::replace(&mut self.tracer, tracer).is_on();
        if was_on != self.tracer.is_on() {
            self.reroute();
        }
    }

    fn traced(&mut self, code: &Node, change: impl FnOnce(&mut Tracer)) -> Result<Expr> {
        let (before, mut tracer) = (self.tracer.clone(), self.tracer.clone());
        change(&mut tracer);
        self.set_tracer(tracer);
        let result = self.guard(|ev| ev.eval(code));
        self.set_tracer(before);
        result
    }

    pub fn trace_all(&mut self, code: &Node) -> Result<Expr> {
        self.traced(code, |tracer| tracer.shows_all = true)
    }

    pub fn trace_function(&mut self, name: Symbol, arity: usize, code: &Node) -> Result<Expr> {
        self.traced(code, |tracer| tracer.watched.push((name, arity)))
    }

    /// If the code fails, prints the innermost calls that were running.
    pub fn trace_stack(&mut self, code: &Node) -> Result<Expr> {
        self.attempt(|ev| ev.traced(code, |tracer| tracer.shows_stack = true))
            .or_else(|error| {
                let (total, shown) = (
                    error.frames.len() + error.omitted,
                    error.frames.len() - usize::from(error.omitted > 0),
                );
                for (index, Frame { name, phase, .. }) in
                    error.frames[..shown].iter().enumerate().rev()
                {
                    let doing = match phase {
                        Phase::Arguments => "User function".to_owned(),
                        Phase::Pattern(number) => format!("Rule # {number} in pattern"),
                        Phase::Body(number) => format!("Rule # {number} in body"),
                        Phase::Native => "Internal function".to_owned(),
                    };
                    self.write(&format!(
                        "Debug> {} :  {name} ({doing})\n",
                        total - index - 1
                    ))?;
                }
                Err(error)
            })
    }

    fn trace_line(&mut self, event: &str, extra_levels: usize, exprs: &[&Expr]) -> Result<()> {
        let indent = "  ".repeat((self.tracer.level + extra_levels).min(DEEPEST_INDENT));
        let texts: Vec<_> = exprs.iter().map(|expr| self.print(expr)).collect();
        let is_tight = self.tracer.shows_all && event == "TrLeave" && texts[0].ends_with(')');
        self.write(&format!(
            "{indent}{event}({});\n",
            texts.join(if is_tight { "," } else { ", " })
        ))
    }

    fn announced(
        &mut self,
        source: &Expr,
        work: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        self.trace_line("TrEnter", 1, &[source])?;
        self.tracer.level += 1;
        let value = work(self)?;
        self.tracer.level -= 1;
        self.trace_line("TrLeave", 1, &[source, &value])?;
        Ok(value)
    }

    #[cold]
    pub(super) fn eval_traced_atom(&mut self, node: &Node) -> Result<Expr> {
        let source = node.source();
        self.announced(&source, |ev| {
            source
                .symbol()
                .map_or_else(|| Ok(source.clone()), |name| ev.variable(name))
        })
    }

    /// The route of every call while a tracer is on.
    pub(super) fn call_traced(&mut self, call: &CallNode) -> Result<Expr> {
        let function = (call.head, call.arguments().len());
        let is_watched = self.tracer.watched.contains(&function);
        let run = |ev: &mut Self| ev.run_traced(call, is_watched);
        let result = if is_watched || self.tracer.shows_all {
            self.announced(&Expr::Call(call.source.clone()), run)
        } else {
            run(self)
        };
        result.map_err(|error| error.in_call(call))
    }

    fn run_traced(&mut self, call: &CallNode, shows_arguments: bool) -> Result<Expr> {
        // A long chain is tidied whole, traced or not, since step by step its terms might come in another order.
        if let Some(chain) = self.functions.chain_shortcut
            && call.is_long_chain()
            && !self.functions.is_arithmetic_changed
        {
            return chain(self, call);
        }
        let nodes = call.arguments();
        let base = self.rule_base(call.head, nodes.len())?;
        if let Some(base) = base.as_ref().filter(|base| base.is_macro) {
            return self.call_macro(base, call);
        }
        let evaluate = |ev: &mut Self, node: &Node| ev.traced_argument(call.head, node);
        let args = self.push_arguments(base.as_deref(), call, evaluate)?;
        let is_shown =
            |index| shows_arguments && base.as_ref().is_none_or(|base| !base.holds(index));
        for (index, node) in nodes.iter().enumerate() {
            if is_shown(index) {
                let value = self.values(&args)[index].clone();
                self.trace_line("TrArg", 2, &[&node.source(), &value])?;
            }
        }
        self.finish_call(call.head, base.as_deref(), &args)
    }

    /// For `TraceStack`, a user's function is running as soon as its arguments are.
    fn traced_argument(&mut self, function: Symbol, argument: &Node) -> Result<Expr> {
        let result = self.eval(argument);
        if self.tracer.shows_stack && self.functions.natives(function).is_empty() {
            return result.map_err(|error| error.through(function, Phase::Arguments, false));
        }
        result
    }
}
