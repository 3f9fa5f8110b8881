//! Orthogonal polynomials.

use crate::algebra::poly::Fraction;
use crate::algebra::poly::orthogonal::Family;
use crate::library::prelude::*;
use crate::tidy::bridge::Generators;

/// The sum of a family's polynomials with these weights.
fn sum(name: &str, parameters: &[Expr], weights: &[Expr], x: &Expr) -> Option<Expr> {
    let mut generators = Generators::rational(
        &[],
        &[std::slice::from_ref(x), parameters, weights].concat(),
    );
    let mut read = |exprs: &[Expr]| {
        exprs
            .iter()
            .map(|expr| generators.read(expr))
            .collect::<Option<Vec<Fraction>>>()
    };
    let family = match (name, &read(parameters)?[..]) {
        ("Jacobi", [a, b]) => Family::Jacobi(a.clone(), b.clone()),
        ("Gegenbauer", [a]) => Family::Gegenbauer(a.clone()),
        ("Laguerre", [a]) => Family::Laguerre(a.clone()),
        ("Hermite", []) => Family::Hermite,
        ("Tscheb1", []) => Family::Chebyshev(1),
        ("Tscheb2", []) => Family::Chebyshev(2),
        _ => return None,
    };
    let value = family.sum(read(weights)?.into_iter(), &generators.read(x)?)?;
    Some(generators.write(&generators.reduce(&value)?))
}

fn one(name: &str, parameters: &[Expr], degree: usize, x: &Expr) -> Option<Expr> {
    halt::check_items(degree.saturating_mul(100));
    sum(
        name,
        parameters,
        &(0..=degree)
            .map(|n| Expr::Int((n == degree).into()))
            .collect::<Vec<_>>(),
        x,
    )
}

functions! { "Orthogonal polynomials", ev;
    /// A Legendre polynomial.
    /// OrthoP(2, x) ==> (3*x^2)/2-1/2
    algebraic OrthoP(n: usize, x: Expr) { one("Gegenbauer", &[Expr::fraction(1, 2)], n, &x) }

    /// A Jacobi polynomial.
    /// OrthoP(1, 1, 1, x) ==> 2*x
    algebraic OrthoP(n: usize, a: Expr, b: Expr, x: Expr) { one("Jacobi", &[a, b], n, &x) }

    /// A Hermite polynomial, as physicists define it.
    /// OrthoH(2, x) ==> 4*x^2-2
    algebraic OrthoH(n: usize, x: Expr) { one("Hermite", &[], n, &x) }

    /// A Gegenbauer polynomial.
    /// OrthoG(2, 1, x) ==> 4*x^2-1
    algebraic OrthoG(n: usize, a: Expr, x: Expr) { one("Gegenbauer", &[a], n, &x) }

    /// A generalized Laguerre polynomial.
    /// OrthoL(1, 0, x) ==> 1-x
    algebraic OrthoL(n: usize, a: Expr, x: Expr) { one("Laguerre", &[a], n, &x) }

    /// A Chebyshev polynomial of the first kind.
    /// OrthoT(3, x) ==> 4*x^3-3*x
    algebraic OrthoT(n: usize, x: Expr) { one("Tscheb1", &[], n, &x) }

    /// A Chebyshev polynomial of the second kind.
    /// OrthoU(2, x) ==> 4*x^2-1
    algebraic OrthoU(n: usize, x: Expr) { one("Tscheb2", &[], n, &x) }

    /// A sum of Legendre polynomials, with weights from degree 0 up.
    /// OrthoPSum({1,2}, x) ==> 2*x+1
    algebraic OrthoPSum(weights: List, x: Expr) { sum("Gegenbauer", &[Expr::fraction(1, 2)], &weights, &x) }

    /// A sum of Jacobi polynomials.
    /// OrthoPSum({1,1}, 1, 2, 3) ==> 8
    algebraic OrthoPSum(weights: List, a: Expr, b: Expr, x: Expr) { sum("Jacobi", &[a, b], &weights, &x) }

    /// A sum of Gegenbauer polynomials.
    /// OrthoGSum({1,1}, 2, x) ==> 4*x+1
    algebraic OrthoGSum(weights: List, a: Expr, x: Expr) { sum("Gegenbauer", &[a], &weights, &x) }

    /// A sum of Hermite polynomials.
    /// OrthoHSum({1,2}, x) ==> 4*x+1
    algebraic OrthoHSum(weights: List, x: Expr) { sum("Hermite", &[], &weights, &x) }

    /// A sum of Laguerre polynomials.
    /// OrthoLSum({1,1}, 2, x) ==> 4-x
    algebraic OrthoLSum(weights: List, a: Expr, x: Expr) { sum("Laguerre", &[a], &weights, &x) }

    /// A sum of Chebyshev polynomials of the first kind.
    /// OrthoTSum({0,0,1}, x) ==> 2*x^2-1
    algebraic OrthoTSum(weights: List, x: Expr) { sum("Tscheb1", &[], &weights, &x) }

    /// A sum of Chebyshev polynomials of the second kind.
    /// OrthoUSum({0,1}, x) ==> 2*x
    algebraic OrthoUSum(weights: List, x: Expr) { sum("Tscheb2", &[], &weights, &x) }

    /// A polynomial of the family `"Jacobi"`, `"Gegenbauer"`, `"Laguerre"`, `"Hermite"`, `"Tscheb1"` or `"Tscheb2"`.
    /// OrthoPoly("Laguerre", 1, {2}, x) ==> 3-x
    algebraic OrthoPoly(family: Str, n: usize, parameters: List, x: Expr) { one(&family, &parameters, n, &x) }

    /// A sum of the polynomials of such a family.
    /// OrthoPolySum("Hermite", {1,2}, {}, x) ==> 4*x+1
    algebraic OrthoPolySum(family: Str, weights: List, parameters: List, x: Expr) {
        sum(&family, &parameters, &weights, &x)
    }
}
