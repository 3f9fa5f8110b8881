//! Taylor series, by arithmetic on truncated power series.

mod truncated;

use truncated::Series;

use super::Knowledge;
use super::derivative::derivative;
use crate::algebra::poly::check_degree;
use crate::expr::{Expr, Symbol, sym};
use crate::halt;
use crate::tidy::{self, numeric};

/// How many terms beyond those asked for may be spent on what cancels.
const MOST_SPARE_TERMS: usize = 64;

/// The coefficients up to the power `order`. `None` at a singularity, or for a function that is not understood.
pub fn taylor(
    expr: &Expr,
    variable: Symbol,
    centre: &Expr,
    order: usize,
    knowledge: &dyn Knowledge,
) -> Option<Vec<Expr>> {
    check_degree(order);
    let mut spare = 0;
    while spare <= MOST_SPARE_TERMS {
        let length = order + 1 + spare;
        let argument = Series::variable(centre.clone(), length);
        match (Expansion {
            variable,
            argument,
            length,
            knowledge,
        })
        .of(expr)
        {
            Ok(series) if series.known_below() > order as i64 => return series.coefficients(order),
            Ok(_) | Err(Failure::TooFewTerms) => spare = 2 * spare + 2,
            Err(Failure::NotAnalytic) => break,
        }
    }
    None
}

enum Failure {
    /// All known terms cancelled where the first was needed.
    TooFewTerms,
    NotAnalytic,
}

type Result<T> = std::result::Result<T, Failure>;

struct Expansion<'a> {
    variable: Symbol,
    /// What the variable stands for.
    argument: Series,
    length: usize,
    knowledge: &'a dyn Knowledge,
}

