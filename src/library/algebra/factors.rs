//! Factors of integers and polynomials.

use std::collections::BTreeMap;

use super::congruences::whole;
use crate::algebra::integers::is_prime;
use crate::algebra::poly::{Factors, Poly};
use crate::library::prelude::*;
use crate::tidy::factors::{Factored, factor, factor_list, factors_modulo, prime_factors};
use crate::tidy::polynomial::polynomials;

pub fn pairs(factors: Vec<(Expr, i64)>) -> Items {
    factors
        .into_iter()
        .map(|(base, count)| Expr::list([base, count.into()]))
        .collect()
}

functions! { "Factors", ev;
    /// An integer as a product of primes, or a polynomial or a quotient in irreducible factors over the rationals.
    /// {Factor(360), Factor(x^3-y^3)} ==> {2^3*3^2*5,(x-y)*(x^2+x*y+y^2)}
    algebraic Factor(expr: Expr) { factor(&expr) }

    /// The factors of `Factor`, each with its exponent.
    /// Factors(2*x^2-2) ==> {{2,1},{x-1,1},{x+1,1}}
    algebraic Factors(expr: Expr) {
        if let Some(number) = expr.rational() {
            return give(pairs(prime_factors(&number)));
        }
        let Factored { generators, above, below } = need!(Factored::of(&expr));
        pairs([factor_list(&generators, &above, 1), factor_list(&generators, &below, -1)].concat())
    }

    /// Like `Factors`, modulo a prime. The factors are monic, and their coefficients are from 0 up.
    /// FactorMod(2*x^2+2, 5) ==> {{2,1},{x+2,1},{x+3,1}}
    exact FactorMod(polynomial: Expr, prime: Expr) {
        let prime = need!(whole(&prime, 2, "a prime", |n| n.sign() > 0 && is_prime(n))?);
        let (generators, polys) =
            polynomials(&[polynomial], &[], false).ok_or_else(|| wrong(1, "a polynomial with rational coefficients"))?;
        let factors =
            factors_modulo(&polys[0], prime).ok_or_else(|| wrong(1, "a polynomial whose denominators the prime does not divide"))?;
        pairs(factor_list(&generators, &factors, 1))
    }

    /// The polynomial with each factor taken once.
    /// SquareFree(x^3+x^2) ==> x^2+x
    algebraic SquareFree(polynomial: Expr) {
        let (generators, polys) = need!(polynomials(&[polynomial], &[], true));
        let parts = need!((!polys[0].is_zero()).then(|| polys[0].square_free_factors().powers));
        generators.write_poly(&parts.iter().fold(Poly::from(1), |product, (part, _)| product * part))
    }

    /// Coprime, square-free factors: one for each exponent, in rising order.
    /// SquareFreeFactorize(x^3+2*x^2+x, x) ==> {{x,1},{x+1,2}}
    algebraic SquareFreeFactorize(polynomial: Expr, variable: Option<Expr>) {
        let (generators, polys) = need!(polynomials(&[polynomial], variable.as_slice(), true));
        let (Factors { content, powers }, mut by_exponent) = (polys[0].square_free_factors(), BTreeMap::new());
        for (part, exponent) in powers {
            let product = by_exponent.entry(exponent).or_insert_with(|| Poly::from(1));
            *product = part * &*product;
        }
        let powers = by_exponent.into_iter().map(|(exponent, part)| (part, exponent)).collect();
        pairs(factor_list(&generators, &Factors { content, powers }, 1))
    }
}
