//! Worked solutions by the methods taught at school. Each step equals the one before.

mod algebra;
mod derivatives;
mod integrals;
mod limits;

use super::Context;
use super::term::{Kind, Term};
use crate::expr::Symbol;

const MOST_STEPS: usize = 200;

/// A reason, and what it leads to.
pub type Step<T = Term> = (String, T);

pub struct Teacher<'a> {
    pub x: &'a Term,
    pub cx: &'a Context<'a>,
    /// Writes a formula within a reason.
    pub show: &'a dyn Fn(&Term) -> String,
}

impl Teacher<'_> {
    /// A derivative or an integral that is still to be worked out.
    fn pending(&self, head: Symbol, body: &Term) -> Term {
        Term::opaque(head, vec![self.x.clone(), body.clone()])
    }

    /// Applies the rule to one pending call after another, until none is left.
    fn work_out(
        &self,
        head: Symbol,
        body: &Term,
        rule: impl Fn(&Term) -> Option<Step>,
    ) -> Option<Vec<Step>> {
        let body_of = |part: &Term| match part.kind() {
            Kind::Unknown(call) if call.name.symbol == head => call.arguments.last().cloned(),
            _ => None,
        };
        let (mut current, mut steps) = (self.pending(head, body), Vec::new());
        while steps.len() < MOST_STEPS {
            let Some(next) = current
                .parts(&|part| body_of(part).is_some())
                .into_iter()
                .max_by_key(Term::size)
            else {
                return Some(steps);
            };
            let (reason, value) = rule(&body_of(&next)?)?;
            current = current.substitute(&next, &value);
            steps.push((reason, current.clone()));
        }
        None
    }

    /// The rules that derivatives and integrals share.
    fn by_linearity(&self, head: Symbol, f: &Term) -> Option<Step> {
        let pending = |term: &Term| {
            let (constant, varying) = term.separate(self.x);
            constant * self.pending(head, &varying)
        };
        if f.is_sum() {
            return Some((
                "Sum rule: take each term by itself".into(),
                f.terms().iter().map(pending).sum(),
            ));
        }
        (!f.separate(self.x).0.is_one())
            .then(|| ("Take out the constant factor".into(), pending(f)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expr::sym;
    use crate::symbolic::derivative::derivative;
    use crate::symbolic::integrate::antiderivative;
    use crate::symbolic::term::parse;

    #[test]
    fn each_step_equals_the_one_before() {
        let (x, cx) = (parse("x"), Context::plain());
        let teacher = Teacher {
            x: &x,
            cx: &cx,
            show: &|_| String::new(),
        };
        let finished = |term: &Term| {
            term.replace(&|part| match part.kind() {
                Kind::Unknown(call) if call.name.symbol == sym::Deriv => {
                    Some(derivative(&call.arguments[1], &x, &cx))
                }
                Kind::Unknown(call) => antiderivative(&call.arguments[1], &x, &cx),
                _ => None,
            })
        };
        for text in [
            "x^2*Sin(3*x)",
            "x*Exp(x^2)",
            "x*Ln(x)+4",
            "(3*x+5)/(x^2+3*x+2)",
            "Sin(x)^2",
            "ArcTan(x)",
            "2^x*x",
        ] {
            let f = parse(text);
            for (reason, step) in teacher.derivative(&f).unwrap() {
                assert!(
                    cx.facts
                        .is_zero(&(finished(&step) - derivative(&f, &x, &cx)))
                        .is_yes(),
                    "{text}: {reason}"
                );
            }
            for (reason, step) in teacher.integral(&f).unwrap() {
                assert!(
                    cx.facts
                        .is_zero(&(derivative(&finished(&step), &x, &cx) - &f))
                        .is_yes(),
                    "{text}: {reason}"
                );
                assert_ne!(reason, integrals::BY_MACHINE, "{text}");
            }
        }
    }
}
