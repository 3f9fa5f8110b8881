//! Algebraic numbers, and polynomials over fields beyond the rationals.

use super::factors::pairs;
use super::matrices::facts;
use super::polynomials::check_variable;
use crate::algebra::algebraic::Algebraic;
use crate::algebra::poly::Dense;
use crate::library::prelude::*;
use crate::symbolic::facts::to_algebraic;
use crate::symbolic::fields;
use crate::symbolic::term::Term;
use crate::tidy::forms::{difference, is_formula};
use crate::tidy::functions::rationalize;
use crate::tidy::polynomial::Univariate;

/// `None` while a coefficient has an unknown.
fn rational_polynomial(polynomial: &Expr, variable: &Expr) -> Result<Option<Dense<Rational>>> {
    check_variable(variable, 2)?;
    let refusal = || {
        wrong(
            1,
            "a polynomial with rational coefficients, of degree 1 or more",
        )
    };
    let read =
        Univariate::read(&rationalize(polynomial), Some(variable.clone())).ok_or_else(refusal)?;
    if !Expr::list(read.generators.exprs()[1..].iter().cloned())
        .variables()
        .is_empty()
    {
        return Ok(None);
    }
    let poly = read
        .fraction
        .numer
        .univariate(0)
        .filter(|poly| poly.degree() > 0 && read.fraction.denom.is_constant());
    poly.map(Some).ok_or_else(refusal)
}

fn terms(list: &[Expr], position: usize, expected: &str) -> Result<Vec<Term>> {
    list.iter()
        .map(|item| {
            if is_formula(item) {
                Ok(item.into())
            } else {
                Err(wrong(position, expected))
            }
        })
        .collect()
}

functions! { "Algebraic numbers and ideals", ev;
    /// The `k`-th distinct root of a polynomial with rational coefficients: the real ones rising, and then the others
    /// by real and imaginary part. `N`, comparisons and `Simplify` are exact on it.
    /// N(RootOf(x^5-x-1, x, 1)) ==> 1.167303978
    exact RootOf(polynomial: Expr, variable: Expr, k: Expr) {
        let poly = need!(rational_polynomial(&polynomial, &variable)?);
        let sparse = poly.sparse(0);
        let count = poly.degree() - sparse.gcd(&sparse.derivative(0)).degree(0) as usize;
        let is_in_range = |k: &Integer| (1..=count as i64).contains(&k.saturated());
        let k = need!(super::congruences::whole(&k, 3, &format!("an integer from 1 to {count}"), is_in_range)?);
        let has_linear_factor = sparse.factors().powers.iter().any(|(factor, _)| factor.degree(0) == 1);
        need!(has_linear_factor.then(|| Algebraic::root_of(&poly, k.saturated() as usize - 1)).flatten()).rational()
    }

    /// The sum of the body over the roots of a square-free polynomial. A rational body is summed exactly.
    /// RootSum(t^3-t-1, t, t^2) ==> 2
    algebraic RootSum(polynomial: Expr, variable: Expr, body: Expr) {
        check_variable(&variable, 2)?;
        let read = Univariate::read(&polynomial, Some(variable.clone())).ok_or_else(|| wrong(1, "a polynomial"))?;
        let numer = &read.fraction.numer;
        if numer.is_zero() || numer.gcd(&numer.derivative(0)).degree(0) > 0 {
            return Err(wrong(1, "a square-free polynomial"));
        }
        let [polynomial, variable, body] = need!(is_formula(&body).then_some([&polynomial, &variable, &body])).map(Term::from);
        fields::sum_over_roots(&polynomial, &variable, &body, &facts(ev)).as_ref().map(Expr::from)
    }

    /// The irreducible polynomial with coprime integer coefficients that has an algebraic number as a root.
    /// MinimalPolynomial(Sqrt(2)+Sqrt(3), x) ==> x^4-10*x^2+1
    exact MinimalPolynomial(number: Expr, variable: Expr) {
        check_variable(&variable, 2)?;
        let number = Some(&number).filter(|number| is_formula(number)).and_then(|number| to_algebraic(&number.into()));
        let minimal = number.ok_or_else(|| wrong(1, "an algebraic number made of roots, or of circular functions of fractions of Pi"))?;
        let terms = minimal.minimal_polynomial().coefficients().to_vec().into_iter().enumerate().rev();
        terms.map(|(power, value)| Expr::from(value) * variable.nth_power(power)).sum::<Expr>()
    }

    /// Like `Factors`, over the field that some algebraic numbers and the coefficients generate. The factors are monic.
    /// FactorOver(x^2-2, {Sqrt(2)}) ==> {{x-Sqrt(2),1},{x+Sqrt(2),1}}
    algebraic FactorOver(polynomial: Expr, numbers: Expr) {
        let (for_first, for_second) = ("a polynomial with algebraic coefficients", "a list of algebraic numbers");
        let numbers = terms(&numbers.items_or_itself(), 2, for_second)?;
        if numbers.iter().any(|number| to_algebraic(number).is_none()) {
            return Err(wrong(2, for_second));
        }
        let (content, factors) = fields::factors_over(&terms(&[polynomial], 1, for_first)?[0], &numbers).ok_or_else(|| wrong(1, for_first))?;
        let all = (!content.is_one()).then_some((content, 1)).into_iter().chain(factors);
        pairs(all.map(|(factor, count)| ((&factor).into(), count.into())).collect())
    }

    /// The reduced, monic Gröbner basis, in the order `"lex"` or `"grevlex"`. Other unknowns are parameters.
    /// GroebnerBasis({x*y-2, x-y-1}, {x,y}) ==> {x-y-1,y^2+y-2}
    algebraic GroebnerBasis(polynomials: List, variables: List, order: Option<Expr>) {
        let is_graded = match order.as_ref().map(|order| order.name().map(Symbol::name)).as_ref().map(Option::as_deref) {
            None | Some(Some("lex")) => false,
            Some(Some("grevlex")) => true,
            _ => return Err(wrong(3, "\"lex\" or \"grevlex\"")),
        };
        let (for_first, for_second) = ("a list of polynomials in the variables", "a list of different variables");
        let variables = terms(&variables, 2, for_second)?;
        if variables.iter().enumerate().any(|(at, x)| !x.is_variable() || variables[..at].contains(x)) {
            return Err(wrong(2, for_second));
        }
        let sides = terms(&Vec::from_iter(polynomials.iter().map(difference)), 1, for_first)?;
        let basis = fields::groebner_basis(&sides, &variables, is_graded).ok_or_else(|| wrong(1, for_first))?;
        basis.iter().map(Expr::from).collect::<Items>()
    }

    /// `{g,s,t}` with `s*a+t*b` equal to the greatest common divisor `g`, for integers or polynomials in one variable.
    /// ExtendedGcd(12, 20) ==> {4,2,-1}
    algebraic ExtendedGcd(a: Expr, b: Expr) {
        if let (Some(a), Some(b)) = (a.integer(), b.integer()) {
            return give(a.extended_gcd(&b).to_vec());
        }
        let expected = "an integer, or a polynomial in the one variable of both";
        let [x] = Expr::list([a.clone(), b.clone()]).variables()[..] else {
            return Err(wrong(if a.is_integer() || a.variables().len() == 1 { 2 } else { 1 }, expected));
        };
        for (position, value) in [(1, &a), (2, &b)] {
            Univariate::read(value, Some(x.into())).ok_or_else(|| wrong(position, expected))?;
        }
        fields::extended_gcd(&(&a).into(), &(&b).into(), &x.into(), &facts(ev)).map(|found| Vec::from_iter(found.iter().map(Expr::from)))
    }
}
