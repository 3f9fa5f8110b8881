//! The methods that give an equation's candidates: factors, inverse functions, logarithms and Lambert's function.

use super::periodic::{circular_argument, recognised};
use super::polynomial;
use crate::algebra::poly::{Fraction, Poly};
use crate::expr::{Expr, sym};
use crate::halt::effort;
use crate::number::Rational;
use crate::symbolic::bridge::Generators;
use crate::symbolic::shape::{linear, separate};
use crate::symbolic::simplify::{self, trigonometric};
use crate::symbolic::zero;
use crate::tidy::{self, Product};
use crate::tidy::{functions, numeric};

const DEEPEST: usize = 12;

pub struct Solver {
    pub x: Expr,
    /// The greatest number of which the frequencies of all sines and cosines are multiples.
    pub frequency: Option<Rational>,
    /// Whether a step may have brought in false solutions, other than poles.
    pub is_loose: bool,
    depth: usize,
}

/// That of a positive constant is split, so that `Ln(3*Sqrt(3))/Ln(3)` cancels.
fn logarithm(value: &Expr) -> Expr {
    let whole = value.then(sym::Ln);
    let has_positive_factors = Product::of(value)
        .into_parts()
        .1
        .iter()
        .all(|factor| numeric::sign(&factor.base) == Some(1));
    if has_positive_factors {
        simplify::logarithms::expand(&whole)
    } else {
        whole
    }
}

impl Solver {
    pub fn new(x: Expr, frequency: Option<Rational>) -> Self {
        Self {
            x,
            frequency,
            is_loose: false,
            depth: 0,
        }
    }

    pub fn all(&mut self, equations: impl IntoIterator<Item = Expr>) -> Option<Vec<Expr>> {
        Some(
            equations
                .into_iter()
                .map(|equation| self.candidates(&equation))
                .collect::<Option<Vec<_>>>()?
                .concat(),
        )
    }

    /// `None` if no method applies, or if the expression is zero over a whole range.
    pub fn candidates(&mut self, expr: &Expr) -> Option<Vec<Expr>> {
        effort::spend(100);
        let mut generators =
            Generators::canonical(std::slice::from_ref(&self.x), std::slice::from_ref(expr));
        let numer = generators
            .read_reduced(expr)
            .filter(|fraction| !fraction.is_zero() && self.depth < DEEPEST)?
            .numer;
        let is_polynomial = generators.holding(&numer, &self.x) == [0];
        let factors = if is_polynomial {
            polynomial::over_constants(&numer, &generators)?
        } else {
            numer.factors().powers
        };
        if generators.holding(&numer, &self.x).is_empty() && zero::is_zero(expr) != Some(false) {
            return None;
        }
        self.depth += 1;
        let found: Option<Vec<_>> = factors
            .iter()
            .map(|(factor, _)| self.of_factor(factor, &generators))
            .collect();
        self.depth -= 1;
        Some(found?.concat())
    }

    fn of_factor(&mut self, factor: &Poly, generators: &Generators) -> Option<Vec<Expr>> {
        let (unknowns, expr) = (
            generators.holding(factor, &self.x),
            generators.write_poly(factor),
        );
        let kernel = |at: usize| &generators.exprs()[at];
        match unknowns[..] {
            [] => return Some(Vec::new()),
            [0] => return polynomial::of_factor(factor, 0, generators),
            _ => {}
        }
        if let Some([inner]) = unknowns
            .iter()
            .find_map(|&at| kernel(at).arguments(sym::Abs))
        {
            self.is_loose = true;
            let absolute = Expr::call(sym::Abs, [inner.clone()]);
            return self.all([1, -1].map(|sign| {
                functions::replace(&expr, &|part| (*part == absolute).then(|| &inner * sign))
            }));
        }
        if let [only] = unknowns[..] {
            return self.invert(
                kernel(only),
                polynomial::of_factor(factor, only, generators)?,
            );
        }
        let roots = unknowns
            .iter()
            .filter_map(|&at| Some((at, generators.radicand(at)?)));
        if let Some((at, (degree, value))) = roots.max_by_key(|root| kernel(root.0).size()) {
            self.is_loose = true;
            return self.candidates(&generators.write_poly(&factor.resultant(
                &(Poly::power_of(at, degree) * &value.denom - &value.numer),
                at,
            )));
        }
        if unknowns
            .iter()
            .all(|&at| circular_argument(kernel(at)).is_some())
        {
            return self.circular(&expr);
        }
        let exponential = trigonometric::hyperbolic_as_exponential(&expr);
        if exponential != expr {
            return self.candidates(&exponential);
        }
        if unknowns.iter().all(|&at| kernel(at).has_head(sym::Ln)) {
            return self.logarithmic(factor, &unknowns, generators);
        }
        self.two_powers(&expr)
    }

