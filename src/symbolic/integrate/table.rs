//! Antiderivatives that are looked up: in the user's rules, in the records, and in a few powers of functions.

use super::Integrator;
use crate::symbolic::functions::LN;
use crate::symbolic::term::{Domain, Term, formula};

/// Integrands in `z`, each with its antiderivative.
const POWERS: &[(&str, &str)] = &[
    ("1/Sin(z)", "Ln(Tan(z/2))"),
    ("1/Cos(z)", "Ln(Tan(z)+1/Cos(z))"),
    ("1/Tan(z)", "Ln(Sin(z))"),
    ("1/Sin(z)^2", "-1/Tan(z)"),
    ("1/Cos(z)^2", "Tan(z)"),
    ("Tan(z)^2", "Tan(z)-z"),
    ("1/Sinh(z)", "Ln(Tanh(z/2))"),
    ("1/Cosh(z)", "ArcTan(Sinh(z))"),
    ("1/Tanh(z)", "Ln(Sinh(z))"),
    ("Sinh(z)^2", "Sinh(2*z)/4-z/2"),
    ("Cosh(z)^2", "Sinh(2*z)/4+z/2"),
    ("Tanh(z)^2", "z-Tanh(z)"),
    ("1/Sinh(z)^2", "-1/Tanh(z)"),
    ("1/Cosh(z)^2", "Tanh(z)"),
    ("Sin(z^2)", "Sqrt(Pi)*FresnelSin(z)/Sqrt(2)"),
    ("Cos(z^2)", "Sqrt(Pi)*FresnelCos(z)/Sqrt(2)"),
];

/// The antiderivative of a function of the variable itself.
pub fn look_up(f: &Term, x: &Term) -> Option<Term> {
    if let Some((function, arguments)) = f.call()
        && arguments.iter().enumerate().all(|(at, argument)| {
            if at == function.main() {
                argument == x
            } else {
                !argument.has(x)
            }
        })
    {
        return Some(function.at(function.antiderivative?, arguments));
    }
    let power = f.as_power();
    if power.exponent == *x && !power.base.has(x) {
        return Some(f / power.base.then(&LN));
    }
    if power.base.call().is_none() || f.variables() != [x.clone()] {
        return None;
    }
    let z = formula("z");
    let plain = f.substitute(x, &z);
    POWERS
        .iter()
        .find(|(integrand, _)| formula(integrand) == plain)
        .map(|(_, found)| formula(found).substitute(&z, x))
}

impl Integrator<'_> {
    /// A power, or a known function, of `a*x+b`.
    pub(super) fn by_table(&self, f: &Term) -> Option<Term> {
        let known =
            |f: &Term, x: &Term| self.cx.rules.antiderivative(f, x).or_else(|| look_up(f, x));
        if let Some(found) = known(f, self.x) {
            return Some(found);
        }
        let power = f.as_power();
        if !power.exponent.has(self.x)
            && let Some([slope, _]) = self.linear(&power.base)
        {
            let raised = power.exponent + 1;
            let found = if self.cx.is_zero(&raised)? {
                power.base.then(&LN)
            } else {
                power.base.pow(&raised) / raised
            };
            return Some(found / slope);
        }
        let argument = if power.base.has(self.x) {
            power
                .base
                .children()
                .into_iter()
                .find(|child| child.has(self.x))?
        } else {
            power.exponent
        };
        let [slope, _] = self.linear(&argument).filter(|_| argument != *self.x)?;
        let t = Term::dummy("t", Domain::Real);
        let plain = Some(f.substitute(&argument, &t)).filter(|plain| !plain.has(self.x))?;
        Some(
            known(&plain, &t)?
                .substitute(&t, &argument)
                .distribute(&slope.recip()),
        )
    }
}
