//! Logarithms and inverse functions as the new variable.

use super::Integrator;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{EXP, LN};
use crate::symbolic::simplify::lighter;
use crate::symbolic::term::{Domain, Factor, Term, formula};

/// Inverse functions, each with a radicand in its argument and that radicand's root in its value.
const COMPANIONS: &[(&str, &str, &str)] = &[
    ("ArcSin", "1-z^2", "Cos(z)"),
    ("ArcCos", "1-z^2", "Sin(z)"),
    ("ArcTan", "1+z^2", "1/Cos(z)"),
    ("ArcSinh", "1+z^2", "Cosh(z)"),
    ("ArcCosh", "z^2-1", "Sinh(z)"),
    ("ArcTanh", "1-z^2", "1/Cosh(z)"),
];

/// With each exponential of a multiple of an inverse function as powers.
pub(super) fn without_inverse_exponents(f: &Term, x: &Term) -> Term {
    f.transform(&|part| {
        let (rate, call) = part.argument_of(&EXP)?.separate(x);
        let (function, arguments) = call.call()?;
        let text = match function.name {
            "ArcTanh" => "(1+z)^(n/2)*(1-z)^(-n/2)",
            "ArcTan" if rate.has(&Term::i()) || !rate.is_number() => {
                "(1+I*z)^(-I*n/2)*(1-I*z)^(I*n/2)"
            }
            "ArcSinh" => "(z+Sqrt(z^2+1))^n",
            "ArcCosh" => "(z+Sqrt(z+1)*Sqrt(z-1))^n",
            _ => return None,
        };
        Some(
            formula(text)
                .substitute_all(&[formula("z"), formula("n")], &[arguments[0].clone(), rate]),
        )
    })
}

impl Integrator<'_> {
    /// The `a+b*u` in which alone the call occurs, or else the call.
    fn around(&self, f: &Term, u: &Term) -> Term {
        let is_linear = |part: &Term| {
            part.is_sum()
                && part.has(u)
                && part
                    .terms()
                    .iter()
                    .all(|term| !term.has(self.x) || term.separate(self.x).1 == *u)
        };
        let stand_in = Term::dummy("u", Domain::Real);
        f.parts(&is_linear)
            .into_iter()
            .find(|sum| !f.substitute(sum, &stand_in).has(u))
            .unwrap_or_else(|| u.clone())
    }

    /// For a logarithm of a power of `w`, which is linear or a quotient of linear terms. Then `w` is a locally constant
    /// multiple of an exponential of the logarithm.
    fn by_logarithm(&self, f: &Term, u: &Term) -> Option<Term> {
        let (w, count) = match &self.branches(u.argument_of(&LN)?)[..] {
            [only] => (only.base.clone(), only.exponent.clone()),
            [first, second] if first.exponent == -&second.exponent => {
                (&first.base / &second.base, first.exponent.clone())
            }
            _ => return None,
        };
        let (whole, [t, s, scale]) = (
            self.around(f, u),
            [Domain::Real, Domain::Positive, Domain::Positive]
                .map(|domain| Term::dummy("u", domain)),
        );
        let (rate, inverse) = (
            (count * derivative(&whole.substitute(u, &t), &t, self.cx)).recip(),
            self.inverse(&w, &s)?,
        );
        let in_s = f.substitute(&whole, &t).replace(&|part| {
            (*part == w)
                .then(|| s.clone())
                .or_else(|| (part == self.x).then(|| inverse.clone()))
        });
        let (logarithmic, rest) = in_s.partition_factors(|factor| factor.has(&t));
        let rest = (rest * derivative(&inverse, &s, self.cx) * &s * &rate).factored();
        let growth = (&t * &rate).then(&EXP);
        let g = (logarithmic * rest).replace(&|part| {
            let power = Some(part.as_power()).filter(|power| power.base == s)?;
            Some(scale.pow(&power.exponent) * (&t * &rate * power.exponent).then(&EXP))
        });
        let found = self
            .in_new_variable(&g, &t, &t)?
            .substitute(&scale, &(&s / growth));
        // The positive dummy keeps the exponentials together, until they have cancelled.
        Some(
            self.cx
                .facts
                .refine(&found)
                .transform(&|part| Some(part.argument_of(&EXP)?.expand().normal().then(&EXP)))
                .substitute_all(&[s, t], &[w, whole]),
        )
    }

    /// For an inverse circular or hyperbolic function. The root that goes with it is known up to a local constant.
    fn by_angle(&self, f: &Term, u: &Term) -> Option<Term> {
        let (function, [inner]) = u.call()? else {
            return None;
        };
        let (_, radicand, root) = COMPANIONS
            .iter()
            .find(|(name, ..)| *name == function.name)?;
        let (t, radicand) = (
            Term::dummy("u", Domain::Real),
            function.at(radicand, std::slice::from_ref(inner)),
        );
        let at_t = |text: &'static str| function.at(text, std::slice::from_ref(&t));
        let multiple = |base: &Term| {
            Some((base / &radicand).normal())
                .filter(|ratio| base.is_sum() && base.has(self.x) && !ratio.has(self.x))
        };
        let (roots, rest) = f.partition_factors(|factor| multiple(&factor.base).is_some());
        let count: Term = roots
            .factors()
            .into_iter()
            .map(|Factor { exponent, .. }| exponent * 2)
            .sum();
        let inverse = self.inverse(inner, &at_t(function.inverses[0]))?;
        let g = rest.substitute(u, &t).substitute(self.x, &inverse)
            * at_t(root).pow(&count)
            * derivative(&inverse, &t, self.cx);
        let (rational, others) = g.partition_factors(|factor| factor.exponent.is_integer());
        let found = self.in_new_variable(
            &(lighter(self.simplify(&rational), rational) * others),
            &t,
            u,
        )?;
        let constant = roots
            / self
                .cx
                .facts
                .refine(&at_t(root).substitute(&t, u))
                .pow(count);
        Some(found * lighter(self.simplify(&constant), constant))
    }

    pub(super) fn by_inverse_function(&self, f: &Term) -> Option<Term> {
        let mut calls = f.parts(&|part| part.call().is_some() && part.has(self.x));
        calls.sort_by_key(Term::size);
        calls
            .iter()
            .find_map(|u| self.by_logarithm(f, u).or_else(|| self.by_angle(f, u)))
    }
}
