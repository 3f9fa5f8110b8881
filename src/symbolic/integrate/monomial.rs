//! Powers and multiples of `x` as the new variable.

use std::cell::RefCell;

use super::Integrator;
use crate::number::Rational;
use crate::symbolic::term::{Domain, Factor, Term, common_measure};

impl Integrator<'_> {
    /// The exponent, if the part is `x` or a constant power of it.
    fn degree_of(&self, part: &Term) -> Option<Term> {
        let Factor { base, exponent } = part.as_power();
        (base == *self.x && !exponent.has(self.x)).then_some(exponent)
    }

    /// The term in `t = x^n`, and the greatest such `n`. That is negative if all the exponents are.
    fn in_power(&self, term: &Term, t: &Term) -> Option<(Term, Term)> {
        let exponents = RefCell::new(Vec::new());
        term.replace(&|part| {
            exponents.borrow_mut().push(self.degree_of(part)?);
            Some(part.clone())
        });
        let exponents = exponents.into_inner();
        let (_, stem) = exponents.first()?.split_coefficient();
        let mut measure = Rational::ZERO;
        for exponent in &exponents {
            measure = common_measure(&measure, (exponent / &stem).normal().number()?);
        }
        let is_inverse = exponents
            .iter()
            .all(|exponent| exponent.looks_negative() != stem.looks_negative());
        let degree = stem.scaled(&measure) * if is_inverse { -1 } else { 1 };
        let lowered = term.replace(&|part| Some(t.pow((self.degree_of(part)? / &degree).normal())));
        Some((lowered, degree))
    }

    /// `t = x^n`, where `x*f` holds only powers of that.
    pub(super) fn by_power(&self, f: &Term) -> Option<Term> {
        let t = Term::dummy("u", Domain::Real);
        let (lowered, degree) = self.in_power(&(f * self.x), &t)?;
        if degree
            .number()
            .is_some_and(|number| number.numer().abs().is_one())
        {
            return None;
        }
        let (lowered, degree) = if degree.is_number() && degree.looks_negative() {
            (lowered.substitute(&t, &t.recip()), -degree)
        } else {
            (lowered, degree)
        };
        self.in_new_variable(&(lowered / (&t * &degree)), &t, &self.x.pow(degree))
    }

    /// `x^m` times a function of `x^n`. Each power of `t = x^n` is put back as one of `x`.
    pub(super) fn by_binomial(&self, f: &Term) -> Option<Term> {
        let is_monomial = |factor: &Factor| {
            let is_of_x = |branch: &Factor| branch.base == *self.x;
            factor.has(self.x)
                && !factor.exponent.has(self.x)
                && self.branches(&factor.base).iter().all(is_of_x)
        };
        let (monomial, rest) = f.partition_factors(is_monomial);
        let t = Term::dummy("u", Domain::Real);
        let (lowered, degree) = self
            .in_power(&rest, &t)
            .filter(|(_, degree)| !degree.is_one())?;
        let power = self
            .branches(&monomial)
            .pop()
            .map_or_else(Term::zero, |branch| branch.exponent);
        let raised = (&power + 1) / &degree;
        let g = lowered * t.pow((&raised - 1).normal().expand()) / &degree;
        let found = self.in_new_variable(&g, &t, &t)?;
        let mut is_root =
            |part: &Term| part.as_power().base == t && !part.as_power().exponent.is_integer();
        let is_radical = |part: &Term| {
            part.has(&t) && part.as_power().base.is_sum() && !part.as_power().exponent.is_integer()
        };
        let is_nested = found.any(&mut |part| {
            is_radical(part) && part.as_power().base.any(&mut |inner| is_radical(inner))
        });
        if !raised.is_integer() && (is_nested || !found.any(&mut is_root)) {
            // The root of `t` has gone into a function or another root, so it is taken out again.
            return Some(
                (found / t.pow(raised)).substitute(&t, &self.x.pow(degree)) * monomial * self.x,
            );
        }
        let in_x = found.replace(&|part| {
            let Factor { base, exponent } = part.as_power();
            (base == t).then(|| self.x.pow((exponent * &degree).expand().normal()))
        });
        Some(in_x.distribute(&(monomial / self.x.pow(power))))
    }

    /// `x = scale*u`, so that a binomial of the denominator becomes `1+u^n` or `1-u^n`, whose roots are known.
    pub(super) fn by_scaling(&self, f: &Term) -> Option<Term> {
        let scale_of = |factor: &Factor| {
            let coefficients = factor.base.coefficients_in(self.x)?;
            let [constant, middle @ .., leading] = &coefficients[..] else {
                return None;
            };
            let is_binomial = middle.len() >= 2 && middle.iter().all(Term::is_zero);
            let ratio = Some((constant / leading).factored())
                .filter(|ratio| is_binomial && !ratio.is_zero() && factor.exponent.is_integer())?;
            let share = Term::fraction(1, middle.len() as i64 + 1);
            let roots = ratio.factors().into_iter();
            let roots: Term = roots
                .map(|part| part.base.pow(part.exponent * &share))
                .product();
            Some(Term::from(ratio.coefficient().abs()).pow(share) * roots)
        };
        let (_, below) = f.as_quotient();
        let scale = below.factors().iter().find_map(scale_of)?;
        if scale.is_one() {
            return None;
        }
        let t = Term::dummy("u", Domain::Real);
        let g = f.substitute(self.x, &(&t * &scale)) * &scale;
        let (weight, rest) = Integrator { x: &t, ..*self }.split_weight(&g);
        let (constant, g) = (weight * rest.factored()).separate(&t);
        let found = self.in_new_variable(&g, &t, &(self.x / scale))?;
        Some(found.distribute(&constant))
    }
}
