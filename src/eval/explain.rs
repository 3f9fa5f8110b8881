//! `Explain`: the rules that a call tries, and why each does or does not apply.

use super::dispatch::Refusal;
use super::functions::{Body, Rule};
use super::pattern::Mismatch;
use super::scopes::Frame;
use super::{Args, CallNode, Evaluator, Guard, Result, RuleBase};
use crate::expr::{Expr, sym};

impl Evaluator {
    /// A rule as it was written, and where.
    pub fn describe_rule(&self, base: &RuleBase, rule: &Rule) -> (String, String) {
        let place = rule.span.as_ref().map_or_else(
            || {
                if rule.is_users {
                    "made at run time"
                } else {
                    "library"
                }
                .to_owned()
            },
            |span| span.place(),
        );
        let call = |items: Vec<Expr>| self.excerpt(&Expr::call(base.name, items));
        let names = || base.parameter_names().into_iter().map(Expr::from).collect();
        let text = match (&rule.span, &rule.body, &rule.guard) {
            // The text of a rule that a backquote made would still show its `@`.
            (Some(span), ..) if !span.text().contains('@') || base.is_macro => {
                span.text().to_owned()
            }
            (_, Body::Native(_), _) => format!("{} # the built-in {}", rule.precedence, base.name),
            (_, Body::Code(body), guard) => {
                let (left, condition) = match guard {
                    Guard::Always => (call(names()), None),
                    Guard::Predicate(predicate) => (call(names()), Some(predicate.source())),
                    Guard::Pattern(pattern) => {
                        (call(pattern.written.clone()), pattern.sources().last())
                    }
                };
                let condition = condition.filter(|condition| !condition.is(sym::True));
                let condition = condition
                    .map(|condition| format!("_({})", self.excerpt(&condition)))
                    .unwrap_or_default();
                format!(
                    "{} # {left}{condition} <-- {}",
                    rule.precedence,
                    self.excerpt(&body.source())
                )
            }
        };
        (text, place)
    }

    /// Evaluates the call, and prints an account of its rules on the way.
    pub fn explain(&mut self, call: &CallNode) -> Result<Expr> {
        let base = self.rule_base(call.head, call.arguments().len())?;
        let args = self.push_arguments(base.as_deref(), call, Self::eval)?;
        let heading = self.excerpt(&Expr::call(call.head, self.values(&args).to_vec()));
        self.write(&format!("{heading}\n"))?;
        let Some(base) = base else {
            self.explain_absence(call)?;
            return Ok(self.unevaluated(call.head, &args));
        };
        let (start, rules) = (self.gather_surplus(&base, &args), base.all_rules());
        for (number, rule) in rules.iter().enumerate() {
            let (text, place) = self.describe_rule(&base, rule);
            self.write(&format!(
                "  {}. {}    [{place}]\n",
                number + 1,
                text.replace('\n', "\n     ")
            ))?;
            if let Some(result) = self.explain_rule(&base, rule, &args, start)? {
                match rules.len() - number - 1 {
                    0 => {}
                    1 => self.write("  1 later rule was not tried.\n")?,
                    later => self.write(&format!("  {later} later rules were not tried.\n"))?,
                }
                self.stack.truncate(args.start);
                return self.settled(call.head, result);
            }
        }
        self.write("  No rule applies, so the call stays as it is.\n")?;
        let result = self.unevaluated(call.head, &args);
        self.settled(call.head, result)
    }

    fn explain_absence(&mut self, call: &CallNode) -> Result<()> {
        let name = call.head;
        let arities: Vec<_> = self
            .functions
            .bases(name)
            .iter()
            .map(|base| base.arity.to_string())
            .collect();
        let reason = match arities.is_empty() {
            true => format!("{name} has no rules"),
            false => format!(
                "{name} has no rules for {}, only for {}",
                super::error::count(call.arguments().len()),
                arities.join(" or ")
            ),
        };
        self.write(&format!("  {reason}, so the call stays as it is.\n"))
    }

    fn explain_rule(
        &mut self,
        base: &RuleBase,
        rule: &Rule,
        args: &Args,
        start: usize,
    ) -> Result<Option<Expr>> {
        let body = match &rule.body {
            Body::Code(body) => body,
            Body::Native(native) => {
                let mut rejection = None;
                let result =
                    self.try_native_before_others(base.name, native, args, &mut rejection)?;
                let verdict = match (&result, rejection) {
                    (Some(_), _) => "applies".to_owned(),
                    (None, Some(error)) => format!("no: {}", error.message),
                    (None, None) => "no: it has nothing to do for these arguments".to_owned(),
                };
                self.write(&format!("     {verdict}\n"))?;
                return Ok(result);
            }
        };
        let frame = self.enter_rule(base, rule, start);
        let refusal = self.test_guard(&rule.guard, start)?;
        let verdict = match &refusal {
            None => format!("applies{}", self.describe_bindings(frame)),
            Some(refusal) => format!(
                "no: {}",
                self.describe_refusal(refusal, &rule.guard, frame, start)
            ),
        };
        self.write(&format!("     {verdict}\n"))?;
        let result = match refusal {
            None if base.is_macro => Some(self.expand(&body.source())?),
            None => Some(self.nested(|ev| ev.eval(body))?),
            Some(_) => None,
        };
        self.scopes.leave(frame);
        if base.is_macro {
            result.map(|code| self.evaluate(&code)).transpose()
        } else {
            Ok(result)
        }
    }

    fn describe_bindings(&self, frame: Frame) -> String {
        let bindings: Vec<_> = self
            .scopes
            .declared_in(frame)
            .map(|(name, value)| format!("{name} = {}", self.excerpt(value)))
            .collect();
        if bindings.is_empty() {
            String::new()
        } else {
            format!(", with {}", bindings.join(", "))
        }
    }

    fn describe_refusal(
        &self,
        refusal: &Refusal,
        guard: &Guard,
        frame: Frame,
        start: usize,
    ) -> String {
        let (condition, value) = match (refusal, guard) {
            (Refusal::Pattern(Mismatch::Shape(index)), Guard::Pattern(pattern)) => {
                let (value, written) = (&self.stack[start + index], &pattern.written[*index]);
                let note = match (written, value) {
                    (Expr::Symbol(name), _) => {
                        format!(" (a bare name matches only itself; _{name} would match anything)")
                    }
                    (_, Expr::Call(call))
                        if written
                            .head()
                            .is_some_and(|head| head != call.head() && head != sym::Blank) =>
                    {
                        format!(" (it is a call of {})", call.head())
                    }
                    _ if written.as_call().is_some() && value.is_number() => {
                        " (it is a number, not a call)".to_owned()
                    }
                    _ => self.describe_bindings(frame),
                };
                return format!(
                    "argument {}, {}, does not have the shape {}{note}",
                    index + 1,
                    self.excerpt(value),
                    self.excerpt(written)
                );
            }
            (Refusal::Pattern(Mismatch::Condition(condition)), _) => (condition, &Expr::FALSE),
            (Refusal::Predicate(predicate, value), _) => (predicate, value),
            (Refusal::Pattern(Mismatch::Shape(_)), _) => return "the shape differs".to_owned(),
        };
        format!(
            "the predicate {} gave {}{}",
            self.excerpt(&condition.source()),
            self.excerpt(value),
            self.describe_bindings(frame)
        )
    }
}