impl Expansion<'_> {
    fn of(&self, expr: &Expr) -> Result<Series> {
        if expr.is(self.variable) {
            return Ok(self.argument.clone());
        }
        let Some(call) = expr.as_call().filter(|_| self.depends(expr)) else {
            return finite(expr.clone()).map(|value| Series::constant(value, self.length));
        };
        call.descend(|| match (call.head(), &call.items()[..]) {
            (sym::Plus | sym::Minus, [_, _]) => tidy::terms(expr)
                .iter()
                .try_fold(Series::constant(Expr::ZERO, self.length), |sum, term| {
                    Ok(sum.plus(&self.of(term)?))
                }),
            (sym::Minus, [inner]) => Ok(self.of(inner)?.scaled(&Expr::Int(-1))),
            (sym::Complex, [re, im]) => Ok(self
                .of(re)?
                .plus(&self.of(im)?.scaled(&tidy::imaginary_unit()))),
            (sym::Times, [a, b]) => Ok(self.of(a)?.times(&self.of(b)?)),
            (sym::Divide, [a, b]) => self.of(a)?.over(&self.of(b)?),
            (sym::Sqrt, [base]) => self.of(base)?.power(&Expr::fraction(1, 2)),
            (sym::Power, [base, exponent]) if !self.depends(exponent) => {
                self.of(base)?.power(exponent)
            }
            (sym::Power, [base, exponent]) => {
                let (base, exponent) = (self.of(base)?, self.of(exponent)?);
                let logarithm = self.function(sym::Ln, &base)?.times(&exponent);
                let start = match (base.value(), exponent.value()) {
                    (Ok(base), Ok(exponent)) => base.pow(exponent),
                    _ => self.value(sym::Exp, &logarithm)?,
                };
                logarithm.exp(start)
            }
            (head, [inner]) => self.function(head, &self.of(inner)?),
            (head, items) => {
                let mut dependent = items
                    .iter()
                    .enumerate()
                    .filter(|(_, item)| self.depends(item));
                let (Some((at, inner)), None) = (dependent.next(), dependent.next()) else {
                    return Err(Failure::NotAnalytic);
                };
                self.by_derivative(&self.of(inner)?, &|argument| {
                    let mut items = items.to_vec();
                    items[at] = argument;
                    self.knowledge.apply(head, &items)
                })
            }
        })
    }

    fn depends(&self, expr: &Expr) -> bool {
        expr.contains(&self.variable.into())
    }

    fn value(&self, head: Symbol, inner: &Series) -> Result<Expr> {
        finite(self.knowledge.apply(head, &[inner.value()?]))
    }

    fn function(&self, head: Symbol, inner: &Series) -> Result<Series> {
        let pair = |odd, even, sign| {
            inner.sine_and_cosine(self.value(odd, inner)?, self.value(even, inner)?, sign)
        };
        match head {
            sym::Exp => inner.exp(self.value(head, inner)?),
            sym::Sin => Ok(pair(sym::Sin, sym::Cos, -1)?.0),
            sym::Cos => Ok(pair(sym::Sin, sym::Cos, -1)?.1),
            sym::Sinh => Ok(pair(sym::Sinh, sym::Cosh, 1)?.0),
            sym::Cosh => Ok(pair(sym::Sinh, sym::Cosh, 1)?.1),
            sym::Tan => pair(sym::Sin, sym::Cos, -1).and_then(|(sin, cos)| sin.over(&cos)),
            sym::Tanh => pair(sym::Sinh, sym::Cosh, 1).and_then(|(sinh, cosh)| sinh.over(&cosh)),
            sym::Ln => inner
                .slope()
                .over(inner)?
                .integral(self.value(head, inner)?),
            sym::Abs | sym::Sign => {
                let (power, leading) = inner.leading()?;
                let sign = numeric::sign(leading)
                    .filter(|_| power == 0 || (head == sym::Abs && power % 2 == 0));
                let sign = Expr::Int(sign.ok_or(Failure::NotAnalytic)?);
                Ok(if head == sym::Abs {
                    inner.scaled(&sign)
                } else {
                    Series::constant(sign, self.length)
                })
            }
            _ => self.by_derivative(inner, &|argument| self.knowledge.apply(head, &[argument])),
        }
    }

    /// Integrates the series of the derivative, which needs one term less.
    fn by_derivative(&self, inner: &Series, function: &dyn Fn(Expr) -> Expr) -> Result<Series> {
        let start = finite(function(inner.value()?))?;
        if self.length <= 1 {
            return Ok(Series::constant(start, 1));
        }
        let slope = derivative(
            &function(self.variable.into()),
            self.variable,
            self.knowledge,
        );
        if slope.any(&mut |part| part.has_head(sym::Deriv)) {
            return Err(Failure::NotAnalytic);
        }
        let outer = Expansion {
            argument: inner.clone(),
            length: self.length - 1,
            ..*self
        };
        outer.of(&slope)?.times(&inner.slope()).integral(start)
    }
}

fn finite(value: Expr) -> Result<Expr> {
    let is_unusable =
        value.is_list() || value.any(&mut |part| part.is(sym::Infinity) || part.is(sym::Undefined));
    if is_unusable {
        Err(Failure::NotAnalytic)
    } else {
        Ok(value)
    }
}

/// So many coefficients of the `h` with `h(f(t)-f(0)) == g(t)`. `None` if `f` has no slope.
pub fn reverted(f: &[Expr], g: &[Expr], length: usize) -> Option<Vec<Expr>> {
    let get = |series: &[Expr], at: usize| series.get(at).cloned().unwrap_or(Expr::ZERO);
    let mut rest: Vec<_> = (0..length).map(|at| get(g, at)).collect();
    let mut power: Vec<_> = (0..length).map(|at| Expr::Int((at == 0).into())).collect();
    let mut found = Vec::new();
    for degree in (!super::zero::is_zero(f.get(1)?)?).then_some(0..length)? {
        halt::poll();
        let weight = super::simplify::normal(&(&rest[degree] / &power[degree]));
        rest.iter_mut()
            .zip(&power)
            .for_each(|(value, part)| *value = &*value - &weight * part);
        power = (0..length)
            .map(|at| {
                super::simplify::normal(
                    &(1..=at).map(|step| get(f, step) * &power[at - step]).sum(),
                )
            })
            .collect();
        found.push(weight);
    }
    Some(found)
}