    /// The candidates for a function of `x` to take any of these values.
    fn invert(&mut self, kernel: &Expr, mut values: Vec<Expr>) -> Option<Vec<Expr>> {
        use sym::*;
        let (head, items) = kernel.parts()?;
        if values.iter().any(polynomial::is_real) && !matches!(head, Sqrt) {
            values.retain(|value| !value.variables().is_empty() || polynomial::is_real(value));
        }
        let is_exponential = head == Exp || (head == Power && !items[0].contains(&self.x));
        values.retain(|value| !is_exponential || !value.is_zero());
        let mut equations = Vec::new();
        for value in values {
            let turns = |angles: Vec<Expr>, period: Expr| {
                let slope = linear(&items[0], &self.x).and_then(|[slope, _]| slope.rational());
                let count = slope
                    .zip(self.frequency.as_ref())
                    .map_or(1, |(slope, frequency)| {
                        (slope / frequency).abs().floor().saturated()
                    });
                effort::spend(count as usize * 1000);
                (0..count)
                    .flat_map(|turn| {
                        angles
                            .iter()
                            .map(|angle| recognised(angle.clone()) + &period * turn)
                            .collect::<Vec<_>>()
                    })
                    .collect()
            };
            let (inner, images) = match (head, &items[..]) {
                (Exp, [u]) => (u, vec![value.then(Ln)]),
                (Power, [base, u]) if is_exponential => (
                    u,
                    vec![simplify::normal(&(logarithm(&value) / base.then(Ln)))],
                ),
                (Power, [u, exponent]) if !exponent.contains(&self.x) => {
                    (u, vec![value.pow(Expr::ONE / exponent)])
                }
                (Sqrt, [u]) => (u, vec![value.pow(2i64)]),
                (Ln, [u]) => (u, vec![value.then(Exp)]),
                (Sin, [u]) => (
                    u,
                    turns(
                        vec![value.then(ArcSin), Expr::PI - value.then(ArcSin)],
                        Expr::PI * 2,
                    ),
                ),
                (Cos, [u]) => (
                    u,
                    turns(vec![value.then(ArcCos), -value.then(ArcCos)], Expr::PI * 2),
                ),
                (Tan, [u]) => (u, turns(vec![value.then(ArcTan)], Expr::PI)),
                (Cosh, [u]) => (u, vec![value.then(ArcCosh), -value.then(ArcCosh)]),
                (LambertW, [u]) => (u, vec![&value * value.then(Exp)]),
                (_, [u]) => {
                    let pairs = [
                        (Sinh, ArcSinh),
                        (Tanh, ArcTanh),
                        (ArcSin, Sin),
                        (ArcCos, Cos),
                        (ArcTan, Tan),
                        (ArcSinh, Sinh),
                        (ArcCosh, Cosh),
                        (ArcTanh, Tanh),
                    ];
                    (
                        u,
                        vec![value.then(pairs.into_iter().find(|pair| pair.0 == head)?.1)],
                    )
                }
                _ => return None,
            };
            self.is_loose |=
                !is_exponential && !matches!(head, Sin | Cos | Tan | Sinh | Cosh | Tanh);
            equations.extend(
                images
                    .into_iter()
                    .filter(tidy::is_ordinary)
                    .map(|image| inner - image),
            );
        }
        self.all(equations)
    }

    /// A sum of logarithms with rational weights becomes a product.
    fn logarithmic(
        &mut self,
        factor: &Poly,
        unknowns: &[usize],
        generators: &Generators,
    ) -> Option<Vec<Expr>> {
        let scale = factor.coefficient(unknowns[0], 1);
        let (mut product, mut rest) = (
            Expr::ONE,
            Fraction::new(factor, Some(&scale).filter(|scale| !scale.is_zero())?),
        );
        let weights: Vec<_> = unknowns
            .iter()
            .map(|&at| Fraction::new(&factor.coefficient(at, 1), &scale).constant())
            .collect::<Option<_>>()?;
        let unit = weights.iter().fold(Rational::ZERO, |common, weight| {
            trigonometric::common_measure(&common, weight)
        });
        for (&at, weight) in unknowns.iter().zip(weights) {
            product = product
                * generators.exprs()[at]
                    .as_call()?
                    .get(0)?
                    .pow(&weight / &unit);
            rest = rest - Fraction::from(Poly::power_of(at, 1).scaled(&weight));
        }
        self.is_loose = true;
        let constant = Some(generators.write(&(-rest / Fraction::from(unit))))
            .filter(|constant| !constant.contains(&self.x))?;
        self.candidates(&(product - constant.then(sym::Exp)))
    }

    /// Two terms that are products of exponentials have equal logarithms. With a factor `x`, Lambert's function helps.
    fn two_powers(&mut self, expr: &Expr) -> Option<Vec<Expr>> {
        let mut groups: Vec<(Expr, Expr)> = Vec::new();
        for term in tidy::terms(expr) {
            let (constant, varying) = separate(&term, &self.x);
            match groups.iter_mut().find(|group| group.1 == varying) {
                Some(group) => group.0 = &group.0 + constant,
                None => groups.push((constant, varying)),
            }
        }
        let [(a, first), (b, second)] = &groups[..] else {
            return None;
        };
        let (mut exponent, mut power_of_x, mut value) = (Expr::ZERO, Expr::ZERO, -b / a);
        for factor in Product::of(&(first / second)).into_parts().1 {
            match factor.base.arguments(sym::Exp) {
                Some([inner]) => exponent = exponent + inner * factor.signed_exponent(),
                None if factor.base == self.x => power_of_x = power_of_x + factor.signed_exponent(),
                None if !factor.base.contains(&self.x) => {
                    exponent = exponent + factor.base.then(sym::Ln) * factor.signed_exponent()
                }
                None => return None,
            }
        }
        if power_of_x.is_zero() {
            return self.candidates(&(exponent - value.then(sym::Ln)));
        }
        let [mut slope, offset] =
            linear(&exponent, &self.x).filter(|_| matches!(power_of_x.small(), Some(1 | -1)))?;
        (slope, value) = (
            slope * &power_of_x,
            (value / offset.then(sym::Exp)).pow(power_of_x),
        );
        // Below zero there may be a second real branch.
        let argument =
            Some(value * &slope).filter(|argument| numeric::sign(argument) == Some(1))?;
        Some(vec![argument.then(sym::LambertW) / slope])
    }
}
