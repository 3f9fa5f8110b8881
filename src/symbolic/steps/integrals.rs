//! The school methods of integration: the table, substitution, partial fractions and parts.

use super::{Step, Teacher};
use crate::expr::{Symbol, sym};
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{ARC_COS, ARC_SIN, ARC_TAN, COS, COSH, EXP, LN, SIN, SINH, TAN};
use crate::symbolic::integrate::antiderivative;
use crate::symbolic::simplify::{apart, trigonometric};
use crate::symbolic::term::{Factor, Term};

pub(super) const BY_MACHINE: &str =
    "No school method was found, so the general algorithm gives this integral";

impl Teacher<'_> {
    fn integral_of(&self, f: &Term) -> Term {
        self.pending(sym::Integrate, f)
    }

    /// The name of the entry in a table of integrals that holds it, in this variable.
    fn table_entry(&self, f: &Term, x: &Term) -> Option<String> {
        let Factor { base, exponent } = f.as_power();
        let with_inner = |name: &str, inner: &Term| {
            inner.linear_in(x)?;
            Some(if inner == x {
                name.into()
            } else {
                format!(
                    "{name}, with the linear inner function {}",
                    (self.show)(inner)
                )
            })
        };
        let is_quadratic = base.coefficients_in(x).is_some_and(|all| all.len() == 3);
        match base.call() {
            Some((function, [inner]))
                if exponent.is_one()
                    && [&EXP, &SIN, &COS, &TAN, &SINH, &COSH].contains(&function) =>
            {
                with_inner(&format!("The integral of {}", function.name), inner)
            }
            Some((function, [inner]))
                if exponent.small() == Some(-2) && [&SIN, &COS].contains(&function) =>
            {
                with_inner("A standard integral", inner)
            }
            _ if !base.has(x) => with_inner("The integral of an exponential", &exponent),
            _ if is_quadratic
                && (exponent.small() == Some(-1) || exponent == Term::fraction(-1, 2)) =>
            {
                Some("A standard integral, with the square completed".into())
            }
            _ if exponent.small() == Some(-1) => {
                with_inner("The integral of a reciprocal is a logarithm", &base)
            }
            _ if !exponent.has(x) => with_inner("Power rule", &base),
            _ => None,
        }
    }

    /// Where the integrand is a function of some part of it, times that part's derivative.
    fn by_substitution(&self, f: &Term) -> Option<Step> {
        let name = ["u", "v", "w"]
            .map(|name| Term::from(Symbol::new(name)))
            .into_iter()
            .find(|name| !f.has(name))?;
        let mut inners = f.parts(&|part| part.has(self.x) && part != self.x && part != f);
        inners.extend(
            f.factors()
                .into_iter()
                .map(|factor| factor.base)
                .filter(|base| base != self.x && base != f && base.has(self.x)),
        );
        inners.sort_by_key(|inner| std::cmp::Reverse(inner.size()));
        inners.iter().find_map(|inner| {
            let quotient = f / derivative(inner, self.x, self.cx);
            let outer = [quotient.clone(), quotient.normal()]
                .iter()
                .map(|form| form.substitute(inner, &name))
                .find(|outer| outer.is_finite() && !outer.has(self.x))?;
            self.table_entry(&outer.separate(&name).1, &name)?;
            let (show, found) = (self.show, antiderivative(&outer, &name, self.cx)?);
            let reason = format!(
                "Substitute {} = {}: the integral of {} is {}",
                show(&name),
                show(inner),
                show(&outer),
                show(&found)
            );
            Some((reason, found.substitute(&name, inner)))
        })
    }

    /// A logarithm or an inverse function is differentiated. Otherwise a polynomial is, before an entry of the table.
    fn by_parts(&self, f: &Term) -> Option<Step> {
        let is_inverse = |factor: &Factor| {
            [&LN, &ARC_TAN, &ARC_SIN, &ARC_COS]
                .iter()
                .any(|function| factor.base.is_call_of(function))
                && factor.exponent.small().is_some_and(|power| power > 0)
        };
        let (u, rest) = Some(f.partition_factors(is_inverse))
            .filter(|(u, _)| u.has(self.x))
            .unwrap_or_else(|| {
                f.partition_factors(|factor| factor.to_term().coefficients_in(self.x).is_some())
            });
        let is_polynomial = |term: &Term| term.coefficients_in(self.x).is_some();
        let is_endless = is_polynomial(&u)
            && (rest.as_power().is_below() && rest.as_power().base.has(self.x)
                || rest.is_call_of(&TAN));
        if !u.has(self.x)
            || is_endless
            || !(is_polynomial(&rest) || self.table_entry(&rest, self.x).is_some())
        {
            return None;
        }
        let v = antiderivative(&rest, self.x, self.cx)?;
        let (constant, varying) = (derivative(&u, self.x, self.cx) * &v).separate(self.x);
        let reason = format!(
            "Integrate by parts: differentiate {} and integrate {}",
            (self.show)(&u),
            (self.show)(&rest)
        );
        (varying != *f).then(|| (reason, u * v - constant * self.integral_of(&varying)))
    }

    fn integral_rule(&self, f: &Term) -> Option<Step> {
        let x = self.x;
        if !f.has(x) {
            return Some(("The integral of a constant".into(), f * x));
        }
        let rewritten = |reason: &str, form: Term| {
            (form.is_sum() && form != *f).then(|| (reason.into(), self.integral_of(&form)))
        };
        let is_waves = f.factors().iter().all(|factor| {
            (factor.base.is_call_of(&SIN) || factor.base.is_call_of(&COS)) && !factor.is_below()
        });
        (self.by_linearity(sym::Integrate, f))
            .or_else(|| {
                f.as_power().base.is_sum().then(|| {
                    rewritten(
                        "Split into partial fractions",
                        apart(f, x).filter(|_| f.as_quotient().1.has(x))?,
                    )
                })?
            })
            .or_else(|| Some((self.table_entry(f, x)?, antiderivative(f, x, self.cx)?)))
            .or_else(|| self.by_substitution(f))
            .or_else(|| {
                rewritten(
                    "Split into partial fractions",
                    apart(f, x).filter(|_| f.as_quotient().1.has(x))?,
                )
            })
            .or_else(|| rewritten("Multiply out", f.expand()))
            .or_else(|| {
                rewritten(
                    "Write the product of sines and cosines as a sum",
                    is_waves.then(|| trigonometric::combine(f))?,
                )
            })
            .or_else(|| self.by_parts(f))
            .or_else(|| Some((BY_MACHINE.into(), antiderivative(f, x, self.cx)?)))
    }

    pub fn integral(&self, f: &Term) -> Option<Vec<Step>> {
        self.work_out(sym::Integrate, f, |f| self.integral_rule(f))
    }
}
